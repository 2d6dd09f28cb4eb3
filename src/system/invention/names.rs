//! The plain names of invented terms.

use super::places::{self, Place};
use super::{Inventor, Purpose};
use crate::system::grammar::{Alternative, Meaning, SortId};
use crate::system::term::{Head, Term};

/// The letters that go together. The first group is for a metavariable that is in none.
const LETTERS: [&str; 5] = ["abcd", "xyzwuv", FUNCTIONS, "pqrs", "αβγδ"];
const FUNCTIONS: &str = "fgh";

/// A name that a term may use, and its sort.
pub type Name<'a> = (&'a Term<'a>, SortId);

impl<'a> Inventor<'a> {
    /// The names that usually go with the one that is spelled `own`, unless they mean something else here.
    fn names_like(&self, own: &str) -> Vec<&'a Term<'a>> {
        let (terms, group) = (self.loaded.terms, LETTERS.into_iter().find(|group| group.contains(own)));
        let is_plain = |letter: &String| {
            terms.grammar.terminal(letter).is_none()
                && self.loaded.definitions.iter().all(|it| it.name != letter)
        };
        let all = group.unwrap_or(LETTERS[0]).chars().map(String::from);
        all.filter(is_plain).map(|letter| terms.name(&letter)).collect()
    }

    pub(super) fn plain_names(&self, sort: SortId) -> Vec<&'a Term<'a>> {
        self.loaded.terms.grammar[sort].names.iter().flat_map(|own| self.names_like(own)).collect()
    }

    /// The plain names that `slots` have.
    pub(super) fn names_in(&self, slots: &[&'a Term<'a>]) -> Vec<Name<'a>> {
        let used =
            Vec::from_iter(slots.iter().flat_map(|slot| slot.parts(|_| true)).filter(|part| part.is_name()));
        let of_sort = |sort| {
            self.plain_names(sort)
                .into_iter()
                .filter(|name| used.contains(name))
                .map(move |name| (name, sort))
        };
        self.loaded.terms.grammar.sorts_of_names.iter().flat_map(of_sort).collect()
    }

    /// The names that a term may use though nothing binds them. A goal has such only in a language that declares none,
    /// where any name may be assigned to or stand for a proposition.
    pub(super) fn free_names(&self) -> Vec<Name<'a>> {
        let grammar = self.loaded.terms.grammar;
        let has_closures =
            grammar.keyed_maps().iter().any(|(_, map)| grammar.may_use(map.sort, grammar.sorts_of_names));
        let count = match self.purpose {
            Purpose::Claim => 2,
            Purpose::Goal
                if has_closures || grammar.sorts_of_names.iter().any(|sort| grammar.is_bound(sort)) =>
            {
                0
            }
            Purpose::Goal => 3,
        };
        let first = |sort| self.plain_names(sort).into_iter().take(count).map(move |name| (name, sort));
        grammar.sorts_of_names.iter().flat_map(first).collect()
    }

    /// A name to bind for the metavariable `own`. It is best one that no binder has, and else one that is not `in_scope`.
    pub(super) fn new_name(
        &mut self,
        own: &str,
        in_scope: impl Fn(&'a Term<'a>) -> bool,
    ) -> Option<&'a Term<'a>> {
        let (all, must_differ) = (self.names_like(own), self.purpose == Purpose::Goal || self.below(4) > 0);
        let allowed = all.iter().copied().filter(|&name| !(must_differ && in_scope(name)));
        let name = allowed.min_by_key(|name| self.bound.contains(name)).or_else(|| self.one_of(&all));
        self.bound.extend(name.filter(|_| self.purpose == Purpose::Goal));
        name
    }

    /// Whether `goal` has `name` before an argument, as in `f 1` or `(f 1)`.
    pub(super) fn is_applied(&self, name: &'a Term<'a>, goal: &'a Term<'a>) -> bool {
        let grammar = self.loaded.terms.grammar;
        goal.parts(|_| true).any(|part| {
            let mut signs = part.constructor().into_iter().flat_map(|id| grammar[id].shape().flatten());
            matches!(part.operands, &[function, _] if function == name)
                && self.loaded.terms.meaning(part) == Some(Meaning::Own)
                && signs.all(|sign| matches!(grammar[sign].text, "(" | ")"))
        })
    }

    /// Whether `sort` is one of names that nothing binds, such as a record's labels.
    pub(super) fn is_never_bound(&self, sort: SortId) -> bool {
        let grammar = self.loaded.terms.grammar;
        grammar.sorts_of_names.contains(sort) && !grammar.is_bound(sort) && !self.is_key(sort)
    }

    /// Whether environments bind the names of `sort`, though no `binding` line says where.
    pub(super) fn is_key(&self, sort: SortId) -> bool {
        let grammar = self.loaded.terms.grammar;
        self.free.is_empty() && !grammar.is_bound(sort) && grammar.maps.iter().any(|map| map.key == sort)
    }

    /// The metavariable that the grammar has at `place`, if that is for a name: the `f` of `μf.λx.e`.
    fn written_at(&self, place: &Place) -> Option<&'a str> {
        let (grammar, sort) = (self.loaded.terms.grammar, place.sort?);
        grammar.sorts_of_names.contains(sort).then_some(())?;
        let id = *grammar[place.parent?].productions.first()?;
        let written =
            grammar[grammar[id].sort].written.iter().filter(|(way, _)| *way == Alternative::Production(id));
        let mut all = written.flat_map(|(_, words)| words).filter_map(|word| word.metavariable());
        all.nth(*place.path.last()?)
            .filter(|it| it.sort == sort)
            .map(|it| it.name)
            .or(grammar.sort_name(sort))
    }

    /// `goal` with the names of each kind in the order of the alphabet, and with `f`, `g` and `h` for those that it applies.
    pub(super) fn renamed(&self, goal: &'a Term<'a>) -> &'a Term<'a> {
        let (terms, mut renamed) = (self.loaded.terms, goal);
        let mut given: Vec<((&Term, bool), &Term)> = Vec::new();
        for place in places::inside(goal, terms.grammar, |_| true) {
            let Head::Name(spelling) = place.term.head else { continue };
            let is_label = self.free.is_empty() && place.sort.is_some_and(|sort| self.is_never_bound(sort));
            let (old, own) = ((place.term, is_label), self.written_at(&place).unwrap_or(spelling));
            let unused = || {
                let best = if !is_label && self.is_applied(place.term, goal) { FUNCTIONS } else { own };
                let mut all = [best, own].into_iter().flat_map(|own| self.names_like(own));
                all.find(|name| given.iter().all(|(_, new)| new != name))
            };
            let Some(new) = given.iter().find(|it| it.0 == old).map(|it| it.1).or_else(unused) else {
                return goal;
            };
            given.push((old, new));
            renamed = places::replaced(renamed, &place.path, new, terms);
        }
        renamed
    }
}

pub fn is_for_function(term: &Term) -> bool {
    matches!(term.head, Head::Name(spelling) if FUNCTIONS.contains(spelling))
}
