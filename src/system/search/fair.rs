//! The order for rules such as transitivity, where going depth first would never end.
//!
//! Every attempt takes its turn. Most turns go to the one about the smallest terms, which finds a short
//! derivation soon, and the rest to the oldest, so that none is put off for ever.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::attempt::{Answer, Attempt};
use super::tables::{Cause, Stop, TableId, Tables, Task};
use crate::system::term::Term;

/// One turn in so many goes to the oldest.
const OLDEST_EVERY: usize = 5;

#[derive(Default)]
struct Queue<'a> {
    /// In order of arrival. One that has had its turn is `None`.
    attempts: Vec<Option<Box<(TableId, Attempt<'a>)>>>,
    by_size: BinaryHeap<Reverse<(u32, usize)>>,
    oldest: usize,
    turns: usize,
}

/// Works until the root has `wanted` answers, or all that it can have.
pub fn search(tables: &mut Tables, wanted: usize) -> Result<(), Stop> {
    // For each table, the attempts that take each of its answers, and whose they are.
    let (mut queue, mut readers) = (Queue::default(), Vec::<Vec<(TableId, Attempt)>>::new());
    readers.push(Vec::new());
    queue.start(TableId::ROOT, tables);
    while tables[TableId::ROOT].answers.len() < wanted {
        let Some((id, attempt)) = queue.pop() else { break };
        let (known, mut tasks) = (tables[id].answers.len(), Vec::new());
        tables.work(id, attempt, |task| tasks.push(task))?;
        for &answer in &tables[id].answers[known..] {
            readers[id.0 as usize]
                .iter()
                .for_each(|(owner, reader)| queue.push_taking(*owner, reader, answer, tables));
        }
        for task in tasks.into_iter().rev() {
            match task {
                Task::Ready(attempt) => queue.push(id, attempt, &[]),
                Task::Reading(reader, source, _) => {
                    tables[source]
                        .answers
                        .iter()
                        .for_each(|answer| queue.push_taking(id, &reader, answer, tables));
                    if source.0 as usize == readers.len() {
                        readers.push(Vec::new());
                        queue.start(source, tables);
                    }
                    readers[source.0 as usize].push((id, reader));
                }
            }
        }
    }
    for (source, readers) in (0..).map(TableId).zip(readers) {
        if tables[source].answers.is_empty() {
            readers
                .into_iter()
                .for_each(|(owner, reader)| tables.give_up(owner, reader, Cause::Unanswered(source)));
        }
    }
    Ok(())
}

impl<'a> Queue<'a> {
    fn start(&mut self, id: TableId, tables: &mut Tables<'a>) {
        while let Some(Task::Ready(attempt)) = tables.next_rule(id) {
            self.push(id, attempt, &[]);
        }
    }

    fn push(&mut self, owner: TableId, attempt: Attempt<'a>, answer: &[&Term]) {
        /// What a waiting attempt takes, in units of work.
        const ROOM: usize = 16;
        let size = |slots: &[&Term]| slots.iter().fold(0, |size, slot| slot.size.saturating_add(size));
        attempt.scope.terms().spend(ROOM + attempt.scope.values.len());
        self.by_size.push(Reverse((size(attempt.goal.slots).max(size(answer)), self.attempts.len())));
        self.attempts.push(Some(Box::new((owner, attempt))));
    }

    fn push_taking(
        &mut self,
        owner: TableId,
        reader: &Attempt<'a>,
        answer: &'a Answer<'a>,
        tables: &Tables<'a>,
    ) {
        let mut attempt = reader.clone();
        attempt.take(answer, &tables.desk);
        self.push(owner, attempt, answer.slots);
    }

    fn pop(&mut self) -> Option<(TableId, Attempt<'a>)> {
        self.turns += 1;
        loop {
            let place = match self.turns.is_multiple_of(OLDEST_EVERY) {
                true => {
                    self.oldest += 1;
                    self.oldest - 1
                }
                false => self.by_size.pop()?.0.1,
            };
            if let Some(next) = self.attempts.get_mut(place)?.take() {
                return Some(*next);
            }
        }
    }
}
