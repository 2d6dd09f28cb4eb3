//! Evaluation contexts.

use bigstep::{Format, Options, System};
use proptest::prelude::*;

use super::{by, checked, found, marked, reduced, rules_of};
use crate::generate::seeded;
use crate::support::derive;

const TERMS: &str = "\
syntax
  x ::= <name>
  n ::= <integer>
  e ::= x | n | λx.e | e e | e + e | (e, …, e)
  v ::= n | λx.e | (v, …, v)

precedence
  left e e
  left e + e

binding
  λx.e   binds x in e

judgment e → e′   gives e′
start    e → ?

--- Beta
(λx.e) v → e[x := v]

--- Add   if n = n₁ + n₂
n₁ + n₂ → n

";
const CONTEXT: &str = "E ::= [·] | E e | v E | E + e | v + E | (v, …, v, E, e, …, e)";
const LIFT: &str = "e → e′\n--- Lift\nE[e] → E[e′]\n";
const CONGRUENCE: &str = "\
e₁ → e₁′\n--- Fun\ne₁ e₂ → e₁′ e₂\n
e → e′\n--- Arg\nv e → v e′\n
e₁ → e₁′\n--- Left\ne₁ + e₂ → e₁′ + e₂\n
e → e′\n--- Right\nv + e → v + e′\n
eⱼ → eⱼ′\n--- Item\n(v₁, …, vⱼ₋₁, eⱼ, eⱼ₊₁, …, eₙ) → (v₁, …, vⱼ₋₁, eⱼ′, eⱼ₊₁, …, eₙ)\n";

fn with(context: &str, rules: &str) -> String {
    format!("{TERMS}syntax\n  {context}\n\n{rules}")
}

#[test]
fn a_step_deep_in_a_term_has_one_context_and_is_named_by_its_redex() {
    let rules = with(CONTEXT, LIFT);
    assert_eq!(rules_of(&rules, "1 + (2 + (λx.x) (3 + 4))"), "Lift Add");
    assert_eq!(by(&rules, &["--all", "1 + (2 + (3 + 4))"]).ok().matches("Lift").count(), 1);
    assert_eq!(
        reduced(&rules, &["--redex", "(1, (λx.x + x) 2, 3 + 4)"]),
        [
            "(1, [(λx.x + x) 2], 3 + 4)",
            "→ (1, [2 + 2], 3 + 4) Beta",
            "→ (1, 4, [3 + 4]) Add",
            "→ (1, 4, 7) Add"
        ]
    );
    assert_eq!(reduced("import lambda", &["--redex", "(λx.x) ((λy.y) (λz.z))"])[0], "(λx.x) [(λy.y) (λz.z)]");
}

#[test]
fn a_hole_has_three_spellings_and_may_stand_in_a_frame() {
    for hole in ["[·]", "[]", "□"] {
        assert_eq!(
            rules_of(&with(&format!("E ::= {hole} | E + e | v + E"), LIFT), "1 + (2 + 3 + 4)"),
            "Lift Add"
        );
        let frames = with(&format!("E ::= {hole} + e | v + {hole}"), LIFT);
        assert_eq!(rules_of(&frames, "1 + (2 + 3 + 4)"), "Lift Lift Add");
    }
    assert_eq!(
        rules_of(&with("E ::= [·] | F[E]\n  F ::= [·] + e | v + [·]", LIFT), "1 + (2 + 3 + 4)"),
        "Lift Add"
    );
    let lists = with(
        "e ::= … | [] | e :: e\n  v ::= … | [] | v :: v\n  E ::= [] | E :: e | v :: E\nprecedence\n  right e :: e",
        LIFT,
    );
    assert_eq!(found(&lists, "[] :: 1 + 2 :: []"), "[] :: 3 :: []");
}

#[test]
fn the_deepest_split_is_first_and_all_are_found() {
    let anywhere = with("E ::= [·] | E + e | e + E | λx.E", LIFT);
    assert_eq!(found(&anywhere, "(1 + 2) + λx.3 + 4"), "1 + 2 + λx.7");
    assert_eq!(by(&anywhere, &["--all", "--value", "(1 + 2) + (3 + 4)"]).ok(), "3 + (3 + 4)\n1 + 2 + 7\n");
}

#[test]
fn a_context_can_be_stored_and_dropped() {
    let control = "\
syntax
  x ::= <name>
  n ::= <integer>
  e ::= x | n | λx.e | e e | e + e | callcc e | cont(E)
  v ::= n | λx.e | cont(E)
  E ::= [·] | E e | v E | E + e | v + E | callcc E
precedence
  left e e | callcc e
  left e + e
binding
  λx.e   binds x in e
judgment e → e′   gives e′
start e → ?
final v

--- Beta
E[(λx.e) v] → E[e[v/x]]

--- Add   if n = n₁ + n₂
E[n₁ + n₂] → E[n]

--- Capture
E[callcc v] → E[v cont(E)]

--- Throw
E[cont(E′) v] → E′[v]
";
    let steps = reduced(control, &["--redex", "1 + callcc (λk.10 + k 2)"]);
    assert_eq!(steps[2..], ["→ 1 + (10 + [cont(1 + [·]) 2]) Beta", "→ [1 + 2] Throw", "→ 3 Add"]);
    checked(control, "1 + (10 + cont(1 + [·]) 2)");
    by(control, &["reduce", "1 + 2 3"]).exits(1).says("`1 + 2 3` is not of the form `E[n₁ + n₂]`");
}

#[test]
fn a_sequence_inside_a_context_is_measured() {
    let rules =
        with(&format!("e ::= … | last e\n  {CONTEXT} | last E"), "--- Last\nE[last (v₁, …, vₙ)] → E[vₙ]\n");
    assert_eq!(found(&rules, "1 + last (2, 3, 4, 5)"), "1 + 5");
    checked(&rules, "1 + last (2, 3, 4, 5)");
}

#[test]
fn check_finds_the_split_that_was_written() {
    let rules = with(CONTEXT, LIFT);
    checked(&rules, &format!("{}1 + 2{}", "1 + (".repeat(300), ")".repeat(300)));
    marked(&rules, "(1 + 2) + (3 + 4) → (1 + 2) + 7  by Lift\n  3 + 4 → 7  by Add").exits(1);
    marked(&rules, "(1 + 2) + 4 → 4 + 4  by Lift\n  1 + 2 → 3  by Add").exits(1).prints("3 + 4");
    marked(&rules, "(1 + 2) + 4 → 3 + 4  by Lift").exits(1).prints("1 + 2");
}

#[test]
fn a_context_has_one_hole() {
    for (context, flaw) in [
        ("E ::= [·] | E e | v e", "this has no hole"),
        ("E ::= [·] | E E", "this has more than one hole"),
        ("E ::= [·] + [·]", "this has more than one hole"),
        ("E ::= [] | E + E", "this has more than one hole"),
        ("E ::= v | E + e", "this has no hole"),
    ] {
        by(&with(context, LIFT), &["1"]).exits(2).says("`E` is plugged, but it is no context").says(flaw);
    }
}

fn term() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![4 => (0..4).prop_map(|n: i32| n.to_string()), 1 => Just("x".to_owned()), 1 => Just("y".to_owned())];
    leaf.prop_recursive(5, 24, 3, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a} + {b})")),
            (inner.clone(), inner.clone(), "[xy]").prop_map(|(a, b, x)| format!("((λ{x}.{a}) {b})")),
            (inner.clone(), inner.clone(), inner).prop_map(|(a, b, c)| format!("({a}, {b}, {c})")),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn contexts_take_the_steps_that_congruence_rules_do(program in term()) {
        let steps = |rules: String| {
            let mut options = Options::default();
            (options.system, options.format) = (Some(System::from_text("s.rules", &rules).unwrap()), Format::Json);
            let json: serde_json::Value = serde_json::from_slice(bigstep::reduce(&program, &options).unwrap().bytes()).unwrap();
            let step = |step: &serde_json::Value| (step["expr"].clone(), step["rules"].as_array().unwrap().last().cloned());
            Vec::from_iter(json["steps"].as_array().unwrap().iter().map(step))
        };
        prop_assert_eq!(steps(with(CONTEXT, LIFT)), steps(format!("{TERMS}{CONGRUENCE}")));
    }
}

#[test]
fn the_part_that_is_stuck_is_the_smallest_that_is_no_value() {
    for (goal, part) in [("2 × (1 + true) + 4", "1 + true"), ("(λx:int. x) + 1", "(λx:int. x) + 1")] {
        derive(&["--system", "stlc-small", goal]).exits(1).says(&format!("no rule derives `{part} ⇝ ?`"));
    }
}
