//! Things that a student named, found however the name is spelled.

use rustc_hash::FxHashMap;

use crate::letters::{self, ascii_letters};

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
        for loose in [ascii_letters(&key), letters::spelled_out(&key)] {
            self.loose.entry(loose).or_insert(index);
        }
        self.exact.insert(key, index)
    }

    pub fn exactly(&self, name: &str) -> Option<usize> {
        let respelled =
            || (!name.is_ascii() || name.contains(['_', '\''])).then(|| self.exact.get(&key(name)))?;
        self.exact.get(name).or_else(respelled).copied()
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        let loosely = || (!self.loose.is_empty()).then(|| self.loose.get(&ascii_letters(&key(name))))?;
        self.exactly(name).or_else(|| loosely().copied())
    }
}

/// A type variable may be written with OCaml's quote or without it.
fn key(name: &str) -> String {
    letters::plain_index(name.trim_start_matches('\''))
}
