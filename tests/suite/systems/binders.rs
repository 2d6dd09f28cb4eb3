//! Bound names never matter, and a fresh name is new to the whole tree.

use super::{by, found};
use crate::support::{Folder, Ran};

pub const SYSTEM_F: &str = "\
syntax
  x ::= <name>
  X ::= <name>
  n ::= <integer>
  T ::= X | nat | T → T | ∀X. T
  t ::= x | n | λx:T. t | t t | ΛX. t | t [T]
  Γ ::= <map x : T>
precedence
  left  t t | t [T]
  right T → T
binding
  λx:T. t   binds x in t
  ΛX. t     binds X in t
  ∀X. T     binds X in T
judgment Γ ⊢ t : T   gives T
start    ∅ ⊢ t : ?

Γ(x) = T
--- Var
Γ ⊢ x : T

--- Nat
Γ ⊢ n : nat

Γ, x : T ⊢ t : T′
--- Abs
Γ ⊢ λx:T. t : T → T′

Γ ⊢ t : T → T′   Γ ⊢ t′ : T
--- App
Γ ⊢ t t′ : T′

Γ ⊢ t : T
--- Gen
Γ ⊢ ΛX. t : ∀X. T

Γ ⊢ t : ∀X. T′
--- Inst
Γ ⊢ t [T] : T′[X := T]
";

/// System F, with `condition` among the premises of Gen.
pub fn guarded(condition: &str) -> String {
    SYSTEM_F.replace("Γ ⊢ t : T\n--- Gen", &format!("Γ ⊢ t : T   {condition}\n--- Gen"))
}

const LAMBDA: &str = "syntax\n x ::= <name>\n e ::= x | λx.e | e e | e & e\nprecedence\n left e e\n left e & e\nbinding\n λx.e binds x in e\n\
    judgment e ⇒ e′ gives e′\nstart e ⇒ ?\n\n";

fn checked(rules: &str, answer: &str) -> Ran {
    Folder::new().with("s.rules", rules).with("a", answer).derive(&["check", "--system", "s.rules", "a"])
}

#[test]
fn a_binder_is_renamed_where_it_would_capture_and_nowhere_else() {
    for rules in [SYSTEM_F.to_owned(), guarded("X ∉ FV(Γ)")] {
        assert_eq!(found(&rules, "ΛA. λa:A. ΛA. a"), "∀A. A → ∀A'. A");
        assert_eq!(found(&rules, "ΛA. λa:A. ΛA. λa:A. a"), "∀A. A → ∀A'. A' → A'");
        assert_eq!(found(&rules, "ΛA. ΛA. λa:A. λa:nat. a"), "∀A. ∀A. A → nat → nat");
        by(&rules, &["a : A ⊢ ΛA. a : ∀B. A"]).exits(0);
        by(&rules, &["a : A ⊢ ΛA. a : ∀A. A"]).exits(1);
    }
}

#[test]
fn a_binder_is_renamed_to_meet_a_side_condition() {
    let distinct = SYSTEM_F.replace("Γ, x : T ⊢ t : T′\n", "x ∉ dom(Γ)   Γ, x : T ⊢ t : T′\n");
    by(&distinct, &["--format", "outline", "λa:nat. λa:B. a"]).exits(0).prints("⊢ a' : B  by Var");
    let fresh = SYSTEM_F.replace("Γ ⊢ t : T\n--- Gen", "X fresh   Γ ⊢ t : T\n--- Gen");
    assert_eq!(found(&fresh, "ΛA. λa:A. ΛA. a"), "∀X₁. X₁ → ∀X₂. X₁");
}

#[test]
fn a_term_that_moves_under_a_binder_is_not_captured() {
    for condition in ["", "x ∉ FV(e′)\n"] {
        let rules = format!("{LAMBDA}{condition}--- Pull\n(λx.e) & e′ ⇒ λx.e & e′\n");
        assert_eq!(found(&rules, "(λa.a) & a"), "λa'.a' & a");
        assert_eq!(found(&rules, "(λa.a) & b"), "λa.a & b");
    }
    let merge = format!("{LAMBDA}--- Merge\n(λx.e) & (λx.e′) ⇒ λx.e & e′\n");
    assert_eq!(found(&merge, "(λa.a) & (λb.a b)"), "λa'.a' & a a'");
}

#[test]
fn a_question_mark_under_a_binder_has_the_goals_name_for_it() {
    let copy = format!(
        "{LAMBDA}--- Var\nx ⇒ x\n\ne ⇒ e′\n--- Abs\nλx.e ⇒ λx.e′\n\ne₁ ⇒ e₁′   e₂ ⇒ e₂′\n--- App\ne₁ e₂ ⇒ e₁′ e₂′\n"
    );
    assert_eq!(found(&copy, "λp.p r ⇒ λq.?"), "q r");
    assert_eq!(found(&copy, "λp.λq.p q ⇒ λq.λp.? ?"), "q ; p");
    by(&copy, &["λp.q ⇒ λq.?"]).exits(1);
    let any = format!("{LAMBDA}--- Same\ne ⇒ e\n");
    by(&any, &["λp.? ⇒ λq.?"]).exits(2).says("their binders differ and both bodies stay unknown");
}

#[test]
fn a_name_outside_the_scope_does_not_hide_a_capture() {
    let rules = "syntax\n x ::= <name>\n e ::= x | e + e | let x = e in e\nprecedence\n left e + e\n\
        binding\n let x = e₁ in e₂ binds x in e₂\njudgment e₁ ~ e₂\n\n--- Same\ne ~ e\n";
    by(rules, &["(let a = c in a + c) ~ (let b = c in b + c)"]).exits(0);
    by(rules, &["(let a = c in a + c) ~ (let c = c in c + c)"]).exits(1);
    by(rules, &["(let c = c in c + c) ~ (let a = c in a + c)"]).exits(1);
}

#[test]
fn several_names_are_opened_at_once() {
    let rules = "syntax\n x ::= <name>\n e ::= x | fn(x, …, x) e | [e, …, e]\nbinding\n fn(x₁, …, xₙ) e binds x in e\n\
        judgment e₁ ⊢ e₂ ⇒ e′ gives e′\n\n--- Leaf\ne ⊢ [e₁, …, eₙ] ⇒ [e, e₁, …, eₙ]\n\n\
        e ⊢ e′ ⇒ e″\n--- Fn\ne ⊢ fn(x₁, …, xₙ) e′ ⇒ fn(x₁, …, xₙ) e″\n";
    assert_eq!(found(rules, "b ⊢ fn(a, b, b') [a, b, b'] ⇒ ?"), "fn(a, b'', b') [b, a, b'', b']");
}

#[test]
fn a_closure_does_not_use_a_name_that_its_environment_binds() {
    let rules = "import rcfae\nbinding\n val x = e₁ in e₂ binds x in e₂\n λx.e binds x in e\n";
    let program = "val a = 1 in val g = λb.a in val a = 2 in g a";
    assert_eq!(by(rules, &[program]).ok(), by("import rcfae\n", &[program]).ok());
}

#[test]
fn an_unknown_never_comes_to_hold_a_bound_name() {
    let inferring = format!(
        "{SYSTEM_F}\nsyntax\n t ::= … | fun x. t\nbinding\n fun x. t binds x in t\n\nΓ, x : T ⊢ t : T′\n--- Fun\nΓ ⊢ fun x. t : T → T′\n"
    );
    assert_eq!(found(&inferring, "fun a. ΛA. a"), "α → ∀A. α");
    by(&inferring, &["fun a. ΛA. (λb:A. b) a"]).exits(1).says("the bound `A` would stand outside its binder");
    by(&inferring, &["ΛA. λb:A. (fun a. ΛA. a) b"]).exits(0).prints("∀A. A → ∀A'. A");
    by(&inferring, &["ΛA. (fun a. ΛA. a) (λb:A. b)"]).exits(2).says("an unknown keeps it from being renamed");
}

#[test]
fn check_takes_any_name_for_a_binder_that_captures_nothing() {
    let answer = |name: &str, whole: &str| {
        format!(
            "a : A ⊢ ΛA. λb:A. a : {whole}\n  a : A ⊢ λb:{name}. a : {name} → A\n    a : A, c : {name} ⊢ a : A\n"
        )
    };
    checked(SYSTEM_F, &answer("B", "∀C. C → A")).exits(0);
    checked(SYSTEM_F, &answer("A'", "∀A'. A' → A")).exits(0);
    checked(SYSTEM_F, &answer("A", "∀A. A → A")).exits(1).prints("a:2: wrong");
    checked(SYSTEM_F, "a : A ⊢ λb:B. a : B → B\n  a : B ⊢ a : B\n").exits(1);
}

const GUESSING: &str = "\
syntax
  x ::= <name>
  A ::= <name>
  T ::= A | T → T | (T, T)
  e ::= x | λx.e | (e, e)
  Γ ::= <map x : T>
precedence
  right T → T
judgment Γ ⊢ e : T   gives T
start    ∅ ⊢ e : ?

--- Var
Γ ⊢ x : Γ(x)

A fresh   Γ, x : A ⊢ e : T
--- Abs
Γ ⊢ λx.e : A → T

Γ ⊢ e : T   Γ ⊢ e′ : T′
--- Pair
Γ ⊢ (e, e′) : (T, T′)
";

#[test]
fn no_two_steps_make_one_fresh_name_and_none_is_in_the_goal() {
    assert_eq!(found(GUESSING, "(λa.a, (λa.a, λa.a))"), "(A₁ → A₁, (A₂ → A₂, A₃ → A₃))");
    assert_eq!(found(GUESSING, "(λa.a, λA1.A1)"), "(A₂ → A₂, A₃ → A₃)");
    let answer = |second: &str| {
        format!(
            "⊢ (λa.a, λB.B) : (C → C, {second} → {second})\n  ⊢ λa.a : C → C\n    a : C ⊢ a : C\n  ⊢ λB.B : {second} → {second}\n    B : {second} ⊢ B : {second}\n"
        )
    };
    checked(GUESSING, &answer("D")).exits(0);
    checked(GUESSING, &answer("C"))
        .exits(1)
        .prints("a:4: wrong: `C` is not fresh: the step in line 2 has made it already")
        .prints("1 wrong");
    checked(GUESSING, &answer("a"))
        .exits(1)
        .prints("a:4: wrong: `a` is not fresh: the conclusion of the whole tree has it");
}

#[test]
fn a_fresh_name_may_be_wrapped() {
    let rules = "syntax\n n ::= <integer>\n l ::= loc n\n e ::= n | l | new e | (e, e)\njudgment e ⇒ e′ gives e′\nstart e ⇒ ?\n\n\
        --- Loc\nl ⇒ l\n\nl fresh\n--- New\nnew n ⇒ l\n\ne₁ ⇒ e₁′   e₂ ⇒ e₂′\n--- Pair\n(e₁, e₂) ⇒ (e₁′, e₂′)\n";
    assert_eq!(found(rules, "(new 0, (new 0, loc 1))"), "(loc 0, (loc 2, loc 1))");
    checked(rules, "new 0 ⇒ loc 7\n").exits(0);
}

#[test]
fn a_label_is_no_use_of_a_variable() {
    let with = |production: &str| format!("import stlc-small\nsyntax\n  l ::= <name>\n  {production}\n");
    let types = [("{l : τ, …, l : τ}", "{x : int}"), ("{l : τ}", "{x : int}"), ("{l, …, l}", "{x, z}")];
    for (production, record) in types {
        let goal = format!("(λy:int→int. λx:int. y x) (λr:{record}. 1)");
        assert_eq!(
            found(&with(&format!("τ ::= … | {production}")), &goal),
            format!("λx:int. (λr:{record}. 1) x")
        );
    }
    let records = with("e ::= … | {l : e, …, l : e}");
    assert_eq!(found(&records, "(λx:int. {x : x, y : 1}) 2"), "{x : 2, y : 1}");
}
