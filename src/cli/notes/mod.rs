//! `derive notes`: refreshes files, or only compares them, once or whenever they are saved.

mod diff;
mod directive;
mod figure;
mod fitting;
mod plan;
mod rewrite;
mod watch;
mod words;

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use plan::Stale;
use rewrite::Rewrite;
pub use watch::watch;

use super::files::{self, Links};
use super::invocation::Invocation;
use super::target;
use super::terminal::{self, Status};
use crate::error::{Error, ErrorKind};
use crate::notes::{self, Host};

/// One pass over all the notes.
struct Pass<'p> {
    invocation: &'p Invocation,
    check: bool,
    force: bool,
    /// Every file that the pass depends on.
    read: Vec<PathBuf>,
    /// A hash of what each file of `-o` was given, so that two directives cannot fight over one.
    figures: BTreeMap<PathBuf, u64>,
    hasher: RandomState,
    is_stale: bool,
}

pub fn run(invocation: &Invocation, paths: &[PathBuf], check: bool, force: bool) -> Result<Status, Error> {
    Pass::new(invocation, check, force).run(paths)
}

fn gathered(paths: &[PathBuf]) -> Vec<Result<(PathBuf, &Path), Error>> {
    files::gathered(paths, Links::Followed, |path| Host::of(path).is_some())
}

/// Warns of directives in documents that are not of a kind that `derive` can fill.
fn warn_of_other_documents(paths: &[PathBuf]) {
    const KINDS: [&str; 10] = ["html", "htm", "ipynb", "lagda", "lhs", "org", "rnw", "rst", "adoc", "txt"];
    const LARGEST: usize = 10_000_000;
    let is_document = |path: &Path| {
        path.extension().is_some_and(|kind| KINDS.iter().any(|known| kind.eq_ignore_ascii_case(known)))
    };
    let folders: Vec<_> = paths.iter().filter(|path| path.is_dir()).cloned().collect();
    for (path, _) in files::gathered(&folders, Links::Followed, is_document).into_iter().flatten() {
        let bytes = files::read(&path, LARGEST, || Error::usage("")).unwrap_or_default();
        if let Some((line, _)) = notes::slips(&String::from_utf8_lossy(&bytes), None).first() {
            terminal::warn(&format!(
                "{}:{line}: this directive is not run: {}",
                files::shown(&path),
                Host::EXTENSIONS
            ));
        }
    }
}

impl<'p> Pass<'p> {
    fn new(invocation: &'p Invocation, check: bool, force: bool) -> Self {
        Self {
            invocation,
            check,
            force,
            read: Vec::new(),
            figures: BTreeMap::new(),
            hasher: RandomState::new(),
            is_stale: false,
        }
    }

    fn run(&mut self, paths: &[PathBuf]) -> Result<Status, Error> {
        let (found, mut status) = (gathered(paths), Status::Done);
        warn_of_other_documents(paths);
        if found.is_empty() {
            return Err(Error::new(ErrorKind::Io, "there are no notes in that folder").help(Host::EXTENSIONS));
        }
        for file in found {
            let errors =
                file.map_err(|error| vec![error]).and_then(|(path, given)| self.file(&path, given)).err();
            status = errors.iter().flatten().map(terminal::report).fold(status, Status::max);
        }
        if self.is_stale {
            terminal::say("error: the notes are stale; `derive notes` refreshes them");
            status = status.max(Status::Failed);
        }
        Ok(status)
    }

    fn file(&mut self, path: &Path, given: &Path) -> Result<(), Vec<Error>> {
        let plan = plan::plan(self.invocation, path, given, self.force, &mut self.read)?;
        plan.warnings.iter().for_each(|warning| terminal::warn(warning));
        let (name, mut figures) = (files::shown(path), BTreeMap::new());
        for figure in plan.figures {
            let line = figure.line;
            let rewrite = self.claim(&figure.path, &figure.bytes).and_then(|()| figure.rewrite());
            let rewrite =
                rewrite.map_err(|error| vec![error.note(format!("the directive is at {name}:{line}"))])?;
            figures.extend(rewrite.map(|rewrite| (line, rewrite)));
        }
        match self.check {
            true => self.compare(&name, &plan.stale, &figures),
            false => rewrite::write(figures.into_values().chain(plan.rewrite).collect()),
        }
        .map_err(|error| vec![error])
    }

    /// Refuses to let `-o` write over something that an author keeps, or that another directive writes.
    fn claim(&mut self, figure: &Path, bytes: &[u8]) -> Result<(), Error> {
        let name = files::shown(figure);
        let hash = self.hasher.hash_one(bytes);
        if self.figures.insert(figure.to_owned(), hash).is_some_and(|other| other != hash) {
            return Err(Error::usage(format!("two directives write different things to {name}")));
        }
        match target::holds_directives(figure) || self.read.iter().any(|path| path == figure) {
            true => Err(Error::usage(format!(
                "`-o` would overwrite {name}, which holds notes or is read for them"
            ))),
            false => Ok(()),
        }
    }

    /// `figures` are by the lines of their directives.
    fn compare(
        &mut self,
        name: &str,
        stale: &[Stale],
        figures: &BTreeMap<usize, Rewrite>,
    ) -> Result<(), Error> {
        let regions = stale.iter().map(|Stale { line, old, new }| {
            format!("{name}:{line}: stale\n{}", diff::diff(name, *line, old, new))
        });
        let figures = figures
            .iter()
            .map(|(line, figure)| format!("{name}:{line}: stale: {}\n", files::shown(&figure.path)));
        let report: String = regions.chain(figures).collect();
        self.is_stale |= !report.is_empty();
        terminal::print(report.as_bytes())
    }
}
