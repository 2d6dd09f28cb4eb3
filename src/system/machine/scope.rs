//! What one use of a rule knows: the values of its unknowns, and the constraints that are delayed.
//!
//! Unknowns are numbered within their scope. A term that passes to another scope is renumbered on its way.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::binders::Binders;
use super::fresh::NameSupply;
use super::miss::Outcome;
use crate::limits::Limits;
use crate::stack;
use crate::system::grammar::{Operation, SortId, Sorts};
use crate::system::rules::{Line, Notation, Pattern, Rule, Turns, Variables};
use crate::system::term::{Term, Terms};

/// What all scopes of a run share: the terms, and what has been worked out about them.
pub struct Universe<'a> {
    pub terms: &'a Terms<'a>,
    pub binders: Binders<'a>,
    pub supply: NameSupply<'a>,
    pub limits: Limits,
    /// Whether a look-up that failed would now succeed, so that a remembered failure may be wrong.
    pub is_stale: Cell<bool>,
    pub oracle: OnceCell<&'a dyn Oracle<'a>>,
    /// The value of each operation on arbitrary terms that the user has given.
    pub(super) given: RefCell<FxHashMap<(Operation, Vec<&'a Term<'a>>), &'a Term<'a>>>,
    /// For a term with a set in it, the same term with the members in one order.
    pub(super) canonical: RefCell<Done<'a>>,
}

/// Answers the two operations that need a search of their own. The answer is the same whoever drives the machine.
pub trait Oracle<'a> {
    /// The value of a call whose arguments are known.
    fn value(&self, call: &'a Term<'a>) -> Outcome<'a, &'a Term<'a>>;
    /// Whether a judgment has a derivation, with some term for each of its holes. `None` if that depends on its arbitrary parts.
    fn is_derivable(&self, judgment: &'a Term<'a>) -> Outcome<'a, Option<bool>>;
}

#[derive(Clone)]
pub struct Scope<'a> {
    pub universe: &'a Universe<'a>,
    pub variables: &'a Variables<'a>,
    /// The goal's unknowns, then the rule's variables from `base` on, then any others.
    pub values: Vec<Option<&'a Term<'a>>>,
    pub base: usize,
    /// The line being worked, and how far its ranges have got.
    pub line: &'a Line<'a>,
    pub turn: Turns,
    pub members: BTreeMap<Member, &'a Term<'a>>,
    pub delayed: Vec<Delayed<'a>>,
    pub unfilled: Vec<Unfilled<'a>>,
}

/// A family of metavariables, and an index: `e₂` among `e₁, …, eₙ`.
pub type Member = (usize, i64);

/// A constraint that cannot be decided until more is known, as `n = n₁ + n₂` cannot until `n₁` is.
#[derive(Clone)]
pub struct Delayed<'a> {
    pub constraint: Constraint<'a>,
    /// The operands, and last the result.
    pub terms: Vec<&'a Term<'a>>,
    pub line: &'a Line<'a>,
}

#[derive(Clone, Copy)]
pub enum Constraint<'a> {
    Operation(Notation),
    Sort(SortId),
    /// Two terms are equal, whose binders have different names and whose bodies both have unknowns. Or they are two
    /// collections whose members could be paired in several ways.
    Equal,
    /// A term, once it is known, fits this pattern.
    Fit(&'a Pattern<'a>),
    /// A path has been chosen, and a context is what lies around it. That is made only if it is needed.
    Around,
    /// The slots of an assumed judgment. Nothing has to be decided, but one that stays unknown takes after the other.
    Assumed,
    /// A bound name of these sorts stays out of a term, with whether the rule that opened it is done.
    Apart {
        names: Sorts,
        is_concluded: bool,
    },
}

impl Delayed<'_> {
    /// Whether nothing is proved until it is decided. A name does stay out of what is still unknown in the end.
    pub fn is_obligation(&self) -> bool {
        !matches!(self.constraint, Constraint::Apart { .. } | Constraint::Assumed)
    }
}

/// A placeholder that a line has made, and the value that it is to get.
#[derive(Clone, Copy)]
pub struct Unfilled<'a> {
    pub line: &'a Line<'a>,
    pub placeholder: &'a Term<'a>,
    pub value: &'a Term<'a>,
}

/// How much of a pattern is worked. A conclusion is fitted in several passes, since its operations need the premises.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    /// Only its constructors and variables. The rest is left for later.
    Constructors,
    /// Also sequences, as far as their lengths can be told, and perhaps a binding that is taken off a map.
    Shapes { splits_maps: bool },
    /// Everything. A family may gain members.
    Defining,
    /// Everything. A member that nothing has defined is a miss.
    Using,
    /// Operations are written out and not computed, as in a side condition that is shown.
    Quoting,
}

/// Renumbers the unknowns of terms that leave a scope, in order of appearance.
#[derive(Default)]
pub struct Renumbering<'a> {
    pub unknowns: usize,
    /// The unknowns that it has been given, as they were.
    pub originals: Vec<&'a Term<'a>>,
    done: FxHashMap<&'a Term<'a>, &'a Term<'a>>,
}

impl<'a> Renumbering<'a> {
    pub fn next(&mut self, terms: &Terms<'a>, sorts: Sorts) -> &'a Term<'a> {
        self.unknowns += 1;
        terms.unknown(self.unknowns - 1, sorts)
    }
}

impl<'a> Universe<'a> {
    pub fn new(terms: &'a Terms<'a>, rules: &[Rule], limits: Limits) -> Self {
        Self {
            terms,
            binders: Binders::new(terms),
            supply: NameSupply::new(terms, rules),
            limits,
            is_stale: Cell::new(false),
            oracle: OnceCell::new(),
            canonical: RefCell::default(),
            given: RefCell::default(),
        }
    }
}

impl<'a> Scope<'a> {
    /// One for `variables`, after `base` unknowns of a goal.
    pub fn new(
        universe: &'a Universe<'a>,
        variables: &'a Variables<'a>,
        line: &'a Line<'a>,
        base: usize,
    ) -> Self {
        let (values, (members, delayed, unfilled)) =
            (vec![None; base + variables.single.len()], Default::default());
        Self { universe, variables, values, base, line, turn: Turns::default(), members, delayed, unfilled }
    }

    pub fn terms(&self) -> &'a Terms<'a> {
        self.universe.terms
    }

    pub fn new_unknown(&mut self, sorts: Sorts) -> &'a Term<'a> {
        self.values.push(None);
        self.terms().unknown(self.values.len() - 1, sorts)
    }

    /// The value of the rule's variable, or its unknown.
    pub fn variable(&self, variable: usize) -> &'a Term<'a> {
        let place = self.base + variable;
        self.values[place].map_or_else(
            || self.terms().unknown(place, self.variables.single[variable].sorts),
            |value| self.walk(value),
        )
    }

    /// `term`, or what it stands for if it is an unknown with a value.
    pub fn walk(&self, mut term: &'a Term<'a>) -> &'a Term<'a> {
        while let Some(value) = term.place().and_then(|place| self.values[place]) {
            term = value;
        }
        term
    }

    /// `term`, with every unknown that has a value replaced by it.
    pub fn resolved(&self, term: &'a Term<'a>) -> &'a Term<'a> {
        match self.walk(term) {
            term if term.is_ground => term,
            term => self.rewritten(term, &mut FxHashMap::default(), &mut |unknown| unknown),
        }
    }

    pub fn exported(&self, term: &'a Term<'a>, renumbering: &mut Renumbering<'a>) -> &'a Term<'a> {
        let term = self.walk(term);
        if term.is_ground {
            return term;
        }
        self.rewritten(term, &mut renumbering.done, &mut |unknown| {
            renumbering.unknowns += 1;
            renumbering.originals.push(unknown);
            self.terms().unknown(renumbering.unknowns - 1, unknown.sorts)
        })
    }

    /// The unknowns in `term` that have no value.
    pub fn unknowns(&self, term: &'a Term<'a>) -> impl Iterator<Item = &'a Term<'a>> + use<'a> {
        let (terms, parts) = (self.terms(), self.resolved(term).parts(|part| !part.is_ground));
        parts.inspect(move |_| terms.spend(8)).filter(|part| part.place().is_some())
    }

    /// Whether an unknown in `term` may come to hold a variable of one of the sorts `names`.
    pub fn may_gain(&self, term: &'a Term<'a>, names: Sorts) -> bool {
        let may_hold = |sort: SortId| self.terms().grammar[sort].holds.meets(&names);
        !term.is_ground && self.unknowns(term).any(|unknown| unknown.sorts.iter().all(may_hold))
    }

    /// `term` for use in any scope, with a hole for whatever is still unknown in it.
    pub fn anonymous(&self, term: &'a Term<'a>) -> &'a Term<'a> {
        self.rewritten(term, &mut FxHashMap::default(), &mut |_| self.terms().hole(0))
    }

    /// `term`, with a new unknown for each hole.
    pub fn opened(&mut self, term: &'a Term<'a>) -> &'a Term<'a> {
        match term.is_hole() {
            true => self.new_unknown(Sorts::EMPTY),
            false if term.is_ground => term,
            false => {
                let operands =
                    stack::grow(|| Vec::from_iter(term.operands.iter().map(|operand| self.opened(operand))));
                self.terms().rebuilt(term, &operands)
            }
        }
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
        rewritten(self.terms(), term, &|term| self.walk(term), done, unknown)
    }
}

type Done<'a> = FxHashMap<&'a Term<'a>, &'a Term<'a>>;

/// `term` as seen through `walk`, with each unknown changed by `unknown`, which meets it once.
fn rewritten<'a>(
    terms: &Terms<'a>,
    term: &'a Term<'a>,
    walk: &impl Fn(&'a Term<'a>) -> &'a Term<'a>,
    done: &mut Done<'a>,
    unknown: &mut dyn FnMut(&'a Term<'a>) -> &'a Term<'a>,
) -> &'a Term<'a> {
    let term = walk(term);
    if let Some(known) = term.is_ground.then_some(&term).or_else(|| done.get(term)) {
        return known;
    }
    terms.spend(4);
    let result = match term.place() {
        Some(_) => unknown(term),
        None => {
            let operands = term.operands.iter().map(|operand| rewritten(terms, operand, walk, done, unknown));
            terms.rebuilt(term, &stack::grow(|| operands.collect::<Vec<_>>()))
        }
    };
    done.entry(term).or_insert(result)
}
