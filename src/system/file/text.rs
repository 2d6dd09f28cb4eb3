//! A part of a rule file or a goal that knows where it stands.

use nom::Offset;

use crate::source::{Source, Span};

#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    pub text: &'a str,
    start: usize,
}

impl<'a> Text<'a> {
    pub fn of(source: Source<'a>) -> Self {
        Self { text: source.text, start: source.base }
    }

    /// `part` must be a slice of this text.
    pub fn part(self, part: &'a str) -> Self {
        Self { text: part, start: self.start + self.text.offset(part) }
    }

    pub fn trim(self) -> Self {
        self.part(self.text.trim())
    }

    pub fn span(self) -> Span {
        Span { start: self.start, end: self.start + self.text.len() }
    }

    /// The place just after it.
    pub fn end(self) -> Span {
        Span { start: self.span().end, ..self.span() }
    }

    /// Its words, parted by spaces or commas.
    pub fn words(self) -> impl Iterator<Item = Self> {
        let words = self.text.split(|c: char| c == ',' || c.is_whitespace());
        words.filter(|word| !word.is_empty()).map(move |word| self.part(word))
    }

    /// Its parts between gaps.
    pub fn columns(self) -> impl Iterator<Item = Self> {
        let ends =
            self.text.char_indices().map(|(at, _)| at).filter(move |&at| ends_in_gap(&self.text[..at]));
        let part = move |start: &mut usize, end| Some(&self.text[std::mem::replace(start, end)..end]);
        let parts = ends.chain([self.text.len()]).scan(0, part);
        parts.map(move |part| self.part(part).trim()).filter(|part| !part.text.is_empty())
    }

    /// Each character that is not in double quotes, with its offset. A quote that is never closed is a character.
    pub fn unquoted(self) -> impl Iterator<Item = (usize, char)> {
        let mut quoted_until = 0;
        self.text.char_indices().filter(move |&(at, c)| {
            if c == '"' && at >= quoted_until {
                quoted_until = self.text[at + 1..].find('"').map_or(at, |length| at + length + 2);
            }
            at >= quoted_until
        })
    }

    /// Those of them that are in no brackets either. A bracket that opens is outside, and one that closes is not.
    pub fn outside_brackets(self) -> impl Iterator<Item = (usize, char)> {
        let mut depth = 0_usize;
        self.unquoted().filter(move |&(_, c)| {
            let before = depth;
            depth = depth.saturating_add_signed(Self::nesting(c));
            before == 0
        })
    }

    /// 1 for a bracket that opens, and -1 for one that closes.
    pub fn nesting(c: char) -> isize {
        isize::from("([{⟨⟦".contains(c)) - isize::from(")]}⟩⟧".contains(c))
    }

    /// Each line's comment, with what it says before that, if it says anything.
    pub fn comments(self) -> impl Iterator<Item = (Self, Self)> {
        crate::source::lines(self.text).filter_map(move |(_, line)| {
            let line = self.part(line).trim();
            let (said, comment) = line.text.split_at(line.without_comment().text.len());
            (!said.is_empty() && !comment.is_empty()).then(|| (line.part(said).trim(), line.part(comment)))
        })
    }

    /// What stands before a `#` that starts a comment.
    pub fn without_comment(self) -> Self {
        let ends_word = |rest: &str| rest.chars().next().is_none_or(char::is_whitespace);
        let is_heading = self.text.trim_start().strip_prefix('#').map(|rest| rest.trim_start_matches('#'));
        let mut marks = self.unquoted().filter(|&(at, c)| c == '#' && ends_word(&self.text[at + 1..]));
        let end = if is_heading.is_some_and(ends_word) { Some(0) } else { marks.next().map(|(at, _)| at) };
        self.part(&self.text[..end.unwrap_or(self.text.len())])
    }

    /// Its lines, with no comments and no white space around them. A line that is only a comment is left out.
    pub fn lines(self) -> impl Iterator<Item = Self> {
        crate::source::lines(self.text).map(move |(_, line)| self.part(line).trim()).filter_map(|line| {
            let said = line.without_comment().trim();
            (line.text.is_empty() || !said.text.is_empty()).then_some(said)
        })
    }
}

/// A gap is a tab or two spaces. They may be no-break spaces, as in a rule that is copied from a web page.
pub fn ends_in_gap(text: &str) -> bool {
    text.ends_with('\t') || text.chars().rev().take(2).filter(|c| c.is_whitespace()).count() == 2
}
