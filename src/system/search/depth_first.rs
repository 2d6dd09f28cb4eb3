//! The usual order: rules as in the file, premises from left to right, and each answer only when it is asked for.

use rustc_hash::FxHashMap;

use super::answer::Strand;
use super::tables::{Cause, Interruption, Progress, TableId, Tables, Task};
use crate::system::machine::Stop;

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
pub fn search<'a>(tables: &mut Tables<'a>, wanted: usize) -> Result<(), Interruption<'a>> {
    let mut stack = Stack::default();
    stack.enter(TableId::ROOT, tables);
    while let Some(&(id, start)) = stack.running.last() {
        let pending = if stack.tasks.len() > start { stack.tasks.pop() } else { None };
        let Some(task) = pending.or_else(|| tables.next_rule(id).map(Task::Ready)) else {
            stack.leave(tables);
            continue;
        };
        let Some(strand) = stack.start(task, id, tables)? else { continue };
        match tables.work(id, strand)? {
            Progress::Waits(task) => stack.tasks.push(task),
            Progress::NewAnswer if id != TableId::ROOT || tables.solutions.len() >= wanted => {
                stack.leave(tables);
                rule_out(id, tables);
            }
            Progress::NewAnswer | Progress::Nothing | Progress::Guesses(_) => {}
        }
    }
    Ok(())
}

impl<'a> Stack<'a> {
    /// The strand of a task of the table `id`, if it can go on now. Its other ways to go on are left on the stack.
    fn start(
        &mut self,
        task: Task<'a>,
        id: TableId,
        tables: &mut Tables<'a>,
    ) -> Result<Option<Box<Strand<'a>>>, Interruption<'a>> {
        match task {
            Task::Ready(strand) => return Ok(Some(strand)),
            Task::Choosing(_, _, []) => {}
            Task::Choosing(mut strand, unknown, [option, others @ ..]) => {
                if !others.is_empty() {
                    self.tasks.push(Task::Choosing(tables.fork(&strand), unknown, others));
                }
                return Ok(strand.machine.choose(unknown, option).is_ok().then_some(strand));
            }
            Task::Consuming(mut strand, source, nth) => match tables[source].answer(nth) {
                Some(answer) => {
                    if !tables[source].is_complete() || tables[source].answer(nth + 1).is_some() {
                        self.tasks.push(Task::Consuming(tables.fork(&strand), source, nth + 1));
                    }
                    strand.take(answer);
                    return Ok(Some(strand));
                }
                None if tables[source].is_running => return Err(Interruption::Loop),
                None if !tables[source].is_complete() => {
                    self.tasks.push(Task::Consuming(strand, source, nth));
                    self.enter(source, tables);
                }
                None if nth == 0 => tables.give_up(id, strand, Cause::Unanswered(source)),
                None => {}
            },
        }
        Ok(None)
    }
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
    while let (untried, Some(mut strand)) = (tables[id].untried, tables.next_rule(id)) {
        let fails = loop {
            let known = match strand.machine.resume(&tables.is_function) {
                Stop::Needs(goal) => tables.known(&goal).map(|source| &tables[source]),
                stop => break matches!(stop, Stop::Fails(_)),
            };
            match known
                .filter(|known| known.is_complete() && known.answer(1).is_none())
                .map(|known| known.answer(0))
            {
                Some(Some(only)) => strand.take(only),
                known => break known.is_some(),
            }
        };
        if !fails {
            tables[id].untried = untried;
            return;
        }
    }
}
