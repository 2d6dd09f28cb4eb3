//! `derive check` believes no equation that a student states.

use bigstep::{Format, Options};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::generate::{program, seeded, semantics};
use crate::reading::{options, text};
use crate::support::{Ran, derive_reading};

fn check(outline: &str) -> Ran {
    derive_reading(&["check", "-"], outline)
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn no_equation_makes_a_wrong_derivation_right(
        (term, _) in program(), semantics in semantics(), wrong: Index,
        equations in vec((select(&["x", "y", "f", "n'", "long_name", "e1", "σ₁", "z"][..]), 0..4_usize, any::<Index>(), 0..3_usize), 1..4),
    ) {
        let outline = text(&term.math(), &options(Format::Outline, semantics));
        let mut lines: Vec<_> = outline.lines().map(str::to_owned).collect();
        // One value is made wrong, and so is each value that only passes it on.
        let value = |line: &str| line.rsplit_once(" ⇒ ")?.1.split_once("  by")?.0.parse::<i128>().ok();
        let numbered: Vec<_> = (0..lines.len()).filter(|&nth| value(&lines[nth]).is_some()).collect();
        let at = *wrong.get(&numbered);
        let right = value(&lines[at]).unwrap();
        let changed = |line: &String| line.replace(&format!("⇒ {right}  by"), &format!("⇒ {}  by", right + 1));
        lines = lines.iter().map(changed).collect();
        for (name, body, place, indent) in equations {
            let body = [(right + 1).to_string(), right.to_string(), format!("[x ↦ {}]", right + 1), "λx.x".to_owned()][body].clone();
            let after = if indent == 2 { at } else { place.index(lines.len()) };
            let depth = lines[after].len() - lines[after].trim_start().len();
            match indent {
                0 => lines.push(format!("{name} = {body}")),
                _ => lines.insert(after + 1, format!("{}{name} = {body}", " ".repeat(depth + 2))),
            }
        }
        let marks = bigstep::check(&lines.join("\n"), None, &Options::default());
        prop_assert!(!marks.is_ok_and(|marks| marks.is_correct()), "{}", lines.join("\n"));
    }
}

#[test]
fn an_equation_does_not_rewrite_a_variable() {
    let wrong = "{} |- val y = 3 in y => 4\n  {} |- 3 => 3\n  [y -> 3] |- y => 4\n";
    for equation in ["    y = 4", "y = 4"] {
        check(&format!("{wrong}{equation}")).exits(1).prints(":3: wrong").prints("expected 3");
    }
    check("{} |- y => 4\n  y = 4").exits(1).prints("`y` is not bound");
}

#[test]
fn a_noted_equation_is_checked() {
    let by_environments = "{} |- val y = 3 in y => 3\n  {} |- 3 => 3\n  [y -> 3] |- y => 3\n";
    let by_substitution = "(\\y.y) 3 => 3\n  \\y.y => \\y.y\n  3 => 3\n  3 => 3\n";
    for (outline, margin) in
        [(by_environments, "    "), (by_environments, "  "), (by_environments, ""), (by_substitution, "  ")]
    {
        check(&format!("{outline}{margin}y = 3")).exits(0);
        check(&format!("{outline}{margin}y = 5"))
            .exits(1)
            .prints(&format!(":{}: wrong", outline.lines().count() + 1));
    }
}

#[test]
fn an_environment_may_share_its_name_with_a_variable() {
    check("{} |- val s = 1 in s => 1\n  {} |- 1 => 1\n  s |- s => 1\ns = [s -> 1]").exits(0);
}

#[test]
fn the_legend_cannot_change_a_name_that_was_set() {
    let outline = "{} |- two => 3\ntwo = 3";
    derive_reading(&["check", "--define", "two=2", "-"], outline)
        .exits(1)
        .prints("not what `--define` makes it");
}
