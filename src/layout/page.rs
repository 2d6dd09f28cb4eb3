//! A finished layout. Renderers print it and decide nothing.

use super::measure::{Distance, Measure, Size};
use super::shape::{Offsets, Shape};
use crate::derivation::Rule;
use crate::notation::{Label, Line, StatementId, Token};
use crate::stack;

/// Blocks from top to bottom. A page may break between any two, and between the rows of a table.
#[derive(Default)]
pub struct Page<'a> {
    pub blocks: Vec<Block<'a>>,
    /// The rules that it names, for a format that shows them beside it.
    pub key: Vec<(Rule<'a>, Tree<'a>)>,
}

pub enum Block<'a> {
    Piece(Piece<'a>),
    Table(Table<'a>),
}

/// A part of a derivation that fits one page, or a row of rules.
pub struct Piece<'a> {
    /// `𝒟₁ =` or `𝒟₁:`. The root's piece has none.
    pub heading: Option<Line<'a>>,
    /// Whether the heading stands beside the tree, not above it.
    pub is_beside: bool,
    /// Whether it is a part of a derivation, not a row of rules.
    pub is_derived: bool,
    /// Side by side. A derivation's piece has one.
    pub trees: Vec<Tree<'a>>,
    pub size: Size,
    /// Whether it nests deeper than its typesetter can go. Only a tree that may not be cut does.
    pub is_too_deep: bool,
}

/// Rows of premises over a conclusion. A lone line has no rows, and a run of premises no lines.
#[derive(Default)]
pub struct Tree<'a> {
    pub rows: Vec<Row<'a>>,
    pub has_bar: bool,
    pub label: Option<Token<'a>>,
    pub left_label: Option<Token<'a>>,
    /// The conclusion. Lines after the first are indented.
    pub lines: Vec<Line<'a>>,
    /// Whether a frame stands around those lines.
    pub is_highlighted: bool,
    /// Whether the rows form one box, which the bar spans whole in any package.
    pub is_boxed: bool,
    pub statement: Option<StatementId>,
    /// The piece that proves this judgment, counting the root's as 0. Its name is the one premise.
    pub cites: Option<usize>,
    /// How much of its width lies to the right of its own rule's name.
    pub hang_past_label: Distance,
    /// What its own rule's name takes beside the bar.
    pub label_room: Distance,
    pub offsets: Offsets,
    pub(super) shape: Shape,
    /// The size of its lines, with their frame.
    pub(super) conclusion: Size,
    /// Its bottom left corner, from that of the tree below it or of its piece.
    pub(super) left: Distance,
    pub(super) rise: Distance,
}

/// Premises side by side.
pub struct Row<'a> {
    /// The white between it and the row above.
    pub gap: Distance,
    pub trees: Vec<Tree<'a>>,
}

/// The legend, or the steps of a reduction.
pub struct Table<'a> {
    pub rows: Vec<Vec<Cell<'a>>>,
    /// The width of the heads and of the bodies in each column.
    pub columns: Vec<(Distance, Distance)>,
    /// How many rows each of its steps has, if it is a reduction. A page breaks only between two steps.
    pub steps: Vec<usize>,
}

/// A head that is set flush right, such as `σ₁ =` or `→`, and a body that is set flush left.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub head: Line<'a>,
    pub body: Line<'a>,
    /// Whether the body goes on from the cell above, and so is indented.
    pub continues: bool,
}

/// The label that a heading or a legend's head defines.
pub fn defined(head: Line<'_>) -> Option<Label<'_>> {
    if let Some(Token::Label(label)) = head.first() { Some(*label) } else { None }
}

impl Block<'_> {
    pub fn size(&self, measure: &Measure) -> Size {
        match self {
            Self::Piece(piece) => piece.size,
            Self::Table(table) => table.size(measure),
        }
    }
}

impl<'a> Cell<'a> {
    pub fn label(&self) -> Option<Label<'a>> {
        defined(self.head)
    }
}

impl<'a> Piece<'a> {
    pub fn label(&self) -> Option<Label<'a>> {
        self.heading.and_then(defined)
    }

    pub fn tokens(&self) -> impl Iterator<Item = Token<'a>> {
        let trees = self.trees.iter().flat_map(Tree::all);
        trees.flat_map(|tree| {
            tree.lines.iter().copied().flatten().copied().chain(tree.label).chain(tree.left_label)
        })
    }
}

impl<'a> Tree<'a> {
    /// Whether it is only a line, or a broken one.
    pub fn is_bare(&self) -> bool {
        !self.has_bar && self.rows.is_empty()
    }

    /// Whether a row has more than bare lines. A run long enough to be slow to search has no width to fit.
    pub fn holds_fraction(row: &[Self]) -> bool {
        row.iter().take(256).any(|tree| !tree.is_bare())
    }

    /// Whether its rule's name hangs past the bar under `row`, which it is a part of.
    pub fn hangs_from(&self, row: &[Self]) -> bool {
        self.shape.hang > 0 && row.last().is_some_and(|last| std::ptr::eq(last, self))
    }

    /// What stands above its bar, in order.
    pub fn premises(&self) -> impl DoubleEndedIterator<Item = &Tree<'a>> {
        self.rows.iter().flat_map(|row| &row.trees)
    }

    /// This tree and all within it, in reading order of their conclusions from the root.
    pub fn all(&self) -> impl Iterator<Item = &Tree<'a>> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let tree = waiting.pop()?;
            waiting.extend(tree.premises().rev());
            Some(tree)
        })
    }
}

impl<'a> Page<'a> {
    pub fn of_blocks(blocks: impl Iterator<Item = Block<'a>>) -> Self {
        Self { blocks: blocks.collect(), key: Vec::new() }
    }

    /// Calls `visit` with each token that it shows. A blank that is filled shows its answer.
    pub fn each_token(&self, mut visit: impl FnMut(Token<'a>)) {
        let mut visit = |token: Token<'a>| match token {
            Token::Blank(blank) if blank.filled => blank.answer.iter().copied().for_each(&mut visit),
            Token::Run(line) => line.iter().copied().for_each(&mut visit),
            _ => visit(token),
        };
        for block in &self.blocks {
            match block {
                Block::Piece(piece) => {
                    piece.heading.into_iter().flatten().copied().chain(piece.tokens()).for_each(&mut visit)
                }
                Block::Table(table) => {
                    let cells = table.rows.iter().flatten();
                    cells.flat_map(|cell| cell.head.iter().chain(cell.body)).for_each(|&token| visit(token));
                }
            }
        }
    }

    /// Whether any bar has rows of premises and no rail.
    pub fn lacks_rails(&self) -> bool {
        let is_unrailed = |tree: &Tree| tree.has_bar && tree.rows.len() > 1 && !tree.offsets.has_rail;
        let has_one = |piece: &Piece| piece.trees.iter().flat_map(Tree::all).any(is_unrailed);
        self.blocks.iter().any(|block| matches!(block, Block::Piece(piece) if has_one(piece)))
    }
}

/// An uncut tree is as deep as its derivation.
impl Drop for Tree<'_> {
    fn drop(&mut self) {
        if !self.rows.is_empty() {
            stack::grow(|| self.rows.clear());
        }
    }
}

impl Page<'_> {
    /// The width of its widest block, and the height of its tallest piece.
    pub fn largest(&self, measure: &Measure) -> Size {
        let sizes = self.blocks.iter().map(|block| match block {
            Block::Piece(piece) => piece.size,
            Block::Table(table) => Size { height: 0, ..table.size(measure) },
        });
        sizes.fold(Size::default(), |a, b| Size {
            width: a.width.max(b.width),
            height: a.height.max(b.height),
        })
    }
}
