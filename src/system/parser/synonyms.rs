//! The spellings of one name: `α`, `alpha` and `'a`; `ℓ₁`, `l1` and `l_1`; `X′` and `X'`.
//!
//! A name stands for the first of its spellings that was met. A program may have variables `alpha` and `α`, though, so
//! those stay apart where one term has both. They are also apart from the names that no program holds, such as locations.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::SlotKind;
use crate::letters::{in_greek, plain_primes, spelled_out};
use crate::stack;
use crate::system::grammar::{SortId, Sorts};
use crate::system::term::{Head, Term, Terms};

pub struct Synonyms<'a> {
    terms: &'a Terms<'a>,
    /// The sorts of names that the subject of a judgment may hold.
    of_programs: Sorts,
    /// By their ASCII spellings. It is `None` for variables that must be spelled exactly.
    variables: FxHashMap<String, Option<&'a str>>,
    others: FxHashMap<String, &'a str>,
}

/// A term, and the sorts that its place may have.
type Placed<'a> = (&'a Term<'a>, Sorts);

impl<'a> Synonyms<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Self {
        let grammar = terms.grammar;
        let slots = grammar.forms.iter().filter(|form| !form.is_quiet()).flat_map(|form| &form.slots);
        let subjects =
            slots.filter(|(_, kind)| *kind == SlotKind::Subject).map(|(slot, _)| &grammar[slot.sort]);
        let of_programs =
            subjects.map(|sort| sort.holds | sort.included).collect::<Sorts>() & grammar.sorts_of_names;
        Self { terms, of_programs, variables: FxHashMap::default(), others: FxHashMap::default() }
    }

    /// `goal`, with one spelling for each of its names.
    pub fn in_goal(terms: &'a Terms<'a>, goal: &'a Term<'a>) -> &'a Term<'a> {
        let mut synonyms = Self::new(terms);
        synonyms.meet_goal(goal);
        let goal = synonyms.respelled((goal, Sorts::of(SortId::JUDGMENT)));
        // An unknown is shown by a letter that is no name yet, and beside `alpha` that must not be α.
        synonyms.others.keys().filter_map(|name| in_greek(name)).for_each(|letter| _ = terms.name(&letter));
        goal
    }

    /// Takes note of the names in `goal`. Its inputs are one program.
    pub fn meet_goal(&mut self, goal: &'a Term<'a>) {
        if let Some(form) = self.terms.form(goal) {
            let slots = self.operands((goal, Sorts::of(SortId::JUDGMENT)));
            self.meet_together(self.terms.grammar[form].inputs(slots).collect());
        }
        self.meet_judgment(goal);
    }

    /// Takes note of the names in each slot. One may have been printed, and the next filled in by hand.
    pub fn meet_judgment(&mut self, judgment: &'a Term<'a>) {
        for slot in self.operands((judgment, Sorts::of(SortId::JUDGMENT))) {
            self.meet_together(vec![slot]);
        }
    }

    pub fn meet(&mut self, term: &'a Term<'a>, sort: SortId) {
        self.meet_together(vec![(term, Sorts::of(sort))]);
    }

    /// The name that `typed` is in a place for one of `sorts`.
    pub fn meant(&mut self, typed: &'a str, sorts: Sorts) -> &'a Term<'a> {
        let (key, bare) = (spelled_out(typed), typed.trim_start_matches('\''));
        let (may_be_variable, may_be_other) = self.kinds(sorts);
        let variable =
            self.variables.get(&key).filter(|_| may_be_variable).map(|first| first.unwrap_or(bare));
        self.terms.name(match variable {
            Some(variable) if !may_be_other || variable == typed || !self.others.contains_key(&key) => {
                variable
            }
            _ if !may_be_other => bare,
            _ => self.others.entry(key).or_insert(bare),
        })
    }

    fn meet_together(&mut self, mut waiting: Vec<Placed<'a>>) {
        // Each variable's spellings here, with whether that one is ever bound.
        let mut here: FxHashMap<String, FxHashMap<&str, bool>> = FxHashMap::default();
        let mut seen = FxHashSet::default();
        waiting.reverse();
        while let Some((term, sorts)) = waiting.pop() {
            match (term.head, self.kinds(sorts)) {
                _ if !seen.insert((term, sorts)) => {}
                (Head::Name(name), _) if name.starts_with('\'') => {}
                (Head::Name(name), (true, false)) => {
                    let is_bound = sorts.iter().all(|sort| self.terms.grammar[sort].heads.is_empty());
                    self.variables.entry(spelled_out(name)).or_insert(Some(name));
                    *here.entry(spelled_out(name)).or_default().entry(name).or_default() |= is_bound;
                }
                (Head::Name(name), (false, true)) => _ = self.others.entry(spelled_out(name)).or_insert(name),
                _ => waiting.extend(self.operands((term, sorts)).into_iter().rev()),
            }
        }
        for (key, spellings) in here.into_iter().filter(|(_, spellings)| spellings.len() > 1) {
            // Few can see the difference between `x′` and `x'`, so it counts only if both are bound.
            let visibly = FxHashSet::from_iter(spellings.keys().map(|name| plain_primes(name)));
            if visibly.len() > 1 || spellings.values().filter(|is_bound| **is_bound).count() > 1 {
                self.variables.insert(key, None);
            }
        }
    }

    fn respelled(&mut self, placed @ (term, sorts): Placed<'a>) -> &'a Term<'a> {
        if let Head::Name(name) = term.head {
            return self.meant(name, sorts);
        }
        let operands = self.operands(placed).into_iter();
        let operands: Vec<_> = stack::grow(|| operands.map(|operand| self.respelled(operand)).collect());
        self.terms.rebuilt(term, &operands)
    }

    /// Whether a name in a place for one of `sorts` may be a program's variable, and whether it may be anything else.
    fn kinds(&self, sorts: Sorts) -> (bool, bool) {
        let names = self.included(sorts) & self.terms.grammar.sorts_of_names;
        (names.meets(&self.of_programs), names.is_empty() || !self.of_programs.covers(&names))
    }

    fn included(&self, sorts: Sorts) -> Sorts {
        sorts.iter().map(|sort| self.terms.grammar[sort].included).collect()
    }

    fn operands(&self, (term, sorts): Placed<'a>) -> Vec<Placed<'a>> {
        let (grammar, included) = (self.terms.grammar, self.included(sorts));
        let Some(constructor) = term.constructor() else { return Vec::new() };
        let productions = grammar[constructor].productions.iter().map(|&id| &grammar[id]);
        let fitting = productions.filter(|production| included.contains(production.sort));
        let place = |(nth, &operand): (usize, &&'a Term<'a>)| {
            let sorts: Sorts = fitting.clone().map(|production| production.operands[nth]).collect();
            (operand, if sorts.is_empty() { grammar.operand_sorts(constructor, nth) } else { sorts })
        };
        term.operands.iter().enumerate().map(place).collect()
    }
}
