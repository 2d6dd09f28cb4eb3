//! Lists what a block draws, for the formats that have no typesetter of their own.
//!
//! A tree already holds the offsets of its parts, so this only adds them up.

use super::measure::{Distance, Measure, Size};
use super::page::{Block, Piece, Table, Tree};
use crate::notation::{Line, Token};

/// Something to draw, by the top left corner of its box.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub x: Distance,
    pub y: Distance,
    pub size: Size,
    pub content: Content<'a>,
    /// The tree whose conclusion, bar, rail or label it is.
    pub owner: Option<*const Tree<'a>>,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Line(Line<'a>),
    /// It runs through the middle of its box.
    Bar {
        has_rail: bool,
    },
    /// It runs down the left side of its box, and ends on its bar.
    Rail,
    /// A rule's name, beside its bar.
    Label(Token<'a>),
    /// One side of the frame of a highlight. It fills its box.
    Frame(Side),
}

#[derive(Clone, Copy)]
pub enum Side {
    Top,
    Bottom,
    Upright,
}

impl<'a> Item<'a> {
    /// The lines of one broken line, from its top left corner.
    pub fn lines(
        lines: &[Line<'a>],
        x: Distance,
        mut y: Distance,
        measure: &Measure,
    ) -> impl Iterator<Item = Self> {
        lines.iter().enumerate().filter(|(_, line)| !line.is_empty()).map(move |(nth, &line)| {
            let (size, top) = (measure.size_of(&[line]), y);
            y += size.height + measure.leading;
            Self { x: x + measure.indent_of(nth), y: top, size, content: Content::Line(line), owner: None }
        })
    }

    /// The top left corner and the size of the ink of a typeset bar, rail or side of a frame.
    pub fn stroke(&self) -> Option<(Distance, Distance, Size)> {
        /// The thickness of TeX's rules.
        const THICK: Distance = 40;
        let Size { width, height } = self.size;
        match self.content {
            Content::Bar { .. } => {
                Some((self.x, self.y + (height - THICK) / 2, Size { width, height: THICK }))
            }
            Content::Rail => Some((self.x, self.y, Size { width: THICK, height })),
            Content::Frame(_) => Some((self.x, self.y, self.size)),
            Content::Line(_) | Content::Label(_) => None,
        }
    }
}

impl<'a> Block<'a> {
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
        let mut items = Vec::new();
        if let Some(heading) = self.heading {
            // Beside its tree, a heading is level with the lowest bar.
            let level = self.size.height - self.trees[0].conclusion.height - measure.level() / 2;
            items.extend(Item::lines(&[heading], 0, if self.is_beside { level.max(0) } else { 0 }, measure));
        }
        let mut waiting: Vec<_> = self.trees.iter().map(|tree| (tree, 0, self.size.height)).collect();
        while let Some((tree, left, bottom)) = waiting.pop() {
            let (left, bottom) = (left + tree.left, bottom - tree.rise);
            tree.place(left, bottom, measure, &mut items);
            waiting.extend(tree.premises().map(|premise| (premise, left, bottom)));
        }
        items
    }
}

impl<'a> Tree<'a> {
    /// Adds its own conclusion, bar, rail and label to `items`.
    fn place(&self, left: Distance, bottom: Distance, measure: &Measure, items: &mut Vec<Item<'a>>) {
        let (owner, offsets) = (Some(std::ptr::from_ref(self)), self.offsets);
        let top = bottom - self.conclusion.height;
        let (x, frame) =
            (left + offsets.conclusion, if self.is_highlighted { measure.frame() } else { Size::default() });
        let lines = Item::lines(&self.lines, x + frame.width, top + frame.height, measure);
        items.extend(lines.map(|item| Item { owner, ..item }));
        let mut add = |x, y, width, height, content| {
            items.push(Item { x, y, size: Size { width, height }, content, owner });
        };
        if self.is_highlighted {
            let (Size { width, height }, thick) =
                (self.conclusion, if measure.plain.is_some() { 1 } else { 90 });
            add(x, top, width, thick, Content::Frame(Side::Top));
            add(x, bottom - thick, width, thick, Content::Frame(Side::Bottom));
            for x in [x, x + width - thick] {
                add(x, top + thick, thick, height - 2 * thick, Content::Frame(Side::Upright));
            }
        }
        if !self.has_bar {
            return;
        }
        let (x, y) = (left + offsets.bar, top - measure.bar);
        add(x, y, offsets.bar_width, measure.bar, Content::Bar { has_rail: offsets.has_rail });
        if offsets.has_rail {
            let top = bottom - self.shape.size.height;
            add(x, top, 1, y + measure.bar / 2 - top, Content::Rail);
        }
        if let Some(label) = self.left_label {
            add(
                x - measure.room_for(Some(label)),
                y,
                measure.width(label),
                measure.bar,
                Content::Label(label),
            );
        }
        if let Some(label) = self.label {
            let x = x + offsets.bar_width + measure.label_gap;
            add(x, y, measure.width(label), measure.bar, Content::Label(label));
        }
    }
}

impl<'a> Table<'a> {
    pub fn items(&self, measure: &Measure) -> Vec<Item<'a>> {
        let (mut items, mut top) = (Vec::new(), 0);
        for (row, height) in self.rows.iter().zip(self.heights(measure)) {
            let (mut x, y) = (0, |line| top + (height - measure.height_of(line)) / 2);
            for (cell, (head, body)) in row.iter().zip(&self.columns) {
                items.extend(Item::lines(
                    &[cell.head],
                    x + head - measure.width_of(cell.head),
                    y(cell.head),
                    measure,
                ));
                x += head + if *head > 0 { measure.space() } else { 0 };
                let indent = if cell.continues { measure.indent } else { 0 };
                items.extend(Item::lines(&[cell.body], x + indent, y(cell.body), measure));
                x += body + measure.column_gap();
            }
            top += height + measure.leading;
        }
        items
    }
}
