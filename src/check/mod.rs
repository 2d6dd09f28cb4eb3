//! Checks a derivation that a person wrote, one step at a time and without the evaluator.
//!
//! `lines`, `judgments`, `claim` and `outline` read it. `rules` holds one step against its rule, and
//! `blame` decides which step a mismatch is the fault of.

mod blame;
mod claim;
mod judgments;
mod legend;
mod lines;
mod marks;
mod model;
mod outline;
mod rules;
mod trial;
mod variables;
mod verdict;

use blame::Marker;
use judgments::JudgmentReader;
use legend::{Abbreviation, Reading};
use lines::Splitter;
pub use marks::{Finding, Marks};
use model::{EnvId, Model, Value, ValueId};
use outline::{Goal, WrittenDerivation};

use crate::error::Error;
use crate::language::syntax::parse::Binding;
use crate::language::syntax::reader::Reader;
use crate::language::syntax::{Kind, Program, Term, Terms, parse, respell};
use crate::options::{Choice, Options, Semantics};
use crate::quote::{QuoteArenas, Quoter};
use crate::source::{Input, Sources, Span};
use crate::stack;

/// Units of work allowed for each byte of the derivation, on top of the limit's own.
const WORK_PER_BYTE: usize = 16;

/// What was set as the exercise.
#[derive(Clone, Copy, Default)]
pub struct Task<'t> {
    pub program: Option<&'t str>,
    /// If `None`, a derivation may follow either.
    pub semantics: Option<Semantics>,
}

pub fn check(input: Input, task: Task, options: &Options) -> Result<Marks, Error> {
    let text = respell::plain_letters(input.text);
    let mut sources = Sources::of(input.name, input.text);
    let (terms, arenas) = (Terms::default(), QuoteArenas::default());
    mark(&terms, &arenas, &text, &mut sources, task, options).map_err(|error| error.locate(&sources))
}

/// Refuses a task that no derivation could be checked against.
pub fn validate(task: Task, options: &Options) -> Result<(), Error> {
    check(Input::program("∅ ⊢ 0 ⇒ 0"), Task { semantics: None, ..task }, options).map(drop)
}

fn mark<'a, 's>(
    terms: &'a Terms<'a>,
    arenas: &'a QuoteArenas<'a>,
    text: &'a str,
    sources: &mut Sources<'s>,
    task: Task<'s>,
    options: &'s Options,
) -> Result<Marks, Error>
where
    's: 'a,
{
    let limits = options.limits;
    let reader = Reader::new(terms, text, 0, limits);
    let splitter = Splitter::new(&reader, text, &options.notation);
    let (lines, semantics) = (splitter.lines(text)?, splitter.semantics);
    let mut judgments = JudgmentReader::new(&reader, semantics, &options.notation);
    judgments.collect(&lines);
    let given = define(&mut judgments, sources, options)?;
    let mut outline = WrittenDerivation::read(&lines, &mut judgments)?;
    for (name, term) in given {
        outline.findings.extend(judgments.contradiction(name.as_str(), term)?);
    }
    if outline.steps.is_empty() {
        let error = Error::syntax("there is no derivation here").at(Span::default(), "");
        return Err(error.help("`derive --format outline EXPR` shows the form"));
    }
    let mut model = judgments.model;
    let set = match (task.semantics.filter(|required| *required != semantics), task.program) {
        (Some(required), _) => {
            Some(Err(format!("the derivation should follow the `{}` semantics", required.word())))
        }
        (None, Some(text)) => {
            let program = Program::read(terms, sources, Input { name: "--against", text }, options)?;
            Some(Ok(goal(&program, semantics, &mut model)?))
        }
        (None, None) => None,
    };
    let quoter = Quoter::new(arenas, options, &[]);
    let budget = limits.work().saturating_add(terms.work() + text.len() * WORK_PER_BYTE);
    Marker::new(outline, model, &quoter, semantics, budget).mark(set).map_err(|limit| limits.passed(limit))
}

/// The names of `--define` need no line in the legend.
fn define<'a, 's: 'a>(
    judgments: &mut JudgmentReader<'_, 'a>,
    sources: &mut Sources<'s>,
    options: &'s Options,
) -> Result<Vec<Binding<'a>>, Error> {
    let (terms, mut given) = (judgments.reader.terms, Vec::<Binding>::new());
    for text in options.define.iter().rev() {
        let (name, term) = parse::definition(terms, sources.add("--define", text), options.limits)?;
        judgments
            .define(Abbreviation { term: Reading::Given(term), ..Abbreviation::new(name.as_str(), "", 0) });
        if given.iter().all(|(later, _)| *later != name) {
            given.push((name, term));
        }
    }
    Ok(given)
}

/// The goal that `program` sets.
fn goal<'a>(program: &Program<'a>, semantics: Semantics, model: &mut Model<'a>) -> Result<Goal<'a>, Error> {
    let terms = model.terms;
    let (mut env, mut given) = (EnvId::EMPTY, Vec::new());
    let close = |term, given: &[_]| {
        given
            .iter()
            .rfold(terms.without_definitions(term), |term, &(name, z)| terms.substitute(term, name, z))
    };
    for &(name, term) in &program.environment {
        let meaning = close(term, &given);
        if !meaning.canonical {
            return Err(Error::usage("to check against it, `--env` must give values")
                .at(term.span, "this would have to be evaluated"));
        }
        match semantics {
            Semantics::Subst => given.push((name, meaning)),
            Semantics::Env => {
                let captured = if terms.first_free(meaning).is_some() { env } else { EnvId::EMPTY };
                let value = value(meaning, captured, model);
                env = model.extend(env, name, value);
            }
        }
    }
    Ok(Goal { env, term: Some(close(program.term, &given)) })
}

/// The value that a canonical form is under `env`.
fn value<'a>(term: &'a Term<'a>, env: EnvId, model: &mut Model<'a>) -> ValueId {
    let value = stack::grow(|| match term.kind {
        Kind::Fun(lambda) => Some(Value::Closure(lambda, env)),
        Kind::Tuple(components) => {
            Some(Value::Tuple(components.iter().map(|term| value(term, env, model)).collect()))
        }
        Kind::Alt(tag, payload) => Some(Value::Alt(tag, value(payload, env, model))),
        _ => None,
    });
    match value {
        Some(value) => model.value(value),
        None => model.form(term),
    }
}
