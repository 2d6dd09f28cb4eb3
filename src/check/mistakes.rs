//! The classic mistakes, told by the shape of what was written. Any system with closures can have them.

use super::claim::{Claim, is_context, is_output, is_subject};
use super::rulebook::Rulebook;
use crate::system::grammar::Meaning;
use crate::system::machine::bindings;
use crate::system::rules::{Action, Rule};
use crate::system::term::{Head, Term};

const DYNAMIC_SCOPE: &str = "That is dynamic scope: it extends the caller's environment, not the closure's";
const FORGETS_ITSELF: &str =
    "The closure forgets its own binding: its environment must bind the function's name to it";
const NOT_YET_BOUND: &str = "A recursive name is bound from the start, even in its own definition";

/// A step that was found wrong.
#[derive(Clone, Copy)]
pub struct Mistaken<'m, 'a> {
    pub book: &'m Rulebook<'a>,
    pub rule: Option<&'a Rule<'a>>,
    pub claim: Claim<'a>,
}

impl<'a> Mistaken<'_, 'a> {
    /// For an output that is `found` where the rule gives what is `expected`.
    pub fn output(self, expected: &'a Term<'a>, found: &'a Term<'a>) -> Option<&'static str> {
        let is_same_code = |(a, b): (&Term<'a>, &Term<'a>)| a.operands[..2] == b.operands[..2];
        Some(
            match Some(self.book.as_written(found))
                .filter(|written| *written != found)
                .map(|written| written.head)
            {
                Some(Head::Name("True" | "False")) => "The booleans are `true` and `false`",
                Some(Head::Name(_)) => self.book.idiom.stray_name,
                Some(_) if self.closure(expected).is_some() => {
                    "A function's value is a closure, which pairs it with an environment"
                }
                Some(_) => self.book.idiom.stray_term,
                None if !self.closure(expected).zip(self.closure(found)).is_some_and(is_same_code) => {
                    return None;
                }
                None => match self.recursive_name() {
                    Some(name) => return self.forgets(found, name).then_some(FORGETS_ITSELF),
                    None => "A closure keeps the environment in which it is made",
                },
            },
        )
    }

    /// For a premise that has the environment `found`, where the rule has `expected`.
    pub fn context(
        self,
        expected: &'a Term<'a>,
        found: &'a Term<'a>,
        mut premises: impl Iterator<Item = Claim<'a>>,
    ) -> Option<&'static str> {
        let terms = self.book.terms;
        let Some(Meaning::Bind(map)) = terms.meaning(expected) else { return None };
        if let Some(name) = self.recursive_name().filter(|name| self.value(expected, name).is_some()) {
            return self
                .value(found, name)
                .map_or(Some(NOT_YET_BOUND), |value| self.forgets(value, name).then_some(FORGETS_ITSELF));
        }
        let function = premises
            .find_map(|premise| premise.of_kind(terms, is_output).find_map(|output| self.closure(output)))?;
        let (parameter, is_own) =
            (function.operands[0], |operand: &&Term| operand.sorts.contains(self.book.grammar[map].sort));
        let caller = self.claim.of_kind(terms, is_context).find(is_own)?;
        let dynamic =
            self.book.scope().with_binding(map, caller, parameter, self.value(expected, parameter)?)?;
        self.book.are_same(dynamic, found).then_some(DYNAMIC_SCOPE)
    }

    /// Whether `extra` is about the branch of a conditional that the rule does not take.
    pub fn is_other_branch(self, extra: Claim<'a>) -> bool {
        let subject = |claim: Claim<'a>| claim.of_kind(self.book.terms, is_subject).next();
        let is_branch = |(whole, part): (&'a Term<'a>, _)| matches!(whole.operands, [_, branches @ ..] if branches.len() == 2 && branches.contains(&part));
        let is_conditional = self.rule.is_some_and(|rule| rule.name.to_lowercase().contains("if"));
        is_conditional && subject(self.claim).zip(subject(extra)).is_some_and(is_branch)
    }

    /// `term`, if it is a name, a body and an environment.
    fn closure(self, term: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let is_map = |candidate: &'a Term<'a>| {
            matches!(
                self.book.terms.meaning(candidate.followed()),
                Some(Meaning::Bind(_) | Meaning::Empty(_))
            )
        };
        let term = term.followed();
        matches!(term.operands, [name, _, env] if name.is_name() && is_map(env)).then_some(term)
    }

    /// The name that the step's term defines, if its rule ties a cycle.
    fn recursive_name(self) -> Option<&'a Term<'a>> {
        self.rule?.program.iter().find(|instruction| matches!(instruction.action, Action::Reserve))?;
        self.claim
            .of_kind(self.book.terms, is_subject)
            .next()?
            .operands
            .first()
            .copied()
            .filter(|name| name.is_name())
    }

    fn value(self, map: &'a Term<'a>, name: &'a Term<'a>) -> Option<&'a Term<'a>> {
        bindings(self.book.terms, map.followed()).find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    fn forgets(self, value: &'a Term<'a>, name: &'a Term<'a>) -> bool {
        let binds_itself = |function: &'a Term<'a>| {
            self.value(function.operands[2], name).is_some_and(|bound| self.book.are_same(bound, function))
        };
        self.closure(value).is_some_and(|function| !binds_itself(function))
    }
}
