//! The marks of a class, as messages, as JSON or as CSV.

use askama::Template;
use serde::Serialize;

use crate::check::Marks;
use crate::error::Error;
use crate::limits::Limits;
use crate::render::{json, written};

pub struct Submission {
    /// Empty for a folder that could not be read.
    pub name: String,
    pub marks: Result<Marks, Error>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Report {
    Text,
    Json,
    Csv,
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
    findings: Vec<JsonFinding<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

#[derive(Serialize)]
struct JsonFinding<'r> {
    line: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<usize>,
    kind: &'static str,
    message: &'r str,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    found: Option<&'r str>,
}

impl Report {
    pub fn of(self, submissions: &[Submission]) -> Result<Vec<u8>, Error> {
        let unlimited = Limits { output: usize::MAX, ..Limits::default() };
        let messages = |Submission { name, marks }: &Submission| match marks {
            Ok(marks) => written(&Messages { name, marks }, unlimited),
            Err(_) if name.is_empty() => Ok(Vec::new()),
            Err(_) => Ok(format!("{name}: unreadable\n").into_bytes()),
        };
        match self {
            Self::Text => Ok(submissions.iter().map(messages).collect::<Result<Vec<_>, _>>()?.concat()),
            Self::Json => json::written(
                &JsonReport {
                    version: json::VERSION,
                    files: submissions.iter().map(Submission::json).collect(),
                },
                unlimited,
            ),
            // Without the byte order mark, Excel does not take the file for UTF-8.
            Self::Csv => {
                let header = "\u{FEFF}file,status,right,wrong,blank,line,message\r\n".to_owned();
                Ok([header]
                    .into_iter()
                    .chain(submissions.iter().map(Submission::row))
                    .collect::<String>()
                    .into_bytes())
            }
        }
    }
}

impl Submission {
    fn status(&self) -> &'static str {
        match &self.marks {
            Err(_) => "unreadable",
            Ok(marks) if marks.is_correct() => "correct",
            Ok(marks) if marks.wrong == 0 => "unfinished",
            Ok(_) => "wrong",
        }
    }

    fn json(&self) -> JsonMarks<'_> {
        let (file, status) = (&self.name, self.status());
        let marks = match &self.marks {
            Ok(marks) => marks,
            Err(error) => {
                return JsonMarks { file, status, error: Some(error.to_string()), ..JsonMarks::default() };
            }
        };
        let findings = marks.findings.iter().map(|finding| {
            let (expected, found) =
                finding.contrast.as_ref().map(|(expected, found)| (&**expected, &**found)).unzip();
            let (line, column) = (finding.line(), finding.column());
            JsonFinding {
                line,
                column,
                kind: finding.grade.word(),
                message: &finding.message,
                expected,
                found,
            }
        });
        let (right, wrong, blank) = (marks.right, marks.wrong, marks.blank);
        JsonMarks { file, status, right, wrong, blank, findings: findings.collect(), error: None }
    }

    /// Its counts, and the first thing that is wrong, or else unfinished.
    fn row(&self) -> String {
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
                    message.unwrap_or_default(),
                )
            }
        };
        let ([right, wrong, blank], line) = (counts, line.map(|line| line.to_string()).unwrap_or_default());
        format!(
            "{},{},{right},{wrong},{blank},{line},{}\r\n",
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
