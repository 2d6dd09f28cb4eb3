//! Builds the term that a pattern stands for, and fits a pattern to a term.

use super::miss::{Miss, Outcome};
use super::scope::{Constraint, Delayed, Pass, Scope};
use crate::stack;
use crate::system::grammar::{ConstructorId, Meaning, Operation, Sorts};
use crate::system::rules::{Notation, Pattern};
use crate::system::term::{Term, members};

impl<'a> Scope<'a> {
    pub fn build(&mut self, pattern: &'a Pattern<'a>, pass: Pass) -> Outcome<'a, &'a Term<'a>> {
        let terms = self.terms();
        match *pattern {
            Pattern::Term(term) => Ok(term),
            Pattern::Variable(variable) => Ok(self.variable(variable)),
            Pattern::Node(constructor, operands, _) => {
                Ok(terms.node(constructor, &self.build_all(operands, pass)?))
            }
            _ if matches!(pass, Pass::Constructors | Pass::Shapes { .. }) => {
                Ok(self.new_unknown(Sorts::EMPTY))
            }
            Pattern::Member(family, position) => self.member(family, position, pass, |_| true),
            Pattern::Index(position) => Ok(terms.integer(self.index(position).unwrap_or(0).into())),
            _ if pass != Pass::Quoting
                && let Some((map, [parent, key, value])) = pattern.one_binding()
                && let (parent, key, value) =
                    (self.build(parent, pass)?, self.build(key, pass)?, self.build(value, pass)?)
                && let Some(extended) = self.with_binding(map, parent, key, value) =>
            {
                Ok(extended)
            }
            Pattern::Operation(notation, operands) => match &self.build_all(operands, pass)? {
                operands if pass == Pass::Quoting => Ok(terms.node(notation.constructor, operands)),
                operands if let Some(value) = self.compute(notation, operands)? => Ok(value),
                operands => {
                    let result = self.new_unknown(Sorts::EMPTY);
                    self.post(notation, operands, result).map(|()| result)
                }
            },
            Pattern::Sequence(append, segments) => self.build_sequence(append, segments, pass),
        }
    }

    pub(super) fn build_all(
        &mut self,
        patterns: &'a [Pattern<'a>],
        pass: Pass,
    ) -> Outcome<'a, Vec<&'a Term<'a>>> {
        stack::grow(|| patterns.iter().map(|pattern| self.build(pattern, pass)).collect())
    }

    pub fn fit(&mut self, pattern: &'a Pattern<'a>, term: &'a Term<'a>, pass: Pass) -> Outcome<'a> {
        let term = self.walk(term).followed();
        let unfit = |miss| match miss {
            Miss::Clash | Miss::Circular => Miss::Unfit(pattern, term, matches!(miss, Miss::Circular)),
            _ => miss,
        };
        let is_whole = matches!(pass, Pass::Defining | Pass::Using);
        match *pattern {
            _ if term.is_hole() => Ok(()),
            Pattern::Variable(variable) if term.is_ground && self.values[self.base + variable].is_none() => {
                self.bind(self.base + variable, self.variables.single[variable].sorts, term).map_err(unfit)
            }
            Pattern::Node(constructor, operands, is_plain) if term.place().is_none() => {
                if term.constructor() != Some(constructor) {
                    return Err(unfit(self.clash(&[term])));
                }
                match self.renamed_for(constructor, operands, term).map_err(unfit)? {
                    Some(term) => {
                        let mut pairs = operands.iter().zip(term.operands);
                        stack::grow(|| pairs.try_for_each(|(pattern, term)| self.fit(pattern, term, pass)))
                    }
                    None if is_plain || is_whole => {
                        self.build(pattern, pass).and_then(|built| self.unify(built, term).map_err(unfit))
                    }
                    None => Ok(()),
                }
            }
            Pattern::Sequence(append, segments) if pass != Pass::Constructors => {
                match self.fit_sequence(append, segments, term, pass) {
                    Err(miss) if miss.lacks_length() && !is_whole => Ok(()),
                    fitted => fitted.map_err(unfit),
                }
            }
            Pattern::Operation(notation @ Notation { operation: Operation::Extend(map), .. }, operands)
                if is_whole || pass == (Pass::Shapes { splits_maps: true }) =>
            {
                let operands = self.build_all(operands, if is_whole { pass } else { Pass::Defining });
                operands
                    .and_then(|operands| self.fit_extension(map, notation, &operands, term))
                    .map_err(unfit)
            }
            Pattern::Operation(notation, operands)
                if pattern.is_split() && pass != Pass::Constructors && term.place().is_none() =>
            {
                self.fit_split(notation, operands, term, pass).map_err(unfit)
            }
            Pattern::Operation(notation, operands) if is_whole => self
                .build_all(operands, Pass::Using)
                .and_then(|operands| self.post(notation, &operands, term)),
            Pattern::Member(family, position) if is_whole || self.index(position).is_some() => {
                let may_be = |member: &'a Term<'a>| member == term || !(member.is_rigid && term.is_rigid);
                let member =
                    self.member(family, position, if is_whole { pass } else { Pass::Defining }, may_be)?;
                self.unify(member, term).map_err(unfit)
            }
            Pattern::Sequence(..) | Pattern::Operation(..) | Pattern::Member(..) => Ok(()),
            _ => {
                let built = self.build(pattern, pass)?;
                self.unify(built, term).map_err(unfit)
            }
        }
    }

    /// Delays `Γ, A` or `E[e]` being `term`, until `split_one` chooses how.
    fn fit_split(
        &mut self,
        notation: Notation,
        operands: &'a [Pattern<'a>],
        term: &'a Term<'a>,
        pass: Pass,
    ) -> Outcome<'a> {
        let is_spread = |part: &Pattern| matches!(*part, Pattern::Node(id, ..) if self.terms().grammar[id].meaning == Meaning::Spread);
        // `{A₁, …, Aₙ}` numbers the members.
        if let [run @ Pattern::Sequence(append, _)] = operands
            && !run.parts().any(is_spread)
            && let Some((_, all)) = members(self.terms(), self.resolved(term))
        {
            return self.fit(run, self.terms().sequence(*append, all), pass);
        }
        let outline = |operand: &'a Pattern<'a>| match notation.operation {
            Operation::Gather(_) if matches!(operand, Pattern::Sequence(..)) => {
                self.build(operand, Pass::Defining)
            }
            _ if pass == Pass::Using => self.build(operand, pass),
            _ => self.outline(operand),
        };
        let operands = operands.iter().map(outline).collect::<Outcome<Vec<_>>>()?;
        self.post(notation, &operands, term)
    }

    /// The term for `pattern`, with an unknown for each sequence, since only what it is fitted to can give its length.
    fn outline(&mut self, pattern: &'a Pattern<'a>) -> Outcome<'a, &'a Term<'a>> {
        let mut operands = || {
            stack::grow(|| pattern.operands().iter().map(|it| self.outline(it)).collect::<Outcome<Vec<_>>>())
        };
        match *pattern {
            Pattern::Node(constructor, _, false) => {
                operands().map(|operands| self.terms().node(constructor, &operands))
            }
            Pattern::Sequence(..) | Pattern::Member(..) => {
                let unknown = self.new_unknown(Sorts::EMPTY);
                self.delayed.push(Delayed {
                    constraint: Constraint::Fit(pattern),
                    terms: vec![unknown],
                    line: self.line,
                });
                Ok(unknown)
            }
            Pattern::Operation(notation, _) if notation.operation == Operation::Plug => {
                let (operands, result) = (operands()?, self.new_unknown(Sorts::EMPTY));
                self.post(notation, &operands, result).map(|()| result)
            }
            _ => self.build(pattern, Pass::Defining),
        }
    }

    /// `term`, with the names that the binders among `operands` have already. `None` if its unknowns prevent that.
    fn renamed_for(
        &self,
        constructor: ConstructorId,
        operands: &'a [Pattern<'a>],
        term: &'a Term<'a>,
    ) -> Outcome<'a, Option<&'a Term<'a>>> {
        let binders = &self.universe.binders;
        let differing = binders.places(constructor).filter_map(|place| {
            let (wanted, had) = (self.name_of(&operands[place])?, self.resolved(term.operands[place]));
            (had.is_ground && had != wanted).then_some((place, wanted))
        });
        let wanted = Vec::from_iter(differing);
        match wanted.iter().map(|&(place, _)| binders.sorts_bound(constructor, place)).collect() {
            _ if wanted.is_empty() => Ok(Some(term)),
            sorts if self.may_gain(term, sorts) => Ok(None),
            _ => binders.renamed(self.resolved(term), &wanted).map(Some).ok_or(Miss::Clash),
        }
    }

    /// The value of the pattern for a binder, if it has one.
    pub(super) fn name_of(&self, binder: &'a Pattern<'a>) -> Option<&'a Term<'a>> {
        let value = match *binder {
            Pattern::Variable(variable) => self.resolved(self.values[self.base + variable]?),
            _ => {
                let mut scope = self.clone();
                scope.build(binder, Pass::Using).ok().map(|built| scope.resolved(built))?
            }
        };
        Some(value).filter(|value| value.is_ground)
    }
}
