//! The page that a document asks for, and the lengths and papers that it is given in.

use crate::slides::{Aspect, Room};

/// In TeX's points.
pub const INCH: f32 = 72.27;
pub const MM: f32 = INCH / 25.4;

/// Lengths are points. What is `None` is not known.
#[derive(Clone, Copy, Default)]
pub struct Page {
    /// The size of the type.
    pub points: Option<f32>,
    /// Of a column of text.
    pub width: Option<f32>,
    pub height: Option<f32>,
    /// Whether it is a slide or has two columns, so that a width set for the whole course is too wide.
    pub is_narrow: bool,
    /// The shape of beamer's frames, and the room in them.
    pub slide: Option<(Aspect, Room)>,
    /// The offset of something that may set it up and could not be read. Its lengths are then a guess.
    pub unread: Option<usize>,
}

/// A length such as `2cm`, where an em and an inch are so many points.
pub fn points(length: &str, em: f32, inch: f32) -> Option<f32> {
    let (number, unit) = length.split_at(length.find(char::is_alphabetic)?);
    let unit = match unit.trim().trim_start_matches("true") {
        "pt" => 1.0,
        "pc" => 12.0,
        "em" => em,
        "ex" => 0.43 * em,
        "in" => inch,
        "bp" => inch / 72.0,
        "cm" => inch / 2.54,
        "mm" => inch / 25.4,
        _ => return None,
    };
    Some(number.trim().parse::<f32>().ok()? * unit).filter(|points| points.is_finite())
}

/// A size of type that a tree can be set in.
pub fn type_size(points: f32) -> Option<f32> {
    (5.0..=100.0).contains(&points).then_some(points)
}

/// The width and height in millimetres of a paper such as `a4` or `letter`.
pub fn paper(name: &str) -> Option<[f32; 2]> {
    let largest: [u16; 2] = match name.as_bytes() {
        b"letter" => return Some([215.9, 279.4]),
        b"legal" => return Some([215.9, 355.6]),
        b"executive" => return Some([184.15, 266.7]),
        [b'a', b'0'..=b'9'] => [841, 1189],
        [b'b', b'0'..=b'9'] => [1000, 1414],
        [b'c', b'0'..=b'9'] => [917, 1297],
        _ => return None,
    };
    Some((0..name[1..].parse().ok()?).fold(largest, |[short, long], _: u8| [long / 2, short]).map(f32::from))
}
