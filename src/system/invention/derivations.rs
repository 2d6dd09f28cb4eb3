//! Drives the machine with random rules, for a goal whose subject is still unknown.

use super::decisions::awaited;
use super::{Inventor, Purpose};

use crate::stack;
use crate::system::grammar::{Grammar, Meaning, Operation, Role, SortId, Sorts};
use crate::system::machine::{Goal, Machine, Scope, Stop};
use crate::system::rules::{Action, Rule};
use crate::system::search::{self, Answer, Strand};
use crate::system::term::Term;

impl<'a> Inventor<'a> {
    /// The slots of an instance of `goal` that may have a derivation of about so many `steps`, by `only` that rule if there is one.
    ///
    /// What the derivation leaves open gets terms of at most the size `filling`.
    pub(super) fn instance(
        &mut self,
        goal: Goal<'a>,
        only: Option<&'a Rule<'a>>,
        [steps, filling]: [u32; 2],
    ) -> Option<Vec<&'a Term<'a>>> {
        self.patience = if self.purpose == Purpose::Claim { 100 + 30 * steps } else { 30 + 8 * steps };
        let answer = match only {
            Some(rule) => self.attempt(Strand::new(self.loaded.universe, rule, goal), steps),
            None => self.derive(goal, steps, false),
        };
        self.grounded(answer?, filling)
    }

    /// The slots of `answer`, with some term for each unknown.
    pub(super) fn grounded(&mut self, answer: &'a Answer<'a>, size: u32) -> Option<Vec<&'a Term<'a>>> {
        let mut scope = Scope::new(self.loaded.universe, &answer.rule.variables, answer.rule.conclusion, 0);
        let (slots, form) = (answer.import(&mut scope), &self.loaded.terms.grammar[answer.goal.form]);
        self.patience = 1000;
        // What is computed from the others comes last.
        let is_computed = |&nth: &usize| {
            scope.delayed.iter().any(|it| it.terms.last().is_some_and(|it| scope.walk(it) == slots[nth]))
        };
        let (last, first): (Vec<_>, Vec<_>) = (0..slots.len()).partition(is_computed);
        for nth in first.into_iter().chain(last) {
            let declared = form.slots.get(nth).map(|(declared, _)| declared.sort);
            self.fill(&mut scope, (slots[nth], declared), size, &[])?;
            scope.wake().ok()?;
        }
        Some(slots.iter().map(|slot| scope.resolved(slot)).collect())
    }

    /// If the goal `is_major`, a rule is taking its subject apart. To put that together first would be a detour, which the search would not take.
    fn derive(&mut self, goal: Goal<'a>, steps: u32, is_major: bool) -> Option<&'a Answer<'a>> {
        let (loaded, grammar) = (self.loaded, self.loaded.terms.grammar);
        let form = &grammar[goal.form];
        // A term that is known is only worked out. A false goal that gives nothing might be searched for a long time.
        if form.has_outputs() && form.inputs(goal.slots).all(|slot| slot.is_ground) {
            return search::answers(loaded.setting(false), goal, None, 1).ok()??.first().copied();
        }
        let rules = loaded
            .rules
            .iter()
            .filter(|rule| {
                rule.form() == goal.form && !rule.assumes(grammar) && may_give(rule, goal, grammar)
            })
            .filter(|rule| !is_major || rule.guesses || premises_from(rule, 0) == 0);
        let mut rules = Vec::from_iter(rules.map(|rule| (rule, self.weight(rule, steps))));
        while let Some(rule) = self.draw(&mut rules).filter(|_| self.patience > 0) {
            // A goal needs a wished rule only once.
            let favoured = self.favoured.clone();
            self.favoured.retain(|&id| self.purpose == Purpose::Claim || id != rule.id);
            match stack::grow(|| self.attempt(Strand::new(loaded.universe, rule, goal), steps)) {
                None => self.favoured = favoured,
                answer => return answer,
            }
        }
        None
    }

    /// A rule is likelier if it suits the number of `steps`, and if it deals in names, as few rules do and most programs.
    fn weight(&self, rule: &Rule, steps: u32) -> u32 {
        let (premises, names) = (premises_from(rule, 0) as u32, self.loaded.terms.grammar.name_sorts);
        let has_name = rule.variables.single.iter().any(|variable| variable.sorts.covers(&names));
        let is_constant =
            |slot: &Term| slot.operands.is_empty() && self.loaded.terms.meaning(slot) == Some(Meaning::Own);
        let form = &self.loaded.terms.grammar[rule.form()];
        let mut inputs = form.inputs(rule.conclusion.written.operands);
        let is_dull = self.purpose == Purpose::Goal && inputs.any(|slot| is_constant(slot));
        let fit = match premises {
            0 if is_dull => 4,
            0 if steps > 2 => 12,
            _ if premises < steps.max(1) => 60,
            _ => 1,
        };
        fit * if has_name { 3 } else { 1 } * if self.favoured.contains(&rule.id) { 16 } else { 1 }
    }

    fn attempt(&mut self, mut strand: Strand<'a>, steps: u32) -> Option<&'a Answer<'a>> {
        self.prepare(&mut strand.machine)?;
        loop {
            let stop = strand.machine.resume(&[]);
            // A rule that does not match costs next to nothing.
            self.patience = self.patience.checked_sub(u32::from(strand.machine.next > 0))?;
            match stop {
                Stop::Needs(goal) => match awaited(&strand.machine, Some(&goal)) {
                    Some((unknown, is_new)) => self.decide(&mut strand.machine, unknown, is_new)?,
                    None => {
                        let left = steps.saturating_sub(1 + strand.derived());
                        let share = self.share(left, premises_from(strand.machine.rule, strand.machine.next));
                        let is_major = self.purpose == Purpose::Goal
                            && strand.machine.rule.guesses
                            && strand.premises.is_empty();
                        strand.take(self.derive(goal, share, is_major)?);
                        self.finish_premise(&mut strand.machine)?;
                    }
                },
                Stop::Chooses(choice) => self.choose(&mut strand.machine, choice)?,
                Stop::Done => match awaited(&strand.machine, None) {
                    Some((unknown, is_new)) => self.decide(&mut strand.machine, unknown, is_new)?,
                    None => return Some(strand.answer(self.loaded.setting(false).arenas)),
                },
                Stop::Fails(_) | Stop::Halts(_) => return None,
            }
        }
    }

    /// A later premise of a claim asks about the term of an earlier one, so that term must be whole by then.
    fn finish_premise(&mut self, machine: &mut Machine<'a>) -> Option<()> {
        let is_claim = self.loaded.terms.grammar[machine.goal.form].role == Role::Claim;
        let last = machine.above.last().filter(|_| is_claim && premises_from(machine.rule, machine.next) > 0);
        last.map_or(&[][..], |met| met.slots)
            .iter()
            .try_for_each(|&slot| self.fill(&mut machine.scope, (slot, None), 4, &[]))
    }
}

impl Rule<'_> {
    /// Whether it, or a premise of it, is of a form that is only assumed. That may be false, so nothing is invented by it.
    pub fn assumes(&self, grammar: &Grammar) -> bool {
        let mut forms = self.above().filter_map(|line| line.form).chain([self.form()]);
        forms.any(|form| grammar[form].role == Role::Assumed)
    }
}

/// Whether what `rule` calculates could be of the sort that `goal` wants. The machine finds that out only after the premises.
fn may_give(rule: &Rule, goal: Goal, grammar: &Grammar) -> bool {
    use Operation::{Add, Divide, Multiply, Negate, Remainder, Subtract};
    rule.conclusion.slots().iter().zip(goal.slots).all(|(pattern, slot)| {
        let sort = match pattern.operation() {
            Some(Add | Subtract | Multiply | Divide | Remainder | Negate) => SortId::INTEGER,
            Some(operation) if operation.is_condition() => SortId::BOOLEAN,
            _ => return true,
        };
        if slot.is_open() {
            grammar.may_meet(slot.sorts | Sorts::of(sort))
        } else {
            slot.sorts.contains(sort)
        }
    })
}

/// How many premises `rule` asks for from that instruction on.
fn premises_from(rule: &Rule, next: usize) -> usize {
    rule.program[next..].iter().filter(|instruction| matches!(instruction.action, Action::Ask)).count()
}
