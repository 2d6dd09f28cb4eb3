//! Finds the premise that is right by itself, but made a choice that the step below it cannot use.

use super::blame::Marker;
use super::claim::{Claim, is_output};
use super::diagnosis;
use super::verdict::{Case, Fault, Obstacle, Premise, Verdict, cost};
use super::written::By;
use crate::error::Error;

/// So many premises of one step are each reopened in turn, besides one that does not fit.
const MOST_REOPENED: usize = 4;

impl<'a> Marker<'_, 'a> {
    /// The verdict on the step at `index`, if it is right when it is `claim` and has the premise that is `changed`.
    pub fn acquittal(
        &self,
        index: usize,
        claim: Claim<'a>,
        changed: Option<(usize, Claim<'a>)>,
        reopened: Option<usize>,
    ) -> Result<Option<Verdict<'a>>, Error> {
        let premise = |written: Premise<'a>| match changed {
            Some((step, claim)) if step == written.step => Premise { claim, ..written },
            _ => written,
        };
        self.written.judged(self.book, index, premise, |case| {
            diagnosis::acquittal(self.book, Case { claim, reopened, ..case })
        })
    }

    /// A rule may leave a choice, as Var leaves the instance of a scheme. If another choice in one premise makes
    /// the step at `index` right, that premise is the slip. It is not if the step below disputes this one too.
    pub fn with_other_choice(
        &self,
        index: usize,
        claim: Claim<'a>,
        verdict: &Verdict<'a>,
    ) -> Result<Option<Verdict<'a>>, Error> {
        let is_sound = |step: usize| self.corrected[step].is_none();
        if verdict.cost <= cost::NAME || self.is_disputed[index] || !verdict.blamed().all(is_sound) {
            return Ok(None);
        }
        let is_unfit = |nth| matches!(verdict.faults[..], [.., Fault::Stuck(Obstacle::Unfit(unfit, ..))] if unfit == nth);
        let premises = self.written.steps[index].premises().enumerate();
        for (nth, step) in
            premises.filter(|&(nth, step)| (nth < MOST_REOPENED || is_unfit(nth)) && is_sound(step))
        {
            let (terms, written) = (self.book.terms, self.written.steps[step].claim);
            let needed = self.acquittal(index, claim, None, Some(nth))?.and_then(|verdict| verdict.needed);
            let Some(needed) = needed.filter(|needed| needed.form == written.form) else { continue };
            let needed = written.with(terms, is_output, |slot| needed.slots[slot]);
            let Some(other) = self.acquittal(step, needed, None, None)? else { continue };
            let wanted = written.with(terms, is_output, |slot| other.conclusion.slots[slot]);
            if !self.book.are_same(wanted.term(terms), written.term(terms))
                && let Some(right) = self.acquittal(index, claim, Some((step, wanted)), None)?
            {
                return Ok(Some(Verdict { faults: vec![Fault::Choice { step, wanted }], ..right }));
            }
        }
        Ok(None)
    }

    /// Notes whether the step at `index` is at odds with those of its premises that have faults.
    pub fn note_disputes(&mut self, index: usize, claim: Claim<'a>) -> Result<(), Error> {
        let step = &self.written.steps[index];
        if step.premises().any(|premise| self.corrected[premise].is_some())
            && !matches!(step.by, By::Piece(..))
            && self.acquittal(index, claim, None, None)?.is_none()
        {
            step.premises().for_each(|premise| self.is_disputed[premise] = true);
        }
        Ok(())
    }
}
