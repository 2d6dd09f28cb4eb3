//! The usual order: rules as in the file, premises from left to right, and each answer only when it is asked for.

use super::tables::{Cause, Stop, TableId, Tables, Task};

/// What a table has left to try, the next last.
#[derive(Default)]
struct Progress<'a> {
    tasks: Vec<Task<'a>>,
    is_running: bool,
}

/// Works until the root has `wanted` answers, or all that it can have.
pub fn search(tables: &mut Tables, wanted: usize) -> Result<(), Stop> {
    let (mut running, mut all) =
        (vec![TableId::ROOT], vec![Progress { tasks: Vec::new(), is_running: true }]);
    while let Some(&id) = running.last().filter(|_| tables[TableId::ROOT].answers.len() < wanted) {
        all.resize_with(tables.all.len(), Progress::default);
        let place = id.0 as usize;
        let attempt = match all[place].tasks.pop().or_else(|| tables.next_rule(id)) {
            Some(Task::Ready(attempt)) => attempt,
            Some(Task::Reading(mut attempt, source, nth)) => {
                let progress = &all[source.0 as usize];
                let is_finished =
                    !progress.is_running && progress.tasks.is_empty() && tables[source].untried.is_empty();
                match tables[source].answers.get(nth) {
                    Some(answer) => {
                        if !is_finished || nth + 1 < tables[source].answers.len() {
                            all[place].tasks.push(Task::Reading(attempt.clone(), source, nth + 1));
                        }
                        attempt.take(answer, &tables.desk);
                        attempt
                    }
                    None if progress.is_running => return Err(Stop::Loop),
                    None if is_finished => {
                        if nth == 0 {
                            tables.give_up(id, attempt, Cause::Unanswered(source));
                        }
                        continue;
                    }
                    None => {
                        all[place].tasks.push(Task::Reading(attempt, source, nth));
                        all[source.0 as usize].is_running = true;
                        running.push(source);
                        continue;
                    }
                }
            }
            None => {
                all[place] = Progress::default();
                running.pop();
                continue;
            }
        };
        let (answers, tasks) = (tables[id].answers.len(), &mut all[place].tasks);
        tables.work(id, attempt, |task| {
            tasks.reserve_exact(usize::from(tasks.is_empty()));
            tasks.push(task);
        })?;
        if tables[id].answers.len() > answers && id != TableId::ROOT {
            all[place].is_running = false;
            all[place].tasks.shrink_to_fit();
            running.pop();
        }
    }
    Ok(())
}
