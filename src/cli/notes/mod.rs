//! `derive notes`: refreshes files, or only compares them, once or whenever they are saved.

mod diff;
mod directive;
mod fitting;
mod plan;
mod watch;
mod words;

use std::collections::BTreeMap;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use plan::{Figure, Plan};
pub use watch::watch;

use super::files::{self, Links};
use super::invocation::Invocation;
use super::terminal::{self, Status};
use super::{encoding, target};
use crate::error::{Error, ErrorKind};
use crate::notes::{self, Host};
use crate::options::Format;

/// One pass over all the notes.
struct Pass<'p> {
    invocation: &'p Invocation,
    check: bool,
    /// Every file that the pass depends on.
    read: Vec<PathBuf>,
    /// A hash of what each file of `-o` was given, so that two directives cannot fight over one.
    figures: BTreeMap<PathBuf, u64>,
    hasher: RandomState,
    is_stale: bool,
}

pub fn run(invocation: &Invocation, paths: &[PathBuf], check: bool) -> Result<Status, Error> {
    Pass::new(invocation, check).run(paths)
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

/// Whether a figure's file must be written. It is an error if that would lose a person's text.
fn is_stale(Figure { path, bytes, rules, .. }: &Figure) -> Result<bool, Error> {
    let Ok(old) = fs::read(path) else { return Ok(true) };
    let (Ok(new), Ok((old, _))) = (str::from_utf8(bytes), encoding::decode_or_keep(old.clone(), "")) else {
        return Ok(old != *bytes);
    };
    if notes::same_lines(&old, new) {
        return Ok(false);
    }
    let is_written_by_hand = Host::of(path).is_some()
        || Format::of(path).is_some_and(|format| matches!(format, Format::Text | Format::Outline));
    let expected = notes::Expected { current: new, rules: rules.as_deref() };
    match is_written_by_hand.then(|| notes::foreign_line_of_file(&old, expected)).flatten() {
        Some(index) => {
            let title = format!(
                "`-o` would overwrite {}:{}, which does not look generated",
                files::shown(path),
                index + 1
            );
            Err(Error::usage(title)
                .help("name another file, or delete that one if it is generated after all"))
        }
        None => Ok(true),
    }
}

impl<'p> Pass<'p> {
    fn new(invocation: &'p Invocation, check: bool) -> Self {
        Self {
            invocation,
            check,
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
        let mut plan = plan::plan(self.invocation, path, given, &mut self.read)?;
        plan.warnings.iter().for_each(|warning| terminal::warn(warning));
        let name = files::shown(path);
        for figure in std::mem::take(&mut plan.figures) {
            let is_stale = self.claim(&figure.path, &figure.bytes).and_then(|()| is_stale(&figure));
            if is_stale
                .map_err(|error| vec![error.note(format!("the directive is at {name}:{}", figure.line))])?
            {
                plan.figures.push(figure);
            }
        }
        if self.check { self.compare(&name, &plan) } else { write(path, &plan) }.map_err(|error| vec![error])
    }

    /// Refuses to let `-o` write over something that an author keeps, or that another directive writes.
    fn claim(&mut self, figure: &Path, bytes: &[u8]) -> Result<(), Error> {
        let name = files::shown(figure);
        let hash = self.hasher.hash_one(bytes);
        if self.figures.insert(figure.to_owned(), hash).is_some_and(|other| other != hash) {
            return Err(Error::usage(format!("two directives write different things to {name}")));
        }
        match target::holds_directives(figure) || self.read.iter().any(|path| path == figure) {
            true => Err(Error::usage(format!("`-o` would overwrite {name}, which holds notes or a program"))),
            false => Ok(()),
        }
    }

    fn compare(&mut self, name: &str, plan: &Plan) -> Result<(), Error> {
        let regions = plan.stale.iter().map(|stale| diff::diff(name, stale));
        let figures = plan
            .figures
            .iter()
            .map(|Figure { path, line, .. }| format!("{name}:{line}: stale: {}\n", files::shown(path)));
        let report: String = regions.chain(figures).collect();
        self.is_stale |= !report.is_empty();
        terminal::print(report.as_bytes())
    }
}

/// Everything is on disk before anything takes its place, so a full disk changes nothing.
fn write(path: &Path, plan: &Plan) -> Result<(), Error> {
    let mut staged = Vec::new();
    for Figure { path: figure, bytes, .. } in &plan.figures {
        fs::create_dir_all(files::folder_of(figure))
            .map_err(|cause| files::failed("write", figure, &cause))?;
        staged.push((figure.as_path(), files::stage(figure, bytes)?));
    }
    if let Some((old, new)) = &plan.rewrite {
        staged.push((path, files::stage(path, new)?));
        if fs::read(path).ok().as_ref() != Some(old) {
            return Err(Error::new(
                ErrorKind::Io,
                format!("{} was saved meanwhile, so it is left as it is", files::shown(path)),
            ));
        }
    }
    staged.into_iter().try_for_each(|(path, staged)| {
        staged.commit().map(|()| terminal::say(&format!("refreshed {}", files::shown(path))))
    })
}
