//! What rules compute. An operation whose operands are not known yet is delayed, and woken when they are.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::miss::{Halt, Miss, Outcome};
use super::scope::{Constraint, Delayed, Pass, Scope};
use crate::system::grammar::{Meaning, Operation, SortId, Sorts};
use crate::system::rules::Notation;
use crate::system::term::Term;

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
                let terms = [operands, &[result]].concat();
                self.delayed.push(Delayed {
                    constraint: Constraint::Operation(notation),
                    terms,
                    line: self.line,
                });
                Ok(())
            }
        }
    }

    /// Decides whatever was delayed and now can be. On a miss, the scope's line is that of what missed.
    pub fn wake(&mut self) -> Outcome<'a> {
        let line = self.line;
        while !self.delayed.is_empty() {
            let (all, known) = (std::mem::take(&mut self.delayed), self.values.iter().flatten().count());
            self.terms().spend(8 * all.len() + self.values.len());
            let mut all = all.into_iter();
            while let Some(delayed) = all.next() {
                self.line = delayed.line;
                match self.decide(&delayed) {
                    Ok(is_decided) => self.delayed.extend((!is_decided).then_some(delayed)),
                    // It is woken again once the choice is made.
                    Err(miss @ Miss::Choice(_)) => {
                        self.delayed.extend([delayed].into_iter().chain(all));
                        return Err(miss);
                    }
                    Err(miss) => return Err(miss),
                }
            }
            if self.values.iter().flatten().count() == known {
                break;
            }
        }
        self.line = line;
        Ok(())
    }

    /// Whether `delayed` is now met, or has been delayed anew.
    fn decide(&mut self, delayed: &Delayed<'a>) -> Outcome<'a, bool> {
        match (delayed.constraint, &delayed.terms[..]) {
            (Constraint::Operation(notation), [operands @ .., result]) => {
                self.post(notation, operands, result).map(|()| true)
            }
            (Constraint::Sort(sort), [term]) => self.narrow(term, sort),
            (Constraint::Equal, [a, b]) => self.unify(a, b).map(|()| true),
            (Constraint::Apart { names, is_concluded }, [name, term]) => {
                self.is_apart(name, names, term, is_concluded)
            }
            (Constraint::Fit(pattern), [term]) if self.walk(term).place().is_none() => {
                self.fit(pattern, term, Pass::Defining).map(|()| true)
            }
            (Constraint::Assumed, slots) => Ok(slots.iter().all(|slot| self.resolved(slot).is_ground)),
            _ => Ok(false),
        }
    }

    pub(super) fn failed(
        &self,
        notation: Notation,
        operands: &[&'a Term<'a>],
        values: Option<[&'a Term<'a>; 2]>,
    ) -> Miss<'a> {
        Miss::Operation(self.terms().node(notation.constructor, operands), values)
    }

    pub fn compute(&mut self, notation: Notation, operands: &[&'a Term<'a>]) -> Computed<'a> {
        let is_schematic = |scope: &Self| operands.iter().any(|operand| scope.resolved(operand).is_schematic);
        match self.value(notation, operands) {
            Ok(None) if is_schematic(self) => self.undecided(notation, operands),
            Err(miss @ Miss::Depends(_)) => self.given(notation.operation, operands).map(Some).ok_or(miss),
            computed => computed,
        }
    }

    fn value(&mut self, notation: Notation, operands: &[&'a Term<'a>]) -> Computed<'a> {
        let (terms, binders) = (self.terms(), &self.universe.binders);
        let computed = match (notation.operation, operands) {
            (Operation::Equal, &[a, b]) => Ok(self.are_equal(a, b).map(|truth| terms.truth(truth))),
            (Operation::Unequal, &[a, b]) => Ok(self.are_equal(a, b).map(|truth| terms.truth(!truth))),
            (Operation::LookUp, &[map, key]) => self.look_up(map, key).map_or(Ok(None), |found| {
                found.ok_or(Miss::Clash).and_then(|value| self.filled(value)).map(Some)
            }),
            (Operation::Binds, &[key, value, map]) => match self.look_up(map, key) {
                Some(found) => found
                    .ok_or(Miss::Clash)
                    .and_then(|found| self.unify(found, value))
                    .map(|()| Some(terms.truth(true))),
                None => Ok(None),
            },
            (Operation::InDomain(is_in), &[key, map]) => {
                Ok(self.has_key(map, key).map(|truth| terms.truth(truth == is_in)))
            }
            (Operation::Extend(map), &[rows]) => {
                Ok(self.extended(map, terms.node(terms.grammar[map].empty, &[]), rows))
            }
            (Operation::Extend(map), &[parent, rows]) => Ok(self.extended(map, parent, rows)),
            (Operation::IsFree(is_free), &[name, term]) => match self.ground(name).zip(self.ground(term)) {
                Some((name, term)) if binders.is_free(name, notation.names, term) => {
                    Ok(Some(terms.truth(is_free)))
                }
                Some((name, term)) => self
                    .require_absent(name, Sorts::of(notation.names), term)
                    .map(|()| Some(terms.truth(!is_free))),
                None => Ok(None),
            },
            (Operation::Substitute(body), _) => {
                self.substituted(operands[body], operands[1 - body], notation.names)
            }
            (Operation::Gather(map) | Operation::Union(map), _) => {
                Ok(self.gathered(map, &self.items(notation.operation, operands)))
            }
            (Operation::Intersect(map), &[a, b]) => {
                Ok(self.sifted(a, b).map(|(shared, _)| terms.collection(map, shared)))
            }
            (Operation::Without(map), &[a, b]) => {
                Ok(self.sifted(a, b).map(|(_, own)| terms.collection(map, own)))
            }
            (Operation::Subset, &[a, b]) => Ok(self.sifted(a, b).map(|(_, own)| terms.truth(own.is_empty()))),
            (Operation::IsIn(is_in), &[member, all]) => {
                Ok(self.is_member(member, all).map(|truth| terms.truth(truth == is_in)))
            }
            (Operation::Free(set), &[term]) => {
                Ok(self.ground(term).filter(|term| !term.is_schematic).map(|term| {
                    terms.collection(set, binders.free(term, terms.grammar[set].key).iter().copied())
                }))
            }
            (Operation::Domain(set), &[map]) => Ok(self.domain(set, map)),
            (Operation::Plug, &[context, filler]) => Ok(self.plugged(context, filler)),
            // What goes wrong inside a function says more than that the call has no value.
            (Operation::Call(_), _) => {
                let arguments: Option<Vec<_>> =
                    operands.iter().map(|argument| self.ground(argument)).collect();
                let asked = arguments.zip(self.universe.oracle.get());
                return asked
                    .map(|(arguments, oracle)| oracle.value(terms.node(notation.constructor, &arguments)))
                    .transpose();
            }
            (Operation::Underivable, &[judgment]) => {
                let judgment = self.resolved(judgment);
                let is_known = judgment
                    .parts(|part| !part.is_ground)
                    .all(|part| !part.is_open() || part == terms.anything());
                let oracle = self.universe.oracle.get().filter(|_| is_known);
                oracle.map_or(Ok(None), |oracle| {
                    Ok(oracle.is_derivable(judgment)?.map(|truth| terms.truth(!truth)))
                })
            }
            (Operation::Generalise(_) | Operation::Instantiate(_), _)
                if operands.iter().any(|operand| self.resolved(operand).has_hole()) =>
            {
                Ok(None)
            }
            (Operation::Generalise(quantifier), &[context, body]) => {
                self.generalised(quantifier, context, body)
            }
            (Operation::Instantiate(quantifier), &[scheme]) => Ok(self.instance(quantifier, scheme)),
            _ if operands
                .iter()
                .map(|operand| self.walk(operand))
                .any(|it| it.is_open() || it.is_arbitrary()) =>
            {
                Ok(None)
            }
            (operation, [a, rest @ ..]) => {
                self.arithmetic(operation, self.walk(a), self.walk(rest.first().unwrap_or(a))).map(Some)
            }
            _ => Err(Miss::Clash),
        };
        computed.map_err(|miss| {
            if let Miss::Halt(_) | Miss::Depends(_) = miss {
                miss
            } else {
                self.failed(notation, operands, None)
            }
        })
    }

    fn substituted(&self, body: &'a Term<'a>, replacements: &'a Term<'a>, names: SortId) -> Computed<'a> {
        let (terms, body) = (self.terms(), self.resolved(body));
        // An unknown that may come to hold the name, or one that a binder could capture, must be known first.
        let is_open = |term| self.may_gain(term, terms.grammar.name_sorts);
        let pair = |row: &'a Term<'a>| {
            let Meaning::Replacement(name) = terms.meaning(row)? else { return None };
            Some((self.ground(row.operands[name])?, row.operands[1 - name]))
                .filter(|&(_, put)| body.is_rigid || !is_open(put))
        };
        let pairs: Option<Vec<_>> =
            terms.items(self.resolved(replacements)).1.into_iter().map(pair).collect();
        let (Some(pairs), binders) = (pairs.filter(|_| !is_open(body)), &self.universe.binders) else {
            return Ok(None);
        };
        for &(name, put) in &pairs {
            self.require_absent(name, Sorts::of(names), body)?;
            // Nor may a binder capture what an arbitrary term has.
            let is_passed = |part: &'a Term<'a>| put.is_schematic && binders.is_free(name, names, part);
            for (part, id) in body
                .parts(is_passed)
                .filter(|part| is_passed(part))
                .filter_map(|part| Some((part, part.constructor()?)))
            {
                for place in binders.places(id) {
                    let bound = binders.names_in(part.operands[place]);
                    bound.into_iter().try_for_each(|bound| {
                        self.require_absent(bound, binders.sorts_bound(id, place), put)
                    })?;
                }
            }
        }
        Ok(Some(binders.substitute_all(body, &pairs, names)))
    }

    pub(super) fn ground(&self, term: &'a Term<'a>) -> Option<&'a Term<'a>> {
        Some(self.resolved(term)).filter(|term| term.is_ground)
    }

    /// `None` if that depends on what their unknowns become, or on what their arbitrary parts are.
    pub(super) fn are_equal(&mut self, a: &'a Term<'a>, b: &'a Term<'a>) -> Option<bool> {
        let (a, b) = (self.resolved(a), self.resolved(b));
        let doubts = self.terms().doubts();
        let equal = match (a == b && !a.has_hole()) || (a.is_ground && b.is_ground) {
            true => Some(self.unify(a, b).is_ok()),
            false => self.clone().unify(a, b).is_err().then_some(false),
        };
        match equal {
            Some(false) if self.terms().doubts() > doubts => {
                self.given(Operation::Equal, &[a, b]).and_then(Term::truth)
            }
            _ => equal,
        }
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
        self.universe.limits.check_digits(&integer).map_err(|limit| Miss::Halt(Halt::Limit(limit)))?;
        Ok(self.terms().integer(integer))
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
