//! Turns the table of precedence into a fence for each operand, which the parser and the printer both obey.
//!
//! Where one constructor ends in an operand and another starts with one, both may claim the term between
//! them. The loser is barred from that edge of the winner's operand. Where the sorts allow only one reading,
//! nothing is barred.

use super::model::{Constructor, Edges, Fence, Grammar, Instance, Meaning, Operation, Production, Rank, Way};
use super::sets::{self, ConstructorId, Constructors, Id, ProductionId, SortId, Sorts, TerminalId};
use super::words;
use crate::error::Error;
use crate::source::Span;
use crate::system::file::{Associativity, LevelText, Sections};

/// Which of two constructors takes the operand between them.
#[derive(Clone, Copy, PartialEq)]
enum Claim {
    First,
    Second,
    Neither,
    Unsettled,
}

type Level = (Associativity, Vec<ConstructorId>);

impl<'a> Grammar<'a> {
    /// A line that names an imported production adds to that one's level, and the lines around it go beside it.
    pub(super) fn read_precedence(&mut self, files: &[Sections<'a>]) -> Result<(), Error> {
        let mut levels: Vec<Level> = Vec::new();
        for file in files {
            let (mut listed, mut waiting, mut next) = (Vec::new(), Vec::new(), None);
            for line in &file.precedence {
                let on_line = self.read_level(line, &mut listed)?;
                match levels.iter().position(|(_, known)| on_line.iter().any(|id| known.contains(id))) {
                    Some(at) => {
                        levels
                            .iter_mut()
                            .for_each(|(_, known)| known.retain(|known| !on_line.contains(known)));
                        levels[at].0 = line.associativity;
                        levels[at].1.extend(on_line);
                        next = Some(at + waiting.len() + 1);
                        levels.splice(at..at, waiting.drain(..));
                    }
                    None => waiting.push((line.associativity, on_line)),
                }
                if let Some(at) = next {
                    next = Some(at + waiting.len());
                    levels.splice(at..at, waiting.drain(..));
                }
            }
            levels.append(&mut waiting);
        }
        for (level, (associativity, constructors)) in levels.into_iter().rev().enumerate() {
            constructors.into_iter().for_each(|id| self[id].rank = Some(Rank { level, associativity }));
        }
        for Instance { shown, general, .. } in self.instances.clone() {
            self[shown].rank = self[shown].rank.or(self[general].rank);
        }
        Ok(())
    }

    fn read_level(
        &self,
        line: &LevelText<'a>,
        listed: &mut Vec<(ConstructorId, Span)>,
    ) -> Result<Vec<ConstructorId>, Error> {
        let mut on_line = Vec::new();
        for text in &line.productions {
            let (constructor, _) = self.listed(&words::read(*text, self)?, text.span())?;
            if let Some((_, first)) =
                listed.iter().find(|(known, _)| *known == constructor && !on_line.contains(known))
            {
                let error = Error::syntax("this production has a precedence already")
                    .at(text.span(), "")
                    .at(*first, "here");
                return Err(error.note("productions with the same terminals in the same places share one"));
            }
            listed.push((constructor, text.span()));
            // An instance of `e op e` may look like another sort's production.
            let is_alike = |shown: &ConstructorId| {
                *shown != constructor && self[*shown].shape().eq(self[constructor].shape())
            };
            on_line.extend(
                self.instances.iter().map(|instance| instance.shown).filter(is_alike).chain([constructor]),
            );
        }
        Ok(on_line)
    }

    pub(super) fn raise_fences(&mut self) {
        let (left, right) = (self.reach(Side::Left), self.reach(Side::Right));
        let reached = |reach: &[Constructors], id, place| -> Constructors {
            self.operand_sorts(id, place).iter().map(|sort| reach[sort.index()]).collect()
        };
        let arity =
            |id: ConstructorId| self[id].productions.first().map_or(0, |&first| self[first].operands.len());
        let mut fences: Vec<Vec<Fence>> = self
            .constructor_ids()
            .map(|id| (0..arity(id)).map(|place| self.own_fence(id, place)).collect())
            .collect();
        let has_several = |id: &ConstructorId| self[*id].items.len() > 1 && arity(*id) > 0;
        let seconds = self.constructor_ids().filter(has_several).filter(|&id| self[id].starts_with_operand());
        let seconds: Vec<_> = seconds.map(|id| (id, reached(&right, id, 0))).collect();
        for first in self.constructor_ids().filter(has_several).filter(|&id| self[id].ends_with_operand()) {
            let (last, inside_first) = (arity(first) - 1, reached(&left, first, arity(first) - 1));
            for (second, inside_second) in &seconds {
                let claim = claim(&self[first], &self[*second]);
                if inside_first.contains(*second) && claim != Claim::First {
                    fences[second.index()][0].add(
                        Side::Right,
                        Constructors::of(first),
                        claim != Claim::Unsettled,
                    );
                }
                if inside_second.contains(first) && claim != Claim::Second {
                    fences[first.index()][last].add(
                        Side::Left,
                        Constructors::of(*second),
                        claim != Claim::Unsettled,
                    );
                }
            }
        }
        self.part_neighbours(&mut fences);
        self.constructors
            .iter_mut()
            .zip(fences)
            .for_each(|(constructor, fences)| constructor.fences = fences);
        for hidden in [ConstructorId::GROUP, ConstructorId::REDEX] {
            self[hidden].fences.push(Fence::default());
        }
    }

    /// What the terminals beside an operand keep out of it.
    fn own_fence(&self, id: ConstructorId, place: usize) -> Fence {
        let (outer, sorts) = (&self[id], self.operand_sorts(id, place));
        // The key of a map's `x : τ` is no use of `x`, and must not make one of the label in a record's `l : τ`.
        let is_key = |it: &Production| place == 0 && self.maps.iter().any(|map| map.item == it.sort);
        let uses = outer.productions.iter().map(|&it| &self[it]).filter(|it| !is_key(it));
        let included: Sorts = uses.map(|it| self[it.operands[place]].included).collect();
        let names = if outer.bound == Some(place) { Sorts::EMPTY } else { included & self.sorts_of_names };
        let is_binder = outer.scopes.iter().any(|&(binder, _)| binder == place);
        let binds = if is_binder { self.sorts_bound(id, place) } else { Sorts::EMPTY };
        let mut fence = Fence { names, binds, ..Fence::default() };
        let Some(at) = (0..outer.items.len()).filter(|&at| outer.items[at].terminal.is_none()).nth(place)
        else {
            return fence;
        };
        let all = |is_it: &dyn Fn(&Constructor) -> bool| {
            self.constructor_ids().filter(|&id| is_it(&self[id])).collect()
        };
        // The dangling `else` goes with the nearest `if`.
        if let Some(next) = outer.items.get(at + 1).and_then(|item| item.terminal) {
            let takers = self.constructors.iter().filter(|long| long.meaning == Meaning::Own);
            let takers: Vec<_> = takers.filter(|long| long.shape().any(|item| item == Some(next))).collect();
            let goes_on = |short: &Constructor| {
                let longer = || short.shape().chain([Some(next)]);
                short.meaning == Meaning::Own
                    && short.ends_with_operand()
                    && short.items.len() > 1
                    && takers.iter().any(|long| long.shape().take(short.items.len() + 1).eq(longer()))
            };
            fence.add(Side::Right, all(&goes_on), true);
        }
        // In `ok (E + a)[e]`, a reader would take the bracket to belong to the `a`.
        let is_applied = outer.items.get(at + 1).is_some_and(|next| {
            !next.is_spaced && next.terminal.is_some_and(|next| matches!(self[next].text, "(" | "["))
        });
        if is_applied
            && (matches!(outer.meaning, Meaning::Form(_)) || outer.meaning == Meaning::Own && at > 0)
        {
            let is_open = |other: &Constructor| {
                other.meaning == Meaning::Own && other.ends_with_operand() && other.items.len() > 1
            };
            fence.add(Side::Right, all(&is_open), false);
        }
        match outer.items[..at].last().map(|before| before.terminal) {
            // After a term, a `-` subtracts.
            Some(None) => {
                let is_infix = |sign| {
                    self.constructors
                        .iter()
                        .any(|other| other.meaning == Meaning::Own && other.shape().take(2).eq([None, sign]))
                };
                let is_prefix = |other: &Constructor| {
                    other.ends_with_operand()
                        && other.items[0].terminal.is_some()
                        && is_infix(other.items[0].terminal)
                };
                // `f ref x` would be read by its sorts, but not by a person.
                let is_looser = |other: &Constructor| {
                    other.meaning == Meaning::Own
                        && other.ends_with_operand()
                        && !other.starts_with_operand()
                        && other.rank.zip(outer.rank).is_some_and(|(other, outer)| other.level <= outer.level)
                };
                fence.add(
                    Side::Left,
                    if outer.items.len() == 2 { all(&is_looser) } else { Constructors::EMPTY },
                    true,
                );
                fence.add(Side::Left, all(&is_prefix) | Constructors::of(ConstructorId::NEGATIVE), true);
            }
            // `¬x < 1` can be read in only one way, but a reader would try the other first.
            Some(Some(before)) if self[before].text == "¬" && outer.meaning == Meaning::Own => {
                let is_infix = |other: &Constructor| {
                    other.meaning == Meaning::Own
                        && other.starts_with_operand()
                        && other.ends_with_operand()
                        && other.items.len() > 2
                };
                fence.add(Side::Left, all(&is_infix), false)
            }
            Some(Some(before)) if self.ends_term(before) => {
                fence.add(Side::Left, Constructors::of(ConstructorId::NEGATIVE), false)
            }
            Some(Some(before)) if self[before].text == "-" && !outer.items[at].is_spaced => {
                fence.add(Side::Left, Constructors::of(ConstructorId::NUMERAL), false)
            }
            _ => {}
        }
        if matches!(outer.meaning, Meaning::Written(_, Way::Comma | Way::Update)) && place == 0 {
            fence.add(
                Side::Right,
                all(&|other| matches!(other.meaning, Meaning::Written(_, Way::Bare | Way::Comma))),
                true,
            );
        }
        // Few readers are sure that `∧` is the tighter.
        let is_connective = |other: &Constructor, sign| {
            other.meaning == Meaning::Own
                && other.shape().eq([None, self.terminal(sign), None])
                && self.terminal(sign).is_some()
        };
        if is_connective(outer, "∨") {
            fence.add(Side::Left, all(&|other| is_connective(other, "∧")), false);
        }
        // In `Γ, A ∪ Δ` neither `Γ, A` nor `A` is an operand.
        let is_algebra = matches!(
            outer.meaning,
            Meaning::Operation(Operation::Union(_) | Operation::Intersect(_) | Operation::Without(_))
        );
        if is_algebra || outer.meaning == Meaning::Spread {
            let is_bare = |other: &Constructor| matches!(other.meaning, Meaning::Written(map, Way::Bare) if self[map].is_collection);
            fence.add(Side::Left, all(&is_bare), true);
        }
        // `b = (n₁ < n₂)` needs no parentheses to be read, but a reader does.
        if matches!(outer.meaning, Meaning::Form(_) | Meaning::Operation(Operation::Unify)) {
            fence.add(
                Side::Left,
                all(&|other| matches!(other.meaning, Meaning::Operation(operation) if operation.is_comparison())),
                false,
            );
        }
        let heads = |sorts: Sorts| {
            self.productions_of(sorts).map(|id| self[id].constructor).collect::<Constructors>()
        };
        fence.grouped = heads(included) - heads(sorts.iter().map(|sort| self[sort].bare).collect());
        fence
    }

    /// In `if0 e e e`, an operand must be one that the application `e e` would neither split nor take in.
    fn part_neighbours(&self, fences: &mut [Vec<Fence>]) {
        let is_juxtaposition =
            |&id: &ConstructorId| self[id].meaning == Meaning::Own && self[id].shape().eq([None, None]);
        let Some(application) = self.constructor_ids().find(is_juxtaposition) else { return };
        let argument = fences[application.index()][1].barred.left | Constructors::of(application);
        let applies = |sorts: Sorts| sorts.iter().any(|sort| self[sort].heads.contains(application));
        let ends_in_function = |&id: &ConstructorId| {
            self[id].ends_with_operand() && applies(self.operand_sorts(id, fences[id.index()].len() - 1))
        };
        let open =
            self.constructor_ids().filter(|&id| self[id].meaning == Meaning::Own).filter(ends_in_function);
        let open: Constructors = open.collect();
        for id in self.constructor_ids().filter(|&id| id != application) {
            let operands: Vec<_> =
                (0..self[id].items.len()).filter(|&at| self[id].items[at].terminal.is_none()).collect();
            for place in (1..operands.len()).filter(|&place| operands[place - 1] + 1 == operands[place]) {
                if applies(
                    self.operand_sorts(
                        id,
                        if self[id].meaning == Meaning::Append { place } else { place - 1 },
                    ),
                ) {
                    fences[id.index()][place - 1].add(Side::Right, open, true);
                    fences[id.index()][place].add(Side::Left, argument, true);
                }
            }
        }
    }

    /// For each sort, the constructors that may stand along one edge of its terms.
    pub fn reach(&self, side: Side) -> Vec<Constructors> {
        let edge = |sort: SortId| {
            let operand = |id: ProductionId| {
                let (production, constructor) = (&self[id], &self[self[id].constructor]);
                match side {
                    _ if matches!(constructor.meaning, Meaning::Operation(_)) => None,
                    Side::Left => production.operands.first().filter(|_| constructor.starts_with_operand()),
                    Side::Right => production.operands.last().filter(|_| constructor.ends_with_operand()),
                }
            };
            // A sequence's first item is at its left edge.
            let items = self
                .productions_of(Sorts::of(sort))
                .filter(|&id| self[self[id].constructor].meaning == Meaning::Append);
            let operands = self.productions_of(Sorts::of(sort)).filter_map(operand).copied();
            operands.chain(items.map(|id| self[id].operands[1])).collect::<Sorts>() | self[sort].bare
        };
        let reached = sets::closure(&self.sort_ids().map(edge).collect::<Vec<_>>());
        reached
            .into_iter()
            .map(|sorts| self.productions_of(sorts).map(|id| self[id].constructor).collect())
            .collect()
    }

    /// Whether `terminal` may be the last token of a term.
    pub fn ends_term(&self, terminal: TerminalId) -> bool {
        let ends = |ending: &Constructor| {
            ending.shape().last() == Some(Some(terminal))
                && !matches!(ending.meaning, Meaning::Form(_) | Meaning::Written(_, Way::EmptySign))
        };
        self[terminal].text == ")" || self.constructors.iter().any(ends)
    }
}

#[derive(Clone, Copy)]
pub enum Side {
    Left,
    Right,
}

fn claim(first: &Constructor, second: &Constructor) -> Claim {
    let operation = |constructor: &Constructor| {
        if let Meaning::Operation(it) = constructor.meaning { Some(it) } else { None }
    };
    let is_arithmetic = |constructor: &Constructor| {
        operation(constructor).is_some_and(|it| !matches!(it, Operation::Call(_)))
    };
    let is_postfix =
        matches!(operation(second), Some(Operation::Substitute(0) | Operation::LookUp | Operation::Plug));
    let is_prefix = !first.starts_with_operand()
        && matches!(
            operation(first),
            Some(Operation::Substitute(_) | Operation::Call(_) | Operation::Domain(_))
        );
    match (first.rank, second.rank) {
        _ if is_postfix || (is_prefix && matches!(second.meaning, Meaning::Written(_, Way::Update))) => {
            Claim::Second
        }
        (None, _) if is_prefix => Claim::First,
        // It reaches as far right as it can.
        (None, _) if !first.starts_with_operand() && first.meaning == Meaning::Own => Claim::Second,
        (Some(a), Some(b)) if is_arithmetic(first) == is_arithmetic(second) => match a.associativity {
            _ if a.level > b.level => Claim::First,
            _ if a.level < b.level => Claim::Second,
            Associativity::Left => Claim::First,
            Associativity::Right => Claim::Second,
            Associativity::None => Claim::Neither,
        },
        _ => Claim::Unsettled,
    }
}

impl Fence {
    fn add(&mut self, side: Side, constructors: Constructors, is_barred: bool) {
        let add = |edges: &mut Edges| match side {
            Side::Left => edges.left |= constructors,
            Side::Right => edges.right |= constructors,
        };
        add(&mut self.doubtful);
        if is_barred {
            add(&mut self.barred);
        }
    }
}
