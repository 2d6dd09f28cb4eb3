//! `[latex]` in `derive.toml`, `--labels` and `--package proof`.

use crate::support::programs::PACKAGES;
use crate::support::{Folder, assert_has, assert_lacks, derive, derive_reading};

const SETTINGS: &str = r#"
[latex]
preamble = "macros.tex"
keyword = '\kw'
name = '\texttt'
rule = '\textsc'

[latex.signs]
"⇒" = '\evalsto'
"σ" = '\env'
"int" = '\tint'
"->" = '\tto'
"x" = '\never'
"#;

fn course(settings: &str) -> Folder {
    Folder::new().with("derive.toml", settings).with("macros.tex", "")
}

#[test]
fn each_macro_sets_what_it_is_for() {
    let latex = course(SETTINGS).derive(&["--latex", "val x = 1 in x"]).ok();
    assert!(latex.starts_with("% Needs \\usepackage{amsmath} and \\input{macros.tex}\n"));
    assert_has(&latex, r"{\env}_1 \vdash \texttt{x} \evalsto 1");
    assert_has(&latex, r"\kw{val}\ \texttt{x} = 1");
    assert_has(&latex, r"\textup{\footnotesize \textsc{Val}}");
    course(SETTINGS).derive(&["--latex", "--system", "ml", "fun y -> y + 1"]).prints(r": \tint \tto \tint");
    course(SETTINGS).derive(&["slides", "1"]).prints("\\input{macros.tex}\n").prints(r"\evalsto");
}

#[test]
fn no_other_format_has_them() {
    for format in ["text", "outline", "markdown", "typst", "html", "svg", "json"] {
        let command = ["--format", format, "val x = 1 in x"];
        assert_eq!(course(SETTINGS).derive(&command).ok(), derive(&command).ok(), "{format}");
    }
}

#[test]
fn a_rule_file_stays_text_inside_a_macro() {
    let rules = "syntax\n e ::= \"a}\\input{b\"\njudgment e ok\n\n--- R}\\input{b\ne ok\n";
    let latex =
        course(SETTINGS).with("a.rules", rules).derive(&["rules", "--latex", "--system", "a.rules"]).ok();
    assert_has(&latex, r"\kw{\text{a\}\textbackslash{}input\{b}}");
    assert_has(&latex, r"\textsc{R\}\textbackslash{}input\{b}");
}

#[test]
fn the_preamble_is_found_from_the_document_and_is_never_written_over() {
    let course = course(SETTINGS).with("week/notes.tex", "% derive: 1\n");
    course.derive(&["1", "--standalone", "-o", "week/a.tex"]).exits(0);
    course.derive(&["notes", "week/notes.tex"]).exits(0);
    ["week/a.tex", "week/notes.tex"]
        .iter()
        .for_each(|name| assert_has(&course.text(name), r"\input{../macros.tex}"));
    course.derive(&["1", "-o", "macros.tex"]).exits(2).says("would overwrite");
    let styled = self::course("latex.preamble = 'ours.sty'").with("ours.sty", "");
    styled.derive(&["1", "--latex", "--standalone"]).prints(r"\usepackage{ours}");
}

#[test]
fn notes_know_their_page_if_the_preamble_leaves_it_alone() {
    let notes = "\\documentclass{article}\n\\input{macros}\n\\begin{document}\n% derive: 1\n";
    let said = |macros| {
        course(SETTINGS).with("macros.tex", macros).with("n.tex", notes).derive(&["notes", "n.tex"]).stderr
    };
    assert_eq!(said(r"\newcommand\kw\textbf"), "refreshed n.tex\n");
    assert_has(&said(r"\usepackage[margin=3in]{geometry}"), "cannot tell how wide");
}

#[test]
fn a_sign_that_has_a_macro_needs_nothing_more() {
    let rules = "syntax\n e ::= a | e ⅋ e | e ⊸ e\njudgment e ok\n\n--- R\ne ok\n";
    let sheet = |settings| {
        course(settings).with("a.rules", rules).derive(&["rules", "--latex", "--system", "a.rules"])
    };
    sheet("").says("pdflatex cannot set `⅋`").prints("{amsmath,amssymb}").prints(r"\tracinglostchars=3");
    assert_eq!(sheet("[latex.signs]\n'⅋' = '\\parr'\n'⊸' = '\\lolli'").prints("{amsmath}\n").stderr, "");
}

#[test]
fn a_slip_in_the_table_is_an_error_at_its_line() {
    let cases = [
        ("keywrd = '\\kw'", "did you mean `keyword`?"),
        ("name = \"\\texttt\"", "single quotes"),
        ("name = '\\texttt{}'", "without that argument"),
        ("preamble = 'macro.tex'", "there is no file `macro.tex`"),
        ("package = 'proof'", "above the first"),
        ("signs.int = '\\mathsf{int'", "leaves a brace open"),
        ("signs.int = '$\\tint$'", "needs no `$`"),
        ("signs.mod = '%'", "comment"),
    ];
    for (line, advice) in cases {
        course(&format!("[latex]\n{line}")).derive(&["1"]).exits(2).says("derive.toml:2:").says(advice);
    }
}

#[test]
fn a_macro_among_the_notation_is_pointed_to_its_table() {
    course("notation.arrow = '\\evalsto'").derive(&["--latex", "1"]).exits(0).says("[latex.signs]");
    course("notation.arrow = '\\evaluatesto'").derive(&["1"]).exits(2).says("[latex.signs]");
    assert_eq!(course("notation.arrow = '\\leadsto'").derive(&["1"]).prints("1 ⇝ 1").stderr, "");
}

#[test]
fn names_stand_on_the_side_that_is_asked_for() {
    assert_eq!(derive(&["--labels", "left", "1"]).ok(), "Num ─────────\n    ∅ ⊢ 1 ⇒ 1\n");
    derive_reading(&["check", "-"], derive(&["--labels", "left", "(λx.x + 1) 2"]).ok()).exits(0);
    let marks = [r"Num}\,\dfrac", "left label=", r"\LeftLabel", "[left=", r"Num}$}\;\infer"];
    for (package, mark) in PACKAGES.into_iter().zip(marks) {
        derive(&["--labels", "left", "--latex", "--package", package, "1"]).prints(mark);
    }
    for format in ["text", "outline", "latex", "markdown", "typst", "html"] {
        assert_lacks(&course("labels = 'none'").derive(&["--format", format, "1 + 2"]).ok(), "Add");
    }
    derive(&["exercise", "--labels", "none", "--blank", "rules", "1"]).exits(2).says("no rule names");
}

#[test]
fn proof_sty_takes_the_conclusion_first() {
    let latex = derive(&["--latex", "--package", "proof", "--labels", "none", "1 + 2"]).ok();
    let words = Vec::from_iter(latex.split_whitespace()).join(" ").replace(r"\emptyset \vdash ", "");
    assert_has(
        &words,
        r"\infer{1 + 2 \Rightarrow 3}{ \infer{1 \Rightarrow 1}{} & \infer{2 \Rightarrow 2}{} }",
    );
}
