//! Whole outputs, each beside its command line. They show a change; the other tests show what is right.

use crate::support::derive;
use crate::support::programs::FACTORIAL_1;

fn snapshot(name: &str, arguments: &[&str]) {
    let ran = derive(arguments);
    let command = shlex::try_join(arguments.iter().copied()).unwrap();
    let shown = format!("$ derive {command}\n\n{}{}\nexit {}", ran.stdout, ran.stderr, ran.code);
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots");
    insta::with_settings!({snapshot_path => path, prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, shown);
    });
}

#[test]
fn factorial_1() {
    for format in ["text", "outline", "latex", "markdown", "typst", "json"] {
        snapshot(&format!("factorial-{format}"), &["--format", format, FACTORIAL_1]);
    }
    snapshot("factorial-article", &["--style", "article", "--ascii", FACTORIAL_1]);
    snapshot("factorial-subst", &["--semantics", "subst", FACTORIAL_1]);
}

#[test]
fn packages() {
    for package in ["ebproof", "bussproofs", "mathpartir"] {
        snapshot(package, &["--latex", "--standalone", "--package", package, "(λx.x + 1) 2"]);
    }
}

#[test]
fn pieces_and_names() {
    snapshot("fibonacci", &["-f", "examples/fibonacci.rcfae"]);
    snapshot("reduce-z", &["reduce", "--encode-rec", FACTORIAL_1]);
}

#[test]
fn failures() {
    snapshot("stuck", &["-f", "examples/factorial-val.rcfae"]);
    snapshot("diverges", &["(λx.x x) (λx.x x)"]);
    snapshot("syntax-error", &["if0 n-1 a b"]);
    snapshot("runaway", &["--max-nodes", "1000", "(μf.λn.if0 n 1 (n * (f (n - 1)))) (-1)"]);
}

/// Sheets are kept in notes, so the blanks of a seed must never change.
#[test]
fn exercise() {
    let blanks = ["--blank", "values,rules,envs,exprs", "--count", "8", "--seed", "3"];
    snapshot("exercise", &[&["exercise", "--format", "outline", FACTORIAL_1], &blanks[..]].concat());
}

#[test]
fn slides() {
    snapshot("slides", &["slides", "--title", "Addition", "1 + 2"]);
}
