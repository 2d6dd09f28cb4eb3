//! Rule files: what they may say, what is found by them, and what is said when nothing is.

mod beside;
mod binders;
mod blame;
mod built_in;
mod checking;
mod collections;
mod commands;
mod contexts;
mod costs;
mod course;
mod failures;
mod functions;
mod grammars;
mod guides;
mod logic;
mod misreadings;
mod mistakes;
mod notations;
mod premises;
mod reductions;
mod renaming;
mod schemas;
mod search;
mod sheets;
mod shipped;
mod spellings;
mod subjects;
mod written_steps;

use bigstep::{Error, Format, Options, System};
use serde_json::Value;

use crate::support::{Folder, Ran};

/// Peano's numbers, with addition.
const PEANO: &str = "\
syntax
  n ::= Z | S(n)

judgment n₁ + n₂ = n₃   gives n₃

--------- Zero
Z + n = n

n₁ + n₂ = n₃
------------------ Succ
S(n₁) + n₂ = S(n₃)
";

/// Runs `derive` with `rules` as the system.
fn by(rules: &str, arguments: &[&str]) -> Ran {
    Folder::new().with("s.rules", rules).derive(&[arguments, &["--system", "s.rules"]].concat())
}

/// What each `?` of `goal` becomes, on one line.
#[track_caller]
fn found(rules: &str, goal: &str) -> String {
    let ran = by(rules, &["--value", goal]).exits(0);
    assert_eq!(ran.stderr, "");
    ran.stdout.lines().collect::<Vec<_>>().join(" ; ")
}

fn json(system: &System, goal: &str) -> Result<Value, Error> {
    let mut options = Options::default();
    (options.system, options.format, options.limits.nodes) = (Some(system.clone()), Format::Json, 20_000);
    bigstep::derive(goal, &options).map(|output| serde_json::from_slice(output.bytes()).unwrap())
}

/// The nodes of a derivation as a tree, each before its premises.
fn nodes(derivation: &Value) -> Vec<&Value> {
    let (mut all, mut waiting) = (Vec::new(), vec![0]);
    while let Some(node) = waiting.pop().map(|place| &derivation["nodes"][place]) {
        waiting.extend(
            node["premises"].as_array().unwrap().iter().rev().map(|place| place.as_u64().unwrap() as usize),
        );
        all.push(node);
    }
    all
}

/// The names of the rules that derive `goal`, each before those of its premises.
#[track_caller]
fn rules_of(rules: &str, goal: &str) -> String {
    let derivation =
        json(&System::from_text("s.rules", rules).unwrap(), goal).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(derivation["status"], "derived");
    nodes(&derivation).iter().map(|node| node["rule"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

/// The outline of `goal`, which `check` must pass, as it must the drawn tree.
#[track_caller]
fn checked(rules: &str, goal: &str) -> String {
    let folder = Folder::new().with("s.rules", rules);
    let [_, outline] = ["text", "outline"].map(|format| {
        folder.write("answer.txt", folder.derive(&["--system", "s.rules", "--format", format, goal]).ok());
        folder.derive(&["check", "--system", "s.rules", "--against", goal, "answer.txt"]).exits(0);
        folder.text("answer.txt")
    });
    outline
}

/// What `check` says of `answer`.
fn marked(rules: &str, answer: &str) -> Ran {
    Folder::new().with("s.rules", rules).with("answer.txt", answer).derive(&[
        "check",
        "--system",
        "s.rules",
        "answer.txt",
    ])
}

/// The lines of the reduction of `goal`, with single spaces.
#[track_caller]
fn reduced(rules: &str, arguments: &[&str]) -> Vec<String> {
    let text = by(rules, &[&["reduce", "--width", "400"], arguments].concat()).ok();
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}
