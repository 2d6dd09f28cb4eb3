//! A reduction sequence: one phrase after another.

use super::phrase::Phrase;
use super::step::Failure;

pub struct Sequence<'a> {
    pub start: &'a Phrase<'a>,
    pub rewrites: Vec<Rewrite<'a>>,
    /// The value that it ends in, or why it ends in none.
    pub end: Result<&'a Phrase<'a>, Failure<'a>>,
    /// The phrases that the author named.
    pub definitions: Vec<&'a Phrase<'a>>,
}

/// One `→`.
pub struct Rewrite<'a> {
    /// The whole phrase after it.
    pub result: &'a Phrase<'a>,
    /// `x ← z`, if it substitutes.
    pub substitution: Option<(&'a Phrase<'a>, &'a Phrase<'a>)>,
}
