//! `derive generate`: goals that differ, and are about as hard as each other.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::run::Arenas;
use crate::error::{Error, ErrorKind};
use crate::limits::{Limit, Limits};
use crate::notation::Printer;
use crate::notation::plain::Plain;
use crate::options::{Options, Semantics, System};
use crate::source::Span;
use crate::system::grammar::{Index, Metavariable};
use crate::system::invention::{Inventor, Miss, Wish};
use crate::system::term::Term;
use crate::system::{Loaded, Phrasing, Reduction};

pub struct Order {
    pub seed: u64,
    pub uses: Vec<String>,
    pub steps: Option<RangeInclusive<u32>>,
}

/// `options` for a search that is one among thousands. It may use so many `nodes`, and more if the user has raised that limit.
pub(super) fn for_one_case(options: &Options, nodes: usize) -> Options {
    let nodes = (options.limits.nodes.saturating_mul(nodes) / Limits::default().nodes).max(1);
    Options {
        limits: Limits { nodes, digits: options.limits.digits.min(nodes), ..options.limits },
        ..options.clone()
    }
}

/// `term` on one line, so that it reads back.
pub(super) fn spelled<'a>(
    term: &'a Term<'a>,
    loaded: &'a Loaded<'a>,
    arenas: &'a Arenas<'a>,
    options: &'a Options,
) -> Result<String, Error> {
    let (phrasing, printer) = (
        Phrasing::new(loaded, &arenas.quotes.phrases, options).in_full(),
        Printer::new(&arenas.quotes.tokens, options),
    );
    phrasing.proofread(term);
    let text = Plain::of(options).text(options.limits.output, |out| printer.phrase(phrasing.term(term), out));
    text.map_err(|_| options.limits.passed(Limit::Output))
}

/// So many goals. The first ones are the same for any `count`.
pub fn goals(order: &Order, count: usize, options: &Options) -> Result<Vec<String>, Error> {
    // The built-in language has the rules of a shipped system.
    let built_in = System::shipped(if options.semantics == Semantics::Env { "rcfae" } else { "eager" })?;
    let (system, mut goals, mut seen) =
        (options.system.as_ref().unwrap_or(&built_in), Vec::new(), BTreeSet::new());
    options.system.iter().try_for_each(|_| options.refuse_built_in_flags())?;
    let most = order.steps.as_ref().map_or(0, |steps| *steps.end() as usize);
    let limited = for_one_case(options, 100 + 10 * most);
    while goals.len() < count {
        let goal = goal(system, order, &seen, &limited)?;
        seen.insert(goal.clone());
        goals.push(goal);
    }
    Ok(goals)
}

fn goal(system: &System, order: &Order, seen: &BTreeSet<String>, options: &Options) -> Result<String, Error> {
    let arenas = Arenas::default();
    let loaded = &*arenas.loaded.alloc(Loaded::read(&arenas.system, system, options)?);
    let names = || loaded.rules.iter().filter(|rule| rule.is_inference()).map(|rule| rule.name);
    if let Some(name) = order.uses.iter().find(|&name| names().all(|known| known != name)) {
        return Err(Error::usage(format!("`--uses`: no rule is called {name}")).suggest(name, names()));
    }
    let text = |goal| {
        spelled(
            loaded.start.as_ref().and_then(|start| start.put_in(goal)).unwrap_or(goal),
            loaded,
            &arenas,
            options,
        )
    };
    let phrasing = || Phrasing::new(loaded, &arenas.quotes.phrases, options);
    let reduce = |goal| {
        let question = loaded.ask(goal, Span::default()).ok()?;
        Reduction::run(loaded, question, false, false, phrasing, &|_| String::new()).ok()?.finished()
    };
    let is_reduction = loaded.start.as_ref().is_some_and(|start| !start.finals.is_empty());
    let steps = order.steps.clone().unwrap_or(if is_reduction { 3..=8 } else { 5..=12 });
    let wish = Wish {
        judgment: open_judgment(loaded),
        uses: &order.uses,
        steps: steps.clone(),
        reduce: if is_reduction { Some(&reduce) } else { None },
        is_new: &|goal| text(goal).is_ok_and(|text| !seen.contains(&text)),
    };
    let goal = Inventor::new(loaded, order.seed, seen.len() as u64).goal_for(&wish);
    text(goal.map_err(|miss| unmet(miss, &steps, seen.len()))?)
}

/// That of `start`, or else the first form with a metavariable for each input.
fn open_judgment<'a>(loaded: &Loaded<'a>) -> &'a Term<'a> {
    let (terms, form) = (loaded.terms, &loaded.terms.grammar.forms[0]);
    let slot = |(nth, &(slot, _)): (usize, &(Metavariable<'a>, _))| match form.is_output(nth) {
        true => terms.hole(nth),
        false => terms.metavariable(Metavariable { index: Index::Number(nth as i64 + 1), ..slot }),
    };
    let first = || terms.node(form.constructor, &Vec::from_iter(form.slots.iter().enumerate().map(slot)));
    loaded.start.as_ref().map_or_else(first, |start| start.judgment)
}

/// Which part of the order could not be met, after so many goals were `found`.
fn unmet(miss: Option<Miss>, steps: &RangeInclusive<u32>, found: usize) -> Error {
    let steps = format!("{} to {} steps", steps.start(), steps.end());
    let (why, help) = match miss {
        None => (
            "no goal was found that has a derivation".to_owned(),
            "a `start` line says which judgment goals are about",
        ),
        Some(Miss { unused, .. }) if !unused.is_empty() => (
            format!("no goal of {steps} was found that uses {}", unused.join(" and ")),
            "allow more `--steps`, or ask for fewer rules",
        ),
        Some(Miss { is_repeated: true, .. }) => {
            (format!("only {found} different goals of {steps} were found"), "allow other `--steps`")
        }
        Some(Miss { steps: nearest, .. }) => {
            (format!("no goal of {steps} was found; the nearest has {nearest}"), "allow other `--steps`")
        }
    };
    Error::new(ErrorKind::NoDerivation, why).help(help)
}
