//! Finds each directive in notes, and the generated text that belongs to it.

use std::ops::Range;

use super::host::Host;
use super::literal::Literals;
use super::{latex, markdown, typst};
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
    /// What a code fence here is made of.
    pub fence: char,
    /// What stands before the directive on its line: indentation, or the `>` of a quotation.
    margin: &'t str,
    line_end: &'t str,
    /// The end marker, if it has yet to be written.
    missing: Option<&'static str>,
    /// Whether the directive is the last line, and has no line end.
    is_last: bool,
}

impl Region<'_> {
    /// Whether `old`, which is its body now, is `body` but for line ends and the spaces before them.
    pub fn holds(&self, old: &str, body: &str) -> bool {
        self.missing.is_none() && same_lines(old, &self.filled(body))
    }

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

/// Whether two texts are the same but for what a checkout or an editor changes by itself.
pub fn same_lines(one: &str, other: &str) -> bool {
    let lines = |text| source::lines(str::trim_end(text)).map(|(_, line)| line.trim_end());
    lines(one).eq(lines(other))
}

/// What follows the keyword, if `content` opens a marker.
pub fn command(content: &str, host: Host) -> Option<&str> {
    content.strip_prefix(host.comment().0)?.trim_start_matches([' ', '\t']).strip_prefix(KEYWORD)
}

/// The regions of `text`, or else every marker that cannot be trusted.
pub fn regions(text: &str, host: Host) -> Result<Vec<Region<'_>>, Vec<Error>> {
    if !text.contains(KEYWORD) {
        return Ok(Vec::new());
    }
    let (literals, closer) = (literals(text, host), host.comment().1);
    let (mut regions, mut errors, mut is_open) = (Vec::<Region>::new(), Vec::new(), false);
    let (mut lines, mut line_end) = (source::lines(text).zip(1..), "\n");
    while let Some(((start, first), mut number)) = lines.next() {
        let at = start + first.len() - host.content(first).len();
        let command = command(host.content(first), host).filter(|_| literals.holding(at).is_none());
        // A comment with a closer may run over several lines.
        let (mut last, mut end) = (first, start + first.len());
        while command.is_some() && closer.is_some_and(|closer| !last.contains(closer)) {
            let Some(((start, line), next)) = lines.next() else { break };
            (number, end, last) = (next, start + line.len(), line);
        }
        let own_end = &last[last.trim_end_matches(['\r', '\n']).len()..];
        line_end = if own_end.is_empty() { line_end } else { own_end };
        let Some(command) = command else { continue };
        let span = Span { start: at, end: text[..end].trim_end().len() };
        let command =
            text[start + first.len() - command.len()..end].trim_end().strip_suffix(closer.unwrap_or(""));
        let open = regions.last_mut().filter(|_| std::mem::take(&mut is_open));
        match (command.map(str::trim), open) {
            (None, _) => {
                let title = format!("a directive must end its line with `{}`", closer.unwrap_or(""));
                errors.push(Error::syntax(title).at(span, ""));
            }
            (Some("end"), None) => {
                let error = Error::syntax("this end marker has no directive").at(span, "");
                errors.push(error.help("remove it, with any generated text above it"));
            }
            (Some("end"), Some(region)) => (region.body.end, region.missing) = (start, None),
            (Some(command), _) => {
                let is_fenced = literals.in_backticks.iter().any(|fence| fence.contains(&at));
                regions.push(Region {
                    command,
                    span,
                    line: number + 1,
                    body: end..end,
                    fence: if is_fenced { '~' } else { '`' },
                    margin: &text[start..at],
                    line_end,
                    missing: Some(host.end_marker()),
                    is_last: own_end.is_empty(),
                });
                is_open = true;
            }
        }
    }
    if errors.is_empty() { Ok(regions) } else { Err(errors) }
}

pub fn literals(text: &str, host: Host) -> Literals {
    match host {
        Host::Markdown | Host::Mdx => markdown::literals(text, host),
        Host::Latex => Literals { stretches: latex::read(text).1, ..Literals::default() },
        Host::Typst => Literals { stretches: typst::literals(text), ..Literals::default() },
    }
}
