//! Side conditions that say nothing once their parts are known.

use super::phrasing::Phrasing;
use crate::derivation::Phrase;
use crate::system::grammar::{Meaning, Operation};
use crate::system::machine::bindings;
use crate::system::term::Term;

impl<'a> Phrasing<'_, 'a> {
    /// `α = inst(α)`, `a = a` and `α ∉ FV(∅)` never say anything, and `x : α ∈ x : α` does only if its context goes by a name.
    pub(super) fn idle_unless_named(&self, condition: &'a Term<'a>) -> Option<&'a Phrase<'a>> {
        let operation =
            |term| if let Some(Meaning::Operation(it)) = self.terms.meaning(term) { Some(it) } else { None };
        let changes_nothing = |result, call: &'a Term<'a>| {
            matches!(operation(call), Some(Operation::Instantiate(_) | Operation::Generalise(_)))
                && call.operands.last().is_some_and(|argument| is_same(result, argument))
        };
        match (operation(condition)?, condition.operands) {
            (Operation::Unify, &[a, b]) if changes_nothing(a, b) || changes_nothing(b, a) => {
                Some(self.term(condition))
            }
            // That two numbers are equal is what a rule such as one for `=` has found out.
            (Operation::Unify, &[a, b]) if is_same(a, b) && a.followed().integer().is_none() => {
                Some(self.term(condition))
            }
            (Operation::Holds, &[truth]) => self.idle_unless_named(truth),
            (Operation::IsFree(false) | Operation::InDomain(false), &[_, map])
                if matches!(self.terms.meaning(map), Some(Meaning::Empty(_))) =>
            {
                Some(self.term(condition))
            }
            (Operation::Binds, &[key, value, map]) if matches!(Vec::from_iter(bindings(self.terms, map).take(2))[..], [only] if is_same(only.0, key) && is_same(only.1, value)) => {
                Some(self.term(map))
            }
            _ => None,
        }
    }
}

/// Whether they end up written alike, whenever a slide learns their parts.
fn is_same<'a>(a: &'a Term<'a>, b: &'a Term<'a>) -> bool {
    /// A cycle has no end to reach.
    const DEEPEST: usize = 12;
    fn within<'a>(a: &'a Term<'a>, b: &'a Term<'a>, depth: usize) -> bool {
        let (a, b) = (a.followed(), b.followed());
        let mut pairs = a.operands.iter().zip(b.operands);
        a == b || (depth > 0 && a.head == b.head && pairs.all(|(a, b)| within(a, b, depth - 1)))
    }
    within(a, b, DEEPEST)
}
