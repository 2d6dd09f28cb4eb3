//! Works the rules of an answer again, for what the search did not keep.

use rustc_hash::FxHashMap;

use super::answer::{Answer, Goal, Record};
use super::asking::Desk;
use super::attempt::{Attempt, Pause};
use super::scope::Scope;
use super::tables::Setting;
use crate::stack;
use crate::system::term::Term;

/// The record of `answer`. The fast path keeps none.
pub fn record<'a>(answer: &'a Answer<'a>, setting: Setting<'a>) -> Option<&'a Record<'a>> {
    if answer.record.is_some() {
        return answer.record;
    }
    let (mut desk, mut premises) = (desk(setting), answer.premises.iter());
    let goal = Goal { form: answer.form(), slots: answer.slots, unknowns: 0, is_open: false };
    let mut attempt = Attempt::new(setting.store, answer.rule, desk.arenas.goals.alloc(goal));
    loop {
        match attempt.advance(&mut desk).ok()? {
            Pause::Asks(_) => attempt.take(premises.next()?, &desk),
            Pause::Answers(again) => return again.record,
        }
    }
}

fn desk(setting: Setting) -> Desk {
    setting.desk(setting.store.terms.grammar.forms.iter().map(|form| form.has_outputs()).collect())
}

/// A use of a rule in a [`History`]. Its scope has no values, since the history has them all.
pub struct Traced<'a> {
    pub attempt: Attempt<'a>,
    pub premises: Vec<Traced<'a>>,
    /// When its goal is set, and when its outputs are known.
    pub moments: (u32, u32),
}

/// A whole derivation worked again in one scope, as a person would, to see when each unknown is learned.
pub struct History<'a> {
    pub scope: Scope<'a>,
    /// For the place of each unknown that has a value, the moment when it got that.
    pub learned: FxHashMap<usize, u32>,
    desk: Desk<'a>,
    now: u32,
}

impl<'a> History<'a> {
    /// That of `answer`, whose goal has these `slots` in `scope`.
    pub fn of(
        answer: &'a Answer<'a>,
        slots: &[&'a Term<'a>],
        scope: Scope<'a>,
        setting: Setting<'a>,
    ) -> Option<(Self, Traced<'a>)> {
        let mut history = Self { scope, learned: FxHashMap::default(), desk: desk(setting), now: 0 };
        let root = history.trace(answer, slots)?;
        Some((history, root))
    }

    /// `None` if a rule needs a guess, which only the search can make.
    fn trace(&mut self, answer: &'a Answer<'a>, slots: &[&'a Term<'a>]) -> Option<Traced<'a>> {
        let (terms, opened, mut premises) = (self.scope.terms(), self.now, Vec::new());
        let unknowns = self.scope.values.len() as u32;
        let goal = Goal { form: answer.form(), slots: terms.list(slots), unknowns, is_open: false };
        // Outputs are kept apart until the rule is done, so that nothing is learned before a slide says why.
        let form = &terms.grammar[goal.form];
        let goal = Goal {
            is_open: form.has_outputs()
                && (0..slots.len()).all(|nth| !form.is_output(nth) || slots[nth].place().is_some()),
            ..goal
        };
        let mut attempt = Attempt::new(self.scope.store, answer.rule, self.desk.arenas.goals.alloc(goal));
        self.scope.make_room(answer.rule.variables.len());
        loop {
            let waiting = std::mem::take(&mut self.scope.rare().waiting);
            (attempt.scope.values, attempt.scope.rare().waiting) =
                (std::mem::take(&mut self.scope.values), waiting);
            let pause = attempt.advance(&mut self.desk).ok()?;
            (self.scope.values, self.scope.rare().waiting) = (
                std::mem::take(&mut attempt.scope.values),
                std::mem::take(&mut attempt.scope.rare().waiting),
            );
            // What a rule learns before it ends is put down to the moment before: its start, or its last premise's end.
            self.now += u32::from(matches!(pause, Pause::Answers(_)) && premises.is_empty());
            let valued = self.scope.values.iter().enumerate().filter(|(_, value)| value.is_some());
            valued.for_each(|(place, _)| _ = self.learned.entry(place).or_insert(self.now));
            self.now += u32::from(!premises.is_empty() || matches!(pause, Pause::Asks(_)));
            let Pause::Asks(request) = pause else {
                return Some(Traced { attempt, premises, moments: (opened, self.now) });
            };
            let form = &terms.grammar[request.form];
            let mut slots =
                if attempt.asked.is_empty() { self.desk.slots.clone() } else { attempt.asked.to_vec() };
            for (nth, slot) in
                slots.iter_mut().enumerate().filter(|(nth, _)| form.is_output(*nth) && request.is_open)
            {
                *slot = self.scope.fresh(terms.grammar[form.slots[nth].0.sort].within);
            }
            let premise = answer.premises.get(premises.len())?;
            premises.push(stack::grow(|| self.trace(premise, &slots))?);
            attempt.take_as(premise, terms.list(&slots), &self.desk);
        }
    }
}
