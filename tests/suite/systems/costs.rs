//! What a search takes follows the size of its job. Each test sets a limit that a wasteful search would pass.

use super::by;
use crate::support::derive;

#[test]
fn a_goal_with_its_value_written_in_takes_no_more_than_one_that_asks() {
    let stats = |value| {
        let goal = format!("∅ ⊢ (μf.λn.if0 n 0 (n + f (n - 1))) 50000 ⇒ {value}");
        derive(&["--system", "rcfae", "--max-nodes", "450010", "--stats", &goal]).ok()
    };
    assert_eq!(stats("1250025000"), stats("?"));
}

#[test]
fn a_new_location_is_found_without_reading_the_whole_store() {
    let program = "def f(n) = if0 n (ref 0) (ref n; f (n - 1)) in f 10000";
    let value = derive(&["--system", "boxes", "--max-nodes", "150000", "--value", program]).ok();
    assert_eq!(value.trim(), "ℓ₁₀₀₀₁");
}

#[test]
fn a_new_location_fills_a_gap_and_avoids_what_a_cycle_holds() {
    let location =
        |goal| derive(&["--system", "boxes", "--value", goal]).ok().lines().next().unwrap().to_owned();
    assert_eq!(location("∅, [ℓ₁ ↦ 0, l3 ↦ 0] ⊢ (ref 1, ref 2) ⇒ ?, ?"), "(ℓ₂, ℓ₄)");
    assert_eq!(location("∅, ∅ ⊢ val g = (val l1 = 0 in μf.λx.l1) in ref 1 ⇒ ?, ?"), "ℓ₂");
}

#[test]
fn a_field_of_a_wide_record_is_found_without_a_copy_for_each_other() {
    let records = "import stlc\nsyntax\n l ::= <name>\n τ ::= ... | {l : τ, …, l : τ}\n e ::= ... | {l = e, …, l = e} | e.l\n\n\
        Γ ⊢ e₁ : τ₁   …   Γ ⊢ eₙ : τₙ\n--- Record\nΓ ⊢ {l₁ = e₁, …, lₙ = eₙ} : {l₁ : τ₁, …, lₙ : τₙ}\n\n\
        Γ ⊢ e : {l₁ : τ₁, …, lₙ : τₙ}\n--- Field\nΓ ⊢ e.lₖ : τₖ\n";
    let fields = String::from_iter((0..6000).map(|nth| format!("a{nth} = {nth}, ")));
    let field =
        |label| by(records, &["--max-nodes", "10000", "--value", &format!("{{{fields}z = true}}.{label}")]);
    assert_eq!((field("z").ok(), field("a5999").ok()), ("bool\n".into(), "int\n".into()));
    field("y").exits(1).says("`y` is at no place of the sequence");
}

#[test]
fn a_system_that_is_used_again_gives_what_a_new_one_does() {
    let system = bigstep::System::shipped("ml").unwrap();
    for goal in ["fun x -> [x; x]", "let id = fun α -> α in (id 1, id)", "fun x -> [x; x]"] {
        let anew = bigstep::System::shipped("ml").unwrap();
        assert_eq!(super::json(&system, goal).unwrap(), super::json(&anew, goal).unwrap());
    }
}

#[test]
fn a_slide_shows_an_unknown_also_where_a_rule_has_made_a_choice() {
    let records = "import ml\nsyntax\n l ::= <name>\n τ ::= ... | {l : τ, …, l : τ}\n e ::= ... | {l = e, …, l = e} | get l e\n\n\
        Γ ⊢ e₁ : τ₁   …   Γ ⊢ eₙ : τₙ\n--- Record\nΓ ⊢ {l₁ = e₁, …, lₙ = eₙ} : {l₁ : τ₁, …, lₙ : τₙ}\n\n\
        Γ ⊢ e : {l₁ : τ₁, …, lₙ : τₙ}\n--- Field\nΓ ⊢ get lₖ e : τₖ\n";
    let goal = "fun x -> (get b {a = true, b = x}) + 1";
    assert_eq!(by(records, &["--value", goal]).ok(), "int -> int\n");
    by(records, &["slides", "--latex", goal]).exits(0).prints("\\alpha");
}
