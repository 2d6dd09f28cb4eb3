//! A sheet of rules, with the grammar that they are about.

use super::phrase::Phrase;
use super::step::Schema;

pub struct Sheet<'a> {
    pub syntax: Vec<Syntax<'a>>,
    /// The clauses of each function.
    pub functions: Vec<Vec<Equation<'a>>>,
    pub schemas: Vec<Schema<'a>>,
}

/// A clause of a function: `left = right`, and when it applies.
pub struct Equation<'a> {
    pub left: &'a Phrase<'a>,
    pub right: &'a Phrase<'a>,
    pub condition: Option<&'a Phrase<'a>>,
}

/// One line of a grammar: `e ::= x | e e`.
pub struct Syntax<'a> {
    pub names: &'a Phrase<'a>,
    pub alternatives: Vec<&'a Phrase<'a>>,
}

impl<'a> From<Vec<Schema<'a>>> for Sheet<'a> {
    fn from(schemas: Vec<Schema<'a>>) -> Self {
        Self { syntax: Vec::new(), functions: Vec::new(), schemas }
    }
}
