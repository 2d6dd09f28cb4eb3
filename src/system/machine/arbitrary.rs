//! Goals with metavariables, whose derivations must hold for every choice of them.
//!
//! To match an arbitrary term with itself is always sound. What needs care is each step that rests on a mismatch or an
//! absence: a key that is passed over, a name that is not free, a clause that does not apply. There an operation has no
//! value, unless the user has given it.

use super::miss::{Miss, Outcome};
use super::scope::{Pass, Scope};
use crate::system::grammar::{Operation, Sorts};
use crate::system::rules::{Line, Notation, Pattern};
use crate::system::term::{Head, Term};

impl<'a> Scope<'a> {
    /// Takes the side condition `line` to be true from now on. It says whether that is one that can be given.
    pub fn assume(&mut self, line: &'a Line<'a>) -> Outcome<'a, bool> {
        let terms = self.terms();
        let (call, value) = match (line.pattern.operation(), line.pattern.operands()) {
            (
                Some(Operation::Unify),
                [call @ Pattern::Operation(..), value] | [value, call @ Pattern::Operation(..)],
            ) => (call, self.build(value, Pass::Using)?),
            (Some(Operation::Unify) | None, _) => return Ok(false),
            _ => (line.pattern, terms.truth(true)),
        };
        let (Some(operation), operands) = (call.operation(), self.build_all(call.operands(), Pass::Using)?)
        else {
            return Ok(false);
        };
        if !(operands.iter().all(|operand| operand.is_ground) && value.is_ground) {
            return Ok(false);
        }
        // One that can be worked out must be true.
        match self.clone().require(line) {
            Err(miss) if operation != Operation::Fresh && !matches!(miss, Miss::Depends(_)) => {
                return Err(miss);
            }
            _ => {}
        }
        let mut given = self.universe.given.borrow_mut();
        match (operation, &operands[..], opposite(operation).zip(value.truth())) {
            (Operation::Binds, &[key, value, map], _) => {
                given.insert((Operation::LookUp, vec![map, key]), value)
            }
            (.., Some((opposite, truth))) => given.insert((opposite, operands.clone()), terms.truth(!truth)),
            _ => None,
        };
        given.insert((operation, operands), value);
        Ok(true)
    }

    /// The value that the user has given `operation`. A comparison may have been given the other way round.
    pub(super) fn given(&self, operation: Operation, operands: &[&'a Term<'a>]) -> Option<&'a Term<'a>> {
        let (given, mut operands) =
            (self.universe.given.borrow(), Vec::from_iter(operands.iter().map(|it| self.resolved(it))));
        let same = given.get(&(operation, operands.clone())).copied();
        operands.reverse();
        same.or_else(|| given.get(&(converse(operation)?, operands)).copied())
    }

    /// What becomes of an operation that has schematic operands and no value so far.
    pub(super) fn undecided(
        &self,
        notation: Notation,
        operands: &[&'a Term<'a>],
    ) -> Outcome<'a, Option<&'a Term<'a>>> {
        let (terms, operands) = (self.terms(), Vec::from_iter(operands.iter().map(|it| self.resolved(it))));
        if let Some(value) = self.given(notation.operation, &operands) {
            return Ok(Some(value));
        }
        let is_known = |operand: &&'a Term<'a>| {
            operand.parts(|part| !part.is_ground).all(|part| !part.is_open() || part == terms.anything())
        };
        let base = |map: &'a Term<'a>| {
            std::iter::successors(Some(map), |link| link.operands.first().copied()).last().unwrap_or(map)
        };
        let needed = match (notation.operation, &operands[..]) {
            (Operation::LookUp, &[map, key])
            | (Operation::Binds, &[key, _, map])
            | (Operation::InDomain(_), &[key, map])
                if key.is_rigid && base(map).is_arbitrary() =>
            {
                terms.operation(Operation::LookUp, &[base(map), key])
            }
            _ => operands.iter().all(is_known).then(|| terms.node(notation.constructor, &operands)),
        };
        needed.map_or(Ok(None), |needed| Err(self.depends(needed)))
    }

    pub(super) fn depends(&self, needed: &'a Term<'a>) -> Miss<'a> {
        self.terms().doubt(&Vec::from_iter(needed.arbitrary_parts()));
        Miss::Depends(needed)
    }

    /// Requires that `name`, as a variable of one of the sorts `names`, is in no arbitrary part of `term`.
    pub(super) fn require_absent(&self, name: &'a Term<'a>, names: Sorts, term: &'a Term<'a>) -> Outcome<'a> {
        let (terms, absent) = (self.terms(), Operation::IsFree(false));
        let may_have = |part: &&'a Term<'a>| {
            matches!(part.head, Head::Arbitrary(it) if terms.grammar.may_use(it.sort, names))
                && self.given(absent, &[name, part]) != Some(terms.truth(true))
        };
        let part = self.resolved(term).arbitrary_parts().find(may_have);
        part.map_or(Ok(()), |part| Err(self.depends(terms.operation(absent, &[name, part]).unwrap_or(part))))
    }

    /// Requires that no arbitrary part of `seen` has the `name` that the side condition `written` makes.
    pub(super) fn require_new(
        &self,
        written: &'a Term<'a>,
        name: &'a Term<'a>,
        seen: &[&'a Term<'a>],
    ) -> Outcome<'a> {
        let (terms, truth) = (self.terms(), Some(self.terms().truth(true)));
        let sort = written.operands[0].metavariable().map(|it| it.sort).unwrap_or_default();
        let may_have = |part: &&'a Term<'a>| {
            matches!(part.head, Head::Arbitrary(it) if terms.grammar[it.sort].holds.contains(sort))
                && self.given(Operation::InDomain(false), &[name, part]) != truth
        };
        match seen.iter().flat_map(|term| term.arbitrary_parts()).find(may_have) {
            Some(part) if self.given(Operation::Fresh, &[name]) != truth => {
                terms.doubt(&[part]);
                Err(Miss::Depends(terms.rebuilt(written, &[name])))
            }
            _ => Ok(()),
        }
    }
}

/// The test that is true just where `test` is false.
fn opposite(test: Operation) -> Option<Operation> {
    use Operation::{AtLeast, AtMost, Equal, Greater, InDomain, IsFree, IsIn, Less, Unequal};
    match test {
        InDomain(truth) => Some(InDomain(!truth)),
        IsFree(truth) => Some(IsFree(!truth)),
        IsIn(truth) => Some(IsIn(!truth)),
        _ => partner(test, &[(Less, AtLeast), (Greater, AtMost), (Equal, Unequal)]),
    }
}

/// The operation that has the same value with its operands swapped.
fn converse(operation: Operation) -> Option<Operation> {
    use Operation::{Add, AtLeast, AtMost, Equal, Greater, Less, Multiply, Unequal};
    partner(
        operation,
        &[
            (Less, Greater),
            (AtMost, AtLeast),
            (Equal, Equal),
            (Unequal, Unequal),
            (Add, Add),
            (Multiply, Multiply),
        ],
    )
}

fn partner(operation: Operation, pairs: &[(Operation, Operation)]) -> Option<Operation> {
    pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).find(|(it, _)| *it == operation).map(|(_, other)| other)
}
