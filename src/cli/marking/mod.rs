//! `derive check`: marks each student, and reports on all of them.
//!
//! `uploads` lists the files, `students` tells whose each is, and `job` marks one student. The result is a `report`
//! or a filled `gradebook`.

mod batch;
mod gradebook;
mod html;
mod inputs;
mod job;
mod pages;
mod report;
mod students;
mod table;
mod uploads;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use gradebook::Gradebook;
use inputs::Bounds;
use job::Job;
use report::{Report, Submission};
use students::{Identity, Platform, Student};

use super::invocation::{Invocation, Marking, Origin};
use super::terminal::{self, Status};
use super::{files, questions};
use crate::check::{Arenas, Checker, NOTHING_FOUND, Task};
use crate::error::{Error, ErrorKind};
use crate::limits::{Limit, Limits};
use crate::options::{Format, Macros, Options};
use crate::source::Input;

/// What holds for the submissions in one folder that was given.
struct Settled {
    options: Options,
    /// The name and the text of the course's macros.
    preamble: Option<(String, String)>,
    macros: Macros,
    bounds: Bounds,
}

pub fn run(invocation: &Invocation, asked: &Marking) -> Result<Status, Error> {
    let (limits, output) = (invocation.set(Options::default())?.limits, invocation.output.as_deref());
    let against = match &invocation.programs[..] {
        [Origin::File(path)] => Some(files::read_text(path, limits.input, || limits.passed(Limit::Input))?),
        _ => asked.against.clone(),
    };
    let set = invocation.questions.as_deref();
    let set = set.map(|path| questions::read(path, &Options { limits, ..Options::default() })).transpose()?;
    // There is one for each question, or else one for all.
    let sheet_paths = Vec::from_iter(asked.sheet.iter().flat_map(|pattern| match &set {
        Some(set) => set.iter().map(|question| question.path(pattern)).collect(),
        None => vec![pattern.clone()],
    }));
    let sheets = sheet_paths.iter().map(|path| document(path, limits)).collect::<Result<Vec<_>, _>>()?;
    let (report, tree) = formats(output, asked.report.as_deref())?;
    let gradebook = asked.gradebook.as_deref().zip(asked.points);
    let gradebook = gradebook
        .map(|(path, points)| Gradebook::read(path, asked.column.as_deref(), points, limits))
        .transpose()?;
    let (students, mut submissions) = gather(asked, report, limits)?;
    let mut read = Vec::from_iter(
        sheet_paths.iter().chain(asked.paths.iter().filter(|it| uploads::extension(it) == "zip")).cloned(),
    );
    read.extend(invocation.questions.clone());
    let is_shared = students.len() > 1 && asked.points.is_some();
    let settled = BTreeSet::from_iter(students.iter().map(|(folder, _)| *folder)).into_iter();
    let settled =
        settled.map(|folder| Ok((folder, settle(invocation, (folder, is_shared), report, tree, &mut read)?)));
    let settled = settled.collect::<Result<BTreeMap<_, _>, Error>>()?;
    fn input((name, text): &(String, String)) -> Input<'_> {
        Input { name, text }
    }
    let task = |folder: &Path| {
        let Settled { options, preamble, macros, .. } = &settled[folder];
        let semantics = invocation.gives("semantics").then_some(options.semantics);
        Task {
            program: against.as_deref().or(set.iter().flatten().next().map(|first| first.goal.as_str())),
            semantics,
            sheet: sheets.first().map(input),
            points: asked.points,
            preamble: preamble.as_ref().map(input),
            macros: Some(macros),
            is_reduction: asked.is_reduction,
            is_guide: false,
        }
    };
    for (folder, Settled { options, .. }) in &settled {
        Checker::new(&Arenas::default(), task(folder), options)?;
    }
    let job = |(folder, student): (&Path, Student)| {
        let Settled { options, bounds, .. } = &settled[folder];
        Job { student, task: task(folder), options, bounds, pages: Vec::new() }
    };
    let mut jobs = Vec::from_iter(students.into_iter().map(job));
    if let Some(set) = &set {
        let mut absent =
            BTreeMap::from_iter(set.iter().map(|question| question.student.as_str()).enumerate());
        jobs.retain_mut(|job| {
            let found = job.student.question_among(set);
            let found = found.map_err(|error| submissions.push(job.refused(error)));
            if let Ok(nth) = found {
                (job.task.program, job.task.sheet) =
                    (Some(set[nth].goal.as_str()), sheets.get(nth).map(input));
                if job.student.identity.platform.is_none() {
                    job.student.identity.name.clone_from(&set[nth].student);
                }
                absent.remove(&nth);
            }
            found.is_ok()
        });
        if !absent.is_empty() {
            terminal::warn(&format!(
                "no answer was found from {}",
                Vec::from_iter(absent.into_values()).join("; ")
            ));
        }
    }
    output.filter(|_| tree.is_some()).into_iter().for_each(|pattern| pages::name(pattern, &mut jobs));
    pages::check_targets(invocation, &jobs, &read)?;
    submissions.extend(without_inputs(&jobs, batch::mark_all(&jobs)));
    submissions.iter().flat_map(|it| &it.warnings).for_each(|warning| terminal::warn(warning));
    let status = submissions.iter().map(|submission| match &submission.marks {
        Ok(marks) if marks.is_correct() => Status::Done,
        Ok(_) => Status::Failed,
        Err(error) => terminal::report(error),
    });
    let status = status.fold(Status::Done, Status::max);
    let (report, warnings) = match gradebook {
        Some(gradebook) => gradebook.filled(&submissions)?,
        None => (report.of(&submissions, asked.points)?, Vec::new()),
    };
    warnings.iter().for_each(|warning| terminal::warn(warning));
    match output.filter(|_| tree.is_none()) {
        Some(path) => files::write(path, &report)?,
        None => terminal::print(&report)?,
    }
    Ok(status)
}

/// Each student with the folder that settles their options.
type Class<'c> = Vec<(&'c Path, Student)>;

/// The students, and a row for each folder or zip that cannot be listed.
fn gather(asked: &Marking, report: Report, limits: Limits) -> Result<(Class<'_>, Vec<Submission>), Error> {
    let (mut students, mut unlisted) = (Vec::new(), Vec::new());
    let mut paths = asked.paths.iter().peekable();
    while let Some(given) = paths.next() {
        let (folder, mut found) =
            (if given.is_dir() { given } else { files::folder_of(given) }, uploads::gather(given));
        // The files of one folder, as `*` names them, are one class too.
        let is_loose = |path: &Path| !path.is_dir() && uploads::extension(path) != "zip";
        while let Some(next) =
            paths.next_if(|next| is_loose(given) && is_loose(next) && files::folder_of(next) == folder)
        {
            found.extend(uploads::gather(next));
        }
        let (found, errors): (Vec<_>, Vec<_>) = found.into_iter().partition(Result::is_ok);
        unlisted.extend(errors.into_iter().filter_map(Result::err).map(|error| {
            let (name, identity, warnings, inputs) = Default::default();
            Submission { name, identity, marks: Err(error), warnings, inputs }
        }));
        let gradebook = asked.gradebook.as_ref().and_then(|path| path.canonicalize().ok());
        let found = found
            .into_iter()
            .flatten()
            .filter(|it| gradebook.is_none() || it.path.canonicalize().ok() != gradebook);
        let group = students::group(found.collect(), asked.points.is_some(), limits);
        students.extend(group.into_iter().map(|student| (folder, student)));
    }
    if report == Report::Gradescope {
        if asked.points.is_none()
            || students.iter().filter(|(_, it)| it.identity.platform.is_some()).count() > 1
        {
            return Err(Error::usage(
                "`--format gradescope` is for the files of one student, with `--points`",
            ));
        }
        // The folder of an autograder is one student's, and an empty one must still get its result.
        let identity = Identity { platform: Some(Platform::Gradescope), ..Identity::default() };
        let (folder, files) = (
            students.first().map(|(folder, _)| *folder),
            students.drain(..).flat_map(|(_, it)| it.files).collect(),
        );
        students.extend(folder.map(|folder| (folder, Student { identity, files })));
    } else if students.is_empty() && unlisted.is_empty() {
        return Err(Error::new(ErrorKind::Io, "there is no file to check in that folder"));
    }
    Ok((students, unlisted))
}

/// A file of macros that another inputs is no submission.
fn without_inputs(jobs: &[Job], submissions: Vec<Submission>) -> Vec<Submission> {
    let inputs = BTreeSet::from_iter(submissions.iter().flat_map(|it| it.inputs.iter().cloned()));
    let is_input = |job: &Job, submission: &Submission| {
        let is_empty = submission.marks.as_ref().is_err_and(|error| error.title() == NOTHING_FOUND);
        let is_package = matches!(&*uploads::extension(&job.student.files[0].path), "sty" | "cls");
        (is_empty || is_package)
            && job.student.identity.platform.is_none()
            && job.student.files[0].path.canonicalize().is_ok_and(|real| inputs.contains(&real))
    };
    jobs.iter()
        .zip(submissions)
        .filter(|(job, it)| inputs.is_empty() || !is_input(job, it))
        .map(|(_, it)| it)
        .collect()
}

/// The name and the text of a file that may be as large as an answer.
fn document(path: &Path, limits: Limits) -> Result<(String, String), Error> {
    files::read_named(path, limits.output, || limits.passed(Limit::Document))
}

/// The kind of report, and the format of the marked trees if `output` is for those.
fn formats(output: Option<&Path>, word: Option<&str>) -> Result<(Report, Option<Format>), Error> {
    let extension = output.and_then(Path::extension).map(|own| own.to_string_lossy().to_lowercase());
    let report = match word.or(extension.as_deref()) {
        Some("json") => Report::Json,
        Some("csv") => Report::Csv,
        Some("gradescope") => Report::Gradescope,
        _ => Report::Text,
    };
    let is_pattern = output.is_some_and(|path| path.to_string_lossy().contains(questions::NAME));
    match output
        .and_then(Format::of)
        .filter(|&format| !format.is_plain() || (is_pattern && format == Format::Text))
    {
        None if is_pattern => Err(Error::usage(format!(
            "`{}` is for marked trees, of which each submission has one",
            questions::NAME
        ))
        .help("a marked tree is .html, .pdf, .svg, .png, .tex, .typ, .md or .txt")),
        tree => Ok((report, tree)),
    }
}

/// The options for the submissions under `folder`, which is the one that was given, so that a submission
/// cannot bring settings of its own. The files that they come from are added to `read`.
fn settle(
    invocation: &Invocation,
    (folder, is_shared): (&Path, bool),
    report: Report,
    tree: Option<Format>,
    read: &mut Vec<PathBuf>,
) -> Result<Settled, Error> {
    // The folder of an autograder is the student's own.
    let config = invocation.config(if report == Report::Gradescope { Path::new(".") } else { folder })?;
    // Submissions are often kept outside the course's folder.
    let config = if config.folder.is_some() { config } else { invocation.config(Path::new("."))? };
    let options = invocation.set(config.options(tree.unwrap_or(Format::Text)))?;
    let mut options = super::system::load_noting(options, invocation, &config, read)?;
    let macros = std::mem::take(&mut options.macros);
    let preamble = macros.preamble.as_deref().map(|path| document(path, options.limits)).transpose()?;
    read.extend(macros.preamble.clone());
    // A marked tree has the student's names and no others, and is a file of its own.
    let options = Options {
        names: false,
        standalone: true,
        style: crate::options::Style::Labelled,
        labels: crate::options::Labels::Right,
        depth: None,
        ..options
    };

    Ok(Settled {
        options,
        preamble,
        macros,
        bounds: Bounds { course: config.folder, class: folder.canonicalize().ok(), is_shared },
    })
}
