//! A failure underlines the part of the program that is at fault, and then quotes the rule.

use super::by;
use crate::support::{Ran, assert_lacks, derive};

/// The line of the program with `«` and `»` around what is underlined, and the words beside that.
#[track_caller]
fn underlined(ran: Ran) -> (String, String) {
    let lines: Vec<_> = ran.stderr.lines().collect();
    assert!(lines[1].contains("--> program:"), "{}", ran.stderr);
    let [text, marks] = [lines[3], lines[4]].map(|line| line.split_once("| ").unwrap().1);
    let (from, to) = (marks.find('^').unwrap(), marks.rfind('^').unwrap() + 1);
    let part = |from, to| text.chars().take(to).skip(from).collect::<String>();
    (format!("{}«{}»{}", part(0, from), part(from, to), part(to, usize::MAX)), marks[to..].trim().to_owned())
}

#[test]
fn the_occurrence_at_fault_is_underlined() {
    let cases = [
        ("stlc", "(λx:int. x + «false») 2"),
        ("stlc", "if true then (if true then 1 else «true») else 1"),
        ("stlc", "(λy:int. y) («y» + 1)"),
        ("stlc", "b : bool ⊢ if b then 1 + «b» else 0 : ?"),
        ("stlc", "(λf:int → int. f 1) («λx:bool. x»)"),
        ("ml", "let f = fun x -> x + 1 in if true then f 1 else f «true»"),
        ("imp", "x := 1; y := «z» + 1; z := z"),
        ("imp", "i := 0; while i < 3 do (if i = 2 then j := «k» else skip; i := i + 1); k := k"),
        ("rcfae", "val f = λx. «x» + 1 in f 1 + f true"),
        ("rcfae", "(1, 2 + «true», true)"),
        ("eager", "(λx. x + «true») (if true then 1 else 2)"),
        ("eager", "(λx. 1 + «x») true"),
        ("dynamic", "let x = 1 in (fun y -> y + «true») x"),
        ("stlc", r"(\lambda x:int. x + «false») 2"),
    ];
    for (system, marked) in cases {
        let ran = derive(&["--system", system, &marked.replace(['«', '»'], "")]).exits(1);
        assert_eq!(underlined(ran).0, marked);
    }
}

#[test]
fn the_rule_is_quoted_after_the_program() {
    let ran = derive(&["--system", "stlc", "1 + false"]).exits(1);
    let place = |words| ran.stderr.find(words).unwrap();
    assert!(place("this gives `bool`, which does not fit T-Add") < place("Γ ⊢ e₁ : int   Γ ⊢ e₂ : int"));
}

#[test]
fn of_several_outputs_only_the_one_that_does_not_fit_is_named() {
    let (part, words) = underlined(derive(&["--system", "boxes", "val x = 7 in !x"]).exits(1));
    assert_eq!((&*part, &*words), ("val x = 7 in !«x»", "this gives `7`, which does not fit Deref"));
}

#[test]
#[cfg(feature = "pictures")]
fn the_web_page_underlines_it_in_the_program_and_the_premise_in_the_rules() {
    let request =
        r#"{"job": {"kind": "tree"}, "system": "stlc", "program": "λ𝑥:int.\n  𝑥 + true", "width": 40}"#;
    let reply: serde_json::Value = serde_json::from_slice(&bigstep::web::answer(request.as_bytes())).unwrap();
    let places = &reply["places"];
    assert_eq!((&places[0]["editor"], &places[1]["editor"]), (&"program".into(), &"rules".into()));
    assert_eq!((&places[0]["from"], &places[0]["to"]), (&16.into(), &20.into()));
}

#[test]
fn a_body_that_occurs_twice_is_blamed_on_its_call() {
    let ran =
        derive(&["--system", "rcfae", "val f = λx. x + 1 in val g = λx. x + 1 in f 1 + g true"]).exits(1);
    let (part, words) = underlined(ran);
    assert!(part.ends_with("f 1 + «g true»"), "{part}");
    assert_eq!(words, "the failure comes from this");
}

#[test]
fn a_computed_value_is_not_taken_for_a_literal_that_is_like_it() {
    let ran = derive(&["--system", "eager", "(λf. f 1) (1 + 1) + 2"]).exits(1);
    assert_eq!(underlined(ran).0, "(λf. «f» 1) (1 + 1) + 2");
    let (part, words) = underlined(derive(&["reduce", "--system", "lambda", "(λx. x x) (λz. y)"]).exits(1));
    assert_eq!((&*part, &*words), ("«(λx. x x) (λz. y)»", "the failure comes from this"));
}

#[test]
fn the_cross_stands_at_the_goal_that_no_rule_fits() {
    let rules = "syntax\n  o ::= push | pop\n  p ::= halt | o; p\n  k ::= nil | cell k\njudgment k ⊢ p\nstart nil ⊢ p\n\n\
                 --- Halt\nk ⊢ halt\n\ncell k ⊢ p\n--- Push\nk ⊢ push; p\n\nk ⊢ p\n--- Pop\ncell k ⊢ pop; p\n";
    let ran = by(rules, &["--format", "outline", "push; pop; pop; halt"]).exits(1);
    let tree = "\
nil ⊢ push; pop; pop; halt  by Push
  cell nil ⊢ pop; pop; halt  by Pop
    nil ⊢ pop; halt
      ✗ no rule applies
";
    assert_eq!(ran.stdout, tree);
    assert_eq!(underlined(ran).0, "push; pop; «pop; halt»");
}

#[test]
fn a_failed_look_up_shows_no_value() {
    let ran = derive(&["--system", "imp", "a := 2; b := c"]).exits(1).says("`c` is not bound in `[a ↦ 2]`");
    assert!(ran.stdout.contains("[a ↦ 2](c) = ?"), "{}", ran.stdout);
    assert_lacks(&ran.stdout, "α");
    let tree = derive(&["--system", "ml", "fun x -> y"]).exits(1).stdout;
    assert!(tree.contains("y : ? ∈ (x : α)"), "{tree}");
}

#[test]
fn the_reason_of_a_failure_has_each_term_in_its_place() {
    derive(&["--system", "stlc", "--format", "json", "y"])
        .exits(1)
        .prints(r#""reason": "in T-Var, y is not bound in ∅""#);
}
