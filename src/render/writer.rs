//! Runs a template within the limit on output, and what all templates need.

use std::fmt::{self, Display, Write};

use std::{io, thread};

use askama::Template;

use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::stack;

/// What `template` prints, unless that passes the limit on output.
pub fn written(template: &impl Template, limits: Limits) -> Result<Vec<u8>, Error> {
    let mut writer = Bounded::new(limits);
    // Only the writer, or a part that knows itself too long, can make a template fail.
    template.render_into(&mut writer).map_err(|_| limits.passed(Limit::Output))?;
    Ok(writer.into_bytes())
}

/// What `first` and then `second` print. They run side by side, if a thread can be had.
pub fn written_together<T: Template + Sync>(first: &T, second: &T, limits: Limits) -> Result<Vec<u8>, Error> {
    thread::scope(|scope| {
        let later = || written(second, limits);
        let helper = thread::Builder::new().spawn_scoped(scope, later).ok();
        let mut writer = Bounded { bytes: written(first, limits)?, most: limits.output };
        let rest = helper.and_then(|helper| helper.join().ok()).unwrap_or_else(later)?;
        writer.add(&rest).map(|()| writer.into_bytes()).ok_or_else(|| limits.passed(Limit::Output))
    })
}

/// Takes no more than the limit on output.
pub struct Bounded {
    bytes: Vec<u8>,
    most: usize,
}

impl Bounded {
    pub fn new(limits: Limits) -> Self {
        Self { bytes: Vec::new(), most: limits.output }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    #[inline]
    fn add(&mut self, more: &[u8]) -> Option<()> {
        const LONG: usize = 1 << 20;
        let length = self.bytes.len() + more.len();
        if length > self.bytes.capacity().max(LONG) {
            // Room that is never written costs nothing, and each move of a long output does.
            self.bytes
                .try_reserve_exact(length.saturating_mul(32).min(self.most).saturating_sub(self.bytes.len()))
                .ok();
        }
        (length <= self.most).then(|| match *more {
            [byte] => self.bytes.push(byte),
            _ => self.bytes.extend_from_slice(more),
        })
    }
}

impl Write for Bounded {
    #[inline]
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
