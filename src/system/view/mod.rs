//! What the search found, as the plain data of the seam and as messages.

mod complaints;
mod names;
mod phrasing;
mod proofread;
mod sheet;
mod signs;
mod solution;
mod steps;

pub use phrasing::Phrasing;
pub use solution::Solution;
