//! What a run can be asked for. Each field of [`Options`] is the command-line flag of that name.

mod length;
mod macros;
mod pointer;
mod system;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub use length::Length;
pub(crate) use length::Unit;
pub(crate) use macros::Macros;
pub(crate) use pointer::{Effect, Pointer};
pub use system::System;
pub(crate) use system::{Parsed, Parses, RuleFile};

use crate::error::Error;
use crate::letters;
use crate::limits::{Limit, Limits};

/// Options for every entry point. Start from `Options::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The output format.
    pub format: Format,
    /// A whole LaTeX or Typst document, not a fragment.
    pub standalone: bool,
    /// The LaTeX package that sets the trees.
    pub package: Package,
    /// How Markdown marks its math.
    pub math: Math,
    /// Whether rules are named.
    pub style: Style,
    /// Where their names stand.
    pub labels: Labels,
    /// The width to fit. `None` is the format's default.
    pub width: Option<Length>,
    /// The height that each piece must fit. `None` is the format's default.
    pub height: Option<Length>,
    /// The size of the type in points, which relates `345pt` to ems. `None` is 10, or 11 for Typst.
    pub font_size: Option<f32>,
    /// How many levels of the tree to show. `None` is all.
    pub depth: Option<usize>,
    /// Whether long terms and values may be named and defined in the legend.
    pub names: bool,
    /// Whether the tree may be cut into pieces.
    pub cut: bool,
    /// Whether the premises of one bar may stand in several rows.
    pub stack: bool,
    /// Whether a line rises from a bar whose premises stand in several rows. [`Style::Article`] has none.
    pub rails: bool,
    /// Plain text in ASCII only.
    pub ascii: bool,
    /// The resolution of a PNG, in multiples of 96 dots an inch.
    pub scale: f32,
    /// The rules to derive by. `None` is the built-in language, which the five options after `all` are for.
    pub system: Option<System>,
    /// Every derivation that a system has for the goal, up to [`Limits::derivations`].
    pub all: bool,
    /// Which of the built-in semantics to derive by.
    pub semantics: Semantics,
    /// The syntax of the program.
    pub syntax: Syntax,
    /// Replace each `μf.λx.e` by `Z λf.λx.e` first.
    pub encode_rec: bool,
    /// The initial environment, such as `x=3, y=2`.
    pub env: String,
    /// Names for terms, each such as `two=λf.λx.f (f x)`. In the built-in language they must be closed.
    pub define: Vec<String>,
    /// For a system, the judgments and side conditions that are assumed, each such as `σ(y) = 3`.
    pub given: Vec<String>,
    /// Whether the input is a written derivation that is to be completed. If so, with the name and the text of the course's
    /// preamble, if it has one.
    pub(crate) guided: Option<Option<(String, String)>>,
    pub(crate) pointers: Vec<Pointer>,
    /// How much the run may consume.
    pub limits: Limits,
    /// The name or path of a system that the command line has yet to load.
    pub(crate) system_name: Option<String>,
    pub(crate) notation: Notation,
    pub(crate) macros: Macros,
    /// Whether text may use a terminal's colours.
    pub(crate) colour: bool,
    pub(crate) placement: Placement,
    /// Whether HTML is for the web page: only the trees and the legend, with a field to type in for each blank.
    pub(crate) is_part_of_page: bool,
    /// Whose sheet it is. The name stands at its top.
    pub(crate) student: Option<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            format: Format::Text,
            standalone: false,
            package: Package::Frac,
            math: Math::Dollars,
            style: Style::Labelled,
            labels: Labels::Right,
            width: None,
            height: None,
            font_size: None,
            depth: None,
            names: true,
            cut: true,
            stack: true,
            rails: true,
            ascii: false,
            scale: 3.0,
            system: None,
            all: false,
            system_name: None,
            semantics: Semantics::Env,
            syntax: Syntax::Auto,
            encode_rec: false,
            env: String::new(),
            define: Vec::new(),
            given: Vec::new(),
            guided: None,
            pointers: Vec::new(),
            limits: Limits::default(),
            notation: Notation::default(),
            macros: Macros::default(),
            colour: false,
            placement: Placement::default(),
            is_part_of_page: false,
            student: None,
        }
    }
}

impl Options {
    /// How many levels of the tree are shown.
    pub(crate) fn levels(&self) -> usize {
        self.depth.unwrap_or(usize::MAX)
    }

    /// Whether rules are named at all.
    pub(crate) fn has_labels(&self) -> bool {
        self.style == Style::Labelled && self.labels != Labels::None
    }

    /// The error for a derivation that passes `limit`, with the options that would shorten it.
    pub(crate) fn refusal(&self, limit: Limit) -> Error {
        self.limits.passed(limit).help(self.shortening())
    }

    /// How to make the output of a derivation shorter.
    pub(crate) fn shortening(&self) -> &'static str {
        match (self.cut, self.names) {
            _ if self.format == Format::Json => "`--value` shows only the result",
            (false, _) => "without `--no-cut`, a repeated call is derived only once",
            (_, false) => "without `--no-names`, a long term is written only once",
            _ => "`--depth N` shows only the first levels, and `--value` only the result",
        }
    }

    /// Refuses what is set for the built-in language alone, where a system takes its place.
    pub(crate) fn refuse_built_in_flags(&self) -> Result<(), Error> {
        let given = [
            ("semantics", self.semantics != Semantics::Env),
            ("syntax", self.syntax != Syntax::Auto),
            ("env", !self.env.is_empty()),
            ("encode-rec", self.encode_rec),
        ];
        given
            .into_iter()
            .find(|(_, is_given)| *is_given)
            .map_or(Ok(()), |(flag, _)| Err(System::refusal(flag)))
    }

    pub(crate) fn refuse_given(&self) -> Result<(), Error> {
        let refusal = || {
            Error::usage("`--given` is for a system of rules")
                .help("`--system rcfae` states the built-in language as one")
        };
        if self.given.is_empty() { Ok(()) } else { Err(refusal()) }
    }

    pub(crate) fn points(&self, effect: Effect) -> bool {
        self.pointers.iter().any(|pointer| pointer.effect == effect)
    }

    /// For a command that does not draw a derivation.
    pub(crate) fn refuse_pointers(&self) -> Result<(), Error> {
        self.pointers.first().map_or(Ok(()), |pointer| {
            Err(Error::usage(format!("{pointer} means nothing here")).note(
                "it points at a step of a derivation that `derive`, `complete`, `exercise` or `slides` draws",
            ))
        })
    }

    /// The `n` of each given judgment that is called 𝒟ₙ, in order.
    pub(crate) fn given_numbers(&self) -> Vec<usize> {
        let number = |given: &String| {
            let index = given.split_once("::")?.0.trim().strip_prefix(['D', '𝒟'])?;
            letters::ascii_letters(index).trim_start_matches('_').parse().ok()
        };
        Vec::from_iter(BTreeSet::from_iter(self.given.iter().filter_map(number)))
    }

    /// The em of the document's font. LaTeX's 11 pt is a little under 11, which errs safely.
    pub(crate) fn points_per_em(&self) -> f32 {
        self.font_size.unwrap_or(if self.format == Format::Typst { 11.0 } else { 10.0 })
    }
}

/// Where a LaTeX fragment stands in its document.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Placement {
    /// The size to set it in, if that is smaller than the text's.
    pub size: Option<TypeSize>,
    /// Whether it is inside mathpartir's `mathpar`, which is math already.
    pub in_mathpar: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TypeSize {
    Small,
    Footnote,
    Script,
}

impl TypeSize {
    /// Its em in points, in a document whose type is so large. Computer Modern's small sizes are cut wide.
    pub fn em(self, points: f32) -> f32 {
        let ems = match points.round() as u32 {
            ..=8 => [7.44, 6.38, 5.32],
            9 => [8.5, 7.44, 6.38],
            10 => [9.25, 8.5, 7.97],
            11 => [10.0, 9.25, 8.5],
            12 => [10.95, 10.0, 8.5],
            13..=14 => [11.75, 10.0, 8.5],
            15..=17 => [14.1, 11.75, 10.0],
            _ => [16.9, 14.1, 11.75],
        };
        ems[self as usize]
    }
}

/// A course's own notation, from `derive.toml`. What is absent is as in the article.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notation {
    pub arrow: Option<String>,
    pub environment: Option<String>,
    pub empty: Option<String>,
    /// The course's name for a rule, by the standard name.
    pub rules: BTreeMap<String, String>,
    /// The same for a keyword.
    pub keywords: BTreeMap<String, String>,
}

impl Notation {
    /// The keywords that terms are printed with.
    pub const KEYWORDS: [&str; 12] =
        ["val", "letrec", "def", "in", "if", "if0", "then", "else", "sumcase", "of", "true", "false"];

    pub fn arrow(&self) -> &str {
        self.arrow.as_deref().unwrap_or("⇒")
    }

    pub fn environment(&self) -> &str {
        self.environment.as_deref().unwrap_or("σ")
    }
}

/// An option that takes one of a few words.
pub(crate) trait Choice: Copy + PartialEq + Send + Sync + 'static {
    const WORDS: &[(&str, Self)];

    fn from_word(word: &str) -> Option<Self> {
        Self::WORDS.iter().find(|(known, _)| *known == word).map(|(_, choice)| *choice)
    }

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|(_, choice)| *choice == self).map_or("", |(word, _)| word)
    }
}

/// An output format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A two-dimensional tree in plain text.
    Text,
    /// One judgment a line, premises indented. [`check`](crate::check()) reads it.
    Outline,
    /// LaTeX, for the [`Package`] chosen.
    Latex,
    /// `$$` blocks for KaTeX and MathJax.
    Markdown,
    /// Typst math that needs no package.
    Typst,
    /// One self-contained page whose trees fold.
    Html,
    /// A picture with glyphs as outlines. It needs the `pictures` feature, as PNG and PDF do.
    Svg,
    /// A bitmap.
    Png,
    /// One cropped page, or several.
    Pdf,
    /// A flat list of nodes and environments.
    Json,
}

impl Choice for Format {
    const WORDS: &[(&str, Self)] = &[
        ("text", Self::Text),
        ("outline", Self::Outline),
        ("latex", Self::Latex),
        ("markdown", Self::Markdown),
        ("typst", Self::Typst),
        ("html", Self::Html),
        ("svg", Self::Svg),
        ("png", Self::Png),
        ("pdf", Self::Pdf),
        ("json", Self::Json),
    ];
}

impl Format {
    /// Whether it is measured in columns and lines.
    pub(crate) fn is_plain(self) -> bool {
        matches!(self, Self::Text | Self::Outline | Self::Json)
    }

    pub(crate) fn is_binary(self) -> bool {
        matches!(self, Self::Png | Self::Pdf)
    }

    /// The format that the extension of `path` names.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "txt" => Some(Self::Text),
            "tex" | "ltx" => Some(Self::Latex),
            "md" | "qmd" | "rmd" => Some(Self::Markdown),
            "typ" => Some(Self::Typst),
            "htm" => Some(Self::Html),
            word => Self::from_word(word),
        }
    }
}

/// The LaTeX package that sets the trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Package {
    /// Nested fractions, which need only amsmath.
    Frac,
    /// ebproof's `prooftree`.
    Ebproof,
    /// bussproofs' `\UnaryInfC` and its kin.
    Bussproofs,
    /// mathpartir's `\inferrule*`.
    Mathpartir,
    /// proof.sty's `\infer`.
    Proof,
}

impl Choice for Package {
    const WORDS: &[(&str, Self)] = &[
        ("frac", Self::Frac),
        ("ebproof", Self::Ebproof),
        ("bussproofs", Self::Bussproofs),
        ("mathpartir", Self::Mathpartir),
        ("proof", Self::Proof),
    ];
}

/// How Markdown marks its math, which depends on where it is published.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Math {
    /// Between `$$` and `$$`, for a host that finds the math before it reads the Markdown.
    Dollars,
    /// In a `math` code block, for GitHub and GitLab.
    Fence,
    /// Between `$$` and `$$`, escaped for a host that reads the Markdown first, as mdBook does.
    Escaped,
}

impl Choice for Math {
    const WORDS: &[(&str, Self)] =
        &[("dollars", Self::Dollars), ("fence", Self::Fence), ("escaped", Self::Escaped)];
}

/// How much a tree says about its rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Every bar carries its rule's name.
    Labelled,
    /// No rule names, rails, bars over axioms or `v ≠ 0`. The legend stands first, with each environment in full.
    Article,
}

impl Choice for Style {
    const WORDS: &[(&str, Self)] = &[("labelled", Self::Labelled), ("article", Self::Article)];
}

/// Where the name of a rule stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// To the right of its bar.
    Right,
    /// To the left of its bar.
    Left,
    /// Nowhere.
    None,
}

impl Choice for Labels {
    const WORDS: &[(&str, Self)] = &[("right", Self::Right), ("left", Self::Left), ("none", Self::None)];
}

/// The rules that a derivation follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// Judgments `σ ⊢ e ⇒ v`, with environments and closures.
    Env,
    /// Judgments `e ⇒ z`, with substitution and canonical forms.
    Subst,
}

impl Choice for Semantics {
    const WORDS: &[(&str, Self)] = &[("env", Self::Env), ("subst", Self::Subst)];
}

/// The concrete syntax of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Whichever the text is in.
    Auto,
    /// `(λx.x + 1) 2`, in Unicode, ASCII or LaTeX.
    Math,
    /// `App(Fun("x", Id("x")), Num(2))`
    Scala,
    /// `{{fun {x} {+ x 1}} 2}`
    Plai,
}

impl Choice for Syntax {
    const WORDS: &[(&str, Self)] =
        &[("auto", Self::Auto), ("math", Self::Math), ("scala", Self::Scala), ("plai", Self::Plai)];
}
