//! The marks of a class, as messages, as JSON, as CSV or as Gradescope's results.

use std::path::PathBuf;

use askama::Template;
use serde::Serialize;

use super::students::Identity;
use crate::check::{Marks, Points};
use crate::error::Error;
use crate::limits::Limits;
use crate::render::{json, written};

pub struct Submission {
    /// Empty for a folder that could not be read.
    pub name: String,
    pub identity: Identity,
    pub marks: Result<Marks, Error>,
    pub warnings: Vec<String>,
    /// The files that it inputs.
    pub inputs: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Report {
    Text,
    Json,
    Csv,
    Gradescope,
}

#[derive(Template)]
#[template(path = "marks.txt")]
struct Messages<'r> {
    name: &'r str,
    marks: &'r Marks,
}

#[derive(Serialize)]
struct JsonReport<'r> {
    version: u32,
    files: Vec<JsonMarks<'r>>,
}

#[derive(Default, Serialize)]
struct JsonMarks<'r> {
    file: &'r str,
    status: &'static str,
    right: usize,
    wrong: usize,
    blank: usize,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    assumed: bool,
    #[serde(flatten)]
    score: Option<JsonScore<'r>>,
    findings: Vec<JsonFinding<'r>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    trees: Vec<JsonTree<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

#[derive(Serialize)]
struct JsonScore<'r> {
    score: f64,
    points: f64,
    student: &'r str,
}

#[derive(Serialize)]
struct JsonTree<'r> {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'r str>,
    line: usize,
    status: &'static str,
}

/// Gradescope's `results.json`. It shows the output of a test as plain text.
#[derive(Serialize)]
struct Results {
    score: f64,
    tests: [Test; 1],
}

#[derive(Serialize)]
struct Test {
    name: &'static str,
    score: f64,
    max_score: f64,
    output: String,
}

#[derive(Serialize)]
struct JsonFinding<'r> {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'r str>,
    line: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<usize>,
    kind: &'static str,
    message: &'r str,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    found: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<f64>,
}

impl Report {
    pub fn of(self, submissions: &[Submission], points: Option<Points>) -> Result<Vec<u8>, Error> {
        let unlimited = Limits { output: usize::MAX, ..Limits::default() };
        let messages = |Submission { name, marks, .. }: &Submission| match marks {
            Ok(marks) => written(&Messages { name, marks }, unlimited),
            Err(_) if name.is_empty() => Ok(Vec::new()),
            Err(_) => Ok(match points {
                Some(points) => format!("{name}: unreadable, 0 of {points} points\n"),
                None => format!("{name}: unreadable\n"),
            }
            .into_bytes()),
        };
        match self {
            Self::Text => Ok(submissions.iter().map(messages).collect::<Result<Vec<_>, _>>()?.concat()),
            Self::Json => json::written(
                &JsonReport {
                    version: json::VERSION,
                    files: submissions.iter().map(|it| it.json(points)).collect(),
                },
                unlimited,
            ),
            Self::Gradescope => {
                let output = |submission: &Submission| match &submission.marks {
                    Ok(_) => messages(submission).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()),
                    Err(error) => Ok(error.to_string()),
                };
                let (output, score) = (
                    submissions.iter().map(output).collect::<Result<_, _>>()?,
                    submissions.first().map_or(0.0, Submission::score),
                );
                let test = Test {
                    name: "Derivation",
                    score,
                    max_score: points.unwrap_or_default().number(),
                    output,
                };
                json::written(&Results { score, tests: [test] }, unlimited)
            }
            // Without the byte order mark, Excel does not take the file for UTF-8.
            Self::Csv => {
                let more = if points.is_some() { ",score,student" } else { "" };
                let header = format!("\u{FEFF}file,status,right,wrong,blank,line,message{more}\r\n");
                Ok([header]
                    .into_iter()
                    .chain(submissions.iter().map(|it| it.row(points)))
                    .collect::<String>()
                    .into_bytes())
            }
        }
    }
}

fn status(marks: &Marks) -> &'static str {
    match () {
        () if marks.is_correct() => "correct",
        () if marks.wrong == 0 => "unfinished",
        () => "wrong",
    }
}

impl Submission {
    fn status(&self) -> &'static str {
        self.marks.as_ref().map_or("unreadable", status)
    }

    fn score(&self) -> f64 {
        self.marks.as_ref().ok().and_then(|marks| marks.score).map_or(0.0, |score| score.earned.number())
    }

    fn json(&self, points: Option<Points>) -> JsonMarks<'_> {
        let (file, status) = (&self.name, self.status());
        let score = points.map(|points| JsonScore {
            score: self.score(),
            points: points.number(),
            student: &self.identity.name,
        });
        let marks = match &self.marks {
            Ok(marks) => marks,
            Err(error) => {
                return JsonMarks {
                    file,
                    status,
                    score,
                    error: Some(error.to_string()),
                    ..JsonMarks::default()
                };
            }
        };
        let findings = marks.findings.iter().map(|finding| {
            let (expected, found) =
                finding.contrast.as_ref().map(|(expected, found)| (&**expected, &**found)).unzip();
            let (line, column) = (finding.line(), finding.column());
            JsonFinding {
                file: finding.file.as_deref(),
                line,
                column,
                kind: finding.grade.word(),
                message: &finding.message,
                expected,
                found,
                cost: finding.cost.map(Points::number),
            }
        });
        let trees = marks.trees.iter().map(|tree| JsonTree {
            file: tree.file.as_deref(),
            line: tree.line,
            status: tree.marks.as_ref().map_or("rule", self::status),
        });
        let (right, wrong, blank) = (marks.right, marks.wrong, marks.blank);
        JsonMarks {
            file,
            status,
            right,
            wrong,
            blank,
            assumed: marks.assumes,
            score,
            findings: findings.collect(),
            trees: trees.collect(),
            error: None,
        }
    }

    /// Its counts, and the first thing that is wrong, or else unfinished.
    fn row(&self, points: Option<Points>) -> String {
        let (counts, line, message) = match &self.marks {
            Err(error) => ([0; 3], None, error.title().to_owned()),
            Ok(marks) => {
                let first = marks.findings.iter().min_by_key(|finding| finding.grade);
                let message = first.map(|first| match &first.contrast {
                    Some((expected, found)) => {
                        format!("{} (expected {expected}, found {found})", first.message)
                    }
                    None => first.message.clone(),
                });
                (
                    [marks.right, marks.wrong, marks.blank],
                    first.map(|first| first.line()),
                    message.or(marks.proviso().map(str::to_owned)).unwrap_or_default(),
                )
            }
        };
        let ([right, wrong, blank], line) = (counts, line.map(|line| line.to_string()).unwrap_or_default());
        let more =
            points.map(|_| format!(",{},{}", self.score(), cell(&self.identity.name))).unwrap_or_default();
        format!(
            "{},{},{right},{wrong},{blank},{line},{}{more}\r\n",
            cell(&self.name),
            self.status(),
            cell(&message)
        )
    }
}

/// `text` in quotes, with a `'` wherever a spreadsheet could start a formula.
///
/// That is at its start, and after each `;`, at which a spreadsheet in another locale parts its cells.
fn cell(text: &str) -> String {
    let guarded = |part: &str| {
        let is_formula =
            part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{}", if is_formula { "'" } else { "" }, part.replace('"', "\"\""))
    };
    let text = text.replace(char::is_control, " ");
    if text.is_empty() {
        text
    } else {
        format!("\"{}\"", text.split_inclusive(';').map(guarded).collect::<String>())
    }
}
