//! `derive test` and `derive generate`, and a question for each student.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Folder, Ran, assert_has, assert_lacks, derive};

fn tested(rules: &str, flags: &[&str]) -> Ran {
    Folder::new().with("s.rules", rules).derive(&[&["test", "--system", "s.rules"], flags].concat())
}

fn shipped() -> Vec<String> {
    let listing = derive(&["systems"]).ok();
    let names =
        listing.lines().filter_map(|line| line.trim().strip_prefix("derive --system ")?.split(' ').next());
    names.map(str::to_owned).collect()
}

#[test]
fn the_claims_of_the_shipped_systems_hold() {
    let has_claims = |name: &String| {
        !derive(&["test", "--system", name, "--cases", "1"]).stderr.contains("states no claims")
    };
    let systems = Vec::from_iter(shipped().into_iter().filter(has_claims));
    assert_eq!(systems.len(), 9, "{systems:?}");
    for system in systems {
        let report: Value = serde_json::from_str(
            &derive(&["test", "--system", &system, "--cases", "300", "--format", "json"]).ok(),
        )
        .unwrap();
        for claim in report["claims"].as_array().unwrap() {
            assert!(
                claim["tried"].as_u64() > Some(250) && claim["counterexample"].is_null(),
                "{system}: {claim}"
            );
        }
    }
}

#[test]
fn an_unsound_rule_is_caught_with_a_small_counterexample() {
    let cases = [
        (
            "Γ ⊢ e₁ : bool   Γ ⊢ e₂ : τ   Γ ⊢ e₃ : τ′\n--- T-If\nΓ ⊢ if e₁ then e₂ else e₃ : τ",
            "Preservation",
            28,
        ),
        ("Γ ⊢ e₁ : τ₁ → τ₂   Γ ⊢ e₂ : τ\n--- T-App\nΓ ⊢ e₁ e₂ : τ₂", "Preservation", 20),
        ("drop E-IfFalse", "Progress", 32),
    ];
    for (change, claim, longest) in cases {
        let ran = tested(&format!("import stlc-small\n\n{change}\n"), &[claim, "--format", "json"]).exits(1);
        let report: Value = serde_json::from_str(&ran.stdout).unwrap();
        let term = report["claims"][0]["counterexample"]["e"].as_str().unwrap();
        assert!(term.chars().count() <= longest, "{term}");
        ran.says(&format!("the claim {claim} fails")).says(&format!("e = {term}"));
    }
}

#[test]
fn a_counterexample_is_shown_with_its_trees_in_any_format() {
    let rules = "import stlc-small\ndrop E-Lt\n";
    let text = tested(rules, &["Progress"]).exits(1).stdout;
    for part in [
        "Progress is false",
        "This holds:",
        "∅ ⊢ 0 < 0 : bool",
        "This has no derivation:",
        "0 < 0 → ?",
        "then e = v",
        "e = 0 < 0",
        "This is false: 0 < 0 = v",
    ] {
        assert_has(&text, part);
    }
    let loose = "import stlc-small\n\nΓ ⊢ e₁ : τ₁ → τ₂   Γ ⊢ e₂ : τ\n--- T-App\nΓ ⊢ e₁ e₂ : τ₂\n";
    let narrow = tested(loose, &["Preservation", "--width", "50"]).exits(1);
    assert_lacks(&narrow.stderr, "too wide");
    tested(rules, &["Progress"]).says("E-Step needs it");
    tested(rules, &["Progress", "--latex"]).exits(1).prints("\\dfrac");
}

#[test]
fn a_claim_that_holds_is_not_called_proved_and_says_what_it_missed() {
    let rules = "\
syntax
  n ::= Z | S(n) | Loop
judgment n even
judgment n halts

claim Even
  if   n even
  then S(S(n)) even

claim Halts
  if   n ≠ Z
  then n halts

--- Zero
Z even

n even
--- Two
S(S(n)) even

S(Z) even
--- Never
Loop even

--- Successor
S(n) halts

S(Loop) even   Loop halts
--- Again
Loop halts
";
    let text = tested(rules, &["Even"]).ok();
    assert_has(&text, "Even: no counterexample in ");
    assert_has(&text, "No case used Never.");
    assert_lacks(&text, "prove");
    tested(rules, &["Halts"]).exits(1).says("n = Loop");
    let endless = "syntax\n  n ::= Z | S(n)\njudgment n up\n\nclaim Up\n  if n = n′\n  then n up\n\n--- Z\nZ up\n\nS(S(n)) up\n--- S\nS(n) up\n";
    assert_has(
        &tested(endless, &["--cases", "3"]).ok(),
        "Not counted: 2 cases that reached a limit or left a term open.",
    );
}

#[test]
fn a_claim_that_cannot_be_tested_says_why() {
    derive(&["test"]).exits(2).says("--system");
    derive(&["test", "--system", "imp"]).exits(2).says("states no claims");
    derive(&["test", "--system", "stlc-small", "Progres"]).exits(2).says("did you mean `Progress`?");
    let claim = |text: &str| tested(&format!("import stlc\n\nclaim C\n{text}\n"), &["C"]);
    claim("  if ∅ ⊢ e : τ").exits(2).says("s.rules:3:7").says("`then`");
    claim("  if ∅ ⊢ e : τ\n  then τ = int   or").exits(2).says("need a premise");
    claim("  if ∅ ⊢ true : int\n  then ∅ ⊢ 1 : int").exits(1).says("no case was found");
    let weakening = "import stlc\nclaim W\n  if Γ ⊢ e : τ\n  then Γ, x : τ₁ ⊢ e : τ\n";
    tested(weakening, &["W", "--cases", "20"]).exits(1).says("could not be tested").says("add `x = x`");
    let for_all = weakening.replace("if Γ", "if x = x   τ₁ = τ₁   Γ");
    tested(&for_all, &["W"]).exits(1).says("the claim W fails");
    tested("import stlc-small\ndrop Uniqueness\n", &["Uniqueness"])
        .exits(2)
        .says("are Progress, Preservation");
}

#[test]
fn generated_goals_differ_and_are_derivable_and_of_the_size_that_was_asked() {
    for system in shipped().into_iter().chain(["built-in".to_owned()]) {
        let goals = derive(&["generate", "--system", &system, "--count", "4", "--steps", "4..9"]).ok();
        assert_eq!(BTreeSet::from_iter(goals.lines()).len(), 4, "{system}: {goals}");
        let is_reduction = derive(&["rules", "--system", &system, "--source"]).stdout.contains("\nfinal ");
        for goal in goals.lines() {
            let command = if is_reduction { &["reduce"][..] } else { &[] };
            let json = derive(&[command, &["--system", &system, "--format", "json", goal]].concat()).ok();
            let stats = derive(&["--system", &system, "--stats", goal]).ok();
            let steps = match is_reduction {
                true => serde_json::from_str::<Value>(&json).unwrap()["steps"].as_array().unwrap().len(),
                false => stats.split_whitespace().nth(1).unwrap().parse().unwrap(),
            };
            assert!((4..=9).contains(&steps), "{system}: {goal} has {steps}");
        }
    }
}

#[test]
fn a_seed_gives_the_same_goals_and_they_use_the_rules_that_were_asked() {
    let goals = |seed| {
        derive(&[
            "generate",
            "--system",
            "stlc",
            "--uses",
            "T-App,T-If",
            "--steps",
            "8..12",
            "--count",
            "3",
            "--seed",
            seed,
        ])
        .ok()
    };
    insta::assert_snapshot!(goals("1"), @r"
    (λx:bool. if x then 3 else 2) (7 < 9)
    (if 2 = 6 then λx:int. 7 - x else λy:int. y) 5
    (λx:int. 8 = x) (if 1 = 5 then 8 else 6)
    ");
    assert_ne!(goals("1"), goals("2"));
    for goal in goals("2").lines() {
        derive(&["--system", "stlc", goal]).exits(0).prints("T-App").prints("T-If");
    }
}

#[test]
fn rules_that_a_random_derivation_seldom_reaches_get_goals() {
    let requests = [
        ("built-in", "Def", "5..10"),
        ("built-in", "Rec", "5..10"),
        ("built-in", "Sumcase", "5..10"),
        ("records", "T-Proj", "5..10"),
        ("imp", "While-true", "12..25"),
        ("stlc", "T-Let", "60..70"),
    ];
    for (system, rule, steps) in requests {
        let goals =
            derive(&["generate", "--system", system, "--uses", rule, "--steps", steps, "--count", "2"]).ok();
        assert_eq!(goals.lines().count(), 2);
        for goal in goals.lines() {
            derive(&["--system", system, "--format", "outline", goal]).exits(0).prints(&format!("by {rule}"));
        }
    }
}

#[test]
fn goals_to_reduce_are_well_typed() {
    let goals = derive(&["generate", "--system", "stlc-small", "--count", "6"]).ok();
    assert_eq!(goals.lines().count(), 6);
    goals.lines().for_each(|goal| _ = derive(&["--system", "stlc", goal]).exits(0));
}

#[test]
fn a_request_that_cannot_be_met_says_which_part_failed() {
    let rules = "syntax\n  n ::= Z | S(n)\njudgment n even\nstart n even\n\n--- Zero\nZ even\n\nn even\n--- Two\nS(S(n)) even\n";
    let ask = |flags: &[&str]| {
        Folder::new().with("s.rules", rules).derive(&[&["generate", "--system", "s.rules"], flags].concat())
    };
    ask(&["--uses", "Two", "--steps", "1"]).exits(1).says("no goal of 1 step was found");
    ask(&["--steps", "2..3"]).exits(1).says("only 2 different goals");
    ask(&["--steps", "1"]).exits(1).says("only one goal of 1 step was found");
    ask(&["--uses", "Tow"]).exits(2).says("no rule is called Tow");
    ask(&["--steps", "9..2"]).exits(2).says("8..12");
    derive(&["generate", "--system", "hoare", "--uses", "Strengthen"]).exits(1).says("assume");
}

#[test]
fn each_student_is_set_a_question_and_marked_against_it() {
    let folder = Folder::new().with("class.txt", "# Group A\r\nStudent 1\r\n\r\n../Student 2\r\n");
    let run = |words: &str| folder.derive(&Vec::from_iter(words.split(' ')));
    run("generate --system stlc --students class.txt -o q.txt").exits(0);
    run("exercise --system stlc --questions q.txt --format outline -o sheets/{name}.txt").exits(0);
    run("exercise --system stlc --questions q.txt --format outline --solution -o right/{name}.txt").exits(0);
    assert_has(&folder.text("sheets/Student_1.txt"), " : ?  by ");
    run("check --system stlc --questions q.txt right").exits(0);
    folder.write("copied/student2.txt", folder.text("right/Student_1.txt"));
    run("check --system stlc --questions q.txt --points 10 --format json copied")
        .exits(1)
        .prints("\"score\": 0");
    folder.write("copied/Student 3.txt", folder.text("right/Student_1.txt"));
    run("check --system stlc --questions q.txt copied")
        .exits(2)
        .says("copied/Student 3.txt is not named after a student");
    run("exercise --system stlc --questions q.txt -o one.txt").exits(2).says("{name}");
    run("generate --students class.txt -o class.txt").exits(2);
    folder.write("class.txt", "Student 1\nstudent-1\n");
    run("generate --students class.txt").exits(2).says("class.txt:2").says("class.txt:1");
}

#[test]
fn a_list_of_questions_is_read_as_its_author_meant_it() {
    let set = |list: &str, flags: &[&str]| {
        let folder = Folder::new().with("q.txt", list);
        let ran = folder.derive(&[&["exercise", "--questions", "q.txt", "-o", "{name}.txt"], flags].concat());
        (ran, folder.names())
    };
    assert_eq!(set("Zoe\u{308}: 1 + 2\nZoe\u{301}: 1 + 3\n", &[]).1, ["Zoé.txt", "Zoë.txt", "q.txt"]);
    set("A: 1\rB: 2\ra: 3\r", &[]).0.exits(2).says("q.txt:3");
    assert_eq!(set("A: 1 + 2\nB: 1 + true\n", &[]).1, ["q.txt"]);
    assert_eq!(set("A: 1 + 2\nB: 1 + true\n", &["--allow-stuck"]).1, ["A.txt", "B.txt", "q.txt"]);
}

#[test]
fn a_sheet_has_its_students_name_and_earns_only_for_its_blanks() {
    for (system, format, extension) in [
        ("stlc", "outline", "txt"),
        ("stlc", "text", "txt"),
        ("stlc", "latex", "tex"),
        ("stlc-small", "text", "txt"),
        ("stlc-small", "latex", "tex"),
        ("built-in", "text --reduce", "txt"),
        ("built-in", "latex --reduce", "tex"),
        ("built-in", "latex", "tex"),
    ] {
        let folder = Folder::new().with("q.txt", "Student A: 1 + 2 × 3\nStudent B: (4 - 5) × 6 < 7\n");
        let run = |words: String| folder.derive(&Vec::from_iter(words.split(' ')));
        let (set, name) = (format!("--system {system} --questions q.txt"), format!("{{name}}.{extension}"));
        run(format!("exercise {set} --format {format} --blank values,rules --count 3 -o sheets/{name}"))
            .exits(0);
        run(format!(
            "exercise {set} --format {format} --blank values,rules --count 3 --solution -o right/{name}"
        ))
        .exits(0);
        assert_has(&folder.text(&format!("sheets/Student_B.{extension}")), "Student B");
        for (answers, score) in [("sheets", ", 0 of 4 points"), ("right", ", 4 of 4 points")] {
            let report = run(format!("check {set} --sheet sheets/{name} --points 4 {answers}")).stdout;
            assert_eq!(report.matches(score).count(), 2, "{system} {format}: {report}");
        }
    }
}

#[test]
fn a_student_is_found_as_a_platform_spells_them_and_is_missed_if_absent() {
    let list = "Zoë Example: 1\nSample, Ann Lee: 2\nZoé Test: 3\nZoë Test: 4\nŁucja Próba: 5\n";
    let marked = |file: &str, answer: &str| {
        let folder = Folder::new().with("q.txt", list).with(&format!("class/{file}"), answer);
        folder.derive(&["check", "--questions", "q.txt", "--points", "1", "--format", "csv", "class"])
    };
    marked("zoe_example.txt", "1 ⇒ 1").exits(0).prints("\"Zoë Example\"");
    marked("examplezoe_11_50001_a.txt", "1 ⇒ 1").exits(0);
    marked("Ann Lee Sample_12_assignsubmission_file/a.txt", "2 ⇒ 2")
        .exits(0)
        .says("no answer was found from Zoë Example; Zoé Test; Zoë Test");
    marked("lucja_proba.txt", "5 ⇒ 5").exits(0);
    marked("Zoë Test.txt", "4 ⇒ 4").exits(0);
    marked("Zoe Test.txt", "4 ⇒ 4")
        .exits(2)
        .says("could answer the question at q.txt:3 or the one at q.txt:4");
}

#[test]
fn a_case_whose_if_cannot_be_derived_again_refutes_nothing() {
    let rules =
        "import ml\n\nΓ ⊢ e₁ : τ₁   Γ, x : gen(∅, τ₁) ⊢ e₂ : τ₂\n--- Let\nΓ ⊢ let x = e₁ in e₂ : τ₂\n";
    tested(rules, &["--cases", "500"]).exits(0).prints("Not counted");
}
