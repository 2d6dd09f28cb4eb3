//! The seam: a derivation as plain data, whoever made it.
//!
//! A producer, the built-in `language` or a `system` of rules, fills these types. Every later stage reads only them.

mod judgment;
mod marked;
mod phrase;
mod sequence;
mod sheet;
mod size;
mod step;
mod wanted;

pub use judgment::{Form, FormPart, Judgment, Slot, SlotKind};
pub use marked::{Comment, Marked};
pub use phrase::{
    Bare, Break, Class, Extension, Gap, Learned, Map, Naming, Part, Phrase, PhraseId, Phrases, Precedence,
    Sign, Sort,
};
pub use sequence::{Rewrite, Sequence};
pub use sheet::{Equation, Sheet, Syntax};
pub use size::Size;
pub use step::{
    Above, Beside, Condition, Derivation, Failure, Narration, Pointed, Rule, Saying, Schema, Step, StepId,
};
pub use wanted::Wanted;
