//! Builds the term that a pattern stands for, and fits a pattern to a term.

use super::scope::{Halt, Miss, Scope};
use super::unify::Outcome;
use crate::stack;
use crate::system::grammar::{ConstructorId, MapId, Operation, Sorts};
use crate::system::rules::{Base, Notation, Pattern, Position, Range, Segment};
use crate::system::term::Term;

/// How much of a pattern is worked.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// Only what is plain. The rest is left for later.
    Plain,
    /// Also sequences, as far as their lengths can be told. With `true`, a binding is also taken off a map.
    Shape(bool),
    /// Everything. A family may gain members.
    Taking,
    /// Everything. A member that nothing has given is a miss.
    Giving,
    /// Operations are written out and not computed, as in a side condition that is shown.
    Quoted,
}

impl<'a> Scope<'a> {
    pub fn build(&mut self, pattern: &'a Pattern<'a>, extent: Extent) -> Outcome<'a, &'a Term<'a>> {
        let terms = self.terms();
        match *pattern {
            Pattern::Term(term) => Ok(term),
            Pattern::Variable(variable) => Ok(self.variable(variable)),
            Pattern::Node(constructor, operands, _) => {
                self.with_operands(operands, extent, |_, operands| Ok(terms.node(constructor, operands)))
            }
            _ if matches!(extent, Extent::Plain | Extent::Shape(_)) => Ok(self.fresh(Sorts::EMPTY)),
            Pattern::Member(family, position) => self.member(family, position, extent),
            _ if extent != Extent::Quoted
                && let Some((map, [parent, key, value])) = pattern.one_binding()
                && let (parent, key, value) =
                    (self.build(parent, extent)?, self.build(key, extent)?, self.build(value, extent)?)
                && let Some(extended) = self.with_binding(map, parent, key, value) =>
            {
                Ok(extended)
            }
            Pattern::Operation(notation, operands) => {
                self.with_operands(operands, extent, |scope, operands| match extent {
                    Extent::Quoted => Ok(terms.node(notation.constructor, operands)),
                    _ if let Some(value) = scope.compute(notation, operands)? => Ok(value),
                    _ => {
                        let result = scope.fresh(Sorts::EMPTY);
                        scope.post(notation, operands, result).map(|()| result)
                    }
                })
            }
            Pattern::Sequence(append, segments) => {
                let mut items = Vec::new();
                self.each_item(segments, |scope, item| {
                    scope
                        .build(item, if extent == Extent::Giving { Extent::Taking } else { extent })
                        .map(|item| items.push(item))
                })?;
                Ok(terms.sequence(append, items))
            }
        }
    }

    fn with_operands<T>(
        &mut self,
        patterns: &'a [Pattern<'a>],
        extent: Extent,
        then: impl FnOnce(&mut Self, &[&'a Term<'a>]) -> Outcome<'a, T>,
    ) -> Outcome<'a, T> {
        // Most have two operands, and are worth building with no allocation.
        stack::grow(|| match patterns {
            [a, b] => {
                let operands = [self.build(a, extent)?, self.build(b, extent)?];
                then(self, &operands)
            }
            _ => {
                let operands = patterns
                    .iter()
                    .map(|pattern| self.build(pattern, extent))
                    .collect::<Outcome<Vec<_>>>()?;
                then(self, &operands)
            }
        })
    }

    pub fn fit(&mut self, pattern: &'a Pattern<'a>, term: &'a Term<'a>, extent: Extent) -> Outcome<'a> {
        let term = self.head(term).untied();
        let unfit = |miss| match miss {
            Miss::Clash | Miss::Circular => Miss::Unfit(pattern, term, matches!(miss, Miss::Circular)),
            _ => miss,
        };
        let is_whole = matches!(extent, Extent::Taking | Extent::Giving);
        match *pattern {
            _ if term.is_blank() => Ok(()),
            Pattern::Variable(variable) if term.is_ground && self.values[self.base + variable].is_none() => {
                self.bind(self.base + variable, self.variables[variable].sorts, term).map_err(unfit)
            }
            Pattern::Node(constructor, operands, _)
                if term.place().is_none() && !self.has_named_binder(constructor, operands) =>
            {
                if term.constructor() != Some(constructor) {
                    return Err(unfit(Miss::Clash));
                }
                let mut pairs = operands.iter().zip(term.operands);
                stack::grow(|| pairs.try_for_each(|(pattern, term)| self.fit(pattern, term, extent)))
            }
            Pattern::Sequence(append, segments) if extent != Extent::Plain => {
                match self.fit_sequence(append, segments, term, extent) {
                    Err(Miss::Unmeasured(_)) if !is_whole => Ok(()),
                    fitted => fitted.map_err(unfit),
                }
            }
            Pattern::Operation(notation @ Notation { operation: Operation::Extend(map), .. }, operands)
                if is_whole || extent == Extent::Shape(true) =>
            {
                let extent = if is_whole { extent } else { Extent::Taking };
                self.with_operands(operands, extent, |scope, operands| {
                    scope.fit_extension(map, notation, operands, term)
                })
                .map_err(unfit)
            }
            Pattern::Operation(notation, operands) if is_whole => {
                self.with_operands(operands, Extent::Giving, |scope, operands| {
                    scope.post(notation, operands, term)
                })
            }
            Pattern::Member(family, position) if is_whole || self.index(position).is_some() => {
                let member = self.member(family, position, if is_whole { extent } else { Extent::Taking })?;
                self.unify(member, term).map_err(unfit)
            }
            Pattern::Sequence(..) | Pattern::Operation(..) | Pattern::Member(..) => Ok(()),
            _ => {
                let built = self.build(pattern, extent)?;
                self.unify(built, term).map_err(unfit)
            }
        }
    }

    /// Whether a binder of the pattern has a name already, so that a term may have to be renamed to fit.
    fn has_named_binder(&self, constructor: ConstructorId, operands: &[Pattern<'a>]) -> bool {
        self.terms().grammar[constructor].scopes.iter().any(|&(binder, _)| match operands[binder] {
            Pattern::Variable(variable) => {
                self.values[self.base + variable].is_some() && operands.iter().all(Pattern::is_plain)
            }
            other => matches!(other, Pattern::Term(_)),
        })
    }

    /// Where the map is known and what it extends is not, the bindings are taken off it.
    fn fit_extension(
        &mut self,
        id: MapId,
        notation: Notation,
        operands: &[&'a Term<'a>],
        whole: &'a Term<'a>,
    ) -> Outcome<'a> {
        let (terms, map) = (self.terms(), self.terms().grammar[id]);
        let &[parent, rows] = operands else { return self.post(notation, operands, whole) };
        let rows = terms.items(self.resolved(rows)).1;
        if map.is_list
            || self.is_map(parent)
            || !self.is_map(whole)
            || rows.iter().any(|row| !row.operands[0].is_ground)
        {
            return self.post(notation, operands, whole);
        }
        let mut rest = self.resolved(whole);
        for row in rows {
            let split = self.split(rest, row.operands[0]).ok_or(Miss::Clash)?;
            self.unify(row.operands[1], split.value)?;
            rest = split
                .newer
                .into_iter()
                .rfold(split.older, |parent, (key, value)| terms.node(map.bind, &[parent, key, value]));
        }
        self.unify(parent, rest)
    }

    fn fit_sequence(
        &mut self,
        append: ConstructorId,
        segments: &'a [Segment<'a>],
        term: &'a Term<'a>,
        extent: Extent,
    ) -> Outcome<'a> {
        let (start, items) = self.terms().items(self.resolved(term));
        let extent = if extent == Extent::Giving { Extent::Taking } else { extent };
        if start.place().is_some() {
            let mut built = Vec::new();
            self.each_item(segments, |scope, item| scope.build(item, extent).map(|item| built.push(item)))?;
            return self.unify(self.terms().sequence(append, built), term);
        }
        self.measure(segments, items.len() as i64)?;
        let mut items = items.into_iter();
        self.each_item(segments, |scope, item| scope.fit(item, items.next().ok_or(Miss::Clash)?, extent))?;
        items.next().map_or(Ok(()), |_| Err(Miss::Clash))
    }

    /// Finds the indices that give `segments` that `length`. With several to find, the first is guessed.
    fn measure(&mut self, segments: &[Segment<'a>], length: i64) -> Outcome<'a> {
        let (mut fixed, mut open) = (0_i64, Vec::<(usize, i64)>::new());
        for Range { from, to } in segments.iter().filter_map(|segment| segment.range) {
            for (position, sign) in [(from, -1), (to, 1)] {
                match (self.index(position), position.base) {
                    (None, Base::Variable(variable)) => {
                        fixed = fixed.saturating_add(sign * position.offset);
                        match open.iter_mut().find(|(own, _)| *own == variable) {
                            Some((_, times)) => *times += sign,
                            None => open.push((variable, sign)),
                        }
                    }
                    (index, _) => fixed = fixed.saturating_add(sign * index.unwrap_or(0)),
                }
            }
        }
        let lacking = (length - segments.len() as i64).saturating_sub(fixed);
        match open[..] {
            [] => Ok(()),
            [(variable, times)] if times != 0 => {
                self.unify(self.variable(variable), self.terms().integer((lacking / times).into()))
            }
            [(variable, _), ..] => Err(Miss::Guess(variable, 0, length + 1)),
        }
    }

    fn each_item(
        &mut self,
        segments: &'a [Segment<'a>],
        mut visit: impl FnMut(&mut Self, &'a Pattern<'a>) -> Outcome<'a>,
    ) -> Outcome<'a> {
        let outer = self.turn;
        let visited = segments.iter().try_for_each(|segment| {
            self.turns(segment.range.unwrap_or(Range::only(outer)))?.try_for_each(|turn| {
                self.turn = turn;
                visit(self, &segment.item)
            })
        });
        self.turn = outer;
        visited
    }

    /// A range may be empty, as `e₁, …, e₀` is, but no shorter.
    pub fn turns(&self, range: Range) -> Outcome<'a, std::ops::RangeInclusive<i64>> {
        let index = |position: Position| match (self.index(position), position.base) {
            (None, Base::Variable(variable)) => Err(Miss::Unmeasured(variable)),
            (index, _) => index.ok_or(Miss::Clash),
        };
        let (from, to) = (index(range.from)?, index(range.to)?);
        match usize::try_from(to - from + 1) {
            Ok(length) if length > self.store.limits.nodes.max(1 << 16) => {
                Err(Miss::Halt(Halt::Limit(crate::limits::Limit::Nodes)))
            }
            Ok(_) => Ok(from..=to),
            Err(_) => Err(Miss::Clash),
        }
    }

    /// An index too large for any sequence counts as the largest.
    fn index(&self, Position { base, offset }: Position) -> Option<i64> {
        let base = match base {
            Base::Zero => 0,
            Base::Turn => self.turn,
            Base::Variable(variable) => {
                i32::try_from(self.variable(variable).integer()?).unwrap_or(i32::MAX).into()
            }
        };
        Some(base + offset)
    }

    fn member(&mut self, family: usize, position: Position, extent: Extent) -> Outcome<'a, &'a Term<'a>> {
        let Some(index) = self.index(position) else {
            let mut indices = self
                .rare()
                .members
                .range((family, i64::MIN)..=(family, i64::MAX))
                .map(|((_, index), _)| index - position.offset);
            return Err(match (position.base, indices.next(), indices.next_back()) {
                (Base::Variable(variable), Some(first), last) => {
                    Miss::Guess(variable, first, last.unwrap_or(first))
                }
                _ => Miss::Clash,
            });
        };
        if let Some(&known) = self.rare().members.get(&(family, index)) {
            return Ok(self.head(known));
        }
        if extent == Extent::Giving && matches!(position.base, Base::Variable(_)) {
            return Err(Miss::NoMember(family, index));
        }
        let member = self.fresh(self.terms().grammar[self.families[family].sort].within);
        Ok(self.rare().members.entry((family, index)).or_insert(member))
    }
}

impl Range {
    fn only(offset: i64) -> Self {
        let position = Position { base: Base::Zero, offset };
        Self { from: position, to: position }
    }
}
