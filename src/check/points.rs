//! Points, as a gradebook has them: to two decimal places.

use std::fmt;
use std::str::FromStr;

/// In hundredths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Score {
    pub earned: Points,
    pub of: Points,
}

impl Points {
    pub fn number(self) -> f64 {
        f64::from(self.0) / 100.0
    }
}

impl FromStr for Points {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let hundredths = text.trim().parse().map_or(0.0, |number: f64| number * 100.0);
        let is_fit = (1.0..=1e8).contains(&hundredths) && (hundredths - hundredths.round()).abs() < 1e-6;
        is_fit
            .then(|| Self(hundredths.round() as u32))
            .ok_or("expected a number above 0 with at most two decimals, such as 10 or 2.5")
    }
}

impl fmt::Display for Points {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.number().fmt(out)
    }
}

impl fmt::Display for Score {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} of {} point{}", self.earned, self.of, if self.of == Points(100) { "" } else { "s" })
    }
}
