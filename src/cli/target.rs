//! What `-o` must not write.

use std::path::{Path, PathBuf};

use super::invocation::{Invocation, Origin};
use super::{encoding, files};
use crate::error::Error;
use crate::notes::{self, Host};

/// Refuses an `-o` that would lose what a person wrote, or whose name promises another format.
/// The command reads `programs`, and the files of `read`.
pub fn check(
    path: &Path,
    invocation: &Invocation,
    programs: &[Origin],
    read: &[PathBuf],
) -> Result<(), Error> {
    const UNWRITABLE: [&str; 16] = [
        "jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "eps", "emf", "doc", "docx", "odt", "ppt",
        "pptx", "odp", "key",
    ];
    let (name, extension) = (files::shown(path), path.extension().unwrap_or_default().to_ascii_lowercase());
    let real = path.canonicalize().ok().filter(|real| real.is_file());
    let is_target = |file: &Path| {
        // Standard input may come from a file too.
        let file = if file == files::STANDARD { Path::new("/dev/stdin") } else { file };
        real.is_some() && file.canonicalize().ok() == real
    };
    if programs.iter().any(|origin| matches!(origin, Origin::File(file) if is_target(file))) {
        return Err(Error::usage(format!("`-o` would overwrite the program, {name}")));
    }
    if read.iter().any(|file| is_target(file)) {
        return Err(Error::usage(format!("`-o` would overwrite {name}, which this command reads")));
    }
    if holds_directives(path) {
        let error = Error::usage(format!("`-o` would overwrite {name}, which holds notes"));
        return Err(error.help(format!("`derive notes {name}` refreshes them")));
    }
    match invocation.format().is_none() && UNWRITABLE.iter().any(|other| extension == *other) {
        true => Err(Error::usage(format!("there is no .{} output", extension.display()))
            .help("a picture is .png, .svg or .pdf, and slides are .tex, .html or .pdf")),
        false => Ok(()),
    }
}

pub fn holds_directives(path: &Path) -> bool {
    let text = || encoding::decode_or_keep(std::fs::read(path).ok()?, "").ok();
    let host = Host::of(path).filter(|_| path.is_file());
    host.is_some_and(|host| {
        text().is_some_and(|(text, _)| !notes::regions(&text, host).is_ok_and(|all| all.is_empty()))
    })
}
