//! Phrases and derivations to format-neutral tokens. This is the one place that adds parentheses.

mod figure;
pub mod glyphs;
mod inventory;
mod legend;
pub mod plain;
mod printer;
mod token;

pub use figure::{Blanks, Figure, Hole, Role, StatementId};
pub use inventory::Inventory;
pub use legend::{Definition, in_sight};
pub use printer::Printer;
pub use token::{Blank, BlankName, Label, LabelKind, Line, Sink, Token, TokenArena, Tokens};

pub use crate::derivation::Gap;
