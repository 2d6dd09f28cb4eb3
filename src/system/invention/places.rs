//! The places in a term, so that what stands in one can be replaced.

use crate::stack;
use crate::system::grammar::{ConstructorId, Grammar, SortId};
use crate::system::term::{Term, Terms};

/// Which operand to take at each level, from the top.
pub type Path = Vec<usize>;

pub struct Place<'a> {
    pub path: Path,
    pub term: &'a Term<'a>,
    pub parent: Option<ConstructorId>,
    /// The sort that the grammar asks for here.
    pub sort: Option<SortId>,
}

/// The places inside `whole` from left to right, without those inside one that `enters` refuses.
pub fn inside<'a>(whole: &'a Term<'a>, grammar: &Grammar, enters: impl Fn(&Place) -> bool) -> Vec<Place<'a>> {
    let operands = |term: &'a Term<'a>, path: &[usize]| {
        let place = |(nth, &operand)| Place {
            path: [path, &[nth]].concat(),
            term: operand,
            parent: term.constructor(),
            sort: term.constructor().and_then(|constructor| grammar.declared_sort(constructor, nth)),
        };
        Vec::from_iter(term.operands.iter().enumerate().rev().map(place))
    };
    let (mut all, mut waiting) = (Vec::new(), operands(whole, &[]));
    while let Some(place) = waiting.pop() {
        if enters(&place) {
            waiting.extend(operands(place.term, &place.path));
        }
        all.push(place);
    }
    all
}

/// `whole` with `new` at the end of `path`.
pub fn replaced<'a>(
    whole: &'a Term<'a>,
    path: &[usize],
    new: &'a Term<'a>,
    terms: &Terms<'a>,
) -> &'a Term<'a> {
    let Some((&nth, rest)) = path.split_first() else { return new };
    let mut operands = whole.operands.to_vec();
    operands[nth] = stack::grow(|| replaced(operands[nth], rest, new, terms));
    terms.rebuilt(whole, &operands)
}
