//! A written derivation as a producer: `check` reads it, and the search completes it.

use super::built_in::Evaluated;
use super::by_rules::Searched;
use super::run::{Arenas, Derived, Run};
use crate::check::{Checker, Guided, Task};
use crate::derivation::{Phrase, Schema, Size, SlotKind, Wanted};
use crate::error::Error;
use crate::notation::Printer;
use crate::options::Options;
use crate::source::{Input, Span};
use crate::system::writing::Writer;

type Running<'a> = Box<dyn Run<'a> + 'a>;

/// The derivations of one file: the first, and any others.
struct Several<'a>(Running<'a>, Vec<Running<'a>>);

pub fn run<'a>(arenas: &'a Arenas<'a>, input: Input<'a>, options: &'a Options) -> Result<Running<'a>, Error> {
    let preamble = options.guided.iter().flatten().next().map(|(name, text)| Input { name, text });
    let task = Task { preamble, macros: Some(&options.macros), is_guide: true, ..Task::default() };
    let guides = Checker::new(&arenas.check, task, options)?.guides(input)?;
    let mut all = guides
        .iter()
        .map(|guided| completed(arenas, guided, input.name, options))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(Box::new(Several(all.remove(0), all)))
}

fn completed<'a>(
    arenas: &'a Arenas<'a>,
    guided: &Guided<'a>,
    name: &'a str,
    options: &'a Options,
) -> Result<Running<'a>, Error> {
    let Guided { loaded, guide, semantics } = *guided;
    let (terms, form) = (loaded.terms, &loaded.terms.grammar[guide.form.unwrap_or_default()]);
    // A closed program of the built-in language has one derivation, which its evaluator sets best.
    let slots = || guide.slots.iter().zip(&form.slots).map(|(&slot, &(_, kind))| (slot, kind));
    let is_closed = slots().all(|(slot, kind)| {
        kind == SlotKind::Output
            || (slot.is_ground && (kind == SlotKind::Subject || slot.operands.is_empty()))
    });
    let program = form.subject().filter(|_| options.system.is_none() && is_closed);
    if let Some(text) =
        program.and_then(|slot| Writer::new(terms).text(guide.slots[slot], options.limits.input))
    {
        let options = arenas.options.alloc(Options { semantics, ..options.clone() });
        let evaluated = Evaluated::new(arenas, Input { name, text: terms.keep(&text) }, options)?;
        let are_outputs_open = slots().all(|(slot, kind)| kind != SlotKind::Output || slot.is_hole());
        // What is written under a `⋮` has not been checked yet.
        if are_outputs_open && guide.premises.is_empty()
            || search(arenas, guided, name, options)?.failure()?.is_none()
        {
            return Ok(Box::new(evaluated));
        }
    }
    Ok(Box::new(search(arenas, guided, name, options)?))
}

fn search<'a>(
    arenas: &'a Arenas<'a>,
    &Guided { loaded, guide, .. }: &Guided<'a>,
    name: &'a str,
    options: &'a Options,
) -> Result<Searched<'a>, Error> {
    let judgment =
        loaded.terms.node(loaded.terms.grammar[guide.form.unwrap_or_default()].constructor, guide.slots);
    Searched::of(arenas, loaded, loaded.ask(judgment, Span::default())?, Some((name, guide)), options)
}

impl<'a> Several<'a> {
    fn all(&self) -> impl Iterator<Item = &Running<'a>> {
        [&self.0].into_iter().chain(&self.1)
    }
}

impl<'a> Run<'a> for Several<'a> {
    fn printer(&self) -> &Printer<'a> {
        self.0.printer()
    }

    fn derivations(&self, wanted: Wanted) -> Result<Derived<'a>, Error> {
        let mut all = Derived { derivations: Vec::new(), failure: None };
        for Derived { derivations, failure } in
            self.all().map(|run| run.derivations(wanted)).collect::<Result<Vec<_>, _>>()?
        {
            all.derivations.extend(derivations);
            all.failure = all.failure.or(failure);
        }
        Ok(all)
    }

    fn failure(&self) -> Result<Option<Error>, Error> {
        self.all().find_map(|run| run.failure().transpose()).transpose()
    }

    fn values(&self) -> Result<Vec<&'a Phrase<'a>>, Error> {
        Ok(self.all().map(|run| run.values()).collect::<Result<Vec<_>, _>>()?.concat())
    }

    fn size(&self) -> Size {
        self.0.size()
    }

    fn steps(&self, levels: usize) -> usize {
        self.all().map(|run| run.steps(levels)).sum()
    }

    fn schemas(&self) -> Vec<Schema<'a>> {
        self.0.schemas()
    }

    fn assumes(&self) -> bool {
        self.all().any(|run| run.assumes())
    }

    fn warnings(&self) -> Vec<String> {
        let mut seen = std::collections::BTreeSet::new();
        self.all().flat_map(|run| run.warnings()).filter(|warning| seen.insert(warning.clone())).collect()
    }
}
