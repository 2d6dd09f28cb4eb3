//! A text as numbered rows, with its comments blanked out.

use super::vocabulary::Vocabulary;
use crate::language::syntax::lexer::is_blank;
use crate::source::{self, Span};

const TAB: usize = 8;

/// A line of the file, without its line end.
#[derive(Clone, Copy)]
pub struct Row<'t> {
    /// Counting from 1.
    pub number: usize,
    pub start: usize,
    pub text: &'t str,
}

pub fn of(text: &str) -> Vec<Row<'_>> {
    let row = |(number, (start, line)): (usize, (usize, &'_ str))| {
        (number, start, line.trim_end_matches(is_blank).len())
    };
    (1..)
        .zip(source::lines(text))
        .map(row)
        .map(|(number, start, length)| Row { number, start, text: &text[start..start + length] })
        .collect()
}

impl<'t> Row<'t> {
    pub fn said(self) -> &'t str {
        self.text.trim_start_matches(is_blank)
    }

    /// The place of `end`, which must be an end of its text.
    pub fn span_of(self, end: &str) -> Span {
        Span { start: self.start + self.text.len() - end.len(), end: self.start + self.text.len() }
    }

    pub fn indent(self) -> usize {
        self.text.chars().take_while(|&c| is_blank(c)).fold(0, column_after)
    }
}

pub fn column_after(column: usize, c: char) -> usize {
    match c {
        '\t' => column / TAB * TAB + TAB,
        _ => column + unicode_width::UnicodeWidthChar::width(c).unwrap_or(0),
    }
}

/// Where `⊢` or `|-` stands in `text`.
pub fn turnstile(text: &str) -> Option<std::ops::Range<usize>> {
    let is_turnstile = |&at: &usize| !text[..at].ends_with('|') && !text[at + 2..].starts_with('>');
    let ascii = || text.match_indices("|-").map(|(at, _)| at).find(is_turnstile).map(|at| at..at + 2);
    text.find('⊢').map(|at| at..at + '⊢'.len_utf8()).or_else(ascii)
}

/// Whether `text` has a turnstile in any spelling, and outside a comment.
pub fn has_turnstile(text: &str) -> bool {
    source::lines(text).any(|(_, line)| {
        let said = line.split('#').next().and_then(|said| said.split("//").next()).unwrap_or(line);
        said.contains("\\vdash") || turnstile(&said.replace(['–', '—', '−'], "-")).is_some()
    })
}

/// `text` with a space for each byte of a comment, so that every place in it stays the same.
pub fn without_comments(text: &str, vocabulary: &Vocabulary) -> String {
    let is_free = |mark: &str| !vocabulary.terminals.iter().any(|terminal| terminal.contains(mark));
    let marks = [Some(if is_free("#") { "#" } else { "# " }), is_free("//").then_some("//")];
    let mut kept = String::with_capacity(text.len());
    for (_, whole) in source::lines(text) {
        let line = whole.trim_end_matches(['\r', '\n']);
        let end = match line.trim_start_matches(is_blank) {
            // A fence, from a derivation that was kept in Markdown.
            said if said.starts_with("```") => 0,
            said if vocabulary.rules.odd_ending(said.trim_end()).is_some() => line.len(),
            _ => marks.iter().flatten().filter_map(|mark| line.find(mark)).min().unwrap_or(line.len()),
        };
        kept.extend([&line[..end], &" ".repeat(line.len() - end), &whole[line.len()..]]);
    }
    // CoPL's own comments. Elsewhere `(* 2 3)` may be a product.
    let mut from = if !vocabulary.has_own_lexer && is_free("(*") { 0 } else { kept.len() };
    while let Some((start, length)) =
        kept[from..].find("(* ").and_then(|at| Some((from + at, kept[from + at..].find("*)")? + 2)))
    {
        let blank = |c: u8| if matches!(c, b'\r' | b'\n') { char::from(c) } else { ' ' };
        from = start + length;
        let blanked: String = kept[start..from].bytes().map(blank).collect();
        kept.replace_range(start..from, &blanked);
    }
    kept
}
