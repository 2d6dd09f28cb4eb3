//! The second producer of derivations: it reads a rule file, parses goals by its grammar, and searches.
//!
//! Data flows from `file` through `grammar`, `parser` and `rules` to `search`, and `view` fills the seam.

mod file;
mod grammar;
mod loaded;
mod parser;
mod rules;
mod search;
mod term;
mod view;
mod writing;

pub use file::SHIPPED;
pub use loaded::{Loaded, SystemArenas};
pub use view::{Phrasing, Reduction, Solution};
