//! What a reader pays for each departure from the classic tree, whose premises stand side by side.
//!
//! The search takes the arrangement with the least sum, so these numbers are all of its taste.

use super::measure::{Distance, Measure, Size, Stacking, Taste};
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
/// Each character of a store, a context or a loop that is written out once more.
pub const REPETITION: Cost = 12;
/// So much of that is better than any name, in a tree that is whole without one.
pub const FEW_REPETITIONS: Cost = 800;
pub const BREAK_AT_ARROW: Cost = 350;
pub const WRAPPED_LINE: Cost = 400;
/// A break at the arrow that leaves the first line nearly empty.
pub const LOPSIDED_BREAK: Cost = 700;
const CUT_AT_BODY: Cost = 800;
const CUT_AT_CALL: Cost = 1400;
const CUT_ELSEWHERE: Cost = 1700;
/// A rail, by how many others a line crosses inside it. The third costs more than a cut at a call.
const RAILS: [Cost; MOST_RAILS as usize] = [200, 600, 2600];
/// The same in a textbook, where the first costs more than a cut, and one inside it more than several.
const TEXTBOOK_RAILS: [Cost; MOST_RAILS as usize] = [3000, 7000, 12_000];
/// How many times as much a broken judgment costs there, so that it does not take the place of a rail.
const TEXTBOOK_BREAKS: Cost = 6;
/// There, a piece of one step is hardly worth looking up.
const TEXTBOOK_CUT_AT_LEAF: Cost = 8000;
/// And a third row is worse than a second.
const TEXTBOOK_ROW: Cost = 600;
/// A piece's name as a premise, with no judgment under it.
pub const BARE_CITATION: Cost = 1500;
/// A rail in a package that has no rows, over its usual price. It costs more than a cut at a call.
const FORCED_RAIL: Cost = 1100;
/// Any cut is better than a line that crosses more than [`MOST_RAILS`]. Only not fitting is worse.
const RAIL_TOO_MANY: Cost = 30_000;
const OVERFLOW: Cost = 1_000_000;

pub const MOST_RAILS: u8 = 3;

/// For a row of premises under others, which together with it would be so wide in one row.
pub fn row(side_by_side: Distance, measure: &Measure) -> Cost {
    match 3 * side_by_side <= 2 * measure.page.width {
        _ if prefers_cuts(measure) => TEXTBOOK_ROW,
        true => SHORT_ROW,
        false => ROW,
    }
}

/// For stacking premises within which a line crosses so many rails. A stack costs as much undrawn.
pub fn stack(rails_within: u8, measure: &Measure) -> Cost {
    let forced = if measure.stacking == Stacking::Forced { FORCED_RAIL } else { 0 };
    let rails = if prefers_cuts(measure) { TEXTBOOK_RAILS } else { RAILS };
    rails.get(usize::from(rails_within)).map_or(RAIL_TOO_MANY, |rail| rail + forced)
}

/// For a judgment's breaks, whose usual price is `cost`.
pub fn breaks(cost: Cost, measure: &Measure) -> Cost {
    if prefers_cuts(measure) { TEXTBOOK_BREAKS * cost } else { cost }
}

/// In a talk, a cut takes the audience to another slide, which is worse than a rail.
fn prefers_cuts(measure: &Measure) -> bool {
    measure.taste == Taste::Textbook && measure.has_headings
}

/// For two premises side by side. A line crosses the rails of both, as if they nested.
pub fn neighbours(left: u8, right: u8, measure: &Measure) -> Cost {
    if left.min(right) == 0 { 0 } else { stack(left.saturating_add(right) - 1, measure) }
}

/// For deriving `id` in a piece of its own. A call and the body that it runs are the natural places.
pub fn cut(figure: &Figure, id: StatementId, measure: &Measure) -> Cost {
    let makes_call = figure[id].premises.iter().any(|&premise| figure[premise].is_call);
    match figure[id].is_call && figure.is_deep(id) {
        true => CUT_AT_BODY,
        false if prefers_cuts(measure) && !figure.is_deep(id) => TEXTBOOK_CUT_AT_LEAF,
        false if makes_call => CUT_AT_CALL,
        false => CUT_ELSEWHERE,
    }
}

/// For `repetitions`. More than a few are worse than the rails that leaving them might save.
pub fn repeating(repetitions: Cost) -> Cost {
    repetitions + if repetitions > FEW_REPETITIONS { TEXTBOOK_RAILS[1] } else { 0 }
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
