//! Fills pages with things that stand one under another.

use super::measure::{Distance, Measure, ems};
use super::page::{Block, Page};

/// What one page holds.
pub struct Column<T> {
    /// Each by its top edge.
    pub things: Vec<(Distance, T)>,
    /// How much of the page they fill.
    pub height: Distance,
}

/// `things` in order on as few pages of height `room` as hold them. Each comes as the gap above it,
/// its height and itself. One that is too tall has a page to itself.
pub fn paginate<T>(
    things: impl IntoIterator<Item = (Distance, Distance, T)>,
    room: Distance,
) -> Vec<Column<T>> {
    let mut columns: Vec<Column<T>> = Vec::new();
    for (gap, height, thing) in things {
        match columns.last_mut().filter(|column| column.height + gap + height <= room) {
            Some(column) => {
                column.things.push((column.height + gap, thing));
                column.height += gap + height;
            }
            None => columns.push(Column { things: vec![(0, thing)], height }),
        }
    }
    columns
}

/// `blocks` on pages of height `room`. One table runs on into the next of its kind as if they were one.
pub fn pages<'b, 'a>(
    blocks: &'b [Block<'a>],
    room: Distance,
    measure: &Measure,
) -> Vec<Column<&'b Block<'a>>> {
    let spaced = blocks.iter().enumerate().map(|(nth, block)| {
        let runs_on = match (blocks[..nth].last(), block) {
            (Some(Block::Table(above)), Block::Table(table)) => {
                above.steps.is_empty() == table.steps.is_empty()
            }
            _ => false,
        };
        (if runs_on { measure.leading } else { measure.piece_gap() }, block.size(measure).height, block)
    });
    paginate(spaced, room)
}

impl Page<'_> {
    /// How many ems it fills with no page break, with the white that TeX leaves around each display.
    /// In plain text, how many lines.
    pub fn height(&self, measure: &Measure) -> f32 {
        let gap = if measure.plain.is_some() { 1 } else { 2 * Measure::EM };
        let height: Distance = self.blocks.iter().map(|block| block.size(measure).height + gap).sum();
        if measure.plain.is_some() { height as f32 } else { ems(height) }
    }
}
