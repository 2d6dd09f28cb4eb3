//! The bookkeeping behind the rules: nodes, shared calls, limits and failure.

use std::cell::Cell;

use dashu_int::IBig;

use super::arithmetic::{self, Budget};
use super::calls::{Call, Calls};
use super::derivation::{Derivation, Goal, Node};
use super::failure::{Failure, Halt, Sort, Stuck};
use super::rule::Rule;
use super::store::Store;
use super::value::Value;
use crate::limits::{Limit, Limits};
use crate::stack;
use crate::syntax::{Name, Operator, Term};

/// How many of a runaway's calls are reported.
const CALLS_REPORTED: usize = 5;

/// The evaluation has ended. The [`Evaluator`] holds the reason.
pub struct Stopped;

pub type Outcome<'a> = Result<&'a Value<'a>, Stopped>;

pub struct Evaluator<'a> {
    pub store: &'a Store<'a>,
    pub budget: Budget,
    most_nodes: usize,
    opened: usize,
    /// The finished premises of every rule under way, innermost last.
    finished: Vec<&'a Node<'a>>,
    calls: Calls<'a>,
    has_sharing: bool,
    failure: Option<Failure<'a>>,
    failed: Option<&'a Node<'a>>,
    limit: Option<Limit>,
    last_calls: Vec<(&'a Term<'a>, Name<'a>, &'a Value<'a>)>,
}

impl<'a> Evaluator<'a> {
    pub fn new(store: &'a Store<'a>, limits: Limits) -> Self {
        Self {
            store,
            budget: Budget::new(limits, &store.terms),
            most_nodes: limits.nodes,
            opened: 0,
            finished: Vec::new(),
            calls: Calls::default(),
            has_sharing: false,
            failure: None,
            failed: None,
            limit: None,
            last_calls: Vec::new(),
        }
    }

    /// The derivation of `goal`, as far as one exists. Its list of environments is left empty.
    pub fn run(mut self, goal: Goal<'a>) -> Result<Derivation<'a>, Halt<'a>> {
        let _ = self.premise(goal);
        match (self.limit, self.finished.pop()) {
            (None, Some(root)) => Ok(Derivation {
                root,
                failure: self.failure.zip(self.failed),
                environments: Vec::new(),
                stored: self.opened,
                has_sharing: self.has_sharing,
            }),
            (limit, _) => Err(Halt::Limit(limit.unwrap_or(Limit::Nodes), self.last_calls)),
        }
    }

    /// Derives `goal` and records it as the next premise of the rule under way.
    pub fn premise(&mut self, goal: Goal<'a>) -> Outcome<'a> {
        stack::grow(move || {
            let first = self.open()?;
            let mut rule = Rule::first_for(goal.term);
            let outcome = self.apply(goal, &mut rule);
            self.close(first, goal, rule, outcome)
        })
    }

    /// As [`Evaluator::premise`], for the body of a function. Evaluation is pure, so a call that was
    /// derived before shares that node, and a call that is still under way has no derivation.
    pub fn call(&mut self, goal: Goal<'a>) -> Outcome<'a> {
        if let Some(known) = self.enter(goal) {
            return known;
        }
        let value = self.premise(goal)?;
        self.leave(goal);
        Ok(value)
    }

    #[inline(never)]
    fn enter(&mut self, goal: Goal<'a>) -> Option<Outcome<'a>> {
        let call = self.calls.of(goal);
        Some(match *call {
            Call::New => {
                *call = Call::UnderWay;
                return None;
            }
            Call::Derived(node) => {
                node.shared.set(true);
                self.has_sharing = true;
                self.finished.push(node);
                node.value.ok_or(Stopped)
            }
            Call::UnderWay => self.open().and_then(|first| {
                self.failure = Some(Failure::Diverges);
                self.close(first, goal, Rule::first_for(goal.term), Err(Stopped))
            }),
        })
    }

    #[inline(never)]
    fn leave(&mut self, goal: Goal<'a>) {
        *self.calls.of(goal) = self.finished.last().copied().map_or(Call::New, Call::Derived);
    }

    /// Counts a node, and returns where its premises will start.
    fn open(&mut self) -> Result<usize, Stopped> {
        self.opened += 1;
        let within = if self.opened > self.most_nodes {
            Err(Limit::Nodes)
        } else {
            self.budget.check(&self.store.terms)
        };
        self.within(within).map(|()| self.finished.len())
    }

    #[inline(never)]
    fn close(&mut self, first: usize, goal: Goal<'a>, rule: Rule, outcome: Outcome<'a>) -> Outcome<'a> {
        let premises: &[_] = match self.finished.len() - first {
            0 => &[],
            _ => self.store.premises.alloc_extend(self.finished[first..].iter().copied()),
        };
        self.finished.truncate(first);
        let depth = 1 + premises.iter().map(|premise| premise.depth).max().unwrap_or(0);
        let value = outcome.as_ref().ok().copied();
        let node =
            &*self.store.nodes.alloc(Node { goal, value, rule, premises, depth, shared: Cell::new(false) });
        self.finished.push(node);
        if value.is_none() {
            self.failed.get_or_insert(node);
            if self.limit.is_some() && self.last_calls.len() < CALLS_REPORTED {
                self.last_calls
                    .extend(node.argument().map(|(parameter, argument)| (goal.term, parameter, argument)));
            }
        }
        outcome
    }

    fn within(&mut self, checked: Result<(), Limit>) -> Result<(), Stopped> {
        checked.map_err(|limit| {
            self.limit = Some(limit);
            Stopped
        })
    }

    #[cold]
    pub fn stuck<T>(&mut self, why: Stuck<'a>) -> Result<T, Stopped> {
        self.failure = Some(Failure::Stuck(why));
        Err(Stopped)
    }

    #[cold]
    #[inline(never)]
    pub fn mismatch<T>(
        &mut self,
        operand: &'a Term<'a>,
        wanted: Sort,
        found: &'a Value<'a>,
    ) -> Result<T, Stopped> {
        self.stuck(Stuck::Mismatch { operand, wanted, found })
    }

    /// Charges for a value that is made, copied or compared.
    pub fn charge(&mut self, value: &Value<'a>) -> Result<(), Stopped> {
        let charged = self.budget.charge(value).and_then(|()| self.budget.check(&self.store.terms));
        self.within(charged)
    }

    #[inline(never)]
    pub fn integer(&mut self, integer: &IBig, negated: bool) -> Outcome<'a> {
        let value = Value::Int(if negated { -integer } else { integer.clone() });
        self.charge(&value).map(|()| self.store.value(value))
    }

    #[inline(never)]
    pub fn boolean(&self, truth: bool) -> &'a Value<'a> {
        self.store.value(Value::Bool(truth))
    }

    /// The result of an operation whose operands, `left` and `right`, have the values `a` and `b`.
    #[inline(never)]
    pub fn operate(
        &mut self,
        operator: Operator,
        (left, a): (&'a Term<'a>, &'a Value<'a>),
        (right, b): (&'a Term<'a>, &'a Value<'a>),
    ) -> Outcome<'a> {
        let Value::Int(m) = a else { return self.mismatch(left, Sort::Integer, a) };
        let Value::Int(n) = b else { return self.mismatch(right, Sort::Integer, b) };
        let Some(result) = arithmetic::operate(operator, m, n) else {
            return self.stuck(Stuck::ZeroDivisor(right));
        };
        [a, b, &result].into_iter().try_for_each(|value| self.charge(value))?;
        Ok(self.store.value(result))
    }
}
