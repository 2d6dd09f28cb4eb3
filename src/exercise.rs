//! A derivation with blanks, and its solution.

use crate::error::Error;
use crate::limits::count;
use crate::notation::{Blanks, Part};
use crate::options::{Format, Options, Style};
use crate::output::Output;
use crate::pipeline::{Arenas, Run};
use crate::semantics::{Derivation, Node};
use crate::source::Input;

pub struct Exercise {
    /// What may be left blank. If none is listed, values are.
    pub parts: Vec<Part>,
    /// How many blanks to leave. `None` is all.
    pub count: Option<usize>,
    pub seed: u64,
    pub solution: bool,
}

type Place<'a> = (*const Node<'a>, Part);

pub fn sheet(input: Input, exercise: &Exercise, options: &Options) -> Result<Output, Error> {
    if options.format == Format::Json {
        return Err(
            Error::usage("JSON has no blanks").help("`--format outline` gives a sheet to fill in and check")
        );
    }
    let arenas = Arenas::default();
    let run = Run::read(&arenas, input, options)?;
    let derivation = run.derivation()?;
    let mut places = places(&derivation, exercise, options);
    if places.is_empty() {
        return Err(run.failure(&derivation).unwrap_or_else(|| {
            Error::usage("this derivation has nothing of that kind to leave blank")
                .note("the conclusion keeps its term and environment; `subst` has no environments; `article` has no rule names")
        }));
    }
    let (available, wanted) = (places.len(), exercise.count.unwrap_or(places.len()));
    choose(&mut places, wanted, exercise.seed);
    let mut output =
        run.show(&derivation, &Blanks { parts: places.into_iter().collect(), filled: exercise.solution })?;
    if wanted > available {
        output.warnings.push(format!(
            "there is room for only {} blanks, not {}",
            count(available),
            count(wanted)
        ));
    }
    Ok(output)
}

/// Every place that could be a blank, from the root up.
fn places<'a>(derivation: &Derivation<'a>, exercise: &Exercise, options: &Options) -> Vec<Place<'a>> {
    let is_asked =
        |part| exercise.parts.contains(&part) || (exercise.parts.is_empty() && part == Part::Value);
    let places = derivation.nodes(options.levels()).flat_map(|node| {
        // The root's goal is the question.
        let is_root = std::ptr::eq(node, derivation.root);
        let exists = move |part: &Part| match part {
            Part::Env => !is_root && node.goal.env.is_some(),
            Part::Term => !is_root,
            Part::Value => node.value.is_some(),
            Part::Rule => node.value.is_some() && options.style == Style::Labelled,
        };
        let parts = [Part::Env, Part::Term, Part::Value, Part::Rule].into_iter().filter(exists);
        parts.map(move |part| (std::ptr::from_ref(node), part))
    });
    places.filter(|&(_, part)| is_asked(part)).collect()
}

/// Keeps `count` of `places`. Sheets in notes are compared byte for byte, so this must never change.
fn choose(places: &mut Vec<Place>, count: usize, seed: u64) {
    let mut random = oorandom::Rand32::new(seed);
    for index in 0..count.min(places.len()) {
        let other = random.rand_range(index as u32..places.len() as u32);
        places.swap(index, other as usize);
    }
    places.truncate(count);
}
