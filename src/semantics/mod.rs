//! Terms to derivations: values, environments, rules and the evaluator. Plain data, no geometry.

mod arithmetic;
mod calls;
mod derivation;
mod environment_rules;
mod evaluator;
mod extensions;
mod failure;
mod recorder;
mod reduction;
mod rule;
mod store;
mod substitution_rules;
mod value;

pub use derivation::{Above, Condition, Derivation, Goal, Node};
pub use evaluator::derive;
pub use failure::{Failure, Halt, Sort, Stuck};
pub use reduction::{Reduction, reduce};
pub use rule::Rule;
pub use store::Store;
pub use value::{Entry, Env, Identity, Value};
