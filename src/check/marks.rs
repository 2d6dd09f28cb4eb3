//! The result of checking a derivation.

use std::fmt;

/// How a written derivation fared, step by step.
#[derive(Clone, Debug)]
pub struct Marks {
    pub(crate) right: usize,
    pub(crate) wrong: usize,
    pub(crate) blank: usize,
    pub(crate) findings: Vec<Finding>,
}

/// One thing that is wrong or unfinished. `Display` says what, in a teacher's words.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) line: usize,
    pub(crate) grade: Grade,
    pub(crate) message: String,
    /// What the rule expected, and what was found in its place.
    pub(crate) contrast: Option<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Grade {
    Wrong,
    Blank,
}

impl Marks {
    /// Whether the derivation is complete and right.
    pub fn is_correct(&self) -> bool {
        self.wrong == 0 && self.blank == 0
    }

    /// How many steps follow from their premises.
    pub fn right(&self) -> usize {
        self.right
    }

    /// How many steps do not. A wrong line of the legend counts as one.
    pub fn wrong(&self) -> usize {
        self.wrong
    }

    /// How many steps are not wrong, but still hold a `?` or a `⋮`.
    pub fn blank(&self) -> usize {
        self.blank
    }

    /// What is wrong or unfinished, in the order of the lines.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}

impl Finding {
    /// Its line, counting from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    pub(crate) fn new(line: usize, grade: Grade, message: impl Into<String>) -> Self {
        Self { line, grade, message: message.into(), contrast: None }
    }

    pub(crate) fn undefined(line: usize, name: &str) -> Self {
        Self::new(
            line,
            Grade::Wrong,
            format!("the environment `{name}` is not defined: add a line `{name} = …`"),
        )
    }
}

impl Grade {
    pub fn word(self) -> &'static str {
        match self {
            Self::Wrong => "wrong",
            Self::Blank => "unfinished",
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.grade.word(), self.message)?;
        self.contrast
            .iter()
            .try_for_each(|(expected, found)| write!(out, "\n    expected {expected}\n    found    {found}"))
    }
}
