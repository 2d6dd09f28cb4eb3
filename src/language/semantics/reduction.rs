//! Call-by-value reduction: the same evaluation as a sequence of small steps.

use rustc_hash::FxHashSet;

use super::arithmetic;
use super::budget::Budget;
use super::evaluator;
use super::failure::{Failure, Stuck, ValueKind};
use super::halt::Halt;
use super::store::Store;
use super::value::Value;
use crate::language::syntax::{Kind, Name, Program, Term};
use crate::limits::{Limit, Limits};
use crate::options::Semantics;
use crate::stack;

pub struct Reduction<'a> {
    pub start: &'a Term<'a>,
    pub contractions: Vec<Contraction<'a>>,
    /// The last term as a value, or why it is none and the subterm at which that showed.
    pub end: Result<&'a Value<'a>, (Failure<'a>, &'a Term<'a>)>,
}

/// One `→`.
pub struct Contraction<'a> {
    /// The whole term after the step.
    pub term: &'a Term<'a>,
    /// `x ← z`, if the step substitutes.
    pub substitution: Option<(Name<'a>, &'a Term<'a>)>,
}

/// Reduces `program` until it is a canonical form, is stuck, or returns to an earlier term.
pub fn reduce<'a>(
    store: &'a Store<'a>,
    program: &Program<'a>,
    limits: Limits,
) -> Result<Reduction<'a>, Halt<'a>> {
    let start = evaluator::initial_goal(store, program, Semantics::Subst, limits)?.term;
    let mut reducer = Reducer { store, budget: Budget::new(limits, &store.terms) };
    let (mut term, mut contractions, mut seen) = (start, Vec::new(), FxHashSet::default());
    let end = loop {
        if term.canonical {
            break Ok(store.form(term));
        }
        if !seen.insert(term.shape) {
            break Err((Failure::Diverges, term));
        }
        let within = if contractions.len() < limits.nodes {
            reducer.budget.check(&store.terms)
        } else {
            Err(Limit::Nodes)
        };
        match within.map_err(NoStep::Limit).and_then(|()| reducer.step(term)) {
            Ok(step) => {
                term = step.term;
                contractions.push(step);
            }
            Err(NoStep::Stuck(why, redex)) => break Err((Failure::Stuck(why), redex)),
            Err(NoStep::Limit(limit)) => return Err(Halt::Limit(limit, Vec::new())),
        }
    };
    Ok(Reduction { start, contractions, end })
}

/// Why a term takes no step.
enum NoStep<'a> {
    Stuck(Stuck<'a>, &'a Term<'a>),
    Limit(Limit),
}

struct Reducer<'a> {
    store: &'a Store<'a>,
    budget: Budget,
}

impl<'a> Reducer<'a> {
    /// One step of a term that is not canonical: in its first operand that is not, or else in itself.
    fn step(&mut self, written: &'a Term<'a>) -> Result<Contraction<'a>, NoStep<'a>> {
        let (terms, term) = (&self.store.terms, written.expanded());
        let operands = match term.kind {
            Kind::Binary(..) | Kind::Tuple(_) => usize::MAX,
            Kind::App(function, _) => 1 + usize::from(matches!(function.expanded().kind, Kind::Fun(_))),
            // The right of `true && e` must still turn out to be a boolean.
            Kind::And(left, _) => 1 + usize::from(left.expanded().kind == Kind::Bool(true)),
            Kind::Or(left, _) => 1 + usize::from(left.expanded().kind == Kind::Bool(false)),
            Kind::Rec(..) | Kind::Letrec(..) | Kind::Def(..) => 0,
            _ => 1,
        };
        let Some((index, (_, operand))) =
            term.kind.parts().take(operands).enumerate().find(|(_, (_, e))| !e.canonical)
        else {
            return self.contract(term);
        };
        let step = stack::grow(|| self.step(operand))?;
        Ok(Contraction { term: terms.with_part(term, index, step.term), ..step })
    }

    /// The step of a redex: a term whose operands are canonical.
    #[inline(never)]
    fn contract(&mut self, term: &'a Term<'a>) -> Result<Contraction<'a>, NoStep<'a>> {
        let (store, terms) = (self.store, &self.store.terms);
        let to = |term| Ok(Contraction { term, substitution: None });
        let make = |kind| terms.make(kind, term.span);
        let substitute =
            |body, x, z| Ok(Contraction { term: terms.substitute(body, x, z), substitution: Some((x, z)) });
        let stuck = |why| NoStep::Stuck(why, term);
        let mismatch =
            |operand, wanted| stuck(Stuck::Mismatch { operand, wanted, found: store.form(operand) });
        let integer = |z: &'a Term<'a>| match z.expanded().kind {
            Kind::Num(n) => Ok(n),
            _ => Err(mismatch(z, ValueKind::Integer)),
        };
        let truth = |z: &'a Term<'a>| match z.expanded().kind {
            Kind::Bool(b) => Ok(b),
            _ => Err(mismatch(z, ValueKind::Boolean)),
        };
        let mut constant = |value: Value<'a>| {
            self.budget.charge(&value).map_err(NoStep::Limit)?;
            to(store.term_of(store.value(value), term))
        };
        match term.kind {
            Kind::Id(x) => Err(stuck(Stuck::Free(x))),
            Kind::Binary(operator, a, b) => constant(
                arithmetic::operate(operator, integer(a)?, integer(b)?)
                    .ok_or(stuck(Stuck::ZeroDivisor(b)))?,
            ),
            Kind::Neg(z) => constant(Value::Int(integer(z).map(|n| -n)?)),
            Kind::Not(z) => constant(Value::Bool(!truth(z)?)),
            Kind::And(a, b) => constant(Value::Bool(truth(a)? && truth(b)?)),
            Kind::Or(a, b) => constant(Value::Bool(truth(a)? || truth(b)?)),
            Kind::If0(z, zero, other) => to(if integer(z).is_ok_and(|n| n.is_zero()) { zero } else { other }),
            Kind::If(z, yes, no) => to(if truth(z)? { yes } else { no }),
            Kind::App(function, z) => match function.expanded().kind {
                Kind::Fun(lambda) => substitute(lambda.body, lambda.parameter, z),
                _ => Err(mismatch(function, ValueKind::Function)),
            },
            Kind::Val(x, z, body) => substitute(body, x, z),
            Kind::Rec(f, lambda) => substitute(make(Kind::Fun(lambda)), f, term),
            Kind::Letrec(f, _, body) | Kind::Def(f, _, body) => {
                substitute(body, f, terms.unrolled(term).unwrap_or(term))
            }
            Kind::Proj(z, index) => match z.expanded().kind {
                Kind::Tuple(all) => {
                    to(*all.get(index).ok_or(stuck(Stuck::NoComponent { index, arity: all.len() }))?)
                }
                _ => Err(mismatch(z, ValueKind::Tuple)),
            },
            Kind::Sumcase(z, all) => match z.expanded().kind {
                Kind::Alt(tag, payload) => {
                    let branch = all.get(tag).ok_or(stuck(Stuck::NoBranch { tag, branches: all.len() }))?;
                    to(make(Kind::App(branch, payload)))
                }
                _ => Err(mismatch(z, ValueKind::Alternative)),
            },
            Kind::Num(_)
            | Kind::Bool(_)
            | Kind::Fun(_)
            | Kind::Tuple(_)
            | Kind::Alt(..)
            | Kind::Defined(..) => to(term),
        }
    }
}
