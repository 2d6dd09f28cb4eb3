//! Compiles LaTeX, and reads a PDF back.

use crate::support::{Folder, derive};

pub struct Pdf(pub Folder);

/// A run of letters and its box, in points from the top left corner of its page.
#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub text: String,
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

pub fn article(class_options: &str, preamble: &str, body: &str) -> String {
    format!(
        "\\documentclass[{class_options}]{{article}}\n{preamble}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}

/// What `derive` prints, even for a program that is stuck.
pub fn output(arguments: &[&str]) -> String {
    derive(&[arguments, &["--allow-stuck"]].concat()).ok()
}

impl Pdf {
    /// Fails on an error, an Overfull box or a missing letter.
    #[track_caller]
    pub fn compiled(engine: &str, name: &str, source: &str) -> Self {
        Self::compiled_in(Folder::new().with("a.tex", source), engine, name)
    }

    /// The same in pdflatex, once the first run has found the sections that a headline lists.
    #[track_caller]
    pub fn compiled_twice(name: &str, source: &str) -> Self {
        let folder = Folder::new().with("a.tex", source);
        if source.contains("\\section") {
            folder.run("pdflatex", &["-interaction=batchmode", "-draftmode", "a.tex"]);
        }
        Self::compiled_in(folder, "pdflatex", name)
    }

    #[track_caller]
    pub fn compiled_in(folder: Folder, engine: &str, name: &str) -> Self {
        let ran =
            folder.run(engine, &["-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "a.tex"]);
        let log = folder.text("a.log");
        let is_fault =
            |line: &&str| ["!", "Overfull", "Missing character"].iter().any(|start| line.starts_with(start));
        let faults: Vec<_> = log.lines().filter(is_fault).collect();
        assert!(ran.code == 0 && faults.is_empty(), "{name} in {engine}: {faults:#?}");
        Self(folder)
    }

    pub fn text(&self) -> String {
        self.0.run("pdftotext", &["a.pdf", "-"]).ok()
    }

    pub fn pages(&self) -> Vec<Vec<Word>> {
        let word = |markup: &str| {
            let edge = |nth: usize| markup.split('"').nth(2 * nth + 1).unwrap().parse().unwrap();
            let text = markup.split(['>', '<']).nth(1).unwrap().to_owned();
            Word { text, left: edge(0), top: edge(1), right: edge(2), bottom: edge(3) }
        };
        let boxes = self.0.run("pdftotext", &["-bbox", "a.pdf", "-"]).ok();
        boxes.split("<page ").skip(1).map(|page| page.split("<word ").skip(1).map(word).collect()).collect()
    }
}

#[test]
#[ignore = "needs poppler"]
fn a_pdf_is_tagged_and_its_text_extracts_as_written() {
    let made = |words: &[&str]| {
        let folder = Folder::new();
        folder.derive(&[words, &["-o", "a.pdf"]].concat()).exits(0);
        let info = folder.run("pdfinfo", &["a.pdf"]).ok();
        assert!(info.lines().any(|line| line.starts_with("Tagged:") && line.ends_with("yes")), "{info}");
        (folder.run("pdfinfo", &["-struct", "a.pdf"]).ok(), Pdf(folder).text())
    };
    let (structure, text) = made(&["val x₁ = 1 in if0 x₁ 2 3"]);
    assert!(structure.starts_with("Document\n  Formula"), "{structure}");
    for line in ["∅ ⊢ val x₁ = 1 in if0 x₁ 2 3 ⇒ 3", "1 ≠ 0", "If0-false"] {
        assert!(text.contains(line), "{text}");
    }
    let (structure, text) = made(&["slides", "1 + 2"]);
    assert!(structure.contains("\n  P") && text.contains("∅ ⊢ 1 + 2 ⇒ 3"), "{structure}{text}");
}
