//! Loads the system that `--system` or `derive.toml` names.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::config::Config;
use super::files;
use super::invocation::Invocation;
use super::settings::{Group, SETTINGS};
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::options::{Options, System};

/// As [`load`], for a command line, whose paths may lead anywhere. The files of its settings and rules are
/// added to `read`.
pub fn load_noting(
    options: Options,
    invocation: &Invocation,
    config: &Config,
    read: &mut Vec<PathBuf>,
) -> Result<Options, Error> {
    read.extend(config.file.clone());
    load(options, invocation, config, |folder, path| {
        read.push(folder.join(path));
        Ok(folder.join(path))
    })
}

/// `options` with their system loaded. `locate` says where a file really is, or why it may not be read.
///
/// What `derive.toml` sets for the built-in language is dropped. A flag for it is refused.
pub fn load(
    options: Options,
    invocation: &Invocation,
    config: &Config,
    mut locate: impl FnMut(&Path, &Path) -> Result<PathBuf, Error>,
) -> Result<Options, Error> {
    let preamble =
        options.macros.preamble.as_deref().filter(|_| invocation.is_guided).map(|path| {
            files::read_named(path, options.limits.input, || options.limits.passed(Limit::Input))
        });
    let options = Options { guided: invocation.is_guided.then_some(preamble.transpose()?), ..options };
    let Some(name) = options.system_name.as_deref().filter(|name| *name != System::BUILT_IN) else {
        return Ok(options);
    };
    let mut built_in = SETTINGS.iter().filter(|setting| {
        setting.group == Group::Program && !matches!(setting.name, "system" | "define" | "given")
    });
    if let Some(setting) = built_in.find(|setting| invocation.gives(setting.name)) {
        return Err(System::refusal(setting.name));
    }
    let system = if name.contains(['.', '/', '\\']) {
        let folder = config.folder.as_deref().filter(|_| !invocation.gives("system"));
        let limits = Limits { input: options.limits.input.max(Limits::default().input), ..options.limits };
        let first = locate(folder.unwrap_or(Path::new("")), Path::new(name))?;
        let (home, shown) = (files::folder_of(&first).to_owned(), PathBuf::from(files::shown(&first)));
        System::read(&shown, |path| {
            let relative = path.strip_prefix(shown.parent().unwrap_or(&shown)).unwrap_or(path);
            let real = if path == shown { first.clone() } else { locate(&home, relative)? };
            files::read_named(&real, limits.input, || limits.passed(Limit::Input)).map(|(_, text)| text)
        })?
    } else {
        System::shipped(name).map_err(|error| {
            match [name.to_owned(), format!("{name}.rules")].iter().find(|path| Path::new(path).is_file()) {
                Some(path) => error.help(format!("for the file, write `--system ./{path}`")),
                None => error,
            }
        })?
    };
    let Options { semantics, syntax, env, encode_rec, .. } = Options::default();
    let define = invocation.values("define");
    Ok(Options { system: Some(known(system)), semantics, syntax, env, define, encode_rec, ..options })
}

/// `system`, or an earlier one with the same files, which is parsed already. Notes name one again and again.
fn known(system: System) -> System {
    static KNOWN: Mutex<Vec<System>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    known
        .iter()
        .find(|earlier| earlier.files == system.files)
        .cloned()
        .unwrap_or_else(|| known.push_mut(system).clone())
}
