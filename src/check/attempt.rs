//! One way to match a step's premises with a rule's: what is known so far, and what was found amiss.

use super::claim::{Claim, is_input, is_output};
use super::verdict::{Fault, Obstacle};
use crate::derivation::SlotKind;
use crate::system::rules::{Line, Pattern};
use crate::system::search::{Extent, Miss, Outcome, Scope};
use crate::system::term::Term;

#[derive(Clone)]
pub struct Attempt<'a> {
    pub scope: Scope<'a>,
    /// The place of the rule's next instruction, and that of the next written premise.
    pub next: usize,
    pub cursor: usize,
    /// How many premises the rule has asked for.
    pub asked: usize,
    pub cost: usize,
    pub faults: Vec<Fault<'a>>,
    /// The premises that are missing or are about the wrong thing. What they should be is known only at the end.
    pub amiss: Vec<Asked<'a>>,
    /// Those whose inputs have yet to be compared.
    pub deferred: Vec<Asked<'a>>,
    /// The rule's side conditions, each with its turn.
    pub shown: Vec<(&'a Line<'a>, i64)>,
    /// The names that are fresh already.
    pub fresh: Vec<&'a Term<'a>>,
    /// Whether a cycle waits for a premise's value.
    pub is_tying: bool,
    /// Whether a blank or a fault has left unknown what would be known.
    pub is_vague: bool,
}

/// A premise of the rule, and the written one that stands for it.
#[derive(Clone, Copy)]
pub struct Asked<'a> {
    pub line: &'a Line<'a>,
    pub turn: i64,
    pub nth: usize,
    pub premise: Option<usize>,
}

impl<'a> Attempt<'a> {
    pub fn new(scope: Scope<'a>, is_vague: bool) -> Self {
        let (cursor, asked, cost, faults, amiss, deferred, shown, fresh, is_tying) = Default::default();
        Self {
            scope,
            next: 0,
            cursor,
            asked,
            cost,
            faults,
            amiss,
            deferred,
            shown,
            fresh,
            is_tying,
            is_vague,
        }
    }

    pub fn copy(&self) -> Self {
        self.scope.terms().spend(8 + self.scope.values.len() + self.amiss.len());
        self.clone()
    }

    /// Fits those slots of `line` whose kind `is_wanted` to what is claimed. A miss comes with its slot.
    pub fn fit(
        &mut self,
        line: &'a Line<'a>,
        claim: Claim<'a>,
        is_wanted: fn(SlotKind) -> bool,
        extent: Extent,
    ) -> Result<(), (usize, Miss<'a>)> {
        if claim.form.is_some() && claim.form != line.form {
            return Err((0, Miss::Clash));
        }
        for slot in claim.places(self.scope.terms(), is_wanted) {
            let fitted = self.scope.fit(&line.slots()[slot], claim.slots[slot], extent);
            self.excused(fitted).map_err(|miss| (slot, miss))?;
        }
        Ok(())
    }

    /// The same for a premise's inputs, after which whatever waited for them must hold.
    pub fn fit_inputs(
        &mut self,
        line: &'a Line<'a>,
        claim: Claim<'a>,
        is_wanted: fn(SlotKind) -> bool,
    ) -> Outcome<'a> {
        self.blank_what_is_generalised(line);
        self.fit(line, claim, is_wanted, Extent::Giving).map_err(|(_, miss)| miss)?;
        self.scope.wake()
    }

    /// A sequence that was left blank has no members to miss.
    pub fn excused(&self, outcome: Outcome<'a>) -> Outcome<'a> {
        match outcome {
            Err(Miss::Clash | Miss::NoMember(..) | Miss::Unmeasured(_)) if self.is_vague => Ok(()),
            other => other,
        }
    }

    /// `gen` would take a type that was left blank for a type variable.
    pub fn blank_what_is_generalised(&mut self, line: &'a Line<'a>) {
        use crate::system::grammar::Operation::Generalise;
        if self.is_vague {
            let generalised =
                line.pattern.parts().filter(|part| matches!(part.operation(), Some(Generalise(_))));
            for variable in generalised.flat_map(Pattern::variables) {
                let known = self.scope.blanked(self.scope.variable(variable));
                self.scope.values[self.scope.base + variable] = Some(known);
            }
        }
    }

    /// What `pattern` is as far as that is known, or else why it has no value.
    pub fn known(&mut self, pattern: &'a Pattern<'a>, extent: Extent) -> Outcome<'a, &'a Term<'a>> {
        match self.scope.build(pattern, extent) {
            Ok(term) => Ok(self.scope.blanked(term)),
            Err(Miss::Guess(..) | Miss::Unmeasured(_)) => Ok(self.scope.terms().blank()),
            Err(miss) => self.excused(Err(miss)).map(|()| self.scope.terms().blank()),
        }
    }

    /// The judgment of `line` with what is known of it. Unless `has_outputs`, those are left blank.
    pub fn instance(&mut self, line: &'a Line<'a>, has_outputs: bool) -> Claim<'a> {
        let terms = self.scope.terms();
        let blank = Claim { form: line.form, slots: terms.list(&vec![terms.blank(); line.slots().len()]) };
        self.blank_what_is_generalised(line);
        let mut known =
            |slot: usize| self.known(&line.slots()[slot], Extent::Giving).unwrap_or(terms.blank());
        let inputs = blank.with(terms, is_input, &mut known);
        if has_outputs { inputs.with(terms, is_output, known) } else { inputs }
    }

    /// Why `line`, a side condition or the conclusion, has missed.
    pub fn obstacle(&mut self, line: &'a Line<'a>, miss: Miss<'a>) -> Obstacle<'a> {
        match miss {
            Miss::Operation(operation, values) => Obstacle::Operation(
                self.scope.blanked(operation),
                values.map(|values| values.map(|own| self.scope.blanked(own))),
            ),
            _ => Obstacle::Unmet(self.quoted(line.pattern).unwrap_or(line.written)),
        }
    }

    /// `pattern` with the rule's own metavariable for each that has no value.
    pub fn quoted(&self, pattern: &'a Pattern<'a>) -> Option<&'a Term<'a>> {
        let mut scope = self.scope.clone();
        for (nth, variable) in scope.variables.iter().enumerate() {
            if let Some(place) = scope.variable(nth).place() {
                scope.values[place] = Some(variable.written);
            }
        }
        scope.build(pattern, Extent::Quoted).ok().map(|term| scope.blanked(term))
    }
}
