//! Uses of rules, with their terms in one scope for the whole tree.
//!
//! Each use has unknowns of its own. Going from the root up, they are moved into that scope, and tied there
//! to what the use below made of them.

use crate::system::grammar::FormId;
use crate::system::rules::{Instruction, Line, Rule};
use crate::system::search::furthest::Trail;
use crate::system::search::{Answer, Attempt, Extent, Goal, Link, Scope, Setting, Tables, retrace};
use crate::system::term::Term;

pub type Slots<'a> = Vec<&'a Term<'a>>;

/// One use of a rule, or a goal that no rule fits.
#[derive(Default)]
pub struct Use<'a> {
    pub form: FormId,
    pub rule: Option<&'a Rule<'a>>,
    pub slots: Slots<'a>,
    pub above: Vec<Met<'a>>,
    /// For an unfinished one, its goal, and the premise and the slots that it asked about last.
    goal: Option<&'a Goal<'a>>,
    pub asked: Option<(&'a Line<'a>, Slots<'a>)>,
    /// Where its own unknowns start.
    pub start: usize,
    /// When it is set and when it is done, if unknowns are learned as the derivation goes.
    pub moments: Option<(u32, u32)>,
}

pub enum Met<'a> {
    Premise(&'a Line<'a>, &'a Answer<'a>, Slots<'a>),
    /// A premise whose own use is known already.
    Traced(&'a Line<'a>, Box<Use<'a>>),
    Condition(&'a Term<'a>),
}

impl<'a> Use<'a> {
    /// What `scope` holds of a use of `rule`. `failing` is a side condition that did not hold.
    pub fn within(
        scope: &mut Scope<'a>,
        rule: &'a Rule<'a>,
        slots: &[&'a Term<'a>],
        above: Option<&'a Link<'a>>,
        failing: Option<&'a Line<'a>>,
    ) -> Self {
        let links = Link::all(above).into_iter().map(|link| (link.line, link.turn, link.premise));
        let met = links.chain(failing.map(|line| (line, scope.turn, None))).map(|(line, turn, premise)| {
            scope.turn = turn;
            match premise {
                Some((answer, slots)) => Met::Premise(line, answer, slots.to_vec()),
                None => Met::Condition(scope.build(line.pattern, Extent::Quoted).unwrap_or(line.written)),
            }
        });
        Self {
            form: rule.conclusion.form.unwrap_or_default(),
            rule: Some(rule),
            slots: slots.to_vec(),
            above: met.collect(),
            ..Self::default()
        }
    }

    pub fn of_answer(answer: &'a Answer<'a>, setting: Setting<'a>, whole: &mut Scope<'a>) -> Self {
        let rule = answer.rule;
        let has_only_premises = answer.record.is_none() && rule.above().all(|line| line.form.is_some());
        let Some(record) = (!has_only_premises).then(|| retrace::record(answer, setting)).flatten() else {
            let lines = rule.above().filter(|line| line.form.is_some());
            let above = lines
                .zip(answer.premises)
                .map(|(line, premise)| Met::Premise(line, premise, premise.slots.to_vec()));
            return Self {
                form: answer.form(),
                rule: Some(rule),
                slots: answer.slots.to_vec(),
                above: above.collect(),
                ..Self::default()
            };
        };
        let mut scope = record.scope(setting.store, rule);
        let mut own = Self::within(&mut scope, rule, record.goal.slots, record.above, None);
        own.each_term(|term| scope.resolved(term));
        if answer.is_ground() { own } else { own.moved(&scope, whole) }
    }

    pub fn of_attempt(attempt: &Attempt<'a>, whole: &mut Scope<'a>) -> Self {
        let (failing, asked) = match attempt.rule.program[attempt.next] {
            Instruction::Check(line) | Instruction::Tie(line) => (Some(line), None),
            Instruction::Call(line) => (None, Some((line, attempt.asked.to_vec()))),
            _ => (None, None),
        };
        let mut scope = attempt.scope.clone();
        let mut own = Self {
            goal: Some(attempt.goal),
            asked,
            ..Self::within(&mut scope, attempt.rule, attempt.goal.slots, attempt.above, failing)
        };
        own.each_term(|term| scope.resolved(term));
        own.moved(&scope, whole)
    }

    pub fn of_goal(goal: &'a Goal<'a>, whole: &mut Scope<'a>) -> Self {
        let start = whole.make_room(goal.unknowns as usize);
        let slots = goal.slots.iter().map(|slot| whole.imported(slot, start)).collect();
        Self { form: goal.form, goal: Some(goal), slots, start, ..Self::default() }
    }

    fn moved(mut self, from: &Scope<'a>, whole: &mut Scope<'a>) -> Self {
        let start = whole.make_room(from.values.len());
        self.each_term(|term| whole.imported(term, start));
        Self { start, ..self }
    }

    pub fn each_term(&mut self, mut change: impl FnMut(&'a Term<'a>) -> &'a Term<'a>) {
        let above = self.above.iter_mut().flat_map(|met| match met {
            Met::Premise(.., slots) => &mut slots[..],
            Met::Traced(..) => &mut [],
            Met::Condition(term) => std::slice::from_mut(term),
        });
        let asked = self.asked.iter_mut().flat_map(|(_, slots)| slots);
        self.slots.iter_mut().chain(above).chain(asked).for_each(|term| *term = change(term));
    }

    /// Ties its slots to those that `below` asked about.
    pub fn follow(&self, below: &Self, whole: &mut Scope<'a>) {
        let (form, is_open) = (&whole.terms().grammar[self.form], self.goal.is_some_and(|goal| goal.is_open));
        for (nth, (own, asked)) in
            self.slots.iter().zip(below.asked.iter().flat_map(|(_, slots)| slots)).enumerate()
        {
            // An attempt that failed may have got no further than this.
            let _ = (!(form.is_output(nth) && is_open)).then(|| whole.unify(own, asked));
        }
    }

    /// Its slots, with none for an output that was to be found.
    pub fn asked_slots(&self, whole: &Scope<'a>) -> Vec<Option<&'a Term<'a>>> {
        let form = &whole.terms().grammar[self.form];
        let is_known = |nth: usize| {
            !form.is_output(nth) || self.goal.is_none_or(|goal| goal.slots[nth].place().is_none())
        };
        self.slots.iter().enumerate().map(|(nth, slot)| is_known(nth).then(|| whole.resolved(slot))).collect()
    }

    /// The premises that it met or asked for, in order.
    pub fn premises(&self) -> impl Iterator<Item = &'a Line<'a>> {
        let met = self.above.iter().filter_map(|met| {
            if let Met::Premise(line, ..) | Met::Traced(line, _) = met { Some(*line) } else { None }
        });
        met.chain(self.asked.as_ref().map(|(line, _)| *line))
    }
}

/// The uses along `trail`, the root's first. The last is by the best attempt at its goal, if there is one.
pub fn failed<'a>(trail: &Trail<'_, 'a>, tables: &Tables<'a>, whole: &mut Scope<'a>) -> Vec<Use<'a>> {
    let mut uses: Vec<Use<'a>> = Vec::new();
    for end in trail.leading.iter().copied().map(Some).chain([trail.best]) {
        let own = match end {
            Some(end) => Use::of_attempt(&end.attempt, whole),
            None => Use::of_goal(tables[trail.last].goal, whole),
        };
        uses.last().into_iter().for_each(|below| own.follow(below, whole));
        uses.push(own);
    }
    uses
}
