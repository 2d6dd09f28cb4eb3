//! The bookkeeping behind the rules: nodes, shared calls, limits and failure.
//!
//! A deep derivation holds a frame of `premise` for each level. The `inline` attributes, here and in
//! the rules, keep that frame small.

use std::cell::Cell;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::evaluation::{Evaluation, Goal, Node};
use super::failure::{Failure, Stuck, ValueKind};
use super::halt::Halt;
use super::rule::Rule;
use super::store::Store;
use super::value::Value;
use crate::language::syntax::{Name, Term};
use crate::limits::{Limit, Limits};
use crate::stack;

/// How many of a runaway's calls are reported.
const CALLS_REPORTED: usize = 5;

/// The evaluation has ended. The [`Evaluator`] holds the reason.
pub struct Stopped;

pub type Evaluated<'a> = Result<&'a Value<'a>, Stopped>;

/// How a rule comes by its value. The recorder works a last premise itself, in a loop, so that it
/// costs no stack.
pub enum Conclusion<'a> {
    Gives(&'a Value<'a>),
    LastPremise(Goal<'a>),
    /// A last premise that is the body of a called function.
    LastCall(Goal<'a>),
}

/// A node that waits for its value.
struct Opened<'a> {
    goal: Goal<'a>,
    rule: Rule,
    /// Where its premises start among the finished ones.
    first: u32,
    is_call: bool,
}

pub struct Evaluator<'a> {
    pub store: &'a Store<'a>,
    pub budget: Budget,
    most_nodes: usize,
    opened: usize,
    under_way: Vec<Opened<'a>>,
    /// The finished premises of every rule under way, innermost last.
    finished: Vec<&'a Node<'a>>,
    /// Each call that has been made, with its derivation once it has one.
    calls: FxHashMap<Goal<'a>, Option<&'a Node<'a>>>,
    pub literals: FxHashMap<*const IBig, &'a Value<'a>>,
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
            under_way: Vec::new(),
            finished: Vec::new(),
            calls: FxHashMap::default(),
            literals: FxHashMap::default(),
            has_sharing: false,
            failure: None,
            failed: None,
            limit: None,
            last_calls: Vec::new(),
        }
    }

    /// The derivation of `goal`, as far as one exists. Its list of environments is left empty.
    pub fn run(mut self, goal: Goal<'a>) -> Result<Evaluation<'a>, Halt<'a>> {
        let _ = self.premise(goal);
        match (self.limit, self.finished.pop()) {
            (None, Some(root)) => Ok(Evaluation {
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
    #[inline(never)]
    pub fn premise(&mut self, goal: Goal<'a>) -> Evaluated<'a> {
        stack::grow(
            #[inline(always)]
            move || {
                let outer = self.under_way.len();
                let outcome = self.chain(goal);
                while self.under_way.len() > outer {
                    self.close(outcome.as_ref().ok().copied());
                }
                outcome
            },
        )
    }

    /// Opens `goal`, then its last premise, and so on, and gives the value that they all have.
    #[inline(always)]
    fn chain(&mut self, mut goal: Goal<'a>) -> Evaluated<'a> {
        let mut is_call = false;
        loop {
            let place = self.open(goal, is_call)?;
            let mut rule = self.under_way[place].rule;
            let conclusion = self.apply(goal, &mut rule);
            self.under_way[place].rule = rule;
            (goal, is_call) = match conclusion? {
                Conclusion::Gives(value) => return Ok(value),
                Conclusion::LastPremise(premise) => (premise, false),
                Conclusion::LastCall(body) => match self.recall(body) {
                    Some(known) => return known,
                    None => (body, true),
                },
            };
        }
    }

    /// Evaluation is pure, so a call that was derived before shares that node, and a call that is
    /// still under way has no derivation. `None` if the call is new.
    #[inline(never)]
    fn recall(&mut self, goal: Goal<'a>) -> Option<Evaluated<'a>> {
        let Some(&call) = self.calls.get(&goal) else {
            self.calls.insert(goal, None);
            return None;
        };
        Some(match call {
            Some(node) => {
                node.shared.set(true);
                self.has_sharing = true;
                self.finished.push(node);
                node.value.ok_or(Stopped)
            }
            None => self.open(goal, false).and_then(|_| {
                self.failure = Some(Failure::Diverges);
                Err(Stopped)
            }),
        })
    }

    /// Starts a node, and returns its place among those under way.
    #[inline(always)]
    fn open(&mut self, goal: Goal<'a>, is_call: bool) -> Result<usize, Stopped> {
        self.opened += 1;
        let within = if self.opened > self.most_nodes {
            Err(Limit::Nodes)
        } else {
            self.budget.check(&self.store.terms)
        };
        self.within(within)?;
        let (rule, first) = (Rule::first_for(goal.term), self.finished.len() as u32);
        self.under_way.push(Opened { goal, rule, first, is_call });
        Ok(self.under_way.len() - 1)
    }

    /// Finishes the innermost node under way.
    #[inline(never)]
    fn close(&mut self, value: Option<&'a Value<'a>>) {
        let Some(Opened { goal, rule, first, is_call }) = self.under_way.pop() else { return };
        let premises: &[_] = match &self.finished[first as usize..] {
            [] => &[],
            premises => self.store.premises.alloc_extend(premises.iter().copied()),
        };
        self.finished.truncate(first as usize);
        let depth = 1 + premises.iter().map(|premise| premise.depth).max().unwrap_or(0);
        let node =
            &*self.store.nodes.alloc(Node { goal, value, rule, premises, depth, shared: Cell::new(false) });
        self.finished.push(node);
        if value.is_none() {
            self.failed.get_or_insert(node);
            if self.limit.is_some() && self.last_calls.len() < CALLS_REPORTED {
                self.last_calls
                    .extend(node.argument().map(|(parameter, argument)| (goal.term, parameter, argument)));
            }
        } else if is_call {
            self.calls.insert(goal, Some(node));
        }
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
        wanted: ValueKind,
        found: &'a Value<'a>,
    ) -> Result<T, Stopped> {
        self.stuck(Stuck::Mismatch { operand, wanted, found })
    }

    /// Charges for a value that is made, copied or compared.
    pub fn charge(&mut self, value: &Value<'a>) -> Result<(), Stopped> {
        let charged = self.budget.charge(value).and_then(|()| self.budget.check(&self.store.terms));
        self.within(charged)
    }
}
