//! Phrases and derivations to format-neutral tokens. This is the one place that adds parentheses.

mod blanks;
mod collector;
mod faces;
mod figure;
pub mod glyphs;
mod inventory;
mod legend;
mod notes;
pub mod plain;
mod printer;
mod steps;
mod token;

pub use blanks::{BlankKind, Blanks, Hole, Holes};
pub use collector::Tokens;
pub use faces::Faces;
pub use figure::{Figure, Role, StatementId, given_name};
pub use inventory::Inventory;
pub use legend::{Definition, in_sight};
pub use printer::Printer;
pub use token::{Blank, BlankName, Label, LabelKind, Line, Sink, Token, TokenArena};

pub use crate::derivation::Gap;
