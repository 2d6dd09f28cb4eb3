//! Shares a long run of jobs with a second thread. What comes of them is the same as with one.

use std::sync::{Mutex, mpsc};
use std::thread;

use rustc_hash::FxHashMap;

/// Hands `take` what `work` makes of each of `jobs`, in order, until `take` fails.
/// Each thread works with its own tools: this one with the first of `tools`, the other with what the second makes.
pub fn each<Job, Tool, Made: Send, E>(
    mut jobs: impl ExactSizeIterator<Item = Job> + Send,
    (tool, other): (&Tool, impl FnOnce() -> Tool + Send),
    work: impl Fn(&Tool, Job) -> Made + Sync,
    mut take: impl FnMut(Made) -> Result<(), E>,
) -> Result<(), E> {
    let count = jobs.len();
    if count <= 1 {
        return jobs.try_for_each(|job| take(work(tool, job)));
    }
    let jobs = Mutex::new(jobs.enumerate());
    let next = &|tool: &Tool| {
        let (nth, job) = jobs.lock().ok()?.next()?;
        Some((nth, work(tool, job)))
    };
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let help = move || {
            let tool = other();
            while next(&tool).is_some_and(|made| sender.send(made).is_ok()) {}
        };
        // Where no thread can be had, as in a browser, this one does every job.
        thread::Builder::new().spawn_scoped(scope, help).ok();
        let (mut early, mut taken) = (FxHashMap::default(), 0);
        while let Some((nth, made)) =
            receiver.try_recv().ok().or_else(|| next(tool)).or_else(|| receiver.recv().ok())
        {
            early.insert(nth, made);
            while let Some(made) = early.remove(&taken) {
                take(made)?;
                taken += 1;
            }
        }
        Ok(())
    })
}

/// The same for a `take` that cannot fail.
pub fn all<Job, Tool, Made: Send>(
    jobs: impl ExactSizeIterator<Item = Job> + Send,
    tools: (&Tool, impl FnOnce() -> Tool + Send),
    work: impl Fn(&Tool, Job) -> Made + Sync,
    mut take: impl FnMut(Made),
) {
    let Ok(()) = each(jobs, tools, work, |made| {
        take(made);
        Ok::<(), std::convert::Infallible>(())
    });
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn both_threads_work_and_the_order_is_kept() {
        // Each of the first two jobs waits for the other, so they must be on different threads.
        let (meeting, mut taken) = (Barrier::new(2), Vec::new());
        let work = |&tool: &char, job: usize| {
            if job < 2 {
                meeting.wait();
            }
            (job, tool)
        };
        all(0..1000, (&'a', || 'b'), work, |made| taken.push(made));
        assert!(taken.iter().map(|(job, _)| *job).eq(0..1000));
        assert_ne!(taken[0].1, taken[1].1);
    }

    #[test]
    fn a_failure_ends_even_an_endless_run() {
        let take = |job| if job == 77 { Err(job) } else { Ok(()) };
        assert_eq!(each(0..usize::MAX, (&(), || ()), |(), job| job, take), Err(77));
    }
}
