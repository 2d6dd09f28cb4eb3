//! Marks many students at once, on every core, so that a slow one holds up no other.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::job::Job;
use super::report::Submission;
use crate::check::{Arenas, Checker};
use crate::error::{Error, ErrorKind};

/// In the order of `jobs`.
pub fn mark_all(jobs: &[Job]) -> Vec<Submission> {
    let (next, cores) = (AtomicUsize::new(0), std::thread::available_parallelism().map_or(1, usize::from));
    let work = || work(jobs, || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&nth| nth < jobs.len()));
    let mut results = Vec::from_iter(
        jobs.iter().map(|job| job.refused(Error::new(ErrorKind::Io, "it could not be marked"))),
    );
    std::thread::scope(|scope| {
        let others = Vec::from_iter(
            (1..cores.min(jobs.len()))
                .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok()),
        );
        let done =
            work().into_iter().chain(others.into_iter().filter_map(|other| other.join().ok()).flatten());
        done.for_each(|(nth, marking)| results[nth] = marking);
    });
    results
}

/// One checker serves for many files, since reading the rules takes longer than marking a page does.
fn work(jobs: &[Job], next: impl Fn() -> Option<usize>) -> Vec<(usize, Submission)> {
    let (mut done, mut due) = (Vec::new(), next());
    while let Some(first) = due.map(|nth| &jobs[nth]) {
        let arenas = Arenas::default();
        let checker = Checker::new(&arenas, first.task, first.options);
        let is_alike =
            |job: &Job| std::ptr::eq(job.options, first.options) && job.question() == first.question();
        while let Some(nth) = due.filter(|&nth| is_alike(&jobs[nth])) {
            done.push((
                nth,
                checker
                    .as_ref()
                    .map_or_else(|error| jobs[nth].refused(error.clone()), |checker| jobs[nth].mark(checker)),
            ));
            due = next();
            if checker.as_ref().is_ok_and(Checker::is_worn) {
                break;
            }
        }
    }
    done
}
