//! Every goal that has been met, with its answers so far. A goal is worked once, however often it is asked.

use rustc_hash::{FxHashMap, FxHashSet};

use super::answer::{Answer, SearchArenas, Strand};
use super::guesses::{self, Guess};
use super::guides::Guide;
use super::index::RuleIndex;
use crate::limits::Limit;
use crate::source::Span;
use crate::system::grammar::{FormId, Meaning, Sorts};
use crate::system::machine::{Choice, Delayed, Goal, Halt, Machine, Miss, Options, Stop, Universe, is_like};
use crate::system::rules::Rule;
use crate::system::term::Term;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TableId(pub u32);

pub struct Table<'a> {
    pub goal: Goal<'a>,
    /// The table that first asked for it.
    pub caller: TableId,
    /// What a person has written of its derivation.
    pub guide: Option<&'a Guide<'a>>,
    state: State<'a>,
    /// The rules that have yet to be tried.
    pub untried: &'a [&'a Rule<'a>],
    /// Whether a depth-first search is working it, and whether that has put some of its strands aside.
    pub is_running: bool,
    pub is_parked: bool,
}

enum State<'a> {
    /// With the furthest that each rule has got.
    Unanswered(Vec<DeadEnd<'a>>),
    One(&'a Answer<'a>),
    Several(Vec<&'a Answer<'a>>),
}

/// A strand, and what it goes on with.
pub enum Task<'a> {
    Ready(Box<Strand<'a>>),
    /// The answer of a table at that place, once there is one.
    Consuming(Box<Strand<'a>>, TableId, usize),
    /// Each of these options for that unknown.
    Choosing(Box<Strand<'a>>, &'a Term<'a>, &'a [&'a Term<'a>]),
}

/// What a strand has come to.
pub enum Progress<'a> {
    Waits(Task<'a>),
    /// It must guess a term, and goes on as each of these.
    Guesses(Vec<Guess<'a>>),
    NewAnswer,
    Nothing,
}

pub struct DeadEnd<'a> {
    pub strand: Box<Strand<'a>>,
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
pub enum Interruption<'a> {
    /// A form that was taken for a function is none.
    Relation(FormId),
    /// A goal needs an answer of its own that it does not have yet.
    Loop,
    /// With the line that was being worked.
    Halt(Halt<'a>, Span),
}

pub struct Tables<'a> {
    pub universe: &'a Universe<'a>,
    arenas: &'a SearchArenas<'a>,
    pub all: Vec<Table<'a>>,
    /// The root's answers that leave nothing undecided.
    pub solutions: Vec<&'a Answer<'a>>,
    /// Whether a term that nothing gives is guessed among the parts of the goal, or is left unknown.
    pub is_guessing: bool,
    /// For each form, whether it is taken to be a function of its inputs.
    pub is_function: Vec<bool>,
    rules: RuleIndex<'a>,
    by_goal: FxHashMap<Goal<'a>, TableId>,
    /// The answers of each table that has several. If it `keeps_all`, two by other steps are two.
    seen: FxHashSet<(TableId, Vec<&'a Term<'a>>, Vec<usize>)>,
    keeps_all: bool,
    /// If a sequence's length had to be guessed, the longest that was tried.
    pub guessed_length: Option<usize>,
    /// Goals and further answers so far.
    pub nodes: usize,
    /// What the strands that were copied or kept take, in units of work. They may take as much as the terms.
    backtracking: usize,
    work_at_start: usize,
    most_nodes: usize,
    most_work: usize,
    values: Sorts,
}

/// What every way of searching is given.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub arenas: &'a SearchArenas<'a>,
    pub universe: &'a Universe<'a>,
    pub rules: &'a [Rule<'a>],
    /// Whether two derivations of one judgment are two answers.
    pub keeps_all: bool,
    pub guide: Option<&'a Guide<'a>>,
    /// The sorts that the `final` lines name.
    pub values: Sorts,
}

impl<'a> Tables<'a> {
    /// Empty ones, which may use one part in `share` of the limits.
    pub fn new(
        Setting { arenas, universe, rules, keeps_all, values, .. }: Setting<'a>,
        is_function: Vec<bool>,
        share: usize,
    ) -> Self {
        Self {
            values,
            universe,
            arenas,
            all: Vec::new(),
            solutions: Vec::new(),
            is_guessing: false,
            is_function,
            rules: RuleIndex::new(universe.terms.grammar, rules, &arenas.rules),
            by_goal: FxHashMap::default(),
            seen: FxHashSet::default(),
            keeps_all,
            guessed_length: None,
            nodes: 0,
            backtracking: 0,
            work_at_start: universe.terms.work(),
            most_nodes: universe.limits.nodes.div_ceil(share),
            most_work: universe.limits.work_on_terms() / share,
        }
    }

    /// Makes `goal` the root. The names in its inputs are taken.
    pub fn ask(&mut self, goal: Goal<'a>, guide: Option<&'a Guide<'a>>) {
        let (supply, form) = (&self.universe.supply, &self.universe.terms.grammar[goal.form]);
        let taken = supply.is_used_by(goal.form).then(|| supply.taken_by(form.inputs(goal.slots).copied()));
        match guide {
            Some(guide) => self.guided(Goal { taken, ..goal }, TableId::ROOT, guide),
            None => self.table(Goal { taken, ..goal }, TableId::ROOT, true),
        };
    }

    /// A table that no other asker shares, since it follows `guide`.
    fn guided(&mut self, goal: Goal<'a>, caller: TableId, guide: &'a Guide<'a>) -> TableId {
        let id = self.restricted(goal, caller, |rule| {
            guide.rules.as_ref().is_none_or(|named| named.contains(&rule.id))
        });
        self[id].guide = Some(guide);
        id
    }

    fn restricted(&mut self, goal: Goal<'a>, caller: TableId, is_tried: impl Fn(&Rule) -> bool) -> TableId {
        let id = self.table(goal, caller, false);
        self[id].untried =
            self.arenas.rules.alloc_extend(self[id].untried.iter().copied().filter(|rule| is_tried(rule)));
        id
    }

    /// Lowers the limit on nodes to a few for each part of the root.
    pub fn briefly(&mut self) -> &mut Self {
        let parts = self[TableId::ROOT].goal.slots.iter().map(|slot| slot.size as usize).sum::<usize>();
        self.most_nodes = self.most_nodes.min(500 + 20 * parts);
        self
    }

    /// `goal`, with its sets in one order.
    fn key(&self, goal: &Goal<'a>) -> Goal<'a> {
        if goal.slots.iter().all(|&slot| self.universe.canonical(slot) == slot) {
            return *goal;
        }
        let slots = self.universe.terms.list(goal.slots);
        slots.iter_mut().for_each(|slot| *slot = self.universe.canonical(slot));
        Goal { slots, ..*goal }
    }

    pub fn known(&mut self, goal: &Goal<'a>) -> Option<TableId> {
        if self.universe.is_stale.replace(false) {
            self.by_goal.clear();
        }
        self.by_goal.get(&self.key(goal)).copied()
    }

    /// The table of `goal`, which may be new. Unless the goal `may_recur`, it is neither looked for nor filed.
    pub fn table(&mut self, goal: Goal<'a>, caller: TableId, may_recur: bool) -> TableId {
        let id = TableId(self.all.len() as u32);
        if may_recur {
            if let Some(known) = self.known(&goal) {
                return known;
            }
            self.by_goal.insert(self.key(&goal), id);
        }
        let (state, untried) = (State::Unanswered(Vec::new()), self.rules.candidates(&goal));
        self.all.push(Table {
            goal,
            caller,
            guide: None,
            state,
            untried,
            is_running: false,
            is_parked: false,
        });
        self.nodes += 1;
        id
    }

    /// A strand for the next rule of a table.
    pub fn next_rule(&mut self, id: TableId) -> Option<Box<Strand<'a>>> {
        let rule = self[id].untried.split_off_first()?;
        Some(Box::new(Strand::new(self.universe, rule, self[id].goal)))
    }

    /// A copy of `strand`, to try another answer or option with.
    pub fn fork(&mut self, strand: &Strand<'a>) -> Box<Strand<'a>> {
        self.keep(strand);
        Box::new(strand.clone())
    }

    /// Counts the room that `strand` takes.
    pub fn keep(&mut self, Strand { machine: Machine { scope, .. }, .. }: &Strand<'a>) {
        const ROOM: usize = 40;
        self.backtracking += ROOM + scope.values.len() / 8 + 2 * scope.members.len();
    }

    /// Resumes a strand of the table `id`.
    pub fn work(
        &mut self,
        id: TableId,
        mut strand: Box<Strand<'a>>,
    ) -> Result<Progress<'a>, Interruption<'a>> {
        let (stop, guide) = match self[id].guide {
            Some(guide) => guide.resume(&mut strand),
            None => (strand.machine.resume(&self.is_function), None),
        };
        let rule = strand.machine.rule;
        let progress = match stop {
            Stop::Needs(goal) if let Some(guide) = guide => {
                Progress::Waits(Task::Consuming(strand, self.guided(goal, id, guide), 0))
            }
            _ if let Some(all) = self.is_guessing.then(|| guesses::all(&strand, &stop)).flatten() => {
                Progress::Guesses(all)
            }
            // With an empty context, the premise would be the goal itself.
            Stop::Needs(goal) if rule.lifts.is_some() && goal.slots == strand.machine.goal.slots => {
                Progress::Nothing
            }
            // The same rule again would find only what a deeper split does.
            Stop::Needs(goal)
                if rule.lifts.is_some_and(|sort| self.universe.terms.grammar.composes(sort)) =>
            {
                let source = self.restricted(goal, id, |other| other.id != rule.id);
                Progress::Waits(Task::Consuming(strand, source, 0))
            }
            Stop::Needs(goal) => {
                let source = self.table(goal, id, self.may_recur(&goal, &strand.machine));
                Progress::Waits(Task::Consuming(strand, source, 0))
            }
            Stop::Chooses(choice) => {
                Progress::Waits(Task::Choosing(strand, choice.unknown, self.options(choice, self[id].guide)))
            }
            Stop::Done => self.add(id, strand.answer(self.arenas))?,
            Stop::Fails(_) if strand.machine.next == 0 => Progress::Nothing,
            Stop::Fails(miss) => {
                self.give_up(id, strand, Cause::Missed(miss));
                Progress::Nothing
            }
            Stop::Halts(halt) => return Err(Interruption::Halt(halt, strand.machine.scope.line.span)),
        };
        self.check_limits().map(|()| progress)
    }

    /// An evaluation of a part of the subject comes up again only if that of the whole does, by another rule,
    /// or for a like item of a sequence.
    fn may_recur(&self, goal: &Goal<'a>, caller: &Machine<'a>) -> bool {
        let has_outputs = |goal: &Goal| self.universe.terms.grammar[goal.form].has_outputs();
        let is_evaluation = |goal: &Goal| goal.is_open || (goal.unknowns == 0 && !has_outputs(goal));
        let is_part = caller.scope.line.is_about_a_part && is_evaluation(goal) && is_evaluation(&caller.goal);
        !is_part || caller.rule.has_rivals || !caller.rule.variables.families.is_empty()
    }

    fn options(&mut self, choice: Choice<'a>, guide: Option<&Guide<'a>>) -> &'a [&'a Term<'a>] {
        let terms = self.universe.terms;
        match choice.options {
            Options::Among(options) => options,
            Options::Fresh(usual) | Options::Bound(usual) => {
                let written = guide
                    .into_iter()
                    .flat_map(Guide::words)
                    .filter(|&word| word != usual && is_like(word, usual));
                terms.list(&Vec::from_iter([usual].into_iter().chain(written)))
            }
            Options::Lengths => {
                terms.list(&Vec::from_iter((0..=self.longest()).map(|length| terms.integer(length.into()))))
            }
        }
    }

    /// The longest that a sequence is guessed to be: as the longest in the question, or a pair.
    fn longest(&mut self) -> usize {
        let (terms, root) = (self.universe.terms, self[TableId::ROOT].goal);
        let parts = root.slots.iter().flat_map(|slot| slot.parts(|_| true));
        let holders = parts.filter(|part| terms.meaning(part) != Some(Meaning::Append));
        let lengths = holders.flat_map(|holder| holder.operands).map(|operand| terms.items(operand).1.len());
        *self.guessed_length.get_or_insert_with(|| lengths.fold(2, usize::max))
    }

    pub fn check_limits(&self) -> Result<(), Interruption<'a>> {
        let limit = match self.backtracking.max(self.universe.terms.work() - self.work_at_start) {
            _ if self.nodes > self.most_nodes => Limit::Nodes,
            work if work > self.most_work => Limit::Work,
            _ => return Ok(()),
        };
        Err(Interruption::Halt(Halt::Limit(limit), Span::default()))
    }

    fn add(&mut self, id: TableId, answer: &'a Answer<'a>) -> Result<Progress<'a>, Interruption<'a>> {
        let (table, universe, keeps_all) = (&mut self.all[id.0 as usize], self.universe, self.keeps_all);
        let key = |answer: &Answer<'a>| {
            let constrained = answer.delayed.iter().flat_map(|delayed| &delayed.terms);
            let terms = answer.slots.iter().chain(constrained).map(|term| universe.canonical(term));
            // Choices that no side condition shows make the same tree.
            let shown = answer
                .choices
                .iter()
                .filter(|_| answer.above.len() > answer.premises.len())
                .map(|it| it.number as usize);
            let steps = answer
                .premises
                .iter()
                .map(|&premise| std::ptr::from_ref(premise).addr())
                .chain(shown)
                .chain([answer.rule.id.0]);
            (id, terms.collect(), steps.filter(|_| keeps_all).collect())
        };
        if let Some(first) = table.answer(0) {
            self.seen.insert(key(first));
            if !self.seen.insert(key(answer)) {
                return Ok(Progress::Nothing);
            }
        }
        if table.goal.is_open
            && (table.answer(0).is_some() || answer.delayed.iter().any(Delayed::is_obligation))
        {
            return Err(Interruption::Relation(table.goal.form));
        }
        self.nodes += usize::from(table.answer(0).is_some());
        self.solutions.extend(
            (id == TableId::ROOT && !answer.delayed.iter().any(Delayed::is_obligation)).then_some(answer),
        );
        match &mut table.state {
            State::Unanswered(_) => table.state = State::One(answer),
            State::One(first) => table.state = State::Several(vec![first, answer]),
            State::Several(all) => all.push(answer),
        }
        Ok(Progress::NewAnswer)
    }

    /// Keeps `strand` to explain a failure with, if no other by its rule has got as far. A context tries the deepest
    /// part first, and the first that is no value is the one that is stuck.
    pub fn give_up(&mut self, id: TableId, strand: Box<Strand<'a>>, cause: Cause<'a>) {
        self.keep(&strand);
        let is_rival = |end: &DeadEnd| end.strand.machine.rule.id == strand.machine.rule.id;
        let rank = |strand: &Strand, cause| (strand.machine.next, !self.asks_about_value(cause));
        let place = self[id].dead_ends().iter().position(is_rival);
        let rival = place.map(|place| &self[id].dead_ends()[place]);
        if rival.is_some_and(|end| rank(&end.strand, end.cause) >= rank(&strand, cause)) {
            return;
        }
        let State::Unanswered(ends) = &mut self[id].state else { return };
        match place {
            Some(place) => ends[place] = DeadEnd { strand, cause },
            None => {
                ends.reserve_exact(1);
                ends.push(DeadEnd { strand, cause });
            }
        }
    }

    fn asks_about_value(&self, cause: Cause<'a>) -> bool {
        let Cause::Unanswered(id) = cause else { return false };
        let Goal { form, slots, .. } = self[id].goal;
        self.universe.terms.grammar[form]
            .subject()
            .is_some_and(|subject| slots[subject].sorts.meets(&self.values))
    }
}

impl<'a> Table<'a> {
    pub fn answers(&self) -> &[&'a Answer<'a>] {
        match &self.state {
            State::Unanswered(_) => &[],
            State::One(only) => std::slice::from_ref(only),
            State::Several(all) => all,
        }
    }

    pub fn answer(&self, nth: usize) -> Option<&'a Answer<'a>> {
        self.answers().get(nth).copied()
    }

    pub fn dead_ends(&self) -> &[DeadEnd<'a>] {
        if let State::Unanswered(ends) = &self.state { ends } else { &[] }
    }

    /// Whether a depth-first search has found all of its answers.
    pub fn is_complete(&self) -> bool {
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
