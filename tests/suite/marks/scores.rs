//! `--points` and `--sheet`.

use super::{ANSWER, PROGRAM, rows};
use crate::submissions::check;
use crate::support::programs::FACTORIAL_1;
use crate::support::{Folder, assert_has, derive};

/// The score, after checking that the costs of the findings add up to what is lost.
#[track_caller]
fn scored(text: &str, flags: &[&str]) -> f64 {
    let row = &rows(&check(text, &[flags, &["--format", "json"]].concat()))[0];
    let costs = row["findings"].as_array().unwrap().iter().filter_map(|finding| finding["cost"].as_f64());
    let (score, points) = (row["score"].as_f64().unwrap(), row["points"].as_f64().unwrap());
    assert!(row["status"] == "unreadable" || (costs.sum::<f64>() + score - points).abs() < 1e-6, "{row}");
    score
}

#[track_caller]
fn score(text: &str) -> f64 {
    scored(text, &["--system", "imp", "--against", PROGRAM, "--points", "11"])
}

fn without(text: &str, lines: std::ops::RangeInclusive<usize>) -> String {
    text.split_inclusive('\n')
        .zip(1..)
        .filter(|(_, nth)| !lines.contains(nth))
        .map(|(line, _)| line)
        .collect()
}

#[test]
fn one_slip_costs_one_step() {
    assert_eq!(score(ANSWER), 11.0);
    let slips = [
        ("=> 2  by Num", "=> 7  by Num"),
        ("by Le", "by Lt"),
        ("<2, [x |-> 3]>", "<2, [x |-> 3>"),
        ("<2, [x |-> 3]>", "<2, {}>"),
        ("<x + 1, [x |-> 3]>", "<x + 2, [x |-> 3]>"),
        ("<x + 1, [x |-> 3]> =>", "<x + 1, [x |-> 3] =>"),
        ("<x := 3; if x <= 2", "<x := 3; if x <= 5"),
        ("<x := 3; if", "<x := 3 ; ; if"),
        ("=> false", "=> ?"),
        ("=> false", "=>"),
        ("      <2, [x |-> 3]> => 2  by Num\n", ""),
        ("      <2, [x |-> 3]> => 2  by Num\n", "      <2, [x |-> 3]> => 2  by Num\n      <9, {}> => 9\n"),
        ("by Var\n      <2", "by Var\n        [x |-> 3](x = 3\n      <2"),
    ];
    for (right, wrong) in slips {
        assert_eq!(score(&ANSWER.replacen(right, wrong, 1)), 10.0, "{wrong}");
    }
}

#[test]
fn what_follows_from_a_slip_costs_nothing_more() {
    let carried = ANSWER.replace("=> 3  by Num", "=> 5  by Num").replace("x |-> 3", "x |-> 5");
    let carried =
        carried.replace("=> 3  by Var", "=> 5  by Var").replace("y |-> 4", "y |-> 6").replace("=> 4", "=> 6");
    assert_eq!(score(&carried), 10.0);
    assert_eq!(score(&carried.replace("<2, [x |-> 5]>", "<2, [x |-> 5>")), 9.0);
    let other_branch = without(ANSWER, 8..=11).replace("=> false", "=> true").replace("If-false", "If-true")
        + "    <y := 0, [x |-> 3]> => [x |-> 3, y |-> 4]\n      <0, [x |-> 3]> => 0\n";
    assert_eq!(score(&other_branch.replace("y |-> 4", "y |-> 0")), 10.0);
}

#[test]
fn a_slip_that_skips_most_of_the_work_does_not_earn_it() {
    let flags =
        ["--system", "imp", "--against", "<while 0 < x do x := x - 1, x |-> 3> => ?", "--points", "28"];
    let short = "<while 0 < x do x := x - 1, [x |-> 3]> => [x |-> 3]\n  <0 < x, [x |-> 3]> => false\n    <0, [x |-> 3]> => 0\n    <x, [x |-> 3]> => 3\n";
    // Three steps are right, and as many again are forgiven.
    assert_eq!(scored(short, &flags), 6.0);
    check(short, &flags).prints("leaves out most of the derivation");
}

#[test]
fn only_work_that_the_question_needs_earns_anything() {
    let outline =
        |program: &str| derive(&["--system", "imp", "--format", "outline", "--ascii", program]).ok();
    assert_eq!(score(&outline("x := 1; y := 2 + 3 + 4 + 5 + 6")), 0.0);
    assert_eq!(score(&outline("x := 3; y := 0")), 0.0);
    let near = outline(&PROGRAM.replace("x + 1", "x + 2"));
    assert_eq!([score(&near), score(&near.replace("by Seq", "by Skip"))], [0.0, 0.0]);
    let padding: String =
        outline("<1 + 1 + 1 + 1, {}> => ?").lines().map(|line| format!("  {line}\n")).collect();
    assert_eq!(score(&format!("<{PROGRAM}, {{}}> => {{}} by Seq\n{padding}")), 0.0);
    assert_eq!(score(&without(ANSWER, 2..=11)), 1.0);
    assert_eq!(score(&without(ANSWER, 8..=11)), 7.0);
    // Padding in the place of a premise earns nothing, be it right or wrong.
    for product in [49, 50] {
        let padding = format!(
            "      <7 * 7, [x |-> 3]> => {product}\n        <7, [x |-> 3]> => 7\n        <7, [x |-> 3]> => 7\n"
        );
        assert_eq!(score(&(without(ANSWER, 9..=11) + &padding)), 8.0);
    }
    // A blank condition does not excuse the branch.
    assert_eq!(score(&without(ANSWER, 8..=11).replace("=> false", "=> ?")), 6.0);
    // A gap does not excuse a wrong result below it.
    assert_eq!(score(&without(ANSWER, 11..=11)), 10.0);
    assert_eq!(score(&without(ANSWER, 11..=11).replace("y |-> 4", "y |-> 9")), 9.0);
    assert_eq!(score("I ran out of time."), 0.0);
    // Another question of the same homework neither earns nor costs.
    assert_eq!(score(&format!("<skip, {{}}> => [x |-> 1]\n{ANSWER}")), 11.0);
}

#[test]
fn a_line_of_the_legend_costs_one_step() {
    let named = ANSWER.replace("[x |-> 3]", "s1");
    assert_eq!(score(&format!("{named}s1 = [x |-> 3]")), 11.0);
    for legend in ["s1 = [x |-> 4]", "s1 = [x |-> 3", "s1 = [x |-> ?]", ""] {
        assert_eq!(score(&format!("{named}{legend}")), 10.0, "{legend}");
    }
}

#[test]
fn a_missing_brace_costs_one_step_too() {
    let (answer, flags) =
        ("1 + 2 => 3 by Add { 1 => 1 by Num {}; 2 => 2 by Num {} }", ["--against", "1 + 2", "--points", "3"]);
    for slip in [answer.replacen("{}", "{", 1), answer.replace("{} }", "{}"), format!("{answer} }}")] {
        assert_eq!(scored(&slip, &flags), 2.0, "{slip}");
    }
}

#[test]
fn any_valid_derivation_has_all_points_and_a_detour_earns_none() {
    let rules = "syntax\n  n ::= Z | S(n)\n\njudgment n₁ < n₂\n\n--- Succ\nn < S(n)\n\nn₁ < n₂   n₂ < n₃\n--- Trans\nn₁ < n₃\n\nn₁ < n₂\n--- Again\nn₁ < n₂\n";
    let folder = Folder::new().with("less.rules", rules);
    let path = folder.path("less.rules");
    let flags = ["--system", path.to_str().unwrap(), "--against", "Z < S(S(S(Z)))", "--points", "5"];
    let left = "Z < S(S(S(Z))) by Trans\n  Z < S(S(Z)) by Trans\n    Z < S(Z)\n    S(Z) < S(S(Z))\n  S(S(Z)) < S(S(S(Z))) by Succ\n";
    let right = "Z < S(S(S(Z))) by Trans\n  Z < S(Z) by Succ\n  S(Z) < S(S(S(Z))) by Trans\n    S(Z) < S(S(Z))\n    S(S(Z)) < S(S(S(Z)))\n";
    for answer in [left, right] {
        assert_eq!(scored(answer, &flags), 5.0);
        assert_eq!(scored(&answer.replace("by Succ", "by Foo"), &flags), 4.0);
    }
    let circling = |turns: usize| -> String {
        let lines = (0..turns).map(|depth| format!("{}Z < S(S(S(Z))) by Again\n", " ".repeat(depth)));
        lines.chain([format!("{}...", " ".repeat(turns))]).collect()
    };
    assert_eq!([1, 6].map(|turns| scored(&circling(turns), &flags)), [1.0, 1.0]);
}

#[test]
fn what_a_sheet_shows_earns_nothing_and_its_solution_earns_all() {
    let tasks = [
        ("built-in", FACTORIAL_1),
        ("imp", PROGRAM),
        ("ml", "let id = fun x -> x in id 1"),
        ("eager", "(λx.x + 1) 2"),
    ];
    for (system, program) in tasks {
        for (blanks, format) in [
            ("values", "outline"),
            ("rules", "text"),
            ("envs,exprs", "outline"),
            ("values,rules,envs,exprs", "latex"),
        ] {
            let make = |more: &[&str]| {
                derive(
                    &[
                        &["exercise", program, "--system", system, "--blank", blanks, "--format", format],
                        more,
                    ]
                    .concat(),
                )
                .ok()
            };
            let folder = Folder::new().with("sheet", make(&[])).with("solution", make(&["--solution"]));
            let flags =
                ["check", "--system", system, "--sheet", "sheet", "--points", "10", "sheet", "solution"];
            folder.derive(&flags).prints("blank, 0 of 10 points").prints("steps, 10 of 10 points");
        }
    }
}

#[test]
fn a_blank_that_was_deleted_is_a_blank() {
    let sheet = |blanks| {
        derive(&["exercise", PROGRAM, "--system", "imp", "--blank", blanks, "--format", "outline"]).ok()
    };
    let folder = Folder::new()
        .with("rules", sheet("rules"))
        .with("values", sheet("values"))
        .with("both", sheet("values,rules"));
    let on = |sheet: &str, answer: &str| {
        folder.write("a", answer);
        folder.derive(&["check", "--system", "imp", "--sheet", sheet, "--points", "11", "a"])
    };
    on("rules", &sheet("rules").replace("  by ?", "")).exits(1).prints("0 right, 11 blank, 0 of 11");
    on("rules", &sheet("rules").replace(" ?", "")).prints("11 blank, 0 of 11");
    on("values", &sheet("values").replace("⇓ ?", "⇓")).prints(" blank, 0 of 11");
    on("rules", &ANSWER.replace("  by Le", "")).prints("a:5: unfinished: the rule's name").prints("10 of 11");
    on("both", &ANSWER.replace("by Le", "by Lt")).prints("10.5 of 11");
    on("values", &without(ANSWER, 7..=7)).prints("10 of 11");
    // A guess is not made right by the blanks above it.
    on("values", &sheet("values").replacen("⇓ ?", "⇓ ∅", 1)).prints(", 0 of 11");
    folder.write("a", ANSWER.replace("  by Le", ""));
    folder
        .derive(&["check", "--system", "imp", "--sheet", "rules", "a"])
        .exits(1)
        .prints("10 right, 1 blank\n");
}

#[test]
fn a_task_that_cannot_be_scored_is_refused() {
    check("1 => 1", &["--points", "1"]).exits(2).says("needs the question");
    check("1 => 1", &["--points", "0", "--against", "1"]).exits(2).says("above 0");
    check("1 => 1", &["--points", "1", "--against", "x"]).exits(2).says("has no derivation");
    let folder = Folder::new().with("full", "1 => 1").with("sheet", "1 => ?");
    folder.derive(&["check", "--sheet", "full", "full"]).exits(2).says("has no blanks");
    folder
        .derive(&["check", "--sheet", "sheet", "--against", "2", "full"])
        .exits(2)
        .says("not about the program");
    folder.derive(&["check", "--sheet", "sheet", "full", "-o", "sheet"]).exits(2).says("would overwrite");
}

#[test]
fn every_report_has_the_score_and_the_tree_shows_where_it_went() {
    let folder = Folder::new().with("a.txt", "1 + 2 => 3 by Add\n  1 => 1 by Num\n  2 => 7 by Num\n");
    let run = |more: &[&str]| {
        folder.derive(&[&["check", "--against", "1 + 2", "--points", "10", "a.txt"], more].concat()).exits(1)
    };
    run(&[]).prints("gives [-3.33]\n").prints("2 right, 1 wrong, 6.67 of 10 points");
    run(&["--format", "csv"]).prints("message,score,student\r\n").prints(",6.67,\"a\"\r\n");
    run(&["-o", "out/{name}.txt"]);
    assert_has(&folder.text("out/a.txt"), "─ Num ✗ −3.33 (1)\n");
    assert_has(&folder.text("out/a.txt"), "✗ −3.33 (1) Line 3");
}

#[test]
fn an_assumed_premise_earns_and_costs_nothing_and_every_report_names_it() {
    let goal = "{x = 1} y := x + 1 {y = 2}";
    let flags = ["--system", "hoare", "--against", goal, "--points", "2"];
    for format in ["text", "latex"] {
        let tree = derive(&["--system", "hoare", "--format", format, goal]).ok();
        check(&tree, &flags[..2]).exits(0).prints("correct if its assumed premises hold, 3 steps");
    }
    let terse = format!("{goal} by Strengthen\n  {{x + 1 = 2}} y := x + 1 {{y = 2}} by Assign");
    assert_eq!([scored(&terse, &flags), scored(&terse.replace("Assign", "Skip"), &flags)], [2.0, 1.0]);
    check(&terse, &[&flags[..], &["--format", "json"]].concat()).prints(r#""assumed": true"#);
    check(&terse, &[&flags[..], &["--format", "csv"]].concat()).prints("if its assumed premises hold");
    check("{x = 1} skip {x = 1}", &flags[..2]).prints("correct, 1 step");
}
