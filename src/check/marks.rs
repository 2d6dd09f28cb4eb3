//! The result of checking a derivation.

use std::fmt;

use super::points::{Points, Score};

/// How a written derivation fared, step by step.
#[derive(Clone, Debug)]
pub struct Marks {
    pub(crate) right: usize,
    pub(crate) wrong: usize,
    pub(crate) blank: usize,
    pub(crate) findings: Vec<Finding>,
    pub(crate) score: Option<Score>,
    /// Each tree by itself, if a file in LaTeX has several.
    pub(crate) trees: Vec<Tree>,
    /// Whether its conclusion is about the question, or none was set.
    pub(crate) is_answer: bool,
    /// Whether any of its steps can be read.
    pub(crate) is_legible: bool,
    /// Whether it rests on premises that are only assumed.
    pub(crate) assumes: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub file: Option<String>,
    pub line: usize,
    /// `None` for a rule that is only stated.
    pub marks: Option<Marks>,
}

/// One thing that is wrong or unfinished. `Display` says what, in a teacher's words.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) place: Place,
    pub(crate) grade: Grade,
    pub(crate) message: String,
    /// What the rule expected, and what was found in its place.
    pub(crate) contrast: Option<(String, String)>,
    pub(crate) cause: Cause,
    /// The points that its step loses. Only the first finding of a step has them.
    pub(crate) cost: Option<Points>,
    /// The file that its place is in, if the one that is checked inputs it.
    pub(crate) file: Option<String>,
}

/// The kinds of finding that a score treats in their own way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    Missing,
    Name,
    Undefined,
    Other,
}

/// Where a step starts. Both count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Place {
    pub line: usize,
    /// Only in a layout that can have several steps in one line.
    pub column: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grade {
    Wrong,
    Blank,
}

impl Marks {
    /// Whether the derivation is complete and right. A premise of an `assumed` judgment is taken to hold.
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

    pub(crate) fn none() -> Self {
        Self {
            right: 0,
            wrong: 0,
            blank: 0,
            findings: Vec::new(),
            score: None,
            trees: Vec::new(),
            is_answer: true,
            is_legible: false,
            assumes: false,
        }
    }

    /// Counts `other` in.
    pub(crate) fn join(&mut self, other: &Self) {
        (self.right, self.wrong, self.blank) =
            (self.right + other.right, self.wrong + other.wrong, self.blank + other.blank);
        self.findings.extend_from_slice(&other.findings);
        self.is_legible |= other.is_legible;
        self.assumes |= other.assumes;
    }

    /// Of several attempts, the one for which this is greatest is the answer.
    pub(crate) fn merit(&self) -> impl Ord + use<> {
        (self.score.map(|score| score.earned), self.is_answer, self.is_correct(), self.right)
    }

    /// Counts one step, or one line of the legend, by its `findings`.
    pub(crate) fn add(&mut self, findings: impl IntoIterator<Item = Finding>) {
        let before = self.findings.len();
        self.findings.extend(findings);
        *match self.findings.get(before).map(|finding| finding.grade) {
            None => &mut self.right,
            Some(Grade::Wrong) => &mut self.wrong,
            Some(Grade::Blank) => &mut self.blank,
        } += 1;
    }

    /// What is to be said in the place of `correct`, if that would say too much.
    pub(crate) fn proviso(&self) -> Option<&'static str> {
        (self.assumes && self.is_correct()).then_some("correct if its assumed premises hold")
    }

    /// `correct, 6 steps` or `5 right, 1 wrong`, and any score.
    pub(crate) fn summary(&self) -> String {
        let count = |count: usize, word| if count > 0 { format!(", {count} {word}") } else { String::new() };
        let counts = match self.is_correct() {
            true => format!(
                "{}, {} step{}",
                self.proviso().unwrap_or("correct"),
                self.right,
                if self.right == 1 { "" } else { "s" }
            ),
            false => {
                format!("{} right{}{}", self.right, count(self.wrong, "wrong"), count(self.blank, "blank"))
            }
        };
        counts + &self.score.map(|score| format!(", {score}")).unwrap_or_default()
    }
}

impl Finding {
    /// Its line, counting from 1.
    pub fn line(&self) -> usize {
        self.place.line
    }

    /// Its column, counting from 1. An outline has one step in a line, and so gives none.
    pub fn column(&self) -> Option<usize> {
        self.place.column
    }

    pub(crate) fn is_wrong(&self) -> bool {
        self.grade == Grade::Wrong
    }

    pub(crate) fn wrong(place: Place, message: impl Into<String>) -> Self {
        Self {
            place,
            grade: Grade::Wrong,
            message: message.into(),
            contrast: None,
            cause: Cause::Other,
            cost: None,
            file: None,
        }
    }

    pub(crate) fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    pub(crate) fn with(self, expected: impl Into<String>, found: impl Into<String>) -> Self {
        Self { contrast: Some((expected.into(), found.into())), ..self }
    }

    pub(crate) fn undefined(place: Place, name: &str) -> Self {
        Self::wrong(place, format!("the environment `{name}` is not defined: add a line `{name} = …`"))
            .because(Cause::Undefined)
    }

    pub(crate) fn blank(place: Place, message: impl Into<String>) -> Self {
        Self { grade: Grade::Blank, ..Self::wrong(place, message) }
    }
}

/// `5`, or `5:12`.
impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.line)?;
        self.column.iter().try_for_each(|column| write!(out, ":{column}"))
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
        self.cost.iter().try_for_each(|cost| write!(out, " [-{cost}]"))?;
        self.contrast
            .iter()
            .try_for_each(|(expected, found)| write!(out, "\n    expected {expected}\n    found    {found}"))
    }
}
