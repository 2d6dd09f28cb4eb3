//! What the search finds.

use super::{PEANO, by, found, rules_of};
use crate::support::derive;
use crate::support::programs::fibonacci;

#[test]
fn a_form_is_used_in_any_direction() {
    assert_eq!(found(PEANO, "S(Z) + S(Z) = ?"), "S(S(Z))");
    assert_eq!(found(PEANO, "? + S(Z) = S(S(S(Z)))"), "S(S(Z))");
    assert_eq!(found(PEANO, "S(Z) + ? = ?"), "α ; S(α)");
    assert_eq!(found(PEANO, "S(Z) + Z = S(Z)"), "S(Z)");
    by(PEANO, &["? + S(Z) = Z"]).exits(1);
}

#[test]
fn all_derivations_come_in_order_up_to_a_limit() {
    assert_eq!(by(PEANO, &["--all", "--value", "? + ? = S(Z)"]).ok(), "Z\nS(Z)\nS(Z)\nZ\n");
    let endless =
        by(PEANO, &["--all", "--max-derivations", "3", "? + Z = ?"]).exits(0).says("more than 3 derivations");
    endless.prints("Derivation 3 of 3").prints("S(S(Z)) + Z = S(S(Z))");
    let twice = format!("{PEANO}\n--- Right\nn + Z = n\n");
    let all: serde_json::Value =
        serde_json::from_str(&by(&twice, &["--all", "--format", "json", "Z + Z = ?"]).ok()).unwrap();
    let rules: Vec<_> =
        all["derivations"].as_array().unwrap().iter().map(|own| &own["nodes"][0]["rule"]).collect();
    assert_eq!(rules, ["Zero", "Right"]);
}

const CHOICE: &str = "\
syntax
  n ::= <integer>
  e ::= n | e or e | e + e
precedence
  left e + e
  left e or e
judgment e ⇓ n   gives n

--- Num
n ⇓ n

e₁ ⇓ n
--- Left
e₁ or e₂ ⇓ n

e₂ ⇓ n
--- Right
e₁ or e₂ ⇓ n

e₁ ⇓ n₁   e₂ ⇓ n₂
--- Add
e₁ + e₂ ⇓ n₁ + n₂
";

#[test]
fn the_derivation_is_the_depth_first_one() {
    assert_eq!(rules_of(CHOICE, "(1 or 2) + (1 or 2) ⇓ ?"), "Add Left Num Left Num");
    assert_eq!(rules_of(CHOICE, "(1 or 2) + (1 or 2) ⇓ 3"), "Add Left Num Right Num");
    assert_eq!(rules_of(CHOICE, "(1 or 2) + (1 or 2) ⇓ 4"), "Add Right Num Right Num");
}

#[test]
fn goals_share_their_answers_and_their_failures() {
    by(CHOICE, &["--max-nodes", "20000", "--value", &format!("{} ⇓ 0", ["(1 or 2)"; 40].join(" + "))])
        .exits(1);
    let nested =
        |inner: &str| (0..200).fold(inner.to_owned(), |inner, _| format!("if {inner} then false else false"));
    derive(&["--system", "rcfae", "--max-nodes", "1000", "--value", &nested("false")]).exits(0);
    derive(&["--system", "rcfae", "--max-nodes", "1000", "--value", &nested("unbound")]).exits(1);
    derive(&["--system", "rcfae", "--max-nodes", "5000", "--stats", &fibonacci(90)])
        .prints(derive(&["--stats", &fibonacci(90)]).ok().lines().next().unwrap());
}

const SUBTYPING: &str = "\
syntax
  τ ::= nat | int | real | top | τ → τ
precedence
  right τ → τ
judgment τ₁ <: τ₂

τ₁ <: τ₂   τ₂ <: τ₃
--- Trans
τ₁ <: τ₃

--- Refl
τ <: τ

--- Nat
nat <: int

--- Int
int <: real

τ₃ <: τ₁   τ₂ <: τ₄
--- Arrow
τ₁ → τ₂ <: τ₃ → τ₄
";

#[test]
fn transitivity_does_not_hide_a_derivation() {
    assert_eq!(rules_of(SUBTYPING, "nat <: real"), "Trans Nat Int");
    assert_eq!(rules_of(SUBTYPING, "real → nat <: nat → real"), "Arrow Trans Nat Int Trans Nat Int");
    by(SUBTYPING, &["(nat → real) → nat <: (real → nat) → real"]).exits(0);
    by(SUBTYPING, &["((real → nat) → real) → int → nat <: ((nat → real) → nat) → nat → real"]).exits(0);
    by(SUBTYPING, &["real <: nat"])
        .exits(1)
        .says("no rule derives `real <: nat`")
        .says("Trans: this premise is the goal again");
}

#[test]
fn a_sequence_whose_length_nothing_gives_is_tried_at_each() {
    let tuples = format!(
        "{SUBTYPING}\nsyntax\n τ ::= … | {{τ, …, τ}}\n\nτ₁ <: τ₁′   …   τₙ <: τₙ′\n--- Depth\n{{τ₁, …, τₙ}} <: {{τ₁′, …, τₙ′}}\n"
    );
    assert_eq!(
        rules_of(&tuples, "{nat, int → nat} <: {real, nat → nat}"),
        "Depth Trans Nat Int Arrow Nat Refl"
    );
    let lengths = "syntax\n n ::= <integer>\n e ::= o | [e, …, e]\njudgment e has n\n\nn > 1\n--- Many\n[e₁, …, eₙ] has n\n\n[e₁, …, eₙ] has n   n = 3\n--- Three\no has 3\n";
    assert_eq!(rules_of(lengths, "o has 3"), "Three Many");
    by(&lengths.replace("n = 3", "n > 30"), &["o has 3"]).exits(1).says("none longer than");
    let records = "syntax\n l ::= <name>\n τ ::= nat | {l : τ, …, l : τ}\njudgment τ <: τ′\n\n--- Width\n{l₁ : τ₁, …, lₖ : τₖ, lₖ₊₁ : τₖ₊₁, …, lₙ : τₙ} <: {l₁ : τ₁, …, lₖ : τₖ}\n";
    assert_eq!(rules_of(records, "{a : nat, b : nat, c : nat} <: {a : nat}"), "Width");
    by(records, &["{a : nat, b : nat} <: {b : nat}"]).exits(1);
}

#[test]
fn an_endless_first_rule_does_not_hide_a_later_one() {
    let rules =
        "syntax\n n ::= Z | S(n)\njudgment n good\n\nS(n) good\n--- Up\nn good\n\n--- Two\nS(S(Z)) good\n";
    assert_eq!(rules_of(rules, "Z good"), "Up Up Two");
    by(rules, &["--max-nodes", "2000", "S(S(S(Z))) good"]).exits(3).says("2,000 nodes").says("S(S(S(S(S(");
}

#[test]
fn a_search_that_does_not_end_shows_what_it_repeats() {
    let ran = derive(&["--system", "rcfae", "--max-nodes", "1000", "(μf.λn.f (n + 1)) 0"]).exits(3);
    assert_eq!(ran.says("--max-nodes").stderr.matches("⊢ f (n + 1) ⇒ ?").count(), 5);
    derive(&["--system", "rcfae", "(μf.λn.f (n × n)) 2"]).exits(3).says("digits");
}

#[test]
fn a_deep_derivation_overflows_nothing() {
    let sum = crate::support::programs::sum_to(30_000);
    assert_eq!(derive(&["--system", "rcfae", "--value", &sum]).ok(), "450015000\n");
    let stuck = "(μf.λn.if0 n x (n + f (n - 1))) 30000";
    derive(&["--system", "rcfae", "--depth", "3", stuck]).exits(1).says("x ∈ Domain").prints("⋮");
}

const NUMBERS: &str =
    "syntax\n n, m ::= <integer>\n b ::= <boolean>\njudgment n to m gives m\njudgment n is b gives b\n\n";

#[test]
fn side_conditions_compute() {
    let result = |condition: &str, n: &str| {
        by(&format!("{NUMBERS}{condition}\n--- R\nn to m\n"), &["--value", &format!("{n} to ?")])
    };
    assert_eq!(result("m = -n + 2 * (n - 1) % 5", "7").ok(), "-5\n");
    assert_eq!(result("n / 2 = m", "-7").ok(), "-3\n");
    assert_eq!(result("m = n   n % 2 = 0   n ≥ 2 ∧ ¬(n > 4)", "4").ok(), "4\n");
    result("m = 1 / n", "0").exits(1).says("`1 / 0` has no value");
    result("m = n   n != 3", "3").exits(1).says("`3 ≠ 3` does not hold");
    assert_eq!(found(&format!("{NUMBERS}b = (n < 0 || n = 5)\n--- R\nn is b\n"), "5 is ?"), "true");
}

#[test]
fn a_side_condition_waits_for_its_operands() {
    let rules = format!("{NUMBERS}n > 1\n--- Big\nn is true\n\nm is true   n = m\n--- Via\nn to m\n");
    by(&rules, &["--format", "outline", "2 to ?"]).exits(0).prints("2 > 1");
    by(&rules, &["1 to ?"]).exits(1).says("`1 > 1` does not hold");
    by(&rules, &["? is true"]).exits(2).says("`α > 1` cannot be worked out").says("s.rules:7:1");
    let late = format!("{NUMBERS}--- Zero\n0 to 1\n\nn > 0   n′ to m   n′ = n - 1\n--- More\nn to n × m\n");
    assert_eq!(found(&late, "20 to ?"), "2432902008176640000");
}

const LAMBDA: &str = "\
syntax
  x ::= <name>
  l ::= <name>
  e ::= x | λx.e | e e | {l = e} | let x = e in e | fn(x, …, x).e
precedence
  left e e
binding
  λx.e   binds x in e
  let x = e₁ in e₂   binds x in e₂
  fn(x, …, x).e   binds x in e
judgment e with e₁ for x is e′   gives e′
judgment e₁ ≡ e₂

--- Put
e with e₁ for x is e[e₁/x]

--- Same
e ≡ e
";

#[test]
fn substitution_captures_nothing_and_leaves_labels_alone() {
    let put = |goal: &str| found(LAMBDA, &format!("{goal} is ?"));
    assert_eq!(put("λy.x y y' with y for x"), "λy''.y y'' y'");
    assert_eq!(put("x (λx.x) with z for x"), "z (λx.x)");
    assert_eq!(put("let x = x in x with z for x"), "let x = z in x");
    assert_eq!(put("λy.{y = x y} with y for x"), "λy'.{y = y y'}");
    assert_eq!(put("fn(a, b).x a b with b for x"), "fn(a, b').b a b'");
}

#[test]
fn terms_are_equal_up_to_renaming() {
    let pairs = [
        ("λx.λy.x y", "λy.λx.y x", 0),
        ("λx.y", "λy.y", 1),
        ("λx.x", "λy.x", 1),
        ("fn(a, b).a", "fn(b, a).b", 0),
        ("fn(a, b).a", "fn(b, a).a", 1),
    ];
    pairs.into_iter().for_each(|(a, b, code)| _ = by(LAMBDA, &[&format!("{a} ≡ {b}")]).exits(code));
}

#[test]
fn a_metavariable_matches_only_its_own_sort() {
    let rules = "syntax\n e ::= o | s e | p e\n v ::= o | s v\njudgment e value\njudgment e₁ = e₂\n\n--- V\nv value\n";
    by(rules, &["s s o value"]).exits(0);
    by(rules, &["s p o value"]).exits(1);
    let narrowed = format!("{rules}\ns e₁ value   e₁ = e₂\n--- Eq\ns e₁ = s e₂\n\n--- Refl\np e = p e\n");
    by(&narrowed, &["s ? = s p o"]).exits(1);
}

const RECORDS: &str = "\
syntax
  n, k ::= <integer>
  l ::= <name>
  e ::= n | e + e | (e, …, e) | {l = e, …, l = e} | e.l
  v ::= n | (v, …, v)
judgment e → e′   gives e′

n = n₁ + n₂
--- Add
n₁ + n₂ → n

eₖ → eₖ′
--- Tuple
(v₁, …, vₖ₋₁, eₖ, e_{k+1}, ..., e_n) → (v₁, …, vₖ₋₁, eₖ′, eₖ₊₁, …, eₙ)

--- Field
{l₁ = e₁, …, lₙ = eₙ}.lₖ → eₖ
";

#[test]
fn an_index_of_a_sequence_is_found_where_it_is_not_given() {
    assert_eq!(found(RECORDS, "(1, 2 + 3, 4 + 5) → ?"), "(1, 5, 4 + 5)");
    assert_eq!(found(RECORDS, "(1 + 1, (2, 3)) → ?"), "(2, (2, 3))");
    assert_eq!(found(RECORDS, "{a = 1, b = 2, c = 3}.b → ?"), "2");
    by(RECORDS, &["(1, 2) → ?"]).exits(1);
    by(RECORDS, &["{a = 1}.b → ?"]).exits(1);
}

const STORES: &str =
    "syntax\n x, y ::= <name>\n n, m ::= <integer>\n σ ::= <map x ↦ n>\n E ::= <list x = n>\n";

#[test]
fn a_list_keeps_what_is_shadowed_and_a_pattern_takes_a_binding_off() {
    let rules = format!(
        "{STORES}judgment E has x at n gives n\n\n--- Here\nE, x = n has x at n\n\nE has x at n   x ≠ y\n--- There\nE, y = m has x at n\n"
    );
    assert_eq!(rules_of(&rules, "a = 1, a = 2, b = 3 has a at 2"), "There Here");
    by(&rules, &["a = 1, a = 2 has a at 1"]).exits(1);
    let map = format!("{STORES}judgment σ less x is n, σ′ gives n, σ′\n\n--- Off\nσ, x ↦ n less x is n, σ\n");
    assert_eq!(found(&map, "a ↦ 1, b ↦ 2 less a is ?, ?"), "1 ; b ↦ 2");
}

#[test]
fn what_is_fresh_is_the_first_that_is_absent() {
    let rules = format!(
        "{STORES}judgment σ has room for x, y, n gives x, y, n\n\nx fresh   y fresh   n fresh   x ∉ dom(σ)\n--- New\nσ has room for x, y, n\n"
    );
    assert_eq!(found(&rules, "x1 ↦ 0, x₃ ↦ 1 has room for ?, ?, ?"), "x₂ ; y₁ ; 2");
}

#[test]
fn cycles_are_equal_if_they_unfold_alike() {
    let rules = "import rcfae\njudgment e₁ like e₂\n\n∅ ⊢ e₁ ⇒ v   ∅ ⊢ e₂ ⇒ v\n--- Like\ne₁ like e₂\n";
    by(rules, &["μf.λx.f x like letrec f = λx.f x in f"]).exits(0);
    by(rules, &["μf.λx.f x like μf.λx.f 1"]).exits(1);
}

#[test]
fn a_quiet_premise_has_no_tree_and_forms_are_told_apart_by_their_sorts() {
    let rules = format!(
        "{PEANO}\nsyntax\n  e ::= double n\njudgment n₁ + n₂ = n₃   gives n₃   quiet\njudgment e ⇓ n gives n\njudgment n ⇓ e gives e\n\nn + n = n′\n--- D\ndouble n ⇓ n′\n\n--- N\nn ⇓ double n\n"
    );
    assert_eq!(
        by(&rules, &["--format", "outline", "double S(Z) ⇓ ?"]).ok(),
        "double S(Z) ⇓ S(S(Z))  by D\n  S(Z) + S(Z) = S(S(Z))\n"
    );
    assert_eq!(found(&rules, "Z ⇓ ?"), "double Z");
}

#[test]
fn an_import_is_added_to_replaced_and_dropped_from() {
    let rules = "import rcfae\ndrop Mul\nsyntax\n e ::= … | e ^ e\nprecedence\n left e e\n right e ^ e\n\n--- Num\nσ ⊢ n ⇒ n + 1\n\nσ ⊢ e₁ ⇒ v\n--- Pow\nσ ⊢ e₁ ^ e₂ ⇒ v\n";
    assert_eq!(found(rules, "1 + (λx.x) 1 ^ 5"), "4");
    by(rules, &["1 × 1"]).exits(1);
}
