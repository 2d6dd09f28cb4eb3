//! Fits a derivation to a width and a height. One algorithm serves every format, given its measure.
//!
//! `naming` abbreviates long terms, `search` finds the cheapest arrangement of rows, breaks and
//! cuts, `pieces` builds that arrangement, and `place` gives it coordinates.

mod compose;
mod measure;
pub mod naming;
pub mod outline;
mod page;
mod pieces;
pub mod place;
mod search;
mod shape;
mod sieve;
mod table;
mod wrap;

pub use compose::{Composer, Fitted};
pub use measure::{Extent, Measure, Size, ems};
pub use page::{Block, Page, Piece, Tree};
