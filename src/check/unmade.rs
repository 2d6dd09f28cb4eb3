//! The names that a written cycle shows before their time.
//!
//! In `letrec b = ref 1 in 2`, the premise about `ref 1` is written under `[b ↦ ℓ₁]`. When the rule is worked,
//! `b` has no value yet, so `ℓ₁` is still fresh there.

use rustc_hash::FxHashSet;

use super::claim::{Claim, is_input, is_output};
use super::rulebook::Rulebook;
use super::verdict::Case;
use super::written::Written;
use crate::error::Error;
use crate::system::machine::{Machine, bindings};
use crate::system::rules::{Action, Rule};
use crate::system::term::Term;

impl<'a> Written<'a> {
    /// Gives each step its unmade names. `order` has each step after its premises.
    pub fn find_unmade(&mut self, book: &Rulebook<'a>, order: &[usize]) -> Result<(), Error> {
        let mut instructions = book.loaded.rules.iter().flat_map(|rule| &rule.program);
        if !instructions.any(|instruction| matches!(instruction.action, Action::Fresh)) {
            return Ok(());
        }
        let waiting = Vec::from_iter(book.loaded.rules.iter().filter(|rule| waits_for_premise(rule)));
        for &index in order.iter().rev() {
            let (claim, inherited) = (self.steps[index].claim, self.steps[index].unmade);
            let is_waiting = waiting.iter().any(|rule| is_about(book, rule, claim));
            let known = is_waiting.then(|| FxHashSet::from_iter(leaves(book, claim)));
            // A premise may be out of its place, so all count. `freshness` finds a name that two of them make.
            for premise in Vec::from_iter(self.steps[index].premises()) {
                let step = &mut self.steps[premise];
                if let Some(known) = &known {
                    let made = FxHashSet::from_iter(keys(book, step.claim.of_kind(book.terms, is_input)));
                    let all = leaves(book, step.claim).filter(|leaf| !known.contains(leaf));
                    let unmade = all.chain(inherited.iter().copied()).filter(|leaf| !made.contains(leaf));
                    step.unmade = book.terms.list(&Vec::from_iter(unmade));
                } else if !inherited.is_empty() {
                    step.unmade = inherited;
                }
            }
            book.check_work()?;
        }
        Ok(())
    }
}

impl<'a> Case<'_, 'a> {
    /// Whether `name` is yet to be made after so many premises. One that a map has for a key has been.
    pub fn is_unmade(self, book: &Rulebook<'a>, name: &'a Term<'a>, premises: usize) -> bool {
        let earlier = self.premises[..premises].iter().flat_map(|premise| premise.claim.slots).copied();
        let slots = earlier.chain(self.claim.of_kind(book.terms, is_input));
        self.unmade.contains(&name) && keys(book, slots).all(|key| key != name)
    }
}

/// Whether `rule` makes a cycle that gets its value from a premise.
pub fn waits_for_premise(rule: &Rule) -> bool {
    let actions = rule.program.iter().map(|instruction| instruction.action);
    let in_cycle = actions.skip_while(|action| !matches!(action, Action::Reserve));
    in_cycle.take_while(|action| !matches!(action, Action::Fill)).any(|action| matches!(action, Action::Ask))
}

/// The keys of those `slots` that are maps.
fn keys<'a>(
    book: &Rulebook<'a>,
    slots: impl Iterator<Item = &'a Term<'a>>,
) -> impl Iterator<Item = &'a Term<'a>> {
    slots.flat_map(|slot| bindings(book.terms, slot)).inspect(|_| book.terms.spend(1)).map(|(key, _)| key)
}

fn is_about<'a>(book: &Rulebook<'a>, rule: &'a Rule<'a>, claim: Claim<'a>) -> bool {
    claim.form == rule.conclusion.form && {
        let goal = claim.blanked(book.terms, is_output).goal();
        Machine::new(book.loaded.universe, rule, goal).step().is_none()
    }
}

/// The names and integers in the inputs of `claim`.
fn leaves<'a>(book: &Rulebook<'a>, claim: Claim<'a>) -> impl Iterator<Item = &'a Term<'a>> {
    let parts = claim.of_kind(book.terms, is_input).flat_map(|slot| slot.parts(|_| true));
    parts.inspect(|_| book.terms.spend(1)).filter(|part| part.is_name() || part.integer().is_some())
}
