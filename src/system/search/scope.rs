//! What one use of a rule knows: the values of its unknowns, and what it still waits for.
//!
//! Unknowns are numbered within their scope. A term that passes to another scope is renumbered on its way.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::binders::Binders;
use crate::limits::{Limit, Limits};
use crate::stack;
use crate::system::grammar::{Metavariable, SortId, Sorts};
use crate::system::rules::{Line, Notation, Pattern, Variable};
use crate::system::term::{Term, Terms};

/// What all scopes of a run share.
pub struct Store<'a> {
    pub terms: &'a Terms<'a>,
    pub binders: Binders<'a>,
    pub limits: Limits,
    /// Whether a look-up that failed would now succeed, so that a remembered failure may be wrong.
    pub is_stale: Cell<bool>,
}

#[derive(Clone)]
pub struct Scope<'a> {
    pub store: &'a Store<'a>,
    pub variables: &'a [Variable<'a>],
    pub families: &'a [Metavariable<'a>],
    /// The goal's unknowns, then the rule's variables from `base` on, then any others.
    pub values: Vec<Option<&'a Term<'a>>>,
    pub base: usize,
    /// The line being worked, and how far its range has got.
    pub line: &'a Line<'a>,
    pub turn: i64,
    pub rare: Option<Box<Rare<'a>>>,
}

/// What most rules never need.
#[derive(Clone, Default)]
pub struct Rare<'a> {
    pub waiting: Vec<Waiting<'a>>,
    /// By family and index.
    pub members: std::collections::BTreeMap<(usize, i64), &'a Term<'a>>,
    /// Each knot that has yet to be filled, with the line that tied it and its value.
    pub knots: Vec<(&'a Line<'a>, &'a Term<'a>, &'a Term<'a>)>,
}

/// Something that cannot be decided until more is known.
#[derive(Clone)]
pub struct Waiting<'a> {
    pub need: Need,
    /// The operands, and last the result.
    pub terms: Vec<&'a Term<'a>>,
    pub line: &'a Line<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Need {
    Operation(Notation),
    Sort(SortId),
}

/// Why a rule cannot go on.
#[derive(Clone, Copy)]
pub enum Miss<'a> {
    /// Two terms differ.
    Clash,
    /// An unknown would have to hold itself.
    Circular,
    /// A term does not fit a pattern, with whether only the occurs check says so.
    Unfit(&'a Pattern<'a>, &'a Term<'a>, bool),
    /// An operation on these operands has no value, or has this one where it should have that.
    Operation(&'a Term<'a>, Option<[&'a Term<'a>; 2]>),
    /// A family has no member at that index.
    NoMember(usize, i64),
    /// The variable must be tried with each index from the first to the last.
    Guess(usize, i64, i64),
    /// Nothing says how long the sequence is that this variable ends.
    Unmeasured(usize),
    Halt(Halt),
}

/// Why the whole search cannot go on.
#[derive(Clone, Copy)]
pub enum Halt {
    Limit(Limit),
    /// A cycle's value is not one finished term.
    UnsettledCycle,
}

/// Renumbers the unknowns of terms that leave a scope, in order of appearance.
#[derive(Default)]
pub struct Export<'a> {
    pub unknowns: usize,
    done: FxHashMap<&'a Term<'a>, &'a Term<'a>>,
}

impl<'a> Store<'a> {
    pub fn new(terms: &'a Terms<'a>, limits: Limits) -> Self {
        Self { terms, binders: Binders::new(terms), limits, is_stale: Cell::new(false) }
    }
}

impl<'a> Scope<'a> {
    /// One for `variables`, after `base` unknowns of a goal.
    pub fn new(store: &'a Store<'a>, variables: &'a [Variable<'a>], line: &'a Line<'a>, base: usize) -> Self {
        Self {
            store,
            variables,
            families: &[],
            values: vec![None; base + variables.len()],
            base,
            line,
            turn: 0,
            rare: None,
        }
    }

    pub fn terms(&self) -> &'a Terms<'a> {
        self.store.terms
    }

    pub fn rare(&mut self) -> &mut Rare<'a> {
        self.rare.get_or_insert_default()
    }

    pub fn waiting(&self) -> &[Waiting<'a>] {
        self.rare.as_ref().map_or(&[], |rare| &rare.waiting)
    }

    pub fn fresh(&mut self, sorts: Sorts) -> &'a Term<'a> {
        self.values.push(None);
        self.terms().unknown(self.values.len() - 1, sorts)
    }

    /// The value of the rule's variable, or its unknown.
    pub fn variable(&self, variable: usize) -> &'a Term<'a> {
        let place = self.base + variable;
        self.values[place].map_or_else(
            || self.terms().unknown(place, self.variables[variable].sorts),
            |value| self.head(value),
        )
    }

    /// `term`, or what it stands for if it is an unknown with a value.
    pub fn head(&self, mut term: &'a Term<'a>) -> &'a Term<'a> {
        while let Some(value) = term.place().and_then(|place| self.values[place]) {
            term = value;
        }
        term
    }

    /// `term`, with every unknown that has a value replaced by it.
    pub fn resolved(&self, term: &'a Term<'a>) -> &'a Term<'a> {
        match self.head(term) {
            term if term.is_ground => term,
            term => self.rewritten(term, &mut FxHashMap::default(), &mut |unknown| unknown),
        }
    }

    pub fn exported(&self, term: &'a Term<'a>, export: &mut Export<'a>) -> &'a Term<'a> {
        self.rewritten(term, &mut export.done, &mut |unknown| {
            export.unknowns += 1;
            self.terms().unknown(export.unknowns - 1, unknown.sorts)
        })
    }

    /// `term`, with a blank for whatever is still unknown in it.
    pub fn blanked(&self, term: &'a Term<'a>) -> &'a Term<'a> {
        self.rewritten(term, &mut FxHashMap::default(), &mut |_| self.terms().blank())
    }

    /// Makes room for the `unknowns` of another scope, and gives the place where they start.
    pub fn make_room(&mut self, unknowns: usize) -> usize {
        self.terms().spend(unknowns);
        self.values.resize(self.values.len() + unknowns, None);
        self.values.len() - unknowns
    }

    /// `term` from a scope whose unknowns start at `start` here.
    pub fn imported(&self, term: &'a Term<'a>, start: usize) -> &'a Term<'a> {
        let shift =
            |unknown: &'a Term<'a>| self.terms().unknown(start + unknown.place().unwrap_or(0), unknown.sorts);
        rewritten(self.terms(), term, &|term| term, &mut FxHashMap::default(), &mut { shift })
    }

    fn rewritten(
        &self,
        term: &'a Term<'a>,
        done: &mut Done<'a>,
        unknown: &mut dyn FnMut(&'a Term<'a>) -> &'a Term<'a>,
    ) -> &'a Term<'a> {
        rewritten(self.terms(), term, &|term| self.head(term), done, unknown)
    }
}

type Done<'a> = FxHashMap<&'a Term<'a>, &'a Term<'a>>;

/// `term` as seen through `head`, with each unknown changed by `unknown`, which meets it once.
fn rewritten<'a>(
    terms: &Terms<'a>,
    term: &'a Term<'a>,
    head: &impl Fn(&'a Term<'a>) -> &'a Term<'a>,
    done: &mut Done<'a>,
    unknown: &mut dyn FnMut(&'a Term<'a>) -> &'a Term<'a>,
) -> &'a Term<'a> {
    let term = head(term);
    if let Some(known) = term.is_ground.then_some(&term).or_else(|| done.get(term)) {
        return known;
    }
    terms.spend(4);
    let result = match term.place() {
        Some(_) => unknown(term),
        None => {
            let operands = term.operands.iter().map(|operand| rewritten(terms, operand, head, done, unknown));
            terms.rebuilt(term, &stack::grow(|| operands.collect::<Vec<_>>()))
        }
    };
    done.entry(term).or_insert(result)
}
