//! Adds sorts, terminals, constructors and productions to a grammar, each once.

use super::metavariable::Metavariable;
use super::model::{Alternative, Constructor, Grammar, Item, Meaning, Production, Sort, Terminal};
use super::sets::{ConstructorId, Constructors, Id, ProductionId, SortId, Sorts, TerminalId, Terminals};
use super::word::{Kind, Word};
use crate::error::Error;
use crate::source::Span;

/// The most terminals and operands of one production.
const MOST_ITEMS: usize = 60;

/// A production whose sort is not yet said.
pub struct Draft {
    pub items: Vec<Item>,
    pub operands: Vec<SortId>,
}

impl<'a> Grammar<'a> {
    /// One with only the sorts and constructors that have fixed numbers.
    pub(super) fn new() -> Result<Self, Error> {
        let mut grammar = Self::default();
        grammar.sorts.resize_with(SortId::PREMISE.index() + 1, Sort::default);
        grammar[SortId::INTEGER].alternatives.push(Alternative::Integers);
        grammar[SortId::PREMISE].alternatives.push(Alternative::Sort(SortId::JUDGMENT));
        [SortId::JUDGMENT, SortId::PREMISE].into_iter().for_each(|sort| grammar[sort].is_inner = true);
        for truth in ["true", "false"] {
            let draft = grammar.template(truth, &[], false)?;
            grammar.alternative(SortId::BOOLEAN, draft, Meaning::Own, 0)?;
        }
        for items in [Vec::new(), grammar.template("…", &[], false)?.items, Vec::new(), Vec::new()] {
            grammar.new_constructor(items, Meaning::Own)?;
        }
        let group = grammar.template("(~_~)", &[], true)?.items;
        grammar.new_constructor(group, Meaning::Group)?;
        for _ in [ConstructorId::NAMES, ConstructorId::PATH, ConstructorId::REDEX] {
            grammar.new_constructor(Vec::new(), Meaning::Group)?;
        }
        Ok(grammar)
    }

    pub(super) fn add_sort(&mut self, sort: Sort<'a>) -> Result<SortId, Error> {
        room(self.sorts.len(), Sorts::ROOM, "sorts and sequences")
            .map_err(|error| error.at(sort.span, ""))?;
        self.sorts.push(sort);
        Ok(SortId::at(self.sorts.len() - 1))
    }

    pub(super) fn inner_sort(&mut self, span: Span) -> Result<SortId, Error> {
        self.add_sort(Sort { is_inner: true, span, ..Sort::default() })
    }

    pub(super) fn add_terminal(&mut self, text: &'a str, is_in_goals: bool) -> Result<TerminalId, Error> {
        let id = self.terminal(text).unwrap_or(TerminalId::at(self.terminals.len()));
        if id.index() == self.terminals.len() {
            room(id.index(), Terminals::ROOM, "terminals")?;
            self.terminals.push(Terminal { text, is_in_goals, is_own: false });
        }
        self[id].is_in_goals |= is_in_goals;
        Ok(id)
    }

    pub(super) fn new_constructor(
        &mut self,
        items: Vec<Item>,
        meaning: Meaning,
    ) -> Result<ConstructorId, Error> {
        room(self.constructors.len(), Constructors::ROOM, "productions of different shapes")?;
        let (productions, rank, scopes, bound, fences) = Default::default();
        self.constructors.push(Constructor { items, meaning, productions, rank, scopes, bound, fences });
        Ok(ConstructorId::at(self.constructors.len() - 1))
    }

    pub(super) fn constructor(&self, items: &[Item], meaning: Meaning) -> Option<ConstructorId> {
        let is_it = |known: &Constructor| {
            known.meaning == meaning && known.shape().eq(items.iter().map(|item| item.terminal))
        };
        self.constructors.iter().position(is_it).map(ConstructorId::at)
    }

    pub(super) fn production(
        &mut self,
        sort: SortId,
        constructor: ConstructorId,
        operands: Vec<SortId>,
    ) -> ProductionId {
        let id = ProductionId::at(self.productions.len());
        self.productions.push(Production { sort, constructor, operands, lone: None, cost: 0 });
        self[constructor].productions.push(id);
        self[sort].alternatives.push(Alternative::Production(id));
        id
    }

    /// Adds `draft` to `sort`.
    pub(super) fn alternative(
        &mut self,
        sort: SortId,
        draft: Draft,
        meaning: Meaning,
        cost: u32,
    ) -> Result<ProductionId, Error> {
        let constructor = match self.constructor(&draft.items, meaning) {
            Some(known) => known,
            None => self.new_constructor(draft.items, meaning)?,
        };
        let id = self.production(sort, constructor, draft.operands);
        self[id].cost = cost;
        Ok(id)
    }

    /// One of `derive`'s own notations. In `template`, `_` is an operand and `~` parts two tokens with no space.
    pub(super) fn template(
        &mut self,
        template: &'a str,
        operands: &[SortId],
        is_in_goals: bool,
    ) -> Result<Draft, Error> {
        let mut items = Vec::new();
        for (nth, token) in template.split_whitespace().flat_map(|run| run.split('~').enumerate()) {
            let terminal = if token == "_" { None } else { Some(self.add_terminal(token, is_in_goals)?) };
            items.push(Item { terminal, is_spaced: nth == 0 && !items.is_empty() });
        }
        Ok(Draft { items, operands: operands.to_vec() })
    }

    /// What a file wrote. A sequence in it becomes one operand, of a sort of its own.
    pub(super) fn draft(&mut self, words: &[Word<'a>]) -> Result<Draft, Error> {
        let mut draft = Draft { items: Vec::new(), operands: Vec::new() };
        let mut rest = words;
        if let Some(word) = words.get(MOST_ITEMS) {
            return Err(
                Error::syntax(format!("a production has at most {MOST_ITEMS} parts")).at(word.span, "")
            );
        }
        while !rest.is_empty() {
            let sequence = Sequence::first_in(rest)?;
            for word in &rest[..sequence.as_ref().map_or(rest.len(), |sequence| sequence.start)] {
                let terminal =
                    if let Kind::Terminal(text) = word.kind { Some(self.own_terminal(text)?) } else { None };
                draft.items.push(Item { terminal, is_spaced: word.is_spaced });
                draft.operands.extend(word.metavariable().map(|metavariable| metavariable.sort));
            }
            let Some(Sequence { start, item, separator, end }) = sequence else { break };
            let separator = self.draft(separator)?.items;
            let item_sort = self.item_sort(item)?;
            // The item after the dots shows how the separator is spaced.
            let last = Item { terminal: None, is_spaced: rest[end - item.len()].is_spaced };
            let items = [&[Item { terminal: None, is_spaced: false }], &separator[..], &[last]].concat();
            draft.items.push(Item { terminal: None, is_spaced: rest[start].is_spaced });
            let (mut sort, append) = self.sequence_sort(items, item_sort, rest[start].span)?;
            let mut end = end;
            if let Some((focus, later)) = sequence.and_then(|sequence| sequence.focus(rest, self)) {
                // `v, …, v, E, e, …, e` is one sequence, which has had its hole or has just come to it.
                let (focus, item) = (self.item_sort(focus)?, self.item_sort(later.item)?);
                let before = std::mem::replace(&mut sort, self.inner_sort(rest[start].span)?);
                self.production(sort, append, vec![before, focus]);
                self.production(sort, append, vec![sort, item]);
                self.contexts.sorts |= Sorts::from_iter([sort, focus]);
                end = later.end;
            }
            draft.operands.push(sort);
            rest = &rest[end..];
        }
        draft.items.iter_mut().take(1).for_each(|first| first.is_spaced = false);
        Ok(draft)
    }

    pub(super) fn own_terminal(&mut self, text: &'a str) -> Result<TerminalId, Error> {
        let id = self.add_terminal(text, true)?;
        self[id].is_own = true;
        Ok(id)
    }

    pub(super) fn item_sort(&mut self, item: &[Word<'a>]) -> Result<SortId, Error> {
        if let [Word { kind: Kind::Metavariable(lone), .. }] = item {
            return Ok(lone.sort);
        }
        let (sort, draft) = (self.inner_sort(item[0].span)?, self.draft(item)?);
        self.alternative(sort, draft, Meaning::Row, 0).map(|_| sort)
    }

    /// The sort of sequences of `item`, and the constructor that appends one, which is written as `items`.
    pub(super) fn sequence_sort(
        &mut self,
        items: Vec<Item>,
        item: SortId,
        span: Span,
    ) -> Result<(SortId, ConstructorId), Error> {
        let sort = self.inner_sort(span)?;
        self.production(sort, ConstructorId::NIL, Vec::new());
        let append =
            self.alternative(sort, Draft { items, operands: vec![sort, item] }, Meaning::Append, 0)?;
        Ok((sort, self[append].constructor))
    }
}

/// `e, …, e` among the words of a production.
#[derive(Clone, Copy)]
struct Sequence<'w, 'a> {
    start: usize,
    item: &'w [Word<'a>],
    separator: &'w [Word<'a>],
    end: usize,
}

impl<'w, 'a> Sequence<'w, 'a> {
    fn first_in(words: &'w [Word<'a>]) -> Result<Option<Self>, Error> {
        let Some(dots) = words.iter().position(|word| word.kind == Kind::Dots) else { return Ok(None) };
        let (before, after) = (&words[..dots], &words[dots + 1..]);
        let is_separated =
            before.last().zip(after.first()).is_some_and(|(a, b)| a.metavariable().is_none() && a.is_like(b));
        let gap = usize::from(is_separated);
        let (before, after) = (&before[..dots - gap], &after[gap..]);
        let is_item = |&length: &usize| {
            let (first, last) = (&before[before.len() - length..], &after[..length]);
            first.iter().zip(last).all(|(a, b)| a.is_like(b))
                && first.iter().any(|word| word.metavariable().is_some())
        };
        let length = (1..=before.len().min(after.len())).rev().find(is_item).ok_or_else(|| {
            Error::syntax("a sequence has the same item on each side of its dots")
                .at(words[dots].span, "")
                .help("write it as in `(e, …, e)`, or put a terminal `...` in double quotes")
        })?;
        let (start, end) = (before.len() - length, dots + 1 + gap + length);
        Ok(Some(Self { start, item: &before[start..], separator: &words[dots - gap..dots], end }))
    }

    /// If a context and a second sequence go on with this one in `words`: that context's item, and that sequence.
    fn focus(self, words: &'w [Word<'a>], grammar: &Grammar) -> Option<(&'w [Word<'a>], Self)> {
        let (after, gap) = (&words[self.end..], self.separator.len());
        let later = Self::first_in(after).ok().flatten().filter(|later| later.start > 2 * gap)?;
        let (first, rest) = after[..later.start].split_at(gap);
        let (focus, second) = rest.split_at(rest.len() - gap);
        let is_separator = |words: &[Word]| words.iter().zip(self.separator).all(|(a, b)| a.is_like(b));
        let has_hole =
            focus.iter().filter_map(Word::metavariable).any(|it| grammar.contexts.sorts.contains(it.sort));
        (has_hole && focus.len() == self.item.len() && is_separator(first) && is_separator(second))
            .then_some((focus, Self { start: self.end + later.start, end: self.end + later.end, ..later }))
    }
}

fn room(used: usize, most: usize, what: &str) -> Result<(), Error> {
    if used < most { Ok(()) } else { Err(Error::syntax(format!("a system has at most {most} {what}"))) }
}

/// Where each operand of a production stands among its `words`.
pub fn operand_words(words: &[Word]) -> Vec<std::ops::Range<usize>> {
    let (mut operands, mut from) = (Vec::new(), 0);
    loop {
        let sequence =
            Sequence::first_in(&words[from..]).ok().flatten().map(|it| from + it.start..from + it.end);
        let lone = from..sequence.as_ref().map_or(words.len(), |sequence| sequence.start);
        operands.extend(lone.filter(|&at| words[at].metavariable().is_some()).map(|at| at..at + 1));
        let Some(sequence) = sequence else { return operands };
        from = sequence.end;
        operands.push(sequence);
    }
}

/// A production's terminals in their places, and the metavariables in each of its operands, or in its first item.
pub type Outline<'a> = (Vec<Option<&'a str>>, Vec<Vec<Metavariable<'a>>>);

pub fn outline<'a>(mut words: &[Word<'a>]) -> Result<Outline<'a>, Error> {
    let (mut shape, mut operands) = (Vec::new(), Vec::new());
    loop {
        let sequence = Sequence::first_in(words)?;
        for word in &words[..sequence.as_ref().map_or(words.len(), |sequence| sequence.start)] {
            shape.push(if let Kind::Terminal(text) = word.kind { Some(text) } else { None });
            operands.extend(word.metavariable().map(|metavariable| vec![metavariable]));
        }
        let Some(Sequence { end, item, .. }) = sequence else { return Ok((shape, operands)) };
        shape.push(None);
        operands.push(item.iter().filter_map(Word::metavariable).collect());
        words = &words[end..];
    }
}
