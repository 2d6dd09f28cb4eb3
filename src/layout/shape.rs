//! The geometry of a tree: the box of an arrangement, how boxes combine, and where their parts then lie.
//!
//! The search combines shapes to compare them. `pieces` combines the winners again and keeps the places.

use super::cost::{self, Cost};
use super::measure::{BarSpan, Distance, Measure, Size};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    pub size: Size,
    /// Its penalties and the cost of the pieces that it cites. Its own height is not yet counted.
    pub cost: Cost,
    /// From the left and right edges to the margins of its conclusions.
    pub insets: (Distance, Distance),
    /// How much of its width is rule names that hang past a bar below.
    pub hang: Distance,
    pub nesting: u32,
    /// Whether it needs a row to itself, having no single baseline to share.
    pub stands_alone: bool,
    /// Whether it is premises that their package takes as one box.
    pub is_boxed: bool,
    /// Whether it is premises in several rows.
    pub is_stack: bool,
    /// The most rails that one line of it may cross, whether or not they are drawn.
    pub rails: u8,
}

/// Where the parts of a step lie, from its left edge.
#[derive(Clone, Copy, Debug, Default)]
pub struct Offsets {
    pub premises: Distance,
    pub bar: Distance,
    pub bar_width: Distance,
    pub conclusion: Distance,
    /// Whether a rail rises from the bar's left end.
    pub has_rail: bool,
    /// How much further right the bar runs than its premises need.
    pub slack: Distance,
}

/// What stands between premises and their conclusion.
#[derive(Clone, Copy)]
pub enum Divider {
    /// A bar, and the room that labels take to its left and to its right.
    Bar([Distance; 2]),
    /// Only a little space, as under the name of a piece.
    Space,
}

impl Shape {
    /// Lines with nothing above them.
    pub fn text(size: Size, lines: usize, cost: Cost, measure: &Measure) -> Self {
        Self { size, cost, stands_alone: lines > 1 && !measure.aligns_feet, ..Self::default() }
    }

    /// A text in the frame of a highlight.
    pub fn framed(self, measure: &Measure) -> Self {
        let (Size { width, height }, frame) = (self.size, measure.frame());
        Self { size: Size { width: width + 2 * frame.width, height: height + 2 * frame.height }, ..self }
    }

    /// What stands over the bar of an axiom.
    pub fn no_premises(measure: &Measure) -> Self {
        Self { size: Size { width: 0, height: measure.headroom }, ..Self::default() }
    }

    /// A text with no bar is given the same margins as one with a bar.
    pub fn bare(self, measure: &Measure) -> (Self, Offsets) {
        let size = Size { width: self.size.width + 2 * measure.overhang, ..self.size };
        (Self { size, ..self }, Offsets { conclusion: measure.overhang, ..Offsets::default() })
    }

    /// `self` and then `right`, on one baseline.
    pub fn beside(self, right: Self, measure: &Measure) -> Self {
        let width = self.size.width + measure.premise_gap + right.size.width;
        let both = self.with(right);
        Self {
            size: Size { width, height: self.size.height.max(right.size.height) },
            cost: both.cost + cost::neighbours(self.rails, right.rails, measure),
            insets: (self.insets.0, right.insets.1),
            hang: right.hang,
            rails: self.rails.saturating_add(right.rails),
            ..both
        }
    }

    /// `self` as rows, and then the row `below`.
    pub fn over(self, below: Self, measure: &Measure) -> Self {
        let widest = self.spanned().max(below.spanned());
        let end = |rows: Self| rows.start_among(widest, measure) + rows.size.width;
        let (width, both) = (end(self).max(end(below)), self.with(below));
        Self {
            size: Size { width, height: self.size.height + below.gap_above(measure) + below.size.height },
            cost: both.cost + cost::row(self.size.width + measure.premise_gap + below.size.width, measure),
            hang: width - widest,
            stands_alone: true,
            is_boxed: true,
            is_stack: true,
            ..both
        }
    }

    /// The room between this row and the one above. With no rail, only a gap that is wider than
    /// any within the row shows that the row above belongs to a lower bar.
    pub fn gap_above(self, measure: &Measure) -> Distance {
        let wider = if measure.rail.is_some() { 0 } else { self.rails.min(2) };
        measure.row_gap + Distance::from(wider) * measure.outer_gap
    }

    /// Where this row starts among rows of which a bar spans `widest`: at the rail, or else centred.
    pub fn start_among(self, widest: Distance, measure: &Measure) -> Distance {
        if measure.rail.is_some() { 0 } else { (widest - self.spanned()) / 2 }
    }

    /// Its width, less the names that hang.
    pub fn spanned(self) -> Distance {
        self.size.width - self.hang
    }

    fn with(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            nesting: self.nesting.max(other.nesting),
            is_boxed: self.is_boxed || other.is_boxed,
            rails: self.rails.max(other.rails),
            ..Self::default()
        }
    }

    /// Whether a bar under these premises spans them as one box.
    pub fn needs_box(self, measure: &Measure) -> bool {
        self.is_boxed || (self.rails > 0 && measure.bar_span == BarSpan::ConclusionsOfPlainTrees)
    }

    /// `self` as the premises of `conclusion`.
    pub fn conclude(self, conclusion: Self, divider: Divider, measure: &Measure) -> (Self, Offsets) {
        let (gap, [left_label, label]) = match divider {
            Divider::Bar(labels) => (measure.bar, labels),
            Divider::Space => (measure.headroom, [0, 0]),
        };
        let (is_boxed, text) = (self.needs_box(measure), conclusion.size.width);
        let (left, right) =
            if is_boxed || measure.bar_span == BarSpan::Trees { (0, self.hang) } else { self.insets };
        let (spanned, rail) = (self.size.width - left - right, measure.rail.filter(|_| self.is_stack));
        // A bar that spans only conclusions takes their margins as its own.
        let margin = if measure.bar_span == BarSpan::Trees { measure.overhang } else { 0 };
        let least = text + 2 * measure.overhang;
        // The bar's start is first found from the premises' left edge.
        let (bar_width, bar) = match rail {
            Some(rail) => ((rail + spanned + margin).max(least), -rail),
            None => {
                let width = (spanned + 2 * margin).max(least);
                (width, left + (spanned - width) / 2)
            }
        };
        let premises = (left_label - bar).max(0);
        let bar = premises + bar;
        let offsets = Offsets {
            premises,
            bar,
            bar_width,
            conclusion: bar + (bar_width - text) / 2,
            has_rail: rail.is_some(),
            slack: bar + bar_width - margin - premises - spanned,
        };
        let width = (premises + self.size.width).max(bar + bar_width + label);
        let nesting = measure.nesting;
        let shape = Self {
            size: Size { width, height: self.size.height + gap + conclusion.size.height },
            cost: self.cost
                + conclusion.cost
                + if self.is_stack { cost::stack(self.rails, measure) } else { 0 },
            insets: match measure.bar_span {
                BarSpan::Trees => (0, 0),
                _ => (
                    offsets.conclusion - measure.overhang,
                    width - offsets.conclusion - text - measure.overhang,
                ),
            },
            hang: if measure.names_hang {
                width - (bar + bar_width).max(premises + self.spanned())
            } else {
                0
            },
            nesting: self.nesting + nesting.per_level + if is_boxed { nesting.per_stack } else { 0 },
            stands_alone: conclusion.stands_alone,
            is_boxed: false,
            is_stack: false,
            rails: self.rails.saturating_add(self.is_stack.into()).min(cost::MOST_RAILS + 1),
        };
        (shape, offsets)
    }

    /// `self` with a heading of that width beside or above it, and how far right that moves `self`.
    pub fn headed(self, heading: Distance, is_beside: bool, measure: &Measure) -> (Self, Distance) {
        let Size { width, height } = self.size;
        if is_beside {
            let start = heading + measure.space();
            return (Self { size: Size { width: start + width, height }, ..self }, start);
        }
        let size = Size { width: width.max(heading), height: measure.pitch() + height };
        (Self { size, cost: self.cost + cost::HEADING_ABOVE, ..self }, 0)
    }

    /// Its cost as a piece of its own.
    pub fn total(self, measure: &Measure) -> Cost {
        self.cost + cost::height(self.size.height, measure) + self.overflow(measure)
    }

    pub fn overflow(self, measure: &Measure) -> Cost {
        cost::overflow(self.size, self.nesting, measure)
    }
}
