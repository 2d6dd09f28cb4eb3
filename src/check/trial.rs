//! Holds one step against one rule. It works the rule's own instructions, but takes each premise at its word.

use super::attempt::{Asked, Attempt};
use super::claim::{is_input, is_output};
use super::conditions;
use super::rulebook::Rulebook;
use super::verdict::{Case, Fault, Obstacle, Premise, Verdict, cost};
use crate::error::Error;
use crate::system::grammar::Operation;
use crate::system::rules::{Instruction, Line, Rule};
use crate::system::search::{Extent, Halt, Miss, Scope};
use crate::system::term::Term;

/// So many other explanations are tried for one step.
pub const MOST_BRANCHES: usize = 200;
/// So many of a step's names are tried as the fresh one.
const MOST_FRESH: usize = 6;

pub struct Trial<'t, 'a> {
    pub book: &'t Rulebook<'a>,
    pub case: Case<'t, 'a>,
    rule: usize,
    /// Whether it gives up at the first thing amiss. Most steps are right, and this spares them all copying.
    pub is_hasty: bool,
    waiting: Vec<Attempt<'a>>,
    pub branches: usize,
}

/// Why an attempt goes no further.
pub enum Stop<'a> {
    Stuck(Obstacle<'a>),
    /// Other attempts have taken its place, or none is wanted.
    Dropped,
    Failed(Error),
}

pub type Going<'a> = Result<(), Stop<'a>>;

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
    pub fn rule(&self) -> &'a Rule<'a> {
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
        let (mut next, mut progress) = (Some(first), 0);
        while let Some(mut attempt) = next.take().or_else(|| self.waiting.pop()) {
            self.book.terms.spend(8);
            self.book.check_work()?;
            let (going, reached) = (
                self.advance(&mut attempt, best.as_ref().map_or(usize::MAX, |best| best.cost)),
                attempt.next,
            );
            let verdict = match going {
                Ok(()) => self.concluded(attempt, None)?,
                Err(Stop::Stuck(obstacle)) if !self.is_hasty => self.concluded(attempt, Some(obstacle))?,
                Err(Stop::Failed(error)) => return Err(error),
                Err(_) => continue,
            };
            if best.as_ref().is_none_or(|best| verdict.cost < best.cost) {
                (best, progress) = (Some(verdict), reached);
            }
        }
        let is_unmeant = |verdict: &Verdict| {
            let is_named = self.case.named.is_some_and(|named| named.contains(&self.rule));
            !is_named && verdict.faults.iter().any(|fault| matches!(fault, Fault::Stuck(_)))
        };
        Ok(best.map(|best| {
            if is_unmeant(&best) {
                Verdict { cost: best.cost + cost::UNMEANT - progress, ..best }
            } else {
                best
            }
        }))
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
                Instruction::Show(_) => {
                    attempt.shown.push((line, attempt.scope.turn));
                    Ok(())
                }
                Instruction::Tie(_) => {
                    attempt.is_tying = true;
                    Ok(())
                }
                Instruction::Fill(_) => self.fill(attempt, line),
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

    pub fn missed(&mut self, attempt: &mut Attempt<'a>, miss: Miss<'a>) -> Stop<'a> {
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

    pub fn branch(&mut self, attempt: Attempt<'a>) {
        self.branches += 1;
        self.waiting.extend((self.branches <= 2 * MOST_BRANCHES).then_some(attempt));
    }

    /// Any name will do that is in no input and no premise so far. The student's own are tried first.
    fn fresh(&mut self, attempt: &mut Attempt<'a>, line: &'a Line<'a>) -> Going<'a> {
        let (terms, (earlier, later)) = (self.book.terms, self.case.premises.split_at(attempt.cursor));
        let slots = |premises: &'_ [Premise<'a>]| {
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
        let mut cost = attempt.cost + obstacle.map_or(0, |_| cost::STUCK);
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
