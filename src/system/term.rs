//! The terms of a system. Equal ones are made once, so that most comparisons are of addresses.

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::{BuildHasher, Hash};

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use typed_arena::Arena;

use super::grammar::{ConstructorId, Grammar, Meaning, Metavariable, SortId, Sorts};

pub struct Term<'a> {
    pub head: Head<'a>,
    pub operands: &'a [&'a Term<'a>],
    /// The sorts that it is sure to be of. For an unknown, those that whatever it becomes must be of.
    pub sorts: Sorts,
    /// How many parts it has when written out, as far as that can be counted.
    pub size: u32,
    /// Counts from 0, in the order in which terms are made.
    pub number: u32,
    /// Whether it is finished: it has no unknown, metavariable or operation.
    pub is_ground: bool,
    /// Whether it equals no other term. One with a binder, a map or a cycle may.
    pub is_rigid: bool,
    /// Whether it is a blank, or has one that is not behind a knot.
    pub has_blank: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head<'a> {
    Node(ConstructorId),
    Name(&'a str),
    /// A name that generalisation made, which differs from every other.
    Generic(u32),
    Integer(&'a IBig),
    /// By its place in a scope.
    Unknown(u32),
    Knot(&'a Knot<'a>),
    /// On a slide, an unknown and the value that it gets at that moment, which are its two operands.
    Learned(u32),
    /// These two stand only in what was just read: a metavariable, and a `?` by its place in the text.
    Meta(&'a Metavariable<'a>),
    Hole(u32),
    /// These two stand only in a written derivation. A blank is of every sort, and equals every term.
    Blank,
    /// Its one operand, which was written in a place for this sort and is not of it.
    Stray(SortId),
}

/// A value in a map that may refer back to that map.
#[derive(Default)]
pub struct Knot<'a> {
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
    knots: Arena<Knot<'a>>,
    metavariables: Arena<Metavariable<'a>>,
}

pub struct Terms<'a> {
    pub grammar: &'a Grammar<'a>,
    arenas: &'a TermArenas<'a>,
    all: RefCell<Vec<&'a Term<'a>>>,
    /// Each term's hash and number.
    known: RefCell<HashTable<(u32, u32)>>,
    names: RefCell<Vec<&'a str>>,
    /// What is asked for too often to look up: the truth values, and the last unknown made in each early place.
    truths: [OnceCell<&'a Term<'a>>; 2],
    recent: [Cell<Option<&'a Term<'a>>>; 16],
    work: Cell<usize>,
}

impl<'a> Terms<'a> {
    pub fn new(arenas: &'a TermArenas<'a>, grammar: &'a Grammar<'a>) -> Self {
        let (all, known, names, truths, recent, work) = Default::default();
        Self { grammar, arenas, all, known, names, truths, recent, work }
    }

    pub fn node(&self, constructor: ConstructorId, operands: &[&'a Term<'a>]) -> &'a Term<'a> {
        self.shared(Head::Node(constructor), operands, Sorts::EMPTY, || {
            let (grammar, own) = (self.grammar, &self.grammar[constructor]);
            let fitting = own.productions.iter().map(|&id| &grammar[id]).filter(|production| {
                production.operands.iter().zip(operands).all(|(&sort, operand)| operand.sorts.contains(sort))
            });
            let sorts = fitting.map(|production| grammar[production.sort].within).collect();
            (Head::Node(constructor), if own.meaning.is_term() { sorts } else { Sorts::EMPTY })
        })
    }

    pub fn name(&self, name: &str) -> &'a Term<'a> {
        let make = || {
            let kept = self.keep(name);
            self.names.borrow_mut().push(kept);
            (Head::Name(kept), self.grammar.name_sorts)
        };
        self.find(name, |known| matches!(known.head, Head::Name(own) if own == name), &[], make)
    }

    pub fn integer(&self, integer: IBig) -> &'a Term<'a> {
        self.spend(integer.bit_len() / 64);
        let make =
            || (Head::Integer(self.arenas.integers.alloc(integer.clone())), self.grammar.integer_sorts);
        self.find(&integer, |known| known.integer() == Some(&integer), &[], make)
    }

    pub fn truth(&self, truth: bool) -> &'a Term<'a> {
        self.truths[usize::from(truth)]
            .get_or_init(|| self.node(if truth { ConstructorId::TRUE } else { ConstructorId::FALSE }, &[]))
    }

    pub fn unknown(&self, place: usize, sorts: Sorts) -> &'a Term<'a> {
        let make = || self.leaf(Head::Unknown(place as u32), sorts);
        let Some(recent) = self.recent.get(place) else { return make() };
        recent.set(recent.get().filter(|known| known.sorts == sorts).or_else(|| Some(make())));
        recent.get().unwrap_or_else(make)
    }

    pub fn hole(&self, place: usize) -> &'a Term<'a> {
        self.leaf(Head::Hole(place as u32), Sorts::EMPTY)
    }

    pub fn blank(&self) -> &'a Term<'a> {
        self.shared(Head::Blank, &[], Sorts::EMPTY, || (Head::Blank, self.grammar.sort_ids().collect()))
    }

    /// `term`, made to pass for one of `sort`.
    pub fn stray(&self, term: &'a Term<'a>, sort: SortId) -> &'a Term<'a> {
        self.shared(Head::Stray(sort), &[term], Sorts::EMPTY, || {
            (Head::Stray(sort), self.grammar[sort].within)
        })
    }

    pub fn metavariable(&self, metavariable: Metavariable<'a>) -> &'a Term<'a> {
        let sorts = self.grammar[metavariable.sort].within;
        self.leaf(Head::Meta(self.arenas.metavariables.alloc(metavariable)), sorts)
    }

    /// A name that no other term has.
    pub fn generic(&self) -> &'a Term<'a> {
        let number = self.all.borrow().len() as u32;
        self.leaf(Head::Generic(number), self.grammar.name_sorts)
    }

    /// A new knot, for a value of `sort`.
    pub fn knot(&self, sort: SortId) -> &'a Term<'a> {
        self.leaf(Head::Knot(self.arenas.knots.alloc(Knot::default())), self.grammar[sort].within)
    }

    pub fn learned(&self, moment: u32, unknown: &'a Term<'a>, value: &'a Term<'a>) -> &'a Term<'a> {
        self.shared(Head::Learned(moment), &[unknown, value], Sorts::EMPTY, || {
            (Head::Learned(moment), value.sorts)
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

    /// `term` with other operands.
    pub fn rebuilt(&self, term: &'a Term<'a>, operands: &[&'a Term<'a>]) -> &'a Term<'a> {
        match term.head {
            Head::Node(constructor) if term.operands != operands => self.node(constructor, operands),
            _ => term,
        }
    }

    pub fn keep(&self, text: &str) -> &'a str {
        self.arenas.texts.alloc_str(text)
    }

    /// Every name that has been read or made.
    pub fn names(&self) -> Vec<&'a str> {
        self.names.borrow().clone()
    }

    pub fn list(&self, terms: &[&'a Term<'a>]) -> &'a [&'a Term<'a>] {
        self.arenas.lists.alloc_extend(terms.iter().copied())
    }

    pub fn meaning(&self, term: &Term) -> Option<Meaning> {
        term.constructor().map(|constructor| self.grammar[constructor].meaning)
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
        /// What a term takes, in units of work.
        const ROOM: usize = 12;
        let (hash, mut all, mut known) =
            (FxBuildHasher.hash_one(key) as u32, self.all.borrow_mut(), self.known.borrow_mut());
        if let Some(&(_, number)) =
            known.find(spread(hash), |&(own, number)| own == hash && is_it(all[number as usize]))
        {
            return all[number as usize];
        }
        let (head, sorts) = make();
        let (is_ground, is_rigid) = match head {
            Head::Node(id) => {
                let own = &self.grammar[id];
                let is_map = matches!(own.meaning, Meaning::Bind(map) if !self.grammar[map].is_list);
                (own.meaning.is_term() && id != ConstructorId::DOTS, own.scopes.is_empty() && !is_map)
            }
            Head::Name(_) | Head::Generic(_) | Head::Integer(_) => (true, true),
            Head::Knot(_) | Head::Blank | Head::Stray(_) => (true, false),
            Head::Unknown(_) | Head::Learned(_) | Head::Meta(_) | Head::Hole(_) => (false, false),
        };
        let own_size = if let Head::Integer(integer) = head { 1 + integer.bit_len() as u32 / 4 } else { 1 };
        let term = &*self.arenas.terms.alloc(Term {
            head,
            operands: self.list(operands),
            sorts,
            size: match (head, operands) {
                (Head::Learned(_), [_, value]) => value.size,
                _ => operands.iter().fold(own_size, |size, operand| size.saturating_add(operand.size)),
            },
            number: all.len() as u32,
            is_ground: is_ground && operands.iter().all(|operand| operand.is_ground),
            is_rigid: is_rigid && operands.iter().all(|operand| operand.is_rigid),
            has_blank: head == Head::Blank || operands.iter().any(|operand| operand.has_blank),
        });
        self.spend(ROOM + operands.len());
        known.insert_unique(spread(hash), (hash, term.number), |&(hash, _)| spread(hash));
        all.push(term);
        term
    }
}

/// A table reads both ends of a hash.
pub fn spread(hash: u32) -> u64 {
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
        let constructor =
            self.constructor().filter(|own| [ConstructorId::TRUE, ConstructorId::FALSE].contains(own));
        constructor.map(|own| own == ConstructorId::TRUE)
    }

    /// Its place in a scope, if it is an unknown.
    pub fn place(&self) -> Option<usize> {
        if let Head::Unknown(place) = self.head { Some(place as usize) } else { None }
    }

    pub fn is_name(&self) -> bool {
        matches!(self.head, Head::Name(_) | Head::Generic(_))
    }

    pub fn is_blank(&self) -> bool {
        matches!(self.head, Head::Blank)
    }

    /// What was written, if it is a stray.
    pub fn stray(&self) -> Option<&'a Self> {
        matches!(self.head, Head::Stray(_)).then(|| self.operands[0])
    }

    pub fn metavariable(&self) -> Option<Metavariable<'a>> {
        if let Head::Meta(metavariable) = self.head { Some(*metavariable) } else { None }
    }

    /// The value of a knot that has one or of what is learned, or else itself.
    pub fn untied(&'a self) -> &'a Self {
        match self.head {
            Head::Knot(knot) => knot.value.get().copied().unwrap_or(self),
            Head::Learned(_) => self.learned(),
            _ => self,
        }
    }

    #[cold]
    fn learned(&'a self) -> &'a Self {
        self.operands[1].untied()
    }

    /// Itself and its parts, each once, going into the operands only of those that `enters` picks.
    pub fn parts(&'a self, enters: impl Fn(&Self) -> bool) -> impl Iterator<Item = &'a Self> {
        let (mut waiting, mut seen) = (vec![self], rustc_hash::FxHashSet::default());
        std::iter::from_fn(move || {
            let term =
                std::iter::from_fn(|| waiting.pop()).map(Self::untied).find(|&term| seen.insert(term))?;
            waiting.extend(term.operands.iter().rev().filter(|_| enters(term)));
            Some(term)
        })
    }
}

crate::address::equal_by_address!(Term, Knot);
