//! Everything that a page shows, each thing once: what may be named, and what the legend defines.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::semantics::{Derivation, Env, Identity, Value};
use crate::stack;
use crate::syntax::{Kind, Term};

/// Something that a label can stand for. An integer is one thing, as a term and as a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Thing<'a> {
    Term(&'a Term<'a>),
    Int(&'a IBig),
    Value(Identity<'a>),
}

impl<'a> Thing<'a> {
    pub fn term(term: &'a Term<'a>) -> Self {
        if let Kind::Num(integer) = term.kind { Self::Int(integer) } else { Self::Term(term) }
    }

    pub fn value(value: &'a Value<'a>) -> Self {
        match value {
            Value::Int(integer) => Self::Int(integer),
            Value::Form(term) => Self::term(term),
            _ => Self::Value(Identity(value)),
        }
    }

    /// The things that are printed inside this one.
    pub fn parts(self) -> Vec<Self> {
        match self {
            Self::Term(term) => term.kind.parts().map(|(_, part)| Self::term(part)).collect(),
            Self::Value(Identity(Value::Closure(lambda, _))) => vec![Self::term(lambda.body)],
            Self::Value(Identity(Value::Tuple(components))) => {
                components.iter().copied().map(Self::value).collect()
            }
            Self::Value(Identity(Value::Alt(_, payload))) => vec![Self::value(payload)],
            Self::Int(_) | Self::Value(_) => Vec::new(),
        }
    }
}

#[derive(Default)]
pub struct Inventory<'a> {
    /// Parts before what holds them.
    pub things: Vec<Thing<'a>>,
    /// In how many judgments, definitions and other things each thing stands.
    pub uses: FxHashMap<Thing<'a>, u32>,
    /// In order of creation.
    pub environments: Vec<&'a Env<'a>>,
    seen: FxHashSet<&'a Env<'a>>,
}

impl<'a> Inventory<'a> {
    /// What the first `depth` levels of `derivation` show.
    pub fn of_tree(derivation: &Derivation<'a>, depth: usize) -> Self {
        let mut inventory = Self::default();
        for node in derivation.nodes(depth) {
            inventory.add(Thing::term(node.goal.term));
            node.goal.env.into_iter().for_each(|env| inventory.add_environment(env));
            node.value.into_iter().for_each(|value| inventory.add(Thing::value(value)));
        }
        inventory.close()
    }

    pub fn of_terms(terms: impl Iterator<Item = &'a Term<'a>>) -> Self {
        let mut inventory = Self::default();
        terms.for_each(|term| inventory.add(Thing::term(term)));
        inventory
    }

    /// About how many digits the integers have together.
    pub fn digits(&self) -> usize {
        self.things.iter().map(|thing| if let Thing::Int(n) = thing { n.bit_len() * 3 / 10 } else { 0 }).sum()
    }

    /// Adds what the definitions of the environments show.
    fn close(mut self) -> Self {
        let mut next = 0;
        while let Some(env) = self.environments.get(next) {
            let (parent, bindings) = env.definition();
            self.add_environment(parent);
            bindings
                .into_iter()
                .filter_map(|(_, value)| value)
                .for_each(|value| self.add(Thing::value(value)));
            next += 1;
        }
        self.environments.sort_by_key(|env| env.number);
        self
    }

    fn add_environment(&mut self, env: &'a Env<'a>) {
        if env.number.is_some() && self.seen.insert(env) {
            self.environments.push(env);
        }
    }

    fn add(&mut self, thing: Thing<'a>) {
        let uses = self.uses.entry(thing).or_default();
        *uses += 1;
        if *uses > 1 {
            return;
        }
        stack::grow(|| match thing {
            Thing::Term(&Term { kind: Kind::Defined(_, meaning), .. }) => self.add(Thing::term(meaning)),
            _ => thing.parts().into_iter().for_each(|part| self.add(part)),
        });
        if let Thing::Value(Identity(Value::Closure(_, env))) = thing {
            self.add_environment(env);
        }
        self.things.push(thing);
    }
}
