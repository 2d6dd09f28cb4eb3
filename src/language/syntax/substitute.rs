//! Capture-avoiding substitution.

use rustc_hash::FxHashMap;

use super::term::{Kind, Lambda, Name, Term};
use super::terms::Terms;
use crate::stack;

impl<'a> Terms<'a> {
    /// `term[name := replacement]`. A binder that would capture is renamed with primes.
    pub fn substitute(
        &'a self,
        term: &'a Term<'a>,
        name: Name<'a>,
        replacement: &'a Term<'a>,
    ) -> &'a Term<'a> {
        Substitution { terms: self, name, replacement, done: FxHashMap::default() }.apply(term)
    }

    /// The function that a recursive construct gives its name, unrolled once:
    /// `(λx.e)[f := μf.λx.e]`, `(λx.e)[f := letrec f ≡ λx.e in f]`, and likewise for `def`.
    /// `None` for any other term.
    pub fn unrolled(&'a self, term: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let make = |kind| self.make(kind, term.span);
        let function = |lambda: Lambda<'a>| make(Kind::Fun(lambda));
        let (f, function, itself) = match term.kind {
            Kind::Rec(f, lambda) => (f, function(lambda), term),
            Kind::Letrec(f, bound, _) => (f, bound, make(Kind::Letrec(f, bound, make(Kind::Id(f))))),
            Kind::Def(f, lambda, _) => (f, function(lambda), make(Kind::Def(f, lambda, make(Kind::Id(f))))),
            _ => return None,
        };
        Some(self.substitute(function, f, itself))
    }
}

struct Substitution<'a> {
    terms: &'a Terms<'a>,
    name: Name<'a>,
    replacement: &'a Term<'a>,
    /// Keeps shared subterms shared, so that a term that doubles takes no more room.
    done: FxHashMap<*const Term<'a>, &'a Term<'a>>,
}

impl<'a> Substitution<'a> {
    fn apply(&mut self, term: &'a Term<'a>) -> &'a Term<'a> {
        if term.free.is_some_and(|free| !free.contains(&self.name)) {
            return term;
        }
        if let Kind::Id(_) = term.kind {
            return self.replacement;
        }
        if let Some(&result) = self.done.get(&std::ptr::from_ref(term)) {
            return result;
        }
        let (terms, name) = (self.terms, self.name);
        terms.spend(4);
        let kind = stack::grow(|| {
            let kind = self.without_capture(term);
            terms.map(
                kind,
                |binder| binder,
                |scope, part| if scope.binds(name) { part } else { self.apply(part) },
            )
        });
        let result = if kind == term.kind { term } else { terms.make(kind, term.span) };
        self.done.insert(term, result);
        result
    }

    /// The construct of `term`, with each binder renamed that would capture a name of the replacement.
    fn without_capture(&self, term: &'a Term<'a>) -> Kind<'a> {
        let terms = self.terms;
        let mut kind = term.kind;
        while let Some(captor) = self.captor(kind) {
            let fresh = terms.primed(captor.as_str(), |name| {
                terms.is_free(name, self.replacement)
                    || kind.parts().any(|(scope, part)| scope.binds(name) || terms.is_free(name, part))
            });
            let renamed = terms.make(Kind::Id(fresh), term.span);
            kind = terms.map(
                kind,
                |binder| if binder == captor { fresh } else { binder },
                |scope, part| {
                    if scope.binds(captor) { terms.substitute(part, captor, renamed) } else { part }
                },
            );
        }
        kind
    }

    fn captor(&self, kind: Kind<'a>) -> Option<Name<'a>> {
        kind.parts().filter(|(scope, _)| !scope.binds(self.name)).find_map(|(scope, part)| {
            let captor = scope.names().find(|&binder| self.terms.is_free(binder, self.replacement))?;
            self.terms.is_free(self.name, part).then_some(captor)
        })
    }
}
