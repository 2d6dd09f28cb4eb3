//! Finds each directive in notes, and the generated text that belongs to it.

use std::ops::Range;

use super::host::Host;
use super::literal;
use crate::error::Error;
use crate::source::{self, Span};

pub const KEYWORD: &str = "derive:";

/// A directive and the text beneath it that `derive` owns.
#[derive(Clone, Debug)]
pub struct Region<'t> {
    /// What follows `derive:`.
    pub command: &'t str,
    pub span: Span,
    /// The line on which the body starts, counting from 1.
    pub line: usize,
    /// Up to the line of the end marker. It is empty if there is no end marker yet.
    pub body: Range<usize>,
    /// What stands before the directive on its line: indentation, or the `>` of a quotation.
    margin: &'t str,
    line_end: &'t str,
    /// The end marker, if it has yet to be written.
    missing: Option<&'static str>,
    /// Whether the directive is the last line, and has no line end.
    is_last: bool,
}

impl Region<'_> {
    /// What stands in the place of the old body, to hold `body`.
    pub fn filled(&self, body: &str) -> String {
        let indented = |line: &str| {
            format!("{}{line}", if line.is_empty() { self.margin.trim_end() } else { self.margin })
        };
        let lines: Vec<_> = body.lines().chain(self.missing).map(indented).collect();
        match self.is_last {
            true => lines.iter().flat_map(|line| [self.line_end, line]).collect(),
            false => lines.iter().flat_map(|line| [line, self.line_end]).collect(),
        }
    }
}

/// The regions of `text`, or else every marker that cannot be trusted.
pub fn regions(text: &str, host: Host) -> Result<Vec<Region<'_>>, Vec<Error>> {
    if !text.contains(KEYWORD) {
        return Ok(Vec::new());
    }
    let mut literal = literal::stretches(text, host).into_iter().peekable();
    let mut scanner =
        Scanner { text, host, regions: Vec::new(), errors: Vec::new(), is_open: false, authors: None };
    let (mut lines, mut line_end) = (source::lines(text).enumerate(), "\n");
    while let Some((mut index, (start, line))) = lines.next() {
        let content =
            line.trim_start_matches(|c| c == ' ' || c == '\t' || (c == '>' && host == Host::Markdown));
        let at = start + line.len() - content.len();
        while literal.next_if(|stretch| stretch.end <= at).is_some() {}
        let mut end = start + line.len();
        let is_prose = literal.peek().is_none_or(|stretch| at < stretch.start);
        let comment = comment(content, host).filter(|_| is_prose);
        // An editor comments a whole region out by putting one more `%` before each line.
        let is_marker =
            comment.is_some_and(|comment| comment.starts_with(KEYWORD)) && !content.starts_with("%%");
        // A comment in Markdown may run over several lines.
        let mut last = line;
        while is_marker && host == Host::Markdown && !last.contains("-->") {
            let Some((next, (start, line))) = lines.next() else { break };
            (index, end, last) = (next, start + line.len(), line);
        }
        line_end = Some(&last[last.trim_end_matches(['\r', '\n']).len()..])
            .filter(|end| !end.is_empty())
            .unwrap_or(line_end);
        match comment {
            Some(comment) if is_marker => {
                let command = &text[start + line.len() - comment.len() + KEYWORD.len()..end];
                scanner.marker(start..end, at, command, index + 2, line_end);
            }
            Some(comment) if comment.get(..6).is_some_and(|word| word.eq_ignore_ascii_case("derive")) => {
                scanner.authors_line(at, content)
            }
            _ if is_prose && is_heading(content, host) => scanner.authors_line(at, content),
            _ => {}
        }
    }
    if scanner.errors.is_empty() { Ok(scanner.regions) } else { Err(scanner.errors) }
}

struct Scanner<'t> {
    text: &'t str,
    host: Host,
    regions: Vec<Region<'t>>,
    errors: Vec<Error>,
    /// Whether the last marker was a directive.
    is_open: bool,
    /// A line since that directive that `derive` cannot have written.
    authors: Option<Span>,
}

impl<'t> Scanner<'t> {
    /// A marker fills `lines`, and its comment opens `at` an offset.
    fn marker(&mut self, lines: Range<usize>, at: usize, command: &'t str, line: usize, line_end: &'t str) {
        let span = Span { start: at, end: self.text[..lines.end].trim_end().len() };
        let (was_open, authors) = (std::mem::take(&mut self.is_open), self.authors.take());
        let command =
            if self.host == Host::Markdown { command.trim_end().strip_suffix("-->") } else { Some(command) };
        match (command.map(str::trim), self.regions.last_mut().filter(|_| was_open), authors) {
            (None, ..) => {
                self.errors.push(Error::syntax("a directive must end its line with `-->`").at(span, ""));
            }
            (Some("end"), None, _) => {
                let error = Error::syntax("this end marker has no directive").at(span, "");
                self.errors.push(error.help("remove it, with any generated text above it"));
            }
            (Some("end"), Some(region), Some(authors)) => {
                let error =
                    Error::syntax("this does not look generated, so it will not be replaced").at(authors, "");
                let error =
                    error.at(region.span, "it stands between this directive").at(span, "and this end marker");
                self.errors.push(error.help("move the end marker up, or remove it"));
            }
            (Some("end"), Some(region), None) => (region.body.end, region.missing) = (lines.start, None),
            (Some(command), ..) => {
                let (margin, missing) = (&self.text[lines.start..at], Some(self.host.end_marker()));
                let is_last = !self.text[..lines.end].ends_with(['\r', '\n']);
                self.regions.push(Region {
                    command,
                    span,
                    line,
                    body: lines.end..lines.end,
                    margin,
                    line_end,
                    missing,
                    is_last,
                });
                self.is_open = true;
            }
        }
    }

    fn authors_line(&mut self, at: usize, content: &str) {
        self.authors.get_or_insert(Span { start: at, end: at + content.trim_end().len() });
    }
}

/// What follows the opening of a comment, if `content` opens one.
pub fn comment(content: &str, host: Host) -> Option<&str> {
    let rest = match host {
        Host::Markdown => content.strip_prefix("<!--")?,
        Host::Latex => content.strip_prefix('%')?.trim_start_matches('%'),
        Host::Typst => content.strip_prefix("//")?,
    };
    Some(rest.trim_start_matches([' ', '\t']))
}

fn is_heading(content: &str, host: Host) -> bool {
    let is_marked = |mark| content.starts_with(mark) && content.trim_start_matches(mark).starts_with(' ');
    match host {
        Host::Markdown => is_marked('#'),
        Host::Latex => ["\\chapter", "\\section", "\\subsection", "\\end{document}"]
            .iter()
            .any(|command| content.starts_with(command)),
        Host::Typst => content.starts_with("== "),
    }
}
