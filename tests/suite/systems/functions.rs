//! Functions that a file defines by clauses.

use bigstep::System;
use proptest::prelude::*;

use super::{by, checked, found, json, marked, rules_of};
use crate::generate::seeded;
use crate::support::assert_has;

/// `imp`, with its expressions as functions.
const IMP: &str = "\
import imp
drop Assign If-true If-false While-true While-false

syntax
  r ::= yes | no

function 𝒜⟦a⟧σ = n
  𝒜⟦n⟧σ       = n
  𝒜⟦x⟧σ       = σ(x)
  𝒜⟦a₁ + a₂⟧σ = 𝒜⟦a₁⟧σ + 𝒜⟦a₂⟧σ
  𝒜⟦a₁ - a₂⟧σ = 𝒜⟦a₁⟧σ - 𝒜⟦a₂⟧σ
  𝒜⟦a₁ × a₂⟧σ = 𝒜⟦a₁⟧σ × 𝒜⟦a₂⟧σ

function holds(b, σ) = r
  holds(a₁ < a₂, σ) = yes   if 𝒜⟦a₁⟧σ < 𝒜⟦a₂⟧σ
  holds(¬b, σ)      = yes   if holds(b, σ) = no
  holds(b, σ)       = no    otherwise

--- Assign
⟨x := a, σ⟩ ⇓ σ[x ↦ 𝒜⟦a⟧σ]

⟨c₁, σ⟩ ⇓ σ′
--- Then   if holds(b, σ) = yes
⟨if b then c₁ else c₂, σ⟩ ⇓ σ′

⟨c₂, σ⟩ ⇓ σ′
--- Else   if holds(b, σ) = no
⟨if b then c₁ else c₂, σ⟩ ⇓ σ′
";

fn numbers(clauses: &str) -> String {
    format!(
        "syntax\n  n, m ::= <integer>\njudgment n ⇓ m   gives m\nstart n ⇓ ?\n\nfunction f(n) = m\n{clauses}\n\n--- Call\nn ⇓ f(n)\n"
    )
}

#[test]
fn a_call_adds_no_step_and_may_stand_in_a_goal() {
    assert_eq!(rules_of(IMP, "x := 2; if 1 < x then y := x × x else skip"), "Seq Assign Then Assign");
    assert_has(&checked(IMP, "if ¬(1 < 2) then skip else x := 1"), "holds(¬(1 < 2), ∅) = no");
    assert_eq!(found(IMP, "⟨y := x, x ↦ 𝒜⟦2 × 3⟧∅⟩ ⇓ ?"), "[x ↦ 6, y ↦ 6]");
    assert_eq!(found(IMP, "𝒜⟦x + 1⟧[x ↦ 2] = ?"), "3");
    marked(IMP, "⟨x := 1 + 1, ∅⟩ ⇓ [x ↦ 3]  by Assign").exits(1).prints("[x ↦ 2]");
    let wrong = "⟨if 1 < 2 then skip else skip, ∅⟩ ⇓ ∅  by Else\n  ⟨skip, ∅⟩ ⇓ ∅  by Skip";
    marked(IMP, wrong).exits(1).prints("Then");
}

#[test]
fn only_the_first_clause_that_applies_is_taken() {
    let factorial = numbers("  f(0) = 1\n  f(n) = n × f(n - 1)");
    assert_eq!(found(&factorial, "5"), "120");
    by(&numbers("  f(0) = 1\n  f(n) = 2"), &["0 ⇓ 2"]).exits(1).says("`f(0)` is `1`, not `2`");
    by(&numbers("  f(n) = 1 / n\n  f(n) = 2"), &["0"]).exits(1).says("`1 / 0` has no value");
    assert_eq!(
        found(&numbers("  f(n) = n   if n < 2\n  f(n) = f(n - 1) + f(n - 2)"), "80"),
        "23416728348467685"
    );
}

#[test]
fn a_call_that_has_no_value_says_why() {
    by(&numbers("  f(1) = f(2)\n  f(0) = 0"), &["1"])
        .exits(1)
        .says("no clause of the function applies to `f(2)`");
    by(&numbers("  f(0) = 0"), &["f(3) ⇓ ?"]).exits(1).says("no clause of the function applies to `f(3)`");
    by(IMP, &["x := 1 + y"]).exits(1).says("`y` is not bound in `∅`");
    by(&numbers("  f(n) = f(n)"), &["1"]).exits(2).says("`f(1)` needs its own value");
    by(&numbers("  f(n) = f(n + 1)"), &["1", "--max-nesting", "500"]).exits(3).says("may not end");
    by(&numbers("  f(n) = m"), &["1"]).exits(2).says("`m` is used only once");
    by(&numbers("  f(n) = 1   if n <"), &["1"]).exits(2).says("s.rules:7:");
    by(&numbers(""), &["1"]).exits(2).says("this function has no clauses");
}

#[test]
fn a_function_may_be_infix_and_give_a_set() {
    let rules = "\
import lambda
syntax
  X ::= <set x>
  n, m ::= <integer>

precedence
  left n ⊔ m

function n ⊔ m = n
  n ⊔ m = n   if n ≥ m
  n ⊔ m = m   otherwise

function depth(e) = n
  depth(x)     = 0
  depth(λx.e)  = 1 + depth(e)
  depth(e₁ e₂) = 0 ⊔ depth(e₁) ⊔ depth(e₂)

function bv(e) = X
  bv(x)     = ∅
  bv(λx.e)  = bv(e) ∪ {x}
  bv(e₁ e₂) = bv(e₁) ∪ bv(e₂)
";
    assert_eq!(found(rules, "depth((λx.x) (λy.λx.y)) = ?"), "2");
    assert_eq!(found(rules, "bv((λx.x) (λy.λx.y)) = ?"), "{x, y}");
}

#[test]
fn the_sheet_sets_a_function_as_aligned_equations() {
    let sheet = by(IMP, &["rules"]).ok();
    assert_has(&sheet, "      𝒜⟦x⟧σ = σ(x)\n𝒜⟦a₁ + a₂⟧σ = 𝒜⟦a₁⟧σ + 𝒜⟦a₂⟧σ\n");
    assert_has(&sheet, "holds(b, σ) = no   otherwise");
    assert_has(
        &by(IMP, &["rules", "--format", "json"]).ok(),
        r#""right": "yes", "condition": "if holds(b, σ) = no""#,
    );
}

fn command() -> impl Strategy<Value = String> {
    let sum = "[xy0-3]"
        .prop_recursive(3, 8, 2, |a| {
            (a.clone(), "[-+×]", a).prop_map(|(a, sign, b)| format!("({a} {sign} {b})")).boxed()
        })
        .boxed();
    let test =
        ("¬{0,2}", sum.clone(), sum.clone()).prop_map(|(not, a, b)| format!("{not}({a} < {b})")).boxed();
    ("[xy]", sum).prop_map(|(x, a)| format!("{x} := {a}")).prop_recursive(3, 8, 2, move |c| {
        prop_oneof![
            (c.clone(), c.clone()).prop_map(|(a, b)| format!("({a}; {b})")),
            (test.clone(), c.clone(), c).prop_map(|(b, a, c)| format!("(if {b} then {a} else {c})")),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn functions_agree_with_the_judgments_that_they_replace(command in command()) {
        let store = |system: System| json(&system, &format!("x := 2; y := 5; {command}")).unwrap()["nodes"][0]["judgment"].clone();
        let value = |system| crate::reading::string(&store(system)).to_owned();
        prop_assert_eq!(value(System::from_text("s.rules", IMP).unwrap()), value(System::shipped("imp").unwrap()));
    }
}
