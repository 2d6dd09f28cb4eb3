//! Drives the machine with random rules, for a goal whose subject is still unknown.

use super::Inventor;
use crate::derivation::SlotKind;
use crate::stack;
use crate::system::grammar::{Operation, Role, SortId};
use crate::system::machine::{Constraint, Delayed, Goal, Machine, Options, Scope, Stop};
use crate::system::rules::{Action, Kind, Rule};
use crate::system::search::{self, Answer, Strand};
use crate::system::term::Term;

/// How many values are tried for an unknown that a side condition waits for.
const TRIES: usize = 6;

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
        self.patience = 100 + 30 * steps;
        let answer = match only {
            Some(rule) => self.attempt(Strand::new(self.loaded.universe, rule, goal), steps),
            None => self.derive(goal, steps),
        };
        self.grounded(answer?, filling)
    }

    /// The slots of `answer`, with some term for each unknown.
    pub(super) fn grounded(&mut self, answer: &'a Answer<'a>, size: u32) -> Option<Vec<&'a Term<'a>>> {
        let mut scope = Scope::new(self.loaded.universe, &answer.rule.variables, answer.rule.conclusion, 0);
        let (slots, form) = (answer.import(&mut scope), &self.loaded.terms.grammar[answer.goal.form]);
        self.patience = 1000;
        for (nth, &slot) in slots.iter().enumerate() {
            self.fill(&mut scope, (slot, form.slots.get(nth).map(|(declared, _)| declared.sort)), size, &[])?;
        }
        scope.wake().ok().map(|()| slots.iter().map(|slot| scope.resolved(slot)).collect())
    }

    fn derive(&mut self, goal: Goal<'a>, steps: u32) -> Option<&'a Answer<'a>> {
        let (loaded, form) = (self.loaded, &self.loaded.terms.grammar[goal.form]);
        // A term that is known is only worked out. A false goal that gives nothing might be searched for a long time.
        if form.has_outputs()
            && goal.slots.iter().zip(0..).all(|(slot, nth)| slot.is_ground || form.is_output(nth))
        {
            return search::answers(loaded.setting(false), goal, None, 1).ok()??.first().copied();
        }
        let rules = loaded
            .rules
            .iter()
            .filter(|rule| rule.form() == goal.form && !matches!(rule.kind, Kind::Assumption));
        let mut rules = Vec::from_iter(rules.map(|rule| (rule, self.weight(rule, steps))));
        while let Some(rule) = self.draw(&mut rules).filter(|_| self.patience > 0) {
            if let Some(answer) =
                stack::grow(|| self.attempt(Strand::new(loaded.universe, rule, goal), steps))
            {
                return Some(answer);
            }
        }
        None
    }

    /// A rule is likelier if it suits the number of `steps`, and if it deals in names, as few rules do and most programs.
    fn weight(&self, rule: &Rule, steps: u32) -> u32 {
        let (premises, names) = (premises_from(rule, 0) as u32, self.loaded.terms.grammar.name_sorts);
        let has_name = rule.variables.single.iter().any(|variable| variable.sorts.covers(&names));
        let fit = match premises {
            0 if steps > 2 => 12,
            _ if premises < steps.max(1) => 60,
            _ => 1,
        };
        fit * if has_name { 3 } else { 1 } * if self.favoured.contains(&rule.id) { 16 } else { 1 }
    }

    fn attempt(&mut self, mut strand: Strand<'a>, steps: u32) -> Option<&'a Answer<'a>> {
        let terms = self.loaded.terms;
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
                        strand.take(self.derive(goal, share)?);
                        self.finish_premise(&mut strand.machine)?;
                    }
                },
                Stop::Chooses(choice) => {
                    let option = match choice.options {
                        Options::Among(options) => self.one_of(options)?,
                        Options::Lengths => terms.integer((2 + self.below(3) / 2).into()),
                        Options::Fresh(usual) | Options::Bound(usual) => usual,
                    };
                    strand.machine.choose(choice.unknown, option).ok()?;
                }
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

    /// Gives `unknown` a value that no side condition refuses. A name is one of the goal's, unless it `is_new`.
    fn decide(&mut self, machine: &mut Machine<'a>, unknown: &'a Term<'a>, is_new: bool) -> Option<()> {
        let (scope, grammar) = (&machine.scope, self.loaded.terms.grammar);
        let variables = machine.rule.variables.single.iter().zip(0..);
        let declared = variables
            .filter(|(_, nth)| scope.variable(*nth) == unknown)
            .find_map(|(it, _)| it.written.metavariable());
        let sort = self.sort_of(unknown, declared.map(|declared| declared.sort))?;
        let mut used = Vec::new();
        for part in machine.goal.slots.iter().flat_map(|slot| scope.resolved(slot).parts(|_| true)) {
            used.extend((part.is_name() && !used.contains(&part)).then_some(part));
        }
        let suits = |&(name, sort): &(&'a Term<'a>, SortId)| self.plain_names(sort).contains(&name);
        let names = Vec::from_iter(
            grammar
                .sorts_of_names
                .iter()
                .flat_map(|sort| used.iter().map(move |&name| (name, sort)))
                .filter(suits),
        );
        for _ in 0..TRIES {
            let size = 1 + self.below(4);
            let value = match grammar.sorts_of_names.contains(sort)
                && is_new
                && (self.free.is_empty() || self.may_shadow)
            {
                true => self.new_name(declared.map(|it| it.name).or(grammar.sort_name(sort))?, |name| {
                    used.contains(&name)
                })?,
                false => self.term(sort, size, &names)?,
            };
            let mut tried = machine.scope.clone();
            if tried
                .unify(unknown, value)
                .and_then(|()| tried.wake())
                .err()
                .is_none_or(|miss| !miss.is_failure())
            {
                machine.scope = tried;
                return Some(());
            }
        }
        None
    }
}

/// How many premises `rule` asks for from that instruction on.
fn premises_from(rule: &Rule, next: usize) -> usize {
    rule.program[next..].iter().filter(|instruction| matches!(instruction.action, Action::Ask)).count()
}

/// An unknown that must have a value before the `premise` is asked, or with none before the rule is done.
/// If it is a name, it comes with whether it is being bound.
fn awaited<'a>(
    Machine { scope, asked, .. }: &Machine<'a>,
    premise: Option<&Goal<'a>>,
) -> Option<(&'a Term<'a>, bool)> {
    let grammar = scope.terms().grammar;
    let unknowns_in = |is_wanted: fn(SlotKind) -> bool| {
        let slots = premise.into_iter().flat_map(|goal| asked.iter().zip(&grammar[goal.form].slots));
        Vec::from_iter(
            slots.filter(|(_, (_, kind))| is_wanted(*kind)).flat_map(|(slot, _)| scope.unknowns(slot)),
        )
    };
    let inputs = unknowns_in(|kind| kind != SlotKind::Output);
    let is_name = |unknown: &&Term| unknown.sorts.covers(&grammar.name_sorts);
    let is_atom = |unknown: &&Term| is_name(unknown) || unknown.sorts.covers(&grammar.integer_sorts);
    let waiting = |delayed: &Delayed<'a>| {
        let (operation, operands) = match (delayed.constraint, &delayed.terms[..]) {
            (Constraint::Operation(notation), [operands @ .., result])
                if premise.is_none() || inputs.contains(&scope.walk(result)) =>
            {
                (Some(notation.operation), operands)
            }
            (Constraint::Sort(_) | Constraint::Equal, operands) if premise.is_none() => (None, operands),
            _ => return None,
        };
        let open = Vec::from_iter(
            operands.iter().flat_map(|operand| scope.unknowns(operand)).filter(|it| !it.sorts.is_empty()),
        );
        let first = open
            .iter()
            .copied()
            .find(is_name)
            .or(open.iter().copied().find(is_atom))
            .or(open.first().copied());
        first.map(|unknown| {
            (unknown, matches!(operation, Some(Operation::Extend(_) | Operation::Substitute(_))))
        })
    };
    let key =
        || unknowns_in(|kind| kind == SlotKind::Context).into_iter().find(is_name).map(|name| (name, true));
    scope.delayed.iter().find_map(waiting).or_else(key)
}
