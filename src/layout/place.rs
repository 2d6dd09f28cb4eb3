//! Gives a block coordinates, for the formats that have no typesetter of their own.

use super::measure::{Extent, Measure, Size};
use super::page::{Block, Piece, Table, Tree};
use super::search::heading_height;
use crate::notation::{Line, Token};

/// Something to draw, by the top left corner of its box.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub x: Extent,
    pub y: Extent,
    pub size: Size,
    pub content: Content<'a>,
    /// The tree whose conclusion, bar or label it is.
    pub owner: Option<*const Tree<'a>>,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Line(Line<'a>),
    /// It runs through the middle of its box.
    Bar,
    /// A rule's name, beside its bar.
    Label(Token<'a>),
}

impl<'a> Item<'a> {
    /// The lines of one broken line, from its top left corner.
    pub fn lines(
        lines: &[Line<'a>],
        x: Extent,
        mut y: Extent,
        measure: &Measure,
    ) -> impl Iterator<Item = Self> {
        lines.iter().enumerate().filter(|(_, line)| !line.is_empty()).map(move |(nth, &line)| {
            let (size, top) = (measure.size_of(&[line]), y);
            y += size.height + measure.leading;
            Self { x: x + measure.indent_of(nth), y: top, size, content: Content::Line(line), owner: None }
        })
    }
}

impl<'a> Block<'a> {
    #[cfg(feature = "pictures")]
    pub fn size(&self, measure: &Measure) -> Size {
        match self {
            Self::Piece(piece) => piece.size,
            Self::Table(table) => table.size(measure),
        }
    }

    /// Its items, with its own top left corner at the origin.
    pub fn items(&self, measure: &Measure) -> Vec<Item<'a>> {
        match self {
            Self::Piece(piece) => piece.items(measure),
            Self::Table(table) => table.items(measure),
        }
    }
}

impl<'a> Piece<'a> {
    pub fn items(&self, measure: &Measure) -> Vec<Item<'a>> {
        let mut placer = Placer { measure, items: Vec::new() };
        let mut x = 0;
        if let Some(heading) = self.heading {
            let top = self.size.height - self.trees[0].size.height - heading_height(measure);
            // Beside its tree, a heading is level with the lowest bar.
            let level = self.size.height
                - measure.size_of(&self.trees[0].lines).height
                - (measure.bar + measure.line) / 2;
            placer.line(heading, 0, if self.is_beside { level.max(0) } else { top });
            x = if self.is_beside { measure.width_of(heading) + measure.space() } else { 0 };
        }
        let mut waiting = Vec::new();
        for tree in &self.trees {
            waiting.push((tree, x, self.size.height));
            x += tree.size.width + measure.column_gap();
        }
        while let Some((tree, x, bottom)) = waiting.pop() {
            placer.tree(tree, x, bottom, &mut waiting);
        }
        placer.items
    }
}

impl<'a> Table<'a> {
    pub fn items(&self, measure: &Measure) -> Vec<Item<'a>> {
        let mut placer = Placer { measure, items: Vec::new() };

        for (nth, row) in self.rows.iter().enumerate() {
            let (mut x, y) = (0, nth as Extent * (measure.line + measure.leading));
            for (cell, (head, body)) in row.iter().zip(&self.columns) {
                placer.line(cell.head, x + head - measure.width_of(cell.head), y);
                x += head + if *head > 0 { measure.space() } else { 0 };
                placer.line(cell.body, x + if cell.continues { measure.indent } else { 0 }, y);
                x += body + measure.column_gap();
            }
        }
        placer.items
    }
}

struct Placer<'m, 'a> {
    measure: &'m Measure,
    items: Vec<Item<'a>>,
}

/// A tree with its left and bottom edges.
type Pending<'t, 'a> = (&'t Tree<'a>, Extent, Extent);

impl<'a> Placer<'_, 'a> {
    fn tree<'t>(
        &mut self,
        tree: &'t Tree<'a>,
        x: Extent,
        bottom: Extent,
        waiting: &mut Vec<Pending<'t, 'a>>,
    ) {
        let measure = self.measure;
        let owner = Some(std::ptr::from_ref(tree));
        let label = tree.label.map_or(0, |label| measure.width(label));
        let span = tree.size.width - tree.hang.max(measure.room_for(tree.label));
        let text = measure.size_of(&tree.lines);
        let (left, mut y) = (x + (span - text.width) / 2, bottom - text.height);
        self.items.extend(Item::lines(&tree.lines, left, y, measure).map(|item| Item { owner, ..item }));
        if tree.has_bar {
            y -= measure.bar;
            let item =
                |x, width, content| Item { x, y, size: Size { width, height: measure.bar }, content, owner };
            self.items.push(item(x, span, Content::Bar));
            self.items.extend(
                tree.label.map(|token| item(x + span + measure.label_gap, label, Content::Label(token))),
            );
        } else if !tree.lines.is_empty() {
            y -= measure.headroom;
        }
        for row in tree.rows.iter().rev() {
            let width = row.iter().map(|tree| tree.size.width + measure.premise_gap).sum::<Extent>()
                - measure.premise_gap
                - row.last().map_or(0, |last| last.hang);
            let mut left = x + (span - width) / 2;
            for above in row {
                waiting.push((above, left, y));
                left += above.size.width + measure.premise_gap;
            }
            y -= row.iter().map(|tree| tree.size.height).max().unwrap_or(0)
                + measure.gap_above(Tree::stacks_in(row));
        }
    }

    fn line(&mut self, line: Line<'a>, x: Extent, y: Extent) {
        self.items.extend(Item::lines(&[line], x, y, self.measure));
    }
}
