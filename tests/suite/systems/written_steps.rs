//! `derive check` on a written reduction.

use super::marked;
use crate::support::{Folder, Ran, derive, derive_reading};

const SUM: &str = "(1 + 2) + (3 + 4) + 5";
const RIGHT: &str =
    "(1 + 2) + (3 + 4) + 5\n→ 3 + (3 + 4) + 5  Add\n→ 3 + 7 + 5  Add\n→ 10 + 5  Add\n→ 15  Add\n";
/// Either operand may go first.
const EITHER: &str = "\
syntax
  n ::= <integer>
  e ::= n | e + e
precedence
  left e + e
judgment e → e′   gives e′
start e → ?

e₁ → e₁′
--- Left
e₁ + e₂ → e₁′ + e₂

e₂ → e₂′
--- Right
e₁ + e₂ → e₁ + e₂′

n = n₁ + n₂
--- Add
n₁ + n₂ → n
";

fn check(answer: &str, flags: &[&str]) -> Ran {
    derive_reading(&[&["check", "-"], flags].concat(), answer)
}

/// What is said of `answer` by the system `contexts`, without the file's name.
fn said(answer: &str, flags: &[&str]) -> String {
    check(answer, &[&["--system", "contexts"], flags].concat()).stdout.replace("standard input:", "")
}

#[test]
fn what_reduce_prints_is_right() {
    let goals = [
        ("imp-small", "x := 1; y := 2; z := 3; w := 4; while 0 < x do x := 0"),
        ("contexts", "twice (λn.n × n) 3"),
        ("cek", "(λf.λy.f y) (λx.x) 2"),
        ("lambda", "(λx.x x) (λx.x x)"),
    ];
    for (system, goal) in goals {
        for flags in [&["--redex"][..], &["--ascii", "--width", "36"], &["--latex"]] {
            let printed =
                derive(&[&["reduce", "--allow-stuck", "--system", system, goal], flags].concat()).ok();
            check(&printed, &["--system", system, "--reduce", "--against", goal]).exits(0);
        }
    }
}

/// The reducer and the rule file that `check` reads owe nothing to each other.
#[test]
fn the_built_in_reducer_follows_the_rules() {
    let programs = [
        "0 - 3 + -(4) + (1, 2 + 3, 7 / 2, 7 % 2).1",
        "letrec f = λn. if n = 0 then 1 else n * f (n - 1) in f 1",
        "(true && 1 < 2 || false, false || !(false && 1), 1 ≠ 2, 1 ≤ 2, 1 > 2, 1 ≥ 2)",
        "sumcase @1 (1 + 1) of (λx.x, λy.y + 1)",
        "(μf.λn.if0 n 1 (n * (f (n - 1)))) 1",
        "def f(x) = x / 0 in val y = 1 + 1 in f y",
        "(if0 (λx.x) 1 2) (1 + 1)",
    ];
    let folder = Folder::new();
    for (nth, program) in programs.into_iter().enumerate() {
        let flags = [&["--width", "40"][..], &["--ascii"], &["--latex"]][nth % 3];
        folder.write(
            &format!("all/{nth}.txt"),
            derive(&[&["reduce", "--allow-stuck", program], flags].concat()).ok(),
        );
    }
    assert_eq!(folder.derive(&["check", "all"]).ok().matches("correct").count(), programs.len());
}

#[test]
fn it_may_be_written_in_many_ways() {
    for answer in [
        "(1 + 2) + 3 -> 3 + 3 -> 6",
        "Name: Student 1\n\nQ1.\n(1 + 2) + 3\n  --> 3 + 3 by Step, Add\n\n  --> 6 (Add)  # done\n",
        "A + 3 \\to 3 + 3  [Add]\n\\to 6\nwhere A = 1 + 2\n",
    ] {
        assert_eq!(said(answer, &[]), " correct, 2 steps\n", "{answer}");
    }
    assert_eq!(said("1 + 2\n→ 3\n\nQ2.\n2 + 2\n→ 4\n", &[]), " correct, 2 steps\n");
    assert_eq!(said("3", &["--reduce"]), " correct, 0 steps\n");
    check("⟨x := 1, σ⟩\n→ ⟨skip, σ[x ↦ 1]⟩", &["--system", "imp-small"]).exits(0);
    check("(λx.λy.x) 1\n→ λz.1", &[]).exits(0);
    check("(fun x -> x) 1\n-> 1 -> 2", &[]).exits(2);
    check("A + B\n→ 3\n\nA = 1    B = 2", &[]).exits(0);
    check("1 + 2\n→ 3 +", &[]).exits(2).says("standard input:2:");
}

#[test]
fn any_step_that_the_rules_allow_is_right() {
    marked(EITHER, "(1 + 2) + (3 + 4)\n→ 1 + 2 + 7  Right\n→ 3 + 7  Left, Add\n→ 10\n").exits(0);
    marked(EITHER, "(1 + 2) + (3 + 4)\n→ 1 + 2 + 7  Left\n→ 3 + 7\n→ 10\n")
        .exits(1)
        .prints("expected Right, Add");
    marked(EITHER, "(1 + 2) + (3 + 4)\n→ 1 + 2 + 8\n→ 3 + 8\n→ 11\n").exits(1).prints("one of several");
}

#[test]
fn a_step_may_make_any_fresh_name_and_keep_an_input() {
    let rules = "\
syntax
  n ::= <integer>
  l ::= loc n
  e ::= l | new
  P ::= const n
  μ ::= <map l ↦ n>
judgment P ⊢ e | μ ↦ e′ | μ′   gives e′, μ′

l fresh
--- New
const n ⊢ new | μ ↦ l | μ[l ↦ n]
";
    marked(rules, "const 5 ⊢ new | ∅\n↦ loc 7 | [loc 7 ↦ 5]\n").exits(0);
    marked(rules, "const 5 ⊢ new | ∅\n↦ loc 7 | [loc 7 ↦ 6]\n").exits(1);
    marked(rules, "new | ∅\n↦ loc 7 | [loc 7 ↦ 5]\n").exits(2).says("--against");
}

#[test]
fn a_slip_is_blamed_once() {
    let blame = "3: wrong: Add: the term is not the one that the rule gives\n    expected 3 + 7 + 5\n    found    3 + 8 + 5\n 3 right, 1 wrong\n";
    let slip = RIGHT.replace("+ 7", "+ 8");
    assert_eq!(said(&slip, &[]), blame);
    assert_eq!(said(&slip.replace("10 +", "11 +").replace("15", "16"), &[]), blame);
    check("(λx.x + 1) 2\n→ 2 + 2\n→ 4", &[]).exits(1).prints(":2: wrong").prints("1 right, 1 wrong");
}

#[test]
fn each_kind_of_fault_is_named() {
    let faults = [
        (
            RIGHT.replace("15  Add", "15  Mul"),
            "5: wrong: this step is by another rule\n    expected Add\n    found    Mul",
        ),
        (RIGHT.replace("15  Add", "15  Step"), "5: wrong: this step is by another rule"),
        (RIGHT.replace("15  Add", "15  Plus"), "5: wrong: no rule is called Plus"),
        (RIGHT.replace("→ 15  Add\n", ""), "4: unfinished: the reduction stops here"),
        (RIGHT.replace("→ 3 + 7 + 5  Add\n", ""), "3: wrong: this skips a step\n    expected 3 + 7 + 5"),
        (format!("{SUM}\n→* 15"), "2: wrong: this skips 3 steps"),
        (RIGHT.replace("→ 15", "→ 10 + 5\n→ 15"), "5: wrong: this is the term above once more"),
        (format!("{RIGHT}→ 15"), "6: wrong: the term above takes no step"),
        (RIGHT.replace("10 + 5", "?"), "4: unfinished: a `?` is still"),
    ];
    for (answer, fault) in faults {
        let said = said(&answer, &[]);
        assert!(said.starts_with(fault) && said.matches(": ").count() <= 3, "{answer}\n{said}");
    }
    assert!(said(RIGHT, &["--against", "1 + 2"]).starts_with("1: wrong: the reduction does not start from"));
}

#[test]
fn a_task_may_ask_for_one_kind_of_answer() {
    let tree = derive(&["--format", "outline", "1 + 2"]).ok();
    check(&tree, &["--reduce"]).exits(2);
    check("1 + 2\n→ 3", &["--tree"]).exits(1);
    check("1 + 2\n  → 3", &["--against", "1 + 2"]).exits(1);
    check("1 + 2\n  → 3", &["--against", "1 + 2", "--reduce"]).exits(0);
    check("(λx.x) (λy.y)\n  → λy.y", &["--system", "lambda"]).exits(0);
}

#[test]
fn each_step_earns_its_share() {
    let scores = [
        (RIGHT.to_owned(), 8),
        (RIGHT.replace("+ 7", "+ 8"), 6),
        (RIGHT.replace("+ 7", "+ +"), 6),
        (RIGHT.replace("15  Add", "15  Mul"), 6),
        (RIGHT.replace("→ 10 + 5  Add\n→ 15  Add\n", ""), 4),
        (format!("{SUM}\n→ 15"), 2),
        (format!("{SUM}\n→ 16"), 0),
        ("1 + 2\n→ 3".to_owned(), 0),
    ];
    for (answer, score) in scores {
        let said = said(&answer, &["--against", SUM, "--points", "8"]);
        assert!(said.ends_with(&format!(", {score} of 8 points\n")), "{answer}\n{said}");
    }
}

#[test]
fn only_the_blanks_of_a_sheet_earn_points() {
    for flags in [&["--format", "outline"][..], &[], &["--width", "30"]] {
        let task =
            ["exercise", "--system", "imp-small", "--blank", "values,rules", "x := 1; y := 2; z := x + y"];
        let [sheet, solution] =
            [&[][..], &["--solution"]].map(|more| derive(&[&task, flags, more].concat()).ok());
        let folder =
            Folder::new().with("sheet.txt", &sheet).with("all/1.txt", &solution).with("all/2.txt", &sheet);
        folder.write("all/3.txt", solution.replacen("Seq-skip", "While   ", 1));
        (folder.derive(&["check", "--system", "imp-small", "--sheet", "sheet.txt", "--points", "10", "all"]))
            .prints("1.txt: correct, 5 steps, 10 of 10")
            .prints("2.txt: 0 right, 5 blank, 0 of 10")
            .prints("3.txt: 4 right, 1 wrong, 9 of 10");
    }
    let folder =
        Folder::new().with("sheet.txt", "1 + 2 + 3\n→ ?\n→ 6\n").with("a.txt", "1 + 2 + 3\n→ [3 + 3]\n→ 6\n");
    folder
        .derive(&["check", "--sheet", "sheet.txt", "--points", "2", "a.txt", "sheet.txt"])
        .prints("2 of 2")
        .prints("0 of 2");
}

#[test]
fn the_reports_and_the_marked_copy_have_the_findings() {
    let folder = Folder::new().with("a.txt", RIGHT.replace("+ 7", "+ 8"));
    let check = |flags: &[&str]| {
        folder.derive(&[&["check", "--system", "contexts", "a.txt"], flags].concat()).exits(1)
    };
    check(&["--format", "json"])
        .prints(r#""right": 3, "wrong": 1, "blank": 0, "findings": [{"line": 3, "kind": "wrong""#);
    check(&["-o", "marked/{name}.txt"]);
    let copy = folder.text("marked/a.txt");
    assert!(
        copy.contains("⟶ 3 + 8 + 5   Add ✗ wrong (1)\n") && copy.contains("Expected: 3 + 7 + 5"),
        "{copy}"
    );
}

#[test]
fn a_given_judgment_is_read_back_from_latex() {
    let given = ["--system", "imp", "--given", "D1 :: ⟨c1, σ⟩ ⇓ σ1", "--given", "D2 :: ⟨c2, σ1⟩ ⇓ σ2"];
    let goal = "⟨c1; c2, σ⟩ ⇓ ?";
    let latex = derive(&[&given[..], &["--latex", goal]].concat()).ok();
    check(&latex, &[&["--against", goal], &given[..]].concat()).exits(0);
}

#[test]
fn latexs_spacing_beside_an_arrow_means_nothing() {
    for arrow in [r"\to\ &", r"&\to\ ", r"\to{} &", r"&\to{}", r"\to &\ ", r"&\ \to", r"\to\; &", r"&\to~"] {
        let answer = format!(
            "\\begin{{align*}}\n & 1 + 2 + 3 \\\\\n {arrow} 3 + 3 \\\\\n {arrow} 6\n\\end{{align*}}\n"
        );
        assert_eq!(said(&answer, &[]).trim(), "correct, 2 steps", "{arrow}");
    }
}

#[test]
fn an_answer_in_latex_may_stand_in_a_box() {
    for boxed in
        [r"\boxed{3 + 3}", r"\boxed{\vphantom{\Big(}3 + 3}", r"\boxed{\hspace{1em}3 + 3\hspace{1em}}"]
    {
        let answer = format!(
            "\\begin{{align*}}\n & 1 + 2 + 3 \\\\\n \\to {{}}& {boxed} \\\\\n \\to {{}}& 6\n\\end{{align*}}\n"
        );
        assert_eq!(said(&answer, &[]).trim(), "correct, 2 steps", "{boxed}");
    }
}
