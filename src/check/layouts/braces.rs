//! CoPL's layout: `judgment by Rule { premise; premise }`, with line ends anywhere.

use rustc_hash::FxHashSet;

use super::line::{Layout, Line, Lines, definition, heading};
use super::passage::Copier;
use super::rows::{Row, turnstile};
use super::vocabulary::{Vocabulary, unbracketed};
use crate::check::marks::{Finding, Place};
use crate::error::Error;
use crate::source::Span;

/// So many `;` of one judgment are tried as the end of a side condition.
const MOST_TRIED: usize = 8;
const UNCLOSED: &str = "this `{` has no `}`";

struct Reader<'r> {
    rows: &'r [Row<'r>],
    copier: &'r Copier<'r>,
    lines: Lines,
    /// The steps whose `{` is open, each with the place of that.
    open: Vec<(usize, usize)>,
    /// The names of the legend. One that stands alone in a row starts a judgment, and is no heading.
    defined: FxHashSet<&'r str>,
}

pub fn is_used(rows: &[Row], vocabulary: &Vocabulary) -> bool {
    let has_opening =
        |row: &Row| row.text.match_indices("by").any(|(at, _)| opening(row.text, at, vocabulary).is_some());
    rows.iter().any(has_opening)
}

/// The name in the `by Rule {` that stands in `text` at `at`, and where its `{` ends.
fn opening<'t>(text: &'t str, at: usize, vocabulary: &Vocabulary) -> Option<(&'t str, usize)> {
    const LONGEST_NAME: usize = 100;
    let rest = text[at..].strip_prefix("by").filter(|rest| rest.starts_with([' ', '\t']))?;
    let (name, _) = rest[..rest.floor_char_boundary(LONGEST_NAME)].split_once('{')?;
    let is_name =
        !name.trim().is_empty() && (!name.trim().contains(char::is_whitespace) || vocabulary.rules.has(name));
    (is_name && text[..at].chars().next_back().is_none_or(char::is_whitespace))
        .then(|| (name.trim(), at + "by{".len() + name.len()))
}

pub fn read(
    rows: &[Row],
    copier: &Copier,
    is_lenient: bool,
    is_condition: &dyn Fn(&str) -> bool,
) -> Result<Lines, Error> {
    let defined = rows.iter().filter_map(|row| Some(definition(row.said())?.0)).collect();
    let lines = Lines { is_lenient, ..Lines::new(Layout::Braces) };
    let mut reader = Reader { rows, copier, lines, open: Vec::new(), defined };
    let Some((first, last)) = rows.first().zip(rows.last()) else { return Ok(reader.lines) };
    let text = &copier.text[..last.start + last.text.len()];
    let (mut start, mut depth, mut tried) = (first.start, 0_usize, 0);
    for (at, c) in text.char_indices().skip_while(|(at, _)| *at < first.start) {
        let before = Span { start, end: at };
        let end = match c {
            _ if at < start => continue,
            'b' if let Some((name, end)) = opening(text, at, copier.vocabulary) => {
                reader.step(before, name, end - 1)?;
                end
            }
            '}' if depth == 0 => {
                reader.remark(before);
                if reader.open.pop().is_none() {
                    reader.unmatched("this `}` closes nothing", at)?;
                }
                at + 1
            }
            ';' if tried < MOST_TRIED && depth == 0 => {
                let said = copier.passage([before]).text;
                if !(said.is_empty() || said == "?" || (!reader.open.is_empty() && is_condition(&said))) {
                    tried += 1;
                    continue;
                }
                // `{;` is an axiom that lacks its `}`.
                if let Some(&(_, brace)) = reader
                    .open
                    .last()
                    .filter(|(_, brace)| is_lenient && said.is_empty() && brace + 1 == start)
                {
                    reader.unmatched(UNCLOSED, brace)?;
                    reader.open.pop();
                }
                reader.remark(before);
                at + 1
            }
            _ => {
                depth = depth.saturating_add_signed(isize::from(c == '{') - isize::from(c == '}'));
                continue;
            }
        };
        (start, depth, tried) = (end, 0, 0);
    }
    if let Some(&(_, start)) = reader.open.last() {
        reader.unmatched(UNCLOSED, start)?;
    }
    reader.outside(Span { start, end: text.len() });
    Ok(reader.lines)
}

impl Reader<'_> {
    fn unmatched(&mut self, message: &str, start: usize) -> Result<(), Error> {
        let place = Place { line: self.rows[self.row_at(start)].number, column: None };
        self.lines.flaws.push(Finding::wrong(place, message));
        if self.lines.is_lenient {
            Ok(())
        } else {
            Err(Error::syntax(message).at(Span { start, end: start + 1 }, ""))
        }
    }

    fn step(&mut self, mut span: Span, name: &str, brace: usize) -> Result<(), Error> {
        if self.open.is_empty() {
            span.start = self.after_preface(span);
        }
        let line = self.line(span).ok_or_else(|| {
            Error::syntax("a judgment must stand before `by`").at(Span { start: span.end, end: brace }, "")
        })?;
        let index =
            self.lines.push(Line { by: Some(unbracketed(name).to_owned()), is_concluded: true, ..line });
        self.open.push((index, brace));
        Ok(())
    }

    /// Adds the headings and definitions that `span` opens with, and gives their end.
    fn after_preface(&mut self, span: Span) -> usize {
        let (vocabulary, rows) = (self.copier.vocabulary, self.parts(span));
        let is_apart = |text: &str| {
            let is_map =
                definition(text).is_some() && text.ends_with([']', '}']) && turnstile(text).is_none();
            is_map
                || heading(text).is_some()
                || ((vocabulary.is_title(text) || vocabulary.is_numbering(text) && text.ends_with('.'))
                    && !self.defined.contains(text))
        };
        let said = |part: &Span| self.copier.text[part.start..part.end].trim();
        let last = rows.iter().rposition(|part| !said(part).is_empty()).unwrap_or(0);
        let preface = rows[..last].iter().rfind(|part| said(part).is_empty() || is_apart(said(part)));
        let end = preface.map_or(span.start, |part| part.end);
        self.outside(Span { end, ..span });
        end
    }

    /// Adds each row of what stands in no derivation.
    fn outside(&mut self, span: Span) {
        for part in self.parts(span) {
            match self.line(part) {
                Some(line) if !self.lines.push_heading(&line.passage) => _ = self.lines.push(line),
                _ => {}
            }
        }
    }

    fn remark(&mut self, span: Span) {
        self.line(span).into_iter().for_each(|line| _ = self.lines.push(line));
    }

    /// The parts of `span` that lie in each row.
    fn parts(&self, span: Span) -> Vec<Span> {
        let rows = self.rows[self.row_at(span.start)..].iter().take_while(|row| row.start <= span.end);
        let part = |row: &Row| {
            let start = row.start.max(span.start);
            Span { start, end: (row.start + row.text.len()).clamp(start, span.end) }
        };
        rows.map(part).collect()
    }

    fn row_at(&self, offset: usize) -> usize {
        self.rows.partition_point(|row| row.start <= offset).saturating_sub(1)
    }

    /// `None` if `span` is blank.
    fn line(&self, span: Span) -> Option<Line> {
        const FURTHEST_COLUMN: usize = 10_000;
        let passage = Some(self.copier.passage([span])).filter(|passage| !passage.text.is_empty())?;
        let start = passage.span().start;
        let row = self.rows[self.row_at(start)];
        let before = self.copier.text.get(row.start..start).filter(|before| before.len() < FURTHEST_COLUMN);
        let place = Place { line: row.number, column: before.map(|before| before.chars().count() + 1) };
        Some(Line { passage, place, parent: self.open.last().map(|(parent, _)| *parent), ..Line::default() })
    }
}
