//! What an exercise leaves to the student.

use rustc_hash::FxHashSet;

use crate::derivation::{Part, Phrase, PhraseId, SlotKind, StepId};

/// A part of a step that an exercise can leave blank.
#[derive(Clone, Copy)]
pub enum Hole {
    Slot(usize),
    Rule,
}

/// What a student knows of a blank from its place. All of a kind are as wide, so that no width is a hint.
#[derive(Clone, Copy)]
pub enum BlankKind {
    Rule,
    Subject,
    Map,
    Value,
}

impl BlankKind {
    pub const COUNT: usize = 4;

    pub fn of(slot: SlotKind, answer: Option<&Phrase>) -> Self {
        // An empty map has no sort.
        let is_map = answer.is_some_and(|answer| match answer.sort {
            Some(sort) => sort.is_context(),
            None => answer.parts == [Part::symbol("∅")],
        });
        match slot {
            _ if is_map => Self::Map,
            SlotKind::Context => Self::Map,
            SlotKind::Subject => Self::Subject,
            SlotKind::Output => Self::Value,
        }
    }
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

impl Blanks {
    /// What a student writes for `answer`.
    pub fn written<'a>(&self, answer: &'a Phrase<'a>) -> &'a Phrase<'a> {
        answer
            .extension()
            .filter(|_| self.unseen.contains(&answer.id))
            .map_or(answer, |extension| extension.written)
    }
}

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
