//! An evaluation that gives nothing to show.

use super::evaluation::Evaluation;
use super::value::Value;
use crate::error::Error;
use crate::language::syntax::{Name, Term};
use crate::limits::Limit;

/// Why an evaluation gave nothing to show.
pub enum Halt<'a> {
    /// A limit was reached. The calls under way are listed innermost first, each with its argument.
    Limit(Limit, Vec<(&'a Term<'a>, Name<'a>, &'a Value<'a>)>),
    /// A term of the initial environment has no value.
    Environment(Evaluation<'a>),
    Refused(Error),
}
