//! The record of an evaluation: a node for each rule that was applied. It is stored as a graph, and means a tree.

use std::cell::Cell;

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::failure::Failure;
use super::rule::Rule;
use super::value::{Env, Value};
use crate::language::syntax::{Kind, Name, Operator, Term};
use crate::stack;

pub struct Evaluation<'a> {
    pub root: &'a Node<'a>,
    /// Why the root has no value, and the node at which that showed.
    pub failure: Option<(Failure<'a>, &'a Node<'a>)>,
    /// σ₁, σ₂, …
    pub environments: Vec<&'a Env<'a>>,
    pub stored: usize,
    /// Whether any node is the premise of several.
    pub(super) has_sharing: bool,
}

/// The left of a judgment: `σ ⊢ e`, or under substitution just `e`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goal<'a> {
    pub env: Option<&'a Env<'a>>,
    pub term: &'a Term<'a>,
}

/// One application of a rule.
pub struct Node<'a> {
    pub goal: Goal<'a>,
    /// `None` on the path from the root to a failure.
    pub value: Option<&'a Value<'a>>,
    pub rule: Rule,
    /// In evaluation order.
    pub premises: &'a [&'a Node<'a>],
    /// The levels of judgments from here up, this one included.
    pub depth: u32,
    pub(super) shared: Cell<bool>,
}

/// What stands above a bar.
#[derive(Clone, Copy)]
pub enum Above<'a> {
    Premise(&'a Node<'a>),
    Condition(Condition<'a>),
}

/// A side condition.
#[derive(Clone, Copy)]
pub enum Condition<'a> {
    /// `x ∈ Domain(σ)`
    InDomain(&'a Term<'a>, &'a Env<'a>),
    /// `v ≠ 0`
    NotZero(&'a Value<'a>),
    /// `σ′ = σ[x ↦ v]`
    Defines(&'a Env<'a>),
    /// `k < n`
    InRange(usize, usize),
}

impl<'a> Node<'a> {
    /// Whether it is a call that was needed more than once.
    pub fn is_shared(&self) -> bool {
        self.shared.get()
    }

    /// Whether its premise at `index` evaluates the body of a called function.
    pub fn calls_at(&self, index: usize) -> bool {
        index == 2 && matches!(self.rule, Rule::App | Rule::Sumcase)
    }

    /// The premises, with the side condition among them if the evaluation got as far as to meet it.
    pub fn above(&self) -> impl Iterator<Item = Above<'a>> {
        let condition = self.condition();
        let (before, after) = self.premises.split_at(condition.map_or(0, |(position, _)| position));
        let premises = |nodes: &'a [&'a Node<'a>]| nodes.iter().copied().map(Above::Premise);
        premises(before)
            .chain(condition.map(|(_, condition)| Above::Condition(condition)))
            .chain(premises(after))
    }

    /// The rule's side condition, and how many premises stand before it.
    fn condition(&self) -> Option<(usize, Condition<'a>)> {
        let premise = |index: usize| self.premises.get(index);
        let term = self.goal.term.expanded();
        Some(match (self.rule, term.kind) {
            (Rule::Id, _) => self.value.and(Some((0, Condition::InDomain(term, self.goal.env?))))?,
            (Rule::If0False, _) => (1, Condition::NotZero(premise(0)?.value?)),
            (Rule::Binary(Operator::Div | Operator::Mod), _) => {
                self.value.and(Some((2, Condition::NotZero(premise(1)?.value?))))?
            }
            (Rule::Rec, _) => match self.value? {
                Value::Closure(_, env) => (0, Condition::Defines(env)),
                _ => return None,
            },
            (Rule::Def, _) => (0, Condition::Defines(premise(0)?.goal.env?)),
            (Rule::Letrec, _) => (1, Condition::Defines(premise(1)?.goal.env?)),
            (Rule::Proj, Kind::Proj(_, index)) => {
                self.value.and(Some((1, Condition::InRange(index, premise(0)?.value?.arity()?))))?
            }
            (Rule::Sumcase, Kind::Sumcase(_, branches)) => {
                premise(1).and(Some((1, Condition::InRange(premise(0)?.value?.tag()?, branches.len()))))?
            }
            _ => return None,
        })
    }

    /// The parameter and argument of the call that this node makes, if it makes one.
    pub fn argument(&self) -> Option<(Name<'a>, &'a Value<'a>)> {
        let [function, argument, ..] = self.premises else { return None };
        Some((function.value?.parameter().filter(|_| self.rule == Rule::App)?, argument.value?))
    }
}

impl<'a> Evaluation<'a> {
    /// Each node of the first `depth` levels, once, and each conclusion before its premises.
    pub fn nodes(&self, depth: usize) -> impl Iterator<Item = &'a Node<'a>> + use<'a> {
        // A shared node is walked again only if it is met lower down, where more of it shows.
        let mut deepest: FxHashMap<*const Node, usize> = FxHashMap::default();
        let (mut waiting, mut seen) = (vec![(self.root, depth)], FxHashSet::default());
        let is_cut_short = depth < self.root.depth as usize;
        let walk = std::iter::from_fn(move || {
            loop {
                let (node, depth) = waiting.pop()?;
                let depth = depth.min(node.depth as usize);
                if node.is_shared() && *deepest.entry(node).or_default() >= depth {
                    continue;
                }
                deepest.entry(node).and_modify(|shown| *shown = depth);
                waiting.extend(
                    node.premises.iter().rev().map(|&premise| (premise, depth - 1)).filter(|_| depth > 1),
                );
                return Some(node);
            }
        });
        walk.filter(move |&node| !is_cut_short || seen.insert(std::ptr::from_ref(node)))
    }

    /// The number of judgments in the tree, which sharing can make astronomical.
    pub fn tree_size(&self) -> UBig {
        if self.has_sharing { tree_size(self.root, &mut FxHashMap::default()) } else { self.stored.into() }
    }
}

fn tree_size<'a>(root: &'a Node<'a>, known: &mut FxHashMap<*const Node<'a>, UBig>) -> UBig {
    let mut size = UBig::ONE;
    let mut waiting = root.premises.to_vec();
    while let Some(node) = waiting.pop() {
        if !node.is_shared() {
            size += 1_u8;
            waiting.extend(node.premises);
        } else if let Some(shared) = known.get(&std::ptr::from_ref(node)) {
            size += shared;
        } else {
            let shared = stack::grow(|| tree_size(node, known));
            size += &shared;
            known.insert(node, shared);
        }
    }
    size
}
