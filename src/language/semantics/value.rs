//! Values and environments.

use std::cell::Cell;
use std::hash::{Hash, Hasher};

use dashu_int::IBig;

use crate::address::equal_by_address;
use crate::language::syntax::{Kind, Lambda, Name, Term};

pub enum Value<'a> {
    Int(IBig),
    Bool(bool),
    /// `⟨λx.e, σ⟩`
    Closure(Lambda<'a>, &'a Env<'a>),
    /// `(v, …, v)`
    Tuple(&'a [&'a Value<'a>]),
    /// `@k v`
    Alt(usize, &'a Value<'a>),
    /// Under substitution, a canonical form that is not a constant.
    Form(&'a Term<'a>),
}

impl<'a> Value<'a> {
    /// The construct of a canonical form.
    pub fn form(&self) -> Option<Kind<'a>> {
        if let Self::Form(term) = self { Some(term.expanded().kind) } else { None }
    }

    /// The parameter of a function.
    pub fn parameter(&self) -> Option<Name<'a>> {
        match (self, self.form()) {
            (&Self::Closure(lambda, _), _) | (_, Some(Kind::Fun(lambda))) => Some(lambda.parameter),
            _ => None,
        }
    }

    /// How many components a tuple has.
    pub fn arity(&self) -> Option<usize> {
        match (self, self.form()) {
            (Self::Tuple(components), _) => Some(components.len()),
            (_, Some(Kind::Tuple(components))) => Some(components.len()),
            _ => None,
        }
    }

    /// The `k` of `@k v`.
    pub fn tag(&self) -> Option<usize> {
        match (self, self.form()) {
            (&Self::Alt(tag, _), _) | (_, Some(Kind::Alt(tag, _))) => Some(tag),
            _ => None,
        }
    }
}

/// An environment. The [`Store`](super::Store) makes each once, so they compare by address.
pub struct Env<'a> {
    /// The `n` of σₙ. The empty environment has none, nor has a part of `[x ↦ 3, y ↦ 2]`.
    pub number: Option<u32>,
    /// `None` for the empty environment.
    pub(super) last: Option<Binding<'a>>,
}

/// `parent[name ↦ value]`
pub(super) struct Binding<'a> {
    pub parent: &'a Env<'a>,
    pub name: Name<'a>,
    /// Empty while `letrec` evaluates its right-hand side. Filling it ties the knot.
    pub value: Cell<Option<&'a Value<'a>>>,
}

/// A name and its value, or `None` for a placeholder that was never filled.
pub type Bound<'a> = (Name<'a>, Option<&'a Value<'a>>);

impl<'a> Env<'a> {
    /// The bindings from the newest to the oldest, shadowed ones included.
    pub fn entries(&'a self) -> impl Iterator<Item = Bound<'a>> {
        let bindings = std::iter::successors(self.last.as_ref(), |binding| binding.parent.last.as_ref());
        bindings.map(|binding| (binding.name, binding.value.get()))
    }

    /// The named or empty environment that this one extends, and the bindings that it adds.
    pub fn definition(&'a self) -> (&'a Env<'a>, Vec<Bound<'a>>) {
        let (mut parent, mut added) = (self, Vec::new());
        while let Some(binding) = parent.last.as_ref().filter(|_| added.is_empty() || parent.number.is_none())
        {
            added.push((binding.name, binding.value.get()));
            parent = binding.parent;
        }
        added.reverse();
        (parent, added)
    }
}

equal_by_address!(Env);

/// A value as a key. Tuples and alternatives are stored once each, so no comparison recurses.
#[derive(Clone, Copy)]
pub struct Identity<'a>(pub &'a Value<'a>);

impl PartialEq for Identity<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
            || match (self.0, other.0) {
                (Value::Int(a), Value::Int(b)) => a == b,
                (Value::Bool(a), Value::Bool(b)) => a == b,
                (Value::Closure(a, env_a), Value::Closure(b, env_b)) => a == b && env_a == env_b,
                (Value::Form(a), Value::Form(b)) => a == b,
                _ => false,
            }
    }
}

impl Eq for Identity<'_> {}

impl Hash for Identity<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.0 {
            Value::Int(integer) => integer.hash(state),
            Value::Bool(truth) => truth.hash(state),
            Value::Closure(lambda, env) => (lambda, env).hash(state),
            Value::Form(term) => term.hash(state),
            Value::Tuple(_) | Value::Alt(..) => std::ptr::hash(self.0, state),
        }
    }
}
