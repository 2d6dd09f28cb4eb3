//! A bitmap on white.

use rustc_hash::FxHashMap;
use tiny_skia::{Color, FillRule, Paint, Pixmap, Rect, Transform};

use super::fonts::Fonts;
use super::painter::{Colour, Sheet};
use crate::error::Error;
use crate::limits::{Limit, count};
use crate::options::Options;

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
            .help("try a lower `--scale`, `--depth`, or PDF, which has pages"));
    }
    Ok((width, height))
}

fn pixels_per_em(options: &Options) -> f32 {
    options.points_per_em() * 96.0 / 72.0 * options.scale
}

pub fn write(sheet: &Sheet, fonts: &Fonts, options: &Options) -> Result<Vec<u8>, Error> {
    let (width, height) = pixels(sheet.width, sheet.height, options)?;
    let mut pixmap = Pixmap::new(width, height).ok_or_else(|| options.limits.passed(Limit::Output))?;
    pixmap.fill(Color::WHITE);
    let paint = |Colour([red, green, blue]): Colour| {
        let mut paint = Paint::default();
        paint.set_color_rgba8(red, green, blue, u8::MAX);
        paint
    };
    let scale = pixels_per_em(options);
    for bar in &sheet.rectangles {
        // On whole pixels, every bar is equally dark. A long side ends where its end rounds, so a rail meets its bar.
        let pixel = |ems: f32| (ems * scale).round();
        let side = |start, length: f32| {
            if length > 0.5 { pixel(start + length) - pixel(start) } else { pixel(length) }
        };
        let (x, y, width, height) =
            (pixel(bar.x), pixel(bar.y), side(bar.x, bar.width), side(bar.y, bar.height));
        if let Some(rectangle) = Rect::from_xywh(x, y, width.max(1.0), height.max(1.0)) {
            pixmap.fill_rect(rectangle, &paint(bar.colour), Transform::identity(), None);
        }
    }
    let mut outlines = FxHashMap::default();
    for letter in &sheet.letters {
        if let Some(path) = outlines.entry(letter.glyph).or_insert_with(|| fonts.outline(letter.glyph)) {
            let size = letter.size * scale;
            let place =
                Transform::from_row(size, 0.0, 0.0, size, letter.x * scale, (letter.y * scale).round());
            pixmap.fill_path(path, &paint(letter.colour), FillRule::Winding, place, None);
        }
    }
    encoded(&pixmap, options.scale)
        .map_err(|error| Error::usage(format!("the picture cannot be encoded: {error}")))
}

/// The file, with the resolution at which its type has the right size.
fn encoded(pixmap: &Pixmap, scale: f32) -> Result<Vec<u8>, png::EncodingError> {
    const INCHES_PER_METRE: f32 = 39.370_08;
    let per_metre = (96.0 * scale * INCHES_PER_METRE).round() as u32;
    let mut info = png::Info::with_size(pixmap.width(), pixmap.height());
    // The picture is opaque, so premultiplying has changed no colour.
    info.color_type = png::ColorType::Rgba;
    info.pixel_dims = Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter });
    let mut bytes = Vec::new();
    let mut writer = png::Encoder::with_info(&mut bytes, info)?.write_header()?;
    writer.write_image_data(pixmap.data())?;
    writer.finish()?;
    Ok(bytes)
}
