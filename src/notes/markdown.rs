//! Finds the code in Markdown as courses write it: CommonMark, with the containers of MkDocs, MyST and pandoc.
//!
//! Each container is respelled as one of CommonMark's, in as many bytes, so that one parser finds all the code.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};

use super::host::Host;
use crate::markup::literal::{Literal, Literals};
use crate::source;

/// MyST's directives whose content is Markdown.
const PROSE_DIRECTIVES: &str = "admonition aside attention card caution container danger div dropdown epigraph error \
    example exercise figure grid grid-item grid-item-card hint important margin note only proof pull-quote \
    seealso sidebar solution tab-item tab-set tip todo toggle topic warning";
/// Those whose content is code, and the engines of Quarto's cells.
const CODE_DIRECTIVES: &str = "bash code code-block code-cell eval-rst haskell julia literalinclude math mermaid \
    ojs python r raw sh sourcecode";
/// Each level of fences takes one more reading.
const MOST_LEVELS: usize = 8;

pub fn literals(original: &str, host: Host) -> Literals {
    let front = front_matter(original);
    let respelled = |(start, line): (usize, &str)| match start < front {
        true => " ".repeat(line.len() - 1) + "\n",
        false => as_commonmark(line, host),
    };
    let mut text: String = source::lines(original).map(respelled).collect();
    let mut found = Literals::default();
    for level in 1.. {
        let (mut code, mut fences) = (Vec::new(), Vec::new());
        for (event, range) in Parser::new_ext(&text, Options::ENABLE_FOOTNOTES).into_offset_iter() {
            let block = &text[range.clone()];
            let is_example = match event {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => match directive(&info) {
                    Some(name) if holds_prose(name) && level < MOST_LEVELS => {
                        fences.push(range);
                        continue;
                    }
                    name => is_closed(block) && name.is_none_or(|name| is_among(CODE_DIRECTIVES, name)),
                },
                // After anything but a paragraph, it may be the content of a container that is not known here.
                Event::Start(Tag::CodeBlock(_)) => (text[..range.start].trim_end().lines().next_back())
                    .is_none_or(|before| {
                        host.content(before).starts_with(|c: char| c == '#' || c.is_alphabetic())
                    }),
                Event::Code(_) => !block.contains('\n'),
                Event::Start(Tag::HtmlBlock) if is_raw_html(block) => true,
                _ => continue,
            };
            code.push(Literal { range, is_example });
        }
        if fences.is_empty() {
            let front = (front > 0).then_some(Literal { range: 0..front, is_example: true });
            let restored = |literal: Literal| match host {
                Host::Mdx => Literal { range: indented(original, literal.range), ..literal },
                _ => literal,
            };
            found.stretches = front.into_iter().chain(code.into_iter().map(restored)).collect();
            break;
        }
        for range in fences {
            found.in_backticks.extend(text[range.start..].starts_with('`').then(|| range.clone()));
            unfence(&mut text, range);
        }
    }
    found
}

/// Where the YAML or TOML at the top ends, or 0.
fn front_matter(text: &str) -> usize {
    let mut lines = source::lines(text).map(|(start, line)| (start + line.len(), line.trim_end()));
    let Some((_, mark @ ("---" | "+++"))) = lines.next() else { return 0 };
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).peekable();
    // Otherwise the first line is a rule across the page.
    let is_key =
        |line: &str| line.starts_with('[') || (line.contains([':', '=']) && !line.starts_with(['<', '{']));
    match lines.peek() {
        Some(&(_, first)) if first == mark || is_key(first) => {
            lines.find(|&(_, line)| line == mark || line == "...").map_or(0, |(end, _)| end)
        }
        _ => 0,
    }
}

fn as_commonmark(line: &str, host: Host) -> String {
    // The parser does not end a fence's line at a lone carriage return.
    let line = line.strip_suffix('\r').map_or(line.to_owned(), |line| format!("{line}\n"));
    // Nor does it let a tab follow a closing fence.
    let (words, white) = line.split_at(line.trim_end().len());
    let line = words.to_owned() + &white.replace('\t', " ");
    if host == Host::Mdx {
        // Indentation means nothing in MDX, so it is moved to the line's end.
        let (body, end) = line.split_at(line.trim_end_matches(['\r', '\n']).len());
        let content = body.trim_start_matches([' ', '\t']);
        return format!("{content}{}{end}", " ".repeat(body.len() - content.len()));
    }
    let content = host.content(&line);
    let (margin, (word, _)) =
        (&line[..line.len() - content.len()], content.split_once(' ').unwrap_or_default());
    let item = match word {
        // An admonition or a tab indents its content by four.
        "!!!" | "???" | "===" => "-   ".to_owned(),
        "!!!+" | "???+" | "===+" | "===!" => "-   x".to_owned(),
        // A definition.
        ":" => "- ".to_owned(),
        _ if is_lettered(word) => format!("{:0>1$}. ", 1, word.len() - 1),
        _ => String::new(),
    };
    format!("{margin}{item}{}", &content[item.len()..])
}

/// `a.`, `(b)`, `iii)`, `#.`, `(2)` or `(@)`
fn is_lettered(word: &str) -> bool {
    let bracketed = word.strip_prefix('(').and_then(|word| word.strip_suffix(')'));
    let Some(label) = bracketed.or_else(|| word.strip_suffix(['.', ')'])) else { return false };
    let is_made_of =
        |letters: &str| (1..=6).contains(&label.len()) && label.chars().all(|c| letters.contains(c));
    matches!(label.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z' | b'#' | b'@'])
        || is_made_of("ivx")
        || is_made_of("IVX")
        || (bracketed.is_some() && is_made_of("0123456789"))
}

/// The name in a fence's `{name}`.
fn directive(info: &str) -> Option<&str> {
    let name = info.strip_prefix('{')?.split(['}', ' ', ',']).next()?;
    name.starts_with(char::is_alphabetic).then_some(name)
}

fn holds_prose(directive: &str) -> bool {
    directive.starts_with("prf:") || is_among(PROSE_DIRECTIVES, directive)
}

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

fn is_raw_html(block: &str) -> bool {
    ["<pre", "<script", "<style", "<textarea"].iter().any(|tag| block.trim_start().starts_with(tag))
}

/// The place of the fence that closes `block`.
fn closing(block: &str) -> Option<Range<usize>> {
    let mark = block.chars().next()?;
    let opening = block.len() - block.trim_start_matches(mark).len();
    let (end, start) = (block.trim_end().len(), block.trim_end().trim_end_matches(mark).len());
    (start > opening && end - start >= opening).then_some(start..end)
}

fn is_closed(block: &str) -> bool {
    closing(block).is_some()
}

/// Blanks the fences of the block at `range`, so that its content is read as Markdown.
fn unfence(text: &mut String, range: Range<usize>) {
    let block = &text[range.clone()];
    let opening = 0..block.find(['\r', '\n']).unwrap_or(block.len());
    for fence in [Some(opening), closing(block)].into_iter().flatten() {
        text.replace_range(range.start + fence.start..range.start + fence.end, &" ".repeat(fence.len()));
    }
}

/// Where `range` lies in `original`, whose lines have their indentation still.
fn indented(original: &str, range: Range<usize>) -> Range<usize> {
    let moved = |at: usize| {
        let start = original.as_bytes()[..at]
            .iter()
            .rposition(|byte| b"\r\n".contains(byte))
            .map_or(0, |end| end + 1);
        at + original[start..].len() - original[start..].trim_start_matches([' ', '\t']).len()
    };
    moved(range.start)..moved(range.end.saturating_sub(1)) + 1
}
