//! `derive check`: marks each file, and reports on all of them.

mod batch;
mod report;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use batch::Job;
use report::{Report, Submission};

use super::invocation::{Invocation, Marking, Origin};
use super::terminal::{self, Status};
use super::{files, target};
use crate::check::{Arenas, Checker, Task};
use crate::error::{Error, ErrorKind};
use crate::limits::Limit;
use crate::options::{Format, Options};

/// In `-o`, it stands for each submission's name.
const NAME: &str = "{name}";

pub fn run(invocation: &Invocation, Marking { paths, against, report }: &Marking) -> Result<Status, Error> {
    let limits = invocation.set(Options::default())?.limits;
    let against = match &invocation.programs[..] {
        [Origin::File(path)] => Some(files::read_text(path, limits.input, || limits.passed(Limit::Input))?),
        _ => against.clone(),
    };
    let (report, tree) = formats(invocation.output.as_deref(), report.as_deref())?;
    let is_submission = |path: &Path| path.file_name().is_some_and(|name| name != super::config::FILE_NAME);
    let (mut found, mut submissions) = (Vec::new(), Vec::new());
    for file in files::gathered(paths, files::Links::Skipped, is_submission) {
        match file {
            Ok(file) => found.push(file),
            Err(error) => submissions.push(Submission { name: String::new(), marks: Err(error) }),
        }
    }
    if found.is_empty() && submissions.is_empty() {
        return Err(Error::new(ErrorKind::Io, "there is no file to check in that folder"));
    }
    let folders: BTreeSet<_> = found.iter().map(|(_, folder)| *folder).collect();
    let mut read = Vec::new();
    let settled = folders
        .into_iter()
        .map(|folder| Ok((folder, settle(invocation, folder, against.as_deref(), tree, &mut read)?)));
    let settled = settled.collect::<Result<BTreeMap<_, _>, Error>>()?;
    let jobs = Vec::from_iter(found.iter().map(|(path, folder)| {
        let page = invocation
            .output
            .as_deref()
            .filter(|_| tree.is_some())
            .map(|pattern| page_for(pattern, path, folder));
        Job { path: path.clone(), task: settled[folder].0, options: &settled[folder].1, page }
    }));
    check_targets(invocation, &jobs, &read)?;
    for (job, marking) in jobs.iter().zip(batch::mark_all(&jobs)) {
        marking.iter().flat_map(|(_, warnings)| warnings).for_each(|warning| terminal::warn(warning));
        submissions
            .push(Submission { name: files::shown(&job.path), marks: marking.map(|(marks, _)| marks) });
    }
    let status = submissions.iter().map(|submission| match &submission.marks {
        Ok(marks) if marks.is_correct() => Status::Done,
        Ok(_) => Status::Failed,
        Err(error) => terminal::report(error),
    });
    let (status, report) = (status.fold(Status::Done, Status::max), report.of(&submissions)?);
    match invocation.output.as_deref().filter(|_| tree.is_none()) {
        Some(path) => files::write(path, &report)?,
        None => terminal::print(&report)?,
    }
    Ok(status)
}

/// The kind of report, and the format of the marked trees if `output` is for those.
fn formats(output: Option<&Path>, word: Option<&str>) -> Result<(Report, Option<Format>), Error> {
    let extension = output.and_then(Path::extension).map(|own| own.to_string_lossy().to_lowercase());
    let report = match word.or(extension.as_deref()) {
        Some("json") => Report::Json,
        Some("csv") => Report::Csv,
        _ => Report::Text,
    };
    let is_pattern = output.is_some_and(|path| path.to_string_lossy().contains(NAME));
    match output
        .and_then(Format::of)
        .filter(|&format| !format.is_plain() || (is_pattern && format == Format::Text))
    {
        None if is_pattern => {
            Err(Error::usage(format!("`{NAME}` is for marked trees, of which each submission has one"))
                .help("a marked tree is .html, .pdf, .svg, .png, .tex, .typ, .md or .txt"))
        }
        tree => Ok((report, tree)),
    }
}

/// The name of a submission is its path within the `folder` that was given, without its extension.
fn page_for(pattern: &Path, path: &Path, folder: &Path) -> PathBuf {
    let name = path.strip_prefix(folder).unwrap_or(path).with_extension("");
    pattern
        .to_str()
        .map_or_else(|| pattern.to_owned(), |pattern| pattern.replace(NAME, &name.to_string_lossy()).into())
}

/// Refuses an `-o` that would lose a submission, or one marked tree under another.
fn check_targets(invocation: &Invocation, jobs: &[Job], read: &[PathBuf]) -> Result<(), Error> {
    let Some(output) = invocation.output.as_deref() else { return Ok(()) };
    let submissions: BTreeSet<_> = jobs.iter().filter_map(|job| job.path.canonicalize().ok()).collect();
    let mut pages = BTreeSet::new();
    if let Some(page) = jobs.iter().filter_map(|job| job.page.as_deref()).find(|page| !pages.insert(*page)) {
        return Err(Error::usage(format!("several marked trees would be written to {}", files::shown(page)))
            .help(format!(
                "`-o 'marked/{NAME}.pdf'` writes one for each submission, if their names differ"
            )));
    }
    for path in if pages.is_empty() { BTreeSet::from([output]) } else { pages } {
        if path.canonicalize().is_ok_and(|real| submissions.contains(&real)) {
            return Err(Error::usage(format!(
                "`-o` would overwrite {}, which is among the files to check",
                files::shown(path)
            )));
        }
        target::check(path, invocation, &invocation.programs, read)?;
    }
    Ok(())
}

/// The task and options for the submissions under `folder`, which is the one that was given, so that
/// a submission cannot bring settings of its own. The files that they come from are added to `read`.
fn settle<'t>(
    invocation: &Invocation,
    folder: &Path,
    program: Option<&'t str>,
    tree: Option<Format>,
    read: &mut Vec<PathBuf>,
) -> Result<(Task<'t>, Options), Error> {
    let config = invocation.config(folder)?;
    // Submissions are often kept outside the course's folder.
    let config = if config.folder.is_some() { config } else { invocation.config(Path::new("."))? };
    let options = invocation.set(config.options(tree.unwrap_or(Format::Text)))?;
    let options = super::system::load_noting(options, invocation, &config, read)?;
    // A marked tree has the student's names and no others, and is a file of its own.
    let options = Options {
        names: false,
        standalone: true,
        style: crate::options::Style::Labelled,
        depth: None,
        ..options
    };
    let task = Task { program, semantics: invocation.gives("semantics").then_some(options.semantics) };
    Checker::new(&Arenas::default(), task, &options)?;
    Ok((task, options))
}
