//! Sets the legend, and the steps of a reduction, as tables that a page may break.

use super::measure::{Distance, Measure, Size};
use super::page::{self, Cell, Table};
use super::wrap::Wrapper;
use crate::notation::{Definition, Line, Token};

/// KaTeX cannot break a table across pages, and TeX reads one whole before it sets any of it.
pub const MOST_ROWS: usize = 24;
/// A run of at least this many short definitions is set in columns.
const LEAST_FOR_COLUMNS: usize = 4;
const MOST_COLUMNS: Distance = 4;

/// A head and a body that is not yet wrapped.
pub type Headed<'a> = (Line<'a>, Line<'a>);

pub fn legend<'a>(definitions: &[Definition<'a>], wrapper: Wrapper<'_, 'a>) -> Vec<Table<'a>> {
    let measure = wrapper.measure;
    let entry = |&Definition { label, body, .. }| {
        let name = Token::Name(label.letter);
        let sign = label.defining_sign();
        // A long name from `--define` would leave its column no room, so it is wrapped with the body.
        match label.subscript().is_some() || measure.width(name) * 4 <= measure.page.width {
            true => (wrapper.arena.line([Token::Label(label)].into_iter().chain(sign)), body),
            false => (&[][..], wrapper.arena.line([&[name], &sign[..], &sign[..1], body].concat())),
        }
    };
    let in_full = |definition: &Definition<'a>| Some((&[Token::Symbol("=")][..], definition.in_full?));
    let entries: Vec<Headed> = definitions
        .iter()
        .flat_map(|definition| [entry(definition)].into_iter().chain(in_full(definition)))
        .collect();
    // Plain text keeps to one definition a line, which a reader can search for, and so does a chain of `=`.
    let has_columns = measure.plain.is_none() && entries.len() == definitions.len();
    let is_short = |entry: &Headed| has_columns && columns_for(std::slice::from_ref(entry), measure) > 1;
    let (mut tables, mut long) = (Vec::new(), Vec::new());
    let kind = |entry: &Headed| (is_short(entry), page::defined(entry.0).map(|label| label.kind));
    for run in entries.chunk_by(|a, b| kind(a) == kind(b)) {
        if run.len() < LEAST_FOR_COLUMNS || !is_short(&run[0]) {
            long.extend_from_slice(run);
            continue;
        }
        tables.extend(list(&std::mem::take(&mut long), wrapper));
        let columns = columns_for(run, measure);
        let cell = |&(head, body): &Headed<'a>| Cell { head, body, continues: false };
        let rows: Vec<_> = run.chunks(columns).map(|row| row.iter().map(cell).collect()).collect();
        tables.extend(split(rows, measure));
    }
    tables.extend(list(&long, wrapper));
    tables
}

/// One entry under another, each body wrapped to the room that the heads leave.
pub fn list<'a>(entries: &[Headed<'a>], wrapper: Wrapper<'_, 'a>) -> Vec<Table<'a>> {
    split(wrapped(entries, wrapper), wrapper.measure)
}

/// The same for the steps of a reduction, in tables of whole steps that have about `most` rows, and the same columns.
pub fn steps<'a>(entries: &[Headed<'a>], most: usize, wrapper: Wrapper<'_, 'a>) -> Vec<Table<'a>> {
    let (rows, measure) = (wrapped(entries, wrapper), wrapper.measure);
    let (columns, most) = (columns(&rows, measure), rows.len().div_ceil(rows.len().div_ceil(most).max(1)));
    // A step that no page holds must break after all.
    let longest = (measure.page.height / measure.pitch()).max(1) as usize;
    let steps = rows.chunk_by(|_, row| row[0].continues).flat_map(|step| step.chunks(longest));
    let (steps, mut rows) = (Vec::from_iter(steps.map(<[_]>::len)), rows.into_iter());
    let mut tables: Vec<Table> = Vec::new();
    for length in steps {
        let table = match tables.last_mut() {
            Some(table) if table.rows.len() < most => table,
            _ => tables.push_mut(Table { rows: Vec::new(), columns: columns.clone(), steps: Vec::new() }),
        };
        table.rows.extend(rows.by_ref().take(length));
        table.steps.push(length);
    }
    tables
}

fn wrapped<'a>(entries: &[Headed<'a>], wrapper: Wrapper<'_, 'a>) -> Vec<Vec<Cell<'a>>> {
    let measure = wrapper.measure;
    let heads = entries.iter().map(|(head, _)| measure.width_of(head)).max().unwrap_or(0);
    let room = measure.page.width - heads - measure.space();
    let rows = entries.iter().flat_map(|&(head, body)| {
        let lines = wrapper.fitted(body, room).into_iter().enumerate();
        lines.map(move |(nth, body)| {
            vec![Cell { head: if nth == 0 { head } else { &[] }, body, continues: nth > 0 }]
        })
    });
    rows.collect()
}

/// `lines` under a `heading`, or nothing if there are none.
pub fn under<'a>(
    heading: &'a str,
    lines: impl Iterator<Item = Line<'a>>,
    wrapper: Wrapper<'_, 'a>,
) -> Vec<Table<'a>> {
    let lines = [wrapper.arena.line([Token::Text(heading)])].into_iter().chain(lines);
    let entries = Vec::from_iter(lines.map(|line| (&[][..], line)));
    if entries.len() > 1 { list(&entries, wrapper) } else { Vec::new() }
}

fn columns_for(entries: &[Headed], measure: &Measure) -> usize {
    let widest = |part: for<'e> fn(&Headed<'e>) -> Line<'e>| {
        entries.iter().map(|entry| measure.width_of(part(entry))).max()
    };
    let column =
        widest(|entry| entry.0).unwrap_or(0) + measure.space() + widest(|entry| entry.1).unwrap_or(0);
    ((measure.page.width + measure.column_gap()) / (column + measure.column_gap())).clamp(1, MOST_COLUMNS)
        as usize
}

fn split<'a>(rows: Vec<Vec<Cell<'a>>>, measure: &Measure) -> Vec<Table<'a>> {
    // Tables of equal length leave no row alone in the last.
    let tables = if measure.plain.is_some() { 1 } else { rows.len().div_ceil(MOST_ROWS) };
    let most = rows.len().div_ceil(tables.max(1)).max(1);
    let table =
        |rows: Vec<Vec<Cell<'a>>>| Table { columns: columns(&rows, measure), rows, steps: Vec::new() };
    let (count, rows) = (rows.len().div_ceil(most), &mut rows.into_iter());
    (0..count).map(|_| table(rows.take(most).collect())).collect()
}

/// The width of the heads and of the bodies in each column.
fn columns(rows: &[Vec<Cell>], measure: &Measure) -> Vec<(Distance, Distance)> {
    let mut columns = vec![(0, 0); rows.first().map_or(0, Vec::len)];
    for (nth, cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        let (head, body) = cell.widths(measure);
        columns[nth] = (head.max(columns[nth].0), body.max(columns[nth].1));
    }
    columns
}

impl Cell<'_> {
    fn widths(&self, measure: &Measure) -> (Distance, Distance) {
        (
            measure.width_of(self.head),
            measure.width_of(self.body) + if self.continues { measure.indent } else { 0 },
        )
    }
}

impl<'a> Table<'a> {
    /// Its rows, in runs that a page must not part.
    pub fn runs(&self) -> impl Iterator<Item = &[Vec<Cell<'a>>]> {
        let (mut rest, lengths) = (&self.rows[..], self.steps.iter().copied().chain(std::iter::repeat(1)));
        lengths.map_while(move |length| rest.split_off(..length))
    }

    /// Whether it has too many rows to move to the next page as a whole.
    pub fn is_long(&self) -> bool {
        self.rows.len() > MOST_ROWS
    }

    /// The height of each row. One with a blank is taller.
    pub(super) fn heights(&self, measure: &Measure) -> impl Iterator<Item = Distance> {
        self.rows
            .iter()
            .map(|row| row.iter().map(|cell| measure.height_of(cell.body)).fold(measure.line, Distance::max))
    }

    pub fn size(&self, measure: &Measure) -> Size {
        let columns =
            self.columns.iter().map(|(head, body)| head + measure.space() + body + measure.column_gap());
        let height =
            self.heights(measure).map(|row| row + measure.leading).sum::<Distance>() - measure.leading;
        Size { width: columns.sum::<Distance>() - measure.column_gap(), height }
    }
}
