//! SVG, PNG and PDF, typeset in Computer Modern with no TeX.
//!
//! `painter` turns placed items into glyphs and rectangles, which the three back ends only write.

mod fonts;
mod painter;
pub mod pdf;
mod png;
mod svg;

pub use fonts::{Fonts, computer_modern};
pub use painter::{Colour, Painter};

use crate::error::Error;
use crate::layout::{Distance, Measure, Page, ems, paginate};
use crate::options::{Format, Options};

/// The white around a picture.
const MARGIN: Distance = 400;

pub fn page(page: &Page, measure: &Measure, options: &Options, title: &str) -> Result<Vec<u8>, Error> {
    let mut fonts = Fonts::default();
    let (points, limits) = (options.points_per_em(), options.limits);
    let tallest = if options.format == Format::Pdf { measure.page.height } else { Measure::UNLIMITED };
    let width = page.largest(measure).width;
    let sheets = paginate::pages(&page.blocks, tallest, measure);
    let height = sheets.iter().map(|column| column.height).max().unwrap_or(0);
    let padded = |distance: Distance| ems(distance + 2 * MARGIN);
    if options.format == Format::Png {
        png::pixels(padded(width), padded(height), options)?;
    }
    let mut document = pdf::Writer::new(points, limits);
    for column in sheets {
        let mut painter = Painter::new(&mut fonts, measure, padded(width), padded(height), limits);
        for (top, block) in column.things {
            let origin = (MARGIN + (width - block.size(measure).width) / 2, MARGIN + top);
            painter.describe(super::spoken::block(block));
            block.items(measure).iter().for_each(|item| painter.item(item, origin, Colour::INK));
        }
        // Only a PDF has more than one sheet.
        match (options.format, painter.finish()?) {
            (Format::Svg, sheet) => return svg::write(&sheet, &fonts, points, title, limits),
            (Format::Png, sheet) => return png::write(&sheet, &fonts, options),
            (_, sheet) => document.page(&sheet)?,
        }
    }
    document.finish(&fonts, title)
}
