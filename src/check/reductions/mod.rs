//! Checks a written reduction, one step at a time.
//!
//! `reading` makes terms of its chain, with the legend put in as for a tree. `marker` asks the search which steps each
//! term can take, and `shares` says what each finding loses. The built-in language is held against `built-in.rules`.

mod marker;
mod reading;
mod shares;

pub use marker::{Marker, Marking};
pub use reading::{Reduction, arrows};
pub use shares::{Asked, grade};

pub const BUILT_IN: &str = include_str!("built-in.rules");
