//! An answer, or the attempt that got furthest, as the steps of a derivation.
//!
//! Each use of a rule has unknowns of its own. Going from the root up, they are moved into one scope for the
//! whole tree, and tied there to what the step below made of them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::phrasing::Phrasing;
use crate::derivation::{self, Above, Condition, Derivation, Judgment, Phrase, Step, StepId};
use crate::limits::Limit;
use crate::stack;
use crate::system::grammar::FormId;
use crate::system::rules::{Instruction, Line, Rule};
use crate::system::search::furthest::Trail;
use crate::system::search::{Answer, Attempt, Extent, Goal, Link, Scope, Tables};
use crate::system::term::Term;

/// A derivation of fewer judgments is written out wherever it is used. A reader would not look it up.
const LEAST_SHARED: u32 = 6;

type Slots<'a> = Vec<&'a Term<'a>>;

/// One use of a rule, or a goal that no rule fits, with its terms in the whole tree's scope.
pub struct Use<'a> {
    pub goal: &'a Goal<'a>,
    pub rule: Option<&'a Rule<'a>>,
    pub slots: Slots<'a>,
    above: Vec<Met<'a>>,
    /// What an unfinished one asked last.
    asked: Slots<'a>,
    /// Where its own unknowns start.
    pub start: usize,
}

enum Met<'a> {
    Premise(&'a Line<'a>, &'a Answer<'a>, Slots<'a>),
    Condition(&'a Term<'a>),
}

pub struct Builder<'b, 'l, 'a> {
    phrasing: &'b Phrasing<'l, 'a>,
    pub whole: Scope<'a>,
    steps: Vec<Step<'a>>,
    /// The step of each shared answer, by its slots and by how many of its levels are shown.
    shared: FxHashMap<(*const Answer<'a>, Slots<'a>, usize), StepId>,
    originals: FxHashMap<(*const Answer<'a>, Slots<'a>), StepId>,
    rules: FxHashMap<*const Rule<'a>, derivation::Rule<'a>>,
}

impl<'a> Use<'a> {
    /// What `scope` holds of a use of `rule`, moved into `whole`. `failing` is a side condition that did not hold.
    fn of(
        mut scope: Scope<'a>,
        goal: &'a Goal<'a>,
        rule: &'a Rule<'a>,
        above: Option<&'a Link<'a>>,
        failing: Option<&'a Line<'a>>,
        needs_room: bool,
        whole: &mut Scope<'a>,
    ) -> Self {
        let links = Link::all(above).into_iter().map(|link| (link.line, link.turn, link.premise));
        let mut met = Vec::new();
        for (line, turn, premise) in links.chain(failing.map(|line| (line, scope.turn, None))) {
            scope.turn = turn;
            met.push(match premise {
                Some((answer, slots)) => Met::Premise(line, answer, slots.to_vec()),
                None => Met::Condition(scope.build(line.pattern, Extent::Quoted).unwrap_or(line.written)),
            });
        }
        let mut own = Self {
            goal,
            rule: Some(rule),
            slots: goal.slots.to_vec(),
            above: met,
            asked: Vec::new(),
            start: 0,
        };
        own.each_term(|term| scope.resolved(term));
        let start = if needs_room { whole.make_room(scope.values.len()) } else { 0 };
        if needs_room {
            own.each_term(|term| whole.imported(term, start));
        }
        Self { start, ..own }
    }

    pub fn of_attempt(attempt: &Attempt<'a>, whole: &mut Scope<'a>) -> Self {
        let failing = match attempt.rule.program[attempt.next] {
            Instruction::Check(line) | Instruction::Tie(line) => Some(line),
            _ => None,
        };
        let own =
            Self::of(attempt.scope.clone(), attempt.goal, attempt.rule, attempt.above, failing, true, whole);
        Self {
            asked: attempt
                .asked
                .iter()
                .map(|slot| whole.imported(attempt.scope.resolved(slot), own.start))
                .collect(),
            ..own
        }
    }

    pub fn of_goal(goal: &'a Goal<'a>, whole: &mut Scope<'a>) -> Self {
        let start = whole.make_room(goal.unknowns as usize);
        let slots = goal.slots.iter().map(|slot| whole.imported(slot, start)).collect();
        Self { goal, rule: None, slots, above: Vec::new(), asked: Vec::new(), start }
    }

    fn each_term(&mut self, mut change: impl FnMut(&'a Term<'a>) -> &'a Term<'a>) {
        let above = self.above.iter_mut().flat_map(|met| match met {
            Met::Premise(.., slots) => &mut slots[..],
            Met::Condition(term) => std::slice::from_mut(term),
        });
        self.slots.iter_mut().chain(above).for_each(|term| *term = change(term));
    }

    /// Ties its inputs to those that `below` asked about.
    pub fn follow(&self, below: &Self, whole: &mut Scope<'a>) {
        let form = &whole.terms().grammar[self.goal.form];
        for (nth, (own, asked)) in self.slots.iter().zip(&below.asked).enumerate() {
            // An attempt that failed may have got no further than this.
            let _ = (!(form.is_output(nth) && self.goal.is_open)).then(|| whole.unify(own, asked));
        }
    }

    /// Its slots, with none for an output that was to be found.
    pub fn asked_slots(&self, whole: &Scope<'a>) -> Vec<Option<&'a Term<'a>>> {
        let form = &whole.terms().grammar[self.goal.form];
        let is_known = |nth: usize| !form.is_output(nth) || self.goal.slots[nth].place().is_none();
        self.slots.iter().enumerate().map(|(nth, slot)| is_known(nth).then(|| whole.resolved(slot))).collect()
    }
}

/// The uses along `trail`, the root's first. The last is by the `best` attempt at its goal, if there is one.
pub fn failed_uses<'a>(trail: &Trail<'_, 'a>, tables: &Tables<'a>, whole: &mut Scope<'a>) -> Vec<Use<'a>> {
    let mut uses: Vec<Use<'a>> = Vec::new();
    for end in trail.leading.iter().copied().map(Some).chain([trail.best]) {
        let own = match end {
            Some(end) => Use::of_attempt(&end.attempt, whole),
            None => Use::of_goal(tables[trail.last].goal, whole),
        };
        uses.last().into_iter().for_each(|below| own.follow(below, whole));
        uses.push(own);
    }
    uses
}

impl<'b, 'l, 'a> Builder<'b, 'l, 'a> {
    pub fn new(phrasing: &'b Phrasing<'l, 'a>, whole: Scope<'a>) -> Self {
        let (steps, shared, originals, rules) = Default::default();
        Self { phrasing, whole, steps, shared, originals, rules }
    }

    /// The derivation of the steps so far, with the schemas of its rules if `has_schemas`.
    pub fn finish(self, has_schemas: bool) -> Derivation<'a> {
        let root = &self.steps[self.steps.len() - 1].judgment;
        let kinds =
            [derivation::SlotKind::Subject, derivation::SlotKind::Context, derivation::SlotKind::Output];
        let subject = kinds.into_iter().find_map(|kind| root.slots().find(|(slot, _)| slot.kind == kind)?.1);
        let used: FxHashSet<_> = self.rules.keys().copied().filter(|_| has_schemas).collect();
        let subject = subject.unwrap_or_else(|| self.phrasing.phrases.words(&[]));
        Derivation {
            maps: self.phrasing.named.borrow().clone(),
            schemas: self.phrasing.schemas(|rule| used.contains(&std::ptr::from_ref(rule))),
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
        let mut own = Use::of(
            answer.scope(self.whole.store),
            answer.goal,
            answer.rule,
            answer.above,
            None,
            !answer.is_ground,
            &mut self.whole,
        );
        if answer.unknowns == 0 {
            own.slots = answer.slots.to_vec();
        }
        // The search has shown that they fit.
        own.slots
            .iter()
            .zip(slots)
            .filter(|(own, _)| !own.is_ground)
            .for_each(|(own, slot)| _ = self.whole.unify(own, slot));
        let slots: Vec<_> = own.slots.iter().map(|slot| Some(self.whole.resolved(slot))).collect();
        let id = self.step(&own, &slots, levels, |_| Ok(None))?;
        if let Some((answer, instance, shown)) = key {
            if self.phrasing.options.depth.is_some() {
                let original = *self.originals.entry((answer, instance.clone())).or_insert(id);
                self.steps[id.0 as usize].copies = Some(original).filter(|original| *original != id);
            }
            self.shared.insert((answer, instance, shown), id);
        }
        Ok(id)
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
        own: &Use<'a>,
        slots: &[Option<&'a Term<'a>>],
        levels: usize,
        further: impl FnOnce(&mut Self) -> Result<Option<StepId>, Limit>,
    ) -> Result<StepId, Limit> {
        /// No format spends fewer bytes on a step.
        const LEAST_BYTES: usize = 32;
        let (phrasing, form) = (self.phrasing, own.goal.form);
        if self.steps.len() > phrasing.options.limits.output.max(1 << 20) / LEAST_BYTES {
            return Err(Limit::Output);
        }
        let judgment = phrasing
            .judgment(form, &Vec::from_iter(slots.iter().map(|slot| slot.unwrap_or(phrasing.terms.hole(0)))));
        phrasing.proofread(judgment);
        // Maps are numbered as they are met, so the inputs come before the premises and the outputs after.
        let inputs =
            slots.iter().enumerate().filter(|(nth, _)| !phrasing.terms.grammar[form].is_output(*nth));
        inputs.filter_map(|(_, slot)| *slot).for_each(|slot| _ = phrasing.term(slot));
        let is_elided = levels <= 1
            && own.above.iter().any(|met| matches!(met, Met::Premise(line, ..) if !self.is_quiet(line)));
        let mut above = Vec::with_capacity(own.above.len());
        for met in own.above.iter().filter(|_| !is_elided) {
            above.push(match met {
                Met::Premise(line, answer, slots) if !self.is_quiet(line) => {
                    let id = stack::grow(|| self.derived(answer, slots, levels - 1))?;
                    self.steps[id.0 as usize].is_call |=
                        !line.is_about_a_part.get() && line.form == Some(form);
                    Above::Premise(id)
                }
                Met::Premise(_, answer, slots) => self.condition(phrasing.judgment(answer.goal.form, slots)),
                Met::Condition(term) => self.condition(term),
            });
        }
        if levels > 1 {
            above.extend(stack::grow(|| further(self))?.map(Above::Premise));
        }
        let phrases: Box<[Option<&Phrase>]> =
            slots.iter().map(|slot| slot.map(|slot| phrasing.term(slot))).collect();
        let rule = match own.rule {
            Some(rule) => *self.rules.entry(rule).or_insert_with(|| phrasing.rule(rule)),
            None => derivation::Rule { key: "", name: "", is_decided_by_premise: false },
        };
        self.steps.push(Step {
            is_elided,
            ..Step::new(rule, Judgment { form: phrasing.form(form, judgment), phrases }, above)
        });
        Ok(StepId(self.steps.len() as u32 - 1))
    }

    fn condition(&self, term: &'a Term<'a>) -> Above<'a> {
        Above::Condition(Condition {
            phrase: self.phrasing.term(self.whole.resolved(term)),
            is_implied: false,
            reveals: &[],
        })
    }

    fn is_quiet(&self, line: &Line) -> bool {
        line.form.is_some_and(|form: FormId| self.phrasing.terms.grammar[form].is_quiet)
    }
}
