//! Finds the lines of the legend that are wrong, and spares the steps that only use them.
//!
//! Where a rule expects one term and a name of the legend stands for another, the definition may be the slip.
//! So the derivation is marked again with the expected term for that name. If that mends steps and spoils none,
//! the definition is blamed in their place.

use rustc_hash::FxHashSet;

use super::blame::{Findings, Marker, Set};
use super::course::Course;
use super::layouts::{Layout, Lines};
use super::legend::Amendment;
use super::marks::{Finding, Place};
use super::quotes::Quotes;
use super::suspects::{Suspect, suspects};
use super::words::Words;
use super::written::Written;
use crate::error::Error;

/// So many times a derivation is marked again.
const MOST_TRIED: usize = 12;
/// So many suspects are looked at in one marking. Many are the same name with the same amendment.
const MOST_SUSPECTS: usize = 100;

pub struct Marking<'a> {
    pub written: Written<'a>,
    pub findings: Findings<'a>,
}

/// Reads and marks one derivation.
pub fn mark<'a>(
    course: &Course<'a>,
    lines: &Lines,
    set: Option<&Set<'a>>,
    quotes: &Quotes<'_, 'a>,
) -> Result<Marking<'a>, Error> {
    let book = &course.book;
    let marked = |amendments: &[Amendment<'a>]| {
        let mut written = course.read(lines, amendments)?;
        let is_alone = course.is_scored || lines.layout == Layout::Latex;
        let walk =
            written.assemble(book, set.and_then(|set| set.as_ref().ok().copied()).filter(|_| is_alone))?;
        if course.is_guide {
            written.open_leaves();
        }
        let findings =
            Marker::new(book, &written, &Words { book, written: &written, quotes }).mark(walk, set)?;
        Ok::<_, Error>(Marking { written, findings })
    };
    let (mut marking, mut amendments, mut blamed, mut tried) =
        (marked(&[])?, Vec::new(), Vec::new(), Vec::new());
    loop {
        let (Marking { written, findings }, before) = (&marking, marking.wrong_places());
        let mut best: Option<(usize, Suspect, Marking)> = None;
        let all = findings.mismatches.iter().flat_map(|mismatch| suspects(book, written, mismatch));
        for suspect in book.aside(|| Vec::from_iter(all.take(MOST_SUSPECTS))) {
            if tried.len() == MOST_TRIED || best.as_ref().is_some_and(|(left, ..)| *left == 0) {
                break;
            }
            let is_amended =
                amendments.iter().any(|other: &Amendment| other.place == suspect.amendment.place);
            if is_amended || tried.contains(&(amendments.len(), suspect.amendment)) {
                continue;
            }
            tried.push((amendments.len(), suspect.amendment));
            let supposed = [&amendments[..], &[suspect.amendment]].concat();
            let Ok(other) = book.aside(|| marked(&supposed)) else { continue };
            let after = other.wrong_places();
            let to_beat = best.as_ref().map_or(before.len(), |(left, ..)| *left);
            if after.len() + usize::from(suspect.mismatch.is_inferred) < to_beat && after.is_subset(&before) {
                best = Some((after.len(), suspect, other));
            }
        }
        let Some((_, suspect, amended)) = best else { break };
        blamed.push(Words { book, written, quotes }.misdefined(&suspect));
        amendments.push(suspect.amendment);
        marking = amended;
    }
    marking.findings.others.retain(|finding| blamed.iter().all(|other| other.place != finding.place));
    marking.findings.others.extend(blamed);
    Ok(marking)
}

impl Marking<'_> {
    /// Where each wrong step stands, and each wrong line that is no step.
    fn wrong_places(&self) -> FxHashSet<Place> {
        let steps = self.written.steps.iter().zip(&self.findings.of_steps);
        let steps = steps.filter(|(_, findings)| findings.iter().any(Finding::is_wrong));
        let others = self.findings.others.iter().filter(|finding| finding.is_wrong());
        steps.map(|(step, _)| step.place).chain(others.map(|finding| finding.place)).collect()
    }
}
