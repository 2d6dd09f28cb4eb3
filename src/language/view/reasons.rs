//! Why there is no derivation, as a clause.

use super::terms;
use crate::derivation::Part;
use crate::language::semantics::{Failure, Stuck, ValueKind};

pub fn reason(failure: Failure<'_>) -> Vec<Part<'_>> {
    let about = |name, rest| vec![terms::name(name), Part::SPACE, Part::text(rest)];
    let words = |parts: &[&'static str]| {
        parts.iter().flat_map(|part| [Part::SPACE, Part::text(part)]).skip(1).collect()
    };
    let Failure::Stuck(why) = failure else {
        return words(&["this judgment is needed for its own derivation"]);
    };
    match why {
        Stuck::Free(name) => about(name, "is a free identifier"),
        Stuck::Unready(name) => about(name, "is used before it has a value"),
        Stuck::ZeroDivisor(_) => words(&["the divisor is zero"]),
        Stuck::NoComponent { .. } => words(&["the tuple has no such component"]),
        Stuck::NoBranch { .. } => words(&["there is no branch for this tag"]),
        Stuck::Mismatch { wanted: ValueKind::Function, found, .. } => {
            words(&[article(ValueKind::of(found)), "cannot be applied"])
        }
        Stuck::Mismatch { wanted, found, .. } => {
            words(&[article(ValueKind::of(found)), "stands where", article(wanted), "is needed"])
        }
    }
}

pub fn article(kind: ValueKind) -> &'static str {
    match kind {
        ValueKind::Integer => "a number",
        ValueKind::Boolean => "a boolean",
        ValueKind::Function => "a function",
        ValueKind::Tuple => "a tuple",
        ValueKind::Alternative => "an alternative",
    }
}
