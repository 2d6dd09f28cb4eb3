//! A system of rules as a producer.

use super::run::{Arenas, Derived, Reduced, Run, Shape, Stepped};
use crate::derivation::{Phrase, Phrases, Schema, Sheet, Size, Wanted};
use crate::error::Error;
use crate::notation::{Blanks, Printer};
use crate::options::{Options, System};
use crate::output::Output;
use crate::source::Input;
use crate::system::rules::Question;
use crate::system::search::Guide;
use crate::system::{Loaded, Phrasing, Reduction, Solution};
use crate::{document, translation};

pub struct Searched<'a> {
    loaded: &'a Loaded<'a>,
    /// What its guide is called, if it has one.
    guide: &'a str,
    solution: Solution<'a>,
    phrases: &'a Phrases<'a>,
    printer: Printer<'a>,
}

/// The grammar and the rules of `system`, and the doubts about them.
pub fn sheet<'a>(
    arenas: &'a Arenas<'a>,
    system: &'a System,
    options: &'a Options,
) -> Result<(Sheet<'a>, Vec<String>), Error> {
    let loaded = load(arenas, system, options)?;
    let sheet = Phrasing::new(&loaded, &arenas.quotes.phrases, options).sheet();
    Ok((sheet, loaded.warnings))
}

fn load<'a>(arenas: &'a Arenas<'a>, system: &'a System, options: &'a Options) -> Result<Loaded<'a>, Error> {
    options.refuse_built_in_flags()?;
    Loaded::read(&arenas.system, system, options)
}

pub fn reduce(system: &System, input: Input, shown: Reduced, options: &Options) -> Result<Output, Error> {
    let arenas = Arenas::default();
    let (phrases, printer) = (&arenas.quotes.phrases, &Printer::new(&arenas.quotes.tokens, options));
    let mut loaded = load(&arenas, system, options)?;
    let question = translation::question(&mut loaded, &arenas.store.terms, input)
        .map_err(|error| doubted(error, &loaded))?;
    let (fresh, spell) = (|| Phrasing::new(&loaded, phrases, options), &|phrase| printer.brief(phrase));
    let reduction = Reduction::run(
        &loaded,
        question,
        shown == Reduced::Derivations,
        shown == Reduced::Redexes,
        fresh,
        spell,
    )
    .map_err(|error| doubted(error, &loaded))?;
    let phrasing = &if shown == Reduced::Value { fresh().in_full() } else { fresh() };
    let output = match shown {
        Reduced::Value => document::lines(reduction.value(phrasing).as_slice(), printer)?,
        Reduced::Derivations
            if let all @ [_, ..] = &reduction.derivations(phrasing, Wanted::by(options), spell)?[..] =>
        {
            document::derivations(all, "Step", printer)?
        }
        _ => {
            let sequence = reduction.sequence(phrasing);
            document::sequence(&sequence, sequence.start, &Blanks::default(), printer)?
        }
    };
    let failure = reduction.failure(phrasing, spell)?.map(|error| error.locate(&loaded.sources));
    Ok(output.concluded(failure, loaded.warnings.clone()))
}

/// `None` if the usual `shape` of this goal is a tree. Maps that are not `named` are written out.
pub fn stepped<'a>(
    arenas: &'a Arenas<'a>,
    system: &'a System,
    input: Input<'a>,
    shape: Shape,
    named: bool,
    options: &'a Options,
) -> Result<Option<Stepped<'a>>, Error> {
    let (phrases, printer) = (&arenas.quotes.phrases, Printer::new(&arenas.quotes.tokens, options));
    let mut loaded = load(arenas, system, options)?;
    let question = translation::question(&mut loaded, &arenas.store.terms, input)
        .map_err(|error| doubted(error, &loaded))?;
    let loaded = &*arenas.loaded.alloc(loaded);
    if shape == Shape::Usual && !Reduction::is_asked(loaded, question) {
        return Ok(None);
    }
    let (fresh, spell) = (|| Phrasing::new(loaded, phrases, options), &|phrase| printer.brief(phrase));
    let reduction = Reduction::run(loaded, question, false, shape == Shape::Redexes, fresh, spell)
        .map_err(|error| doubted(error, loaded).help("`--tree` takes the derivation of one step"))?;
    if shape == Shape::Usual && reduction.is_big_step(loaded) {
        return Ok(None);
    }
    let phrasing = &if named { fresh() } else { fresh().in_full() };
    let (sequence, schemas) = (reduction.sequence(phrasing), reduction.schemas(phrasing));
    let failure = reduction.failure(phrasing, spell)?.map(|error| error.locate(&loaded.sources));
    Ok(Some(Stepped { sequence, schemas, printer, failure, warnings: loaded.warnings.clone() }))
}

/// A slip in the rules may be why a goal cannot be worked.
fn doubted(error: Error, loaded: &Loaded) -> Error {
    loaded.warnings.iter().fold(error.locate(&loaded.sources), Error::note)
}

impl<'a> Searched<'a> {
    pub fn new(
        arenas: &'a Arenas<'a>,
        system: &'a System,
        input: Input<'a>,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let mut loaded = load(arenas, system, options)?;
        let question = translation::question(&mut loaded, &arenas.store.terms, input)
            .map_err(|error| doubted(error, &loaded))?;
        Self::of(arenas, arenas.loaded.alloc(loaded), question, None, options)
    }

    /// The search for `question`, by a `guide` that has this name.
    pub fn of(
        arenas: &'a Arenas<'a>,
        loaded: &'a Loaded<'a>,
        question: &'a Question<'a>,
        guide: Option<(&'a str, &'a Guide<'a>)>,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let (phrases, printer) = (&arenas.quotes.phrases, Printer::new(&arenas.quotes.tokens, options));
        let (phrasing, (name, guide)) = (|| Phrasing::new(loaded, phrases, options), guide.unzip());
        let solution =
            Solution::find(loaded, question, guide, options.all, phrasing, &|phrase| printer.brief(phrase));
        Ok(Self {
            solution: solution.map_err(|error| doubted(error, loaded))?,
            loaded,
            guide: name.unwrap_or(""),
            phrases,
            printer,
        })
    }

    fn phrasing(&self) -> Phrasing<'_, 'a> {
        Phrasing::new(self.loaded, self.phrases, self.printer.options)
    }

    fn derived(&self, phrasing: &Phrasing<'_, 'a>, wanted: Wanted) -> Result<Derived<'a>, Error> {
        let (derivations, failure) =
            self.solution.derivations(phrasing, wanted, &|phrase| self.printer.brief(phrase))?;
        let located = |error: Error| {
            let place = self
                .solution
                .stuck_in_guide()
                .map(|line| format!("so the step at {}:{line} cannot be completed", self.guide));
            place.into_iter().fold(error.locate(&self.loaded.sources), Error::note)
        };
        Ok(Derived { derivations, failure: failure.map(located) })
    }
}

impl<'a> Run<'a> for Searched<'a> {
    fn printer(&self) -> &Printer<'a> {
        &self.printer
    }

    fn derivations(&self, wanted: Wanted) -> Result<Derived<'a>, Error> {
        self.derived(&if wanted.named_maps { self.phrasing().all_named() } else { self.phrasing() }, wanted)
    }

    /// With no tree and no legend to look them up in, maps are written out.
    fn failure(&self) -> Result<Option<Error>, Error> {
        match self.solution.is_found() {
            true => Ok(None),
            false => Ok(self
                .derived(
                    &self.phrasing().in_full(),
                    Wanted { levels: 1, ..Wanted::by(self.printer.options) },
                )?
                .failure),
        }
    }

    fn values(&self) -> Result<Vec<&'a Phrase<'a>>, Error> {
        Ok(self.solution.values(&self.phrasing().in_full()))
    }

    fn size(&self) -> Size {
        self.solution.size()
    }

    fn steps(&self, levels: usize) -> usize {
        self.solution.size().depth.min(levels)
    }

    fn schemas(&self) -> Vec<Schema<'a>> {
        self.solution.schemas(&self.phrasing())
    }

    fn assumes(&self) -> bool {
        self.solution.assumes()
    }

    fn warnings(&self) -> Vec<String> {
        self.loaded.warnings.iter().chain(&self.solution.warning).cloned().collect()
    }
}
