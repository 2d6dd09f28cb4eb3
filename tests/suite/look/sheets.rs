//! Blanks give no hint, and a reduction breaks only between its steps.

use std::collections::BTreeSet;

use crate::support::derive;
use crate::support::programs::{FACTORIAL_1, factorial};

/// The widths of the boxes of a sheet in LaTeX, in tenths of an em.
fn widths(flags: &[&str]) -> BTreeSet<u32> {
    let latex = derive(&[&["exercise", "--latex"], flags].concat()).ok();
    let half = |blank: &str| blank.split(r"\hspace{").nth(1)?.split("em").next()?.parse::<f32>().ok();
    latex.split(r"\boxed").skip(1).map(|blank| (20.0 * half(blank).unwrap()) as u32).collect()
}

#[test]
fn all_blanks_of_a_kind_are_as_wide() {
    assert_eq!(widths(&[FACTORIAL_1]).len(), 1);
    assert_eq!(widths(&["--blank", "rules", FACTORIAL_1]).len(), 1);
    assert_eq!(widths(&["--system", "ml", "fun f -> f 1 + 2"]).len(), 1);
    let text = derive(&["exercise", FACTORIAL_1]).ok();
    let runs = text.split(|c| c != '_').map(str::len).filter(|length| *length > 0);
    assert_eq!(BTreeSet::from_iter(runs).len(), 1, "{text}");
}

#[test]
fn a_blank_has_room_for_a_pen() {
    assert!(widths(&["1 + 2"]).first().is_some_and(|width| *width > 30));
    // Fifteen digits are 7.5 em in print.
    assert!(widths(&["123456789012345 + 0"]).first().is_some_and(|width| *width > 90));
}

#[test]
fn tex_may_break_a_reduction_only_before_an_arrow() {
    let latex = derive(&["reduce", "--latex", "--width", "20em", &factorial(4)]).ok();
    let lines = Vec::from_iter(latex.lines());
    let continued = Vec::from_iter(lines.windows(2).filter(|pair| pair[1].starts_with("  & \\quad")));
    let is_of_a_step = |pair: &&&[&str]| pair[0].contains(r"\rightarrow");
    assert!(continued.iter().filter(is_of_a_step).count() > 1);
    assert!(continued.iter().filter(is_of_a_step).all(|pair| pair[0].ends_with(r"\\*")));
    let markdown = derive(&["reduce", "--format", "markdown", "--width", "20em", &factorial(4)]).ok();
    assert!(markdown.matches("$$").count() > 4 && !markdown.contains("aligned}\n  & \\quad"));
}
