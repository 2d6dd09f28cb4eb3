//! The texts that a run reads, and places in them.

/// A range of bytes in the [`Sources`] of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// A text to read, and what messages call it.
#[derive(Clone, Copy, Debug)]
pub struct Input<'s> {
    pub name: &'s str,
    pub text: &'s str,
}

impl<'s> Input<'s> {
    /// A program that came from no file.
    pub fn program(text: &'s str) -> Self {
        Self { name: "program", text }
    }
}

/// A named text, and the offset at which its spans start.
#[derive(Clone, Copy, Debug)]
pub struct Source<'s> {
    pub name: &'s str,
    pub text: &'s str,
    pub base: usize,
}

/// Texts laid end to end, so that a span alone tells a program from its `--env` or a `--define`.
#[derive(Debug, Default)]
pub struct Sources<'s>(Vec<Source<'s>>);

impl<'s> Sources<'s> {
    /// `name:line:column`
    pub fn place(&self, span: Span) -> String {
        let Some(source) = self.holding(span) else { return String::new() };
        let before = &source.text[..source.text.floor_char_boundary(span.start - source.base)];
        let start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        format!(
            "{}:{}:{}",
            source.name,
            lines(&before[..start]).count() + 1,
            before[start..].chars().count() + 1
        )
    }

    pub fn of(name: &'s str, text: &'s str) -> Self {
        Self(vec![Source { name, text, base: 0 }])
    }

    pub fn add(&mut self, name: &'s str, text: &'s str) -> Source<'s> {
        let base = self.0.last().map_or(0, |last| last.base + last.text.len() + 1);
        let source = Source { name, text, base };
        self.0.push(source);
        source
    }

    pub fn holding(&self, span: Span) -> Option<Source<'s>> {
        self.0.iter().rev().find(|source| source.base <= span.start).copied()
    }
}

/// The lines of `text`, each with its offset and its line end: LF, CRLF or a lone CR.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &text[start..];
        let length = match rest.find(['\n', '\r']) {
            Some(end) if rest[end..].starts_with("\r\n") => end + 2,
            Some(end) => end + 1,
            None => rest.len(),
        };
        start += length;
        (length > 0).then(|| (start - length, &rest[..length]))
    })
}
