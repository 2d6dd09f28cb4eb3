//! Free names, and substitution without capture. An unknown is taken to have no names in it.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::stack;
use crate::system::grammar::{Constructor, ConstructorId, Meaning, SortId, Sorts};
use crate::system::term::bindings;
use crate::system::term::{Head, Term, Terms};

/// In the order in which they were made.
type Names<'a> = Rc<[&'a Term<'a>]>;

pub struct Binders<'a> {
    terms: &'a Terms<'a>,
    free: RefCell<FxHashMap<(&'a Term<'a>, SortId), Names<'a>>>,
}

/// `name`, as a variable of the sort `names`, is to become `put`.
struct Substitution<'a> {
    name: &'a Term<'a>,
    names: SortId,
    put: &'a Term<'a>,
    done: FxHashMap<&'a Term<'a>, &'a Term<'a>>,
}

impl<'a> Binders<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Self {
        Self { terms, free: RefCell::default() }
    }

    /// Whether `name`, as a variable of the sort `names`, is free in `term`.
    pub fn is_free(&self, name: &'a Term<'a>, names: SortId, term: &'a Term<'a>) -> bool {
        self.free(term, names).binary_search_by_key(&name.number, |free| free.number).is_ok()
    }

    pub fn free(&self, term: &'a Term<'a>, names: SortId) -> Names<'a> {
        let Head::Node(constructor) = term.head else { return Rc::from_iter(term.is_name().then_some(term)) };
        if let Some(known) = self.free.borrow().get(&(term, names)) {
            return Rc::clone(known);
        }
        let mut free = Vec::new();
        for (place, &operand) in term
            .operands
            .iter()
            .enumerate()
            .filter(|(place, _)| self.is_use(term, constructor, *place, names))
        {
            let bound = self.bound_in(term, place, names);
            free.extend(
                stack::grow(|| self.free(operand, names)).iter().filter(|name| !bound.contains(name)),
            );
        }
        free.sort_by_key(|name: &&Term| name.number);
        free.dedup();
        self.terms.spend(40 + free.len());
        Rc::clone(self.free.borrow_mut().entry((term, names)).or_insert(free.into()))
    }

    /// Whether `name` is free in `term` as any of `names`. A closure does not use what its own environment binds.
    pub fn occurs(&self, name: &'a Term<'a>, names: Sorts, term: &'a Term<'a>) -> bool {
        let binds = |env: &&'a Term<'a>| bindings(self.terms, env.followed()).any(|(key, _)| key == name);
        names.iter().any(|names| {
            let (mut pending, mut seen) =
                (Vec::from_iter(self.is_free(name, names, term).then_some(term)), FxHashSet::default());
            while let Some(term) = pending.pop() {
                let Some(constructor) = term.constructor() else { return true };
                let is_closure =
                    self.terms.meaning(term) == Some(Meaning::Own) && term.operands.iter().any(binds);
                let places = (0..term.operands.len())
                    .filter(|&place| !is_closure && self.reaches(term, constructor, place, name, names));
                pending
                    .extend(places.map(|place| term.operands[place]).filter(|&operand| seen.insert(operand)));
                self.terms.spend(4);
            }
            false
        })
    }

    /// Whether `name` is one of the binders of `term`, or is free in one of its operands.
    pub fn is_in_use(&self, name: &'a Term<'a>, names: Sorts, term: &'a Term<'a>) -> bool {
        term.operands.iter().any(|&operand| {
            names.iter().any(|names| self.is_free(name, names, operand))
                || (self.column(operand).is_some() && self.names_in(operand).contains(&name))
        })
    }

    /// The places of the operands of `constructor` that bind, in order.
    pub fn places(&self, constructor: ConstructorId) -> impl Iterator<Item = usize> + use<'a> {
        let scopes = &self.terms.grammar[constructor].scopes;
        let end = scopes.iter().map(|(binder, _)| binder + 1).max().unwrap_or(0);
        (0..end).filter(|&place| scopes.iter().any(|&(binder, _)| binder == place))
    }

    /// Whether the operand at `place` may use variables of the sort `names`: it is no binder, key or label.
    fn is_use(&self, term: &Term, constructor: ConstructorId, place: usize, names: SortId) -> bool {
        let grammar = self.terms.grammar;
        let Constructor { scopes, meaning, fences, .. } = &grammar[constructor];
        // Among `x = e, …, x = e` it is each row that binds its `x`, and uses the rest.
        let is_binder = (scopes.iter().any(|&(binder, _)| binder == place)
            && self.column(term.operands[place]).is_none())
            || (matches!(meaning, Meaning::Bind(_)) && place == 1);
        let holds_them = |sort: SortId| grammar[sort].holds.contains(names);
        match term.operands[place] {
            _ if is_binder => false,
            name if name.is_name() => fences[place].names.contains(names),
            // A sequence of labels is made as one of terms is, so only its place tells.
            sequence if self.terms.meaning(sequence) == Some(Meaning::Append) => {
                grammar.operand_sorts(constructor, place).iter().any(holds_them)
            }
            _ => true,
        }
    }

    /// The sorts of the variables that the operand at `place` binds.
    pub fn sorts_bound(&self, constructor: ConstructorId, place: usize) -> Sorts {
        self.terms.grammar[constructor].fences[place].binds
    }

    /// Which operand of each of its rows is bound, if `binder` is a sequence of such rows.
    fn column(&self, binder: &Term) -> Option<usize> {
        self.terms.grammar[binder.operands.get(1)?.constructor()?].bound
    }

    /// The names that `binder` binds. It may be a sequence or a pattern.
    pub fn names_in(&self, binder: &'a Term<'a>) -> Vec<&'a Term<'a>> {
        match self.column(binder) {
            _ if binder.is_name() => vec![binder],
            Some(column) => self
                .terms
                .items(binder)
                .1
                .into_iter()
                .flat_map(|row| self.names_in(row.operands.get(column).unwrap_or(&row)))
                .collect(),
            None => binder.parts(|_| true).filter(|part| part.is_name()).collect(),
        }
    }

    /// The variables of the sort `names` that `term` binds in its operand at `place`.
    fn bound_in(&self, term: &'a Term<'a>, place: usize, names: SortId) -> Vec<&'a Term<'a>> {
        let Some(constructor) = term.constructor() else { return Vec::new() };
        let scopes = self.terms.grammar[constructor].scopes.iter();
        let binders = scopes.filter(|&&(binder, body)| {
            body == place && self.sorts_bound(constructor, binder).contains(names)
        });
        binders.flat_map(|&(binder, _)| self.names_in(term.operands[binder])).collect()
    }

    /// `term[name := put]`. A binder that would capture is renamed with primes.
    pub fn substitute(
        &self,
        term: &'a Term<'a>,
        name: &'a Term<'a>,
        names: SortId,
        put: &'a Term<'a>,
    ) -> &'a Term<'a> {
        self.apply(term, &mut Substitution { name, names, put, done: FxHashMap::default() })
    }

    /// `term`, with all of `pairs` substituted at once. Of two for one name, the later counts, as among binders.
    pub fn substitute_all(
        &self,
        term: &'a Term<'a>,
        pairs: &[(&'a Term<'a>, &'a Term<'a>)],
        names: SortId,
    ) -> &'a Term<'a> {
        if let [(name, put)] = pairs {
            return self.substitute(term, name, names, put);
        }
        // By way of new names, so that what is put in is left alone. One stays where only a name can stand.
        let pairs = Vec::from_iter(pairs.iter().rev().map(|&(name, put)| (name, self.terms.generic(), put)));
        let term = pairs.iter().fold(term, |term, &(name, new, _)| self.substitute(term, name, names, new));
        let term = pairs.iter().fold(term, |term, &(_, new, put)| self.substitute(term, new, names, put));
        pairs.iter().fold(term, |term, &(name, new, _)| self.substitute(term, new, names, name))
    }

    fn apply(&self, term: &'a Term<'a>, how: &mut Substitution<'a>) -> &'a Term<'a> {
        let constructor = match term.head {
            _ if term == how.name => return how.put,
            Head::Node(_) if let Some(done) = how.done.get(term) => return done,
            Head::Node(constructor) if self.is_free(how.name, how.names, term) => constructor,
            _ => return term,
        };
        self.terms.spend(24);
        let safe = self.without_capture(term, constructor, how);
        let operand = |(place, &operand): (usize, &&'a Term<'a>)| {
            // A place for names alone, as in `x := a`, cannot take any other term.
            let fits = || {
                !how.put.is_ground
                    || self.terms.grammar.operand_sorts(constructor, place).meets(&how.put.sorts)
            };
            match self.reaches(safe, constructor, place, how.name, how.names)
                && (!operand.is_name() || fits())
            {
                true => self.apply(operand, how),
                false => operand,
            }
        };
        let operands: Vec<_> = stack::grow(|| safe.operands.iter().enumerate().map(operand).collect());
        how.done.entry(term).or_insert(self.terms.rebuilt(safe, &operands))
    }

    /// Whether `name` is free in `term` by way of its operand at `place`.
    fn reaches(
        &self,
        term: &'a Term<'a>,
        constructor: ConstructorId,
        place: usize,
        name: &'a Term<'a>,
        names: SortId,
    ) -> bool {
        self.is_use(term, constructor, place, names)
            && self.is_free(name, names, term.operands[place])
            && !self.bound_in(term, place, names).contains(&name)
    }

    fn without_capture(
        &self,
        mut term: &'a Term<'a>,
        constructor: ConstructorId,
        how: &Substitution<'a>,
    ) -> &'a Term<'a> {
        for &(binder, body) in &self.terms.grammar[constructor].scopes {
            let sorts = self.sorts_bound(constructor, binder);
            let is_free = |name, within| sorts.iter().any(|names| self.is_free(name, names, within));
            let may_capture = !how.put.is_name() || sorts.contains(how.names);
            for captor in self.names_in(term.operands[binder]) {
                if may_capture
                    && is_free(captor, how.put)
                    && self.reaches(term, constructor, body, how.name, how.names)
                {
                    let is_taken = |name| is_free(name, how.put) || self.is_in_use(name, sorts, term);
                    term = self.rebind(term, binder, captor, self.primed(captor, is_taken));
                }
            }
        }
        term
    }

    pub fn primed(&self, name: &'a Term<'a>, is_taken: impl Fn(&'a Term<'a>) -> bool) -> &'a Term<'a> {
        let Head::Name(stem) = name.head else { return self.terms.generic() };
        // `x′` is read as `x'`, so neither may be taken.
        let primed =
            |primes| ["'", "′"].map(|prime| self.terms.name(&format!("{stem}{}", prime.repeat(primes))));
        (1..)
            .map(primed)
            .find(|names| !names.iter().any(|name| is_taken(name)))
            .map_or(name, |names| names[0])
    }

    /// `term`, with the `wanted` binder in each of those places. `None` if that would capture a name.
    pub fn renamed(&self, mut term: &'a Term<'a>, wanted: &[(usize, &'a Term<'a>)]) -> Option<&'a Term<'a>> {
        let (constructor, mut renamings) = (term.constructor()?, Vec::new());
        // An arbitrary part might use either name.
        let sorts: Sorts = wanted.iter().map(|&(place, _)| self.sorts_bound(constructor, place)).collect();
        if let Some(part) = term.arbitrary_parts().find(
            |part| matches!(part.head, Head::Arbitrary(it) if self.terms.grammar.may_use(it.sort, sorts)),
        ) {
            self.terms.doubt(&[part]);
            return None;
        }
        // By way of new names, since two binders may swap theirs.
        for place in self.places(constructor) {
            let binder = wanted
                .iter()
                .find(|(other, _)| *other == place)
                .map_or(term.operands[place], |&(_, binder)| binder);
            for (from, to) in self.names_in(term.operands[place]).into_iter().zip(self.names_in(binder)) {
                renamings.push((place, self.terms.generic(), to));
                term = self.rebind(term, place, from, renamings[renamings.len() - 1].1);
            }
        }
        let scopes = &self.terms.grammar[constructor].scopes;
        let captures = |&(place, new, to): &(usize, &'a Term<'a>, &'a Term<'a>)| {
            scopes.iter().filter(|(binder, _)| *binder == place).any(|&(_, body)| {
                let sorts = self.sorts_bound(constructor, place);
                let is_used = |name| {
                    sorts.iter().any(|names| {
                        self.is_use(term, constructor, body, names)
                            && self.is_free(name, names, term.operands[body])
                    })
                };
                let shadows = |&(other, later, name): &(usize, &'a Term<'a>, _)| {
                    name == to
                        && later.number > new.number
                        && scopes.contains(&(other, body))
                        && self.sorts_bound(constructor, other).meets(&sorts)
                };
                is_used(to) || (is_used(new) && renamings.iter().any(shadows))
            })
        };
        let is_safe = !renamings.iter().any(captures);
        is_safe.then(|| {
            renamings.into_iter().fold(term, |term, (place, new, to)| self.rebind(term, place, new, to))
        })
    }

    /// `term`, with its operand at `binder` binding `to` where it bound `from`.
    fn rebind(
        &self,
        term: &'a Term<'a>,
        binder: usize,
        from: &'a Term<'a>,
        to: &'a Term<'a>,
    ) -> &'a Term<'a> {
        let Some(constructor) = term.constructor() else { return term };
        let (mut operands, scopes) = (term.operands.to_vec(), &self.terms.grammar[constructor].scopes);
        operands[binder] = self.replaced(operands[binder], from, to);
        for &(_, body) in scopes.iter().filter(|(place, _)| *place == binder) {
            // Where two binders have one name, as in `def f(f) = e`, the later one has it.
            let is_shadowed = scopes.iter().any(|&(other, scope)| {
                scope == body && other > binder && self.names_in(operands[other]).contains(&from)
            });
            for names in self
                .sorts_bound(constructor, binder)
                .iter()
                .filter(|&names| !is_shadowed && self.is_use(term, constructor, body, names))
            {
                operands[body] = self.substitute(operands[body], from, names, to);
            }
        }
        self.terms.node(constructor, &operands)
    }

    pub fn replaced(&self, term: &'a Term<'a>, from: &'a Term<'a>, to: &'a Term<'a>) -> &'a Term<'a> {
        let column = term.constructor().and_then(|row| self.terms.grammar[row].bound);
        let operand = |(place, &part): (usize, _)| {
            if column.is_none_or(|bound| bound == place) { self.replaced(part, from, to) } else { part }
        };
        let operands: Vec<_> = stack::grow(|| term.operands.iter().enumerate().map(operand).collect());
        if term == from { to } else { self.terms.rebuilt(term, &operands) }
    }
}
