//! What each finding of a reduction loses. Each step is worth as much, and on a sheet only those with a blank are.

use super::marker::Marking;
use super::reading::Reduction;
use crate::check::grading;
use crate::check::marks::Finding;
use crate::check::points::{Points, Score};

/// What is asked of one step.
#[derive(Clone, Copy)]
pub struct Asked {
    term: bool,
    names: bool,
}

impl Asked {
    /// Each step that a question has, with no sheet.
    pub const TERM: Self = Self { term: true, names: false };

    /// The blanks of each step of a `sheet`.
    pub fn of_sheet(sheet: &Reduction) -> Vec<Self> {
        let asked = sheet.links[1..].iter().map(|link| Self {
            term: link.readings.iter().all(|it| sheet.is_blank(&it.state)),
            names: link.by.as_deref() == Some("?"),
        });
        asked.collect()
    }

    pub fn is_any(self) -> bool {
        self.term || self.names
    }
}

/// Adds to `marking` the blanks that were deleted, and with `points` the costs. The score is `None` without those.
pub fn grade(
    reduction: &mut Reduction,
    marking: &mut Marking,
    asked: &[Asked],
    points: Option<Points>,
) -> Option<Score> {
    let worth =
        |from: usize, to: usize| asked.iter().take(to).skip(from).filter(|it| it.is_any()).count() as f64;
    let (mut lost, mut done, all) = (Vec::new(), 0, worth(0, asked.len()).max(1.0));
    for (link, outcome) in reduction.links.iter().zip(&mut marking.outcomes) {
        let Asked { term, names } =
            asked.get(done).copied().filter(|_| outcome.steps == 1).unwrap_or(Asked::TERM);
        if names && link.by.is_none() && outcome.findings.is_empty() {
            outcome.findings.push(Finding::blank(link.place, "the rule's name is still to be filled in"));
        }
        let missed = u8::from(term && !outcome.has_term)
            + u8::from(names && !(link.by.is_some() && outcome.has_names));
        lost.push(match outcome.steps {
            _ if outcome.findings.is_empty() => 0.0,
            // A reduction of another term earns nothing.
            _ if lost.is_empty() => all,
            0 | 1 => f64::from(missed.max(1)) / f64::from((u8::from(term) + u8::from(names)).max(1)),
            steps => worth(
                done,
                done + steps - usize::from(!asked.get(done + steps - 1).is_some_and(|it| it.names)),
            ),
        });
        done += outcome.steps;
    }
    let (of, left) = (points?, worth(done, asked.len()));
    // A slip may end it early. The steps that it skips are free, but no more of them than were done.
    let earned = (worth(0, done) - lost.iter().sum::<f64>()).max(0.0);
    let has_slip = marking.outcomes[1..].iter().any(|it| !it.has_term);
    lost.push(match &marking.ending {
        Some(_) => left,
        None if has_slip && left > earned && lost[0] == 0.0 => {
            let place = reduction.links[reduction.links.len() - 1].place;
            marking.ending =
                Some(Finding::blank(place, "after an earlier slip, this leaves out most of the reduction"));
            left - earned
        }
        None => 0.0,
    });
    lost.extend(reduction.findings.iter().map(|_| 1.0));
    let firsts = marking.outcomes.iter_mut().map(|it| it.findings.first_mut());
    let mut firsts = Vec::from_iter(
        firsts.chain([marking.ending.as_mut()]).chain(reduction.findings.iter_mut().map(Some)),
    );
    let Some(first) = firsts.iter().position(Option::is_some) else { return Some(Score { earned: of, of }) };
    let (costs, score) = grading::costs(lost, first, all, of);
    firsts.iter_mut().zip(costs).for_each(|(finding, cost)| finding.iter_mut().for_each(|it| it.cost = cost));
    Some(score)
}
