//! Tells a step whose premises are all right, and only stand in another order than the rule's.

use super::diagnosis;
use super::rulebook::Rulebook;
use super::verdict::{Case, Fault, Verdict, cost};
use crate::error::Error;

/// Every order of so many premises is tried.
const MOST_SHUFFLED: usize = 4;
/// Of more, two change places: those that the verdict blames, or any of so many.
const MOST_SWAPPED: usize = 8;

/// The verdict on `case` if another order of its premises makes it right. `written` is that on the order that it has.
pub fn reordered<'a>(
    book: &Rulebook<'a>,
    case: Case<'_, 'a>,
    written: &Verdict<'a>,
) -> Result<Option<Verdict<'a>>, Error> {
    let is_misnamed = case.named.is_some_and(<[_]>::is_empty);
    let place = |step| case.premises.iter().position(|premise| premise.step == step);
    let blamed = written.blamed().next().and_then(place).zip(written.blamed().last().and_then(place));
    for order in orders(case.premises.len(), blamed) {
        let mut moved = (0..order.len()).filter(|&nth| order[nth] != nth);
        let Some(first) = moved.next() else { continue };
        let premises = Vec::from_iter(order.iter().map(|&nth| case.premises[nth]));
        let named = case.named.filter(|_| !is_misnamed);
        if let Some(right) = diagnosis::acquittal(book, Case { premises: &premises, named, ..case })? {
            let fault = Fault::Order { places: [first, order[first]], is_all: moved.count() == 1 };
            let faults = [fault].into_iter().chain(is_misnamed.then_some(Fault::Name)).collect();
            let cost = cost::ORDER + if is_misnamed { cost::NAME } else { 0 };
            return Ok(Some(Verdict { faults, cost, ..right }));
        }
    }
    Ok(None)
}

/// The orders of `count` premises that are worth trying, with those first that move only two.
fn orders(count: usize, blamed: Option<(usize, usize)>) -> Vec<Vec<usize>> {
    let swapped = |order: &[usize], (a, b)| {
        let mut order = order.to_vec();
        order.swap(a, b);
        order
    };
    let pairs = || (0..count.min(MOST_SWAPPED)).flat_map(|b| (0..b).map(move |a| (a, b)));
    let mut orders = vec![Vec::from_iter(0..count)];
    let mut done = 0;
    while done < orders.len() && (done == 0 || count <= MOST_SHUFFLED) {
        for pair in blamed.into_iter().chain(pairs()) {
            let order = swapped(&orders[done], pair);
            orders.extend((!orders.contains(&order)).then_some(order));
        }
        done += 1;
    }
    orders
}
