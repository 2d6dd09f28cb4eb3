//! A fast path for evaluation, where every input is known and each premise is a function of its inputs.
//!
//! Such a goal needs no unknowns and no way back into a premise, so it is derived by plain recursion. That
//! gives the depth-first derivation or gives up, and the general search then starts from the beginning.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::answer::{Answer, Goal, Link};
use super::attempt::{Attempt, Pause};
use super::scope::{Miss, Scope};
use super::tables::{TableId, Tables};
use crate::stack;
use crate::system::grammar::{FormId, Id, Operation};
use crate::system::rules::{Instruction, Pattern, Rule};
use crate::system::term::{self, Term};

#[derive(Clone, Copy, PartialEq)]
enum Stop {
    /// There is no derivation this way.
    Fails,
    /// Only the general search can tell.
    GivesUp,
}

/// A goal's first answer, and whether it is known to be the only one.
type Found<'a> = Result<(&'a Answer<'a>, bool), Stop>;

/// How premises are come by.
#[derive(Clone, Copy, PartialEq)]
enum Asking {
    /// Only one rule could apply, so no other will ask the same.
    Alone,
    WithRivals,
    /// Only from the goals that are done.
    Recalling,
}

struct Direct<'t, 'a> {
    tables: &'t mut Tables<'a>,
    /// It holds nothing. Operations on known terms need one all the same.
    scope: Scope<'a>,
    /// The slots of the goals under way, and the variables of their rules.
    slots: Vec<&'a Term<'a>>,
    values: Vec<Option<&'a Term<'a>>>,
    /// For each form, a goal for answers to refer to.
    goals: Vec<&'a Goal<'a>>,
    /// The goals that may recur. One that is under way gives up.
    filed: Vec<(FormId, &'a [&'a Term<'a>], Found<'a>)>,
    index: HashTable<(u32, u32)>,
}

/// The first answer to the root of `tables`, if this way finds one.
pub fn search<'a>(tables: &mut Tables<'a>, scope: &Scope<'a>) -> Option<&'a Answer<'a>> {
    let (root, arenas, forms) =
        (tables[TableId::ROOT].goal, tables.desk.arenas, scope.terms().grammar.forms.len());
    let goal =
        |form| &*arenas.goals.alloc(Goal { form: FormId::at(form), slots: &[], unknowns: 0, is_open: true });
    let (goals, (slots, values, filed, index)) = ((0..forms).map(goal).collect(), Default::default());
    tables.nodes = 0;
    let mut direct = Direct { tables, scope: scope.clone(), slots, values, goals, filed, index };
    direct.ask(root.form, root.is_open, root.slots, Asking::Alone).ok().map(|(answer, _)| answer)
}

impl<'a> Direct<'_, 'a> {
    /// For a goal in the general search's terms.
    fn ask(&mut self, form: FormId, is_open: bool, slots: &[&'a Term<'a>], asking: Asking) -> Found<'a> {
        let (own, at, filler) =
            (&self.scope.terms().grammar[form], self.slots.len(), self.tables.desk.filler);
        self.slots.extend(
            slots.iter().enumerate().map(|(nth, &slot)| if own.is_output(nth) { filler } else { slot }),
        );
        let is_known = (is_open || !own.has_outputs()) && self.slots[at..].iter().all(|slot| slot.is_ground);
        if is_known { self.recall(form, at, asking) } else { Err(Stop::GivesUp) }
    }

    /// As `derive`, for a goal that may have been met before.
    #[inline(never)]
    fn recall(&mut self, form: FormId, at: usize, asking: Asking) -> Found<'a> {
        let (slots, filed) = (&self.slots[at..], &self.filed);
        let hash = FxBuildHasher.hash_one((form, slots)) as u32;
        let is_it = |&(own, place): &(u32, u32)| {
            own == hash && filed[place as usize].0 == form && filed[place as usize].1 == slots
        };
        let known = self.index.find(term::spread(hash), is_it).map(|&(_, place)| filed[place as usize].2);
        if let Some(known) = known.or((asking == Asking::Recalling).then_some(Err(Stop::GivesUp))) {
            self.slots.truncate(at);
            return if self.scope.store.is_stale.get() { Err(Stop::GivesUp) } else { known };
        }
        let place = filed.len();
        self.filed.push((form, self.scope.terms().list(slots), Err(Stop::GivesUp)));
        self.index.insert_unique(term::spread(hash), (hash, place as u32), |&(hash, _)| term::spread(hash));
        self.filed[place].2 = self.derive(form, at);
        self.filed[place].2
    }

    /// Derives the goal whose slots start at `at`, and takes them off.
    fn derive(&mut self, form: FormId, at: usize) -> Found<'a> {
        self.tables.nodes += 1;
        if self.tables.passed().is_some() {
            return Err(Stop::GivesUp);
        }
        let mut rules = self.tables.candidates(form, &self.slots[at..]).iter();
        let (asking, mut found) =
            (if rules.len() > 1 { Asking::WithRivals } else { Asking::Alone }, Err(Stop::Fails));
        while let (Err(Stop::Fails), [rule, ..]) = (found, rules.as_slice()) {
            rules.next();
            found = stack::grow(|| self.apply(rule, at, asking));
        }
        if let Ok((answer, is_only)) = &mut found {
            *is_only = *is_only
                && rules.all(|rule| match self.apply(rule, at, Asking::Recalling) {
                    Ok((other, is_only)) => is_only && other.slots == answer.slots,
                    Err(stop) => stop == Stop::Fails,
                });
        }
        self.slots.truncate(at);
        found
    }

    /// A rule that fails after a premise that may have other answers is not known to fail.
    fn apply(&mut self, rule: &'a Rule<'a>, at: usize, asking: Asking) -> Found<'a> {
        let (slots, base, mut is_only) = (self.slots.len(), self.values.len(), true);
        let answer = match rule.is_simple {
            true => self.follow(rule, at, asking, &mut is_only),
            false => self.attempt(rule, at, asking, &mut is_only),
        };
        self.slots.truncate(slots);
        self.values.truncate(base);
        answer.map(|answer| (answer, is_only)).map_err(|stop| if is_only { stop } else { Stop::GivesUp })
    }

    #[inline(always)]
    fn follow(
        &mut self,
        rule: &'a Rule<'a>,
        at: usize,
        asking: Asking,
        is_only: &mut bool,
    ) -> Result<&'a Answer<'a>, Stop> {
        let (base, grammar, mut above) = (self.values.len(), self.scope.terms().grammar, None);
        let own = Frame { rule, base };
        self.values.resize(base + rule.variables.len(), None);
        for instruction in &rule.program {
            let (line, premise) = match *instruction {
                Instruction::Match => {
                    let form = &grammar[rule.conclusion.form.unwrap_or_default()];
                    for (nth, pattern) in
                        rule.conclusion.slots().iter().enumerate().filter(|(nth, _)| !form.is_output(*nth))
                    {
                        self.fit(own, pattern, self.slots[at + nth])?;
                    }
                    continue;
                }
                Instruction::Check(line) => {
                    self.check(own, line.pattern)?;
                    continue;
                }
                Instruction::Show(line) => (line, None),
                Instruction::Call(line) => {
                    let (id, start) = (line.form.unwrap_or_default(), self.slots.len());
                    for (nth, pattern) in line.slots().iter().enumerate() {
                        let slot = if grammar[id].is_output(nth) {
                            self.tables.desk.filler
                        } else {
                            self.slot(own, id, nth, pattern)?
                        };
                        self.slots.push(slot);
                    }
                    let is_new = asking == Asking::Alone && line.is_about_a_part.get();
                    let (answer, is_sure) =
                        if is_new { self.derive(id, start) } else { self.recall(id, start, asking) }?;
                    *is_only &= is_sure;
                    for (nth, pattern) in
                        line.slots().iter().enumerate().filter(|(nth, _)| grammar[id].is_output(*nth))
                    {
                        self.fit(own, pattern, answer.slots[nth])?;
                    }
                    (line, Some((answer, answer.slots)))
                }
                _ => continue,
            };
            above = Some(self.tables.desk.arenas.link(above, line, 0, premise));
        }
        self.conclude(own, at, above)
    }

    #[inline(never)]
    fn conclude(
        &mut self,
        own: Frame<'a>,
        at: usize,
        above: Option<&'a Link<'a>>,
    ) -> Result<&'a Answer<'a>, Stop> {
        let (terms, id, start) =
            (self.scope.terms(), own.rule.conclusion.form.unwrap_or_default(), self.slots.len());
        for (nth, pattern) in own.rule.conclusion.slots().iter().enumerate() {
            let slot = if terms.grammar[id].is_output(nth) {
                self.slot(own, id, nth, pattern)?
            } else {
                self.slots[at + nth]
            };
            self.slots.push(slot);
        }
        let answer = Answer::new(own.rule, self.goals[id.index()], terms.list(&self.slots[start..]), above);
        Ok(self.tables.desk.arenas.answer(answer, &self.values[own.base..], None))
    }

    /// A rule with sequences, cycles or the like takes the general search's steps, with its premises from here.
    #[inline(never)]
    fn attempt(
        &mut self,
        rule: &'a Rule<'a>,
        at: usize,
        asking: Asking,
        is_only: &mut bool,
    ) -> Result<&'a Answer<'a>, Stop> {
        let (terms, id, mut unknowns) = (self.scope.terms(), rule.conclusion.form.unwrap_or_default(), 0);
        let mut slots = self.slots[at..].to_vec();
        for (nth, slot) in slots.iter_mut().enumerate().filter(|(nth, _)| terms.grammar[id].is_output(*nth)) {
            *slot = terms.unknown(unknowns, terms.grammar[terms.grammar[id].slots[nth].0.sort].within);
            unknowns += 1;
        }
        let goal = self.tables.desk.arenas.goals.alloc(Goal {
            form: id,
            slots: terms.list(&slots),
            unknowns: unknowns as u32,
            is_open: true,
        });
        let mut attempt = Attempt::new(self.scope.store, rule, goal);
        loop {
            match attempt.advance(&mut self.tables.desk) {
                Ok(Pause::Asks(request)) => {
                    let (answer, is_sure) =
                        self.ask(request.form, request.is_open, &self.tables.desk.slots.clone(), asking)?;
                    *is_only &= is_sure;
                    attempt.take(answer, &self.tables.desk);
                }
                Ok(Pause::Answers(answer)) if answer.unknowns == 0 => return Ok(answer),
                Ok(Pause::Answers(_)) | Err(Miss::Guess(..) | Miss::Halt(_)) => return Err(Stop::GivesUp),
                Err(_) => return Err(Stop::Fails),
            }
        }
    }

    #[inline(never)]
    fn check(&mut self, own: Frame<'a>, condition: &'a Pattern<'a>) -> Result<(), Stop> {
        match (condition.operation(), condition.operands()) {
            (Some(Operation::Unify), [a, b]) => match self.build(own, a) {
                Err(Stop::GivesUp) => self.build(own, b).and_then(|value| self.fit(own, a, value)),
                value => self.fit(own, b, value?),
            },
            _ => required(self.build(own, condition)?.truth() == Some(true)),
        }
    }

    fn slot(
        &mut self,
        own: Frame<'a>,
        form: FormId,
        nth: usize,
        pattern: &'a Pattern<'a>,
    ) -> Result<&'a Term<'a>, Stop> {
        let term = self.build(own, pattern)?;
        required(term.sorts.contains(self.scope.terms().grammar[form].slots[nth].0.sort)).map(|()| term)
    }

    #[inline(always)]
    fn build(&mut self, own: Frame<'a>, pattern: &'a Pattern<'a>) -> Result<&'a Term<'a>, Stop> {
        match *pattern {
            Pattern::Term(term) => Ok(term),
            Pattern::Variable(variable) => self.values[own.base + variable].ok_or(Stop::GivesUp),
            _ => self.build_from_operands(own, pattern),
        }
    }

    #[inline(never)]
    fn build_from_operands(
        &mut self,
        own: Frame<'a>,
        pattern: &'a Pattern<'a>,
    ) -> Result<&'a Term<'a>, Stop> {
        if let Some((map, [parent, key, value])) = pattern.one_binding() {
            let (parent, key, value) =
                (self.build(own, parent)?, self.build(own, key)?, self.build(own, value)?);
            return self.scope.with_binding(map, parent, key, value).ok_or(Stop::GivesUp);
        }
        let start = self.slots.len();
        let built = pattern
            .operands()
            .iter()
            .try_for_each(|operand| self.build(own, operand).map(|term| self.slots.push(term)));
        let term = built.and_then(|()| match *pattern {
            Pattern::Node(constructor, ..) => Ok(self.scope.terms().node(constructor, &self.slots[start..])),
            Pattern::Operation(notation, _) => match self.scope.compute(notation, &self.slots[start..]) {
                Ok(None) | Err(Miss::Halt(_)) => Err(Stop::GivesUp),
                value => value.ok().flatten().ok_or(Stop::Fails),
            },
            _ => Err(Stop::GivesUp),
        });
        self.slots.truncate(start);
        term
    }

    #[inline(always)]
    fn fit(&mut self, own: Frame<'a>, pattern: &'a Pattern<'a>, term: &'a Term<'a>) -> Result<(), Stop> {
        match *pattern {
            Pattern::Variable(variable) if self.values[own.base + variable].is_none() => {
                self.values[own.base + variable] = Some(term.untied());
                required(term.untied().sorts.covers(&own.rule.variables[variable].sorts))
            }
            _ => self.fit_operands(own, pattern, term.untied()),
        }
    }

    #[inline(never)]
    fn fit_operands(
        &mut self,
        own: Frame<'a>,
        pattern: &'a Pattern<'a>,
        term: &'a Term<'a>,
    ) -> Result<(), Stop> {
        let Pattern::Node(constructor, operands, _) = *pattern else {
            let wanted = self.build(own, pattern)?;
            return required(wanted == term || self.scope.unify(wanted, term).is_ok());
        };
        required(term.constructor() == Some(constructor))?;
        // A binder that has a name already may call for renaming.
        let is_unnamed = |&(binder, _): &(usize, _)| matches!(operands[binder], Pattern::Variable(variable) if self.values[own.base + variable].is_none());
        if !self.scope.terms().grammar[constructor].scopes.iter().all(is_unnamed) {
            return Err(Stop::GivesUp);
        }
        operands.iter().zip(term.operands).try_for_each(|(pattern, term)| self.fit(own, pattern, term))
    }
}

/// A use of a rule, and where its variables start.
#[derive(Clone, Copy)]
struct Frame<'a> {
    rule: &'a Rule<'a>,
    base: usize,
}

fn required(holds: bool) -> Result<(), Stop> {
    if holds { Ok(()) } else { Err(Stop::Fails) }
}
