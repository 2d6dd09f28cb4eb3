//! What an answer in LaTeX may input.

use super::zip;
use crate::support::{Folder, assert_lacks};

const MACROS: &str =
    r"\usepackage{proof} \newcommand{\bigstep}[4]{\infer[\textsc{#1}]{#3 \Downarrow #4}{#2}}";
const SUM: &str = r"\[ \bigstep{Add}{\bigstep{Num}{}11 & \bigstep{Num}{}22}{1+2}3 \]";

#[test]
fn macros_and_trees_come_from_the_files_that_are_input() {
    let main = "\\documentclass{article}\\usepackage{style}\n\\begin{document}\\input{parts/one}\\input main \\end{document}";
    let folder = Folder::new()
        .with("main.tex", main)
        .with("style.sty", r"\input{macros.tex} \def\@secret{1}")
        .with("macros.tex", MACROS)
        .with("parts/one.tex", format!("\n\n{}", SUM.replace("22", "27")));
    folder
        .derive(&["check", "main.tex"])
        .exits(1)
        .prints("parts/one.tex:3:")
        .prints("main.tex: 2 right, 1 wrong");
    // A file of macros is no submission.
    assert_lacks(&folder.derive(&["check", "."]).stdout, "macros.tex");
}

#[test]
fn a_submission_takes_no_tree_from_the_course_or_from_another_student() {
    let own = |student: u8| format!("in/Student {student}_{student}_assignsubmission_file/a.tex");
    let folder = Folder::new()
        .with("outside.tex", format!(r"{MACROS} \def\answer{{{SUM}}}"))
        .with("course/derive.toml", "")
        .with("course/macros.tex", MACROS)
        .with("course/solution.tex", format!("{MACROS} {SUM}"));
    let answers = [
        format!(r"\input{{macros}} \def\answer{{{SUM}}} \answer"),
        r"\begin{document} \input{solution} \end{document}".to_owned(),
        format!(r"\input{{../../{}}} \[\answer\]", own(1)),
        format!(r"\input{{../../../outside}} \input{{{}}} \[\answer\]", folder.path("outside.tex").display()),
    ];
    answers
        .iter()
        .zip(1..)
        .for_each(|(answer, student)| folder.write(&format!("course/{}", own(student)), answer));
    let ran = folder.derive(&["check", "--against", "1 + 2", "--points", "3", "course/in"]).prints("3 of 3");
    assert_eq!(ran.stdout.matches("unreadable, 0 of 3").count(), 3, "{}", ran.stdout);
    let flat =
        Folder::new().with("1.tex", format!("{MACROS} {SUM}")).with("2.tex", r"\begin{document}\input{1}");
    flat.derive(&["check", "--against", "1 + 2", "--points", "3", "."]).prints("2.tex: unreadable");
}

#[test]
fn a_students_files_find_each_other_in_a_zip_and_under_a_platforms_names() {
    let main = format!(r"\input{{macros}} {SUM}");
    let project = zip(&[("src/main.tex", main.as_bytes()), ("src/macros.tex", MACROS.as_bytes())]);
    let class = zip(&[
        ("student1_11_501_main.tex", main.as_bytes()),
        ("student1_11_502_macros.tex", MACROS.as_bytes()),
        ("student2_12_503_project.zip", &project),
        ("student3_13_504_main.tex", main.as_bytes()),
    ]);
    let ran = Folder::new().with("class.zip", class).derive(&["check", "class.zip"]);
    let expected = "\
class.zip/student1_11_501_main.tex: correct, 3 steps
class.zip/student2_12_503_project.zip/src/main.tex: correct, 3 steps
class.zip/student3_13_504_main.tex: unreadable
";
    assert_eq!(ran.stdout, expected);
}
