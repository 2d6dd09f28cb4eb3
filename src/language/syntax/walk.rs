//! Passes over whole terms. A shared subterm is visited once, however often it stands in the tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::term::{Kind, Name, Term};
use super::terms::Terms;
use crate::stack;

/// Each distinct subterm of `term`, outermost and leftmost first, with those of defined names.
pub fn subterms<'a>(term: &'a Term<'a>) -> impl Iterator<Item = &'a Term<'a>> {
    let mut seen = FxHashSet::default();
    let mut waiting = vec![term];
    std::iter::from_fn(move || {
        let term = std::iter::from_fn(|| waiting.pop()).find(|term| seen.insert(term.shape))?;
        let first = waiting.len();
        waiting.extend(term.kind.parts().map(|(_, part)| part));
        waiting[first..].reverse();
        if let Kind::Defined(_, meaning) = term.kind {
            waiting.push(meaning);
        }
        Some(term)
    })
}

/// Every name that some construct in `term` binds.
pub fn binders<'a>(term: &'a Term<'a>) -> impl Iterator<Item = Name<'a>> {
    subterms(term).flat_map(|term| term.kind.parts()).flat_map(|(scope, _)| scope.names())
}

impl<'a> Terms<'a> {
    /// Whether `name` occurs free in `term`.
    pub fn is_free(&self, name: Name<'a>, term: &'a Term<'a>) -> bool {
        if let Some(free) = term.free {
            return free.contains(&name);
        }
        let mut seen = FxHashSet::default();
        let mut waiting = vec![term];
        while let Some(term) = waiting.pop() {
            self.spend(1);
            match term.free {
                Some(free) if free.contains(&name) => return true,
                None if seen.insert(term.shape) => {
                    waiting.extend(
                        term.kind.parts().filter(|(scope, _)| !scope.binds(name)).map(|(_, part)| part),
                    );
                }
                _ => {}
            }
        }
        false
    }

    /// The first identifier that is free in `term`, if any is.
    pub fn first_free(&self, term: &'a Term<'a>) -> Option<(Name<'a>, &'a Term<'a>)> {
        subterms(term).find_map(|part| match part.kind {
            Kind::Id(name) if self.is_free(name, term) => Some((name, part)),
            _ => None,
        })
    }

    /// `term` with `new` for its subterm at `index`.
    #[inline(never)]
    pub fn with_part(&'a self, term: &'a Term<'a>, index: usize, new: &'a Term<'a>) -> &'a Term<'a> {
        let mut indices = 0..;
        let kind =
            self.map(term.kind, |name| name, |_, old| if indices.next() == Some(index) { new } else { old });
        self.make(kind, term.span)
    }

    /// `term` with each name from `--define` replaced by what it stands for.
    pub fn without_definitions(&'a self, term: &'a Term<'a>) -> &'a Term<'a> {
        let mut expanded = FxHashMap::default();
        // A term is tried again once the definitions that it uses are done.
        let mut waiting = vec![term];
        while let Some(&term) = waiting.last() {
            let before = waiting.len();
            let result = self.rewrite(term, &mut |part| match part.kind {
                Kind::Defined(_, meaning) => expanded.get(&meaning.shape).copied().unwrap_or_else(|| {
                    waiting.push(meaning);
                    part
                }),
                _ => part,
            });
            if waiting.len() == before {
                expanded.insert(term.shape, result);
                waiting.pop();
            }
        }
        expanded[&term.shape]
    }

    /// `term` rebuilt from the leaves up, with `change` applied to each subterm. It ignores scope.
    pub fn rewrite(
        &'a self,
        term: &'a Term<'a>,
        change: &mut dyn FnMut(&'a Term<'a>) -> &'a Term<'a>,
    ) -> &'a Term<'a> {
        self.rewrite_once(term, change, &mut FxHashMap::default())
    }

    fn rewrite_once(
        &'a self,
        term: &'a Term<'a>,
        change: &mut dyn FnMut(&'a Term<'a>) -> &'a Term<'a>,
        done: &mut FxHashMap<*const Term<'a>, &'a Term<'a>>,
    ) -> &'a Term<'a> {
        if let Some(&result) = done.get(&std::ptr::from_ref(term)) {
            return result;
        }
        let kind =
            stack::grow(|| self.map(term.kind, |name| name, |_, part| self.rewrite_once(part, change, done)));
        let result = change(if kind == term.kind { term } else { self.make(kind, term.span) });
        done.insert(term, result);
        result
    }
}
