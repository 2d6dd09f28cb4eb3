//! Marks one student: finds the answer among their files, and writes its marked tree.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};

use super::html;
use super::inputs::{Bounds, Inputs};
use super::report::Submission;
use super::students::Student;
use super::uploads::{self, Upload};
use crate::check::{Checker, Folder, Marks, NOTHING_FOUND, Task};
use crate::cli::{encoding, files};
use crate::error::{Error, ErrorKind};
use crate::options::Options;
use crate::source::Input;

/// So many files of one student are tried.
const MOST_TRIED: usize = 20;

pub struct Job<'j> {
    pub student: Student,
    pub task: Task<'j>,
    pub options: &'j Options,
    pub bounds: &'j Bounds,
    /// For each of the student's files, where the marked tree goes if that is the answer.
    pub pages: Vec<PathBuf>,
}

/// The files of one student, with those in their zips.
struct Desk<'d> {
    job: &'d Job<'d>,
    files: Vec<Upload>,
    /// How many more bytes may be read.
    room: Cell<usize>,
    inputs: RefCell<Vec<PathBuf>>,
}

struct Attempt<'d> {
    upload: &'d Upload,
    text: String,
    marks: Marks,
}

impl Job<'_> {
    /// The program that was set, and the name of its sheet.
    pub fn question(&self) -> (Option<&str>, Option<&str>) {
        (self.task.program, self.task.sheet.map(|sheet| sheet.name))
    }

    pub fn refused(&self, error: Error) -> Submission {
        let first = self.student.files.iter().find(|it| it.may_be_answer()).unwrap_or(&self.student.files[0]);
        self.submission(first, Err(error))
    }

    fn submission(&self, upload: &Upload, marks: Result<Marks, Error>) -> Submission {
        let (identity, (warnings, inputs)) = (self.student.identity.clone(), Default::default());
        Submission { name: files::shown(&upload.path), identity, marks, warnings, inputs }
    }

    pub fn mark(&self, checker: &Checker) -> Submission {
        let limits = self.options.limits;
        let (room, mut all, mut errors) = (Cell::new(limits.output), Vec::new(), Vec::new());
        for upload in self.student.files.iter().filter(|it| !it.is_folder()) {
            match (uploads::extension(&upload.path) == "zip").then(|| upload.unzipped(&room, limits)) {
                Some(Ok(inside)) => all.extend(inside.into_iter().filter(|it| !it.is_folder())),
                Some(Err(error)) => errors.push((upload, error)),
                None => all.push(upload.clone()),
            }
        }
        let desk = Desk { job: self, files: all, room, inputs: RefCell::default() };
        // A PDF is tried only to say why it cannot be read.
        let has_text = desk.files.iter().any(Upload::may_be_answer);
        let mut tried = Vec::from_iter(desk.files.iter().filter(|it| it.may_be_answer() || !has_text));
        tried.sort_by_key(|upload| upload.within.iter().count());
        let (mut attempts, mut warnings) = (Vec::new(), Vec::new());
        warnings.extend(tried.get(MOST_TRIED).map(|next| {
            format!("{}: only {MOST_TRIED} files of one student are read", files::shown(&next.path))
        }));
        for upload in tried.into_iter().take(MOST_TRIED) {
            match desk.attempt(checker, upload) {
                Ok(attempt) => attempts.push(attempt),
                Err(error) => errors.push((upload, error)),
            }
        }
        let inputs = desk.inputs.take();
        attempts.sort_by_key(|it| (std::cmp::Reverse(it.marks.merit()), inputs.contains(&it.upload.path)));
        errors.sort_by_key(|(_, error)| error.title() == NOTHING_FOUND);
        let Some(best) = attempts.first() else {
            return match errors.into_iter().next() {
                Some((upload, error)) => Submission { warnings, ..self.submission(upload, Err(error)) },
                None => self.refused(Error::new(
                    ErrorKind::Io,
                    format!("{} holds no file", files::shown(&self.student.files[0].path)),
                )),
            };
        };
        let rivals = attempts[1..].iter().filter(|it| it.marks.is_answer).map(|it| it.upload);
        let unread =
            errors.iter().filter(|(_, error)| !best.marks.is_correct() && error.title() != NOTHING_FOUND);
        for other in rivals.chain(unread.map(|(upload, _)| *upload)).filter(|it| !inputs.contains(&it.path)) {
            let [best, other] = [best.upload, other].map(|upload| files::shown(&upload.path));
            warnings.push(format!("{best} is marked, and {other} of the same student is not"));
        }
        let marks =
            desk.hand_back(checker, best).map(|more| warnings.extend(more)).map(|()| best.marks.clone());
        Submission { warnings, inputs, ..self.submission(best.upload, marks) }
    }
}

impl Desk<'_> {
    fn attempt<'d>(&self, checker: &Checker, upload: &'d Upload) -> Result<Attempt<'d>, Error> {
        let name = files::shown(&upload.path);
        let text = encoding::decode_program(upload.read(&self.room, self.job.options.limits)?, &name)?;
        let text = if matches!(&*uploads::extension(&upload.path), "html" | "htm") {
            html::text(&text)
        } else {
            text
        };
        let marks =
            self.in_folder(upload, |folder| checker.check_in(Input { name: &name, text: &text }, folder))?;
        Ok(Attempt { upload, text, marks })
    }

    fn in_folder<T>(&self, answer: &Upload, read: impl FnOnce(Folder) -> T) -> T {
        let is_delimited = self.job.student.identity.platform.is_some() || !answer.is_on_disk();
        let (own, limits) = (is_delimited.then_some(&self.files[..]), self.job.options.limits);
        let room = &Cell::new(limits.output);
        let is_unpacked = self.job.student.files.iter().any(Upload::is_on_disk);
        let inputs =
            Inputs { bounds: self.job.bounds, answer, own, is_unpacked, room, limits, found: &self.inputs };
        read(Folder { find: &|name| inputs.find(name) })
    }

    /// Writes the marked tree, if one is asked for, and gives what falls short in it.
    fn hand_back(
        &self,
        checker: &Checker,
        Attempt { upload, text, .. }: &Attempt,
    ) -> Result<Vec<String>, Error> {
        let mut pages = self.job.student.files.iter().zip(&self.job.pages);
        let Some((_, page)) = pages.find(|(own, _)| upload.path.starts_with(&own.path)) else {
            return Ok(Vec::new());
        };
        // A platform's own words in the path mean nothing to the student.
        let Student { identity, .. } = &self.job.student;
        let is_named = identity.platform.is_some() && !identity.name.is_empty();
        let name = if is_named { identity.name.clone() } else { files::shown(&upload.path) };
        let (_, output) =
            self.in_folder(upload, |folder| checker.hand_back(Input { name: &name, text }, folder))?;
        create_folder(page).and_then(|()| files::write(page, &output.bytes))?;
        Ok(output.warnings.iter().map(|warning| format!("{}: {warning}", files::shown(page))).collect())
    }
}

fn create_folder(page: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(files::folder_of(page)).map_err(|cause| files::failed("write", page, &cause))
}
