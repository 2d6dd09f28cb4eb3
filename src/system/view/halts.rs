//! Says why a search could not go on, or left something undecided.

use rustc_hash::FxHashMap;

use super::complaints::{Complainer, MOST_LISTED};
use super::phrasing::Phrasing;
use crate::error::{Error, ErrorKind};
use crate::limits::Limit;
use crate::source::Span;
use crate::system::grammar::Meaning;
use crate::system::machine::{Constraint, Delayed, Goal, Halt, Miss, Scope};
use crate::system::search::{TableId, Tables};

impl<'a> Complainer<'_, '_, 'a> {
    /// For a constraint of `scope` that is still delayed when the search is over.
    pub fn floundered(&self, delayed: &Delayed<'a>, scope: &Scope<'a>) -> Error {
        let (terms, operands) =
            (self.phrasing.terms, Vec::from_iter(delayed.terms.iter().map(|term| scope.resolved(term))));
        let title = match (delayed.constraint, operands.split_last()) {
            (Constraint::Operation(notation), Some((_, operands))) => {
                format!("{} cannot be worked out", self.quote(terms.node(notation.constructor, operands)))
            }
            (Constraint::Fit(_) | Constraint::Around, _) => {
                "a context or a collection cannot be taken apart".to_owned()
            }
            (Constraint::Equal, Some((b, [a]))) => {
                let title = format!("{} cannot be compared with {}", self.quote(a), self.quote(b));
                return Error::usage(format!(
                    "{title}, since their binders differ and both bodies stay unknown"
                ))
                .at(delayed.line.span, "")
                .help("give more of the goal, or give both binders one name");
            }
            _ => format!("the sort of {} cannot be told", self.quote(operands[0])),
        };
        Error::usage(format!("{title}, since a part of it stays unknown"))
            .at(delayed.line.span, "this still waits when the search is over")
            .help("give more of the goal, add a premise that says what that part is, or make it new with `x fresh`")
    }

    /// For a goal that has a calculation in it, which has missed.
    pub fn valueless(&self, miss: Miss<'a>, span: Span) -> Error {
        match miss {
            Miss::Halt(halt) => self.halt(halt, span, None),
            Miss::Operation(operation, None) => {
                Error::new(ErrorKind::NoDerivation, "a part of this goal has no value")
                    .at(span, self.operation(operation, None))
            }
            _ => Error::usage("a part of this goal has no value").at(span, ""),
        }
    }

    pub fn halt(&self, halt: Halt<'a>, span: Span, tables: Option<&Tables<'a>>) -> Error {
        match halt {
            Halt::Circular(asked) if matches!(self.phrasing.terms.meaning(asked), Some(Meaning::Form(_))) => {
                Error::usage(format!("{} depends on its own negation", self.quote(asked)))
                    .at(span, "this leads to it")
            }
            Halt::Circular(call) => {
                Error::usage(format!("{} needs its own value", self.quote(call))).at(span, "this leads to it")
            }
            Halt::Endless(asked) => Error::new(
                ErrorKind::Limit,
                format!("working this out may not end; it came to {}", self.quote(asked)),
            )
            .at(span, "")
            .help("`--max-nesting` and `--max-nodes` raise the limits"),
            Halt::Undecided(asked) => Error::usage(format!(
                "{} cannot be worked out, since a part of it stays unknown",
                self.quote(asked)
            ))
            .at(span, "this leads to it")
            .help("a clause's left side and conditions must give all that its right side uses"),
            Halt::UnsettledCycle => Error::usage("this cycle needs one value with nothing unknown in it")
                .at(span, "it has several, or an unknown"),
            Halt::Capture => {
                Error::usage("a binder would capture a name, and an unknown keeps it from being renamed")
                    .at(span, "this rule opens it")
                    .help("give each binder in the goal a name that nothing else there has")
            }
            Halt::Limit(limit) => {
                let error = self.phrasing.loaded.universe.limits.passed(if limit == Limit::Work {
                    Limit::Search
                } else {
                    limit
                });
                tables.and_then(|tables| self.runaway(tables)).into_iter().fold(error, Error::note)
            }
        }
    }

    /// The last of the goals that a search kept coming back to, on its way to where it stopped.
    fn runaway(&self, tables: &Tables<'a>) -> Option<String> {
        const MOST_COMPARED: usize = 500;
        let last = TableId(tables.all.len().checked_sub(1)? as u32);
        let callers =
            std::iter::successors(Some(last), |&id| (id != TableId::ROOT).then(|| tables[id].caller));
        // Goals that grow and grow are shown while they are still short enough to read.
        let is_short = |goal: &&Goal<'a>| {
            self.phrasing.terms.grammar[goal.form].subject().is_none_or(|slot| goal.slots[slot].size <= 20)
        };
        let all: Vec<_> = callers.map(|id| &tables[id].goal).collect();
        let is_growing = !all.iter().take(MOST_COMPARED).any(is_short);
        let goals = &all[if is_growing { all.len().saturating_sub(4 * MOST_LISTED) } else { 0 }..];
        let goals = &goals[..goals.len().min(MOST_COMPARED)];
        let subject =
            |goal: &Goal<'a>| self.phrasing.terms.grammar[goal.form].subject().map(|slot| goal.slots[slot]);
        let kind = |goal: &Goal<'a>, is_exact: bool| {
            (goal.form, subject(goal).map(|term| (term.head, is_exact.then_some(term))))
        };
        let commonest = |is_exact| {
            let mut counts: FxHashMap<_, usize> = FxHashMap::default();
            goals.iter().for_each(|goal| *counts.entry(kind(goal, is_exact)).or_insert(0) += 1);
            let most = goals.iter().max_by_key(|goal| {
                (counts[&kind(goal, is_exact)].min(MOST_LISTED), subject(goal).map(|term| term.size))
            })?;
            Some(Vec::from_iter(goals.iter().filter(|goal| kind(goal, is_exact) == kind(most, is_exact))))
                .filter(|same| same.len() >= 3)
        };
        let repeated = commonest(true).or_else(|| commonest(false)).unwrap_or_else(|| goals.iter().collect());
        let Phrasing { loaded, phrases, options, .. } = *self.phrasing;
        let brief = Phrasing::new(loaded, phrases, options).briefly();
        let line = |goal: &&&Goal<'a>| {
            let slots = goal
                .slots
                .iter()
                .map(|&slot| if slot.place().is_some() { brief.terms.hole(0) } else { slot });
            format!("\n  {}", (self.spell)(brief.term(brief.judgment(goal.form, &slots.collect::<Vec<_>>()))))
        };
        Some(format!(
            "the search may not end; it kept coming to goals such as{}",
            String::from_iter(repeated.iter().take(MOST_LISTED).rev().map(line))
        ))
    }
}
