//! Finds the steps that are wrong, and spares those that only rely on them.
//!
//! A slip in one line also sets its neighbours at odds with it. So each step is tried as written,
//! and again with its neighbours' slips corrected, and the kinder result stands. Corrected outputs
//! travel from premises to conclusions, and then corrected inputs travel back.

use super::claim::{Claim, is_context, is_input, is_output, is_subject};
use super::marks::{Cause, Finding};
use super::rulebook::Rulebook;
use super::suspects::Mismatch;
use super::verdict::{Case, Fault, Premise, Verdict, cost};
use super::words::Words;
use super::written::{By, Item, Written};
use super::{conditions, diagnosis, early_reads, freshness, order};
use crate::error::Error;
use crate::system::grammar::Meaning;

/// So many premises of one step are each doubted in turn.
const MOST_DOUBTED: usize = 3;

pub struct Marker<'m, 'a> {
    pub book: &'m Rulebook<'a>,
    pub written: &'m Written<'a>,
    words: &'m Words<'m, 'a>,
    /// Each step that has a fault, with the outputs that it should have.
    pub corrected: Vec<Option<Claim<'a>>>,
    /// What each step should have been about, if a step below it says so.
    demanded: Vec<Option<Claim<'a>>>,
    /// Whether the step below each is at odds with it as it is written.
    pub is_disputed: Vec<bool>,
    findings: Vec<Vec<Finding>>,
    mismatches: Vec<Mismatch<'a>>,
    standings: Vec<Standing>,
}

/// How a step stands to its rule, whatever its findings are.
#[derive(Clone, Copy, Default)]
pub struct Standing {
    /// Whether it follows from its premises as it is written, be it wanted or not.
    pub holds_alone: bool,
    /// Whether a rule applies to it, and has asked for each of its premises.
    pub is_applied: bool,
    pub lacks_premise: bool,
    /// Whether its rule has a premise that is only assumed, or it is such a premise.
    pub assumes: bool,
    /// Whether it is spared only because nobody can tell what a faulty premise should have given.
    pub is_excused: bool,
    /// Whether the step below needs a premise about another term in its place.
    pub is_misplaced: bool,
    /// Whether the step below is at odds with it, if that step is about what it says.
    pub is_rejected: bool,
}

/// The findings of each step, and then those that are about no step.
pub struct Findings<'a> {
    pub of_steps: Vec<Vec<Finding>>,
    pub others: Vec<Finding>,
    pub standings: Vec<Standing>,
    /// The slots that are not what the rules expect, if the legend may be why.
    pub mismatches: Vec<Mismatch<'a>>,
}

/// The judgment that the conclusion must be, or why it cannot be what was set.
pub type Set<'a> = Result<Claim<'a>, String>;

impl<'m, 'a> Marker<'m, 'a> {
    pub fn new(book: &'m Rulebook<'a>, written: &'m Written<'a>, words: &'m Words<'m, 'a>) -> Self {
        let count = written.steps.len();
        Self {
            book,
            written,
            words,
            corrected: vec![None; count],
            demanded: vec![None; count],
            is_disputed: vec![false; count],
            findings: written.steps.iter().map(|step| step.flaws.clone()).collect(),
            standings: vec![Standing::default(); count],
            mismatches: Vec::new(),
        }
    }

    pub fn mark(mut self, order: Vec<usize>, set: Option<&Set<'a>>) -> Result<Findings<'a>, Error> {
        let (terms, mut verdicts) = (self.book.terms, Vec::with_capacity(order.len()));
        for &index in &order {
            let claim = self.written.steps[index].claim;
            let verdict = self.kindest(index, claim)?;
            let output = |slot| verdict.conclusion.slots.get(slot).copied().unwrap_or(terms.hole(0));
            self.corrected[index] =
                (!verdict.faults.is_empty()).then(|| claim.with(terms, is_output, output));
            self.standings[index].holds_alone = verdict.rule.is_some() && verdict.faults.is_empty();
            verdict.blamed().for_each(|premise| self.standings[premise].is_rejected = true);
            verdicts.push(verdict);
        }
        match (self.written.roots().next(), set) {
            (Some(root), Some(set)) => self.against(root, set),
            (Some(root), None) => self.infer_context(root)?,
            (None, _) => {}
        }
        let (mut rules, mut undecided, mut fresh) =
            (vec![None; order.len()], Vec::new(), vec![None; order.len()]);
        for (&index, mut verdict) in order.iter().zip(verdicts).rev() {
            let mut claim = self.written.steps[index].claim;
            if let Some(demanded) = self.demanded[index].filter(|_| !verdict.faults.is_empty()) {
                let other = self.kindest(index, demanded)?;
                (claim, verdict) =
                    if other.cost < verdict.cost { (demanded, other) } else { (claim, verdict) };
            }
            self.note_mismatches(index, claim, &verdict)?;
            let verdict = self.with_other_choice(index, claim, &verdict)?.unwrap_or(verdict);
            self.note_disputes(index, claim)?;
            rules[index] =
                verdict.rule.filter(|_| verdict.faults.is_empty() && self.demanded[index].is_none());
            fresh[index] = verdict.fresh.filter(|_| verdict.faults.is_empty());
            self.note_standing(index, &verdict)?;
            for &fault in &verdict.faults {
                let finding = self.words.fault(index, claim, &verdict, fault);
                match fault {
                    Fault::Missing(..) => self.findings[index].push(finding.because(Cause::Missing)),
                    Fault::Name => self.findings[index].push(finding.because(Cause::Name)),
                    Fault::Premise { step, wanted, .. } => self.demand(step, wanted, finding),
                    Fault::Choice { step, .. } => self.findings[step].push(finding),
                    Fault::Undecided(_) => undecided.push((index, finding)),
                    _ => self.findings[index].push(finding),
                }
            }
            self.book.check_work()?;
        }
        for early in early_reads::find(self.book, self.written, &order, &rules)? {
            self.findings[early.step].push(self.words.early_read(early));
        }
        for stale in freshness::find(self.book, self.written, &order, &fresh) {
            self.findings[stale.step].push(self.words.stale(stale));
        }
        self.finish(undecided)
    }

    fn note_standing(&mut self, index: usize, verdict: &Verdict<'a>) -> Result<(), Error> {
        let is_vague = |premise: usize| self.corrected[premise].is_some_and(Claim::has_blank);
        if self.written.steps[index].premises().any(is_vague) {
            let as_written = self.written.judged(
                self.book,
                index,
                |it| it,
                |case| diagnosis::acquittal(self.book, case),
            )?;
            self.standings[index].is_excused = as_written.is_none();
        }
        self.standings[index].is_applied = verdict.rule.is_some();
        self.standings[index].assumes =
            verdict.rule.is_some_and(|rule| rule.lines().any(|line| self.book.is_assumed(line.form)));
        for &fault in &verdict.faults {
            match fault {
                Fault::Stuck(_) | Fault::Extra(_) => self.standings[index].is_applied = false,
                Fault::Missing(..) => self.standings[index].lacks_premise = true,
                Fault::Premise { step, wanted, .. } => {
                    self.standings[step].is_misplaced |=
                        !self.book.agree(self.written.steps[step].claim, wanted, is_subject);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn demand(&mut self, step: usize, wanted: Claim<'a>, finding: Finding) {
        let (terms, stated) = (self.book.terms, self.written.steps[step].claim);
        let input =
            |slot: usize| if wanted.slots[slot].is_hole() { stated.slots[slot] } else { wanted.slots[slot] };
        self.demanded[step].get_or_insert(if stated.form == wanted.form {
            stated.with(terms, is_input, input)
        } else {
            wanted
        });
        self.findings[step].push(finding);
    }

    /// The step at `index`, taken to be `claim`, with its premises in the light that suits it best.
    fn kindest(&self, index: usize, claim: Claim<'a>) -> Result<Verdict<'a>, Error> {
        let step = &self.written.steps[index];
        let verdict = |is_corrected: &dyn Fn(usize) -> bool, doubted: Option<usize>| {
            let premise = |stated: Premise<'a>| {
                let corrected = self.corrected[stated.step];
                Premise {
                    claim: corrected.filter(|_| is_corrected(stated.step)).unwrap_or(stated.claim),
                    is_suspect: corrected.is_some(),
                    ..stated
                }
            };
            match step.by {
                By::Piece(..) => Ok(self.citation(
                    claim,
                    step.premises().next().map(|step| {
                        premise(Premise { step, claim: self.written.steps[step].claim, is_suspect: false })
                    }),
                )),
                _ => self.written.judged(self.book, index, premise, |case| {
                    let case = Case { claim, doubted, ..case };
                    let written = diagnosis::verdict(self.book, case)?;
                    if written.cost <= cost::ORDER || doubted.is_some() {
                        return Ok(written);
                    }
                    Ok(order::reordered(self.book, case, &written)?.into_iter().fold(written, Verdict::or))
                }),
            }
        };
        let mut best = verdict(&|_| false, None)?;
        let suspects =
            || step.premises().enumerate().filter(|(_, premise)| self.corrected[*premise].is_some());
        if best.cost > 0 && suspects().next().is_some() {
            best = best.or(verdict(&|_| true, None)?);
        }
        // It may pass on the mistake of one premise, and not that of another.
        for (_, copied) in suspects().take(if suspects().count() > 1 { MOST_DOUBTED } else { 0 }) {
            if best.cost > 0 {
                best = best.or(verdict(&|premise| premise != copied, None)?);
            }
        }
        for (nth, premise) in suspects().take(MOST_DOUBTED) {
            if best.cost >= cost::SUSPECT && !best.blamed().any(|blamed| blamed == premise) {
                let other =
                    Some(verdict(&|_| false, Some(nth))?).filter(|other| other.blamed().eq([premise]));
                best = other.filter(|other| other.cost <= best.cost).unwrap_or(best);
            }
        }
        Ok(best)
    }

    /// Notes what the `verdict` on the step at `index` expects of that step and of its premises.
    fn note_mismatches(
        &mut self,
        index: usize,
        claim: Claim<'a>,
        verdict: &Verdict<'a>,
    ) -> Result<(), Error> {
        if verdict.cost <= cost::NAME || self.written.abbreviations.is_empty() {
            return Ok(());
        }
        for &fault in &verdict.faults {
            let remark = self.words.classic_mistake(index, claim, verdict, fault);
            match fault {
                Fault::Premise { step, wanted, .. } => self.expect(step, wanted, false, remark),
                Fault::Output(_) => self.expect(index, verdict.conclusion, false, remark),
                _ => {}
            }
        }
        for is_open in [is_subject, is_context] {
            let open = claim.blanked(self.book.terms, is_open);
            if let Some(inferred) = self.acquittal(index, open, None, None)? {
                self.expect(index, inferred.conclusion, true, None);
            }
        }
        Ok(())
    }

    fn expect(&mut self, step: usize, wanted: Claim<'a>, is_inferred: bool, remark: Option<&'static str>) {
        let slots =
            wanted.slots.iter().enumerate().filter(|_| wanted.form == self.written.steps[step].claim.form);
        self.mismatches.extend(slots.map(|(slot, expected)| Mismatch {
            step,
            slot,
            expected,
            is_inferred,
            remark,
        }));
    }

    /// A step that cites a piece must be just what that piece derives.
    fn citation(&self, claim: Claim<'a>, root: Option<Premise<'a>>) -> Verdict<'a> {
        let (terms, right) = (
            self.book.terms,
            Verdict { rule: None, faults: Vec::new(), cost: 0, conclusion: claim, fresh: None, needed: None },
        );
        let Some(root) = root.filter(|root| root.claim.form.is_some() && claim.form.is_some()) else {
            return right;
        };
        let differing = |is_wanted| {
            claim
                .places(terms, is_wanted)
                .find(|&slot| !self.book.are_same(claim.slots[slot], root.claim.slots[slot]))
        };
        if claim.form != root.claim.form || differing(is_input).is_some() {
            let (faults, conclusion) = (
                vec![Fault::Premise { nth: 0, step: root.step, wanted: claim }],
                claim.blanked(terms, is_output),
            );
            return Verdict { faults, cost: cost::PREMISE, conclusion, ..right };
        }
        let faults = Vec::from_iter(differing(is_output).map(Fault::Output));
        Verdict { cost: cost::OUTPUT * faults.len(), faults, conclusion: root.claim, ..right }
    }

    fn against(&mut self, root: usize, set: &Set<'a>) {
        let (step, terms) = (&self.written.steps[root], self.book.terms);
        match set {
            Err(why) => self.findings[root].push(Finding::wrong(step.place, why)),
            Ok(set) if self.book.are_same(set.term(terms), step.claim.term(terms)) => {}
            Ok(set) => {
                self.expect(root, *set, false, None);
                self.demand(root, *set, self.words.not_as_set(root, *set))
            }
        }
    }

    /// No step below says what the conclusion's environment should be, but its premises may agree on another.
    fn infer_context(&mut self, root: usize) -> Result<(), Error> {
        let (terms, claim) = (self.book.terms, self.written.steps[root].claim);
        let Some(before) = self.corrected[root].map(|_| self.kindest(root, claim)).transpose()? else {
            return Ok(());
        };
        let open = self.kindest(root, claim.blanked(terms, is_context))?;
        let inferred = claim.with(terms, is_context, |slot| open.conclusion.slots[slot]);
        let differs = |&slot: &usize| !self.book.are_same(claim.slots[slot], inferred.slots[slot]);
        let Some(slot) =
            claim.places(terms, is_context).find(differs).filter(|_| before.blamed().next().is_some())
        else {
            return Ok(());
        };
        // One slip either way: the environment that is not empty is the likelier to be it.
        let (after, is_empty) = (
            self.kindest(root, inferred)?.cost + cost::PREMISE,
            matches!(terms.meaning(inferred.slots[slot]), Some(Meaning::Empty(_))),
        );
        if after < before.cost || (after == before.cost && is_empty) {
            self.demand(root, inferred, self.words.not_as_premises(root, inferred, slot));
        }
        Ok(())
    }

    fn finish(mut self, undecided: Vec<(usize, Finding)>) -> Result<Findings<'a>, Error> {
        let (written, mut others) = (self.written, self.written.findings.clone());
        for (step, findings) in written.steps.iter().zip(&mut self.findings) {
            let gaps = || step.conditions().map(|nth| written.conditions[nth].gaps).chain([step.gaps]);
            findings.extend(
                gaps().find_map(|gaps| gaps.undefined).map(|name| Finding::undefined(step.place, name)),
            );
            let blank = match () {
                () if step.by == By::Blank || gaps().any(|gaps| gaps.has_blank) => {
                    Some(("a `?` is still to be filled in", Cause::Other))
                }
                () => step.is_elided().then_some(("its premises are still to be written", Cause::Missing)),
            };
            findings.extend(
                blank
                    .filter(|_| findings.is_empty())
                    .map(|(message, cause)| Finding::blank(step.place, message).because(cause)),
            );
        }
        for top in &written.tops {
            let Item::Condition(condition) = top.item else { continue };
            let values =
                |name| conditions::values_of(self.book, name, written.steps.iter().map(|step| step.claim));
            others.extend(
                conditions::truth(self.book, &written.conditions[condition], values)?
                    .err()
                    .map(|contrast| self.words.remark(condition, contrast)),
            );
            self.book.check_work()?;
        }
        // Any blank or fault may be why something is not settled.
        if others.is_empty() && self.findings.iter().all(Vec::is_empty) {
            undecided.into_iter().for_each(|(step, finding)| self.findings[step].push(finding));
        }
        self.mismatches.sort_by_key(|mismatch| mismatch.is_inferred);
        Ok(Findings {
            of_steps: self.findings,
            others,
            standings: self.standings,
            mismatches: self.mismatches,
        })
    }
}
