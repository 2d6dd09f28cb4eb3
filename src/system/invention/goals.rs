//! Finds a goal that a person might have set, by inventing one part after another anew for as long as that does no harm.

use std::ops::RangeInclusive;

use dashu_int::IBig;

use super::Inventor;
use crate::source::Span;
use crate::stack;
use crate::system::grammar::{Index, Meaning, Metavariable};
use crate::system::machine::{Pass, Scope};
use crate::system::rules::{Kind, Rule};
use crate::system::search::{self, Answer};
use crate::system::term::Term;

/// After so many attempts a goal that only looks odd is good enough, and after the second number the search is given up.
const ATTEMPTS: [usize; 2] = [300, 3000];
/// So many attempts without a gain end a line of them.
const STALE: usize = 60;

type Reduce<'w, 'a> = dyn Fn(&'a Term<'a>) -> Option<Vec<&'a Answer<'a>>> + 'w;

pub struct Wish<'w, 'a> {
    /// The judgment, with a metavariable for each part that is to be invented.
    pub judgment: &'a Term<'a>,
    pub uses: &'w [String],
    pub steps: RangeInclusive<u32>,
    /// If it is for a reduction: the derivation of each step from a goal, if that ends well.
    pub reduce: Option<&'w Reduce<'w, 'a>>,
    /// Whether a goal has not been set before.
    pub is_new: &'w dyn Fn(&'a Term<'a>) -> bool,
}

/// How a goal falls short of a wish.
#[derive(Clone, Default)]
pub struct Miss {
    pub steps: u32,
    pub unused: Vec<String>,
    pub is_repeated: bool,
    /// How far it is from the wish, and then how odd it looks.
    cost: (usize, usize),
}

impl<'a> Inventor<'a> {
    /// A judgment whose inputs meet `wish`, or else how the nearest missed it, if any was derivable.
    pub fn goal_for(&mut self, wish: &Wish<'_, 'a>) -> Result<&'a Term<'a>, Option<Miss>> {
        let is_wished = |rule: &&Rule| wish.uses.iter().any(|name| name == rule.name);
        self.favoured = self.loaded.rules.iter().filter(is_wished).map(|rule| rule.id).collect();
        let grammar = self.loaded.terms.grammar;
        let has_closures = grammar.maps.iter().any(|map| grammar[map.value].holds.contains(map.sort));
        if !has_closures && grammar.constructors.iter().all(|it| it.scopes.is_empty()) {
            self.allow_free_names();
        }
        let (mut best, mut current, mut stale) = (None::<(&Term, Miss)>, None::<(&Term, (usize, usize))>, 0);
        for attempt in 0..ATTEMPTS[1] {
            stale += 1;
            current = current.filter(|_| stale < STALE);
            let open =
                current.and_then(|(goal, _)| self.reopened(goal, wish.judgment)).unwrap_or(wish.judgment);
            let found = self.completed(open, wish).and_then(|goal| Some((goal, self.measured(goal, wish)?)));
            if let Some((goal, miss)) =
                found.filter(|(_, miss)| current.is_none_or(|(_, cost)| miss.cost <= cost))
            {
                stale = if current.is_none_or(|(_, cost)| miss.cost < cost) { 0 } else { stale };
                current = Some((goal, miss.cost));
                best = best.filter(|(_, best)| best.cost < miss.cost).or(Some((goal, miss)));
            }
            match best {
                Some((goal, Miss { cost: (0, oddness), .. })) if oddness == 0 || attempt >= ATTEMPTS[0] => {
                    return Ok(goal);
                }
                _ => {}
            }
        }
        Err(best.map(|(_, miss)| miss))
    }

    /// `goal`, with a metavariable in the place of one of the parts that `pattern` leaves open.
    fn reopened(&mut self, goal: &'a Term<'a>, pattern: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let (terms, constructor) = (self.loaded.terms, goal.constructor()?);
        let is_free = pattern.metavariable().is_some();
        let inner = |place: usize| if is_free { Some(pattern) } else { pattern.operands.get(place).copied() };
        let has_room = |place| {
            goal.operands[place] != inner(place).unwrap_or(goal.operands[place])
                && goal.operands[place].is_ground
        };
        let is_open = |&place: &usize| {
            has_room(place)
                && inner(place).is_some_and(|it| it.parts(|_| true).any(|part| part.metavariable().is_some()))
        };
        let place = self.draw(
            &mut (0..goal.operands.len())
                .filter(is_open)
                .map(|place| (place, goal.operands[place].size))
                .collect(),
        )?;
        let sort = terms.grammar[constructor]
            .productions
            .first()
            .and_then(|&id| terms.grammar[id].operands.get(place).copied());
        let sort = sort.filter(|&sort| {
            inner(place).is_some_and(|it| it.metavariable().is_some())
                && terms.grammar.sort_name(sort).is_some()
        });
        let part = match sort {
            Some(sort) if self.below(goal.operands[place].size) < 3 => terms.metavariable(Metavariable {
                index: Index::Number(0),
                ..terms.grammar.metavariable_of(sort)
            }),
            _ => stack::grow(|| self.reopened(goal.operands[place], inner(place)?))?,
        };
        Some(terms.rebuilt(goal, &[&goal.operands[..place], &[part], &goal.operands[place + 1..]].concat()))
    }

    /// `open` with terms for the metavariables of its inputs, and its outputs as they are.
    fn completed(&mut self, open: &'a Term<'a>, wish: &Wish<'_, 'a>) -> Option<&'a Term<'a>> {
        let (terms, question) = (self.loaded.terms, self.loaded.ask(open, Span::default()).ok()?);
        let mut scope = Scope::new(self.loaded.universe, &question.variables, question.line, 0);
        let (goal, _) = scope.subgoal(question.line, &[], Pass::Defining).ok()?;
        let steps = wish.steps.start() + self.below(wish.steps.end() - wish.steps.start() + 1);
        // One step of a reduction leaves most of the term open. A derivation leaves only what is never looked at.
        let aim = if wish.reduce.is_some() {
            [1 + self.below(5), 9]
        } else {
            [steps, if self.free.is_empty() { 2 } else { 4 }]
        };
        let grammar = terms.grammar;
        let mut slots = self.instance(goal, None, aim)?;
        (0..slots.len())
            .filter(|&nth| grammar[goal.form].is_output(nth))
            .for_each(|nth| slots[nth] = terms.hole(nth));
        Some(terms.rebuilt(open, &slots))
    }

    /// `None` unless `goal` has a derivation that assumes nothing.
    fn measured(&self, goal: &'a Term<'a>, wish: &Wish<'_, 'a>) -> Option<Miss> {
        let (steps, roots) = match wish.reduce {
            Some(reduce) => reduce(goal).map(|steps| (steps.len() as u32, steps))?,
            None => {
                let search = search::search(
                    self.loaded.setting(false),
                    self.loaded.ask(goal, Span::default()).ok()?,
                    1,
                )
                .ok()?;
                search.answers().first().map(|&answer| (answer.size, vec![answer]))?
            }
        };
        let all = Vec::from_iter(Answer::all_in(roots.into_iter()));
        let rules = Vec::from_iter(all.iter().map(|answer| answer.rule));
        let results = all
            .iter()
            .flat_map(|answer| answer.slots)
            .flat_map(|slot| slot.parts(|_| true))
            .filter_map(|part| part.integer());
        rules.iter().all(|rule| !matches!(rule.kind, Kind::Assumption)).then_some(())?;
        let unused = Vec::from_iter(
            wish.uses.iter().filter(|name| rules.iter().all(|rule| rule.name != *name)).cloned(),
        );
        let distance =
            steps.abs_diff(steps.clamp(*wish.steps.start(), *wish.steps.end())) as usize + 8 * unused.len();
        let is_repeated = distance == 0 && !(wish.is_new)(goal);
        let large = usize::from(
            results.into_iter().any(|integer| !(IBig::from(-20)..IBig::from(200)).contains(integer)),
        );
        let oddness =
            large + self.oddness(goal, 6 + steps as usize * if wish.reduce.is_some() { 4 } else { 2 });
        Some(Miss { steps, unused, is_repeated, cost: (2 * distance + usize::from(is_repeated), oddness) })
    }

    /// Counts what a person would not write: a name that is not used, no name at all, mostly constants, and more parts than `most`.
    fn oddness(&self, goal: &'a Term<'a>, most: usize) -> usize {
        let (terms, binders) = (self.loaded.terms, &self.loaded.universe.binders);
        let (mut parts, mut waiting) = (Vec::new(), goal.operands.to_vec());
        while let Some(part) = waiting.pop() {
            waiting.extend(part.operands);
            parts.push(part);
        }
        let names = Vec::from_iter(parts.iter().filter(|part| part.is_name()));
        let lone =
            names.iter().filter(|name| names.iter().filter(|other| other == name).count() == 1).count();
        let is_vacuous = |part: &&&'a Term<'a>| {
            let mut scopes = part
                .constructor()
                .into_iter()
                .flat_map(|id| terms.grammar[id].scopes.iter().map(move |it| (id, it)));
            scopes.any(|(id, &(binder, body))| {
                let is_used = |name| {
                    binders
                        .sorts_bound(id, binder)
                        .iter()
                        .any(|sort| binders.is_free(name, sort, part.operands[body]))
                };
                !binders.names_in(part.operands[binder]).into_iter().all(is_used)
            })
        };
        let is_nameless = names.is_empty() && !terms.grammar.sorts_of_names.is_empty();
        let constants = parts
            .iter()
            .filter(|part| part.operands.is_empty() && terms.meaning(part) == Some(Meaning::Own))
            .count();
        let unused = lone.max(parts.iter().filter(is_vacuous).count());
        unused
            + 2 * usize::from(is_nameless)
            + constants.saturating_sub(names.len().max(1))
            + parts.len().saturating_sub(most)
    }
}
