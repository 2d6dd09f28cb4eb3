//! Rules and goals, from their text to what the machine follows.

mod beside;
mod guards;
mod model;
mod openings;
mod order;
mod parses;
mod patterns;
mod reader;
mod slips;

pub use beside::Lead;
pub use model::{
    Action, Base, Instruction, Line, Notation, Opening, Pattern, Position, Range, Rule, RuleId, Segment,
    Symbol, Variables,
};
pub use order::{are_rivals, definition};
pub use patterns::PatternArenas;
pub use reader::{Question, Reader, Start, Wording};
