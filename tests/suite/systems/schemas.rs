//! Goals with metavariables, and what `--given` assumes about them.

use std::sync::LazyLock;

use bigstep::{Format, Options, System};
use proptest::prelude::*;

use super::{by, checked, found, marked};
use crate::generate::seeded;
use crate::support::{Folder, Ran, assert_has, derive};

fn given(system: &str, facts: &[&str], arguments: &[&str]) -> Ran {
    let flags = facts.iter().flat_map(|fact| ["--given", fact]);
    derive(&Vec::from_iter(arguments.iter().copied().chain(["--system", system]).chain(flags)))
}

#[test]
fn a_metavariable_is_an_arbitrary_term() {
    assert_eq!(found("import imp", "⟨i := 6 × 7, σ⟩ ⇓ ?"), "σ[i ↦ 42]");
    assert_eq!(found("import imp", "<i := 1; j := i, sigma> => ?"), "σ[i ↦ 1, j ↦ 1]");
    assert_eq!(found("import stlc", "Γ ⊢ λx:τ. x : ?"), "τ → τ");
    assert_eq!(found("import ml", "Γ ⊢ let f = fun x -> x in (f 1, f true) : ?"), "int * bool");
    let outline = checked("import imp", "⟨i := 6 × 7, σ⟩ ⇓ ?");
    marked("import imp", &outline).exits(0);
    marked("import imp", &outline.replace("σ[i ↦ 42]", "[i ↦ 42]")).exits(1);
    derive(&["reduce", "--system", "imp-small", "⟨x := 1; y := x, σ⟩ → ?"])
        .exits(0)
        .prints("⟨skip, σ[x ↦ 1, y ↦ 1]⟩");
}

#[test]
fn a_goal_that_depends_on_one_says_what_it_needs_to_know() {
    let ran = given("imp", &[], &["⟨x := 1; x := y + x, σ⟩ ⇓ ?"]).exits(1);
    let ran = ran
        .says("depends on `σ`")
        .says("needs to know `σ(y)`")
        .says("--given 'σ(y) = …'")
        .says("program:1:15");
    assert!(!ran.stdout.contains("no rule applies"), "{}", ran.stdout);
    given("imp", &[], &["⟨c; skip, σ⟩ ⇓ ?"]).exits(1).says("depends on `c`");
    given("imp", &["σ(y) = n"], &["⟨x := y + 1, σ⟩ ⇓ ?"]).exits(1).says("needs to know `n + 1`");
    given("systemf", &[], &["Γ ⊢ Λα. 1 : ?"]).exits(1).says("whether `α ∉ FV(Γ)`");
    given("systemf", &["α ∉ FV(Γ)"], &["Γ ⊢ Λα. 1 : ?"]).exits(0);
    given("boxes", &[], &["∅, M ⊢ ref 1 ⇒ ?, ?"]).exits(1).says("fresh");
    marked("import imp", "⟨y, σ⟩ ⇓ 3  by Var").exits(1).prints("σ(y)");
}

#[test]
fn an_arbitrary_store_is_not_empty_and_arbitrary_terms_do_not_differ() {
    let rules = "\
import stlc
syntax
  T ::= <set τ>
judgment τ apart τ′
judgment Γ lacks x
judgment τ simple
judgment τ outside T
function order(τ) = n
  order(τ → τ′) = 1
  order(τ)      = 0

--- Apart   if τ ≠ τ′
τ apart τ′

--- Lacks   if x ∉ dom(Γ)
Γ lacks x

not (τ = τ₁ → τ₂ holds)
--- Never
τ simple

--- Order   if order(τ) = 0
τ simple

--- Outside   if τ ∉ T
τ outside T

judgment τ = τ′ holds

--- Same
τ = τ holds
";
    for goal in [
        "τ₁ apart τ₂",
        "τ apart int",
        "τ → int apart int → int",
        "Γ lacks x",
        "Γ, y : int lacks x",
        "τ simple",
        "τ outside int",
        "int outside T, bool",
    ] {
        by(rules, &[goal]).exits(1).says("depends on");
    }
    for goal in ["τ → τ apart int", "int simple", "int outside τ → τ, bool"] {
        by(rules, &[goal]).exits(0);
    }
    by(rules, &["--given", "τ₂ ≠ τ₁", "τ₁ apart τ₂"]).exits(0);
    by(rules, &["--given", "x ∉ dom(Γ)", "Γ, y : int lacks x"]).exits(0);
    by(rules, &["--given", "order(τ) = 0", "τ simple"]).exits(0);
}

#[test]
fn what_is_given_is_used_and_listed() {
    let facts = ["σ(y) = 3"];
    given("imp", &facts, &["⟨x := y + 1, σ⟩ ⇓ ?"]).exits(0).prints("σ[x ↦ 4]").prints("Given:\nσ(y) = 3");
    given("stlc", &["f : τ → int ∈ Γ"], &["--value", "Γ ⊢ λx:τ. f x : ?"]).exits(0).prints("τ → int");
    given("imp", &["n = 3"], &["skip"]).exits(2).says("this cannot be given");
    given("imp", &["1 < 0"], &["skip"]).exits(2).says("it is false").says("--given:1:1");
    derive(&["--given", "σ(y) = 3", "1"]).exits(2).says("is for a system of rules");
}

#[test]
fn a_given_judgment_is_a_leaf_that_may_have_a_name() {
    let facts = ["D1 :: ⟨c₁, σ⟩ ⇓ σ′", "⟨c₂, σ′⟩ ⇓ σ″"];
    let outline = given("imp", &facts, &["--format", "outline", "⟨c₁; c₂, σ⟩ ⇓ ?"]).ok();
    assert_eq!(outline, "⟨c₁; c₂, σ⟩ ⇓ σ′′  by Seq\n  ⟨c₁, σ⟩ ⇓ σ′  by 𝒟₁\n  ⟨c₂, σ′⟩ ⇓ σ′′\n");
    let answer = Folder::new().with("a.txt", outline);
    answer.derive(&["check", "--system", "imp", "--given", facts[0], "--given", facts[1], "a.txt"]).exits(0);
    answer.derive(&["check", "--system", "imp", "--given", facts[0], "a.txt"]).exits(1);
    assert_has(
        &given("imp", &facts, &["--format", "json", "⟨c₁; c₂, σ⟩ ⇓ ?"]).ok(),
        "\"given\": [\n  \"⟨c₁, σ⟩ ⇓ σ′\",",
    );
}

#[test]
fn define_names_a_term_for_a_system() {
    let flags = ["--system", "imp", "--format", "outline", "--define", "W = while 0 < x do x := x - 1"];
    let outline = derive(&[&flags[..], &["x := 1; W"]].concat())
        .exits(0)
        .prints("⟨x := 1; W, ∅⟩")
        .prints("\nW = while 0 < x do x := x - 1\n");
    assert_eq!(outline.stdout.matches("while").count(), 1);
}

fn command() -> impl Strategy<Value = String> {
    let sum = "[x0-5]"
        .prop_recursive(2, 4, 2, |a| {
            (a.clone(), "[-+]", a).prop_map(|(a, sign, b)| format!("({a} {sign} {b})")).boxed()
        })
        .boxed();
    let assignment = ("[xy]", sum.clone()).prop_map(|(x, a)| format!("{x} := {a}"));
    assignment.prop_recursive(3, 8, 2, move |c| {
        prop_oneof![
            3 => (c.clone(), c.clone()).prop_map(|(a, b)| format!("({a}; {b})")),
            1 => (sum.clone(), sum.clone(), c.clone(), c).prop_map(|(a, b, c, d)| format!("(if {a} < {b} then {c} else {d})")),
        ]
    })
}

fn typed_term() -> impl Strategy<Value = String> {
    "[xy1]".prop_recursive(4, 8, 2, |e| {
        prop_oneof![
            3 => ("[xy]", "τ|τ′|int|τ → τ′", e.clone()).prop_map(|(x, t, e)| format!("(λ{x}:{t}. {e})")),
            1 => (e.clone(), e).prop_map(|(a, b)| format!("({a} {b})")),
        ]
        .boxed()
    })
}

static IMP: LazyLock<System> = LazyLock::new(|| System::shipped("imp").unwrap());
static STLC: LazyLock<System> = LazyLock::new(|| System::shipped("stlc").unwrap());

/// Whether `goal` has a derivation. If it has, `check` must pass that with `terms` in the place of its metavariables.
fn holds(system: &System, goal: &str, terms: &[(&str, String)]) -> bool {
    let mut options = Options::default();
    (options.system, options.format, options.names) = (Some(system.clone()), Format::Outline, false);
    let schema = bigstep::derive(goal, &options).unwrap();
    let instance =
        terms.iter().fold(schema.text().unwrap().to_owned(), |text, (name, term)| text.replace(name, term));
    if schema.failure().is_none() {
        let marks = bigstep::check(&instance, None, &options).unwrap();
        assert!(marks.is_correct(), "{instance}\n{:?}", marks.findings());
    }
    schema.failure().is_none()
}

proptest! {
    #![proptest_config(ProptestConfig { max_global_rejects: 100_000, ..seeded(40) })]

    #[test]
    fn every_instance_of_a_schema_with_a_store_is_right(command in command(), store in "∅|\\[[xyz] ↦ [0-3]\\]|\\[y ↦ [0-3], x ↦ [0-3]\\]") {
        let terms = [("σ", store)];
        let goal = format!("⟨{command}, σ⟩ ⇓ ?");
        prop_assume!(holds(&IMP, &goal, &terms));
    }

    #[test]
    fn every_instance_of_a_schema_with_types_is_right(term in typed_term(), types in ["int|bool|\\(int → bool\\)"; 2], context in "∅|[xyz] : bool") {
        let [first, second] = types;
        let goal = format!("Γ ⊢ {term} : ?");
        prop_assume!(holds(&STLC, &goal, &[("τ′", first), ("τ", second), ("Γ", context)]));
    }
}
