//! Errors stay structured until this module shows them: a title, underlined places and hints.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::source::{self, Sources, Span};

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A text cannot be read as a program or as a derivation.
    Syntax,
    /// The options contradict each other or the input.
    Usage,
    /// A file cannot be read or written.
    Io,
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit,
    /// The program is stuck or diverges, so it has no derivation.
    NoDerivation,
}

/// A failure with its cause and place. `Display` shows it as the command line does.
#[derive(Clone, Debug)]
pub struct Error(Box<Report>);

#[derive(Clone, Debug)]
struct Report {
    kind: ErrorKind,
    title: String,
    /// Places that [`Error::locate`] has yet to look up. The first is the cause.
    places: Vec<(Span, String)>,
    excerpts: Vec<Excerpt>,
    footers: Vec<(Footer, String)>,
}

#[derive(Clone, Copy, Debug)]
enum Footer {
    Note,
    Help,
}

/// One line of a source, with the ranges to underline.
#[derive(Clone, Debug)]
struct Excerpt {
    file: String,
    line: usize,
    text: String,
    /// The column of the first mark, where `text` is only a part of its line.
    clipped_at: Option<usize>,
    marks: Vec<(Range<usize>, String)>,
    /// Where `text` starts among the sources.
    offset: usize,
    /// And where in its own file.
    start: usize,
}

/// Something that an error underlines.
pub(crate) struct Place<'e> {
    pub file: &'e str,
    pub line: usize,
    /// In bytes from the start of the file.
    pub range: Range<usize>,
    pub label: &'e str,
}

/// How many bytes of a long line are shown on either side of a place.
const CONTEXT: usize = 400;

impl Error {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub(crate) fn new(kind: ErrorKind, title: impl Into<String>) -> Self {
        let title = title.into();
        Self(Box::new(Report { kind, title, places: Vec::new(), excerpts: Vec::new(), footers: Vec::new() }))
    }

    pub(crate) fn syntax(title: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, title)
    }

    pub(crate) fn usage(title: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, title)
    }

    pub(crate) fn title(&self) -> &str {
        &self.0.title
    }

    /// What it expected at its cause, or else its title.
    pub(crate) fn brief(&self) -> &str {
        let label =
            self.0.places.first().map(|(_, label)| label).filter(|_| !self.0.title.starts_with("expected"));
        label.filter(|label| label.starts_with("expected")).unwrap_or(&self.0.title)
    }

    /// Where the cause is, until [`Error::locate`] has looked it up.
    pub(crate) fn span(&self) -> Option<Span> {
        self.0.places.first().map(|(span, _)| *span)
    }

    /// What it underlines, once it has been located.
    pub(crate) fn places(&self) -> impl Iterator<Item = Place<'_>> {
        self.0.excerpts.iter().flat_map(|Excerpt { file, line, start, marks, .. }| {
            marks.iter().map(move |(range, label)| Place {
                file,
                line: *line,
                range: start + range.start..start + range.end,
                label,
            })
        })
    }

    /// Its notes and hints, each after the word for its kind.
    pub(crate) fn footers(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let word = |footer: &Footer| if let Footer::Note = footer { "note" } else { "help" };
        self.0.footers.iter().map(move |(footer, text)| (word(footer), &**text))
    }

    pub(crate) fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.places.push((span, label.into()));
        self
    }

    /// As [`Error::at`], unless `span` is that of a term which no text has.
    pub(crate) fn at_if_written(self, span: Span, label: impl Into<String>) -> Self {
        if span == Span::default() { self } else { self.at(span, label) }
    }

    /// With each place where `moved` puts it, for a text that was read from a copy.
    pub(crate) fn moved(mut self, moved: impl Fn(Span) -> Span) -> Self {
        self.0.places.iter_mut().for_each(|(span, _)| *span = moved(*span));
        self
    }

    /// Of the errors of two readings of one text, that of the one that got further.
    pub(crate) fn or_further(self, second: Self) -> Self {
        let place = |error: &Self| error.span().map(|span| span.start);
        if place(&second) > place(&self) { second } else { self }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.0.footers.push((Footer::Note, note.into()));
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.footers.push((Footer::Help, help.into()));
        self
    }

    /// Suggests the one of `known` that `typed` is a likely slip for, if there is one.
    pub(crate) fn suggest<'k>(self, typed: &str, known: impl IntoIterator<Item = &'k str>) -> Self {
        match nearest(typed, known) {
            Some((distance, word)) if distance <= typed.chars().count() / 3 => {
                self.help(format!("did you mean `{word}`?"))
            }
            _ => self,
        }
    }

    /// Copies the lines that the places lie in, so that the error outlives `sources`.
    pub(crate) fn locate(mut self, sources: &Sources) -> Self {
        for (span, label) in std::mem::take(&mut self.0.places) {
            let Some(source) = sources.holding(span) else { continue };
            let shared = self.0.excerpts.iter_mut().find(|excerpt| {
                excerpt.file == source.name
                    && (excerpt.offset..=excerpt.offset + excerpt.text.len()).contains(&span.start)
            });
            match shared {
                Some(excerpt) => excerpt.mark(span, label),
                None => self.0.excerpts.push(Excerpt::new(source, span, label)),
            }
        }
        self
    }

    /// Puts first the place in another text that led here, such as a directive in notes.
    pub(crate) fn within(mut self, sources: &Sources, span: Span, label: &str) -> Self {
        if let Some(source) = sources.holding(span) {
            self.0.excerpts.insert(0, Excerpt::new(source, span, label.to_owned()));
        }
        self
    }

    /// Adds the places and the notes of `cause`, after its own.
    pub(crate) fn because(mut self, cause: Self) -> Self {
        self.0.excerpts.extend(cause.0.excerpts);
        self.0.footers.extend(cause.0.footers);
        self
    }

    pub(crate) fn render(&self, renderer: &Renderer) -> String {
        let mut group = Group::with_title(Level::ERROR.primary_title(&self.0.title));
        for (nth, excerpt) in self.0.excerpts.iter().enumerate() {
            let marks = excerpt.marks.iter().enumerate().map(|(index, (range, label))| {
                let is_cause = index == 0 && (nth == 0 || excerpt.file != self.0.excerpts[0].file);
                let kind = if is_cause { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(range.clone()).label(Some(label).filter(|label| !label.is_empty()))
            });
            let path = excerpt.clipped_at.is_none().then_some(&excerpt.file);
            group = group.element(
                Snippet::source(&excerpt.text).line_start(excerpt.line).path(path).annotations(marks),
            );
            if let Some(column) = excerpt.clipped_at {
                group = group
                    .element(Level::NOTE.message(format!("at {}:{}:{column}", excerpt.file, excerpt.line)));
            }
        }
        let footers = self.0.footers.iter().map(|(footer, text)| match footer {
            Footer::Note => Level::NOTE.message(text),
            Footer::Help => Level::HELP.message(text),
        });
        renderer.render(&[group.elements(footers)])
    }
}

/// The one of `known` that is most like `typed`, and how many slips lie between them.
pub(crate) fn nearest<'k>(typed: &str, known: impl IntoIterator<Item = &'k str>) -> Option<(usize, &'k str)> {
    const LONGEST_COMPARED: usize = 100;
    let short = known.into_iter().filter(|word| word.len().max(typed.len()) <= LONGEST_COMPARED);
    short.map(|word| (strsim::damerau_levenshtein(&typed.to_lowercase(), &word.to_lowercase()), word)).min()
}

impl Excerpt {
    fn new(source: source::Source, span: Span, label: String) -> Self {
        let start = source.text.floor_char_boundary(span.start - source.base);
        let (index, (line_start, line)) = source::lines(source.text)
            .take_while(|(offset, _)| *offset <= start)
            .enumerate()
            .last()
            .unwrap_or((0, (0, "")));
        let line = line.trim_end_matches(['\r', '\n']);
        let at = (start - line_start).min(line.len());
        let shown =
            line.floor_char_boundary(at.saturating_sub(CONTEXT))..line.ceil_char_boundary(at + CONTEXT);
        let mut excerpt = Self {
            file: source.name.to_owned(),
            line: index + 1,
            clipped_at: (shown.start > 0).then(|| line[..at].chars().count() + 1),
            offset: source.base + line_start + shown.start,
            start: line_start + shown.start,
            text: line[shown].to_owned(),
            marks: Vec::new(),
        };
        excerpt.mark(span, label);
        excerpt
    }

    fn mark(&mut self, span: Span, label: String) {
        let start = self.text.floor_char_boundary(span.start.saturating_sub(self.offset));
        let end = self.text.ceil_char_boundary(span.end.saturating_sub(self.offset));
        self.marks.push((start..end.max(start), label));
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.render(&Renderer::plain()))
    }
}

impl std::error::Error for Error {}
