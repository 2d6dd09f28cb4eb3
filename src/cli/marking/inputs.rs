//! What `\input` may read: the student's own files, and the course's for their definitions.

use std::cell::{Cell, RefCell};
use std::path::{Component, Path, PathBuf};

use super::uploads::{self, Upload};
use crate::check::Included;
use crate::cli::{encoding, files};
use crate::limits::{Limit, Limits};

/// The folders on the disk that one submission may read in.
pub struct Bounds {
    /// The folder of `derive.toml`.
    pub course: Option<PathBuf>,
    /// The folder that holds the class, and whether the files directly in it may be by different people.
    pub class: Option<PathBuf>,
    pub is_shared: bool,
}

pub struct Inputs<'i> {
    pub bounds: &'i Bounds,
    pub answer: &'i Upload,
    /// If a platform or a zip says which files are the student's, those.
    pub own: Option<&'i [Upload]>,
    /// Whether the class lies on the disk, and not in a zip.
    pub is_unpacked: bool,
    pub room: &'i Cell<usize>,
    pub limits: Limits,
    /// The files that have been found.
    pub found: &'i RefCell<Vec<PathBuf>>,
}

impl Inputs<'_> {
    pub fn find(&self, name: &str) -> Option<Included> {
        if !matches!(&*uploads::extension(Path::new(name)), "tex" | "sty" | "cls") {
            return None;
        }
        let (path, bytes, is_own) = self.uploaded(name).or_else(|| self.on_disk(name))?;
        let name = files::shown(&path);
        self.found.borrow_mut().push(path);
        Some(Included { text: encoding::decode_program(bytes, &name).ok()?, name, is_own })
    }

    fn uploaded(&self, name: &str) -> Option<(PathBuf, Vec<u8>, bool)> {
        let (own, path) = (self.own?, normal(&files::folder_of(&self.answer.path).join(name)));
        // Where a platform keeps all in one folder, it puts its own words before each name.
        let ending = format!("_{}", Path::new(name).file_name()?.to_string_lossy());
        let is_renamed = |upload: &&Upload| upload.path.to_string_lossy().ends_with(&ending);
        let upload =
            own.iter().find(|upload| normal(&upload.path) == path).or_else(|| own.iter().find(is_renamed))?;
        let is_link = upload.is_on_disk() && upload.path.is_symlink();
        Some((upload.path.clone(), (!is_link).then(|| upload.read(self.room, self.limits).ok())??, true))
    }

    fn on_disk(&self, name: &str) -> Option<(PathBuf, Vec<u8>, bool)> {
        let (Bounds { course, class, is_shared }, beside) =
            (self.bounds, files::folder_of(&self.answer.path));
        let class = &class.clone().filter(|_| self.is_unpacked);
        let home = beside.canonicalize().ok().filter(|_| self.own.is_none());
        let is_class = home == *class;
        let tries = [Some(beside.join(name)), course.as_ref().map(|course| course.join(name))];
        // A student's `../macros` is the course's, wherever the answer lies now.
        let last_resort =
            course.as_ref().zip(Path::new(name).file_name()).map(|(course, file)| course.join(file));
        tries.into_iter().chain([last_resort]).flatten().find_map(|path| {
            let real = path.canonicalize().ok().filter(|real| real.is_file())?;
            let lies_in =
                |folder: &Option<PathBuf>| folder.as_ref().is_some_and(|folder| real.starts_with(folder));
            let is_beside = real.parent() == class.as_deref();
            let is_own = lies_in(&home) && !(is_class && *is_shared);
            let is_common = match self.own {
                None => is_beside || (lies_in(course) && !(lies_in(class) && *is_shared)),
                Some(_) => lies_in(course) && (!lies_in(class) || (is_beside && class == course)),
            };
            let bytes = (is_own || is_common).then(|| {
                files::read(&real, self.room.get(), || self.limits.passed(Limit::Document)).ok()
            })??;
            self.room.set(self.room.get().saturating_sub(bytes.len()));
            Some((real, bytes, is_own))
        })
    }
}

/// `path` without its `.` and `..`.
fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if part != Component::ParentDir || !normal.pop() {
            normal.push(part);
        }
    }
    normal
}
