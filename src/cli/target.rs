//! What `-o` must not write.

use std::path::Path;

use super::invocation::{Invocation, Origin};
use super::{encoding, files};
use crate::error::Error;
use crate::notes::{self, Host};

/// Refuses an `-o` that would lose what a person wrote, or whose name promises another format.
pub fn check(path: &Path, invocation: &Invocation) -> Result<(), Error> {
    const UNWRITABLE: [&str; 16] = [
        "jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "eps", "emf", "doc", "docx", "odt", "ppt",
        "pptx", "odp", "key",
    ];
    let (name, extension) = (files::shown(path), path.extension().unwrap_or_default().to_ascii_lowercase());
    let is_target = |origin: &Origin| matches!(origin, Origin::File(file) if file.is_file() && file.canonicalize().ok() == path.canonicalize().ok());
    if invocation.programs.iter().any(is_target) {
        return Err(Error::usage(format!("`-o` would overwrite the program, {name}")));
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
