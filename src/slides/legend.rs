//! A slide's own legend: the names that it uses, each from the step that first shows it.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Element, NEVER, Time};
use crate::layout::place::Item;
use crate::layout::{Composer, Distance};
use crate::notation::{Definition, Gap, Label, Line, Token};

pub struct Legend<'c, 'a> {
    composer: Composer<'c, 'a>,
    bodies: FxHashMap<Label<'a>, Line<'a>>,
}

/// Definitions set as running text.
#[derive(Default)]
pub struct Flow<'a> {
    pub entries: Vec<(Label<'a>, Vec<Item<'a>>)>,
    pub height: Distance,
    /// Where the last line ends, if another definition may follow on it.
    end: Option<Distance>,
}

impl<'c, 'a> Legend<'c, 'a> {
    pub fn new(composer: Composer<'c, 'a>, definitions: &[Definition<'a>]) -> Self {
        Self {
            composer,
            bodies: definitions.iter().map(|definition| (definition.label, definition.body)).collect(),
        }
    }

    /// The definitions that `tokens` need, in no more than `room`, and whether that is all of them.
    /// Those that stand in `tokens` themselves get the room first.
    pub fn needed(&self, tokens: impl Iterator<Item = Token<'a>>, room: Distance) -> (Flow<'a>, bool) {
        let (mut waiting, mut seen): (VecDeque<_>, _) = (self.labels(tokens).collect(), FxHashSet::default());
        let (mut flow, mut is_whole) = (Flow::default(), true);
        while let Some(label) = waiting.pop_front() {
            if !seen.insert(label) {
                continue;
            }
            let kept = flow.entries.iter().map(|(label, _)| *label);
            let longer = self.flow(kept.chain([label]).collect());
            if longer.height > room {
                is_whole = false;
                continue;
            }
            flow = longer;
            waiting.extend(self.labels(self.bodies[&label].iter().copied()));
        }
        (flow, is_whole)
    }

    /// `flow` as elements that appear with the first of `shown` to need them.
    pub fn elements(&self, flow: Flow<'a>, top: Distance, shown: &[Element<'a>]) -> Vec<Element<'a>> {
        let mut uses: Vec<(Time, Label)> = Vec::new();
        for element in shown {
            for (tokens, time) in [(element.tokens(), element.shown.start)].into_iter().chain(element.value) {
                uses.extend(self.labels(tokens.iter().copied()).map(|label| (time, label)));
            }
        }
        uses.sort_by_key(|(time, _)| std::cmp::Reverse(*time));
        let mut times: FxHashMap<Label, Time> =
            flow.entries.iter().map(|(label, _)| (*label, NEVER)).collect();
        while let Some((time, label)) = uses.pop() {
            if let Some(first) = times.get_mut(&label).filter(|first| time < **first) {
                *first = time;
                uses.extend(self.labels(self.bodies[&label].iter().copied()).map(|label| (time, label)));
            }
        }
        let timed = flow
            .entries
            .into_iter()
            .flat_map(|(label, items)| items.into_iter().map(move |item| (label, item)));
        timed
            .map(|(label, item)| Element::new(Item { y: top + item.y, ..item }, times[&label]..NEVER))
            .collect()
    }

    fn labels(&self, tokens: impl Iterator<Item = Token<'a>>) -> impl Iterator<Item = Label<'a>> {
        let parts = tokens.flat_map(|token| token.parts().to_vec());
        let labels =
            parts.filter_map(|token| if let Token::Label(label) = token { Some(label) } else { None });
        labels.filter(|label| self.bodies.contains_key(label))
    }

    fn flow(&self, mut labels: Vec<Label<'a>>) -> Flow<'a> {
        let (measure, mut flow) = (self.composer.measure, Flow::default());
        let pitch = measure.pitch();
        labels.sort_by_key(|label| (label.kind, label.number));
        for label in labels {
            let [first, second] = label.defining_sign();
            let head = [Token::Label(label), first, second, Token::gap(Gap::Relation)];
            let lines = self
                .composer
                .wrapped(self.composer.printer.arena.line([&head, self.bodies[&label]].concat()));
            let width = measure.size_of(&lines).width;
            let beside = flow
                .end
                .map(|end| end + measure.column_gap())
                .filter(|x| lines.len() == 1 && x + width <= measure.page.width);
            let (x, y) = beside.map_or((0, flow.height), |x| (x, flow.height - pitch));
            flow.height = y + pitch * lines.len() as Distance;
            flow.end = (lines.len() == 1).then_some(x + width);
            flow.entries.push((label, Item::lines(&lines, x, y, measure).collect()));
        }
        flow
    }
}
