//! Sets, multisets and lists.

use super::{by, checked, found, marked, rules_of};

/// One judgment `Γ ⊢ Δ`, which gives `Δ` by `rule`.
fn with(kind: &str, rule: &str) -> String {
    format!(
        "syntax\n  A, B ::= <name> | A ∧ A\n  Γ, Δ, Π ::= <{kind} A>\njudgment Γ ⊢ Δ   gives Δ\njudgment Γ ; Δ ⊢ Π   gives Π\n\n{rule}"
    )
}

fn all(rules: &str, goal: &str) -> String {
    by(rules, &["--all", "--value", goal]).ok().lines().collect::<Vec<_>>().join(" ; ")
}

#[test]
fn order_and_repeats_count_as_the_sort_says() {
    for (kind, printed, reordered, repeated) in
        [("set", "{b, a}", 0, 0), ("multiset", "{b, a, b}", 0, 1), ("list", "{b, a, b}", 1, 1)]
    {
        let rules = with(kind, "--- Same\nΓ ⊢ Γ\n\n--- Two\nΓ ; Δ ⊢ {Γ, Δ}");
        assert_eq!(found(&rules, "b, a, b ⊢ ?"), printed);
        by(&rules, &["a, b ⊢ b, a"]).exits(reordered);
        by(&rules, &["a, a ⊢ a"]).exits(repeated);
        for empty in ["∅", "{}", "·", ""] {
            by(&rules, &[&format!("{empty} ⊢ ∅")]).exits(0);
        }
    }
}

#[test]
fn a_pattern_tries_each_way_to_match() {
    assert_eq!(all(&with("multiset", "--- Drop\nΓ, A ⊢ Γ"), "a, b, a ⊢ ?"), "b, a ; a, a");
    assert_eq!(all(&with("set", "--- Drop\nΓ, A ⊢ Γ"), "a, b ⊢ ?"), "b ; a, b ; a");
    assert_eq!(all(&with("list", "--- Drop\nΓ, A ⊢ Γ"), "a, b, c ⊢ ?"), "a, b");
    assert_eq!(all(&with("list", "--- Drop\nA, Γ ⊢ Γ"), "a, b, c ⊢ ?"), "b, c");
    assert_eq!(all(&with("list", "--- Swap\nΓ, A, B, Π ⊢ Γ, B, A, Π"), "a, b, c ⊢ ?"), "b, a, c ; a, c, b");
    assert_eq!(all(&with("multiset", "--- Share\nΓ, Δ ⊢ Γ"), "a, b ⊢ ?"), "a, b ; a ; b ; ∅");
    assert_eq!(all(&with("set", "A ∧ B ∈ Γ\n--- Pick\nΓ ⊢ B, A"), "a ∧ b, c, c ∧ d ⊢ ?"), "b, a ; d, c");
    by(&with("set", "--- Split\nΓ, A ∧ B ⊢ A"), &["a, b ⊢ ?"])
        .exits(1)
        .says("`a, b` is not of the form `Γ, A ∧ B`");
}

#[test]
fn the_signs_of_set_theory_mean_what_they_do() {
    for (kind, sign, result) in [
        ("set", "∪", "a, b, c"),
        ("set", "∩", "b"),
        ("set", "∖", "a"),
        ("multiset", "∪", "a, b, b, b, c"),
        ("multiset", "∩", "b"),
        ("multiset", "∖", "a, b"),
    ] {
        assert_eq!(
            found(&with(kind, &format!("--- R\nΓ ; Δ ⊢ Γ {sign} Δ")), "a, b, b ; b, c ⊢ ?"),
            result,
            "{kind} {sign}"
        );
    }
    let subset = with("set", "Γ ⊆ Δ   \"c\" ∉ Γ\n--- R\nΓ ; Δ ⊢ ∅");
    checked(&subset, "b ; a, b ⊢ ?");
    by(&subset, &["a, b ; b ⊢ ?"]).exits(1).says("⊆ b` does not hold");
    by(&subset, &["c ; c ⊢ ?"]).exits(1).says("`c ∉ c` does not hold");
}

#[test]
fn free_names_and_domains_are_sets() {
    let rules = "import stlc\njudgment Γ ⊢ e ok\njudgment e closed\n\nFV(e) ⊆ dom Γ\n--- Ok\nΓ ⊢ e ok\n\n--- Closed   if FV(e) = ∅\ne closed\n";
    checked(rules, "x : int, y : int ⊢ λz:int. x z ok");
    by(rules, &["x : int ⊢ x y ok"]).exits(1).says("`{x, y} ⊆ {x}` does not hold");
    checked(rules, "λx:int. x closed");
    by(rules, &["λx:int. y closed"]).exits(1);
}

#[test]
fn goals_that_differ_only_in_order_are_one_goal() {
    let atoms = Vec::from_iter((0..8).map(|nth| format!("¬p{nth}"))).join(", ");
    let stats = by("import sequent", &["--stats", "--max-nodes", "300", &format!("{atoms} ⊢")]).exits(1);
    assert!(!stats.stderr.contains("--max-nodes"), "8! orders were tried");
}

#[test]
fn sharing_out_counts_as_work() {
    let rules = with("multiset", "Γ ⊢ Π   Δ ⊢ Π   Γ = ∅   Γ ≠ Γ\n--- Share\nΓ, Δ ; Π ⊢ Π");
    let atoms = Vec::from_iter((0..40).map(|nth| format!("p{nth}"))).join(", ");
    by(&rules, &["--max-nodes", "1000", &format!("{atoms} ; a ⊢ ?")]).exits(3);
}

const LINEAR: &str = "\
syntax
  x ::= <name>
  A, B ::= int | A ⊸ A | A ⊗ A
  e ::= x | λx:A. e | e e | ⟨e, e⟩
  Γ, Δ ::= <multiset x : A>
precedence
  left e e
  left A ⊗ A
  right A ⊸ A
binding
  λx:A. e   binds x in e
judgment Γ ⊢ e : A   gives A
start · ⊢ e : ?

--- Var
x : A ⊢ x : A

Γ, x : A ⊢ e : B
--- Abs
Γ ⊢ λx:A. e : A ⊸ B

Γ ⊢ e₁ : A ⊸ B   Δ ⊢ e₂ : A
--- App
Γ, Δ ⊢ e₁ e₂ : B

Γ ⊢ e₁ : A   Δ ⊢ e₂ : B
--- Pair
Γ, Δ ⊢ ⟨e₁, e₂⟩ : A ⊗ B
";

#[test]
fn a_linear_type_system_shares_its_context_out() {
    assert_eq!(found(LINEAR, "λx:int. λf:int ⊸ int. f x"), "int ⊸ (int ⊸ int) ⊸ int");
    assert_eq!(rules_of(LINEAR, "λx:int. λy:int. ⟨y, x⟩"), "Abs Abs Pair Var Var");
    for wrong in ["λx:int. ⟨x, x⟩", "λx:int. λy:int. x", "λx:int. λx:int. ⟨x, x⟩"] {
        by(LINEAR, &[wrong]).exits(1);
    }
    checked(LINEAR, "λx:int. λy:int. λz:int. ⟨z, ⟨x, y⟩⟩");
    let twice =
        "x : int ⊢ ⟨x, x⟩ : int ⊗ int  by Pair\n  x : int ⊢ x : int  by Var\n  x : int ⊢ x : int  by Var";
    marked(LINEAR, twice).exits(1).prints("premise 2 of Pair");
}

#[test]
fn a_binder_among_the_members_is_renamed_apart() {
    let rules = "\
syntax
  x ::= <name>
  A ::= P(x) | ∀x. A
  Γ, Δ ::= <set A>
binding
  ∀x. A   binds x in A
judgment Γ ⊢ Δ

--- Ax
Γ, A ⊢ A, Δ

Γ ⊢ A, Δ
--- ∀R
Γ ⊢ ∀x. A, Δ
";
    by(&rules.replace("<set", "<multiset"), &["P(x) ⊢ ∀x. P(x)"]).exits(1).prints("P(x) ⊢ P(x')");
    assert_eq!(rules_of(rules, "∀x. P(x), ∀z. P(z) ⊢ ∀y. P(y)"), "Ax");
    assert_eq!(checked(rules, "∀x. P(x), ∀z. P(z) ⊢ ∀y. P(y)").trim_end(), "∀x. P(x) ⊢ ∀y. P(y)  by Ax");
}

#[test]
fn check_takes_members_in_any_order_and_by_a_name() {
    let answer = "Γ₁ ⊢ q  by →E\n  p, p → q ⊢ p → q  by Ax\n  Γ₀, p, p ⊢ p  by Ax\n\nΓ₀ = p → q\nΓ₁ = Γ₀, p";
    marked("import deduction", answer).exits(0);
    marked("import deduction", &answer.replace("Γ₀, p, p ⊢", "p ⊢")).exits(1).prints("expected p → q, p");
    // The principal formula of a set may stay in the premise.
    let left = "import deduction\n\nΓ, A ⊢ C\n--- L\nΓ, A ∧ B ⊢ C";
    marked(left, "p ∧ q ⊢ p  by L\n  p ⊢ p  by Ax").exits(0);
    marked(left, "p ∧ q ⊢ p  by L\n  p ∧ q, p ⊢ p  by Ax").exits(0);
}
