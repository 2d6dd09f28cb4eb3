//! Rules and goals, from their text to what the search follows.

mod model;
mod order;
mod patterns;
mod reader;
mod slips;

pub use model::{Base, Instruction, Line, Notation, Pattern, Position, Range, Rule, Segment, Variable};
pub use order::{are_rivals, definition};
pub use patterns::PatternArenas;
pub use reader::{Question, Reader, Start};
