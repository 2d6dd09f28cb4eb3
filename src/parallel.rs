//! Shares a long list of jobs with a second thread. What comes of them is the same as with one.

use std::ops::Range;
use std::sync::{Mutex, mpsc};
use std::thread;

use rustc_hash::FxHashMap;

/// What a thread works with and cannot share, such as an arena.
pub trait Tool: Sized {
    /// Makes one like it for another thread.
    fn fork(&self) -> impl FnOnce() -> Self + Send;
}

impl Tool for () {
    fn fork(&self) -> impl FnOnce() + Send {
        || ()
    }
}

/// Cuts `count` jobs into runs of that `length`, and hands `take` what `work` makes of each, in order, until `take` fails.
pub fn each<T: Tool, Made: Send, E>(
    count: usize,
    length: usize,
    tool: &T,
    work: impl Fn(&T, Range<usize>) -> Made + Sync,
    mut take: impl FnMut(Made) -> Result<(), E>,
) -> Result<(), E> {
    let mut runs = (0..count).step_by(length).map(|start| start..count.min(start + length));
    if count <= length {
        return runs.try_for_each(|run| take(work(tool, run)));
    }
    let (runs, other) = (Mutex::new(runs.enumerate()), tool.fork());
    let next = &|tool: &T| {
        let (nth, run) = runs.lock().ok()?.next()?;
        Some((nth, work(tool, run)))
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
pub fn all<T: Tool, Made: Send>(
    count: usize,
    length: usize,
    tool: &T,
    work: impl Fn(&T, Range<usize>) -> Made + Sync,
    mut take: impl FnMut(Made),
) {
    let Ok(()) = each(count, length, tool, work, |made| {
        take(made);
        Ok::<(), std::convert::Infallible>(())
    });
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    impl Tool for char {
        fn fork(&self) -> impl FnOnce() -> Self + Send {
            || 'b'
        }
    }

    #[test]
    fn both_threads_work_and_the_order_is_kept() {
        // Each of the first two runs waits for the other, so they must be on different threads.
        let (meeting, mut taken) = (Barrier::new(2), Vec::new());
        let work = |&tool: &char, run: Range<usize>| {
            if run.start < 2 * 7 {
                meeting.wait();
            }
            (run, tool)
        };
        all(1000, 7, &'a', work, |made| taken.push(made));
        assert!(taken.iter().flat_map(|(run, _)| run.clone()).eq(0..1000));
        assert_ne!(taken[0].1, taken[1].1);
    }

    #[test]
    fn a_failure_ends_even_an_endless_run() {
        let take = |job| if job == 77 { Err(job) } else { Ok(()) };
        assert_eq!(each(usize::MAX, 1, &(), |(), run| run.start, take), Err(77));
    }
}
