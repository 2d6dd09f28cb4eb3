//! Picks the producer of a run.

use super::run::{Arenas, Run};
use super::{built_in, by_rules, guided};
use crate::error::Error;
use crate::options::Options;
use crate::source::Input;

/// `input`, derived by the producer that `options` choose.
pub fn run<'a>(
    arenas: &'a Arenas<'a>,
    input: Input<'a>,
    options: &'a Options,
) -> Result<Box<dyn Run<'a> + 'a>, Error> {
    Ok(match &options.system {
        _ if options.guided.is_some() => guided::run(arenas, input, options)?,
        Some(system) => Box::new(by_rules::Searched::new(arenas, system, input, options)?),
        None => Box::new(built_in::Evaluated::new(arenas, input, options)?),
    })
}
