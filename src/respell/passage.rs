//! A copy of what a person typed, which remembers where each part came from.

use crate::error::Error;
use crate::source::Span;

#[derive(Clone, Default)]
pub struct Passage {
    pub text: String,
    /// The offset here and in the source of each stretch that was copied as it stood.
    origins: Vec<(usize, usize)>,
}

impl Passage {
    /// One that stands nowhere in a source.
    pub fn of(text: &str) -> Self {
        Self { text: text.to_owned(), origins: Vec::new() }
    }

    /// What is added from now on comes from `offset` in the source.
    pub fn resume_at(&mut self, offset: usize) {
        self.origins.push((self.text.len(), offset));
    }

    /// The place in the source of `span`, which is a place here.
    pub fn origin(&self, span: Span) -> Span {
        let origin = |offset: usize| {
            let before = &self.origins[..self.origins.partition_point(|(here, _)| *here <= offset)];
            before.last().map_or(0, |(here, there)| there + offset - here)
        };
        Span { start: origin(span.start), end: origin(span.end) }
    }

    pub fn span(&self) -> Span {
        self.origin(Span { start: 0, end: self.text.len() })
    }

    /// `error`, which points into this text, pointing into the source.
    pub fn located(&self, error: Error) -> Error {
        error.moved(|span| self.origin(span))
    }

    /// `end`, which must be an end of its text.
    pub fn ending(&self, end: &str) -> Self {
        let start = self.text.len() - end.len();
        let later =
            self.origins.iter().filter(|(here, _)| *here > start).map(|(here, there)| (here - start, *there));
        let first = (0, self.origin(Span { start, end: start }).start);
        Self { text: end.to_owned(), origins: [first].into_iter().chain(later).collect() }
    }

    /// Without a full stop that ends it as a sentence.
    pub fn trimmed(mut self) -> Self {
        let text = self.text.trim_end();
        let length = text.strip_suffix('.').filter(|rest| !rest.ends_with('.')).unwrap_or(text).len();
        self.text.truncate(length);
        if self.text.starts_with(' ') { self.ending(self.text.trim_start()) } else { self }
    }
}
