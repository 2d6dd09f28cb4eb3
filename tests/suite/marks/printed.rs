//! `check` passes what `derive --latex` prints.

use super::rows;
use crate::support::Folder;
use crate::support::programs::{EVERY_CONSTRUCT, PACKAGES, factorial};

#[test]
fn every_package_is_read_back_with_rails_pieces_and_a_legend() {
    let (long, factorial) = (format!("(λx'.x' + 1) {}", "1234567890".repeat(6)), factorial(2));
    let goals = [
        ("built-in", &*factorial),
        ("built-in", EVERY_CONSTRUCT),
        ("built-in", &long),
        ("imp", "x := 2; while 0 < x do x := x - 1"),
        ("hoare", "{0 ≤ i} while 0 < i do i := i - 1 {i = 0}"),
        ("records", "(λr:{a : int}. r.a) {a = 1, b = 2}"),
        ("ml", "let id = fun x -> x in if id true then id 1 else 2"),
    ];
    let looks: [&[&str]; 3] =
        [&[], &["--width", "7cm", "--height", "7cm", "--standalone"], &["--style", "article"]];
    for (system, goal) in goals {
        let folder = Folder::new();
        for package in PACKAGES {
            for (nth, look) in looks.iter().enumerate() {
                let tex = folder
                    .derive(&[&["--system", system, "--latex", "--package", package, goal], *look].concat())
                    .ok();
                assert!(
                    nth != 1
                        || goal != factorial
                        || [r"\mathcal{D}_1", r"\begin{align*}"].iter().all(|it| tex.contains(it))
                );
                folder.write(&format!("in/{package}-{nth}.tex"), tex);
            }
        }
        let ran = folder
            .derive(&["check", "in", "--system", system, "--against", goal, "--format", "json"])
            .exits(0);
        assert_eq!(rows(&ran).len(), PACKAGES.len() * looks.len());
    }
}

#[test]
fn a_courses_macros_are_read_backwards_whatever_they_are_defined_as() {
    let settings = r"system = 'imp'
[latex]
preamble = 'macros.tex'
keyword = '\kw'
name = '\texttt'
rule = '\textsc'
[latex.signs]
'⇓' = '\evalsto'
'σ' = '\store'
':=' = '\mathrel{\leftarrow}'
'true' = 'tt'
";
    let macros = r"\newcommand\kw[1]{\mathbf{#1}} \newcommand\evalsto{\searrow} \newcommand\store{\mathcal{S}}
        \newcommand\ev[3]{\langle #1, #2\rangle \evalsto #3}";
    let folder = Folder::new().with("derive.toml", settings).with("macros.tex", macros);
    let goal = "attic := 2; while 0 < attic do attic := attic - 1";
    for package in PACKAGES {
        for (nth, look) in
            [&["--labels", "left", "--standalone"][..], &["--no-stack", "--width", "9cm"]].iter().enumerate()
        {
            let tex = folder.derive(&[&["--latex", "--package", package, goal], *look].concat()).ok();
            assert!([r"\evalsto", r"\kw{while}", r"\leftarrow"].iter().all(|it| tex.contains(it)));
            folder.write(&format!("in/{package}-{nth}.tex"), tex);
        }
    }
    folder.derive(&["check", "in", "--against", goal]).exits(0);
    folder.write(
        "own.tex",
        r"\[ \frac{\ev{1}{\emptyset}{1}}{\ev{x \mathrel{\leftarrow} 1}{\emptyset}{[x \mapsto 1]}} \]",
    );
    folder.derive(&["check", "own.tex"]).exits(0).prints("correct, 2 steps");
}
