//! Holds one step against one rule. It works the rule's own instructions, but takes each premise at its word.
//!
//! Where a premise is not the one that the rule asks for, it may be wrong, be one too many, or follow one
//! that is missing. Each is tried, and the cheapest explanation stands.

use super::attempt::{Asked, Attempt};
use super::claim::{Claim, is_context, is_input, is_output, is_subject};
use super::conditions;
use super::rulebook::Rulebook;
use super::verdict::{Case, Fault, Obstacle, Verdict, cost};
use crate::error::Error;
use crate::system::grammar::Operation;
use crate::system::rules::{self, Instruction, Line, Pattern, Rule};
use crate::system::search::{Extent, Halt, Miss, Outcome, Scope};
use crate::system::term::Term;

/// So many other explanations are tried for one step, and so many premises are looked ahead at.
const MOST_BRANCHES: usize = 200;
const MOST_SKIPPED: usize = 4;
/// So many of a step's names are tried as the fresh one.
const MOST_FRESH: usize = 6;

pub struct Trial<'t, 'a> {
    book: &'t Rulebook<'a>,
    case: Case<'t, 'a>,
    rule: usize,
    /// Whether it gives up at the first thing amiss. Most steps are right, and this spares them all copying.
    is_hasty: bool,
    waiting: Vec<Attempt<'a>>,
    branches: usize,
}

/// Why an attempt goes no further.
enum Stop<'a> {
    Stuck(Obstacle<'a>),
    /// Other attempts have taken its place, or none is wanted.
    Dropped,
    Failed(Error),
}

type Going<'a> = Result<(), Stop<'a>>;

/// The verdict of the rule that explains `case` best.
pub fn verdict<'a>(book: &Rulebook<'a>, case: Case<'_, 'a>) -> Result<Verdict<'a>, Error> {
    let (named, blank) = (case.named.unwrap_or_default(), |_| book.terms.blank());
    let others = (0..book.loaded.rules.len()).filter(|rule| !named.contains(rule));
    let rules = named
        .iter()
        .copied()
        .chain(others)
        .filter(|&rule| book.loaded.rules[rule].conclusion.form == case.claim.form);
    let trial = |rule, is_hasty| Trial { book, case, rule, is_hasty, waiting: Vec::new(), branches: 0 }.run();
    for rule in rules.clone().filter(|rule| case.named.is_none() || named.contains(rule)) {
        if let Some(verdict) = trial(rule, true)?.filter(|verdict| verdict.cost == 0) {
            return Ok(verdict);
        }
    }
    let faults = Vec::from_iter(case.claim.form.map(|_| Fault::Stuck(Obstacle::NoRule)));
    let mut best = Verdict {
        rule: None,
        cost: faults.len() * 2 * cost::UNMEANT,
        faults,
        conclusion: case.claim.with(book.terms, is_output, blank),
    };
    for rule in rules {
        best = trial(rule, false)?.into_iter().fold(best, Verdict::or);
    }
    Ok(best)
}

impl<'a> Trial<'_, 'a> {
    fn rule(&self) -> &'a Rule<'a> {
        &self.book.loaded.rules[self.rule]
    }

    /// `None` if the rule is about something else.
    fn run(mut self) -> Result<Option<Verdict<'a>>, Error> {
        let (rule, mut best) = (self.rule(), None::<Verdict>);
        let scope = Scope {
            families: &rule.families,
            ..Scope::new(self.book.loaded.store, &rule.variables, rule.conclusion, 0)
        };
        let mut first = Attempt::new(
            scope,
            self.case.claim.of_kind(self.book.terms, is_input).any(|slot| slot.has_blank),
        );
        if self.case.named.is_some_and(|named| !named.contains(&self.rule)) {
            (first.cost, first.faults) = (cost::NAME, vec![Fault::Name]);
        }
        let mut next = Some(first);
        while let Some(mut attempt) = next.take().or_else(|| self.waiting.pop()) {
            self.book.terms.spend(8);
            self.book.check_work()?;
            let verdict = match self.advance(&mut attempt, best.as_ref().map_or(usize::MAX, |best| best.cost))
            {
                Ok(()) => self.concluded(attempt, None)?,
                Err(Stop::Stuck(obstacle)) if !self.is_hasty => self.concluded(attempt, Some(obstacle))?,
                Err(Stop::Failed(error)) => return Err(error),
                Err(_) => continue,
            };
            best = best.into_iter().chain([verdict]).reduce(Verdict::or);
        }
        Ok(best)
    }

    /// Works the instructions while the attempt costs less than `most`.
    fn advance(&mut self, attempt: &mut Attempt<'a>, most: usize) -> Going<'a> {
        let (rule, claim) = (self.rule(), self.case.claim);
        while let Some(&instruction) = rule.program.get(attempt.next) {
            if attempt.cost >= most {
                return Err(Stop::Dropped);
            }
            let line = instruction.line().unwrap_or(rule.conclusion);
            attempt.scope.line = line;
            let outcome = match instruction {
                Instruction::Match => {
                    let shape = Extent::Shape(self.book.grammar[line.form.unwrap_or_default()].has_outputs());
                    match [Extent::Plain, shape]
                        .into_iter()
                        .try_for_each(|extent| attempt.fit(line, claim, is_input, extent))
                    {
                        Err((_, miss @ (Miss::Guess(..) | Miss::Halt(_)))) => Err(miss),
                        fitted => Ok(fitted.map_err(|_| Stop::Dropped)?),
                    }
                }
                Instruction::Call(_) => Ok(self.call(attempt, line)?),
                Instruction::Check(_) if line.pattern.operation() == Some(Operation::Fresh) => {
                    Ok(self.fresh(attempt, line)?)
                }
                Instruction::Check(_) => {
                    attempt.blank_what_is_generalised(line);
                    let checked = attempt.scope.check(line);
                    attempt.excused(checked)
                }
                Instruction::Show(_) => Ok(attempt.shown.push((line, attempt.scope.turn))),
                Instruction::Tie(_) => Ok(attempt.is_tying = true),
                Instruction::Fill(_) => self.fill(attempt, line).and(Ok(())),
                Instruction::Enter(range, end) => {
                    attempt.scope.turns(range).map(|mut turns| match turns.next() {
                        Some(first) => attempt.scope.turn = first,
                        None => attempt.next = end,
                    })
                }
                Instruction::Repeat(range, start) => attempt.scope.turns(range).map(|turns| {
                    if attempt.scope.turn < *turns.end() {
                        (attempt.scope.turn, attempt.next) = (attempt.scope.turn + 1, start);
                    }
                }),
                Instruction::Receive(_) => Ok(()),
                Instruction::Conclude => Ok(self.conclude(attempt)?),
            };
            if let Err(miss) = outcome.and_then(|()| attempt.scope.wake()) {
                return Err(self.missed(attempt, miss));
            }
            attempt.next += 1;
        }
        Ok(())
    }

    fn missed(&mut self, attempt: &mut Attempt<'a>, miss: Miss<'a>) -> Stop<'a> {
        let left = (self.case.premises.len() - attempt.cursor) as i64;
        let (variable, indices) = match miss {
            Miss::Guess(variable, first, last) => (variable, first..=last),
            Miss::Unmeasured(variable) => (variable, (left - 2).max(0)..=left + 1),
            Miss::Halt(Halt::Limit(limit)) => return Stop::Failed(self.book.options.limits.passed(limit)),
            _ => return Stop::Stuck(attempt.obstacle(attempt.scope.line, miss)),
        };
        for index in indices.rev().take(MOST_BRANCHES) {
            let mut guess = attempt.copy();
            let variable = guess.scope.variable(variable);
            if variable.place().is_some()
                && guess.scope.unify(variable, self.book.terms.integer(index.into())).is_ok()
            {
                self.branch(guess);
            }
        }
        Stop::Dropped
    }

    fn branch(&mut self, attempt: Attempt<'a>) {
        self.branches += 1;
        self.waiting.extend((self.branches <= 2 * MOST_BRANCHES).then_some(attempt));
    }

    fn call(&mut self, attempt: &mut Attempt<'a>, line: &'a Line<'a>) -> Going<'a> {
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
            return if self.is_hasty && !self.case.is_elided {
                Err(Stop::Dropped)
            } else {
                Ok(self.leave_out(attempt, asked))
            };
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

    fn skip_to(&self, attempt: &mut Attempt<'a>, place: usize) {
        let extra = &self.case.premises[attempt.cursor..place];
        attempt.faults.extend(extra.first().map(|first| Fault::Extra(first.step)));
        (attempt.cost, attempt.cursor) = (attempt.cost + cost::EXTRA * extra.len(), place);
    }

    fn leave_out(&self, attempt: &mut Attempt<'a>, asked: Asked<'a>) {
        if !self.case.is_elided {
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

    /// Any name will do that is in no input and no premise so far. The student's own are tried first.
    fn fresh(&mut self, attempt: &mut Attempt<'a>, line: &'a Line<'a>) -> Going<'a> {
        let (terms, (earlier, later)) = (self.book.terms, self.case.premises.split_at(attempt.cursor));
        let slots = |premises: &'_ [super::verdict::Premise<'a>]| {
            Vec::from_iter(premises.iter().flat_map(|own| own.claim.slots).copied())
        };
        let met = self.case.claim.of_kind(terms, is_input).chain(slots(earlier)).chain(attempt.fresh.clone());
        let (present, own) = (attempt.scope.parts_of(met), &line.pattern.operands()[0]);
        let parts = self
            .case
            .claim
            .of_kind(terms, is_output)
            .chain(slots(later))
            .flat_map(|slot| slot.parts(|part| !present.contains(part)));
        let sorts = line.written.operands[0].sorts;
        let is_new = |part: &&Term<'a>| {
            (part.is_name() || part.integer().is_some())
                && part.sorts.covers(&sorts)
                && !present.contains(part)
        };
        let mut names = Vec::from_iter(parts.filter(is_new).take(MOST_FRESH));
        names.push(attempt.scope.first_absent(line, &present));
        let before = self.waiting.len();
        for name in names.into_iter().rev() {
            let mut choice = attempt.copy();
            if choice.scope.fit(own, name, Extent::Taking).is_ok() {
                choice.fresh.push(name);
                choice.next += 1;
                self.branch(choice);
            }
        }
        Err(if self.waiting.len() > before {
            Stop::Dropped
        } else {
            Stop::Stuck(attempt.obstacle(line, Miss::Clash))
        })
    }

    /// Ties the cycle of `σ′ = σ[x ↦ v]` only now that `v` is known, and compares the premises that needed `σ′`.
    fn fill(&mut self, attempt: &mut Attempt<'a>, line: &'a Line<'a>) -> Outcome<'a> {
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

    fn compare_deferred(&self, attempt: &mut Attempt<'a>, is_due: impl Fn(&Asked<'a>) -> bool) {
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

    fn conclude(&mut self, attempt: &mut Attempt<'a>) -> Going<'a> {
        let (line, claim) = (self.rule().conclusion, self.case.claim);
        self.skip_to(attempt, self.case.premises.len());
        for slot in claim.places(self.book.terms, is_input).filter(|&slot| !line.slots()[slot].is_plain()) {
            let fitted = attempt.scope.fit(&line.slots()[slot], claim.slots[slot], Extent::Giving);
            attempt.excused(fitted).map_err(|miss| self.missed(attempt, miss))?;
        }
        attempt.blank_what_is_generalised(line);
        let before = (!self.is_hasty).then(|| attempt.copy());
        let fitted = attempt.fit(line, claim, is_output, Extent::Giving);
        if let Err((slot, miss)) =
            fitted.and_then(|()| attempt.scope.wake().map_err(|miss| (usize::MAX, miss)))
        {
            if let Miss::Guess(..) | Miss::Unmeasured(_) | Miss::Halt(_) = miss {
                return Err(self.missed(attempt, miss));
            }
            let mut before = before.ok_or(Stop::Dropped)?;
            let mut wrong = None;
            for own in claim.places(self.book.terms, is_output) {
                let value = before
                    .known(&line.slots()[own], Extent::Giving)
                    .map_err(|miss| self.missed(attempt, miss))?;
                wrong =
                    wrong.or((own == slot || !self.book.are_same(value, claim.slots[own])).then_some(own));
            }
            let wrong = wrong.ok_or_else(|| self.missed(attempt, miss))?;
            *attempt = before;
            attempt.faults.push(Fault::Output(wrong));
            attempt.cost += cost::OUTPUT;
        }
        self.compare_deferred(attempt, |_| true);
        Ok(())
    }

    fn concluded(
        &self,
        mut attempt: Attempt<'a>,
        obstacle: Option<Obstacle<'a>>,
    ) -> Result<Verdict<'a>, Error> {
        let (rule, case) = (self.rule(), self.case);
        let mut faults = Vec::new();
        for Asked { line, turn, nth, premise } in std::mem::take(&mut attempt.amiss) {
            attempt.scope.turn = turn;
            let wanted = attempt.instance(line, false);
            faults.push(premise.map_or(Fault::Missing(nth, wanted), |own| Fault::Premise {
                nth,
                step: case.premises[own].step,
                wanted,
            }));
        }
        let is_misnamed = matches!(attempt.faults.first(), Some(Fault::Name));
        faults.extend(attempt.faults.drain(usize::from(is_misnamed)..).chain(obstacle.map(Fault::Stuck)));
        let mut cost = match obstacle {
            Some(_) if case.named.is_some() && !is_misnamed => attempt.cost + cost::STUCK,
            Some(_) => attempt.cost + cost::UNMEANT - attempt.next,
            None => attempt.cost,
        };
        // A premise that is missing or wrong leaves the side conditions without a footing.
        if faults.is_empty() {
            faults = conditions::faults(self.book, &mut attempt, case)?;
            faults.extend(
                attempt
                    .scope
                    .waiting()
                    .first()
                    .filter(|_| !attempt.is_vague && !case.claim.has_blank())
                    .map(|own| Fault::Undecided(own.line)),
            );
            cost += cost::CONDITION * faults.len();
        }
        faults.extend((is_misnamed && obstacle.is_none()).then_some(Fault::Name));
        let conclusion = if self.is_hasty && !case.claim.has_blank() {
            case.claim
        } else {
            attempt.instance(rule.conclusion, obstacle.is_none())
        };
        Ok(Verdict { rule: Some(self.rule), faults, cost, conclusion })
    }
}
