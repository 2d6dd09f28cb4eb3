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
    /// The judgment that it derives, and what that depends on, with `unknowns` numbered from 0.
    pub slots: &'a [&'a Term<'a>],
    pub unknowns: u32,
    pub waiting: &'a [Waiting<'a>],
    pub rule: &'a Rule<'a>,
    pub goal: &'a Goal<'a>,
    /// What is left of the rule's scope, if showing the answer will need it.
    pub(super) values: &'a [Option<&'a Term<'a>>],
    pub(super) rare: Option<&'a Rare<'a>>,
    pub above: Option<&'a Link<'a>>,
    /// How many judgments it has as a tree, as far as they can be counted, and how many levels.
    pub size: u32,
    pub depth: u32,
    /// Whether no unknown is in any of it.
    pub is_ground: bool,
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

    /// Keeps `answer`, with its size, and with as much of its rule's scope as showing it will need.
    pub fn answer(
        &'a self,
        mut answer: Answer<'a>,
        values: &[Option<&'a Term<'a>>],
        rare: Option<&Rare<'a>>,
    ) -> &'a Answer<'a> {
        let mut has_conditions = false;
        answer.is_ground = answer.unknowns == 0 && values.iter().flatten().all(|value| value.is_ground);
        for link in Link::backwards(answer.above) {
            has_conditions |= link.premise.is_none();
            if let Some((premise, _)) = link.premise {
                (answer.size, answer.depth) =
                    (answer.size.saturating_add(premise.size), answer.depth.max(premise.depth + 1));
                answer.is_ground &= premise.is_ground;
            }
        }
        if has_conditions || !answer.is_ground {
            answer.values = self.values.alloc_extend(values.iter().copied());
            answer.rare =
                rare.filter(|rare| !rare.members.is_empty()).map(|rare| &*self.rare.alloc(rare.clone()));
        }
        self.answers.alloc(answer)
    }
}

impl<'a> Answer<'a> {
    /// One with nothing unknown, which is yet to be [kept](AnswerArenas::answer).
    pub fn new(
        rule: &'a Rule<'a>,
        goal: &'a Goal<'a>,
        slots: &'a [&'a Term<'a>],
        above: Option<&'a Link<'a>>,
    ) -> Self {
        Self {
            slots,
            unknowns: 0,
            waiting: &[],
            rule,
            goal,
            values: &[],
            rare: None,
            above,
            size: 1,
            depth: 1,
            is_ground: true,
        }
    }

    /// The scope that its rule ended with.
    pub fn scope(&self, store: &'a Store<'a>) -> Scope<'a> {
        let (values, rare) = (self.values.to_vec(), self.rare.cloned().map(Box::new));
        let (rule, base) = (self.rule, self.goal.unknowns as usize);
        let scope =
            Scope { families: &rule.families, ..Scope::new(store, &rule.variables, rule.conclusion, base) };
        if values.is_empty() { scope } else { Scope { values, rare, ..scope } }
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
