//! The store that builds terms and owns them.

use std::cell::{Cell, RefCell};

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use typed_arena::Arena;
use unicode_normalization::UnicodeNormalization;

use super::term::{Kind, Lambda, Name, Scope, Shape, Term};
use crate::arena::Chunked;
use crate::source::Span;

/// Listing more free names than this in every term would take quadratic room.
const MOST_LISTED_FREE: usize = 16;
/// What building a term counts for in [`Terms::work`], where visiting one counts 1.
const COST_OF_TERM: usize = 16;

/// Owns every term of a run. They are freed together, so no drop recurses.
#[derive(Default)]
pub struct Terms<'a> {
    terms: Chunked<'a, Term<'a>>,
    lists: Chunked<'a, &'a Term<'a>>,
    name_lists: Arena<Name<'a>>,
    spellings: Arena<String>,
    integers: Arena<IBig>,
    names: RefCell<FxHashMap<&'a str, Name<'a>>>,
    shapes: RefCell<FxHashMap<&'a Kind<'a>, Shape>>,
    work: Cell<usize>,
}

impl<'a> Terms<'a> {
    pub fn make(&'a self, kind: Kind<'a>, span: Span) -> &'a Term<'a> {
        let mut shapes = self.shapes.borrow_mut();
        let shape = shapes.get(&kind).copied().unwrap_or(Shape(shapes.len() as u32));
        let canonical = match kind {
            Kind::Num(_) | Kind::Bool(_) | Kind::Fun(_) => true,
            Kind::Tuple(items) => items.iter().all(|item| item.canonical),
            Kind::Alt(_, inner) | Kind::Defined(_, inner) => inner.canonical,
            _ => false,
        };
        self.spend(COST_OF_TERM);
        let term = self.terms.alloc(Term { kind, span, shape, canonical, free: self.free_in(kind) });
        shapes.entry(&term.kind).or_insert(shape);
        term
    }

    pub fn number(&'a self, integer: IBig, span: Span) -> &'a Term<'a> {
        self.make(Kind::Num(self.integers.alloc(integer)), span)
    }

    /// `λx.λy.… body`, or `body` itself without parameters.
    pub fn curried(&'a self, parameters: &[Name<'a>], body: &'a Term<'a>, span: Span) -> &'a Term<'a> {
        parameters
            .iter()
            .rev()
            .fold(body, |body, &parameter| self.make(Kind::Fun(Lambda { parameter, body }), span))
    }

    pub fn list(&'a self, terms: Vec<&'a Term<'a>>) -> &'a [&'a Term<'a>] {
        self.spend(terms.len());
        self.lists.alloc_extend(terms)
    }

    /// The name spelled `text`. Composed and decomposed accents are the same spelling.
    pub fn name(&'a self, text: &str) -> Name<'a> {
        let mut names = self.names.borrow_mut();
        if let Some(&name) = names.get(text) {
            return name;
        }
        let composed: &'a String = self.spellings.alloc(text.nfc().collect());
        *names.entry(composed).or_insert(Name(composed))
    }

    pub fn has_name(&self, text: &str) -> bool {
        self.names.borrow().contains_key(text)
    }

    /// Every name so far, in no particular order.
    pub fn names(&self) -> Vec<Name<'a>> {
        self.names.borrow().values().copied().collect()
    }

    /// `name`, with as many primes as it takes not to be `taken`.
    pub fn primed(&'a self, name: &str, taken: impl Fn(Name<'a>) -> bool) -> Name<'a> {
        let mut text = name.to_owned();
        while taken(self.name(&text)) {
            text.push('\'');
        }
        self.name(&text)
    }

    /// A measure of the time and room spent on terms so far.
    pub fn work(&self) -> usize {
        self.work.get()
    }

    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }

    /// `kind` with each binder passed through `binder` and each subterm through `part`.
    pub(super) fn map(
        &'a self,
        kind: Kind<'a>,
        binder: impl Fn(Name<'a>) -> Name<'a>,
        mut part: impl FnMut(Scope<'a>, &'a Term<'a>) -> &'a Term<'a>,
    ) -> Kind<'a> {
        let parts: Vec<_> = kind.parts().map(|(scope, term)| part(scope, term)).collect();
        let lambda = |old: Lambda<'a>| Lambda { parameter: binder(old.parameter), body: parts[0] };
        match kind {
            Kind::Num(_) | Kind::Bool(_) | Kind::Id(_) | Kind::Defined(..) => kind,
            Kind::Neg(_) => Kind::Neg(parts[0]),
            Kind::Not(_) => Kind::Not(parts[0]),
            Kind::Binary(operator, ..) => Kind::Binary(operator, parts[0], parts[1]),
            Kind::And(..) => Kind::And(parts[0], parts[1]),
            Kind::Or(..) => Kind::Or(parts[0], parts[1]),
            Kind::Fun(old) => Kind::Fun(lambda(old)),
            Kind::App(..) => Kind::App(parts[0], parts[1]),
            Kind::Rec(f, old) => Kind::Rec(binder(f), lambda(old)),
            Kind::If0(..) => Kind::If0(parts[0], parts[1], parts[2]),
            Kind::If(..) => Kind::If(parts[0], parts[1], parts[2]),
            Kind::Val(x, ..) => Kind::Val(binder(x), parts[0], parts[1]),
            Kind::Letrec(x, ..) => Kind::Letrec(binder(x), parts[0], parts[1]),
            Kind::Def(f, old, _) => Kind::Def(binder(f), lambda(old), parts[1]),
            Kind::Tuple(old) if old == parts => kind,
            Kind::Tuple(_) => Kind::Tuple(self.list(parts)),
            Kind::Proj(_, index) => Kind::Proj(parts[0], index),
            Kind::Alt(tag, _) => Kind::Alt(tag, parts[0]),
            Kind::Sumcase(..) => Kind::Sumcase(parts[0], self.list(parts[1..].to_vec())),
        }
    }

    fn free_in(&'a self, kind: Kind<'a>) -> Option<&'a [Name<'a>]> {
        if let Kind::Id(name) = kind {
            return Some(std::slice::from_ref(self.name_lists.alloc(name)));
        }
        let mut free = Vec::new();
        for (scope, part) in kind.parts() {
            for &name in part.free? {
                if !scope.binds(name) && !free.contains(&name) {
                    free.push(name);
                }
            }
            if free.len() > MOST_LISTED_FREE {
                return None;
            }
        }
        let same = kind.parts().find_map(|(_, part)| part.free.filter(|listed| *listed == free));
        same.or_else(|| Some(self.name_lists.alloc_extend(free)))
    }
}
