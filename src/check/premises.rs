//! Matches the premises that a rule asks for with those that are written.
//!
//! Where one is not what the rule asks for, it may be wrong, be one too many, or follow one that is missing.
//! Each of those is tried, and the cheapest explanation stands.

use super::claim::{Claim, is_context, is_input, is_output, is_subject};
use super::conditions;
use super::diagnosis::{Diagnosis, End, Going, MOST_BRANCHES};
use super::hypothesis::{Asked, Hypothesis};
use super::verdict::{Fault, Obstacle, cost};
use crate::system::grammar::{Form, Operation, Role};
use crate::system::machine::{Pass, Scope, Stop};
use crate::system::rules::{self, Line, Pattern};
use crate::system::term::Term;

/// So many premises are looked ahead at.
const MOST_SKIPPED: usize = 4;

impl<'a> Diagnosis<'_, 'a> {
    /// Answers the premise `line` that the machine needs.
    pub fn premise(&mut self, hypothesis: &mut Hypothesis<'a>, line: &'a Line<'a>) -> Going<'a> {
        let written = self.case.premises.get(hypothesis.cursor).map(|premise| premise.claim);
        let unwritten = line
            .form
            .filter(|_| written.is_none_or(|claim| claim.form != line.form))
            .map(|form| &self.book.grammar[form]);
        // Like a side condition, an assumed premise may be left out.
        if unwritten.is_some_and(|form| form.role == Role::Assumed) {
            hypothesis.machine.supply(&[]);
            return Ok(());
        }
        if unwritten.is_some_and(Form::is_quiet) {
            if let Err(miss) = hypothesis.machine.prepare(line) {
                return Err(self.stopped(hypothesis, miss.into()));
            }
            return conditions::quiet(self.book, hypothesis, line, self.case.conditions)
                .map_err(End::Refused)?
                .map_or(Ok(()), |why| Err(End::Stuck(why)));
        }
        let asked = Asked {
            line,
            turn: hypothesis.machine.scope.turn,
            nth: hypothesis.asked,
            premise: written.map(|_| hypothesis.cursor),
        };
        let Some(claim) = written else {
            if self.is_strict && !self.may_lack(hypothesis, asked) {
                return Err(End::Dropped);
            }
            self.leave_out(hypothesis, asked);
            return Ok(());
        };
        let is_doubted = self.case.doubted == Some(hypothesis.cursor) && claim.form == line.form;
        let before = (!self.is_strict).then(|| hypothesis.copy());
        let compared: fn(_) -> bool = if is_doubted {
            |_| false
        } else if hypothesis.is_in_cycle {
            is_subject
        } else {
            is_input
        };
        let miss = match hypothesis.fit(line, claim, compared) {
            Ok(()) => {
                hypothesis.deferred.extend((is_doubted || hypothesis.is_in_cycle).then_some(asked));
                return self.take(hypothesis, asked, claim);
            }
            Err((_, miss)) => miss,
        };
        if !miss.is_failure() {
            return Err(self.stopped(hypothesis, miss.into()));
        }
        *hypothesis = before.ok_or(End::Dropped)?;
        self.explain_otherwise(hypothesis, asked);
        self.blame(hypothesis, asked);
        // What only its inputs would have told, such as a parameter's type, stays unknown.
        let wanted = hypothesis.copy().instance(line, false);
        hypothesis.is_vague |= wanted.of_kind(self.book.terms, is_context).any(|slot| !slot.is_ground);
        // About another term, its outputs are those of something else.
        let mut kinder = hypothesis.copy();
        match kinder.fit(line, claim, is_subject) {
            Ok(()) => *hypothesis = kinder,
            Err(_) => return self.take(hypothesis, asked, Claim::BLANK),
        }
        self.take(hypothesis, asked, claim)
    }

    /// Tries later that the premise is missing, or that it follows some that are too many.
    fn explain_otherwise(&mut self, hypothesis: &Hypothesis<'a>, asked: Asked<'a>) {
        if self.branches > MOST_BRANCHES {
            return;
        }
        let later = self.case.premises.iter().enumerate().skip(hypothesis.cursor + 1).take(MOST_SKIPPED);
        if let Some((place, _)) = later
            .into_iter()
            .find(|(_, premise)| hypothesis.copy().fit(asked.line, premise.claim, is_input).is_ok())
        {
            let mut skipping = hypothesis.copy();
            self.skip_to(&mut skipping, place);
            self.branch(skipping);
        }
        let mut lacking = hypothesis.copy();
        self.leave_out(&mut lacking, asked);
        self.branch(lacking);
    }

    pub fn skip_to(&self, hypothesis: &mut Hypothesis<'a>, place: usize) {
        let extra = &self.case.premises[hypothesis.cursor..place];
        hypothesis.faults.extend(extra.first().map(|first| Fault::Extra(first.step)));
        (hypothesis.cost, hypothesis.cursor) = (hypothesis.cost + cost::EXTRA * extra.len(), place);
    }

    /// Whether a premise may be left out for now: for a `⋮`, or because a blank keeps open what it is.
    fn may_lack(&self, hypothesis: &Hypothesis<'a>, asked: Asked<'a>) -> bool {
        let terms = self.book.terms;
        let has_blank = |claim: Claim<'a>, is_wanted| claim.of_kind(terms, is_wanted).any(Term::is_hole);
        let follows_blank = hypothesis.cursor == self.case.premises.len()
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
                    whole @ Pattern::Operation(_, operands)
                        if let Some(Operation::Substitute(body)) = whole.operation() =>
                    {
                        &operands[body]
                    }
                    Pattern::Operation(_, [first, ..]) => first,
                    whole => whole,
                };
                hypothesis.copy().known(subject, Pass::Using).ok().is_none_or(Term::is_hole)
            })
        };
        self.case.is_elided
            || has_blank(self.case.claim, is_subject)
            || (follows_blank && (self.rule.has_rivals || is_open()))
    }

    fn leave_out(&self, hypothesis: &mut Hypothesis<'a>, asked: Asked<'a>) {
        if !self.may_lack(hypothesis, asked) {
            hypothesis.amiss.push(Asked { premise: None, ..asked });
            hypothesis.cost += cost::MISSING;
        }
        (hypothesis.asked, hypothesis.is_vague) = (hypothesis.asked + 1, true);
        hypothesis.machine.supply(&[]);
    }

    fn blame(&self, hypothesis: &mut Hypothesis<'a>, asked: Asked<'a>) {
        let is_suspect = asked.premise.is_some_and(|place| self.case.premises[place].is_suspect);
        hypothesis.cost += if is_suspect { cost::SUSPECT } else { cost::PREMISE };
        hypothesis.amiss.push(asked);
    }

    /// Goes on with the outputs that `claim` has for the premise that was `asked` for.
    fn take(
        &mut self,
        hypothesis: &mut Hypothesis<'a>,
        asked @ Asked { line, nth, .. }: Asked<'a>,
        mut claim: Claim<'a>,
    ) -> Going<'a> {
        if self.case.reopened == Some(hypothesis.cursor) {
            claim = claim.blanked(self.book.terms, is_output);
            hypothesis.reopened = Some(asked);
        }
        hypothesis.is_vague |= claim.has_blank();
        let before = (!self.is_strict).then(|| hypothesis.copy());
        (hypothesis.cursor, hypothesis.asked) = (hypothesis.cursor + 1, nth + 1);
        hypothesis.machine.supply(claim.slots);
        let Some(stop) = hypothesis.step() else { return Ok(()) };
        let (Stop::Fails(_), Some(before)) = (&stop, before) else {
            return Err(self.stopped(hypothesis, stop));
        };
        let mut scope = before.machine.scope.clone();
        let is_unfit =
            |&slot: &usize| scope.fit(&line.slots()[slot], claim.slots[slot], Pass::Defining).is_err();
        let slot = claim
            .places(self.book.terms, is_output)
            .find(is_unfit)
            .ok_or_else(|| self.stopped(hypothesis, stop))?;
        let needed = before.quoted(&line.slots()[slot]).filter(|_| line.slots()[slot].is_plain());
        Err(End::Stuck(Obstacle::Unfit(
            nth,
            claim.slots[slot],
            needed.unwrap_or(line.written.operands[slot]),
        )))
    }

    /// Makes the cycle of `σ′ = σ[x ↦ v]` now that `v` is known, and compares the premises that needed `σ′`.
    pub fn close_cycle(&mut self, hypothesis: &mut Hypothesis<'a>, line: &'a Line<'a>) -> Option<Stop<'a>> {
        let (terms, scope) = (self.book.terms, &mut hypothesis.machine.scope);
        scope.line = line;
        if let Err(miss) = scope.reserve(line) {
            return Some(miss.into());
        }
        let defined = rules::definition(line).map(|(defined, _)| defined);
        let map = defined.map_or(terms.hole(0), |defined| scope.anonymous(scope.variable(defined)));
        // A closure that a premise made holds what that premise has in the place of `σ′`.
        let stand_ins = Vec::from_iter(hypothesis.deferred.iter().filter_map(|asked| {
            let claim = self.case.premises[asked.premise?].claim;
            let is_map = |&slot: &usize| matches!(asked.line.slots()[slot], Pattern::Variable(variable) if Some(variable) == defined);
            claim.places(terms, is_context).find(is_map).map(|slot| claim.slots[slot]).filter(|slot| !slot.is_hole())
        }));
        for nth in 0..scope.unfilled.len() {
            let value = scope.anonymous(scope.unfilled[nth].value);
            let operands = value
                .operands
                .iter()
                .map(|&part| if stand_ins.contains(&part.followed()) { map } else { part });
            scope.unfilled[nth].value = terms.rebuilt(value, &operands.collect::<Vec<_>>());
        }
        hypothesis.machine.step().or_else(|| {
            hypothesis.is_in_cycle = false;
            self.compare_deferred(hypothesis, |asked| asked.premise != self.case.doubted);
            None
        })
    }

    pub fn compare_deferred(&self, hypothesis: &mut Hypothesis<'a>, is_due: impl Fn(&Asked<'a>) -> bool) {
        let due: Vec<_> = hypothesis.deferred.extract_if(.., |asked| is_due(asked)).collect();
        for asked in due {
            let (mut compared, turn) = (hypothesis.copy(), hypothesis.machine.scope.turn);
            compared.machine.scope.turn = asked.turn;
            let claim = asked.premise.map_or(Claim::BLANK, |place| self.case.premises[place].claim);
            match compared.fit(asked.line, claim, is_input) {
                Ok(()) => hypothesis.machine.scope = Scope { turn, ..compared.machine.scope },
                Err(_) => self.blame(hypothesis, asked),
            }
        }
    }
}
