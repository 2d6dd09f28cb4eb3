//! Keeps, of many arrangements, those that might be part of the best whole.

use rustc_hash::FxHashMap;

use super::cost::{Cost, MOST_RAILS};
use super::measure::{Distance, Measure};
use super::shape::Shape;

/// How many bands of heights a page has.
const HEIGHTS: Distance = 6;

/// An arrangement's bands of width and height, its rails, and whether it stands alone.
type Cell = (Distance, Distance, u8, bool);

pub struct Frontier<T> {
    /// How many bands of widths a page has. More find a tighter fit, and take longer.
    widths: Distance,
    /// The best so far of each cell, with its total cost.
    best: FxHashMap<Cell, (Cost, Shape, T)>,
}

impl<T: Copy> Frontier<T> {
    pub fn new(widths: Distance) -> Self {
        Self { widths, best: FxHashMap::default() }
    }

    pub fn offer(&mut self, shape: Shape, how: T, measure: &Measure) {
        let band =
            |used: Distance, room: Distance, bands: Distance| ((used - 1).max(0) * bands / room).min(bands);
        let column = band(shape.size.width, measure.page.width, self.widths);
        let row = band(shape.size.height, measure.page.height, HEIGHTS);
        let (cell, total) =
            ((column, row, shape.rails.min(MOST_RAILS), shape.stands_alone), shape.total(measure));
        if self.best.get(&cell).is_none_or(|best| (total, shape.size.width) < (best.0, best.1.size.width)) {
            self.best.insert(cell, (total, shape, how));
        }
    }

    /// The arrangements that no other beats in every way, cheapest first. The frontier is left empty.
    pub fn take(&mut self, measure: &Measure) -> Vec<(Shape, T)> {
        let mut best = Vec::from_iter(self.best.drain());
        best.sort_unstable_by_key(|&(cell, (total, shape, _))| (total, shape.size.width, cell));
        let one_fits = best.first().is_some_and(|(_, (_, shape, _))| shape.overflow(measure) == 0);
        let mut kept: Vec<(Shape, T)> = Vec::new();
        for (_, (_, shape, how)) in best {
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
