//! Marks many files at once, on every core, so that a slow one holds up no other.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::check::{Arenas, Checker, Marks, Task};
use crate::cli::files;
use crate::error::{Error, ErrorKind};
use crate::limits::Limit;
use crate::options::Options;
use crate::source::Input;

/// A file to mark.
pub struct Job<'j> {
    pub path: PathBuf,
    pub task: Task<'j>,
    pub options: &'j Options,
    /// Where its marked tree goes.
    pub page: Option<PathBuf>,
}

/// Its marks, and what falls short in its marked tree.
pub type Marking = Result<(Marks, Vec<String>), Error>;

/// In the order of `jobs`.
pub fn mark_all(jobs: &[Job]) -> Vec<Marking> {
    let (next, cores) = (AtomicUsize::new(0), std::thread::available_parallelism().map_or(1, usize::from));
    let work = || work(jobs, || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&nth| nth < jobs.len()));
    let mut results = vec![Err(Error::new(ErrorKind::Io, "it could not be marked")); jobs.len()];
    std::thread::scope(|scope| {
        let others = Vec::from_iter(
            (1..cores.min(jobs.len()))
                .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok()),
        );
        let done =
            work().into_iter().chain(others.into_iter().filter_map(|other| other.join().ok()).flatten());
        done.for_each(|(nth, marking)| results[nth] = marking);
    });
    results
}

/// One checker serves for many files, since reading the rules takes longer than marking a page does.
fn work(jobs: &[Job], next: impl Fn() -> Option<usize>) -> Vec<(usize, Marking)> {
    let (mut done, mut due) = (Vec::new(), next());
    while let Some(first) = due.map(|nth| &jobs[nth]) {
        let arenas = Arenas::default();
        let checker = Checker::new(&arenas, first.task, first.options);
        while let Some(nth) = due.filter(|&nth| std::ptr::eq(jobs[nth].options, first.options)) {
            done.push((
                nth,
                checker.as_ref().map_err(Error::clone).and_then(|checker| mark(checker, &jobs[nth])),
            ));
            due = next();
            if checker.as_ref().is_ok_and(Checker::is_worn) {
                break;
            }
        }
    }
    done
}

fn mark(checker: &Checker, Job { path, options, page, .. }: &Job) -> Marking {
    let limits = options.limits;
    let bytes = files::read(path, limits.output, || limits.passed(Limit::Document))?;
    let text = crate::cli::encoding::decode_program(bytes, &files::shown(path))?;
    let Some(page) = page else {
        return checker
            .check(Input { name: &files::shown(path), text: &text })
            .map(|marks| (marks, Vec::new()));
    };
    let (marks, output) = checker.hand_back(Input { name: &files::shown(path), text: &text })?;
    create_folder(page).and_then(|()| files::write(page, &output.bytes))?;
    Ok((marks, output.warnings.iter().map(|warning| format!("{}: {warning}", files::shown(page))).collect()))
}

fn create_folder(page: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(files::folder_of(page)).map_err(|cause| files::failed("write", page, &cause))
}
