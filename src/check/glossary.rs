//! The names that a written derivation defines. What each stands for is still text.

use super::layouts::Passage;
use super::marks::Place;
use super::names::Names;
use crate::source::Span;
use crate::system::grammar::Sorts;
use crate::system::term::Term;

#[derive(Default)]
pub struct Glossary<'a> {
    pub entries: Vec<Entry<'a>>,
    names: Names,
}

pub struct Entry<'a> {
    pub name: String,
    pub body: Body<'a>,
    /// Those that its body can be read as.
    pub sorts: Sorts,
}

impl Entry<'_> {
    /// Where its body is written, if it is.
    pub fn span(&self) -> Span {
        if let Body::Written(passage, ..) = &self.body { passage.span() } else { Span::default() }
    }
}

pub enum Body<'a> {
    /// With the index and the place of its line.
    Written(Passage, usize, Place),
    /// By `--define`.
    Given(&'a Term<'a>),
}

impl<'a> Glossary<'a> {
    /// Adds `entry`, unless its name is defined already.
    pub fn add(&mut self, entry: Entry<'a>) {
        if self.names.add(&entry.name, self.entries.len()).is_none() {
            self.entries.push(entry);
        }
    }

    /// The entry for `name`. Where it `may_be_variable`, `s1` is not taken for `σ₁`.
    pub fn find(&self, name: &str, may_be_variable: bool) -> Option<usize> {
        if may_be_variable { self.names.exactly(name) } else { self.names.get(name) }
    }
}

impl Entry<'_> {
    pub fn place(&self) -> Option<Place> {
        if let Body::Written(.., place) = self.body { Some(place) } else { None }
    }

    pub fn text(&self) -> Option<&str> {
        if let Body::Written(passage, ..) = &self.body { Some(&passage.text) } else { None }
    }
}
