//! Runs a template within the limit on output, and what all templates need.

use std::fmt::{self, Display, Write};
use std::io;

use askama::{FastWritable, Template};

use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::stack;

/// What `template` prints, unless that passes the limit on output.
pub fn written(template: &impl Display, limits: Limits) -> Result<Vec<u8>, Error> {
    let mut writer = Bounded::new(limits);
    // Only the writer, or a part that knows itself too long, can make a template fail.
    write!(writer, "{template}").map_err(|_| limits.passed(Limit::Output))?;
    Ok(writer.into_bytes())
}

/// Each of `blocks`, with `between` between them.
pub fn joined(blocks: impl Iterator<Item: FastWritable> + Clone, between: &'static str) -> impl Display {
    fmt::from_fn(move |out| {
        blocks.clone().enumerate().try_for_each(|(nth, block)| {
            out.write_str(if nth == 0 { "" } else { between })?;
            block.write_into(out, &()).map_err(|_| fmt::Error)
        })
    })
}

/// Takes no more than the limit on output.
pub struct Bounded {
    bytes: Vec<u8>,
    limits: Limits,
}

impl Bounded {
    pub fn new(limits: Limits) -> Self {
        Self { bytes: Vec::new(), limits }
    }

    /// Adds `bytes`, unless that passes the limit.
    pub fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.add(bytes).ok_or_else(|| self.limits.passed(Limit::Output))
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    fn add(&mut self, more: &[u8]) -> Option<()> {
        (self.bytes.len() + more.len() <= self.limits.output).then(|| self.bytes.extend_from_slice(more))
    }
}

impl Write for Bounded {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.add(more.as_bytes()).ok_or(fmt::Error)
    }
}

impl io::Write for Bounded {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        self.add(more).map(|()| more.len()).ok_or(io::ErrorKind::FileTooLarge.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `text`, so many times.
pub fn repeated(text: &'static str, times: usize) -> impl Display {
    fmt::from_fn(move |out| (0..times).try_for_each(|_| out.write_str(text)))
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
