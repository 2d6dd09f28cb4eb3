//! The files of a class, in a folder or in a zip. A zip is read where it lies, and never unpacked.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;

use crate::cli::files;
use crate::error::{Error, ErrorKind};
use crate::limits::{Limit, Limits};

#[derive(Clone)]
pub struct Upload {
    /// Its path, which may lead through a zip.
    pub path: PathBuf,
    /// The end of that: its path within what was given.
    pub within: PathBuf,
    store: Store,
}

#[derive(Clone)]
enum Store {
    Disk,
    /// With its place in the zip.
    Zip(Arc<Mutex<ZipArchive<Box<dyn Seekable>>>>, usize),
    /// It is no file, but a folder with none in it.
    Empty,
}

trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

/// What no student has typed an answer into.
const OTHER_KINDS: [&str; 34] = [
    "pdf",
    "doc",
    "docx",
    "odt",
    "rtf",
    "pages",
    "png",
    "jpg",
    "jpeg",
    "gif",
    "heic",
    "svg",
    "eps",
    "dvi",
    "ps",
    "aux",
    "log",
    "toc",
    "fls",
    "fdb_latexmk",
    "gz",
    "bbl",
    "blg",
    "bib",
    "nav",
    "snm",
    "sty",
    "cls",
    "bak",
    "csv",
    "xlsx",
    "yml",
    "json",
    "toml",
];

/// The files that the path `given` stands for, and the errors of those that cannot be listed.
pub fn gather(given: &PathBuf) -> Vec<Result<Upload, Error>> {
    let on_disk = |path: PathBuf, folder: &Path, store| Upload {
        within: path.strip_prefix(folder).unwrap_or(&path).to_owned(),
        path,
        store,
    };
    if extension(given) == "zip" && !given.is_dir() {
        let file = File::open(given).map_err(|cause| files::failed("read", given, &cause));
        return match file.and_then(|file| entries(Box::new(file), given, Path::new(""))) {
            Ok(all) => all.into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        };
    }
    let is_upload = |path: &Path| path.file_name().is_some_and(|name| name != crate::cli::config::FILE_NAME);
    let found = files::gathered(std::slice::from_ref(given), files::Links::Skipped, is_upload);
    let mut all = Vec::from_iter(
        found.into_iter().map(|file| file.map(|(path, folder)| on_disk(path, folder, Store::Disk))),
    );
    let folders =
        walkdir::WalkDir::new(given).min_depth(1).max_depth(2).sort_by_file_name().into_iter().flatten();
    let folders = folders
        .filter(|entry| entry.file_type().is_dir())
        .map(|entry| on_disk(entry.into_path(), given, Store::Empty));
    all.extend(folders.filter(|folder| !is_hidden(&folder.within)).map(Ok));
    all
}

/// The entries of the zip at `path`, which stands `within` what was given.
fn entries(reader: Box<dyn Seekable>, path: &Path, within: &Path) -> Result<Vec<Upload>, Error> {
    let zip = ZipArchive::new(reader).map_err(|cause| unreadable(path, &cause))?;
    let names = Vec::from_iter(zip.file_names().map(|name| name.unwrap_or_default().replace('\\', "/")));
    let zip = Arc::new(Mutex::new(zip));
    let upload = |(nth, name): (usize, &String)| {
        // A name such as `../x` must not lead a marked tree out of its folder.
        let printable = name.replace(char::is_control, "\u{FFFD}");
        let inner: PathBuf =
            Path::new(&printable).components().filter(|part| matches!(part, Component::Normal(_))).collect();
        let store = if name.ends_with('/') { Store::Empty } else { Store::Zip(zip.clone(), nth) };
        let is_wanted =
            !is_hidden(&inner) && inner.file_name().is_some_and(|name| name != crate::cli::config::FILE_NAME);
        is_wanted.then(|| Upload { path: path.join(&inner), within: within.join(inner), store })
    };
    let mut all = Vec::from_iter(names.iter().enumerate().filter_map(upload));
    all.sort_by(|a, b| a.within.cmp(&b.within));
    Ok(all)
}

fn is_hidden(path: &Path) -> bool {
    path.iter()
        .any(|part| part.as_encoded_bytes().starts_with(b".") || part == "__MACOSX" || part == "node_modules")
}

fn unreadable(path: &Path, cause: &dyn std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read {}: {cause}", files::shown(path)))
}

/// In lower case. What follows the dot of `A. Student_102_hw` is none.
pub fn extension(path: &Path) -> String {
    let end = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_extension =
        (end.len() <= 8 && end.bytes().all(|c| c.is_ascii_alphanumeric())) || OTHER_KINDS.contains(&&*end);
    if is_extension { end } else { String::new() }
}

pub fn without_extension(path: &Path) -> PathBuf {
    if extension(path).is_empty() { path.to_owned() } else { path.with_extension("") }
}

impl Upload {
    pub fn is_folder(&self) -> bool {
        matches!(self.store, Store::Empty)
    }

    pub fn is_on_disk(&self) -> bool {
        matches!(self.store, Store::Disk)
    }

    pub fn may_be_answer(&self) -> bool {
        !self.is_folder() && !OTHER_KINDS.contains(&&*extension(&self.path))
    }

    /// Its bytes. They are taken from `room`, which is what its student's files may still hold.
    pub fn read(&self, room: &std::cell::Cell<usize>, limits: Limits) -> Result<Vec<u8>, Error> {
        /// So much is taken for any file, so that there is an end to their number too.
        const LEAST: usize = 4096;
        let (most, too_large) = (room.get(), || limits.passed(Limit::Document));
        let bytes = match &self.store {
            Store::Zip(zip, nth) => {
                let (mut zip, mut bytes) = (zip.lock().unwrap_or_else(PoisonError::into_inner), Vec::new());
                let entry = zip.by_index(*nth).map_err(|cause| unreadable(&self.path, &cause))?;
                // The size that an entry declares may be false, so the reading itself is bounded too.
                let is_declared_large = entry.size() > most as u64;
                let read = entry
                    .take(if is_declared_large { 0 } else { (most as u64).saturating_add(1) })
                    .read_to_end(&mut bytes);
                room.set(most.saturating_sub(bytes.len()));
                read.map_err(|cause| unreadable(&self.path, &cause))?;
                if is_declared_large || bytes.len() > most {
                    return Err(too_large().note(format!("this is in {}", files::shown(&self.path))));
                }
                bytes
            }
            _ => files::read(&self.path, most, too_large)?,
        };
        room.set(most.saturating_sub(bytes.len().max(LEAST)));
        Ok(bytes)
    }

    /// The files in it, if it is a student's own zip.
    pub fn unzipped(&self, room: &std::cell::Cell<usize>, limits: Limits) -> Result<Vec<Upload>, Error> {
        entries(Box::new(Cursor::new(self.read(room, limits)?)), &self.path, &self.within)
    }
}
