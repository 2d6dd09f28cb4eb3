//! A bitmap on white. It is drawn and compressed a band of rows at a time, so its memory does not grow with its height.

use std::io::Write;

use rustc_hash::FxHashMap;
use tiny_skia::{Color, FillRule, Paint, Path, Pixmap, Rect, Transform};

use super::fonts::{Fonts, Glyph};
use super::painter::{Colour, Letter, Sheet};
use crate::error::Error;
use crate::limits::{Limit, count};
use crate::options::Options;

/// About how many pixels are in memory at once.
const BAND: u32 = 1 << 20;
/// How far a glyph may reach above or below its baseline, in ems.
const REACH: f32 = 2.0;

/// What reaches into one band.
#[derive(Clone, Default)]
struct Band<'s> {
    bars: Vec<(Rect, Colour)>,
    letters: Vec<&'s Letter>,
}

/// The size in pixels of a picture of so many ems. Each pixel counts as a byte of output.
pub fn pixels(width: f32, height: f32, options: &Options) -> Result<(u32, u32), Error> {
    if !(options.scale > 0.0 && options.scale.is_finite()) {
        return Err(Error::usage("`--scale` must be a number above zero"));
    }
    let [width, height] = [width, height].map(|ems| (ems * pixels_per_em(options)).ceil().max(1.0) as u32);
    if u64::from(width) * u64::from(height) > options.limits.output as u64 {
        return Err((options.limits.passed(Limit::Output))
            .note(format!(
                "the picture would have {} × {} pixels",
                count(width as usize),
                count(height as usize)
            ))
            .help("try a lower `--scale`, or PDF, which has pages"));
    }
    Ok((width, height))
}

fn pixels_per_em(options: &Options) -> f32 {
    options.points_per_em() * 96.0 / 72.0 * options.scale
}

pub fn write(sheet: &Sheet, fonts: &Fonts, options: &Options) -> Result<Vec<u8>, Error> {
    let (width, height) = pixels(sheet.width, sheet.height, options)?;
    let (scale, rows) = (pixels_per_em(options), (BAND / width).clamp(1, height));
    let mut pixmap = Pixmap::new(width, rows).ok_or_else(|| options.limits.passed(Limit::Output))?;
    let (mut bytes, mut outlines) = (Vec::new(), FxHashMap::default());
    let mut encode = || -> Result<(), png::EncodingError> {
        let mut writer =
            png::Encoder::with_info(&mut bytes, header(width, height, options.scale))?.write_header()?;
        let mut stream = writer.stream_writer_with_size(1 << 16)?;
        for (band, top) in bands(sheet, scale, rows, height).iter().zip((0..height).step_by(rows as usize)) {
            band.draw(&mut pixmap, top as f32, scale, fonts, &mut outlines);
            stream.write_all(&pixmap.data()[..4 * width as usize * rows.min(height - top) as usize])?;
        }
        stream.finish()?;
        writer.finish()
    };
    encode().map_err(|error| Error::usage(format!("the picture cannot be encoded: {error}")))?;
    Ok(bytes)
}

/// `sheet`, which is `height` pixels tall, in bands of so many `rows`.
fn bands(sheet: &Sheet, scale: f32, rows: u32, height: u32) -> Vec<Band<'_>> {
    let mut bands = vec![Band::default(); height.div_ceil(rows) as usize];
    let band_at = |y: f32| ((y as u32).min(height - 1) / rows) as usize;
    for bar in &sheet.rectangles {
        // On whole pixels, every bar is equally dark. A long side ends where its end rounds, so a rail meets its bar.
        let pixel = |ems: f32| (ems * scale).round();
        let side = |start, length: f32| {
            if length > 0.5 { pixel(start + length) - pixel(start) } else { pixel(length) }.max(1.0)
        };
        let (width, height) = (side(bar.x, bar.width), side(bar.y, bar.height));
        if let Some(place) = Rect::from_xywh(pixel(bar.x), pixel(bar.y), width, height) {
            let reached = &mut bands[band_at(place.top())..=band_at(place.bottom())];
            reached.iter_mut().for_each(|band| band.bars.push((place, bar.colour)));
        }
    }
    for letter in &sheet.letters {
        let [first, last] = [-REACH, REACH].map(|reach| band_at((letter.y + reach * letter.size) * scale));
        bands[first..=last].iter_mut().for_each(|band| band.letters.push(letter));
    }
    bands
}

impl Band<'_> {
    /// Fills `pixmap` with the rows from `top` on.
    fn draw(
        &self,
        pixmap: &mut Pixmap,
        top: f32,
        scale: f32,
        fonts: &Fonts,
        outlines: &mut FxHashMap<Glyph, Option<Path>>,
    ) {
        let paint = |Colour([red, green, blue]): Colour| {
            let mut paint = Paint::default();
            paint.set_color_rgba8(red, green, blue, u8::MAX);
            paint
        };
        pixmap.fill(Color::WHITE);
        for &(place, colour) in &self.bars {
            if let Some(place) = Rect::from_xywh(place.x(), place.y() - top, place.width(), place.height()) {
                pixmap.fill_rect(place, &paint(colour), Transform::identity(), None);
            }
        }
        for letter in &self.letters {
            if let Some(path) = outlines.entry(letter.glyph).or_insert_with(|| fonts.outline(letter.glyph)) {
                let (size, baseline) = (letter.size * scale, (letter.y * scale).round() - top);
                let place = Transform::from_row(size, 0.0, 0.0, size, letter.x * scale, baseline);
                pixmap.fill_path(path, &paint(letter.colour), FillRule::Winding, place, None);
            }
        }
    }
}

/// It states the resolution at which the type has the right size.
fn header(width: u32, height: u32, scale: f32) -> png::Info<'static> {
    const INCHES_PER_METRE: f32 = 39.370_08;
    let per_metre = (96.0 * scale * INCHES_PER_METRE).round() as u32;
    let mut info = png::Info::with_size(width, height);
    // The picture is opaque, so premultiplying has changed no colour.
    info.color_type = png::ColorType::Rgba;
    info.pixel_dims = Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter });
    info
}
