//! One use of one rule on one goal, from its conclusion through its premises to an answer.

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::patterns::Extent;
use super::scope::{Export, Halt, Miss, Rare, Scope, Store, Waiting};
use super::unify::Outcome;
use crate::derivation::SlotKind;
use crate::letters;
use crate::system::grammar::{FormId, Id, Operation};
use crate::system::rules::{self, Instruction, Line, Pattern, Rule};
use crate::system::term::{Head, Term};

/// A judgment to derive, with its unknowns numbered from 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goal<'a> {
    pub form: FormId,
    pub slots: &'a [&'a Term<'a>],
    pub unknowns: u32,
    /// Whether its outputs were left wholly open, so that all who ask about its inputs can share it.
    pub is_open: bool,
}

/// A goal before it is known whether it is new. Its slots are in a buffer.
#[derive(Clone, Copy)]
pub struct Request {
    pub form: FormId,
    pub unknowns: u32,
    pub is_open: bool,
}

/// A derivation.
pub struct Answer<'a> {
    /// The judgment that it derives, and what that depends on, with `unknowns` numbered from 0.
    pub slots: &'a [&'a Term<'a>],
    pub unknowns: u32,
    pub waiting: &'a [Waiting<'a>],
    pub rule: &'a Rule<'a>,
    pub goal: &'a Goal<'a>,
    /// What is left of the rule's scope.
    values: &'a [Option<&'a Term<'a>>],
    rare: Option<&'a Rare<'a>>,
    pub above: Option<&'a Link<'a>>,
    /// How many judgments it has as a tree, as far as they can be counted, and how many levels.
    pub size: u32,
    pub depth: u32,
    /// Whether no unknown is in any of it.
    pub is_ground: bool,
}

/// A premise or a side condition that has been met, and those before it.
pub struct Link<'a> {
    previous: Option<&'a Link<'a>>,
    pub line: &'a Line<'a>,
    pub turn: i64,
    /// A premise's derivation, and its slots in the scope of the rule that uses it.
    pub premise: Option<(&'a Answer<'a>, &'a [&'a Term<'a>])>,
}

#[derive(Default)]
pub struct AnswerArenas<'a> {
    pub goals: Arena<Goal<'a>>,
    answers: Arena<Answer<'a>>,
    links: Arena<Link<'a>>,
    values: Arena<Option<&'a Term<'a>>>,
    waiting: Arena<Waiting<'a>>,
    rare: Arena<Rare<'a>>,
}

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

/// What an attempt needs of its search.
pub struct Desk<'a> {
    pub arenas: &'a AnswerArenas<'a>,
    /// For each form, whether it is taken to be a function of its inputs.
    pub is_function: Vec<bool>,
    /// What an output slot holds while it is left open.
    pub filler: &'a Term<'a>,
    /// The slots of the last request.
    pub slots: Vec<&'a Term<'a>>,
}

impl<'a> Attempt<'a> {
    pub fn new(store: &'a Store<'a>, rule: &'a Rule<'a>, goal: &'a Goal<'a>) -> Self {
        let scope = Scope {
            families: &rule.families,
            ..Scope::new(store, &rule.variables, rule.conclusion, goal.unknowns as usize)
        };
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
                Instruction::Tie(line) => self.tie(line)?,
                Instruction::Fill(line) => self.fill(line)?,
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
            self.scope.wake()?;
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
        self.link(self.scope.line, Some((answer, slots)), desk);
        self.next += 1;
    }

    fn link(
        &mut self,
        line: &'a Line<'a>,
        premise: Option<(&'a Answer<'a>, &'a [&'a Term<'a>])>,
        desk: &Desk<'a>,
    ) {
        self.above = Some(desk.arenas.links.alloc(Link {
            previous: self.above,
            line,
            turn: self.scope.turn,
            premise,
        }));
    }

    fn receive(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let Some((answer, slots)) = self.above.and_then(|link| link.premise) else { return Ok(()) };
        let form = &self.scope.terms().grammar[answer.goal.form];
        for (nth, (&asked, &slot)) in self.asked.iter().zip(slots).enumerate() {
            if !form.is_output(nth) {
                self.scope.unify(asked, slot)?;
            }
        }
        let mut outputs = line.slots().iter().zip(slots).enumerate().filter(|(nth, _)| form.is_output(*nth));
        outputs.try_for_each(|(_, (pattern, slot))| self.scope.fit(pattern, slot, Extent::Taking))
    }

    fn check(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let scope = &mut self.scope;
        match (line.pattern.operation(), line.pattern.operands()) {
            (Some(Operation::Unify), [a, b]) => {
                let is_known = |side: &Pattern| match *side {
                    Pattern::Variable(variable) => scope.variable(variable).place().is_none(),
                    _ => side.operation().is_some_and(|own| !matches!(own, Operation::Extend(_))),
                };
                let (known, other) = if is_known(a) && !is_known(b)
                    || b.operation().is_none() && a.operation().is_some() && !is_known(b)
                {
                    (a, b)
                } else {
                    (b, a)
                };
                let value = scope.build(known, Extent::Giving)?;
                scope.fit(other, value, Extent::Taking)
            }
            (Some(Operation::Fresh), [own]) => {
                let fresh = self.first_absent(line);
                self.scope.fit(own, fresh, Extent::Taking)
            }
            _ => scope.fit(line.pattern, scope.terms().truth(true), Extent::Giving),
        }
    }

    /// The first name or number that is in none of the inputs and in no premise so far, and is not fresh already.
    fn first_absent(&self, line: &'a Line<'a>) -> &'a Term<'a> {
        let terms = self.scope.terms();
        let inputs = self.slots().filter(|&(.., is_output)| !is_output).map(|(_, term, _)| term);
        let met = Link::all(self.above).into_iter().flat_map(|link| {
            match (link.premise, link.line.pattern.operation()) {
                (Some((_, slots)), _) => slots.to_vec(),
                (_, Some(Operation::Fresh)) => Vec::from_iter(
                    Scope { turn: link.turn, ..self.scope.clone() }
                        .build(&link.line.pattern.operands()[0], Extent::Quoted)
                        .ok(),
                ),
                _ => Vec::new(),
            }
        });
        let present: FxHashSet<_> =
            inputs.chain(met).flat_map(|term| self.scope.resolved(term).parts(|_| true)).collect();
        terms.spend(4 * present.len());
        let own = line.written.operands[0]
            .metavariable()
            .filter(|own| !terms.grammar.integer_sorts.contains(own.sort));
        let candidate = |number: u32| match own {
            Some(own) => {
                let subscripts: String = letters::digits(number + 1).filter_map(letters::subscript).collect();
                [
                    format!("{}{subscripts}", own.name),
                    format!("{}{}", letters::ascii_letters(own.name), number + 1),
                ]
                .map(|name| terms.name(&name))
            }
            None => [terms.integer(number.into()); 2],
        };
        let is_absent =
            |spellings: &[&'a Term<'a>; 2]| spellings.iter().all(|spelling| !present.contains(spelling));
        (0..).map(candidate).find(is_absent).unwrap_or_else(|| candidate(0))[0]
    }

    fn tie(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let (terms, scope) = (self.scope.terms(), &mut self.scope);
        let Some((own, &Pattern::Operation(notation, patterns))) = rules::definition(line) else {
            return Ok(());
        };
        let (Operation::Extend(map), Some(_)) = (notation.operation, scope.variable(own).place()) else {
            return self.check(line);
        };
        let mut operands = patterns
            .iter()
            .map(|pattern| scope.build(pattern, Extent::Taking))
            .collect::<Outcome<Vec<_>>>()?;
        let rows =
            operands.pop().map(|rows| terms.items(rows).1).unwrap_or_default().into_iter().map(|row| {
                let knot = terms.knot(terms.grammar[map].value);
                scope.rare().knots.push((line, knot, row.operands[1]));
                terms.rebuilt(row, &[row.operands[0], knot])
            });
        operands.push(terms.sequence(terms.grammar[map].append, rows));
        scope.post(notation, &operands, scope.variable(own))
    }

    fn fill(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let knots: Vec<_> =
            self.scope.rare().knots.extract_if(.., |(own, ..)| std::ptr::eq(*own, line)).collect();
        for (_, knot, value) in knots {
            let (Head::Knot(knot), value) = (knot.head, self.scope.resolved(value)) else { continue };
            // Terms are shared by every branch of the search, so a knot is filled for good.
            if !value.is_ground || *knot.value.get_or_init(|| value) != value {
                return Err(Miss::Halt(Halt::UnsettledCycle));
            }
            self.scope.store.is_stale.update(|is_stale| is_stale || knot.was_missed.get());
        }
        Ok(())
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
        let premises =
            || Link::backwards(self.above).filter_map(|link| link.premise).map(|(answer, _)| answer);
        Ok(arenas.answers.alloc(Answer {
            slots: scope.terms().list(&desk.slots),
            unknowns: export.unknowns as u32,
            waiting,
            rule: self.rule,
            goal: self.goal,
            values: arenas.values.alloc_extend(scope.values.iter().copied()),
            rare: scope
                .rare
                .as_deref()
                .filter(|rare| !rare.members.is_empty())
                .map(|rare| &*arenas.rare.alloc(rare.clone())),
            above: self.above,
            size: premises().fold(1, |size, premise| size.saturating_add(premise.size)),
            depth: 1 + premises().map(|premise| premise.depth).max().unwrap_or(0),
            is_ground: export.unknowns == 0
                && premises().all(|premise| premise.is_ground)
                && scope.values.iter().flatten().all(|value| value.is_ground),
        }))
    }
}

impl<'a> Scope<'a> {
    /// The goal that a user asks. Unless `may_open`, its outputs are given, and are kept whole.
    pub fn question(
        &mut self,
        line: &'a Line<'a>,
        desk: &mut Desk<'a>,
        may_open: bool,
    ) -> Outcome<'a, Request> {
        self.request(line, desk, may_open, Extent::Taking).map(|(request, _)| request)
    }

    /// The goal that `line` asks, and its slots here. Outputs that are not left open are built to that `extent`.
    fn request(
        &mut self,
        line: &'a Line<'a>,
        desk: &mut Desk<'a>,
        may_open: bool,
        extent: Extent,
    ) -> Outcome<'a, (Request, &'a [&'a Term<'a>])> {
        let (terms, id) = (self.terms(), line.form.unwrap_or_default());
        let (form, slots) = (&terms.grammar[id], &mut desk.slots);
        let sorts = |nth: usize| terms.grammar[form.slots[nth].0.sort].within;
        let mut is_open = may_open && desk.is_function[id.index()];
        slots.clear();
        for (nth, pattern) in line.slots().iter().enumerate() {
            let slot = if form.is_output(nth) { desk.filler } else { self.build(pattern, Extent::Giving)? };
            slots.push(if slot.is_ground { slot } else { self.resolved(slot) });
            is_open &= slots[nth].is_ground || form.slots[nth].1 != SlotKind::Subject;
        }
        for (nth, pattern) in line.slots().iter().enumerate() {
            if form.is_output(nth) && !is_open {
                slots[nth] = self.build(pattern, extent)?;
            }
            if !(form.is_output(nth) && is_open) && !slots[nth].sorts.contains(form.slots[nth].0.sort) {
                self.require(slots[nth], sorts(nth)).map_err(|_| Miss::Unfit(pattern, slots[nth], false))?;
            }
        }
        let asked = if slots.iter().all(|slot| slot.is_ground) { &[] } else { terms.list(slots) };
        let mut export = Export::default();
        for (nth, slot) in slots.iter_mut().enumerate() {
            *slot = match form.is_output(nth) && is_open {
                true => {
                    export.unknowns += 1;
                    terms.unknown(export.unknowns - 1, sorts(nth))
                }
                false => self.exported(slot, &mut export),
            };
        }
        Ok((Request { form: id, unknowns: export.unknowns as u32, is_open }, asked))
    }

    /// The slots of `answer`, with new unknowns. What it waits for is waited for here.
    pub fn import(&mut self, answer: &'a Answer<'a>) -> &'a [&'a Term<'a>] {
        if answer.unknowns == 0 {
            return answer.slots;
        }
        let start = self.make_room(answer.unknowns as usize);
        let imported = |scope: &Self, terms: &[&'a Term<'a>]| {
            terms.iter().map(|term| scope.imported(term, start)).collect::<Vec<_>>()
        };
        for waiting in answer.waiting {
            let terms = imported(self, &waiting.terms);
            self.rare().waiting.push(Waiting { terms, ..*waiting });
        }
        self.terms().list(&imported(self, answer.slots))
    }
}

impl<'a> Answer<'a> {
    /// The scope that its rule ended with.
    pub fn scope(&self, store: &'a Store<'a>) -> Scope<'a> {
        let (values, rare) = (self.values.to_vec(), self.rare.cloned().map(Box::new));
        Scope { values, rare, ..Attempt::new(store, self.rule, self.goal).scope }
    }
}

impl<'a> Link<'a> {
    pub fn backwards(last: Option<&'a Self>) -> impl Iterator<Item = &'a Self> {
        std::iter::successors(last, |link| link.previous)
    }

    /// Those that end with `last`, in order.
    pub fn all(last: Option<&'a Self>) -> Vec<&'a Self> {
        let mut all = Vec::from_iter(Self::backwards(last));
        all.reverse();
        all
    }
}

impl<'a> Instruction<'a> {
    fn line(self) -> Option<&'a Line<'a>> {
        match self {
            Self::Call(line)
            | Self::Receive(line)
            | Self::Check(line)
            | Self::Show(line)
            | Self::Tie(line)
            | Self::Fill(line) => Some(line),
            _ => None,
        }
    }
}
