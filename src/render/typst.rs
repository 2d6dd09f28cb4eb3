//! Typst math that needs no package.

use std::fmt::{self, Display};

use askama::Template;

use super::spelling::typst::Typst;
use super::writer::{indent, joined, nested, number, written};
use crate::error::Error;
use crate::layout::{Block, Measure, Page, Table, Tree, ems};
use crate::options::Options;

#[derive(Template)]
#[template(path = "typst/document.typ", syntax = "angles", escape = "none")]
struct Document<'r, 'a> {
    page: &'r Page<'a>,
    typst: Typst,
    standalone: bool,
    points: f32,
    /// The paper in points, if A4 is too small.
    paper: Option<(u32, u32)>,
}

#[derive(Template)]
#[template(path = "typst/block.typ", syntax = "angles", escape = "none")]
struct Displayed<'r, 'a> {
    block: &'r Block<'a>,
    typst: Typst,
}

#[derive(Template)]
#[template(path = "typst/tree.typ", syntax = "angles", escape = "none")]
struct Subtree<'r, 'a> {
    typst: &'r Typst,
    tree: &'r Tree<'a>,
    depth: usize,
    is_beside_fraction: bool,
    /// Whether its rule's name takes no room, and hangs past the bar below.
    is_hanging: bool,
}

pub fn document(page: &Page, measure: &Measure, options: &Options) -> Result<Vec<u8>, Error> {
    const A4: (u32, u32) = (595, 842);
    const MARGINS: f32 = 142.0;
    let (largest, points) = (page.largest(measure), options.points_per_em());
    let needed = |distance: i64| (distance as f32 * 1.04 / Measure::EM as f32 * points + MARGINS) as u32;
    let paper = (needed(largest.width).max(A4.0), needed(largest.height).max(A4.1));
    let typst = Typst { label_scale: measure.label_scale };
    written(
        &Document {
            page,
            typst,
            standalone: options.standalone,
            points,
            paper: (paper != A4).then_some(paper),
        },
        options.limits,
    )
}

impl Document<'_, '_> {
    fn blocks(&self) -> impl Display {
        joined(self.page.blocks.iter().map(|block| Displayed { block, typst: self.typst }), "\n")
    }
}

impl<'a> Displayed<'_, 'a> {
    /// As the inside of a string.
    fn description(&self) -> String {
        super::spoken::block(self.block)
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace(|c: char| c.is_control(), " ")
    }

    fn long_reduction(&self) -> Option<&Table<'a>> {
        match self.block {
            Block::Table(table) if !table.steps.is_empty() && table.is_long() => Some(table),
            _ => None,
        }
    }
}

/// A matrix has one gap for all its rows.
fn widest_gap(tree: &Tree) -> impl Display {
    number(ems(tree.rows.iter().map(|row| row.gap).max().unwrap_or(0)))
}

fn subtree<'r, 'a>(
    typst: &'r Typst,
    tree: &'r Tree<'a>,
    row: &[Tree<'a>],
    depth: usize,
) -> impl Display + use<'r, 'a> {
    let subtree = Subtree {
        typst,
        tree,
        depth,
        is_beside_fraction: Tree::holds_fraction(row),
        is_hanging: depth > 1 && tree.hangs_from(row),
    };
    fmt::from_fn(move |out| nested(&subtree, out))
}
