//! Evaluation contexts: plugging one, and the ways to split a term into one and what is in its hole.
//!
//! A split is a path, which shares all but its last step with the one above it. So all the splits of a term take no
//! more room than it does, and a context is made only for the one that works.

use super::miss::{Halt, Miss, Outcome};
use super::scope::Scope;
use crate::limits::Limit;
use crate::system::grammar::{ConstructorId, SortId, Sorts};
use crate::system::term::{Term, Terms};

impl<'a> Scope<'a> {
    /// `None` while the way to the hole is not known.
    pub(super) fn plugged(&self, context: &'a Term<'a>, filler: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let (terms, contexts) = (self.terms(), &self.terms().grammar.contexts);
        let (mut inner, mut frames) = (self.resolved(context).followed(), Vec::new());
        while inner.constructor()? != contexts.hole?.1 {
            let place = inner
                .operands
                .iter()
                .position(|operand| !operand.is_hole() && operand.sorts.meets(&contexts.sorts))?;
            frames.push((inner, place));
            inner = inner.operands[place];
        }
        terms.spend(frames.len());
        Some(
            frames
                .into_iter()
                .rfold(filler, |inner, (frame, place)| with_operand(terms, frame, place, inner)),
        )
    }

    /// The paths into `whole` that a context of `sort` leaves, and that may end in `filler`. The deepest is first.
    pub(super) fn paths(
        &mut self,
        sort: SortId,
        filler: &'a Term<'a>,
        whole: &'a Term<'a>,
    ) -> Outcome<'a, Vec<&'a Term<'a>>> {
        let (terms, grammar) = (self.terms(), self.terms().grammar);
        let step = |outer, part, place: usize| {
            terms.node(ConstructorId::PATH, &[outer, part, terms.integer(place.into())])
        };
        let (mut level, mut found) =
            (vec![(step(terms.node(ConstructorId::NIL, &[]), whole, 0), Sorts::of(sort))], Vec::new());
        let most_work = terms.work() + self.universe.limits.work_on_terms();
        while !level.is_empty() {
            let may_end = |sorts: Sorts| {
                sorts.iter().any(|sort| {
                    grammar.contexts.hole.is_some_and(|(hole, _)| grammar[sort].included.contains(hole))
                })
            };
            let ends = level
                .iter()
                .rev()
                .filter(|&&(path, sorts)| may_end(sorts) && self.may_equal(filler, end(path)));
            found.extend(ends.map(|&(path, _)| path));
            let mut next = Vec::new();
            for (path, sorts) in level {
                for (place, &part) in end(path).operands.iter().enumerate() {
                    let inner = self.inner_sorts(sorts, end(path), place);
                    next.extend((!inner.is_empty()).then(|| (step(path, part, place), inner)));
                }
            }
            // A term that shares its parts may have far more paths than parts.
            terms.spend(next.len());
            if terms.work() > most_work {
                return Err(Miss::Halt(Halt::Limit(Limit::Work)));
            }
            level = next;
        }
        found.reverse();
        Ok(found)
    }

    /// The sorts of context that may stand at `place` of `term`, where that is a context of one of `sorts`.
    fn inner_sorts(&self, sorts: Sorts, term: &Term, place: usize) -> Sorts {
        let grammar = self.terms().grammar;
        let frames = sorts.iter().flat_map(|sort| &grammar[sort].productions).copied();
        let frames = frames.filter(|&id| {
            Some(grammar[id].constructor) == term.constructor() && grammar.hole_in(id) == Some(place)
        });
        let fits = |operands: &&Vec<SortId>| {
            (0..operands.len()).all(|nth| nth == place || term.operands[nth].sorts.contains(operands[nth]))
        };
        frames.map(|id| &grammar[id].operands).filter(fits).map(|operands| operands[place]).collect()
    }

    /// The context that lies around the end of `path`.
    pub(super) fn around(&self, mut path: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let terms = self.terms();
        let mut context = terms.node(terms.grammar.contexts.hole?.1, &[]);
        while let &[outer, _, place] = path.operands
            && !outer.operands.is_empty()
        {
            context = with_operand(terms, end(outer), usize::try_from(place.integer()?).ok()?, context);
            path = outer;
        }
        Some(context)
    }
}

/// The term that `path` has come to.
pub fn end<'a>(path: &'a Term<'a>) -> &'a Term<'a> {
    path.operands[1].followed()
}

fn with_operand<'a>(
    terms: &Terms<'a>,
    term: &'a Term<'a>,
    place: usize,
    operand: &'a Term<'a>,
) -> &'a Term<'a> {
    let mut operands = term.operands.to_vec();
    operands[place] = operand;
    terms.rebuilt(term, &operands)
}
