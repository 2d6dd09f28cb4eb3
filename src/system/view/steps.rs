//! An answer, or the attempt that got furthest, as the steps of a derivation.

use rustc_hash::FxHashMap;

use super::phrasing::Phrasing;
use super::uses::{Shown, Slots, Use};
use crate::derivation::{self, Above, Condition, Derivation, Judgment, Phrase, Step, StepId, Wanted};
use crate::limits::Limit;
use crate::stack;
use crate::system::grammar::{FormId, Role};
use crate::system::machine::Scope;
use crate::system::rules::{Kind, Line, RuleId};
use crate::system::search::Answer;
use crate::system::term::Term;

/// A derivation of fewer judgments is written out wherever it is used. A reader would not look it up.
const LEAST_SHARED: u32 = 6;
/// A step and its phrases take so many units of [`Limits::room`](crate::limits::Limits::room).
const STEP: usize = 128;

pub struct Builder<'b, 'l, 'a> {
    phrasing: &'b Phrasing<'l, 'a>,
    wanted: Wanted,
    pub whole: Scope<'a>,
    steps: Vec<Step<'a>>,
    /// The step of each shared answer, by its slots and by how many of its levels are shown.
    shared: FxHashMap<(*const Answer<'a>, Slots<'a>, usize), StepId>,
    originals: FxHashMap<(*const Answer<'a>, Slots<'a>), StepId>,
    rules: FxHashMap<RuleId, derivation::Rule<'a>>,
}

impl<'b, 'l, 'a> Builder<'b, 'l, 'a> {
    pub fn new(phrasing: &'b Phrasing<'l, 'a>, whole: Scope<'a>, wanted: Wanted) -> Self {
        let (steps, shared, originals, rules) = Default::default();
        Self { phrasing, wanted, whole, steps, shared, originals, rules }
    }

    /// The derivation of the steps so far.
    pub fn finish(self) -> Derivation<'a> {
        let root = &self.steps[self.steps.len() - 1].judgment;
        let kinds =
            [derivation::SlotKind::Subject, derivation::SlotKind::Context, derivation::SlotKind::Output];
        let subject = kinds.into_iter().find_map(|kind| root.slots().find(|(slot, _)| slot.kind == kind)?.1);
        let subject = subject.unwrap_or_else(|| self.phrasing.phrases.words(&[]));
        Derivation {
            definitions: self.phrasing.definitions(),
            hypotheses: self.phrasing.loaded.given.iter().map(|given| self.phrasing.term(given)).collect(),
            maps: self.phrasing.named.borrow().clone(),
            schemas: self.phrasing.schemas(|rule| self.wanted.schemas && self.rules.contains_key(&rule.id)),
            ..Derivation::new(self.steps, subject)
        }
    }

    /// The step for `answer`, whose judgment the step below has as `slots`.
    pub fn derived(
        &mut self,
        answer: &'a Answer<'a>,
        slots: &[&'a Term<'a>],
        levels: usize,
    ) -> Result<StepId, Limit> {
        let instance = || {
            Vec::from_iter(slots.iter().filter(|_| answer.unknowns > 0).map(|slot| self.whole.resolved(slot)))
        };
        let key = (answer.size >= LEAST_SHARED)
            .then(|| (std::ptr::from_ref(answer), instance(), levels.min(answer.depth as usize)));
        if let Some(&id) = key.as_ref().and_then(|key| self.shared.get(key)) {
            self.steps[id.0 as usize].is_shared = true;
            return Ok(id);
        }
        let used = Use::of_answer(answer, &mut self.whole);
        // The search has shown that they fit.
        used.slots
            .iter()
            .chain(&used.hidden)
            .zip(slots)
            .filter(|(slot, _)| !slot.is_ground)
            .for_each(|(slot, asked)| _ = self.whole.unify(slot, asked));
        _ = self.whole.split_anyhow();
        let slots: Vec<_> = used.slots.iter().map(|slot| Some(self.whole.resolved(slot))).collect();
        let id = self.step(&used, &slots, levels, |_| Ok(None))?;
        if let Some((answer, instance, shown)) = key {
            if self.phrasing.options.depth.is_some() {
                let original = *self.originals.entry((answer, instance.clone())).or_insert(id);
                self.steps[id.0 as usize].copies = Some(original).filter(|original| *original != id);
            }
            self.shared.insert((answer, instance, shown), id);
        }
        Ok(id)
    }

    /// The step for a use whose premises are known already.
    pub fn replayed(&mut self, used: &Use<'a>, levels: usize) -> Result<StepId, Limit> {
        self.step(used, &Vec::from_iter(used.slots.iter().copied().map(Some)), levels, |_| Ok(None))
    }

    /// The step for the first of `uses`, each of which needs the next. `last` is set to the step of the last.
    pub fn failed(
        &mut self,
        uses: &[Use<'a>],
        levels: usize,
        last: &mut Option<StepId>,
    ) -> Result<StepId, Limit> {
        let slots = uses[0].asked_slots(&self.whole);
        let further = |builder: &mut Self| {
            (uses.len() > 1).then(|| builder.failed(&uses[1..], levels - 1, last)).transpose()
        };
        let id = self.step(&uses[0], &slots, levels, further)?;
        let step = &mut self.steps[id.0 as usize];
        (step.is_unfinished, step.is_elided) = (true, step.is_elided || (levels <= 1 && uses.len() > 1));
        *last = last.or((uses.len() == 1).then_some(id));
        Ok(id)
    }

    fn step(
        &mut self,
        used: &Use<'a>,
        slots: &[Option<&'a Term<'a>>],
        levels: usize,
        further: impl FnOnce(&mut Self) -> Result<Option<StepId>, Limit>,
    ) -> Result<StepId, Limit> {
        let (phrasing, form) = (self.phrasing, used.form);
        // An answer has a step for each of its instances, so the limit on nodes does not bound the steps.
        phrasing.steps.update(|steps| steps + 1);
        if phrasing.steps.get() > phrasing.options.limits.room() / STEP {
            return Err(Limit::Room);
        }
        let written = phrasing.proofread_form(form, slots.iter().copied());
        // Maps are numbered as they are met, so the inputs come before the premises and the outputs after.
        let inputs = phrasing.terms.grammar[form].inputs(slots.iter());
        inputs.flatten().for_each(|slot| _ = phrasing.term(slot));
        let is_elided = levels <= 1 && used.premises().any(|line| !self.is_quiet(line));
        let mut above = Vec::with_capacity(used.above.len());
        for shown in used.above.iter().filter(|_| !is_elided) {
            above.push(match shown {
                Shown::Premise(line, answer, slots) if !self.is_quiet(line) => {
                    let id = stack::grow(|| self.derived(answer, slots, levels - 1))?;
                    self.steps[id.0 as usize].is_call |= !line.is_about_a_part && line.form == Some(form);
                    Above::Premise(id)
                }
                Shown::Replayed(_, premise) => {
                    Above::Premise(stack::grow(|| self.replayed(premise, levels - 1))?)
                }
                Shown::Premise(_, answer, slots) => {
                    self.condition(phrasing.judgment(answer.goal.form, &slots[..answer.slots.len()]))
                }
                Shown::Condition(term) => self.condition(term),
            });
        }
        if levels > 1 {
            above.extend(stack::grow(|| further(self))?.map(Above::Premise));
        }
        let phrases: Box<[Option<&Phrase>]> =
            slots.iter().map(|slot| slot.map(|slot| phrasing.term(slot))).collect();
        let rule = match used.rule {
            Some(rule) => *self.rules.entry(rule.id).or_insert_with(|| phrasing.rule(rule)),
            None => derivation::Rule { key: "", name: "", is_decided_by_premise: false },
        };
        let narration =
            used.rule.filter(|_| self.wanted.narration).map(|rule| Box::new(phrasing.narration(used, rule)));
        self.steps.push(Step {
            is_assumed: phrasing.terms.grammar[form].role == Role::Assumed,
            is_given: used.rule.is_some_and(|rule| matches!(rule.kind, Kind::Given)),
            is_elided,
            narration,
            ..Step::new(rule, Judgment { form: written, phrases }, above)
        });
        Ok(StepId(self.steps.len() as u32 - 1))
    }

    fn condition(&self, term: &'a Term<'a>) -> Above<'a> {
        let term = self.whole.resolved(term);
        let condition = Condition::new(self.phrasing.term(term));
        Above::Condition(Condition { idle_unless_named: self.phrasing.idle_unless_named(term), ..condition })
    }

    fn is_quiet(&self, line: &Line) -> bool {
        line.form.is_some_and(|form: FormId| self.phrasing.terms.grammar[form].is_quiet())
    }
}
