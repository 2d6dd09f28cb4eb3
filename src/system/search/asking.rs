//! How a question leaves a scope as a goal, and how an answer comes back.

use super::answer::{Answer, AnswerArenas};
use super::patterns::Extent;
use super::scope::{Export, Miss, Scope, Waiting};
use super::unify::Outcome;
use crate::derivation::SlotKind;
use crate::system::grammar::{FormId, Id};
use crate::system::rules::Line;
use crate::system::term::Term;

/// A goal before it is known whether it is new. Its slots are in a buffer.
#[derive(Clone, Copy)]
pub struct Request {
    pub form: FormId,
    pub unknowns: u32,
    pub is_open: bool,
}

/// What an attempt needs of its search.
pub struct Desk<'a> {
    pub arenas: &'a AnswerArenas<'a>,
    /// For each form, whether it is taken to be a function of its inputs.
    pub is_function: Vec<bool>,
    /// What an output slot holds while it is left open.
    pub filler: &'a Term<'a>,
    /// The slots of the last request.
    pub slots: Vec<&'a Term<'a>>,
}

impl<'a> Scope<'a> {
    /// The goal that a user asks. Unless `may_open`, its outputs are given, and are kept whole.
    pub fn question(
        &mut self,
        line: &'a Line<'a>,
        desk: &mut Desk<'a>,
        may_open: bool,
    ) -> Outcome<'a, Request> {
        self.request(line, desk, may_open, Extent::Taking).map(|(request, _)| request)
    }

    /// The goal that `line` asks, and its slots here. Outputs that are not left open are built to that `extent`.
    pub fn request(
        &mut self,
        line: &'a Line<'a>,
        desk: &mut Desk<'a>,
        may_open: bool,
        extent: Extent,
    ) -> Outcome<'a, (Request, &'a [&'a Term<'a>])> {
        let (terms, id) = (self.terms(), line.form.unwrap_or_default());
        let (form, slots) = (&terms.grammar[id], &mut desk.slots);
        let sorts = |nth: usize| terms.grammar[form.slots[nth].0.sort].within;
        let mut is_open = may_open && desk.is_function[id.index()];
        slots.clear();
        for (nth, pattern) in line.slots().iter().enumerate() {
            let slot = if form.is_output(nth) { desk.filler } else { self.build(pattern, Extent::Giving)? };
            slots.push(if slot.is_ground { slot } else { self.resolved(slot) });
            is_open &= slots[nth].is_ground || form.slots[nth].1 != SlotKind::Subject;
        }
        for (nth, pattern) in line.slots().iter().enumerate() {
            if form.is_output(nth) && !is_open {
                slots[nth] = self.build(pattern, extent)?;
            }
            let is_left_open = form.is_output(nth) && is_open;
            if !is_left_open && !slots[nth].sorts.contains(form.slots[nth].0.sort) {
                self.require(slots[nth], sorts(nth)).map_err(|_| Miss::Unfit(pattern, slots[nth], false))?;
            }
        }
        let asked = if slots.iter().all(|slot| slot.is_ground) { &[] } else { terms.list(slots) };
        let mut export = Export::default();
        for (nth, slot) in slots.iter_mut().enumerate() {
            *slot = match form.is_output(nth) && is_open {
                true => {
                    export.unknowns += 1;
                    terms.unknown(export.unknowns - 1, sorts(nth))
                }
                false => self.exported(slot, &mut export),
            };
        }
        Ok((Request { form: id, unknowns: export.unknowns as u32, is_open }, asked))
    }

    /// The slots of `answer`, with new unknowns. What it waits for is waited for here.
    pub fn import(&mut self, answer: &'a Answer<'a>) -> &'a [&'a Term<'a>] {
        if answer.unknowns() == 0 {
            return answer.slots;
        }
        let start = self.make_room(answer.unknowns());
        let imported = |scope: &Self, terms: &[&'a Term<'a>]| {
            terms.iter().map(|term| scope.imported(term, start)).collect::<Vec<_>>()
        };
        for waiting in answer.waiting() {
            let terms = imported(self, &waiting.terms);
            self.rare().waiting.push(Waiting { terms, ..*waiting });
        }
        self.terms().list(&imported(self, answer.slots))
    }
}
