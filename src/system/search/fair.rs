//! The order for rules such as transitivity, where going depth first would never end.
//!
//! Turns go by halves to the strand about the smallest terms, and to the one that has guessed least. Only so
//! many strands have guessed less than any given one, so none is put off for ever.
//!
//! Or else every turn goes to the strand with the fewest steps so far, counting those on the way from the root. That is
//! Knuth's generalisation of Dijkstra's algorithm, and it finds the smallest derivation first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::answer::Strand;
use super::tables::{Cause, Interruption, Progress, TableId, Tables, Task};
use crate::system::machine::Goal;
use crate::system::term::Term;

#[derive(Clone)]
struct Turn<'a> {
    owner: TableId,
    strand: Box<Strand<'a>>,
    /// It grows with each goal on the way to it that is no plain part of the last, and with each late answer.
    /// In the search for the smallest derivation it counts steps.
    guesses: u32,
}

#[derive(Default)]
struct Queue<'a> {
    /// In order of arrival. One that has been taken is `None`.
    turns: Vec<Option<Turn<'a>>>,
    /// By size, and by guesses.
    orders: [BinaryHeap<Reverse<(u32, usize)>>; 2],
    taken: usize,
    is_by_steps: bool,
}

/// Works until the root has `wanted` answers, or all that it can have.
pub fn search<'a>(tables: &mut Tables<'a>, wanted: usize, is_by_steps: bool) -> Result<(), Interruption<'a>> {
    // For each table, the strands that take each of its answers.
    let (mut queue, mut consumers) = (Queue { is_by_steps, ..Queue::default() }, vec![Vec::<Turn>::new()]);
    queue.start(TableId::ROOT, 0, tables);
    while tables.solutions.len() < wanted
        && let Some(Turn { owner, strand, guesses }) = queue.pop()
    {
        match tables.work(owner, strand)? {
            Progress::NewAnswer => {
                let nth = tables[owner].answers().len() - 1;
                consumers[owner.0 as usize]
                    .iter()
                    .for_each(|consumer| queue.push_taking(consumer, owner, nth, tables));
            }
            Progress::Waits(Task::Ready(strand)) => queue.push(Turn { owner, strand, guesses }, &[], tables),
            Progress::Waits(Task::Choosing(strand, unknown, options)) => {
                for option in options {
                    let mut strand = strand.clone();
                    if strand.machine.choose(unknown, option).is_ok() {
                        queue.push(Turn { owner, strand, guesses }, &[], tables);
                    }
                    tables.check_limits()?;
                }
            }
            Progress::Waits(Task::Consuming(strand, source, _)) => {
                if source.0 as usize == consumers.len() {
                    consumers.push(Vec::new());
                    let more =
                        if is_by_steps { 1 } else { guesses_for(tables[source].goal, tables[owner].goal) };
                    queue.start(source, guesses + more, tables);
                }
                let consumer = Turn { owner, strand, guesses };
                (0..tables[source].answers().len())
                    .for_each(|nth| queue.push_taking(&consumer, source, nth, tables));
                consumers[source.0 as usize].push(consumer);
            }
            Progress::Guesses(all) => {
                for (strand, is_whole) in all {
                    queue.push(Turn { owner, strand, guesses: guesses + u32::from(!is_whole) }, &[], tables);
                }
            }
            Progress::Nothing => {}
        }
    }
    for (source, waiting) in (0..).map(TableId).zip(consumers) {
        if tables[source].answers().is_empty() {
            waiting
                .into_iter()
                .for_each(|turn| tables.give_up(turn.owner, turn.strand, Cause::Unanswered(source)));
        }
    }
    Ok(())
}

fn size(slots: &[&Term]) -> u32 {
    slots.iter().fold(0, |size, slot| slot.size.saturating_add(size))
}

fn guesses_for(goal: Goal, caller: Goal) -> u32 {
    let unknowns = if goal.is_open { 0 } else { goal.unknowns.min(2) };
    unknowns + u32::from(size(goal.slots) >= size(caller.slots))
}

impl<'a> Queue<'a> {
    fn start(&mut self, owner: TableId, guesses: u32, tables: &mut Tables<'a>) {
        while let Some(strand) = tables.next_rule(owner) {
            self.push(Turn { owner, strand, guesses }, &[], tables);
        }
    }

    fn push(&mut self, turn: Turn<'a>, answer: &[&Term], tables: &mut Tables<'a>) {
        tables.keep(&turn.strand);
        let by_size = size(turn.strand.machine.goal.slots).max(size(answer));
        let keys = [if self.is_by_steps { turn.guesses } else { by_size }, turn.guesses];
        self.orders
            .iter_mut()
            .zip(keys)
            .for_each(|(order, key)| order.push(Reverse((key, self.turns.len()))));
        self.turns.push(Some(turn));
    }

    fn push_taking(&mut self, consumer: &Turn<'a>, source: TableId, nth: usize, tables: &mut Tables<'a>) {
        let (mut turn, answer) = (consumer.clone(), tables[source].answers()[nth]);
        turn.strand.take(answer);
        let more = if self.is_by_steps { answer.size } else { (nth + 1).ilog2() };
        self.push(Turn { guesses: turn.guesses.saturating_add(more), ..turn }, answer.slots, tables);
    }

    fn pop(&mut self) -> Option<Turn<'a>> {
        self.taken += 1;
        let order = &mut self.orders[self.taken % 2];
        std::iter::from_fn(|| order.pop()).find_map(|Reverse((_, place))| self.turns[place].take())
    }
}
