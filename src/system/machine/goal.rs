//! How a premise leaves its scope as a goal.

use super::miss::{Miss, Outcome};
use super::scope::{Pass, Renumbering, Scope};
use crate::derivation::SlotKind;
use crate::system::grammar::{FormId, Id};
use crate::system::rules::Line;
use crate::system::term::Term;

/// A judgment to derive, in canonical form, so that it is its own key in a table.
///
/// Its unknowns are numbered from 0 in order of appearance. So `Γ ⊢ e : β → α` and `Γ ⊢ e : γ → δ` are one goal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goal<'a> {
    pub form: FormId,
    pub slots: &'a [&'a Term<'a>],
    pub unknowns: u32,
    /// Whether its outputs were left wholly open, so that all who ask about its inputs can share it.
    pub is_open: bool,
    /// If deriving it can make a fresh name, the names that are taken so far.
    pub taken: Option<&'a Term<'a>>,
}

impl<'a> Scope<'a> {
    /// The goal that `line` asks, and its slots in this scope unless they have no unknown.
    ///
    /// The outputs of a form that `is_function` are left open, and are holes here. Others are built by that `pass`.
    pub fn subgoal(
        &mut self,
        line: &'a Line<'a>,
        is_function: &[bool],
        pass: Pass,
    ) -> Outcome<'a, (Goal<'a>, &'a [&'a Term<'a>])> {
        let (terms, id) = (self.terms(), line.form.unwrap_or_default());
        let (form, slots) = (&terms.grammar[id], terms.list(line.written.operands));
        let sorts = |nth: usize| terms.grammar[form.slots[nth].0.sort].within;
        let (mut is_open, mut is_ground) = (is_function.get(id.index()) == Some(&true), true);
        for (nth, pattern) in line.slots().iter().enumerate().filter(|(nth, _)| !form.is_output(*nth)) {
            let input = self.build(pattern, Pass::Using)?;
            slots[nth] = self.resolved(input);
            is_open &= slots[nth].is_ground || form.slots[nth].1 != SlotKind::Subject;
        }
        let is_left_open = |nth: usize| is_open && form.is_output(nth);
        for (nth, pattern) in line.slots().iter().enumerate().filter(|(nth, _)| !is_left_open(*nth)) {
            if form.is_output(nth) {
                slots[nth] = self.build(pattern, pass)?;
            }
            if !slots[nth].sorts.contains(form.slots[nth].0.sort) {
                self.restrict(slots[nth], sorts(nth)).map_err(|_| Miss::Unfit(pattern, slots[nth], false))?;
            }
            is_ground &= slots[nth].is_ground;
        }
        let (asked, mut renumbering) =
            (if is_ground { &mut [] } else { terms.list(slots) }, Renumbering::default());
        asked
            .iter_mut()
            .enumerate()
            .filter(|(nth, _)| is_left_open(*nth))
            .for_each(|(_, slot)| *slot = terms.hole(0));
        for (nth, slot) in slots.iter_mut().enumerate() {
            *slot = match is_left_open(nth) {
                true => renumbering.next(terms, sorts(nth)),
                false => self.exported(slot, &mut renumbering),
            };
        }
        Ok((Goal { form: id, slots, unknowns: renumbering.unknowns as u32, is_open, taken: None }, asked))
    }
}
