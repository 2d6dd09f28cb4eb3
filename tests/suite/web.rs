//! What the library answers to the web page. `web/tests` drives the page itself.

#![cfg(feature = "pictures")]

use base64::Engine;
use serde_json::{Value, json};

fn ask(system: &str, program: &str, job: Value) -> Value {
    let request = json!({"job": job, "system": system, "program": program, "width": 60});
    serde_json::from_slice(&bigstep::web::answer(request.to_string().as_bytes())).unwrap()
}

fn said(reply: &Value) -> &str {
    let last = reply["remarks"].as_array().unwrap().first().map(|remark| &remark["text"]);
    last.unwrap_or(&reply["message"]).as_str().unwrap()
}

/// The reply to the last of `moves`, after the others.
fn tried(system: &str, program: &str, moves: &[&str]) -> Value {
    let (attempt, moves) = moves.split_last().unwrap();
    let reply = ask(system, program, json!({"kind": "build", "moves": moves, "attempt": attempt}));
    assert_eq!(reply["built"]["played"], moves.len(), "{}", said(&reply));
    reply
}

fn outline(system: &str, program: &str, of: Value) -> String {
    let reply = ask(system, program, json!({"kind": "export", "format": "outline", "of": of}));
    String::from_utf8(
        base64::engine::general_purpose::STANDARD.decode(reply["file"].as_str().unwrap()).unwrap(),
    )
    .unwrap()
}

/// Follows the hints to the end, for the last open goal and the first in turn, and has `check` mark what was built.
fn follow_hints(system: &str, program: &str) -> Result<(), String> {
    let mut moves = Vec::new();
    while moves.len() < 80 {
        let reply = ask(
            system,
            program,
            json!({"kind": "build", "moves": moves, "hint": true, "goal": if moves.len() % 2 == 1 { 99 } else { 0 }}),
        );
        match reply["built"]["offers"].get(0) {
            Some(offer) => moves.push(offer["attempt"].clone()),
            None if said(&reply) == "No goal is open." => break,
            None => return Err(format!("{system}, {program}, {moves:?}: {}", said(&reply))),
        }
    }
    let job = json!({"kind": "build", "moves": moves});
    let (end, built) = (ask(system, program, job.clone()), outline(system, program, job));
    let marked = ask(system, program, json!({"kind": "check", "derivation": built, "against": true}));
    let is_right = said(&end).starts_with("The proof is whole") && said(&marked).starts_with("correct");
    is_right.then_some(()).ok_or(format!("{system}, {program}: {} {}\n{built}", said(&end), said(&marked)))
}

#[test]
fn the_hints_lead_to_a_proof_that_check_passes_in_every_system() {
    let catalog = ask("built-in", "", json!({"kind": "catalog"}));
    let systems = catalog["catalog"]["systems"].as_array().unwrap();
    let mut cases = Vec::from_iter(
        systems.iter().map(|it| (it["name"].as_str().unwrap(), it["example"].as_str().unwrap())),
    );
    assert!(cases.len() >= 19);
    // Each request reads the rules anew, so the long files get short programs.
    cases.retain(|(system, _)| !["built-in", "rcfae", "eager", "dynamic", "boxes", "ml"].contains(system));
    cases.extend([
        ("built-in", "(μf.λn.n) 1"),
        ("rcfae", "letrec x = 1 in (x, 2).0"),
        ("eager", "(λx.x) 1"),
        ("dynamic", "val x = 1 in x"),
        ("ml", "let id = fun x -> x in id"),
        ("deduction", "p ∨ q, p → r, q → r ⊢ r"),
        ("hoare", "{0 ≤ i} while 0 < i do i := i - 1 {i = 0}"),
        ("systemf", "Λα. λx:α. Λα. λy:α. x"),
        ("boxes", "(ref 1, ref 2)"),
        ("imp", "⟨x := 1, σ⟩ ⇓ ?"),
    ]);
    let all = cases.iter().map(|(system, program)| follow_hints(system, program));
    let faults = Vec::from_iter(all.filter_map(Result::err));
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn premises_appear_with_unknowns_that_fill_in_as_they_are_learnt() {
    let goals = |moves| tried("stlc", "(λx:int. x) 2", moves)["built"]["goals"].clone();
    assert_eq!(goals(&["1 T-App"]), json!(["∅ ⊢ λx:int. x : β → α", "∅ ⊢ 2 : β"]));
    assert_eq!(goals(&["1 T-App", "2 T-Int"]), json!(["∅ ⊢ λx:int. x : int → α"]));
    let job = json!({"kind": "build", "moves": ["1 T-App", "2 T-Int", "1 T-Abs", "1 T-Var"]});
    assert_eq!(
        outline("stlc", "(λx:int. x) 2", job),
        outline("stlc", "(λx:int. x) 2", json!({"kind": "tree"}))
    );
}

#[test]
fn a_rule_that_does_not_apply_says_why() {
    let cases: [(_, _, &[_], _); 6] = [
        ("deduction", "p → p", &["1 ∧I"], "∧I does not apply: p → p is not of the form A ∧ B."),
        ("deduction", "p ⊢ q", &["1 Ax"], "Ax does not apply: p is not of the form Γ, q."),
        ("stlc", "1 + true", &["1 T-Add", "2 T-True"], "T-True does not apply: int is not bool."),
        ("stlc", "y", &["1 T-Var"], "T-Var does not apply: y is not bound in ∅."),
        ("rcfae", "1 / 0", &["1 Div", "1 Num", "1 Num"], "Num does not apply: in Div, 0 ≠ 0 does not hold."),
        (
            "rcfae",
            "(λx.x) 1",
            &["1 App", "3 Num"],
            "Num does not apply: the term of this goal is not known until an earlier goal is proved.",
        ),
    ];
    let replies = cases.map(|(system, program, moves, _)| tried(system, program, moves));
    assert_eq!(replies.each_ref().map(said), cases.map(|case| case.3));
    assert!(replies.iter().all(|reply| reply["built"]["isMade"] == false));
}

#[test]
fn a_student_picks_among_ways_and_gives_an_unknown_its_value() {
    let ways = tried("sequent", "p ∧ q, r ∧ s ⊢ s", &["1 ∧L"]);
    assert_eq!(ways["built"]["offers"][1], json!({"attempt": "1.2 ∧L", "label": "p ∧ q, r, s ⊢ s"}));
    let given = tried("deduction", "p, p → q ⊢ q", &["1 →E", "α = p"]);
    assert_eq!(given["built"]["goals"], json!(["p, p → q ⊢ p → q", "p, p → q ⊢ p"]));
    assert!(
        said(&tried("deduction", "p ⊢ q", &["1 →E", "α = p ∧"])).starts_with("α cannot be `p ∧`: expected")
    );
    let stuck = ask("sequent", "p ⊢ q", json!({"kind": "build", "hint": true}));
    assert_eq!(said(&stuck), "This goal has no proof.");
}

#[test]
fn a_type_is_not_generalised_before_it_is_known() {
    let program = "let f = fun x -> x + 1 in f true";
    assert_eq!(tried("ml", program, &["1 Let"])["built"]["goals"].as_array().unwrap().len(), 1);
    let moves = ["1 Let", "1 Fun", "1 Add", "1 Var", "1 Int", "1 App", "2 Bool", "1 Var"];
    assert!(said(&tried("ml", program, &moves)).starts_with("Var does not apply"));
}

#[test]
fn moves_that_no_longer_fit_are_left_out() {
    for odd in ["1 ∧I", "9 Ax", "0 Ax", "1.0 Ax", "1.9 Ax", "", "β = p", "= p", "1"] {
        let reply = ask("deduction", "p → p", json!({"kind": "build", "moves": ["1 →I", odd, "1 Ax"]}));
        assert_eq!(said(&reply), "Only 1 of your 3 moves fit this goal and these rules.", "{odd}");
    }
}

#[test]
fn only_the_blank_with_the_slip_is_blamed() {
    let marked = |answers: Value| {
        let exercise = json!({"blank": "values,rules,envs,exprs", "seed": 0});
        ask("built-in", "1 + 2", json!({"kind": "practise", "exercise": exercise, "answers": answers}))
    };
    for value in ["5", "1 +"] {
        let reply = marked(json!({"0-0": "{}", "0-1": "(1)", "0-2": value, "0-rule": "Num"}));
        assert_eq!(reply["remarks"][0]["blanks"], json!(["0-2"]), "{value}");
    }
    assert_eq!(marked(json!({}))["labels"]["2-2"], "Line 1: ∅ ⊢ 1 + 2 ⇒ blank  by ?");
}

#[test]
fn a_message_advises_no_flag_and_cites_no_line_that_is_out_of_sight() {
    let message = |system, program| {
        ask(system, program, json!({"kind": "tree"}))["message"].as_str().unwrap().to_owned()
    };
    assert!(message("built-in", "x").ends_with("help: bind it with `val x = … in`"));
    assert!(message("built-in", "λx:int. x").contains("help: the system `stlc` reads"));
    assert_eq!(
        message("stlc", "λx:int. x + true").lines().skip(1).collect::<Vec<_>>(),
        [
            "at `true`: this gives `bool`, which does not fit T-Add",
            "in the rules at `Γ ⊢ e₂ : int`: T-Add: this premise gives `bool`, which is not `int`",
            "note: T-Abs needs it, for `∅ ⊢ λx:int. x + true : ?`",
        ]
    );
}
