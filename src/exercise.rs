//! Picks the parts of a derivation or a reduction that an exercise leaves blank.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::{Derivation, Phrase, PhraseId, Sequence, SlotKind, StepId};
use crate::error::Error;
use crate::limits::count;
use crate::notation::{Blanks, Hole, Holes, Inventory};
use crate::options::{Choice, Labels, Options};
use crate::stack;

pub struct Exercise {
    /// What may be left blank. If nothing is listed, outputs are, or rules where there are no outputs.
    pub asked: Vec<Asked>,
    /// How many blanks to leave. `None` is all.
    pub count: Option<usize>,
    pub seed: u64,
    pub solution: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Asked {
    Slots(SlotKind),
    Rules,
}

impl Choice for Asked {
    const WORDS: &[(&str, Self)] = &[
        ("values", Self::Slots(SlotKind::Output)),
        ("rules", Self::Rules),
        ("envs", Self::Slots(SlotKind::Context)),
        ("exprs", Self::Slots(SlotKind::Subject)),
    ];
}

impl Exercise {
    /// The blanks in `derivation`, and a warning if they are fewer than were asked for.
    pub fn blanks(
        &self,
        derivation: &Derivation,
        options: &Options,
    ) -> Result<(Blanks, Option<String>), Error> {
        let holes = self.holes(derivation, options);
        if holes.is_empty() {
            return Err(Error::usage("this derivation has nothing of that kind to leave blank")
                .note("the conclusion keeps its term and environment; `subst` has no environments; `article` and `--labels none` have no rule names"));
        }
        let (holes, warning) = self.chosen(holes);
        let (mut asked, mut shown, mut hidden) = (Vec::new(), FxHashSet::default(), Vec::new());
        for id in derivation.walk() {
            for (index, (slot, phrase)) in derivation[id].judgment.slots().enumerate() {
                let output = phrase.filter(|_| slot.kind == SlotKind::Output);
                match holes.contains(id, Hole::Slot(index)) {
                    true => {
                        asked.extend(output);
                        hidden.extend(phrase);
                    }
                    false => shown.extend(output.map(|phrase| phrase.id)),
                }
            }
        }
        asked.retain(|phrase| !shown.contains(&phrase.id));
        let mut answers: FxHashSet<_> = asked.iter().map(|phrase| phrase.id).collect();
        let given = maps_in_inputs(derivation, [derivation.root()].into_iter());
        let unseen = &answers - &maps_in_inputs(derivation, derivation.walk());
        let holders = &holders(derivation, &answers) - &shown;
        let cycles = cycles(hidden);
        if !cycles.is_empty() {
            answers.extend(only_in_legend(&cycles, derivation, &holes));
        }
        let cycles = cycles.iter().map(|map| map.id).collect();
        Ok((Blanks { holes, answers, holders, given, unseen, cycles, filled: self.solution }, warning))
    }

    /// The same for a reduction, whose values are its terms. A step has the number of the term that it leads to.
    pub fn blanks_in_reduction(
        &self,
        sequence: &Sequence,
        options: &Options,
    ) -> Result<(Blanks, Option<String>), Error> {
        let is_term = |asked: &Asked| matches!(asked, Asked::Slots(SlotKind::Output | SlotKind::Subject));
        let asks_terms = self.asked.is_empty() || self.asked.iter().any(is_term);
        let asks_rules = self.asked.contains(&Asked::Rules) && options.labels != Labels::None;
        let mut holes = Vec::new();
        for (id, rewrite) in (1..).map(StepId).zip(&sequence.rewrites) {
            holes.extend(asks_terms.then_some((id, Hole::Slot(0))));
            holes.extend((asks_rules && !rewrite.rules.is_empty()).then_some((id, Hole::Rule)));
        }
        if holes.is_empty() {
            return Err(Error::usage("this reduction has nothing of that kind to leave blank")
                .note("it keeps its first term, and the steps of the built-in language have no rule names"));
        }
        let (holes, warning) = self.chosen(holes);
        Ok((Blanks { holes, filled: self.solution, ..Blanks::default() }, warning))
    }

    fn chosen(&self, mut holes: Vec<(StepId, Hole)>) -> (Holes, Option<String>) {
        let (available, wanted) = (holes.len(), self.count.unwrap_or(holes.len()));
        choose(&mut holes, wanted, self.seed);
        let warning = (wanted > available)
            .then(|| format!("there is room for only {} blanks, not {}", count(available), count(wanted)));
        (Holes::of(&holes), warning)
    }

    /// Every place that could be a blank, from the root up.
    fn holes(&self, derivation: &Derivation, options: &Options) -> Vec<(StepId, Hole)> {
        let has_outputs =
            |id: StepId| derivation[id].judgment.slots().any(|(slot, _)| slot.kind == SlotKind::Output);
        let usual =
            if derivation.walk().any(has_outputs) { Asked::Slots(SlotKind::Output) } else { Asked::Rules };
        let is_asked = |asked| self.asked.contains(&asked) || (self.asked.is_empty() && asked == usual);
        let mut holes = Vec::new();
        for id in derivation.walk() {
            for (index, (slot, phrase)) in derivation[id].judgment.slots().enumerate() {
                // The root's inputs are the question.
                let is_question =
                    derivation[id].is_given || (id == derivation.root() && slot.kind != SlotKind::Output);
                let is_hole = phrase.is_some() && !is_question && is_asked(Asked::Slots(slot.kind));
                holes.extend(is_hole.then_some((id, Hole::Slot(index))));
            }
            let is_named = !derivation[id].is_unfinished
                && !derivation[id].is_given
                && !derivation[id].rule.name.is_empty()
                && options.has_labels();
            holes.extend((is_named && is_asked(Asked::Rules)).then_some((id, Hole::Rule)));
        }
        holes
    }
}

/// The bound values that are no answers themselves, but have one inside.
fn holders(derivation: &Derivation, answers: &FxHashSet<PhraseId>) -> FxHashSet<PhraseId> {
    let (inventory, mut holding) = (Inventory::of_derivation(derivation), FxHashSet::default());
    for phrase in &inventory.phrases {
        // A single sign or number gives nothing away.
        let is_answer = |sub: &Phrase| answers.contains(&sub.id) && sub.subs().next().is_some();
        if phrase.subs().any(|sub| is_answer(sub) || holding.contains(&sub.id)) {
            holding.insert(phrase.id);
        }
    }
    let bound = inventory.maps.iter().filter_map(|map| map.extension()).flat_map(|own| &own.bindings);
    let bound = bound.filter_map(|(_, value)| value.map(|value| value.id));
    bound.filter(|id| holding.contains(id) && !answers.contains(id)).collect()
}

/// Enough of the maps in `phrases` to break every cycle, as `σ₁ = [f ↦ ⟨λx.x, σ₁⟩]` is one.
fn cycles<'a>(phrases: Vec<&'a Phrase<'a>>) -> Vec<&'a Phrase<'a>> {
    /// `is_open` says of each phrase that was met whether it is still being walked.
    fn walk<'a>(
        phrase: &'a Phrase<'a>,
        is_open: &mut FxHashMap<PhraseId, bool>,
        cycles: &mut Vec<&'a Phrase<'a>>,
    ) {
        let written = phrase.extension().map(|extension| extension.written);
        match is_open.get(&phrase.id) {
            Some(true) if written.is_some() => return cycles.push(phrase),
            // A cycle may be entered at its closure. The walk then goes on to the map that it holds.
            Some(true) | None => _ = is_open.insert(phrase.id, true),
            Some(false) => return,
        }
        phrase.subs().chain(written).for_each(|sub| stack::grow(|| walk(sub, is_open, cycles)));
        is_open.insert(phrase.id, false);
    }
    let (mut is_open, mut cycles) = (FxHashMap::default(), Vec::new());
    phrases.into_iter().for_each(|phrase| walk(phrase, &mut is_open, &mut cycles));
    cycles
}

/// The maps that the definitions of `cycles` bring into the legend, and that no judgment shows.
fn only_in_legend<'a>(
    cycles: &[&'a Phrase<'a>],
    derivation: &Derivation<'a>,
    holes: &Holes,
) -> Vec<PhraseId> {
    let shown = derivation.walk().flat_map(|id| {
        let slots = derivation[id].judgment.phrases.iter().enumerate();
        slots
            .filter(move |(slot, _)| !holes.contains(id, Hole::Slot(*slot)))
            .filter_map(|(_, phrase)| *phrase)
    });
    let shown = FxHashSet::from_iter(Inventory::of_phrases(shown).maps.into_iter().map(|map| map.id));
    let maps = Inventory::of_phrases(cycles.iter().copied()).maps.into_iter();
    maps.map(|map| map.id).filter(|id| !shown.contains(id)).collect()
}

/// The named maps that the inputs of `steps` show, or that their definitions do.
fn maps_in_inputs(derivation: &Derivation, steps: impl Iterator<Item = StepId>) -> FxHashSet<PhraseId> {
    let slots = steps.flat_map(|id| derivation[id].judgment.slots());
    let phrases = slots.filter(|(slot, _)| slot.kind != SlotKind::Output).filter_map(|(_, phrase)| phrase);
    Inventory::of_phrases(phrases).maps.into_iter().map(|map| map.id).collect()
}

/// Keeps `count` of `holes`. Sheets in notes are compared byte for byte, so this must never change.
fn choose(holes: &mut Vec<(StepId, Hole)>, count: usize, seed: u64) {
    let mut random = oorandom::Rand32::new(seed);
    for index in 0..count.min(holes.len()) {
        let other = random.rand_range(index as u32..holes.len() as u32);
        holes.swap(index, other as usize);
    }
    holes.truncate(count);
}
