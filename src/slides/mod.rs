//! Decks that build each derivation step by step.
//!
//! `script` orders the steps, `trees`, `reductions` and `stills` place them on frames, and `beamer`, `html`
//! and `pdf` only print those frames.

mod beamer;
mod caption;
mod html;
mod learning;
mod legend;
mod model;
#[cfg(feature = "pictures")]
mod pdf;
mod reductions;
mod script;
mod stills;
mod trees;

use rustc_hash::FxHashSet;

use model::Frame;
pub use model::{Aspect, DeckOptions, Pace, Room};

use crate::derivation::{Derivation, Schema, Sequence};
use crate::error::{Error, ErrorKind};
use crate::layout::{Composer, Measure};
use crate::limits::count;
use crate::notation::{Printer, TokenArena};
use crate::options::{Choice, Format, Options};
use crate::output::Output;

pub const FORMATS: [Format; 3] = [Format::Latex, Format::Html, Format::Pdf];
/// More characters than this would not fit the title's slide.
const LONGEST_TITLE: usize = 200;
/// No slide holds more judgments than this, so a longer derivation need not be laid out to be refused.
const MOST_NODES_PER_STEP: usize = 40;

/// A deck as it is put together, one derivation after another.
pub struct Deck<'d, 'a> {
    deck: &'d DeckOptions,
    printer: Printer<'a>,
    measure: Measure,
    frames: Vec<Frame<'a>>,
    /// The keys of the rules that have been shown.
    shown_rules: FxHashSet<&'a str>,
}

impl<'d, 'a> Deck<'d, 'a> {
    pub fn new(
        arena: &'a TokenArena<'a>,
        deck: &'d DeckOptions,
        options: &'a Options,
    ) -> Result<Self, Error> {
        check(deck, options)?;
        let (mut printer, measure) = (Printer::new(arena, options), deck.measure().styled(options));
        printer.marks_outputs = true;
        let frames = match options.format {
            Format::Latex => Vec::new(),
            _ => stills::title(Composer { printer: &printer, measure: &measure }, deck),
        };
        Ok(Self { deck, printer, measure, frames, shown_rules: FxHashSet::default() })
    }

    /// Refuses a derivation of so many judgments, if it plainly takes too many steps.
    pub fn check_room_for(&self, judgments: usize) -> Result<(), Error> {
        if judgments / MOST_NODES_PER_STEP > self.deck.most_steps { Err(too_long(self.deck)) } else { Ok(()) }
    }

    /// Adds its goal, those of its rules that are new, and its tree.
    pub fn add(&mut self, derivation: &Derivation<'a>) -> Result<(), Error> {
        let (deck, options) = (self.deck, self.printer.options);
        let (composer, refusal) =
            (Composer { printer: &self.printer, measure: &self.measure }, |limit| options.refusal(limit));
        self.frames.extend(stills::goal(composer, derivation).map_err(refusal)?);
        let schemas = derivation.schemas.iter().filter(|schema| self.shown_rules.insert(schema.rule.key));
        self.frames.extend(stills::rules(composer.rules(schemas), &self.measure));
        check_length(&self.frames, deck)?;
        self.frames.extend(trees::frames(composer, derivation, deck.pace).map_err(refusal)?);
        self.settle()
    }

    /// Adds its first term, those of its rules' `schemas` that are new, and its steps.
    pub fn add_reduction(&mut self, sequence: &Sequence<'a>, schemas: &[Schema<'a>]) -> Result<(), Error> {
        let (deck, options) = (self.deck, self.printer.options);
        let too_long = || {
            too_many_steps(deck)
                .help("`--handout` shows a slide at a time, and `--max-steps` raises the limit")
        };
        if sequence.rewrites.len() / if deck.handout { MOST_NODES_PER_STEP } else { 1 } > deck.most_steps {
            return Err(too_long());
        }
        let composer = Composer { printer: &self.printer, measure: &self.measure };
        self.frames.extend(stills::start(composer, sequence).map_err(|limit| options.refusal(limit))?);
        let schemas = schemas.iter().filter(|schema| self.shown_rules.insert(schema.rule.key));
        self.frames.extend(stills::rules(composer.rules(schemas), &self.measure));
        self.frames.extend(reductions::frames(composer, sequence)?);
        self.settle().map_err(|_| too_long())
    }

    /// Keeps of the frames what a handout does, and refuses them if they are too many.
    fn settle(&mut self) -> Result<(), Error> {
        if self.deck.handout {
            self.frames =
                self.frames.iter().filter(|frame| frame.is_handed_out).map(Frame::finished).collect();
        }
        check_length(&self.frames, self.deck)
    }

    pub fn finish(self) -> Result<Output, Error> {
        let (frames, deck, options) = (&self.frames, self.deck, self.printer.options);
        match options.format {
            Format::Latex => beamer::write(frames, deck, options),
            Format::Html => html::write(frames, deck, options.limits).map(Output::new),
            #[cfg(feature = "pictures")]
            _ => pdf::write(frames, deck, options.limits).map(Output::new),
            #[cfg(not(feature = "pictures"))]
            _ => Err(crate::render::no_pictures()),
        }
    }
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

fn check_length(frames: &[Frame], deck: &DeckOptions) -> Result<(), Error> {
    let steps: usize = frames.iter().map(|frame| frame.steps.len()).sum();
    if steps > deck.most_steps { Err(too_long(deck)) } else { Ok(()) }
}

fn too_many_steps(deck: &DeckOptions) -> Error {
    Error::new(ErrorKind::Limit, format!("the deck would take more than {} steps", count(deck.most_steps)))
}

fn too_long(deck: &DeckOptions) -> Error {
    let error = too_many_steps(deck).help("choose a smaller argument, or show fewer levels with `--depth N`");
    let error = if deck.pace == Pace::Call || deck.handout {
        error
    } else {
        error.help("`--step call` takes one step for each call")
    };
    error.help("`--max-steps` raises the limit")
}
