//! The ways in which an evaluation ends without a value.

use super::value::Value;
use crate::error::Error;
use crate::language::syntax::{Kind, Name, Term, walk};

/// Why no derivation exists.
#[derive(Clone, Copy)]
pub enum Failure<'a> {
    Stuck(Stuck<'a>),
    /// The judgment is needed for its own derivation.
    Diverges,
}

/// Why no rule applies.
#[derive(Clone, Copy)]
pub enum Stuck<'a> {
    Free(Name<'a>),
    /// A `letrec` placeholder was read before it was filled.
    Unready(Name<'a>),
    /// The rule wants another sort of value from `operand`.
    Mismatch {
        operand: &'a Term<'a>,
        wanted: ValueKind,
        found: &'a Value<'a>,
    },
    ZeroDivisor(&'a Term<'a>),
    NoComponent {
        index: usize,
        arity: usize,
    },
    NoBranch {
        tag: usize,
        branches: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    Integer,
    Boolean,
    Function,
    Tuple,
    Alternative,
}

impl ValueKind {
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Int(_) => Self::Integer,
            Value::Bool(_) => Self::Boolean,
            _ if value.arity().is_some() => Self::Tuple,
            _ if value.tag().is_some() => Self::Alternative,
            _ => Self::Function,
        }
    }
}

/// Refuses a `letrec` that substitution cannot unroll: one that does not define a λ.
pub fn check_letrecs<'a>(term: &'a Term<'a>) -> Result<(), Error> {
    for part in walk::subterms(term) {
        let Kind::Letrec(name, bound, _) = part.kind else { continue };
        let reason = match bound.expanded().kind {
            Kind::Fun(_) => continue,
            Kind::Num(_) | Kind::Bool(_) | Kind::Tuple(_) | Kind::Alt(..) => {
                "this is not a function, and only functions may be defined recursively"
            }
            _ => "this is not a canonical form, and eager evaluation cannot substitute it unevaluated",
        };
        return Err(Error::syntax(format!("under substitution, `letrec {name}` must define a λ"))
            .at(bound.span, reason)
            .help("deriving with `--semantics env` allows any right-hand side"));
    }
    Ok(())
}
