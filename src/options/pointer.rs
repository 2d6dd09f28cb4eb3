//! The flags that point at steps of a derivation.

use std::fmt;

/// One use of such a flag.
#[derive(Clone, Debug)]
pub struct Pointer {
    pub effect: Effect,
    /// As it was typed: a rule's name or a judgment, and perhaps `#2`.
    pub step: String,
    /// The words of a note.
    pub text: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    Focus,
    Fold,
    CutAt,
    Highlight,
    Note,
}

impl Effect {
    pub const ALL: [Self; 5] = [Self::Focus, Self::Fold, Self::CutAt, Self::Highlight, Self::Note];

    pub fn flag(self) -> &'static str {
        match self {
            Self::Focus => "focus",
            Self::Fold => "fold",
            Self::CutAt => "cut-at",
            Self::Highlight => "highlight",
            Self::Note => "note",
        }
    }
}

/// As a message quotes it.
impl fmt::Display for Pointer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let quote = if self.step.chars().all(|c| c.is_alphanumeric() || "-#".contains(c)) { "" } else { "'" };
        write!(out, "`--{} {quote}{}{quote}`", self.effect.flag(), self.step)
    }
}
