//! Refuses a judgment that depends on its own negation.
//!
//! `not (e₁ → ?)` may stand above `e₁ e₂ → …`, since it is about a smaller term. What that lets through is caught when it is run.

use super::model::{Line, Pattern, Rule};
use super::order::is_about_a_part;
use crate::error::Error;
use crate::system::grammar::{FormId, Grammar, Meaning, Operation};

pub fn check<'a>(rules: &[Rule<'a>], grammar: &Grammar) -> Result<(), Error> {
    for (rule, line) in rules.iter().flat_map(|rule| rule.above().map(move |line| (rule, line))) {
        let (Some(Operation::Underivable), [pattern]) = (line.pattern.operation(), line.pattern.operands())
        else {
            continue;
        };
        let negated = Line { pattern, form: form_of(pattern, grammar), ..*line };
        let is_smaller = is_about_a_part(&negated, rule.conclusion, grammar);
        if !is_smaller
            && negated.form.is_some_and(|form| forms_needed(form, rules, grammar).contains(&rule.form()))
        {
            return Err(Error::syntax("this judgment depends on its own negation")
                .at(line.span, "it needs this")
                .at(rule.conclusion.span, "and deriving what is negated there can need this again")
                .help(
                    "negate a judgment that does not lead back, or one about a part of the conclusion's term",
                ));
        }
    }
    Ok(())
}

fn form_of(pattern: &Pattern, grammar: &Grammar) -> Option<FormId> {
    match *pattern {
        Pattern::Node(constructor, ..) if let Meaning::Form(form) = grammar[constructor].meaning => {
            Some(form)
        }
        _ if let Some(Operation::Call(form)) = pattern.operation() => Some(form),
        _ => None,
    }
}

/// The forms that a derivation of the form `from` may need, itself among them.
pub fn forms_needed(from: FormId, rules: &[Rule], grammar: &Grammar) -> Vec<FormId> {
    let (mut reached, mut next) = (vec![from], 0);
    while let Some(&form) = reached.get(next) {
        let parts = rules.iter().filter(|rule| rule.form() == form).flat_map(Rule::parts);
        for needed in parts.filter_map(|part| form_of(part, grammar)) {
            reached.extend((!reached.contains(&needed)).then_some(needed));
        }
        next += 1;
    }
    reached
}
