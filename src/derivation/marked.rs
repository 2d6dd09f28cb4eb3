//! A derivation that a person wrote, with a marker's comments.

use super::phrase::Phrase;
use super::step::Derivation;

#[derive(Default)]
pub struct Marked<'a> {
    /// Whose it is, and how it fared.
    pub heading: String,
    /// The trees as they were written. A wrong step has a mark.
    pub derivations: Vec<Derivation<'a>>,
    /// The writer's own names, each with what it stands for.
    pub legend: Vec<(&'a str, &'a Phrase<'a>)>,
    pub comments: Vec<Comment<'a>>,
}

pub struct Comment<'a> {
    /// The mark that it explains.
    pub mark: Option<&'a str>,
    pub words: &'a Phrase<'a>,
    /// What was expected, and what was found.
    pub contrast: Option<[&'a Phrase<'a>; 2]>,
}
