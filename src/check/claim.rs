//! A judgment as someone claims it. It has no unknowns, but may have a hole for each blank.

use crate::derivation::SlotKind;
use crate::system::grammar::{FormId, Meaning};
use crate::system::machine::Goal;
use crate::system::term::{Term, Terms};

#[derive(Clone, Copy)]
pub struct Claim<'a> {
    /// `None` if it is too blank to tell. It then has no slots.
    pub form: Option<FormId>,
    pub slots: &'a [&'a Term<'a>],
}

impl<'a> Claim<'a> {
    pub const BLANK: Self = Self { form: None, slots: &[] };

    pub fn of(judgment: &'a Term<'a>, terms: &Terms<'a>) -> Self {
        match terms.meaning(judgment) {
            Some(Meaning::Form(form)) => Self { form: Some(form), slots: judgment.operands },
            _ => Self::BLANK,
        }
    }

    pub fn term(self, terms: &Terms<'a>) -> &'a Term<'a> {
        self.form
            .map_or_else(|| terms.hole(0), |form| terms.node(terms.grammar[form].constructor, self.slots))
    }

    /// The places of its slots that are of a kind that `is_wanted`.
    pub fn places(
        self,
        terms: &Terms<'a>,
        is_wanted: fn(SlotKind) -> bool,
    ) -> impl Iterator<Item = usize> + use<'a> {
        let slots = self.form.map_or(&[][..], |form| &terms.grammar[form].slots);
        (0..slots.len()).filter(move |&slot| is_wanted(slots[slot].1))
    }

    pub fn of_kind(
        self,
        terms: &Terms<'a>,
        is_wanted: fn(SlotKind) -> bool,
    ) -> impl Iterator<Item = &'a Term<'a>> + use<'a> {
        self.places(terms, is_wanted).map(move |slot| self.slots[slot])
    }

    /// With `change` made to each slot that is of a kind that `is_wanted`.
    pub fn with(
        self,
        terms: &Terms<'a>,
        is_wanted: fn(SlotKind) -> bool,
        mut change: impl FnMut(usize) -> &'a Term<'a>,
    ) -> Self {
        let mut slots = self.slots.to_vec();
        self.places(terms, is_wanted).for_each(|slot| slots[slot] = change(slot));
        Self { slots: terms.list(&slots), ..self }
    }

    /// With a blank in each slot whose kind `is_wanted`.
    pub fn blanked(self, terms: &'a Terms<'a>, is_wanted: fn(SlotKind) -> bool) -> Self {
        self.with(terms, is_wanted, |_| terms.hole(0))
    }

    /// What the machine is given. A blank needs no unknown, as it fits any term.
    pub fn goal(self) -> Goal<'a> {
        Goal {
            form: self.form.unwrap_or_default(),
            slots: self.slots,
            unknowns: 0,
            is_open: false,
            taken: None,
        }
    }

    pub fn has_blank(self) -> bool {
        self.form.is_none() || self.slots.iter().any(|slot| !slot.is_ground)
    }
}

pub fn is_input(kind: SlotKind) -> bool {
    kind != SlotKind::Output
}

pub fn is_output(kind: SlotKind) -> bool {
    kind == SlotKind::Output
}

pub fn is_subject(kind: SlotKind) -> bool {
    kind == SlotKind::Subject
}

pub fn is_context(kind: SlotKind) -> bool {
    kind == SlotKind::Context
}
