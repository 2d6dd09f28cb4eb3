//! Places in a tree that is stored as a graph. A shared step stands at several, and nothing here unfolds it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::{Above, Derivation, SlotKind, Step, StepId};
use crate::notation::Inventory;
use crate::stack;

/// For each step, at how many places of its tree one of the `matches` stands, up to `u64::MAX`.
pub fn counts(derivation: &Derivation, matches: &[bool]) -> Vec<u64> {
    let mut counts: Vec<u64> = Vec::with_capacity(matches.len());
    for (step, &is_match) in derivation.steps.iter().zip(matches) {
        counts
            .push(step.premises().map(|id| counts[id.0 as usize]).fold(is_match.into(), u64::saturating_add));
    }
    counts
}

/// A step that stands only at the `nth` place with one of the `matches`, counting from 1, if there are so many.
///
/// The steps from there to the root are copied, so the tree stays the same.
pub fn single_out(derivation: &mut Derivation, matches: &[bool], mut nth: u64) -> Option<StepId> {
    let (counts, mut id, mut path) = (counts(derivation, matches), derivation.root(), Vec::new());
    while !(matches[id.0 as usize] && nth == 1) {
        nth -= u64::from(matches[id.0 as usize]);
        let holder = derivation[id].above.iter().enumerate().find_map(|(index, above)| match *above {
            Above::Premise(premise) if nth <= counts[premise.0 as usize] => Some((index, premise)),
            Above::Premise(premise) => {
                nth -= counts[premise.0 as usize];
                None
            }
            Above::Condition(_) => None,
        });
        let (index, premise) = holder?;
        path.push((std::mem::replace(&mut id, premise), index));
    }
    let own = copy(derivation, id);
    path.into_iter().rfold(own, |premise, (id, index)| {
        let id = copy(derivation, id);
        derivation.steps[id.0 as usize].above[index] = Above::Premise(premise);
        id
    });
    Some(own)
}

fn copy(derivation: &mut Derivation, id: StepId) -> StepId {
    derivation.steps.push(Step { is_shared: false, ..derivation[id].clone() });
    let copy = derivation.root();
    derivation.failure.iter_mut().filter(|it| it.step == Some(id)).for_each(|it| it.step = Some(copy));
    copy
}

/// The derivation of the step `root` alone.
pub fn focused<'a>(mut derivation: Derivation<'a>, root: StepId) -> Derivation<'a> {
    if root != derivation.root() {
        let slots = || derivation[root].judgment.slots();
        let kinds = [SlotKind::Subject, SlotKind::Context, SlotKind::Output];
        let subject = kinds.into_iter().find_map(|kind| slots().find(|(slot, _)| slot.kind == kind)?.1);
        derivation.subject = subject.unwrap_or(derivation.subject);
        derivation.failure = derivation.failure.filter(|_| derivation[root].is_unfinished);
    }
    prune(&mut derivation, root, usize::MAX);
    let named =
        FxHashSet::from_iter(Inventory::of_derivation(&derivation).given.iter().map(|it| it.given_name()));
    derivation.definitions.retain(|definition| named.contains(&definition.given_name()));
    derivation
}

/// Keeps so many `levels` from `root`, and nothing above a fold.
pub fn prune(derivation: &mut Derivation, root: StepId, levels: usize) {
    let mut heights: Vec<usize> = Vec::with_capacity(derivation.steps.len());
    for step in &derivation.steps {
        heights.push(1 + step.premises().map(|id| heights[id.0 as usize]).max().unwrap_or(0));
    }
    derivation.steps.iter_mut().for_each(|step| step.copies = None);
    let mut pruner = Pruner {
        old: derivation,
        heights,
        steps: Vec::new(),
        kept: FxHashMap::default(),
        dropped: Vec::new(),
    };
    pruner.keep(root, levels);
    let hidden = pruner.hide();
    let Pruner { steps, kept, .. } = pruner;
    if let Some(failure) = &mut derivation.failure {
        failure.step = kept.iter().find(|((old, _), _)| Some(*old) == failure.step).map(|(_, new)| *new);
    }
    let rules = FxHashSet::from_iter(steps.iter().map(|step| step.rule.key));
    derivation.schemas.retain(|schema| rules.contains(schema.rule.key));
    (derivation.steps, derivation.hidden) = (steps, hidden);
}

struct Pruner<'p, 'a> {
    old: &'p Derivation<'a>,
    heights: Vec<usize>,
    steps: Vec<Step<'a>>,
    /// The new step for an old one, by how many of its levels are shown.
    kept: FxHashMap<(StepId, usize), StepId>,
    /// The old premises that `⋮` stands for.
    dropped: Vec<StepId>,
}

impl Pruner<'_, '_> {
    fn keep(&mut self, id: StepId, levels: usize) -> StepId {
        let (old, key) = (&self.old[id], (id, levels.min(self.heights[id.0 as usize])));
        if let Some(&new) = self.kept.get(&key) {
            // A step that is doubled only because its conclusion was copied is written out both times.
            self.steps[new.0 as usize].is_shared = old.is_shared;
            return new;
        }
        let mut step = Step { is_shared: false, ..old.clone() };
        if old.pointed.is_folded || (levels <= 1 && old.premises().next().is_some()) {
            self.dropped.extend(old.premises());
            (step.above, step.is_elided) = (Vec::new(), true);
        }
        for above in &mut step.above {
            if let Above::Premise(premise) = above {
                *premise = stack::grow(|| self.keep(*premise, levels - 1));
            }
        }
        let new = StepId(self.steps.len() as u32);
        self.steps.push(step);
        self.kept.insert(key, new);
        new
    }

    /// Keeps what is assumed or given in the parts that were dropped, and gives those steps. The root stays the last.
    fn hide(&mut self) -> Vec<StepId> {
        let (old, root) = (self.old, self.steps.pop());
        let mut waiting = Vec::from_iter(old.hidden.iter().chain(&self.dropped).copied().rev());
        let (first, mut seen) = (self.steps.len() as u32, FxHashSet::default());
        while let Some(id) = waiting.pop() {
            if seen.insert(id) {
                waiting.extend(old[id].premises().rev());
                self.steps.extend((old[id].is_assumed || old[id].is_given).then(|| old[id].clone()));
            }
        }
        let last = self.steps.len() as u32;
        self.kept.values_mut().filter(|new| new.0 == first).for_each(|new| new.0 = last);
        self.steps.extend(root);
        (first..last).map(StepId).collect()
    }
}
