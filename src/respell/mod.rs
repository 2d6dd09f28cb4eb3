//! Turns what a person typed, in a goal or in an answer, into the signs that it stands for.
//!
//! A `\` may open a function or one of LaTeX's commands, and `\pi.pi` looks like both. So a text is tried in each
//! [`Dress`] in turn, and means what it does in the first in which it can be read.

pub mod latex;
mod passage;

use nom::bytes::complete::tag;
use nom::character::complete::{char, hex_digit1};
use nom::combinator::map_opt;
use nom::sequence::delimited;
use nom::{IResult, Parser};
pub use passage::Passage;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, ErrorKind};
use crate::letters::is_blank;

/// What a text is taken to be written in.
#[derive(Clone, Copy, PartialEq)]
pub enum Dress {
    /// Only a word processor's dashes, quotes and spaces are undone, and `\u{3b1}`.
    Plain,
    /// Its commands and mathematical italics are too.
    Latex,
    /// The same, but `\pi.` and `\pi:` open a function where no binder or type could stand.
    LatexWithFunctions,
}

impl Dress {
    pub const ALL: [Self; 3] = [Self::Plain, Self::Latex, Self::LatexWithFunctions];
}

#[derive(Clone, Copy)]
pub struct Speller<'s> {
    /// A character in one of these means itself.
    pub terminals: &'s [&'s str],
    pub dress: Dress,
}

/// What `read` makes of `text` in the first of `dresses` that it can. Otherwise the error is that of the one that got furthest.
pub fn in_some_dress<T>(
    text: &str,
    dresses: &[Dress],
    mut read: impl FnMut(Dress) -> Result<T, Error>,
) -> Result<T, Error> {
    let spelled = |dress| Speller { terminals: &[], dress }.passage(text, 0).text;
    let mut outcome = read(dresses[0]);
    for pair in dresses.windows(2) {
        outcome = match outcome {
            Err(error) if error.kind() == ErrorKind::Syntax && spelled(pair[0]) != spelled(pair[1]) => {
                read(pair[1]).map_err(|second| error.or_further(second))
            }
            settled => settled,
        };
    }
    outcome
}

impl Speller<'_> {
    /// `text`, which stands at `start` in its source, respelled.
    pub fn passage(self, text: &str, start: usize) -> Passage {
        let mut passage = Passage::default();
        self.copy(text, start, &mut passage);
        passage
    }

    /// Adds that to `passage`.
    pub fn copy(self, text: &str, start: usize, passage: &mut Passage) {
        // For each brace that is open, whether it is a font's.
        let (mut rest, mut braces) = (text, Vec::new());
        passage.resume_at(start);
        while let Some(first) = rest.chars().next() {
            let next = &rest[first.len_utf8()..];
            let replaced = match first {
                '\\' if let (true, Ok((after, _))) = (self.dress != Dress::Plain, latex::font(rest)) => {
                    braces.push(true);
                    Some((after, String::new()))
                }
                '}' if braces.pop() == Some(true) => Some((next, String::new())),
                _ => self.replaced(first, rest, &passage.text),
            };
            let Some((after, plain)) = replaced else {
                braces.extend((first == '{').then_some(false));
                passage.text.push(first);
                rest = next;
                continue;
            };
            passage.text.push_str(&plain);
            passage.resume_at(start + text.len() - after.len());
            rest = after;
        }
    }

    /// What follows the start of `text` and what that start means, unless it means itself.
    fn replaced<'t>(self, first: char, text: &'t str, before: &str) -> Option<(&'t str, String)> {
        let is_own = || self.terminals.iter().any(|terminal| terminal.contains(first));
        let plain = match first {
            '\\' if let Ok((rest, letter)) = escape(text) => return Some((rest, letter.into())),
            ' '..='~' | '\t' if self.dress == Dress::Plain => return None,
            '\\' if self.dress == Dress::LatexWithFunctions && opens_function(text, before) => return None,
            '\\' | '$' | '_' | '{' => return latex::markup(text).ok(),
            '^' | '~' => return latex::markup(text).ok().filter(|_| !is_own()),
            ' '..='~' | '\t' => return None,
            '–' | '—' | '−' | '‐' | '‑' => "-".to_owned(),
            '’' => "'".to_owned(),
            // A word processor makes these of `-->` and `==>`.
            '\u{F0E0}' => "→".to_owned(),
            '\u{F0E8}' => "⇒".to_owned(),
            _ if is_blank(first) => " ".to_owned(),
            _ if self.dress == Dress::Plain => return None,
            _ => upright(first)?,
        };
        (!is_own()).then(|| (&text[first.len_utf8()..], plain))
    }
}

/// Whether `text` starts as `\pi.` or `\pi:` does, and not after a sign that binds a letter or calls for a type.
fn opens_function(text: &str, before: &str) -> bool {
    let after = text[1..].trim_start_matches(|c: char| c.is_ascii_alphanumeric());
    after.len() + 1 < text.len()
        && after.starts_with(['.', ':'])
        && !before.trim_end().ends_with(['λ', 'μ', 'Λ', 'Π', '∀', '∃', ':'])
}

/// `\u{3b1}`, as `--ascii` writes a letter.
pub fn escape(text: &str) -> IResult<&str, char, ()> {
    let letter = |hex| u32::from_str_radix(hex, 16).ok().and_then(char::from_u32).filter(|c| !c.is_control());
    map_opt(delimited(tag("\\u{"), hex_digit1, char('}')), letter).parse(text)
}

/// The plain form of a mathematical italic, a ligature, a full-width letter or the micro sign.
pub fn upright(c: char) -> Option<String> {
    matches!(c, 'µ' | 'ℎ' | '\u{FB00}'..='\u{FB06}' | '\u{FF01}'..='\u{FF5E}' | '\u{1D400}'..='\u{1D7FF}')
        .then(|| std::iter::once(c).nfkc().collect())
}
