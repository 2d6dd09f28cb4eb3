//! Turns what was read into patterns, numbering its metavariables.

use typed_arena::Arena;

use super::model::{Base, Line, Notation, Pattern, Position, Range, Segment, Variable};
use crate::error::Error;
use crate::source::Span;
use crate::stack;
use crate::system::grammar::{
    ConstructorId, Index, MapId, Meaning, Metavariable, Operation, SortId, Sorts, Way,
};
use crate::system::term::{Head, Term, Terms};

#[derive(Default)]
pub struct PatternArenas<'a> {
    pub patterns: Arena<Pattern<'a>>,
    segments: Arena<Segment<'a>>,
    pub lines: Arena<Line<'a>>,
}

impl<'a> PatternArenas<'a> {
    pub fn node(&'a self, constructor: ConstructorId, operands: Vec<Pattern<'a>>) -> Pattern<'a> {
        let is_plain = operands.iter().all(Pattern::is_plain);
        Pattern::Node(constructor, self.patterns.alloc_extend(operands), is_plain)
    }
}

/// Makes the patterns of one rule or goal.
pub struct Patterns<'a> {
    arenas: &'a PatternArenas<'a>,
    terms: &'a Terms<'a>,
    pub variables: Vec<Variable<'a>>,
    numbers: rustc_hash::FxHashMap<&'a Term<'a>, usize>,
    pub families: Vec<Metavariable<'a>>,
}

/// The first and the last of a run, which differ only in their indices. Outside a run they are the same.
type Ends<'a> = (&'a Term<'a>, &'a Term<'a>);

impl<'a> Patterns<'a> {
    pub fn new(arenas: &'a PatternArenas<'a>, terms: &'a Terms<'a>, families: Vec<Metavariable<'a>>) -> Self {
        Self { arenas, terms, variables: Vec::new(), numbers: Default::default(), families }
    }

    /// The line that `ends` are, and the range that it is repeated over if they differ.
    pub fn line(&mut self, ends: Ends<'a>, span: Span) -> Result<(Line<'a>, Option<Range>), Error> {
        let mut range = None;
        let pattern = self.pattern(ends, &mut range).map_err(|error| error.at(span, ""))?;
        let form = if let Some(Meaning::Form(form)) = self.terms.meaning(ends.0) { Some(form) } else { None };
        let pattern = self.arenas.patterns.alloc(pattern);
        Ok((Line { span, written: ends.0, pattern, form, is_about_a_part: false }, range))
    }

    fn pattern(&mut self, (first, last): Ends<'a>, range: &mut Option<Range>) -> Result<Pattern<'a>, Error> {
        let meaning = self.terms.meaning(first);
        let constructor = match (first.head, last.head) {
            (Head::Meta(&a), Head::Meta(&b)) if a != b => return self.member(a, b, range),
            (a, b) if a != b && !(first.is_hole() && last.is_hole()) => return Err(unlike()),
            _ if first.is_ground && first == last && !matches!(meaning, Some(Meaning::Form(_))) => {
                return Ok(Pattern::Term(first));
            }
            (Head::Meta(metavariable), _)
                if let (Some(family), Some(position)) =
                    (self.family(*metavariable), self.position(metavariable.index)) =>
            {
                return Ok(Pattern::Member(family, position));
            }
            (Head::Node(ConstructorId::DOTS), _) => {
                return Err(Error::syntax("`…` stands between the first and the last of a sequence"));
            }
            (Head::Node(constructor), _) => constructor,
            _ => return Ok(Pattern::Variable(self.variable(first))),
        };
        if meaning == Some(Meaning::Append) {
            return self.sequence(constructor, (first, last), range);
        }
        let pairs = first.operands.iter().zip(last.operands);
        let operands =
            stack::grow(|| pairs.map(|(a, b)| self.pattern((a, b), range)).collect::<Result<Vec<_>, _>>())?;
        let name = |place: usize| first.operands[place].metavariable().map(|name| name.sort);
        let (operation, names) = match meaning {
            Some(Meaning::Written(map, way)) => return Ok(self.map(map, way, constructor, operands)),
            Some(Meaning::Operation(Operation::Holds)) => return Ok(operands[0]),
            Some(Meaning::Operation(operation @ Operation::Substitute)) => (operation, name(1)),
            Some(Meaning::Operation(operation @ Operation::Replace)) => (operation, name(2)),
            Some(Meaning::Operation(operation)) => (operation, name(0)),
            _ => return Ok(self.arenas.node(constructor, operands)),
        };
        let all = self.terms.grammar.sorts_of_names;
        let names = names
            .and_then(|sort| (self.terms.grammar[sort].included & all).iter().next())
            .or(all.iter().next());
        let notation = Notation { operation, constructor, names: names.unwrap_or_default() };
        Ok(Pattern::Operation(notation, self.arenas.patterns.alloc_extend(operands)))
    }

    /// A list's bindings are constructors, which a pattern can take off. A map's must be computed.
    fn map(
        &self,
        id: MapId,
        way: Way,
        constructor: ConstructorId,
        operands: Vec<Pattern<'a>>,
    ) -> Pattern<'a> {
        let map = self.terms.grammar[id];
        let empty = Pattern::Term(self.terms.node(map.empty, &[]));
        let Some(&(mut rows)) = operands.last() else { return empty };
        let parts = |pattern: Pattern<'a>| match pattern {
            Pattern::Term(term) => term.operands.iter().map(|&part| Pattern::Term(part)).collect(),
            _ => pattern.operands().to_vec(),
        };
        if !map.is_list || matches!(rows, Pattern::Sequence(..)) {
            let notation =
                Notation { operation: Operation::Extend(id), constructor, names: SortId::default() };
            return Pattern::Operation(notation, self.arenas.patterns.alloc_extend(operands));
        }
        let mut bindings = Vec::new();
        while let [before, row] = parts(rows)[..] {
            bindings.push(parts(row));
            rows = before;
        }
        let parent = if matches!(way, Way::Update | Way::Comma) { operands[0] } else { empty };
        bindings
            .into_iter()
            .rfold(parent, |parent, binding| self.arenas.node(map.bind, [vec![parent], binding].concat()))
    }

    fn sequence(
        &mut self,
        append: ConstructorId,
        ends: Ends<'a>,
        range: &mut Option<Range>,
    ) -> Result<Pattern<'a>, Error> {
        let ((nil, items), (_, lasts)) = (self.terms.items(ends.0), self.terms.items(ends.1));
        if items.len() != lasts.len() {
            return Err(unlike());
        }
        let (mut segments, mut nth) = (Vec::new(), 0);
        while nth < items.len() {
            let segment = match items[nth..] {
                [first, dots, last, ..] if dots.constructor() == Some(ConstructorId::DOTS) => {
                    let mut run = None;
                    let item =
                        if ends.0 == ends.1 { self.pattern((first, last), &mut run) } else { Err(unlike()) }?;
                    Segment { item, range: Some(run.ok_or_else(unindexed)?) }
                }
                _ => Segment { item: self.pattern((items[nth], lasts[nth]), range)?, range: None },
            };
            nth += if segment.range.is_some() { 3 } else { 1 };
            segments.push(segment);
        }
        Ok(match segments.iter().any(|segment| segment.range.is_some()) {
            true => Pattern::Sequence(append, self.arenas.segments.alloc_extend(segments)),
            false => segments.iter().fold(Pattern::Term(nil), |before, segment| {
                self.arenas.node(append, vec![before, segment.item])
            }),
        })
    }

    /// What runs from `first` to `last`. The first such pair of a run sets its `range`.
    fn member(
        &mut self,
        first: Metavariable<'a>,
        last: Metavariable<'a>,
        range: &mut Option<Range>,
    ) -> Result<Pattern<'a>, Error> {
        let (from, to) = self.position(first.index).zip(self.position(last.index)).ok_or_else(unindexed)?;
        let range = *range.get_or_insert(Range { from, to });
        let offset = from.offset - range.from.offset;
        let shifted = |position: Position| Position { offset: position.offset + offset, ..position };
        if first.family() != last.family() || from != shifted(range.from) || to != shifted(range.to) {
            return Err(unlike());
        }
        let family = self.family(first).unwrap_or_else(|| {
            self.families.push(first.family());
            self.families.len() - 1
        });
        Ok(Pattern::Member(family, Position { base: Base::Turn, offset }))
    }

    fn family(&self, member: Metavariable<'a>) -> Option<usize> {
        self.families.iter().position(|family| *family == member.family())
    }

    fn position(&mut self, index: Index) -> Option<Position> {
        const LETTERS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
        let (letter, offset) = match index {
            Index::Number(offset) => return Some(Position { base: Base::Zero, offset }),
            Index::Letter(letter, offset) => (LETTERS.matches(letter).next()?, offset),
            Index::None | Index::Label(_) => return None,
        };
        let grammar = self.terms.grammar;
        let declared =
            grammar.metavariable(letter).filter(|index| grammar[index.sort].within.contains(SortId::INTEGER));
        let index = declared.unwrap_or(Metavariable {
            sort: SortId::INTEGER,
            name: letter,
            index: Index::None,
            primes: 0,
        });
        Some(Position { base: Base::Variable(self.variable(self.terms.metavariable(index))), offset })
    }

    fn variable(&mut self, written: &'a Term<'a>) -> usize {
        let mut add = |sorts| {
            self.variables.push(Variable { written, sorts });
            self.variables.len() - 1
        };
        if written.is_hole() {
            add(Sorts::EMPTY)
        } else {
            *self.numbers.entry(written).or_insert_with(|| add(written.sorts))
        }
    }
}

fn unlike() -> Error {
    Error::syntax("the two sides of this `…` differ in more than their index")
        .help("every index must move by the same steps, as in `e₁ ⇒ v₁   …   eₙ ⇒ vₙ`")
}

pub fn unindexed() -> Error {
    Error::syntax("the two sides of this `…` need indices").help("write them as in `e₁, …, eₙ`; an index is a number, a letter, or a letter and a number as in `e_{n-1}`")
}
