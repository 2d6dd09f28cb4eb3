//! A reduction sequence: one phrase after another.

use super::phrase::{Phrase, Sign};
use super::step::{Failure, Rule};

pub struct Sequence<'a> {
    pub arrow: Sign<'a>,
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
    /// The rules that it is by, the outermost first, if they have names.
    pub rules: Vec<Rule<'a>>,
    /// `x ← z`, if it substitutes.
    pub substitution: Option<(&'a Phrase<'a>, &'a Phrase<'a>)>,
}
