//! Keeps, of many arrangements, those that might be part of the best whole.

use super::cost::{Cost, MOST_RAILS};
use super::measure::{Distance, Measure};
use super::shape::Shape;

/// How many bands of heights a page has.
const HEIGHTS: Distance = 6;
/// Shapes of one size still differ in their rails, and in whether they stand alone.
const KINDS: Distance = 2 * (MOST_RAILS as Distance + 1);

pub struct Frontier<T> {
    /// How many bands of widths a page has. More find a tighter fit, and take longer.
    widths: Distance,
    /// For each band of widths and heights, where its best so far is in `best`, counting from 1.
    cells: Vec<u16>,
    /// Each with its total cost and its cell.
    best: Vec<(Cost, Shape, T, usize)>,
}

impl<T: Copy> Frontier<T> {
    pub fn new(widths: Distance) -> Self {
        Self { widths, cells: vec![0; ((widths + 1) * (HEIGHTS + 1) * KINDS) as usize], best: Vec::new() }
    }

    pub fn offer(&mut self, shape: Shape, how: T, measure: &Measure) {
        let band =
            |used: Distance, room: Distance, bands: Distance| ((used - 1).max(0) * bands / room).min(bands);
        let column = band(shape.size.width, measure.page.width, self.widths);
        let row = band(shape.size.height, measure.page.height, HEIGHTS);
        let kind = 2 * Distance::from(shape.rails.min(MOST_RAILS)) + Distance::from(shape.stands_alone);
        let cell = ((column * (HEIGHTS + 1) + row) * KINDS + kind) as usize;
        let total = shape.total(measure);
        match usize::from(self.cells[cell]).checked_sub(1).map(|index| &mut self.best[index]) {
            Some(best) if (total, shape.size.width) < (best.0, best.1.size.width) => {
                *best = (total, shape, how, cell)
            }
            Some(_) => {}
            None => {
                self.best.push((total, shape, how, cell));
                self.cells[cell] = self.best.len() as u16;
            }
        }
    }

    /// The arrangements that no other beats in every way, cheapest first. The frontier is left empty.
    pub fn take(&mut self, measure: &Measure) -> Vec<(Shape, T)> {
        self.best.sort_unstable_by_key(|&(total, shape, _, cell)| (total, shape.size.width, cell));
        let one_fits = self.best.first().is_some_and(|(_, shape, ..)| shape.overflow(measure) == 0);
        let mut kept: Vec<(Shape, T)> = Vec::new();
        for (_, shape, how, cell) in self.best.drain(..) {
            self.cells[cell] = 0;
            let beats = |(better, _): &(Shape, T)| {
                (better.size.width <= shape.size.width && better.size.height <= shape.size.height)
                    && (shape.stands_alone || !better.stands_alone)
                    && (shape.is_stack || !better.is_stack)
                    && better.rails <= shape.rails
            };
            if !(one_fits && shape.overflow(measure) > 0 || kept.iter().any(beats)) {
                kept.push((shape, how));
            }
        }
        kept
    }
}
