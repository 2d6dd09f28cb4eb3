//! How a region differs from what it should hold.

use std::time::Duration;

use askama::Template;
use similar::{ChangeTag, TextDiff};

use crate::source;

const CONTEXT_LINES: usize = 2;
/// After this, the diff is still true but may not be the shortest.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Template)]
#[template(path = "notes/diff.txt")]
struct Diff<'r> {
    name: &'r str,
    hunks: Vec<Hunk<'r>>,
}

struct Hunk<'r> {
    line: usize,
    lines: Vec<(char, &'r str)>,
}

/// `old` and `new` both start with the end of this `line` of the notes called `name`.
pub fn diff(name: &str, line: usize, old: &str, new: &str) -> String {
    let [old, new] =
        [old, new].map(|text| Vec::from_iter(source::lines(text).skip(1).map(|(_, line)| line.trim_end())));
    let diff = TextDiff::configure().timeout(PATIENCE).diff_slices(&old, &new);
    let hunk = |group: Vec<similar::DiffOp>| {
        let lines = group.iter().flat_map(|op| diff.iter_changes(op)).map(|change| {
            let sign = match change.tag() {
                ChangeTag::Equal => ' ',
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
            };
            (sign, change.value())
        });
        Hunk { line: line + 1 + group.first().map_or(0, |op| op.old_range().start), lines: lines.collect() }
    };
    Diff { name, hunks: diff.grouped_ops(CONTEXT_LINES).into_iter().map(hunk).collect() }.to_string()
}
