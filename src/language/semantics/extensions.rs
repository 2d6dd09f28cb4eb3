//! The index that finds an environment by what it extends and what it adds.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::value::{Env, Identity, Value};
use crate::language::syntax::Name;

/// Each entry is a hash and a place in the list of named environments. That is small enough for the
/// cache, and lets the table grow without visiting the environments.
#[derive(Default)]
pub struct Extensions(HashTable<(u32, u32)>);

impl Extensions {
    /// The place in `named` of `parent[name ↦ value]`. If it has none, it gets `vacant`.
    pub fn place<'a>(
        &mut self,
        (parent, name, value): (&'a Env<'a>, Name<'a>, &'a Value<'a>),
        named: &[&'a Env<'a>],
        vacant: usize,
    ) -> usize {
        let key = (parent, name, Some(Identity(value)));
        let hash = hash(parent, name, value);
        // The table takes a place from the low end of a hash, and a tag from the high end.
        let widened = |hash: u32| u64::from(hash.wrapping_mul(0x9E37_79B9)) << 32 | u64::from(hash);
        let is_it = |&(other, place): &(u32, u32)| {
            let last = || named[place as usize].last.as_ref();
            other == hash
                && last().is_some_and(|last| (last.parent, last.name, last.value.get().map(Identity)) == key)
        };
        match self.0.entry(widened(hash), is_it, |(hash, _)| widened(*hash)) {
            Entry::Occupied(found) => found.get().1 as usize,
            Entry::Vacant(new) => new.insert((hash, vacant as u32)).get().1 as usize,
        }
    }
}

/// A recursion counts through neighbouring integers. Runs of those get neighbouring places, which share the cache.
fn hash<'a>(parent: &'a Env<'a>, name: Name<'a>, value: &'a Value<'a>) -> u32 {
    const RUN: i64 = 16;
    match if let Value::Int(n) = value { i64::try_from(n).ok() } else { None } {
        Some(n) => (FxBuildHasher.hash_one((parent, name, n / RUN)) as u32).wrapping_add((n % RUN) as u32),
        None => FxBuildHasher.hash_one((parent, name, Identity(value))) as u32,
    }
}
