//! What a course's notes write: substitutions, runs, operators, rules with no name, and definitions.

use super::{by, checked, found, reduced, rules_of};
use crate::support::{assert_has, assert_lacks};

#[test]
fn each_spelling_of_substitution_is_read_and_printed_as_written() {
    for spelling in ["e[x := v]", "e[v/x]", "e{v/x}", "[v/x]e", "[x := v]e", "[x ↦ v]e"] {
        let rules = format!("import lambda\n\n--- E-AppAbs\n(λx.e) v → {spelling}\n");
        assert_eq!(found(&rules, "(λx.λy.x) (λz.y)"), "λy'.λz.y", "{spelling}");
        assert_has(&by(&rules, &["rules"]).ok(), &format!("(λx.e) v → {spelling}"));
    }
}

const LETS: &str = "\
syntax
  x ::= <name>
  e ::= x | (e, …, e) | let x = e, .., x = e in e
binding
  let x1 = e1, ..., xn = en in e   binds x1, ..., xn in e
judgment e → e′   gives e′
judgment e ≈ e′
start e → ?

--- Let
let x1 = e1, .., xn = en in e → e[e1/x1, .., en/xn]

--- Same
e ≈ e
";

#[test]
fn several_names_are_bound_and_substituted_at_once() {
    assert_eq!(found(LETS, "let a = b, b = a in (a, b)"), "(b, a)");
    assert_eq!(found(LETS, "let a = b in let b = a, c = b in (a, b, c)"), "let b' = b, c = b in (b, b', c)");
    assert_eq!(found(LETS, "let a = b in let a = a in a"), "let a = b in a");
    by(LETS, &["let a = c, b = a in (a, b) ≈ let b = c, a = a in (b, a)"]).exits(0);
    by(LETS, &["let a = a in a ≈ let b = b in b"]).exits(1);
}

#[test]
fn a_letter_is_an_index_only_in_a_run() {
    by("import lambda\n\n--- R\nx → en\n", &["x"])
        .exits(2)
        .says("`en` is neither a metavariable nor a keyword");
}

#[test]
fn a_notation_that_is_not_read_is_answered_with_the_one_that_is() {
    for (premise, spelling) in [
        ("Γ x = τ", "`Γ(x)`"),
        ("Γ[x] = τ", "`Γ(x)`"),
        ("x ∈ FV e", "`FV(e)`"),
        ("Γ ⊢ e[x ↦ e] : τ", "`e[x := e]`"),
    ] {
        by(&format!("import stlc\n\n{premise}\n--- R\nΓ ⊢ λx:τ. e : τ\n"), &["1"]).exits(2).says(spelling);
    }
    let braces = "import imp\n\nx ∉ dom σ\n--- Assign\n⟨x := n, σ⟩ ⇓ σ{x ↦ n}\n";
    assert_has(&checked(braces, "x := 1"), "x ∉ dom ∅");
}

#[test]
fn each_operator_of_a_sort_has_its_own_precedence() {
    let rules = "\
syntax
  n ::= <integer>
  op ::= + | - | ×
  e ::= n | e op e
  E ::= [·] | E op e | n op E
precedence
  left e × e
  left e + e | e - e
judgment e → e′   gives e′
start e → ?

function δ(op, n₁, n₂) = n
  δ(+, n₁, n₂) = n₁ + n₂
  δ(-, n₁, n₂) = n₁ - n₂
  δ(×, n₁, n₂) = n₁ × n₂

--- Op
E[n₁ op n₂] → E[δ(op, n₁, n₂)]
";
    assert_eq!(
        reduced(rules, &["1 + 2 × 3 - (4 - 5) × 6"]),
        [
            "1 + 2 × 3 - (4 - 5) × 6",
            "→ 1 + 6 - (4 - 5) × 6 Op",
            "→ 7 - (4 - 5) × 6 Op",
            "→ 7 - (-1 × 6) Op",
            "→ 7 - (-6) Op",
            "→ 13 Op"
        ]
    );
}

#[test]
fn rules_may_have_no_name_or_share_one() {
    let rules = "import imp\ndrop Skip Seq\n\n---\n⟨skip, σ⟩ ⇓ σ\n\n⟨c₁, σ⟩ ⇓ σ′   ⟨c₂, σ′⟩ ⇓ σ″\n---   if σ = σ′\n⟨c₁; c₂, σ⟩ ⇓ σ″\n";
    assert_lacks(&checked(rules, "skip; skip"), "by");
    by(rules, &["x := 1; skip"]).exits(1).says("rule ");
    by(rules, &["exercise", "--blank", "rules", "skip"]).exits(2).says("nothing of that kind");
    by(rules, &["slides", "skip; skip"]).exits(0).prints("This rule");
    let shared = "import deduction\ndrop ∨I₁ ∨I₂\n\nΓ ⊢ A\n--- ∨I\nΓ ⊢ A ∨ B\n\nΓ ⊢ B\n--- ∨I\nΓ ⊢ A ∨ B\n";
    assert_eq!(rules_of(shared, "p ∨ q ⊢ q ∨ p"), "∨E Ax ∨I Ax ∨I Ax");
    checked(shared, "p ∨ q ⊢ q ∨ p");
    assert_eq!(by(shared, &["rules", "--only", "∨I"]).ok().matches("∨I").count(), 2);
}

#[test]
fn one_question_mark_stands_for_all_the_outputs() {
    assert_eq!(found("import imp-small", "⟨x := 1, ∅⟩ → ?"), "skip ; [x ↦ 1]");
}

#[test]
fn a_defined_name_stands_for_its_term_and_the_legend_has_it() {
    let rules = "import imp\n\ndefine\n  down = x := x - 1\n  W = while 0 < x do down\n  one = [x ↦ 1]\n";
    let outline = checked(rules, "⟨W, one⟩ ⇓ ?");
    assert!(outline.starts_with("⟨W, one⟩ ⇓ "), "{outline}");
    ["\nW = while 0 < x do down\n", "\ndown = x := x - 1\n", "\none = [x ↦ 1]\n"]
        .iter()
        .for_each(|line| assert_has(&outline, line));
    assert_lacks(&checked(rules, "x := 1; x := x - 1"), "down");
    by(rules, &["W := 1"]).exits(2);
    by("import imp\ndefine skip = x := 1", &["skip"]).exits(2).says("`skip` cannot be defined");
    by("import imp\ndefine c = x :=", &["skip"]).exits(2).says("s.rules:2:");
}

#[test]
fn the_new_headings_stay_a_files_own_keywords() {
    let rules = "syntax\n  x ::= <name>\n  e ::= x | function x e | define x\nbinding\n  function x e   binds x in e\n\
                 judgment\n  define x ok\n  claim e\n\n--- A\ndefine x ok\n\ndefine x ok\n--- B\nclaim function x e\n";
    assert_eq!(rules_of(rules, "claim function a b"), "B A");
}

#[test]
fn a_pattern_that_cannot_be_taken_apart_is_what_a_failure_shows() {
    let linear = "syntax\n  p ::= <name>\n  Γ ::= <multiset p>\njudgment Γ ⊢ p\n\n--- Ax\np ⊢ p\n";
    by(linear, &["a, b ⊢ a"]).exits(1).says("`a, b` is not `a`");
    let adding = "syntax\n  n ::= <integer>\n  e ::= n | stuck | e + e\n  E ::= [] | E + e\njudgment e → e′   gives e′\n\n\
        n = n₁ + n₂\n--- Add\nE[n₁ + n₂] → E[n]\n";
    let ran = by(adding, &["stuck + 1 → ?"]).exits(1);
    assert!(!ran.stdout.contains('='), "{}", ran.stdout);
}
