//! SVG, PNG and PDF, typeset in Computer Modern with no TeX.
//!
//! `painter` turns placed items into glyphs and rectangles, which the three back ends only write.

mod fonts;
mod painter;
pub mod pdf;
mod png;
mod svg;

pub use fonts::{Fonts, computer_modern};
pub use painter::{Colour, Painter, least_bytes};

use crate::error::Error;
use crate::layout::{Extent, Measure, Page, ems, paginate};
use crate::limits::Limit;
use crate::options::{Format, Options};

/// The white around a picture.
const MARGIN: Extent = 400;

pub fn page(page: &Page, measure: &Measure, options: &Options, title: &str) -> Result<Vec<u8>, Error> {
    let mut fonts = Fonts::default();
    let (points, limits) = (options.points_per_em(), options.limits);
    let tallest = if options.format == Format::Pdf { measure.page.height } else { Measure::UNLIMITED };
    let width = page.largest(measure).width;
    let sheets = paginate::pages(&page.blocks, tallest, measure);
    let height = sheets.iter().map(|column| column.height).max().unwrap_or(0);
    let padded = |extent: Extent| ems(extent + 2 * MARGIN);
    if options.format == Format::Png {
        png::pixels(padded(width), padded(height), options)?;
    }
    if least_bytes(page, options.format) > limits.output {
        return Err(limits.passed(Limit::Output));
    }
    let mut room = limits.output;
    let mut painted = Vec::new();
    for column in sheets {
        let mut painter = Painter::new(&mut fonts, measure, padded(width), padded(height));
        for (top, block) in column.things {
            let origin = (MARGIN + (width - block.size(measure).width) / 2, MARGIN + top);
            block.items(measure).iter().for_each(|item| painter.item(item, origin, Colour::INK));
            painter.check(room, options.format, limits)?;
        }
        let sheet = painter.finish()?;
        room = room.saturating_sub(sheet.least_bytes(options.format));
        painted.push(sheet);
    }
    match (options.format, painted.first()) {
        (Format::Svg, Some(sheet)) => svg::write(sheet, &fonts, points, title, limits),
        (Format::Png, Some(sheet)) => png::write(sheet, &fonts, options),
        _ => pdf::write(&painted, &fonts, points, title, limits),
    }
}
