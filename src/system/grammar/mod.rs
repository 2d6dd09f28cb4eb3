//! The grammar that a system's files declare, with the notations that its rules may use besides.

mod builder;
mod declarations;
mod inclusion;
pub mod metavariable;
mod misreadings;
mod model;
mod notations;
mod precedence;
mod sets;
pub mod signs;
mod unbound;
mod word;
mod words;

pub use metavariable::{Index, Metavariable};
pub use model::{Alternative, Constructor, Edges, Fence, Form, Grammar, Item, Meaning, Operation, Way};
pub use precedence::Side;
pub use sets::{
    ConstructorId, Constructors, FormId, Id, MapId, ProductionId, SortId, Sorts, TerminalId, Terminals,
};
pub use word::{Kind, Word};

pub use super::file::Doubt;
use super::file::Sections;
use crate::error::Error;

impl<'a> Grammar<'a> {
    /// The grammar of `files`, each of which stands after those that it imports.
    pub fn read(files: &[Sections<'a>], doubts: &mut Vec<Doubt>) -> Result<Self, Error> {
        let mut grammar = Self::new()?;
        grammar.read_sorts(files, doubts)?;
        grammar.close();
        grammar.check_inhabited()?;
        for file in files {
            file.judgments.iter().try_for_each(|&line| grammar.read_form(line, file, doubts))?;
        }
        grammar.close();
        grammar.include_booleans();
        grammar.compare_sorts();
        files
            .iter()
            .flat_map(|file| &file.bindings)
            .try_for_each(|&line| grammar.read_binding(line, doubts))?;
        grammar.read_precedence(files)?;
        grammar.add_notations()?;
        grammar.raise_fences();
        doubts.extend(files.iter().flat_map(|file| grammar.misreadings(file)));
        Ok(grammar)
    }
}
