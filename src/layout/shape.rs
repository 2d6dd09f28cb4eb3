//! The outline of an arrangement, what it costs, and how outlines combine.

use super::measure::{Extent, Measure, Reach, Size};

/// Badness, in hundredths of the height of one judgment.
pub type Cost = i64;

/// What an author would put up with, and how reluctantly.
pub mod penalty {
    use super::Cost;

    pub const LEVEL: Cost = 100;
    pub const BREAK_AT_ARROW: Cost = 350;
    pub const NAME: Cost = 200;
    pub const WRAPPED_LINE: Cost = 400;
    /// A break at the arrow that leaves the first line nearly empty.
    pub const LOPSIDED_BREAK: Cost = 700;
    pub const HEADING_ABOVE: Cost = 50;
    pub const CUT_AT_CALL: Cost = 600;
    pub const CUT_ELSEWHERE: Cost = 1400;
    pub const OVERFLOW: Cost = 1_000_000;

    /// For a row of premises under another. Rows within rows make it hard to see whose they are.
    pub fn row(stacks_within: u8) -> Cost {
        [40, 130, 450][usize::from(stacks_within)]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    pub size: Size,
    /// Its penalties and the cost of the pieces that it cites. Its own height is not yet counted.
    pub cost: Cost,
    /// From the left and right edges to what a bar below would span.
    pub insets: (Extent, Extent),
    pub nesting: u32,
    /// Whether it needs a row to itself, having no single baseline to share.
    pub stands_alone: bool,
    /// Whether it is rows in a box, or a tree over such.
    pub is_boxed: bool,
    /// How deeply boxes of rows nest within it, up to [`Measure::MOST_STACKS`].
    pub stacks: u8,
}

impl Shape {
    /// Lines with nothing above them.
    pub fn text(size: Size, lines: usize, cost: Cost) -> Self {
        Self { size, cost, stands_alone: lines > 1, ..Self::default() }
    }

    /// `self` and then `right`, on one baseline.
    pub fn beside(self, right: Self, measure: &Measure) -> Self {
        let width = self.size.width + measure.premise_gap + right.size.width;
        let size = Size { width, height: self.size.height.max(right.size.height) };
        Self { size, insets: (self.insets.0, right.insets.1), ..self.with(right) }
    }

    /// `self` as rows, and then the row `below`.
    pub fn over(self, below: Self, measure: &Measure) -> Self {
        let height = self.size.height + measure.gap_above(below.stacks) + below.size.height;
        let both = self.with(below);
        // Rows are centred by what a bar would span, and the rest hangs to the right.
        let spanned = |rows: Self| rows.size.width - rows.hang(measure);
        let widest = spanned(self).max(spanned(below));
        let reach = |rows: Self| (widest - spanned(rows)) / 2 + rows.size.width;
        let size = Size { width: reach(self).max(reach(below)), height };
        Self {
            size,
            insets: (0, size.width - widest),
            cost: both.cost + penalty::row(below.stacks),
            stands_alone: true,
            is_boxed: true,
            ..both
        }
    }

    /// How much of its width is names that a bar below does not span.
    pub fn hang(self, measure: &Measure) -> Extent {
        if measure.reach == Reach::Bars { self.insets.1 } else { 0 }
    }

    fn with(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            nesting: self.nesting.max(other.nesting),
            is_boxed: self.is_boxed || other.is_boxed,
            stacks: self.stacks.max(other.stacks),
            ..Self::default()
        }
    }

    /// Whether a bar under these premises spans them as one box.
    pub fn needs_box(self, measure: &Measure) -> bool {
        self.is_boxed || (self.stacks > 0 && measure.reach == Reach::ConclusionsOfPlainTrees)
    }

    /// `self` as the premises of `conclusion`, with `gap` between them and `label` beside the bar.
    pub fn conclude(self, conclusion: Self, gap: Extent, label: Extent, measure: &Measure) -> Self {
        let is_boxed = self.needs_box(measure);
        let (left, right) =
            if is_boxed || measure.reach == Reach::Trees { (0, self.hang(measure)) } else { self.insets };
        let spanned = self.size.width - left - right;
        let bar = spanned.max(conclusion.size.width) + 2 * measure.overhang;
        let bar_start = left + (spanned - bar) / 2;
        let (start, end) = (bar_start.min(0), self.size.width.max(bar_start + bar + label));
        let text_start = bar_start + (bar - conclusion.size.width) / 2;
        let nesting = measure.nesting;
        Self {
            size: Size { width: end - start, height: self.size.height + gap + conclusion.size.height },
            cost: self.cost + conclusion.cost,
            insets: match measure.reach {
                Reach::Trees => (0, 0),
                Reach::Bars => (0, end - bar_start - bar),
                _ => (text_start - start, end - text_start - conclusion.size.width),
            },
            nesting: self.nesting + nesting.per_level + if is_boxed { nesting.per_stack } else { 0 },
            stands_alone: conclusion.stands_alone,
            is_boxed: false,
            stacks: (self.stacks + u8::from(self.is_boxed)).min(Measure::MOST_STACKS),
        }
    }

    /// Its cost as a piece of its own.
    pub fn total(self, measure: &Measure) -> Cost {
        self.cost + height_cost(self.size.height, measure) + self.overflow(measure)
    }

    /// The penalty for what does not fit. Running off the side is worse than running long.
    pub fn overflow(self, measure: &Measure) -> Cost {
        let excess = |used: Extent, room: Extent, unit: Extent| match used - room {
            ..=0 => 0,
            excess => penalty::OVERFLOW + excess * (penalty::OVERFLOW / 100) / unit,
        };
        let (page, nesting) = (measure.page, measure.nesting);
        8 * excess(self.size.width, page.width, measure.columns(1))
            + excess(self.size.height, page.height, 10 * measure.level())
            + 16 * excess(self.nesting.into(), nesting.most.into(), 1)
    }
}

pub fn height_cost(height: Extent, measure: &Measure) -> Cost {
    height * penalty::LEVEL / measure.level()
}
