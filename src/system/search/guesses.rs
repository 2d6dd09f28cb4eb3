//! Guesses a term that a rule leaves open, among the parts of its goal.
//!
//! For `Γ ⊢ B`, modus ponens asks for `Γ ⊢ A → B`, and nothing says what `A` is. But a normal proof has the subformula
//! property, so `A → B` can be taken from `Γ` or `B`. There are few such terms, and then every goal is ground.

use rustc_hash::FxHashSet;

use super::answer::Strand;
use crate::system::grammar::Sorts;
use crate::system::machine::{Constraint, Goal, Machine, Scope, Stop};
use crate::system::term::Term;

/// A strand that has guessed, and whether that has left nothing more to guess in the term.
pub type Guess<'a> = (Box<Strand<'a>>, bool);

/// The ways to go on, if `strand` has come to a `stop` with something to guess.
pub fn all<'a>(strand: &Strand<'a>, stop: &Stop<'a, Goal<'a>>) -> Option<Vec<Guess<'a>>> {
    let target = match stop {
        Stop::Needs(goal) if goal.unknowns > 0 => in_premise(&strand.machine, goal),
        Stop::Done => awaited(&strand.machine.scope),
        _ => None,
    }?;
    let mut strand = strand.clone();
    let parts = parts(strand.machine.goal.slots, &mut strand.machine.scope);
    let guess = |part: &'a Term<'a>| {
        strand.machine.scope.may_equal(target, part).then_some(())?;
        let mut guessed = Box::new(strand.clone());
        let scope = &mut guessed.machine.scope;
        scope.terms().spend(8 + scope.values.len());
        scope.unify(target, part).and_then(|()| scope.wake()).ok()?;
        let is_whole = scope.resolved(target).is_ground;
        Some((guessed, is_whole))
    };
    Some(parts.into_iter().filter_map(guess).collect())
}

/// What to guess for a premise: a whole formula, or else a term inside one.
fn in_premise<'a>(Machine { scope, asked, .. }: &Machine<'a>, goal: &Goal<'a>) -> Option<&'a Term<'a>> {
    let form = Some(&scope.terms().grammar[goal.form]).filter(|form| !form.has_outputs())?;
    let (slot, (declared, _)) =
        asked.iter().zip(&form.slots).find(|(slot, _)| !scope.resolved(slot).is_ground)?;
    let is_formula = scope.unknowns(slot).any(|unknown| unknown.sorts.contains(declared.sort));
    awaited(scope).or(is_formula.then_some(*slot)).or_else(|| scope.unknowns(slot).next())
}

/// An unknown that an operation waits for, as `A[t/x]` does for `t`.
fn awaited<'a>(scope: &Scope<'a>) -> Option<&'a Term<'a>> {
    let operations =
        scope.delayed.iter().filter(|delayed| matches!(delayed.constraint, Constraint::Operation(_)));
    operations
        .flat_map(|delayed| delayed.terms.iter().rev().skip(1))
        .find_map(|operand| scope.unknowns(operand).next())
}

/// The parts of `slots`. Under a binder they have an unknown for its name, since `∀x. A` stands for all its instances.
fn parts<'a>(slots: &[&'a Term<'a>], scope: &mut Scope<'a>) -> Vec<&'a Term<'a>> {
    let (binders, grammar) = (&scope.universe.binders, scope.terms().grammar);
    let (mut waiting, mut seen, mut all) = (slots.to_vec(), FxHashSet::default(), Vec::new());
    waiting.reverse();
    while let Some(term) = std::iter::from_fn(|| waiting.pop())
        .map(Term::followed)
        .find(|&term| !term.is_open() && seen.insert(term))
    {
        let mut operands = term.operands.to_vec();
        for (id, &(binder, body)) in
            term.constructor().iter().flat_map(|&id| grammar[id].scopes.iter().map(move |it| (id, it)))
        {
            for names in binders.sorts_bound(id, binder).iter() {
                for name in binders.names_in(term.operands[binder]) {
                    operands[body] =
                        binders.substitute(operands[body], name, names, scope.new_unknown(Sorts::EMPTY));
                }
            }
        }
        scope.terms().spend(2);
        waiting.extend(operands.into_iter().rev());
        all.push(term);
    }
    all
}
