//! A derivation that a person builds by hand: each premise is a goal that stays open until they pick a rule for it.
//!
//! All its steps have their unknowns in one scope, so what one step learns shows in every other. A machine runs ahead
//! of its open premises as far as unification alone can take it. It waits where the search would have known more.

use rustc_hash::FxHashSet;

use super::answer::Strand;
use super::by_each_order;
use super::tables::Setting;
use crate::limits::Limit;
use crate::source::Span;
use crate::system::grammar::{FormId, Operation, Role};
use crate::system::machine::{
    Choice, Goal, Halt, Machine, Miss, Options, Outcome, Pass, Renumbering, Scope, Stop,
};
use crate::system::rules::{Action, Pattern, Question, Rule};
use crate::system::term::Term;

/// So many ways to apply one rule are offered, and a sequence whose length nothing gives has up to so many items.
const MOST_WAYS: usize = 40;
const LONGEST_GUESSED: usize = 4;

#[derive(Clone)]
pub struct Proof<'a> {
    pub(super) setting: Setting<'a>,
    pub(super) question: &'a Question<'a>,
    pub scope: Scope<'a>,
    /// The root is the first.
    pub nodes: Vec<Node<'a>>,
    /// The names that `fresh` must avoid.
    taken: Option<&'a Term<'a>>,
}

#[derive(Clone)]
pub struct Node<'a> {
    pub form: FormId,
    pub slots: &'a [&'a Term<'a>],
    /// `None` for an open goal. Its machine has no values, since the proof has them all. Its answers are those of the
    /// premises that are not the person's to derive.
    pub strand: Option<Strand<'a>>,
    pub premises: Vec<usize>,
    /// Whether its machine is done, and so are all above it.
    pub is_done: bool,
    conclusion: Option<usize>,
}

/// Why a move cannot be made.
pub enum Refusal<'a> {
    /// The goal is about a term that an earlier one has yet to give.
    Early,
    /// The strand has the values that it missed with.
    Missed(Box<Strand<'a>>, Miss<'a>),
    /// A premise that is left to the search has no derivation.
    Underivable(Goal<'a>),
    Halted(Halt<'a>),
    /// An unknown cannot have the value that it was given.
    Clash,
}

enum Interruption<'a> {
    /// It goes on as each of these.
    Branches(Vec<Proof<'a>>),
    Refused(Refusal<'a>),
}

impl<'a> Proof<'a> {
    /// The bare goal. Fails if the question has no value.
    pub fn new(setting: Setting<'a>, question: &'a Question<'a>) -> Outcome<'a, Self> {
        let mut scope = Scope::new(setting.universe, &question.variables, question.line, 0);
        let (goal, asked) = scope.subgoal(question.line, &[], Pass::Defining)?;
        let (supply, form) = (&setting.universe.supply, &setting.universe.terms.grammar[goal.form]);
        let taken = supply.is_used_by(goal.form).then(|| supply.taken_by(form.inputs(goal.slots).copied()));
        Ok(Self { setting, question, scope, nodes: vec![Node::open(goal, asked, None)], taken })
    }

    /// Its nodes from left to right, each after its premises.
    pub fn in_order(&self) -> Vec<usize> {
        let (mut waiting, mut all) = (vec![0], Vec::new());
        while let Some(id) = waiting.pop() {
            all.push(id);
            waiting.extend(&self.nodes[id].premises);
        }
        all.reverse();
        all
    }

    pub fn open_goals(&self) -> Vec<usize> {
        self.in_order().into_iter().filter(|&id| self.nodes[id].strand.is_none()).collect()
    }

    /// Whether the open goal `id` is to compute something of a term that is still unknown.
    fn is_early(&self, id: usize) -> bool {
        let Node { form, slots, .. } = self.nodes[id];
        let form = &self.scope.terms().grammar[form];
        let is_unknown = |slot: usize| self.scope.walk(slots[slot]).is_open();
        form.has_outputs() && form.subject().is_some_and(is_unknown) && self.open_goals().first() != Some(&id)
    }

    /// What it comes to by each way to apply `rule` to the open goal `id`. There is at least one.
    pub fn apply(&self, id: usize, rule: &'a Rule<'a>) -> Result<Vec<Self>, Refusal<'a>> {
        if self.is_early(id) {
            return Err(Refusal::Early);
        }
        let (mut proof, Node { form, slots, .. }) = (self.clone(), &self.nodes[id]);
        let unknowns = proof.scope.make_room(rule.variables.single.len()) as u32;
        let goal = Goal { form: *form, slots, unknowns, is_open: false, taken: None };
        proof.nodes[id].strand = Some(Strand::new(self.setting.universe, rule, goal));
        proof.ways()
    }

    /// The same for giving `unknown` a `value`, in which a hole is a new unknown.
    pub fn assign(&self, unknown: &'a Term<'a>, value: &'a Term<'a>) -> Result<Vec<Self>, Refusal<'a>> {
        let mut proof = self.clone();
        let value = proof.scope.opened(value);
        proof.scope.unify(unknown, value).map_err(|_| Refusal::Clash)?;
        proof.ways()
    }

    /// Each way to settle it that a reader could tell from the others.
    fn ways(self) -> Result<Vec<Self>, Refusal<'a>> {
        let (terms, limits) = (self.scope.terms(), self.setting.universe.limits);
        let most_work = terms.work() + limits.work_on_terms();
        let (mut waiting, mut found, mut seen, mut refusal) =
            (vec![self], Vec::new(), FxHashSet::default(), None);
        while let Some(mut proof) = waiting.pop().filter(|_| found.len() < MOST_WAYS) {
            if terms.work() > most_work {
                return Err(Refusal::Halted(Halt::Limit(Limit::Work)));
            }
            match proof.settle() {
                Ok(()) if waiting.is_empty() && found.is_empty() => found.push(proof),
                Ok(()) => found.extend(seen.insert(proof.appearance()).then_some(proof)),
                Err(Interruption::Branches(all)) => waiting.extend(all.into_iter().rev()),
                Err(Interruption::Refused(why)) => refusal = refusal.or(Some(why)),
            }
        }
        if found.is_empty() { Err(refusal.unwrap_or(Refusal::Clash)) } else { Ok(found) }
    }

    fn appearance(&self) -> Vec<&'a Term<'a>> {
        let (slots, mut renumbering) =
            (self.nodes.iter().flat_map(|node| node.slots), Renumbering::default());
        slots
            .map(|slot| self.setting.universe.canonical(self.scope.exported(slot, &mut renumbering)))
            .collect()
    }

    /// Works every machine until none can go on.
    fn settle(&mut self) -> Result<(), Interruption<'a>> {
        let known = |proof: &Self| proof.scope.values.iter().flatten().count();
        loop {
            let (before, mut has_moved, mut is_ahead) = (known(self), false, false);
            for id in self.in_order() {
                while self.work(id, is_ahead)? {
                    has_moved = true;
                }
                is_ahead |= !self.nodes[id].is_done;
            }
            if !has_moved && known(self) == before {
                break;
            }
        }
        let Some(root) = self.lent(0) else { return Ok(()) };
        let settled = if self.nodes[0].is_done { self.scope.split_anyhow() } else { self.scope.wake() };
        settled.map_err(|miss| missed(root, miss))
    }

    /// Works one instruction of the step `id`, unless that must wait. It `is_ahead` if an earlier step is not done.
    fn work(&mut self, id: usize, is_ahead: bool) -> Result<bool, Interruption<'a>> {
        let Some(mut strand) = (!self.nodes[id].is_done).then(|| self.lent(id)).flatten() else {
            return Ok(false);
        };
        match strand.machine.scope.wake() {
            Ok(()) | Err(Miss::Choice(_)) => self.keep(id, strand.clone()),
            Err(miss) => return Err(missed(strand, miss)),
        }
        let is_ahead = is_ahead || !self.are_done(&self.nodes[id].premises);
        if is_ahead && self.must_wait(id, &strand.machine) {
            return Ok(false);
        }
        let stop = match strand.machine.step() {
            None => None,
            Some(Stop::Needs(_)) => Some(strand.machine.resume(&[])),
            Some(Stop::Chooses(choice)) => Some(Stop::Chooses(choice)),
            Some(Stop::Done) => Some(Stop::Done),
            Some(Stop::Fails(miss)) => Some(Stop::Fails(miss)),
            Some(Stop::Halts(halt)) => Some(Stop::Halts(halt)),
        };
        match stop {
            None => {}
            Some(Stop::Needs(goal)) if self.scope.terms().grammar[goal.form].role == Role::Shown => {
                let premise = Node::open(goal, strand.machine.asked, Some(id));
                strand.machine.supply(premise.slots);
                let place = self.nodes.len();
                self.nodes.push(premise);
                self.nodes[id].premises.push(place);
            }
            Some(Stop::Needs(goal)) => return Err(self.searched(id, &strand, goal)),
            Some(Stop::Halts(_) | Stop::Chooses(Choice { options: Options::Lengths, .. })) if is_ahead => {
                return Ok(false);
            }
            Some(Stop::Chooses(choice)) => return Err(self.chosen(id, &strand, choice)),
            Some(Stop::Done) => {
                self.nodes[id].is_done = true;
                let below = self.nodes[id].conclusion.and_then(|below| self.nodes[below].strand.as_mut());
                let heir = below.map_or(&mut self.scope, |below| &mut below.machine.scope);
                heir.delayed.append(&mut strand.machine.scope.delayed);
            }
            Some(Stop::Fails(miss)) => return Err(missed(strand, miss)),
            Some(Stop::Halts(halt)) => return Err(Interruption::Refused(Refusal::Halted(halt))),
        }
        self.keep(id, strand);
        Ok(true)
    }

    /// Whether its next instruction could come out otherwise once the earlier steps are done.
    fn must_wait(&self, id: usize, machine: &Machine<'a>) -> bool {
        let (node, line) = (&self.nodes[id], machine.instruction().line);
        let grammar = self.scope.terms().grammar;
        let inputs = grammar[node.form].inputs(node.slots.iter());
        let mut met = inputs.chain(machine.above.iter().flat_map(|met| met.slots));
        let is_vague = met.any(|slot| !self.scope.resolved(slot).is_ground);
        let generalises =
            line.pattern.parts().any(|part| matches!(part.operation(), Some(Operation::Generalise(_))));
        // A sequence or a map can be taken apart only once it is known.
        let takes_apart = |slots: &[&'a Term<'a>], of_outputs: bool| {
            let is_among = |nth| line.form.is_some_and(|form| grammar[form].is_output(nth) == of_outputs);
            let pairs = line.slots().iter().zip(slots).enumerate();
            let vague =
                pairs.filter(|(nth, (_, slot))| is_among(*nth) && !self.scope.resolved(slot).is_ground);
            vague.flat_map(|(_, (pattern, _))| pattern.parts()).any(|part| {
                matches!(part, Pattern::Sequence(..))
                    || matches!(part.operation(), Some(Operation::Extend(_)))
            })
        };
        match machine.instruction().action {
            Action::Match => takes_apart(node.slots, false),
            Action::Conclude => !self.are_done(&node.premises) || (is_vague && generalises),
            Action::Receive => machine.above.last().is_some_and(|met| takes_apart(met.slots, true)),
            Action::Ask => {
                is_vague && (generalises || line.form.is_some_and(|form| grammar[form].is_quiet()))
            }
            Action::Require => is_vague && generalises,
            Action::Fresh | Action::Open(_) | Action::Fill => is_vague,
            _ => false,
        }
    }

    fn are_done(&self, ids: &[usize]) -> bool {
        ids.iter().all(|&id| self.nodes[id].is_done)
    }

    fn chosen(
        &self,
        id: usize,
        strand: &Strand<'a>,
        Choice { unknown, options }: Choice<'a>,
    ) -> Interruption<'a> {
        let options = match options {
            Options::Among(options) => options.to_vec(),
            Options::Fresh(usual) | Options::Bound(usual) => vec![usual],
            Options::Lengths => {
                (0..=LONGEST_GUESSED).map(|length| self.scope.terms().integer(length.into())).collect()
            }
        };
        let branch =
            |option| self.branch(id, strand, |strand| strand.machine.choose(unknown, option).is_ok());
        Interruption::Branches(options.into_iter().filter_map(branch).collect())
    }

    /// Answers a premise that has no tree of its own: a side condition with rules, or one that is assumed.
    fn searched(&self, id: usize, strand: &Strand<'a>, goal: Goal<'a>) -> Interruption<'a> {
        let form = &self.scope.terms().grammar[goal.form];
        let has_one = goal.unknowns == 0 || form.has_outputs() || !form.is_quiet();
        let ended = by_each_order(self.setting, if has_one { 1 } else { MOST_WAYS }, |tables| {
            tables.ask(goal, None);
            Ok(())
        });
        let (answers, halt): (_, Option<(Halt, Span)>) =
            ended.map(|(tables, halt)| (tables.solutions, halt)).unwrap_or_default();
        if answers.is_empty() {
            return Interruption::Refused(
                halt.map_or(Refusal::Underivable(goal), |(halt, _)| Refusal::Halted(halt)),
            );
        }
        let branch = |answer| {
            self.branch(id, strand, |strand| {
                strand.take(answer);
                true
            })
        };
        Interruption::Branches(answers.into_iter().filter_map(branch).collect())
    }

    /// A copy in which `strand` has been changed, if it could be.
    fn branch(
        &self,
        id: usize,
        strand: &Strand<'a>,
        change: impl FnOnce(&mut Strand<'a>) -> bool,
    ) -> Option<Self> {
        let (mut proof, mut strand) = (self.clone(), strand.clone());
        self.scope.terms().spend(40 * self.nodes.len());
        change(&mut strand).then(|| {
            proof.keep(id, strand);
            proof
        })
    }

    /// A copy of the strand of `id`, with all that is known.
    fn lent(&self, id: usize) -> Option<Strand<'a>> {
        let mut strand = self.nodes[id].strand.clone()?;
        (strand.machine.scope.values, strand.machine.taken) = (self.scope.values.clone(), self.taken);
        Some(strand)
    }

    fn keep(&mut self, id: usize, mut strand: Strand<'a>) {
        (self.scope.values, self.taken) =
            (std::mem::take(&mut strand.machine.scope.values), strand.machine.taken);
        self.nodes[id].strand = Some(strand);
    }
}

impl<'a> Node<'a> {
    /// `asked` are the slots in the proof's scope, unless they have no unknown.
    fn open(goal: Goal<'a>, asked: &'a [&'a Term<'a>], conclusion: Option<usize>) -> Self {
        let slots = if asked.is_empty() { goal.slots } else { asked };
        Self { form: goal.form, slots, strand: None, premises: Vec::new(), is_done: false, conclusion }
    }
}

fn missed<'a>(strand: Strand<'a>, miss: Miss<'a>) -> Interruption<'a> {
    Interruption::Refused(match miss {
        Miss::Halt(halt) => Refusal::Halted(halt),
        _ => Refusal::Missed(Box::new(strand), miss),
    })
}
