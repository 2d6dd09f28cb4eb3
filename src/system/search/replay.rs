//! Works a whole derivation again in one scope, as a person would, to see when each unknown is learned.
//!
//! It drives the machine from an answer: the premises are that answer's, and each choice is the one that it records.

use std::mem::swap;

use rustc_hash::FxHashMap;

use super::answer::Answer;
use crate::stack;
use crate::system::machine::{Goal, Machine, Scope, Stop};
use crate::system::term::Term;

/// A use of a rule in a [`History`]. Its machine has no values, since the history has them all.
pub struct Replayed<'a> {
    pub machine: Machine<'a>,
    pub answer: &'a Answer<'a>,
    pub premises: Vec<Replayed<'a>>,
    /// When its goal is set, and when its outputs are known.
    pub moments: (u32, u32),
}

pub struct History<'a> {
    pub scope: Scope<'a>,
    /// For the place of each unknown that has a value, the moment when it got that.
    pub learned: FxHashMap<usize, u32>,
    is_function: Vec<bool>,
    now: u32,
}

impl<'a> History<'a> {
    /// That of `answer`, whose goal has these `slots` in `scope`.
    pub fn of(
        answer: &'a Answer<'a>,
        slots: &[&'a Term<'a>],
        scope: Scope<'a>,
    ) -> Option<(Self, Replayed<'a>)> {
        let is_function = scope.terms().grammar.functions();
        let mut history = Self { scope, learned: FxHashMap::default(), is_function, now: 0 };
        let root = history.replay(answer, slots)?;
        Some((history, root))
    }

    /// `None` if a rule cannot do without what the search knew of its outputs beforehand.
    fn replay(&mut self, answer: &'a Answer<'a>, slots: &[&'a Term<'a>]) -> Option<Replayed<'a>> {
        let (terms, opened, mut premises) = (self.scope.terms(), self.now, Vec::new());
        let (form, unknowns) = (&terms.grammar[answer.goal.form], self.scope.values.len() as u32);
        // Outputs are kept apart until the rule is done, so that nothing is learned before a slide says why.
        let is_open = form.has_outputs()
            && (0..slots.len()).all(|nth| !form.is_output(nth) || slots[nth].place().is_some());
        let goal = Goal { form: answer.goal.form, slots: terms.list(slots), unknowns, is_open, taken: None };
        let mut machine = Machine::new(self.scope.universe, answer.rule, goal);
        self.scope.make_room(answer.rule.variables.single.len());
        loop {
            let asked = self.resume(&mut machine, answer)?;
            // What a rule learns before it ends is put down to the moment before: its start, or its last premise's end.
            self.now += u32::from(asked.is_none() && premises.is_empty());
            let valued = self.scope.values.iter().enumerate().filter(|(_, value)| value.is_some());
            valued.for_each(|(place, _)| _ = self.learned.entry(place).or_insert(self.now));
            self.now += u32::from(asked.is_some() || !premises.is_empty());
            let Some(goal) = asked else {
                return Some(Replayed { machine, answer, premises, moments: (opened, self.now) });
            };
            let (form, slots) = (
                &terms.grammar[goal.form],
                terms.list(if machine.asked.is_empty() { goal.slots } else { machine.asked }),
            );
            for nth in (0..slots.len()).filter(|&nth| goal.is_open && form.is_output(nth)) {
                slots[nth] = self.scope.new_unknown(goal.slots[nth].sorts);
            }
            let premise = answer.premises.get(premises.len())?;
            premises.push(stack::grow(|| self.replay(premise, slots))?);
            machine.supply(slots);
        }
    }

    /// Lends `machine` all that is known, until it needs a premise, which is given, or is done.
    fn resume(&mut self, machine: &mut Machine<'a>, answer: &Answer<'a>) -> Option<Option<Goal<'a>>> {
        let exchange = |a: &mut Scope<'a>, b: &mut Scope<'a>| {
            swap(&mut a.values, &mut b.values);
            swap(&mut a.delayed, &mut b.delayed);
        };
        exchange(&mut self.scope, &mut machine.scope);
        let asked = loop {
            match machine.resume(&self.is_function) {
                Stop::Needs(goal) => break Some(goal),
                Stop::Chooses(choice) => {
                    machine.choose(choice.unknown, answer.choices.get(machine.choices.len())?).ok()?
                }
                Stop::Done => break None,
                Stop::Fails(_) | Stop::Halts(_) => return None,
            }
        };
        exchange(&mut self.scope, &mut machine.scope);
        machine.scope.values = Vec::new();
        Some(asked)
    }
}
