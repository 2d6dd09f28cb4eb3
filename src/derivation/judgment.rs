//! Judgments: a form such as `σ ⊢ e ⇒ v` or `Γ ⊢ e : τ`, with a phrase in each of its slots.

use std::rc::Rc;

use super::phrase::{Part, Phrase};

pub struct Form<'a> {
    pub slots: Vec<Slot<'a>>,
    /// How it is written. A slot that is not among these is not shown.
    pub parts: Vec<FormPart<'a>>,
}

#[derive(Clone, Copy)]
pub enum FormPart<'a> {
    Part(Part<'a>),
    /// By its place among the slots.
    Slot(usize),
}

#[derive(Clone, Copy)]
pub struct Slot<'a> {
    /// Its field in JSON, if it has one.
    pub field: Option<&'a str>,
    pub kind: SlotKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotKind {
    /// An input that the subject is read in, such as an environment.
    Context,
    /// Any other input.
    Subject,
    /// What a slide fills in later, and what an exercise leaves blank.
    Output,
}

#[derive(Clone)]
pub struct Judgment<'a> {
    pub form: Rc<Form<'a>>,
    /// One for each slot. `None` was never found, and is shown as `?`.
    pub phrases: Box<[Option<&'a Phrase<'a>>]>,
}

impl<'a> Judgment<'a> {
    pub fn slots(&self) -> impl Iterator<Item = (Slot<'a>, Option<&'a Phrase<'a>>)> {
        self.form.slots.iter().copied().zip(self.phrases.iter().copied())
    }

    /// Those of its outputs that were found.
    pub fn outputs(&self) -> impl Iterator<Item = &'a Phrase<'a>> {
        self.slots().filter(|(slot, _)| slot.kind == SlotKind::Output).filter_map(|(_, phrase)| phrase)
    }
}
