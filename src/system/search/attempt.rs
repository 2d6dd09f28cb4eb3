//! One use of one rule on one goal, from its conclusion through its premises to an answer.

use super::answer::{Answer, Goal, Link};
use super::asking::{Desk, Request};
use super::patterns::Extent;
use super::scope::{Export, Miss, Scope, Store, Waiting};
use super::unify::Outcome;
use crate::system::grammar::Operation;
use crate::system::rules::{Instruction, Line, Pattern, Rule};
use crate::system::term::Term;

#[derive(Clone)]
pub struct Attempt<'a> {
    pub rule: &'a Rule<'a>,
    pub goal: &'a Goal<'a>,
    pub scope: Scope<'a>,
    /// The place of its next instruction.
    pub next: usize,
    pub above: Option<&'a Link<'a>>,
    /// The slots that it last asked about, unless they were all ground or left open.
    pub asked: &'a [&'a Term<'a>],
}

/// Where an attempt has got to.
pub enum Pause<'a> {
    Asks(Request),
    Answers(&'a Answer<'a>),
}

impl<'a> Attempt<'a> {
    pub fn new(store: &'a Store<'a>, rule: &'a Rule<'a>, goal: &'a Goal<'a>) -> Self {
        Self::reusing(Vec::new(), store, rule, goal)
    }

    /// A new one, in the memory of another's `values`.
    pub fn reusing(
        mut values: Vec<Option<&'a Term<'a>>>,
        store: &'a Store<'a>,
        rule: &'a Rule<'a>,
        goal: &'a Goal<'a>,
    ) -> Self {
        let (base, variables, families) = (goal.unknowns as usize, &rule.variables, &rule.families);
        values.clear();
        values.resize(base + variables.len(), None);
        let scope =
            Scope { store, variables, families, values, base, line: rule.conclusion, turn: 0, rare: None };
        Self { rule, goal, scope, next: 0, above: None, asked: &[] }
    }

    /// Works instructions until it needs a premise or has an answer. After a miss, `next` is what missed.
    pub fn advance(&mut self, desk: &mut Desk<'a>) -> Outcome<'a, Pause<'a>> {
        loop {
            let instruction = self.rule.program[self.next];
            self.scope.line = instruction.line().unwrap_or(self.rule.conclusion);
            match instruction {
                Instruction::Match => self.fit_conclusion()?,
                Instruction::Call(line) => {
                    let (request, asked) = self.scope.request(line, desk, true, Extent::Plain)?;
                    self.asked = asked;
                    return Ok(Pause::Asks(request));
                }
                Instruction::Receive(line) => self.receive(line)?,
                Instruction::Check(line) => self.check(line)?,
                Instruction::Show(line) => self.link(line, None, desk),
                Instruction::Tie(line) => self.scope.tie(line)?,
                Instruction::Fill(line) => self.scope.fill(line)?,
                Instruction::Enter(range, end) => match self.scope.turns(range)?.next() {
                    Some(first) => self.scope.turn = first,
                    None => self.next = end,
                },
                Instruction::Repeat(range, start) if self.scope.turn < *self.scope.turns(range)?.end() => {
                    (self.scope.turn, self.next) = (self.scope.turn + 1, start)
                }
                Instruction::Repeat(..) => {}
                Instruction::Conclude => return self.conclude(desk).map(Pause::Answers),
            }
            if self.scope.rare.is_some() {
                self.scope.wake()?;
            }
            self.next += 1;
        }
    }

    /// The conclusion's slots, each with the goal's and with whether it is an output.
    fn slots(&self) -> impl Iterator<Item = (&'a Pattern<'a>, &'a Term<'a>, bool)> + use<'a> {
        let (form, slots) = (&self.scope.terms().grammar[self.goal.form], self.rule.conclusion.slots());
        slots
            .iter()
            .zip(self.goal.slots)
            .enumerate()
            .map(|(nth, (pattern, &term))| (pattern, term, form.is_output(nth)))
    }

    pub fn fit_conclusion(&mut self) -> Outcome<'a> {
        let (is_open, has_outputs) =
            (self.goal.is_open, self.scope.terms().grammar[self.goal.form].has_outputs());
        let mut all = self.slots().filter(|&(.., is_output)| !(is_output && is_open));
        all.try_for_each(|(pattern, term, _)| self.scope.fit(pattern, term, Extent::Plain))?;
        let mut rest = self.slots().filter(|&(pattern, _, is_output)| !is_output && !pattern.is_plain());
        rest.try_for_each(|(pattern, term, _)| self.scope.fit(pattern, term, Extent::Shape(has_outputs)))
    }

    /// Takes `answer` for the premise that it asked about.
    pub fn take(&mut self, answer: &'a Answer<'a>, desk: &Desk<'a>) {
        let slots = self.scope.import(answer);
        self.take_as(answer, slots, desk);
    }

    /// The same for an answer whose `slots` are in this scope already.
    pub fn take_as(&mut self, answer: &'a Answer<'a>, slots: &'a [&'a Term<'a>], desk: &Desk<'a>) {
        self.link(self.scope.line, Some((answer, slots)), desk);
        self.next += 1;
    }

    fn link(
        &mut self,
        line: &'a Line<'a>,
        premise: Option<(&'a Answer<'a>, &'a [&'a Term<'a>])>,
        desk: &Desk<'a>,
    ) {
        self.above = Some(desk.arenas.link(self.above, line, self.scope.turn, premise));
    }

    fn receive(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let Some((answer, slots)) = self.above.and_then(|link| link.premise) else { return Ok(()) };
        let form = &self.scope.terms().grammar[answer.form()];
        for (nth, (&asked, &slot)) in self.asked.iter().zip(slots).enumerate() {
            if !form.is_output(nth) {
                self.scope.unify(asked, slot)?;
            }
        }
        let mut outputs = line.slots().iter().zip(slots).enumerate().filter(|(nth, _)| form.is_output(*nth));
        outputs.try_for_each(|(_, (pattern, slot))| self.scope.fit(pattern, slot, Extent::Taking))
    }

    fn check(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let (Some(Operation::Fresh), [own]) = (line.pattern.operation(), line.pattern.operands()) else {
            return self.scope.check(line);
        };
        let fresh = self.scope.first_absent(line, &self.scope.parts_of(self.met()));
        self.scope.fit(own, fresh, Extent::Taking)
    }

    /// The inputs, the premises so far, and what is fresh already.
    fn met(&self) -> impl Iterator<Item = &'a Term<'a>> {
        let inputs = self.slots().filter(|&(.., is_output)| !is_output).map(|(_, term, _)| term);
        inputs.chain(Link::all(self.above).into_iter().flat_map(|link| {
            match (link.premise, link.line.pattern.operation()) {
                (Some((_, slots)), _) => slots.to_vec(),
                (_, Some(Operation::Fresh)) => Vec::from_iter(
                    Scope { turn: link.turn, ..self.scope.clone() }
                        .build(&link.line.pattern.operands()[0], Extent::Quoted)
                        .ok(),
                ),
                _ => Vec::new(),
            }
        }))
    }

    fn conclude(&mut self, desk: &mut Desk<'a>) -> Outcome<'a, &'a Answer<'a>> {
        for (pattern, term, is_output) in self.slots() {
            match is_output && self.goal.is_open {
                true => {
                    let value = self.scope.build(pattern, Extent::Giving)?;
                    self.scope.unify(term, value).map_err(|_| Miss::Unfit(pattern, term, false))?;
                }
                false if !pattern.is_plain() => self.scope.fit(pattern, term, Extent::Giving)?,
                false => {}
            }
        }
        self.scope.wake()?;
        let (scope, arenas, mut export) = (&self.scope, desk.arenas, Export::default());
        desk.slots.clear();
        desk.slots.extend(self.goal.slots.iter().map(|slot| scope.exported(slot, &mut export)));
        let waiting = scope.waiting().iter().map(|own| Waiting {
            terms: own.terms.iter().map(|term| scope.exported(term, &mut export)).collect(),
            ..*own
        });
        let waiting: &[_] =
            if scope.waiting().is_empty() { &[] } else { arenas.waiting.alloc_extend(waiting) };
        let premises: Vec<_> = Link::all(self.above)
            .into_iter()
            .filter_map(|link| link.premise)
            .map(|(premise, _)| premise)
            .collect();
        let record = arenas.record(self.goal, scope, self.above, export.unknowns, waiting);
        Ok(arenas.answer(self.rule, scope.terms().list(&desk.slots), &premises, Some(record)))
    }
}
