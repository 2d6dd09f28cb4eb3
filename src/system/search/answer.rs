//! Goals, and the derivations that answer them.

use typed_arena::Arena;

use super::scope::{Rare, Scope, Store, Waiting};
use crate::system::grammar::FormId;
use crate::system::rules::{Line, Rule};
use crate::system::term::Term;

/// A judgment to derive, with its unknowns numbered from 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goal<'a> {
    pub form: FormId,
    pub slots: &'a [&'a Term<'a>],
    pub unknowns: u32,
    /// Whether its outputs were left wholly open, so that all who ask about its inputs can share it.
    pub is_open: bool,
}

/// A derivation.
pub struct Answer<'a> {
    pub rule: &'a Rule<'a>,
    /// The judgment that it derives, with any unknowns numbered from 0.
    pub slots: &'a [&'a Term<'a>],
    pub premises: &'a [&'a Answer<'a>],
    /// How many judgments it has as a tree, as far as they can be counted, and how many levels.
    pub size: u32,
    pub depth: u32,
    /// The fast path keeps none, since it can be made again.
    pub record: Option<&'a Record<'a>>,
}

/// How an attempt came to its answer.
pub struct Record<'a> {
    pub goal: &'a Goal<'a>,
    /// How many the answer's slots have, with what they depend on.
    pub unknowns: u32,
    pub waiting: &'a [Waiting<'a>],
    pub above: Option<&'a Link<'a>>,
    /// What is left of the rule's scope.
    values: &'a [Option<&'a Term<'a>>],
    rare: Option<&'a Rare<'a>>,
    /// Whether no unknown is in any of the derivation.
    is_ground: bool,
}

/// A premise or a side condition that has been met, and those before it.
pub struct Link<'a> {
    previous: Option<&'a Link<'a>>,
    pub line: &'a Line<'a>,
    pub turn: i64,
    /// A premise's derivation, and its slots in the scope of the rule that uses it.
    pub premise: Option<(&'a Answer<'a>, &'a [&'a Term<'a>])>,
}

#[derive(Default)]
pub struct AnswerArenas<'a> {
    pub goals: Arena<Goal<'a>>,
    answers: Arena<Answer<'a>>,
    premises: Arena<&'a Answer<'a>>,
    records: Arena<Record<'a>>,
    links: Arena<Link<'a>>,
    values: Arena<Option<&'a Term<'a>>>,
    pub waiting: Arena<Waiting<'a>>,
    rare: Arena<Rare<'a>>,
}

impl<'a> AnswerArenas<'a> {
    pub fn link(
        &'a self,
        previous: Option<&'a Link<'a>>,
        line: &'a Line<'a>,
        turn: i64,
        premise: Option<(&'a Answer<'a>, &'a [&'a Term<'a>])>,
    ) -> &'a Link<'a> {
        self.links.alloc(Link { previous, line, turn, premise })
    }

    pub fn answer(
        &'a self,
        rule: &'a Rule<'a>,
        slots: &'a [&'a Term<'a>],
        premises: &[&'a Answer<'a>],
        record: Option<&'a Record<'a>>,
    ) -> &'a Answer<'a> {
        let size = premises.iter().fold(1, |size, premise| premise.size.saturating_add(size));
        let depth = 1 + premises.iter().map(|premise| premise.depth).max().unwrap_or(0);
        let premises: &[_] =
            if premises.is_empty() { &[] } else { self.premises.alloc_extend(premises.iter().copied()) };
        self.answers.alloc(Answer { rule, slots, premises, size, depth, record })
    }

    pub fn record(
        &'a self,
        goal: &'a Goal<'a>,
        scope: &Scope<'a>,
        above: Option<&'a Link<'a>>,
        unknowns: usize,
        waiting: &'a [Waiting<'a>],
    ) -> &'a Record<'a> {
        let is_ground = unknowns == 0
            && scope.values.iter().flatten().all(|value| value.is_ground)
            && Link::backwards(above).filter_map(|link| link.premise).all(|(premise, _)| premise.is_ground());
        let values = self.values.alloc_extend(scope.values.iter().copied());
        let rare = scope
            .rare
            .as_deref()
            .filter(|rare| !rare.members.is_empty())
            .map(|rare| &*self.rare.alloc(rare.clone()));
        self.records.alloc(Record {
            goal,
            unknowns: unknowns as u32,
            waiting,
            above,
            values,
            rare,
            is_ground,
        })
    }
}

impl<'a> Answer<'a> {
    pub fn form(&self) -> FormId {
        self.rule.conclusion.form.unwrap_or_default()
    }

    pub fn unknowns(&self) -> usize {
        self.record.map_or(0, |record| record.unknowns as usize)
    }

    pub fn waiting(&self) -> &'a [Waiting<'a>] {
        self.record.map_or(&[], |record| record.waiting)
    }

    pub fn is_ground(&self) -> bool {
        self.record.is_none_or(|record| record.is_ground)
    }
}

impl<'a> Record<'a> {
    /// The scope that `rule` ended with.
    pub fn scope(&self, store: &'a Store<'a>, rule: &'a Rule<'a>) -> Scope<'a> {
        let (values, rare) = (self.values.to_vec(), self.rare.cloned().map(Box::new));
        Scope {
            values,
            rare,
            families: &rule.families,
            ..Scope::new(store, &rule.variables, rule.conclusion, self.goal.unknowns as usize)
        }
    }
}

impl<'a> Link<'a> {
    pub fn backwards(last: Option<&'a Self>) -> impl Iterator<Item = &'a Self> {
        std::iter::successors(last, |link| link.previous)
    }

    /// Those that end with `last`, in order.
    pub fn all(last: Option<&'a Self>) -> Vec<&'a Self> {
        let mut all = Vec::from_iter(Self::backwards(last));
        all.reverse();
        all
    }
}
