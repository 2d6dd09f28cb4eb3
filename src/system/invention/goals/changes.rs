//! Changes one part of a goal, and fills the blanks that this leaves.

use super::Candidate;
use super::wish::Wish;
use crate::source::Span;
use crate::system::grammar::{Index, Meaning, Metavariable, SortId};
use crate::system::invention::Inventor;
use crate::system::invention::places::{self, Path, Place};
use crate::system::machine::{Goal, Pass, Scope};
use crate::system::term::Term;

/// The largest term that fills a blank, unless a derivation goes through it.
const FILLING: u32 = 4;

impl<'a> Inventor<'a> {
    /// `goal` with a change in one place, which is likely to suit a rule that it lacks, or to be near one of its `oddities`.
    pub(super) fn changed(
        &mut self,
        Candidate { goal, oddities, miss, .. }: &Candidate<'a>,
        wish: &Wish<'_, 'a>,
    ) -> Option<&'a Term<'a>> {
        let (terms, grammar) = (self.loaded.terms, self.loaded.terms.grammar);
        let lacking = Vec::from_iter(miss.unused.iter().flat_map(|name| wish.constructors(name)));
        let weighted = |place: Place<'a>| {
            let sort = place
                .sort
                .filter(|&sort| grammar.sort_name(sort).is_some() && wish.leaves_open(&place.path))?;
            let is_near = |(odd, _): &(Path, _)| {
                odd.starts_with(&place.path) || !odd.is_empty() && place.path.starts_with(odd)
            };
            let suits =
                grammar[sort].productions.iter().any(|&id| lacking.contains(&grammar[id].constructor));
            let weight = if suits {
                20
            } else if oddities.iter().any(is_near) {
                4
            } else {
                1
            };
            Some(((place, sort), weight))
        };
        let mut all = places::inside(goal, grammar, |_| true).into_iter().filter_map(weighted).collect();
        let (Place { path, term, .. }, sort) = self.draw(&mut all)?;
        let fits = |new: &&Term| new.sorts.contains(sort);
        let new = match self.below(6) {
            0 => self.one_of(term.operands).filter(fits),
            1 => self.one_of(&self.names_in(&[goal])).map(|(name, _)| name).filter(fits),
            2 | 3 => self.around(term, sort, wish),
            _ => None,
        };
        let open = places::replaced(goal, &path, new.or(self.blank(sort, 0))?, terms);
        // Another slot may have to change with it, as a precondition does with its command.
        let slot = self.below(open.operands.len() as u32) as usize;
        Some(if slot == path[0] {
            open
        } else {
            places::replaced(open, &[slot], wish.judgment.operands[slot], terms)
        })
    }

    /// A term of `sort` that has `inner` for one operand, and blanks for the others.
    fn around(&mut self, inner: &'a Term<'a>, sort: SortId, wish: &Wish<'_, 'a>) -> Option<&'a Term<'a>> {
        let (terms, grammar) = (self.loaded.terms, self.loaded.terms.grammar);
        let wished = Vec::from_iter(wish.uses.iter().flat_map(|name| wish.constructors(name)));
        let (all, mut places) = (grammar[sort].productions.iter().map(|&id| &grammar[id]), Vec::new());
        for it in all.filter(|it| it.cost == 0 && grammar[it.constructor].meaning == Meaning::Own) {
            // A lone sign is too easy a way to one more step.
            let weight = if wished.contains(&it.constructor) { 10 } else { u32::from(it.operands.len() > 1) };
            let fitting = (0..it.operands.len()).filter(|&nth| inner.sorts.contains(it.operands[nth]));
            places.extend(fitting.map(|nth| ((it, nth), weight)));
        }
        let (production, place) = self.draw(&mut places)?;
        let operand = |(nth, &sort)| if nth == place { Some(inner) } else { self.blank(sort, nth) };
        let operands = production.operands.iter().enumerate().map(operand).collect::<Option<Vec<_>>>()?;
        Some(terms.node(production.constructor, &operands))
    }

    /// A metavariable, with an index that no `start` line has.
    fn blank(&self, sort: SortId, nth: usize) -> Option<&'a Term<'a>> {
        let (terms, index) = (self.loaded.terms, Index::Number(-1 - nth as i64));
        terms.grammar.sort_name(sort)?;
        Some(terms.metavariable(Metavariable { index, ..terms.grammar.metavariable_of(sort) }))
    }

    /// `open` with terms for its metavariables, as a random derivation of at `most` so many steps needs them.
    pub(super) fn derived(
        &mut self,
        open: &'a Term<'a>,
        most: u32,
        wish: &Wish<'_, 'a>,
    ) -> Option<&'a Term<'a>> {
        let steps = most.min(wish.steps.start() + self.below(wish.steps.end() - wish.steps.start() + 1));
        // Of a reduction it derives only the first step, or the type.
        let steps = if wish.reduce.is_some() { 1 + self.below(steps + 3) } else { steps };
        let ((_, goal, _), size) = (self.opened(open)?, 1 + self.below(FILLING));
        let slots = self.instance(goal, None, [steps, size])?;
        Some(self.with_inputs(open, slots))
    }

    /// The same by the grammar alone.
    pub(super) fn filled(&mut self, open: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let ((mut scope, goal, slots), names) = (self.opened(open)?, self.names_in(&[open]));
        let form = &self.loaded.terms.grammar[goal.form];
        self.patience = 100;
        for (&slot, (declared, _)) in form.inputs(slots.iter().zip(&form.slots)) {
            self.fill(&mut scope, (slot, Some(declared.sort)), FILLING, &names)?;
        }
        Some(self.with_inputs(open, slots.iter().map(|slot| scope.resolved(slot)).collect()))
    }

    /// The goal that `open` asks, and its slots in that scope.
    fn opened(&mut self, open: &'a Term<'a>) -> Option<(Scope<'a>, Goal<'a>, &'a [&'a Term<'a>])> {
        let question = self.loaded.ask(open, Span::default()).ok()?;
        let mut scope = Scope::new(self.loaded.universe, &question.variables, question.line, 0);
        let (goal, slots) = scope.subgoal(question.line, &[], Pass::Defining).ok()?;
        self.bound = open.parts(|_| true).filter(|part| part.is_name()).collect();
        Some((scope, goal, if slots.is_empty() { goal.slots } else { slots }))
    }

    /// `open` with the inputs among `slots`, and its own outputs.
    fn with_inputs(&self, open: &'a Term<'a>, slots: Vec<&'a Term<'a>>) -> &'a Term<'a> {
        let slots = open.operands.iter().zip(slots).map(|(&own, new)| if own.is_hole() { own } else { new });
        self.loaded.terms.rebuilt(open, &Vec::from_iter(slots))
    }
}
