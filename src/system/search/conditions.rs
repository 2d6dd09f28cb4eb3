//! A rule's side conditions: equations, tests, fresh names, and the cycles that an equation may tie.

use rustc_hash::FxHashSet;

use super::patterns::Extent;
use super::scope::{Halt, Miss, Scope};
use super::unify::Outcome;
use crate::letters;
use crate::system::grammar::Operation;
use crate::system::rules::{self, Line, Pattern};
use crate::system::term::{Head, Term};

impl<'a> Scope<'a> {
    /// Requires any side condition but `x fresh`, for which the caller knows what has been met.
    pub fn check(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let (Some(Operation::Unify), [a, b]) = (line.pattern.operation(), line.pattern.operands()) else {
            return self.fit(line.pattern, self.terms().truth(true), Extent::Giving);
        };
        let is_known = |side: &Pattern| match *side {
            Pattern::Variable(variable) => self.variable(variable).place().is_none(),
            _ => side.operation().is_some_and(|own| !matches!(own, Operation::Extend(_))),
        };
        let is_first = !is_known(b) && (is_known(a) || b.operation().is_none() && a.operation().is_some());
        let (known, other) = if is_first { (a, b) } else { (b, a) };
        let value = self.build(known, Extent::Giving)?;
        self.fit(other, value, Extent::Taking)
    }

    pub fn parts_of(&self, terms: impl Iterator<Item = &'a Term<'a>>) -> FxHashSet<&'a Term<'a>> {
        let parts: FxHashSet<_> = terms.flat_map(|term| self.resolved(term).parts(|_| true)).collect();
        self.terms().spend(4 * parts.len());
        parts
    }

    /// The first name or number that is not `present`, for the `x fresh` of `line`.
    pub fn first_absent(&self, line: &'a Line<'a>, present: &FxHashSet<&'a Term<'a>>) -> &'a Term<'a> {
        let terms = self.terms();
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

    /// Makes the map of `σ′ = σ[x ↦ v]`, with a knot for each value.
    pub fn tie(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let terms = self.terms();
        let Some((own, &Pattern::Operation(notation, patterns))) = rules::definition(line) else {
            return Ok(());
        };
        let (Operation::Extend(map), Some(_)) = (notation.operation, self.variable(own).place()) else {
            return self.check(line);
        };
        let mut operands = patterns
            .iter()
            .map(|pattern| self.build(pattern, Extent::Taking))
            .collect::<Outcome<Vec<_>>>()?;
        let rows =
            operands.pop().map(|rows| terms.items(rows).1).unwrap_or_default().into_iter().map(|row| {
                let knot = terms.knot(terms.grammar[map].value);
                self.rare().knots.push((line, knot, row.operands[1]));
                terms.rebuilt(row, &[row.operands[0], knot])
            });
        operands.push(terms.sequence(terms.grammar[map].append, rows));
        self.post(notation, &operands, self.variable(own))
    }

    /// Gives those knots their values.
    pub fn fill(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let knots: Vec<_> = self.rare().knots.extract_if(.., |(own, ..)| std::ptr::eq(*own, line)).collect();
        for (_, knot, value) in knots {
            let (Head::Knot(knot), value) = (knot.head, self.resolved(value)) else { continue };
            // Terms are shared by every branch of the search, so a knot is filled for good.
            if !value.is_ground || *knot.value.get_or_init(|| value) != value {
                return Err(Miss::Halt(Halt::UnsettledCycle));
            }
            self.store.is_stale.update(|is_stale| is_stale || knot.was_missed.get());
        }
        Ok(())
    }
}
