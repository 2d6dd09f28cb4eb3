//! A derivation for slides, in which an unknown stays in sight until the step that gives it a value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::uses::{Shown, Use};
use crate::stack;
use crate::system::machine::Scope;
use crate::system::search::Answer;
use crate::system::search::replay::{History, Replayed};
use crate::system::term::{Head, Term};

/// No deck is so long, and working a history takes the square of its length.
const MOST_JUDGMENTS: u32 = 2_000;

/// For each placeholder that a slide first shows as an unknown: that unknown, and the moment when it gets its value.
pub type Lessons<'a> = FxHashMap<&'a Term<'a>, (&'a Term<'a>, u32)>;

struct Teller<'a> {
    lessons: Lessons<'a>,
    history: History<'a>,
    /// The places of the unknowns that a slide shows before they have a value.
    seen: FxHashSet<usize>,
    told: FxHashMap<&'a Term<'a>, &'a Term<'a>>,
}

/// The use at the root of `answer`, with all its premises, and their scope. `slots` are the goal's in `scope`.
pub fn told<'a>(
    answer: &'a Answer<'a>,
    slots: &[&'a Term<'a>],
    scope: Scope<'a>,
) -> Option<(Use<'a>, Scope<'a>, Lessons<'a>)> {
    let is_worth_it = !answer.is_ground && answer.size <= MOST_JUDGMENTS;
    let (history, root) = is_worth_it.then(|| History::of(answer, slots, scope)).flatten()?;
    let mut teller = Teller {
        lessons: Lessons::default(),
        history,
        seen: FxHashSet::default(),
        told: FxHashMap::default(),
    };
    let mut root = teller.gather(root);
    teller.note_outcomes();
    teller.tell(&mut root);
    Some((root, teller.history.scope, teller.lessons))
}

impl<'a> Teller<'a> {
    /// The use that was replayed. What its judgment shows of unknowns is noted.
    fn gather(&mut self, Replayed { machine, answer, premises, moments }: Replayed<'a>) -> Use<'a> {
        let mut scope = Scope { values: std::mem::take(&mut self.history.scope.values), ..machine.scope };
        let mut used =
            Use::within(&mut scope, machine.rule, machine.goal.slots, &machine.above, answer.premises);
        (self.history.scope.values, used.moments) = (scope.values, Some(moments));
        let (grammar, is_leaf, mut premises) =
            (self.history.scope.terms().grammar, premises.is_empty(), premises.into_iter());
        for (nth, slot) in used.slots.iter().enumerate() {
            self.note(slot, if grammar[used.form].is_output(nth) || is_leaf { moments.1 } else { moments.0 });
        }
        for shown in &mut used.above {
            if let Shown::Premise(line, ..) = *shown
                && let Some(premise) =
                    premises.next().filter(|_| !line.form.is_some_and(|form| grammar[form].is_quiet()))
            {
                *shown = Shown::Replayed(line, Box::new(stack::grow(|| self.gather(premise))));
            }
        }
        used
    }

    /// Notes the unknowns that `term` still has at the moment `now`.
    fn note(&mut self, term: &'a Term<'a>, now: u32) {
        let (mut waiting, mut met) = (vec![term], FxHashSet::default());
        while let Some(term) =
            std::iter::from_fn(|| waiting.pop()).find(|&term| !term.is_ground && met.insert(term))
        {
            match term.place() {
                Some(place) if self.history.learned.get(&place).is_none_or(|learned| *learned > now) => {
                    _ = self.seen.insert(place)
                }
                // One that is in sight keeps its letter when it is only tied to another.
                Some(place) => waiting.extend(
                    self.history.scope.values[place]
                        .filter(|value| value.place().is_none() || !self.seen.contains(&place)),
                ),
                None => waiting.extend(term.operands),
            }
        }
    }

    /// What the unknown at `place` turns into and when, passing over the unknowns that are never in sight.
    fn outcome(&self, mut place: usize) -> (&'a Term<'a>, u32) {
        let History { scope, learned, .. } = &self.history;
        loop {
            let value = scope.values[place].unwrap_or(scope.terms().hole(0));
            match value.place().filter(|&next| !self.seen.contains(&next) && scope.values[next].is_some()) {
                Some(next) => place = next,
                None => return (value, learned.get(&place).copied().unwrap_or(0)),
            }
        }
    }

    /// What an unknown turns into may bring others into sight.
    fn note_outcomes(&mut self) {
        let mut done = 0;
        while std::mem::replace(&mut done, self.seen.len()) < self.seen.len() {
            let mut places = Vec::from_iter(
                self.seen.iter().copied().filter(|&place| self.history.scope.values[place].is_some()),
            );
            places.sort_unstable();
            for (value, moment) in Vec::from_iter(places.into_iter().map(|place| self.outcome(place))) {
                self.note(value, moment);
            }
        }
    }

    fn tell(&mut self, used: &mut Use<'a>) {
        used.each_term(|term| self.marked(term));
        for shown in &mut used.above {
            if let Shown::Replayed(_, premise) = shown {
                stack::grow(|| self.tell(premise));
            }
        }
    }

    /// `term` as it ends up, with a placeholder for each part that a slide first shows as an unknown.
    fn marked(&mut self, term: &'a Term<'a>) -> &'a Term<'a> {
        if let Some(&known) = term.is_ground.then_some(&term).or_else(|| self.told.get(term)) {
            return known;
        }
        let terms = self.history.scope.terms();
        let marked =
            stack::grow(|| match term.place().map(|place| (place, self.history.scope.values[place])) {
                Some((_, None)) => term,
                Some((place, Some(_))) => match self.outcome(place) {
                    // To a reader, an unknown that is generalised stays what it was.
                    (value, moment)
                        if self.seen.contains(&place) && !matches!(value.head, Head::Generic(_)) =>
                    {
                        let value = self.marked(value);
                        let placeholder = terms.placeholder(value.sorts, value.size);
                        placeholder.fill(value);
                        self.lessons.insert(placeholder, (term, moment));
                        placeholder
                    }
                    (value, _) => self.marked(value),
                },
                None => terms
                    .rebuilt(term, &Vec::from_iter(term.operands.iter().map(|operand| self.marked(operand)))),
            });
        self.told.entry(term).or_insert(marked)
    }
}
