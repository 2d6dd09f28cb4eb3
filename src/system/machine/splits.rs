//! Runs an operation backward: it chooses the operands of `Γ, A`, `A ∈ Γ` or `E[e]` where only the result is known.
//!
//! Each way is a few picks. The work is done again from its start after each, with one more of them to go on.

use super::collections::Item;
use super::contexts::end;
use super::miss::{Choice, Miss, Options, Outcome};
use super::scope::{Constraint, Delayed, Scope};
use crate::system::grammar::{Counting, MapId, Operation, SortId};
use crate::system::term::Term;

/// How much must be settled. What has many ways is put off, since a premise that is written may give it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Urgency {
    /// The members that a pattern names.
    Early,
    /// Also how the others are shared out, and the splits of a context.
    Now,
    /// Also what an assumed premise has left open.
    Last,
}

/// A delayed constraint that can be split.
enum Split<'a> {
    /// `items` are the members of `whole`, or if it `has_rest`, some of them.
    Collection {
        map: MapId,
        items: Vec<Item<'a>>,
        whole: Vec<&'a Term<'a>>,
        has_rest: bool,
    },
    Context {
        sort: SortId,
        context: &'a Term<'a>,
        filler: &'a Term<'a>,
        whole: &'a Term<'a>,
    },
    /// The first is to be the second.
    Same(&'a Term<'a>, &'a Term<'a>),
    Around(&'a Term<'a>, &'a Term<'a>),
}

type Picks<'p, 'a> = &'p [&'a Term<'a>];

impl<'a> Scope<'a> {
    pub(super) fn can_split(&self, urgency: Urgency) -> bool {
        self.delayed.iter().any(|delayed| self.split_of(delayed, urgency).is_some())
    }

    /// Settles the first constraint that is due by `picks`, and says whether there was one.
    pub(super) fn split_one(&mut self, urgency: Urgency, mut picks: Picks<'_, 'a>) -> Outcome<'a, bool> {
        // A sequence inside a context must be found before anything uses its members.
        let has_run = self.delayed.iter().any(|delayed| matches!(delayed.constraint, Constraint::Fit(_)));
        let urgency = if has_run && urgency == Urgency::Early { Urgency::Now } else { urgency };
        let mut all = self.delayed.iter().enumerate();
        let Some((nth, split)) = all.find_map(|(nth, delayed)| Some((nth, self.split_of(delayed, urgency)?)))
        else {
            return Ok(false);
        };
        let mut scope = self.clone();
        let delayed = scope.delayed.remove(nth);
        self.terms().spend(8 + self.values.len());
        let miss =
            match (scope.take_apart(split, &delayed, &mut picks), delayed.constraint, &delayed.terms[..]) {
                (Ok(()), ..) => {
                    *self = scope;
                    return Ok(true);
                }
                (Err(miss), ..) if !miss.is_failure() => return Err(miss),
                (_, Constraint::Operation(notation), [operands @ .., result]) => match result.truth() {
                    Some(_) if notation.operation.is_condition() => self.failed(notation, operands, None),
                    _ => Miss::Unsplit(self.terms().node(notation.constructor, operands), result),
                },
                (Err(miss), ..) => miss,
            };
        self.terms().doubt(&Vec::from_iter(
            delayed.terms.iter().flat_map(|term| self.resolved(term).arbitrary_parts()),
        ));
        self.line = self.delayed.remove(nth).line;
        Err(miss)
    }

    /// Settles all that can be split in the first way that works, for a caller that has no use for the others.
    pub fn split_anyhow(&mut self) -> Outcome<'a> {
        let mut waiting = Vec::from_iter((!self.delayed.is_empty()).then(|| (self.clone(), Vec::new())));
        let mut outcome = Ok(());
        while let Some((mut scope, picks)) = waiting.pop() {
            match scope.wake().and_then(|()| scope.split_one(Urgency::Now, &picks)) {
                Ok(true) => waiting.push((scope, Vec::new())),
                Ok(false) => {
                    *self = scope;
                    return Ok(());
                }
                Err(Miss::Choice(Choice { unknown, options: Options::Among(options) })) => {
                    for &option in options.iter().rev() {
                        let (mut scope, picks) = (
                            scope.clone(),
                            if unknown.is_hole() { [&picks[..], &[option]].concat() } else { Vec::new() },
                        );
                        waiting.extend(scope.unify(unknown, option).is_ok().then_some((scope, picks)));
                    }
                }
                Err(miss) => outcome = Err(miss),
            }
        }
        outcome
    }

    fn split_of(&self, delayed: &Delayed<'a>, urgency: Urgency) -> Option<Split<'a>> {
        let grammar = self.terms().grammar;
        let (result, operands) = delayed.terms.split_last()?;
        let (items, whole, has_rest) = match (delayed.constraint, operands) {
            (Constraint::Operation(notation), _) => {
                match (notation.operation, operands, self.walk(result).truth()) {
                    (operation @ (Operation::Gather(_) | Operation::Union(_)), ..) => {
                        (self.items(operation, operands), result, false)
                    }
                    (Operation::IsIn(is_in), [member, all], Some(truth)) if truth == is_in => {
                        (vec![Item::Member(member)], all, true)
                    }
                    (Operation::Subset, [some, all], Some(true)) => {
                        (vec![Item::Spread(self.resolved(some))], all, true)
                    }
                    (Operation::Plug, &[context, filler], _) if urgency >= Urgency::Now => {
                        let (context, whole) = (self.walk(context), self.resolved(result));
                        let sort = (context.sorts & grammar.contexts.sorts)
                            .iter()
                            .find(|&sort| grammar[sort].within.covers(&context.sorts))?;
                        let is_known =
                            !whole.is_hole() && (whole.is_ground || self.unknowns(whole).next().is_none());
                        return (context.place().is_some() && is_known).then_some(Split::Context {
                            sort,
                            context,
                            filler,
                            whole,
                        });
                    }
                    _ => return None,
                }
            }
            (Constraint::Equal, [other]) => (vec![Item::Spread(self.resolved(other))], result, false),
            (Constraint::Around, [path]) if urgency >= Urgency::Now => {
                return Some(Split::Around(path, result));
            }
            (Constraint::Assumed, &[other]) if urgency == Urgency::Last => {
                let is_due = |unknown: &'a Term<'a>| {
                    let mut operations =
                        self.delayed.iter().filter(|it| matches!(it.constraint, Constraint::Operation(_)));
                    operations.any(|it| it.terms.last().is_some_and(|result| self.walk(result) == unknown))
                };
                let (a, b) = (self.resolved(other), self.resolved(result));
                let takes_after = |&(open, known): &(&'a Term<'a>, &Term)| {
                    open.place().is_some()
                        && known.is_ground
                        && known.sorts.covers(&open.sorts)
                        && !is_due(open)
                };
                return [(a, b), (b, a)]
                    .into_iter()
                    .find(takes_after)
                    .map(|(open, known)| Split::Same(open, known));
            }
            _ => return None,
        };
        let (map, whole) = self.members(whole)?;
        let known = |item| match item {
            Item::Spread(all) if let Some((_, members)) = self.members(all) => {
                members.into_iter().map(Item::Member).collect()
            }
            _ => vec![item],
        };
        let items = Vec::from_iter(items.into_iter().flat_map(known));
        let spreads = items.iter().filter(|item| matches!(item, Item::Spread(_))).count();
        (urgency >= Urgency::Now || spreads + usize::from(has_rest) <= 1).then_some(Split::Collection {
            map,
            items,
            whole,
            has_rest,
        })
    }

    fn take_apart(
        &mut self,
        split: Split<'a>,
        delayed: &Delayed<'a>,
        picks: &mut Picks<'_, 'a>,
    ) -> Outcome<'a> {
        match split {
            Split::Collection { map, items, whole, has_rest: false }
                if self.terms().grammar[map].is_list() =>
            {
                self.cut(map, &items, &whole, picks)
            }
            Split::Collection { map, items, whole, has_rest } => {
                self.share(map, &items, &whole, has_rest, picks)
            }
            Split::Context { sort, context, filler, whole } => {
                let path = match picks.first() {
                    Some(path) => path,
                    None => self.paths(sort, filler, whole).and_then(|paths| self.only(&paths))?,
                };
                self.delayed.push(Delayed {
                    constraint: Constraint::Around,
                    terms: vec![path, context],
                    line: delayed.line,
                });
                self.unify(filler, end(path))
            }
            Split::Same(open, known) => self.unify(open, known),
            Split::Around(path, context) => self.unify(context, self.around(path).ok_or(Miss::Clash)?),
        }
    }

    /// Cuts the members of a list into runs, one for each of `items`.
    fn cut(
        &mut self,
        map: MapId,
        items: &[Item<'a>],
        mut rest: &[&'a Term<'a>],
        picks: &mut Picks<'_, 'a>,
    ) -> Outcome<'a> {
        for (nth, &item) in items.iter().enumerate() {
            let needed = items[nth + 1..].iter().filter(|item| matches!(item, Item::Member(_))).count();
            match item {
                Item::Member(member) => self.unify(member, rest.split_off_first().ok_or(Miss::Clash)?)?,
                Item::Spread(spread) => {
                    let most = rest.len().checked_sub(needed).ok_or(Miss::Clash)?;
                    let length =
                        self.pick(if nth + 1 + needed == items.len() { most } else { 0 }..=most, picks)?;
                    self.unify(spread, self.terms().collection(map, rest[..length].iter().copied()))?;
                    rest = &rest[length..];
                }
            }
        }
        rest.is_empty().then_some(()).ok_or(Miss::Clash)
    }

    /// Finds each member among `whole`, and shares what is left out among the spreads.
    fn share(
        &mut self,
        map: MapId,
        items: &[Item<'a>],
        whole: &[&'a Term<'a>],
        has_rest: bool,
        picks: &mut Picks<'_, 'a>,
    ) -> Outcome<'a> {
        let is_set = self.terms().grammar[map].counting == Counting::Neither;
        let (mut is_taken, mut named, mut spreads) = (vec![false; whole.len()], Vec::new(), Vec::new());
        self.terms().spend(items.len() * whole.len() / 4);
        for &item in items {
            match item {
                Item::Spread(spread) => spreads.push((spread, Vec::new())),
                Item::Member(member) => {
                    let mut places = Vec::from_iter(
                        (0..whole.len())
                            .filter(|&nth| (is_set || !is_taken[nth]) && self.may_equal(member, whole[nth])),
                    );
                    places.sort_by_key(|&nth| is_taken[nth]);
                    let mut seen = rustc_hash::FxHashSet::default();
                    let place =
                        self.pick(places.into_iter().filter(|&nth| seen.insert(whole[nth])), picks)?;
                    self.unify(member, whole[place])?;
                    is_taken[place] = true;
                    named.push(member);
                }
            }
        }
        for (&member, is_taken) in whole.iter().zip(is_taken) {
            if spreads.is_empty() && is_set && !is_taken && !has_rest {
                // Two members of a set may yet turn out to be one.
                let places =
                    Vec::from_iter((0..named.len()).filter(|&nth| self.may_equal(named[nth], member)));
                self.pick(places, picks).and_then(|place| self.unify(named[place], member))?;
                continue;
            }
            // Each bit is a spread that gets it. Those with fewer bits come first, so a member that is named is first left out.
            let (least, most) =
                (u32::from(!is_taken && !has_rest), if is_set { u32::MAX } else { u32::from(!is_taken) });
            let mut masks = Vec::from_iter(
                (0..1_usize << spreads.len().min(12))
                    .filter(|mask| (least..=most).contains(&mask.count_ones())),
            );
            masks.sort_by_key(|mask| mask.count_ones());
            let mask = self.pick(masks, picks)?;
            spreads
                .iter_mut()
                .enumerate()
                .filter(|(nth, _)| mask >> nth.min(&12) & 1 == 1)
                .for_each(|(_, (_, share))| share.push(member));
        }
        spreads
            .into_iter()
            .try_for_each(|(spread, share)| self.unify(spread, self.terms().collection(map, share)))
    }

    /// One of `numbers`: the only one, or the next of `picks`. With neither, it stops with a choice.
    pub(super) fn pick(
        &self,
        numbers: impl IntoIterator<Item = usize>,
        picks: &mut Picks<'_, 'a>,
    ) -> Outcome<'a, usize> {
        let numbers = Vec::from_iter(numbers);
        let picked = match (&numbers[..], picks.first()) {
            (&[only], _) => return Ok(only),
            (_, Some(pick)) => pick.integer().and_then(|number| usize::try_from(number).ok()),
            _ => {
                return self
                    .only(&Vec::from_iter(numbers.into_iter().map(|it| self.terms().integer(it.into()))))
                    .map(|_| 0);
            }
        };
        *picks = &picks[1..];
        picked.filter(|picked| numbers.contains(picked)).ok_or(Miss::Clash)
    }

    fn only(&self, options: &[&'a Term<'a>]) -> Outcome<'a, &'a Term<'a>> {
        self.terms().spend(options.len());
        match options {
            [] => Err(Miss::Clash),
            [only] => Ok(only),
            _ => Err(Miss::Choice(Choice {
                unknown: self.terms().hole(0),
                options: Options::Among(self.terms().list(options)),
            })),
        }
    }
}
