//! The one fault that no single step shows: reading a recursive name before it has its value.
//!
//! `letrec x = x in x` would otherwise have any value at all. So the steps above such a rule are gone through
//! once more in their order, each by the rule that it was found to follow, with a real placeholder in the environment.

use rustc_hash::FxHashMap;

use super::claim::is_output;
use super::rulebook::Rulebook;
use super::unmade::waits_for_premise;
use super::written::{By, Written};
use crate::error::Error;
use crate::stack;
use crate::system::grammar::{Meaning, Operation};
use crate::system::machine::{Choice, Goal, Miss, Options, Stop, bindings};
use crate::system::rules::Rule;
use crate::system::search::{Answer, Strand};
use crate::system::term::{Head, Term};

#[derive(Clone, Copy)]
pub struct EarlyRead<'a> {
    pub step: usize,
    pub name: &'a Term<'a>,
    /// The step that has yet to give it a value.
    pub binder: usize,
}

struct Replay<'r, 'a> {
    book: &'r Rulebook<'a>,
    written: &'r Written<'a>,
    /// The rule of each step that has no fault.
    rules: &'r [Option<&'a Rule<'a>>],
    is_function: Vec<bool>,
    known: FxHashMap<(usize, &'a [&'a Term<'a>]), Option<&'a Answer<'a>>>,
    is_seen: Vec<bool>,
    /// The steps under way whose cycles wait for a premise.
    binders: Vec<usize>,
    found: Vec<EarlyRead<'a>>,
}

/// `order` has each step after its premises.
pub fn find<'a>(
    book: &Rulebook<'a>,
    written: &Written<'a>,
    order: &[usize],
    rules: &[Option<&'a Rule<'a>>],
) -> Result<Vec<EarlyRead<'a>>, Error> {
    let is_function = book.grammar.functions();
    let (known, binders, found) = Default::default();
    let mut replay = Replay {
        book,
        written,
        rules,
        is_function,
        known,
        is_seen: vec![false; order.len()],
        binders,
        found,
    };
    for &index in order.iter().rev() {
        let claim = written.steps[index].claim;
        let is_due = rules[index].is_some_and(waits_for_premise) && !replay.is_seen[index];
        if let (true, Some(form)) = (is_due, claim.form) {
            let mut unknowns = 0;
            let open = claim.with(book.terms, is_output, |slot| {
                unknowns += 1;
                book.terms.unknown(unknowns - 1, book.grammar[book.grammar[form].slots[slot].0.sort].within)
            });
            replay.step(
                index,
                Goal { form, slots: open.slots, unknowns: unknowns as u32, is_open: true, taken: None },
            );
            book.check_work()?;
        }
    }
    Ok(replay.found)
}

impl<'a> Replay<'_, 'a> {
    /// `None` where it cannot go on, which for any other cause is no fault.
    fn step(&mut self, index: usize, goal: Goal<'a>) -> Option<&'a Answer<'a>> {
        if let Some(known) = self.known.get(&(index, goal.slots)) {
            return *known;
        }
        let (step, depth) = (&self.written.steps[index], self.binders.len());
        self.is_seen[index] = true;
        self.book.check_work().ok()?;
        let answer = stack::grow(|| match step.by {
            By::Piece(..) => self.step(step.premises().next()?, goal),
            _ => self.by_rule(index, goal),
        });
        self.binders.truncate(depth);
        *self.known.entry((index, goal.slots)).or_insert(answer)
    }

    fn by_rule(&mut self, index: usize, goal: Goal<'a>) -> Option<&'a Answer<'a>> {
        let (terms, rule) = (self.book.terms, self.rules[index]?);
        let mut strand = Strand::new(self.book.loaded.universe, rule, goal);
        let mut premises = self.written.steps[index].premises();
        self.binders.extend(waits_for_premise(rule).then_some(index));
        loop {
            terms.spend(16);
            match strand.machine.resume(&self.is_function) {
                Stop::Done => return Some(strand.answer(self.book.loaded.setting(false).arenas)),
                Stop::Needs(goal) => {
                    let premise = premises
                        .next()
                        .filter(|&step| self.written.steps[step].claim.form == Some(goal.form))?;
                    strand.take(self.step(premise, goal)?);
                }
                Stop::Chooses(Choice { unknown, options: Options::Fresh(usual) | Options::Bound(usual) }) => {
                    strand.machine.choose(unknown, usual).ok()?
                }
                Stop::Fails(Miss::Operation(look_up, None))
                    if terms.meaning(look_up) == Some(Meaning::Operation(Operation::LookUp)) =>
                {
                    let [map, name] =
                        [0, 1].map(|place| strand.machine.scope.resolved(look_up.operands[place]));
                    let (_, value) = bindings(terms, map).find(|(key, _)| *key == name)?;
                    let binds = |&&binder: &&usize| {
                        self.written.steps[binder]
                            .claim
                            .slots
                            .iter()
                            .any(|slot| slot.operands.first() == Some(&name))
                    };
                    let binder = *self.binders.iter().rfind(binds).or(self.binders.last())?;
                    self.found.extend(
                        matches!(value.followed().head, Head::Placeholder(_)).then_some(EarlyRead {
                            step: index,
                            name,
                            binder,
                        }),
                    );
                    return None;
                }
                _ => return None,
            }
        }
    }
}
