//! Finds a goal that a person might have set, by local search: it invents one, and keeps each random change that does no harm.
//!
//! `changes.rs` proposes. `looks.rs` and `probes.rs` find the oddities of a goal, and neither knows any language.

mod changes;
mod looks;
mod probes;
mod review;
mod wish;

use review::{Oddities, Oddity, Review};
pub use wish::{Novelty, Wish};

use super::Inventor;
use super::places::Path;
use crate::system::rules::Rule;
use crate::system::term::Term;

/// After so many attempts the search is given up.
const ATTEMPTS: usize = 6000;
/// So much work is as good as an attempt, so a large goal is polished less, and its time and memory have a bound.
const WORK: usize = 16_000;
/// Each time that so many have been made, a goal may be a little odder.
const PER_ODDNESS: usize = 400;
/// After so many attempts without a gain it starts again.
const STALE: usize = 60;
/// A wished rule that is not used is as bad as being so many steps off.
const UNUSED: usize = 50;
/// One attempt adds at most so many steps, since a larger random derivation mostly fails.
const GROWTH: u32 = 15;

/// How a goal falls short of a wish.
#[derive(Clone)]
pub struct Miss {
    pub steps: u32,
    pub unused: Vec<String>,
}

#[derive(Clone)]
struct Candidate<'a> {
    goal: &'a Term<'a>,
    miss: Miss,
    /// It is 0 if the goal meets the wish.
    distance: usize,
    oddities: Oddities,
}

impl Candidate<'_> {
    fn oddness(&self) -> usize {
        self.oddities.iter().map(|(_, oddity)| oddity.cost()).sum()
    }
}

impl<'a> Inventor<'a> {
    /// A judgment whose inputs meet `wish`, or else how the nearest missed it, if any was derivable.
    pub fn goal_for(&mut self, wish: &Wish<'_, 'a>) -> Result<&'a Term<'a>, Option<Miss>> {
        let (mut best, mut current, mut stale) = (None::<Candidate>, None::<Candidate>, 0);
        for attempt in 0.. {
            let (effort, met) =
                (attempt.max(self.loaded.work() / WORK), best.as_ref().filter(|it| it.distance == 0));
            if effort >= ATTEMPTS || met.is_some_and(|it| it.oddness() <= effort / PER_ODDNESS) {
                break;
            }
            // Once some goal meets the wish, another may stray from it on its way to a better one.
            // If none does in half of the time, an odd goal is better than none.
            let is_hurried = met.is_none() && effort > ATTEMPTS / 2;
            let pressure = if met.is_some() {
                2
            } else if is_hurried {
                1000
            } else {
                20
            };
            let cost = |it: &Candidate| pressure * it.distance + it.oddness();
            if stale == STALE {
                (current, stale) = (best.clone().filter(|_| self.below(2) == 0), 0);
            }
            stale += 1;
            let (bound, goal) =
                (current.as_ref().map_or(usize::MAX, cost), self.proposal(current.as_ref(), wish));
            if let Some(found) =
                goal.and_then(|goal| self.judged(goal, wish, is_hurried, |it| cost(it) <= bound))
            {
                stale = if cost(&found) < bound { 0 } else { stale };
                best = best.into_iter().chain([found.clone()]).min_by_key(|it| (it.distance, it.oddness()));
                current = Some(found);
            }
        }
        match best {
            Some(Candidate { goal, distance: 0, .. }) => Ok(self.renamed(goal)),
            _ => Err(best.map(|it| it.miss)),
        }
    }

    /// A new goal, or the `current` one with a change.
    fn proposal(&mut self, current: Option<&Candidate<'a>>, wish: &Wish<'_, 'a>) -> Option<&'a Term<'a>> {
        let is_wished = |rule: &&Rule| wish.uses.iter().any(|name| name == rule.name);
        self.favoured = self.loaded.rules.iter().filter(is_wished).map(|rule| rule.id).collect();
        // A rule that it lacks is sooner found in a new goal.
        let base = current.filter(|it| it.miss.unused.is_empty() || self.below(2) == 0);
        let goal = match base.and_then(|it| self.changed(it, wish)) {
            // A random derivation seldom gets into a branch that is not taken, or through a loop.
            Some(open) if self.below(3) == 0 => self.filled(open),
            Some(open) => self.derived(open, base.map_or(0, |it| it.miss.steps) + GROWTH, wish),
            None => self.derived(wish.judgment, GROWTH, wish),
        };
        goal.filter(|&goal| current.is_none_or(|it| it.goal != goal))
    }

    /// `None` unless `goal` has a derivation and `is_good` enough. The cheap tests come first.
    fn judged(
        &self,
        goal: &'a Term<'a>,
        wish: &Wish<'_, 'a>,
        is_hurried: bool,
        is_good: impl Fn(&Candidate) -> bool,
    ) -> Option<Candidate<'a>> {
        let renamed = self.renamed(goal);
        let review = Review { inventor: self, wish, goal: renamed, outcome: wish.outcome(renamed)? };
        let is_unused =
            |name: &&String| review.outcome.answers.iter().all(|answer| answer.rule.name != *name);
        let (steps, unused) =
            (review.outcome.steps, Vec::from_iter(wish.uses.iter().filter(is_unused).cloned()));
        let off = steps.abs_diff(steps.clamp(*wish.steps.start(), *wish.steps.end())) as usize;
        let (distance, oddities) = (off + UNUSED * unused.len(), review.looks());
        let miss = Miss { steps, unused };
        let mut candidate = Some(Candidate { goal, miss, distance, oddities }).filter(&is_good)?;
        match (wish.novelty)(renamed) {
            Novelty::New => {}
            Novelty::OtherNumbers => candidate.oddities.push((Path::new(), Oddity::Familiar)),
            Novelty::Repeated => candidate.distance += 1,
        }
        for oddity in (!is_hurried).then(|| review.probes()).into_iter().flatten() {
            candidate.oddities.push(oddity);
            is_good(&candidate).then_some(())?;
        }
        Some(candidate).filter(is_good)
    }
}
