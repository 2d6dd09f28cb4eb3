//! What the search found, as the plain data of the seam and as messages.

mod building;
mod collections;
mod complaints;
mod culprit;
mod forms;
mod halts;
mod idle;
mod learning;
mod names;
mod narration;
mod phrasing;
mod proofread;
mod redex;
mod reduction;
mod sheet;
mod signs;
mod small_step;
mod solution;
mod steps;
mod unfinished;
mod uses;

pub use building::{Advice, Building};
pub use phrasing::Phrasing;
pub use reduction::Reduction;
pub use small_step::{Move, SmallStep, State};
pub use solution::Solution;
