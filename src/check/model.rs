//! Values and environments as a person wrote them. They may be blank, wrong, or circular.

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::Part;
use crate::language::syntax::{Kind, Lambda, Name, Term, Terms};
use crate::notation::{Gap, Sink, Token};
use crate::quote::Quoter;
use crate::stack;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ValueId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EnvId(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value<'a> {
    /// A blank, or what depends on one. It agrees with everything.
    Unknown,
    Int(IBig),
    Bool(bool),
    Closure(Lambda<'a>, EnvId),
    Tuple(Vec<ValueId>),
    Alt(usize, ValueId),
    /// A term in a value's place. Under substitution, a canonical one is a value.
    Term(&'a Term<'a>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Env<'a> {
    Unknown,
    Empty,
    Extension(EnvId, Name<'a>, ValueId),
    /// One that was given a name, and what the name stands for.
    Named(&'a str, EnvId),
}

pub struct Model<'a> {
    pub terms: &'a Terms<'a>,
    values: Vec<Value<'a>>,
    envs: Vec<Env<'a>>,
    value_ids: FxHashMap<Value<'a>, ValueId>,
    env_ids: FxHashMap<Env<'a>, EnvId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pair {
    Values(ValueId, ValueId),
    Envs(EnvId, EnvId),
}

impl ValueId {
    pub const UNKNOWN: Self = Self(0);
}

impl EnvId {
    pub const UNKNOWN: Self = Self(0);
    pub const EMPTY: Self = Self(1);
}

impl<'a> Model<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Self {
        let (values, envs) = (vec![Value::Unknown], vec![Env::Unknown, Env::Empty]);
        Self { terms, values, envs, value_ids: FxHashMap::default(), env_ids: FxHashMap::default() }
    }

    pub fn value(&mut self, value: Value<'a>) -> ValueId {
        *self.value_ids.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            ValueId(self.values.len() as u32 - 1)
        })
    }

    /// A term as a value under substitution.
    pub fn form(&mut self, term: &'a Term<'a>) -> ValueId {
        self.value(match term.kind {
            Kind::Num(integer) => Value::Int(integer.clone()),
            Kind::Bool(truth) => Value::Bool(truth),
            _ => Value::Term(term),
        })
    }

    pub fn extend(&mut self, parent: EnvId, name: Name<'a>, value: ValueId) -> EnvId {
        *self.env_ids.entry(Env::Extension(parent, name, value)).or_insert_with_key(|env| {
            self.envs.push(*env);
            EnvId(self.envs.len() as u32 - 1)
        })
    }

    /// An environment called `name`, which is unknown until it is defined.
    pub fn declare(&mut self, name: &'a str) -> EnvId {
        self.envs.push(Env::Named(name, EnvId::UNKNOWN));
        EnvId(self.envs.len() as u32 - 1)
    }

    /// The caller sees to it that no environment extends itself.
    pub fn define(&mut self, declared: EnvId, meaning: EnvId) {
        if let Env::Named(_, slot) = &mut self.envs[declared.0 as usize] {
            *slot = meaning;
        }
    }

    /// `σ′` and `⟨λx.e, σ′⟩`, where `σ′ = parent[name ↦ ⟨λx.e, σ′⟩]`. Messages show it as `called`.
    pub fn tie(
        &mut self,
        called: &'a str,
        parent: EnvId,
        name: Name<'a>,
        lambda: Lambda<'a>,
    ) -> (EnvId, ValueId) {
        let env = self.declare(called);
        let closure = self.value(Value::Closure(lambda, env));
        let meaning = self.extend(parent, name, closure);
        self.define(env, meaning);
        (env, closure)
    }

    /// `env`, then what it stands for or extends, and so on to an empty or unknown one.
    pub fn chain(&self, env: EnvId) -> impl Iterator<Item = (EnvId, Env<'a>)> {
        let next = |&(_, env): &(EnvId, Env)| match env {
            Env::Extension(next, ..) | Env::Named(_, next) => Some((next, self[next])),
            Env::Unknown | Env::Empty => None,
        };
        std::iter::successors(Some((env, self[env])), next)
    }

    /// The value of `name`, and the environment just before the binding that gives it.
    pub fn look_up(&self, env: EnvId, name: Name<'a>) -> Option<(ValueId, EnvId)> {
        let mut before = env;
        let found = self.chain(env).enumerate().find_map(|(passed, (id, env))| match env {
            Env::Extension(_, bound, value) if bound == name => Some((passed, value)),
            Env::Unknown => Some((passed, ValueId::UNKNOWN)),
            Env::Extension(parent, ..) => {
                before = parent;
                None
            }
            _ => {
                before = id;
                None
            }
        });
        self.terms.spend(found.map_or(0, |(passed, _)| passed / 16));
        found.map(|(_, value)| (value, before))
    }

    /// What `env` is behind its names.
    /// Whether `env` maps `name` to `value`.
    pub fn binds(&self, env: EnvId, name: Name<'a>, value: ValueId) -> bool {
        self.look_up(env, name).is_some_and(|(found, _)| self.same_values(found, value))
    }

    pub fn meaning(&self, env: EnvId) -> Env<'a> {
        self.chain(env).map(|(_, env)| env).find(|env| !matches!(env, Env::Named(..))).unwrap_or(Env::Unknown)
    }

    pub fn same_values(&self, a: ValueId, b: ValueId) -> bool {
        a == b || self.same(Pair::Values(a, b))
    }

    /// Whether they bind the same names to the same values, however they were built up.
    pub fn same_envs(&self, a: EnvId, b: EnvId) -> bool {
        a == b || self.same(Pair::Envs(a, b))
    }

    /// Closures and environments may be circular, so a pair that comes up again is taken to agree.
    fn same(&self, pair: Pair) -> bool {
        let (mut waiting, mut seen) = (vec![pair], FxHashSet::default());
        while let Some(pair) = waiting.pop() {
            self.terms.spend(1);
            let agrees = match pair {
                Pair::Values(a, b) => a == b || !seen.insert(pair) || self.compare_values(a, b, &mut waiting),
                Pair::Envs(a, b) => a == b || !seen.insert(pair) || self.compare_envs(a, b, &mut waiting),
            };
            if !agrees {
                return false;
            }
        }
        true
    }

    fn compare_values(&self, a: ValueId, b: ValueId, waiting: &mut Vec<Pair>) -> bool {
        match (&self[a], &self[b]) {
            (Value::Unknown, _) | (_, Value::Unknown) => {}
            (Value::Closure(f, a), Value::Closure(g, b)) if f == g => waiting.push(Pair::Envs(*a, *b)),
            (Value::Alt(i, a), Value::Alt(j, b)) if i == j => waiting.push(Pair::Values(*a, *b)),
            (Value::Tuple(a), Value::Tuple(b)) if a.len() == b.len() => {
                waiting.extend(a.iter().zip(b).map(|(a, b)| Pair::Values(*a, *b)));
            }
            (Value::Term(a), Value::Term(b)) => return self.terms.differ_only_in_bound_names(a, b),
            _ => return false,
        }
        true
    }

    fn compare_envs(&self, a: EnvId, b: EnvId, waiting: &mut Vec<Pair>) -> bool {
        if let (Env::Extension(a, x, v), Env::Extension(b, y, w)) = (self.meaning(a), self.meaning(b))
            && (a, x) == (b, y)
        {
            waiting.push(Pair::Values(v, w));
            return true;
        }
        let ((a, a_is_open), (b, b_is_open)) = (self.bindings(a), self.bindings(b));
        waiting.extend(a.iter().filter_map(|(name, value)| Some(Pair::Values(*value, *b.get(name)?))));
        (b_is_open || a.keys().all(|name| b.contains_key(name)))
            && (a_is_open || b.keys().all(|name| a.contains_key(name)))
    }

    /// The bindings that are not shadowed, and whether a blank may hold more.
    fn bindings(&self, env: EnvId) -> (FxHashMap<Name<'a>, ValueId>, bool) {
        let (mut bindings, mut is_open) = (FxHashMap::default(), false);
        for (_, env) in self.chain(env) {
            self.terms.spend(1);
            match env {
                Env::Extension(_, name, value) => _ = bindings.entry(name).or_insert(value),
                Env::Unknown => is_open = true,
                _ => {}
            }
        }
        (bindings, is_open)
    }

    pub fn print_value(&self, value: ValueId, quoter: &Quoter<'a>, out: &mut impl Sink<'a>) {
        const COMMA: [Token; 2] = [Token::Symbol(","), Token::gap(Gap::Comma)];
        if out.is_full() {
            return;
        }
        match &self[value] {
            Value::Unknown => out.push(Token::Symbol("?")),
            Value::Int(integer) => out.push(Token::Digits(quoter.printer.arena.keep(&integer.to_string()))),
            Value::Bool(truth) => quoter.printer.parts(&[quoter.phrasing.boolean(*truth)], out),
            Value::Term(term) => quoter.term(term, out),
            Value::Closure(lambda, env) => {
                out.push(Token::Symbol("⟨"));
                quoter.printer.parts(&quoter.phrasing.lambda(*lambda), out);
                out.push_all(&COMMA);
                self.print_env(*env, quoter, out);
                out.push(Token::Symbol("⟩"));
            }
            Value::Tuple(components) => {
                out.push(Token::Symbol("("));
                for (nth, &component) in components.iter().enumerate() {
                    out.push_all(if nth > 0 { &COMMA } else { &[] });
                    self.print_value(component, quoter, out);
                }
                out.push_all(&COMMA[..usize::from(components.len() == 1)]);
                out.push(Token::Symbol(")"));
            }
            Value::Alt(tag, payload) => {
                quoter.printer.parts(&[Part::symbol("@"), quoter.phrasing.index(*tag), Part::SPACE], out);
                self.print_value(*payload, quoter, out);
            }
        }
    }

    pub fn print_env(&self, env: EnvId, quoter: &Quoter<'a>, out: &mut impl Sink<'a>) {
        match self[env] {
            _ if out.is_full() => {}
            Env::Unknown => out.push(Token::Symbol("?")),
            Env::Empty => quoter.printer.phrase(quoter.phrasing.empty(), out),
            Env::Named(name, _) => out.push(Token::Meta(name)),
            Env::Extension(parent, name, value) => {
                if parent != EnvId::EMPTY {
                    stack::grow(|| self.print_env(parent, quoter, out));
                }
                out.push_all(&[Token::Symbol("["), Token::Name(name.as_str())]);
                quoter.printer.parts(&Part::infix(Gap::Relation, "↦"), out);
                self.print_value(value, quoter, out);
                out.push(Token::Symbol("]"));
            }
        }
    }
}

impl<'a> std::ops::Index<ValueId> for Model<'a> {
    type Output = Value<'a>;

    fn index(&self, id: ValueId) -> &Value<'a> {
        &self.values[id.0 as usize]
    }
}

impl<'a> std::ops::Index<EnvId> for Model<'a> {
    type Output = Env<'a>;

    fn index(&self, id: EnvId) -> &Env<'a> {
        &self.envs[id.0 as usize]
    }
}
