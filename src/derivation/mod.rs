//! The seam: a derivation as plain data, whoever made it.
//!
//! A producer, the built-in `language` or a `system` of rules, fills these types. Every later stage reads only them.

mod by_phrase;
mod excerpt;
mod extent;
mod judgment;
mod marked;
mod phrase;
mod sequence;
mod sheet;
mod step;

pub use by_phrase::ByPhrase;
pub use excerpt::Regions;
pub use extent::{Size, Wanted};
pub use judgment::{Form, FormPart, Judgment, Slot, SlotKind};
pub use marked::{Comment, Marked};
pub use phrase::{
    Bare, Break, Class, Extension, Gap, Learned, Map, Naming, Part, Phrase, PhraseId, Phrases, Precedence,
    Sign, Sort,
};
pub use sequence::{Rewrite, Sequence};
pub use sheet::{Sheet, Syntax};
pub use step::{Above, Condition, Derivation, Failure, Narration, Rule, Saying, Schema, Step, StepId};
