//! SVG with each glyph's outline stored once.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use askama::Template;
use tiny_skia::{Path, PathSegment, Point};

use super::fonts::{Fonts, Glyph};
use super::painter::{Colour, Sheet};
use crate::error::Error;
use crate::limits::Limits;
use crate::render::writer::{number, written};

#[derive(Template)]
#[template(path = "picture.svg", escape = "html")]
struct Svg<'r> {
    sheet: &'r Sheet,
    title: &'r str,
    points: f32,
    outlines: BTreeMap<Glyph, Option<Path>>,
}

pub fn write(
    sheet: &Sheet,
    fonts: &Fonts,
    points: f32,
    title: &str,
    limits: Limits,
) -> Result<Vec<u8>, Error> {
    let mut outlines = BTreeMap::new();
    for letter in &sheet.letters {
        outlines.entry(letter.glyph).or_insert_with(|| fonts.outline(letter.glyph));
    }
    written(&Svg { sheet, title, points, outlines }, limits)
}

/// Ems as the picture's units, which are fine enough to be whole numbers.
fn units(ems: f32) -> i64 {
    (ems * 1000.0).round() as i64
}

fn data(path: &Path) -> impl Display {
    let point = |point: Point| fmt::from_fn(move |out| write!(out, "{} {}", units(point.x), units(point.y)));
    fmt::from_fn(move |out| {
        path.segments().try_for_each(|segment| match segment {
            PathSegment::MoveTo(to) => write!(out, "M{}", point(to)),
            PathSegment::LineTo(to) => write!(out, "L{}", point(to)),
            PathSegment::QuadTo(via, to) => write!(out, "Q{} {}", point(via), point(to)),
            PathSegment::CubicTo(first, second, to) => {
                write!(out, "C{} {} {}", point(first), point(second), point(to))
            }
            PathSegment::Close => out.write_str("Z"),
        })
    })
}

impl Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

impl Display for Glyph {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "g{}-{}", self.font, self.id)
    }
}
