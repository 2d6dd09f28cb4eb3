//! Makes a guide for the search out of a derivation that has been read and found free of mistakes.

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::rulebook::Rulebook;
use super::written::{By, Item, Written};
use crate::options::Semantics;
use crate::stack;
use crate::system::Loaded;
use crate::system::search::Guide;

pub struct Guided<'a> {
    pub loaded: &'a Loaded<'a>,
    pub guide: &'a Guide<'a>,
    /// Which of the two it follows, if it is in the built-in language.
    pub semantics: Semantics,
}

impl<'a> Written<'a> {
    /// Gives a `⋮` to each step that names no rule and has no premises, since it is left to the search.
    pub fn open_leaves(&mut self) {
        let leaves = self
            .steps
            .iter_mut()
            .filter(|step| matches!(step.by, By::Unsaid | By::Blank) && step.premises().next().is_none());
        leaves.for_each(|leaf| leaf.above.push(Item::Omission));
    }

    /// The guide for the step at `index`. A piece that is cited twice has one.
    pub fn guide(
        &self,
        index: usize,
        book: &Rulebook<'a>,
        arena: &'a Arena<Guide<'a>>,
        made: &mut FxHashMap<usize, &'a Guide<'a>>,
    ) -> &'a Guide<'a> {
        let index = self.uncited(index);
        if let Some(known) = made.get(&index) {
            return known;
        }
        let step = &self.steps[index];
        let premises =
            stack::grow(|| step.premises().map(|premise| self.guide(premise, book, arena, made)).collect());
        let rules =
            if let By::Rule(name) = &step.by { Some(book.idiom.vocabulary.rules.meant(name)) } else { None };
        let is_elided = step.is_elided() || step.claim.has_blank();
        let guide = Guide {
            line: step.place.line,
            form: step.claim.form,
            slots: step.claim.slots,
            rules,
            premises,
            is_elided,
        };
        made.entry(index).or_insert(arena.alloc(guide))
    }
}
