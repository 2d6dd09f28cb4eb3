//! Holds one step against the rules. It drives the machine, and takes each written premise at its word.
//!
//! Where the step does not fit, each way to explain that is a hypothesis, and the one that supposes least stands.

use super::claim::{Claim, is_input, is_output};
use super::conditions;
use super::hypothesis::{Asked, Hypothesis};
use super::rulebook::Rulebook;
use super::verdict::{Case, Fault, Obstacle, Verdict, cost};
use crate::error::Error;
use crate::system::machine::{Choice, Halt, Machine, Options, Pass, Stop, is_like};
use crate::system::rules::{Action, Rule};
use crate::system::term::Term;

/// So many other hypotheses are tried for one step.
pub const MOST_BRANCHES: usize = 200;
/// So many of a step's names are tried for one that is fresh or bound.
const MOST_NAMES: usize = 12;

/// The search for the best hypothesis about one step and one rule.
pub struct Diagnosis<'d, 'a> {
    pub book: &'d Rulebook<'a>,
    pub case: Case<'d, 'a>,
    pub rule: &'a Rule<'a>,
    /// Whether it gives up at the first thing amiss. Most steps are right, and this spares them all copying.
    pub is_strict: bool,
    pending: Vec<Hypothesis<'a>>,
    pub branches: usize,
}

/// Why a hypothesis goes no further.
pub enum End<'a> {
    Stuck(Obstacle<'a>),
    /// Others have taken its place, or none is wanted.
    Dropped,
    Refused(Error),
}

pub type Going<'a> = Result<(), End<'a>>;

/// The verdict of the rule that explains `case` best.
pub fn verdict<'a>(book: &Rulebook<'a>, case: Case<'_, 'a>) -> Result<Verdict<'a>, Error> {
    if let Some(right) = acquittal(book, case)? {
        return Ok(right);
    }
    let (faults, open) =
        (Vec::from_iter(case.claim.form.map(|_| Fault::Stuck(Obstacle::NoRule))), opened(book, case));
    let mut best = Verdict {
        rule: None,
        cost: faults.len() * 2 * cost::UNMEANT,
        faults,
        conclusion: open,
        fresh: None,
        needed: None,
    };
    for rule in rules(book, case) {
        best = Diagnosis::new(book, case, rule, false).run(open)?.into_iter().fold(best, Verdict::or);
    }
    Ok(best)
}

/// The verdict of a rule by which `case` is right as it stands, if there is one.
pub fn acquittal<'a>(book: &Rulebook<'a>, case: Case<'_, 'a>) -> Result<Option<Verdict<'a>>, Error> {
    let open = opened(book, case);
    for rule in rules(book, case).filter(|rule| case.named.is_none_or(|named| named.contains(&rule.id))) {
        if let Some(verdict) = Diagnosis::new(book, case, rule, true).run(open)?.filter(|it| it.cost == 0) {
            return Ok(Some(verdict));
        }
    }
    Ok(None)
}

/// The rules for the form of `case`, with those that it names first.
fn rules<'a>(book: &Rulebook<'a>, case: Case<'_, 'a>) -> impl Iterator<Item = &'a Rule<'a>> {
    let named = case.named.unwrap_or_default();
    let others = book.loaded.rules.iter().filter(|rule| !named.contains(&rule.id));
    named
        .iter()
        .map(|&id| book.rule(id))
        .chain(others)
        .filter(move |rule| rule.conclusion.form == case.claim.form)
}

/// The machine is not shown the outputs. They are compared when it is done, so that a wrong one is told as such.
fn opened<'a>(book: &Rulebook<'a>, case: Case<'_, 'a>) -> Claim<'a> {
    case.claim.blanked(book.terms, is_output)
}

impl<'d, 'a> Diagnosis<'d, 'a> {
    fn new(book: &'d Rulebook<'a>, case: Case<'d, 'a>, rule: &'a Rule<'a>, is_strict: bool) -> Self {
        Self { book, case, rule, is_strict, pending: Vec::new(), branches: 0 }
    }

    /// `None` if the rule is about something else.
    fn run(mut self, open: Claim<'a>) -> Result<Option<Verdict<'a>>, Error> {
        let is_vague = self.case.claim.of_kind(self.book.terms, is_input).any(|slot| !slot.is_ground);
        let mut first =
            Hypothesis::new(Machine::new(self.book.loaded.universe, self.rule, open.goal()), is_vague);
        let is_named = self.case.named.map(|named| named.contains(&self.rule.id));
        if is_named == Some(false) {
            (first.cost, first.faults) = (cost::NAME, vec![Fault::Name]);
        }
        let (mut next, mut best, mut progress) = (Some(first), None::<Verdict>, 0);
        while let Some(mut hypothesis) = next.take().or_else(|| self.pending.pop()) {
            self.book.terms.spend(8);
            self.book.check_work()?;
            let going = self.advance(&mut hypothesis, best.as_ref().map_or(usize::MAX, |best| best.cost));
            let reached = hypothesis.machine.next;
            let verdict = match going {
                Ok(()) => self.concluded(hypothesis, None)?,
                Err(End::Stuck(obstacle)) if !self.is_strict => self.concluded(hypothesis, Some(obstacle))?,
                Err(End::Refused(error)) => return Err(error),
                Err(_) => continue,
            };
            if best.as_ref().is_none_or(|best| verdict.cost < best.cost) {
                (best, progress) = (Some(verdict), reached);
            }
        }
        let is_stuck = |fault: &Fault| matches!(fault, Fault::Stuck(_));
        Ok(best.map(|best| match is_named != Some(true) && best.faults.iter().any(is_stuck) {
            true => Verdict { cost: best.cost + cost::UNMEANT - progress, ..best },
            false => best,
        }))
    }

    /// Drives the machine to its end, while the hypothesis costs less than `most`.
    fn advance(&mut self, hypothesis: &mut Hypothesis<'a>, most: usize) -> Going<'a> {
        while hypothesis.cost < most {
            let instruction = hypothesis.machine.instruction();
            let stop = match instruction.action {
                // A placeholder is filled for good, so each hypothesis makes its own when it knows their values.
                Action::Reserve => {
                    hypothesis.is_in_cycle = true;
                    hypothesis.machine.pass_over()
                }
                Action::Fill => self.close_cycle(hypothesis, instruction.line),
                Action::Fresh => self.fresh(hypothesis),
                _ => hypothesis.step(),
            };
            if matches!(instruction.action, Action::Conclude) {
                self.skip_to(hypothesis, self.case.premises.len());
            }
            match stop {
                None => {}
                Some(Stop::Needs(line)) => self.premise(hypothesis, line)?,
                Some(Stop::Done) => return self.compare_outputs(hypothesis),
                Some(Stop::Fails(_)) if hypothesis.machine.next == 0 => break,
                Some(stop) => return Err(self.stopped(hypothesis, stop)),
            }
        }
        Err(End::Dropped)
    }

    /// Works `x fresh`. A name that is seen only by way of an unfilled cycle is fresh all the same.
    fn fresh(&self, hypothesis: &mut Hypothesis<'a>) -> Option<Stop<'a>> {
        let (stop, supply) = (hypothesis.step(), &self.book.loaded.universe.supply);
        let (machine, Some(Stop::Fails(_))) = (&mut hypothesis.machine, &stop) else { return stop };
        match machine.choices.last() {
            Some(&name)
                if self.case.is_unmade(self.book, name, hypothesis.cursor)
                    && !supply.is_among(name, machine.taken.as_slice()) =>
            {
                machine.taken = Some(supply.with(machine.taken, name));
                machine.pass_over()
            }
            _ => stop,
        }
    }

    /// What becomes of a hypothesis whose machine has a choice, or cannot go on.
    pub fn stopped(&mut self, hypothesis: &Hypothesis<'a>, stop: Stop<'a>) -> End<'a> {
        match stop {
            Stop::Chooses(choice) => {
                let most = if self.is_strict { usize::MAX } else { MOST_BRANCHES };
                for option in self.options(hypothesis, choice).into_iter().take(most).rev() {
                    let mut chosen = hypothesis.copy();
                    if choice.unknown.is_open() && chosen.machine.choose(choice.unknown, option).is_ok() {
                        self.branch(chosen);
                    }
                }
                End::Dropped
            }
            Stop::Halts(Halt::Limit(limit)) => End::Refused(self.book.options.limits.passed(limit)),
            Stop::Fails(miss) => End::Stuck(hypothesis.obstacle(hypothesis.machine.scope.line, miss)),
            _ => End::Stuck(hypothesis.unmet(hypothesis.machine.scope.line)),
        }
    }

    /// Where the rule leaves them open, what is written says which are worth trying.
    fn options(&self, hypothesis: &Hypothesis<'a>, choice: Choice<'a>) -> Vec<&'a Term<'a>> {
        let (terms, (earlier, later)) = (self.book.terms, self.case.premises.split_at(hypothesis.cursor));
        match choice.options {
            Options::Among(options) => options.to_vec(),
            Options::Lengths => (later.len().saturating_sub(2)..=later.len() + 1)
                .map(|length| terms.integer(length.into()))
                .collect(),
            Options::Fresh(first) => {
                let seen = earlier.iter().flat_map(|premise| premise.claim.slots).copied();
                let seen = seen
                    .chain(self.case.claim.of_kind(terms, is_input))
                    .flat_map(|slot| slot.parts(|_| true));
                let seen: rustc_hash::FxHashSet<_> = seen.inspect(|_| terms.spend(4)).collect();
                let new = self
                    .case
                    .claim
                    .of_kind(terms, is_output)
                    .chain(later.iter().flat_map(|premise| premise.claim.slots).copied());
                let is_candidate = |part: &&'a Term<'a>| {
                    is_like(part, first)
                        && part.sorts.covers(&choice.unknown.sorts)
                        && (!seen.contains(part) || self.case.is_unmade(self.book, part, hypothesis.cursor))
                };
                let names = new.flat_map(|slot| slot.parts(|part| !seen.contains(part))).filter(is_candidate);
                let unmade = self.case.unmade.iter().copied().filter(is_candidate);
                names.take(MOST_NAMES).chain(unmade).chain([first]).collect()
            }
            // A student may rename the binder in the premises alone. A name that the conclusion lacks is the likelier.
            Options::Bound(usual) => {
                let names = |slots: Vec<&'a Term<'a>>| {
                    let parts = slots.into_iter().flat_map(|slot| slot.parts(|_| true));
                    parts.inspect(|_| terms.spend(1)).filter(|part| part.is_name() && *part != usual)
                };
                if self.is_strict {
                    return vec![usual];
                }
                let old: rustc_hash::FxHashSet<_> = names(self.case.claim.slots.to_vec()).collect();
                let mut all = Vec::from_iter(names(
                    later.iter().flat_map(|premise| premise.claim.slots).copied().collect(),
                ));
                all.sort_by_key(|name| (old.contains(name), name.number));
                all.dedup();
                [usual].into_iter().chain(all).take(MOST_NAMES).collect()
            }
        }
    }

    pub fn branch(&mut self, hypothesis: Hypothesis<'a>) {
        self.branches += 1;
        // A right step must be found however many choices its rule has.
        self.pending.extend((self.is_strict || self.branches <= 2 * MOST_BRANCHES).then_some(hypothesis));
    }

    /// Holds the written outputs against those that the machine has come to.
    fn compare_outputs(&mut self, hypothesis: &mut Hypothesis<'a>) -> Going<'a> {
        let (line, claim) = (self.rule.conclusion, self.case.claim);
        hypothesis.blank_what_is_generalised(line);
        let before = (!self.is_strict).then(|| hypothesis.copy());
        if let Err((slot, miss)) = hypothesis.fit(line, claim, is_output) {
            if !miss.is_failure() {
                return Err(self.stopped(hypothesis, miss.into()));
            }
            let (mut before, mut wrong) = (before.ok_or(End::Dropped)?, None);
            for output in claim.places(self.book.terms, is_output) {
                let value = before
                    .known(&line.slots()[output], Pass::Using)
                    .map_err(|miss| self.stopped(hypothesis, miss.into()))?;
                let is_wrong = Some(output) == slot || !self.book.are_same(value, claim.slots[output]);
                wrong = wrong.or(is_wrong.then_some(output));
            }
            before.faults.push(Fault::Output(wrong.ok_or_else(|| self.stopped(hypothesis, miss.into()))?));
            *hypothesis = Hypothesis { cost: before.cost + cost::OUTPUT, ..before };
        }
        self.compare_deferred(hypothesis, |_| true);
        // The outputs may have left a collection to take apart.
        match hypothesis.step() {
            Some(stop @ (Stop::Chooses(_) | Stop::Fails(_))) => Err(self.stopped(hypothesis, stop)),
            _ => Ok(()),
        }
    }

    fn concluded(
        &self,
        mut hypothesis: Hypothesis<'a>,
        obstacle: Option<Obstacle<'a>>,
    ) -> Result<Verdict<'a>, Error> {
        let (case, mut faults) = (self.case, Vec::new());
        for Asked { line, turn, nth, premise } in std::mem::take(&mut hypothesis.amiss) {
            hypothesis.machine.scope.turn = turn;
            let wanted = hypothesis.instance(line, false);
            faults.push(match premise {
                Some(place) => Fault::Premise { nth, step: case.premises[place].step, wanted },
                None => Fault::Missing(nth, wanted),
            });
        }
        let is_misnamed = matches!(hypothesis.faults.first(), Some(Fault::Name));
        faults.extend(hypothesis.faults.drain(usize::from(is_misnamed)..).chain(obstacle.map(Fault::Stuck)));
        let mut cost = hypothesis.cost + obstacle.map_or(0, |_| cost::STUCK);
        // A premise that is missing or wrong leaves the side conditions without a footing.
        if faults.is_empty() {
            faults = conditions::faults(self.book, &mut hypothesis, case)?;
            let (scope, may_be_settled) =
                (&hypothesis.machine.scope, !hypothesis.is_vague && !case.claim.has_blank());
            let is_written = |term: &&'a Term<'a>| !scope.resolved(term).has_hole();
            let undecided = scope.delayed.iter().find(|delayed| {
                may_be_settled && delayed.is_obligation() && delayed.terms.iter().all(is_written)
            });
            faults.extend(undecided.map(|delayed| Fault::Undecided(delayed.line)));
            cost += cost::CONDITION * faults.len();
        }
        faults.extend((is_misnamed && obstacle.is_none()).then_some(Fault::Name));
        let conclusion = if self.is_strict && !case.claim.has_blank() {
            case.claim
        } else {
            hypothesis.instance(self.rule.conclusion, obstacle.is_none())
        };
        let needed = hypothesis.reopened.map(|Asked { line, turn, .. }| {
            hypothesis.machine.scope.turn = turn;
            hypothesis.instance(line, true)
        });
        Ok(Verdict {
            rule: Some(self.rule),
            faults,
            cost,
            conclusion,
            fresh: hypothesis.machine.taken,
            needed,
        })
    }
}
