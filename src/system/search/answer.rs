//! Attempts that are under way, and the derivations that they end in.

use typed_arena::Arena;

use crate::system::machine::{Constraint, Delayed, Goal, Machine, Member, Met, Renumbering, Scope, Universe};
use crate::system::rules::Rule;
use crate::system::term::Term;

/// One attempt at a goal: a machine, and the derivations of the premises that it has been given.
#[derive(Clone)]
pub struct Strand<'a> {
    pub machine: Machine<'a>,
    pub premises: Vec<&'a Answer<'a>>,
    /// How many premises of its table's guide it has met.
    pub followed: usize,
}

/// A derivation.
pub struct Answer<'a> {
    pub rule: &'a Rule<'a>,
    /// The judgment that it derives, with its unknowns numbered from 0.
    pub slots: &'a [&'a Term<'a>],
    pub unknowns: u32,
    /// The constraints that must still hold of those.
    pub delayed: &'a [Delayed<'a>],
    /// The last of its unknowns, which only those constraints have. They are as in its own scope.
    pub hidden: &'a [&'a Term<'a>],
    /// The names that are taken after it, if its goal has such.
    pub taken: Option<&'a Term<'a>>,
    pub premises: &'a [&'a Answer<'a>],
    /// How many judgments it has as a tree, as far as they can be counted, and how many levels.
    pub size: u32,
    pub depth: u32,
    /// Whether no unknown is in any of the derivation.
    pub is_ground: bool,
    /// What is kept of its machine, to show the step and to replay it.
    pub goal: Goal<'a>,
    pub above: &'a [Met<'a>],
    pub choices: &'a [&'a Term<'a>],
    values: &'a [Option<&'a Term<'a>>],
    members: &'a [(Member, &'a Term<'a>)],
}

#[derive(Default)]
pub struct SearchArenas<'a> {
    pub(super) rules: Arena<&'a Rule<'a>>,
    pub answers: Arena<Answer<'a>>,
    premises: Arena<&'a Answer<'a>>,
    above: Arena<Met<'a>>,
    values: Arena<Option<&'a Term<'a>>>,
    members: Arena<(Member, &'a Term<'a>)>,
    delayed: Arena<Delayed<'a>>,
}

impl<'a> Strand<'a> {
    pub fn new(universe: &'a Universe<'a>, rule: &'a Rule<'a>, goal: Goal<'a>) -> Self {
        Self { machine: Machine::new(universe, rule, goal), premises: Vec::new(), followed: 0 }
    }

    /// Takes `answer` for the premise that it needs.
    pub fn take(&mut self, answer: &'a Answer<'a>) {
        let (terms, scope) = (self.machine.scope.terms(), &mut self.machine.scope);
        let slots = answer.import(scope);
        let places = scope.values.len() - answer.hidden.len()..;
        let hidden = terms.list(&Vec::from_iter(
            places.zip(answer.hidden).map(|(place, it)| terms.unknown(place, it.sorts)),
        ));
        self.machine.supply(slots);
        self.machine.above.last_mut().into_iter().for_each(|met| met.hidden = hidden);
        self.machine.taken = answer.taken.or(self.machine.taken);
        self.premises.push(answer);
    }

    /// Its answer, once its machine is done.
    pub fn answer(&self, arenas: &'a SearchArenas<'a>) -> &'a Answer<'a> {
        let (Machine { rule, goal, scope, above, choices, .. }, premises) = (&self.machine, &self.premises);
        let (slots, mut renumbering) = (scope.terms().list(goal.slots), Renumbering::default());
        slots.iter_mut().for_each(|slot| *slot = scope.exported(slot, &mut renumbering));
        let shown = renumbering.unknowns;
        let exported = |delayed: &Delayed<'a>| Delayed {
            terms: delayed.terms.iter().map(|term| scope.exported(term, &mut renumbering)).collect(),
            constraint: match delayed.constraint {
                Constraint::Apart { names, .. } => Constraint::Apart { names, is_concluded: true },
                other => other,
            },
            ..*delayed
        };
        let delayed = kept(&arenas.delayed, scope.delayed.iter().map(exported));
        arenas.answers.alloc(Answer {
            rule,
            slots,
            unknowns: renumbering.unknowns as u32,
            delayed,
            hidden: scope.terms().list(&renumbering.originals[shown..]),
            taken: self.machine.taken,
            premises: kept(&arenas.premises, premises.iter().copied()),
            size: premises.iter().fold(1, |size, premise| premise.size.saturating_add(size)),
            depth: 1 + premises.iter().map(|premise| premise.depth).max().unwrap_or(0),
            is_ground: renumbering.unknowns == 0
                && scope.values.iter().flatten().all(|value| value.is_ground)
                && premises.iter().all(|premise| premise.is_ground),
            goal: *goal,
            above: kept(&arenas.above, above.iter().copied()),
            choices: if choices.is_empty() { &[] } else { scope.terms().list(choices) },
            values: kept(&arenas.values, scope.values.iter().copied()),
            members: kept(&arenas.members, scope.members.iter().map(|(&member, &term)| (member, term))),
        })
    }

    /// How many judgments it has derived.
    pub fn derived(&self) -> u32 {
        self.premises.iter().fold(0, |size, premise| size.saturating_add(premise.size))
    }
}

impl<'a> Answer<'a> {
    /// Its slots in `scope`, with new unknowns. Its constraints are delayed there.
    pub fn import(&self, scope: &mut Scope<'a>) -> &'a [&'a Term<'a>] {
        if self.unknowns == 0 {
            return self.slots;
        }
        let start = scope.make_room(self.unknowns as usize);
        for delayed in self.delayed {
            let terms = delayed.terms.iter().map(|term| scope.imported(term, start)).collect();
            scope.delayed.push(Delayed { terms, ..*delayed });
        }
        let slots = scope.terms().list(self.slots);
        slots.iter_mut().for_each(|slot| *slot = scope.imported(slot, start));
        slots
    }

    /// Each answer in the derivations `roots`, once.
    pub fn all_in(roots: impl Iterator<Item = &'a Self>) -> impl Iterator<Item = &'a Self> {
        let (mut waiting, mut seen) = (Vec::from_iter(roots), rustc_hash::FxHashSet::default());
        std::iter::from_fn(move || {
            let answer = waiting.pop()?;
            waiting.extend(
                answer.premises.iter().copied().filter(|&premise| seen.insert(std::ptr::from_ref(premise))),
            );
            Some(answer)
        })
    }

    /// The scope that its machine ended with.
    pub fn scope(&self, universe: &'a Universe<'a>) -> Scope<'a> {
        let scope =
            Scope::new(universe, &self.rule.variables, self.rule.conclusion, self.goal.unknowns as usize);
        Scope { values: self.values.to_vec(), members: self.members.iter().copied().collect(), ..scope }
    }
}

fn kept<T>(arena: &Arena<T>, items: impl ExactSizeIterator<Item = T>) -> &[T] {
    if items.len() == 0 { &[] } else { arena.alloc_extend(items) }
}
