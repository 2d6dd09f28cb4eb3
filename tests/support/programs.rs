//! The programs that many tests use.

use super::project_file;

pub const FACTORIAL_1: &str = "(μf.λn.if0 n 1 (n * (f (n - 1)))) 1";
pub const LOOP: &str = "x := 2; y := 1; while 0 < x do (y := y * x; x := x - 1)";
pub const POLYMORPHIC_LET: &str = "let id = fun x -> x in (id 1, id true)";
pub const Z: &str = "λf.(λx.f λv.x x v) (λx.f λv.x x v)";
pub const FORMATS: [&str; 10] =
    ["text", "outline", "latex", "markdown", "typst", "html", "svg", "png", "pdf", "json"];
pub const PACKAGES: [&str; 5] = ["frac", "ebproof", "bussproofs", "mathpartir", "proof"];
pub const SEMANTICS: [&str; 2] = ["env", "subst"];

/// It uses every rule of both semantics. Its value is 11.
pub const EVERY_CONSTRUCT: &str = "\
def f(x) = -x in letrec g = λp.p.0 % 4 / 1 in val h = μr.λn.if0 n 1 (r (n - 1)) in
val no = 1 = 2 || 1 != 1 || (2 < 1 && true) || (2 <= 2 && 1 > 2) in val c = (0, 0) in
if !no && (1 >= 1 || false) && true then (if no then 0 else sumcase @1 (3 + 4, c) of (f, g) * 3 - f 1 + h 1) else 0";

pub fn factorial(n: i64) -> String {
    format!("(μf.λn.if0 n 1 (n * (f (n - 1)))) ({n})")
}

pub fn fibonacci(n: u32) -> String {
    format!("(μf.λn.if n < 2 then n else f (n - 1) + f (n - 2)) {n}")
}

pub fn sum_to(n: u32) -> String {
    format!("(μf.λn.if0 n 0 (n + f (n - 1))) {n}")
}

pub fn long_sum(terms: usize) -> String {
    (1..=terms).map(|n| n.to_string()).collect::<Vec<_>>().join(" + ")
}

pub fn nested_vals(count: usize) -> String {
    let bindings: String = (1..count).map(|n| format!("val x{n} = x{} + 1 in ", n - 1)).collect();
    format!("val x0 = 1 in {bindings}x{}", count - 1)
}

pub fn example(name: &str) -> String {
    project_file(&format!("examples/{name}.rcfae"))
}

/// Programs that strain a page in different ways. The one named `stuck` has no value.
pub fn corpus() -> Vec<(&'static str, String)> {
    let (long, wide) = ("a_very_long_name_".repeat(7), "W".repeat(60));
    vec![
        ("factorial-1", factorial(1)),
        ("factorial-3", factorial(3)),
        ("factorial-10", factorial(10)),
        ("factorial-40", factorial(40)),
        ("factorial-100", factorial(100)),
        ("fibonacci-10", fibonacci(10)),
        ("factorial-z", example("factorial-z")),
        ("church", example("church")),
        ("long-sum", long_sum(200)),
        ("nested-vals", nested_vals(30)),
        ("long-names", format!("val {long} = 1 in (λ{wide}.{wide} + {long}) {long}")),
        ("stuck", example("factorial-val")),
        ("tree-sum", example("tree-sum")),
        ("wide-tuple", "(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 1 + 11).11".to_owned()),
        ("every-construct", EVERY_CONSTRUCT.to_owned()),
    ]
}

/// A system whose signs and rule names mean something in LaTeX, HTML or Typst.
pub const MARKUP_RULES: &str = r#"
syntax
  x ::= <name>
  e ::= x | $ | #! | "<b>" e | e % e | e & e | e ~ e | \input | e ^ e | {e} | "//" | "*/" | @ | ` | _
precedence
  left e % e | e & e | e ~ e | e ^ e
judgment e is fine

--- <i>x</i> 100% $&#_^~\{}
e is fine
"#;
pub const MARKUP_GOAL: &str = r"<b> a_b % $ & #! ~ \input ^ {c} is fine";
