//! What is asked of a goal, and what the rules make of one.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::system::grammar::ConstructorId;
use crate::system::loaded::Loaded;
use crate::system::rules::Kind;
use crate::system::search::Answer;
use crate::system::term::Term;

type Reduce<'w, 'a> = dyn Fn(&'a Term<'a>) -> Option<Vec<&'a Answer<'a>>> + 'w;

pub struct Wish<'w, 'a> {
    pub loaded: &'a Loaded<'a>,
    /// The judgment, with a metavariable for each part that is to be invented and a hole for each output.
    pub judgment: &'a Term<'a>,
    pub uses: &'w [String],
    pub steps: RangeInclusive<u32>,
    /// If it is for a reduction: the derivation of each step from a goal, if that ends well.
    pub reduce: Option<&'w Reduce<'w, 'a>>,
    pub novelty: &'w dyn Fn(&'a Term<'a>) -> Novelty,
}

/// How a goal compares with those that were set before.
#[derive(Clone, Copy, PartialEq)]
pub enum Novelty {
    New,
    OtherNumbers,
    Repeated,
}

pub struct Outcome<'a> {
    pub steps: u32,
    pub answers: Vec<&'a Answer<'a>>,
    pub results: Vec<&'a Term<'a>>,
}

impl<'a> Wish<'_, 'a> {
    /// Whether what a goal has at `path` is invented.
    pub(super) fn leaves_open(&self, path: &[usize]) -> bool {
        // A collection such as `Γ, A` has another shape once it is built, so all of it counts.
        let is_open = |part: &'a Term<'a>| {
            self.loaded.terms.meaning(part).is_none_or(|meaning| !meaning.is_term())
                && part.parts(|_| true).any(|it| it.metavariable().is_some())
        };
        let down = |part: &'a Term<'a>, &nth: &usize| {
            if is_open(part) { Some(part) } else { part.operands.get(nth).copied() }
        };
        path.iter().try_fold(self.judgment, down).is_some_and(is_open)
    }

    /// The outermost constructors of the terms that the wished rule called `name` concludes.
    pub(super) fn constructors(&self, name: &str) -> impl Iterator<Item = ConstructorId> {
        let rules = self.loaded.rules.iter().filter(move |rule| rule.name == name);
        rules.flat_map(|rule| rule.conclusion.written.operands).filter_map(|slot| slot.constructor())
    }

    /// `None` unless `goal` has a derivation that assumes nothing.
    pub(super) fn outcome(&self, goal: &'a Term<'a>) -> Option<Outcome<'a>> {
        let (steps, roots) = match self.reduce {
            Some(reduce) => reduce(goal).map(|steps| (steps.len() as u32, steps))?,
            None => self.loaded.derivation(goal).map(|answer| (answer.size, vec![answer]))?,
        };
        let last = roots.last()?;
        let results = self.loaded.terms.grammar[last.goal.form].outputs(last.slots).copied().collect();
        let answers = Vec::from_iter(Answer::all_in(roots.into_iter()));
        let assumes = answers.iter().any(|answer| matches!(answer.rule.kind, Kind::Assumption));
        (!assumes).then_some(Outcome { steps, answers, results })
    }
}

impl Outcome<'_> {
    pub fn ends_like(&self, other: &Self) -> bool {
        self.steps == other.steps && self.results == other.results
    }

    pub fn goes_like(&self, other: &Self) -> bool {
        let rules = |it: &Self| BTreeSet::from_iter(it.answers.iter().map(|answer| answer.rule.id));
        self.steps == other.steps && rules(self) == rules(other)
    }

    pub fn has_sorts_of(&self, other: &Self) -> bool {
        self.results.iter().zip(&other.results).all(|(a, b)| a.sorts == b.sorts)
    }
}
