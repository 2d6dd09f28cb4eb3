//! The page is read as its typesetter reads it, and one that cannot be read gets a warning.

use crate::support::{Folder, derive, pages};

/// Asserts that a listing between `setup` and `later` is given so many `columns`, and that nothing is warned of.
#[track_caller]
fn assert_columns(name: &str, setup: &str, later: &str, columns: f32) {
    let comment = if name == "n.tex" { "%" } else { "//" };
    // A long number fills every line.
    let command = format!("reduce --format text --ascii --no-names {}", "7".repeat(300));
    let folder = Folder::new().with(name, format!("{setup}\n{comment} derive: {command}\n{later}"));
    assert_eq!(folder.derive(&["notes", name]).stderr, format!("refreshed {name}\n"), "{setup}");
    let listing = derive(&Vec::from_iter(format!("{command} --width {}", columns as u32).split(' '))).ok();
    assert!(folder.text(name).contains(&format!("\n{listing}")), "{columns} in {}", folder.text(name));
}

#[test]
fn a_listing_is_as_wide_as_the_line_of_latex() {
    for (setup, width) in pages::LATEX {
        let cell = 0.525 * if setup.contains("scrartcl") { 11.0 } else { 10.0 };
        assert_columns("n.tex", &format!("\\documentclass{setup}\\begin{{document}}"), "", width / cell);
    }
}

#[test]
fn a_listing_is_as_wide_as_the_line_of_typst() {
    for (setup, width) in pages::TYPST {
        let setup = format!("#set text(size: 11pt)\n{setup}");
        assert_columns("n.typ", &setup, "#set page(\"a2\")\n", 0.98 * width / (0.525 * 11.0));
    }
}

#[test]
fn a_page_that_cannot_be_read_gets_one_warning_unless_a_width_is_given() {
    let latex = [
        r"\usepackage[margin=\mine]{geometry}",
        r"\usepackage[includemp]{geometry}\geometry{top=1in}",
        r"\usepackage{a4wide}",
        r"\input{preamble}",
        r"\textwidth=4in",
        r"\setlength{\textwidth}{0.5\paperwidth}",
        r"\usepackage{geometry}\begin{document}\newgeometry{margin=3in}",
    ];
    let classes = [r"\documentclass{memoir}", r"\documentclass[aspectratio=219]{beamer}"];
    let typst = [
        "#set page(margin: mine)",
        "#set page(paper: \"jp-kiku-4\")",
        "#set page(..settings)",
        "#set page(columns: 2) if draft",
        "#set text(size: base)",
        "#show: thesis.with(title: [A])",
        "#let small(body) = { set page(\"a6\"); body }",
        "#columns(2)[",
    ];
    let setups =
        (latex.map(|line| ("n.tex", "%", format!("\\documentclass{{article}}\n{line}"))).into_iter())
            .chain(classes.map(|line| ("n.tex", "%", format!("\n{line}"))))
            .chain(typst.map(|line| ("n.typ", "//", format!("\n{line}"))));
    for (name, comment, setup) in setups {
        let notes = |flags| format!("{setup}\n{comment} derive: {flags} 1\n{comment} derive: {flags} 2\n");
        let warnings = |folder: Folder| {
            folder.derive(&["notes", name]).exits(0).stderr.replace(&format!("refreshed {name}\n"), "")
        };
        let said = warnings(Folder::new().with(name, notes("")));
        let is_named = said.starts_with(&format!("warning: {name}:2: ")) && said.contains("`--width`");
        assert!(is_named && said.lines().count() == 1, "{setup}: {said}");
        assert_eq!(warnings(Folder::new().with(name, notes("--width 8cm"))), "");
        assert_eq!(warnings(Folder::new().with(name, notes("--value"))), "");
        assert_eq!(warnings(Folder::new().with(name, notes("")).with("derive.toml", "width = '8cm'")), "");
    }
}

#[test]
fn a_box_that_cannot_be_read_gets_a_warning_whatever_the_page() {
    let notes = "\\documentclass{article}\n\\begin{minipage}{\\mine}\n% derive: 1\n";
    let folder = Folder::new().with("n.tex", notes).with("derive.toml", "width = '8cm'");
    folder.derive(&["notes", "n.tex"]).exits(0).says("n.tex:2: ").says("`--width`");
}

#[test]
fn what_has_ended_is_not_warned_of() {
    let title = r"\documentclass{article}\begin{document}\newgeometry{margin=1cm}\restoregeometry";
    assert_columns("n.tex", title, "", 65.0);
    assert_columns("n.typ", "#columns(2)[Text.]\n#page(fill: red)[Title]", "", 80.0);
}
