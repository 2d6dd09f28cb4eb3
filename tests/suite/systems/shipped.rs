//! The systems that come with `derive`. Each result is worked out from the textbook's rules.

use bigstep::{Format, Options, System};
use proptest::prelude::*;
use proptest::sample::select;

use super::{json, rules_of};
use crate::generate::seeded;
use crate::support::{derive, project_file};

/// `None` is no derivation.
#[track_caller]
fn gives(system: &str, cases: &[(&str, Option<&str>)]) {
    for (goal, value) in cases {
        let ran = derive(&["--system", system, "--value", goal]);
        assert_eq!(
            (ran.code, ran.stdout.trim_end()),
            value.map_or((1, ""), |value| (0, value)),
            "{goal}: {}",
            ran.stderr
        );
    }
}

#[test]
fn each_is_listed_and_derives_its_examples_with_no_warning() {
    let list = derive(&["systems"]).ok();
    let names: Vec<_> = list.lines().step_by(2).map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(
        names.join(" "),
        "rcfae eager dynamic lazy boxes imp imp-small lambda contexts cek stlc stlc-small ml systemf records deduction sequent hoare eopl"
    );
    for name in names {
        let source = derive(&["rules", "--system", name, "--source"]).ok();
        assert_eq!(source, project_file(&format!("systems/{name}.rules")));
        let examples: Vec<_> = source.lines().filter_map(|line| line.strip_prefix("#     ")).collect();
        assert!(list.contains(&format!("derive --system {name} '{}'", examples[0])));
        examples
            .into_iter()
            .for_each(|goal| assert_eq!(derive(&["--system", name, goal]).exits(0).stderr, ""));
    }
}

#[test]
fn the_built_in_parser_names_the_system_for_what_it_lacks() {
    for (program, system) in
        [("x := 1", "imp"), ("-(5, 2)", "eopl"), ("1 :: []", "ml"), ("λx:int. x", "stlc")]
    {
        let ran = derive(&[program]);
        assert!(
            ran.code != 0 && ran.stderr.contains(&format!("`--system {system}`")),
            "{program}: {}",
            ran.stderr
        );
    }
}

#[test]
fn dynamic_scope_sees_the_callers_names() {
    let capture = "val x = 1 in val f = λy.x + y in val x = 10 in f 2";
    gives("rcfae", &[(capture, Some("3"))]);
    let cases = [
        (capture, Some("12")),
        ("(λx.λy.x) 1 2", None),
        ("val f = λn.if0 n 1 (n × f (n - 1)) in f 4", Some("24")),
        ("(μf.λn.if0 n 0 (2 + f (n - 1))) 3", Some("6")),
        ("sumcase @1 5 of (λx.0, λx.x)", Some("5")),
    ];
    gives("dynamic", &cases);
}

#[test]
fn call_by_name_evaluates_an_argument_each_time_or_never() {
    let cases = [
        ("(λx.1) ((λx.x x) (λx.x x))", Some("1")),
        ("val x = 1 in (λy.val x = 2 in y) x", Some("1")),
        ("(λx.x) (1 / 0)", None),
        ("letrec x = x in x", None),
    ];
    gives("lazy", &cases);
    assert_eq!(
        rules_of("import lazy", "(λx.x + x) (1 × 2)"),
        "App Fun Add Force Mul Num Num Force Mul Num Num"
    );
}

#[test]
fn boxes_are_shared_and_changed_from_left_to_right() {
    let cases = [
        ("val a = ref 1 in val b = a in b := 5; !a", Some("5")),
        ("val a = ref 1 in (a := 10) + !a", Some("20")),
        ("val a = ref 0 in (a := !a + 1, a := !a × 7, ref 0)", Some("(1, 7, ℓ₂)")),
        ("∅, ∅ ⊢ ref (ref 1) ⇒ ?, ?", Some("ℓ₂\n[ℓ₁ ↦ 1, ℓ₂ ↦ ℓ₁]")),
        ("val r = ref 0 in r := (λn.if0 n 0 (n + !r (n - 1))); !r 3", Some("6")),
        ("!1", None),
    ];
    gives("boxes", &cases);
}

const FACTORIAL: &str = "x := 4; y := 1; while ¬(x = 1) do (y := y × x; x := x - 1)";

#[test]
fn imp_runs_loops() {
    gives(
        "imp",
        &[
            (FACTORIAL, Some("[x ↦ 1, y ↦ 24]")),
            ("⟨1 ≤ x ∧ true, x ↦ 0⟩ ⇓ ?", Some("false")),
            ("y := x", None),
            ("while true do skip", None),
        ],
    );
    assert_eq!(
        rules_of("import imp", "x := 1; while 0 < x do x := 0"),
        "Seq Assign Num While-true Lt Num Var Assign Num While-false Lt Num Var"
    );
    gives("imp-small", &[("x := 1; y := 2", Some("skip; y := 2\n[x ↦ 1]")), ("skip", None)]);
}

#[test]
fn lambda_reduces_by_value_from_the_left() {
    let cases = [
        ("(λx.x) ((λy.y) λz.z)", Some("(λx.x) (λz.z)")),
        ("(λx.λy.x) λz.y", Some("λy'.λz.y")),
        ("λx.(λy.y) x", None),
        ("(λx.x) y", None),
    ];
    gives("lambda", &cases);
}

#[test]
fn stlc_has_simple_types() {
    let cases = [
        ("λf:int → bool. λx:int. f x", Some("(int → bool) → int → bool")),
        ("x : bool ⊢ (λx:int. x < 1) 2 : ?", Some("bool")),
        ("λx:int. x x", None),
        ("if true then 1 else false", None),
        ("y", None),
    ];
    gives("stlc", &cases);
}

#[test]
fn ml_infers_principal_types() {
    let cases = [
        ("fun f -> fun g -> fun x -> f x (g x)", Some("(α -> β -> γ) -> (α -> β) -> α -> γ")),
        ("let id = fun x -> x in (id 1, id true)", Some("int * bool")),
        ("fun id -> (id 1, id true)", None),
        ("fun x -> let y = x in (y + 1, if y then 1 else 2)", None),
        ("fun x -> let k = fun y -> x in (k 1, k true)", Some("α -> α * α")),
        (
            "let rec map f = fun l -> match l with [] -> [] | h :: t -> f h :: map f t in map",
            Some("(α -> β) -> α list -> β list"),
        ),
        ("let rec f = fun x -> f x in (f 1, f true)", Some("α * β")),
        ("[fst (1, true); 2]", Some("int list")),
        ("[1; true]", None),
        ("fun x -> x x", None),
    ];
    gives("ml", &cases);
    // An outer generalisation must not be captured by an inner one.
    derive(&[
        "--system",
        "ml",
        "--no-names",
        "--format",
        "outline",
        "let f = fun x -> let g = fun y -> x in g in 1",
    ])
    .prints("g : ∀β. β -> α");
}

#[test]
fn eopl_has_the_books_results() {
    let cases = [
        (
            "let x = 200 in let f = proc (z) -(z, x) in let x = 100 in let g = proc (z) -(z, x) in -((f 1), (g 1))",
            Some("-100"),
        ),
        ("letrec double(x) = if zero?(x) then 0 else -((double -(x, 1)), -2) in (double 6)", Some("12")),
        ("(proc (f) (f (f 77)) proc (x) -(x, 11))", Some("55")),
        ("if 1 then 2 else 3", None),
    ];
    gives("eopl", &cases);
}

fn command() -> impl Strategy<Value = String> {
    let name = || select(&["x", "y"][..]).prop_map(str::to_owned);
    let number = prop_oneof![(0..4_u8).prop_map(|n| n.to_string()), name()];
    let sum = number.prop_recursive(2, 4, 2, |a| {
        (a.clone(), select(&["+", "-", "*"][..]), a).prop_map(|(a, sign, b)| format!("({a} {sign} {b})"))
    });
    let test = (sum.clone(), select(&["<", "=", "<="][..]), sum.clone())
        .prop_map(|(a, sign, b)| format!("{a} {sign} {b}"));
    let simple = prop_oneof![1 => Just("skip".to_owned()), 4 => (name(), sum).prop_map(|(x, a)| format!("{x} := {a}"))];
    simple.prop_recursive(3, 10, 2, move |c| {
        prop_oneof![
            (c.clone(), c.clone()).prop_map(|(a, b)| format!("({a}; {b})")),
            (test.clone(), c.clone(), c.clone()).prop_map(|(b, c, d)| format!("(if {b} then {c} else {d})")),
            c.prop_map(|c| format!("(i := 0; while i < 2 do ({c}; i := i + 1))")),
        ]
    })
}

fn annotated() -> impl Strategy<Value = String> {
    let leaf = select(&["1", "2", "true", "x", "x", "y"][..]).prop_map(str::to_owned);
    leaf.prop_recursive(4, 12, 2, |e| {
        let binder = (select(&["x", "y"][..]), select(&["int", "int", "bool", "int → int"][..]));
        prop_oneof![
            (binder.clone(), e.clone()).prop_map(|((x, t), e)| format!("(λ{x}:{t}. {e})")),
            (binder, e.clone(), e.clone()).prop_map(|((x, t), a, b)| format!("((λ{x}:{t}. {a}) {b})")),
            (e.clone(), select(&["", "+", "<"][..]), e.clone())
                .prop_map(|(a, sign, b)| format!("({a} {sign} {b})")),
            (e.clone(), e.clone(), e).prop_map(|(a, b, c)| format!("(if {a} then {b} else {c})")),
        ]
    })
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_global_rejects: 100_000, ..seeded(120) })]

    #[test]
    fn imp_ends_in_the_same_store_in_big_steps_and_in_small(command in command()) {
        let big = json(&System::shipped("imp").unwrap(), &format!("x := 1; {command}")).unwrap();
        let mut options = Options::default();
        (options.system, options.format) = (System::shipped("imp-small").ok(), Format::Json);
        let small: serde_json::Value = serde_json::from_slice(bigstep::reduce(&format!("x := 1; {command}"), &options).unwrap().bytes()).unwrap();
        prop_assert_eq!(&big["status"], &small["status"]);
        prop_assert_eq!(big["value"].as_str().map(|store| format!("⟨skip, {store}⟩")), small["value"].as_str().map(str::to_owned));
    }

    #[test]
    fn a_term_that_stlc_accepts_is_never_stuck(term in annotated()) {
        let typed = json(&System::shipped("stlc").unwrap(), &term).unwrap();
        prop_assume!(typed["status"] == "derived");
        let erased = [":int → int", ":int", ":bool"].iter().fold(term, |term, annotation| term.replace(annotation, ""));
        let run = json(&System::shipped("eager").unwrap(), &erased).unwrap();
        let value = run["value"].as_str().unwrap_or("stuck");
        prop_assert!(match typed["value"].as_str().unwrap() {
            "int" => value.parse::<i64>().is_ok(),
            "bool" => value.parse::<bool>().is_ok(),
            _ => value.starts_with('λ'),
        }, "{erased} gives {value}");
    }
}

#[test]
fn contexts_and_the_machine_reduce_to_the_same_numbers() {
    let value = |system, program| derive(&["reduce", "--system", system, "--value", program]).ok();
    assert_eq!(value("contexts", "fix (λf.λn.if0 n then 1 else n × f (n - 1)) 4"), "24\n");
    for (program, number) in [("(λx.λy.x + y) 1 (2 + 3)", 6), ("(λx.(λf.(λx.f 0) 5) (λy.x)) 7", 7)] {
        assert_eq!(value("contexts", program), format!("{number}\n"));
        assert_eq!(value("cek", program), format!("return({number}, done)\n"));
    }
    derive(&["reduce", "--system", "cek", "1 2"]).exits(1).says("is stuck");
}

#[test]
fn system_f_instantiates_without_capture() {
    let cases = [
        ("Λα. λx:α. Λα. x", Some("∀α. α → ∀α'. α")),
        ("Λβ. (Λα. Λβ. λx:α. λy:β. x) [β]", Some("∀β. ∀β'. β → β' → β")),
        ("λf:∀α. α → α. f [∀α. α → α] f", Some("(∀α. α → α) → ∀α. α → α")),
        ("(Λα. λx:α. x) 1", None),
    ];
    gives("systemf", &cases);
}

#[test]
fn records_have_width_depth_and_permutation() {
    let cases = [
        ("(λr:{b : {c : top}, a : int}. r.a) {a = 1, z = 2, b = {d = 3, c = 4}}", Some("int")),
        ("(λf:{a : int, b : int} → top. 1) (λr:{a : int}. r.a)", Some("int")),
        ("(λf:{a : int} → top. 1) (λr:{a : int, b : int}. r.a)", None),
        ("(λr:{}. r) {a = 1}", Some("{}")),
        ("{a = 1, b = 2, a = 3}", None),
        ("{a = 1}.b", None),
    ];
    gives("records", &cases);
}
