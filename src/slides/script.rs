//! The order of the talk: when each judgment appears and is answered, as on a blackboard.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::caption::{Event, Purpose};
use super::model::{NEVER, Pace, Time};
use crate::derivation::{Derivation, StepId};
use crate::layout::{Fitted, Tree};
use crate::stack;

/// One step of the talk.
pub struct Beat<'a> {
    pub piece: usize,
    pub current: *const Tree<'a>,
    pub event: Event<'a>,
}

/// When the parts of a judgment appear.
#[derive(Clone, Copy)]
pub struct Times {
    pub goal: Time,
    pub rule: Time,
    pub value: Time,
}

pub struct Script<'a> {
    pub beats: Vec<Beat<'a>>,
    pub times: FxHashMap<*const Tree<'a>, Times>,
    /// When the talk reaches each of the derivation's own moments.
    moments: BTreeMap<u32, Time>,
}

/// The talk ends where the derivation fails.
struct Ended;

struct Writer<'w, 'a> {
    fitted: &'w Fitted<'a>,
    derivation: &'w Derivation<'a>,
    pace: Pace,
    is_visited: Vec<bool>,
    script: Script<'a>,
}

impl<'a> Script<'a> {
    pub fn of(fitted: &Fitted<'a>, derivation: &Derivation<'a>, pace: Pace) -> Self {
        let script = Self { beats: Vec::new(), times: FxHashMap::default(), moments: BTreeMap::new() };
        let mut writer =
            Writer { fitted, derivation, pace, is_visited: vec![false; fitted.pieces.len()], script };
        let _ = writer.piece(0, None);
        writer.script
    }

    /// A moment that the talk passes over comes with the next that it reaches.
    pub fn time_of(&self, moment: u32) -> Time {
        self.moments.range(moment..).next().map_or(self.beats.len().saturating_sub(1), |(_, time)| *time)
    }
}

impl<'a> Writer<'_, 'a> {
    fn piece(&mut self, piece: usize, purpose: Option<Purpose>) -> Result<(), Ended> {
        self.is_visited[piece] = true;
        let fitted = self.fitted;
        self.tree(piece, &fitted.pieces[piece].trees[0], purpose)
    }

    fn tree(&mut self, piece: usize, tree: &Tree<'a>, purpose: Option<Purpose>) -> Result<(), Ended> {
        let statement = tree.statement.map(|id| &self.fitted.figure[id]);
        let (step, is_call) =
            (statement.and_then(|shown| shown.step), statement.is_some_and(|shown| shown.is_call));
        let is_root = std::ptr::eq(tree, &self.fitted.pieces[piece].trees[0]);
        let now = self.now();
        self.script.times.insert(tree, Times { goal: now, rule: now, value: NEVER });
        let moments = step.and_then(|step| self.derivation[step].narration.as_ref()?.moments);
        moments.into_iter().for_each(|(opened, _)| _ = self.script.moments.entry(opened).or_insert(now));
        let beat = |event| Beat { piece, current: tree, event };
        let (last, is_a_call) = match (tree.cites, step) {
            (Some(cited), _) => {
                self.premises(piece, tree, None)?;
                if self.is_visited[cited] {
                    (Event::Recall(purpose, cited), false)
                } else {
                    self.say(beat(Event::Leave(purpose, cited)), true);
                    stack::grow(|| self.piece(cited, purpose))?;
                    (Event::Return(step, cited), false)
                }
            }
            // A side condition comes with the next step.
            (None, None) if !is_root => return Ok(()),
            (None, None) => self.premises(piece, tree, None).map(|()| (Event::Gather, false))?,
            (None, Some(step)) if self.has_judgments_above(tree) => {
                self.say(beat(Event::Open(purpose, step)), if is_root { piece == 0 } else { is_call });
                stack::grow(|| self.premises(piece, tree, Some(step)))?;
                (Event::Close(step), false)
            }
            (None, Some(step)) => {
                self.premises(piece, tree, None).map(|()| (Event::Leaf(purpose, step), is_call))?
            }
        };
        if let Some(step) = step.filter(|&step| self.derivation[step].is_unfinished) {
            // With `--depth`, the judgment that fails may be out of sight.
            let event = self
                .derivation
                .failure
                .map_or(last, |failure| Event::Fail(failure, failure.step == Some(step)));
            self.say(beat(event), true);
            return Err(Ended);
        }
        let now = self.now();
        self.script.times.entry(tree).and_modify(|times| times.value = now);
        moments.into_iter().for_each(|(_, closed)| _ = self.script.moments.entry(closed).or_insert(now));
        self.say(beat(last), is_root || is_a_call);
        Ok(())
    }

    fn premises(&mut self, piece: usize, tree: &Tree<'a>, parent: Option<StepId>) -> Result<(), Ended> {
        let is_decided = parent.is_some_and(|parent| self.derivation[parent].rule.is_decided_by_premise);
        let mut index = 0;
        for above in tree.premises() {
            self.tree(piece, above, parent.map(|parent| Purpose { parent, index }))?;
            if !self.is_judgment(above) {
                continue;
            }
            index += 1;
            // The name would give away what the first premise is about to find.
            if index == 1 && is_decided {
                let now = self.now();
                self.script.times.entry(tree).and_modify(|times| times.rule = now);
            }
        }
        Ok(())
    }

    fn is_judgment(&self, tree: &Tree<'a>) -> bool {
        tree.cites.is_some() || tree.statement.is_some_and(|id| self.fitted.figure[id].step.is_some())
    }

    fn has_judgments_above(&self, tree: &Tree<'a>) -> bool {
        tree.premises().any(|above| self.is_judgment(above))
    }

    /// The next step. What happens in a step that is left out shows then.
    fn now(&self) -> Time {
        self.script.beats.len()
    }

    fn say(&mut self, beat: Beat<'a>, is_landmark: bool) {
        if is_landmark || self.pace == Pace::Judgment {
            self.script.beats.push(beat);
        }
    }
}
