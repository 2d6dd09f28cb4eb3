//! The second producer of derivations: it reads a rule file, parses goals by its grammar, and searches.
//!
//! Data flows from `file` through `grammar`, `parser`, `rules` and `machine` to `search`, and `view` fills the seam.
//! The stages before `view` are open to `check`, which applies the same rules to what a person wrote.

mod definitions;
pub mod file;
mod given;
pub mod grammar;
#[cfg(feature = "cli")]
pub mod invention;
mod loaded;
pub mod machine;
pub mod parser;
pub mod rules;
pub mod search;
pub mod term;
mod view;
pub mod writing;

pub use file::SHIPPED;
pub use loaded::{Loaded, SystemArenas};
pub use view::{Advice, Building, Move, Phrasing, Reduction, SmallStep, Solution, State};
