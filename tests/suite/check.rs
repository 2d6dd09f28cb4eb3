//! `derive check`: accepting what is right, and blaming the step that is wrong.

use bigstep::Semantics::{Env, Subst};
use bigstep::{Format, Marks, Options, Semantics};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::generate::{program, seeded, semantics};
use crate::reading::{options, text};
use crate::support::programs::{corpus, fibonacci};
use crate::support::{Folder, assert_has, derive_reading};

fn marks(derivation: &str) -> Marks {
    bigstep::check(derivation, None, &Options::default()).unwrap_or_else(|error| panic!("{error}"))
}

fn outline(program: &str, semantics: Semantics) -> Vec<String> {
    text(program, &options(Format::Outline, semantics)).lines().map(str::to_owned).collect()
}

/// Fails unless the line at `index` is the one step that is wrong.
#[track_caller]
fn assert_blames(lines: &[String], index: usize) {
    let marks = marks(&lines.join("\n"));
    let is_there = marks.findings().iter().all(|finding| finding.line() == index + 1);
    assert!(
        marks.wrong() == 1 && is_there,
        "line {}: {:#?}\n{}",
        index + 1,
        marks.findings(),
        lines.join("\n")
    );
}

fn pick(lines: &[String], which: Index, is_wanted: impl Fn(&str) -> bool) -> Option<usize> {
    let wanted: Vec<_> =
        (0..lines.len()).filter(|&at| lines[at].contains("  by ") && is_wanted(&lines[at])).collect();
    (!wanted.is_empty()).then(|| *which.get(&wanted))
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn case() -> impl Strategy<Value = (String, Semantics)> {
    (program().prop_map(|(term, _)| term.math()), semantics())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_outline_passes((program, semantics) in case(), ascii: bool, is_article: bool, is_narrow: bool) {
        let mut options = options(Format::Outline, semantics);
        options.ascii = ascii;
        options.width = is_narrow.then(|| "40".parse().unwrap());
        options.style = if is_article { bigstep::Style::Article } else { options.style };
        let outline = text(&program, &options);
        let marks = bigstep::check(&outline, Some(&program), &Options::default()).unwrap();
        prop_assert!(marks.is_correct(), "{:#?}\n{outline}", marks.findings());
    }

    #[test]
    fn a_changed_value_is_caught_at_its_step((program, semantics) in case(), which: Index) {
        let mut lines = outline(&program, semantics);
        let at = pick(&lines, which, |_| true).unwrap();
        let (goal, rest) = lines[at].split_once(" ⇒ ").unwrap();
        lines[at] = format!("{goal} ⇒ 987654321  by {}", rest.split_once("  by ").unwrap().1);
        assert_blames(&lines, at);
    }

    #[test]
    fn a_changed_rule_name_is_caught_at_its_step((program, semantics) in case(), which: Index) {
        let mut lines = outline(&program, semantics);
        let at = pick(&lines, which, |line| !line.contains("by 𝒟")).unwrap();
        let (judgment, rule) = lines[at].split_once("  by ").unwrap();
        lines[at] = format!("{judgment}  by {}", if rule == "Add" { "Sub" } else { "Add" });
        assert_blames(&lines, at);
    }

    #[test]
    fn a_changed_environment_is_caught_at_its_step((term, _) in program(), which: Index) {
        let mut lines = outline(&format!("0 + {}", term.math()), Env);
        let at = pick(&lines, which, |_| true).unwrap();
        lines[at] = lines[at].replacen(" ⊢", "[other ↦ 1] ⊢", 1);
        assert_blames(&lines, at);
    }

    #[test]
    fn a_dropped_premise_is_caught_at_its_conclusion((program, semantics) in case(), which: Index) {
        let mut lines = outline(&format!("0 + {program}"), semantics);
        let at = pick(&lines, which, |line| indent(line) > 0).unwrap();
        let level = indent(&lines[at]);
        let end = (at + 1..lines.len()).find(|&next| indent(&lines[next]) <= level).unwrap_or(lines.len());
        // With a sibling about the same term, there is no telling which of the two was dropped.
        let term = |line: &str| line.split(['⊢', '⇒']).nth(1).map(str::to_owned);
        prop_assume!(semantics == Subst || lines.get(end).is_none_or(|next| term(next) != term(&lines[at])));
        lines.drain(at..end);
        assert_blames(&lines, (0..at).rfind(|&before| indent(&lines[before]) < level).unwrap());
    }
}

#[test]
fn the_outlines_of_the_corpus_pass_with_their_shared_calls() {
    for (name, program) in corpus().into_iter().chain([("fibonacci-80", fibonacci(80))]) {
        for semantics in [Env, Subst] {
            assert_eq!(
                marks(&outline(&program, semantics).join("\n")).is_correct(),
                name != "stuck",
                "{name}"
            );
        }
    }
}

#[test]
fn it_takes_what_students_type() {
    let derivations = [
        "{} |- ((\\x. (x+1))) 2=>3 by app\n\t{} |- \\x.x+1 => <\\x.x+1, {}> BY FUN\n\t{}|-2=>2\n\
         \tmine |- x+1 => 3\n\t\tmine |- x => 2\n\t\t\tx in dom(mine)\n\t\tmine |- 1 => 1\n\nmine = [x -> 2]\n",
        "# homework 1\n∅ ⊢ val x = 1 in val y = 2 in x ⇓ 1\n ∅ ⊢ 1 ⇓ 1\n [x ↦ 1] ⊢ val y = 2 in x ⇓ 1\n\
         \x20    [x ↦ 1] ⊢ 2 ⇓ 2\n     [y ↦ 2, x ↦ 1] ⊢ x ⇓ 1\n",
        "(\\x.x) 1 => 1\r\n    \\x.x => \\x.x\r\n    1 => 1\r\n    1 => 1  by num",
    ];
    for derivation in derivations {
        assert!(marks(derivation).is_correct(), "{:#?}", marks(derivation).findings());
    }
}

#[track_caller]
fn assert_names(derivation: &str, line: usize, mistake: &str) {
    let ran = derive_reading(&["check", "-"], derivation).exits(1).prints(", 1 wrong");
    assert_has(ran.stdout.lines().next().unwrap(), &format!("standard input:{line}: wrong"));
    assert_has(&ran.stdout, mistake);
}

#[test]
fn dynamic_scope_is_named() {
    let derivation = "\
a ⊢ f 0 ⇒ 2
  a ⊢ f ⇒ ⟨λy.x, [x ↦ 1]⟩
  a ⊢ 0 ⇒ 0
  a[y ↦ 0] ⊢ x ⇒ 2
a = [f ↦ ⟨λy.x, [x ↦ 1]⟩, x ↦ 2]";
    assert_names(derivation, 4, "dynamic scope");
}

#[test]
fn evaluating_both_branches_is_named() {
    assert_names("∅ ⊢ if0 0 1 2 ⇒ 1\n  ∅ ⊢ 0 ⇒ 0\n  ∅ ⊢ 1 ⇒ 1\n  ∅ ⊢ 2 ⇒ 2", 1, "both branches");
}

#[test]
fn a_closure_that_forgets_its_own_binding_is_named() {
    assert_names("∅ ⊢ μf.λn.f n ⇒ ⟨λn.f n, ∅⟩  by Rec", 1, "its own binding");
}

#[test]
fn a_message_has_the_rule_and_what_was_expected_and_found() {
    let ran = derive_reading(&["check", "-"], "1 + 2 => 4\n  1 => 1\n  2 => 2").exits(1);
    ran.prints("Add: ").prints("expected 3\n").prints("found    4\n");
}

#[test]
fn a_proof_cannot_rest_on_itself() {
    let circle = "D1:\ns ⊢ f 0 ⇒ 7\n  s ⊢ f ⇒ ⟨λn.f 0, r⟩\n  s ⊢ 0 ⇒ 0\n  s ⊢ f 0 ⇒ 7  by D1\n\
                  r = [f ↦ ⟨λn.f 0, r⟩]\ns = r[n ↦ 0]";
    assert_has(&marks(circle).findings()[0].to_string(), "rests on this very step");
    let early = "∅ ⊢ letrec x = x in x ⇒ 7\n  [x ↦ 7] ⊢ x ⇒ 7\n  [x ↦ 7] ⊢ x ⇒ 7";
    assert_has(&marks(early).findings()[0].to_string(), "used before");
}

#[test]
fn the_conclusion_must_be_the_one_that_was_set() {
    let against = |flags: &[&str]| derive_reading(&[&["check", "-"], flags].concat(), "∅ ⊢ 3 ⇒ 3");
    against(&["--against", "(3)"]).exits(0);
    against(&["--against", "1 + 2"]).exits(1).prints("not the one that was set");
    against(&["--against", "3", "--env", "x=1"]).exits(1);
    against(&["--semantics", "subst"]).exits(1).prints("`subst`");
    against(&["--against", "1 +"]).exits(2).says("--against");
}

#[test]
fn a_folder_is_marked_whole_for_an_autograder() {
    let folder = Folder::new()
        .with("in/a.txt", "1 + 2 => 3\n  1 => 1\n  2 => 2")
        .with("in/b.txt", "This is my answer!")
        .with("in/c.txt", "1 + 2 => 4\n  1 => 1\n  2 => 2")
        .with("in/d.txt", "1 + 2 => ?\n  1 => 1\n  2 => ?")
        .with("in/e.txt", "");
    let ran = folder.derive(&["check", "--format", "json", "in"]).exits(2).says("b.txt:1");
    let report: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    let row = |file: &serde_json::Value| {
        ["status", "right", "wrong", "blank"].map(|key| file[key].to_string()).join(" ")
    };
    let rows: Vec<_> = report["files"].as_array().unwrap().iter().map(row).collect();
    let unreadable = r#""unreadable" 0 0 0"#;
    assert_eq!(
        rows,
        [r#""correct" 3 0 0"#, unreadable, r#""wrong" 2 1 0"#, r#""unfinished" 1 0 2"#, unreadable]
    );
    folder.derive(&["check", "missing", "in/a.txt"]).exits(2).prints("in/a.txt: correct, 3 steps");
}

#[test]
fn a_rule_may_be_named_in_brackets_or_apart_by_the_courses_name() {
    let course = Folder::new().with("derive.toml", "rules = { Add = 'E-Add', Num = 'E-Num' }");
    course.write("a", "{} |- 1 + 2 => 3 (E-Add)\n  {} |- 1 => 1 [E-NUM]\n  {} |- 2 => 2    E-Num");
    course.write("b", "{} |- 1 => 1\tE-Add");
    course.derive(&["check", "a"]).exits(0);
    course.derive(&["check", "b"]).exits(1).prints("by another rule");
}

#[test]
fn harmless_lines_are_passed_over_and_noted_facts_must_be_true() {
    let homework = "Name: A. Student\nr″ |- x + 2 => 3.\n  r'' |- x => 1\n    r''(x) = 1\n  r'' |- 2 => 2\n  1 + 2 = 3\n\
                    where\n    r'' = [x -> 1].\nAnswer: 3";
    assert!(marks(homework).is_correct(), "{:#?}", marks(homework).findings());
    assert_names(&homework.replace("(x) = 1", "(x) = 5"), 4, "does not hold");
    assert_names(&homework.replace("1 + 2 = 3", "4 = 1 + 2"), 6, "does not hold");
}

#[test]
fn a_letrec_that_binds_its_name_too_late_is_named() {
    let derivation = "∅ ⊢ letrec f = λn.n in 1 ⇒ 1\n  ∅ ⊢ λn.n ⇒ ⟨λn.n, ∅⟩\n  [f ↦ ⟨λn.n, ∅⟩] ⊢ 1 ⇒ 1";
    let ran = derive_reading(&["check", "-"], derivation).exits(1).prints("bound from the start");
    ran.prints("forgets its own binding").prints("expected σ′ = [f ↦ ⟨λn.n, σ′⟩]");
}

#[test]
fn a_misunderstanding_of_the_form_is_explained() {
    let checked = |text: &str| derive_reading(&["check", "-"], text);

    checked("1 => 1\n2 => 2\n1 + 2 => 3").exits(1).prints("beneath their conclusion, indented");
    checked("∅ ⊢ λx.x ⇒ c").exits(1).prints("unless the legend defines it");
    checked("%PDF-1.7").exits(2).says("plain text");
}

#[test]
fn a_submission_outside_the_course_is_marked_in_the_working_folders_notation() {
    let course =
        Folder::new().with("derive.toml", "rules.Num = 'E-Num'\nnotation.arrow = '⇓'").with("set", "-1");
    let elsewhere = Folder::new().with("a", "1 ⇓ 1 by E-Num").with("b", "-(1) ⇓ -1");
    let checked = |name, flags: &[&str]| {
        course.derive(&[&["check", elsewhere.path(name).to_str().unwrap()], flags].concat())
    };
    checked("a", &[]).exits(0);
    checked("a", &["-f", "set"]).exits(1).prints("not the one that was set");
    checked("b", &[]).exits(1).prints("`1 ⇓ …`");
}

#[test]
fn a_name_that_had_to_be_respelled_is_the_same_in_the_task_and_the_answer() {
    for program in ["{with {my-sum 1} {with {my_sum 2} {with {in 3} my-sum}}}", r#"Fun("x", Id("\u{x"))"#] {
        let answer = outline(program, Env).join("\n");
        assert!(
            bigstep::check(&answer, Some(program), &Options::default()).unwrap().is_correct(),
            "{answer}"
        );
    }
}

#[test]
fn a_connective_that_skips_its_left_operand_is_the_step_to_blame() {
    assert_names("1 = 2 || true => true\n  true => true", 1, "for the left operand, is missing");
    assert_names("1 = 1 && false => false\n  false => false", 1, "for the left operand, is missing");
}

#[test]
fn any_dots_stand_for_premises_that_are_left_out() {
    for dots in ["⋮", "…", "⋯", "..."] {
        let outline = format!("∅ ⊢ 1 + 2 ⇒ 3  by Add\n  {dots}\n");
        Folder::new()
            .with("a", outline)
            .derive(&["check", "a"])
            .prints("its premises are still to be written");
    }
}

#[test]
fn a_step_may_pass_on_the_mistake_of_one_premise_while_another_is_wrong() {
    let outline = "∅ ⊢ (λx.x % 3) 9 ⇒ 3\n  ∅ ⊢ λx.x % 3 ⇒ λx.x % 3\n  ∅ ⊢ 9 ⇒ 9\n  [x ↦ 9] ⊢ x % 3 ⇒ 3\n    [x ↦ 9] ⊢ x ⇒ 9\n    [x ↦ 9] ⊢ 3 ⇒ 3\n";
    let marked = derive_reading(&["check", "-"], outline).exits(1);
    marked.prints(":2: wrong: Fun").prints(":4: wrong: Mod").prints("4 right, 2 wrong");
}

#[test]
fn a_box_in_the_legend_may_keep_its_width() {
    let tree = "───────────── T-Var\nΓ₁ ⊢ x : [int     ]\n\nΓ₁ = x : [int     ]\n";
    derive_reading(&["check", "--system", "stlc", "-"], tree).exits(0);
}
