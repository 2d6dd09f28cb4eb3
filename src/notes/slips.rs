//! Lines that would otherwise be passed over in silence.

use super::host::Host;
use super::literal;
use super::scan::{KEYWORD, comment};
use crate::source;

/// The lines, counting from 1, that look meant as directives but are none.
pub fn near_misses(text: &str, host: Host) -> Vec<usize> {
    let looks_like_one = |line: &str, at: usize| {
        let (before, after) = (line[..at].trim_end_matches(' '), line[at + "derive".len()..].trim_start());
        let opener = ["<!--", "%", "//"].iter().find_map(|opener| before.strip_suffix(opener));
        // Inside another comment, it was put out of use on purpose.
        let is_live =
            opener.is_some_and(|rest| !rest.ends_with('\\') && comment(rest.trim_start(), host).is_none());
        let is_marker = comment(line.trim_start_matches([' ', '\t', '>']), host)
            .is_some_and(|rest| rest.starts_with(KEYWORD));
        is_live && !is_marker && after.starts_with([':', '\'', '"', '-'])
    };
    let mut literal = None;
    let mut is_prose = |at: usize| {
        let stretches = literal.get_or_insert_with(|| literal::stretches(text, host));
        stretches[..stretches.partition_point(|stretch| stretch.start <= at)]
            .last()
            .is_none_or(|last| last.end <= at)
    };
    let words = |line: &str| ["derive", "Derive", "DERIVE"].map(|word| line.find(word)).into_iter().flatten();
    let lines = source::lines(text).zip(1..);
    let misses = lines
        .filter(|&((start, line), _)| words(line).any(|at| looks_like_one(line, at) && is_prose(start + at)));
    misses.map(|(_, number)| number).collect()
}
