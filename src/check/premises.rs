//! Matches the premises that a rule asks for with those that are written.
//!
//! Where one is not what the rule asks for, it may be wrong, be one too many, or follow one that is missing.
//! Each of those is tried, and the cheapest explanation stands.

use super::attempt::{Asked, Attempt};
use super::claim::{Claim, is_context, is_input, is_output, is_subject};
use super::conditions;
use super::trial::{Going, MOST_BRANCHES, Stop, Trial};
use super::verdict::{Fault, Obstacle, cost};
use crate::system::rules::{self, Line, Pattern};
use crate::system::search::{Extent, Miss, Outcome, Scope};
use crate::system::term::Term;

/// So many premises are looked ahead at.
const MOST_SKIPPED: usize = 4;

impl<'a> Trial<'_, 'a> {
    pub fn call(&mut self, attempt: &mut Attempt<'a>, line: &'a Line<'a>) -> Going<'a> {
        let written = self.case.premises.get(attempt.cursor).map(|premise| premise.claim);
        if line.form.is_some_and(|form| self.book.grammar[form].is_quiet)
            && written.is_none_or(|claim| claim.form != line.form)
        {
            return conditions::quiet(self.book, attempt, line, self.case.conditions)
                .map_err(Stop::Failed)?
                .map_or(Ok(()), |why| Err(Stop::Stuck(why)));
        }
        let asked = Asked {
            line,
            turn: attempt.scope.turn,
            nth: attempt.asked,
            premise: written.map(|_| attempt.cursor),
        };
        let Some(claim) = written else {
            if self.is_hasty && !self.may_lack(attempt, asked) {
                return Err(Stop::Dropped);
            }
            self.leave_out(attempt, asked);
            return Ok(());
        };
        let is_doubted = self.case.doubted == Some(attempt.cursor) && claim.form == line.form;
        let before = (!self.is_hasty).then(|| attempt.copy());
        let compared: fn(_) -> bool = if is_doubted {
            |_| false
        } else if attempt.is_tying {
            is_subject
        } else {
            is_input
        };
        let miss = match attempt.fit_inputs(line, claim, compared) {
            Ok(()) => {
                attempt.deferred.extend((is_doubted || attempt.is_tying).then_some(asked));
                return self.take(attempt, asked, claim);
            }
            Err(miss) => miss,
        };
        if let Miss::Guess(..) | Miss::Halt(_) = miss {
            return Err(self.missed(attempt, miss));
        }
        *attempt = before.ok_or(Stop::Dropped)?;
        self.explain_otherwise(attempt, asked);
        self.blame(attempt, asked);
        // About another term, its outputs are those of something else.
        let mut kinder = attempt.copy();
        match kinder.fit_inputs(line, claim, is_subject) {
            Ok(()) => *attempt = kinder,
            Err(_) => return self.take(attempt, asked, Claim::BLANK),
        }
        self.take(attempt, asked, claim)
    }

    /// Tries later that the premise is missing, or that it follows some that are too many.
    fn explain_otherwise(&mut self, attempt: &Attempt<'a>, asked: Asked<'a>) {
        if self.branches > MOST_BRANCHES {
            return;
        }
        let later = self.case.premises.iter().enumerate().skip(attempt.cursor + 1).take(MOST_SKIPPED);
        if let Some((place, _)) = later
            .into_iter()
            .find(|(_, own)| attempt.copy().fit_inputs(asked.line, own.claim, is_input).is_ok())
        {
            let mut skipping = attempt.copy();
            self.skip_to(&mut skipping, place);
            self.branch(skipping);
        }
        let mut lacking = attempt.copy();
        self.leave_out(&mut lacking, asked);
        lacking.next += 1;
        self.branch(lacking);
    }

    pub fn skip_to(&self, attempt: &mut Attempt<'a>, place: usize) {
        let extra = &self.case.premises[attempt.cursor..place];
        attempt.faults.extend(extra.first().map(|first| Fault::Extra(first.step)));
        (attempt.cost, attempt.cursor) = (attempt.cost + cost::EXTRA * extra.len(), place);
    }

    /// Whether a premise may be left out for now: for a `⋮`, or because a blank keeps open what it is.
    fn may_lack(&self, attempt: &Attempt<'a>, asked: Asked<'a>) -> bool {
        let terms = self.book.terms;
        let has_blank = |claim: Claim<'a>, is_wanted| claim.of_kind(terms, is_wanted).any(Term::is_blank);
        let follows_blank = attempt.cursor == self.case.premises.len()
            && self
                .case
                .premises
                .iter()
                .take(MOST_SKIPPED)
                .any(|premise| premise.claim.form.is_none() || has_blank(premise.claim, is_output));
        // The premise about `e[x := v]` is due as soon as `e` is known, whatever `v` is.
        let is_open = || {
            Claim { form: asked.line.form, ..Claim::BLANK }.places(terms, is_subject).any(|slot| {
                let subject = match &asked.line.slots()[slot] {
                    Pattern::Operation(_, [body, ..]) => body,
                    whole => whole,
                };
                attempt.copy().known(subject, Extent::Giving).ok().is_none_or(Term::is_blank)
            })
        };
        self.case.is_elided
            || has_blank(self.case.claim, is_subject)
            || (follows_blank && (self.rule().has_rivals || is_open()))
    }

    fn leave_out(&self, attempt: &mut Attempt<'a>, asked: Asked<'a>) {
        if !self.may_lack(attempt, asked) {
            attempt.amiss.push(Asked { premise: None, ..asked });
            attempt.cost += cost::MISSING;
        }
        (attempt.asked, attempt.is_vague) = (attempt.asked + 1, true);
    }

    fn blame(&self, attempt: &mut Attempt<'a>, asked: Asked<'a>) {
        let is_suspect = asked.premise.is_some_and(|own| self.case.premises[own].is_suspect);
        attempt.cost += if is_suspect { cost::SUSPECT } else { cost::PREMISE };
        attempt.amiss.push(asked);
    }

    /// Goes on with the outputs that `claim` has for the premise that was `asked` for.
    fn take(
        &mut self,
        attempt: &mut Attempt<'a>,
        Asked { line, nth, .. }: Asked<'a>,
        claim: Claim<'a>,
    ) -> Going<'a> {
        attempt.is_vague |= claim.has_blank();
        let before = (!self.is_hasty).then(|| attempt.copy());
        match attempt.fit(line, claim, is_output, Extent::Taking) {
            Ok(()) => (attempt.cursor, attempt.asked) = (attempt.cursor + 1, nth + 1),
            Err((_, miss @ (Miss::Guess(..) | Miss::Halt(_)))) => return Err(self.missed(attempt, miss)),
            Err((slot, _)) => {
                let pattern = &line.slots()[slot];
                let needed = before.ok_or(Stop::Dropped)?.quoted(pattern).filter(|_| pattern.is_plain());
                return Err(Stop::Stuck(Obstacle::Unfit(
                    nth,
                    claim.slots[slot],
                    needed.unwrap_or(line.written.operands[slot]),
                )));
            }
        }
        Ok(())
    }

    /// Ties the cycle of `σ′ = σ[x ↦ v]` only now that `v` is known, and compares the premises that needed `σ′`.
    pub fn fill(&mut self, attempt: &mut Attempt<'a>, line: &'a Line<'a>) -> Outcome<'a> {
        let terms = self.book.terms;
        attempt.scope.tie(line)?;
        let own = rules::definition(line).map(|(own, _)| own);
        let map = own.map_or(terms.blank(), |own| attempt.scope.blanked(attempt.scope.variable(own)));
        // A closure that a premise made holds what that premise has in the place of `σ′`.
        let stand_ins = Vec::from_iter(attempt.deferred.iter().filter_map(|asked| {
            let claim = self.case.premises[asked.premise?].claim;
            let is_map = |&slot: &usize| matches!(asked.line.slots()[slot], Pattern::Variable(variable) if Some(variable) == own);
            claim.places(terms, is_context).find(is_map).map(|slot| claim.slots[slot]).filter(|own| !own.is_blank())
        }));
        for nth in 0..attempt.scope.rare().knots.len() {
            let value = attempt.scope.rare().knots[nth].2;
            let value = attempt.scope.blanked(value);
            let operands = value
                .operands
                .iter()
                .map(|&part| if stand_ins.contains(&part.untied()) { map } else { part });
            attempt.scope.rare().knots[nth].2 = terms.rebuilt(value, &operands.collect::<Vec<_>>());
        }
        attempt.scope.fill(line)?;
        attempt.is_tying = false;
        self.compare_deferred(attempt, |asked| asked.premise != self.case.doubted);
        Ok(())
    }

    pub fn compare_deferred(&self, attempt: &mut Attempt<'a>, is_due: impl Fn(&Asked<'a>) -> bool) {
        let due: Vec<_> = attempt.deferred.extract_if(.., |asked| is_due(asked)).collect();
        for asked in due {
            let (mut compared, turn) = (attempt.copy(), attempt.scope.turn);
            compared.scope.turn = asked.turn;
            let claim = asked.premise.map_or(Claim::BLANK, |own| self.case.premises[own].claim);
            match compared.fit_inputs(asked.line, claim, is_input) {
                Ok(()) => attempt.scope = Scope { turn, ..compared.scope },
                Err(_) => self.blame(attempt, asked),
            }
        }
    }
}
