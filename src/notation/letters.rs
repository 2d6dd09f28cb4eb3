//! How a name falls into the parts that a typesetter treats differently.

use unicode_normalization::UnicodeNormalization;

use super::token::{Label, Sort, Token};
use crate::syntax::respell::GREEK;

/// The arrows that a course may choose and that every format has a symbol for.
pub const ARROWS: [&str; 9] = ["⇒", "⇓", "↓", "→", "⟶", "⟹", "↦", "↪", "⇑"];
/// LaTeX's names for the commonest of them.
const SIGNS: [(char, &str); 6] = [
    ('⇒', "Rightarrow"),
    ('⇓', "Downarrow"),
    ('↓', "downarrow"),
    ('→', "to"),
    ('∅', "emptyset"),
    ('·', "cdot"),
];
const OTHER_SYMBOLS: [&str; 5] = ["∅", "·", "•", "∘", "⊥"];
const SUBSCRIPTS: [(char, char); 3] = [('ₙ', 'n'), ('ₖ', 'k'), ('₋', '-')];

#[derive(Debug, PartialEq)]
pub enum Part<'a> {
    /// One Latin letter on its own, or a Greek one: math italic.
    Letter(char),
    /// Several Latin letters, digits and underscores: one word in text italic. It may have accents.
    Word(&'a str),
    /// In plain characters.
    Subscript(String),
    Prime,
    /// Letters that Computer Modern lacks.
    Foreign(&'a str),
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Latin,
    Greek,
    Subscript,
    Prime,
    Foreign,
}

pub fn parts(name: &str) -> Vec<Part<'_>> {
    // One letter beyond Computer Modern sends the word to another font, so that it stays in one.
    let is_foreign = name.chars().any(|c| class(c) == Class::Foreign);
    let class = |c| match class(c) {
        Class::Latin | Class::Greek if is_foreign => Class::Foreign,
        class => class,
    };
    let (mut parts, mut rest) = (Vec::new(), name);
    while let Some(first) = rest.chars().next() {
        let length = match class(first) {
            Class::Greek | Class::Prime => first.len_utf8(),
            run => rest.find(|c| class(c) != run).unwrap_or(rest.len()),
        };
        let run;
        (run, rest) = rest.split_at(length);
        parts.push(match class(first) {
            Class::Latin if run.len() > 1 || !first.is_ascii_alphabetic() => Part::Word(run),
            Class::Latin | Class::Greek => Part::Letter(first),
            Class::Subscript => Part::Subscript(run.chars().filter_map(lowered).collect()),
            Class::Prime => Part::Prime,
            Class::Foreign => Part::Foreign(run),
        });
    }
    parts
}

fn class(c: char) -> Class {
    match c {
        '\'' | '′' => Class::Prime,
        _ if c.is_ascii() => Class::Latin,
        _ if lowered(c).is_some() => Class::Subscript,
        _ if greek_name(c).is_some() => Class::Greek,
        _ if is_latin(c) => Class::Latin,
        _ => Class::Foreign,
    }
}

/// The plain form of a subscript character.
pub fn lowered(c: char) -> Option<char> {
    match c {
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10),
        _ => SUBSCRIPTS.iter().find(|(small, _)| *small == c).map(|(_, plain)| *plain),
    }
}

pub fn greek_name(c: char) -> Option<&'static str> {
    GREEK.iter().find(|(letter, _)| *letter == c).map(|(_, name)| *name)
}

/// The Greek letter that LaTeX calls `name`.
pub fn greek_letter(name: &str) -> Option<char> {
    GREEK.iter().find(|(_, own)| *own == name).map(|(letter, _)| *letter)
}

/// Whether LaTeX's `\command` puts an accent on a letter.
pub fn is_accent(command: &str) -> bool {
    ACCENTS.iter().any(|(.., own)| *own == command)
}

/// An accent of Computer Modern.
#[derive(Clone, Copy)]
pub struct Accent {
    /// The glyph that draws it.
    pub spacing: char,
    /// Its LaTeX command.
    pub command: &'static str,
}

#[rustfmt::skip]
const ACCENTS: [(char, char, &str); 12] = [
    ('\u{300}', 'ˋ', "`"), ('\u{301}', 'ˊ', "'"), ('\u{302}', 'ˆ', "^"), ('\u{303}', '˜', "~"),
    ('\u{304}', 'ˉ', "="), ('\u{306}', '˘', "u"), ('\u{307}', '˙', "."), ('\u{308}', '¨', "\""),
    ('\u{30A}', '˚', "r"), ('\u{30B}', '˝', "H"), ('\u{30C}', 'ˇ', "v"), ('\u{327}', '¸', "c"),
];

/// The letters beyond ASCII that Computer Modern has whole, with their LaTeX commands.
pub const LATIN: [(char, &str); 8] =
    [('ß', "ss"), ('æ', "ae"), ('Æ', "AE"), ('œ', "oe"), ('Œ', "OE"), ('ø', "o"), ('Ø', "O"), ('ı', "i")];

/// `c` as an ASCII letter under an accent that Computer Modern has.
pub fn accented(c: char) -> Option<(char, Accent)> {
    let mut decomposed = std::iter::once(c).nfd();
    let (base, mark) = (decomposed.next().filter(char::is_ascii_alphabetic)?, decomposed.next()?);
    let &(_, spacing, command) = ACCENTS.iter().find(|(combining, ..)| *combining == mark)?;
    decomposed.next().is_none().then_some((base, Accent { spacing, command }))
}

pub fn is_latin(c: char) -> bool {
    c.is_ascii() || LATIN.iter().any(|(letter, _)| *letter == c) || accented(c).is_some()
}

/// Whether `c` is beyond Computer Modern, and so beyond pdflatex's own fonts.
pub fn is_foreign(c: char) -> bool {
    !is_latin(c) && greek_name(c).or(known_symbol(c)).is_none()
}

/// The first letter of `token` that is foreign.
pub fn foreign_letter(token: Token) -> Option<char> {
    match token {
        Token::Name(name)
        | Token::Meta(name)
        | Token::Label(Label { letter: name, sort: Sort::Defined | Sort::Environment, .. }) => {
            name.chars().find(|&c| class(c) == Class::Foreign)
        }
        Token::Text(words) | Token::Keyword(words) | Token::Rule(_, words) => {
            words.chars().find(|&c| is_foreign(c))
        }
        _ => None,
    }
}

/// The symbol that `c` is, among those that every format can set.
pub fn known_symbol(c: char) -> Option<&'static str> {
    ARROWS.into_iter().chain(OTHER_SYMBOLS).find(|symbol| symbol.starts_with(c))
}

pub fn is_relation(symbol: &str) -> bool {
    ARROWS.contains(&symbol)
}

/// The token for a sign that a course chose: a symbol, a letter, or else plain words.
pub fn token_for(text: &str) -> Token<'_> {
    let mut chars = text.chars();
    match (chars.next(), chars.next()) {
        (Some(c), None) if greek_name(c).is_some() => Token::Meta(text),
        (Some(c), None) => known_symbol(c).map_or(Token::Text(text), Token::Symbol),
        _ => Token::Text(text),
    }
}

/// The sign that a course means by `text`, which may be its name in LaTeX, such as `\Downarrow`.
pub fn sign_for(text: &str) -> String {
    let command = text.strip_prefix('\\');
    let known = SIGNS.iter().chain(&GREEK).find(|(_, name)| command == Some(name));
    known.map_or_else(|| text.to_owned(), |(sign, _)| sign.to_string())
}
