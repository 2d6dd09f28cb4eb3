//! Rule files as text: which there are, and what sections each has.

mod imports;
mod sections;
mod shipped;
mod text;

pub use sections::{Associativity, Block, Doubt, LevelText, RuleText, Sections, SortText, check_decoded};
pub use shipped::SHIPPED;
pub use text::{Text, ends_in_gap};
