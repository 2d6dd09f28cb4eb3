//! Puts new notes and their figures in the place of the old.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use crate::cli::{files, terminal};
use crate::error::{Error, ErrorKind};

/// A file that is to change.
pub struct Rewrite {
    pub path: PathBuf,
    /// `None` if there is no such file yet.
    pub old: Option<Vec<u8>>,
    pub new: Vec<u8>,
    /// Whether a person may have written some of what it loses, so that a copy is kept.
    pub needs_copy: bool,
}

/// Everything is on disk before anything takes its place, so a full disk changes nothing.
pub fn write(mut rewrites: Vec<Rewrite>) -> Result<(), Error> {
    // Two directives may ask for one figure.
    let mut paths = BTreeSet::new();
    rewrites.retain(|rewrite| paths.insert(rewrite.path.clone()));
    let mut staged = Vec::new();
    for Rewrite { path, new, .. } in &rewrites {
        fs::create_dir_all(files::folder_of(path)).map_err(|cause| files::failed("write", path, &cause))?;
        staged.push(files::stage(path, new)?);
    }
    if let Some(saved) = rewrites.iter().find(|rewrite| fs::read(&rewrite.path).ok() != rewrite.old) {
        let title = format!("{} was saved meanwhile, so it is left as it is", files::shown(&saved.path));
        return Err(Error::new(ErrorKind::Io, title));
    }
    let mut messages = Vec::new();
    for Rewrite { path, old, needs_copy, .. } in &rewrites {
        let copy =
            old.as_ref().filter(|_| *needs_copy).map(|old| files::save_beside(path, old)).transpose()?;
        let saved = copy.map(|copy| format!(", and saved the old one as {}", files::shown(&copy)));
        messages.push(format!("refreshed {}{}", files::shown(path), saved.unwrap_or_default()));
    }
    staged
        .into_iter()
        .zip(messages)
        .try_for_each(|(staged, message)| staged.commit().map(|()| terminal::say(&message)))
}
