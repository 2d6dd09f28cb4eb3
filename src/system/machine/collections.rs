//! Sets, multisets and lists: building them, comparing them, and their algebra.

use rustc_hash::FxHashSet;

use super::miss::{Miss, Outcome};
use super::scope::{Constraint, Delayed, Scope, Universe};
use crate::stack;
use crate::system::grammar::{Counting, MapId, Meaning, Operation};
use crate::system::term::{Term, members};

/// A part of `Γ, A` or of `Γ ∪ Δ`.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Member(&'a Term<'a>),
    /// All the members of a collection.
    Spread(&'a Term<'a>),
}

type Members<'a> = Vec<&'a Term<'a>>;

impl<'a> Scope<'a> {
    /// Those of a `Gather` or a `Union`.
    pub(super) fn items(&self, operation: Operation, operands: &[&'a Term<'a>]) -> Vec<Item<'a>> {
        let terms = self.terms();
        let item = |item: &'a Term<'a>| match terms.meaning(item) {
            Some(Meaning::Spread) => Item::Spread(item.operands[0]),
            _ => Item::Member(item),
        };
        match operation {
            Operation::Gather(_) => terms.items(self.resolved(operands[0])).1.into_iter().map(item).collect(),
            _ => operands.iter().map(|operand| Item::Spread(self.resolved(operand))).collect(),
        }
    }

    /// The collection of `items`, once their spreads are known. In a set, a member that is there already keeps its place.
    pub(super) fn gathered(&mut self, id: MapId, items: &[Item<'a>]) -> Option<&'a Term<'a>> {
        let (terms, map) = (self.terms(), &self.terms().grammar[id]);
        if items.iter().any(|item| matches!(item, Item::Spread(all) if all.is_open())) {
            return None;
        }
        let (mut whole, items) = match items {
            [Item::Spread(first), rest @ ..] => (first.followed(), rest),
            _ => (terms.node(map.empty, &[]), items),
        };
        let is_set = map.counting == Counting::Neither;
        let mut had = if is_set { members(terms, whole)?.1 } else { Vec::new() };
        let mut seen = FxHashSet::from_iter(had.iter().copied());
        for &item in items {
            let more = match item {
                Item::Member(member) => vec![member],
                Item::Spread(all) => members(terms, all)?.1,
            };
            for member in more {
                // One with a binder may be there under other names.
                let mut is_alike = |old: &&'a Term<'a>| old.is_ground && self.may_equal(old, member);
                let is_new = seen.insert(member)
                    && (member.is_rigid || !member.is_ground || !had.iter().any(&mut is_alike));
                if is_new || !is_set {
                    whole = terms.with_member(id, whole, member);
                    had.push(member);
                }
            }
        }
        Some(whole)
    }

    /// The members of `all`, with each of a set's only once, if it is known.
    pub(super) fn members(&self, all: &'a Term<'a>) -> Option<(MapId, Members<'a>)> {
        let ((map, mut members), mut seen) =
            (members(self.terms(), self.resolved(all))?, FxHashSet::default());
        members
            .retain(|&member| self.terms().grammar[map].counting != Counting::Neither || seen.insert(member));
        Some((map, members))
    }

    pub(super) fn is_member(&mut self, member: &'a Term<'a>, all: &'a Term<'a>) -> Option<bool> {
        self.place_among(member, &self.members(all)?.1).map(|place| place.is_some())
    }

    /// Where `member` is among `all`, if it is. `None` if that depends on unknowns.
    fn place_among(&mut self, member: &'a Term<'a>, all: &[&'a Term<'a>]) -> Option<Option<usize>> {
        let (member, mut is_sure) = (self.resolved(member), true);
        self.terms().spend(all.len() / 8);
        for (place, &other) in all.iter().enumerate() {
            match if other.is_schematic || member.is_schematic || self.may_equal(member, other) {
                self.are_equal(member, other)
            } else {
                Some(false)
            } {
                Some(true) => return Some(Some(place)),
                Some(false) => {}
                None => is_sure = false,
            }
        }
        is_sure.then_some(None)
    }

    /// The members of `a` that `b` has too, and the others. Where repeats count, each of `b`'s answers for one.
    pub(super) fn sifted(&mut self, a: &'a Term<'a>, b: &'a Term<'a>) -> Option<(Members<'a>, Members<'a>)> {
        let ((map, all), (_, mut others)) = self.members(a).zip(self.members(b))?;
        let (mut shared, mut own) = (Vec::new(), Vec::new());
        for member in all {
            let place = self.place_among(member, &others)?;
            if let Some(place) = place.filter(|_| self.terms().grammar[map].counting != Counting::Neither) {
                others.remove(place);
            }
            if place.is_some() { &mut shared } else { &mut own }.push(member);
        }
        Some((shared, own))
    }

    /// Unifies two sets or multisets. Each member that has only one partner takes it, and the rest is delayed.
    pub(super) fn unify_unordered(&mut self, a: &'a Term<'a>, b: &'a Term<'a>) -> Outcome<'a> {
        let is_same = |scope: &Self| {
            scope.universe.canonical(scope.resolved(a)) == scope.universe.canonical(scope.resolved(b))
        };
        for (from, to) in [(a, b), (b, a)] {
            if is_same(self) {
                return Ok(());
            }
            let ((_, members), (_, others)) = self.members(from).zip(self.members(to)).ok_or(Miss::Clash)?;
            self.terms().spend(members.len() * others.len() / 8);
            for member in members {
                match Vec::from_iter(others.iter().filter(|other| self.may_equal(member, other)).take(2))[..]
                {
                    [] => return Err(self.clash(&[a, b])),
                    [only] => stack::grow(|| self.unify(member, only))?,
                    _ => {}
                }
            }
        }
        match self.sifted(a, b).zip(self.sifted(b, a)) {
            Some(((_, more), (_, fewer))) if more.is_empty() && fewer.is_empty() => {}
            Some(_) if self.ground(a).and(self.ground(b)).is_some() => return Err(self.clash(&[a, b])),
            _ => self.delayed.push(Delayed {
                constraint: Constraint::Equal,
                terms: vec![a, b],
                line: self.line,
            }),
        }
        Ok(())
    }
}

impl<'a> Universe<'a> {
    /// `term` with the members of its sets and multisets in the order in which they were made, to be used as a key.
    pub fn canonical(&self, term: &'a Term<'a>) -> &'a Term<'a> {
        let (terms, grammar) = (self.terms, self.terms.grammar);
        if term.is_rigid || term.operands.is_empty() || !grammar.maps.iter().any(|map| map.is_collection) {
            return term;
        }
        if let Some(known) = self.canonical.borrow().get(term) {
            return known;
        }
        let all = |parts: &[&'a Term<'a>]| {
            stack::grow(|| Vec::from_iter(parts.iter().map(|part| self.canonical(part))))
        };
        let canonical = match members(terms, term).filter(|&(map, _)| !grammar[map].is_list()) {
            Some((map, members)) => {
                let mut members = all(&members);
                members.sort_by_key(|member| member.number);
                members.dedup_by(|a, b| a == b && grammar[map].counting == Counting::Neither);
                terms.collection(map, members)
            }
            None => terms.rebuilt(term, &all(term.operands)),
        };
        self.canonical.borrow_mut().entry(term).or_insert(canonical)
    }
}
