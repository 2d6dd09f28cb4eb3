//! The seam: a derivation as plain data, whoever made it.
//!
//! A producer, such as the built-in `language`, fills these types. Every later stage reads only them.

mod judgment;
mod phrase;
mod sequence;
mod step;

pub use judgment::{Form, FormPart, Judgment, Slot, SlotKind};
pub use phrase::{
    Bare, Break, Class, Extension, Gap, Map, Naming, Part, Phrase, PhraseId, Phrases, Precedence, Sign, Sort,
};
pub use sequence::{Rewrite, Sequence};
pub use step::{Above, Condition, Derivation, Failure, Narration, Place, Rule, Saying, Schema, Step, StepId};
