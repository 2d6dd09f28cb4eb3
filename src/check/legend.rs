//! The names that a written derivation defines, found however they are spelled.

use rustc_hash::FxHashMap;

use super::model::{EnvId, ValueId};
use crate::language::syntax::Term;
use crate::letters;
use crate::letters::ascii_letters;

pub struct Abbreviation<'a> {
    pub name: &'a str,
    pub body: &'a str,
    pub line: usize,
    /// What the body was read as. The same text may serve as a term and as a value.
    pub term: Reading<&'a Term<'a>>,
    pub value: Reading<ValueId>,
    pub env: Option<EnvId>,
    /// Whether its name is a variable's too, so that it can only stand for an environment.
    pub is_variable: bool,
}

#[derive(Clone, Copy)]
pub enum Reading<T> {
    NotBegun,
    /// From an option, with any names in it yet to be looked up.
    Given(T),
    Begun,
    Done(T),
}

/// Things by name. `σ₁`, `σ_1` and `σ1` are one name, and `s1` or `sigma1` finds it if nothing else does.
#[derive(Default)]
pub struct Names {
    exact: FxHashMap<String, usize>,
    loose: FxHashMap<String, usize>,
}

impl Names {
    /// Gives `name` to `index`, unless it is taken. Then it returns the index that has it.
    pub fn add(&mut self, name: &str, index: usize) -> Option<usize> {
        let key = key(name);
        if let Some(&taken) = self.exact.get(&key) {
            return Some(taken);
        }
        let spelled: String =
            key.chars().map(|c| letters::greek_name(c).map_or(c.into(), str::to_owned)).collect();
        for loose in [ascii_letters(&key), spelled] {
            self.loose.entry(loose).or_insert(index);
        }
        self.exact.insert(key, index)
    }

    pub fn exactly(&self, name: &str) -> Option<usize> {
        self.exact.get(name).or_else(|| self.exact.get(&key(name))).copied()
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        self.exactly(name).or_else(|| self.loose.get(&ascii_letters(&key(name))).copied())
    }
}

fn key(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| matches!(c, '0'..='9' | '₀'..='₉'));
    let index = name[stem.len()..].chars().map(|c| letters::lowered(c).unwrap_or(c));
    (if stem.len() < name.len() { stem.strip_suffix('_').unwrap_or(stem) } else { stem })
        .chars()
        .chain(index)
        .collect()
}

impl<'a> Abbreviation<'a> {
    pub fn new(name: &'a str, body: &'a str, line: usize) -> Self {
        Self {
            name,
            body,
            line,
            term: Reading::NotBegun,
            value: Reading::NotBegun,
            env: None,
            is_variable: false,
        }
    }

    /// Whether it comes from an option, and so has no line and no body.
    pub fn is_given(&self) -> bool {
        self.line == 0
    }
}
