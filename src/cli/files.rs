//! Reading within a limit, and writing all or nothing.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::encoding;
use crate::error::{Error, ErrorKind};

/// The path that stands for standard input or output.
pub const STANDARD: &str = "-";
const MOST_LINKS: usize = 40;

/// `path` as messages show it: from the working folder, if it lies there.
pub fn shown(path: &Path) -> String {
    if path == STANDARD {
        return "standard input".to_owned();
    }
    let here = std::env::current_dir().unwrap_or_default();
    let short = path.strip_prefix(here).or_else(|_| path.strip_prefix(".")).ok();
    short.filter(|short| !short.as_os_str().is_empty()).unwrap_or(path).display().to_string()
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn failed(action: &str, path: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action} {}: {cause}", shown(path)))
}

/// The bytes of a file or of standard input, unless there are more than `most`.
pub fn read(path: &Path, most: usize, too_large: impl FnOnce() -> Error) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let enough = (most as u64).saturating_add(1);
    let result = match path == STANDARD {
        true => io::stdin().take(enough).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| file.take(enough).read_to_end(&mut bytes)),
    };
    result.map_err(|cause| failed("read", path, &cause))?;
    if bytes.len() > most { Err(too_large().note(format!("this is in {}", shown(path)))) } else { Ok(bytes) }
}

/// What messages call a file that has a program or rules, and its text.
pub fn read_named(
    path: &Path,
    most: usize,
    too_large: impl FnOnce() -> Error,
) -> Result<(String, String), Error> {
    Ok((shown(path), encoding::decode_program(read(path, most, too_large)?, &shown(path))?))
}

pub fn read_text(path: &Path, most: usize, too_large: impl FnOnce() -> Error) -> Result<String, Error> {
    encoding::decode(read(path, most, too_large)?, &shown(path)).map(|(text, _)| text)
}

/// Where `path` leads once its links are followed. The file itself need not exist.
pub fn resolved(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match (fs::read_link(&path), path.file_name()) {
            (Ok(target), _) => path = folder_of(&path).join(target),
            (Err(_), Some(name)) => return Ok(folder_of(&path).canonicalize()?.join(name)),
            (Err(_), None) => break,
        }
    }
    path.canonicalize()
}

/// What a walk does at a link to a folder.
#[derive(Clone, Copy, PartialEq)]
pub enum Links {
    /// Each folder is entered once, however many links lead to it.
    Followed,
    Skipped,
}

/// The files that `paths` name. A folder stands for the files within it that `is_wanted` accepts,
/// hidden ones apart. Each comes with the folder that was given, or else its own.
pub fn gathered(
    paths: &[PathBuf],
    links: Links,
    is_wanted: impl Fn(&Path) -> bool,
) -> Vec<Result<(PathBuf, &Path), Error>> {
    let is_hidden = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() > 0 && (name.starts_with('.') || name == "node_modules")
    };
    let mut files = Vec::new();
    for given in paths {
        if !given.is_dir() {
            files.push(Ok((given.clone(), folder_of(given))));
            continue;
        }
        let mut entered = HashSet::new();
        let is_new = |entry: &walkdir::DirEntry| {
            !is_hidden(entry)
                && (!entry.file_type().is_dir() || entered.insert(entry.path().canonicalize().ok()))
        };
        let walk = walkdir::WalkDir::new(given).follow_links(links == Links::Followed).sort_by_file_name();
        for entry in walk.into_iter().filter_entry(is_new) {
            match entry {
                Ok(entry) if is_wanted(entry.path()) && entry.path().is_file() => {
                    files.push(Ok((entry.into_path(), given)))
                }
                Ok(_) => {}
                // A link that leads back up, or to nothing, hides no file.
                Err(cause)
                    if cause.loop_ancestor().is_some() || cause.path().is_some_and(|path| !path.exists()) => {
                }
                Err(cause) => files.push(Err(failed("read", given, &cause.into()))),
            }
        }
    }
    files
}

/// A write that is complete on disk, and has only to take its target's place.
pub struct Staged {
    file: tempfile::NamedTempFile,
    target: PathBuf,
}

/// Replaces the file at `path`, keeping its permissions and any link to it.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    match fs::metadata(path) {
        // A device or a pipe cannot be replaced.
        Ok(existing) if !existing.is_file() => {
            fs::write(path, bytes).map_err(|cause| failed("write", path, &cause))
        }
        _ => stage(path, bytes)?.commit(),
    }
}

pub fn stage(path: &Path, bytes: &[u8]) -> Result<Staged, Error> {
    stage_like(path, path, bytes)
}

/// Keeps `bytes`, which `path` holds, in a file beside it such as `notes.md.bak`. No file is replaced.
pub fn save_beside(path: &Path, bytes: &[u8]) -> Result<PathBuf, Error> {
    let mut copy = path.with_added_extension("bak");
    for nth in 2.. {
        if copy.symlink_metadata().is_err() {
            break;
        }
        copy = path.with_added_extension(format!("{nth}.bak"));
    }
    let Staged { file, target } = stage_like(path, &copy, bytes)?;
    file.persist_noclobber(target).map_err(|cause| failed("write", &copy, &cause.error))?;
    Ok(copy)
}

/// A write to `path` with the owner and permissions of `model`, if that exists.
fn stage_like(model: &Path, path: &Path, bytes: &[u8]) -> Result<Staged, Error> {
    let staged = || {
        let target = resolved(path)?;
        let existing = fs::metadata(model).ok();
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        // Made as any new file is, so that the user's umask applies.
        let create = |path: &Path| File::create_new(path);
        let mut file = tempfile::Builder::new().prefix(".derive").make_in(folder_of(&target), create)?;
        if let Some(existing) = existing {
            #[cfg(unix)]
            keep_owner(file.as_file(), &existing);
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.as_file_mut().write_all(bytes)?;
        file.as_file().sync_data()?;
        Ok(Staged { file, target })
    };
    staged().map_err(|cause| failed("write", path, &cause))
}

/// Only some users may give a file away. For the others it becomes their own, as in any editor.
#[cfg(unix)]
fn keep_owner(file: &File, existing: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(existing.uid()), Some(existing.gid()))
        .or_else(|_| fchown(file, None, Some(existing.gid())));
}

impl Staged {
    pub fn commit(self) -> Result<(), Error> {
        self.file.persist(&self.target).map(drop).map_err(|cause| failed("write", &self.target, &cause.error))
    }
}
