//! Finds the next move of a proof, by a search that keeps to what has been built.

use typed_arena::Arena;

use super::answer::Answer;
use super::guides::Guide;
use super::proof::{Node, Proof};
use super::tables::Setting;
use crate::derivation::SlotKind;
use crate::stack;
use crate::system::grammar::{FormId, Role};
use crate::system::rules::Rule;

pub enum Hint<'a> {
    /// A rule, and the place of the way to apply it among all that there are.
    Move(&'a Rule<'a>, usize, Vec<Proof<'a>>),
    /// No derivation has the steps so far.
    DeadEnd,
    /// The search gave up, or found only what cannot be built by the next move.
    Unknown,
}

impl<'a> Proof<'a> {
    /// What to do with the open goal `id`.
    pub fn hint(&self, id: usize, guides: &'a Arena<Guide<'a>>) -> Hint<'a> {
        let setting = Setting { guide: Some(self.guide(0, guides)), ..self.setting };
        let Ok(search) = super::search(setting, self.question, 1) else { return Hint::Unknown };
        let Some(&root) = search.answers().first() else {
            return if search.halt.is_none() { Hint::DeadEnd } else { Hint::Unknown };
        };
        let mut waiting = vec![(0, root)];
        while let Some((node, answer)) = waiting.pop() {
            if node == id {
                let ways = self.apply(id, answer.rule).unwrap_or_default();
                let way = ways.iter().position(|way| way.agrees(id, answer));
                return way.map_or(Hint::Unknown, |way| Hint::Move(answer.rule, way, ways));
            }
            waiting.extend(self.nodes[node].premises.iter().copied().zip(self.shown(answer)));
        }
        Hint::Unknown
    }

    /// Whether the search can take up the goal `id` with no guess at what it is about.
    pub fn stands_alone(&self, id: usize) -> bool {
        let Node { form, slots, .. } = self.nodes[id];
        slots
            .iter()
            .enumerate()
            .all(|(nth, slot)| !self.tells(form, nth) || self.scope.resolved(slot).is_ground)
    }

    fn guide(&self, id: usize, guides: &'a Arena<Guide<'a>>) -> &'a Guide<'a> {
        let (terms, Node { form, slots, strand, premises, is_done, .. }) =
            (self.scope.terms(), &self.nodes[id]);
        let written = slots.iter().enumerate().map(|(nth, slot)| {
            if self.tells(*form, nth) { self.scope.anonymous(slot) } else { terms.hole(0) }
        });
        // The search guesses a term only for a premise that has no guide.
        let is_open = |&premise: &usize| self.nodes[premise].strand.is_none();
        let needs_guess = |&nth: &usize| {
            let has_outputs = terms.grammar[self.nodes[premises[nth]].form].has_outputs();
            !has_outputs && !self.stands_alone(premises[nth]) && premises[nth..].iter().all(is_open)
        };
        let guided = &premises[..(0..premises.len()).find(needs_guess).unwrap_or(premises.len())];
        let premises = stack::grow(|| guided.iter().map(|&premise| self.guide(premise, guides)).collect());
        guides.alloc(Guide {
            line: 0,
            form: Some(*form),
            slots: terms.list(&Vec::from_iter(written)),
            rules: strand.as_ref().map(|strand| vec![strand.machine.rule.id]),
            premises,
            is_elided: !is_done,
        })
    }

    /// Whether the step `id` and its premises could come to be those of `answer`.
    fn agrees(&self, id: usize, answer: &'a Answer<'a>) -> bool {
        let (mut scope, premises) = (self.scope.clone(), self.nodes[id].premises.iter().copied());
        [(id, answer)].into_iter().chain(premises.zip(self.shown(answer))).all(|(id, answer)| {
            let mut pairs = self.nodes[id].slots.iter().zip(answer.import(&mut scope)).enumerate();
            pairs.all(|(nth, (own, found))| {
                !self.tells(answer.goal.form, nth) || scope.unify(own, found).is_ok()
            })
        })
    }

    /// Whether a slot can be held against the search's. What a rule computes may have cycles and names of its own making.
    fn tells(&self, form: FormId, slot: usize) -> bool {
        let form = &self.scope.terms().grammar[form];
        !form.has_outputs() || form.slots[slot].1 == SlotKind::Subject
    }

    /// The premises of `answer` that a person would derive.
    fn shown(&self, answer: &'a Answer<'a>) -> impl Iterator<Item = &'a Answer<'a>> + use<'a> {
        let grammar = self.scope.terms().grammar;
        answer.premises.iter().copied().filter(|premise| grammar[premise.goal.form].role == Role::Shown)
    }
}
