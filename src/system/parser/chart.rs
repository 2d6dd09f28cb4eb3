//! Earley's algorithm, which finds every reading of a text by any context-free grammar.
//!
//! What a fence bars from a left edge is passed down, and what stands on a right edge is passed up. So a
//! reading that precedence rules out is never built, and a long chain of operators takes linear time.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::lexer::Token;
use super::table::{Symbol, Table};
use crate::system::grammar::{ConstructorId, Constructors, Grammar, Id, SortId};

/// A recipe that has been followed up to its `dot`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Item {
    pub recipe: u32,
    pub dot: u32,
    pub context: ContextId,
    pub start: u32,
    edge: EdgeId,
}

/// How an item came about: from one with an earlier dot, over a token or a term.
#[derive(Clone, Copy)]
pub struct Link {
    pub from: usize,
    pub over: Over,
}

#[derive(Clone, Copy)]
pub enum Over {
    Token(usize),
    Node(usize),
}

/// A stretch of tokens that reads as a term, by each of these items.
pub struct Node {
    pub start: usize,
    pub end: usize,
    pub items: Vec<usize>,
}

/// A sort, and what is barred from the left edge of its term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ContextId(u32);

/// The constructors on a right edge.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct EdgeId(u32);

/// Numbers what is costly to compare. It serves for many texts.
pub struct Numbering {
    contexts: Numbered<(SortId, Constructors)>,
    edges: Numbered<Constructors>,
}

struct Numbered<T> {
    all: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

pub struct Chart<'c, 'a> {
    grammar: &'c Grammar<'a>,
    pub table: &'c Table,
    numbering: &'c mut Numbering,
    pub tokens: &'c [Token<'a>],
    pub items: Vec<(Item, Vec<Link>)>,
    pub nodes: Vec<Node>,
    /// The items that wait for a term at each position.
    waiting: FxHashMap<(u32, ContextId), Vec<usize>>,
    /// The position being worked, and where its items start.
    pub position: usize,
    pub first_item: usize,
    here: FxHashMap<Item, usize>,
    ending_here: FxHashMap<(ContextId, u32, EdgeId), usize>,
    /// Where the next token is not looked at, so that all that could have come is found.
    blind_at: Option<usize>,
    pub work: usize,
}

/// Why a chart gives no reading.
pub enum NoParse {
    /// No reading goes past the chart's position.
    Stuck,
    TooMuchWork,
}

impl<'c, 'a> Chart<'c, 'a> {
    pub fn new(
        grammar: &'c Grammar<'a>,
        table: &'c Table,
        numbering: &'c mut Numbering,
        tokens: &'c [Token<'a>],
        blind_at: Option<usize>,
    ) -> Self {
        let (items, nodes, waiting, position, first_item, here, ending_here, work) = Default::default();
        Self {
            grammar,
            table,
            numbering,
            tokens,
            items,
            nodes,
            waiting,
            position,
            first_item,
            here,
            ending_here,
            blind_at,
            work,
        }
    }

    /// The nodes that read all of the tokens as one of `sorts`.
    pub fn fill(&mut self, sorts: &[SortId], most_work: usize) -> Result<Vec<usize>, NoParse> {
        let contexts: Vec<_> =
            sorts.iter().map(|&sort| self.numbering.context(sort, Constructors::EMPTY)).collect();
        contexts.iter().for_each(|&context| self.wait(context, None));
        loop {
            let (mut next, mut scanned) = (self.first_item, Vec::new());
            while let Some(&(item, _)) = self.items.get(next) {
                match self.symbol(item) {
                    None => self.complete(next),
                    Some(Symbol::Operand(..)) => {
                        let context = self.operand_context(item);
                        self.wait(context, Some(next));
                    }
                    Some(symbol) => scanned.extend(
                        self.tokens
                            .get(self.position)
                            .and_then(|token| symbol.cost(token, self.grammar))
                            .map(|_| next),
                    ),
                }
                if self.work > most_work {
                    return Err(NoParse::TooMuchWork);
                }
                next += 1;
            }
            if scanned.is_empty() {
                let whole = self
                    .ending_here
                    .iter()
                    .filter(|((context, start, _), _)| *start == 0 && contexts.contains(context));
                let mut roots: Vec<_> =
                    whole.map(|(_, &node)| node).filter(|_| self.position == self.tokens.len()).collect();
                roots.sort_unstable();
                return if roots.is_empty() { Err(NoParse::Stuck) } else { Ok(roots) };
            }
            self.here.clear();
            self.ending_here.clear();
            (self.position, self.first_item) = (self.position + 1, self.items.len());
            scanned
                .into_iter()
                .for_each(|from| self.advance(from, Over::Token(self.position - 1), EdgeId::default()));
        }
    }

    /// What `item` needs next.
    pub fn symbol(&self, item: Item) -> Option<Symbol> {
        self.table.recipes[item.recipe as usize].symbols.get(item.dot as usize).copied()
    }

    /// The token that rules items out, and whether any may be.
    fn lookahead(&self) -> Option<Option<&'c Token<'a>>> {
        (self.blind_at != Some(self.position)).then(|| self.tokens.get(self.position))
    }

    fn operand_context(&mut self, item: Item) -> ContextId {
        let Some(Symbol::Operand(sort, place)) = self.symbol(item) else { return item.context };
        let fence = self.table.recipes[item.recipe as usize]
            .constructor
            .zip(place)
            .map(|(constructor, place)| self.grammar[constructor].fences[place]);
        let inherited = (item.dot == 0).then(|| self.numbering.contexts.all[item.context.0 as usize].1);
        self.numbering.context(sort, fence.unwrap_or_default().barred.left | inherited.unwrap_or_default())
    }

    /// Has `item` wait for a term in `context`. The first to do so sets that term's recipes going.
    fn wait(&mut self, context: ContextId, item: Option<usize>) {
        match self.waiting.entry((self.position as u32, context)) {
            Entry::Occupied(mut others) => return others.get_mut().extend(item),
            Entry::Vacant(room) => room.insert(Vec::from_iter(item)),
        };
        let (sort, barred) = self.numbering.contexts.all[context.0 as usize];
        for &id in &self.table.by_sort[sort.index()] {
            let recipe = &self.table.recipes[id];
            let may_start = self.lookahead().is_none_or(|next| {
                next.is_some_and(|next| self.table.starts(recipe.symbols[0]).admits(next))
            });
            if may_start && !recipe.constructor.is_some_and(|constructor| barred.contains(constructor)) {
                let item = Item {
                    recipe: id as u32,
                    dot: 0,
                    context,
                    start: self.position as u32,
                    edge: EdgeId::default(),
                };
                self.items.push((item, Vec::new()));
                self.work += 1;
            }
        }
    }

    fn complete(&mut self, id: usize) {
        let item = self.items[id].0;
        let recipe = &self.table.recipes[item.recipe as usize];
        let open = recipe.constructor.filter(|_| matches!(recipe.symbols.last(), Some(Symbol::Operand(..))));
        let next = self.lookahead().flatten();
        if open.zip(next).is_some_and(|(constructor, next)| {
            self.grammar[constructor].meaning.is_term()
                && !self.table.follow[constructor.index()].admits(next)
        }) {
            return;
        }
        let edge = match open {
            Some(constructor) if self.table.watched.contains(constructor) => {
                self.numbering.joined(constructor, item.edge)
            }
            _ => item.edge,
        };
        let node = *self.ending_here.entry((item.context, item.start, edge)).or_insert(self.nodes.len());
        if let Some(known) = self.nodes.get_mut(node) {
            return known.items.push(id);
        }
        self.nodes.push(Node { start: item.start as usize, end: self.position, items: vec![id] });
        let waiting =
            self.waiting.get_mut(&(item.start, item.context)).map(std::mem::take).unwrap_or_default();
        waiting.iter().for_each(|&from| self.advance(from, Over::Node(node), edge));
        self.waiting.insert((item.start, item.context), waiting);
    }

    fn advance(&mut self, from: usize, over: Over, edge: EdgeId) {
        let before = self.items[from].0;
        let (recipe, item) =
            (&self.table.recipes[before.recipe as usize], Item { dot: before.dot + 1, ..before });
        self.work += 1;
        if let (Some(next), Some(token)) = (self.symbol(item), self.lookahead())
            && !token.is_some_and(|token| self.table.starts(next).admits(token))
        {
            return;
        }
        if let (Some(Symbol::Operand(_, Some(place))), Some(constructor)) =
            (self.symbol(before), recipe.constructor)
            && self.grammar[constructor].fences[place]
                .barred
                .right
                .meets(&self.numbering.edges.all[edge.0 as usize])
        {
            return;
        }
        let item = Item { edge: if self.symbol(item).is_none() { edge } else { EdgeId::default() }, ..item };
        let id = *self.here.entry(item).or_insert(self.items.len());
        match self.items.get_mut(id) {
            Some((_, links)) => links.push(Link { from, over }),
            None => self.items.push((item, vec![Link { from, over }])),
        }
    }
}

impl Default for Numbering {
    fn default() -> Self {
        let mut edges = Numbered::default();
        edges.number(Constructors::EMPTY);
        Self { contexts: Numbered::default(), edges }
    }
}

impl Numbering {
    fn context(&mut self, sort: SortId, barred: Constructors) -> ContextId {
        ContextId(self.contexts.number((sort, barred)))
    }

    fn joined(&mut self, constructor: ConstructorId, edge: EdgeId) -> EdgeId {
        EdgeId(self.edges.number(self.edges.all[edge.0 as usize] | Constructors::of(constructor)))
    }
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self { all: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Copy + Eq + Hash> Numbered<T> {
    fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(value).or_insert_with(|| {
            self.all.push(value);
            self.all.len() as u32 - 1
        })
    }
}
