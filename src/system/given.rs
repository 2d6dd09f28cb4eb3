//! Reads what `--given` assumes: a side condition, or a judgment that may have a name.

use super::file::Text;
use super::grammar::{Grammar, SortId};
use super::parser::{Parser, Token};
use super::term::{Head, Term};
use crate::error::Error;
use crate::letters;
use crate::respell::{self, Dress};
use crate::source::Span;

pub struct Given<'a> {
    /// Empty if it has none.
    pub name: String,
    pub written: &'a Term<'a>,
    pub span: Span,
    pub typed: Vec<Token<'a>>,
}

impl<'a> Given<'a> {
    /// Reads `σ(y) = 3`, or `𝒟₁ :: ⟨c, σ⟩ ⇓ σ′`. A judgment is read as a goal is, by the first of `parsers`.
    pub fn read(text: Text<'a>, parsers: [&Parser<'a>; 2], grammar: &Grammar) -> Result<Self, Error> {
        let is_name =
            |term: &Term| matches!(term.head, Head::Arbitrary(it) if grammar.name_sorts.contains(it.sort));
        let read = |name: &str, text: Text<'a>| {
            respell::in_some_dress(text.text, &Dress::ALL, |dress| {
                let as_goal = parsers[0]
                    .typed_tokens(&[text], dress)
                    .ok()
                    .and_then(|typed| Some((parsers[0].read_quietly(&typed, &[SortId::JUDGMENT])?, typed)));
                let (written, typed) = match as_goal {
                    Some(read) => read,
                    None => {
                        let typed = parsers[1].typed_tokens(&[text], dress)?;
                        // In `σ(y) = n` a name could stand for the value, but an integer is meant.
                        let meant = |token: &Token<'a>| Token {
                            leaf: token.arbitrary.filter(|it| !is_name(it)).or(token.leaf),
                            ..*token
                        };
                        let read = parsers[1]
                            .read_quietly(&Vec::from_iter(typed.iter().map(meant)), &[SortId::PREMISE]);
                        (
                            read.map_or_else(
                                || {
                                    parsers[1].read(
                                        &typed,
                                        &[SortId::PREMISE],
                                        "this is neither a judgment nor a side condition",
                                    )
                                },
                                Ok,
                            )?,
                            typed,
                        )
                    }
                };
                Ok(Self { name: shown(name), written, span: text.span(), typed })
            })
        };
        let named = text.text.split_once("::").filter(|(name, _)| name.split_whitespace().count() == 1);
        let as_named = named.map(|(name, rest)| read(name.trim(), text.part(rest).trim()));
        // In `D :: xs ⇓ v` the `::` may be the language's own.
        match (read("", text.trim()), as_named) {
            (Err(_), Some(named)) => named,
            (whole, _) => whole,
        }
    }
}

/// `D1` is 𝒟₁.
fn shown(name: &str) -> String {
    let number = name
        .strip_prefix(['D', '𝒟'])
        .and_then(|index| letters::ascii_letters(index).trim_start_matches('_').parse().ok());
    number.map_or_else(|| name.to_owned(), |number| letters::indexed("𝒟", number))
}
