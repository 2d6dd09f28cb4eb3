//! Failure teaches: each error names its cause and its place.

use bigstep::Semantics::{Env, Subst};

use crate::reading::{json, list};
use crate::support::programs::{SEMANTICS, factorial};
use crate::support::{Folder, derive};

#[test]
fn a_syntax_error_has_a_place_and_a_hint() {
    let cases = [
        ("if0 n-1 a b", "1:6", "`if0 (n - 1) a b`"),
        ("if0 n then 1 else 2", "1:7", "no `then` or `else`"),
        ("λx x", "1:5", "a `.` goes between"),
        ("val x = 1\nx", "2:2", "needs `in`"),
        ("(1 + 2", "1:7", "this parenthesis is not closed"),
        ("1 + 2)", "1:6", "closes nothing"),
        ("1 < 2 < 3", "1:7", "join them with `&&`"),
        ("μf.1", "1:4", "`μf.λx. …`"),
        ("val in = 1 in 2", "1:5", "`in` is a keyword"),
        ("", "1:1", "found no program"),
        ("App(Nmu(1), Num(2))", "1:5", "did you mean `Num`?"),
        ("{with {x 1}}", "1:2", "`{with {x e} body}`"),
    ];
    for (program, place, hint) in cases {
        let ran = derive(&[program]).exits(2).says(&format!("program:{place}\n")).says(hint).says("^");
        assert_eq!(ran.stdout, "");
    }
}

#[test]
fn latex_markup_is_not_dropped_from_a_term_that_is_not_latex() {
    for program in ["1 $ 2", "(\\x. x) $ 1 + 2", "\\x. x & x", "\\x. x ~ 1"] {
        derive(&[program]).exits(2);
    }
}

#[test]
fn an_error_in_a_file_names_the_file() {
    Folder::new().with("a.rcfae", "1 +\n\t* 2").derive(&["-f", "a.rcfae"]).exits(2).says("a.rcfae:2:2");
}

#[test]
fn a_stuck_program_shows_how_far_it_got_and_why() {
    let cases = [
        ("1 + x", "`x` is a free identifier"),
        ("1 2", "a number cannot be applied"),
        ("(λx.x) + 1", "a function stands where a number is needed"),
        ("if 1 then 2 else 3", "a number stands where a boolean is needed"),
        ("true && 1", "a number stands where a boolean is needed"),
        ("true = true", "a boolean stands where a number is needed"),
        ("1 / 0", "the divisor is zero"),
        ("1 % 0", "the divisor is zero"),
        ("(1, 2).2", "no such component"),
        ("sumcase @2 1 of (λx.x, λx.x)", "no branch for this tag"),
    ];
    for (program, reason) in cases {
        for semantics in SEMANTICS {
            let ran = derive(&["--semantics", semantics, program]).exits(1).says(reason);
            let ran = ran.prints("✗ no rule applies").prints("⇒ ?");
            assert_eq!(derive(&["--allow-stuck", "--semantics", semantics, program]).ok(), ran.stdout);
        }
    }
}

#[test]
fn a_placeholder_cannot_be_read_before_it_is_filled() {
    derive(&["letrec x = x + 1 in x"]).exits(1).says("`x` is used before it has a value");
}

#[test]
fn an_unfinished_node_has_no_value() {
    let derivation = json("1 + x", Env);
    let values: Vec<_> = list(&derivation["nodes"]).iter().map(|node| node["value"].as_str()).collect();
    assert_eq!((derivation["status"].as_str(), values), (Some("stuck"), vec![None, Some("1"), None]));
    assert_eq!(derive(&["--value", "1 + x"]).exits(1).stdout, "");
}

#[test]
fn a_loop_that_needs_its_own_judgment_has_no_derivation() {
    for program in ["(λx.x x) (λx.x x)", "(μf.λn.f n) 1", "letrec f = λn.1 + f (1 - n) in f 0"] {
        derive(&[program]).exits(1).says("no derivation");
        assert!([Env, Subst].iter().all(|&semantics| json(program, semantics)["status"] == "diverges"));
    }
}

#[test]
fn a_runaway_stops_with_its_last_calls() {
    let ran = derive(&[&factorial(-1)])
        .exits(3)
        .says("1,000,000 nodes")
        .says("--max-nodes")
        .says("with n = -111111");
    assert!(ran.stdout.is_empty() && ran.stderr.len() < 2000);
}

#[test]
fn a_habit_from_another_language_gets_a_hint() {
    for (program, hint) in
        [("not true", "`!e`"), ("fst (1, 2)", "`p.0`"), ("True", "`true`"), ("5 mod 2", "`a % b`")]
    {
        derive(&[program]).exits(1).says(hint);
    }
    derive(&["(x.x + 1) 2"]).exits(2).says("`λx. …`");
}
