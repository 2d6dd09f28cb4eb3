//! A part of a production as it was written.

use super::metavariable::Metavariable;
use crate::error::Error;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub kind: Kind<'a>,
    pub is_spaced: bool,
    pub is_quoted: bool,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind<'a> {
    Terminal(&'a str),
    Metavariable(Metavariable<'a>),
    Dots,
}

impl<'a> Word<'a> {
    pub fn metavariable(&self) -> Option<Metavariable<'a>> {
        if let Kind::Metavariable(metavariable) = self.kind { Some(metavariable) } else { None }
    }

    /// Whether it is `word`, with no quotes.
    pub fn is(&self, word: &str) -> bool {
        !self.is_quoted && self.kind == Kind::Terminal(word)
    }

    /// Whether it is the same terminal as `other`, or a metavariable of the same sort.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self.kind, other.kind) {
            (Kind::Metavariable(a), Kind::Metavariable(b)) => a.sort == b.sort,
            (a, b) => a == b,
        }
    }
}

/// The place of the only one of `places` that the word at `span` names.
pub fn the_one<T>(places: &[T], is_named: impl Fn(&T) -> bool, span: Span) -> Result<usize, Error> {
    let mut found = places.iter().enumerate().filter(|(_, place)| is_named(place));
    match (found.next(), found.next()) {
        (Some((nth, _)), None) => Ok(nth),
        (None, _) => Err(Error::syntax("this is not a metavariable of its line").at(span, "")),
        _ => Err(Error::syntax("this stands more than once in its line, so it could mean either")
            .at(span, "")
            .help("tell them apart with an index or a prime, as in `e → e′`")),
    }
}
