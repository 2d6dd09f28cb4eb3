//! The oddities that show in a goal and its derivation.

use std::ops::Range;

use super::review::{Oddities, Oddity, Review};
use crate::system::grammar::{ConstructorId, Fence, Meaning};
use crate::system::invention::names;
use crate::system::invention::places::{self, Path, Place};
use crate::system::term::Term;

/// The numbers that can be worked with in the head.
const SMALL: Range<i32> = -20..100;

impl<'a> Review<'_, 'a> {
    pub fn looks(&self) -> Oddities {
        let (program, whole) = (self.program(), places::inside(self.goal, self.grammar(), |_| true));
        let of_part = |place: &Place<'a>| Some((place.path.clone(), self.of_node(place.term)?));
        let mut all = Vec::from_iter(program.iter().filter_map(of_part));
        let misnamed = whole.iter().filter(|place| self.is_misnamed(place.term));
        all.extend(misnamed.map(|place| (place.path.clone(), Oddity::Misnamed)));

        let names = Vec::from_iter(program.iter().map(|place| place.term).filter(|term| term.is_name()));
        let has_no_variable = !has_twins(&names) && !self.grammar().sorts_of_names.is_empty();
        let slots = self.outcome.answers.iter().flat_map(|answer| answer.slots);
        let mut numbers = slots.flat_map(|slot| slot.parts(|_| true)).filter_map(Term::integer);
        let has_large = numbers.any(|number| !i32::try_from(number).is_ok_and(|it| SMALL.contains(&it)));
        let open = self.wish.judgment.parts(|_| true).filter(|part| part.metavariable().is_some()).count();
        let most = 2 * self.outcome.steps as usize + 7 * (open + usize::from(self.wish.reduce.is_some()));
        let of_whole = [
            (Oddity::NoVariable, usize::from(has_no_variable)),
            (Oddity::LargeNumbers, usize::from(has_large)),
            (Oddity::Long, whole.len().saturating_sub(most)),
        ];
        all.extend(of_whole.into_iter().flat_map(|(oddity, times)| vec![(Path::new(), oddity); times]));
        all
    }

    fn of_node(&self, term: &'a Term<'a>) -> Option<Oddity> {
        let grammar = self.grammar();
        let id = term.constructor().filter(|&id| grammar[id].meaning == Meaning::Own)?;
        let has_sign = grammar[id].shape().any(|item| item.is_some());
        let is_awkward = |(operand, fence): (&&Term, &Fence)| {
            let needs_parentheses = |head| (fence.doubtful.left | fence.doubtful.right).contains(head);
            let is_nested = has_sign && operand.constructor() == Some(id);
            operand.integer().is_some() && needs_parentheses(ConstructorId::NUMERAL)
                || is_nested && (term.operands.len() == 1 || needs_parentheses(id))
        };
        match term.operands {
            [] => (id != ConstructorId::NIL).then_some(Oddity::Constant),
            [test, _, _] if test.integer().is_some() => Some(Oddity::Constant),
            operands if has_twins(operands) => Some(Oddity::Twins),
            operands => operands.iter().zip(&grammar[id].fences).any(is_awkward).then_some(Oddity::Awkward),
        }
    }

    fn is_misnamed(&self, term: &'a Term<'a>) -> bool {
        let (loaded, grammar) = (self.wish.loaded, self.grammar());
        let (_, items) = loaded.terms.items(term);
        let rows = items.into_iter().filter(|item| loaded.terms.meaning(item) == Some(Meaning::Row));
        let is_free = |sort| grammar.is_bound(sort) && loaded.universe.binders.is_free(term, sort, self.goal);
        has_twins(&Vec::from_iter(rows.filter_map(|row| row.operands.first().copied())))
            || term.is_name() && grammar.sorts_of_names.iter().any(is_free)
            || names::is_for_function(term) && !self.inventor.is_applied(term, self.goal)
    }
}

fn has_twins<'a>(terms: &[&'a Term<'a>]) -> bool {
    (1..terms.len()).any(|nth| terms[..nth].contains(&terms[nth]))
}
