//! Takes out of a derivation what turns out to be no step of it.

use super::claim::{Claim, is_input};
use super::rulebook::Rulebook;
use super::written::{Item, Written};
use crate::error::Error;

impl<'a> Written<'a> {
    /// What is listed under a tree as still to be shown is no tree of its own. Tells whether there was any.
    pub fn drop_assumptions(&mut self, book: &Rulebook<'a>) -> bool {
        let (count, steps) = (self.tops.len(), &self.steps);
        let is_assumed = |root: usize| book.is_assumed(steps[root].claim.form);
        if !self.roots().all(is_assumed) {
            self.tops.retain(|top| !matches!(top.item, Item::Step(root) if is_assumed(root)));
        }
        self.tops.len() < count
    }

    /// A line that cannot be read is a side condition, unless its rule lacks a premise without it. Tells whether any was.
    pub fn settle_doubts(&mut self, book: &Rulebook<'a>) -> Result<bool, Error> {
        let mut has_changed = false;
        for host in 0..self.steps.len() {
            for line in Vec::from_iter(self.steps[host].premises().filter(|&it| self.steps[it].is_doubtful)) {
                let (with, above) = (self.cost(book, host)?, self.steps[host].above.clone());
                self.steps[host].above.retain(|item| *item != Item::Step(line));
                if self.cost(book, host)? < with {
                    let flaws = std::mem::take(&mut self.steps[line].flaws);
                    self.steps[host].flaws.extend(flaws);
                    has_changed = true;
                } else {
                    self.steps[host].above = above;
                }
                book.check_work()?;
            }
        }
        Ok(has_changed)
    }

    /// Of several trees, keeps the largest that is about the `question`, or else the largest. Tells whether there were several.
    pub fn keep_answer(&mut self, book: &Rulebook<'a>, question: Claim<'a>, order: &[usize]) -> bool {
        let mut sizes = vec![0; self.steps.len()];
        for &step in order {
            sizes[step] =
                self.steps[step].premises().map(|premise| sizes[premise]).fold(1, usize::saturating_add);
        }
        let fitness = |&root: &usize| {
            let claim = self.steps[root].claim;
            (
                claim.form.is_some() && book.agree(claim, question, is_input),
                sizes[root],
                std::cmp::Reverse(root),
            )
        };
        let Some(answer) = self.roots().max_by_key(fitness).filter(|_| self.roots().nth(1).is_some()) else {
            return false;
        };
        self.tops.retain(|top| !matches!(top.item, Item::Step(root) if root != answer));
        true
    }

    /// Drops the steps that no tree holds.
    pub fn keep_reachable(&mut self) {
        let (mut is_kept, mut waiting) = (vec![false; self.steps.len()], Vec::from_iter(self.roots()));
        while let Some(step) = waiting.pop() {
            if !std::mem::replace(&mut is_kept[step], true) {
                waiting.extend(self.steps[step].premises());
            }
        }
        let mut count = 0;
        let places = Vec::from_iter(is_kept.iter().map(|&is_kept| {
            count += usize::from(is_kept);
            count.saturating_sub(1)
        }));
        let mut is_kept = is_kept.into_iter();
        self.steps.retain(|_| is_kept.next() == Some(true));
        let above = self.steps.iter_mut().flat_map(|step| &mut step.above);
        for item in above.chain(self.tops.iter_mut().map(|top| &mut top.item)) {
            if let Item::Step(step) = item {
                *step = places[*step];
            }
        }
    }
}
