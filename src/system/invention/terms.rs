//! Random terms by the grammar alone, with small numbers and plain names.

use super::Inventor;
use super::names::Name;
use crate::stack;
use crate::system::grammar::{Alternative, ConstructorId, Grammar, Id, MapId, Meaning, SortId};
use crate::system::machine::Scope;
use crate::system::term::Term;

/// The ways to make a term of `sort`, with those of the sorts that it includes. Each has the sort that declares it.
fn ways(grammar: &Grammar, sort: SortId) -> Vec<(Alternative, SortId)> {
    let is_term = |way: &Alternative| match *way {
        Alternative::Production(id) => {
            let (constructor, cost) = (grammar[id].constructor, grammar[id].cost);
            let is_own = matches!(
                grammar[constructor].meaning,
                Meaning::Own | Meaning::Row | Meaning::Append | Meaning::Hole
            );
            is_own && cost == 0 && ![ConstructorId::DOTS, ConstructorId::NIL].contains(&constructor)
        }
        Alternative::Names | Alternative::Integers | Alternative::Map(_) => true,
        Alternative::Sort(_) | Alternative::Grouped(_) => false,
    };
    let own =
        |sort: SortId| grammar[sort].alternatives.iter().copied().filter(is_term).map(move |way| (way, sort));
    grammar[sort].included.iter().flat_map(own).collect()
}

/// The sorts of the parts of a new term. A sequence has two items.
fn parts(grammar: &Grammar, way: Alternative) -> Vec<SortId> {
    let Alternative::Production(id) = way else { return Vec::new() };
    match (grammar[grammar[id].constructor].meaning, &grammar[id].operands[..]) {
        (Meaning::Append, &[.., item]) => vec![item; 2],
        (_, operands) => operands.to_vec(),
    }
}

fn least_size(grammar: &Grammar, way: Alternative, least: &[u32]) -> u32 {
    parts(grammar, way).iter().fold(1, |size, part| least[part.index()].saturating_add(size))
}

pub fn least_sizes(grammar: &Grammar) -> Vec<u32> {
    let mut least = vec![u32::MAX; grammar.sorts.len()];
    loop {
        let smallest =
            |sort| ways(grammar, sort).into_iter().map(|(way, _)| least_size(grammar, way, &least)).min();
        let next = Vec::from_iter(grammar.sort_ids().map(|sort| smallest(sort).unwrap_or(u32::MAX)));
        if next == std::mem::replace(&mut least, next.clone()) {
            return least;
        }
    }
}

impl<'a> Inventor<'a> {
    /// A term of about this `size`. It has a free name that is not among `names` only where it must.
    pub(super) fn term(&mut self, sort: SortId, size: u32, names: &[Name<'a>]) -> Option<&'a Term<'a>> {
        let grammar = self.loaded.terms.grammar;
        let usable = [names, &self.free].concat();
        let known = |sort| Vec::from_iter(usable.iter().filter(|name| name.1 == sort).map(|name| name.0));
        let is_barred =
            |&(way, sort): &(Alternative, SortId)| way == Alternative::Names && known(sort).is_empty();
        let (barred, all): (Vec<_>, Vec<_>) = ways(grammar, sort).into_iter().partition(is_barred);
        let cost = |way| least_size(grammar, way, &self.least);
        // A formula has no smallest term but a name.
        let is_closed = |&(way, _): &(Alternative, SortId)| match way {
            Alternative::Production(id) => {
                !grammar[id].operands.contains(&sort) || !grammar[grammar[id].constructor].scopes.is_empty()
            }
            _ => true,
        };
        let all = if all.iter().any(is_closed) { all } else { [all, barred].concat() };
        let size = size.max(all.iter().map(|&(way, _)| cost(way)).min()?);
        let weight = |way| match way {
            _ if cost(way) > size => 0,
            Alternative::Names | Alternative::Integers if size < 3 => 6,
            _ if cost(way) > 1 => 4,
            _ => 1,
        };
        let (way, own) = self.draw(&mut all.iter().map(|&it| (it, weight(it.0))).collect())?;
        match way {
            Alternative::Names => match &known(own)[..] {
                [] => self.one_of(self.plain_names(own).get(..2)?),
                known => self.one_of(known),
            },
            Alternative::Integers => Some(self.digit()),
            Alternative::Map(id) => self.map(id, size, names),
            Alternative::Production(id) => {
                stack::grow(|| self.node(grammar[id].constructor, &parts(grammar, way), size, names))
            }
            Alternative::Sort(_) | Alternative::Grouped(_) => None,
        }
    }

    /// A map or a collection with up to two keys, which differ.
    fn map(&mut self, id: MapId, size: u32, names: &[Name<'a>]) -> Option<&'a Term<'a>> {
        let (terms, map) = (self.loaded.terms, self.loaded.terms.grammar[id]);
        let (mut whole, mut keys) = (terms.node(map.empty, &[]), Vec::new());
        for _ in 0..self.below(size.min(3)) {
            let key = self.term(map.key, size / 2, names)?;
            whole = match map.is_collection {
                _ if keys.contains(&key) => continue,
                true => terms.with_member(id, whole, key),
                false => terms.node(map.bind, &[whole, key, self.term(map.value, size / 2, names)?]),
            };
            keys.push(key);
        }
        Some(whole)
    }

    fn node(
        &mut self,
        constructor: ConstructorId,
        sorts: &[SortId],
        size: u32,
        names: &[Name<'a>],
    ) -> Option<&'a Term<'a>> {
        let (terms, mut operands, mut left) = (self.loaded.terms, Vec::new(), size - 1);
        self.patience = self.patience.checked_sub(1)?;
        for (place, &sort) in sorts.iter().enumerate() {
            let is_binder = self.binds(constructor, place);
            let share = self.share(left, sorts.len() - place);
            let operand = match is_binder && terms.grammar.sorts_of_names.contains(sort) {
                true => self.new_name(terms.grammar.sort_name(sort)?, |name| {
                    operands.contains(&name) || names.iter().any(|it| it.0 == name)
                })?,
                false => self.term(sort, share, &self.names_at(constructor, &operands, place, names))?,
            };
            left = left.saturating_sub(operand.size);
            operands.push(operand);
        }
        Some(match terms.grammar[constructor].meaning {
            Meaning::Append => terms.sequence(constructor, operands),
            _ => terms.node(constructor, &operands),
        })
    }

    /// Whether a name at `place` is a new one.
    fn binds(&self, constructor: ConstructorId, place: usize) -> bool {
        let is_key =
            self.loaded.terms.grammar.declared_sort(constructor, place).is_some_and(|sort| self.is_key(sort));
        is_key || self.loaded.universe.binders.places(constructor).any(|binder| binder == place)
    }

    /// How much of what is `left` the first of so many `parts` gets.
    pub(super) fn share(&mut self, left: u32, parts: usize) -> u32 {
        if parts > 1 { 1 + self.below(2 * left / parts as u32) } else { left }
    }

    /// `names`, and those that the `operands` of `constructor` bind at `place`.
    fn names_at(
        &self,
        constructor: ConstructorId,
        operands: &[&'a Term<'a>],
        place: usize,
        names: &[Name<'a>],
    ) -> Vec<Name<'a>> {
        let (binders, mut names) = (&self.loaded.universe.binders, names.to_vec());
        for &(binder, _) in
            self.loaded.terms.grammar[constructor].scopes.iter().filter(|scope| scope.1 == place)
        {
            for name in operands.get(binder).into_iter().flat_map(|binder| binders.names_in(binder)) {
                names.extend(binders.sorts_bound(constructor, binder).iter().map(|sort| (name, sort)));
            }
        }
        names
    }

    /// The sort to draw a value for `unknown` from: the narrowest of its own, and `declared` if that is one of them.
    pub(super) fn sort_of(&self, unknown: &Term, declared: Option<SortId>) -> Option<SortId> {
        let grammar = self.loaded.terms.grammar;
        let mut all = declared
            .into_iter()
            .chain(grammar.named_sorts().filter(|&sort| unknown.sorts.contains(sort)))
            .chain(unknown.sorts.iter());
        all.find(|&sort| grammar[sort].within.covers(&unknown.sorts)).or(unknown.sorts.iter().last())
    }

    /// Gives each unknown in `term` a value of at most about this `size`.
    pub(super) fn fill(
        &mut self,
        scope: &mut Scope<'a>,
        (term, declared): (&'a Term<'a>, Option<SortId>),
        size: u32,
        names: &[Name<'a>],
    ) -> Option<()> {
        let (term, grammar) = (scope.resolved(term), self.loaded.terms.grammar);
        let Some(constructor) = term.constructor().filter(|_| !term.is_ground) else {
            let Some(sort) = (!term.is_ground).then(|| self.sort_of(term, declared)) else { return Some(()) };
            let size = 1 + self.below(size);
            return scope.unify(term, self.term(sort?, size, names)?).ok();
        };
        for (place, &operand) in term.operands.iter().enumerate() {
            let declared = grammar.declared_sort(constructor, place);
            if self.binds(constructor, place)
                && scope.walk(operand).is_open()
                && let Some(sort) = declared.filter(|&sort| grammar.sorts_of_names.contains(sort))
            {
                let name =
                    self.new_name(grammar.sort_name(sort)?, |name| names.iter().any(|it| it.0 == name))?;
                scope.unify(operand, name).ok()?;
            }
            let names = self.names_at(constructor, scope.resolved(term).operands, place, names);
            stack::grow(|| self.fill(scope, (operand, declared), size, &names))?;
        }
        Some(())
    }
}
