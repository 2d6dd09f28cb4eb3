//! Tells the lines that are no part of a derivation, such as headings, from those that claim something.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::layouts::{Layout, Line, Vocabulary, is_capital, words};
use super::survey::Survey;
use crate::error::Error;
use crate::source::{self, Span};
use crate::undecoded;

pub struct Asides<'s, 'a> {
    survey: &'s Survey<'s, 'a>,
    vocabulary: &'s Vocabulary<'a>,
    /// The words that the derivation and the bodies of its legend use.
    used: OnceCell<FxHashSet<&'s str>>,
}

impl<'s, 'a> Asides<'s, 'a> {
    pub fn new(survey: &'s Survey<'s, 'a>, vocabulary: &'s Vocabulary<'a>) -> Self {
        Self { survey, vocabulary, used: OnceCell::new() }
    }

    /// Whether the line at `nth`, which cannot be read, is a heading, a date or a line such as `Name: …`.
    pub fn is_heading(&self, nth: usize) -> bool {
        let (vocabulary, line) = (self.vocabulary, &self.survey.lines[nth]);
        let text = line.passage.text.as_str();
        let is_labelled = |(label, rest): (&str, &str)| {
            !label.ends_with(' ')
                && (rest.is_empty() || rest.starts_with(' '))
                && (vocabulary.is_prose(label) || vocabulary.is_numbering(label) && self.is_apart(nth))
                && !vocabulary.has_judgment_sign(rest)
        };
        let is_date =
            !self.survey.has_premises[nth] && text.chars().all(|c| c.is_ascii_digit() || "-/.".contains(c));
        // A byte that cannot be read may be the very sign that makes a line the conclusion of those under it.
        let is_doubtful =
            self.survey.is_nested[nth] || (self.survey.has_premises[nth] && undecoded_byte(line).is_some());
        !line.is_concluded
            && (text.split_once(':').is_some_and(is_labelled)
                || (vocabulary.is_prose(text) && (!is_doubtful || text.starts_with(is_capital)))
                || ((vocabulary.is_numbering(text) || is_date) && self.is_apart(nth))
                || self.is_field(nth))
    }

    /// Whether it is such as `Student ID = 1`. That may read as an equation, but is about nothing in the derivation.
    pub fn is_field(&self, nth: usize) -> bool {
        let text = self.survey.lines[nth].passage.text.as_str();
        let is_foreign =
            |word: &str| word.chars().filter(|c| !c.is_numeric()).count() > 1 && !self.used().contains(word);
        self.is_apart(nth)
            && (!self.survey.has_premises[nth] || text.starts_with(is_capital))
            && self.vocabulary.field(text).is_some_and(|mut words| words.any(is_foreign))
    }

    /// Whether it stands where a heading can. In a drawing, one may come to stand on the topmost bar.
    fn is_apart(&self, nth: usize) -> bool {
        let Survey { lines, is_nested, layout, .. } = self.survey;
        !is_nested[nth] || (*layout == Layout::Drawn && lines[nth].passage.text.starts_with(is_capital))
    }

    fn used(&self) -> &FxHashSet<&'s str> {
        let claimed = |line: &'s Line| {
            let text = line.passage.text.as_str();
            match text.split_once('=') {
                _ if line.is_concluded => text,
                Some((_, body)) if self.vocabulary.field(text).is_some() => body,
                None if !self.vocabulary.has_judgment_sign(text) => "",
                _ => text,
            }
        };
        self.used.get_or_init(|| self.survey.lines.iter().map(claimed).flat_map(words).collect())
    }
}

/// The first byte of `line` that is not UTF-8.
pub fn undecoded_byte(line: &Line) -> Option<u8> {
    line.passage.text.chars().chain(line.by.iter().flat_map(|by| by.chars())).find_map(undecoded::byte_behind)
}

pub fn not_utf8(byte: u8, line: usize, span: Span) -> Error {
    undecoded::unknown_encoding("the derivation", &undecoded::not_utf8(byte, line)).at(span, "")
}

/// Why nothing in `text` was taken for a step.
pub fn no_derivation(text: &str) -> Error {
    let undecoded = source::lines(text).zip(1..).find_map(|((start, line), number)| {
        let byte = line.chars().find_map(undecoded::byte_behind)?;
        Some(not_utf8(byte, number, Span { start, end: start }))
    });
    undecoded.unwrap_or_else(|| {
        nothing_found().at(Span::default(), "").help("`derive --format outline EXPR` shows the form")
    })
}

pub const NOTHING_FOUND: &str = "there is no derivation here";

pub fn nothing_found() -> Error {
    Error::syntax(NOTHING_FOUND)
}
