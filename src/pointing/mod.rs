//! `--focus`, `--fold`, `--cut-at`, `--highlight` and `--note`: from a derivation to the one that is to be shown.
//!
//! `target` reads a STEP, `pattern` holds one against a judgment, and `places` does the surgery.

mod pattern;
mod places;
mod target;

use target::Target;

use crate::derivation::{Derivation, Step};
use crate::error::Error;
use crate::notation::Printer;
use crate::options::{Effect, Pointer};

/// `all` as the printer's options ask, with so many `levels`. It fails if a STEP is in none of them.
///
/// Steps are counted in the tree that the reader sees: after the focus has been taken, and after the folds have been made.
pub fn point<'a>(
    mut all: Vec<Derivation<'a>>,
    levels: usize,
    printer: &Printer<'a>,
) -> Result<Vec<Derivation<'a>>, Error> {
    let pointers = &printer.options.pointers;
    let with = |effect| pointers.iter().filter(move |pointer| pointer.effect == effect);
    for pointer in with(Effect::Focus) {
        let Target { matches, nth } = Target::find(pointer, &all, printer)?;
        let focused = |(mut derivation, matches): (Derivation<'a>, Vec<bool>)| {
            let root = places::single_out(&mut derivation, &matches, nth.unwrap_or(1))?;
            Some(places::focused(derivation, root))
        };
        all = all.into_iter().zip(matches).filter_map(focused).collect();
    }
    for effects in [&[Effect::Fold][..], &[Effect::CutAt, Effect::Highlight, Effect::Note], &[]] {
        all.iter_mut().for_each(|derivation| places::prune(derivation, derivation.root(), levels));
        effects.iter().copied().flat_map(with).try_for_each(|pointer| mark(pointer, &mut all, printer))?;
    }
    Ok(all)
}

fn mark<'a>(pointer: &'a Pointer, all: &mut [Derivation<'a>], printer: &Printer<'a>) -> Result<(), Error> {
    let Target { matches, nth } = Target::find(pointer, all, printer)?;
    let mut is_past_root = false;
    for (derivation, matches) in all.iter_mut().zip(matches) {
        let chosen = match nth {
            Some(nth) => Vec::from_iter(places::single_out(derivation, &matches, nth)),
            None => derivation.walk().filter(|id| matches[id.0 as usize]).collect(),
        };
        is_past_root |= chosen.iter().any(|&id| id != derivation.root());
        chosen.into_iter().for_each(|id| apply(pointer, &mut derivation.steps[id.0 as usize], printer));
    }
    if pointer.effect == Effect::CutAt && !is_past_root {
        return Err(Error::usage(format!("{pointer} matches only the conclusion, which cannot be a piece")));
    }
    Ok(())
}

fn apply<'a>(pointer: &'a Pointer, step: &mut Step<'a>, printer: &Printer<'a>) {
    let pointed = &mut step.pointed;
    match pointer.effect {
        Effect::Focus => {}
        Effect::Fold => pointed.is_folded = step.is_elided || !step.above.is_empty(),
        Effect::CutAt => pointed.is_cut = true,
        Effect::Highlight => pointed.is_highlighted = true,
        Effect::Note => {
            pointed.note = match (pointed.note, pointer.text.as_deref()) {
                (Some(first), Some(second)) => Some(printer.arena.keep(&format!("{first}; {second}"))),
                (first, second) => first.or(second),
            }
        }
    }
}
