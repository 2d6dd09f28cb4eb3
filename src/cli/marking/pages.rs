//! Where the marked trees go.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::job::Job;
use super::uploads::{self, Upload};
use crate::cli::invocation::Invocation;
use crate::cli::questions::NAME;
use crate::cli::{files, target};
use crate::error::Error;

/// The name of a submission is its path within what was given. It keeps its extension only to differ from another.
pub fn name(pattern: &Path, jobs: &mut [Job]) {
    let mut owners = BTreeMap::<_, BTreeSet<_>>::new();
    for (nth, job) in jobs.iter().enumerate() {
        job.student
            .files
            .iter()
            .for_each(|it| _ = owners.entry(uploads::without_extension(&it.within)).or_default().insert(nth));
    }
    let page = |upload: &Upload| {
        let stem = uploads::without_extension(&upload.within);
        let name = if owners[&stem].len() > 1 { &upload.within } else { &stem };
        pattern
            .to_str()
            .map_or_else(|| pattern.to_owned(), |it| it.replace(NAME, &name.to_string_lossy()).into())
    };
    jobs.iter_mut().for_each(|job| job.pages = job.student.files.iter().map(page).collect());
}

/// Refuses an `-o` that would lose a submission, or one marked tree under another.
pub fn check_targets(invocation: &Invocation, jobs: &[Job], read: &[PathBuf]) -> Result<(), Error> {
    let Some(output) = invocation.output.as_deref() else { return Ok(()) };
    let uploads = jobs.iter().flat_map(|job| &job.student.files);
    let submissions: BTreeSet<_> = uploads.filter_map(|upload| upload.path.canonicalize().ok()).collect();
    let mut pages = BTreeSet::new();
    let mut all = jobs.iter().flat_map(|job| BTreeSet::from_iter(job.pages.iter().map(PathBuf::as_path)));
    if let Some(page) = all.find(|page| !pages.insert(*page)) {
        return Err(Error::usage(format!("several marked trees would be written to {}", files::shown(page)))
            .help(format!(
                "`-o 'marked/{NAME}.pdf'` writes one for each submission, if their names differ"
            )));
    }
    for path in if pages.is_empty() { BTreeSet::from([output]) } else { pages } {
        if path.canonicalize().is_ok_and(|real| submissions.contains(&real)) {
            return Err(Error::usage(format!(
                "`-o` would overwrite {}, which is among the files to check",
                files::shown(path)
            )));
        }
        target::check(path, invocation, &invocation.programs, read)?;
    }
    Ok(())
}
