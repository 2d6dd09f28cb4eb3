//! `derive check`: marks each file, and reports on all of them.

use std::collections::btree_map::{BTreeMap, Entry};
use std::path::{Path, PathBuf};

use askama::Template;
use serde::Serialize;

use super::files;
use super::invocation::{Invocation, Origin};
use super::terminal::{self, Status};
use crate::check::{self, Marks, Task};
use crate::error::{Error, ErrorKind};
use crate::limits::{Limit, Limits};
use crate::options::{Format, Options};
use crate::render::{json, written};
use crate::source::Input;

struct Submission {
    name: String,
    marks: Result<Marks, Error>,
}

#[derive(Template)]
#[template(path = "marks.txt")]
struct Report<'r> {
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
    kind: &'static str,
    message: &'r str,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    found: Option<&'r str>,
}

pub fn run(invocation: &Invocation, paths: &[PathBuf], against: Option<&str>) -> Result<Status, Error> {
    let limits = invocation.set(Options::default())?.limits;
    let against = match &invocation.programs[..] {
        [Origin::File(path)] => Some(files::read_text(path, limits.input, || limits.passed(Limit::Input))?),
        _ => against.map(str::to_owned),
    };
    let unlimited = Limits { output: usize::MAX, ..Limits::default() };
    let is_json = invocation.format() == Some(Format::Json);
    let (mut submissions, mut status) = (Vec::new(), Status::Done);
    let is_submission = |path: &Path| path.file_name().is_some_and(|name| name != super::config::FILE_NAME);
    let mut settled: BTreeMap<&Path, (Task, Options)> = BTreeMap::new();
    for found in files::gathered(paths, files::Links::Skipped, is_submission) {
        let submission = match found {
            Ok((path, folder)) => {
                let (task, options) = match settled.entry(folder) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(settle(invocation, folder, against.as_deref())?),
                };
                Submission { name: files::shown(&path), marks: mark(&path, *task, options) }
            }
            Err(error) => Submission { name: String::new(), marks: Err(error) },
        };
        status = status.max(match &submission.marks {
            Ok(marks) if marks.is_correct() => Status::Done,
            Ok(_) => Status::Failed,
            Err(error) => terminal::report(error),
        });
        match (&submission.marks, submission.name.as_str()) {
            _ if is_json => {}
            (Ok(marks), name) => terminal::print(&written(&Report { name, marks }, unlimited)?)?,
            (Err(_), "") => {}
            (Err(_), name) => terminal::print(format!("{name}: unreadable\n").as_bytes())?,
        }
        submissions.push(submission);
    }
    if submissions.is_empty() {
        return Err(Error::new(ErrorKind::Io, "there is no file to check in that folder"));
    }
    if is_json {
        let files = submissions.iter().map(Submission::json).collect();
        terminal::print(&json::written(&JsonReport { version: json::VERSION, files }, unlimited)?)?;
    }
    Ok(status)
}

/// The task and options for the submissions under `folder`, which is the one that was given, so that
/// a submission cannot bring settings of its own.
fn settle<'t>(
    invocation: &Invocation,
    folder: &Path,
    program: Option<&'t str>,
) -> Result<(Task<'t>, Options), Error> {
    let config = invocation.config(folder)?;
    // Submissions are often kept outside the course's folder.
    let config = if config.folder.is_some() { config } else { invocation.config(Path::new("."))? };
    let options = invocation.set(config.options(Format::Text))?;
    let options = super::system::load(options, invocation, &config, |folder, path| Ok(folder.join(path)))?;
    crate::pipeline::refuse_system("`check`", &options)?;
    let task = Task { program, semantics: invocation.gives("semantics").then_some(options.semantics) };
    check::validate(task, &options).map(|()| (task, options))
}

fn mark(path: &Path, task: Task, options: &Options) -> Result<Marks, Error> {
    let limits = options.limits;
    let text = files::read_text(path, limits.output, || limits.passed(Limit::Document))?;
    check::check(Input { name: &files::shown(path), text: &text }, task, options)
}

impl Submission {
    fn json(&self) -> JsonMarks<'_> {
        let file = &self.name;
        let marks = match &self.marks {
            Ok(marks) => marks,
            Err(error) => {
                return JsonMarks {
                    file,
                    status: "unreadable",
                    error: Some(error.to_string()),
                    ..JsonMarks::default()
                };
            }
        };
        let findings = marks.findings.iter().map(|finding| {
            let (expected, found) =
                finding.contrast.as_ref().map(|(expected, found)| (&**expected, &**found)).unzip();
            JsonFinding {
                line: finding.line,
                kind: finding.grade.word(),
                message: &finding.message,
                expected,
                found,
            }
        });
        let (right, wrong, blank) = (marks.right, marks.wrong, marks.blank);
        JsonMarks {
            file,
            status: status(marks),
            right,
            wrong,
            blank,
            findings: findings.collect(),
            error: None,
        }
    }
}

fn status(marks: &Marks) -> &'static str {
    match (marks.wrong, marks.blank) {
        (0, 0) => "correct",
        (0, _) => "unfinished",
        _ => "wrong",
    }
}
