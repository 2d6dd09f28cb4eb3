//! What programs mean: values, rules, environments and sharing.

use bigstep::Semantics::{Env, Subst};

use crate::reading::{Tree, json, list};
use crate::support::programs::{EVERY_CONSTRUCT, SEMANTICS, factorial, fibonacci, sum_to};
use crate::support::{assert_has, derive};

#[test]
fn values() {
    let cases = [
        ("1 + 2 * 3 - 4", "3"),
        ("10 - 3 - 2", "5"),
        ("if0 (λx.x) 1 2", "2"),
        ("val n = 5 in n -1", "4"),
        ("(λx.x) (-1)", "-1"),
        ("-7 / 2", "-3"),
        ("-7 % 2", "-1"),
        ("7 % -2", "1"),
        ("false && 1 / 0 = 0", "false"),
        ("true || x", "true"),
        ("1 < 2 && !(2 ≤ 1) || false", "true"),
        ("(λx.x + 1) (4, 5).1", "6"),
        ("⟨1, ⟨2, 3⟩⟩.1.0", "2"),
        ("@1 (1 + 1, true)", "@1 (2, true)"),
        ("val x = 1 in val f = λy.x in val x = 2 in f 0", "1"),
        ("(\\x y. x - y) 5 3", "2"),
        ("let rec f = fun n -> if n == 0 then 0 else f (n - 1) in f 3", "0"),
        ("def f(n) = if0 n 1 (2 * f (n - 1)) in f 10", "1024"),
        ("(λf.f 1) λv.v + 1", "2"),
        ("val μήκος' = 1 in val 合計_2 = 2 in μήκος' + 合計_2 # a comment\n// another", "3"),
        (&factorial(25), "15511210043330985984000000"),
        (EVERY_CONSTRUCT, "11"),
    ];
    for (program, value) in cases {
        for semantics in [Env, Subst] {
            assert_eq!(json(program, semantics)["value"], value, "{program}");
        }
    }
}

#[test]
fn premises_stand_in_evaluation_order_with_their_side_conditions() {
    let cases = [
        ("val x = 1 in x", "Val(Num, Id)", ""),
        ("6 / 3", "Div(Num, Num)", "3 ≠ 0"),
        ("if0 (λx.x) 1 2", "If0-false(Fun, Num)", "⟨λx.x, ∅⟩ ≠ 0"),
        ("def f(x) = x in 1", "Def(Num)", "σ₁ = [f ↦ ⟨λx.x, σ₁⟩]"),
        ("letrec x = 1 in x", "Letrec(Num, Id)", "σ₁ = [x ↦ 1]"),
        ("if 1 < 2 then 3 else x", "If-true(Lt(Num, Num), Num)", ""),
        ("false && x", "And-false(Bool)", ""),
        ("(1, 2).1", "Proj(Tuple(Num, Num))", "1 < 2"),
        ("sumcase @0 1 of (λx.x, y)", "Sumcase(Alt(Num), Fun, Id)", "0 < 2"),
    ];
    for (program, rules, condition) in cases {
        let tree = Tree::of(&json(program, Env));
        assert_eq!((&*tree.rules(), &*tree.conditions.concat()), (rules, condition));
    }
}

#[test]
fn terms_print_as_in_the_article() {
    let cases = [
        ("((1 + 2) + 3)", "1 + 2 + 3"),
        ("1 + (2 + 3)", "1 + (2 + 3)"),
        ("1 + 2 * 3", "1 + (2 × 3)"),
        ("((f a) b)", "f a b"),
        ("f p.0", "f p.0"),
        ("n -1", "n - 1"),
        ("f (-1)", "f (-1)"),
        ("f \\v. x x v", "f (λv.x x v)"),
    ];
    for (typed, printed) in cases {
        assert_eq!(json(typed, Env)["nodes"][0]["expr"], printed);
    }
}

#[test]
fn substitution_avoids_capture() {
    assert_eq!(json("(λx.λy.x) (λz.y)", Subst)["value"], "λy'.λz.y");
    assert_eq!(json("(λx.λy.x) (λz.y) 1 2", Subst)["status"], "stuck");
}

#[test]
fn the_same_extension_has_one_name_and_the_same_call_one_node() {
    let derivation = json("val f = λx.x + 1 in f 1 + f 1", Env);
    assert_eq!(list(&derivation["environments"]).len(), 2);
    let calls = list(&derivation["nodes"]).iter().filter(|node| node["rule"] == "App");
    let bodies: Vec<_> = calls.map(|call| &call["premises"][2]).collect();
    assert!(bodies.len() == 2 && bodies[0] == bodies[1]);
}

#[test]
fn fibonacci_of_80_is_stored_in_under_two_thousand_nodes() {
    for semantics in SEMANTICS {
        let stats = derive(&["--stats", "--semantics", semantics, &fibonacci(80)]).ok();
        let figure =
            |name| stats.lines().find_map(|line| line.strip_prefix(name)?.parse::<u64>().ok()).unwrap();
        // A base case has 5 judgments, and any other call 15 besides those of its two calls.
        let tree = (2..=80).fold((5, 5), |(a, b): (u64, u64), _| (b, 15 + a + b)).1 + 3;
        assert_eq!(figure("nodes: "), tree);
        assert!(figure("stored: ") < 2000);
    }
    assert_eq!(derive(&["--value", &fibonacci(80)]).ok(), "23416728348467685\n");
}

#[test]
fn a_sum_to_100_000_does_not_overflow_the_stack() {
    let stats = derive(&["--stats", &sum_to(100_000)]).ok();
    assert_eq!(stats, "nodes: 900006\nstored: 900006\ndepth: 300003\nenvironments: 100002\n");
    assert_eq!(derive(&["--value", &sum_to(100_000)]).ok(), "5000050000\n");
}

#[test]
fn an_initial_environment() {
    for bindings in ["x=3, y=2", "[x ↦ 3, y ↦ 2]", "x=3, y=x-1"] {
        for semantics in SEMANTICS {
            assert_eq!(
                derive(&["--env", bindings, "--semantics", semantics, "--value", "x * y"]).ok(),
                "6\n"
            );
        }
    }
    derive(&["--env", "x=3", "x + 1"]).prints("σ₁ ⊢ x + 1 ⇒ 4").prints("σ₁ = [x ↦ 3]");
    derive(&["--env", "x=", "x"]).exits(2).says("--env:1:3");
}

#[test]
fn a_defined_name_is_shown_as_the_name() {
    let outline = derive(&["--define", "two=λf.λx.f (f x)", "--format", "outline", "two (λk.k + 1) 0"]).ok();
    assert!(outline.starts_with("∅ ⊢ two (λk.k + 1) 0 ⇒ 2"));
    assert_has(&outline, "\ntwo = λf.λx.f (f x)\n");
    assert_eq!(derive(&["--define", "a=1", "--value", "val a = 2 in a"]).ok(), "2\n");
    derive(&["--define", "open=λx.y", "open"]).exits(2).says("`y`");
}

#[test]
fn a_reduction_shows_each_step_with_its_substitution() {
    let steps = derive(&["reduce", "(λx.x + x) (1 + 2)"]).ok();
    assert_eq!(steps, "  (λx.x + x) (1 + 2)\n→ (λx.x + x) 3\n→ 3 + 3   (x ← 3)\n→ 6\n");
    derive(&["reduce", "1 + (λx.x) true"]).exits(1).prints("→ 1 + true").says("stuck");
    derive(&["reduce", "(λx.x x) (λx.x x)"]).exits(1).says("diverges");
}
