//! Fits a derivation to a width and a height. One algorithm serves every format, given its measure.
//!
//! `naming` abbreviates long terms, `search` finds the cheapest arrangement of rows, breaks and
//! cuts by the prices in `cost`, and `pieces` builds that arrangement. All their geometry is in `shape`.

mod blanks;
mod compose;
mod cost;
mod frontier;
mod marked;
mod measure;
pub mod naming;
pub mod outline;
mod page;
pub mod paginate;
mod pieces;
pub mod place;
mod search;
mod sequence;
mod shape;
mod sheet;
mod table;
mod wrap;

pub use compose::{Composer, Fitted};
pub use measure::{Distance, Measure, Numbering, Size, ems};
pub use page::{Block, Page, Piece, Table, Tree};
