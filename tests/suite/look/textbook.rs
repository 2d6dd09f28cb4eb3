//! A tree is laid out, and its terms are written, as in a textbook.

use crate::support::programs::{FACTORIAL_1, LOOP, POLYMORPHIC_LET};
use crate::support::{assert_has, assert_lacks, derive, derive_reading};

#[test]
fn a_loop_names_its_stores_and_sets_its_premises_side_by_side() {
    let text = derive(&["--system", "imp", LOOP]).ok();
    ["c₂ = while 0 < x do c₁\n", "σ₂ = [x ↦ 2, y ↦ 1]\n", "σ₂(x) = 2"]
        .iter()
        .for_each(|line| assert_has(&text, line));
    assert_eq!(text.matches('[').count(), 5);
    derive_reading(&["check", "--system", "imp", "-"], &text).prints("correct, 41 steps");
    for (format, rail) in [("text", "└"), ("latex", r"\vrule"), ("svg", "width=\"40\""), ("typst", "stroke")]
    {
        assert_lacks(&derive(&["--system", "imp", LOOP, "--format", format]).ok(), rail);
    }
}

#[test]
fn a_store_is_written_out_in_a_small_tree_and_in_what_is_read_again() {
    derive(&["--system", "imp", "x := 1; y := x"]).prints("⟨x, [x ↦ 1]⟩ ⇓ 1");
    for flags in
        [["--format", "json"], ["--format", "outline"], ["--style", "article"], ["--no-names", "--cut"]]
    {
        assert_lacks(&derive(&[&["--system", "imp", LOOP], &flags[..]].concat()).ok(), "σ₁");
    }
}

#[test]
fn small_and_large_contexts_are_numbered_together() {
    let text = derive(&["--system", "ml", "fun f -> fun x -> f (f (f (x + 1)))"]).ok();
    let names = Vec::from_iter(text.lines().filter_map(|line| line.split_once(" = ")).map(|(name, _)| name));
    let mut distinct = names.clone();
    distinct.dedup();
    assert!(names.contains(&"Γ₁") && names == distinct, "{text}");
    derive_reading(&["check", "--system", "ml", "-"], &text).exits(0);
}

#[test]
fn the_assumptions_of_a_proof_are_named_when_they_recur() {
    let text = derive(&["--system", "deduction", "(p → q → r) → (p → q) → p → r"]).ok();
    assert_has(&text, "Γ₂, p ⊢ p → q → r");
    assert_lacks(&text, "│");
    derive_reading(&["check", "--system", "deduction", "-"], &text).exits(0);
}

#[test]
fn with_no_stack_there_is_one_row_above_each_bar() {
    for (system, program, width) in [("built-in", FACTORIAL_1, "80"), ("imp", LOOP, "50")] {
        let ran = derive(&["--no-stack", "--system", system, "--width", width, program]);
        assert_eq!(ran.stderr, "");
        assert_lacks(&ran.stdout, "│");
        derive_reading(&["check", "--system", system, "-"], ran.stdout).exits(0);
    }
    assert_lacks(&derive(&["--no-stack", "--no-rails", "--latex", FACTORIAL_1]).ok(), "gathered");
    assert_lacks(&derive(&["slides", "--no-stack", "--format", "html", FACTORIAL_1]).ok(), "class=\"rail");
}

#[test]
fn an_argument_has_the_parentheses_that_a_person_would_write() {
    derive(&["--system", "ml", "fun f -> f fun y -> y"]).prints("fun f -> f (fun y -> y)");
    derive(&["--system", "ml", "fun p -> fst snd p"]).prints("fun p -> fst (snd p)");
    derive(&["--system", "imp", "⟨¬¬true, ∅⟩ ⇓ ?"]).prints("⟨¬¬true, ∅⟩");
    let rules = "syntax\n e ::= 5 | ref e | !e\njudgment e ok\n\n--- R\ne ok\n";
    let course = crate::support::Folder::new().with("a.rules", rules);
    course.derive(&["--system", "a.rules", "!ref !5 ok"]).prints("!(ref !5) ok");
}

#[test]
fn a_context_can_be_told_from_the_binding_before_it() {
    derive(&["--system", "stlc", "λx:int. λy:int. x"]).prints("x : int ∈ (x : int, y : int)");
}

#[test]
fn a_side_condition_that_says_nothing_is_left_out_of_the_picture_alone() {
    let shown = |format| derive(&["--system", "ml", "--format", format, POLYMORPHIC_LET]).ok();
    let text = shown("text");
    ["inst(α)", "x : α ∈"].iter().for_each(|idle| assert_lacks(&text, idle));
    ["id : ∀α. α -> α ∈ Γ₁", "bool -> bool = inst(∀α. α -> α)"]
        .iter()
        .for_each(|said| assert_has(&text, said));
    derive_reading(&["check", "--system", "ml", "-"], &text).exits(0);
    assert_lacks(&derive(&["--system", "systemf", "Λα. λx:α. x"]).ok(), "FV(∅)");
    assert_lacks(&derive(&["--system", "records", "{a : int} <: {a : top}"]).ok(), "a = a");
    ["outline", "json"].into_iter().for_each(|format| assert_has(&shown(format), "α = inst(α)"));
}
