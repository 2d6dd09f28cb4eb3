//! Unification with sorts and the occurs check.
//!
//! Terms are equal up to the names of their binders, maps and sets up to their order, and cycles if they unfold alike.

use rustc_hash::{FxHashMap, FxHashSet};

use super::miss::{Miss, Outcome};
use super::scope::{Constraint, Delayed, Scope};
use crate::stack;
use crate::system::grammar::{ConstructorId, Meaning, SortId, Sorts};
use crate::system::term::Term;
use crate::system::term::bindings;

/// The pairs that are being unified or have been. Meeting one again closes a cycle, or saves the work.
type Seen<'a> = FxHashSet<(&'a Term<'a>, &'a Term<'a>)>;

impl<'a> Scope<'a> {
    pub fn unify(&mut self, a: &'a Term<'a>, b: &'a Term<'a>) -> Outcome<'a> {
        self.unify_within(a, b, &mut Seen::default())
    }

    fn unify_within(&mut self, a: &'a Term<'a>, b: &'a Term<'a>, seen: &mut Seen<'a>) -> Outcome<'a> {
        let (a, b) = (self.walk(a).followed(), self.walk(b).followed());
        let constructor = match (a.place(), b.place(), a.constructor()) {
            _ if a == b || a.is_hole() || b.is_hole() => return Ok(()),
            // The newer of two unknowns stands for the older.
            (Some(first), second, _) if second.is_none_or(|second| second < first) => {
                return self.bind(first, a.sorts, b);
            }
            (_, Some(second), _) => return self.bind(second, b.sorts, a),
            _ if a.head != b.head || (a.is_rigid && b.is_rigid) => return Err(self.clash(&[a, b])),
            (.., Some(constructor)) => constructor,
            (.., None) => return Ok(()),
        };
        if !seen.insert((a, b)) {
            return Ok(());
        }
        self.terms().spend(4);
        let grammar = self.terms().grammar;
        let pairs: Vec<_> = match grammar[constructor].meaning {
            Meaning::Bind(map) if !grammar[map].is_list() => self.by_key(a, b)?,
            Meaning::Member(map) if !grammar[map].is_list() => return self.unify_unordered(a, b),
            _ => {
                let Some((a, b)) = self.named_alike(constructor, a, b)? else { return Ok(()) };
                a.operands.iter().copied().zip(b.operands.iter().copied()).collect()
            }
        };
        stack::grow(|| pairs.into_iter().try_for_each(|(a, b)| self.unify_within(a, b, seen)))
    }

    /// That `terms` differ, which is sure only if none of them is arbitrary or goes on with one that is.
    pub(super) fn clash(&self, terms: &[&Term]) -> Miss<'a> {
        self.terms().doubt(terms);
        Miss::Clash
    }

    /// Whether two terms could be unified. It is exact if both are ground, and otherwise errs toward yes.
    pub fn may_equal(&mut self, a: &'a Term<'a>, b: &'a Term<'a>) -> bool {
        let (a, b, grammar) = (self.walk(a).followed(), self.walk(b).followed(), self.terms().grammar);
        let admits = |unknown: &Term, term: &Term| {
            !term.is_ground || unknown.is_hole() || term.sorts.covers(&unknown.sorts)
        };
        match a.constructor().map(|id| &grammar[id]) {
            _ if a.is_schematic || b.is_schematic => self.clone().unify(a, b).is_ok(),
            _ if a.is_open() => admits(a, b),
            _ if b.is_open() => admits(b, a),
            _ if a.is_rigid && b.is_rigid => a == b,
            _ if a.is_ground && b.is_ground => self.unify(a, b).is_ok(),
            _ if a.head != b.head => false,
            Some(shape)
                if !shape.scopes.is_empty()
                    || matches!(shape.meaning, Meaning::Bind(_) | Meaning::Member(_)) =>
            {
                true
            }
            _ => stack::grow(|| a.operands.iter().zip(b.operands).all(|(a, b)| self.may_equal(a, b))),
        }
    }

    /// The values that two maps give each key.
    fn by_key(&self, a: &'a Term<'a>, b: &'a Term<'a>) -> Outcome<'a, Vec<(&'a Term<'a>, &'a Term<'a>)>> {
        let values: FxHashMap<_, _> = bindings(self.terms(), b).collect();
        let pairs: Option<Vec<_>> =
            bindings(self.terms(), a).map(|(key, value)| Some((value, *values.get(key)?))).collect();
        self.terms().spend(values.len());
        let base = |map: &'a Term<'a>| {
            map.is_schematic
                .then(|| std::iter::successors(Some(map), |link| link.operands.first().copied()).last())
                .flatten()
                .filter(|base| base.is_arbitrary())
        };
        pairs
            .filter(|pairs| pairs.len() == values.len() && base(a) == base(b))
            .ok_or_else(|| self.clash(&[a, b]))
    }

    /// `a` and `b`, with the binders of one renamed to those of the other wherever both are known.
    ///
    /// A term cannot be renamed while an unknown in it may use the name. If that holds of both, their equation is delayed.
    fn named_alike(
        &mut self,
        constructor: ConstructorId,
        a: &'a Term<'a>,
        b: &'a Term<'a>,
    ) -> Outcome<'a, Option<(&'a Term<'a>, &'a Term<'a>)>> {
        let binders = &self.universe.binders;
        let names = |place: usize| [a, b].map(|term| self.resolved(term.operands[place]));
        let differs = |&place: &usize| matches!(names(place), [a, b] if a.is_ground && b.is_ground && a != b);
        let places = Vec::from_iter(binders.places(constructor).filter(differs));
        if places.is_empty() {
            return Ok(Some((a, b)));
        }
        let sorts = places.iter().map(|&place| binders.sorts_bound(constructor, place)).collect();
        let (a, b) = (self.resolved(a), self.resolved(b));
        let Some((kept, changed)) =
            [(a, b), (b, a)].into_iter().find(|(_, changed)| !self.may_gain(changed, sorts))
        else {
            self.delayed.push(Delayed { constraint: Constraint::Equal, terms: vec![a, b], line: self.line });
            return Ok(None);
        };
        let wanted = Vec::from_iter(places.into_iter().map(|place| (place, kept.operands[place])));
        Ok(Some((kept, binders.renamed(changed, &wanted).ok_or(Miss::Clash)?)))
    }

    /// Gives `value` to the unknown at `place`, which must be of `sorts`.
    pub fn bind(&mut self, place: usize, sorts: Sorts, value: &'a Term<'a>) -> Outcome<'a> {
        if !value.is_ground && self.occurs(place, value) {
            return Err(Miss::Circular);
        }
        if !value.sorts.covers(&sorts) {
            self.restrict(value, sorts)?;
        }
        self.values[place] = Some(value);
        Ok(())
    }

    fn occurs(&self, place: usize, value: &'a Term<'a>) -> bool {
        let (mut waiting, mut seen) = (vec![value], FxHashSet::default());
        while let Some(term) = waiting.pop().map(|term| self.walk(term)) {
            if term.place() == Some(place) {
                return true;
            }
            self.terms().spend(1);
            waiting
                .extend(term.operands.iter().filter(|operand| !operand.is_ground && seen.insert(**operand)));
        }
        false
    }

    /// Makes `term` be of all of `sorts`, by narrowing its unknowns.
    pub fn restrict(&mut self, term: &'a Term<'a>, sorts: Sorts) -> Outcome<'a> {
        let (term, grammar) = (self.resolved(term), self.terms().grammar);
        match term.place() {
            _ if term.sorts.covers(&sorts) => Ok(()),
            Some(place) if grammar.may_meet(term.sorts | sorts) => {
                self.values[place] = Some(self.new_unknown(term.sorts | sorts));
                Ok(())
            }
            None if !term.is_ground => {
                (sorts - term.sorts).iter().try_for_each(|sort| match self.narrow(term, sort)? {
                    true => Ok(()),
                    false => {
                        let (constraint, line) = (Constraint::Sort(sort), self.line);
                        self.delayed.push(Delayed { constraint, terms: vec![term], line });
                        Ok(())
                    }
                })
            }
            _ => Err(self.clash(&Vec::from_iter(term.arbitrary_parts()))),
        }
    }

    /// Makes `term` be of `sort` if only one production could build it. Otherwise it says that this must be delayed.
    pub fn narrow(&mut self, term: &'a Term<'a>, sort: SortId) -> Outcome<'a, bool> {
        let (term, grammar) = (self.resolved(term), self.terms().grammar);
        if term.sorts.contains(sort) {
            return Ok(true);
        }
        let may_be = |(&sort, operand): (&SortId, &&Term)| operand.sorts.contains(sort) || !operand.is_ground;
        let productions = grammar[sort].productions.iter().map(|&id| &grammar[id]);
        let mut fitting = productions.filter(|production| {
            Some(production.constructor) == term.constructor()
                && production.operands.iter().zip(term.operands).all(may_be)
        });
        match (
            fitting.next().ok_or_else(|| self.clash(&Vec::from_iter(term.arbitrary_parts())))?,
            fitting.next(),
        ) {
            (only, None) => {
                let mut operands = only.operands.iter().zip(term.operands);
                stack::grow(|| {
                    operands.try_for_each(|(&sort, operand)| self.restrict(operand, grammar[sort].within))
                })
                .map(|()| true)
            }
            _ => Ok(false),
        }
    }
}
