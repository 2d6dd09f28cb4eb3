//! Gives each side condition that stands beside the bar its turn among the lines above it.
//!
//! In `e₁ ⇓ n₁   e₂ ⇓ n₂` with `if n₁ = 0`, the test comes between the two, so `e₂` is left alone unless it holds.

use super::model::{Line, Pattern, Symbol};
use super::order::Above;
use crate::system::grammar::{Grammar, Operation};

/// `lines`, with the last `beside` of them each moved to just after the line that completes what it needs.
/// A fresh name is instead made as late as it can be, so that it is new to all that came before.
pub fn placed<'a>(
    mut lines: Vec<Above<'a>>,
    beside: usize,
    conclusion: &Line<'a>,
    grammar: &Grammar,
) -> Vec<Above<'a>> {
    let known = in_slots(conclusion, false, grammar);
    for condition in lines.split_off(lines.len().saturating_sub(beside)) {
        let line = condition[0].1;
        let is_fresh = line.pattern.operation() == Some(Operation::Fresh);
        let turn = |needed: Symbol| {
            let mut all = lines
                .iter()
                .enumerate()
                .flat_map(|(nth, group)| group.iter().map(move |(_, line)| (nth, *line)));
            match all.find(|(_, line)| line.pattern.symbols().any(|used| used == needed)) {
                first if is_fresh => first.map_or(lines.len(), |(first, _)| first),
                Some((first, giver)) if giver.form.is_none() => first + 1,
                Some((first, giver)) if in_slots(giver, true, grammar).contains(&needed) => first + 1,
                _ => 0,
            }
        };
        let after =
            line.pattern.symbols().filter(|needed| !known.contains(needed)).map(turn).max().unwrap_or(0);
        // Side conditions that are due together keep the order in which they were written.
        let earlier = lines[after..]
            .iter()
            .take_while(|group| !is_fresh && group.iter().all(|(_, other)| other.form.is_none()));
        lines.insert(after + earlier.count(), condition);
    }
    lines
}

/// What the outputs of a judgment mention, or its inputs.
fn in_slots(line: &Line, outputs: bool, grammar: &Grammar) -> Vec<Symbol> {
    let slots = line.form.into_iter().flat_map(|form| grammar[form].side(outputs, line.slots()));
    slots.flat_map(Pattern::symbols).collect()
}
