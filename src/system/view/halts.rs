//! Says why a search could not go on, or left something undecided.

use rustc_hash::FxHashMap;

use super::complaints::{Complainer, MOST_LISTED};
use super::phrasing::Phrasing;
use crate::derivation::SlotKind;
use crate::error::{Error, ErrorKind};
use crate::limits::Limit;
use crate::source::Span;
use crate::system::grammar::{Meaning, Operation};
use crate::system::machine::{Constraint, Delayed, Goal, Halt, Miss, Scope};
use crate::system::search::furthest::Trail;
use crate::system::search::{Cause, DeadEnd, TableId, Tables};
use crate::system::term::Term;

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

    /// If the goal that was `asked` at the end of `trail` fails only for want of knowing what its metavariables are.
    pub(super) fn dependence(
        &self,
        asked: &str,
        trail: &Trail<'_, 'a>,
        tables: &Tables<'a>,
    ) -> Option<Error> {
        let (terms, table) = (self.phrasing.terms, &tables[trail.last]);
        let error = |needed: &'a Term<'a>| {
            let whole = if needed.is_schematic {
                needed
            } else {
                self.phrasing.judgment(table.goal.form, table.goal.slots)
            };
            let names = whole.arbitrary_parts();
            let names = Vec::from_iter(names.map(|name| self.quote(name))).join(" and ");
            Error::new(
                ErrorKind::NoDerivation,
                format!("the derivation of {asked} depends on {names}, which may be anything"),
            )
        };
        for DeadEnd { strand, cause } in trail.best.into_iter().chain(table.dead_ends()) {
            let Cause::Missed(Miss::Depends(needed)) = *cause else { continue };
            let is_test = matches!(terms.meaning(needed), Some(Meaning::Operation(it)) if it.is_condition() || it == Operation::Fresh);
            let (text, rule) = (self.quote(needed), strand.machine.rule.title);
            let label = format!("{rule} needs to know {}{text}", if is_test { "whether " } else { "" });
            let help = format!(
                "assume it with `--given '{}{}'`",
                text.trim_matches('`'),
                if is_test { "" } else { " = …" }
            );
            return Some(error(needed).at(strand.machine.scope.line.span, label).help(help));
        }
        let is_input = |(_, nth): &(&&'a Term<'a>, usize)| {
            terms.grammar[table.goal.form].slots[*nth].1 == SlotKind::Subject
        };
        let subjects = table.goal.slots.iter().zip(0..).filter(is_input).map(|(slot, _)| *slot);
        let unfit = table.dead_ends().iter().filter_map(|end| {
            if let Cause::Missed(Miss::Unfit(_, term, _)) = end.cause { Some(term) } else { None }
        });
        let needed = subjects.chain(unfit).find(|term| term.is_arbitrary()).filter(|_| terms.doubts() > 0)?;
        Some(
            error(needed)
                .note(format!("which rule applies cannot be told without knowing {}", self.quote(needed)))
                .help("assume the judgment with `--given`, or write `?` for a result that is to be found"),
        )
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
