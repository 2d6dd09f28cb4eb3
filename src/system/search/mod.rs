//! The search for a derivation.
//!
//! A goal is worked once and keeps its answers, so all who ask it share them. At first each form that gives
//! outputs is taken to be a function, and is asked with its outputs left open. The search starts again if
//! that proves wrong, and in a fair order if going depth first does not end.

mod answer;
mod asking;
mod attempt;
mod binders;
mod conditions;
mod depth_first;
mod direct;
mod fair;
pub mod furthest;
mod known;
mod operations;
mod patterns;
pub mod retrace;
mod scope;
mod tables;
mod unify;

pub use answer::{Answer, Goal, Link};
pub use asking::Desk;
pub use attempt::{Attempt, Pause};
pub use operations::in_order_of_use;
pub use patterns::Extent;
pub use scope::{Halt, Miss, Need, Scope, Store, Waiting};
use tables::Stop;
pub use tables::{Cause, DeadEnd, SearchArenas, Setting, TableId, Tables};
pub use unify::{Outcome, bindings};

use super::grammar::Id;
use super::rules::{Pattern, Question};
use crate::limits::Limit;
use crate::source::Span;

/// A fair search keeps every attempt, so its goals cost more. It may use one part in so many of the limits.
const FAIR_SHARE: usize = 4;
/// Once the fast path has passed a limit, the others get about so many nodes: enough to show what repeats.
const SECOND_LOOK: usize = 50_000;

pub struct Search<'a> {
    /// The question's own unknowns.
    pub scope: Scope<'a>,
    pub tables: Tables<'a>,
    /// Why it ended before it had all the answers that were wanted, and at which line.
    pub halt: Option<(Halt, Span)>,
}

/// Searches until `question` has `wanted` answers, or all that it can have.
pub fn search<'a>(
    setting: Setting<'a>,
    question: &'a Question<'a>,
    wanted: usize,
) -> Result<Search<'a>, Miss<'a>> {
    let grammar = setting.store.terms.grammar;
    let mut is_function: Vec<_> = grammar.forms.iter().map(|form| form.has_outputs()).collect();
    let form = &grammar[question.line.form.unwrap_or_default()];
    let mut outputs = question.line.slots().iter().enumerate().filter(|(slot, _)| form.is_output(*slot));
    let may_open = outputs.all(|(_, pattern)| matches!(pattern, Pattern::Variable(_)));
    let (mut is_fair, mut runaway): (bool, Option<Search>) = (false, None);
    let (mut is_first, mut share) = (wanted == 1, 1);
    loop {
        let mut tables =
            Tables::new(setting, is_function.clone(), if is_fair { share.max(FAIR_SHARE) } else { share });
        let mut scope = Scope::new(setting.store, &question.variables, question.line, 0);
        let request = scope.question(question.line, &mut tables.desk, may_open)?;
        tables.table(request, TableId::ROOT, true);
        if std::mem::take(&mut is_first) {
            match direct::search(&mut tables, &scope) {
                Some(answer) if tables.add(TableId::ROOT, answer).is_ok() => {
                    return Ok(Search { scope, tables, halt: None });
                }
                _ if tables.passed().is_some() => share = (setting.store.limits.nodes / SECOND_LOOK).max(1),
                _ => {}
            }
            continue;
        }
        let stop = if is_fair {
            fair::search(&mut tables, wanted)
        } else {
            depth_first::search(&mut tables, wanted)
        };
        let halt = match stop {
            Ok(()) => None,
            Err(Stop::Relation(form)) => {
                (is_function[form.index()], is_fair, runaway) = (false, false, None);
                continue;
            }
            Err(Stop::Loop) => {
                is_fair = true;
                continue;
            }
            Err(Stop::Halt(Halt::Limit(Limit::Nodes), span)) if is_fair => {
                Some((Halt::Limit(Limit::Work), span))
            }
            Err(Stop::Halt(halt, span)) => Some((halt, span)),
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
    pub fn answers(&self) -> Vec<&'a Answer<'a>> {
        self.tables[TableId::ROOT].answers().collect()
    }
}
