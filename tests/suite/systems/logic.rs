//! Natural deduction and the sequent calculus.

use bigstep::System;
use proptest::prelude::*;

use super::{by, checked, json, rules_of};
use crate::generate::seeded;

#[test]
fn natural_deduction_finds_the_shortest_proofs_of_a_first_course() {
    for (theorem, steps) in [
        ("p → q → p", 3),
        ("p ∧ q → q ∧ p", 6),
        ("p ∨ q → q ∨ p", 7),
        ("(p → q) → (q → r) → p → r", 8),
        ("(p → q → r) → (p → q) → p → r", 10),
        ("(p ∧ q → r) → p → q → r", 8),
        ("(p → q → r) → p ∧ q → r", 9),
        ("(p → q) → ¬q → ¬p", 8),
        ("¬¬¬p → ¬p", 8),
        ("¬¬(p ∨ ¬p)", 9),
        ("¬(p ∨ q) → ¬p ∧ ¬q", 12),
        ("¬p ∨ q → p → q", 9),
        ("p ∧ (q ∨ r) → p ∧ q ∨ p ∧ r", 14),
        ("(p → r) ∧ (q → r) → p ∨ q → r", 12),
    ] {
        assert_eq!(rules_of("import deduction", theorem).split(' ').count(), steps, "{theorem}");
    }
    checked("import deduction", "p ∧ (q ∨ r) → p ∧ q ∨ p ∧ r");
    assert_ne!(by("import deduction", &["--max-nodes", "2000", "p ∨ ¬p"]).code, 0);
}

#[test]
fn quantifiers_are_instantiated_with_the_terms_of_the_goal() {
    let rules = "\
import deduction
syntax
  x ::= <name>
  t ::= x | f(t)
  A ::= … | p(t) | ∀x. A | ∃x. A
binding
  ∀x. A   binds x in A
  ∃x. A   binds x in A

Γ ⊢ A
--- ∀I   if x ∉ FV(Γ)
Γ ⊢ ∀x. A

Γ ⊢ ∀x. A
--- ∀E
Γ ⊢ A[t/x]

Γ ⊢ A[t/x]
--- ∃I
Γ ⊢ ∃x. A
";
    assert_eq!(rules_of(rules, "(∀x. p(x) → q(x)), p(f(a)) ⊢ q(f(a))"), "→E ∀E Ax Ax");
    assert_eq!(rules_of(rules, "p(f(a)) ⊢ ∃x. p(x)"), "∃I Ax");
    assert_eq!(rules_of(rules, "∀x. p(x) ∧ q(x) ⊢ ∀y. q(y)"), "∀I ∧E₂ ∀E Ax");
}

#[test]
fn an_attempt_that_cannot_be_worked_out_does_not_end_the_search() {
    let rules = "syntax\n  n, m ::= <integer>\njudgment n ok\n\nn = m + m\n--- Open\nn ok\n\n--- Two\n2 ok\n";
    assert_eq!(rules_of(rules, "2 ok"), "Two");
    by(rules, &["4 ok"]).exits(2).says("cannot be worked out");
}

/// A formula over `p`, `q` and `r`, with its truth table as the bits of a byte.
fn formula() -> impl Strategy<Value = (String, u8)> {
    let atoms = proptest::sample::select(vec![("p", 0xF0), ("q", 0xCC), ("r", 0xAA), ("p", 0xF0), ("⊥", 0)]);
    atoms.prop_map(|(atom, table)| (atom.to_owned(), table)).prop_recursive(3, 8, 2, |inner| {
        (inner.clone(), inner, 0..4).prop_map(|((a, x), (b, y), sign)| match sign {
            0 => (format!("({a} ∧ {b})"), x & y),
            1 => (format!("({a} ∨ {b})"), x | y),
            2 => (format!("({a} → {b})"), !x | y),
            _ => (format!("¬{a}"), !x),
        })
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_sequent_calculus_agrees_with_truth_tables((a, x) in formula(), (b, y) in formula()) {
        let derivation = json(&System::shipped("sequent").unwrap(), &format!("{a} ⊢ {b}")).unwrap();
        prop_assert_eq!(derivation["status"] == "derived", !x | y == 0xFF);
    }
}
