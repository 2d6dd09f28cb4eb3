//! The signs and letters of mathematics that LaTeX with amssymb can set: their commands, and their glyphs.
//!
//! The table is KaTeX's, as `ratex-font` keeps it. This file adds only what that leaves to macros.

use std::borrow::Cow;
use std::cell::RefCell;

use ratex_font::symbols::{get_symbol, get_symbol_by_codepoint};
use ratex_font::{FontId, Group, Mode, SymbolFont};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone)]
pub struct MathSign {
    /// For TeX's math mode.
    pub tex: Cow<'static, str>,
    pub drawing: Drawing,
    pub spacing: Spacing,
    pub needs_amssymb: bool,
}

/// The white that TeX puts on both sides of a sign.
#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    None,
    Operator,
    Relation,
}

#[derive(Clone, Copy)]
pub enum Drawing {
    Glyph(FontId, char),
    /// Signs that overlap by so many eighteenths of an em.
    Joined(&'static str, u8),
    /// A relation with a stroke through it.
    Struck(char),
    /// `=` under small letters.
    Topped(&'static str),
}

/// The command for each sign whose first in the table is not the usual one, or that the table has under a look-alike.
#[rustfmt::skip]
const COMMANDS: [(char, &str); 32] = [
    ('▷', "\\triangleright"), ('◁', "\\triangleleft"), ('◇', "\\Diamond"), ('‖', "\\Vert"), ('⊨', "\\models"),
    ('⊥', "\\bot"), ('≤', "\\leq"), ('≥', "\\geq"), ('←', "\\leftarrow"), ('≈', "\\approx"), ('∖', "\\setminus"),
    ('⋅', "\\cdot"), ('·', "\\cdot"), ('•', "\\bullet"), ('●', "\\bullet"), ('◦', "\\circ"), ('○', "\\bigcirc"),
    ('◻', "\\square"), ('☐', "\\square"), ('∎', "\\blacksquare"), ('⟂', "\\perp"), ('⊧', "\\models"),
    ('↝', "\\rightsquigarrow"), ('⤳', "\\rightsquigarrow"), ('⟿', "\\rightsquigarrow"), ('†', "\\dagger"),
    ('‡', "\\ddagger"), ('…', "\\ldots"), ('△', "\\triangle"), ('∆', "\\Delta"), ('µ', "\\mu"), ('⨯', "\\times"),
];

/// Signs that TeX puts together, each with its parts.
#[rustfmt::skip]
const JOINED: [(char, &str, &str, u8); 14] = [
    ('⟦', "[\\![", "[[", 3), ('⟧', "]\\!]", "]]", 3), ('⟪', "\\langle\\!\\langle", "⟨⟨", 3),
    ('⟫', "\\rangle\\!\\rangle", "⟩⟩", 3), ('⦃', "\\{\\!\\vert", "{|", 3), ('⦄', "\\vert\\!\\}", "|}", 3),
    ('⦇', "(\\!\\vert", "(|", 3), ('⦈', "\\vert\\!)", "|)", 3), ('≔', ":=", ":=", 0), ('≕', "=:", "=:", 0),
    ('∷', "::", "::", 0), ('⩴', "::=", "::=", 0), ('∶', ":", ":", 0), ('⩵', "==", "==", 0),
];

/// Signs whose commands the table lacks, each with its glyph.
#[rustfmt::skip]
const UNLISTED: [(char, &str, FontId, char); 15] = [
    ('⌜', "\\ulcorner", FontId::AmsRegular, '┌'), ('⌝', "\\urcorner", FontId::AmsRegular, '┐'),
    ('⌞', "\\llcorner", FontId::AmsRegular, '└'), ('⌟', "\\lrcorner", FontId::AmsRegular, '┘'),
    ('𝕜', "\\Bbbk", FontId::AmsRegular, 'k'), ('⋯', "\\cdots", FontId::MainRegular, '⋯'),
    ('⋮', "\\vdots", FontId::MainRegular, '⋮'), ('°', "{}^{\\circ}", FontId::MainRegular, '°'),
    ('−', "{-}", FontId::MainRegular, '−'), ('£', "\\text{£}", FontId::MainRegular, '£'),
    ('¶', "\\text{\\P}", FontId::MainRegular, '¶'),
    ('⟮', "{\\big\\lgroup}", FontId::MainRegular, '⟮'), ('⟯', "{\\big\\rgroup}", FontId::MainRegular, '⟯'),
    ('⎰', "{\\big\\lmoustache}", FontId::MainRegular, '⎰'), ('⎱', "{\\big\\rmoustache}", FontId::MainRegular, '⎱'),
];

/// What `c` is in mathematics, if LaTeX can set it there and it is not an ASCII letter or digit.
pub fn sign(c: char) -> Option<MathSign> {
    thread_local! {
        /// A layout measures the same few signs again and again.
        static KNOWN: RefCell<FxHashMap<char, Option<MathSign>>> = RefCell::default();
    }
    KNOWN.with_borrow(|known| known.get(&c).cloned()).unwrap_or_else(|| {
        let found = if c.is_ascii() { ascii(c) } else { beyond_ascii(c) };
        KNOWN.with_borrow_mut(|known| known.insert(c, found.clone()));
        found
    })
}

fn beyond_ascii(c: char) -> Option<MathSign> {
    let main = |tex, drawing, spacing| Some(MathSign { tex, drawing, spacing, needs_amssymb: false });
    if let Some(&(_, command)) = COMMANDS.iter().find(|(own, _)| *own == c) {
        return listed(get_symbol(command, Mode::Math)?);
    }
    if let Some(&(_, tex, parts, overlap)) = JOINED.iter().find(|(own, ..)| *own == c) {
        let spacing = if overlap == 0 { Spacing::Relation } else { Spacing::None };
        return main(tex.into(), Drawing::Joined(parts, overlap), spacing);
    }
    if let Some(&(_, tex, font, glyph)) = UNLISTED.iter().find(|(own, ..)| *own == c) {
        let (drawing, needs_amssymb) = (Drawing::Glyph(font, glyph), font == FontId::AmsRegular);
        return Some(MathSign { tex: tex.into(), drawing, spacing: Spacing::None, needs_amssymb });
    }
    match c {
        '≠' => main("\\neq".into(), Drawing::Struck('='), Spacing::Relation),
        '∉' => main("\\notin".into(), Drawing::Struck('∈'), Spacing::Relation),
        '≝' => main("\\overset{\\mathrm{def}}{=}".into(), Drawing::Topped("def"), Spacing::Relation),
        '≟' => main("\\overset{?}{=}".into(), Drawing::Topped("?"), Spacing::Relation),
        // The commands for these are KaTeX's own.
        '⊶' | '⊷' | '∯' | '∰' | 'ο' => None,
        _ => get_symbol_by_codepoint(c, Mode::Math)
            .and_then(listed)
            .or_else(|| letter(c))
            .or_else(|| struck(c)),
    }
}

fn ascii(c: char) -> Option<MathSign> {
    let (tex, spacing, glyph) = match c {
        '+' => ("+", Spacing::Operator, c),
        '-' => ("-", Spacing::Operator, '−'),
        '*' => ("\\ast", Spacing::Operator, '∗'),
        '=' => ("=", Spacing::Relation, c),
        '<' => ("<", Spacing::Relation, c),
        '>' => (">", Spacing::Relation, c),
        ':' => (":", Spacing::Relation, c),
        '~' => ("\\sim", Spacing::Relation, '∼'),
        '|' => ("\\vert", Spacing::None, c),
        '\\' => ("\\backslash", Spacing::None, c),
        _ => {
            #[rustfmt::skip]
            const PLAIN: [&str; 18] =
                ["(", ")", "[", "]", ",", ";", ".", "@", "/", "{!}", "{?}", "\\{", "\\}", "\\#", "\\$", "\\%", "\\&", "\\_"];
            let is_for = |tex: &&str| tex.chars().nth(usize::from(tex.len() > 1)) == Some(c);
            (PLAIN.into_iter().find(is_for)?, Spacing::None, c)
        }
    };
    let drawing = Drawing::Glyph(FontId::MainRegular, glyph);
    Some(MathSign { tex: tex.into(), drawing, spacing, needs_amssymb: false })
}

fn listed(symbol: ratex_font::SymbolInfo) -> Option<MathSign> {
    symbol.name.strip_prefix('\\').filter(|name| name.bytes().all(|c| c.is_ascii_alphabetic()))?;
    let (glyph, needs_amssymb) = (symbol.codepoint?, symbol.font == SymbolFont::Ams);
    let font = match symbol.group {
        Group::AccentToken | Group::Spacing => return None,
        _ if needs_amssymb => FontId::AmsRegular,
        Group::OpToken => FontId::Size1Regular,
        Group::MathOrd => FontId::MathItalic,
        _ => FontId::MainRegular,
    };
    let spacing = match symbol.group {
        Group::Bin => Spacing::Operator,
        Group::Rel => Spacing::Relation,
        _ => Spacing::None,
    };
    // In a display, a sum would be taller than its line.
    let is_large = symbol.group == Group::OpToken;
    let tex = if is_large { format!("{{\\textstyle{}}}", symbol.name).into() } else { symbol.name.into() };
    Some(MathSign { tex, drawing: Drawing::Glyph(font, glyph), spacing, needs_amssymb })
}

/// A letter of one of Unicode's mathematical alphabets, such as 𝒜, ℕ or 𝔞.
fn letter(c: char) -> Option<MathSign> {
    let (command, font) = match c {
        '𝐀'..='𝐳' | '𝟎'..='𝟗' => ("mathbf", FontId::MainBold),
        '𝐴'..='𝑧' | 'ℎ' => ("mathit", FontId::MainItalic),
        '𝑨'..='𝒛' => ("boldsymbol", FontId::MathBoldItalic),
        '𝒜'..='𝒵' | '𝓐'..='𝓩' | 'ℬ' | 'ℰ' | 'ℱ' | 'ℋ' | 'ℐ' | 'ℒ' | 'ℳ' | 'ℛ' => {
            ("mathcal", FontId::CaligraphicRegular)
        }
        '𝔄'..='𝔷' | 'ℭ' | 'ℌ' | 'ℨ' => ("mathfrak", FontId::FrakturRegular),
        '𝔸'..='𝕐' | 'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ' => {
            ("mathbb", FontId::AmsRegular)
        }
        '𝖠'..='𝗓' | '𝟢'..='𝟫' => ("mathsf", FontId::SansSerifRegular),
        '𝙰'..='𝚣' | '𝟶'..='𝟿' => ("mathtt", FontId::TypewriterRegular),
        '𝛢'..='𝜛' => return sign(std::iter::once(c).nfkd().next().filter(|plain| *plain != c)?),
        _ => return None,
    };
    let plain = std::iter::once(c).nfkd().next().filter(char::is_ascii_alphanumeric)?;
    Some(MathSign {
        tex: format!("\\{command}{{{plain}}}").into(),
        drawing: Drawing::Glyph(font, plain),
        spacing: Spacing::None,
        needs_amssymb: matches!(font, FontId::FrakturRegular | FontId::AmsRegular),
    })
}

/// A relation that Unicode has as another under a stroke, such as ≢.
fn struck(c: char) -> Option<MathSign> {
    let mut parts = std::iter::once(c).nfd();
    let plain = parts.next().filter(|_| parts.next() == Some('\u{338}'))?;
    let relation = sign(plain).filter(|sign| sign.spacing == Spacing::Relation)?;
    Some(MathSign {
        tex: format!("\\not{}", relation.tex).into(),
        drawing: Drawing::Struck(plain),
        ..relation
    })
}

/// The letter or sign that LaTeX prints for `\name`. A name of one letter is a function's parameter, as in `\x.x`.
pub fn printed_by(name: &str) -> Option<String> {
    let command = format!("\\{name}");
    let unlisted = || UNLISTED.iter().find(|(_, own, ..)| *own == command).map(|(sign, ..)| *sign);
    let sign = match name {
        "varnothing" => '∅',
        "ne" | "neq" => '≠',
        "notin" => '∉',
        "dots" => '…',
        "triangleright" => '▷',
        "triangleleft" => '◁',
        "Diamond" => '◇',
        _ if name.len() < 2 => return None,
        _ => super::greek_letter(name)
            .or_else(unlisted)
            .or_else(|| get_symbol(&command, Mode::Math)?.codepoint)?,
    };
    Some(sign.into())
}
