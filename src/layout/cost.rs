//! What a reader pays for each departure from the classic tree, whose premises stand side by side.
//!
//! The search takes the arrangement with the least sum, so these numbers are all of its taste.

use super::measure::{Distance, Measure, Size, Stacking};
use crate::notation::{Figure, StatementId};

/// In hundredths of the height of one judgment.
pub type Cost = i64;

/// Each judgment's worth of height, in a piece or in the legend.
const LEVEL: Cost = 100;
/// A row of premises under another.
const ROW: Cost = 40;
/// The same, where both are so short that a reader expects them side by side.
const SHORT_ROW: Cost = 500;
/// A piece's name above its tree, not beside it.
pub const HEADING_ABOVE: Cost = 50;
/// A term or value to look up in the legend.
pub const NAME: Cost = 200;
pub const BREAK_AT_ARROW: Cost = 350;
pub const WRAPPED_LINE: Cost = 400;
/// A break at the arrow that leaves the first line nearly empty.
pub const LOPSIDED_BREAK: Cost = 700;
const CUT_AT_BODY: Cost = 800;
const CUT_AT_CALL: Cost = 1400;
const CUT_ELSEWHERE: Cost = 1700;
/// A rail, by how many others a line crosses inside it. The third costs more than a cut at a call.
const RAILS: [Cost; MOST_RAILS as usize] = [200, 600, 2600];
/// A rail in a package that has no rows, over the price above. It too costs more than a cut at a call.
const FORCED_RAIL: Cost = 1100;
/// Any cut is better than a line that crosses more than [`MOST_RAILS`]. Only not fitting is worse.
const RAIL_TOO_MANY: Cost = 30_000;
const OVERFLOW: Cost = 1_000_000;

pub const MOST_RAILS: u8 = 3;

/// For a row of premises under others, which together with it would be so wide in one row.
pub fn row(side_by_side: Distance, measure: &Measure) -> Cost {
    if 3 * side_by_side <= 2 * measure.page.width { SHORT_ROW } else { ROW }
}

/// For stacking premises within which a line crosses so many rails. A stack costs as much undrawn.
pub fn stack(rails_within: u8, measure: &Measure) -> Cost {
    let forced = if measure.stacking == Stacking::Forced { FORCED_RAIL } else { 0 };
    RAILS.get(usize::from(rails_within)).map_or(RAIL_TOO_MANY, |rail| rail + forced)
}

/// For two premises side by side. A line crosses the rails of both, as if they nested.
pub fn neighbours(left: u8, right: u8, measure: &Measure) -> Cost {
    if left.min(right) == 0 { 0 } else { stack(left.saturating_add(right) - 1, measure) }
}

/// For deriving `id` in a piece of its own. A call and the body that it runs are the natural places.
pub fn cut(figure: &Figure, id: StatementId) -> Cost {
    let makes_call = figure[id].premises.iter().any(|&premise| figure[premise].is_call);
    match figure[id].is_call && figure.is_deep(id) {
        true => CUT_AT_BODY,
        false if makes_call => CUT_AT_CALL,
        false => CUT_ELSEWHERE,
    }
}

pub fn height(height: Distance, measure: &Measure) -> Cost {
    height * LEVEL / measure.level()
}

/// For what does not fit. Running off the side is worse than running long.
pub fn overflow(size: Size, nesting: u32, measure: &Measure) -> Cost {
    let excess = |used: Distance, room: Distance, unit: Distance| match used - room {
        ..=0 => 0,
        excess => OVERFLOW + excess * (OVERFLOW / 100) / unit,
    };
    8 * excess(size.width, measure.page.width, measure.columns(1))
        + excess(size.height, measure.page.height, 10 * measure.level())
        + 16 * excess(nesting.into(), measure.nesting.most.into(), 1)
}
