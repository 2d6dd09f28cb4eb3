//! A directive with the text beneath it: whose that text is, and what takes its place.

use std::ops::Range;

use super::blocks;
use super::digest::{self, Digest, Seal};
use super::host::Host;
use crate::source::{self, Span};

#[derive(Clone, Debug)]
pub struct Region<'t> {
    /// What follows `derive:`.
    pub command: &'t str,
    pub span: Span,
    /// The line on which the directive ends, counting from 1.
    pub line: usize,
    /// All that is rewritten: from the directive's line end, up to that of the end marker.
    pub owned: Range<usize>,
    /// The lines between the markers.
    pub body: &'t str,
    pub end: End,
    /// What a code fence here is made of.
    pub fence: char,
    /// What stands before the directive on its line: indentation, or the `>` of a quotation.
    pub(super) margin: &'t str,
    pub(super) line_end: &'t str,
    pub(super) host: Host,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Missing,
    /// It has no digest, as in version 1 of the format.
    Bare,
    Sealed(Seal),
}

/// Who wrote a region's body.
#[derive(Clone, Copy, PartialEq)]
pub enum Author {
    /// Its digest says so, or it has nothing to lose.
    Derive,
    /// It has no digest, and holds only blocks such as `derive` writes.
    Unsure,
    /// It has no digest, and its line at this index is in no such block.
    PersonAt(usize),
    /// It has been changed since its digest was taken.
    Editor,
}

impl Region<'_> {
    pub fn body_start(&self) -> usize {
        self.owned.start + self.line_end.len()
    }

    /// Whether it holds `body` and needs no other `seal`. It is not stale for having none.
    pub fn is_current(&self, body: &str, seal: Seal) -> bool {
        let old = source::lines(self.body).map(|(_, line)| line.trim_end().to_owned());
        [End::Bare, End::Sealed(seal)].contains(&self.end)
            && old.eq(body.lines().map(|line| self.indented(line).trim_end().to_owned()))
    }

    /// `new` is the digest of the body that is to replace it.
    pub fn author(&self, new: Digest) -> Author {
        let quotations = self.margin.matches('>').count();
        let old = Digest::of_text(self.body, quotations);
        let lines = || source::lines(self.body).map(|(_, line)| digest::unquoted(line, quotations));
        match self.end {
            _ if old == new || lines().all(str::is_empty) => Author::Derive,
            End::Sealed(seal) if seal.body == old => Author::Derive,
            End::Sealed(_) => Author::Editor,
            End::Bare | End::Missing => blocks::stray_line(lines()).map_or(Author::Unsure, Author::PersonAt),
        }
    }

    /// What takes the place of the text that it owns.
    pub fn filled(&self, body: &str, seal: Seal) -> String {
        let marker = self.host.marker(&format!("end {seal}"));
        body.lines().chain([&*marker]).map(|line| self.line_end.to_owned() + &self.indented(line)).collect()
    }

    fn indented(&self, line: &str) -> String {
        format!("{}{line}", if line.is_empty() { self.margin.trim_end() } else { self.margin })
    }
}
