//! `derive check` on what students really type, and what a marker gets back.

use crate::support::programs::FACTORIAL_1;
use crate::support::{Folder, Ran, assert_has, assert_lacks, derive, derive_reading};

pub fn check(text: &str, flags: &[&str]) -> Ran {
    derive_reading(&[&["check", "-"], flags].concat(), text)
}

pub fn by(system: &str, text: &str) -> Ran {
    check(text, &["--system", system])
}

#[track_caller]
pub fn assert_correct(ran: Ran, steps: usize) {
    ran.exits(0).prints(&format!(": correct, {steps} step"));
}

/// Fails unless the one finding is at `place`.
#[track_caller]
pub fn assert_wrong(ran: Ran, place: &str, message: &str) {
    let ran = ran.exits(1).prints(", 1 wrong").prints(message);
    assert_eq!(Vec::from_iter(ran.stdout.matches(": wrong: ")).len(), 1, "{}", ran.stdout);
    assert_has(&ran.stdout, &format!("standard input:{place}: wrong"));
}

#[test]
fn what_students_type_around_a_derivation_is_passed_over() {
    let cases = [
        ("Exercise 1.\n{} |- 1 => 1", 1),
        ("Homework 3\n----------\n{} |- -(1) => -1\n  {} |- 1 => 1", 2),
        ("**Problem 2 (b)**\n\n    {} |- 1 => 1\n\nThe answer is one.", 1),
        ("- 1 + 2 => 3\n  - 1 => 1\n  - 2 => 2", 3),
        ("• ∅ ⊢ 1 + 2 ⇒ 3\n\t◦ ∅ ⊢ 1 ⇒ 1\n\t◦ ∅ ⊢ 2 ⇒ 2", 3),
        ("1. 1 + 2 => 3\n   1.1. 1 => 1\n   1.2. 2 => 2", 3),
        ("• ⊢ 1 ⇒ 1", 1),
        ("- (1) => -1\n  1 => 1", 2),
        ("{} |– 3 – 1 => 2\n\u{a0}\u{a0}{} |— 3 => 3\n\u{a0}\u{a0}{} |− 1 => 1", 3),
    ];
    cases.into_iter().for_each(|(text, steps)| assert_correct(check(text, &[]), steps));
}

#[test]
fn a_judgment_may_be_spelled_in_many_ways() {
    let cases = [
        (r"\emptyset \vdash 1 \Downarrow 1", 1),
        (
            r"$\sigma_{1} \vdash \lambda x. x \Rightarrow \langle \lambda x. x, \sigma_1 \rangle$ \quad \text{by Fun}
\sigma_1 = [y \mapsto 2]",
            1,
        ),
        (r"{} |- \pi.pi => <\pi.pi, {}>", 1),
        ("x = 1, y = 2 |- x => 1", 1),
        ("s, y -> 2 |- y => 2\ns = x -> 1", 1),
        ("{} |- {+ 1 2} => 3\n  {} |- Num(1) => 1\n  {} |- 2 => 2", 3),
        (
            "{} |- App(Fun(\"x\", Id(\"x\")), Num(2)) => 2\n  {} |- {fun {x} x} => <\\x.x, {}>\n  {} |- 2 => 2\n  x = 2 |- x => 2",
            4,
        ),
        ("{} |- 1 < 2 => true\n  {} |- 1 => 1\n  {} |- 2 => 2\n  1 < 2", 3),
        ("(\\x.x) 2 => 2\n  \\x.x => \\x.x\n  2 => 2\n  x[x := 2] => 2", 4),
        ("(fun x -> x) 2 -> 2\n  fun x -> x -> fun y -> y\n  2 -> 2\n  x[2/x] -> 2", 4),
        ("{} |- let x = 1 in x => 1 by Let\n  {} |- 1 => 1 by E-Int\n  [x -> 1] |- x => 1 by Var", 3),
    ];
    cases.into_iter().for_each(|(text, steps)| assert_correct(check(text, &[]), steps));
    assert_wrong(check("2 < 1 => false\n  2 => 2\n  1 => 1\n  2 < 1", &[]), "4", "`2 < 1` does not hold");
    assert_wrong(
        check("(\\x.x) 2 => 2\n  \\x.x => \\x.x\n  2 => 2\n  x[x := 3] => 3", &[]),
        "4",
        "must evaluate the body",
    );
}

#[test]
fn an_unknown_rule_name_is_blamed_as_such() {
    assert_wrong(
        check("{} |- 1 => 1 (Const)", &[]),
        "1",
        "no rule is called Const. The rule that fits is Num",
    );
    assert_wrong(by("stlc", "|- 1 : int by T-Itn"), "1", "The rule that fits is T-Int");
    assert_wrong(by("stlc", "|- 1 : int by T-Iff"), "1", "The rule that fits is T-Int");
}

#[test]
fn a_tree_may_be_drawn_loosely() {
    let cases = [
        "------------ Num\n{} |- 1 => 1\n",
        "Homework 3\n==========\n\n{} |- 1 => 1    {} |- 2  =>  2\n------ Add\n{} |- 1+2 => 3\n",
        "(Num) ______   (Num) ______\n      1 => 1         2 => 2\n(Add) _____________________\n      1 + 2 => 3",
        "1 => 1\n2 => 2\n==========[Add]\n1 + 2 => 3",
        "  D1     2 => 2\n-----------------\n   1 + 2 => 3\n\nD1:\n------\n1 => 1",
        "\tD1\n\t------\n\t1 => 1\t\t2 => 2\n\t----------------------    (Add)\n\t1 + 2 => 3\n\nD1:\n1 => 1",
    ];
    for (text, steps) in cases.into_iter().zip([1, 3, 3, 3, 3, 4]) {
        assert_correct(check(text, &[]), steps);
    }
    assert_wrong(check("1 => 1   2 => 7\n--------------- Add\n  1 + 2 => 3", &[]), "1:10", "expected 2");
    check("1 => 1\n------\n1 => 1\n------\n", &[])
        .exits(2)
        .says("no judgment stands under this bar")
        .says(":4:1");
}

#[test]
fn a_drawn_exercise_is_unfinished_until_its_boxes_are_filled() {
    for system in ["built-in", "rcfae", "lazy", "eager"] {
        let sheet = |more: &[&str]| {
            derive(
                &[&["exercise", FACTORIAL_1, "--system", system, "--blank", "values,rules,envs,exprs"], more]
                    .concat(),
            )
            .ok()
        };
        assert_lacks(&by(system, &sheet(&[])).exits(1).prints(": 0 right").stdout, "wrong");
        by(system, &sheet(&["--solution"])).exits(0);
    }
    let sheet = derive(&["exercise", "1 + 2"]).ok();
    let filled = |answers: [&str; 3]| {
        answers.iter().fold(sheet.clone(), |sheet, answer| sheet.replacen("[______]", answer, 1))
    };
    assert_correct(check(&filled(["[__1___]", "[2]     ", "3"]), &[]), 3);
    assert_wrong(check(&filled(["[__1___]", "[ 2 ]   ", "[4_____]"]), &[]), "4:10", "found    4");
}

#[test]
fn braces_are_read_as_copl_writes_them() {
    let rules = "syntax\n  x, y ::= <name>\n  i ::= <integer>\n  e ::= i | x | e + e\n  E ::= <list x = i>\n\nprecedence\n  left e + e\n\n\
        judgment E |- e evalto i   gives i\njudgment i₁ plus i₂ is i₃   gives i₃   quiet\n\n\
        --- E-Int\nE |- i evalto i\n\n--- E-Var1\nE, x = i |- x evalto i\n\n\
        y ≠ x   E |- x evalto i₂\n--- E-Var2\nE, y = i₁ |- x evalto i₂\n\n\
        E |- e₁ evalto i₁   E |- e₂ evalto i₂   i₁ plus i₂ is i₃\n--- E-Plus\nE |- e₁ + e₂ evalto i₃\n\n\
        i₃ = i₁ + i₂\n--- B-Plus\ni₁ plus i₂ is i₃\n";
    let folder = Folder::new().with("ml2.rules", rules);
    let checked = |text: &str| {
        folder.write("a", text);
        folder.derive(&["check", "--system", "ml2.rules", "a"])
    };
    let answer = "// Exercise 34\nx = 3, y = 2\n  |- x + 5 evalto 8 by E-Plus {\n\
        x = 3, y = 2 |- x evalto 3 by E-Var2 { x = 3 |- x evalto 3 by E-Var1 {} }; (* two\nlines *)\n\
        x = 3, y = 2 |- 5 evalto 5 by E-Int{};\n3 plus 5 is 8 by B-Plus {}\n}\n";
    checked(answer).exits(0).prints("correct, 5 steps");
    checked(&answer.replace("is 8", "is 9"))
        .exits(1)
        .prints("a:7:1: wrong: B-Plus")
        .prints("4 right, 1 wrong");
    // A quiet premise may be left out, or be noted with no rule.
    for quiet in ["", "3 plus 5 is 8"] {
        let terse = answer.replace("3 plus 5 is 8 by B-Plus {}", quiet);
        checked(&terse).exits(0).prints("correct, 4 steps");
        checked(&terse.replace(" 8", " 9")).exits(1).prints("3 right, 1 wrong");
    }
    checked(answer.trim_end().trim_end_matches('}')).exits(2).says("this `{` has no `}`").says("a:3:");
    checked(&format!("{answer}}}")).exits(2).says("closes nothing");
}

#[test]
fn any_valid_derivation_passes_and_not_only_the_one_that_is_found() {
    let rules = "syntax\n  n ::= Z | S(n)\n\njudgment n₁ < n₂\n\n--- Succ\nn < S(n)\n\nn₁ < n₂   n₂ < n₃\n--- Trans\nn₁ < n₃\n";
    let folder = Folder::new().with("less.rules", rules);
    let all = folder
        .derive(&["--system", "less.rules", "--all", "--max-derivations", "2", "Z < S(S(S(Z)))"])
        .exits(0)
        .stdout;
    folder.write("a", &all);
    folder.derive(&["check", "--system", "less.rules", "a"]).exits(0).prints("correct, 10 steps");
    // The slip is in the term between the two premises, which nothing else fixes.
    folder.write("a", "Z < S(S(Z)) by Trans\n  Z < Z by Succ\n  S(Z) < S(S(Z)) by Succ");
    folder
        .derive(&["check", "--system", "less.rules", "a"])
        .exits(1)
        .prints("a:2: wrong")
        .prints("2 right, 1 wrong");
    assert_correct(by("boxes", "{}, {} |- ref 1 => mine, [mine -> 1]\n  {}, {} |- 1 => 1, {}"), 2);
    assert_wrong(
        by("boxes", "{}, [a -> 2] |- ref 1 => a, [a -> 1]\n  {}, [a -> 2] |- 1 => 1, [a -> 2]"),
        "1",
        "Ref: ",
    );
    assert_correct(by("stlc", "|- \\x:t. x : t -> t\n  x : t |- x : t"), 2);
    assert_correct(by("ml", "|- fun x -> x : int list -> int list\n  x : int list |- x : int list"), 2);
    let pair = "|- let k = fun x -> fun y -> x in 1 : int\n  |- fun x -> fun y -> x : 'a -> 'b -> 'a\n    ...\n  k : SCHEME |- 1 : int";
    for scheme in ["forall a. forall b. a -> b -> a", "forall q. forall p. p -> q -> p"] {
        by("ml", &pair.replace("SCHEME", scheme)).prints("2 right, 1 blank");
    }
    by("ml", &pair.replace("SCHEME", "forall a. a -> a -> a")).prints(":4: wrong");
}

#[test]
fn a_variable_of_the_context_is_not_generalised() {
    let unsound = "x : a |- let y = x in y : b\n  x : a |- x : a\n  x : a, y : forall a. a |- y : b";
    assert_wrong(by("ml", unsound), "3", "expected x : a, y : a");
}

#[test]
fn a_system_has_the_classic_mistakes_and_the_task_too() {
    let dynamic = "a ⊢ f 0 ⇒ 2\n  a ⊢ f ⇒ ⟨λy.x, [x ↦ 1]⟩\n  a ⊢ 0 ⇒ 0\n  a[y ↦ 0] ⊢ x ⇒ 2\na = [f ↦ ⟨λy.x, [x ↦ 1]⟩, x ↦ 2]";
    assert_wrong(by("rcfae", dynamic), "4", "dynamic scope");
    assert_wrong(
        by("boxes", "∅, ∅ ⊢ letrec x = x in x ⇒ 7, ∅\n  [x ↦ 7], ∅ ⊢ x ⇒ 7, ∅\n  [x ↦ 7], ∅ ⊢ x ⇒ 7, ∅"),
        "2",
        "used before",
    );
    assert_wrong(
        check("|- 1 : int", &["--system", "stlc", "--against", "2"]),
        "1",
        "not the one that was set",
    );
    assert_wrong(by("stlc", "|- 1 : 1"), "1", "expected int");
    assert_wrong(by("stlc", "G |- 1 : int"), "1", "`G` is not defined");
    assert_wrong(
        by("stlc", "|- 1 + true : int\n  |- 1 : int\n  |- true : bool"),
        "1",
        "needs `int` from premise 2, but has `bool`",
    );
    by("stlc", "|- 1 + : int").exits(2).says("cannot read this judgment").says("input:1:8");
}

#[test]
fn a_name_that_shadows_a_recursive_one_may_be_read() {
    let outline = derive(&["--format", "outline", "letrec x = (val x = 7 in x) in x"]).ok();
    assert_correct(check(&outline, &[]), 5);
}

#[test]
fn a_dropped_premise_does_not_blame_its_sibling() {
    let call = "[x ↦ 1] ⊢ (λx.x) (x + 1) ⇒ 2\n  [x ↦ 1] ⊢ λx.x ⇒ ⟨λx.x, [x ↦ 1]⟩\n  [x ↦ 2] ⊢ x ⇒ 2";
    assert_wrong(check(call, &[]), "1", "premise 2, for the argument, is missing");
    let same_term = "[x ↦ 1] ⊢ (λx.x) x ⇒ 1\n  [x ↦ 1] ⊢ λx.x ⇒ ⟨λx.x, [x ↦ 1]⟩\n  [x ↦ 1] ⊢ x ⇒ 1";
    assert_wrong(check(same_term, &[]), "1", "is missing");
    assert_wrong(check("[x ↦ 1] ⊢ val x = x in x ⇒ 1\n  [x ↦ 1] ⊢ x ⇒ 1", &[]), "1", "is missing");
    assert_wrong(
        check("[y ↦ 1] ⊢ val x = y in y ⇒ 1\n  [y ↦ 1, x ↦ 1] ⊢ y ⇒ 1", &[]),
        "1",
        "premise 1, for the bound expression",
    );
}

fn class() -> Folder {
    Folder::new()
        .with("=cmd|' calc'!A1.txt", "1 => 1")
        .with("in/b;-2.txt", "1 + 2 => 4\n  1 => ?\n  2 => 2\n  3 => 3 by \"<b>\"")
        .with("in/sub/c.txt", "1 +")
}

#[test]
fn a_spreadsheet_gets_a_row_for_each_submission_and_no_formula() {
    let folder = class();
    let ran = folder.derive(&["check", "--format", "csv", "."]).exits(2);
    let rows = Vec::from_iter(ran.stdout.split_terminator("\r\n"));
    let expected = [
        "\u{FEFF}file,status,right,wrong,blank,line,message",
        r#""'=cmd|' calc'!A1.txt",correct,1,0,0,,"#,
        r#""in/b;'-2.txt",wrong,1,2,1,1,"Add: the rule has no premise for `3 ⇒ …`""#,
        r#""in/sub/c.txt",unreadable,0,0,0,,"expected a judgment or a side condition""#,
    ];
    assert_eq!(rows, expected);
    assert_eq!(folder.derive(&["check", "in", "-o", "marks.csv"]).exits(2).stdout, "");
    assert_eq!(folder.text("marks.csv").lines().count(), 3);
}

#[test]
fn each_submission_is_handed_back_with_its_wrong_step_marked() {
    let folder = class().with("in/sub/c.txt", "s |- x => 5 by Id\ns = [x -> 1]");
    folder.derive(&["check", "in", "-o", "out/{name}.txt"]).exits(1).prints("0 right, 1 wrong");
    let marked = folder.text("out/sub/c.txt");
    ["─ Id ✗ wrong (1)\ns ⊢ x ⇒ 5", "s = [x ↦ 1]", "✗ wrong (1) Line 1: Id: the value", "Expected: 1"]
        .iter()
        .for_each(|part| assert_has(&marked, part));
    folder.derive(&["check", "in/b;-2.txt", "-o", "marked.html"]).exits(1);
    assert_has(&folder.text("marked.html"), "<strong>wrong (2)</strong>");
    assert_lacks(&folder.text("marked.html"), "\"<b>\"");
    folder.derive(&["check", "in/sub/c.txt", "-o", "marked.pdf"]).exits(1);
    assert!(folder.bytes("marked.pdf").starts_with(b"%PDF"));
}

#[test]
fn no_output_takes_the_place_of_a_submission_or_of_another() {
    let folder = class();
    folder.derive(&["check", "in", "-o", "marked.pdf"]).exits(2).says("{name}");
    folder.derive(&["check", "in", "-o", "in/{name}.txt"]).exits(2).says("would overwrite");
    folder.derive(&["check", "in", "-o", "in/sub/c.txt"]).exits(2).says("would overwrite");
    folder.derive(&["check", "in", "-o", "{name}.csv"]).exits(2).says("marked trees");
    assert_eq!(folder.text("in/sub/c.txt"), "1 +");
}

#[test]
fn a_submission_that_passes_a_limit_stops_no_other() {
    let doubling: String = (1..60).map(|n| format!("e{n} = e{0} e{0}\n", n - 1)).collect();
    let squares: String = (1..40).map(|n| format!("  {} * 2 = 1\n", "9".repeat(n))).collect();
    let keys: String = (1..40_000).map(|n| format!("s{n} = s{}[x{n} ↦ 1]\n", n - 1)).collect();
    let folder = Folder::new()
        .with("a", format!("e59[x := 1] => 1\ne0 = \\y.x\n{doubling}"))
        .with("b", format!("1 => 1\n{squares}"))
        .with("c", format!("s39999 ⊢ y ⇒ 1\ns0 = [y ↦ 1]\n{keys}"))
        .with("d", "1 => 1");
    let ran = folder
        .derive(&["check", "--max-nodes", "1000", "."])
        .exits(3)
        .says("--max-nodes")
        .says("this is in c");
    ran.prints("a: 0 right, 1 wrong")
        .prints("b: 0 right, 1 wrong")
        .prints("c: unreadable")
        .prints("d: correct");
}

#[test]
fn a_blank_value_does_not_excuse_a_missing_premise_about_a_known_body() {
    check("val x = 1 in x => ?\n  1 => ?\n", &[]).exits(1).prints("premise 2, for the body, is missing");
    check("(λx.x) 1 => ?\n  λx.x => λx.x\n  1 => ?\n", &[]).exits(1).prints("1 right, 1 wrong, 1 blank");
    check("(λx.x) 1 => ?\n  λx.x => ?\n  1 => 1\n", &[]).exits(1).prints("1 right, 2 blank");
}
