//! The search for a derivation, which drives the machine with answers from tables.
//!
//! This is tabled resolution, as in Chen and Warren's SLG, and it borrows the words of Chalk's engine: each goal has
//! a *table* of *answers*, and an attempt that can be put aside and resumed is a *strand*. A goal is worked once, so
//! all who ask it share its answers. It departs from SLG in two ways:
//!
//! - At first each form that gives outputs is taken to be a function, and is asked with its outputs left open.
//!   The search starts again if that proves wrong.
//! - It goes depth first, and starts again in a fair order only if a goal needs itself or a limit is reached. In between,
//!   rules that must guess a term are tried with the parts of their goals.

mod answer;
mod depth_first;
mod fair;
pub mod furthest;
mod guesses;
mod guides;
mod hints;
mod index;
mod nested;
mod proof;
pub mod replay;
mod tables;

pub use answer::{Answer, SearchArenas, Strand};
pub use guides::Guide;
pub use hints::Hint;
pub use nested::Nested;
pub use proof::{Proof, Refusal};
use tables::Interruption;
pub use tables::{Cause, DeadEnd, Setting, TableId, Tables};

use super::grammar::{Id, Role};
use super::machine::{Goal, Halt, Miss, Outcome, Pass, Scope};
use super::rules::{Pattern, Question, Rule};
use crate::limits::Limit;
use crate::source::Span;

/// A fair search keeps every strand, so its goals cost more. It may use one part in so many of the limits.
const FAIR_SHARE: usize = 4;

pub struct Search<'a> {
    /// The question's own unknowns.
    pub scope: Scope<'a>,
    pub tables: Tables<'a>,
    /// Why it ended before it had all the answers that were wanted, and at which line.
    pub halt: Option<(Halt<'a>, Span)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    DepthFirst,
    /// The same, for only as long as a derivation that guesses well would take.
    Brief,
    /// The smallest derivation whose guesses are parts of their goals.
    Smallest,
    Fair,
}

/// Searches until `question` has `wanted` answers, or all that it can have. Fails if the question has no value.
pub fn search<'a>(
    setting: Setting<'a>,
    question: &'a Question<'a>,
    wanted: usize,
) -> Result<Search<'a>, Miss<'a>> {
    let form = &setting.universe.terms.grammar[question.line.form.unwrap_or_default()];
    let may_open = form.outputs(question.line.slots()).all(|pattern| matches!(pattern, Pattern::Variable(_)));
    let fresh = || Scope::new(setting.universe, &question.variables, question.line, 0);
    let mut scope = fresh();
    let (tables, halt) = by_each_order(setting, wanted, |tables| {
        scope = fresh();
        let (goal, _) = scope.subgoal(
            question.line,
            if may_open && setting.guide.is_none() { &tables.is_function } else { &[] },
            Pass::Defining,
        )?;
        tables.ask(goal, setting.guide);
        Ok(())
    })?;
    Ok(Search { scope, tables, halt })
}

/// Up to so many answers to `goal`, by any rule or by `only` one. `None` if each leaves something undecided.
pub fn answers<'a>(
    setting: Setting<'a>,
    goal: Goal<'a>,
    only: Option<&'a Rule<'a>>,
    wanted: usize,
) -> Outcome<'a, Option<Vec<&'a Answer<'a>>>> {
    let (tables, halt) = by_each_order(setting, wanted, |tables| {
        tables.ask(goal, None);
        only.into_iter()
            .for_each(|only| tables[TableId::ROOT].untried = setting.arenas.rules.alloc_extend([only]));
        Ok(())
    })?;
    match (&tables.solutions[..], halt) {
        ([], Some((halt, _))) => Err(Miss::Halt(halt)),
        ([], None) if tables[TableId::ROOT].answer(0).is_some() => Ok(None),
        _ => Ok(Some(tables.solutions)),
    }
}

/// Works the root that `ask` puts into empty tables, in one order after another until one of them ends.
fn by_each_order<'a>(
    setting: Setting<'a>,
    wanted: usize,
    mut ask: impl FnMut(&mut Tables<'a>) -> Result<(), Miss<'a>>,
) -> Result<(Tables<'a>, Option<(Halt<'a>, Span)>), Miss<'a>> {
    let grammar = setting.universe.terms.grammar;
    let first = if setting.rules.iter().any(|rule| rule.guesses) { Order::Brief } else { Order::DepthFirst };
    let (mut is_function, mut order, mut after_guessing) = (grammar.functions(), first, Order::Fair);
    let mut earlier: Option<(Tables, Option<(Halt, Span)>)> = None;
    loop {
        let mut tables = Tables::new(
            setting,
            is_function.clone(),
            if matches!(order, Order::Smallest | Order::Fair) { FAIR_SHARE } else { 1 },
        );
        ask(&mut tables)?;
        let root = tables[TableId::ROOT].goal;
        // A guess at what the user left open would make the answer less general.
        let is_given = grammar[root.form].inputs(root.slots).all(|slot| slot.is_ground);
        order = if order == Order::Brief && !is_given { Order::DepthFirst } else { order };
        // Under an assumed premise any guess succeeds, however false.
        tables.is_guessing =
            order == Order::Smallest && grammar.forms.iter().all(|form| form.role != Role::Assumed);
        let ended = match order {
            Order::Brief => depth_first::search(tables.briefly(), wanted),
            Order::DepthFirst => depth_first::search(&mut tables, wanted),
            Order::Smallest | Order::Fair => fair::search(&mut tables, wanted, order == Order::Smallest),
        };
        let halt = match (ended, order) {
            (Err(Interruption::Relation(form)), _) => {
                (is_function[form.index()], order, earlier) = (false, first, None);
                continue;
            }
            (_, Order::Smallest) if tables.solutions.len() < wanted => {
                order = after_guessing;
                earlier = (!tables.solutions.is_empty())
                    .then_some((tables, Some((Halt::Limit(Limit::Work), Span::default()))));
                continue;
            }
            (
                Err(
                    stop @ (Interruption::Loop
                    | Interruption::Halt(Halt::Limit(Limit::Nodes | Limit::Work), _)),
                ),
                Order::Brief,
            ) => {
                (order, after_guessing) = (
                    Order::Smallest,
                    if let Interruption::Loop = stop { Order::Fair } else { Order::DepthFirst },
                );
                continue;
            }
            (Err(Interruption::Loop), _) => {
                order = Order::Fair;
                continue;
            }
            (Err(Interruption::Halt(Halt::Limit(Limit::Nodes), span)), Order::Fair) => {
                Some((Halt::Limit(Limit::Work), span))
            }
            (Err(Interruption::Halt(halt, span)), _) => Some((halt, span)),
            (Ok(()), _) => None,
        };
        let is_runaway =
            order == Order::DepthFirst && matches!(halt, Some((Halt::Limit(Limit::Nodes | Limit::Work), _)));
        let better = earlier
            .take()
            .filter(|(other, _)| halt.is_some() && tables.solutions.len() <= other.solutions.len());
        let best = better.unwrap_or((tables, halt));
        if !is_runaway {
            return Ok(best);
        }
        (order, earlier) = (Order::Fair, Some(best));
    }
}

impl<'a> Search<'a> {
    pub fn answers(&self) -> &[&'a Answer<'a>] {
        &self.tables.solutions
    }
}
