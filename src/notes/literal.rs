//! The stretches of notes that are shown as they stand, in which a directive is only an example.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag};

use super::host::Host;
use crate::source;

/// In order of their starts.
pub fn stretches(text: &str, host: Host) -> Vec<Range<usize>> {
    match host {
        Host::Markdown => markdown(text),
        Host::Latex => latex(text),
        Host::Typst => typst(text),
    }
}

fn markdown(text: &str) -> Vec<Range<usize>> {
    // The parser does not end a fence's line at a lone carriage return. This keeps every offset.
    let text: String = source::lines(text)
        .flat_map(|(_, line)| line.strip_suffix('\r').map_or([line, ""], |line| [line, "\n"]))
        .collect();
    let is_literal = |event: &Event, html: &str| match event {
        Event::Start(Tag::CodeBlock(_)) | Event::Code(_) => true,
        Event::Start(Tag::HtmlBlock) => {
            ["<pre", "<script", "<style", "<textarea"].iter().any(|tag| html.trim_start().starts_with(tag))
        }
        _ => false,
    };
    let events = Parser::new_ext(&text, Options::ENABLE_FOOTNOTES).into_offset_iter();
    events.filter(|(event, range)| is_literal(event, &text[range.clone()])).map(|(_, range)| range).collect()
}

fn latex(text: &str) -> Vec<Range<usize>> {
    const DEFINERS: [&str; 4] =
        ["lstnewenvironment", "DefineVerbatimEnvironment", "newtcblisting", "excludecomment"];
    let is_known = |name: &str| {
        let name = name.trim_end_matches('*').to_lowercase();
        name.contains("verbatim")
            || name.ends_with("listing") && name != "listing"
            || ["minted", "comment", "alltt", "filecontents"].contains(&&*name)
    };
    let (mut stretches, mut defined, mut at) = (Vec::new(), Vec::new(), 0);
    while let Some(found) = text[at..].find(['%', '\\']) {
        let (start, rest) = (at + found, &text[at + found + 1..]);
        let command = &rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())];
        let after = &rest[command.len()..];
        let argument = after.trim_start_matches(' ').strip_prefix('{').map(|inside| {
            &inside[..inside.find(|c: char| c != '*' && !c.is_ascii_alphanumeric()).unwrap_or(inside.len())]
        });
        let line_end = |from: &str| from.find(['\n', '\r']).unwrap_or(from.len());
        let length = match (command, argument) {
            _ if text[start..].starts_with('%') => line_end(rest),
            ("", _) => rest.chars().next().map_or(0, char::len_utf8),
            ("verb" | "lstinline", _) => {
                let mut marks = after.trim_start_matches('*').chars();
                let (mark, inside) = (marks.next(), marks.as_str());
                rest.len() - inside.len()
                    + inside.find(|c| Some(c) == mark || c == '\n' || c == '\r').unwrap_or(inside.len())
            }
            ("begin", Some(name)) if is_known(name) || defined.contains(&name) => {
                let length = rest.find(&format!("\\end{{{name}}}")).unwrap_or(rest.len());
                stretches.push(start..start + 1 + length);
                length
            }
            (_, Some(name)) if DEFINERS.contains(&command) => {
                defined.push(name);
                command.len()
            }
            _ => command.len(),
        };
        at = start + 1 + length;
    }
    stretches
}

fn typst(text: &str) -> Vec<Range<usize>> {
    let (mut stretches, mut at) = (Vec::new(), 0);
    while let Some(found) = text[at..].find(['`', '/', '\\', '"']) {
        let (start, rest) = (at + found, &text[at + found..]);
        let until = |from: usize, end: &str| {
            rest[from..].find(end).map_or(rest.len(), |length| from + length + end.len())
        };
        let line = || rest.find(['\n', '\r']).unwrap_or(rest.len());
        let (length, is_literal) = match rest.as_bytes() {
            [b'\\', ..] => (rest.ceil_char_boundary(2), false),
            // A string on one line, in which no mark is special. A lone quote is prose.
            [b'"', ..] => (
                rest[1..]
                    .find(['"', '\n', '\r'])
                    .filter(|end| rest[end + 1..].starts_with('"'))
                    .map_or(1, |end| end + 2),
                false,
            ),
            [b'/', b'/', ..] if text[..start].ends_with(':') => {
                (rest.find(char::is_whitespace).unwrap_or(rest.len()), false)
            }
            [b'/', b'/', ..] => (line(), false),
            [b'/', b'*', ..] => (until(2, "*/"), true),
            [b'/', ..] => (1, false),
            _ => match rest.len() - rest.trim_start_matches('`').len() {
                2 => (2, false),
                ticks => (until(ticks, &rest[..ticks]), true),
            },
        };
        stretches.extend(is_literal.then_some(start..start + length));
        at = start + length;
    }
    stretches
}
