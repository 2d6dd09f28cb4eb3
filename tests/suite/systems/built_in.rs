//! `rcfae` and `eager` give what the built-in evaluator gives.

use bigstep::{ErrorKind, Format, Semantics, System};
use proptest::prelude::*;
use serde_json::Value;

use super::{json, nodes};
use crate::generate::{any_term, program, seeded, semantics};
use crate::reading::{options, string};
use crate::support::derive;
use crate::support::programs::{EVERY_CONSTRUCT, FACTORIAL_1, fibonacci};

fn system(semantics: Semantics) -> System {
    System::shipped(if semantics == Semantics::Env { "rcfae" } else { "eager" }).unwrap()
}

/// The two print an environment and optional parentheses differently, so those are left out.
fn essence(judgment: &str) -> String {
    let mut rest = judgment.split_once(" ⊢ ").map_or(judgment, |(_, rest)| rest).to_owned();
    while let Some(end) = rest.find('⟩') {
        let start = [", σ", ", ∅", ", ["].iter().filter_map(|mark| rest[..end].rfind(mark)).max().unwrap();
        rest.replace_range(start..end + '⟩'.len_utf8(), ">");
    }
    rest.replace(['(', ')'], "")
}

fn steps(derivation: &Value) -> Vec<(&str, String, usize)> {
    let step = |node| {
        let node: &Value = node;
        (
            string(&node["rule"]),
            essence(string(&node["judgment"])),
            node["conditions"].as_array().unwrap().len(),
        )
    };
    nodes(derivation).into_iter().map(step).collect()
}

fn agree(program: &str, semantics: Semantics) -> Result<(), TestCaseError> {
    let mut options = options(Format::Json, semantics);
    options.limits.nodes = 5_000;
    let own: Value = match bigstep::derive(program, &options) {
        Ok(output) => serde_json::from_slice(output.bytes()).unwrap(),
        Err(error) if error.kind() == ErrorKind::Limit || error.to_string().contains("must define a λ") => {
            return Ok(());
        }
        Err(error) => return Err(TestCaseError::fail(error.to_string())),
    };
    let by_rules =
        json(&system(semantics), program).map_err(|error| TestCaseError::fail(error.to_string()))?;
    prop_assert_eq!(by_rules["status"] == "derived", own["status"] == "derived");
    if own["status"] == "derived" {
        prop_assert_eq!(steps(&by_rules), steps(&own));
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_program_has_the_evaluators_derivation((term, _) in program(), semantics in semantics()) {
        agree(&term.math(), semantics)?;
    }

    #[test]
    fn any_term_is_derived_or_stuck_as_by_the_evaluator(term in any_term(), semantics in semantics()) {
        agree(&term.math(), semantics)?;
    }
}

#[test]
fn the_hard_cases_agree_too() {
    let programs = [
        FACTORIAL_1,
        EVERY_CONSTRUCT,
        &fibonacci(6),
        "(λx.λy.x y) (λz.y)",
        "def f(f) = f in f 1",
        "val y = 2 in letrec p = (y, λn.if0 n p.0 (p.1 (n - 1))) in p.1 2",
        "letrec x = x + 1 in x",
        "(λx.x x) (λx.x x)",
        "-7 / 2 + -7 % 2",
    ];
    for (program, semantics) in
        programs.into_iter().flat_map(|program| [(program, Semantics::Env), (program, Semantics::Subst)])
    {
        agree(program, semantics).unwrap_or_else(|why| panic!("{program}: {why}"));
    }
}

#[test]
fn they_have_the_built_in_rules_by_name_and_in_order() {
    let names = |arguments: &[&str]| {
        let sheet: Value =
            serde_json::from_str(&derive(&[&["rules", "--format", "json"], arguments].concat()).ok())
                .unwrap();
        sheet["rules"].as_array().unwrap().iter().map(|rule| rule["rule"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(names(&["--system", "rcfae"]), names(&[]));
    assert_eq!(names(&["--system", "eager"]), names(&["--semantics", "subst"]));
}
