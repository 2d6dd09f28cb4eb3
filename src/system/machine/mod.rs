//! The rule machine, which is the one place that says what a rule means.
//!
//! A [`Machine`] works one rule's instructions on one goal. It stops when it needs a premise, when there is a
//! choice, and when it is done or has failed, and it can be copied and resumed. It never looks at another rule.
//! Its drivers differ only in how they answer:
//!
//! | driver | a premise comes from | a choice is |
//! |---|---|---|
//! | `search` | a table of answers | tried in order, and recorded in the answer |
//! | `search::replay` | the answer that is replayed | the one that was recorded |
//! | `check` | what a person wrote | any that makes the step right |
//! | `search::proof` | an open goal, until a person picks its rule | the one that the person picks |
//! | `invention` | a random rule | random |
//!
//! `instructions.rs` is the file to read first. The others give a [`Scope`] what the instructions use: unification with
//! sorts, patterns, and operations that are delayed until their operands are known. Where only the result of one is
//! known, as when `Γ, A` or `E[e]` is a pattern, `splits.rs` chooses the operands.

mod arbitrary;
mod binders;
mod collections;
mod conditions;
mod contexts;
mod fresh;
mod goal;
mod instructions;
mod maps;
mod miss;
mod opening;
mod operations;
mod patterns;
mod schemes;
mod scope;
mod sequences;
mod splits;
mod unify;

pub use super::term::bindings;
pub use fresh::is_like;
pub use goal::Goal;
pub use instructions::{Machine, Met, Stop};
pub use miss::{Choice, Halt, Miss, Options, Outcome};
pub use schemes::in_order_of_use;
pub use scope::{Constraint, Delayed, Member, Oracle, Pass, Renumbering, Scope, Universe};
