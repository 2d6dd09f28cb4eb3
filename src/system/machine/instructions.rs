//! One use of one rule on one goal, an instruction at a time.

use super::fresh::is_like;
use super::goal::Goal;
use super::miss::{Choice, Halt, Miss, Options, Outcome};
use super::scope::{Constraint, Delayed, Pass, Scope, Universe};
use super::splits::Urgency;
use crate::system::rules::{Action, Instruction, Kind, Line, Pattern, Range, Rule, Turns, inputs};
use crate::system::term::Term;

#[derive(Clone)]
pub struct Machine<'a> {
    pub rule: &'a Rule<'a>,
    pub goal: Goal<'a>,
    pub scope: Scope<'a>,
    /// The place of its next instruction. After a stop, that is the one that stopped.
    pub next: usize,
    pub above: Vec<Met<'a>>,
    /// The option that was taken at each choice so far.
    pub choices: Vec<&'a Term<'a>>,
    /// Those of them that are picks, and are yet to be used.
    picks: Vec<&'a Term<'a>>,
    /// Whether the next instruction has been worked, and only what it delayed is left to settle.
    is_worked: bool,
    /// The names of its goal, with those that it and its premises have made fresh.
    pub taken: Option<&'a Term<'a>>,
    /// The slots of the last subgoal as they are in this scope, if it had any unknown.
    pub asked: &'a [&'a Term<'a>],
}

/// A premise or a side condition that has been met, in some turn of its run.
#[derive(Clone, Copy)]
pub struct Met<'a> {
    pub line: &'a Line<'a>,
    pub turn: Turns,
    /// Those of a premise's answer, in the scope of the rule that uses it.
    pub slots: &'a [&'a Term<'a>],
    /// Likewise the unknowns that only its constraints have, which this rule may come to decide.
    pub hidden: &'a [&'a Term<'a>],
}

/// What a machine has to say to its driver.
pub enum Stop<'a, Premise = &'a Line<'a>> {
    /// It goes on after [`Machine::supply`].
    Needs(Premise),
    /// It goes on after [`Machine::choose`].
    Chooses(Choice<'a>),
    Done,
    Fails(Miss<'a>),
    Halts(Halt<'a>),
}

impl<'a> Machine<'a> {
    pub fn new(universe: &'a Universe<'a>, rule: &'a Rule<'a>, goal: Goal<'a>) -> Self {
        let scope = Scope::new(universe, &rule.variables, rule.conclusion, goal.unknowns as usize);
        Self {
            rule,
            goal,
            scope,
            next: 0,
            above: Vec::with_capacity(rule.wording.groups.len()),
            choices: Vec::new(),
            picks: Vec::new(),
            is_worked: false,
            taken: goal.taken,
            asked: &[],
        }
    }

    pub fn instruction(&self) -> Instruction<'a> {
        self.rule.program[self.next]
    }

    /// Works the next instruction, and says if that has stopped it.
    pub fn step(&mut self) -> Option<Stop<'a>> {
        self.execute().unwrap_or_else(|miss| Some(miss.into()))
    }

    /// Works until it stops. A premise that it needs is given as a goal, by [`Scope::subgoal`].
    pub fn resume(&mut self, is_function: &[bool]) -> Stop<'a, Goal<'a>> {
        loop {
            let miss = match self.execute() {
                Ok(None) => continue,
                Ok(Some(Stop::Needs(line))) => {
                    match self
                        .prepare(line)
                        .and_then(|()| self.scope.subgoal(line, is_function, Pass::Constructors))
                    {
                        Ok((goal, asked)) => {
                            self.asked = asked;
                            let taken =
                                self.taken.filter(|_| self.scope.universe.supply.is_used_by(goal.form));
                            return Stop::Needs(Goal { taken, ..goal });
                        }
                        Err(miss) => miss,
                    }
                }
                Ok(Some(_)) => return Stop::Done,
                Err(miss) => miss,
            };
            return miss.into();
        }
    }

    /// Takes apart what must be for the inputs of the premise `line` to be known. A driver that reads them need not.
    pub fn prepare(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let grammar = self.scope.terms().grammar;
        let lacks = |scope: &Scope<'a>| {
            inputs(line, grammar).any(|variable| !scope.resolved(scope.variable(variable)).is_ground)
        };
        while self.scope.can_split(Urgency::Now) && lacks(&self.scope) && self.split(Urgency::Now)? {}
        Ok(())
    }

    /// Answers the premise that it needs with a judgment that has these `slots`, which are in its scope.
    pub fn supply(&mut self, slots: &'a [&'a Term<'a>]) {
        self.above.push(Met { line: self.scope.line, turn: self.scope.turn, slots, hidden: &[] });
        self.next += 1;
    }

    /// Takes `option` for the `unknown` of a choice. Fails if it is of the wrong sort.
    pub fn choose(&mut self, unknown: &'a Term<'a>, option: &'a Term<'a>) -> Outcome<'a> {
        self.choices.push(option);
        self.picks.extend(unknown.is_hole().then_some(option));
        self.scope.unify(unknown, option)
    }

    /// Leaves the next instruction unworked, and goes on as if it had held.
    pub fn pass_over(&mut self) -> Option<Stop<'a>> {
        let is_last = self.next + 1 == self.rule.program.len();
        (self.next, self.is_worked) = (self.next + usize::from(!is_last), is_last);
        self.picks.clear();
        is_last.then_some(Stop::Done)
    }

    /// Works the next instruction, and then whatever was delayed and can be settled.
    fn execute(&mut self) -> Outcome<'a, Option<Stop<'a>>> {
        let Instruction { action, line } = self.instruction();
        self.scope.line = line;
        if let Action::Ask = action {
            return Ok(Some(Stop::Needs(line)));
        }
        if !self.is_worked {
            self.work(action, line)?;
            self.picks.clear();
            self.is_worked = true;
        }
        let following = self.rule.program.get(self.next + 1).map(|following| following.action);
        if !self.scope.delayed.is_empty() {
            let urgency = match following {
                None if !matches!(self.rule.kind, Kind::Assumption) => Urgency::Last,
                Some(Action::Open(_) | Action::Enter(..) | Action::Pick(_) | Action::Conclude) => {
                    Urgency::Now
                }
                _ => Urgency::Early,
            };
            self.scope.wake()?;
            while self.split(urgency)? {}
        }
        if following.is_none() {
            return Ok(Some(Stop::Done));
        }
        (self.next, self.is_worked) = (self.next + 1, false);
        Ok(None)
    }

    /// Takes one more term apart, and says whether there was one.
    fn split(&mut self, urgency: Urgency) -> Outcome<'a, bool> {
        let is_split = self.scope.split_one(urgency, &self.picks)?;
        self.picks.clear();
        self.scope.wake().map(|()| is_split)
    }

    /// What each instruction means.
    fn work(&mut self, action: Action, line: &'a Line<'a>) -> Outcome<'a> {
        match action {
            Action::Match => self.match_conclusion(line)?,
            Action::Ask => {}
            Action::Receive => self.receive(line)?,
            Action::Require => self.scope.require(line)?,
            Action::Open(nth) => self.scope.open(&self.rule.openings[nth], &self.picks, self.goal.is_open)?,
            Action::Fresh => self.fresh(line)?,
            Action::Show => self.above.push(Met { line, turn: self.scope.turn, slots: &[], hidden: &[] }),
            Action::Reserve => self.scope.reserve(line)?,
            Action::Fill => self.scope.fill(line)?,
            Action::Enter(range, end) => match self.scope.turns(range)?.next() {
                Some(first) => self.scope.turn[range.level] = first,
                None => self.next = end,
            },
            Action::Repeat(range, start) => {
                if self.scope.turn[range.level] < *self.scope.turns(range)?.end() {
                    self.scope.turn[range.level] += 1;
                    self.next = start;
                }
            }
            Action::Pick(range) => self.pick(range)?,
            Action::Assume => self.scope.delayed.push(Delayed {
                constraint: Constraint::Assumed,
                terms: self.goal.slots.to_vec(),
                line,
            }),
            Action::Conclude => self.conclude(line)?,
        }
        Ok(())
    }

    fn pick(&mut self, range: Range) -> Outcome<'a> {
        let turns = self.scope.turns(range)?;
        let nth = self.scope.pick(0..turns.clone().count(), &mut &self.picks[..])?;
        self.scope.turn[range.level] = turns.start() + nth as i32;
        Ok(())
    }

    /// The conclusion's slots, each with the goal's and with whether it is an output.
    fn slots(
        &self,
        conclusion: &Line<'a>,
    ) -> impl Iterator<Item = (&'a Pattern<'a>, &'a Term<'a>, bool)> + use<'a> {
        let form = &self.scope.terms().grammar[self.goal.form];
        let pairs = conclusion.slots().iter().zip(self.goal.slots);
        pairs.enumerate().map(|(nth, (pattern, &term))| (pattern, term, form.is_output(nth)))
    }

    fn match_conclusion(&mut self, line: &Line<'a>) -> Outcome<'a> {
        for (pattern, term, is_output) in self.slots(line) {
            if !(is_output && self.goal.is_open) {
                self.scope.fit(pattern, term, Pass::Constructors)?;
            }
        }
        for (pattern, term, is_output) in self.slots(line) {
            if !is_output && !pattern.is_plain() {
                let splits_maps = self.scope.terms().grammar[self.goal.form].has_outputs();
                self.scope.fit(pattern, term, Pass::Shapes { splits_maps })?;
            }
        }
        Ok(())
    }

    fn receive(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let form = &self.scope.terms().grammar[line.form.unwrap_or_default()];
        let slots = self.above.last().map_or(&[][..], |premise| premise.slots);
        for (nth, (&asked, &slot)) in self.asked.iter().zip(slots).enumerate() {
            if !form.is_output(nth) {
                self.scope.unify(asked, slot)?;
            }
        }
        let mut outputs = form.outputs(line.slots().iter().zip(slots));
        outputs.try_for_each(|(pattern, slot)| self.scope.fit(pattern, slot, Pass::Defining))
    }

    /// A name is fresh if it is in no input, in no premise so far, and not taken.
    fn fresh(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let mut seen = Vec::from_iter(
            self.slots(self.rule.conclusion).filter(|&(.., is_output)| !is_output).map(|(_, term, _)| term),
        );
        seen.extend(self.above.iter().flat_map(|met| met.slots));
        seen.extend(self.taken);
        let seen = Vec::from_iter(seen.into_iter().map(|term| self.scope.resolved(term)));
        let first = self.scope.universe.supply.first_absent(line.written.operands[0], &seen);
        let name = self.scope.build(&line.pattern.operands()[0], Pass::Defining)?;
        if name.place().is_some() {
            return Err(Miss::Choice(Choice { unknown: name, options: Options::Fresh(first) }));
        }
        let (name, supply) = (self.scope.resolved(name), &self.scope.universe.supply);
        if name != first && (!is_like(name, first) || supply.is_among(name, &seen)) {
            return Err(Miss::Clash);
        }
        self.scope.require_new(line.written, name, &seen)?;
        self.taken = Some(supply.with(self.taken, name));
        Ok(())
    }

    fn conclude(&mut self, line: &Line<'a>) -> Outcome<'a> {
        for (pattern, term, is_output) in self.slots(line) {
            if is_output && self.goal.is_open {
                let value = self.scope.build(pattern, Pass::Using)?;
                self.scope.unify(term, value).map_err(|_| Miss::Unfit(pattern, term, false))?;
            } else if !pattern.is_plain() {
                self.scope.fit(pattern, term, Pass::Using)?;
            }
        }
        Ok(())
    }
}

impl<'a, Premise> From<Miss<'a>> for Stop<'a, Premise> {
    fn from(miss: Miss<'a>) -> Self {
        match miss {
            Miss::Choice(choice) => Self::Chooses(choice),
            Miss::Halt(halt) => Self::Halts(halt),
            _ => Self::Fails(miss),
        }
    }
}
