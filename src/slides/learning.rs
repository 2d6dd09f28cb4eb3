//! A line whose parts are learned one by one is shown in each of its states, with every sign in its final place.

use super::model::{Element, NEVER, Time};
use crate::derivation::Learned;
use crate::layout::Composer;
use crate::layout::place::{Content, Item};
use crate::notation::{Line, Token};

/// Splits the lines of one slide, in their order.
pub struct Splitter<'s, 'a> {
    pub composer: Composer<'s, 'a>,
    /// When each of the derivation's moments comes.
    pub time_of: &'s dyn Fn(u32) -> Time,
    /// When each part is learned that the last line left open, since it goes on in the next.
    pub open: Vec<Time>,
}

impl<'a> Splitter<'_, 'a> {
    /// `element` in each of its states. The outputs of its step are known at `answered`.
    pub fn states(&mut self, element: Element<'a>, answered: Time) -> Vec<Element<'a>> {
        let (Content::Line(line), value) =
            (element.item.content, element.value.map_or(&[][..], |(value, _)| value))
        else {
            return vec![element];
        };
        let time = |learned: &Learned| learned.moment.map_or(answered, self.time_of);
        let marks = line
            .iter()
            .chain(value)
            .filter_map(|token| if let Token::Learned(learned) = token { Some(time(learned)) } else { None });
        let mut times: Vec<_> = marks.chain(self.open.iter().copied()).collect();
        if times.is_empty() {
            return vec![element];
        }
        times.retain(|time| element.shown.start < *time && *time < element.shown.end);
        times.extend([element.shown.start, element.shown.end]);
        times.sort_unstable();
        times.dedup();
        let (before, mut states) = (std::mem::take(&mut self.open), Vec::new());
        for pair in times.windows(2) {
            self.open = before.clone();
            let item = Item { content: Content::Line(self.at(line, pair[0], answered)), ..element.item };
            let value = match element.value {
                Some((value, found)) => Some((self.at(value, pair[0], answered), found)),
                // It is marked as a judgment all the same.
                None => (answered != NEVER || element.item.owner.is_some()).then_some((&[][..], pair[0])),
            };
            let current =
                element.current.iter().copied().filter(|time| (pair[0]..pair[1]).contains(time)).collect();
            states.push(Element { item, value, shown: pair[0]..pair[1], current, ..element });
        }
        states
    }

    /// `line` as it is known at `now`.
    fn at(&mut self, line: Line<'a>, now: Time, answered: Time) -> Line<'a> {
        let (arena, mut shown, mut veiled) = (self.composer.printer.arena, Vec::new(), Vec::new());
        let is_hidden = |open: &[Time]| open.iter().any(|learned| *learned > now);
        // What goes on from the line before has its stand-in there.
        veiled.extend(is_hidden(&self.open).then_some(Token::Known));
        for &token in line {
            match token {
                Token::Learned(learned) => {
                    self.open.push(learned.moment.map_or(answered, self.time_of));
                    if veiled.is_empty() && is_hidden(&self.open) {
                        veiled.push(learned.stand_in.into());
                    }
                }
                Token::Known => _ = self.open.pop(),
                _ if veiled.is_empty() => shown.push(token),
                _ => veiled.push(token),
            }
            if !veiled.is_empty() && !is_hidden(&self.open) {
                shown.push(Token::Veiled(arena.line(veiled.drain(..))));
            }
        }
        shown.extend((!veiled.is_empty()).then(|| Token::Veiled(arena.line(veiled))));
        arena.line(shown)
    }
}
