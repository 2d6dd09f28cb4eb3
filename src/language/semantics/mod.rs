//! Terms to evaluations: values, environments, rules and the evaluator. Plain data, no geometry.

mod arithmetic;
mod budget;
mod environment_rules;
mod evaluation;
mod evaluator;
mod failure;
mod halt;
mod recorder;
mod reduction;
mod rule;
mod store;
mod substitution_rules;
mod value;

pub use evaluation::{Above, Condition, Evaluation, Goal, Node};
pub use evaluator::evaluate;
pub use failure::{Failure, Stuck, ValueKind};
pub use halt::Halt;
pub use reduction::{Reduction, reduce};
pub use rule::Rule;
pub use store::Store;
pub use value::{Bound, Env, Identity, Value};
