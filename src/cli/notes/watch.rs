//! `derive notes --watch`: sleeps until a file is saved, and makes a pass if the notes depend on it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, SystemTime};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::{Pass, gathered};
use crate::cli::files;
use crate::cli::invocation::Invocation;
use crate::cli::terminal::{self, Status};
use crate::error::Error;

/// A network drive reports no changes, so no sleep is longer than this.
const LONGEST_SLEEP: Duration = Duration::from_secs(2);
/// One save is several events, and a file is not read between them.
const SETTLING: Duration = Duration::from_millis(30);

/// Ends a sleep when something changes in one of its folders.
struct Alarm {
    /// `None` if the system has no watch to spare.
    watcher: Option<RecommendedWatcher>,
    folders: Vec<(PathBuf, RecursiveMode)>,
    /// Its own sender keeps the channel open with no watcher.
    bell: (SyncSender<()>, Receiver<()>),
}

pub fn watch(invocation: &Invocation, paths: &[PathBuf]) -> Result<Status, Error> {
    if let Some((path, cause)) = paths.iter().find_map(|path| Some((path, fs::metadata(path).err()?))) {
        return Err(files::failed("read", path, &cause));
    }
    terminal::say("watching; press Ctrl-C to stop");
    let (mut read, mut seen, mut alarm) = (Vec::new(), None, Alarm::new());
    paths.iter().filter(|path| path.is_dir()).for_each(|folder| alarm.set(folder, RecursiveMode::Recursive));
    loop {
        // Taken before the pass, so that a save during it is not missed. A pass that writes is
        // followed by one that finds nothing to do.
        let notes = gathered(paths).into_iter().flatten().map(|(path, _)| path);
        let mut stamps: BTreeMap<_, _> =
            notes.chain(read.iter().cloned()).map(|path| (path.clone(), stamp(&path))).collect();
        if seen.as_ref() != Some(&stamps) {
            let mut pass = Pass::new(invocation, false, false);
            let started = SystemTime::now();
            pass.run(paths).unwrap_or_else(|error| terminal::report(&error));
            read = pass.read;
            stamps.retain(|path, _| read.contains(path));
            for path in &read {
                stamps
                    .entry(path.clone())
                    .or_insert_with(|| stamp(path).filter(|(modified, _)| *modified < started));
            }
            seen = Some(stamps);
            // Many editors save by putting a new file in the old one's place, so the folder is what is watched.
            read.iter().for_each(|path| alarm.set(files::folder_of(path), RecursiveMode::NonRecursive));
        } else {
            alarm.wait();
        }
    }
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    fs::metadata(path).ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}

impl Alarm {
    fn new() -> Self {
        let bell = mpsc::sync_channel(1);
        let ring = bell.0.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            // A pass's own reading must not start the next.
            if !event.is_ok_and(|event| event.kind.is_access()) {
                ring.try_send(()).ok();
            }
        });
        Self { watcher: watcher.ok(), folders: Vec::new(), bell }
    }

    fn set(&mut self, folder: &Path, mode: RecursiveMode) {
        let (Some(watcher), Ok(folder)) = (&mut self.watcher, folder.canonicalize()) else { return };
        let covers = |(known, mode): &(PathBuf, RecursiveMode)| match mode {
            RecursiveMode::Recursive => folder.starts_with(known),
            RecursiveMode::NonRecursive => folder == *known,
        };
        if !self.folders.iter().any(covers) && watcher.watch(&folder, mode).is_ok() {
            self.folders.push((folder, mode));
        }
    }

    fn wait(&self) {
        if self.bell.1.recv_timeout(LONGEST_SLEEP).is_ok() {
            std::thread::sleep(SETTLING);
            self.bell.1.try_recv().ok();
        }
    }
}
