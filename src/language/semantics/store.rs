//! The arenas that own a derivation, and the tables that make each environment once.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::evaluation::Node;
use super::value::{Binding, Env, Identity, Value};
use crate::language::syntax::{Kind, Lambda, Name, Term, Terms};

#[derive(Default)]
pub struct Store<'a> {
    pub terms: Terms<'a>,
    pub(super) nodes: Arena<Node<'a>>,
    pub(super) premises: Arena<&'a Node<'a>>,
    values: Arena<Value<'a>>,
    components: Arena<&'a Value<'a>>,
    envs: Arena<Env<'a>>,
    tables: RefCell<Tables<'a>>,
}

#[derive(Default)]
struct Tables<'a> {
    /// σ₁, σ₂, … in order of creation.
    named: Vec<&'a Env<'a>>,
    extensions: FxHashMap<(&'a Env<'a>, Name<'a>, Identity<'a>), &'a Env<'a>>,
    /// Extensions whose value may refer to the extension itself, by the term that defines it.
    recursive: FxHashMap<(&'a Env<'a>, Name<'a>, Kind<'a>), &'a Env<'a>>,
    tuples: FxHashMap<Vec<Identity<'a>>, &'a Value<'a>>,
    alternatives: FxHashMap<(usize, Identity<'a>), &'a Value<'a>>,
}

impl<'a> Store<'a> {
    /// Tuples and alternatives go through [`Store::tuple`] and [`Store::alternative`].
    pub(super) fn value(&'a self, value: Value<'a>) -> &'a Value<'a> {
        self.values.alloc(value)
    }

    #[inline(never)]
    pub(super) fn closure(&'a self, lambda: Lambda<'a>, env: &'a Env<'a>) -> &'a Value<'a> {
        self.value(Value::Closure(lambda, env))
    }

    #[inline(never)]
    pub(super) fn tuple(&'a self, components: Vec<&'a Value<'a>>) -> &'a Value<'a> {
        let key = components.iter().copied().map(Identity).collect();
        let make = || self.value(Value::Tuple(self.components.alloc_extend(components)));
        self.tables.borrow_mut().tuples.entry(key).or_insert_with(make)
    }

    #[inline(never)]
    pub(super) fn alternative(&'a self, tag: usize, payload: &'a Value<'a>) -> &'a Value<'a> {
        let make = || self.value(Value::Alt(tag, payload));
        self.tables.borrow_mut().alternatives.entry((tag, Identity(payload))).or_insert_with(make)
    }

    /// A canonical form as a value.
    pub(super) fn form(&'a self, term: &'a Term<'a>) -> &'a Value<'a> {
        self.value(match term.expanded().kind {
            Kind::Num(integer) => Value::Int(integer.clone()),
            Kind::Bool(truth) => Value::Bool(truth),
            _ => Value::Form(term),
        })
    }

    /// The canonical form that a value under substitution is. A constant takes the place of `origin`.
    pub(super) fn term_of(&'a self, value: &'a Value<'a>, origin: &'a Term<'a>) -> &'a Term<'a> {
        match value {
            Value::Int(integer) => self.terms.make(Kind::Num(integer), origin.span),
            Value::Bool(truth) => self.terms.make(Kind::Bool(*truth), origin.span),
            Value::Form(term) => term,
            Value::Closure(..) | Value::Tuple(_) | Value::Alt(..) => {
                unreachable!("only environments give these")
            }
        }
    }

    pub(super) fn empty(&'a self) -> &'a Env<'a> {
        self.envs.alloc(Env { number: None, last: None })
    }

    /// `parent[name ↦ value]`. The same extension of the same environment is the same environment.
    #[inline(never)]
    pub(super) fn extend(&'a self, parent: &'a Env<'a>, name: Name<'a>, value: &'a Value<'a>) -> &'a Env<'a> {
        let Tables { named, extensions, .. } = &mut *self.tables.borrow_mut();
        extensions
            .entry((parent, name, Identity(value)))
            .or_insert_with(|| self.named(named, parent, name, Some(value)))
    }

    /// `parent[x ↦ v, …]`, under one name.
    pub(super) fn extend_all(
        &'a self,
        parent: &'a Env<'a>,
        bindings: &[(Name<'a>, &'a Value<'a>)],
    ) -> &'a Env<'a> {
        let Some((&(name, value), earlier)) = bindings.split_last() else { return parent };
        let parent = earlier.iter().fold(parent, |parent, &(name, value)| {
            self.envs.alloc(Env {
                number: None,
                last: Some(Binding { parent, name, value: Cell::new(Some(value)) }),
            })
        });
        self.extend(parent, name, value)
    }

    /// `parent[name ↦ ?]`, to be filled with the value of `definition` under that very environment.
    #[inline(never)]
    pub(super) fn placeholder(
        &'a self,
        parent: &'a Env<'a>,
        name: Name<'a>,
        definition: &Kind<'a>,
    ) -> &'a Env<'a> {
        let Tables { named, recursive, .. } = &mut *self.tables.borrow_mut();
        recursive.entry((parent, name, *definition)).or_insert_with(|| self.named(named, parent, name, None))
    }

    #[inline(never)]
    pub(super) fn fill(&'a self, env: &'a Env<'a>, value: &'a Value<'a>) {
        if let Some(binding) = &env.last {
            binding.value.set(Some(value));
            self.tables
                .borrow_mut()
                .extensions
                .entry((binding.parent, binding.name, Identity(value)))
                .or_insert(env);
        }
    }

    /// `σ′` and `⟨λx.e, σ′⟩`, where `σ′ = parent[name ↦ ⟨λx.e, σ′⟩]`.
    #[inline(never)]
    pub(super) fn tie(
        &'a self,
        parent: &'a Env<'a>,
        name: Name<'a>,
        lambda: Lambda<'a>,
    ) -> (&'a Env<'a>, &'a Value<'a>) {
        let env = self.placeholder(parent, name, &Kind::Fun(lambda));
        let closure = self.closure(lambda, env);
        self.fill(env, closure);
        (env, closure)
    }

    pub(super) fn take_environments(&self) -> Vec<&'a Env<'a>> {
        self.tables.take().named
    }

    fn named(
        &'a self,
        named: &mut Vec<&'a Env<'a>>,
        parent: &'a Env<'a>,
        name: Name<'a>,
        value: Option<&'a Value<'a>>,
    ) -> &'a Env<'a> {
        let last = Some(Binding { parent, name, value: Cell::new(value) });
        let env = self.envs.alloc(Env { number: Some(named.len() as u32 + 1), last });
        named.push(env);
        env
    }
}
