//! Splits the text of a token into the parts that a typesetter treats differently: `→_c` is a sign and a subscript.

use unicode_normalization::UnicodeNormalization;

use super::{Accent, Spacing, accented, greek_letter, greek_name, is_latin, lone_letter, sign};

/// What a text is, which decides how much of it is taken for mathematics.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reading {
    /// An identifier of a program. Its underscores are its own.
    Name,
    /// A variable of the rules: `Gamma` is Γ, and `e_body` has a subscript.
    Meta,
    /// `_` and `^` start scripts, and a star after an arrow is raised.
    Sign,
    /// A keyword or a sentence.
    Words,
    /// A rule's name. `∧E_1` has a subscript, but `E_App` has none.
    Rule,
}

#[derive(Debug, PartialEq)]
pub enum Segment<'a> {
    /// One Latin letter on its own in a name, or a Greek one: math italic.
    Letter(char),
    /// One that [`sign`] knows.
    Sign(char),
    /// A letter or a sign under an accent of mathematics.
    Accented(char, Accent),
    /// Text that Computer Modern has. It may have accents.
    Word(&'a str),
    /// These two are in plain characters, each a letter, a digit or a sign.
    Subscript(String),
    Superscript(String),
    Prime,
    /// Letters that Computer Modern lacks.
    Foreign(&'a str),
}

impl Segment<'_> {
    pub fn is_script(&self) -> bool {
        matches!(self, Self::Subscript(_) | Self::Superscript(_) | Self::Prime)
    }
}

pub fn segments(text: &str, reading: Reading) -> Vec<Segment<'_>> {
    if let (Some(c), Reading::Name | Reading::Meta) = (lone_letter(text), reading) {
        return vec![Segment::Letter(c)];
    }
    // One letter beyond Computer Modern sends the word to another font, so that it stays in one.
    let is_foreign = !text.is_ascii() && text.chars().any(is_foreign);
    let (mut parts, mut at) = (Vec::new(), 0);
    while let Some(c) = text[at..].chars().next() {
        let (part, length) = typed_script(text, at, reading)
            .or_else(|| under_accent(&text[at..]).filter(|_| !is_foreign))
            .unwrap_or_else(|| {
                (character(c, &text[at..][..c.len_utf8()], reading, is_foreign), c.len_utf8())
            });
        match (parts.last_mut(), part) {
            (Some(Segment::Word(run)), Segment::Word(_))
            | (Some(Segment::Foreign(run)), Segment::Foreign(_)) => {
                *run = &text[at - run.len()..at + length];
            }
            (Some(Segment::Subscript(run)), Segment::Subscript(more))
            | (Some(Segment::Superscript(run)), Segment::Superscript(more)) => run.push_str(&more),
            (_, Segment::Prime) if c == '″' => parts.extend([Segment::Prime, Segment::Prime]),
            (_, part) => parts.push(part),
        }
        at += length;
    }
    if matches!(reading, Reading::Name | Reading::Meta) {
        for part in &mut parts {
            if let Some(letter) = as_letter(part, reading) {
                *part = letter;
            }
        }
    }
    parts
}

/// Whether `c` is beyond Computer Modern, and so beyond pdflatex's own fonts.
pub fn is_foreign(c: char) -> bool {
    sign(c).is_none() && !is_latin(c) && c != '″' && script(c).is_none() && Accent::of(c).is_none()
}

fn character(c: char, text: &str, reading: Reading, is_foreign: bool) -> Segment<'_> {
    match c {
        '′' | '″' => Segment::Prime,
        '\'' if !matches!(reading, Reading::Words | Reading::Rule) => Segment::Prime,
        _ if c.is_ascii() && reading == Reading::Sign && sign(c).is_some() => Segment::Sign(c),
        _ if is_foreign && (is_latin(c) || greek_name(c).is_some()) => Segment::Foreign(text),
        _ if greek_name(c).is_some() => Segment::Letter(c),
        _ if is_latin(c) => Segment::Word(text),
        _ => script(c).or_else(|| sign(c).map(|_| Segment::Sign(c))).unwrap_or(Segment::Foreign(text)),
    }
}

/// The one letter that a word of a name is: `x`, `ē`, or the `Gamma` of a rule.
fn as_letter(part: &Segment, reading: Reading) -> Option<Segment<'static>> {
    let Segment::Word(word) = part else { return None };
    match word.parse::<char>() {
        Ok(c) if c.is_ascii_alphabetic() => Some(Segment::Letter(c)),
        Ok(c) => accented(c)
            .filter(|(_, accent)| accent.math.is_some())
            .map(|(c, accent)| Segment::Accented(c, accent)),
        Err(_) => greek_letter(word).filter(|_| reading == Reading::Meta).map(Segment::Letter),
    }
}

/// A letter and the combining accent after it, and their length.
fn under_accent(text: &str) -> Option<(Segment<'static>, usize)> {
    let mut chars = text.chars();
    let (base, mark) = (chars.next()?, chars.next()?);
    let accent = Accent::of(mark).filter(|accent| accent.math.is_some())?;
    (base.is_ascii_alphanumeric() || sign(base).is_some())
        .then(|| (Segment::Accented(base, accent), base.len_utf8() + mark.len_utf8()))
}

/// One of Unicode's small raised or lowered characters.
fn script(c: char) -> Option<Segment<'static>> {
    let script = match c {
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => Segment::Subscript,
        '²' | '³' | '¹' | '⁰'..='ⁿ' | 'ʰ'..='ʸ' | 'ˡ'..='ˣ' | 'ᴬ'..='ᵡ' | 'ᶜ'..='ᶿ' | 'ⱽ' => {
            Segment::Superscript
        }
        _ => return None,
    };
    let plain = std::iter::once(c).nfkd().next().filter(|&plain| plain != c && fits_script(plain))?;
    Some(script(if plain == '−' { '-' } else { plain }.into()))
}

fn fits_script(c: char) -> bool {
    c.is_ascii_alphanumeric() || "+-*=,()".contains(c) || (!c.is_ascii() && sign(c).is_some())
}

/// The script that is typed in ASCII at `at`, and its length.
fn typed_script(text: &str, at: usize, reading: Reading) -> Option<(Segment<'static>, usize)> {
    let (before, rest) = text.split_at(at);
    if reading == Reading::Sign && matches!(rest, "*" | "+" | "∗") && ends_arrow(before) {
        return Some((Segment::Superscript(rest.into()), rest.len()));
    }
    let script = match rest.as_bytes()[0] {
        _ if matches!(reading, Reading::Name | Reading::Words) || (at == 0 && rest != "^*") => return None,
        b'_' => Segment::Subscript,
        b'^' => Segment::Superscript,
        _ => return None,
    };
    let rest = &rest[1..];
    let braced = rest.strip_prefix('{').and_then(|inside| inside.split_once('}')).map(|(inside, _)| inside);
    let word = &rest[..rest.find(|c: char| !c.is_alphanumeric() || !fits_script(c)).unwrap_or(rest.len())];
    let is_index = word.chars().count() == 1 || word.bytes().all(|c| c.is_ascii_digit());
    let (inside, length) = match braced {
        Some(inside) => (inside, inside.len() + 2),
        None if matches!(rest, "*" | "+") => (rest, 1),
        None if reading == Reading::Rule && !(is_index && word == rest) => return None,
        None => (word, word.len()),
    };
    (!inside.is_empty() && inside.chars().all(fits_script)).then(|| (script(inside.into()), 1 + length))
}

/// Whether `text` is a relation, with or without a subscript, whose closure a star would be.
fn ends_arrow(text: &str) -> bool {
    let is_relation =
        |c: char| !c.is_ascii() && sign(c).is_some_and(|sign| sign.spacing == Spacing::Relation);
    text.starts_with(is_relation) || (text.len() > 1 && text.ends_with('>'))
}
