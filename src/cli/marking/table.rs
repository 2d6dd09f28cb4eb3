//! A CSV file whose cells know their places, so that one can be filled in and no other byte changes.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till};
use nom::character::complete::{char, space0};
use nom::combinator::{eof, not, recognize};
use nom::multi::many0_count;
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};

pub struct Cell {
    /// Without its quotes, and the spaces around it.
    pub text: String,
    pub range: Range<usize>,
}

type Read<'t> = IResult<&'t str, &'t str, ()>;

/// The rows of `text`, or else the place of a quote that is out of place.
pub fn rows(text: &str, separator: char) -> Result<Vec<Vec<Cell>>, usize> {
    let (mut rows, mut row, mut rest) = (Vec::new(), Vec::new(), text);
    while !rest.is_empty() || !row.is_empty() {
        let start = text.len() - rest.len();
        let spaces = || take_till(|c| c != ' ');
        let quoted = recognize((
            spaces(),
            char('"'),
            many0_count(alt((is_not("\""), tag("\"\"")))),
            char('"'),
            spaces(),
        ));
        let bare =
            preceded(not((space0, char('"'))), take_till(|c| c == separator || c == '\r' || c == '\n'));
        let bare = alt((bare, terminated(spaces(), nom::combinator::peek(char(separator)))));
        let cell: Read = alt((quoted, bare)).parse(rest);
        let (after, cell) = cell.map_err(|_| start)?;
        let end: Read =
            alt((recognize(char(separator)), tag("\r\n"), tag("\n"), tag("\r"), eof)).parse(after);
        let (after, end) = end.map_err(|_| start)?;
        let inside = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let said = inside.map_or_else(|| cell.to_owned(), |inside| inside.replace("\"\"", "\""));
        row.push(Cell { text: said.trim().to_owned(), range: start..start + cell.len() });
        rows.extend((!end.starts_with(separator)).then(|| std::mem::take(&mut row)));
        rest = after;
    }
    Ok(rows)
}
