//! Fresh names: ℓ₁, ℓ₂, … for the metavariable ℓ, or 0, 1, … for one of integers.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::system::term::{Head, Term, Terms};
use crate::{letters, stack};

/// Places in a series of names, as runs in order. A store of a thousand locations has one run.
type Places = Rc<[Range<u32>]>;

/// The letter that a series of names starts with, or `None` for the integers.
type Stem<'a> = Option<&'a str>;

pub struct NameSupply<'a> {
    terms: &'a Terms<'a>,
    /// The names of each series that a term holds. With these, a store that grows is not read again for each new name.
    held: RefCell<FxHashMap<(&'a Term<'a>, Stem<'a>), Places>>,
}

impl<'a> NameSupply<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Self {
        Self { terms, held: RefCell::default() }
    }

    /// The first name for `metavariable` that is in none of `seen`.
    pub fn first_absent(&self, metavariable: &Term<'a>, seen: &[&'a Term<'a>]) -> &'a Term<'a> {
        let named =
            metavariable.metavariable().filter(|it| !self.terms.grammar.integer_sorts.contains(it.sort));
        let stem = named.map(|it| it.name);
        let held = self.union(seen.iter().map(|term| self.held(term, stem).0));
        let place = held.first().filter(|run| run.start == 0).map_or(0, |run| run.end);
        let index = || String::from_iter(letters::digits(place + 1).filter_map(letters::subscript));
        stem.map_or_else(
            || self.terms.integer(place.into()),
            |stem| self.terms.name(&format!("{stem}{}", index())),
        )
    }

    pub fn is_among(&self, name: &'a Term<'a>, seen: &[&'a Term<'a>]) -> bool {
        seen.iter()
            .flat_map(|term| term.parts(|_| true))
            .inspect(|_| self.terms.spend(4))
            .any(|part| part == name)
    }

    /// The names in `term`, and whether that is final. It is not while a placeholder in it has no value.
    fn held(&self, term: &'a Term<'a>, stem: Stem<'a>) -> (Places, bool) {
        let known = |term: &'a Term<'a>| self.held.borrow().get(&(term, stem)).cloned();
        let (parts, mut is_final): (Vec<_>, _) = match term.head {
            _ if let Some(known) = known(term) => return (known, true),
            Head::Node(_) => (term.operands.to_vec(), true),
            // A cycle has no first part to recur on, so it is walked as far as the terms that are known.
            Head::Placeholder(_) if term.followed() != term => {
                let walked = term.parts(|part| known(part).is_none()).inspect(|_| self.terms.spend(4));
                (walked.filter(|part| part.operands.is_empty() || known(part).is_some()).collect(), true)
            }
            Head::Placeholder(_) => return (Places::default(), false),
            _ => return (Places::from_iter(place(term, stem).map(|place| place..place + 1)), true),
        };
        let held = self.union(parts.into_iter().map(|part| {
            let (held, is_part_final) = stack::grow(|| self.held(part, stem));
            is_final &= is_part_final;
            held
        }));
        if is_final {
            self.held.borrow_mut().insert((term, stem), Rc::clone(&held));
        }
        (held, is_final)
    }

    fn union(&self, all: impl Iterator<Item = Places>) -> Places {
        let mut runs = Vec::new();
        all.for_each(|places| runs.extend_from_slice(&places));
        self.terms.spend(4 + runs.len());
        runs.sort_unstable_by_key(|run| run.start);
        runs.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            last.end = if touches { last.end.max(next.end) } else { last.end };
            touches
        });
        runs.into()
    }
}

/// Where `leaf` stands in the series, counting from 0. `l1` is `ℓ₁`, since ASCII prints them alike.
fn place(leaf: &Term, stem: Stem) -> Option<u32> {
    let number = match (leaf.head, stem) {
        (Head::Integer(integer), None) => u32::try_from(integer).ok()?.checked_add(1)?,
        (Head::Name(name), Some(stem)) => {
            let name = letters::ascii_letters(name);
            name.strip_prefix(&letters::ascii_letters(stem))
                .filter(|index| !index.starts_with('0'))?
                .parse()
                .ok()?
        }
        _ => return None,
    };
    number.checked_sub(1)
}
