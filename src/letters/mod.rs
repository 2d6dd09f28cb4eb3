//! Facts about characters: their names, their ASCII spellings, and how a typesetter treats each.

mod segments;
mod signs;

use std::fmt::Write;

pub use segments::{Reading, Segment, is_foreign, segments};
pub use signs::{Drawing, Spacing, printed_by, sign};
use unicode_normalization::UnicodeNormalization;

/// LaTeX's names for the Greek letters.
#[rustfmt::skip]
pub const GREEK: [(char, &str); 40] = [
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ϵ', "epsilon"), ('ε', "varepsilon"),
    ('ζ', "zeta"), ('η', "eta"), ('θ', "theta"), ('ϑ', "vartheta"), ('ι', "iota"), ('κ', "kappa"),
    ('λ', "lambda"), ('μ', "mu"), ('ν', "nu"), ('ξ', "xi"), ('π', "pi"), ('ϖ', "varpi"), ('ρ', "rho"),
    ('ϱ', "varrho"), ('σ', "sigma"), ('ς', "varsigma"), ('τ', "tau"), ('υ', "upsilon"), ('ϕ', "phi"),
    ('φ', "varphi"), ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"), ('Γ', "Gamma"), ('Δ', "Delta"),
    ('Θ', "Theta"), ('Λ', "Lambda"), ('Ξ', "Xi"), ('Π', "Pi"), ('Σ', "Sigma"), ('Υ', "Upsilon"),
    ('Φ', "Phi"), ('Ψ', "Psi"), ('Ω', "Omega"),
];

/// The arrows that judgments of evaluation are usually written with.
pub const ARROWS: [&str; 9] = ["⇒", "⇓", "↓", "→", "⟶", "⟹", "↦", "↪", "⇑"];

#[rustfmt::skip]
const SUBSCRIPTS: [(char, char); 19] = [
    ('ₙ', 'n'), ('ₖ', 'k'), ('₋', '-'), ('₊', '+'), ('ₐ', 'a'), ('ₑ', 'e'), ('ₕ', 'h'), ('ᵢ', 'i'), ('ⱼ', 'j'), ('ₗ', 'l'),
    ('ₘ', 'm'), ('ₒ', 'o'), ('ₚ', 'p'), ('ᵣ', 'r'), ('ₛ', 's'), ('ₜ', 't'), ('ᵤ', 'u'), ('ᵥ', 'v'), ('ₓ', 'x'),
];

/// Zero-width characters count too: they come along unseen when text is pasted.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}'..='\u{2063}' | '\u{FEFF}')
}

/// A middle dot multiplies. Greek's raised dot is left out with it, as Unicode counts the two as one.
pub fn continues_name(c: char) -> bool {
    matches!(c, '\'' | '₀'..='₉') || (unicode_ident::is_xid_continue(c) && !matches!(c, '·' | '\u{387}'))
}

/// The plain form of a subscript character.
pub fn lowered(c: char) -> Option<char> {
    match c {
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10),
        ..'ᵢ' => None,
        _ => SUBSCRIPTS.iter().find(|(small, _)| *small == c).map(|(_, plain)| *plain),
    }
}

/// The subscript form of a plain character.
pub fn subscript(c: char) -> Option<char> {
    let digit = c.to_digit(10).and_then(|digit| char::from_u32('₀' as u32 + digit));
    digit.or_else(|| SUBSCRIPTS.iter().find(|(_, plain)| *plain == c).map(|(small, _)| *small))
}

/// LaTeX's name for a Greek letter, or for `ℓ`, which is set as one is.
pub fn greek_name(c: char) -> Option<&'static str> {
    match c {
        'Α'..='ϵ' => GREEK.iter().find(|(letter, _)| *letter == c).map(|(_, name)| *name),
        'ℓ' => Some("ell"),
        _ => None,
    }
}

/// The one Latin or Greek letter that `name` is, as most names are.
pub fn lone_letter(name: &str) -> Option<char> {
    name.parse().ok().filter(|&c: &char| c.is_ascii_alphabetic() || greek_name(c).is_some())
}

/// `σ₁₂`
pub fn indexed(stem: &str, number: u32) -> String {
    stem.chars().chain(number.to_string().chars().filter_map(subscript)).collect()
}

/// The Greek letter that LaTeX calls `name`.
pub fn greek_letter(name: &str) -> Option<char> {
    GREEK.iter().find(|(_, own)| *own == name).map(|(letter, _)| *letter)
}

/// An accent of Computer Modern.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accent {
    /// The character that puts it on the one before.
    pub combining: char,
    /// The glyph that draws it.
    pub spacing: char,
    /// Its LaTeX command for text, and that for math if it has one.
    pub command: &'static str,
    pub math: Option<&'static str>,
}

impl Accent {
    /// These two are for math alone, and are drawn to fit.
    pub const OVERLINE: char = '\u{305}';
    pub const ARROW: char = '\u{20D7}';

    fn of(mark: char) -> Option<Self> {
        let (spacing, command, math) = match mark {
            '\u{300}' => ('ˋ', "`", "grave"),
            '\u{301}' => ('ˊ', "'", "acute"),
            '\u{302}' => ('ˆ', "^", "hat"),
            '\u{303}' => ('˜', "~", "tilde"),
            '\u{304}' => ('ˉ', "=", "bar"),
            '\u{306}' => ('˘', "u", "breve"),
            '\u{307}' => ('˙', ".", "dot"),
            '\u{308}' => ('¨', "\"", "ddot"),
            '\u{30A}' => ('˚', "r", ""),
            '\u{30B}' => ('˝', "H", ""),
            '\u{30C}' => ('ˇ', "v", "check"),
            '\u{327}' => ('¸', "c", ""),
            Self::OVERLINE => ('ˉ', "=", "overline"),
            Self::ARROW => ('→', "", "vec"),
            _ => return None,
        };
        Some(Self { combining: mark, spacing, command, math: Some(math).filter(|math| !math.is_empty()) })
    }
}

/// The letters beyond ASCII that Computer Modern has whole, with their LaTeX commands.
pub const LATIN: [(char, &str); 8] =
    [('ß', "ss"), ('æ', "ae"), ('Æ', "AE"), ('œ', "oe"), ('Œ', "OE"), ('ø', "o"), ('Ø', "O"), ('ı', "i")];

/// `c` as an ASCII letter under an accent that Computer Modern has.
pub fn accented(c: char) -> Option<(char, Accent)> {
    let mut decomposed = std::iter::once(c).nfd();
    let (base, mark) = (decomposed.next().filter(char::is_ascii_alphabetic)?, decomposed.next()?);
    Some((base, Accent::of(mark)?)).filter(|_| decomposed.next().is_none())
}

pub fn is_latin(c: char) -> bool {
    c.is_ascii() || LATIN.iter().any(|(letter, _)| *letter == c) || accented(c).is_some()
}

/// Whether a script is a word, as in `e_body`, and not a few indices, as in `a_ij`.
pub fn is_word(script: &str) -> bool {
    script.len() > 2 && script.bytes().all(|c| c.is_ascii_alphabetic())
}

pub fn is_bracket(sign: &str) -> bool {
    sign.parse().is_ok_and(|c: char| "()[]{}⟨⟩⟦⟧⌊⌋⌈⌉".contains(c))
}

/// Whether `sign`, between two terms, is spaced as `+` is and not as `=` is.
pub fn is_operator(sign: &str) -> bool {
    // TeX takes triangles for operators, but courses write judgments with them.
    let is_listed =
        |c| !"◁▷◃▹⊴⊵".contains(c) && self::sign(c).is_some_and(|sign| sign.spacing == Spacing::Operator);
    sign.chars().all(|c| "−/%&|^@;".contains(c) || is_listed(c)) && !matches!(sign, "|-" | "--" | "|")
}

pub fn is_relation(symbol: &str) -> bool {
    symbol.parse().ok().and_then(sign).is_some_and(|sign| sign.spacing == Spacing::Relation)
}

/// The sign that a course means by `text`, which may be its name in LaTeX, such as `\Downarrow`.
pub fn sign_for(text: &str) -> String {
    match text.strip_prefix('\\') {
        Some("cdot") => "·".to_owned(),
        name => name.and_then(printed_by).unwrap_or_else(|| text.to_owned()),
    }
}

pub fn ascii_symbol(symbol: &str) -> &str {
    match symbol {
        "λ" => "\\",
        "μ" => "mu ",
        "×" => "*",
        "−" => "-",
        "≠" => "!=",
        "≤" => "<=",
        "≥" => ">=",
        "≡" => "=",
        "⟨" => "<",
        "⟩" => ">",
        "⊢" => "|-",
        "⇒" | "⇓" | "⇑" => "=>",
        "⟹" => "==>",
        "→" | "↓" | "↪" => "->",
        "⟶" => "-->",
        "←" => "<-",
        "↦" => "|->",
        "∈" => "in",
        "∉" => "notin",
        "∅" => "{}",
        "·" => ".",
        "•" => "*",
        "∘" => "o",
        "⊥" => "bot",
        "⊤" => "top",
        "¬" => "!",
        "∧" => "&&",
        "∨" => "||",
        "⊨" => "|=",
        "⇐" => "<=",
        "↔" => "<->",
        "⇝" | "↝" => "~>",
        "⟦" => "[[",
        "⟧" => "]]",
        "∀" => "forall ",
        "∃" => "exists ",
        "Λ" => "Lambda ",
        "Π" => "Pi ",
        "ℓ" => "l",
        "⋮" => ":",
        "…" => "...",
        _ => symbol,
    }
}

/// The notation's own letters in ASCII: `σ′` is `s'`, and `e₁` is `e1`.
pub fn ascii_letters(text: &str) -> String {
    let mut ascii = String::new();
    for c in text.chars() {
        match (greek_name(c), lowered(c)) {
            (Some(name), _) if c != 'ℓ' => ascii.push_str(&name.trim_start_matches("var")[..1]),
            (_, Some(plain)) => ascii.push(plain),
            _ if c == '′' => ascii.push('\''),
            _ if c == '𝒟' => ascii.push('D'),
            _ => ascii.push_str(&escaped(ascii_symbol(c.encode_utf8(&mut [0; 4])))),
        }
    }
    ascii
}

/// A sign in ASCII. A Greek letter that is one is spelled out, so that it is not taken for a name.
pub fn ascii_signs(signs: &str) -> String {
    let sign = |c: char| match (ascii_symbol(c.encode_utf8(&mut [0; 4])), greek_name(c)) {
        (known, _) if known.is_ascii() => known.to_owned(),
        (_, Some(name)) => name.trim_start_matches("var").to_owned(),
        (other, _) => ascii_letters(other),
    };
    signs.chars().map(sign).collect()
}

/// What all spellings of a name have in common: `ℓ₁` and `l_1` give `l1`, `α` and `'a` give `alpha`, and `X′` gives `X'`.
pub fn spelled_out(name: &str) -> String {
    let quoted = name.strip_prefix('\'').map(|rest| match rest.as_bytes() {
        [first @ b'a'..=b'f', index @ ..] if !index.first().is_some_and(u8::is_ascii_alphabetic) => {
            [GREEK[usize::from(first - b'a')].1, &rest[1..]].concat()
        }
        _ => rest.to_owned(),
    });
    let mut spelled = String::new();
    for c in plain_index(quoted.as_deref().unwrap_or(name)).chars() {
        match greek_name(c) {
            Some(name) => spelled.push_str(name.trim_start_matches("var")),
            None => spelled.push(c),
        }
    }
    match spelled.strip_prefix("ell") {
        Some(index) if !index.starts_with(char::is_alphabetic) => format!("l{index}"),
        _ => spelled,
    }
}

/// `α₁` for `alpha1`.
pub fn in_greek(name: &str) -> Option<String> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let letter = greek_letter(&format!("var{stem}")).or_else(|| greek_letter(stem))?;
    Some([letter].into_iter().chain(name[stem.len()..].chars().filter_map(subscript)).collect())
}

/// `name` with its number and its primes in ASCII: `σ₁′`, `σ_1'` and `σ_{1}'` give `σ1'`.
pub fn plain_index(name: &str) -> String {
    let mut name = plain_primes(name);
    name.retain(|c| !matches!(c, '{' | '}'));
    let bare = name.trim_end_matches('\'');
    let stem = bare.trim_end_matches(|c| matches!(c, '0'..='9' | '₀'..='₉'));
    let index = name[stem.len()..].chars().map(|c| lowered(c).unwrap_or(c));
    let stem = stem.strip_suffix('_').filter(|_| stem.len() < bare.len()).unwrap_or(stem);
    stem.chars().chain(index).collect()
}

pub fn plain_primes(name: &str) -> String {
    if name.contains(['′', '″']) {
        name.replace('′', "'").replace('″', "''")
    } else {
        name.to_owned()
    }
}

/// A program's name in ASCII, in a form that the parser reads back.
pub fn escaped(name: &str) -> String {
    name.chars().fold(String::new(), |mut text, c| {
        let _ = if c.is_ascii() { text.write_char(c) } else { write!(text, "{}", c.escape_unicode()) };
        text
    })
}
