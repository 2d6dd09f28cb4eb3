//! The search for a derivation, which drives the machine with answers from tables.
//!
//! This is tabled resolution, as in Chen and Warren's SLG, and it borrows the words of Chalk's engine: each goal has
//! a *table* of *answers*, and an attempt that can be put aside and resumed is a *strand*. A goal is worked once, so
//! all who ask it share its answers. It departs from SLG in two ways:
//!
//! - At first each form that gives outputs is taken to be a function, and is asked with its outputs left open.
//!   The search starts again if that proves wrong.
//! - It goes depth first, and starts again in a fair order only if a goal needs itself or a limit is reached.

mod answer;
mod depth_first;
mod fair;
pub mod furthest;
mod index;
pub mod replay;
mod tables;

pub use answer::{Answer, SearchArenas, Strand};
use tables::Interruption;
pub use tables::{Cause, DeadEnd, Setting, TableId, Tables};

use super::grammar::Id;
use super::machine::{Goal, Halt, Miss, Pass, Scope};
use super::rules::{Pattern, Question};
use crate::limits::Limit;
use crate::source::Span;

/// A fair search keeps every strand, so its goals cost more. It may use one part in so many of the limits.
const FAIR_SHARE: usize = 4;

pub struct Search<'a> {
    /// The question's own unknowns.
    pub scope: Scope<'a>,
    pub tables: Tables<'a>,
    /// Why it ended before it had all the answers that were wanted, and at which line.
    pub halt: Option<(Halt, Span)>,
}

/// Searches until `question` has `wanted` answers, or all that it can have. Fails if the question has no value.
pub fn search<'a>(
    setting: Setting<'a>,
    question: &'a Question<'a>,
    wanted: usize,
) -> Result<Search<'a>, Miss<'a>> {
    let grammar = setting.universe.terms.grammar;
    let (mut is_function, form) = (grammar.functions(), &grammar[question.line.form.unwrap_or_default()]);
    let mut outputs = question.line.slots().iter().enumerate().filter(|(slot, _)| form.is_output(*slot));
    let may_open = outputs.all(|(_, pattern)| matches!(pattern, Pattern::Variable(_)));
    let (mut is_fair, mut runaway): (bool, Option<Search>) = (false, None);
    loop {
        let mut tables = Tables::new(setting, is_function.clone(), if is_fair { FAIR_SHARE } else { 1 });
        let mut scope = Scope::new(setting.universe, &question.variables, question.line, 0);
        let (goal, _) =
            scope.subgoal(question.line, if may_open { &is_function } else { &[] }, Pass::Defining)?;
        let (supply, inputs) =
            (&setting.universe.supply, goal.slots.iter().zip(0..).filter(|(_, nth)| !form.is_output(*nth)));
        let taken = supply.is_used_by(goal.form).then(|| supply.taken_by(inputs.map(|(&input, _)| input)));
        tables.table(Goal { taken, ..goal }, TableId::ROOT, true);
        let order = if is_fair { fair::search } else { depth_first::search };
        let halt = match order(&mut tables, wanted) {
            Ok(()) => None,
            Err(Interruption::Relation(form)) => {
                (is_function[form.index()], is_fair, runaway) = (false, false, None);
                continue;
            }
            Err(Interruption::Loop) => {
                is_fair = true;
                continue;
            }
            Err(Interruption::Halt(Halt::Limit(Limit::Nodes), span)) if is_fair => {
                Some((Halt::Limit(Limit::Work), span))
            }
            Err(Interruption::Halt(halt, span)) => Some((halt, span)),
        };
        let search = Search { scope, tables, halt };
        match (halt, runaway.take()) {
            (Some(_), Some(first)) if search.answers().len() <= first.answers().len() => return Ok(first),
            (Some((Halt::Limit(Limit::Nodes | Limit::Work), _)), None) if !is_fair => {
                (is_fair, runaway) = (true, Some(search))
            }
            _ => return Ok(search),
        }
    }
}

impl<'a> Search<'a> {
    pub fn answers(&self) -> &[&'a Answer<'a>] {
        self.tables[TableId::ROOT].answers()
    }
}
