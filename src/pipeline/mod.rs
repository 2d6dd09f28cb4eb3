//! Each command from end to end: a producer reads and derives, and `document` sets what it made.

mod built_in;
mod by_rules;
#[cfg(feature = "cli")]
pub mod claims;
#[cfg(feature = "cli")]
mod counterexample;
#[cfg(feature = "cli")]
pub mod generation;
mod guided;
mod producer;
mod run;

use askama::Template;
pub use producer::run;
pub use run::{Arenas, Reduced, Shape};
use run::{Derived, Stepped};

use crate::derivation::{Rule, Sheet, Size, SlotKind, Wanted};
use crate::error::Error;
use crate::exercise::{Asked, Exercise};
use crate::notation::{Blanks, Printer};
use crate::options::{Format, Options};
use crate::output::Output;
use crate::slides::{Deck, DeckOptions, Pace};
use crate::source::Input;
use crate::{document, render};

pub fn derive(input: Input, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let run = run(&arenas, input, options)?;
    let Derived { derivations, failure } = run.derivations(Wanted::by(options))?;
    let output = match &derivations[..] {
        [only] if !options.all || failure.is_some() => {
            document::derivation(only, &Blanks::default(), run.printer())
        }
        all => document::derivations(all, "Derivation", run.printer()),
    };
    Ok(output?.concluded(failure, run.warnings()))
}

/// Only the result. A program that has none prints nothing.
pub fn value(input: Input, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let run = run(&arenas, input, options)?;
    Ok(document::lines(&run.values()?, run.printer())?.concluded(run.failure()?, run.caveats()))
}

/// Only the size of the derivation.
pub fn statistics(input: Input, options: &Options) -> Result<Output, Error> {
    #[derive(Template)]
    #[template(path = "statistics.txt")]
    struct Statistics {
        size: Size,
    }

    refuse_all("`--stats`", options)?;
    let arenas = Arenas::default();
    let run = run(&arenas, input, options)?;
    let output = Output::new(render::written(&Statistics { size: run.size() }, options.limits)?);
    Ok(output.concluded(run.failure()?, run.caveats()))
}

/// The grammar and every rule, or only the rules that are `named`.
pub fn rules(named: &[String], options: &Options) -> Result<Output, Error> {
    refuse_all("`rules` with no goal", options)?;
    let arenas = Arenas::default();
    let (sheet, warnings) = match &options.system {
        Some(system) => by_rules::sheet(&arenas, system, options)?,
        None => (built_in::sheet(&arenas, options), Vec::new()),
    };
    Ok(document::rules(&chosen(sheet, named)?, &Printer::new(&arenas.quotes.tokens, options))?
        .concluded(None, warnings))
}

/// Only the rules that a program's derivation uses.
pub fn rules_used(input: Input, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let run = run(&arenas, input, options)?;
    Ok(document::rules(&run.schemas().into(), run.printer())?.concluded(run.failure()?, run.warnings()))
}

/// The rules that are `named`, in that order, by a course's names or their own. With no names it is the whole `sheet`.
fn chosen<'a>(sheet: Sheet<'a>, named: &[String]) -> Result<Sheet<'a>, Error> {
    let schema = |name: &String| {
        let known = || sheet.schemas.iter().map(|schema| schema.rule.name);
        let by = |name_of: fn(&Rule<'a>) -> &'a str| {
            let all = sheet.schemas.iter().filter(|schema| name_of(&schema.rule) == name);
            Some(Vec::from_iter(all.cloned())).filter(|all| !all.is_empty())
        };
        by(|rule| rule.name).or_else(|| by(|rule| rule.key)).ok_or_else(|| {
            Error::usage(format!("no rule is called {name}"))
                .suggest(name, known())
                .note(format!("the rules are {}", Vec::from_iter(known()).join(", ")))
        })
    };
    if named.is_empty() {
        Ok(sheet)
    } else {
        named.iter().map(schema).collect::<Result<Vec<_>, _>>().map(|all| all.concat().into())
    }
}

/// The systems that come with `derive`.
pub fn systems(options: &Options) -> Result<Output, Error> {
    #[derive(Template)]
    #[template(path = "systems.txt")]
    struct Systems;

    render::written(&Systems, options.limits).map(Output::new)
}

/// The text of the system's rule file.
pub fn source(options: &Options) -> Result<Output, Error> {
    let system = options.system.as_ref().ok_or_else(|| {
        Error::usage("the built-in language has no rule file")
            .help("`--system rcfae` and `--system eager` state its rules")
    })?;
    Ok(Output::new(system.source().into()))
}

pub fn reduce(input: Input, shown: Reduced, options: &Options) -> Result<Output, Error> {
    refuse_all("`reduce`", options)?;
    match &options.system {
        Some(system) => by_rules::reduce(system, input, shown, options),
        None => built_in::reduce(input, shown, options),
    }
}

/// A derivation or a reduction with blanks, or its solution.
pub fn exercise(input: Input, shape: Shape, exercise: &Exercise, options: &Options) -> Result<Output, Error> {
    refuse_all("`exercise`", options)?;
    if options.format == Format::Json {
        return Err(
            Error::usage("JSON has no blanks").help("`--format outline` gives a sheet to fill in and check")
        );
    }
    let arenas = Arenas::default();
    let for_trees = exercise.asked.contains(&Asked::Slots(SlotKind::Context)).then_some("`--blank envs`");
    if let Some(Stepped { sequence, printer, failure, warnings, .. }) =
        stepped(&arenas, input, settled(shape, for_trees, options)?, false, options)?
    {
        let (blanks, warning) = exercise
            .blanks_in_reduction(&sequence, options)
            .map_err(|error| failure.clone().unwrap_or(error))?;
        let mut output = document::sequence(&sequence, sequence.start, &blanks, &printer)?;
        output.warnings.extend(warning);
        return Ok(output.concluded(failure, warnings));
    }
    let run = run(&arenas, input, options)?;
    let Derived { derivations, failure } =
        run.derivations(Wanted { named_maps: true, ..Wanted::by(options) })?;
    let (blanks, warning) =
        exercise.blanks(&derivations[0], options).map_err(|error| failure.clone().unwrap_or(error))?;
    let mut output = document::derivation(&derivations[0], &blanks, run.printer())?;
    output.warnings.extend(warning);
    Ok(output.concluded(failure, run.warnings()))
}

/// One deck that builds all `inputs`, each in that `shape`.
pub fn slides(
    shape: Shape,
    inputs: &[Input],
    deck: &DeckOptions,
    options: &Options,
) -> Result<Output, Error> {
    let shape = settled(shape, (deck.pace == Pace::Call).then_some("`--step call`"), options)?;
    let (options, arenas) = (&Options { cut: true, ..options.clone() }, Arenas::default());
    let is_reduced = matches!(shape, Shape::Reduction | Shape::Redexes);
    let deck = &DeckOptions { is_big_step: options.system.is_none() && !is_reduced, ..deck.clone() };
    let (mut deck, mut failure, mut warnings) =
        (Deck::new(&arenas.quotes.tokens, deck, options)?, None, Vec::new());
    for &input in inputs {
        let (stuck, doubts) = match stepped(&arenas, input, shape, true, options)? {
            Some(Stepped { sequence, schemas, failure, warnings, .. }) => {
                deck.add_reduction(&sequence, &schemas)?;
                (failure, warnings)
            }
            None => {
                let run = run(&arenas, input, options)?;
                deck.check_room_for(run.steps(options.levels()))?;
                let derived =
                    run.derivations(Wanted { narration: true, schemas: true, ..Wanted::by(options) })?;
                derived.derivations.iter().try_for_each(|derivation| deck.add(derivation))?;
                (derived.failure, run.warnings())
            }
        };
        failure = failure.or(stuck);
        let new: Vec<_> = doubts.into_iter().filter(|warning| !warnings.contains(warning)).collect();
        warnings.extend(new);
    }
    Ok(deck.finish()?.concluded(failure, warnings))
}

/// A flag that is only for trees asks for one. `own` is such a flag of the command's.
fn settled(shape: Shape, own: Option<&str>, options: &Options) -> Result<Shape, Error> {
    let flags = [
        (options.all, "`--all`"),
        (options.depth.is_some(), "`--depth`"),
        (options.guided.is_some(), "`--from`"),
        (!options.pointers.is_empty(), "pointing at a step"),
    ];
    match (flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag)).or(own), shape) {
        (None, _) => Ok(shape),
        (Some(_), Shape::Usual | Shape::Tree) => Ok(Shape::Tree),
        (Some(flag), _) => Err(Error::usage(format!("{flag} means nothing for a reduction"))),
    }
}

/// The reduction of `input`, unless its `shape` is a tree. Maps that are not `named` are written out.
fn stepped<'a>(
    arenas: &'a Arenas<'a>,
    input: Input<'a>,
    shape: Shape,
    named: bool,
    options: &'a Options,
) -> Result<Option<Stepped<'a>>, Error> {
    match (shape, &options.system) {
        (Shape::Tree, _) | (Shape::Usual, None) => Ok(None),
        (_, Some(system)) => by_rules::stepped(arenas, system, input, shape, named, options),
        (_, None) => built_in::stepped(arenas, input, shape, options).map(Some),
    }
}

fn refuse_all(what: &str, options: &Options) -> Result<(), Error> {
    if options.all { Err(Error::usage(format!("`--all` means nothing for {what}"))) } else { Ok(()) }
}
