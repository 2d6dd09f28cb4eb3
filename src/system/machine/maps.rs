//! Finite maps and lists of bindings: looking a key up, adding a binding, and taking one off.

use super::collections::Item;
use super::miss::{Miss, Outcome};
use super::scope::Scope;
use crate::system::grammar::{MapId, Meaning, Operation};
use crate::system::rules::Notation;
use crate::system::term::{Head, Term, bindings};

/// A map on either side of one of its bindings.
struct Split<'a> {
    older: &'a Term<'a>,
    value: &'a Term<'a>,
    /// The newest first.
    newer: Vec<(&'a Term<'a>, &'a Term<'a>)>,
}

impl<'a> Scope<'a> {
    /// The newest value of `key`, if it has one. `None` if that is not known yet.
    pub(super) fn look_up(
        &mut self,
        mut map: &'a Term<'a>,
        key: &'a Term<'a>,
    ) -> Option<Option<&'a Term<'a>>> {
        /// How many bindings passed over count as one unit of work.
        const BINDINGS_PER_UNIT: usize = 8;
        for passed in 1.. {
            map = self.walk(map);
            let &[parent, bound, value] = map.operands else { break };
            if if bound.is_rigid && key.is_rigid { bound == key } else { self.are_equal(bound, key)? } {
                return Some(Some(value));
            }
            self.terms().spend(usize::from(passed % BINDINGS_PER_UNIT == 0));
            map = parent;
        }
        if map.is_arbitrary() {
            let is_absent =
                self.given(Operation::InDomain(false), &[key, map]) == Some(self.terms().truth(true));
            return self.given(Operation::LookUp, &[map, key]).map(Some).or(is_absent.then_some(None));
        }
        (!map.is_open()).then_some(None)
    }

    pub(super) fn has_key(&mut self, map: &'a Term<'a>, key: &'a Term<'a>) -> Option<bool> {
        self.look_up(map, key).map(|found| found.is_some()).or_else(|| {
            let base = std::iter::successors(Some(self.resolved(map)), |link| link.operands.first().copied())
                .last()?;
            self.given(Operation::InDomain(true), &[key, base])?.truth().filter(|&truth| truth)
        })
    }

    /// The keys of `map`, as a term of that `set`.
    pub(super) fn domain(&mut self, set: MapId, map: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let map = self.resolved(map).followed();
        let mut keys = Vec::from_iter(bindings(self.terms(), map).map(|(key, _)| Item::Member(key)));
        keys.reverse();
        let is_known = std::iter::successors(Some(map), |link| link.operands.first().copied())
            .all(|link| !link.is_open() && !link.is_arbitrary());
        self.gathered(set, &keys).filter(|_| is_known)
    }

    /// What a look-up gives for `value`. It fails for a placeholder that is not filled yet.
    pub(super) fn filled(&self, value: &'a Term<'a>) -> Outcome<'a, &'a Term<'a>> {
        let Head::Placeholder(placeholder) = value.followed().head else { return Ok(value.followed()) };
        placeholder.was_missed.set(true);
        Err(Miss::Clash)
    }

    /// `parent` with `rows`. In a map, a key that is bound already keeps its place.
    pub(super) fn extended(
        &self,
        id: MapId,
        parent: &'a Term<'a>,
        rows: &'a Term<'a>,
    ) -> Option<&'a Term<'a>> {
        let rows = self.terms().items(self.resolved(rows)).1;
        rows.into_iter().try_fold(parent, |map, row| {
            self.with_binding(id, map, row.operands.first()?, row.operands.get(1)?)
        })
    }

    /// `None` while the map or the key is not known. A list need not wait for either.
    pub fn with_binding(
        &self,
        id: MapId,
        parent: &'a Term<'a>,
        key: &'a Term<'a>,
        value: &'a Term<'a>,
    ) -> Option<&'a Term<'a>> {
        let (terms, map, parent, key) =
            (self.terms(), &self.terms().grammar[id], self.resolved(parent), self.resolved(key));
        let bind = |parent, (key, value)| terms.node(map.bind, &[parent, key, value]);
        match () {
            () if map.is_list() => Some(bind(parent, (key, value))),
            () if parent.is_open() || !key.is_ground => None,
            // Two keys must be known to differ.
            () if (parent.is_schematic || key.is_schematic)
                && bindings(terms, parent)
                    .any(|(other, _)| other != key && self.clone().are_equal(other, key).is_none()) =>
            {
                None
            }
            () => Some(match self.split(parent, key) {
                Some(split) => split.newer.into_iter().rfold(bind(split.older, (key, value)), bind),
                None => bind(parent, (key, value)),
            }),
        }
    }

    /// `map` on either side of its binding of `key`, if it has one.
    fn split(&self, map: &'a Term<'a>, key: &'a Term<'a>) -> Option<Split<'a>> {
        // A term is made after its parts, so a map that is older than the key cannot hold it.
        let links = std::iter::successors(Some(map), |link| link.operands.first().copied());
        let mut links = links.take_while(|link| link.number > key.number && link.operands.len() == 3);
        let mut passed = 0;
        let found = links.find(|link| {
            passed += 1;
            link.operands[1] == key
        });
        self.terms().spend(if found.is_some() { passed / 8 } else { passed.min(1 << 14) / 256 });
        let newer = found.map(|_| bindings(self.terms(), map).take(passed - 1).collect())?;
        found.map(|link| Split { older: link.operands[0], value: link.operands[2], newer })
    }

    /// Where the map is known and what it extends is not, the bindings are taken off it.
    pub(super) fn fit_extension(
        &mut self,
        id: MapId,
        notation: Notation,
        operands: &[&'a Term<'a>],
        whole: &'a Term<'a>,
    ) -> Outcome<'a> {
        let (terms, map) = (self.terms(), self.terms().grammar[id]);
        let &[parent, rows] = operands else { return self.post(notation, operands, whole) };
        let rows = terms.items(self.resolved(rows)).1;
        if map.is_list()
            || self.is_map(parent)
            || !self.is_map(whole)
            || rows.iter().any(|row| !row.operands[0].is_ground)
        {
            return self.post(notation, operands, whole);
        }
        let mut rest = self.resolved(whole);
        for row in rows {
            let split = self.split(rest, row.operands[0]).ok_or_else(|| self.clash(&[rest]))?;
            self.unify(row.operands[1], split.value)?;
            rest = split
                .newer
                .into_iter()
                .rfold(split.older, |parent, (key, value)| terms.node(map.bind, &[parent, key, value]));
        }
        self.unify(parent, rest)
    }

    /// Whether `term` is a map whose keys are all known.
    fn is_map(&self, term: &'a Term<'a>) -> bool {
        matches!(self.terms().meaning(self.walk(term)), Some(Meaning::Bind(_) | Meaning::Empty(_)))
    }
}
