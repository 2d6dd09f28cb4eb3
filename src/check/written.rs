//! A derivation as a student wrote it, once it has been read.

use rustc_hash::FxHashMap;

use super::claim::Claim;
use super::layouts::Layout;
use super::legend::{Abbreviation, Gaps};
use super::marks::{Finding, Place};
use crate::system::term::Term;

pub struct Written<'a> {
    pub layout: Layout,
    pub steps: Vec<Step<'a>>,
    pub conditions: Vec<Condition<'a>>,
    /// What stands above no step. Of the steps among them, the first is the conclusion.
    pub tops: Vec<Top>,
    /// Each name of the legend, and its body as written.
    pub legend: Vec<(String, &'a Term<'a>)>,
    /// The name that the legend has for a map.
    pub names_of_maps: FxHashMap<&'a Term<'a>, &'a Term<'a>>,
    /// The line of the legend that a written name stands for.
    pub abbreviations: FxHashMap<&'a Term<'a>, Abbreviation<'a>>,
    /// What is wrong or blank in the legend.
    pub findings: Vec<Finding>,
}

pub struct Step<'a> {
    pub place: Place,
    /// Its judgment with the student's own names in it.
    pub written: &'a Term<'a>,
    pub claim: Claim<'a>,
    pub by: By,
    pub above: Vec<Item>,
    /// The names that it holds only by way of a cycle which has no value yet.
    pub unmade: &'a [&'a Term<'a>],
    pub gaps: Gaps<'a>,
    /// What is wrong with it whatever the rules are.
    pub flaws: Vec<Finding>,
    /// Its text, if that cannot be read. Its claim is then blank.
    pub unread: Option<String>,
    /// Whether it cannot be read, and might as well be a side condition.
    pub is_doubtful: bool,
}

#[derive(Clone, PartialEq)]
pub enum By {
    Unsaid,
    Blank,
    Rule(String),
    /// The piece of this name and number, whose root becomes the step's one premise.
    Piece(String, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Item {
    Step(usize),
    Condition(usize),
    /// `⋮` or `?`, for premises that are left out.
    Omission,
    /// The name of a piece, for all that the piece holds.
    Piece(usize),
}

/// A side condition, or a fact that is noted.
pub struct Condition<'a> {
    pub place: Place,
    pub text: String,
    pub written: &'a Term<'a>,
    /// It holds if any of these does.
    pub readings: Vec<&'a Term<'a>>,
    pub gaps: Gaps<'a>,
    /// The line that has defined the name which it defines again.
    pub redefines: Option<(String, usize)>,
}

pub struct Top {
    pub item: Item,
    /// The steps that it may belong above, if the layout does not show it.
    pub hosts: Vec<usize>,
    pub piece: Option<usize>,
}

impl Step<'_> {
    pub fn premises(&self) -> impl Iterator<Item = usize> {
        self.above.iter().filter_map(|item| if let Item::Step(step) = item { Some(*step) } else { None })
    }

    pub fn conditions(&self) -> impl Iterator<Item = usize> {
        self.above.iter().filter_map(|item| if let Item::Condition(nth) = item { Some(*nth) } else { None })
    }

    pub fn is_elided(&self) -> bool {
        self.above.contains(&Item::Omission)
    }
}

impl Written<'_> {
    /// The root of the piece that the step at `index` cites, or else that step.
    pub fn uncited(&self, index: usize) -> usize {
        let cited = |&step: &usize| {
            self.steps[step].premises().next().filter(|_| matches!(self.steps[step].by, By::Piece(..)))
        };
        std::iter::successors(Some(index), cited).last().unwrap_or(index)
    }

    pub fn roots(&self) -> impl Iterator<Item = usize> {
        self.tops.iter().filter_map(|top| if let Item::Step(step) = top.item { Some(step) } else { None })
    }
}
