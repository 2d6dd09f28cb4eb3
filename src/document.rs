//! Runs the stages after the seam: a derivation, a sheet of rules or a sequence becomes a document.

use crate::derivation::{Derivation, Marked, Part, Phrase, Sequence, Sheet};
use crate::error::{Error, ErrorKind};
use crate::layout::{Block, Composer, Measure, Page};
use crate::limits::Limit;
use crate::notation::plain::Plain;
use crate::notation::{Blanks, Printer, Tokens};
use crate::options::{Format, Options};
use crate::output::Output;
use crate::render::{self, Bounded};

/// `derivation` in the format that the printer's options ask for.
pub fn derivation<'a>(
    derivation: &Derivation<'a>,
    blanks: &Blanks,
    printer: &Printer<'a>,
) -> Result<Output, Error> {
    let options = printer.options;
    let measure = Measure::of(options)
        .map(|measure| if blanks.holes.has_a_rule() { measure.for_blank_labels() } else { measure })?;
    let composer = Composer { printer, measure: &measure };
    let set = || {
        options.limits.check_output(least_bytes(derivation, options))?;
        match options.format {
            Format::Json => render::json::derivation(derivation, printer).map(Output::new),
            Format::Outline => outline(derivation, blanks, composer).map(Output::new),
            _ => {
                let mut page = page(derivation, blanks, composer, &mut printer.tokens())?;
                page.key = composer.key(&page, &derivation.schemas);
                typeset(page, composer, &title(derivation.subject, printer))
            }
        }
    };
    let output = set().map_err(|error| advised(error, options.shortening()))?;
    let value = derivation[derivation.root()].judgment.outputs().next().filter(|_| blanks.holes.is_empty());
    Ok(Output { description: description("derivation", derivation.subject, value, printer), ..output })
}

/// Several derivations, each under `word` and its number, and with its own legend.
pub fn derivations<'a>(all: &[Derivation<'a>], word: &str, printer: &Printer<'a>) -> Result<Output, Error> {
    let options = printer.options;
    let heading = |nth| vec![Part::text(printer.arena.keep(&format!("{word} {nth} of {}", all.len())))];
    let headed = all.iter().zip(1..).map(|(one, nth)| (heading(nth), Some(one)));
    let set = || {
        let least = all.iter().map(|derivation| least_bytes(derivation, options));
        options.limits.check_output(least.fold(0, usize::saturating_add))?;
        match options.format {
            Format::Json => render::json::derivations(all, printer).map(Output::new),
            _ => sections(headed, &title(all[0].subject, printer), printer),
        }
    };
    let output = set().map_err(|error| advised(error, options.shortening()))?;
    Ok(Output { description: description("derivations", all[0].subject, None, printer), ..output })
}

/// Sentences, each of which may head a derivation. They have no JSON.
pub fn sections<'d, 'a: 'd>(
    all: impl Iterator<Item = (Vec<Part<'a>>, Option<&'d Derivation<'a>>)>,
    title: &str,
    printer: &Printer<'a>,
) -> Result<Output, Error> {
    let (options, blanks) = (printer.options, &Blanks::default());
    let composer = Composer { printer, measure: &Measure::of(options)? };
    if options.format == Format::Outline {
        let mut bytes = Bounded::new(options.limits);
        for (nth, (heading, derivation)) in all.enumerate() {
            let heading = Plain::of(options).text(options.limits.output, |out| printer.parts(&heading, out));
            let heading = heading.map_err(|_| options.limits.passed(Limit::Output))?;
            bytes.push(format!("{}# {heading}\n", if nth == 0 { "" } else { "\n" }).as_bytes())?;
            derivation.map_or(Ok(()), |derivation| bytes.push(&outline(derivation, blanks, composer)?))?;
        }
        return Ok(Output::new(bytes.into_bytes()));
    }
    let (mut blocks, mut tokens) = (Vec::new(), printer.tokens());
    for (heading, derivation) in all {
        blocks.extend(composer.sentence(&heading));
        if let Some(derivation) = derivation {
            blocks.append(&mut page(derivation, blanks, composer, &mut tokens)?.blocks);
        }
    }
    typeset(Page::of_blocks(blocks.into_iter()), composer, title)
}

pub fn rules<'a>(sheet: &Sheet<'a>, printer: &Printer<'a>) -> Result<Output, Error> {
    let options = printer.options;
    let composer = Composer { printer, measure: &Measure::of(options)? };
    let output = match options.format {
        Format::Json => Output::new(render::json::rules(sheet, printer)?),
        Format::Outline => Output::new(render::outline(&composer.outline_of_rules(sheet), options)?),
        _ => typeset(composer.sheet(sheet), composer, "Inference rules")?,
    };
    Ok(Output { description: "The inference rules".to_owned(), ..output })
}

/// `sequence`, which reduces the program `subject`.
pub fn sequence<'a>(
    sequence: &Sequence<'a>,
    subject: &'a Phrase<'a>,
    blanks: &Blanks,
    printer: &Printer<'a>,
) -> Result<Output, Error> {
    let options = printer.options;
    let composer = Composer { printer, measure: &Measure::of(options)? };
    let output = match options.format {
        Format::Json => render::json::sequence(sequence, printer).map(Output::new),
        _ => (composer.sequence(sequence, blanks).map_err(|limit| options.limits.passed(limit)))
            .and_then(|page| typeset(page, composer, &title(subject, printer))),
    };
    let output = output.map_err(|error| advised(error, "`--value` shows only the result"))?;
    Ok(Output { description: description("reduction", subject, None, printer), ..output })
}

/// `marked`, with the `reductions` that it comments on, each with the marks of its terms.
pub fn marked<'a>(
    marked: &Marked<'a>,
    reductions: &[(Sequence<'a>, Vec<Option<&'a str>>)],
    printer: &Printer<'a>,
) -> Result<Output, Error> {
    let (options, refusal) = (printer.options, |limit| printer.options.limits.passed(limit));
    let composer = Composer { printer, measure: &Measure::of(options)? };
    let mut page = composer.marked(marked).map_err(refusal)?;
    let heading = if options.is_part_of_page { 0 } else { composer.heading(&marked.heading).count() };
    for (sequence, marks) in reductions.iter().rev() {
        page.blocks.splice(heading..heading, composer.marked_sequence(sequence, marks).map_err(refusal)?);
    }
    Ok(Output { description: marked.heading.clone(), ..typeset(page, composer, &marked.heading)? })
}

/// A line of plain text for each of `phrases`.
pub fn lines<'a>(phrases: &[&'a Phrase<'a>], printer: &Printer<'a>) -> Result<Output, Error> {
    let limits = printer.options.limits;
    let mut bytes = Bounded::new(limits);
    for phrase in phrases {
        let line = Plain::of(printer.options).text(limits.output, |out| printer.phrase(phrase, out));
        bytes.push(line.map_err(|_| limits.passed(Limit::Output))?.as_bytes())?;
        bytes.push(b"\n")?;
    }
    Ok(Output::new(bytes.into_bytes()))
}

/// A lower bound on the size of the output: each judgment that is written takes a byte at least.
fn least_bytes(derivation: &Derivation, options: &Options) -> usize {
    if options.cut || options.format == Format::Json {
        derivation.steps.len()
    } else {
        derivation.tree_size()
    }
}

/// `error`, with `advice` if it is a refusal.
fn advised(error: Error, advice: &'static str) -> Error {
    if error.kind() == ErrorKind::Limit { error.help(advice) } else { error }
}

/// The page of `derivation`. Its room is taken from `tokens`.
fn page<'a>(
    derivation: &Derivation<'a>,
    blanks: &Blanks,
    composer: Composer<'_, 'a>,
    tokens: &mut Tokens<'a>,
) -> Result<Page<'a>, Error> {
    let limits = composer.printer.options.limits;
    let fitted = composer.derivation(derivation, blanks, tokens).map_err(|limit| limits.passed(limit))?;
    *tokens = fitted.rest.clone();
    Ok(fitted.page())
}

fn outline<'a>(
    derivation: &Derivation<'a>,
    blanks: &Blanks,
    composer: Composer<'_, 'a>,
) -> Result<Vec<u8>, Error> {
    let options = composer.printer.options;
    let outline = composer.outline(derivation, blanks).map_err(|limit| options.limits.passed(limit))?;
    let mut bytes = render::outline(&outline, options)?;
    if let Some(name) = addressed(options) {
        bytes.splice(..0, (name + "\n\n").into_bytes());
    }
    Ok(bytes)
}

/// The name at the top of a student's sheet. In plain text it is a comment, so that the filled sheet can be checked.
fn addressed(options: &Options) -> Option<String> {
    options
        .student
        .as_ref()
        .map(|name| format!("{}{name}", if options.format.is_plain() { "# " } else { "" }))
}

/// A title is never in ASCII.
fn title<'a>(phrase: &'a Phrase<'a>, printer: &Printer<'a>) -> String {
    Plain::UNICODE.brief(|out| printer.phrase(phrase, out))
}

/// `The derivation of 1 + 2, whose value is 3`
fn description<'a>(
    kind: &str,
    subject: &'a Phrase<'a>,
    value: Option<&'a Phrase<'a>>,
    printer: &Printer<'a>,
) -> String {
    let brief = |phrase| printer.brief(phrase);
    let value = value.map(|value| format!(", whose value is {}", brief(value)));
    format!("The {kind} of {}{}", brief(subject), value.unwrap_or_default())
}

fn typeset<'a>(
    mut page: Page<'a>,
    composer @ Composer { printer, measure }: Composer<'_, 'a>,
    title: &str,
) -> Result<Output, Error> {
    page.blocks.splice(..0, addressed(printer.options).iter().flat_map(|name| composer.heading(name)));
    let page = &page;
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
        output.warnings.extend(render::engine_warning(page, measure, options));
    }
    Ok(output)
}
