//! What a person would not have written in a goal, and how much each such thing counts.

use super::wish::{Outcome, Wish};
use crate::system::grammar::{Grammar, SortId};
use crate::system::invention::Inventor;
use crate::system::invention::places::{self, Path, Place};
use crate::system::term::Term;

#[derive(Clone, Copy)]
pub enum Oddity {
    /// One for each part too many.
    Long,
    /// `skip`, or the test of `if true` or `if0 1`.
    Constant,
    /// `¬¬p`, `-(1)` or `(a; b); c`.
    Awkward,
    LargeNumbers,
    /// `p ∨ p`, `y := y` or `val x = 1 in x`.
    Twins,
    /// A number that nothing depends on, such as the 9 of `0 × 9`, or a `letrec` that does not recur.
    Idle,
    /// An earlier goal differs only in its numbers.
    Familiar,
    /// A part that the rules never come to.
    Dead,
    /// An `f` that is never applied, a name that nothing binds, or a label that a record has twice.
    Misnamed,
    NoVariable,
}

/// Each with its place, which is empty for the whole goal.
pub type Oddities = Vec<(Path, Oddity)>;

impl Oddity {
    pub fn cost(self) -> usize {
        match self {
            Self::Long => 1,
            Self::Constant | Self::Awkward | Self::LargeNumbers => 2,
            Self::Twins | Self::Idle | Self::Familiar => 3,
            Self::Dead => 6,
            Self::Misnamed | Self::NoVariable => 10,
        }
    }
}

/// A goal that has a derivation, as it is searched for oddities.
pub struct Review<'r, 'a> {
    pub inventor: &'r Inventor<'a>,
    pub wish: &'r Wish<'r, 'a>,
    pub goal: &'a Term<'a>,
    pub outcome: Outcome<'a>,
}

impl<'a> Review<'_, 'a> {
    pub fn grammar(&self) -> &'a Grammar<'a> {
        self.wish.loaded.terms.grammar
    }

    /// The sorts of the judgment's outputs, or of its inputs.
    pub fn sorts(&self, of_outputs: bool) -> impl Iterator<Item = SortId> {
        let form = &self.grammar()[self.wish.loaded.terms.form(self.goal).unwrap_or_default()];
        form.side(of_outputs, &form.slots).map(|(declared, _)| declared.sort)
    }

    /// The parts that were invented, without types such as the `int` of `λx:int. x`.
    pub fn program(&self) -> Vec<Place<'a>> {
        let is_type = |sort| self.sorts(true).any(|it| it == sort) && self.sorts(false).all(|it| it != sort);
        let is_program = |place: &Place| !place.sort.is_some_and(is_type);
        let mut all = places::inside(self.goal, self.grammar(), is_program);
        all.retain(|place| is_program(place) && self.wish.leaves_open(&place.path));
        all
    }
}
