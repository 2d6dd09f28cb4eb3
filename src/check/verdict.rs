//! What holding one step against a rule can show. It is data, and `words` says it.

use super::claim::Claim;
use super::written::Condition;
use crate::system::rules::{Line, Rule, RuleId};
use crate::system::term::Term;

/// One step, with its neighbours as they are to be taken.
#[derive(Clone, Copy)]
pub struct Case<'c, 'a> {
    pub claim: Claim<'a>,
    pub premises: &'c [Premise<'a>],
    pub conditions: &'c [(usize, &'c Condition<'a>)],
    /// The rules that its name may mean, if it has a name.
    pub named: Option<&'c [RuleId]>,
    /// Whether a `⋮` stands for some of its premises.
    pub is_elided: bool,
    /// A premise that is asked last what it is about, so that it settles nothing for the others.
    pub doubted: Option<usize>,
    /// A premise whose outputs are not taken at their word. The verdict says what they need to be.
    pub reopened: Option<usize>,
    /// The names that it holds only by way of a cycle which has no value yet.
    pub unmade: &'c [&'a Term<'a>],
}

#[derive(Clone, Copy)]
pub struct Premise<'a> {
    pub step: usize,
    pub claim: Claim<'a>,
    /// Whether its own step has a fault.
    pub is_suspect: bool,
}

pub struct Verdict<'a> {
    pub rule: Option<&'a Rule<'a>>,
    pub faults: Vec<Fault<'a>>,
    /// How much must be supposed wrong. The cheapest verdict stands.
    pub cost: usize,
    /// The conclusion that the rule draws from these premises.
    pub conclusion: Claim<'a>,
    /// A term that holds the names which the step makes fresh.
    pub fresh: Option<&'a Term<'a>>,
    /// What the rule needs of the premise that was reopened.
    pub needed: Option<Claim<'a>>,
}

#[derive(Clone, Copy)]
pub enum Fault<'a> {
    /// The step is by another rule than it says.
    Name,
    /// The output in this slot is not the rule's.
    Output(usize),
    /// The premise at this place among the rule's, counting from 0, is not written.
    Missing(usize, Claim<'a>),
    Extra(usize),
    /// The premises are right, but not in the rule's order. These two, counting from 0, are the first to change places.
    Order {
        places: [usize; 2],
        is_all: bool,
    },
    /// That step is right by itself, but its rule leaves a choice, and this one needs it to have other outputs.
    Choice {
        step: usize,
        wanted: Claim<'a>,
    },
    /// The step that stands for that premise is about something else. It alone is to blame.
    Premise {
        nth: usize,
        step: usize,
        wanted: Claim<'a>,
    },
    Stuck(Obstacle<'a>),
    /// A written side condition is false, or is not the one that the rule has.
    Untrue(usize, Option<[&'a Term<'a>; 2]>),
    Unlike(usize, &'a Term<'a>),
    /// Nothing that is written settles this line of the rule.
    Undecided(&'a Line<'a>),
}

/// Why a rule does not apply.
#[derive(Clone, Copy)]
pub enum Obstacle<'a> {
    NoRule,
    /// A premise gives the first term, where the rule needs the second, which may have metavariables.
    Unfit(usize, &'a Term<'a>, &'a Term<'a>),
    /// An operation has no value, or has the first where it should have the second.
    Operation(&'a Term<'a>, Option<[&'a Term<'a>; 2]>),
    /// A side condition or a quiet premise, as far as it is known.
    Unmet(&'a Term<'a>),
    /// What is needed, and differs with the question's metavariables.
    Depends(&'a Term<'a>),
}

/// What each fault counts for. One slip in one line must cost less than any other way to explain it.
pub mod cost {
    pub const ORDER: usize = 1;
    pub const NAME: usize = 2;
    pub const CONDITION: usize = 2;
    pub const OUTPUT: usize = 3;
    /// A premise about the wrong thing is likelier if it is at odds with its own premises too.
    pub const SUSPECT: usize = 3;
    pub const MISSING: usize = 4;
    pub const PREMISE: usize = 5;
    /// For a rule that the student named. One that nobody meant loses to any that applies.
    pub const STUCK: usize = 6;
    pub const UNMEANT: usize = 1 << 24;
    pub const EXTRA: usize = 7;
}

impl<'a> Verdict<'a> {
    /// The premises that it blames.
    pub fn blamed(&self) -> impl Iterator<Item = usize> {
        self.faults
            .iter()
            .filter_map(|fault| if let Fault::Premise { step, .. } = fault { Some(*step) } else { None })
    }

    /// It, unless `other` is cheaper.
    pub fn or(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}
