//! What LaTeX would print, as far as it bears on a derivation: signs, the gaps between them, and bars.

use unicode_normalization::UnicodeNormalization;

use crate::letters::{continues_name, lowered};

#[derive(Clone, Copy, PartialEq)]
pub enum Atom<'t> {
    /// With the place where it was typed.
    Sign(char, usize),
    /// A change of font, which ends a word.
    Edge,
    Space,
    Gap(Gap),
    /// By its place among the bars of the file.
    Bar(usize),
    Flaw(Flaw<'t>, usize),
    /// The start or the end of a formula, the start of a display, and the end of a paragraph. None stands in a tree.
    Fence,
    Display,
    Paragraph,
}

/// What may part two premises.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    /// `\enspace`, `\quad` or more.
    Wide,
    /// `&`
    Cell,
    /// `\\`
    Row,
    /// The side of an array, or `\and`.
    Side,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Flaw<'t> {
    /// A command that is not defined, or whose expansion does not end.
    Macro(&'t str),
    Unclosed,
    /// A command of bussproofs or ebproof with fewer premises before it than it takes.
    TooFewPremises,
}

/// A conclusion under its premises.
#[derive(Default)]
pub struct Bar<'t> {
    pub above: Vec<Atom<'t>>,
    pub below: Vec<Atom<'t>>,
    pub labels: Vec<Vec<Atom<'t>>>,
    pub stroke: Stroke,
    /// Whether its label can only be the text beside it.
    pub is_fraction: bool,
    pub at: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Stroke {
    #[default]
    Line,
    None,
    /// For steps that are left out.
    Dots,
}

impl Atom<'_> {
    pub fn is_white(&self) -> bool {
        matches!(self, Self::Edge | Self::Space | Self::Gap(_))
    }

    pub fn is_bar(&self) -> bool {
        matches!(self, Self::Bar(_))
    }

    pub fn place(&self) -> Option<usize> {
        if let Self::Sign(_, at) | Self::Flaw(_, at) = self { Some(*at) } else { None }
    }
}

impl Flaw<'_> {
    pub fn message(self) -> String {
        match self {
            Self::Macro(name) => format!("`\\{name}` cannot be expanded"),
            Self::Unclosed => "this `{` has no `}`".to_owned(),
            Self::TooFewPremises => "this takes more premises than stand before it".to_owned(),
        }
    }
}

/// `atoms` as plain text, with a line end between two rows.
pub fn text(atoms: &[Atom]) -> String {
    let (mut text, mut white) = (String::with_capacity(atoms.len()), None);
    for &atom in atoms {
        let first = match atom {
            Atom::Sign(sign, _) => sign,
            Atom::Flaw(Flaw::Macro(_), _) => '\\',
            Atom::Edge | Atom::Flaw(..) => {
                white = white.or(Some(Atom::Edge));
                continue;
            }
            _ => {
                white = white.filter(|it| *it == Atom::Gap(Gap::Row)).or(Some(atom));
                continue;
            }
        };
        let is_new_word =
            || text.ends_with(continues_name) && first.is_alphanumeric() && lowered(first).is_none();
        match white.take().filter(|_| !text.is_empty()) {
            Some(Atom::Gap(Gap::Row)) => text.push('\n'),
            Some(white) if white != Atom::Edge || is_new_word() => text.push(' '),
            _ => {}
        }
        text.push(first);
        if let Atom::Flaw(Flaw::Macro(name), _) = atom {
            text.push_str(name);
            white = Some(Atom::Edge);
        }
    }
    if text.contains(|c| ('\u{300}'..'\u{370}').contains(&c)) { text.nfc().collect() } else { text }
}

/// Whether `text` is such a name as derivations are given: `𝒟₁`, `D'` or `Π₂`.
pub fn is_citation(text: &str) -> bool {
    let stem = text.trim_end_matches(|c: char| c == '\'' || c.is_ascii_digit() || lowered(c).is_some());
    matches!(stem, "𝒟" | "ℰ" | "ℱ" | "𝒯" | "𝒫" | "D" | "Π") || (matches!(stem, "T" | "Δ") && stem != text)
}

/// How many more brackets `text` opens than it closes.
pub fn balance(text: &str) -> isize {
    text.chars().map(|c| isize::from("([{⟨⟦".contains(c)) - isize::from(")]}⟩⟧".contains(c))).sum()
}
