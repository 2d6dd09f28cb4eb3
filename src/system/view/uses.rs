//! Uses of rules, with their terms in one scope for the whole tree.
//!
//! Each use has unknowns of its own. Going from the root up, they are moved into that scope, and tied there
//! to what the use below made of them.

use rustc_hash::FxHashSet;

use crate::system::grammar::FormId;
use crate::system::machine::{Goal, Met, Pass, Scope};
use crate::system::rules::{Action, Line, Pattern, Rule};
use crate::system::search::furthest::Trail;
use crate::system::search::{Answer, Strand, Tables};
use crate::system::term::Term;

pub type Slots<'a> = Vec<&'a Term<'a>>;

/// One use of a rule, or a goal that no rule fits.
#[derive(Default)]
pub struct Use<'a> {
    pub form: FormId,
    pub rule: Option<&'a Rule<'a>>,
    pub slots: Slots<'a>,
    /// The unknowns that its answer left to the use below, though they are in no slot.
    pub hidden: Slots<'a>,
    pub above: Vec<Shown<'a>>,
    /// For an unfinished one, its goal, and the premise and the slots that it asked about last.
    goal: Option<Goal<'a>>,
    pub asked: Option<(&'a Line<'a>, Slots<'a>)>,
    /// Where its own unknowns start.
    pub start: usize,
    /// When it is set and when it is done, if unknowns are learned as the derivation goes.
    pub moments: Option<(u32, u32)>,
}

/// What stands above the bar.
pub enum Shown<'a> {
    /// With the slots of its answer, and after them the hidden unknowns.
    Premise(&'a Line<'a>, &'a Answer<'a>, Slots<'a>),
    /// A premise whose own use is known already.
    Replayed(&'a Line<'a>, Box<Use<'a>>),
    Condition(&'a Term<'a>),
}

impl<'a> Use<'a> {
    /// What `scope` holds of a use of `rule`, which has met what is `above` by these `premises`.
    pub fn within(
        scope: &mut Scope<'a>,
        rule: &'a Rule<'a>,
        slots: &[&'a Term<'a>],
        above: &[Met<'a>],
        premises: &[&'a Answer<'a>],
    ) -> Self {
        let mut premises = premises.iter();
        let shown = above.iter().map(|&Met { line, turn, slots, hidden }| {
            scope.turn = turn;
            match line.form.and_then(|_| premises.next()) {
                Some(answer) => Shown::Premise(line, answer, [slots, hidden].concat()),
                None => Shown::Condition(scope.build(line.pattern, Pass::Quoting).unwrap_or(line.written)),
            }
        });
        Self {
            form: rule.form(),
            rule: Some(rule),
            slots: slots.to_vec(),
            above: shown.collect(),
            ..Self::default()
        }
    }

    pub fn of_answer(answer: &'a Answer<'a>, whole: &mut Scope<'a>) -> Self {
        let mut scope = answer.scope(whole.universe);
        let mut used =
            Self::within(&mut scope, answer.rule, answer.goal.slots, answer.above, answer.premises);
        used.hidden = answer.hidden.to_vec();
        used.each_term(|term| scope.resolved(term));
        if answer.is_ground { used } else { used.moved(&scope, whole) }
    }

    /// A use that has stopped. A side condition that did not hold is shown too.
    pub fn of_strand(Strand { machine, premises, .. }: &Strand<'a>, whole: &mut Scope<'a>) -> Self {
        let (mut scope, mut above, instruction) =
            (machine.scope.clone(), machine.above.clone(), machine.instruction());
        let line = instruction.line;
        let is_unmet = line.form.is_none() && !matches!(instruction.action, Action::Show | Action::Fill);
        if is_unmet {
            above.push(Met { line, turn: scope.turn, slots: &[], hidden: &[] });
        }
        // A side condition may be met before the conclusion is taken apart. It says nothing if that then fails.
        if premises.is_empty()
            && std::ptr::eq(scope.line, machine.rule.conclusion)
            && scope.line.pattern.parts().any(Pattern::is_split)
        {
            above.clear();
        }
        let mut used = Self {
            goal: Some(machine.goal),
            asked: matches!(instruction.action, Action::Ask).then(|| (line, machine.asked.to_vec())),
            ..Self::within(&mut scope, machine.rule, machine.goal.slots, &above, premises)
        };
        used.each_term(|term| scope.resolved(term));
        if is_unmet {
            used.blank_unfound(&scope);
        }
        used.moved(&scope, whole)
    }

    /// Puts `?` for what the last side condition was to find, since a letter there would pass for a value.
    fn blank_unfound(&mut self, scope: &Scope<'a>) {
        let Some(Shown::Condition(unmet)) = self.above.pop() else { return };
        let (terms, mut blanked) = (scope.terms(), scope.clone());
        let form = &terms.grammar[self.form];
        let inputs = form.inputs(self.slots.iter());
        let above = self.above.iter().flat_map(|shown| match shown {
            Shown::Premise(.., slots) => &slots[..],
            Shown::Replayed(..) => &[],
            Shown::Condition(term) => std::slice::from_ref(term),
        });
        let seen: FxHashSet<_> =
            inputs.chain(above).flat_map(|term| scope.unknowns(term)).map(Term::place).collect();
        for place in scope.unknowns(unmet).map(Term::place).filter(|place| !seen.contains(place)).flatten() {
            blanked.values[place] = Some(terms.hole(0));
        }
        self.above.push(Shown::Condition(blanked.resolved(unmet)));
    }

    pub fn of_goal(goal: Goal<'a>, whole: &mut Scope<'a>) -> Self {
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
        let above = self.above.iter_mut().flat_map(|shown| match shown {
            Shown::Premise(.., slots) => &mut slots[..],
            Shown::Replayed(..) => &mut [],
            Shown::Condition(term) => std::slice::from_mut(term),
        });
        let asked = self.asked.iter_mut().flat_map(|(_, slots)| slots);
        self.slots
            .iter_mut()
            .chain(&mut self.hidden)
            .chain(above)
            .chain(asked)
            .for_each(|term| *term = change(term));
    }

    /// Ties its slots to those that `below` asked about. An attempt that failed may have got no further than that.
    pub fn follow(&self, below: &Self, whole: &mut Scope<'a>) {
        let pairs = self.slots.iter().zip(below.asked.iter().flat_map(|(_, slots)| slots));
        pairs.for_each(|(slot, asked)| _ = whole.unify(slot, asked));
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
        let met = self.above.iter().filter_map(|shown| {
            if let Shown::Premise(line, ..) | Shown::Replayed(line, _) = shown { Some(*line) } else { None }
        });
        met.chain(self.asked.as_ref().map(|(line, _)| *line))
    }
}

/// The uses along `trail`, the root's first. The last is by the best attempt at its goal, if there is one.
pub fn failed<'a>(trail: &Trail<'_, 'a>, tables: &Tables<'a>, whole: &mut Scope<'a>) -> Vec<Use<'a>> {
    let mut uses: Vec<Use<'a>> = Vec::new();
    for end in trail.leading.iter().copied().map(Some).chain([trail.best]) {
        let used = match end {
            Some(end) => Use::of_strand(&end.strand, whole),
            None => Use::of_goal(tables[trail.last].goal, whole),
        };
        uses.last().into_iter().for_each(|below| used.follow(below, whole));
        uses.push(used);
    }
    uses
}
