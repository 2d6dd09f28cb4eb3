//! Premises that are negated, quantified or assumed.

use super::{by, checked, found, marked, reduced, rules_of};
use crate::support::{assert_has, assert_lacks, derive};

const LISTS: &str = "syntax\n  i, j, m, n ::= <integer>\n  L ::= [n, …, n]\njudgment L ok\njudgment L < L′\njudgment n even\nstart L ok\n\n--- Even   if n % 2 = 0\nn even\n\n";

#[test]
fn a_negation_holds_where_the_search_fails() {
    let normal = "import lambda\ndrop E-App2 E-AppAbs\njudgment e normal\nfinal e\n\n--- Beta\n(λx.e₁) e₂ → e₁[e₂/x]\n\n\
                  not (e₁ → ?)   e₂ → e₂′\n--- Right\ne₁ e₂ → e₁ e₂′\n\n¬(e → e′)\n--- Normal\ne normal\n";
    assert_eq!(reduced(normal, &["f ((λx.x) a) ((λx.x) b)"]).last().unwrap(), "→ f a b Right, Beta");
    assert_has(&checked(normal, "f a normal"), "¬(f a → ?)");
    by(normal, &["(λx.x) a normal"]).exits(1).says("`¬((λx.x) a → ?)` does not hold");
    marked(normal, "(λx.x) a normal  by Normal").exits(1);
}

#[test]
fn a_negation_waits_for_its_inputs_and_a_limit_is_no_failure() {
    let rules = format!("{LISTS}not (m even)   m = n + 1\n--- R\n[n] ok\n");
    checked(&rules, "[2]");
    by(&rules, &["[3]"]).exits(1);
    let endless = format!("{LISTS}n + 2 even\n--- Up\nn even\n\nnot (n even)\n--- R\n[n] ok\n");
    by(&endless, &["--max-nodes", "500", "[1]"]).exits(3);
}

#[test]
fn a_judgment_may_not_depend_on_its_own_negation() {
    let direct = format!("{LISTS}not (L ok)\n--- R\nL ok\n");
    by(&direct, &["rules"]).exits(2).says("this judgment depends on its own negation").says("s.rules:12:1");
    let round = format!("{LISTS}not (L < L)\n--- R\nL ok\n\nL ok\n--- S\nL < L′\n");
    by(&round, &["rules"]).exits(2).says("depends on its own negation");
    let hidden = "syntax\n  n ::= Z | S(n)\njudgment n odd\n\nnot (n odd)\n--- Down\nS(n) odd\n\nS(Z) odd\n--- Up\nZ odd\n";
    by(hidden, &["Z odd"]).exits(2).says("`Z odd` depends on its own negation");
}

#[test]
fn a_quantifier_reaches_to_the_end_of_its_line() {
    for line in [
        "∀i ∈ 1..m. nᵢ even",
        "forall i in 1..m. n_i even",
        "nᵢ even   for each i ∈ 1..m",
        "nᵢ even for all i ∈ {1, …, m}",
    ] {
        let rules = format!("{LISTS}{line}\n0 even\n--- R\n[n₁, …, nₘ] ok\n");
        assert_eq!(rules_of(&rules, "[2, 4]"), "R Even Even Even", "{line}");
        assert_eq!(rules_of(&rules, "[]"), "R Even");
        by(&rules, &["[2, 3]"]).exits(1);
    }
    let sorted = format!("{LISTS}∀i ∈ 1..m. ∀j ∈ i+1..m. nᵢ < nⱼ   nⱼ ≥ j\n--- R\n[n₁, …, nₘ] ok\n");
    checked(&sorted, "[1, 2, 5]");
    by(&sorted, &["[1, 5, 4]"]).exits(1).says("`5 < 4` does not hold");
    by(&sorted, &["[0, 1]"]).exits(1).says("`1 ≥ 2` does not hold");
    assert_has(&by(&sorted, &["rules"]).ok(), "∀i ∈ 1..m. ∀j ∈ i+1..m. nᵢ < nⱼ   nⱼ ≥ j\n");
    by(&format!("{LISTS}∀i ∈ 1..m.\nnᵢ even\n--- R\n[n₁, …, nₘ] ok\n"), &["[]"])
        .exits(2)
        .says("has no premise on its line");
}

#[test]
fn an_existential_index_is_chosen_anew_in_each_turn() {
    let rules =
        format!("{LISTS}∀i ∈ 1..m. ∃j ∈ 1..k. nᵢ < n′ⱼ   n′ⱼ even\n--- R\n[n₁, …, nₘ] < [n′₁, …, n′ₖ]\n");
    let outline = checked(&rules, "[1, 5] < [3, 2, 7, 8]");
    assert!(outline.contains("1 < 2") && outline.contains("5 < 8"), "{outline}");
    by(&rules, &["[9] < [3, 8, 11]"]).exits(1);
    marked(&rules, "[1] < [2, 4]  by R\n  4 even  by Even").exits(0);
    let wide = Vec::from_iter((0..30).map(|nth| format!("l{nth} : int"))).join(", ");
    checked("import records", &format!("{{z : int, {wide}}} <: {{{wide}}}"));
}

#[test]
fn every_output_says_what_is_only_assumed() {
    let goal = "{x = 1} y := x; x := 2 {y < x}";
    for format in ["text", "outline", "latex", "markdown", "typst", "html"] {
        derive(&["--system", "hoare", "--format", format, goal]).exits(0).prints("Still to be shown");
    }
    assert_has(&checked("import hoare", goal), "# Still to be shown: x = 1 ⇒ x < 2\n");
    derive(&["--system", "hoare", "--format", "json", goal])
        .prints(r#""status": "conditional""#)
        .prints(r#""assumed": ["#);
    derive(&["--system", "hoare", "--stats", goal]).exits(0).says("still to be shown");
    derive(&["slides", "--system", "hoare", goal]).exits(0).prints("till to be shown");
    assert_lacks(&derive(&["--system", "hoare", "{x = 1} skip {x = 1}"]).ok(), "Still");
    marked("import hoare", "{x = 1} skip {0 < x}  by Weaken\n  {x = 1} skip {x = 1}  by Skip").exits(0);
    marked(
        "import hoare",
        "{x = 1} skip {0 < x}  by Weaken\n  {x = 1} skip {x = 1}  by Skip\n  x = 2 ⇒ 0 < x",
    )
    .exits(1);
}

#[test]
fn what_a_later_rule_decides_is_shown_in_the_premise_that_left_it_open() {
    let rules =
        "import hoare\ndrop Strengthen Weaken\n\nP ⇒ P′   {P′} c {Q′}   Q′ ⇒ Q\n--- Both\n{P} c {Q}\n";
    assert_has(
        &checked(rules, "{0 ≤ i} while 0 < i do i := i - 1 {i = 0}"),
        "{0 ≤ i - 1} i := i - 1 {0 ≤ i}  by Assign",
    );
    assert_eq!(found("import hoare", "{?} x := x + 1; y := x {y = 2}"), "x + 1 = 2");
}
