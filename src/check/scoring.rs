//! Finds what each step of an answer loses, by walking it beside the model. The unit is one step of the model.
//!
//! A step loses its own share if something is wrong with it, and the shares of the premises that it lacks. A step that
//! follows by its rule from a slip loses nothing. One that its rule cannot vouch for, because a line next to it is blank
//! or cannot be read, must be what the model has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::blame::Findings;
use super::claim::{Claim, is_context, is_input, is_output};
use super::marks::Cause;
use super::model::{Asked, Found, Modeller, Part};
use super::pairing::{self, Attempt};
use super::rulebook::Rulebook;
use super::written::{By, Written};
use crate::error::Error;
use crate::stack;
use crate::system::term::Term;

/// What an answer loses, each loss with its step.
#[derive(Default)]
pub struct Losses {
    pub charged: Vec<(usize, f64)>,
    /// The steps of the model that a slip has made needless.
    pub skipped: Vec<(usize, f64)>,
    pub earned: f64,
    /// The steps that do not name their rule, though the sheet asks for it.
    pub unnamed: Vec<usize>,
}

pub struct Scorer<'s, 'a> {
    book: &'s Rulebook<'a>,
    modeller: &'s Modeller<'s, 'a>,
    written: &'s Written<'a>,
    findings: &'s Findings<'a>,
    losses: Losses,
    /// The terms that a slip has been seen to put in the place of the model's.
    carried: FxHashSet<[&'a Term<'a>; 2]>,
    /// What each name that the legend leaves open has been taken for.
    meanings: FxHashMap<&'a Term<'a>, &'a Term<'a>>,
    /// How many steps have been found to lack a premise.
    gaps: usize,
}

/// What the steps below say of a step.
#[derive(Clone, Copy, Default)]
struct Setting {
    /// Whether the rule below vouches for its inputs.
    is_anchored: bool,
    /// Whether an earlier slip has led it away from the model.
    is_astray: bool,
    asks_name: bool,
}

impl<'s, 'a> Scorer<'s, 'a> {
    pub fn new(
        book: &'s Rulebook<'a>,
        modeller: &'s Modeller<'s, 'a>,
        written: &'s Written<'a>,
        findings: &'s Findings<'a>,
    ) -> Self {
        let (losses, carried, meanings, gaps) = Default::default();
        Self { book, modeller, written, findings, losses, carried, meanings, gaps }
    }

    /// `None` if the tree at `root` derives another `question`, and has not merely miscopied it in its last line.
    pub fn losses(
        mut self,
        root: usize,
        question: Claim<'a>,
        model: &'a Part<'a>,
    ) -> Result<Option<Losses>, Error> {
        let claim = self.written.steps[root].claim;
        if claim.form.is_some() && !self.book.agree(claim, question, is_input) {
            // A premise that suits the question, and not the last line, shows which of the two was meant.
            let is_witness = |premise: usize| {
                let is_needed = |part: &&Part<'a>| {
                    self.book.agree(self.written.steps[premise].claim, part.claim, is_input)
                };
                self.findings.standings[premise].is_rejected && model.premises.iter().any(is_needed)
            };
            if model.rule.is_none() || !self.written.steps[root].premises().any(is_witness) {
                return Ok(None);
            }
        }
        self.step(root, model, Setting { is_anchored: true, ..Setting::default() })
            .map(|()| Some(self.losses))
    }

    fn step(&mut self, mut index: usize, part: &'a Part<'a>, mut setting: Setting) -> Result<(), Error> {
        self.book.terms.spend(16);
        self.book.check_work()?;
        while let (By::Piece(..), Some(root)) =
            (&self.written.steps[index].by, self.written.steps[index].premises().next())
        {
            self.charge_if_faulty(index);
            index = root;
        }
        let (step, standing) = (&self.written.steps[index], self.findings.standings[index]);
        let (optional, premises): (Vec<_>, Vec<_>) =
            step.premises().partition(|&it| self.book.is_optional(self.written.steps[it].claim.form));
        optional.into_iter().for_each(|premise| self.charge_if_faulty(premise));
        let attempt = |&premise: &usize| {
            let (claim, own) = (self.written.steps[premise].claim, self.findings.standings[premise]);
            Attempt {
                claim,
                above: self.written.steps[premise]
                    .premises()
                    .map(|it| self.written.steps[it].claim)
                    .collect(),
                standing: own,
                is_wanted: standing.is_applied && !own.is_misplaced && claim.form.is_some(),
            }
        };
        let attempts = Vec::from_iter(premises.iter().map(attempt));
        let places = pairing::pairs(self.book, &attempts, part.premises);
        let is_complete = standing.is_applied
            && !standing.lacks_premise
            && !step.is_elided()
            && attempts.iter().all(|it| it.is_wanted);
        let is_vouched = is_complete
            && !standing.is_excused
            && !step.claim.has_blank()
            && attempts.iter().all(|it| !it.claim.has_blank());
        let differs = |claim: Claim<'a>, part: &Part<'a>, kind| {
            claim.form.is_some() && !self.book.agree(claim, part.claim, kind)
        };
        setting.is_astray |= differs(step.claim, part, is_input);
        setting.asks_name = if let Asked::Blanks(_, name) = part.asked { name } else { setting.asks_name };
        let is_astray = setting.is_astray
            || attempts
                .iter()
                .zip(&places)
                .any(|(it, place)| place.is_some_and(|at| differs(it.claim, part.premises[at], |_| true)));
        let wrong_inputs = self.wrong_slots(index, part, is_input, setting.is_anchored);
        let above = Setting { is_anchored: is_vouched, ..setting };
        for (&premise, place) in premises.iter().zip(&places) {
            place.map_or(Ok(()), |place| stack::grow(|| self.step(premise, part.premises[place], above)))?;
        }
        let detours = (0..premises.len()).filter(|&nth| places[nth].is_none() && attempts[nth].is_wanted);
        let unmet = (0..part.premises.len()).filter(|&nth| !places.contains(&Some(nth)));
        let (detours, due) = (
            Vec::from_iter(detours.map(|nth| premises[nth])),
            unmet.map(|nth| part.premises[nth].worth).sum(),
        );
        self.book.terms.spend(places.len() * part.premises.len() / 8);
        // What stands in the place of a premise bears the cost of that premise.
        let stray =
            (0..premises.len()).find(|&nth| places[nth].is_none() && attempts[nth].standing.is_misplaced);
        self.detours(
            stray.map_or(index, |nth| premises[nth]),
            &detours,
            due,
            is_complete,
            Setting { is_astray, ..above },
        )?;
        let wrong_outputs = self.wrong_slots(index, part, is_output, is_vouched);
        self.own_share(index, part, wrong_inputs | wrong_outputs, is_vouched, setting.asks_name);
        Ok(())
    }

    /// The premises of the step at `index` that the model lacks take the place of those worth `due`, which the step lacks.
    fn detours(
        &mut self,
        index: usize,
        detours: &[usize],
        due: f64,
        is_complete: bool,
        setting: Setting,
    ) -> Result<(), Error> {
        let (start, mut covered) = (self.losses.charged.len(), 0.0);
        let gaps = self.gaps;
        // A blank may be all that lets the step do without a premise.
        let is_vouched = setting.is_anchored;
        self.gaps += usize::from(!is_vouched && due > 0.0 || !is_complete);
        for &detour in detours {
            let claim = self.written.steps[detour].claim.blanked(self.book.terms, is_output);
            // Where the rules leave a choice, the student's own is measured by what is left to derive after it.
            let part = match if setting.is_astray { Found::Unknown } else { self.modeller.search(claim) } {
                Found::Derived(answer) => self.modeller.of_answer(answer),
                Found::Unknown => self.modeller.of_own(self.written, &self.findings.standings, detour)?,
                Found::Underivable => {
                    self.losses.charged.push((detour, due));
                    continue;
                }
            };
            covered += part.worth;
            stack::grow(|| self.step(detour, part, setting))?;
        }
        let rest = (due - covered).max(0.0);
        match () {
            () if !is_complete => self.losses.charged.push((index, rest.max(due.min(1.0)))),
            () if !is_vouched => self.losses.charged.push((index, rest)),
            () if setting.is_astray && self.gaps == gaps => self.losses.skipped.push((index, rest)),
            () if setting.is_astray || !self.findings.of_steps[index].is_empty() => {
                self.losses.charged.push((index, rest))
            }
            () => {}
        }
        let charged = &mut self.losses.charged[start..];
        let (total, most) = (charged.iter().map(|(_, loss)| loss).sum::<f64>(), due.max(1.0));
        charged.iter_mut().filter(|_| total > most).for_each(|(_, loss)| *loss *= most / total);
        Ok(())
    }

    /// A bit for each slot of this `kind` that is blank, or that is neither vouched for nor what `part` has.
    fn wrong_slots(
        &mut self,
        index: usize,
        part: &Part<'a>,
        kind: fn(crate::derivation::SlotKind) -> bool,
        is_vouched: bool,
    ) -> u64 {
        let (step, mut wrong) = (&self.written.steps[index], 0);
        let is_faultless = self.findings.of_steps[index].iter().all(|finding| finding.cause != Cause::Other);
        for slot in step.claim.places(self.book.terms, kind) {
            let (written, term) = (step.written.operands[slot], step.claim.slots[slot]);
            let model = part
                .claim
                .slots
                .get(slot)
                .filter(|_| part.rule.is_some() && part.claim.form == step.claim.form);
            let is_modelled = model.is_some_and(|&model| match term.is_ground {
                true => self.carried.contains(&[term, model]) || self.book.are_same(term, model),
                false => {
                    self.book.are_same(term, model)
                        && self.book.are_same(self.meanings.entry(written).or_insert(model), model)
                }
            });
            let follows = is_vouched && is_faultless && term.is_ground;
            let is_context = step.claim.places(self.book.terms, is_context).any(|it| it == slot);
            self.carried.extend(model.filter(|_| follows || is_context).map(|&model| [term, model]));
            wrong |= u64::from(written.has_hole() || !(follows || is_modelled)) << slot.min(63);
        }
        wrong
    }

    /// A step's share is split evenly among its blanks. Any other fault costs as one of them does.
    fn own_share(
        &mut self,
        index: usize,
        part: &Part<'a>,
        wrong_slots: u64,
        is_vouched: bool,
        asks_name: bool,
    ) {
        let (step, findings) = (&self.written.steps[index], &self.findings.of_steps[index]);
        let has = |cause| findings.iter().any(|finding| finding.cause == cause);
        let is_named = match &step.by {
            By::Rule(name) => {
                let is_modelled = part
                    .rule
                    .is_some_and(|rule| self.book.idiom.vocabulary.rules.meant(name).contains(&rule));
                !has(Cause::Name) && (is_modelled || (is_vouched && !has(Cause::Other)))
            }
            By::Unsaid => !asks_name,
            By::Blank | By::Piece(..) => false,
        };
        let is_nameless = part.rule.is_some_and(|rule| self.book.rule(rule).name.is_empty());
        self.losses.unnamed.extend(
            (step.by == By::Unsaid && asks_name && !is_nameless && step.claim.form.is_some())
                .then_some(index),
        );
        let wrong = match part.asked {
            _ if step.claim.form.is_none() => part.asked.count(),
            Asked::Whole => u32::from(wrong_slots != 0 || step.by == By::Blank || (asks_name && !is_named)),
            Asked::Blanks(slots, name) => (slots & wrong_slots).count_ones() + u32::from(name && !is_named),
        };
        let lost = f64::from(wrong.max(u32::from(has(Cause::Other) || has(Cause::Name))))
            / f64::from(part.asked.count().max(1));
        self.losses.charged.push((index, lost));
        self.losses.earned += (f64::from(part.asked.count().min(1)) - lost).max(0.0);
    }

    /// For a line that earns nothing.
    fn charge_if_faulty(&mut self, index: usize) {
        self.losses.charged.extend((!self.findings.of_steps[index].is_empty()).then_some((index, 1.0)));
    }
}
