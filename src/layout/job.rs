//! What every try at a layout starts from, and its printing with the names of one try.

use super::estimate::{self, Scale};
use crate::derivation::Derivation;
use crate::limits::Limit;
use crate::notation::{Blanks, Definition, Figure, Inventory, Printer, Tokens};

pub struct Job<'j, 'a, Layout> {
    pub derivation: &'j Derivation<'a>,
    pub blanks: &'j Blanks,
    pub inventory: Inventory<'a>,
    scale: Scale<'j, Layout>,
}

impl<'j, 'a, Layout> Job<'j, 'a, Layout> {
    pub fn new(derivation: &'j Derivation<'a>, blanks: &'j Blanks, scale: Scale<'j, Layout>) -> Self {
        Self { derivation, blanks, inventory: Inventory::of_derivation(derivation), scale }
    }

    /// The figure and the legend, unless what `lay_out` makes of excerpts shows that they would pass the limit on output.
    pub fn print(
        &self,
        printer: &Printer<'a>,
        most_premises: usize,
        mut tokens: Tokens<'a>,
        lay_out: impl Fn(&Figure<'a>, Vec<Definition<'a>>) -> Result<Layout, Limit>,
    ) -> Result<(Figure<'a>, Vec<Definition<'a>>), Limit> {
        let (blanks, defined) = (self.blanks, printer.defined(&self.inventory));
        let print = |derivation: &Derivation<'a>, defined: &[_], tokens: &mut Tokens<'a>| {
            let figure = Figure::of(derivation, printer, blanks, most_premises, tokens)?;
            Ok((figure, printer.legend(defined, blanks, tokens)?))
        };
        if let Some(scale) = self.scale {
            // An exercise shows only a part of its legend, which is not known yet.
            let sure = if blanks.holes.is_empty() { &defined[..] } else { &[] };
            estimate::foresee(self.derivation, printer.options.limits, |excerpt, sample| {
                let printed = printer.if_light(|tokens| print(excerpt, &sample.of(sure), tokens));
                printed.map_or(Ok(0), |(figure, legend)| Ok(scale(&lay_out(&figure, legend)?)))
            })?;
        }
        print(self.derivation, &defined, &mut tokens)
    }
}
