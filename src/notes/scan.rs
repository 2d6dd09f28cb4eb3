//! Finds each directive in notes, and the generated text that belongs to it.

use super::digest::Seal;
use super::host::Host;
use super::markdown;
use super::region::{End, Region};
use crate::error::Error;
use crate::markup::literal::Literals;
use crate::markup::{latex, typst};
use crate::source::{self, Span};

pub const KEYWORD: &str = "derive:";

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
    // Whether no example of a marker has come since the last directive.
    let mut is_unbroken = false;
    let (mut lines, mut line_end) = (source::lines(text).zip(1..), "\n");
    while let Some(((start, first), mut number)) = lines.next() {
        let at = start + first.len() - host.content(first).len();
        let mut command = command(host.content(first), host);
        if let Some(words) = command.filter(|_| literals.holding(at).is_some()) {
            // An edit may have left a block open. That must not part a region from its end marker.
            let words = words.trim().trim_end_matches(closer.unwrap_or(" "));
            let is_sealed = matches!(end_marker(words), Some(Ok(End::Sealed(_))));
            is_unbroken &= is_sealed && closer.is_none_or(|closer| first.contains(closer));
            command = command.filter(|_| is_open && is_unbroken);
        }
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
        let Some(command) = command.map(str::trim) else {
            let title = format!("a directive must end its line with `{}`", closer.unwrap_or(""));
            errors.push(Error::syntax(title).at(span, ""));
            continue;
        };
        let stop = end - own_end.len();
        match (end_marker(command), open) {
            (Some(Err(error)), _) => errors.push(error.at(span, "")),
            (Some(Ok(_)), None) => {
                let error = Error::syntax("this end marker has no directive").at(span, "");
                errors.push(error.help("remove it, with any generated text above it"));
            }
            (Some(Ok(end)), Some(region)) => {
                let body = &text[region.body_start()..start];
                (region.body, region.owned.end, region.end) = (body, stop, end);
            }
            (None, _) => {
                let is_fenced = literals.in_backticks.iter().any(|fence| fence.contains(&at));
                regions.push(Region {
                    command,
                    span,
                    line: number,
                    owned: stop..stop,
                    body: "",
                    end: End::Missing,
                    fence: if is_fenced { '~' } else { '`' },
                    margin: &text[start..at],
                    line_end,
                    host,
                });
                (is_open, is_unbroken) = (true, true);
            }
        }
    }
    if errors.is_empty() { Ok(regions) } else { Err(errors) }
}

/// What `command` is as an end marker, if it is one.
fn end_marker(command: &str) -> Option<Result<End, Error>> {
    let damaged = || {
        Error::syntax("the digest of this end marker is damaged")
            .help("move any text of yours out of the marker, and remove the digest")
    };
    let (word, digest) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
    (word == "end").then(|| match digest.trim() {
        "" => Ok(End::Bare),
        digest => Seal::parse(digest).map(End::Sealed).ok_or_else(damaged),
    })
}

pub fn literals(text: &str, host: Host) -> Literals {
    match host {
        Host::Markdown | Host::Mdx => markdown::literals(text, host),
        Host::Latex => Literals { stretches: latex::read(text).1, ..Literals::default() },
        Host::Typst => Literals { stretches: typst::read(text).1, ..Literals::default() },
    }
}
