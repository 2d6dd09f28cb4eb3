//! Turns what was read into patterns, numbering its metavariables.

use typed_arena::Arena;

use super::model::{Base, Line, Notation, Pattern, Position, Range, Segment, Turns, Variable, Variables};
use super::quantifiers::Quantifier;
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
    pub variables: Arena<Variables<'a>>,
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
    /// The letters of the quantifiers that the next line is under.
    pub quantified: Vec<char>,
    /// The metavariables of the whole rule, each as often as it stands there.
    pub leaves: Vec<&'a Term<'a>>,
    is_negated: bool,
}

/// The first and the last of a run, which differ only in their indices. Outside a run they are the same.
type Ends<'a> = (&'a Term<'a>, &'a Term<'a>);

impl<'a> Patterns<'a> {
    pub fn new(arenas: &'a PatternArenas<'a>, terms: &'a Terms<'a>, families: Vec<Metavariable<'a>>) -> Self {
        let (variables, numbers, quantified, leaves, is_negated) = Default::default();
        Self { arenas, terms, variables, numbers, families, quantified, leaves, is_negated }
    }

    /// That of a rule, or the left side of a clause.
    pub fn conclusion(&mut self, written: &'a Term<'a>, span: Span) -> Result<Line<'a>, Error> {
        let (line, _) = self.line((written, written), span)?;
        Ok(match *line.pattern {
            Pattern::Operation(Notation { operation: Operation::Call(form), constructor, .. }, arguments) => {
                Line {
                    pattern: self.arenas.patterns.alloc(self.arenas.node(constructor, arguments.to_vec())),
                    form: Some(form),
                    ..line
                }
            }
            _ => line,
        })
    }

    /// The range of `quantifier`, which the lines after it are under.
    pub fn quantify(&mut self, quantifier: &Quantifier, span: Span) -> Result<Range, Error> {
        let (level, most) = (self.quantified.len() + 1, Turns::default().len() - 1);
        let ends = self.position(quantifier.from).zip(self.position(quantifier.to)).filter(|_| level <= most);
        let (from, to) =
            ends.ok_or_else(|| Error::syntax(format!("a line has at most {most} quantifiers")).at(span, ""))?;
        self.quantified.push(quantifier.letter);
        Ok(Range { from, to, level })
    }

    /// The line that `ends` are, and the range that it is repeated over if they differ.
    pub fn line(&mut self, ends: Ends<'a>, span: Span) -> Result<(Line<'a>, Option<Range>), Error> {
        let mut range = None;
        let pattern = self.pattern(ends, &mut range).map_err(|error| error.at(span, ""))?;
        let form = self.terms.form(ends.0);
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
            // What is used only in `not (…)` may be any term.
            (Head::Hole(_) | Head::Meta(_), _)
                if self.is_negated && (first.is_hole() || self.is_lone(first)) =>
            {
                return Ok(Pattern::Term(self.terms.anything()));
            }
            (Head::Meta(&metavariable), _) if let Some(pattern) = self.quantified(metavariable) => {
                return Ok(pattern);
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
        let (pairs, was_negated) = (first.operands.iter().zip(last.operands), self.is_negated);
        self.is_negated |= meaning == Some(Meaning::Operation(Operation::Underivable));
        let operands =
            stack::grow(|| pairs.map(|(a, b)| self.pattern((a, b), range)).collect::<Result<Vec<_>, _>>())?;
        self.is_negated = was_negated;
        let (operation, name) = match meaning {
            Some(Meaning::Written(map, way)) => return Ok(self.map(map, way, constructor, operands)),
            Some(Meaning::Operation(Operation::Holds)) => return Ok(operands[0]),
            Some(Meaning::Operation(operation @ Operation::Substitute(body))) => {
                (operation, self.replaced(first.operands[1 - body])?)
            }
            Some(Meaning::Operation(operation)) => {
                (operation, first.operands.first().and_then(|it| it.metavariable()).map(|it| it.sort))
            }
            _ => return Ok(self.arenas.node(constructor, operands)),
        };
        let all = self.terms.grammar.sorts_of_names;
        let names = name
            .and_then(|sort| (self.terms.grammar[sort].included & all).iter().next())
            .or(all.iter().next());
        let notation = Notation { operation, constructor, names: names.unwrap_or_default() };
        Ok(Pattern::Operation(notation, self.arenas.patterns.alloc_extend(operands)))
    }

    fn is_lone(&self, written: &'a Term<'a>) -> bool {
        let is_member = written
            .metavariable()
            .is_some_and(|it| self.family(it).is_some() || self.level(it.index).is_some());
        !is_member && self.leaves.iter().filter(|&&leaf| leaf == written).count() == 1
    }

    /// The `i` of a quantifier, or a metavariable that has it for its index.
    fn quantified(&mut self, metavariable: Metavariable<'a>) -> Option<Pattern<'a>> {
        let Metavariable { name, index, primes, .. } = metavariable;
        if let (Ok(letter), Index::None, 0) = (name.parse(), index, primes) {
            return self
                .level(Index::Letter(letter, 0))
                .map(|level| Pattern::Index(Position { base: Base::Turn(level), offset: 0 }));
        }
        let position = self.level(index).and_then(|_| self.position(index))?;
        Some(Pattern::Member(self.join_family(metavariable), position))
    }

    fn level(&self, index: Index) -> Option<usize> {
        let Index::Letter(letter, _) = index else { return None };
        self.quantified.iter().rposition(|&bound| bound == letter).map(|nth| nth + 1)
    }

    /// The sort of the names that `replacements` are for, if a metavariable says.
    fn replaced(&self, replacements: &'a Term<'a>) -> Result<Option<SortId>, Error> {
        let sort = |row: &'a Term<'a>| match self.terms.meaning(row)? {
            Meaning::Replacement(name) => row.operands[name].metavariable().map(|name| name.sort),
            _ => None,
        };
        let sorts: Sorts = self.terms.items(replacements).1.into_iter().filter_map(sort).collect();
        match sorts.iter().count() {
            0 | 1 => Ok(sorts.iter().next()),
            _ => Err(Error::syntax("one substitution is for names of one sort")
                .help("write a second pair of brackets")),
        }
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
        let computed = |operation, operands| {
            let notation = Notation { operation, constructor, names: SortId::default() };
            Pattern::Operation(notation, self.arenas.patterns.alloc_extend(operands))
        };
        if map.is_collection {
            return computed(Operation::Gather(id), operands);
        }
        let parts = |pattern: Pattern<'a>| match pattern {
            Pattern::Term(term) => term.operands.iter().map(|&part| Pattern::Term(part)).collect(),
            _ => pattern.operands().to_vec(),
        };
        if !map.is_list() || matches!(rows, Pattern::Sequence(..)) {
            return computed(Operation::Extend(id), operands);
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
        let range = *range.get_or_insert(Range { from, to, level: 0 });
        let offset = from.offset - range.from.offset;
        let shifted = |position: Position| Position { offset: position.offset + offset, ..position };
        if first.family() != last.family() || from != shifted(range.from) || to != shifted(range.to) {
            return Err(unlike());
        }
        Ok(Pattern::Member(self.join_family(first), Position { base: Base::Turn(0), offset }))
    }

    fn join_family(&mut self, member: Metavariable<'a>) -> usize {
        self.family(member).unwrap_or_else(|| {
            self.families.push(member.family());
            self.families.len() - 1
        })
    }

    fn family(&self, member: Metavariable<'a>) -> Option<usize> {
        self.families.iter().position(|family| *family == member.family())
    }

    fn position(&mut self, index: Index) -> Option<Position> {
        const LETTERS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
        let (letter, offset) = match index {
            Index::Number(offset) => return Some(Position { base: Base::Zero, offset }),
            Index::Letter(_, offset) if let Some(level) = self.level(index) => {
                return Some(Position { base: Base::Turn(level), offset });
            }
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
