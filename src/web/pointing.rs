//! A tree with some of its steps folded or highlighted, and the names by which the page can point at a step.

use rustc_hash::FxHashSet;

use super::protocol::{Grade, Pointed, Remark, Reply};
use crate::derivation::{Step, Wanted};
use crate::error::Error;
use crate::notation::plain::Plain;
use crate::options::{Effect, Options, Pointer};
use crate::output::Output;
use crate::pipeline::{self, Arenas};
use crate::source::Input;

/// So many steps are listed, each of up to so many bytes, and so many can be pointed at.
const MOST_LISTED: usize = 300;
const LONGEST_LISTED: usize = 400;
const MOST_POINTERS: usize = 50;

pub fn tree(input: Input, pointed: &Pointed, plain: &Options) -> Result<(Output, Reply), Error> {
    let all = [(Effect::Fold, &pointed.fold), (Effect::Highlight, &pointed.highlight)].into_iter().flat_map(
        |(effect, steps)| steps.iter().map(move |step| Pointer { effect, step: step.clone(), text: None }),
    );
    let mut options = Options { pointers: all.take(MOST_POINTERS).collect(), ..plain.clone() };
    let mut reply = Reply::default();
    let output = match pipeline::derive(input, &options) {
        // A step may have gone into a fold, or the rules may have changed. The others are still pointed at.
        Err(_) if !options.pointers.is_empty() => {
            let mut output = pipeline::derive(input, plain)?;
            for pointer in std::mem::take(&mut options.pointers) {
                let absent = Remark::new(Grade::Note, format!("The tree shows no step {}.", pointer.step));
                options.pointers.push(pointer);
                match pipeline::derive(input, &options) {
                    Ok(better) => output = better,
                    Err(_) => reply.remarks.extend(options.pointers.pop().map(|_| absent)),
                }
            }
            output
        }
        output => output?,
    };
    if pointed.lists {
        reply.steps = steps(input, &options)?;
    }
    Ok((output, reply))
}

/// Each judgment in sight, and then each rule. A judgment stays the same step whatever else is folded.
fn steps(input: Input, options: &Options) -> Result<Vec<(String, String)>, Error> {
    let arenas = Arenas::default();
    let run = pipeline::run(&arenas, input, options)?;
    let (derived, printer) = (run.derivations(Wanted::by(options))?, run.printer());
    let derivation = &derived.derivations[0];
    let all = || derivation.walk().take(MOST_LISTED).map(|id| &derivation[id]);
    let judgments = all().filter_map(|Step { judgment, .. }| {
        let text = Plain::UNICODE.text(LONGEST_LISTED, |out| {
            printer.judgment(judgment, out, |slot, out| printer.slot(judgment, slot, out))
        });
        text.ok().map(|text| (text.clone(), text))
    });
    let rules = all().map(|step| step.rule.name).filter(|name| !name.is_empty());
    let (rules, mut seen) =
        (rules.map(|name| (name.to_owned(), format!("every step by {name}"))), FxHashSet::default());
    Ok(judgments.chain(rules).filter(|(step, _)| seen.insert(step.clone())).collect())
}
