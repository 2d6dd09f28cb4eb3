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
