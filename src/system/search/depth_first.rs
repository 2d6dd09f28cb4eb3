//! The usual order: rules as in the file, premises from left to right, and each answer only when it is asked for.

use rustc_hash::FxHashMap;

use super::attempt::Pause;
use super::scope::Miss;
use super::tables::{Cause, Stop, TableId, Tables, Task};

#[derive(Default)]
struct Stack<'a> {
    /// The tables being worked, each for the one before it, and where the tasks of each start.
    running: Vec<(TableId, usize)>,
    /// The next is last.
    tasks: Vec<Task<'a>>,
    /// What each table that has answered has left to try.
    parked: FxHashMap<TableId, Vec<Task<'a>>>,
}

/// Works until the root has `wanted` answers, or all that it can have.
pub fn search(tables: &mut Tables, wanted: usize) -> Result<(), Stop> {
    let mut stack = Stack::default();
    stack.enter(TableId::ROOT, tables);
    while let Some(&(id, start)) = stack.running.last() {
        let own = if stack.tasks.len() > start { stack.tasks.pop() } else { None };
        let attempt = match own.or_else(|| tables.next_rule(id)) {
            Some(Task::Ready(attempt)) => attempt,
            Some(Task::Reading(mut attempt, source, nth)) => match tables[source].answer(nth) {
                Some(answer) => {
                    if !tables[source].is_finished() || tables[source].answer(nth + 1).is_some() {
                        stack.tasks.push(Task::Reading(attempt.clone(), source, nth + 1));
                    }
                    attempt.take(answer, &tables.desk);
                    attempt
                }
                None if tables[source].is_running => return Err(Stop::Loop),
                None if tables[source].is_finished() => {
                    if nth == 0 {
                        tables.give_up(id, attempt, Cause::Unanswered(source));
                    }
                    continue;
                }
                None => {
                    stack.tasks.push(Task::Reading(attempt, source, nth));
                    stack.enter(source, tables);
                    continue;
                }
            },
            None => {
                stack.leave(tables);
                continue;
            }
        };
        let has_answered = tables.work(id, attempt, |task| stack.tasks.push(task))?.is_some();
        if has_answered && (id != TableId::ROOT || tables[id].answer(wanted - 1).is_some()) {
            stack.leave(tables);
            rule_out(id, tables);
        }
    }
    Ok(())
}

impl<'a> Stack<'a> {
    fn enter(&mut self, id: TableId, tables: &mut Tables<'a>) {
        self.running.push((id, self.tasks.len()));
        if std::mem::take(&mut tables[id].is_parked) {
            self.tasks.extend(self.parked.remove(&id).unwrap_or_default());
        }
        tables[id].is_running = true;
    }

    fn leave(&mut self, tables: &mut Tables<'a>) {
        let Some((id, start)) = self.running.pop() else { return };
        (tables[id].is_running, tables[id].is_parked) = (false, self.tasks.len() > start);
        if tables[id].is_parked {
            self.parked.insert(id, self.tasks.split_off(start));
        }
    }
}

/// Drops the next rules of a table while what is known already shows that they fail.
///
/// Once one rule for `if` has answered, the other fails so. Were it kept, every goal below would be kept too.
fn rule_out(id: TableId, tables: &mut Tables) {
    while let (untried, Some(Task::Ready(mut attempt))) = (tables[id].untried, tables.next_rule(id)) {
        let fails = loop {
            match attempt.advance(&mut tables.desk) {
                Ok(Pause::Asks(request)) => {
                    let known = tables.known(request).map(|source| &tables[source]);
                    match known
                        .filter(|known| known.is_finished() && known.answer(1).is_none())
                        .map(|known| known.answer(0))
                    {
                        Some(Some(only)) => attempt.take(only, &tables.desk),
                        known => break known.is_some(),
                    }
                }
                Ok(Pause::Answers(_)) | Err(Miss::Guess(..) | Miss::Unmeasured(_) | Miss::Halt(_)) => {
                    break false;
                }
                Err(_) => break true,
            }
        };
        if !fails {
            tables[id].untried = untried;
            return;
        }
    }
}
