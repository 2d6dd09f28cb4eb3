//! What rules compute. An operation whose operands are not known yet waits for them.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::scope::{Halt, Miss, Need, Scope, Waiting};
use super::unify::{Outcome, bindings};
use crate::limits::Limit;
use crate::system::grammar::{MapId, Meaning, Operation, ProductionId};
use crate::system::rules::Notation;
use crate::system::term::{Head, Term};

/// An operation's value, or `None` while it must wait.
type Computed<'a> = Outcome<'a, Option<&'a Term<'a>>>;

impl<'a> Scope<'a> {
    /// Makes the value of `notation` on `operands` be `result`, now or once it can be computed.
    pub fn post(
        &mut self,
        notation: Notation,
        operands: &[&'a Term<'a>],
        result: &'a Term<'a>,
    ) -> Outcome<'a> {
        match self.compute(notation, operands)? {
            Some(value) => {
                self.unify(value, result).map_err(|_| self.failed(notation, operands, Some([value, result])))
            }
            None => {
                let waiting = Waiting {
                    need: Need::Operation(notation),
                    terms: [operands, &[result]].concat(),
                    line: self.line,
                };
                self.rare().waiting.push(waiting);
                Ok(())
            }
        }
    }

    /// Decides whatever waits and now can be. On a miss, the scope's line is that of what missed.
    pub fn wake(&mut self) -> Outcome<'a> {
        let line = self.line;
        while !self.waiting().is_empty() {
            let (waiting, known) =
                (std::mem::take(&mut self.rare().waiting), self.values.iter().flatten().count());
            self.terms().spend(8 * waiting.len() + self.values.len());
            for waiting in waiting {
                self.line = waiting.line;
                match (waiting.need, waiting.terms.split_last()) {
                    (Need::Operation(notation), Some((result, operands))) => {
                        self.post(notation, operands, result)?
                    }
                    (Need::Sort(sort), Some((term, _))) if self.narrow(term, sort)? => {}
                    _ => self.rare().waiting.push(waiting),
                }
            }
            if self.values.iter().flatten().count() == known {
                break;
            }
        }
        self.line = line;
        Ok(())
    }

    fn failed(
        &self,
        notation: Notation,
        operands: &[&'a Term<'a>],
        values: Option<[&'a Term<'a>; 2]>,
    ) -> Miss<'a> {
        Miss::Operation(self.terms().node(notation.constructor, operands), values)
    }

    pub fn compute(&mut self, notation: Notation, operands: &[&'a Term<'a>]) -> Computed<'a> {
        let (terms, binders) = (self.terms(), &self.store.binders);
        let computed = match (notation.operation, operands) {
            (operation, _)
                if operands.iter().any(|own| self.head(own).has_blank && self.hides(own, operation)) =>
            {
                Ok(Some(terms.blank()))
            }
            (Operation::Equal, &[a, b]) => Ok(self.are_equal(a, b).map(|truth| terms.truth(truth))),
            (Operation::Unequal, &[a, b]) => Ok(self.are_equal(a, b).map(|truth| terms.truth(!truth))),
            (Operation::LookUp, &[map, key]) => {
                self.look_up(map, key).map_or(Ok(None), |found| self.filled(found.ok_or(Miss::Clash)?))
            }
            (Operation::Binds, &[key, value, map]) => match self.look_up(map, key) {
                Some(found) => found
                    .ok_or(Miss::Clash)
                    .and_then(|found| self.unify(found, value))
                    .map(|()| Some(terms.truth(true))),
                None => Ok(None),
            },
            (Operation::InDomain(is_in), &[key, map]) => {
                Ok(self.look_up(map, key).map(|found| terms.truth(found.is_some() == is_in)))
            }
            (Operation::Extend(map), &[rows]) => {
                Ok(self.extended(map, terms.node(terms.grammar[map].empty, &[]), rows))
            }
            (Operation::Extend(map), &[parent, rows]) => Ok(self.extended(map, parent, rows)),
            (Operation::IsFree(is_free), &[name, term]) => Ok(self
                .ground(name)
                .zip(self.ground(term))
                .map(|(name, term)| terms.truth(binders.is_free(name, notation.names, term) == is_free))),
            (Operation::Substitute, &[term, name, put]) | (Operation::Replace, &[term, put, name]) => {
                let (term, put) = (self.resolved(term), self.resolved(put));
                // An unknown that may come to hold the name, or one that a binder could capture, must be known first.
                let is_open = |term: &'a Term<'a>| {
                    self.unknowns(term).any(|unknown| {
                        unknown
                            .sorts
                            .iter()
                            .all(|sort| terms.grammar[sort].holds.meets(&terms.grammar.name_sorts))
                    })
                };
                let is_ready = !is_open(term) && (term.is_rigid || !is_open(put));
                Ok(self
                    .ground(name)
                    .filter(|_| is_ready)
                    .map(|name| binders.substitute(term, name, notation.names, put)))
            }
            (Operation::Generalise(quantifier), &[context, body]) => {
                self.generalised(quantifier, context, body).map(Some)
            }
            (Operation::Instantiate(quantifier), &[scheme]) => Ok(self.instance(quantifier, scheme)),
            _ if operands.iter().any(|operand| self.head(operand).place().is_some()) => Ok(None),
            (operation, [a, rest @ ..]) => {
                self.arithmetic(operation, self.head(a), self.head(rest.first().unwrap_or(a))).map(Some)
            }
            _ => Err(Miss::Clash),
        };
        computed.map_err(
            |miss| if let Miss::Halt(_) = miss { miss } else { self.failed(notation, operands, None) },
        )
    }

    /// Whether the blank in `operand` leaves the value of `operation` open. Some only carry it along.
    #[cold]
    fn hides(&self, operand: &'a Term<'a>, operation: Operation) -> bool {
        use Operation::{Binds, Extend, InDomain, LookUp, Replace, Substitute};
        match operation {
            LookUp | Binds | InDomain(_) | Extend(_) | Substitute | Replace => self.head(operand).is_blank(),
            _ => true,
        }
    }

    fn ground(&self, term: &'a Term<'a>) -> Option<&'a Term<'a>> {
        Some(self.resolved(term)).filter(|term| term.is_ground)
    }

    fn unknowns(&self, term: &'a Term<'a>) -> impl Iterator<Item = &'a Term<'a>> + use<'a> {
        let terms = self.terms();
        self.resolved(term)
            .parts(|part| !part.is_ground)
            .inspect(move |_| terms.spend(8))
            .filter(|part| part.place().is_some())
    }

    /// `None` if that depends on what their unknowns become.
    fn are_equal(&mut self, a: &'a Term<'a>, b: &'a Term<'a>) -> Option<bool> {
        let (a, b) = (self.resolved(a), self.resolved(b));
        match a == b || (a.is_ground && b.is_ground) {
            true => Some(self.unify(a, b).is_ok()),
            false => self.clone().unify(a, b).is_err().then_some(false),
        }
    }

    /// The newest value of `key`, if it has one. `None` if that is not known yet.
    fn look_up(&mut self, mut map: &'a Term<'a>, key: &'a Term<'a>) -> Option<Option<&'a Term<'a>>> {
        /// How many bindings passed over count as one unit of work.
        const BINDINGS_PER_UNIT: usize = 8;
        for passed in 1.. {
            map = self.head(map);
            let &[parent, own, value] = map.operands else { break };
            if if own.is_rigid && key.is_rigid { own == key } else { self.are_equal(own, key)? } {
                return Some(Some(value));
            }
            self.terms().spend(usize::from(passed % BINDINGS_PER_UNIT == 0));
            map = parent;
        }
        (map.place().is_none() && !map.is_blank()).then_some(None)
    }

    fn filled(&self, value: &'a Term<'a>) -> Computed<'a> {
        let Head::Knot(knot) = value.untied().head else { return Ok(Some(value.untied())) };
        knot.was_missed.set(true);
        Err(Miss::Clash)
    }

    /// `parent` with `rows`. In a map, a key that is bound already keeps its place.
    pub fn extended(&self, id: MapId, parent: &'a Term<'a>, rows: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let rows = self.terms().items(self.resolved(rows)).1;
        rows.into_iter().try_fold(parent, |map, row| {
            self.with_binding(id, map, row.operands.first()?, row.operands.get(1)?)
        })
    }

    /// `None` while the map or the key is not known. A list need not wait for either.
    pub fn with_binding(
        &self,
        id: MapId,
        parent: &'a Term<'a>,
        key: &'a Term<'a>,
        value: &'a Term<'a>,
    ) -> Option<&'a Term<'a>> {
        let (terms, map, parent, key) =
            (self.terms(), &self.terms().grammar[id], self.resolved(parent), self.resolved(key));
        let bind = |parent, (key, value)| terms.node(map.bind, &[parent, key, value]);
        match () {
            () if map.is_list => Some(bind(parent, (key, value))),
            () if parent.place().is_some() || parent.is_blank() || !key.is_ground => None,
            () => Some(match self.split(parent, key) {
                Some(split) => split.newer.into_iter().rfold(bind(split.older, (key, value)), bind),
                None => bind(parent, (key, value)),
            }),
        }
    }

    /// A map on either side of its binding of `key`, if it has one.
    pub fn split(&self, map: &'a Term<'a>, key: &'a Term<'a>) -> Option<Split<'a>> {
        let terms = self.terms();
        let place = bindings(terms, map).position(|(own, _)| own == key);
        terms.spend(place.unwrap_or(map.size.min(1 << 16) as usize / 64) / 8);
        let (newer, own): (Vec<_>, _) =
            (bindings(terms, map).take(place?).collect(), (0..place?).fold(map, |map, _| map.operands[0]));
        Some(Split { older: own.operands[0], value: own.operands[2], newer })
    }

    /// `body` under a quantifier for each unknown and each free variable that `context` lacks.
    fn generalised(
        &mut self,
        quantifier: ProductionId,
        context: &'a Term<'a>,
        body: &'a Term<'a>,
    ) -> Outcome<'a, &'a Term<'a>> {
        let (terms, production) = (self.terms(), &self.terms().grammar[quantifier]);
        let fixed: rustc_hash::FxHashSet<_> = self.unknowns(context).collect();
        let loose = self
            .unknowns(body)
            .filter(|unknown| !fixed.contains(unknown) && terms.grammar.name_sorts.covers(&unknown.sorts));
        let (binders, sort) = (&self.store.binders, production.operands[0]);
        let (context, written) = (self.resolved(context), self.resolved(body));
        let is_loose = |name: &&'a Term<'a>| !binders.is_free(name, sort, context);
        let mut names: Vec<_> = binders.free(written, sort).iter().copied().filter(is_loose).collect();
        for unknown in loose.collect::<Vec<_>>() {
            names.push(terms.generic());
            self.unify(unknown, names[names.len() - 1])?;
        }
        let body = self.resolved(body);
        in_order_of_use(&mut names, body);
        Ok(names.into_iter().rfold(body, |body, name| terms.node(production.constructor, &[name, body])))
    }

    /// `scheme` without its quantifiers, and with a new unknown for each of their variables.
    fn instance(&mut self, quantifier: ProductionId, scheme: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let (grammar, production) = (self.terms().grammar, &self.terms().grammar[quantifier]);
        let (names, mut body) = (production.operands[0], self.resolved(scheme));
        let having = grammar[production.sort]
            .included
            .iter()
            .filter(|&sort| grammar[sort].included.contains(names) && sort != names);
        let sort = having.min_by_key(|&sort| grammar[sort].included.iter().count()).unwrap_or(names);
        while let (true, &[name, inner]) = (body.constructor() == Some(production.constructor), body.operands)
        {
            body = self.store.binders.substitute(inner, name, names, self.fresh(grammar[sort].within));
        }
        let may_be_quantified = body.place().is_some()
            && body.sorts.iter().all(|sort| grammar[sort].heads.contains(production.constructor));
        (!may_be_quantified || body.sorts.contains(sort)).then_some(body)
    }

    /// An operation on one operand has it as both.
    fn arithmetic(
        &self,
        operation: Operation,
        a: &'a Term<'a>,
        b: &'a Term<'a>,
    ) -> Outcome<'a, &'a Term<'a>> {
        let terms = self.terms();
        terms.spend(a.integer().zip(b.integer()).map_or(0, |(a, b)| arithmetic_work(operation, a, b)));
        let truth = match (operation, a.truth().zip(b.truth()), a.integer().zip(b.integer())) {
            (Operation::Not, Some((a, _)), _) => !a,
            (Operation::And, Some((a, b)), _) => a && b,
            (Operation::Or, Some((a, b)), _) => a || b,
            (Operation::Less, _, Some((a, b))) => a < b,
            (Operation::AtMost, _, Some((a, b))) => a <= b,
            (Operation::Greater, _, Some((a, b))) => a > b,
            (Operation::AtLeast, _, Some((a, b))) => a >= b,
            (Operation::Negate, _, Some((a, _))) => return self.integer(-a),
            (Operation::Add, _, Some((a, b))) => return self.integer(a + b),
            (Operation::Subtract, _, Some((a, b))) => return self.integer(a - b),
            (Operation::Multiply, _, Some((a, b))) => return self.integer(a * b),
            (Operation::Divide, _, Some((a, b))) if !b.is_zero() => return self.integer(a / b),
            (Operation::Remainder, _, Some((a, b))) if !b.is_zero() => return self.integer(a % b),
            _ => return Err(Miss::Clash),
        };
        Ok(terms.truth(truth))
    }

    fn integer(&self, integer: IBig) -> Outcome<'a, &'a Term<'a>> {
        let digits = self.store.limits.digits;
        // A digit takes more than three bits, which spares nearly all integers the exact test.
        if integer.bit_len() / 3 >= digits && (&integer).unsigned_abs() >= UBig::from(10_u8).pow(digits) {
            return Err(Miss::Halt(Halt::Limit(Limit::Digits)));
        }
        Ok(self.terms().integer(integer))
    }

    /// Whether `term` is a map whose keys are all known.
    pub fn is_map(&self, term: &'a Term<'a>) -> bool {
        matches!(self.terms().meaning(self.head(term)), Some(Meaning::Bind(_) | Meaning::Empty(_)))
    }
}

/// About what `operation` takes, in units of work. Multiplying and dividing take more than linear time.
fn arithmetic_work(operation: Operation, a: &IBig, b: &IBig) -> usize {
    let (a, b) = (a.bit_len() / 64, b.bit_len() / 64);
    match operation {
        Operation::Multiply | Operation::Divide | Operation::Remainder => a.max(b) * a.min(b).isqrt(),
        _ => a.max(b) / 16,
    }
}

/// Puts the `names` that quantify `body` in the order in which it first uses them.
pub fn in_order_of_use<'a>(names: &mut [&'a Term<'a>], body: &'a Term<'a>) {
    if names.len() > 1 {
        let places: rustc_hash::FxHashMap<_, _> = body.parts(|_| true).zip(0_usize..).collect();
        names.sort_by_key(|name| places.get(name).copied());
    }
}

pub struct Split<'a> {
    pub older: &'a Term<'a>,
    pub value: &'a Term<'a>,
    /// The newest first.
    pub newer: Vec<(&'a Term<'a>, &'a Term<'a>)>,
}
