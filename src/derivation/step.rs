//! A derivation: stored as a graph of steps, meaning a tree.

use super::judgment::Judgment;
use super::phrase::Phrase;
use crate::options::Style;

pub struct Derivation<'a> {
    /// Each stands after its premises, so the last is the root.
    pub steps: Vec<Step<'a>>,
    /// Why the root is unfinished, if it is.
    pub failure: Option<Failure<'a>>,
    /// What it is about: the program, which gives a page its title.
    pub subject: &'a Phrase<'a>,
    /// The phrases that the author named, and then each name that was given a value at the start.
    pub definitions: Vec<&'a Phrase<'a>>,
    pub given: Vec<(&'a Phrase<'a>, &'a Phrase<'a>)>,
    /// The side conditions that it takes to be true.
    pub hypotheses: Vec<&'a Phrase<'a>>,
    /// Every numbered map that was made, shown or not. Only JSON lists them.
    pub maps: Vec<&'a Phrase<'a>>,
    /// The rules that it uses. Only a deck and an HTML page show them.
    pub schemas: Vec<Schema<'a>>,
    /// The assumed and the given steps that were folded away. They are no part of the tree, but it rests on them.
    pub hidden: Vec<StepId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StepId(pub u32);

/// One application of a rule.
#[derive(Clone)]
pub struct Step<'a> {
    pub rule: Rule<'a>,
    pub judgment: Judgment<'a>,
    /// Its premises and side conditions, in order.
    pub above: Vec<Above<'a>>,
    /// Whether it lies on the way from the root to a failure.
    pub is_unfinished: bool,
    /// Whether it has premises that are too far from the root to be shown.
    pub is_elided: bool,
    /// Whether it is a leaf that is not derived, and so is still to be shown.
    pub is_assumed: bool,
    /// Whether it is a leaf that the user has given.
    pub is_given: bool,
    /// Whether it is a good place to cut, as the body of a called function is.
    pub is_call: bool,
    /// Whether it is the premise of several steps.
    pub is_shared: bool,
    /// The step that it repeats, with more or fewer of its levels shown.
    pub copies: Option<StepId>,
    /// What a marker has put beside it, if a person wrote it and it is wrong.
    pub mark: Option<&'a str>,
    /// What a slide says about it. With none, a slide names its rule.
    pub narration: Option<Box<Narration<'a>>>,
    pub pointed: Pointed<'a>,
}

/// What the user has asked for at a step.
#[derive(Clone, Copy, Default)]
pub struct Pointed<'a> {
    pub is_folded: bool,
    pub is_cut: bool,
    pub is_highlighted: bool,
    pub note: Option<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rule<'a> {
    /// Tells it from every other rule, whatever a course calls it.
    pub key: &'a str,
    pub name: &'a str,
    /// Whether its first premise decides between it and another rule, so that its name gives that away.
    pub is_decided_by_premise: bool,
}

#[derive(Clone, Copy)]
pub enum Above<'a> {
    Premise(StepId),
    Condition(Condition<'a>),
}

/// A side condition.
#[derive(Clone, Copy)]
pub struct Condition<'a> {
    pub phrase: &'a Phrase<'a>,
    /// Whether it goes without saying, so that a terse style leaves it out.
    pub is_implied: bool,
    /// It says nothing, and a picture leaves it out, as long as this phrase has no name.
    pub idle_unless_named: Option<&'a Phrase<'a>>,
}

#[derive(Clone, Copy)]
pub struct Failure<'a> {
    /// Where it showed, unless that is too far from the root to be shown.
    pub step: Option<StepId>,
    /// Whether the judgment is needed for its own derivation. Otherwise no rule applies to it.
    pub diverges: bool,
    /// As a clause.
    pub reason: &'a Phrase<'a>,
}

/// A rule with variables for its parts, as a sheet of rules shows it.
#[derive(Clone)]
pub struct Schema<'a> {
    pub rule: Rule<'a>,
    /// Premises and side conditions, in order.
    pub above: Vec<Condition<'a>>,
    pub beside: Option<Beside<'a>>,
    pub conclusion: &'a Phrase<'a>,
}

/// How the last `count` of a schema's side conditions read beside its bar, where there is one with room.
#[derive(Clone, Copy)]
pub struct Beside<'a> {
    pub count: usize,
    pub phrase: &'a Phrase<'a>,
}

#[derive(Clone)]
pub struct Narration<'a> {
    /// When it appears as the first goal.
    pub opening: Saying<'a>,
    /// When each of its premises appears.
    pub purposes: Vec<Saying<'a>>,
    /// When its outputs are filled in.
    pub closing: Saying<'a>,
    /// When it appears and when its outputs are filled in, if anything in the derivation is learned as it goes.
    pub moments: Option<(u32, u32)>,
}

/// One thing said in three lengths, the shortest first. A slide takes the longest that fits.
pub type Saying<'a> = [&'a Phrase<'a>; 3];

impl<'a> Step<'a> {
    /// A finished step with nothing special about it.
    pub fn new(rule: Rule<'a>, judgment: Judgment<'a>, above: Vec<Above<'a>>) -> Self {
        let (is_unfinished, is_elided, is_assumed, is_given, is_call, is_shared) = Default::default();
        Self {
            rule,
            judgment,
            above,
            is_unfinished,
            is_elided,
            is_assumed,
            is_given,
            is_call,
            is_shared,
            copies: None,
            mark: None,
            narration: None,
            pointed: Pointed::default(),
        }
    }

    pub fn premises(&self) -> impl DoubleEndedIterator<Item = StepId> {
        self.above.iter().filter_map(|above| if let Above::Premise(id) = above { Some(*id) } else { None })
    }

    pub fn conditions(&self) -> impl Iterator<Item = Condition<'a>> {
        self.above
            .iter()
            .filter_map(|above| if let Above::Condition(condition) = above { Some(*condition) } else { None })
    }
}

impl<'a> Condition<'a> {
    /// One that is always shown.
    pub fn new(phrase: &'a Phrase<'a>) -> Self {
        Self { phrase, is_implied: false, idle_unless_named: None }
    }

    /// Whether `style` shows it.
    pub fn is_said_in(&self, style: Style) -> bool {
        !(self.is_implied && style == Style::Article)
    }
}

impl<'a> Derivation<'a> {
    /// One of `steps` alone, about `subject`.
    pub fn new(steps: Vec<Step<'a>>, subject: &'a Phrase<'a>) -> Self {
        let (definitions, given, hypotheses, maps, schemas, hidden) = Default::default();
        Self { steps, failure: None, subject, definitions, given, hypotheses, maps, schemas, hidden }
    }

    pub fn root(&self) -> StepId {
        StepId(self.steps.len() as u32 - 1)
    }

    /// The assumed steps in reading order, one for each judgment.
    pub fn assumptions(&self) -> Vec<StepId> {
        self.distinct(|step| step.is_assumed)
    }

    /// The same for the given ones.
    pub fn given_steps(&self) -> Vec<StepId> {
        self.distinct(|step| step.is_given)
    }

    fn distinct(&self, is_wanted: fn(&Step) -> bool) -> Vec<StepId> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.with_hidden()
            .filter(|&id| is_wanted(&self[id]) && seen.insert(&self[id].judgment.phrases))
            .collect()
    }

    /// What [`Derivation::walk`] gives, and then the hidden steps.
    pub fn with_hidden(&self) -> impl Iterator<Item = StepId> {
        self.walk().chain(self.hidden.iter().copied())
    }

    /// The step that stands for `id` and its copies.
    pub fn original(&self, id: StepId) -> StepId {
        self[id].copies.unwrap_or(id)
    }

    /// How many steps the tree has with every repeat written out, up to `usize::MAX`.
    pub fn tree_size(&self) -> usize {
        let mut sizes: Vec<usize> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            sizes.push(step.premises().map(|id| sizes[id.0 as usize]).fold(1, usize::saturating_add));
        }
        sizes.pop().unwrap_or(0)
    }

    /// Each step once, copies apart, and each conclusion before its premises.
    pub fn walk(&self) -> impl Iterator<Item = StepId> {
        let (mut waiting, mut is_seen) = (vec![self.root()], vec![false; self.steps.len()]);
        let all = std::iter::from_fn(move || {
            let id = std::iter::from_fn(|| waiting.pop())
                .find(|id| !std::mem::replace(&mut is_seen[id.0 as usize], true))?;
            waiting.extend(self[id].premises().rev());
            Some(id)
        });
        all.filter(|&id| self[id].copies.is_none())
    }
}

impl<'a> std::ops::Index<StepId> for Derivation<'a> {
    type Output = Step<'a>;

    fn index(&self, id: StepId) -> &Step<'a> {
        &self.steps[id.0 as usize]
    }
}
