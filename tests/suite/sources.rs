//! The programs of the three texts that define the languages, with the results that they state.

use bigstep::Semantics::{Env, Subst};

use crate::reading::{Tree, json};
use crate::support::programs::{FACTORIAL_1, SEMANTICS, Z, factorial};
use crate::support::{assert_has, derive};

const SCALA_BODY: &str = r#"If0(Id("n"), Num(1), Mul(Id("n"), App(Id("f"), Sub(Id("n"), Num(1)))))"#;
const SCALA_SUM: &str = r#"("sum", Fun("n", If0("n", 0, Add("n", Ap("sum", Add("n", -1))))), Ap("sum", 10))"#;
const SCALA_FUNC: &str = r#"var func = Fun("n", If0("n", 0, Ap("func", Add("n", -1))))"#;

#[track_caller]
fn assert_gives(program: &str, value: &str) {
    for semantics in SEMANTICS {
        assert_eq!(derive(&["--value", "--semantics", semantics, program]).ok().trim_end(), value);
    }
}

#[test]
fn factorial_3_is_6_with_mu_and_with_z() {
    assert_gives(&factorial(3), "6");
    assert_gives(&format!("({Z}) (λf.λn.if0 n 1 (n * (f (n - 1)))) 3"), "6");
    assert_gives("(mu f.lambda n.if0 n 1 (n * (f (n-1)))) 3", "6");
}

#[test]
fn both_scala_factorials_are_6() {
    assert_gives(
        &format!("interp(\n App(Rec(\"f\", \"n\", {SCALA_BODY}), Num(3)),\n Map.empty\n)\n// NumV(6)"),
        "6",
    );
    let half = r#"Fun("x", App(Id("f"), Fun("v", App(App(Id("x"), Id("x")), Id("v")))))"#;
    let call = format!(r#"interp(App(App(Z, Fun("f", Fun("n", {SCALA_BODY}))), Num(3)), Map.empty)"#);
    assert_gives(&format!("val Z =\n  Fun(\"f\", App({half}, {half}))\n\n{call}"), "6");
}

#[test]
fn the_factorial_with_val_is_stuck_and_gets_a_hint() {
    let program = "val factorial = λn.if0 n 1 (n × (factorial (n-1))) in factorial 3";
    for semantics in SEMANTICS {
        derive(&["--semantics", semantics, program])
            .exits(1)
            .says("`factorial` is a free identifier")
            .says("`μ`");
    }
}

#[test]
fn the_sum_to_10_is_55_and_the_attempt_has_a_free_identifier() {
    assert_gives(&format!("val sum = Letrec{SCALA_SUM}"), "55");
    derive(&[&format!("val sumattempt = wth{SCALA_SUM}")]).exits(1).says("`sum` is a free identifier");
}

#[test]
fn test1_and_test2_are_0() {
    assert_gives(&format!("{SCALA_FUNC}\nvar test1 = Letrec(\"func\", func, Ap(\"func\", 1))"), "0");
    let test2 = r#"var test2 = Letrec("func", Ap(Fun("notUsed", func), 0), Ap("func", 1))"#;
    let program = format!("{SCALA_FUNC}\n{test2}\nassert(eval(test2, Map()) == NumV(0))");
    assert_eq!(derive(&["--value", &program]).ok(), "0\n");
}

#[test]
fn substitution_refuses_the_two_forbidden_letrecs() {
    let refused = |program| derive(&["--semantics", "subst", program]).exits(2).says("must define a λ");
    refused("letrec v ≡ ⟨1, v⟩ in v").says("only functions may be defined recursively");
    refused("letrec v ≡ (λx. (λy. 3)) (λz. z) in v").says("not a canonical form");
}

#[test]
fn the_letrec_rule_of_substitution_has_one_premise() {
    let tree = Tree::of(&json("letrec v ≡ λw.v w in v", Subst));
    assert_eq!(tree.rules(), "Letrec(Fun)");
    assert_has(&tree.premises[0].judgment, "λw.(letrec v ≡ λw.v w in v) w ⇒");
}

#[test]
fn the_premise_of_sumcase_is_an_application() {
    let tree = Tree::of(&json("sumcase @1 5 of (λa.0, λb.b)", Subst));
    assert_eq!(tree.rules(), "Sumcase(Canon, App(Fun, Num, Num))");
    assert_eq!(tree.premises[1].judgment, "(λb.b) 5 ⇒ 5");
}

#[test]
fn the_tree_sum_derives_under_both_semantics() {
    for semantics in [Env, Subst] {
        assert_eq!(json(&crate::support::programs::example("tree-sum"), semantics)["value"], "12");
    }
}

#[test]
fn encode_rec_shows_z_by_name_and_defines_it() {
    let outline = derive(&["--encode-rec", "--format", "outline", FACTORIAL_1]).ok();
    assert!(outline.starts_with("∅ ⊢ Z (λf.λn.if0 n 1 (n × (f (n - 1)))) 1 ⇒ 1  by App\n"));
    assert_has(&outline, "\nZ = λf.(λx.f (λv.x x v)) (λx.f (λv.x x v))\n");
    assert!(!outline.contains('μ'));
}

#[test]
fn the_reduction_through_z_substitutes_in_the_articles_order() {
    let steps = derive(&["reduce", "--encode-rec", "--width", "none", FACTORIAL_1]).ok();
    let names: String = steps.lines().filter_map(|line| line.split_once(" ← ")?.0.chars().last()).collect();
    assert_eq!(names, "fxfnvxfn");
    assert_has(&steps, "→ 1 × 1\n→ 1\n");
}

#[test]
fn a_reduction_that_would_wrap_names_the_functions_that_it_copies() {
    let steps = derive(&["reduce", "--encode-rec", FACTORIAL_1]).ok();
    assert!(steps.starts_with("  Z e₁ 1\n→ (λx.e₁ (λv.x x v)) (λx.e₁ (λv.x x v)) 1   (f ← e₁)\n"), "{steps}");
    assert_has(&steps, "e₁ = λf.λn.if0 n 1 (n × (f (n - 1)))\n");
}
