//! Runs the stages one after another: text, derivation, tokens, pieces, bytes.

use crate::error::Error;
use crate::layout::{Block, Composer, Measure, Page};
use crate::limits::Limit;
use crate::notation::explain::Explainer;
use crate::notation::plain::Plain;
use crate::notation::rule_sheet::{self, Schema};
use crate::notation::{Blanks, Part, Printer, Texts};
use crate::options::{Format, Options, Semantics};
use crate::output::Output;
use crate::render;
use crate::semantics::{self, Derivation, Failure, Goal, Halt, Reduction, Store, Stuck, Value};
use crate::source::{Input, Sources, Span};
use crate::syntax::{Program, outside, walk};

/// Owns everything that a run makes.
#[derive(Default)]
pub struct Arenas<'a> {
    pub store: Store<'a>,
    pub texts: Texts<'a>,
}

/// A program that has been read, and what is needed to speak of it.
pub struct Run<'a> {
    pub store: &'a Store<'a>,
    sources: Sources<'a>,
    pub program: Program<'a>,
    pub printer: Printer<'a>,
}

pub fn derive(input: Input, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    run.show(&run.derivation()?, &Blanks::default())
}

/// Only the result. A program that has none prints nothing.
pub fn value(input: Input, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    let derivation = run.derivation()?;
    Ok(run.concluded(run.show_value(derivation.root.value)?, run.failure(&derivation)))
}

/// Only the size of the derivation.
pub fn statistics(input: Input, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    let derivation = run.derivation()?;
    Ok(run.concluded(Output::new(render::statistics(&derivation, options)?), run.failure(&derivation)))
}

pub fn rules(options: &Options) -> Result<Output, Error> {
    let texts = Texts::default();
    let printer = Printer::new(&texts, options, &[]);
    sheet(&rule_sheet::schemas(&printer), &printer)
}

/// Only the rules that a program's derivation uses.
pub fn rules_used(input: Input, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    let derivation = run.derivation()?;
    let rules = derivation.nodes(usize::MAX).map(|node| node.rule).collect();
    Ok(run.concluded(
        sheet(&rule_sheet::schemas_of(&rules, &run.printer), &run.printer)?,
        run.failure(&derivation),
    ))
}

fn sheet<'a>(schemas: &[Schema<'a>], printer: &Printer<'a>) -> Result<Output, Error> {
    let options = printer.options;
    let composer = Composer { printer, measure: &Measure::of(options)? };
    match options.format {
        Format::Json => render::json::rules(schemas, printer).map(Output::new),
        Format::Outline => render::outline(&composer.outline_of_rules(schemas), options).map(Output::new),
        _ => typeset(&Page::of_pieces(composer.rules(schemas)), composer, "Inference rules")
            .map(|output| Output { description: "The inference rules".to_owned(), ..output }),
    }
}

pub fn reduce(input: Input, options: &Options) -> Result<Output, Error> {
    let options = &Options { semantics: Semantics::Subst, ..options.clone() };
    let (arenas, measure) = (Arenas::default(), Measure::of(options)?);
    let run = Run::read(&arenas, input, options)?;
    let (reduction, failure) = run.reduction()?;
    let composer = Composer { printer: &run.printer, measure: &measure };
    let output = match options.format {
        Format::Json => Output::new(render::json::reduction(&reduction, &run.program, &run.printer)?),
        _ => typeset(
            &composer.reduction(&reduction).map_err(|limit| run.refusal(limit))?,
            composer,
            &run.title(),
        )?,
    };
    Ok(run.concluded(Output { description: run.description("reduction", None), ..output }, failure))
}

/// Only the term that a reduction ends in.
pub fn reduced_value(input: Input, options: &Options) -> Result<Output, Error> {
    let options = &Options { semantics: Semantics::Subst, ..options.clone() };
    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    let (reduction, failure) = run.reduction()?;
    Ok(run.concluded(run.show_value(reduction.end.ok())?, failure))
}

impl<'a> Run<'a> {
    pub fn read(arenas: &'a Arenas<'a>, input: Input<'a>, options: &'a Options) -> Result<Self, Error> {
        let (store, mut sources) = (&arenas.store, Sources::default());
        let program = Program::read(&store.terms, &mut sources, input, options)
            .map_err(|error| error.locate(&sources))?;
        let printer = Printer::new(&arenas.texts, options, &store.terms.names());
        Ok(Self { store, sources, program, printer })
    }

    pub fn derivation(&self) -> Result<Derivation<'a>, Error> {
        let options = self.printer.options;
        let derivation = semantics::derive(self.store, &self.program, options.semantics, options.limits)
            .map_err(|halt| self.halted(halt))?;
        self.refuse_foreign(derivation.failure.map(|(why, node)| (why, node.goal.term.span)))?;
        Ok(derivation)
    }

    /// Why `derivation` is unfinished, if it is.
    pub fn failure(&self, derivation: &Derivation<'a>) -> Option<Error> {
        self.explainer().derivation(derivation).map(|error| error.locate(&self.sources))
    }

    /// `derivation` in the format that the options ask for.
    pub fn show(&self, derivation: &Derivation<'a>, blanks: &Blanks<'a>) -> Result<Output, Error> {
        let options = self.printer.options;
        let has_blank_labels = blanks.parts.iter().any(|(_, part)| *part == Part::Rule);
        let measure = Measure::of(options)
            .map(|measure| if has_blank_labels { measure.for_blank_labels() } else { measure })?;
        let composer = Composer { printer: &self.printer, measure: &measure };
        let refusal = |limit| self.refusal(limit);
        let output = match options.format {
            Format::Json => Output::new(render::json::derivation(derivation, &self.program, &self.printer)?),
            Format::Outline => Output::new(render::outline(
                &composer.outline(derivation, blanks).map_err(refusal)?,
                options,
            )?),
            _ => typeset(
                &composer.derivation(derivation, blanks).map_err(refusal)?.page(),
                composer,
                &self.title(),
            )?,
        };
        let value = derivation.root.value.filter(|_| blanks.parts.is_empty());
        let description = self.description("derivation", value);
        Ok(self.concluded(Output { description, ..output }, self.failure(derivation)))
    }

    /// `output`, with the program's `failure` and the doubts about its text.
    fn concluded(&self, output: Output, failure: Option<Error>) -> Output {
        Output { failure, warnings: [&self.program.warnings[..], &output.warnings].concat(), ..output }
    }

    /// Refuses a program that is stuck on a word of another language.
    fn refuse_foreign(&self, failure: Option<(Failure<'a>, Span)>) -> Result<(), Error> {
        let Some((Failure::Stuck(Stuck::Free(name)), place)) = failure else { return Ok(()) };
        let is_bound_elsewhere = || self.program.terms().flat_map(walk::binders).any(|binder| binder == name);
        match outside::name(name.as_str()).filter(|_| !is_bound_elsewhere()) {
            Some(error) => Err(error.at(place, "").locate(&self.sources)),
            None => Ok(()),
        }
    }

    /// The error for a page that passes `limit`, with the options that would shorten it.
    pub fn refusal(&self, limit: Limit) -> Error {
        let options = self.printer.options;
        options.limits.passed(limit).help(match (options.cut, options.names) {
            (false, _) => "without `--no-cut`, a repeated call is derived only once",
            (_, false) => "without `--no-names`, a long term is written only once",
            _ => "`--depth N` shows only the first levels, and `--value` only the result",
        })
    }

    /// The start of the program.
    fn title(&self) -> String {
        Plain::UNICODE.brief(|out| self.printer.term(self.program.term, out))
    }

    /// `The derivation of 1 + 2, whose value is 3`
    fn description(&self, kind: &str, value: Option<&'a Value<'a>>) -> String {
        let plain = Plain { ascii: self.printer.options.ascii };
        let value = value.map(|value| plain.brief(|out| self.printer.value(Some(value), out)));
        let program = plain.brief(|out| self.printer.term(self.program.term, out));
        format!(
            "The {kind} of {program}{}",
            value.map(|value| format!(", whose value is {value}")).unwrap_or_default()
        )
    }

    fn reduction(&self) -> Result<(Reduction<'a>, Option<Error>), Error> {
        let reduction = semantics::reduce(self.store, &self.program, self.printer.options.limits)
            .map_err(|halt| self.halted(halt))?;
        self.refuse_foreign(reduction.end.err().map(|(why, term)| (why, term.span)))?;
        let explained =
            |(why, term)| self.explainer().failure(why, Goal { env: None, term }).locate(&self.sources);
        let failure = reduction.end.err().map(explained);
        Ok((reduction, failure))
    }

    fn show_value(&self, value: Option<&'a Value<'a>>) -> Result<Output, Error> {
        let options = self.printer.options;
        let Some(value) = value else { return Ok(Output::new(Vec::new())) };
        let text = Plain { ascii: options.ascii }
            .text(options.limits.output, |out| self.printer.value(Some(value), out));
        text.map(|text| Output::new((text + "\n").into_bytes()))
            .map_err(|_| options.limits.passed(Limit::Output))
    }

    fn halted(&self, halt: Halt<'a>) -> Error {
        self.explainer().halt(halt).locate(&self.sources)
    }

    fn explainer(&self) -> Explainer<'_, 'a> {
        Explainer { printer: &self.printer, terms: &self.store.terms, program: &self.program }
    }
}

fn typeset<'a>(
    page: &Page<'a>,
    Composer { printer, measure }: Composer<'_, 'a>,
    title: &str,
) -> Result<Output, Error> {
    let mut output = Output::new(render::page(page, measure, printer, title)?);
    output.height = page.height(measure);
    let (largest, options) = (page.largest(measure), printer.options);
    if largest.width > measure.page.width || (largest.height > measure.page.height && options.cut) {
        let (dimension, used, room) = match largest.width > measure.page.width {
            true => ("wide", largest.width, measure.page.width),
            false => ("tall", largest.height, measure.page.height),
        };
        output
            .warnings
            .push(format!("the output is {}% too {dimension} for its page", (used - room) * 100 / room + 1));
    }
    if page.blocks.iter().any(|block| matches!(block, Block::Piece(piece) if piece.is_too_deep)) {
        output.warnings.push("uncut, the tree nests too deeply to be sure of being typeset".to_owned());
    }
    if measure.rail.is_some() && !options.cut && page.lacks_rails() {
        output.warnings.push("uncut, the tree fits its page only with no rails".to_owned());
    }
    if options.format == Format::Latex {
        output.warnings.extend(page.foreign_letter().map(engine_warning));
    }
    Ok(output)
}

/// What LaTeX with a letter beyond Computer Modern needs.
pub fn engine_warning(letter: char) -> String {
    format!("pdflatex cannot set `{letter}`: compile with xelatex or lualatex, and a main font that has it")
}
