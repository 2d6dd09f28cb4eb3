//! Gives a value to what the machine waits for, since it can calculate and look up only what is known.

use super::{Inventor, Purpose};
use crate::derivation::SlotKind;
use crate::system::grammar::{Operation, Role};
use crate::system::machine::{Choice, Constraint, Delayed, Goal, Machine, Miss, Options, Pass};
use crate::system::rules::Action;
use crate::system::term::Term;

/// How many values are tried for an unknown that a side condition waits for.
const TRIES: usize = 6;

impl<'a> Inventor<'a> {
    /// Gives the subject what the machine cannot do without: a length for each sequence, since a premise may pick one of its
    /// items, and known terms for a cycle such as `σ′ = σ[f ↦ ⟨λx.e, σ′⟩]`.
    pub(super) fn prepare(&mut self, machine: &mut Machine<'a>) -> Option<()> {
        let (rule, grammar) = (machine.rule, self.loaded.terms.grammar);
        let cycle = rule.program.get(2).filter(|third| matches!(third.action, Action::Fill));
        let is_needed = cycle.is_some() || !rule.variables.families.is_empty();
        let Some(slot) = grammar[machine.goal.form].subject().filter(|_| is_needed) else { return Some(()) };
        let (pattern, subject) = (&rule.conclusion.slots()[slot], machine.goal.slots[slot]);
        // Any other miss is left to the machine, since the `lⱼ` of `e.lⱼ` cannot fit before the premise has given the labels.
        while let Err(Miss::Choice(choice)) = machine.scope.fit(pattern, subject, Pass::Defining) {
            self.choose(machine, choice)?;
        }
        for variable in cycle.into_iter().flat_map(|cycle| cycle.line.pattern.variables()) {
            for unknown in machine.scope.unknowns(machine.scope.variable(variable)) {
                if machine.scope.unknowns(subject).any(|it| it == unknown) {
                    self.decide(machine, unknown, unknown.sorts.covers(&grammar.name_sorts))?;
                }
            }
        }
        Some(())
    }

    pub(super) fn choose(&mut self, machine: &mut Machine<'a>, choice: Choice<'a>) -> Option<()> {
        let option = match choice.options {
            Options::Among(options) => self.one_of(options)?,
            Options::Lengths => self.loaded.terms.integer((2 + self.below(3) / 2).into()),
            Options::Fresh(usual) | Options::Bound(usual) => usual,
        };
        self.patience = self.patience.checked_sub(1)?;
        machine.choose(choice.unknown, option).ok()
    }

    /// Gives `unknown` a value that no side condition refuses. A name is one of the goal's, unless it `is_new`.
    pub(super) fn decide(
        &mut self,
        machine: &mut Machine<'a>,
        unknown: &'a Term<'a>,
        is_new: bool,
    ) -> Option<()> {
        let (scope, grammar) = (&machine.scope, self.loaded.terms.grammar);
        let variables = machine.rule.variables.single.iter().zip(0..);
        let declared = variables
            .filter(|(_, nth)| scope.variable(*nth) == unknown)
            .find_map(|(it, _)| it.written.metavariable());
        let sort = self.sort_of(unknown, declared.map(|declared| declared.sort))?;
        let slots = Vec::from_iter(machine.goal.slots.iter().map(|slot| scope.resolved(slot)));
        let names = self.names_in(&slots);
        // An assignment is mostly to a name that is in use.
        let declares = is_new
            && grammar.sorts_of_names.contains(sort)
            && (self.free.is_empty() || self.purpose == Purpose::Claim);
        let own = declared.map(|it| it.name).or(grammar.sort_name(sort)).filter(|_| declares);
        for _ in 0..TRIES {
            let size = 1 + self.below(4);
            let value = match own {
                Some(own) => self.new_name(own, |name| {
                    slots.iter().any(|slot| slot.parts(|_| true).any(|part| part == name))
                })?,
                None => self.term(sort, size, &names)?,
            };
            let mut tried = machine.scope.clone();
            if !tried.unify(unknown, value).and_then(|()| tried.wake()).is_err_and(|miss| miss.is_failure()) {
                machine.scope = tried;
                return Some(());
            }
        }
        None
    }
}

/// An unknown that must have a value before the `premise` is asked, or with none before the rule is done.
/// If it is a name, it comes with whether it is being bound.
pub fn awaited<'a>(
    Machine { scope, asked, goal, .. }: &Machine<'a>,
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
    let is_relation = !grammar[goal.form].has_outputs() && grammar[goal.form].role != Role::Claim;
    let waiting = |delayed: &Delayed<'a>| {
        let (operation, operands) = match (delayed.constraint, &delayed.terms[..]) {
            // In `{Q[a/x]} x := a {Q}` a later premise may yet say what `Q` is.
            (Constraint::Operation(notation), _)
                if matches!(notation.operation, Operation::Substitute(_))
                    && premise.is_none()
                    && is_relation =>
            {
                return None;
            }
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
