//! `derive generate`: goals that differ, and are about as hard as each other.

use std::ops::RangeInclusive;

use super::run::Arenas;
use crate::error::{Error, ErrorKind};
use crate::limits::{Limit, Limits};
use crate::notation::Printer;
use crate::notation::plain::Plain;
use crate::options::{Options, System};
use crate::source::Span;
use crate::system::grammar::{FormId, Index, Metavariable};
use crate::system::invention::{Inventor, Miss, Novelty, Purpose, Wish};
use crate::system::parser::written_form;
use crate::system::rules::{Claim, Start, forms_needed};
use crate::system::term::Term;
use crate::system::{Loaded, Phrasing, Reduction, SmallStep};

const START: &str = "a `start` line says which judgment the goals are of";
/// One unlucky search must not fail a whole class. Each has its own arenas, so more of them need no more memory.
const SEARCHES: u64 = 3;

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
    let built_in = System::built_in(options.semantics)?;
    let (system, mut goals) = (options.system.as_ref().unwrap_or(&built_in), Vec::new());
    options.system.iter().try_for_each(|_| options.refuse_built_in_flags())?;
    let most = order.steps.as_ref().map_or(0, |steps| *steps.end() as usize);
    let limited = for_one_case(options, 100 + 10 * most);
    while goals.len() < count {
        let search = |nth: u64| goal(system, order, &goals, nth, &limited);
        goals.push((1..SEARCHES).fold(search(0), |found, nth| found.or_else(|_| search(nth)))?);
    }
    Ok(goals)
}

/// The `nth` search for a goal that is none of the `earlier` ones.
fn goal(
    system: &System,
    order: &Order,
    earlier: &[String],
    nth: u64,
    options: &Options,
) -> Result<String, Error> {
    let arenas = Arenas::default();
    let loaded = &*arenas.loaded.alloc(Loaded::read(&arenas.system, system, options)?);

    let (terms, asked) = (loaded.terms, open_judgment(loaded));
    let form = terms.form(asked).unwrap_or_default();
    check_uses(&order.uses, form, loaded)?;
    let is_reduction = SmallStep::of(form, terms.grammar).is_some_and(|step| step.is_meant(loaded));
    let typing = loaded.start.as_ref().filter(|_| is_reduction).and_then(|start| typing(start, loaded));
    let program = |goal| typing.as_ref().or(loaded.start.as_ref()).and_then(|start| start.put_in(goal));
    let text = |goal| spelled(program(goal).unwrap_or(goal), loaded, &arenas, options);
    let phrasing = || Phrasing::new(loaded, &arenas.quotes.phrases, options);
    let reduce = |mut goal| {
        if let (Some(_), Some(start)) = (&typing, &loaded.start) {
            loaded.derivation(goal)?;
            goal = start.with(program(goal)?, terms);
        }
        let question = loaded.ask(goal, Span::default()).ok()?;
        Reduction::run(loaded, question, false, false, phrasing, &|_| String::new()).ok()?.finished()
    };
    let steps = order.steps.clone().unwrap_or(5..=10);
    let wish = Wish {
        loaded,
        judgment: typing.as_ref().map_or(asked, |typing| typing.judgment),
        uses: &order.uses,
        steps: steps.clone(),
        reduce: if is_reduction { Some(&reduce) } else { None },
        novelty: &|goal| text(goal).map_or(Novelty::Repeated, |text| novelty(&text, earlier)),
    };
    let round = (nth << 32) + earlier.len() as u64;
    let goal = Inventor::new(Purpose::Goal, loaded, order.seed, round).goal_for(&wish);
    text(goal.map_err(|miss| unmet(miss, &steps, earlier.len()))?)
}

/// Refuses a rule that no goal of that `form` can use.
fn check_uses(uses: &[String], form: FormId, loaded: &Loaded) -> Result<(), Error> {
    let (grammar, rules) = (loaded.terms.grammar, || loaded.rules.iter().filter(|rule| rule.is_inference()));
    let needed = forms_needed(form, loaded.rules, grammar);
    for name in uses {
        let Some(rule) = rules().find(|rule| rule.name == name) else {
            return Err(Error::usage(format!("`--uses`: no rule is called {name}"))
                .suggest(name, rules().map(|rule| rule.name)));
        };
        let refusal =
            |why: String| Error::new(ErrorKind::NoDerivation, format!("no goal uses {name}, since {why}"));
        if !needed.contains(&rule.form()) {
            let why = format!("it has no part in deriving `{}`", written_form(&grammar[form], grammar));
            return Err(refusal(why).help(START));
        }
        if rule.assumes(grammar) {
            return Err(refusal("it assumes a premise, which might be false".to_owned()));
        }
    }
    Ok(())
}

fn novelty(text: &str, earlier: &[String]) -> Novelty {
    let shape = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
    match text {
        _ if earlier.iter().any(|it| it == text) => Novelty::Repeated,
        _ if earlier.iter().any(|it| shape(it) == shape(text)) => Novelty::OtherNumbers,
        _ => Novelty::New,
    }
}

/// `judgment` with a hole for each output.
fn asking<'a>(judgment: &'a Term<'a>, loaded: &Loaded<'a>) -> &'a Term<'a> {
    let (terms, form) =
        (loaded.terms, &loaded.terms.grammar[loaded.terms.form(judgment).unwrap_or_default()]);
    let slot = |(nth, &slot)| if form.is_output(nth) { terms.hole(nth) } else { slot };
    terms.rebuilt(judgment, &Vec::from_iter(judgment.operands.iter().enumerate().map(slot)))
}

/// That of `start`, or else the first form with a metavariable for each input.
fn open_judgment<'a>(loaded: &Loaded<'a>) -> &'a Term<'a> {
    let (terms, form) = (loaded.terms, &loaded.terms.grammar.forms[0]);
    let slots = form
        .slots
        .iter()
        .zip(1..)
        .map(|(&(slot, _), nth)| terms.metavariable(Metavariable { index: Index::Number(nth), ..slot }));
    let first = || terms.node(form.constructor, &Vec::from_iter(slots));
    asking(loaded.start.as_ref().map_or_else(first, |start| start.judgment), loaded)
}

/// The first judgment of another form that a claim supposes of the term of `start` alone, as Progress does `∅ ⊢ e : τ`.
/// It says which terms the rules of `start` are meant for.
fn typing<'a>(start: &Start<'a>, loaded: &Loaded<'a>) -> Option<Start<'a>> {
    let sort = |term: &Term| term.metavariable().map(|it| it.sort);
    let supposed = |claim: &Claim<'a>| {
        let line = claim.hypothesis.above().next().filter(|line| line.form.is_some())?;
        let judgment = Some(asking(line.written, loaded)).filter(|it| it.head != start.judgment.head)?;
        let open = Vec::from_iter(judgment.parts(|_| true).filter(|part| part.metavariable().is_some()));
        let &[place] = &open[..] else { return None };
        (sort(place) == sort(start.place)).then(|| Start { judgment, place, slot: 0, finals: Vec::new() })
    };
    loaded.claims.iter().find_map(supposed)
}

/// Which part of the order could not be met, after so many goals were `found`.
fn unmet(miss: Option<Miss>, steps: &RangeInclusive<u32>, found: usize) -> Error {
    let steps = match (steps.start(), steps.end()) {
        (1, 1) => "1 step".to_owned(),
        (least, most) if least == most => format!("{most} steps"),
        (least, most) => format!("{least} to {most} steps"),
    };
    let (why, help) = match miss {
        _ if found == 1 => (format!("only one goal of {steps} was found"), "allow other `--steps`"),
        _ if found > 1 => {
            (format!("only {found} different goals of {steps} were found"), "allow other `--steps`")
        }
        None => ("no goal was found that has a derivation".to_owned(), START),
        Some(Miss { unused, .. }) if !unused.is_empty() => (
            format!("no goal of {steps} was found that uses {}", unused.join(" and ")),
            "allow more `--steps`, or ask for fewer rules",
        ),
        Some(Miss { steps: nearest, .. }) => {
            (format!("no goal of {steps} was found; the nearest has {nearest}"), "allow other `--steps`")
        }
    };
    Error::new(ErrorKind::NoDerivation, why).help(help)
}
