//! Holds each step of a reduction against the steps that the rules allow.
//!
//! After a slip, a student may go on from the wrong term or from the right one. So each line is tried from both,
//! and the slip is blamed once.

use std::cell::Cell;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::reading::{Link, Reading, Reduction};
use crate::check::layouts::rule_names;
use crate::check::marks::{Cause, Finding};
use crate::check::quotes::Quotes;
use crate::check::rulebook::Rulebook;
use crate::error::Error;
use crate::system::grammar::Meaning;
use crate::system::rules::Rule;
use crate::system::term::Term;
use crate::system::{Move, State};

/// So many steps of one term are listed, and so many terms are kept that the line above may mean.
const MOST_MOVES: usize = 64;
const MOST_MEANT: usize = 16;
/// So many terms are looked through for one that a line has skipped to.
const MOST_AHEAD: usize = 400;
/// Looking ahead may take so small a part of the limit's work, in all.
const SHARE_AHEAD: usize = 8;

pub struct Marker<'m, 'a> {
    book: &'m Rulebook<'a>,
    reduction: &'m Reduction<'a>,
    quotes: &'m Quotes<'m, 'a>,
    work_ahead: Cell<usize>,
}

pub struct Marking<'a> {
    /// One for each link.
    pub outcomes: Vec<Outcome<'a>>,
    /// That it stops too soon, if it does.
    pub ending: Option<Finding>,
}

pub struct Outcome<'a> {
    pub findings: Vec<Finding>,
    /// How many steps its term is beyond the one above.
    pub steps: usize,
    /// Whether its term is the next one and has no blank, and whether its names fit the step that is due.
    pub has_term: bool,
    pub has_names: bool,
    pub reading: Reading<'a>,
}

impl<'m, 'a> Marker<'m, 'a> {
    pub fn new(book: &'m Rulebook<'a>, reduction: &'m Reduction<'a>, quotes: &'m Quotes<'m, 'a>) -> Self {
        Self { book, reduction, quotes, work_ahead: Cell::new(book.options.limits.work() / SHARE_AHEAD) }
    }

    /// `set` is the term that it must start from.
    pub fn mark(&self, set: Option<&State<'a>>) -> Result<Marking<'a>, Error> {
        let (links, mut meant) = (&self.reduction.links, Vec::new());
        let mut outcomes = vec![self.start(&links[0], set, &mut meant)];
        for link in &links[1..] {
            outcomes.push(self.step(link, &mut meant)?);
            let mut seen = FxHashSet::default();
            meant.retain(|state| !self.reduction.is_blank(state) && seen.insert(self.key(state)));
            meant.truncate(MOST_MEANT);
        }
        let (last, earlier) = (&outcomes[links.len() - 1], &outcomes[..links.len() - 1]);
        let is_repeat =
            |it: &Outcome<'a>| it.has_term && self.are_same(&it.reading.state, &last.reading.state);
        let mut is_done = meant.is_empty() || (last.has_term && earlier.iter().any(is_repeat));
        for state in &meant {
            is_done = is_done || self.moves(std::slice::from_ref(state), None, 1)?.is_empty();
        }
        let stops = "the reduction stops here, before a final term: there is another step";
        Ok(Marking {
            ending: (!is_done).then(|| Finding::blank(links[links.len() - 1].place, stops)),
            outcomes,
        })
    }

    /// How many steps the search takes from `start`, until it can take none or comes back to a term.
    pub fn length(&self, start: &State<'a>) -> Result<usize, Error> {
        let (mut state, mut seen) = (start.clone(), FxHashSet::default());
        while seen.insert(self.key(&state)) {
            match self.moves(&[state], None, 1)?.pop() {
                Some(next) => state = next.to,
                None => return Ok(seen.len() - 1),
            }
        }
        Ok(seen.len())
    }

    fn start(&self, link: &Link<'a>, set: Option<&State<'a>>, meant: &mut Vec<State<'a>>) -> Outcome<'a> {
        let fitting = link.readings.iter().find(|it| set.is_some_and(|set| self.are_same(&it.state, set)));
        let reading = fitting.unwrap_or_else(|| self.likeliest(link));
        meant.extend(set.cloned());
        meant.extend(self.whole(link).filter(|_| fitting.is_none()).map(|it| it.state.clone()));
        let wrong = set.filter(|_| fitting.is_none()).map(|set| {
            self.contrast(
                Finding::wrong(link.place, "the reduction does not start from the term that was set"),
                set,
                reading,
            )
        });
        let findings = Vec::from_iter(link.flaw.clone().or(wrong).or_else(|| self.blank(link, reading)));
        Outcome {
            steps: 0,
            has_term: findings.is_empty(),
            has_names: true,
            reading: reading.clone(),
            findings,
        }
    }

    /// `meant` has what the line above may stand for, and is left with what this one may.
    fn step(&self, link: &Link<'a>, meant: &mut Vec<State<'a>>) -> Result<Outcome<'a>, Error> {
        let (from, is_blank) = (std::mem::take(meant), self.whole(link).next().is_none());
        let reading_of = |step: &Move<'a>| {
            let is_known = is_blank || !self.reduction.is_blank(&step.to);
            self.candidates(link).find(|it| is_known && self.are_same(&it.state, &step.to))
        };
        let is_right = |step: &Move<'a>| reading_of(step).is_some() && self.is_named(link, step);
        let mut moves = self.moves(&from, None, 1)?;
        if is_blank || !moves.iter().any(is_right) {
            moves = self.book.aside(|| self.ahead(|| self.moves(&from, None, MOST_MOVES))).unwrap_or(moves);
        }
        // A rule may leave a choice that no list exhausts, such as that of a fresh name.
        for reading in self.whole(link) {
            if !moves.iter().any(is_right) {
                moves.extend(self.moves(&from, Some(&reading.state), MOST_MOVES)?);
            }
        }
        moves.sort_by_key(|step| (reading_of(step).is_none(), !self.is_named(link, step)));
        let (due, found) = (moves.first(), moves.first().and_then(reading_of));
        let has_names = link.by.as_deref() != Some("?") && due.is_some_and(|step| self.is_named(link, step));
        let (mut reading, mut steps) = (found.unwrap_or_else(|| self.likeliest(link)), 1);
        let finding = match (due, found) {
            (Some(step), Some(_)) => {
                let fitting = moves.iter().filter(|step| reading_of(step).is_some());
                *meant = if is_blank {
                    fitting.map(|step| step.to.clone()).collect()
                } else {
                    vec![reading.state.clone()]
                };
                self.misnamed(link, step).or_else(|| self.blank(link, reading))
            }
            _ => {
                meant.extend(self.whole(link).map(|it| it.state.clone()));
                meant.extend(moves.iter().map(|step| step.to.clone()));
                let finding;
                (finding, reading, steps) = self.fault(link, &from, &moves);
                meant.extend(from.into_iter().filter(|_| steps == 0));
                Some(finding)
            }
        };
        let has_term = found.is_some() && !is_blank;
        Ok(Outcome {
            findings: Vec::from_iter(link.flaw.clone().or(finding)),
            steps,
            has_term,
            has_names,
            reading: reading.clone(),
        })
    }

    /// Why none of the `moves` that lead `from` the line above leads to `link`, and how many steps that is beyond it.
    fn fault<'l>(
        &self,
        link: &'l Link<'a>,
        from: &[State<'a>],
        moves: &[Move<'a>],
    ) -> (Finding, &'l Reading<'a>, usize) {
        let (wrong, reading) = (|message: &str| Finding::wrong(link.place, message), self.likeliest(link));
        let Some(due) = moves.first() else {
            return match from {
                [] => (
                    Finding::blank(link.place, "this cannot be checked until the line above it is filled in"),
                    reading,
                    1,
                ),
                _ => (wrong("the term above takes no step, so the reduction ends with it"), reading, 0),
            };
        };
        if let Some(same) = self.whole(link).find(|it| self.are_same(&it.state, &from[0])) {
            return (
                self.contrast(wrong("this is the term above once more, and no step"), &due.to, same),
                same,
                0,
            );
        }
        if let Some((first, later, steps)) = self.book.aside(|| self.skipped(link, moves)) {
            let skips = if steps == 2 {
                "this skips a step".to_owned()
            } else {
                format!("this skips {} steps", steps - 1)
            };
            return (self.contrast(wrong(&skips), &first.to, later), later, steps);
        }
        let has_choice = from.len() == 1 && moves.iter().any(|other| !self.are_same(&other.to, &due.to));
        let message = match self.names(due) {
            _ if has_choice => {
                "no step leads to this term, and the expected one is only one of several".to_owned()
            }
            names if names.is_empty() => "the term is not the one that the next step gives".to_owned(),
            names => format!("{names}: the term is not the one that the rule gives"),
        };
        (self.contrast(wrong(&message), &due.to, reading), reading, 1)
    }

    /// The first of `moves` on a shortest way to `link`, and the length of that way.
    fn skipped<'s, 'l>(
        &self,
        link: &'l Link<'a>,
        moves: &'s [Move<'a>],
    ) -> Option<(&'s Move<'a>, &'l Reading<'a>, usize)> {
        let (mut waiting, mut seen) =
            (VecDeque::from_iter(moves.iter().map(|it| (it, it.to.clone(), 1))), FxHashSet::default());
        while let Some((first, state, steps)) = waiting.pop_front().filter(|_| seen.len() < MOST_AHEAD) {
            if self.reduction.is_blank(&state) || !seen.insert(self.key(&state)) {
                continue;
            }
            if let Some(reading) = self.whole(link).find(|it| self.are_same(&it.state, &state)) {
                return Some((first, reading, steps));
            }
            let next = self.ahead(|| self.moves(&[state], None, MOST_MOVES))?;
            waiting.extend(next.into_iter().map(|it| (first, it.to, steps + 1)));
        }
        None
    }

    /// The result of `work` that the marks can do without, unless too much of that has been done.
    fn ahead<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Option<T> {
        let (before, left) = (self.book.terms.work(), Some(self.work_ahead.get()).filter(|left| *left > 0)?);
        let result = work();
        self.work_ahead.set(left.saturating_sub(self.book.terms.work() - before));
        result.ok()
    }

    fn moves(
        &self,
        from: &[State<'a>],
        to: Option<&[&'a Term<'a>]>,
        most: usize,
    ) -> Result<Vec<Move<'a>>, Error> {
        /// What asking a question takes, in units of work.
        const QUESTION: usize = 240;
        let mut moves = Vec::new();
        for state in from {
            self.book.terms.spend(QUESTION);
            self.book.check_work()?;
            moves.extend(self.reduction.step.moves(self.book.loaded, state, to, most)?);
        }
        Ok(moves)
    }

    /// Whether the names of `link` are all among those of `step`, and not only that of its context.
    fn is_named(&self, link: &Link<'a>, step: &Move<'a>) -> bool {
        let Some(by) = link.by.as_deref().filter(|by| *by != "?" && self.book.options.system.is_some())
        else {
            return true;
        };
        let rules = &self.book.idiom.vocabulary.rules;
        let names = if rules.has(by) { vec![by] } else { rule_names(by).collect() };
        let is_among = |name: &str, all: &[&Rule]| all.iter().any(|it| rules.meant(name).contains(&it.id));
        names.iter().all(|name| is_among(name, &step.all_rules))
            && (step.rules.is_empty() || names.iter().any(|name| is_among(name, &step.rules)))
    }

    fn misnamed(&self, link: &Link<'a>, step: &Move<'a>) -> Option<Finding> {
        let (by, names) = (link.by.as_deref().filter(|_| !self.is_named(link, step))?, self.names(step));
        let rules = &self.book.idiom.vocabulary.rules;
        let finding = match rule_names(by).find(|name| !rules.has(by) && !rules.has(name)) {
            _ if names.is_empty() => {
                Finding::wrong(link.place, format!("this step is not by {by}: its rule has no name"))
            }
            Some(unknown) => {
                Finding::wrong(link.place, format!("no rule is called {unknown}")).with(names, by)
            }
            None => Finding::wrong(link.place, "this step is by another rule").with(names, by),
        };
        Some(finding.because(Cause::Name))
    }

    fn blank(&self, link: &Link<'a>, reading: &Reading<'a>) -> Option<Finding> {
        match link.by.as_deref() {
            _ if self.reduction.is_blank(&reading.state) => {
                Some(Finding::blank(link.place, "a `?` is still to be filled in"))
            }
            Some("?") => Some(Finding::blank(link.place, "the rule's name is still to be filled in")),
            _ => None,
        }
    }

    fn names(&self, step: &Move<'a>) -> String {
        let rules = step.rules.iter().filter(|_| self.book.options.system.is_some());
        Vec::from_iter(rules.map(|rule| self.book.idiom.vocabulary.rules.shown(rule.id))).join(", ")
    }

    /// `finding` with both terms, or where those are too long to quote, with the part in which they differ.
    fn contrast(&self, finding: Finding, expected: &State<'a>, found: &Reading<'a>) -> Finding {
        let (step, names) = (&self.reduction.step, &self.reduction.names_of_maps);
        let [whole_expected, whole_found] = [expected, &found.state].map(|state| {
            let state = Vec::from_iter(state.iter().map(|term| self.quotes.written_out(term, names)));
            self.quotes.phrase(step.shown(&state, self.quotes.phrasing()).1)
        });
        let is_cut =
            |quote: &String| ["…", "..."].iter().any(|dots| self.quotes.spelled(quote).ends_with(dots));
        let only_difference = |pairs: Vec<[&'a Term<'a>; 2]>| {
            let mut different = pairs.into_iter().filter(|[a, b]| !self.book.are_same(a, b));
            different.next().filter(|_| different.next().is_none())
        };
        let inside = |[a, b]: &[&'a Term<'a>; 2]| {
            let is_alike =
                a.constructor() == b.constructor() && self.book.terms.meaning(a) == Some(Meaning::Own);
            only_difference(
                a.operands.iter().zip(b.operands).filter(|_| is_alike).map(|(a, b)| [*a, *b]).collect(),
            )
        };
        let slots = step.passed.iter().map(|&(_, input)| [expected[input], found.state[input]]).collect();
        // The largest part that can be quoted whole shows best where it lies.
        let parts = std::iter::successors(only_difference(slots), inside)
            .map(|pair| pair.map(|it| self.quotes.term(it, names)));
        let is_whole = |pair: &[String; 2]| !pair.iter().any(is_cut);
        let whole = [whole_expected, whole_found];
        let [expected, found] =
            if is_whole(&whole) { None } else { parts.take(MOST_AHEAD).find(is_whole) }.unwrap_or(whole);
        finding.with(expected, found)
    }

    /// Its readings that have no blank.
    fn whole<'l>(&self, link: &'l Link<'a>) -> impl Iterator<Item = &'l Reading<'a>> {
        link.readings.iter().filter(|it| !self.reduction.is_blank(&it.state))
    }

    /// Those, or if there are none, the others.
    fn candidates<'l>(&self, link: &'l Link<'a>) -> impl Iterator<Item = &'l Reading<'a>> {
        let is_blank = self.whole(link).next().is_none();
        link.readings.iter().filter(move |it| is_blank || !self.reduction.is_blank(&it.state))
    }

    fn likeliest<'l>(&self, link: &'l Link<'a>) -> &'l Reading<'a> {
        self.whole(link).next().unwrap_or(&link.readings[0])
    }

    fn are_same(&self, a: &[&'a Term<'a>], b: &[&'a Term<'a>]) -> bool {
        self.reduction.step.passed.iter().all(|&(_, input)| self.book.are_same(a[input], b[input]))
    }

    fn key(&self, state: &[&'a Term<'a>]) -> Vec<&'a Term<'a>> {
        self.reduction
            .step
            .passed
            .iter()
            .map(|&(_, input)| self.book.loaded.universe.canonical(state[input]))
            .collect()
    }
}
