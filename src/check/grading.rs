//! Turns what an answer loses into a score, and writes beside each finding what it has cost.

use rustc_hash::FxHashSet;

use super::amendments::Marking;
use super::course::Course;
use super::marks::{Cause, Finding};
use super::model::Modeller;
use super::points::{Points, Score};
use super::scoring::{Losses, Scorer};
use crate::error::Error;

/// An answer that is not right loses at least this much of a step.
const LEAST_LOST: f64 = 0.25;

/// Adds to `marking` the blanks that were deleted, and with `points` the costs. The score is `None` without those.
pub fn grade<'a>(
    course: &Course<'a>,
    marking: &mut Marking<'a>,
    points: Option<Points>,
) -> Result<Option<Score>, Error> {
    let Marking { written, findings } = marking;
    let modeller =
        Modeller::new(&course.book, course.models, course.model.is_some_and(|it| it.rule.is_some()));
    let (mut losses, mut worth) = (None, 1.0);
    if let (Some(Ok(question)), Some(root)) = (&course.set, written.roots().next()) {
        let model = course.model.map_or_else(|| modeller.of_own(written, &findings.standings, root), Ok)?;
        worth = model.worth.max(1.0);
        losses = Scorer::new(&course.book, &modeller, written, findings).losses(root, *question, model)?;
    }
    let (steps, others) = (&mut findings.of_steps, &mut findings.others);
    for &step in losses.iter().flat_map(|losses| &losses.unnamed) {
        let deleted = Finding::blank(written.steps[step].place, "the rule's name is still to be filled in");
        let is_unsaid = steps[step].is_empty();
        steps[step].extend(is_unsaid.then_some(deleted));
    }
    let Some(of) = points else { return Ok(None) };
    if others.is_empty() && steps.iter().all(Vec::is_empty) {
        return Ok(Some(Score { earned: of, of }));
    }
    // What each step loses, and then each line of the legend.
    let mut lost = [vec![0.0; steps.len()], vec![1.0; others.len()]].concat();
    let Losses { charged, skipped, earned, .. } = losses.unwrap_or_else(|| {
        lost.fill(0.0);
        Losses {
            charged: Vec::from_iter(written.roots().take(1).map(|root| (root, worth))),
            ..Losses::default()
        }
    });
    charged.into_iter().for_each(|(step, loss)| lost[step] += loss);
    let mut undefined = FxHashSet::default();
    for (step, findings) in steps.iter().enumerate() {
        let new = findings.iter().filter(|it| it.cause == Cause::Undefined && undefined.insert(&it.message));
        lost[step] += new.count() as f64;
    }
    // A slip may end a loop early. The steps that it skips are free, but no more of them than were done.
    let all_skipped: f64 = skipped.iter().map(|(_, count)| count).sum();
    for &(step, count) in skipped.iter().filter(|(_, count)| all_skipped > earned && *count > 0.0) {
        lost[step] += count * (all_skipped - earned) / all_skipped;
        steps[step].push(Finding::blank(
            written.steps[step].place,
            "after an earlier slip, this leaves out most of the derivation",
        ));
    }
    let first = steps.iter().position(|findings| !findings.is_empty()).unwrap_or(steps.len());
    let (costs, score) = costs(lost, first, worth, of);
    for (nth, cost) in costs.into_iter().enumerate().filter(|(_, cost)| cost.is_some()) {
        match steps.get_mut(nth) {
            Some(findings) if findings.is_empty() => {
                let unchecked = "this earns nothing until the lines next to it can be checked";
                findings.push(Finding { cost, ..Finding::blank(written.steps[nth].place, unchecked) });
            }
            Some(findings) => findings[0].cost = cost,
            None => others[nth - steps.len()].cost = cost,
        }
    }
    Ok(Some(score))
}

/// What each loss costs, of an answer that is `worth` so many steps and is not right. The `first` finding pays the least loss.
pub fn costs(mut lost: Vec<f64>, first: usize, worth: f64, of: Points) -> (Vec<Option<Points>>, Score) {
    lost[first] += (LEAST_LOST - lost.iter().sum::<f64>()).max(0.0);
    let total: f64 = lost.iter().sum();
    let all = (f64::from(of.0) * (total / worth).min(1.0)).round().max(1.0);
    // Each cost is rounded so that together they are just what is lost.
    let (mut sum, mut paid) = (0.0, 0);
    let cost = |loss: f64| {
        sum += loss;
        let due = (all * sum / total).round() as u32;
        (loss > 0.0).then(|| Points(due - std::mem::replace(&mut paid, due)))
    };
    let costs = lost.into_iter().map(cost).collect();
    (costs, Score { earned: Points(of.0 - paid), of })
}
