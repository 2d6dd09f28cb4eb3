//! A fast path for evaluation, where every input is known and each premise is a function of its inputs.
//!
//! Such a goal needs no unknowns and no way back into a premise. This gives the depth-first derivation or
//! gives up, and the general search then starts from the beginning.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::answer::{Answer, Goal};
use super::attempt::{Attempt, Pause};
use super::known::{Known, Stop, Use};
use super::scope::{Miss, Scope};
use super::tables::{TableId, Tables};
use crate::stack;
use crate::system::grammar::FormId;
use crate::system::rules::{Instruction, Rule};
use crate::system::term::{self, Term};

/// A goal's first answer, and whether it is known to be the only one.
type Found<'a> = Result<(&'a Answer<'a>, bool), Stop>;

/// A goal under way.
#[derive(Clone, Copy)]
struct Frame<'a> {
    form: FormId,
    /// The first is being followed.
    rules: &'a [&'a Rule<'a>],
    /// Where its slots, its rule's variables and its premises start, and the place of its next instruction.
    slots: u32,
    values: u32,
    premises: u32,
    next: u32,
    /// Its place among the goals that may recur.
    filed: Option<u32>,
    /// Whether its premises so far have no other answers.
    is_sure: bool,
    /// Whether it may use only the goals that are done.
    only_recalls: bool,
}

/// What a frame needs or has come to.
enum Step<'a> {
    Opens(Frame<'a>),
    Gives(Found<'a>),
}

struct Direct<'t, 'a> {
    tables: &'t mut Tables<'a>,
    known: Known<'a>,
    premises: Vec<&'a Answer<'a>>,
    /// The goals that may recur. One that is under way gives up.
    filed: Vec<(FormId, &'a [&'a Term<'a>], Found<'a>)>,
    index: HashTable<(u32, u32)>,
}

/// The first answer to the root of `tables`, if this way finds one.
pub fn search<'a>(tables: &mut Tables<'a>, scope: &Scope<'a>) -> Option<&'a Answer<'a>> {
    let (root, (slots, values, premises, filed, index)) = (tables[TableId::ROOT].goal, Default::default());
    tables.nodes = 0;
    let mut direct =
        Direct { tables, known: Known { scope: scope.clone(), slots, values }, premises, filed, index };
    direct.ask(root.form, root.is_open, root.slots, false).ok().map(|(answer, _)| answer)
}

impl<'a> Direct<'_, 'a> {
    /// Derives a goal of the general search.
    fn ask(&mut self, form: FormId, is_open: bool, slots: &[&'a Term<'a>], only_recalls: bool) -> Found<'a> {
        let (own, at, filler) =
            (&self.known.scope.terms().grammar[form], self.known.slots.len(), self.tables.desk.filler);
        self.known.slots.extend(
            slots.iter().enumerate().map(|(nth, &slot)| if own.is_output(nth) { filler } else { slot }),
        );
        if (own.has_outputs() && !is_open) || self.known.slots[at..].iter().any(|slot| !slot.is_ground) {
            return Err(Stop::GivesUp);
        }
        match self.recall(form, at, only_recalls) {
            Step::Opens(frame) => stack::grow(|| self.run(frame)),
            Step::Gives(found) => found,
        }
    }

    /// What is known of the goal whose slots start at `at`. One that is new is filed and opened.
    fn recall(&mut self, form: FormId, at: usize, only_recalls: bool) -> Step<'a> {
        let (slots, filed) = (&self.known.slots[at..], &self.filed);
        let hash = FxBuildHasher.hash_one((form, slots)) as u32;
        let is_it = |&(own, place): &(u32, u32)| {
            own == hash && filed[place as usize].0 == form && filed[place as usize].1 == slots
        };
        let known = self.index.find(term::spread(hash), is_it).map(|&(_, place)| filed[place as usize].2);
        if let Some(known) = known.or(only_recalls.then_some(Err(Stop::GivesUp))) {
            self.known.slots.truncate(at);
            return Step::Gives(if self.tables.store.is_stale.get() { Err(Stop::GivesUp) } else { known });
        }
        let place = filed.len() as u32;
        self.filed.push((form, self.known.scope.terms().list(slots), Err(Stop::GivesUp)));
        self.index.insert_unique(term::spread(hash), (hash, place), |&(hash, _)| term::spread(hash));
        Step::Opens(Frame { filed: Some(place), ..self.open(form, at) })
    }

    fn open(&mut self, form: FormId, at: usize) -> Frame<'a> {
        self.tables.nodes += 1;
        let rules = self.tables.candidates(form, &self.known.slots[at..]);
        let (values, premises) = (self.known.values.len() as u32, self.premises.len() as u32);
        Frame {
            form,
            rules,
            slots: at as u32,
            values,
            premises,
            next: 0,
            filed: None,
            is_sure: true,
            only_recalls: false,
        }
    }

    fn run(&mut self, mut frame: Frame<'a>) -> Found<'a> {
        let (mut below, mut given) = (Vec::new(), None);
        loop {
            let ended = match frame.rules.first() {
                _ if self.tables.passed().is_some() => Err(Stop::GivesUp),
                None => Err(Stop::Fails),
                Some(rule) if !rule.is_simple => self.attempt(&mut frame),
                Some(_) => match self.follow(&mut frame, given.take()) {
                    Ok(Step::Opens(premise)) => {
                        below.push(std::mem::replace(&mut frame, premise));
                        continue;
                    }
                    Ok(Step::Gives(found)) => found,
                    Err(stop) => Err(stop),
                },
            };
            self.known
                .slots
                .truncate(frame.slots as usize + self.known.scope.terms().grammar[frame.form].slots.len());
            self.known.values.truncate(frame.values as usize);
            self.premises.truncate(frame.premises as usize);
            let found = match (ended, frame.rules) {
                // A rule that fails after a premise that may have other answers is not known to fail.
                (Err(Stop::Fails), _) if !frame.is_sure => Err(Stop::GivesUp),
                (Err(Stop::Fails), [_, rules @ ..]) if !rules.is_empty() => {
                    frame = Frame { rules, next: 0, ..frame };
                    continue;
                }
                (Ok((answer, true)), [_, rules @ ..]) => Ok((
                    answer,
                    rules.chunks(1).all(|rules| self.adds_nothing(Frame { rules, ..frame }, answer)),
                )),
                _ => ended,
            };
            frame.filed.into_iter().for_each(|place| self.filed[place as usize].2 = found);
            if !frame.only_recalls {
                self.known.slots.truncate(frame.slots as usize);
            }
            let Some(parent) = below.pop().filter(|_| !matches!(found, Err(Stop::GivesUp))) else {
                return found;
            };
            (frame, given) = (parent, Some(found));
        }
    }

    /// Whether the goals that are done show that the one rule of `frame` gives nothing but `answer`.
    fn adds_nothing(&mut self, frame: Frame<'a>, answer: &Answer<'a>) -> bool {
        match self.run(Frame { next: 0, filed: None, only_recalls: true, ..frame }) {
            Ok((other, is_only)) => is_only && other.slots == answer.slots,
            Err(stop) => stop == Stop::Fails,
        }
    }

    /// Follows a simple rule as far as its next new premise. `given` is what the last one came to.
    fn follow(&mut self, frame: &mut Frame<'a>, mut given: Option<Found<'a>>) -> Result<Step<'a>, Stop> {
        let (own, terms) =
            (Use { rule: frame.rules[0], base: frame.values as usize }, self.known.scope.terms());
        let (grammar, conclusion, at) = (terms.grammar, own.rule.conclusion.slots(), frame.slots as usize);
        loop {
            frame.next += 1;
            match own.rule.program[frame.next as usize - 1] {
                Instruction::Match => {
                    self.known.values.resize(own.base + own.rule.variables.len(), None);
                    for (nth, pattern) in
                        conclusion.iter().enumerate().filter(|(nth, _)| !grammar[frame.form].is_output(*nth))
                    {
                        self.known.fit(own, pattern, self.known.slots[at + nth])?;
                    }
                }
                Instruction::Check(line) => self.known.check(own, line.pattern)?,
                Instruction::Call(line) => {
                    let (form, start) = (line.form.unwrap_or_default(), self.known.slots.len());
                    for (nth, pattern) in line.slots().iter().enumerate() {
                        let slot = if grammar[form].is_output(nth) {
                            self.tables.desk.filler
                        } else {
                            self.known.slot(own, form, nth, pattern)?
                        };
                        self.known.slots.push(slot);
                    }
                    // A goal about a part of the subject comes up again only if the whole does, or by another rule.
                    let is_new = line.is_about_a_part.get() && !own.rule.has_rivals && !frame.only_recalls;
                    match if is_new {
                        Step::Opens(self.open(form, start))
                    } else {
                        self.recall(form, start, frame.only_recalls)
                    } {
                        Step::Gives(found) => given = Some(found),
                        opens => return Ok(opens),
                    }
                }
                Instruction::Receive(line) => {
                    let ((answer, is_only), form) =
                        (given.take().ok_or(Stop::GivesUp)??, line.form.unwrap_or_default());
                    frame.is_sure &= is_only;
                    self.premises.push(answer);
                    for (nth, pattern) in
                        line.slots().iter().enumerate().filter(|(nth, _)| grammar[form].is_output(*nth))
                    {
                        self.known.fit(own, pattern, answer.slots[nth])?;
                    }
                }
                Instruction::Conclude => {
                    let start = self.known.slots.len();
                    for (nth, pattern) in conclusion.iter().enumerate() {
                        let is_output = grammar[frame.form].is_output(nth);
                        let slot = if is_output {
                            self.known.slot(own, frame.form, nth, pattern)?
                        } else {
                            self.known.slots[at + nth]
                        };
                        self.known.slots.push(slot);
                    }
                    let (slots, premises) =
                        (terms.list(&self.known.slots[start..]), &self.premises[frame.premises as usize..]);
                    return Ok(Step::Gives(Ok((
                        self.tables.desk.arenas.answer(own.rule, slots, premises, None),
                        frame.is_sure,
                    ))));
                }
                _ => {}
            }
        }
    }

    /// A rule with sequences, cycles or the like takes the general search's steps, with its premises from here.
    #[inline(never)]
    fn attempt(&mut self, frame: &mut Frame<'a>) -> Found<'a> {
        let (terms, form, mut unknowns) = (self.known.scope.terms(), frame.form, 0);
        let mut slots = self.known.slots[frame.slots as usize..].to_vec();
        for (nth, slot) in slots.iter_mut().enumerate().filter(|(nth, _)| terms.grammar[form].is_output(*nth))
        {
            *slot = terms.unknown(unknowns, terms.grammar[terms.grammar[form].slots[nth].0.sort].within);
            unknowns += 1;
        }
        let goal = Goal { form, slots: terms.list(&slots), unknowns: unknowns as u32, is_open: true };
        let mut attempt =
            Attempt::new(self.tables.store, frame.rules[0], self.tables.desk.arenas.goals.alloc(goal));
        loop {
            match attempt.advance(&mut self.tables.desk) {
                Ok(Pause::Asks(request)) => {
                    let (answer, is_only) = self.ask(
                        request.form,
                        request.is_open,
                        &self.tables.desk.slots.clone(),
                        frame.only_recalls,
                    )?;
                    frame.is_sure &= is_only;
                    attempt.take(answer, &self.tables.desk);
                }
                Ok(Pause::Answers(answer)) if answer.is_ground() => return Ok((answer, frame.is_sure)),
                Ok(Pause::Answers(_)) | Err(Miss::Guess(..) | Miss::Unmeasured(_) | Miss::Halt(_)) => {
                    return Err(Stop::GivesUp);
                }
                Err(_) => return Err(Stop::Fails),
            }
        }
    }
}
