//! A rule's side conditions: equations, tests, and the cycles that an equation may make.

use super::miss::{Halt, Miss, Outcome};
use super::scope::{Pass, Scope, Unfilled};
use crate::system::grammar::Operation;
use crate::system::rules::{self, Line, Pattern};
use crate::system::term::Head;

impl<'a> Scope<'a> {
    /// Requires an equation or a test. Of an equation's sides, the one that is better known is built, and the other fitted.
    pub fn require(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let (Some(Operation::Unify), [a, b]) = (line.pattern.operation(), line.pattern.operands()) else {
            return self.fit(line.pattern, self.terms().truth(true), Pass::Using);
        };
        let is_known = |side: &Pattern| match *side {
            Pattern::Variable(variable) => self.variable(variable).place().is_none(),
            _ => side
                .operation()
                .is_some_and(|operation| !matches!(operation, Operation::Extend(_)) && !side.is_split()),
        };
        let is_first = !is_known(b) && (is_known(a) || b.operation().is_none() && a.operation().is_some());
        let (known, other) = if is_first { (a, b) } else { (b, a) };
        let value = self.build(known, Pass::Using)?;
        match self.fit(other, value, Pass::Defining) {
            Err(Miss::Unfit(..)) if matches!(known.operation(), Some(Operation::Call(_))) => {
                Err(Miss::Operation(
                    self.build(known, Pass::Quoting)?,
                    Some([value, self.build(other, Pass::Using)?]),
                ))
            }
            fitted => fitted,
        }
    }

    /// Makes the map of `σ′ = σ[x ↦ v]`, with a placeholder for each value.
    pub fn reserve(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let terms = self.terms();
        let Some((defined, &Pattern::Operation(notation, patterns))) = rules::definition(line) else {
            return Ok(());
        };
        let (Operation::Extend(map), Some(_)) = (notation.operation, self.variable(defined).place()) else {
            return self.require(line);
        };
        let (map, mut operands) = (terms.grammar[map], self.build_all(patterns, Pass::Defining)?);
        let rows =
            operands.pop().map(|rows| terms.items(rows).1).unwrap_or_default().into_iter().map(|row| {
                let placeholder = terms.placeholder(terms.grammar[map.value].within, 1);
                self.unfilled.push(Unfilled { line, placeholder, value: row.operands[1] });
                terms.rebuilt(row, &[row.operands[0], placeholder])
            });
        operands.push(terms.sequence(map.append, rows));
        self.post(notation, &operands, self.variable(defined))
    }

    /// Gives those placeholders their values.
    pub fn fill(&mut self, line: &'a Line<'a>) -> Outcome<'a> {
        let due = Vec::from_iter(self.unfilled.extract_if(.., |unfilled| std::ptr::eq(unfilled.line, line)));
        for Unfilled { placeholder, value, .. } in due {
            // Terms are shared by every branch of a search, so a placeholder is filled for good.
            if self.unknowns(value).next().is_some() || !placeholder.fill(self.resolved(value)) {
                return Err(Miss::Halt(Halt::UnsettledCycle));
            }
            if matches!(placeholder.head, Head::Placeholder(it) if it.was_missed.get()) {
                self.universe.is_stale.set(true);
            }
        }
        Ok(())
    }
}
