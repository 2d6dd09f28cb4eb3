//! Each command from end to end: the built-in language reads and evaluates a program, and `document` sets it.

use askama::Template;

use crate::derivation::Derivation;
use crate::error::Error;
use crate::exercise::Exercise;
use crate::explain::Explainer;
use crate::language::semantics::{self, Evaluation, Goal, Reduction, Store};
use crate::language::syntax::Program;
use crate::language::view::Wanted;
use crate::notation::Blanks;
use crate::options::{Format, Options, Semantics};
use crate::output::Output;
use crate::quote::{QuoteArenas, Quoter};
use crate::slides::{Deck, DeckOptions};
use crate::source::{Input, Sources};
use crate::{document, render};

/// Owns everything that a run makes.
#[derive(Default)]
pub struct Arenas<'a> {
    store: Store<'a>,
    quotes: QuoteArenas<'a>,
}

/// A program that has been read, and what is needed to speak of it.
pub struct Run<'a> {
    store: &'a Store<'a>,
    sources: Sources<'a>,
    program: Program<'a>,
    pub quoter: Quoter<'a>,
}

pub fn derive(input: Input, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    let evaluation = run.evaluation()?;
    let output =
        document::derivation(&run.derivation(&evaluation, false), &Blanks::default(), &run.quoter.printer)?;
    Ok(run.concluded(output, run.failure(&evaluation)))
}

/// Only the result. A program that has none prints nothing.
pub fn value(input: Input, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    let evaluation = run.evaluation()?;
    let value = evaluation.root.value.map(|value| run.quoter.phrasing.value(value));
    Ok(run.concluded(document::line(value, &run.quoter.printer)?, run.failure(&evaluation)))
}

/// Only the size of the derivation.
pub fn statistics(input: Input, options: &Options) -> Result<Output, Error> {
    #[derive(Template)]
    #[template(path = "statistics.txt")]
    struct Statistics<'r, 'a> {
        evaluation: &'r Evaluation<'a>,
    }

    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    let evaluation = run.evaluation()?;
    let output = Output::new(render::written(&Statistics { evaluation: &evaluation }, options.limits)?);
    Ok(run.concluded(output, run.failure(&evaluation)))
}

pub fn rules(options: &Options) -> Result<Output, Error> {
    let arenas = QuoteArenas::default();
    let quoter = Quoter::new(&arenas, options, &[]);
    document::rules(&quoter.phrasing.schemas(), &quoter.printer)
}

/// Only the rules that a program's derivation uses.
pub fn rules_used(input: Input, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    let evaluation = run.evaluation()?;
    let schemas =
        run.quoter.phrasing.schemas_of(&evaluation.nodes(usize::MAX).map(|node| node.rule).collect());
    Ok(run.concluded(document::rules(&schemas, &run.quoter.printer)?, run.failure(&evaluation)))
}

pub fn reduce(input: Input, options: &Options) -> Result<Output, Error> {
    let (options, arenas) = (&Options { semantics: Semantics::Subst, ..options.clone() }, Arenas::default());
    let run = Run::read(&arenas, input, options)?;
    let ((reduction, failure), Quoter { phrasing, printer }) = (run.reduction()?, &run.quoter);
    let output = document::sequence(
        &phrasing.sequence(&reduction, &run.program),
        phrasing.term(run.program.term),
        printer,
    )?;
    Ok(run.concluded(output, failure))
}

/// Only the term that a reduction ends in.
pub fn reduced_value(input: Input, options: &Options) -> Result<Output, Error> {
    let (options, arenas) = (&Options { semantics: Semantics::Subst, ..options.clone() }, Arenas::default());
    let run = Run::read(&arenas, input, options)?;
    let (reduction, failure) = run.reduction()?;
    let value = reduction.end.ok().map(|value| run.quoter.phrasing.value(value));
    Ok(run.concluded(document::line(value, &run.quoter.printer)?, failure))
}

/// A derivation with blanks, or its solution.
pub fn exercise(input: Input, exercise: &Exercise, options: &Options) -> Result<Output, Error> {
    if options.format == Format::Json {
        return Err(
            Error::usage("JSON has no blanks").help("`--format outline` gives a sheet to fill in and check")
        );
    }
    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    let evaluation = run.evaluation()?;
    let (derivation, failure) = (run.derivation(&evaluation, false), run.failure(&evaluation));
    let (blanks, warning) =
        exercise.blanks(&derivation, options.style).map_err(|error| failure.clone().unwrap_or(error))?;
    let mut output = document::derivation(&derivation, &blanks, &run.quoter.printer)?;
    output.warnings.extend(warning);
    Ok(run.concluded(output, failure))
}

/// One deck for all of `inputs`.
pub fn slides(inputs: &[Input], deck: &DeckOptions, options: &Options) -> Result<Output, Error> {
    let (options, arenas) = (&Options { cut: true, ..options.clone() }, Arenas::default());
    let (mut deck, mut failure, mut warnings) =
        (Deck::new(&arenas.quotes.tokens, deck, options)?, None, Vec::new());
    for &input in inputs {
        let run = Run::read(&arenas, input, options)?;
        let evaluation = run.evaluation()?;
        deck.check_room_for(evaluation.nodes(options.levels()).count())?;
        deck.add(&run.derivation(&evaluation, true))?;
        failure = failure.or_else(|| run.failure(&evaluation));
        warnings.extend(run.program.warnings);
    }
    let output = deck.finish()?;
    Ok(Output { failure, warnings: [warnings, output.warnings].concat(), ..output })
}

impl<'a> Run<'a> {
    pub fn read(arenas: &'a Arenas<'a>, input: Input<'a>, options: &'a Options) -> Result<Self, Error> {
        let (store, mut sources) = (&arenas.store, Sources::default());
        let program = Program::read(&store.terms, &mut sources, input, options)
            .map_err(|error| error.locate(&sources))?;
        Ok(Self {
            store,
            sources,
            program,
            quoter: Quoter::new(&arenas.quotes, options, &store.terms.names()),
        })
    }

    pub fn evaluation(&self) -> Result<Evaluation<'a>, Error> {
        let (options, explainer) = (self.quoter.printer.options, self.explainer());
        let evaluation = semantics::evaluate(self.store, &self.program, options.semantics, options.limits);
        let evaluation = evaluation.map_err(|halt| explainer.halt(halt))?;
        evaluation.failure.map_or(Ok(()), |(why, node)| explainer.refuse_foreign(why, node.goal.term))?;
        Ok(evaluation)
    }

    /// As much of `evaluation` as the format shows.
    pub fn derivation(&self, evaluation: &Evaluation<'a>, is_for_deck: bool) -> Derivation<'a> {
        let options = self.quoter.printer.options;
        let is_json = options.format == Format::Json;
        let wanted = Wanted {
            levels: if is_json { usize::MAX } else { options.levels() },
            narration: is_for_deck,
            schemas: is_for_deck || options.format == Format::Html,
            all_maps: is_json,
        };
        self.quoter.phrasing.derivation(evaluation, &self.program, wanted)
    }

    /// Why `evaluation` is unfinished, if it is.
    fn failure(&self, evaluation: &Evaluation<'a>) -> Option<Error> {
        evaluation.failure.map(|(why, node)| self.explainer().failure(why, node.goal))
    }

    fn reduction(&self) -> Result<(Reduction<'a>, Option<Error>), Error> {
        let explainer = self.explainer();
        let reduction = semantics::reduce(self.store, &self.program, self.quoter.printer.options.limits);
        let reduction = reduction.map_err(|halt| explainer.halt(halt))?;
        let Err((why, term)) = reduction.end else { return Ok((reduction, None)) };
        explainer.refuse_foreign(why, term)?;
        Ok((reduction, Some(explainer.failure(why, Goal { env: None, term }))))
    }

    /// `output`, with the program's `failure` and the doubts about its text.
    fn concluded(&self, output: Output, failure: Option<Error>) -> Output {
        Output { failure, warnings: [&self.program.warnings[..], &output.warnings].concat(), ..output }
    }

    fn explainer(&self) -> Explainer<'_, 'a> {
        Explainer {
            quoter: &self.quoter,
            terms: &self.store.terms,
            program: &self.program,
            sources: &self.sources,
        }
    }
}
