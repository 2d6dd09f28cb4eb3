//! Derivations to format-neutral tokens. This is the one place that adds parentheses.

pub mod explain;
mod figure;
pub mod glyphs;
mod inventory;
pub mod letters;
pub mod plain;
mod printer;
pub mod rule_sheet;
mod terms;
mod texts;
mod token;

pub use figure::{Blanks, Figure, Part, Role, StepId};
pub use inventory::{Inventory, Thing};
pub use printer::{Definition, Printer};
pub use terms::symbol;
pub use texts::Texts;
pub use token::{Blank, Gap, Label, Line, Sink, Sort, Token, Tokens};
