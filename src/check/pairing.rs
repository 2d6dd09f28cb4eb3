//! Tells which premise of the model each written premise is an attempt at.

use super::blame::Standing;
use super::claim::{Claim, is_input, is_subject};
use super::model::Part;
use super::rulebook::Rulebook;
use crate::system::term::Term;

/// A written premise.
pub struct Attempt<'a> {
    pub claim: Claim<'a>,
    /// The claims of its own premises.
    pub above: Vec<Claim<'a>>,
    pub standing: Standing,
    /// Whether the rule below has asked for just this premise, be it the model's or not.
    pub is_wanted: bool,
}

/// Whether an attempt is at a part, given whether the two stand in the same place.
type Test<'t, 'a> = &'t dyn Fn(&Attempt<'a>, &Part<'a>, bool) -> bool;

/// For each of `attempts`, its place among the `parts`. Padding has none, and nor has a premise that only its own rule wants.
pub fn pairs<'a>(book: &Rulebook<'a>, attempts: &[Attempt<'a>], parts: &[&Part<'a>]) -> Vec<Option<usize>> {
    let (mut places, mut is_taken) = (vec![None; attempts.len()], vec![false; parts.len()]);
    let is_known =
        |claim: Claim<'a>| claim.form.is_some() && !claim.of_kind(book.terms, is_subject).any(Term::is_hole);
    // A line with a slip in its term is at odds with premises that the model has, unless the slip was carried through.
    let is_slip = |attempt: &Attempt<'a>, part: &Part<'a>| {
        let is_needed =
            |claim: &Claim<'a>| part.premises.iter().any(|it| book.agree(*claim, it.claim, is_input));
        let has_witness = || !attempt.standing.holds_alone && attempt.above.iter().any(is_needed);
        !attempt.is_wanted && (has_witness() || is_miscopied(book, attempt.claim, part.claim))
    };
    let tests: [Test<'_, 'a>; 4] = [
        &|attempt, part, is_in_place| is_in_place && book.agree(attempt.claim, part.claim, is_subject),
        &|attempt, part, _| is_known(attempt.claim) && book.agree(attempt.claim, part.claim, is_input),
        &|attempt, part, _| is_known(attempt.claim) && book.agree(attempt.claim, part.claim, is_subject),
        &|attempt, part, _| !is_known(attempt.claim) || is_slip(attempt, part),
    ];
    for test in tests {
        // The part after that of the attempt before is the likeliest.
        let mut next = 0;
        for (nth, (attempt, place)) in attempts.iter().zip(&mut places).enumerate() {
            let fits = |&other: &usize| {
                !is_taken[other] && test(attempt, parts[other], other == nth && attempts.len() == parts.len())
            };
            book.terms.spend(parts.len() / 8);
            *place = place.or_else(|| (next..parts.len()).chain(0..next).find(fits));
            next = place.map_or(next, |place| place + 1);
            place.iter().for_each(|&place| is_taken[place] = true);
        }
    }
    places
}

/// Whether the two are about terms that differ in just one name, number or operator.
fn is_miscopied<'a>(book: &Rulebook<'a>, written: Claim<'a>, meant: Claim<'a>) -> bool {
    let mut waiting =
        Vec::from_iter(written.of_kind(book.terms, is_subject).zip(meant.of_kind(book.terms, is_subject)));
    let mut slips = 0;
    while let Some((a, b)) = waiting.pop().filter(|_| slips < 2) {
        book.terms.spend(1);
        slips += if a.operands.len() == b.operands.len() { usize::from(a.head != b.head) } else { 2 };
        waiting.extend(a.operands.iter().copied().zip(b.operands.iter().copied()).filter(|(a, b)| a != b));
    }
    written.form == meant.form && slips == 1
}
