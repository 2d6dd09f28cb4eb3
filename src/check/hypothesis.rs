//! One way to explain a written step by a rule: a machine, and what has been found amiss on its way.

use super::claim::{Claim, is_input, is_output};
use super::verdict::{Fault, Obstacle};
use crate::derivation::SlotKind;
use crate::system::grammar::Operation;
use crate::system::machine::{Machine, Miss, Outcome, Pass, Stop};
use crate::system::rules::{Action, Instruction, Line, Pattern, Turns};
use crate::system::term::Term;

#[derive(Clone)]
pub struct Hypothesis<'a> {
    pub machine: Machine<'a>,
    /// The place of the next written premise.
    pub cursor: usize,
    /// How many premises the rule has asked for.
    pub asked: usize,
    pub cost: usize,
    pub faults: Vec<Fault<'a>>,
    /// The premises that are missing or are about the wrong thing. What they should be is known only at the end.
    pub amiss: Vec<Asked<'a>>,
    /// Those whose inputs have yet to be compared.
    pub deferred: Vec<Asked<'a>>,
    /// The one whose outputs were left open.
    pub reopened: Option<Asked<'a>>,
    /// Whether a cycle waits for a premise's value.
    pub is_in_cycle: bool,
    /// Whether a blank or a fault has left unknown what would be known.
    pub is_vague: bool,
}

/// A premise of the rule, and the written one that stands for it.
#[derive(Clone, Copy)]
pub struct Asked<'a> {
    pub line: &'a Line<'a>,
    pub turn: Turns,
    pub nth: usize,
    pub premise: Option<usize>,
}

impl<'a> Hypothesis<'a> {
    pub fn new(machine: Machine<'a>, is_vague: bool) -> Self {
        let (cursor, asked, cost, faults, amiss, deferred, reopened, is_in_cycle) = Default::default();
        Self { machine, cursor, asked, cost, faults, amiss, deferred, reopened, is_in_cycle, is_vague }
    }

    pub fn copy(&self) -> Self {
        self.machine.scope.terms().spend(8 + self.machine.scope.values.len() + self.amiss.len());
        self.clone()
    }

    /// Works one instruction. One that misses only for want of what was left blank is passed over.
    pub fn step(&mut self) -> Option<Stop<'a>> {
        let Instruction { action, line } = self.machine.instruction();
        if line.form.is_none() {
            self.blank_what_is_generalised(line);
        }
        // The length of a run of premises can be told from those that are written.
        let is_run = matches!(action, Action::Enter(..) | Action::Repeat(..) | Action::Pick(_));
        match self.machine.step()? {
            Stop::Fails(miss) if !is_run && self.excuses(miss) => self.machine.pass_over(),
            Stop::Chooses(choice) if !is_run && self.excuses(Miss::Choice(choice)) => {
                self.machine.pass_over()
            }
            stop => Some(stop),
        }
    }

    /// A sequence that was left blank has no members to miss.
    fn excuses(&self, miss: Miss<'a>) -> bool {
        self.is_vague && (matches!(miss, Miss::Clash | Miss::NoMember(..)) || miss.lacks_length())
    }

    /// Fits those slots of `line` whose kind `is_wanted` to what is claimed. A miss comes with its slot.
    pub fn fit(
        &mut self,
        line: &'a Line<'a>,
        claim: Claim<'a>,
        is_wanted: fn(SlotKind) -> bool,
    ) -> Result<(), (Option<usize>, Miss<'a>)> {
        self.blank_what_is_generalised(line);
        if claim.form.is_some() && claim.form != line.form {
            return Err((None, Miss::Clash));
        }
        for slot in claim.places(self.machine.scope.terms(), is_wanted) {
            match self.machine.scope.fit(&line.slots()[slot], claim.slots[slot], Pass::Using) {
                Err(miss) if !self.excuses(miss) => return Err((Some(slot), miss)),
                _ => {}
            }
        }
        self.machine.scope.wake().map_err(|miss| (None, miss))
    }

    /// `gen` would take a type that was left blank for a type variable.
    pub fn blank_what_is_generalised(&mut self, line: &'a Line<'a>) {
        let (scope, is_gen) = (&mut self.machine.scope, |part: &&Pattern| {
            matches!(part.operation(), Some(Operation::Generalise(_)))
        });
        if self.is_vague {
            for variable in line.pattern.parts().filter(is_gen).flat_map(Pattern::variables) {
                scope.values[scope.base + variable] = Some(scope.anonymous(scope.variable(variable)));
            }
        }
    }

    /// What `pattern` is as far as that is known, or else why it has no value.
    pub fn known(&mut self, pattern: &'a Pattern<'a>, pass: Pass) -> Outcome<'a, &'a Term<'a>> {
        match self.machine.scope.build(pattern, pass) {
            Ok(term) => Ok(self.machine.scope.anonymous(term)),
            Err(miss) if matches!(miss, Miss::Choice(_)) || self.excuses(miss) => {
                Ok(self.machine.scope.terms().hole(0))
            }
            Err(miss) => Err(miss),
        }
    }

    /// The judgment of `line` with what is known of it. Unless `has_outputs`, those are left blank.
    pub fn instance(&mut self, line: &'a Line<'a>, has_outputs: bool) -> Claim<'a> {
        let terms = self.machine.scope.terms();
        let blank = Claim { form: line.form, slots: terms.list(&vec![terms.hole(0); line.slots().len()]) };
        self.blank_what_is_generalised(line);
        let mut known = |slot: usize| self.known(&line.slots()[slot], Pass::Using).unwrap_or(terms.hole(0));
        let inputs = blank.with(terms, is_input, &mut known);
        if has_outputs { inputs.with(terms, is_output, known) } else { inputs }
    }

    /// Why `line`, a side condition or the conclusion, has missed.
    pub fn obstacle(&self, line: &'a Line<'a>, miss: Miss<'a>) -> Obstacle<'a> {
        let anonymous = |term| self.machine.scope.anonymous(term);
        match miss {
            Miss::Operation(operation, values) => {
                Obstacle::Operation(anonymous(operation), values.map(|values| values.map(anonymous)))
            }
            Miss::Depends(needed) => Obstacle::Depends(anonymous(needed)),
            _ => self.unmet(line),
        }
    }

    pub fn unmet(&self, line: &'a Line<'a>) -> Obstacle<'a> {
        Obstacle::Unmet(self.quoted(line.pattern).unwrap_or(line.written))
    }

    /// `pattern` with the rule's own metavariable for each that has no value.
    pub fn quoted(&self, pattern: &'a Pattern<'a>) -> Option<&'a Term<'a>> {
        let mut scope = self.machine.scope.clone();
        for (nth, variable) in scope.variables.single.iter().enumerate() {
            if let Some(place) = scope.variable(nth).place() {
                scope.values[place] = Some(variable.written);
            }
        }
        scope.build(pattern, Pass::Quoting).ok().map(|term| scope.anonymous(term))
    }
}
