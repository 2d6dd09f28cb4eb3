//! `derive exercise`: blanks, seeds and solutions.

use crate::support::programs::{EVERY_CONSTRUCT, FACTORIAL_1, SEMANTICS, fibonacci};
use crate::support::{derive, derive_reading};

const EVERY_PART: &str = "values,rules,envs,exprs";

fn sheet(flags: &[&str]) -> String {
    derive(&[&["exercise", "--format", "outline", FACTORIAL_1], flags].concat()).ok()
}

#[test]
fn each_kind_of_part_can_be_blank() {
    assert_eq!(sheet(&[]).matches("⇒ ?").count(), 15);
    assert_eq!(sheet(&["--blank", "rules"]).matches("by ?").count(), 15);
    assert_eq!(sheet(&["--blank", "envs"]).matches("? ⊢").count(), 14);
    assert_eq!(sheet(&["--blank", "exprs"]).matches("⊢ ? ⇒").count(), 14);
}

#[test]
fn a_seed_picks_the_same_blanks_each_time() {
    let seeded = |seed| sheet(&["--blank", "values,rules", "--count", "5", "--seed", seed]);
    assert_eq!(seeded("1").matches('?').count(), 5);
    assert_eq!(seeded("1"), seeded("1"));
    assert_ne!(seeded("1"), seeded("2"));
}

#[test]
fn an_unfilled_sheet_is_unfinished_and_its_solution_passes() {
    for program in [FACTORIAL_1, EVERY_CONSTRUCT, &fibonacci(4)] {
        for (semantics, count) in
            SEMANTICS.into_iter().flat_map(|word| ["1", "9", "40"].map(|count| (word, count)))
        {
            let flags =
                ["--format", "outline", "--blank", EVERY_PART, "--count", count, "--semantics", semantics];
            let checked = |more: &[&str]| {
                let sheet = derive(&[&["exercise", program], &flags[..], more].concat()).ok();
                derive_reading(&["check", "--against", program, "-"], sheet)
            };
            let unfilled = checked(&[]).exits(1).prints("unfinished");
            assert!(!unfilled.stdout.contains("wrong"), "{}", unfilled.stdout);
            checked(&["--solution"]).exits(0);
        }
    }
}

#[test]
fn a_sheet_filled_in_by_hand_passes() {
    let sheet = derive(&["exercise", "--format", "outline", "1 + 2"]).ok();
    let filled = |answers: [&str; 3]| {
        answers.iter().fold(sheet.clone(), |sheet, answer| sheet.replacen('?', answer, 1))
    };
    derive_reading(&["check", "-"], filled(["3", "1", "2"])).exits(0);
    derive_reading(&["check", "-"], filled(["4", "1", "2"])).exits(1).prints(":1: wrong");
}

#[test]
fn the_solution_has_the_layout_of_the_sheet() {
    let flags = ["exercise", FACTORIAL_1, "--blank", EVERY_PART, "--count", "12"];
    let frames = |more: &[&str]| -> Vec<(usize, usize)> {
        let text = derive(&[&flags, more].concat()).ok();
        let columns = |(row, line): (usize, &str)| -> Vec<_> {
            line.chars()
                .enumerate()
                .filter(|(_, c)| "─⊢⇒[".contains(*c))
                .map(|(column, _)| (row, column))
                .collect()
        };
        text.lines().enumerate().flat_map(columns).collect()
    };
    let (sheet, solution) = (frames(&[]), frames(&["--solution"]));
    assert!(sheet.iter().all(|place| solution.contains(place)));
    let boxes = |more: &[&str]| derive(&[&flags, more].concat()).ok().matches(r"\boxed").count();
    assert!(boxes(&["--latex"]) >= 12);
    assert_eq!(boxes(&["--latex"]), boxes(&["--latex", "--solution"]));
}

#[test]
fn an_exercise_that_cannot_be_set_says_why() {
    derive(&["exercise", "--blank", "envs", "--semantics", "subst", "1 + 2"])
        .exits(2)
        .says("no environments");
    derive(&["exercise", "--count", "9", "1 + 2"]).exits(0).says("only 3 blanks");
}

#[test]
fn the_boxes_of_a_legend_neither_overlap_nor_leave_the_picture() {
    let svg =
        derive(&["exercise", "--format", "svg", "val x = 1 + 1 in val y = 2 + 1 in val z = 2 + 2 in 0"]).ok();
    let numbers = |line: &str| Vec::from_iter(line.split('"').filter_map(|word| word.parse::<i64>().ok()));
    let rectangles = svg.lines().filter(|line| line.starts_with("<rect x")).map(numbers);
    let sides: Vec<_> = rectangles.filter(|rectangle| rectangle[3] == 2200).collect();
    let height: i64 =
        svg.split("viewBox=\"").nth(1).unwrap().split([' ', '"']).nth(3).unwrap().parse().unwrap();
    let tops: Vec<_> = sides[sides.len() - 6..].iter().step_by(2).map(|side| side[1]).collect();
    assert!(
        tops.windows(2).all(|pair| pair[1] - pair[0] > 2200) && tops[2] + 2200 < height,
        "{tops:?} {height}"
    );
}
