//! Runs a template within the limit on output, and what all templates need.

use std::fmt::{self, Display, Write};

use askama::Template;

use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::stack;

/// What `template` prints, unless that passes the limit on output.
pub fn written(template: &impl Template, limits: Limits) -> Result<Vec<u8>, Error> {
    let mut writer = Bounded { text: String::new(), most: limits.output };
    // Only the writer, or a part that knows itself too long, can make a template fail.
    template.render_into(&mut writer).map_err(|_| limits.passed(Limit::Output))?;
    Ok(writer.text.into_bytes())
}

struct Bounded {
    text: String,
    most: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        if self.text.len() + more.len() > self.most { Err(fmt::Error) } else { self.text.write_str(more) }
    }
}

/// `text`, so many times.
pub fn repeated(text: &'static str, times: usize) -> impl Display {
    fmt::from_fn(move |out| out.write_str(&text.repeat(times)))
}

/// The indentation of markup that is nested `depth` deep. It stops growing, so that output stays linear.
pub fn indent(depth: usize) -> &'static str {
    const SPACES: &str = "                                                                ";
    &SPACES[..(2 * depth).min(SPACES.len())]
}

/// A template inside itself, which may go as deep as a derivation does.
pub fn nested(template: &impl Template, out: &mut fmt::Formatter) -> fmt::Result {
    stack::grow(|| template.render_into(out).map_err(|_| fmt::Error))
}

/// A length with no more digits than it needs.
pub fn number(value: f32) -> impl Display {
    (value * 100.0).round() / 100.0 + 0.0
}
