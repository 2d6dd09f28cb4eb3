//! Shows terms, evaluations and rules in the neutral types of `derivation`.
//!
//! It is built on demand and only as deep as it is shown, so `--value` and `--stats` do not pay for it.

mod narration;
mod phrasing;
mod reasons;
pub mod rule_sheet;
mod steps;
mod terms;

pub use narration::premise_role;
pub use phrasing::Phrasing;
pub use reasons::{article, reason};
