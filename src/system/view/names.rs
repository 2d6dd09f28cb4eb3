//! Letters for what a derivation shows by a name: large terms and maps, and what stays unknown.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::{Class, Phrases, SlotKind, Sort};
use crate::letters;
use crate::system::grammar::{Grammar, Id, SortId, Sorts};
use crate::system::term::{Head, Term, Terms};

pub struct Names<'a> {
    grammar: &'a Grammar<'a>,
    phrases: &'a Phrases<'a>,
    /// For each of the grammar's.
    sorts: Vec<&'a Sort<'a>>,
    /// The program's names and the grammar's own words, as they are spelled.
    taken: FxHashSet<String>,
    /// The letters that the legend may use, as they are spelled.
    labelled: FxHashSet<String>,
    spelled: fn(&str) -> String,
    unknowns: RefCell<(usize, FxHashMap<Head<'a>, &'a str>)>,
}

impl<'a> Names<'a> {
    /// None of its letters can be mistaken for a name among `terms`.
    pub fn new(terms: &'a Terms<'a>, phrases: &'a Phrases<'a>, is_ascii: bool) -> Self {
        let grammar = terms.grammar;
        let (names, spelled) = (terms.names(), if is_ascii { letters::ascii_letters } else { str::to_owned });
        let is_index = |c: char| c.is_ascii_digit() || c == '_';
        let ascii =
            names.iter().map(|name| letters::ascii_letters(name)).filter(|name| name.ends_with(is_index));
        let mut stems: FxHashSet<_> = ascii.map(|name| name.trim_end_matches(is_index).to_owned()).collect();
        let slots = || grammar.judgments().flat_map(|form| &form.slots);
        let subjects: Sorts = slots()
            .filter(|(_, kind)| *kind == SlotKind::Subject)
            .map(|(slot, _)| grammar[slot.sort].included)
            .collect();
        let outputs: Sorts =
            slots().filter(|(_, kind)| *kind == SlotKind::Output).map(|(slot, _)| slot.sort).collect();
        let mut labelled = FxHashMap::default();
        let sorts = grammar.sort_ids().map(|sort| {
            let name = grammar.sort_name(sort).unwrap_or("t");
            let class = match grammar.maps.iter().find(|map| map.sort == sort) {
                Some(map) if map.is_collection => Class::Collection,
                Some(_) => Class::Map,
                None if outputs.contains(sort) && !subjects.contains(sort) => Class::Value,
                None => Class::Term,
            };
            // Each class is numbered by itself, so `τ` and `t` must not both become `t1`.
            let has_labels = grammar.sort_name(sort).is_some() && !grammar[sort].heads.is_empty();
            let is_free = |letter: &String| {
                !stems.contains(&letters::ascii_letters(letter))
                    && (!has_labels || labelled.get(&spelled(letter)).is_none_or(|other| *other == class))
            };
            let letter = (1..).map(|times| name.repeat(times)).find(is_free).unwrap_or_default();
            labelled.extend(has_labels.then(|| (spelled(&letter), class)));
            // `σ` and `s` are one letter in ASCII.
            stems.extend((class == Class::Map).then(|| letters::ascii_letters(&letter)));
            phrases.sort(&letter, class)
        });
        let sorts = sorts.collect();
        let is_letter = |name: &&&str| !grammar.sorts_of_names.contains(grammar.names[**name]);
        let words = grammar
            .terminals
            .iter()
            .map(|terminal| terminal.text)
            .chain(grammar.names.keys().filter(is_letter).copied());
        let taken = names.into_iter().chain(words).map(spelled).collect();
        let labelled = labelled.into_keys().collect();
        Self { grammar, phrases, sorts, taken, labelled, spelled, unknowns: RefCell::default() }
    }

    pub fn sort(&self, sort: SortId) -> &'a Sort<'a> {
        self.sorts[sort.index()]
    }

    /// The sort that `term` is named after: the first that lists its production, and that it is of.
    pub fn sort_of(&self, term: &Term) -> Option<SortId> {
        let productions = term.constructor().map_or(&[][..], |id| &self.grammar[id].productions);
        let listing = || {
            productions
                .iter()
                .map(|&id| self.grammar[id].sort)
                .filter(|&sort| self.grammar.sort_name(sort).is_some())
        };
        let widest = |sort: &SortId| self.grammar[*sort].within.iter().count();
        listing().filter(|&sort| term.sorts.contains(sort)).min_by_key(widest).or_else(|| listing().next())
    }

    /// α, β, … for an unknown or a generalised name, in the order in which they are asked for.
    pub fn letter(&self, term: &Term<'a>) -> &'a str {
        const LETTERS: [&str; 6] = ["α", "β", "γ", "δ", "ε", "ζ"];
        let (next, known) = &mut *self.unknowns.borrow_mut();
        known.entry(term.head).or_insert_with(|| {
            loop {
                let round = (*next / LETTERS.len()) as u32;
                let stem = LETTERS[*next % LETTERS.len()];
                let letter = if round > 0 { letters::indexed(stem, round) } else { stem.to_owned() };
                *next += 1;
                // A prime keeps `ε₁` apart from the `e₁` of the legend, which ASCII spells alike.
                let is_label = round > 0 && self.labelled.contains(&(self.spelled)(stem));
                let letter = if is_label { letter + "′" } else { letter };
                if !self.taken.contains(&(self.spelled)(&letter)) {
                    break self.phrases.keep(&letter);
                }
            }
        })
    }

    /// Starts again from α.
    pub fn forget(&self) {
        self.unknowns.take();
    }
}
