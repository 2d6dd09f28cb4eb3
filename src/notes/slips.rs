//! Lines that would otherwise be passed over in silence.

use super::host::Host;
use super::scan::{self, KEYWORD};
use crate::source;

const OPENERS: [&str; 9] = ["<!", "%", "//", "/*", "{#", "]: # (", "]: # \"", "]: <> (", ".."];
const COMMANDS: [&str; 5] = ["end", "rules", "reduce", "exercise", "slides"];

/// Why a line that looks meant as a directive is not run.
#[derive(Clone, Copy, PartialEq)]
pub enum Slip {
    Misspelled,
    /// It is well formed, but stands in what is read as code.
    InCode,
}

/// Each such line of `text`, counting from 1. With no host, no line is a directive.
pub fn slips(text: &str, host: Option<Host>) -> Vec<(usize, Slip)> {
    let (mut slips, mut literals, mut previous) = (Vec::new(), None, "");
    for ((start, line), number) in source::lines(text).zip(1..) {
        let before = std::mem::replace(&mut previous, line).trim();
        let lower = line.to_ascii_lowercase();
        let Some(at) =
            lower.match_indices("derive").map(|(at, _)| at).find(|&at| looks_like_one(&lower, at, before))
        else {
            continue;
        };
        let Some(host) = host else {
            slips.push((number, Slip::Misspelled));
            continue;
        };
        let literal = literals.get_or_insert_with(|| scan::literals(text, host)).holding(start + at);
        // A comment of Typst's that opens with the keyword is no example, though it is never run.
        let opens_comment = |opened: usize| host == Host::Typst && text[opened..start + at].trim() == "/*";
        match (literal, scan::command(host.content(line), host)) {
            (Some(literal), _) if opens_comment(literal.range.start) => {
                slips.push((number, Slip::Misspelled))
            }
            (Some(literal), _) if !literal.is_example => slips.push((number, Slip::InCode)),
            (None, None) => slips.push((number, Slip::Misspelled)),
            _ => {}
        }
    }
    slips
}

/// Whether the word `derive` at `at` opens a comment, and is followed as the keyword is.
fn looks_like_one(line: &str, at: usize, line_before: &str) -> bool {
    let (before, after) =
        (line[..at].trim_end_matches([' ', '\t', '-', '*', '!']), &line[at + KEYWORD.len() - 1..]);
    let opened = match before.trim() {
        "" => matches!(line_before, "<!--" | "/*" | "{/*").then_some(""),
        _ if before.ends_with(['<', '/']) && line[before.len()..].starts_with(['!', '*']) => {
            Some(&before[..before.len() - 1])
        }
        _ => OPENERS.iter().find_map(|opener| before.strip_suffix(opener)),
    };
    // Inside another comment, it was put out of use on purpose.
    let is_live = |rest: &str| {
        !rest.ends_with('\\') && !["%", "// ", "<!--"].iter().any(|mark| rest.trim_start().starts_with(mark))
    };
    let after = after.trim_start();
    let is_command = after
        .split_whitespace()
        .next()
        .is_some_and(|word| COMMANDS.contains(&word) && !after.contains(" the "));
    opened.is_some_and(is_live) && (after.starts_with([':', '：', ';', '\'', '"', '-']) || is_command)
}
