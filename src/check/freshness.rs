//! A fault that no single step shows: a fresh name that another step has made, or that the goal has.

use rustc_hash::FxHashMap;

use super::claim::is_input;
use super::rulebook::Rulebook;
use super::written::Written;
use crate::system::term::Term;

pub struct Stale<'a> {
    pub step: usize,
    pub name: &'a Term<'a>,
    /// The step that made it first, unless it is in the goal.
    pub maker: Option<usize>,
}

/// `order` has each step after its premises, and `fresh` has the names that each makes.
pub fn find<'a>(
    book: &Rulebook<'a>,
    written: &Written<'a>,
    order: &[usize],
    fresh: &[Option<&'a Term<'a>>],
) -> Vec<Stale<'a>> {
    let Some(root) = written.roots().next().filter(|_| fresh.iter().any(Option::is_some)) else {
        return Vec::new();
    };
    // How often each step stands in the tree, once the pieces are put in.
    let mut uses = vec![0_u8; order.len()];
    uses[root] = 1;
    for &step in order.iter().rev() {
        written.steps[step]
            .premises()
            .for_each(|premise| uses[premise] = uses[premise].saturating_add(uses[step]));
    }
    let in_goal =
        book.loaded.universe.supply.taken_by(written.steps[root].claim.of_kind(book.terms, is_input));
    let mut makers: FxHashMap<_, _> = names(Some(in_goal)).map(|name| (name, None)).collect();
    let mut found = Vec::new();
    for &step in order.iter().filter(|&&step| uses[step] > 0) {
        // Where a step does not show its name, any other would do.
        let shown = Vec::from_iter(
            written.steps[step]
                .premises()
                .chain([step])
                .flat_map(|it| written.steps[it].claim.slots)
                .copied(),
        );
        for name in names(fresh[step]).filter(|name| book.loaded.universe.supply.is_among(name, &shown)) {
            let maker = *makers.entry(name).or_insert(Some(step));
            found.extend((maker != Some(step) || uses[step] > 1).then_some(Stale { step, name, maker }));
        }
    }
    found
}

fn names<'a>(taken: Option<&'a Term<'a>>) -> impl Iterator<Item = &'a Term<'a>> {
    std::iter::successors(taken, |taken| taken.operands.first().copied())
        .filter_map(|taken| taken.operands.get(1).copied())
}
