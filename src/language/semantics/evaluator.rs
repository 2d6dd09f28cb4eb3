//! The rules that both semantics share. Under substitution, read each without its `σ ⊢`.

use super::evaluation::{Evaluation, Goal};
use super::failure::{self, ValueKind};
use super::halt::Halt;
use super::recorder::Conclusion::{self, Gives, LastPremise};
use super::recorder::{Evaluator, Stopped};
use super::rule::Rule;
use super::store::Store;
use super::value::Value;
use crate::language::syntax::{Kind, Program, Term};
use crate::limits::Limits;
use crate::options::Semantics;

/// The derivation of `program`, as far as one exists.
pub fn evaluate<'a>(
    store: &'a Store<'a>,
    program: &Program<'a>,
    semantics: Semantics,
    limits: Limits,
) -> Result<Evaluation<'a>, Halt<'a>> {
    let goal = initial_goal(store, program, semantics, limits)?;
    let derivation = Evaluator::new(store, limits).run(goal)?;
    Ok(Evaluation { environments: store.take_environments(), ..derivation })
}

/// The program under its initial environment, or with that environment substituted into it.
pub(super) fn initial_goal<'a>(
    store: &'a Store<'a>,
    program: &Program<'a>,
    semantics: Semantics,
    limits: Limits,
) -> Result<Goal<'a>, Halt<'a>> {
    let value_of = |goal| {
        let derivation = Evaluator::new(store, limits).run(goal)?;
        derivation.root.value.ok_or(Halt::Environment(derivation))
    };
    let mut given = Vec::new();
    if semantics == Semantics::Subst {
        program.terms().try_for_each(failure::check_letrecs).map_err(Halt::Refused)?;
        let close = |term, given: &[_]| {
            given.iter().rfold(term, |term, &(name, value)| {
                store.terms.substitute(term, name, store.term_of(value, term))
            })
        };
        for &(name, term) in &program.environment {
            given.push((name, value_of(Goal { env: None, term: close(term, &given) })?));
        }
        return Ok(Goal { env: None, term: close(program.term, &given) });
    }
    let empty = store.empty();
    let mut env = empty;
    for &(name, term) in &program.environment {
        // The bindings so far get a name of their own only if this one may need them.
        let is_closed = store.terms.first_free(term).is_none();
        if !is_closed {
            env = store.extend_all(env, &std::mem::take(&mut given));
        }
        given.push((name, value_of(Goal { env: Some(if is_closed { empty } else { env }), term })?));
    }
    Ok(Goal { env: Some(store.extend_all(env, &given)), term: program.term })
}

impl<'a> Evaluator<'a> {
    /// Works the premises of `goal`, up to one that gives its value. `rule` starts as the one that the term's
    /// form calls for; where a premise picks between two, the arm sets it.
    #[inline(always)]
    pub(super) fn apply(&mut self, goal: Goal<'a>, rule: &mut Rule) -> Result<Conclusion<'a>, Stopped> {
        let part = |term| Goal { term, ..goal };
        Ok(match goal.term.expanded().kind {
            // ───────── Num      ───────── Bool
            // σ ⊢ n ⇒ n          σ ⊢ b ⇒ b
            Kind::Num(n) => Gives(self.literal(n)),
            Kind::Bool(b) => Gives(self.boolean(b)),

            // σ ⊢ e₁ ⇒ n₁   σ ⊢ e₂ ⇒ n₂
            // ───────────────────────── Add, and likewise Sub, Mul, Div, Mod and the comparisons
            //   σ ⊢ e₁ + e₂ ⇒ n₁ + n₂
            Kind::Binary(operator, e1, e2) => {
                let n1 = self.premise(part(e1))?;
                let n2 = self.premise(part(e2))?;
                Gives(self.operate(operator, (e1, n1), (e2, n2))?)
            }

            //  σ ⊢ e ⇒ n            σ ⊢ e ⇒ b
            // ─────────── Neg      ─────────── Not
            // σ ⊢ -e ⇒ -n          σ ⊢ !e ⇒ !b
            Kind::Neg(e) => match self.premise(part(e))? {
                Value::Int(n) => Gives(self.negated(n)?),
                other => self.mismatch(e, ValueKind::Integer, other)?,
            },
            Kind::Not(e) => self.truth(part(e)).map(|b| Gives(self.boolean(!b)))?,

            // σ ⊢ e₁ ⇒ 0   σ ⊢ e₂ ⇒ v               σ ⊢ e₁ ⇒ v′   v′ ≠ 0   σ ⊢ e₃ ⇒ v
            // ─────────────────────── If0-true      ───────────────────────────────── If0-false
            //  σ ⊢ if0 e₁ e₂ e₃ ⇒ v                       σ ⊢ if0 e₁ e₂ e₃ ⇒ v
            Kind::If0(e1, e2, e3) => match self.premise(part(e1))? {
                Value::Int(n) if n.is_zero() => LastPremise(by(rule, Rule::If0True, part(e2))),
                _ => LastPremise(by(rule, Rule::If0False, part(e3))),
            },

            //  σ ⊢ e₁ ⇒ true   σ ⊢ e₂ ⇒ v                σ ⊢ e₁ ⇒ false   σ ⊢ e₃ ⇒ v
            // ───────────────────────────── If-true      ───────────────────────────── If-false
            // σ ⊢ if e₁ then e₂ else e₃ ⇒ v              σ ⊢ if e₁ then e₂ else e₃ ⇒ v
            Kind::If(e1, e2, e3) => match self.truth(part(e1))? {
                true => LastPremise(by(rule, Rule::IfTrue, part(e2))),
                false => LastPremise(by(rule, Rule::IfFalse, part(e3))),
            },

            // σ ⊢ e₁ ⇒ true   σ ⊢ e₂ ⇒ b                  σ ⊢ e₁ ⇒ false
            // ────────────────────────── And-true      ──────────────────── And-false
            //      σ ⊢ e₁ && e₂ ⇒ b                    σ ⊢ e₁ && e₂ ⇒ false
            Kind::And(e1, e2) => match self.truth(part(e1))? {
                true => self.truth(by(rule, Rule::AndTrue, part(e2))).map(|b| Gives(self.boolean(b)))?,
                false => Gives(self.boolean(by(rule, Rule::AndFalse, false))),
            },

            //    σ ⊢ e₁ ⇒ true                 σ ⊢ e₁ ⇒ false   σ ⊢ e₂ ⇒ b
            // ─────────────────── Or-true      ─────────────────────────── Or-false
            // σ ⊢ e₁ || e₂ ⇒ true                   σ ⊢ e₁ || e₂ ⇒ b
            Kind::Or(e1, e2) => match self.truth(part(e1))? {
                true => Gives(self.boolean(by(rule, Rule::OrTrue, true))),
                false => self.truth(by(rule, Rule::OrFalse, part(e2))).map(|b| Gives(self.boolean(b)))?,
            },

            // The semantics differ in the rules that bind names or build data.
            _ => match goal.env {
                Some(env) => self.apply_in(env, goal.term.expanded())?,
                None => self.apply_by_substitution(goal.term, rule)?,
            },
        })
    }

    /// A premise whose value must be a boolean.
    fn truth(&mut self, goal: Goal<'a>) -> Result<bool, Stopped> {
        match self.premise(goal)? {
            Value::Bool(truth) => Ok(*truth),
            other => self.mismatch(goal.term, ValueKind::Boolean, other),
        }
    }

    /// One premise for each of `terms`, in order.
    #[inline(never)]
    pub(super) fn premises(
        &mut self,
        goal: Goal<'a>,
        terms: &[&'a Term<'a>],
    ) -> Result<Vec<&'a Value<'a>>, Stopped> {
        terms.iter().map(|&term| self.premise(Goal { term, ..goal })).collect()
    }
}

/// Records that `picked` is the rule, and goes on with `next`.
pub(super) fn by<T>(rule: &mut Rule, picked: Rule, next: T) -> T {
    *rule = picked;
    next
}
