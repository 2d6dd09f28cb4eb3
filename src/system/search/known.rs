//! Builds and fits the patterns of simple rules, where every term is known. The fast path needs no more.

use super::scope::{Miss, Scope};
use crate::system::grammar::{FormId, Operation};
use crate::system::rules::{Pattern, Rule};
use crate::system::term::Term;

#[derive(Clone, Copy, PartialEq)]
pub enum Stop {
    /// There is no derivation this way.
    Fails,
    /// Only the general search can tell.
    GivesUp,
}

/// A use of a rule, and where its variables start.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    pub rule: &'a Rule<'a>,
    pub base: usize,
}

pub struct Known<'a> {
    /// It holds nothing. Operations on known terms need one all the same.
    pub scope: Scope<'a>,
    /// The slots of the goals under way, and the variables of their rules.
    pub slots: Vec<&'a Term<'a>>,
    pub values: Vec<Option<&'a Term<'a>>>,
}

impl<'a> Known<'a> {
    pub fn check(&mut self, own: Use<'a>, condition: &'a Pattern<'a>) -> Result<(), Stop> {
        match (condition.operation(), condition.operands()) {
            (Some(Operation::Unify), [a, b]) => match self.build(own, a) {
                Err(Stop::GivesUp) => self.build(own, b).and_then(|value| self.fit(own, a, value)),
                value => self.fit(own, b, value?),
            },
            _ => required(self.build(own, condition)?.truth() == Some(true)),
        }
    }

    /// What a rule puts in a slot of `form`.
    pub fn slot(
        &mut self,
        own: Use<'a>,
        form: FormId,
        nth: usize,
        pattern: &'a Pattern<'a>,
    ) -> Result<&'a Term<'a>, Stop> {
        let term = self.build(own, pattern)?;
        required(term.sorts.contains(self.scope.terms().grammar[form].slots[nth].0.sort)).map(|()| term)
    }

    #[inline(always)]
    fn build(&mut self, own: Use<'a>, pattern: &'a Pattern<'a>) -> Result<&'a Term<'a>, Stop> {
        match *pattern {
            Pattern::Term(term) => Ok(term),
            Pattern::Variable(variable) => self.values[own.base + variable].ok_or(Stop::GivesUp),
            _ => self.build_from_operands(own, pattern),
        }
    }

    #[inline(never)]
    fn build_from_operands(&mut self, own: Use<'a>, pattern: &'a Pattern<'a>) -> Result<&'a Term<'a>, Stop> {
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
    pub fn fit(&mut self, own: Use<'a>, pattern: &'a Pattern<'a>, term: &'a Term<'a>) -> Result<(), Stop> {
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
        own: Use<'a>,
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

fn required(holds: bool) -> Result<(), Stop> {
    if holds { Ok(()) } else { Err(Stop::Fails) }
}
