//! Picks the producer of a run, and points at the steps of what it derives.

use std::ops::Deref;

use super::run::{Arenas, Derived, Run};
use super::{built_in, by_rules, guided};
use crate::derivation::Wanted;
use crate::error::Error;
use crate::options::{Effect, Options};
use crate::pointing;
use crate::source::Input;

/// A run whose derivations are as `--focus` and its kin ask. In all else it is its producer's.
pub struct Shown<'a>(Box<dyn Run<'a> + 'a>);

/// `input`, derived by the producer that `options` choose.
pub fn run<'a>(arenas: &'a Arenas<'a>, input: Input<'a>, options: &'a Options) -> Result<Shown<'a>, Error> {
    Ok(Shown(match &options.system {
        _ if options.guided.is_some() => guided::run(arenas, input, options)?,
        Some(system) => Box::new(by_rules::Searched::new(arenas, system, input, options)?),
        None => Box::new(built_in::Evaluated::new(arenas, input, options)?),
    }))
}

impl<'a> Shown<'a> {
    pub fn derivations(&self, wanted: Wanted) -> Result<Derived<'a>, Error> {
        let printer = self.printer();
        // Levels count from the focus, and what is still to be shown is listed however deep it lies.
        let needs_all =
            printer.options.points(Effect::Focus) || (wanted.levels < usize::MAX && self.assumes());
        if !needs_all && printer.options.pointers.is_empty() {
            return self.0.derivations(wanted);
        }
        let levels = if needs_all { usize::MAX } else { wanted.levels };
        let Derived { derivations, failure } = self.0.derivations(Wanted { levels, ..wanted })?;
        match (pointing::point(derivations, wanted.levels, printer), failure) {
            (Ok(derivations), failure) => Ok(Derived { derivations, failure }),
            (Err(error), Some(failure)) => {
                Err(error.note(format!("the tree is unfinished: {}", failure.title())))
            }
            (Err(error), None) => Err(error),
        }
    }

    /// As [`Run::steps`]. A fold or a focus may leave as few as one.
    pub fn steps(&self, levels: usize) -> usize {
        let options = self.printer().options;
        if options.points(Effect::Fold) || options.points(Effect::Focus) { 1 } else { self.0.steps(levels) }
    }
}

impl<'a> Deref for Shown<'a> {
    type Target = dyn Run<'a> + 'a;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}
