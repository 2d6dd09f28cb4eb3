//! The grammar that a system's files declare, with the notations that its rules may use besides.

mod bindings;
mod builder;
mod contexts;
mod declarations;
mod forms;
mod inclusion;
mod maps;
pub mod metavariable;
mod misreadings;
mod model;
mod notations;
mod operators;
mod precedence;
mod sets;
pub mod signs;
mod unbound;
mod word;
mod words;

pub use metavariable::{Index, Metavariable};
pub use model::{
    Alternative, Constructor, Counting, Edges, Fence, Form, Grammar, Instance, Item, Meaning, Operation,
    Role, Way,
};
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
        for file in files {
            file.functions.iter().try_for_each(|function| grammar.read_function(function.head))?;
        }
        let stated = Vec::from_iter(files.iter().flat_map(Sections::stated));
        grammar.add_sets_of_names(&stated)?;
        grammar.close();
        files
            .iter()
            .flat_map(|file| &file.bindings)
            .try_for_each(|&line| grammar.read_binding(line, doubts))?;
        grammar.add_replacements()?;
        grammar.close();
        grammar.include_booleans();
        grammar.compare_sorts();
        grammar.add_instances(files)?;
        grammar.read_precedence(files)?;
        grammar.add_notations(&stated)?;
        grammar.raise_fences();
        doubts.extend(files.iter().flat_map(|file| grammar.misreadings(file)));
        let claim = files.iter().flat_map(|file| &file.claims).next();
        claim.map_or(Ok(()), |claim| grammar.add_form_of_claims(claim.head.span()))?;
        Ok(grammar)
    }
}
