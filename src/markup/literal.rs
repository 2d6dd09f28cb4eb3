//! The stretches of notes that are shown as they stand, in which no directive is run.

use std::ops::Range;

pub struct Literal {
    pub range: Range<usize>,
    /// Whether it is plainly code. If not, as when it is never closed, a directive in it gets a warning.
    pub is_example: bool,
}

#[derive(Default)]
pub struct Literals {
    /// In order of their starts.
    pub stretches: Vec<Literal>,
    /// Prose inside a fence of backticks, which another such fence would close.
    pub in_backticks: Vec<Range<usize>>,
}

impl Literals {
    pub fn holding(&self, at: usize) -> Option<&Literal> {
        let before = &self.stretches[..self.stretches.partition_point(|literal| literal.range.start <= at)];
        before.last().filter(|literal| at < literal.range.end)
    }
}
