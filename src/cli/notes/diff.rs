//! What `--check` prints for a stale region.

use std::time::Duration;

use askama::Template;
use similar::{ChangeTag, TextDiff};

use super::plan::Stale;

const CONTEXT_LINES: usize = 2;
/// After this, the diff is still true but may not be the shortest.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Template)]
#[template(path = "notes/diff.txt")]
struct Diff<'r> {
    name: &'r str,
    directive: usize,
    hunks: Vec<Hunk<'r>>,
}

struct Hunk<'r> {
    line: usize,
    lines: Vec<(char, &'r str)>,
}

pub fn diff(name: &str, stale: &Stale) -> String {
    let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(&stale.old, &stale.new);
    let hunk = |group: Vec<similar::DiffOp>| {
        let lines = group.iter().flat_map(|op| diff.iter_changes(op)).map(|change| {
            let sign = match change.tag() {
                ChangeTag::Equal => ' ',
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
            };
            (sign, change.value().trim_end_matches(['\r', '\n']))
        });
        Hunk { line: stale.line + group.first().map_or(0, |op| op.old_range().start), lines: lines.collect() }
    };
    Diff {
        name,
        directive: stale.line - 1,
        hunks: diff.grouped_ops(CONTEXT_LINES).into_iter().map(hunk).collect(),
    }
    .to_string()
}
