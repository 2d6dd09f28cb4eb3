//! The bars, rails and runs of text that a drawn tree is made of, by row and column.

use super::rows::{Row, column_after};
use super::vocabulary::{Vocabulary, unbracketed};
use crate::language::syntax::lexer::is_blank;
use crate::source::Span;

const SHORTEST_BAR: usize = 3;
/// A label stands nearer to its bar than two premises do to each other.
const LABEL_GAP: usize = 2;

/// A stretch of one row, from the column `left` up to `right`.
#[derive(Clone, Copy)]
pub struct Run {
    pub left: usize,
    pub right: usize,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Bar {
    pub run: Run,
    pub label: Option<Run>,
    has_foot: bool,
}

/// A bar by its row, and by its place among that row's bars.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BarId(pub usize, pub usize);

/// What one row holds, each from left to right.
#[derive(Default)]
pub struct Shelf {
    pub texts: Vec<Run>,
    pub bars: Vec<Bar>,
    /// The column of each rail, and the bar that it rises from.
    pub rails: Vec<(usize, BarId)>,
}

#[derive(Clone, Copy)]
struct Cell {
    c: char,
    column: usize,
    offset: usize,
}

/// It reads from the bottom up, since only a bar's foot tells a rail from any other `|`.
pub fn shelves(rows: &[Row], vocabulary: &Vocabulary) -> Vec<Shelf> {
    let (mut shelves, mut rising) = (Vec::new(), Vec::new());
    for (nth, &row) in rows.iter().enumerate().rev() {
        let shelf = shelf(row, &rising, vocabulary);
        let feet = shelf.bars.iter().enumerate().filter(|(_, bar)| bar.has_foot);
        rising =
            feet.map(|(place, bar)| (bar.run.left, BarId(nth, place))).chain(shelf.rails.clone()).collect();
        rising.sort_by_key(|(column, _)| *column);
        shelves.push(shelf);
    }
    shelves.reverse();
    shelves
}

/// Whether `text` opens with a bar.
pub fn opens_with_bar(text: &str) -> bool {
    bar_length(text.chars(), true) > 0
}

/// How many characters the bar takes that `text` opens with. Unless it `is_apart`, it may be a blank to fill.
fn bar_length(text: impl Iterator<Item = char>, is_apart: bool) -> usize {
    let mut text = text.peekable();
    let foot = usize::from(text.next_if(|c| matches!(c, '└' | '+')).is_some());
    let is_stroke = |c: &char| "─-—–━‾".contains(*c) || (is_apart && matches!(c, '_' | '='));
    let strokes = std::iter::from_fn(|| text.next_if(is_stroke)).count();
    if strokes >= SHORTEST_BAR && text.next() != Some('>') { foot + strokes } else { 0 }
}

fn shelf(row: Row, rising: &[(usize, BarId)], vocabulary: &Vocabulary) -> Shelf {
    let mut column = 0;
    let cell = |(at, c): (usize, char)| {
        let next = column_after(column, c);
        Cell { c, column: std::mem::replace(&mut column, next), offset: row.start + at }
    };
    let cells: Vec<_> = row.text.char_indices().chain([(row.text.len(), ' ')]).map(cell).collect();
    let rail = |cell: Cell| {
        let place = rising.binary_search_by_key(&cell.column, |(column, _)| *column).ok();
        place.filter(|_| matches!(cell.c, '│' | '|')).map(|place| rising[place])
    };
    let bar = |nth: usize, is_apart| bar_length(cells[nth..].iter().map(|cell| cell.c), is_apart);
    let is_rule = |run: Run| {
        vocabulary.rules.has(unbracketed(&row.text[run.span.start - row.start..run.span.end - row.start]))
    };
    let (mut shelf, mut nth, mut follows_bar) = (Shelf::default(), 0, false);
    while let Some(&first) = cells.get(nth) {
        if is_blank(first.c) || first.c == '│' || rail(first).is_some() {
            shelf.rails.extend(rail(first));
            nth += 1;
            continue;
        }
        let length = bar(nth, true);
        let ends_text = |nth: usize| {
            cells.get(nth).is_none_or(|&next| {
                is_blank(next.c)
                    || rail(next).is_some()
                    || bar(nth, matches!(cells[nth.saturating_sub(2)].c, ')' | ']')) > 0
            })
        };
        let end = if length > 0 { nth + length } else { text_end(&cells, nth, ends_text) };
        let span = Span { start: first.offset, end: cells[end].offset };
        let run = Run { left: first.column, right: cells[end].column, span };
        match shelf.bars.last_mut().filter(|_| follows_bar) {
            _ if length > 0 => {
                let label = shelf.texts.pop_if(|text| text.right + LABEL_GAP >= run.left && is_rule(*text));
                shelf.bars.push(Bar { run, label, has_foot: matches!(first.c, '└' | '+') });
            }
            Some(bar) if bar.label.is_none() && (run.left <= bar.run.right + LABEL_GAP || is_rule(run)) => {
                bar.label = Some(run)
            }
            _ => shelf.texts.push(run),
        }
        (nth, follows_bar) = (end, length > 0);
    }
    shelf
}

/// The first blank from `nth` on that is outside an exercise's box, and after which the text `ends`.
fn text_end(cells: &[Cell], mut nth: usize, ends: impl Fn(usize) -> bool) -> usize {
    const WIDEST_BOX: usize = 400;
    while !(is_blank(cells[nth].c) && (cells[nth].c == '\t' || ends(nth + 1))) {
        let mut depth = 0;
        let closes = |cell: &Cell| {
            depth += isize::from(cell.c == '[') - isize::from(cell.c == ']');
            depth == 0
        };
        let width = (cells[nth].c == '[').then(|| cells[nth..].iter().take(WIDEST_BOX).position(closes));
        let is_padded = |width: &usize| cells[nth + 1].c == ' ' || cells[nth + width - 1].c == ' ';
        nth += 1 + width.flatten().filter(is_padded).unwrap_or(0);
    }
    nth
}

/// The one of `items`, which go from left to right, that shares most columns with `run`.
pub fn overlapping<T>(items: &[T], run_of: impl Fn(&T) -> Run, run: Run) -> Option<usize> {
    let first = items.partition_point(|item| run_of(item).right <= run.left);
    let near = (first..items.len()).take_while(|&nth| run_of(&items[nth]).left < run.right);
    near.max_by_key(|&nth| {
        run_of(&items[nth]).right.min(run.right).saturating_sub(run_of(&items[nth]).left.max(run.left))
    })
}

impl Run {
    pub fn to(self, last: Self) -> Self {
        Self { left: self.left, right: last.right, span: self.span.to(last.span) }
    }
}
