//! Finds a metavariable that is used once, where that is probably a slip.
//!
//! Most that are used once are fine, as the `σ` of `σ ⊢ n ⇒ n` is. One is a slip if its value is needed and
//! nothing gives it, or if it is given back while another of its sort is taken and never used.

use super::model::{Kind, Pattern, Rule};
use super::order::inputs;
use crate::system::grammar::{Doubt, Grammar, Operation, Sorts};
use crate::system::parser::Token;

/// The sorts of names that `rules` substitute for, or ask the free ones of.
pub fn sorts_with_scope(rules: &[Rule], grammar: &Grammar) -> Sorts {
    let names = |part: &Pattern| match (part, part.operation()?) {
        (Pattern::Operation(notation, _), Operation::Substitute(_) | Operation::IsFree(_)) => {
            Some(notation.names)
        }
        (_, Operation::Free(set)) => Some(grammar[set].key),
        _ => None,
    };
    rules.iter().flat_map(Rule::parts).filter_map(names).collect()
}

pub fn slips<'a>(rule: &Rule<'a>, tokens: &[Token<'a>], grammar: &Grammar) -> Vec<Doubt> {
    let places = |variable: usize| {
        tokens.iter().filter(move |token| token.leaf == Some(rule.variables.single[variable].written))
    };
    let is_index = |variable: usize| {
        rule.variables.single[variable].written.metavariable().is_none_or(|meta| {
            !rule.variables.families.is_empty() && grammar.integer_sorts.contains(meta.sort)
        })
    };
    let is_lone = |variable: &usize| places(*variable).count() == 1 && !is_index(*variable);
    let computed = |pattern: &Pattern| {
        // The `t` of `A[t/x]` in a rule of logic is meant to be any term.
        let is_instance = matches!(pattern.operation(), Some(Operation::Substitute(_)))
            && !grammar[rule.form()].has_outputs()
            && rule.is_inference();
        !is_instance
            && !pattern.is_split()
            && !matches!(
                pattern.operation(),
                None | Some(
                    Operation::Unify
                        | Operation::Binds
                        | Operation::IsIn(true)
                        | Operation::Fresh
                        | Operation::Extend(_)
                )
            )
    };
    let result = if let Kind::Clause(result) = rule.kind { Some(result) } else { None };
    let operands = rule.parts().filter(|part| computed(part)).chain(result).flat_map(Pattern::variables);
    let takes_inputs = |line: &&super::Line| line.form.is_some_and(|form| grammar[form].has_outputs());
    let needed: Vec<_> =
        rule.above().filter(takes_inputs).flat_map(|line| inputs(line, grammar)).chain(operands).collect();
    let taken: Vec<_> = inputs(rule.conclusion, grammar).collect();
    let given: Vec<_> =
        rule.conclusion.pattern.variables().filter(|variable| !taken.contains(variable)).collect();
    let sort = |variable: usize| rule.variables.single[variable].sorts;
    let unused = |like: usize| {
        let is_unused = |other: &usize| {
            is_lone(other) && sort(*other) == sort(like) && !needed.contains(other) && !given.contains(other)
        };
        (0..rule.variables.single.len()).find(is_unused).and_then(|other| places(other).next())
    };
    let slip = |variable: usize| {
        let (token, unused) = (places(variable).next()?, unused(variable));
        let hint = match unused {
            Some(other) => format!("; did you mean `{}`?", other.text),
            None if needed.contains(&variable) => "; write `?` for a term that may be anything".to_owned(),
            None => return None,
        };
        Some((
            token.span,
            format!("`{}` is used only once in {}, so nothing says what it is{hint}", token.text, rule.title),
        ))
    };
    (0..rule.variables.single.len())
        .filter(is_lone)
        .filter(|variable| needed.contains(variable) || given.contains(variable))
        .filter_map(slip)
        .collect()
}
