//! Finds the lines of a written derivation and which stands above which. What each says stays text.

mod braces;
pub mod chain;
mod drawn;
mod grid;
mod line;
mod outline;
mod passage;
mod remarks;
mod rows;
mod vocabulary;

pub use line::{Layout, Line, Lines, definition, is_omission};
pub use passage::{Copier, Passage, dresses};
pub use remarks::{brackets, rule_names};
use rows::Row;
pub use rows::{has_turnstile, turnstile, without_comments};
pub use vocabulary::{Vocabulary, is_capital, words};

use crate::error::Error;
use crate::respell::Dress;

const MOST_ROWS_OF_AXIOM: usize = 100;

/// The derivations in `typed`, whose comments are blanked out in `text`. Only `derive` writes more than one.
///
/// `is_condition` tells a side condition from the start of a judgment, where a `;` could end either.
pub fn read(
    typed: &str,
    text: &str,
    vocabulary: &Vocabulary,
    dress: Dress,
    is_lenient: bool,
    is_condition: &dyn Fn(&str) -> bool,
) -> Result<Vec<Lines>, Error> {
    let (copier, rows) = (Copier { text, vocabulary, dress }, rows::of(text));
    let starts_part = |row: &Row| is_numbered_heading(&typed[row.start..row.start + row.text.len()]);
    let part = |rows: &[Row]| match () {
        () if braces::is_used(rows, vocabulary) => braces::read(rows, &copier, is_lenient, is_condition),
        () if drawn::is_used(rows, vocabulary) => drawn::read(rows, &copier),
        () => {
            let lines = outline::read(rows, &copier);
            let may_be_axiom =
                rows.len() <= MOST_ROWS_OF_AXIOM && lines.lines.iter().all(|line| line.by.is_none());
            Ok(Lines {
                as_drawn: may_be_axiom.then(|| drawn::read(rows, &copier).ok().map(Box::new)).flatten(),
                ..lines
            })
        }
    };
    rows.split(starts_part).map(|rows| Ok(Lines { is_lenient, ..part(rows)? })).collect()
}

/// `Derivation 2 of 3` or `Step 2 of 3`, each of which has a legend of its own.
fn is_numbered_heading(line: &str) -> bool {
    let is_number = |word: &str| word.bytes().all(|c| c.is_ascii_digit());
    let words = Vec::from_iter(line.trim_start_matches("# ").split(' ').take(5));
    matches!(words[..], ["Derivation" | "Step", nth, "of", count] if is_number(nth) && is_number(count))
}
