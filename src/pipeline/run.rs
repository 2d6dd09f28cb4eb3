//! What the commands need of a producer.

use typed_arena::Arena;

use crate::check;
use crate::derivation::{Derivation, Phrase, Schema, Sequence, Size, Wanted};
use crate::error::Error;
use crate::language::semantics::Store;
use crate::notation::Printer;
use crate::options::Options;
use crate::quote::QuoteArenas;
use crate::system::{Loaded, SystemArenas};

/// Owns everything that a run makes.
#[derive(Default)]
pub struct Arenas<'a> {
    pub store: Store<'a>,
    pub system: SystemArenas<'a>,
    pub loaded: Arena<Loaded<'a>>,
    pub check: check::Arenas<'a>,
    pub options: Arena<Options>,
    pub quotes: QuoteArenas<'a>,
}

pub struct Derived<'a> {
    /// At least one. With a `failure` it is the one that shows how far the program got.
    pub derivations: Vec<Derivation<'a>>,
    pub failure: Option<Error>,
}

/// A program or a goal that has been read and derived as far as it can be. Each view is made on demand.
pub trait Run<'a> {
    fn printer(&self) -> &Printer<'a>;

    fn derivations(&self, wanted: Wanted) -> Result<Derived<'a>, Error>;

    /// Why there is no derivation, if there is none.
    fn failure(&self) -> Result<Option<Error>, Error>;

    fn values(&self) -> Result<Vec<&'a Phrase<'a>>, Error>;

    fn size(&self) -> Size;

    /// A number of steps that so many levels of the derivation have at least.
    fn steps(&self, levels: usize) -> usize;

    /// The rules that it uses.
    fn schemas(&self) -> Vec<Schema<'a>>;

    /// The doubts about what was read.
    fn warnings(&self) -> Vec<String>;

    /// Whether some premise is only assumed.
    fn assumes(&self) -> bool {
        false
    }

    /// The warnings, and for an output that has no list of them, that some premises are only assumed.
    fn caveats(&self) -> Vec<String> {
        let assumed = "the derivation has premises that are assumed, and are still to be shown";
        self.warnings().into_iter().chain(self.assumes().then(|| assumed.to_owned())).collect()
    }
}

/// What is shown of a reduction.
#[derive(Clone, Copy, PartialEq)]
pub enum Reduced {
    Steps,
    /// The same, with each redex in brackets.
    Redexes,
    /// Only the term that it ends in.
    Value,
    /// The derivation of each step.
    Derivations,
}

/// What a deck or an exercise is made of.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// The reduction of a goal that asks for a small step, and the tree of any other.
    Usual,
    Tree,
    Reduction,
    /// The same, with each redex in brackets.
    Redexes,
}

/// A whole reduction, as a deck or an exercise needs it.
pub struct Stepped<'a> {
    pub sequence: Sequence<'a>,
    pub schemas: Vec<Schema<'a>>,
    pub printer: Printer<'a>,
    pub failure: Option<Error>,
    pub warnings: Vec<String>,
}
