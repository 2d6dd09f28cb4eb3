//! Rules and goals, from their text to what the machine follows.

mod beside;
mod claims;
mod clauses;
mod guards;
mod model;
mod negation;
mod openings;
mod order;
mod parses;
mod patterns;
mod quantifiers;
mod question;
mod reader;
mod slips;

pub use beside::Lead;
pub use claims::Claim;
pub use model::{
    Action, Base, Instruction, Kind, Line, Notation, Opening, Pattern, Position, Range, Rule, RuleId,
    Segment, Symbol, Turns, Variables, Wording,
};
pub use negation::forms_needed;
pub use order::{are_rivals, definition, inputs};
pub use patterns::PatternArenas;
pub use quantifiers::{Quantifier, Stated};
pub use question::{Question, Start};
pub use reader::Reader;
