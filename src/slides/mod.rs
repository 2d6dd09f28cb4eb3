//! Decks that build each derivation step by step.
//!
//! `script` orders the steps, `trees` and `stills` place them on frames, and `beamer`, `html` and
//! `pdf` only print those frames.

mod beamer;
mod caption;
mod html;
mod legend;
mod model;
#[cfg(feature = "pictures")]
mod pdf;
mod script;
mod stills;
mod trees;

use rustc_hash::FxHashSet;

use model::Frame;
pub use model::{Aspect, DeckOptions, Pace, Room};

use crate::error::{Error, ErrorKind};
use crate::layout::Composer;
use crate::limits::count;
use crate::notation::{Printer, rule_sheet};
use crate::options::{Choice, Format, Options};
use crate::output::Output;
use crate::pipeline::{Arenas, Run};
use crate::semantics::{Derivation, Rule};
use crate::source::Input;

pub const FORMATS: [Format; 3] = [Format::Latex, Format::Html, Format::Pdf];
/// More characters than this would not fit the title's slide.
const LONGEST_TITLE: usize = 200;
/// No slide holds more judgments than this, so a longer derivation need not be laid out to be refused.
const MOST_NODES_PER_STEP: usize = 40;

pub fn deck(inputs: &[Input], deck: &DeckOptions, options: &Options) -> Result<Output, Error> {
    check(deck, options)?;
    let options = &Options { cut: true, ..options.clone() };
    let (arenas, measure) = (Arenas::default(), deck.measure().styled(options));
    let (mut frames, mut failure, mut shown_rules) = (Vec::new(), None, FxHashSet::default());
    if options.format != Format::Latex {
        frames = stills::title(
            Composer { printer: &Printer::new(&arenas.texts, options, &[]), measure: &measure },
            deck,
        );
    }
    let mut warnings = Vec::new();
    for &input in inputs {
        let run = Run::read(&arenas, input, options)?;
        let derivation = run.derivation()?;
        warnings.extend_from_slice(&run.program.warnings);
        let rules = rules_in(&derivation, options);
        if rules.len() / MOST_NODES_PER_STEP > deck.most_steps {
            return Err(too_long(deck));
        }
        let rules: FxHashSet<_> = rules.into_iter().filter(|rule| shown_rules.insert(*rule)).collect();
        let schemas = rule_sheet::schemas_of(&rules, &run.printer);
        let composer = Composer { printer: &run.printer, measure: &measure };
        frames.extend(stills::program(composer, &run.program).map_err(|limit| run.refusal(limit))?);
        frames.extend(stills::rules(composer, &schemas));
        check_length(&frames, deck)?;
        frames.extend(trees::frames(composer, &derivation, deck.pace).map_err(|limit| run.refusal(limit))?);
        if deck.handout {
            frames = frames.iter().filter(|frame| frame.is_handed_out).map(Frame::finished).collect();
        }
        check_length(&frames, deck)?;
        failure = failure.or_else(|| run.failure(&derivation));
    }
    let output = match options.format {
        Format::Latex => beamer::write(&frames, deck, options.limits)?,
        Format::Html => Output::new(html::write(&frames, deck, options.limits)?),
        #[cfg(feature = "pictures")]
        _ => Output::new(pdf::write(&frames, deck, options.limits)?),
        #[cfg(not(feature = "pictures"))]
        _ => return Err(crate::render::no_pictures()),
    };
    Ok(Output { failure, warnings: [warnings, output.warnings].concat(), ..output })
}

fn check(deck: &DeckOptions, options: &Options) -> Result<(), Error> {
    if !FORMATS.contains(&options.format) {
        let error = Error::usage(format!("slides cannot be made as {}", options.format.word()));
        return Err(error.help("name the output .tex for beamer, .html or .pdf"));
    }
    if deck.fragment && options.format != Format::Latex {
        return Err(Error::usage("`--fragment` gives beamer frames, so it needs LaTeX output"));
    }
    match [&deck.title, &deck.author].into_iter().flatten().find(|text| text.chars().count() > LONGEST_TITLE)
    {
        Some(_) => Err(Error::usage(format!("a title or an author has room for {LONGEST_TITLE} characters"))),
        None => Ok(()),
    }
}

/// The rule of each judgment that is shown.
fn rules_in(derivation: &Derivation, options: &Options) -> Vec<Rule> {
    derivation.nodes(options.levels()).map(|node| node.rule).collect()
}

fn check_length(frames: &[Frame], deck: &DeckOptions) -> Result<(), Error> {
    let steps: usize = frames.iter().map(|frame| frame.steps.len()).sum();
    if steps > deck.most_steps { Err(too_long(deck)) } else { Ok(()) }
}

fn too_long(deck: &DeckOptions) -> Error {
    let error = Error::new(
        ErrorKind::Limit,
        format!("the deck would take more than {} steps", count(deck.most_steps)),
    );
    let error = error.help("choose a smaller argument, or show fewer levels with `--depth N`");
    let error = if deck.pace == Pace::Call || deck.handout {
        error
    } else {
        error.help("`--step call` takes one step for each call")
    };
    error.help("`--max-steps` raises the limit")
}
