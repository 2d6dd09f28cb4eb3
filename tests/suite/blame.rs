//! `derive check` blames the slip and nothing else: no heading, no right step, and nothing that `derive` prints.

use crate::submissions::{assert_correct, assert_wrong, by, check};
use crate::support::{Folder, derive};

fn outline(system: &str, goal: &str) -> String {
    derive(&["--system", system, "--format", "outline", goal]).ok()
}

#[test]
fn a_location_is_fresh_though_an_unfilled_cycle_shows_it() {
    let tree = outline("boxes", "letrec p = (ref 5, ref 6) in 0");
    assert_correct(by("boxes", &tree), 7);
    assert_correct(by("boxes", &tree.replace("ℓ₁", "here")), 7);
    let twice = "∅, ∅ ⊢ letrec p = (ref 5, ref 6) in 0 ⇒ 0, [a ↦ 6]
  s, ∅ ⊢ (ref 5, ref 6) ⇒ (a, a), [a ↦ 6]
    s, ∅ ⊢ ref 5 ⇒ a, [a ↦ 5]
      s, ∅ ⊢ 5 ⇒ 5, ∅
    s, [a ↦ 5] ⊢ ref 6 ⇒ a, [a ↦ 6]
      s, [a ↦ 5] ⊢ 6 ⇒ 6, [a ↦ 5]
  s, [a ↦ 6] ⊢ 0 ⇒ 0, [a ↦ 6]
s = [p ↦ (a, a)]";
    assert_wrong(by("boxes", twice), "5", "Ref: ");
    let outside = "[p ↦ a], ∅ ⊢ ref 5 ⇒ a, [a ↦ 5]\n  [p ↦ a], ∅ ⊢ 5 ⇒ 5, ∅";
    assert_wrong(by("boxes", outside), "1", "Ref: ");
}

#[test]
fn a_piece_is_cited_over_a_judgment_whose_first_row_is_short() {
    let tree =
        "       D1\n1\n  => ((((1))))    2 => 2\n------------------------ Add\n1 + 2 => 3\n\nD1:\n1 => 1";
    assert_correct(check(tree, &[]), 4);
}

#[test]
fn narrow_and_tall_trees_pass() {
    let sum = (0..45).fold("0".to_owned(), |sum, n| format!("{} + ({sum})", n % 9));
    let defined = [
        "--define",
        r"INCREMENT=\x.x + 1",
        "--define",
        r"TWICE=\f.\x.f (f x)",
        "--define",
        r"K=\x.\y.x",
        "val y = 1 in K TWICE 0 INCREMENT y",
    ];
    let programs = [
        &[sum.as_str()][..],
        &defined,
        &[
            "--system",
            "ml",
            "fun a -> fun b -> fun c -> fun d -> fun f -> fun g -> fun h -> fun i -> fun j -> fun k -> fun l -> fun m -> (l, m)",
        ],
    ];
    for (program, width) in
        programs.into_iter().flat_map(|it| ["9", "16", "22", "31"].map(|width| (it, width)))
    {
        let tree = derive(&[program, &["--width", width, "--ascii", "--no-rails", "--no-cut"]].concat())
            .exits(0)
            .stdout;
        check(&tree, if program[0] == "--system" { &program[..2] } else { &[] }).exits(0);
    }
}

#[test]
fn a_row_may_end_in_a_lambda_and_an_axiom_may_have_a_broken_legend() {
    let cases = [
        (r"(\x.\y.x y) ((\x.\y.\x.y) \x.\x.x)", &["--ascii", "--no-names"][..]),
        (r"(\x.(\x.\x.x) \x.\y.x y) \y.\x.y", &["--style", "article"]),
    ];
    for (goal, flags) in cases {
        let tree = derive(&[&["--system", "lambda", "--width", "16", goal], flags].concat()).ok();
        check(&tree, &["--system", "lambda", "--against", goal]).exits(0);
    }
}

const CALL: &str = r"{} |- (\y.y * 3) 4 => 12
  {} |- \y.y * 3 => c
  {} |- 4 => 4
  r |- b => 12
    r |- y => 4
    r |- 3 => 3
r = [y -> 4]
c = <\y.b, {}>
b = y * 3";

#[test]
fn a_wrong_line_of_the_legend_is_blamed_for_the_steps_that_use_it() {
    assert_correct(check(CALL, &[]), 6);
    let with = |right, wrong| check(&CALL.replace(right, wrong), &[]);
    assert_wrong(
        with("[y -> 4]", "[y -> 9]"),
        "7",
        "`r` is not defined as line 4 needs it\n    expected [y ↦ 4]",
    );
    assert_wrong(with("[y -> 4]", "[z -> 4]"), "7", "found    [z ↦ 4]");
    assert_wrong(with("b, {}>", "b, r>"), "8", "A closure keeps the environment in which it is made");
    assert_wrong(with("b = y * 3", "b = y * 8"), "9", "expected y × 3");
    let both = CALL.replace("[y -> 4]", "[y -> 9]").replace("b = y * 3", "b = y * 8");
    check(&both, &[]).exits(1).prints(":7: wrong").prints(":9: wrong").prints("6 right, 2 wrong");
    // The legend is right here, and one step has the wrong name.
    let misnamed = CALL.replace("r |- 3", "q |- 3") + "\nq = [y -> 1]\nq |- y => 1";
    assert_wrong(check(&misnamed, &[]), "6", "wrong environment");
}

#[test]
fn a_definition_is_blamed_and_not_the_one_that_extends_it() {
    let tree = "{} |- val x = 1 in val y = 2 in x => 1\n  {} |- 1 => 1\n  a |- val y = 2 in x => 1\n    a |- 2 => 2\n    \
                b |- x => 1\nb = a[y -> 2]\na = [x -> 1]";
    assert_wrong(check(&tree.replace("[x -> 1]", "[x -> 7]"), &[]), "7", "`a` is not defined");
    assert_wrong(check(&tree.replace("[y -> 2]", "[y -> 7]"), &[]), "6", "`b` is not defined");
}

#[test]
fn the_task_tells_a_wrong_term_of_the_legend_from_a_wrong_premise() {
    let tree = "e => 3\n  1 => 1\n  2 => 2\ne = 1 + 7";
    assert_wrong(check(tree, &["--against", "1 + 2"]), "4", "`e` is not defined");
    assert_wrong(check(tree, &["--against", "1 + 7"]), "3", "the right operand");
}

#[test]
fn a_wrong_context_does_not_spoil_the_scheme_that_follows_it() {
    let tree = "|- let f x = x in 1 : int\n  x : a, y : a |- x : a\n  f : forall a. a -> a |- 1 : int";
    assert_wrong(by("ml", tree), "2", "wrong context");
}

#[test]
fn a_wrong_instance_is_blamed_where_it_is_chosen() {
    let tree = "G |- (f 1, []) : int * bool list\n  G |- f 1 : int\n    G |- f : int -> int\n    G |- 1 : int\n  \
                G |- [] : bool list\nG = f : forall a. a -> a";
    assert_correct(by("ml", tree), 5);
    let with = |right, wrong| by("ml", &tree.replace(right, wrong));
    assert_wrong(
        with("f : int -> int", "f : bool -> bool"),
        "3",
        "App in line 2 needs\n    expected int -> int",
    );
    assert_wrong(with("f : int -> int", "f : int -> bool"), "3", "Var");
    assert_wrong(with("[] : bool list", "[] : int list"), "5", "expected bool list");
    assert_wrong(with("f 1 : int", "f 1 : bool"), "2", "App: the result");
    // No instance would make this right.
    let tree = "G |- f 1 : bool\n  G |- f : bool -> bool\n  G |- 1 : int\nG = f : forall a. a -> a";
    assert_wrong(by("ml", tree), "1", "App needs `bool` from premise 2");
    // The step below agrees with the instance, so the slip is in the step between them.
    let tree =
        "|- fst ([], 1) : int list\n  |- ([], 1) : bool list * int\n    |- [] : int list\n    |- 1 : int";
    assert_wrong(by("ml", tree), "2", "Pair: the result");
}

#[test]
fn premises_out_of_order_are_told_as_such() {
    assert_wrong(check("5 - 2 => 3\n  2 => 2\n  5 => 5", &[]), "1", "Sub: premises 1 and 2 are swapped");
    let rotated = "(1, 2, 3) => (1, 2, 3)\n  2 => 2\n  3 => 3\n  1 => 1";
    assert_wrong(check(rotated, &[]), "1", "premise 3 belongs in place 1");
    let items = Vec::from_iter((1..=12).map(|n| n.to_string()));
    let mut premises = Vec::from_iter(items.iter().map(|n| format!("\n  {n} => {n}")));
    premises.swap(8, 11);
    let long = format!("({0}) => ({0}){1}", items.join(", "), premises.concat());
    assert_wrong(check(&long, &[]), "1", "premises 9 and 12 are swapped");
}

#[test]
fn a_heading_is_no_part_of_the_tree() {
    let headings = [
        "Q1",
        "Q1.",
        "Q1)",
        "Q 2 (b)",
        "**Q3**",
        "1.",
        "2.1",
        "Q1: typing",
        "20240017",
        "2024-03-01",
        "Student ID = 20240017",
        "student id = 7",
        "Name = A. N. Other",
        "Due date = 3/1",
        "학번 = 7",
    ];
    let trees = [
        ("built-in", "{} |- -(1) => -1\n  {} |- 1 => 1"),
        ("built-in", "------------ Num\n{} |- 1 => 1\n---------------- Neg\n{} |- -(1) => -1"),
        ("stlc", "|- \\x:int. x : int -> int\n  x : int |- x : int"),
        ("eopl", "(value-of zero?(0) {}) = true\n  (value-of 0 {}) = 0"),
    ];
    let folder = Folder::new();
    for (system, tree) in trees {
        for (nth, heading) in headings.iter().enumerate() {
            folder.write(&format!("{nth}.txt"), format!("{heading}\n\n{tree}\n"));
        }
        let report = folder.derive(&["check", "--system", system, "."]).exits(0).stdout;
        assert_eq!(report.matches("correct, 2 steps").count(), headings.len());
    }
    assert_correct(by("stlc", "Student ID = 7\nQ1.\n|- 1 : int by T-Int {}"), 1);
    assert_correct(by("stlc", "Q1\n----------- T-Int\n|- 1 : int"), 1);
    assert_correct(check("Q1\n-----\n1 => 1\nQ2. 2 => 2", &[]), 2);
}

#[test]
fn what_is_no_heading_must_still_be_true() {
    assert_wrong(check("Q1\n[total -> 1] |- total => 1\ntotal = 2", &[]), "3", "is a variable");
    assert_wrong(by("rcfae", "Q1\n|- 1 => 1\n1 + 1 = 3"), "3", "does not hold");
    assert_wrong(by("rcfae", "|- 1 => 1\n  some thing = 3"), "2", "does not hold");
    check("env |- 1 => 1\nenv = 1 +", &[]).exits(2).says("input:2");
    check("1-2\n  1 => 1\n  2 => 2", &[]).exits(2).says("input:1");
}

#[test]
fn a_byte_of_an_older_encoding_is_refused_only_in_the_derivation() {
    let checked = |bytes: &[u8]| Folder::new().with("a", bytes).derive(&["check", "a"]);
    assert_correct(checked(b"Name: Jos\xE9\n\xDCbung 1\n\xC0\xCC\xB8\xA7: \xB1\xE8\n1 => 1  # \xA7 2"), 1);
    checked(b"Q1\n2 \xD7 3 => 6\n  2 => 2\n  3 => 3")
        .exits(2)
        .says("0xD7 in line 2")
        .says("save it as UTF-8");
    checked(b"f 1 \xA2\xA1 1\n  1 => 1").exits(2).says("0xA2 in line 1");
    checked(b"1 \xA2\xA1 1").exits(2).says("0xA2 in line 1");
}
