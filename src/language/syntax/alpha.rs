//! Equality of terms up to the names of bound variables.

use rustc_hash::FxHashSet;

use super::term::{Kind, Name, Shape, Term};
use super::terms::Terms;
use crate::stack;

/// Shared terms can be exponentially large, so two that take longer than this are taken to differ.
const MOST_COMPARISONS: usize = 100_000;

struct Comparison<'a> {
    terms: &'a Terms<'a>,
    /// The names that are bound on either side, innermost last.
    bound: Vec<(Name<'a>, Name<'a>)>,
    /// Closed terms that are known to agree.
    agreed: FxHashSet<(Shape, Shape)>,
    left: usize,
}

impl<'a> Terms<'a> {
    pub fn differ_only_in_bound_names(&'a self, a: &'a Term<'a>, b: &'a Term<'a>) -> bool {
        Comparison { terms: self, bound: Vec::new(), agreed: FxHashSet::default(), left: MOST_COMPARISONS }
            .agree(a, b)
    }
}

impl<'a> Comparison<'a> {
    fn agree(&mut self, a: &'a Term<'a>, b: &'a Term<'a>) -> bool {
        let are_closed = [a, b].iter().all(|term| term.is_plainly_closed());
        if (a == b && (are_closed || self.bound.is_empty())) || self.agreed.contains(&(a.shape, b.shape)) {
            return true;
        }
        self.terms.spend(1);
        self.left = self.left.saturating_sub(1);
        let is_alike = match (a.kind, b.kind) {
            (Kind::Id(x), Kind::Id(y)) => {
                let binder = self.bound.iter().rfind(|(left, right)| *left == x || *right == y);
                return binder.map_or(x == y, |binder| *binder == (x, y));
            }
            (Kind::Num(_) | Kind::Bool(_) | Kind::Defined(..), _) => a == b,
            (Kind::Binary(f, ..), Kind::Binary(g, ..)) => f == g,
            (Kind::Proj(_, i), Kind::Proj(_, j)) | (Kind::Alt(i, _), Kind::Alt(j, _)) => i == j,
            (a, b) => {
                std::mem::discriminant(&a) == std::mem::discriminant(&b)
                    && a.parts().count() == b.parts().count()
            }
        };
        let agrees = is_alike
            && self.left > 0
            && a.kind.parts().zip(b.kind.parts()).all(|((left, a), (right, b))| {
                let outer = self.bound.len();
                self.bound.extend(left.names().zip(right.names()));
                let agrees = stack::grow(|| self.agree(a, b));
                self.bound.truncate(outer);
                agrees
            });
        if agrees && are_closed {
            self.agreed.insert((a.shape, b.shape));
        }
        agrees
    }
}
