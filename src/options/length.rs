//! Widths and heights, as they are typed.

use std::str::FromStr;

use crate::error::Error;

/// A width or height: `80` (columns or lines), `32em`, `345pt`, `15cm`, `150mm`, `6in` or `none`.
///
/// ```
/// let mut options = bigstep::Options::default();
/// options.width = Some("60".parse()?);
/// # Ok::<(), bigstep::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length(pub(crate) Unit);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Cells(u32),
    Ems(f32),
    Points(f32),
    Unlimited,
}

const POINTS_PER_INCH: f32 = 72.27;

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let amount = number.trim().parse::<f32>().ok().filter(|amount| *amount > 0.0 && amount.is_finite());
        let length = match unit {
            "none" if number.is_empty() => Some(Unit::Unlimited),
            "" => number.parse().ok().filter(|cells| *cells > 0).map(Unit::Cells),
            "em" => amount.map(Unit::Ems),
            "pt" => amount.map(Unit::Points),
            "in" => amount.map(|inches| Unit::Points(inches * POINTS_PER_INCH)),
            "cm" => amount.map(|cm| Unit::Points(cm * POINTS_PER_INCH / 2.54)),
            "mm" => amount.map(|mm| Unit::Points(mm * POINTS_PER_INCH / 25.4)),
            _ => None,
        };
        length.map(Self).ok_or_else(|| {
            Error::usage(format!("`{text}` is not a length: write 80, 32em, 345pt, 15cm, 150mm, 6in or none"))
        })
    }
}

impl Length {
    /// Its size in points where an em is so many, if it is a size on paper.
    pub(crate) fn points(self, em: f32) -> Option<f32> {
        match self.0 {
            Unit::Ems(ems) => Some(ems * em),
            Unit::Points(points) => Some(points),
            Unit::Cells(_) | Unit::Unlimited => None,
        }
    }

    /// Whether it can measure plain text (`plain`) or else typeset output.
    pub(crate) fn suits(self, plain: bool) -> bool {
        self.0 == Unit::Unlimited || matches!(self.0, Unit::Cells(_)) == plain
    }
}
