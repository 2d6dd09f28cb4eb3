//! `--system` with the other flags, and in every format.

use super::{PEANO, by};
use crate::support::programs::{FORMATS, MARKUP_GOAL, MARKUP_RULES};
use crate::support::{Folder, assert_has, assert_lacks, derive};

#[test]
fn a_tree_and_a_sheet_come_in_every_format() {
    for format in FORMATS {
        for command in
            [&["S(Z) + Z = ?"][..], &["rules"], &["--all", "? + ? = S(Z)"], &["rules", "Z + Z = ?"]]
        {
            let ran = by(PEANO, &[command, &["--format", format]].concat()).exits(0);
            assert_eq!(ran.stderr, "");
            assert!(ran.stdout.contains("Zero") || ["png", "pdf", "svg"].contains(&format), "{format}");
        }
    }
}

#[test]
fn the_sheet_has_the_grammar_and_the_source_is_the_file() {
    by(PEANO, &["rules"]).prints("n ::= Z | S(n)\n").prints("S(n₁) + n₂ = S(n₃)");
    assert_lacks(&by(PEANO, &["rules", "Z + Z = ?"]).ok(), "Succ");
    assert_eq!(by(PEANO, &["rules", "--source"]).ok(), PEANO);
    derive(&["rules", "--source"]).exits(2).says("--system rcfae");
}

#[test]
fn the_size_and_the_depth_are_those_of_the_tree() {
    assert_eq!(
        by(PEANO, &["--stats", "S(S(Z)) + Z = ?"]).ok(),
        "nodes: 3\nstored: 3\ndepth: 3\nenvironments: 0\n"
    );
    assert_eq!(
        by(PEANO, &["--depth", "1", "--format", "outline", "S(Z) + Z = ?"]).ok(),
        "S(Z) + Z = S(Z)  by Succ\n  ⋮\n"
    );
}

#[test]
fn a_large_tree_is_fitted_to_the_page() {
    let text = derive(&["--system", "rcfae", "--width", "60", &crate::support::programs::fibonacci(8)]).ok();
    assert!(text.lines().all(|line| line.chars().count() <= 60));
    assert_has(&text, "𝒟₁");
}

#[test]
fn a_flag_for_the_built_in_language_is_refused() {
    for flag in [&["--semantics", "env"][..], &["--syntax", "math"], &["--env", "x=1"], &["--encode-rec"]] {
        by(PEANO, &[flag, &["Z + Z = ?"]].concat()).exits(2).says(&format!("`{}` means nothing", flag[0]));
    }
    derive(&["--all", "1"]).exits(2).says("`--all`");
    Folder::new()
        .with("a.txt", "1 => 1")
        .derive(&["check", "--system", "eager", "--env", "x=1", "a.txt"])
        .exits(2)
        .says("`--env`");
    let mut options = bigstep::Options::default();
    (options.system, options.env) = (bigstep::System::shipped("rcfae").ok(), "x=1".to_owned());
    assert_eq!(bigstep::derive("x", &options).unwrap_err().kind(), bigstep::ErrorKind::Usage);
}

#[test]
fn a_course_names_its_system_relative_to_its_settings() {
    let course = Folder::new()
        .with("derive.toml", "system = \"rules/peano.rules\"\nenv = \"x=1\"")
        .with("rules/peano.rules", PEANO);
    course.write("week/goal.txt", "S(Z) + Z = ?  # one\n");
    let mut below = course.command(crate::support::BINARY, &["--value", "-f", "goal.txt"]);
    assert_eq!(crate::support::Ran::of(below.current_dir(course.path("week")), b"").ok(), "S(Z)\n");
    assert_eq!(course.derive(&["--system", "built-in", "--value", "x + 1"]).ok(), "2\n");
}

#[test]
fn signs_that_are_markup_stay_text() {
    let set = |format: &str| by(MARKUP_RULES, &["--format", format, MARKUP_GOAL]).ok();
    assert_has(&set("text"), "<b> a_b % $ & #! ~ \\input ^ {c} is fine");
    for format in ["html", "svg"] {
        assert_lacks(&set(format), "<i>x</i>");
        assert_lacks(&set(format), "<b> ");
    }
    let latex = set("latex");
    let body: String = latex.lines().skip(1).collect();
    for (at, special) in body.match_indices(['%', '$', '&', '#']) {
        assert!(body[..at].ends_with('\\'), "{special} in {body}");
    }
    assert_lacks(&latex, "\\input");
}

#[test]
fn a_sign_runs_into_nothing_and_is_not_taken_for_another() {
    derive(&["--system", "imp-small", "--latex", "skip; y := 1"]).prints(r"\rightarrow \langle y := 1");
    derive(&["--system", "boxes", "--ascii", "¬!(ref true)"]).prints("|- not !(ref true) => false");
    let named = by(&PEANO.replace("Zero", "∧I"), &["--latex", "Z + Z = ?"]).prints(r"\ensuremath{\land}I");
    assert_eq!(named.stderr, "");
}

#[test]
fn a_store_that_only_a_blank_holds_is_written_out_there() {
    let solution =
        derive(&["exercise", "--system", "imp", "--solution", "x := 1; y := x + 1"]).prints("σ₁[y ↦ 2]");
    assert_lacks(&solution.stdout, "σ₂");
}

#[test]
fn an_alternative_of_the_grammar_is_not_broken_where_a_bar_will_do() {
    derive(&["rules", "--system", "ml"]).prints("| match e with [] -> e | x :: y -> e\n");
}

#[test]
fn a_type_scheme_does_not_give_its_type_away() {
    let sheet = derive(&["exercise", "--system", "ml", "let id = fun x -> x in id 1"]).prints("Γ₂ = id : [_");
    assert_lacks(&sheet.stdout, "α");
}
