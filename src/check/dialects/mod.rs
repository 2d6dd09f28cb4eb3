//! Reads the text of one line as a term of the system, just as it is written.
//!
//! Its names are not looked up, its maps are not worked out, and each `?` is a hole.

mod boxes;
mod built_in;
mod by_grammar;
mod phrases;

pub use boxes::Boxes;
pub use built_in::BuiltIn;
pub use by_grammar::ByGrammar;

use super::glossary::Glossary;
use crate::error::Error;
use crate::system::grammar::{SortId, Sorts};
use crate::system::term::Term;

/// An error's places are in the `text` that it is about.
pub trait Dialect<'a> {
    /// A judgment, or a side condition unless the line `is_concluded`. A hole is a judgment too blank to tell its form.
    fn statement(
        &self,
        text: &str,
        is_concluded: bool,
        glossary: &Glossary<'a>,
    ) -> Result<&'a Term<'a>, Error>;

    fn phrase(&self, text: &str, sort: SortId, glossary: &Glossary<'a>) -> Option<&'a Term<'a>>;

    /// Those of `sorts` that `text` can be read as.
    fn sorts_of(&self, text: &str, sorts: Sorts, glossary: &Glossary<'a>) -> Sorts;

    /// Whether `text`, which opens as a definition does, is a judgment all the same.
    fn is_judgment(&self, text: &str) -> bool;
}
