//! Finds the parts of a goal that do nothing, by asking the rules what they make of it when one part is changed.

use super::review::{Oddity, Review};
use super::wish::Outcome;
use crate::system::grammar::{ConstructorId, SortId};
use crate::system::invention::places::{self, Path, Place};
use crate::system::term::Term;

impl<'a> Review<'_, 'a> {
    /// They are found as they are asked for, since each takes a search or more.
    ///
    /// A branch that is not taken makes sense if there is a *fork* that takes it: the goal with one other number or truth
    /// value, and with a result of the same sort.
    pub fn probes(&self) -> impl Iterator<Item = (Path, Oddity)> {
        let leaves = Vec::from_iter(self.program().into_iter().filter(|place| self.should_matter(place)));
        let (mut forks, mut mattering) = (Vec::new(), Vec::<Path>::new());
        for (leaf, other) in
            leaves.iter().flat_map(|leaf| self.other_values(leaf.term).map(move |other| (leaf, other)))
        {
            let (goal, outcome) = self.with(self.goal, leaf, other);
            let goes_alike = outcome.as_ref().is_some_and(|it| it.goes_like(&self.outcome));
            if !(goes_alike && outcome.as_ref().is_some_and(|it| it.ends_like(&self.outcome))) {
                mattering.push(leaf.path.clone());
            }
            forks.extend(
                outcome.filter(|it| !goes_alike && it.has_sorts_of(&self.outcome)).map(|it| (goal, it.steps)),
            );
        }
        // No number matters to a type.
        let holds_numbers = |sort: SortId| self.grammar()[sort].holds.meets(&self.grammar().integer_sorts);
        let computes = self.wish.reduce.is_some() || self.sorts(true).all(holds_numbers);
        let of_leaf = move |leaf: Place<'a>| {
            if self.reaches(&leaf, self.goal, self.outcome.steps) {
                let is_idle = computes && leaf.term.integer().is_some() && !mattering.contains(&leaf.path);
                return is_idle.then_some((leaf.path, Oddity::Idle));
            }
            let is_dead = !forks.iter().any(|&(fork, steps)| self.reaches(&leaf, fork, steps));
            is_dead.then_some((leaf.path, Oddity::Dead))
        };
        let needless = self.program().into_iter().filter(|place| self.has_plainer(place));
        needless.map(|place| (place.path, Oddity::Idle)).chain(leaves.into_iter().filter_map(of_leaf))
    }

    fn with(
        &self,
        goal: &'a Term<'a>,
        place: &Place,
        new: &'a Term<'a>,
    ) -> (&'a Term<'a>, Option<Outcome<'a>>) {
        let goal = places::replaced(goal, &place.path, new, self.wish.loaded.terms);
        (goal, self.wish.outcome(goal))
    }

    /// Whether the so many `steps` of `goal` come to `leaf`. If they do, a name that nothing binds stops them there.
    fn reaches(&self, leaf: &Place, goal: &'a Term<'a>, steps: u32) -> bool {
        let terms = self.wish.loaded.terms;
        let trap = leaf.sort.map(|sort| terms.coerced(terms.generic(), terms.grammar[sort].within));
        trap.and_then(|trap| self.with(goal, leaf, trap).1).is_none_or(|it| it.steps != steps)
    }

    /// Whether it is a leaf, and neither a record's label nor the `y` of `y := 1`, which need not be read again.
    fn should_matter(&self, place: &Place) -> bool {
        let is_leaf = place.term.operands.is_empty() && place.term.constructor() != Some(ConstructorId::NIL);
        is_leaf && !place.sort.is_some_and(|sort| self.inventor.is_never_bound(sort))
    }

    /// Whether what stands there declares a name, and an earlier production with the same operands would do as well.
    fn has_plainer(&self, place: &Place<'a>) -> bool {
        let (terms, grammar) = (self.wish.loaded.terms, self.grammar());
        let own =
            place.term.constructor().and_then(|id| grammar[id].productions.first()).map(|&id| &grammar[id]);
        let Some(own) =
            own.filter(|own| own.operands.iter().any(|&sort| grammar.sorts_of_names.contains(sort)))
        else {
            return false;
        };
        let earlier = grammar.productions.iter().take_while(|it| it.constructor != own.constructor);
        earlier.filter(|it| it.sort == own.sort && it.operands == own.operands).any(|it| {
            let (_, outcome) = self.with(self.goal, place, terms.node(it.constructor, place.term.operands));
            outcome.is_some_and(|it| it.ends_like(&self.outcome))
        })
    }

    /// What a number or a truth value is changed to, to see what depends on it. One number is below each digit, and one above.
    fn other_values(&self, leaf: &'a Term<'a>) -> impl Iterator<Item = &'a Term<'a>> {
        let terms = self.wish.loaded.terms;
        let (numbers, truths) =
            ([0, 13].map(|n| terms.integer(n.into())), [true, false].map(|it| terms.truth(it)));
        let all =
            if leaf.integer().is_some() { Some(numbers) } else { truths.contains(&leaf).then_some(truths) };
        all.into_iter().flatten().filter(move |&other| other != leaf)
    }
}
