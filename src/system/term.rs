//! The terms of a system. Equal ones are made once, so that most comparisons are of addresses.

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::{BuildHasher, Hash};

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use typed_arena::Arena;

use super::grammar::{
    Constructor, ConstructorId, FormId, Grammar, MapId, Meaning, Metavariable, Operation, Sorts,
};

pub struct Term<'a> {
    pub head: Head<'a>,
    pub operands: &'a [&'a Term<'a>],
    /// The sorts that it is sure to be of. For an unknown, those that whatever it becomes must be of.
    pub sorts: Sorts,
    /// How many parts it has when written out, as far as that can be counted.
    pub size: u32,
    /// Counts from 0, in the order in which terms are made.
    pub number: u32,
    /// Whether it is finished: it has no unknown, hole, metavariable or operation.
    pub is_ground: bool,
    /// Whether it equals no other term. One with a binder, a map or a cycle may.
    pub is_rigid: bool,
    /// Whether it has an arbitrary part, so that it stands for many terms.
    pub is_schematic: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head<'a> {
    Node(ConstructorId),
    Name(&'a str),
    /// A name that generalisation made, which differs from every other.
    Generic(u32),
    Integer(&'a IBig),
    /// A metavariable of the goal. It may be any term of its sort, so it is known to equal only itself, and to differ from none.
    Arbitrary(&'a Metavariable<'a>),
    /// By its place in a scope.
    Unknown(u32),
    Placeholder(&'a Placeholder<'a>),
    /// It stands only in a rule as that was read.
    Meta(&'a Metavariable<'a>),
    /// A `?`, by its place in the text. It is Prolog's anonymous variable: it fits any term, and never gets a value.
    Hole(u32),
}

/// Stands for a term that may be made later, and so may hold the placeholder itself.
///
/// `σ′ = σ[f ↦ ⟨λx.e, σ′⟩]` is made as `σ[f ↦ □]`, and then `□` gets the closure for its value.
#[derive(Default)]
pub struct Placeholder<'a> {
    pub value: OnceCell<&'a Term<'a>>,
    /// Whether it was looked up before it had a value.
    pub was_missed: Cell<bool>,
}

#[derive(Default)]
pub struct TermArenas<'a> {
    terms: Arena<Term<'a>>,
    lists: Arena<&'a Term<'a>>,
    texts: Arena<u8>,
    integers: Arena<IBig>,
    placeholders: Arena<Placeholder<'a>>,
    metavariables: Arena<Metavariable<'a>>,
}

pub struct Terms<'a> {
    pub grammar: &'a Grammar<'a>,
    arenas: &'a TermArenas<'a>,
    all: RefCell<Vec<&'a Term<'a>>>,
    /// Each term's hash and number.
    known: RefCell<HashTable<(u32, u32)>>,
    names: RefCell<Vec<&'a str>>,

    work: Cell<usize>,
    doubts: Cell<usize>,
}

impl<'a> Terms<'a> {
    pub fn new(arenas: &'a TermArenas<'a>, grammar: &'a Grammar<'a>) -> Self {
        let (all, known, names, work, doubts) = Default::default();
        Self { grammar, arenas, all, known, names, work, doubts }
    }

    pub fn node(&self, constructor: ConstructorId, operands: &[&'a Term<'a>]) -> &'a Term<'a> {
        self.shared(Head::Node(constructor), operands, Sorts::EMPTY, || {
            let grammar = self.grammar;
            let fitting =
                grammar[constructor].productions.iter().map(|&id| &grammar[id]).filter(|production| {
                    production
                        .operands
                        .iter()
                        .zip(operands)
                        .all(|(&sort, operand)| operand.sorts.contains(sort))
                });
            let sorts = fitting.map(|production| grammar[production.sort].within).collect();
            (
                Head::Node(constructor),
                if grammar[constructor].meaning.is_term() { sorts } else { Sorts::EMPTY },
            )
        })
    }

    pub fn name(&self, name: &str) -> &'a Term<'a> {
        let make = || {
            let kept = self.keep(name);
            self.names.borrow_mut().push(kept);
            (Head::Name(kept), self.grammar.name_sorts)
        };
        self.find(name, |known| matches!(known.head, Head::Name(text) if text == name), &[], make)
    }

    pub fn integer(&self, integer: IBig) -> &'a Term<'a> {
        self.spend(integer.bit_len() / 64);
        let make =
            || (Head::Integer(self.arenas.integers.alloc(integer.clone())), self.grammar.integer_sorts);
        self.find(&integer, |known| known.integer() == Some(&integer), &[], make)
    }

    pub fn truth(&self, truth: bool) -> &'a Term<'a> {
        self.node(if truth { ConstructorId::TRUE } else { ConstructorId::FALSE }, &[])
    }

    pub fn unknown(&self, place: usize, sorts: Sorts) -> &'a Term<'a> {
        self.leaf(Head::Unknown(place as u32), sorts)
    }

    pub fn hole(&self, place: usize) -> &'a Term<'a> {
        let head = Head::Hole(place as u32);
        self.shared(head, &[], Sorts::EMPTY, || (head, self.grammar.sort_ids().collect()))
    }

    /// The `?` of `not (e → ?)`. Unlike a student's blank, it is not waiting to be filled in.
    pub fn anything(&self) -> &'a Term<'a> {
        self.hole(u32::MAX as usize - 1)
    }

    /// A copy of `term` that passes for one of `sorts` too. It unifies with whatever `term` does.
    pub fn coerced(&self, term: &'a Term<'a>, sorts: Sorts) -> &'a Term<'a> {
        self.add(Term { sorts: term.sorts | sorts, is_rigid: false, ..*term })
    }

    pub fn metavariable(&self, metavariable: Metavariable<'a>) -> &'a Term<'a> {
        let sorts = self.grammar[metavariable.sort].within;
        self.leaf(Head::Meta(self.arenas.metavariables.alloc(metavariable)), sorts)
    }

    pub fn arbitrary(&self, metavariable: Metavariable<'a>) -> &'a Term<'a> {
        let sorts = self.grammar[metavariable.sort].within;
        self.leaf(Head::Arbitrary(self.arenas.metavariables.alloc(metavariable)), sorts)
    }

    /// What a rule would write for `operation`, if it could.
    pub fn operation(&self, operation: Operation, operands: &[&'a Term<'a>]) -> Option<&'a Term<'a>> {
        let mut all = self.grammar.constructor_ids();
        all.find(|&id| self.grammar[id].meaning == Meaning::Operation(operation))
            .map(|id| self.node(id, operands))
    }

    /// A name that no other term has.
    pub fn generic(&self) -> &'a Term<'a> {
        let number = self.all.borrow().len() as u32;
        self.leaf(Head::Generic(number), self.grammar.name_sorts)
    }

    /// A new placeholder, for a value of `sorts` that is counted as having this `size`.
    pub fn placeholder(&self, sorts: Sorts, size: u32) -> &'a Term<'a> {
        let head = Head::Placeholder(self.arenas.placeholders.alloc(Placeholder::default()));
        self.add(Term {
            head,
            operands: &[],
            sorts,
            size,
            number: 0,
            is_ground: true,
            is_rigid: false,
            is_schematic: false,
        })
    }

    /// The sequence of `items`.
    pub fn sequence(
        &self,
        append: ConstructorId,
        items: impl IntoIterator<Item = &'a Term<'a>>,
    ) -> &'a Term<'a> {
        items
            .into_iter()
            .fold(self.node(ConstructorId::NIL, &[]), |before, item| self.node(append, &[before, item]))
    }

    /// The collection that has just these `members`.
    pub fn collection(&self, id: MapId, members: impl IntoIterator<Item = &'a Term<'a>>) -> &'a Term<'a> {
        let map = &self.grammar[id];
        members
            .into_iter()
            .fold(self.node(map.empty, &[]), |before, member| self.with_member(id, before, member))
    }

    pub fn with_member(&self, id: MapId, before: &'a Term<'a>, member: &'a Term<'a>) -> &'a Term<'a> {
        let map = &self.grammar[id];
        let is_whole = before.constructor() == Some(map.empty)
            && member.is_arbitrary()
            && member.sorts.contains(map.sort);
        if is_whole { member } else { self.node(map.bind, &[before, member]) }
    }

    /// `term` with other operands.
    pub fn rebuilt(&self, term: &'a Term<'a>, operands: &[&'a Term<'a>]) -> &'a Term<'a> {
        match term.head {
            Head::Node(constructor) if term.operands != operands => self.node(constructor, operands),
            _ => term,
        }
    }

    /// `term` with the second of each of `pairs` wherever it has the first. Binders mean nothing to it.
    pub fn put(&self, term: &'a Term<'a>, pairs: &[(&'a Term<'a>, &'a Term<'a>)]) -> &'a Term<'a> {
        let operands = || Vec::from_iter(term.operands.iter().map(|operand| self.put(operand, pairs)));
        let pair = pairs.iter().find(|(old, _)| *old == term);
        pair.map_or_else(|| self.rebuilt(term, &crate::stack::grow(operands)), |(_, new)| new)
    }

    /// A finished `term` from another reading of the same grammar. `copies` has the parts that were copied so far, by their numbers.
    #[cfg(feature = "cli")]
    pub fn copied(&self, term: &Term, copies: &mut rustc_hash::FxHashMap<u32, &'a Term<'a>>) -> &'a Term<'a> {
        if let Some(copy) = copies.get(&term.number) {
            return copy;
        }
        let copy = match term.head {
            Head::Node(constructor) => {
                let operands = || Vec::from_iter(term.operands.iter().map(|it| self.copied(it, copies)));
                self.node(constructor, &crate::stack::grow(operands))
            }
            Head::Name(name) => self.name(name),
            Head::Integer(integer) => self.integer(integer.clone()),
            Head::Placeholder(placeholder) => {
                let copy = *copies.entry(term.number).or_insert(self.placeholder(term.sorts, term.size));
                placeholder
                    .value
                    .get()
                    .into_iter()
                    .for_each(|value| _ = copy.fill(self.copied(value, copies)));
                copy
            }
            _ => self.generic(),
        };
        copies.entry(term.number).or_insert(copy)
    }

    pub fn keep(&self, text: &str) -> &'a str {
        self.arenas.texts.alloc_str(text)
    }

    /// Every name that has been read or made.
    pub fn names(&self) -> Vec<&'a str> {
        self.names.borrow().clone()
    }

    /// Forgets the names that are in none of `kept`, such as those of a legend that has been put in.
    pub fn keep_names_of(&self, kept: impl Iterator<Item = &'a Term<'a>>) {
        let names = kept
            .flat_map(|term| term.parts(|_| true))
            .filter_map(|part| if let Head::Name(name) = part.head { Some(name) } else { None });
        self.names.replace(names.collect::<rustc_hash::FxHashSet<_>>().into_iter().collect());
    }

    pub fn list(&self, terms: &[&'a Term<'a>]) -> &'a mut [&'a Term<'a>] {
        self.arenas.lists.alloc_extend(terms.iter().copied())
    }

    pub fn meaning(&self, term: &Term) -> Option<Meaning> {
        term.constructor().map(|constructor| self.grammar[constructor].meaning)
    }

    pub fn form(&self, judgment: &Term) -> Option<FormId> {
        if let Some(Meaning::Form(form)) = self.meaning(judgment) { Some(form) } else { None }
    }

    /// The items of a sequence, in order, after what it starts from: the empty sequence, or an unknown.
    pub fn items(&self, mut sequence: &'a Term<'a>) -> (&'a Term<'a>, Vec<&'a Term<'a>>) {
        let mut items = Vec::new();
        while let (Some(Meaning::Append), &[before, item]) = (self.meaning(sequence), sequence.operands) {
            items.push(item);
            sequence = before;
        }
        items.reverse();
        (sequence, items)
    }

    /// Every term that has been made.
    pub fn all(&self) -> impl Iterator<Item = &'a Term<'a>> {
        (0..).map_while(|number| self.all.borrow().get(number).copied())
    }

    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }

    /// What has been spent, in the units of [`Limits::work`](crate::limits::Limits::work).
    pub fn work(&self) -> usize {
        self.work.get()
    }

    /// Notes a mismatch of `terms` that might be none for some choice of their arbitrary parts.
    pub fn doubt(&self, terms: &[&Term]) {
        let is_open_ended = |term: &&Term| {
            term.is_schematic && !matches!(self.meaning(term), Some(Meaning::Own | Meaning::Form(_)))
        };
        self.doubts.update(|doubts| doubts + usize::from(terms.iter().any(is_open_ended)));
    }

    /// How many there have been. A failure is sure only if this has not grown meanwhile.
    pub fn doubts(&self) -> usize {
        self.doubts.get()
    }

    fn leaf(&self, head: Head<'a>, sorts: Sorts) -> &'a Term<'a> {
        self.shared(head, &[], sorts, || (head, sorts))
    }

    /// An unknown is told from another in the same place by its `sorts`.
    fn shared(
        &self,
        head: Head<'a>,
        operands: &[&'a Term<'a>],
        sorts: Sorts,
        make: impl FnOnce() -> (Head<'a>, Sorts),
    ) -> &'a Term<'a> {
        let is_it = |known: &Term<'a>| {
            known.head == head
                && known.operands == operands
                && (known.place().is_none() || known.sorts == sorts)
        };
        self.find(&(head, operands, sorts), is_it, operands, make)
    }

    fn find(
        &self,
        key: &(impl Hash + ?Sized),
        is_it: impl Fn(&Term<'a>) -> bool,
        operands: &[&'a Term<'a>],
        make: impl FnOnce() -> (Head<'a>, Sorts),
    ) -> &'a Term<'a> {
        let hash = FxBuildHasher.hash_one(key) as u32;
        let is_match =
            |&(other, number): &(u32, u32)| other == hash && is_it(self.all.borrow()[number as usize]);
        if let Some(&(_, number)) = self.known.borrow().find(spread(hash), is_match) {
            return self.all.borrow()[number as usize];
        }
        let (head, sorts) = make();
        let (is_ground, is_rigid) = match head {
            Head::Node(id) => {
                let Constructor { meaning, scopes, .. } = &self.grammar[id];
                let is_map = matches!(*meaning, Meaning::Bind(map) | Meaning::Member(map) if !self.grammar[map].is_list());
                (meaning.is_term() && id != ConstructorId::DOTS, scopes.is_empty() && !is_map)
            }
            Head::Name(_) | Head::Generic(_) | Head::Integer(_) => (true, true),
            Head::Placeholder(_) | Head::Arbitrary(_) => (true, false),
            Head::Unknown(_) | Head::Meta(_) | Head::Hole(_) => (false, false),
        };
        let head_size = if let Head::Integer(integer) = head { 1 + integer.bit_len() as u32 / 4 } else { 1 };
        let term = self.add(Term {
            head,
            operands: self.list(operands),
            sorts,
            size: operands.iter().fold(head_size, |size, operand| size.saturating_add(operand.size)),
            number: 0,
            is_ground: is_ground && operands.iter().all(|operand| operand.is_ground),
            is_rigid: is_rigid && operands.iter().all(|operand| operand.is_rigid),
            is_schematic: matches!(head, Head::Arbitrary(_))
                || operands.iter().any(|operand| operand.is_schematic),
        });
        self.known.borrow_mut().insert_unique(spread(hash), (hash, term.number), |&(hash, _)| spread(hash));
        term
    }

    /// Stores `term` with the next number.
    fn add(&self, term: Term<'a>) -> &'a Term<'a> {
        /// What a term takes, in units of work.
        const ROOM: usize = 12;
        self.spend(ROOM + term.operands.len());
        let mut all = self.all.borrow_mut();
        let term = &*self.arenas.terms.alloc(Term { number: all.len() as u32, ..term });
        all.push(term);
        term
    }
}

/// The keys and values of a map or a list, the newest first.
pub fn bindings<'a>(
    terms: &Terms<'a>,
    mut map: &'a Term<'a>,
) -> impl Iterator<Item = (&'a Term<'a>, &'a Term<'a>)> {
    std::iter::from_fn(move || match (terms.meaning(map), map.operands) {
        (Some(Meaning::Bind(_)), &[parent, key, value]) => {
            map = parent;
            Some((key, value))
        }
        _ => None,
    })
}

/// Which collection `term` is, and its members in the order in which they arrived. An arbitrary collection counts as one.
pub fn members<'a>(terms: &Terms<'a>, term: &'a Term<'a>) -> Option<(MapId, Vec<&'a Term<'a>>)> {
    let (mut rest, mut all) = (term.followed(), Vec::new());
    loop {
        let map = match (rest.head, terms.meaning(rest)) {
            (_, Some(Meaning::Member(_))) => {
                all.push(rest.operands[1]);
                rest = rest.operands[0].followed();
                continue;
            }
            (_, Some(Meaning::Empty(map))) => map,
            (Head::Arbitrary(it), _) => terms.grammar.map_of(it.sort).inspect(|_| all.push(rest))?,
            _ => return None,
        };
        terms.spend(all.len());
        all.reverse();
        return terms.grammar[map].is_collection.then_some((map, all));
    }
}

/// A table reads both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<'a> Term<'a> {
    pub fn constructor(&self) -> Option<ConstructorId> {
        if let Head::Node(constructor) = self.head { Some(constructor) } else { None }
    }

    pub fn integer(&self) -> Option<&'a IBig> {
        if let Head::Integer(integer) = self.head { Some(integer) } else { None }
    }

    pub fn truth(&self) -> Option<bool> {
        match self.head {
            Head::Node(ConstructorId::TRUE) => Some(true),
            Head::Node(ConstructorId::FALSE) => Some(false),
            _ => None,
        }
    }

    /// Its place in a scope, if it is an unknown.
    pub fn place(&self) -> Option<usize> {
        if let Head::Unknown(place) = self.head { Some(place as usize) } else { None }
    }

    pub fn is_name(&self) -> bool {
        matches!(self.head, Head::Name(_) | Head::Generic(_))
    }

    pub fn is_hole(&self) -> bool {
        matches!(self.head, Head::Hole(_))
    }

    /// Whether it is an unknown or a hole, so that nothing can be told of it.
    pub fn is_open(&self) -> bool {
        matches!(self.head, Head::Unknown(_) | Head::Hole(_))
    }

    pub fn is_arbitrary(&self) -> bool {
        matches!(self.head, Head::Arbitrary(_))
    }

    pub fn arbitrary_parts(&'a self) -> impl Iterator<Item = &'a Self> {
        self.is_schematic
            .then(|| self.parts(|part| part.is_schematic))
            .into_iter()
            .flatten()
            .filter(|part| part.is_arbitrary())
    }

    pub fn has_hole(&'a self) -> bool {
        !self.is_ground && self.parts(|part| !part.is_ground).any(Self::is_hole)
    }

    pub fn metavariable(&self) -> Option<Metavariable<'a>> {
        if let Head::Meta(metavariable) = self.head { Some(*metavariable) } else { None }
    }

    /// The value of a placeholder that has one, or else itself.
    pub fn followed(&'a self) -> &'a Self {
        let mut term = self;
        while let Head::Placeholder(placeholder) = term.head
            && let Some(value) = placeholder.value.get()
        {
            term = value;
        }
        term
    }

    /// Gives a placeholder its `value`, for good. Fails if it has another, or would stand for itself alone.
    pub fn fill(&'a self, value: &'a Self) -> bool {
        let Head::Placeholder(placeholder) = self.head else { return false };
        value.followed() != self && *placeholder.value.get_or_init(|| value) == value
    }

    /// Itself and its parts, each once, going into the operands only of those that `enters` picks.
    pub fn parts(&'a self, enters: impl Fn(&'a Self) -> bool) -> impl Iterator<Item = &'a Self> {
        let (mut waiting, mut seen) = (vec![self], rustc_hash::FxHashSet::default());
        std::iter::from_fn(move || {
            let term =
                std::iter::from_fn(|| waiting.pop()).map(Self::followed).find(|&term| seen.insert(term))?;
            waiting.extend(term.operands.iter().rev().filter(|_| enters(term)));
            Some(term)
        })
    }
}

crate::address::equal_by_address!(Term, Placeholder);
