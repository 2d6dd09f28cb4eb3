//! How wide the blanks of an exercise are.

use super::measure::{Distance, Measure};
use super::naming::Ruler;
use crate::derivation::Derivation;
use crate::notation::{BlankKind, Blanks, Hole, Printer, Token};

/// The least room, in columns of ordinary text: in plain text, and for a pen.
const LEAST: (Distance, Distance) = (6, 9);
/// How much wider than print handwriting is, in percent.
const HANDWRITING: Distance = 130;
/// The shares of the page's width, in percent, that a blank takes for the sake of handwriting, and of its longest answer.
const MOST: (Distance, Distance) = (30, 60);

/// The room of each [`BlankKind`]: that of its longest answer. A student writes out what `named` has a name for,
/// so the answers are measured as `unnamed` prints them too.
pub fn rooms<'a>(
    derivation: &Derivation<'a>,
    blanks: &Blanks,
    [unnamed, named]: [&Printer<'a>; 2],
    measure: &Measure,
) -> [f32; BlankKind::COUNT] {
    let mut longest = [[0; 2]; BlankKind::COUNT];
    let mut rulers = [unnamed, named].map(|printer| (printer, Ruler::new(measure)));
    for id in derivation.walk() {
        let step = &derivation[id];
        if blanks.holes.contains(id, Hole::Rule) {
            let (name, longest) =
                (measure.width(named.arena.rule(step.rule)), &mut longest[BlankKind::Rule as usize]);
            *longest = longest.map(|width| width.max(name));
        }
        let asked =
            step.judgment.slots().enumerate().filter(|(nth, _)| blanks.holes.contains(id, Hole::Slot(*nth)));
        for (slot, answer) in asked.filter_map(|(_, (slot, answer))| Some((slot, answer?))) {
            let longest = &mut longest[BlankKind::of(slot.kind, Some(answer)) as usize];
            let answer = blanks.written(answer);
            for ((printer, ruler), longest) in rulers.iter_mut().zip(longest) {
                let label = printer.label(answer).map(|label| measure.width(Token::Label(label)));
                *longest = label.unwrap_or_else(|| ruler.width(printer, answer)).max(*longest);
            }
        }
    }
    let share = |percent| measure.page.width.min(measure.columns(120)) * percent / 100;
    longest.map(|[written, printed]| {
        let (least, comfortable, padding) = match measure.plain {
            Some(_) => (LEAST.0, written, 0),
            None => {
                (measure.columns(LEAST.1), written.min(share(100)) * HANDWRITING / 100, measure.columns(2))
            }
        };
        let room = comfortable.min(share(MOST.0)).max(least).max((printed + padding).min(share(MOST.1)));
        // In steps, so that it does not tell the length of the longest either.
        let step = measure.columns(3);
        measure.units((room + step - 1) / step * step)
    })
}
