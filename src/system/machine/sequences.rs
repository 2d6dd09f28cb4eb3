//! Patterns with a `…`: the lengths of their runs, and the members of their families.

use super::miss::{Choice, Halt, Miss, Options, Outcome};
use super::scope::{Pass, Scope};
use crate::limits::Limit;
use crate::system::grammar::ConstructorId;
use crate::system::rules::{Base, Pattern, Position, Range, Segment};
use crate::system::term::Term;

impl<'a> Scope<'a> {
    pub(super) fn build_sequence(
        &mut self,
        append: ConstructorId,
        segments: &'a [Segment<'a>],
        pass: Pass,
    ) -> Outcome<'a, &'a Term<'a>> {
        let (mut items, pass) = (Vec::new(), if pass == Pass::Using { Pass::Defining } else { pass });
        self.each_item(segments, |scope, item| scope.build(item, pass).map(|item| items.push(item)))?;
        Ok(self.terms().sequence(append, items))
    }

    pub(super) fn fit_sequence(
        &mut self,
        append: ConstructorId,
        segments: &'a [Segment<'a>],
        term: &'a Term<'a>,
        pass: Pass,
    ) -> Outcome<'a> {
        let (start, items) = self.terms().items(self.resolved(term));
        let pass = if pass == Pass::Using { Pass::Defining } else { pass };
        if start.place().is_some() {
            let built = self.build_sequence(append, segments, pass)?;
            return self.unify(built, term);
        }
        self.measure(segments, items.len() as i64)?;
        let mut items = items.into_iter();
        self.each_item(segments, |scope, item| scope.fit(item, items.next().ok_or(Miss::Clash)?, pass))?;
        items.next().map_or(Ok(()), |_| Err(Miss::Clash))
    }

    /// Finds the indices that give `segments` that `length`. With several to find, the first is a choice.
    fn measure(&mut self, segments: &[Segment<'a>], length: i64) -> Outcome<'a> {
        let (mut fixed, mut open) = (0_i64, Vec::<(usize, i64)>::new());
        for Range { from, to, .. } in segments.iter().filter_map(|segment| segment.range) {
            for (position, sign) in [(from, -1), (to, 1)] {
                match (self.index(position), position.base) {
                    (None, Base::Variable(variable)) => {
                        fixed = fixed.saturating_add(sign * position.offset);
                        match open.iter_mut().find(|(known, _)| *known == variable) {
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
            [(variable, _), ..] => Err(self.choice_of_index(variable, 0..=length + 1)),
        }
    }

    fn each_item(
        &mut self,
        segments: &'a [Segment<'a>],
        mut visit: impl FnMut(&mut Self, &'a Pattern<'a>) -> Outcome<'a>,
    ) -> Outcome<'a> {
        let outer = self.turn;
        let visited = segments.iter().try_for_each(|segment| {
            segment.range.map_or(Ok(outer[0]..=outer[0]), |range| self.turns(range))?.try_for_each(|turn| {
                self.turn[0] = turn;
                visit(self, &segment.item)
            })
        });
        self.turn = outer;
        visited
    }

    /// A range may be empty, as `e₁, …, e₀` is, but no shorter.
    pub fn turns(&self, range: Range) -> Outcome<'a, std::ops::RangeInclusive<i32>> {
        let index = |position: Position| match (self.index(position), position.base) {
            (None, Base::Variable(variable)) => {
                Err(Miss::Choice(Choice { unknown: self.variable(variable), options: Options::Lengths }))
            }
            (index, _) => index.ok_or(Miss::Clash),
        };
        let (from, to) = (index(range.from)?, index(range.to)?);
        match usize::try_from(to - from + 1) {
            Ok(length) if length > self.universe.limits.nodes.max(1 << 16) => {
                Err(Miss::Halt(Halt::Limit(Limit::Nodes)))
            }
            Ok(_) if let (Ok(from), Ok(to)) = (i32::try_from(from), i32::try_from(to)) => Ok(from..=to),
            _ => Err(Miss::Clash),
        }
    }

    /// An index too large for any sequence counts as the largest.
    pub(super) fn index(&self, Position { base, offset }: Position) -> Option<i64> {
        let base = match base {
            Base::Zero => 0,
            Base::Turn(level) => self.turn[level].into(),
            Base::Variable(variable) => {
                i32::try_from(self.variable(variable).integer()?).unwrap_or(i32::MAX).into()
            }
        };
        Some(base + offset)
    }

    /// The member of `family` at `position`. If that is open, it is a choice among the members that `may_be` it.
    pub(super) fn member(
        &mut self,
        family: usize,
        position: Position,
        pass: Pass,
        may_be: impl Fn(&'a Term<'a>) -> bool,
    ) -> Outcome<'a, &'a Term<'a>> {
        let Some(index) = self.index(position) else {
            let all = self.members.range((family, i64::MIN)..=(family, i64::MAX));
            let (Base::Variable(variable), Some(first)) = (position.base, all.clone().next()) else {
                return Err(Miss::Clash);
            };
            // Where none can be it, the first is tried all the same, so that the miss says what was wrong.
            let mut fitting = Vec::from_iter(all.filter(|(_, member)| may_be(self.walk(member))));
            fitting.extend(fitting.is_empty().then_some(first));
            return Err(
                self.choice_of_index(variable, fitting.iter().map(|((_, index), _)| index - position.offset))
            );
        };
        if let Some(&known) = self.members.get(&(family, index)) {
            return Ok(self.walk(known));
        }
        if pass == Pass::Using && matches!(position.base, Base::Variable(_)) {
            return Err(Miss::NoMember(family, index));
        }
        let member = self.new_unknown(self.terms().grammar[self.variables.families[family].sort].within);
        Ok(self.members.entry((family, index)).or_insert(member))
    }

    fn choice_of_index(&self, variable: usize, indices: impl Iterator<Item = i64>) -> Miss<'a> {
        let indices = Vec::from_iter(indices.map(|index| self.terms().integer(index.into())));
        self.terms().spend(indices.len());
        Miss::Choice(Choice {
            unknown: self.variable(variable),
            options: Options::Among(self.terms().list(&indices)),
        })
    }
}
