//! What an exercise leaves to the student.

use rustc_hash::FxHashSet;

use crate::derivation::{PhraseId, StepId};

/// A part of a step that an exercise can leave blank.
#[derive(Clone, Copy)]
pub enum Hole {
    Slot(usize),
    Rule,
}

#[derive(Default)]
pub struct Blanks {
    pub holes: Holes,
    /// The outputs that are asked for and that no judgment shows, which the legend must not show either.
    pub answers: FxHashSet<PhraseId>,
    /// What maps bind that has an answer inside it, as a type scheme has its type.
    pub holders: FxHashSet<PhraseId>,
    /// The maps that the question itself gives, which are shown whole all the same.
    pub given: FxHashSet<PhraseId>,
    /// The maps that stand only in blanks. A student cannot know their labels, so the blanks hold them written out.
    pub unseen: FxHashSet<PhraseId>,
    /// The maps that hold themselves. They cannot be written out, so the legend has them even if only blanks do.
    pub cycles: FxHashSet<PhraseId>,
    /// Whether the answers are shown.
    pub filled: bool,
}

/// For each step, a bit for its rule and one for each slot. No judgment has more than 60 slots.
#[derive(Default)]
pub struct Holes(Vec<u64>);

impl Hole {
    fn bit(self) -> u64 {
        match self {
            Self::Rule => 1,
            Self::Slot(slot) => 2 << slot,
        }
    }
}

impl Holes {
    pub fn of(holes: &[(StepId, Hole)]) -> Self {
        let mut bits = vec![0; holes.iter().map(|(step, _)| step.0 as usize + 1).max().unwrap_or(0)];
        holes.iter().for_each(|(step, hole)| bits[step.0 as usize] |= hole.bit());
        Self(bits)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, step: StepId, hole: Hole) -> bool {
        self.0.get(step.0 as usize).is_some_and(|bits| bits & hole.bit() != 0)
    }

    pub fn has_a_rule(&self) -> bool {
        self.0.iter().any(|bits| bits & Hole::Rule.bit() != 0)
    }
}
