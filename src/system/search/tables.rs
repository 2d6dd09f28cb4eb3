//! Every goal that has been met, with its answers so far. A goal is worked once, however often it is asked.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::answer::{Answer, AnswerArenas, Goal};
use super::asking::{Desk, Request};
use super::attempt::{Attempt, Pause};
use super::scope::{Halt, Miss, Store};
use crate::limits::Limit;
use crate::source::Span;
use crate::system::grammar::{ConstructorId, FormId, Meaning};
use crate::system::rules::{Pattern, Rule};
use crate::system::term::{self, Term};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TableId(pub u32);

pub struct Table<'a> {
    pub goal: &'a Goal<'a>,
    /// The table that first asked for it.
    pub caller: TableId,
    first: Option<&'a Answer<'a>>,
    /// Most tables have one answer and nothing else.
    more: Option<Box<More<'a>>>,
    /// The rules that have yet to be tried.
    pub untried: &'a [&'a Rule<'a>],
    /// Whether a depth-first search is working it, and whether that has put some of its attempts aside.
    pub is_running: bool,
    pub is_parked: bool,
}

#[derive(Default)]
struct More<'a> {
    answers: Vec<&'a Answer<'a>>,
    /// Until it has an answer, the furthest that each rule got.
    dead_ends: Vec<DeadEnd<'a>>,
}

/// An attempt that can go on.
pub enum Task<'a> {
    Ready(Box<Attempt<'a>>),
    /// With the answer of a table at that place, once there is one.
    Reading(Box<Attempt<'a>>, TableId, usize),
}

pub struct DeadEnd<'a> {
    pub attempt: Box<Attempt<'a>>,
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
    /// Attempts that are over, whose memory can be used again.
    #[expect(clippy::vec_box, reason = "the boxes are what is reused")]
    spare: Vec<Box<Attempt<'a>>>,
    /// Goals and further answers so far, and how many there may be.
    pub nodes: usize,
    /// If a sequence's length had to be guessed, the longest that was tried.
    pub guessed_length: Option<i64>,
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

impl<'a> Setting<'a> {
    pub fn desk(self, is_function: Vec<bool>) -> Desk<'a> {
        Desk {
            arenas: &self.arenas.answers,
            is_function,
            filler: self.store.terms.truth(true),
            slots: Vec::new(),
        }
    }
}

impl<'a> Tables<'a> {
    /// Empty ones, which may use one part in `share` of the limits.
    pub fn new(
        setting @ Setting { arenas, store, rules, keeps_all }: Setting<'a>,
        is_function: Vec<bool>,
        share: usize,
    ) -> Self {
        /// A low limit on nodes bounds the tree, not the terms in it.
        const LEAST_WORK: usize = 1 << 24;
        let (all, index, candidates) = Default::default();
        Self {
            store,
            all,
            desk: setting.desk(is_function),
            rules,
            lists: &arenas.lists,
            index,
            candidates,
            seen: (!keeps_all).then(FxHashSet::default),
            spare: Vec::new(),
            nodes: 0,
            guessed_length: None,
            most_nodes: store.limits.nodes.div_ceil(share),
            most_work: store.terms.work().saturating_add(store.limits.work().max(LEAST_WORK) / share),
        }
    }

    /// The table that there is for the request whose slots are on the desk.
    pub fn known(&mut self, Request { form, is_open, .. }: Request) -> Option<TableId> {
        if self.store.is_stale.replace(false) {
            self.index.clear();
        }
        let (slots, hash) = (&self.desk.slots[..], self.hash(form));
        let is_it = |goal: &Goal<'a>| goal.slots == slots && goal.form == form && goal.is_open == is_open;
        self.index
            .find(term::spread(hash), |&(own, id)| own == hash && is_it(self[id].goal))
            .map(|&(_, id)| id)
    }

    fn hash(&self, form: FormId) -> u32 {
        FxBuildHasher.hash_one((form, &self.desk.slots)) as u32
    }

    /// That table, or a new one. Unless it `may_recur`, it is neither looked for nor filed.
    pub fn table(&mut self, request: Request, caller: TableId, may_recur: bool) -> TableId {
        if let Some(known) = may_recur.then(|| self.known(request)).flatten() {
            return known;
        }
        let (Request { form, unknowns, is_open }, slots) = (request, self.store.terms.list(&self.desk.slots));
        let goal = &*self.desk.arenas.goals.alloc(Goal { form, slots, unknowns, is_open });
        let (id, untried) = (TableId(self.all.len() as u32), self.candidates(form, slots));
        if may_recur {
            let hash = self.hash(form);
            self.index.insert_unique(term::spread(hash), (hash, id), |&(hash, _)| term::spread(hash));
        }
        let (first, more, is_running, is_parked) = Default::default();
        self.all.push(Table { goal, caller, first, more, untried, is_running, is_parked });
        self.nodes += 1;
        id
    }

    /// The rules that could apply to a goal, going by how its subject starts.
    pub fn candidates(&mut self, form: FormId, slots: &[&'a Term<'a>]) -> &'a [&'a Rule<'a>] {
        let grammar = self.store.terms.grammar;
        let subject = grammar[form].subject().filter(|&slot| slots[slot].place().is_none());
        // Names and integers have no constructor, so these two tell them apart.
        let leaf =
            |term: &Term| if term.is_name() { ConstructorId::NEGATIVE } else { ConstructorId::NUMERAL };
        let head = |term: &Term| term.constructor().unwrap_or_else(|| leaf(term));
        let may_apply = |rule: &&Rule<'a>| {
            rule.conclusion.form == Some(form)
                && subject.is_none_or(|slot| match (rule.conclusion.slots()[slot], slots[slot]) {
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
        let key = (form, subject.map(|slot| head(slots[slot])));
        self.candidates
            .entry(key)
            .or_insert_with(|| self.lists.alloc_extend(self.rules.iter().filter(may_apply)))
    }

    /// An attempt with the next rule of a table.
    pub fn next_rule(&mut self, id: TableId) -> Option<Task<'a>> {
        let (rule, rest) = self[id].untried.split_first()?;
        self[id].untried = rest;
        let (goal, spare) = (self[id].goal, self.spare.pop());
        Some(Task::Ready(match spare {
            Some(mut spare) => {
                *spare = Attempt::reusing(std::mem::take(&mut spare.scope.values), self.store, rule, goal);
                spare
            }
            None => Box::new(Attempt::new(self.store, rule, goal)),
        }))
    }

    /// Advances an attempt of the table `id`, and gives its answer if that is new.
    /// What may follow from it is given to `then`, the first to try last.
    pub fn work(
        &mut self,
        id: TableId,
        mut attempt: Box<Attempt<'a>>,
        mut then: impl FnMut(Task<'a>),
    ) -> Result<Option<&'a Answer<'a>>, Stop> {
        /// What an attempt takes, in units of work.
        const STEP: usize = 40;
        self.store.terms.spend(STEP + attempt.scope.values.len() / 8);
        let halt = |halt, attempt: &Attempt| Err(Stop::Halt(halt, attempt.scope.line.span));
        let mut new = None;
        let advanced = attempt.advance(&mut self.desk).map_err(|miss| match miss {
            Miss::Unmeasured(variable) => Miss::Guess(variable, 0, self.longest()),
            _ => miss,
        });
        match advanced {
            Ok(Pause::Asks(request)) => {
                // A function's goal about a part of its subject comes up again only if the whole does.
                let is_part =
                    request.is_open && attempt.goal.is_open && attempt.scope.line.is_about_a_part.get();
                let source = self.table(request, id, !is_part || attempt.rule.has_rivals);
                then(Task::Reading(attempt, source, 0));
            }
            Ok(Pause::Answers(answer)) => {
                new = self.add(id, answer)?.then_some(answer);
                self.spare.push(attempt);
            }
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
            Err(_) if attempt.next == 0 => self.spare.push(attempt),
            Err(miss) => self.give_up(id, attempt, Cause::Missed(miss)),
        }
        self.passed().map_or(Ok(new), |limit| Err(Stop::Halt(Halt::Limit(limit), Span::default())))
    }

    /// The longest that a sequence is guessed to be: as the longest in the question, or a pair.
    fn longest(&mut self) -> i64 {
        let (terms, root) = (self.store.terms, self[TableId::ROOT].goal);
        let sequences = root
            .slots
            .iter()
            .flat_map(|slot| slot.parts(|_| true))
            .filter(|part| terms.meaning(part) != Some(Meaning::Append));
        let lengths =
            sequences.flat_map(|holder| holder.operands).map(|operand| terms.items(operand).1.len() as i64);
        *self.guessed_length.get_or_insert_with(|| lengths.fold(2, i64::max))
    }

    pub fn passed(&self) -> Option<Limit> {
        (self.nodes > self.most_nodes)
            .then_some(Limit::Nodes)
            .or((self.store.terms.work() > self.most_work).then_some(Limit::Work))
    }

    /// Whether `answer` is new.
    pub fn add(&mut self, id: TableId, answer: &'a Answer<'a>) -> Result<bool, Stop> {
        let table = &mut self.all[id.0 as usize];
        let key = |answer: &Answer<'a>| {
            (
                id,
                answer
                    .slots
                    .iter()
                    .chain(answer.waiting().iter().flat_map(|own| &own.terms))
                    .copied()
                    .collect(),
            )
        };
        if let (Some(first), Some(seen)) = (table.first, &mut self.seen) {
            seen.insert(key(first));
            if !seen.insert(key(answer)) {
                return Ok(false);
            }
        }
        if table.goal.is_open && !(table.first.is_none() && answer.waiting().is_empty()) {
            return Err(Stop::Relation(answer.form()));
        }
        match table.first {
            None => (table.first, table.more) = (Some(answer), None),
            Some(_) => {
                table.more.get_or_insert_default().answers.push(answer);
                self.nodes += 1;
            }
        }
        Ok(true)
    }

    pub fn give_up(&mut self, id: TableId, attempt: Box<Attempt<'a>>, cause: Cause<'a>) {
        if self[id].first.is_some() {
            return self.spare.push(attempt);
        }
        let ends = &mut self[id].more.get_or_insert_default().dead_ends;
        match ends.iter_mut().find(|known| std::ptr::eq(known.attempt.rule, attempt.rule)) {
            Some(known) if known.attempt.next < attempt.next => *known = DeadEnd { attempt, cause },
            Some(_) => {}
            None => {
                ends.reserve_exact(1);
                ends.push(DeadEnd { attempt, cause });
            }
        }
    }
}

impl<'a> Table<'a> {
    pub fn answer(&self, nth: usize) -> Option<&'a Answer<'a>> {
        nth.checked_sub(1).map_or(self.first, |nth| self.more.as_ref()?.answers.get(nth).copied())
    }

    pub fn answers(&self) -> impl Iterator<Item = &'a Answer<'a>> {
        (0..).map_while(|nth| self.answer(nth))
    }

    pub fn dead_ends(&self) -> &[DeadEnd<'a>] {
        self.more.as_ref().map_or(&[], |more| &more.dead_ends)
    }

    /// Whether a depth-first search has found all of its answers.
    pub fn is_finished(&self) -> bool {
        !self.is_running && !self.is_parked && self.untried.is_empty()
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
