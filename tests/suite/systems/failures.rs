//! A goal with no derivation shows the attempt that got furthest, and says why each rule does not apply.

use super::{PEANO, by, json, nodes};
use crate::support::{assert_lacks, derive};

#[test]
fn the_tree_ends_at_the_step_that_failed() {
    let ran = derive(&["--system", "stlc", "--format", "outline", "λx:int. if x then 1 else 2"]).exits(1);
    let tree = "\
∅ ⊢ λx:int. if x then 1 else 2 : ?  by T-Abs
  x : int ⊢ if x then 1 else 2 : ?
    x : int ⊢ x : int  by T-Var
      x : int ∈ (x : int)
    ✗ no rule applies
";
    assert_eq!(ran.stdout, tree);
    let ran = ran.says("no rule derives `x : int ⊢ if x then 1 else 2 : ?`").says("<stlc>:");
    ran.says("T-If: this premise gives `int`, which is not `bool`").says("T-Abs needs it");
}

#[test]
fn each_candidate_says_what_did_not_match_and_where() {
    let ran =
        by(PEANO, &["Z + Z = S(Z)"]).exits(1).says("s.rules:7:1").says("Zero: `S(Z)` is not `n`, here `Z`");
    ran.says("s.rules:11:1").says("Succ: `Z` is not of the form `S(n₁)`");
    let ran = derive(&["--system", "rcfae", "if 1 then 2 else 3"]).exits(1);
    let ran = ran
        .says("If-true: this premise gives `1`, which is not `true`")
        .says("If-false: this premise gives `1`");
    assert_lacks(&ran.stderr, "Add");
}

#[test]
fn each_kind_of_miss_has_its_words() {
    let cases = [
        ("rcfae", "1 + true", "Add: this premise gives `true`, which is not an integer"),
        ("rcfae", "1 2", "App: this premise gives `1`, which is not of the form `⟨λx.e, σ′⟩`"),
        ("rcfae", "y", "Id: `y ∈ Domain(∅)` does not hold"),
        ("rcfae", "(1, 2).5", "Proj: `5 < 2` does not hold"),
        ("rcfae", "∅ ⊢ 1 + 2 ⇒ 4", "Add: `1 + 2` is `3`, not `4`"),
        ("rcfae", "letrec x = x in x", "Id: `σ₁(x)` has no value"),
        ("rcfae", "(λx.x x) (λx.x x)", "is needed for its own"),
        ("ml", "fun x -> x x", "which cannot equal `α`, since one would be a part of the other"),
        ("ml", "if true then 1 else false", "gives `bool`, which is not `τ`, here `int`"),
        ("ml", "fun x -> y", "`y` is not bound in `x : α`"),
        ("lambda", "(λx.x) y", "E-AppAbs: `y` is not a term of the sort `v`"),
        ("imp", "while true do skip", "is needed for its own"),
        ("boxes", "!1", "`1`, which is not a term of the sort `ℓ`"),
        ("eager", "x", "none of these is about a term of that shape: Num, Bool"),
    ];
    cases
        .into_iter()
        .for_each(|(system, goal, words)| _ = derive(&["--system", system, goal]).exits(1).says(words));
}

#[test]
fn of_two_rules_the_one_that_got_further_is_shown() {
    let system = bigstep::System::shipped("rcfae").unwrap();
    for (goal, rule, failed) in
        [("if0 0 a b", "If0-true", "∅ ⊢ a ⇒ ?"), ("if0 1 a b", "If0-false", "∅ ⊢ b ⇒ ?")]
    {
        let attempt = json(&system, goal).unwrap();
        assert_eq!((&attempt["status"], &nodes(&attempt)[0]["rule"]), (&"stuck".into(), &rule.into()));
        assert_eq!(
            attempt["nodes"][attempt["failure"]["node"].as_u64().unwrap() as usize]["judgment"],
            failed
        );
    }
}
