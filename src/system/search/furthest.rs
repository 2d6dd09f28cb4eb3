//! After a search has failed, finds the attempt that got furthest: the one that had derived the most.

use rustc_hash::FxHashMap;

use super::tables::{Cause, DeadEnd, TableId, Tables};
use crate::stack;
use crate::system::grammar::Grammar;
use crate::system::rules::Rule;

/// The way from the root to where a search failed.
pub struct Trail<'t, 'a> {
    /// Each is an attempt that needs the goal of the next.
    pub leading: Vec<&'t DeadEnd<'a>>,
    /// The goal that failed on its own account.
    pub last: TableId,
    /// The attempt at it that got furthest, if any rule's conclusion fits it.
    pub best: Option<&'t DeadEnd<'a>>,
    /// Whether that goal is one of those that lead to it.
    pub is_circular: bool,
}

struct Ranking<'t, 'a> {
    tables: &'t Tables<'a>,
    /// Each table's best dead end and how far that got. It is `None` while the table is being ranked.
    ranked: FxHashMap<TableId, Option<(Option<&'t DeadEnd<'a>>, u32)>>,
}

pub fn trail<'t, 'a>(tables: &'t Tables<'a>) -> Trail<'t, 'a> {
    let mut ranking = Ranking { tables, ranked: FxHashMap::default() };
    ranking.progress(TableId::ROOT);
    let mut trail = Trail { leading: Vec::new(), last: TableId::ROOT, best: None, is_circular: false };
    loop {
        match ranking.ranked.remove(&trail.last).flatten() {
            Some((Some(end @ &DeadEnd { cause: Cause::Unanswered(next), .. }), _)) => {
                trail.leading.push(end);
                trail.last = next;
            }
            // A function that needs its own value has none. A relation's rule merely leads back.
            None if tables[trail.last].goal.is_open => return Trail { is_circular: true, ..trail },
            None => return trail.one_back(),
            // Where no rule steps a part, as none steps a value, the other rules for the whole say more.
            Some((None, _)) if trail.is_one_of_several_ways(tables) => return trail.one_back(),
            Some((best, _)) => return Trail { best, ..trail },
        }
    }
}

impl Trail<'_, '_> {
    fn one_back(mut self) -> Self {
        let best = self.leading.pop();
        Self { best, last: self.before(0), ..self }
    }

    /// The goal of the attempt that lies so many before the end of those that lead.
    fn before(&self, steps: usize) -> TableId {
        match self.leading.iter().nth_back(steps).map(|end| end.cause) {
            Some(Cause::Unanswered(goal)) => goal,
            _ => TableId::ROOT,
        }
    }

    /// Whether the last goal is needed by only one of several rules for the goal before it, and that one only
    /// passes on a step of a part.
    fn is_one_of_several_ways(&self, tables: &Tables) -> bool {
        let needing = tables[self.before(1)]
            .dead_ends()
            .iter()
            .filter(|end| matches!(end.cause, Cause::Unanswered(goal) if goal == self.last));
        let is_one_way = |end: &&DeadEnd| {
            let rule = end.strand.machine.rule;
            rule.has_rivals && end.strand.derived() == 0 && is_congruence(rule, tables.universe.terms.grammar)
        };
        self.leading.last().is_some_and(is_one_way) && needing.count() == 1
    }
}

/// Whether `rule` gives back a term of the shape that it takes, as `e₁ + e₂ → e₁′ + e₂` does.
fn is_congruence(rule: &Rule, grammar: &Grammar) -> bool {
    let (form, slots) = (&grammar[rule.form()], rule.conclusion.written.operands);
    let shape = form.subject().and_then(|subject| slots[subject].constructor());
    shape.is_some() && (0..slots.len()).any(|slot| form.is_output(slot) && slots[slot].constructor() == shape)
}

impl<'t, 'a> Ranking<'t, 'a> {
    /// How many judgments the best attempt at a goal derived or began. `None` if that goal is being ranked.
    fn progress(&mut self, id: TableId) -> Option<u32> {
        if let Some(known) = self.ranked.get(&id) {
            return known.map(|(_, progress)| progress);
        }
        self.ranked.insert(id, None);
        let mut ends: Vec<_> = self.tables[id].dead_ends().iter().collect();
        ends.sort_by_key(|end| std::cmp::Reverse(end.strand.machine.rule.id));
        // For a relation, an attempt that only leads back is the last choice. Of two that tie, the earlier rule's is shown.
        let scored = ends.into_iter().map(|end| {
            let further = if let Cause::Unanswered(next) = end.cause {
                stack::grow(|| self.progress(next))
            } else {
                Some(0)
            };
            (
                further.is_some() || self.tables[id].goal.is_open,
                end.strand.derived().saturating_add(further.unwrap_or(0)),
                end,
            )
        });
        let best = scored.max_by_key(|&(is_new, progress, end)| (is_new, progress, end.strand.machine.next));
        let progress = best.map_or(1, |(_, progress, _)| progress.saturating_add(1));
        self.ranked.insert(id, Some((best.map(|(.., end)| end), progress)));
        Some(progress)
    }
}
