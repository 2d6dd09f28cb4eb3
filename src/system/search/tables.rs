//! Every goal that has been met, with its answers so far. A goal is worked once, however often it is asked.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::attempt::{Answer, AnswerArenas, Attempt, Desk, Goal, Pause, Request};
use super::scope::{Halt, Miss, Store};
use crate::limits::Limit;
use crate::source::Span;
use crate::system::grammar::{ConstructorId, FormId};
use crate::system::rules::{Pattern, Rule};
use crate::system::term::{self, Term};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TableId(pub u32);

pub struct Table<'a> {
    pub goal: &'a Goal<'a>,
    /// The table that first asked for it.
    pub caller: TableId,
    pub answers: Vec<&'a Answer<'a>>,
    /// The rules that have yet to be tried.
    pub untried: &'a [&'a Rule<'a>],
    /// Until it has an answer, the furthest that each rule got.
    pub dead_ends: Vec<DeadEnd<'a>>,
}

/// An attempt that can go on.
pub enum Task<'a> {
    Ready(Attempt<'a>),
    /// With the answer of a table at that place, once there is one.
    Reading(Attempt<'a>, TableId, usize),
}

pub struct DeadEnd<'a> {
    pub attempt: Attempt<'a>,
    pub cause: Cause<'a>,
}

#[derive(Clone, Copy)]
pub enum Cause<'a> {
    Missed(Miss<'a>),
    /// A premise has no derivation.
    Unanswered(TableId),
}

/// Why a way of searching is given up.
#[derive(Clone, Copy)]
pub enum Stop {
    /// A form that was taken for a function is none.
    Relation(FormId),
    /// A goal needs an answer of its own that it does not have yet.
    Loop,
    /// With the line that was being worked.
    Halt(Halt, Span),
}

pub struct Tables<'a> {
    pub store: &'a Store<'a>,
    pub all: Vec<Table<'a>>,
    pub desk: Desk<'a>,
    rules: &'a [Rule<'a>],
    lists: &'a typed_arena::Arena<&'a Rule<'a>>,
    /// Each table's hash and number.
    index: HashTable<(u32, TableId)>,
    /// The rules that could apply, by form and by the constructor of the subject.
    candidates: FxHashMap<(FormId, Option<ConstructorId>), &'a [&'a Rule<'a>]>,
    /// The answers of each table that has several. With `None`, an answer counts again for each derivation.
    seen: Option<FxHashSet<(TableId, Vec<&'a Term<'a>>)>>,
    /// Goals and further answers so far, and how many there may be.
    pub nodes: usize,
    most_nodes: usize,
    most_work: usize,
}

#[derive(Default)]
pub struct SearchArenas<'a> {
    answers: AnswerArenas<'a>,
    lists: typed_arena::Arena<&'a Rule<'a>>,
}

/// What every way of searching is given.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub arenas: &'a SearchArenas<'a>,
    pub store: &'a Store<'a>,
    pub rules: &'a [Rule<'a>],
    /// Whether two derivations of one judgment are two answers.
    pub keeps_all: bool,
}

impl<'a> Tables<'a> {
    /// Empty ones, which may use one part in `share` of the limits.
    pub fn new(
        Setting { arenas, store, rules, keeps_all }: Setting<'a>,
        is_function: Vec<bool>,
        share: usize,
    ) -> Self {
        /// A low limit on nodes bounds the tree, not the terms in it.
        const LEAST_WORK: usize = 1 << 24;
        let (all, index, candidates) = Default::default();
        Self {
            store,
            all,
            desk: Desk {
                arenas: &arenas.answers,
                is_function,
                filler: store.terms.truth(true),
                slots: Vec::new(),
            },
            rules,
            lists: &arenas.lists,
            index,
            candidates,
            seen: (!keeps_all).then(FxHashSet::default),
            nodes: 0,
            most_nodes: store.limits.nodes.div_ceil(share),
            most_work: store.terms.work().saturating_add(store.limits.work().max(LEAST_WORK) / share),
        }
    }

    /// The table for the request whose slots are on the desk.
    pub fn table(&mut self, Request { form, unknowns, is_open }: Request, caller: TableId) -> TableId {
        if self.store.is_stale.replace(false) {
            self.index.clear();
        }
        let (slots, all) = (&self.desk.slots[..], &self.all);
        let hash = FxBuildHasher.hash_one((form, slots)) as u32;
        let is_it = |goal: &Goal<'a>| goal.slots == slots && goal.form == form && goal.is_open == is_open;
        if let Some(&(_, known)) =
            self.index.find(term::spread(hash), |&(own, id)| own == hash && is_it(all[id.0 as usize].goal))
        {
            return known;
        }
        let goal = &*self.desk.arenas.goals.alloc(Goal {
            form,
            slots: self.store.terms.list(slots),
            unknowns,
            is_open,
        });
        let (id, untried) = (TableId(all.len() as u32), self.candidates(goal));
        self.index.insert_unique(term::spread(hash), (hash, id), |&(hash, _)| term::spread(hash));
        self.all.push(Table { goal, caller, answers: Vec::new(), untried, dead_ends: Vec::new() });
        self.nodes += 1;
        id
    }

    fn candidates(&mut self, goal: &Goal<'a>) -> &'a [&'a Rule<'a>] {
        let subject =
            self.store.terms.grammar[goal.form].subject().filter(|&slot| goal.slots[slot].place().is_none());
        let grammar = self.store.terms.grammar;
        // Names and integers have no constructor, so they are told apart by these two.
        let leaf =
            |term: &Term| if term.is_name() { ConstructorId::NEGATIVE } else { ConstructorId::NUMERAL };
        let head = |term: &Term| term.constructor().unwrap_or_else(|| leaf(term));
        let may_apply = |rule: &&Rule<'a>| {
            rule.conclusion.form == Some(goal.form)
                && subject.is_none_or(|slot| match (rule.conclusion.slots()[slot], goal.slots[slot]) {
                    (Pattern::Term(own), term) => head(own) == head(term),
                    (Pattern::Node(own, ..), term) => own == head(term),
                    (Pattern::Variable(own), term) => match term.constructor() {
                        Some(constructor) => rule.variables[own]
                            .sorts
                            .iter()
                            .all(|sort| grammar[sort].heads.contains(constructor)),
                        None => term.sorts.covers(&rule.variables[own].sorts),
                    },
                    _ => true,
                })
        };
        let key = (goal.form, subject.map(|slot| head(goal.slots[slot])));
        self.candidates
            .entry(key)
            .or_insert_with(|| self.lists.alloc_extend(self.rules.iter().filter(may_apply)))
    }

    /// An attempt with the next rule of a table.
    pub fn next_rule(&mut self, id: TableId) -> Option<Task<'a>> {
        let (rule, rest) = self[id].untried.split_first()?;
        self[id].untried = rest;
        Some(Task::Ready(Attempt::new(self.store, rule, self[id].goal)))
    }

    /// Advances an attempt of the table `id`. What may follow from it is given to `then`, the first to try last.
    pub fn work(
        &mut self,
        id: TableId,
        mut attempt: Attempt<'a>,
        mut then: impl FnMut(Task<'a>),
    ) -> Result<(), Stop> {
        /// What an attempt takes, in units of work.
        const STEP: usize = 4;
        self.store.terms.spend(STEP + attempt.scope.values.len() / 8);
        let halt = |halt, attempt: &Attempt| Err(Stop::Halt(halt, attempt.scope.line.span));
        match attempt.advance(&mut self.desk) {
            Ok(Pause::Asks(request)) => then(Task::Reading(attempt, self.table(request, id), 0)),
            Ok(Pause::Answers(answer)) => self.add(id, answer)?,
            Err(Miss::Halt(why)) => return halt(why, &attempt),
            Err(Miss::Guess(variable, first, last)) => {
                for index in (first..=last).rev() {
                    let mut guess = attempt.clone();
                    self.store.terms.spend(guess.scope.values.len());
                    let guessed = guess
                        .scope
                        .unify(guess.scope.variable(variable), self.store.terms.integer(index.into()));
                    guessed.into_iter().zip([guess]).for_each(|((), guess)| then(Task::Ready(guess)));
                }
            }
            Err(_) if attempt.next == 0 => {}
            Err(miss) => self.give_up(id, attempt, Cause::Missed(miss)),
        }
        let passed = [
            (self.nodes > self.most_nodes, Limit::Nodes),
            (self.store.terms.work() > self.most_work, Limit::Work),
        ];
        passed
            .into_iter()
            .find(|(is_passed, _)| *is_passed)
            .map_or(Ok(()), |(_, limit)| Err(Stop::Halt(Halt::Limit(limit), Span::default())))
    }

    fn add(&mut self, id: TableId, answer: &'a Answer<'a>) -> Result<(), Stop> {
        let table = &mut self.all[id.0 as usize];
        let key = |answer: &Answer<'a>| {
            (
                id,
                answer
                    .slots
                    .iter()
                    .chain(answer.waiting.iter().flat_map(|own| &own.terms))
                    .copied()
                    .collect(),
            )
        };
        if let (Some(first), Some(seen)) = (table.answers.first(), &mut self.seen) {
            seen.insert(key(first));
            if !seen.insert(key(answer)) {
                return Ok(());
            }
        }
        if answer.goal.is_open && !(table.answers.is_empty() && answer.waiting.is_empty()) {
            return Err(Stop::Relation(answer.goal.form));
        }
        self.nodes += usize::from(!table.answers.is_empty());
        table.answers.push(answer);
        table.dead_ends = Vec::new();
        Ok(())
    }

    pub fn give_up(&mut self, id: TableId, attempt: Attempt<'a>, cause: Cause<'a>) {
        let table = &mut self[id];
        match table.dead_ends.iter_mut().find(|known| std::ptr::eq(known.attempt.rule, attempt.rule)) {
            Some(known) if known.attempt.next < attempt.next => *known = DeadEnd { attempt, cause },
            None if table.answers.is_empty() => {
                table.dead_ends.reserve_exact(1);
                table.dead_ends.push(DeadEnd { attempt, cause });
            }
            _ => {}
        }
    }
}

impl<'a> std::ops::Index<TableId> for Tables<'a> {
    type Output = Table<'a>;

    fn index(&self, id: TableId) -> &Table<'a> {
        &self.all[id.0 as usize]
    }
}

impl<'a> std::ops::IndexMut<TableId> for Tables<'a> {
    fn index_mut(&mut self, id: TableId) -> &mut Table<'a> {
        &mut self.all[id.0 as usize]
    }
}

impl TableId {
    pub const ROOT: Self = Self(0);
}
