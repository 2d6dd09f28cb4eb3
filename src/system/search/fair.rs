//! The order for rules such as transitivity, where going depth first would never end.
//!
//! Turns go by halves to the attempt about the smallest terms, and to the one that has guessed least. Only so
//! many attempts have guessed less than any given one, so none is put off for ever.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::answer::Goal;
use super::attempt::Attempt;
use super::tables::{Cause, Stop, TableId, Tables, Task};
use crate::system::term::Term;

#[derive(Clone)]
struct Turn<'a> {
    owner: TableId,
    attempt: Box<Attempt<'a>>,
    /// It grows with each goal on the way to it that is no plain part of the last, and with each late answer.
    guesses: u32,
}

#[derive(Default)]
struct Queue<'a> {
    /// In order of arrival. One that has been taken is `None`.
    turns: Vec<Option<Turn<'a>>>,
    /// By size, and by guesses.
    orders: [BinaryHeap<Reverse<(u32, usize)>>; 2],
    taken: usize,
}

/// Works until the root has `wanted` answers, or all that it can have.
pub fn search(tables: &mut Tables, wanted: usize) -> Result<(), Stop> {
    // For each table, the attempts that take each of its answers, and how many answers it has.
    let (mut queue, mut readers) = (Queue::default(), vec![(Vec::<Turn>::new(), 0)]);
    queue.start(TableId::ROOT, 0, tables);
    while let Some(Turn { owner, attempt, guesses }) =
        tables[TableId::ROOT].answer(wanted - 1).is_none().then(|| queue.pop()).flatten()
    {
        let mut tasks = Vec::new();
        if tables.work(owner, attempt, |task| tasks.push(task))?.is_some() {
            let (own, answers) = &mut readers[owner.0 as usize];
            own.iter().for_each(|reader| queue.push_taking(reader, owner, *answers, tables));
            *answers += 1;
        }
        for task in tasks.into_iter().rev() {
            let (attempt, source) = match task {
                Task::Reading(attempt, source, _) => (attempt, source),
                Task::Ready(attempt) => {
                    queue.push(Turn { owner, attempt, guesses }, &[]);
                    continue;
                }
            };
            if source.0 as usize == readers.len() {
                readers.push((Vec::new(), 0));
                queue.start(source, guesses + guesses_for(tables[source].goal, tables[owner].goal), tables);
            }
            let (reader, (own, answers)) =
                (Turn { owner, attempt, guesses }, &mut readers[source.0 as usize]);
            (0..*answers).for_each(|nth| queue.push_taking(&reader, source, nth, tables));
            own.push(reader);
        }
    }
    for (source, (own, _)) in (0..).map(TableId).zip(readers).filter(|(_, (_, answers))| *answers == 0) {
        own.into_iter()
            .for_each(|reader| tables.give_up(reader.owner, reader.attempt, Cause::Unanswered(source)));
    }
    Ok(())
}

fn size(slots: &[&Term]) -> u32 {
    slots.iter().fold(0, |size, slot| slot.size.saturating_add(size))
}

fn guesses_for(goal: &Goal, caller: &Goal) -> u32 {
    let unknowns = if goal.is_open { 0 } else { goal.unknowns.min(2) };
    unknowns + u32::from(size(goal.slots) >= size(caller.slots))
}

impl<'a> Queue<'a> {
    fn start(&mut self, owner: TableId, guesses: u32, tables: &mut Tables<'a>) {
        while let Some(Task::Ready(attempt)) = tables.next_rule(owner) {
            self.push(Turn { owner, attempt, guesses }, &[]);
        }
    }

    fn push(&mut self, turn: Turn<'a>, answer: &[&Term]) {
        /// What a waiting attempt takes, with its two places in the orders, in units of work.
        const ROOM: usize = 64;
        turn.attempt.scope.terms().spend(ROOM + turn.attempt.scope.values.len());
        let keys = [size(turn.attempt.goal.slots).max(size(answer)), turn.guesses];
        self.orders
            .iter_mut()
            .zip(keys)
            .for_each(|(order, key)| order.push(Reverse((key, self.turns.len()))));
        self.turns.push(Some(turn));
    }

    fn push_taking(&mut self, reader: &Turn<'a>, source: TableId, nth: usize, tables: &Tables<'a>) {
        let (mut turn, Some(answer)) = (reader.clone(), tables[source].answer(nth)) else { return };
        turn.attempt.take(answer, &tables.desk);
        self.push(Turn { guesses: turn.guesses + (nth + 1).ilog2(), ..turn }, answer.slots);
    }

    fn pop(&mut self) -> Option<Turn<'a>> {
        self.taken += 1;
        let order = &mut self.orders[self.taken % 2];
        std::iter::from_fn(|| order.pop()).find_map(|Reverse((_, place))| self.turns[place].take())
    }
}
