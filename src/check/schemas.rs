//! Tells a rule that notes state from a derivation by it.

use super::layouts::{Lines, definition};
use super::rulebook::Rulebook;
use crate::system::grammar::metavariable::continues_word;

/// Whether `lines` are one bar whose conclusion has no numeral, and a metavariable that no program could hold as a name.
pub fn is_rule(book: &Rulebook, lines: &Lines) -> bool {
    let (grammar, Some(conclusion)) = (book.grammar, lines.lines.first()) else { return false };
    let words = || {
        conclusion
            .passage
            .text
            .split(|c| !continues_word(c) || c == 'λ' || c == 'μ')
            .filter(|word| !word.is_empty())
    };
    let is_defined = |word| {
        lines.lines.iter().any(|line| {
            line.parent.is_none() && definition(&line.passage.text).is_some_and(|(name, _)| name == word)
        })
    };
    let is_schematic = |word| {
        let sort = grammar.metavariable(book.terms.keep(word)).map(|metavariable| metavariable.sort);
        sort.is_some_and(|sort| !grammar.sorts_of_names.contains(sort)) && !is_defined(word)
    };
    !conclusion.is_garbled
        && lines.lines[1..].iter().all(|line| !line.is_concluded)
        && !words().any(|word| word.starts_with(|c: char| c.is_ascii_digit()))
        && words().any(is_schematic)
}
