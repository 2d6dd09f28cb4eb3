//! Builds the term that a chart holds. Two parses that build the same term are one reading.

use super::chart::{Chart, Link, Over};
use super::table::Symbol;
use crate::source::Span;
use crate::stack;
use crate::system::term::{Term, Terms};

/// Two readings of the same text that cost the same.
#[derive(Clone, Copy)]
pub struct Ambiguity<'a> {
    pub span: Span,
    pub readings: [&'a Term<'a>; 2],
}

/// The cheapest way to read something, and whether it has a rival.
#[derive(Clone)]
pub struct Best<'a, T> {
    pub cost: u32,
    pub value: T,
    rival: Option<T>,
    /// One that lies further inside.
    ambiguity: Option<Ambiguity<'a>>,
}

type Operands<'a> = Vec<&'a Term<'a>>;

pub struct Reader<'r, 'c, 'a> {
    chart: &'r Chart<'c, 'a>,
    terms: &'a Terms<'a>,
    /// What is known of each node. One that is being read has no reading, which cuts a circle of lone operands.
    nodes: Vec<Option<Option<Best<'a, &'a Term<'a>>>>>,
    /// Only items that came about in several ways are worth remembering.
    items: rustc_hash::FxHashMap<usize, Option<Best<'a, Operands<'a>>>>,
}

impl<'r, 'c, 'a> Reader<'r, 'c, 'a> {
    pub fn new(chart: &'r Chart<'c, 'a>, terms: &'a Terms<'a>) -> Self {
        Self { chart, terms, nodes: vec![None; chart.nodes.len()], items: Default::default() }
    }

    /// The one reading that `roots`, which span the same tokens, have between them.
    pub fn read(&mut self, roots: &[usize]) -> Option<Result<&'a Term<'a>, Ambiguity<'a>>> {
        self.cheapest(roots).map(|(term, ambiguity)| ambiguity.map_or(Ok(term), Err))
    }

    /// One of their cheapest readings, and where it differs from another if there is one.
    pub fn cheapest(&mut self, roots: &[usize]) -> Option<(&'a Term<'a>, Option<Ambiguity<'a>>)> {
        let best = roots.iter().filter_map(|&root| self.node(root)).reduce(Best::or)?;
        Some((best.value, self.settled(best, roots[0]).ambiguity))
    }

    pub fn node(&mut self, id: usize) -> Option<Best<'a, &'a Term<'a>>> {
        if let Some(known) = &self.nodes[id] {
            return known.clone();
        }
        self.nodes[id] = Some(None);
        let items = self.chart.nodes[id].items.iter();
        let best = stack::grow(|| items.filter_map(|&item| self.completed(item)).reduce(Best::or));
        let best = best.map(|best| self.settled(best, id));
        self.nodes[id].insert(best).clone()
    }

    /// `best`, with its rival put down as an ambiguity of the node `id`.
    fn settled(&self, best: Best<'a, &'a Term<'a>>, id: usize) -> Best<'a, &'a Term<'a>> {
        let (node, tokens) = (&self.chart.nodes[id], self.chart.tokens);
        let ambiguity_with = |rival| Ambiguity {
            span: tokens[node.start].span.to(tokens[node.end - 1].span),
            readings: [best.value, rival],
        };
        Best { ambiguity: best.ambiguity.or(best.rival.map(ambiguity_with)), rival: None, ..best }
    }

    pub fn completed(&mut self, id: usize) -> Option<Best<'a, &'a Term<'a>>> {
        let Best { cost, value, rival, ambiguity } = self.item(id)?;
        let (recipe, terms) = (&self.chart.table.recipes[self.chart.items[id].0.recipe as usize], self.terms);
        let build = |read: Operands<'a>| {
            // One `?` may stand for several operands at the end.
            let last = read.last().copied();
            let mut read = read.into_iter().chain(std::iter::repeat(last).map_while(|last| last));
            let Some(constructor) = recipe.builds else { return read.next() };
            let operands = recipe
                .constants
                .iter()
                .map(|constant| constant.map(|id| terms.node(id, &[])).or_else(|| read.next()));
            Some(terms.node(constructor, &operands.collect::<Option<Vec<_>>>()?))
        };
        Some(Best {
            cost: cost.saturating_add(recipe.cost),
            value: build(value)?,
            rival: rival.and_then(build),
            ambiguity,
        })
    }

    fn item(&mut self, id: usize) -> Option<Best<'a, Operands<'a>>> {
        match &self.chart.items[id].1[..] {
            [] => Some(Best { cost: 0, value: Vec::new(), rival: None, ambiguity: None }),
            &[link] => self.link(link),
            _ if let Some(known) = self.items.get(&id) => known.clone(),
            links => {
                let best = links.iter().filter_map(|&link| self.link(link)).reduce(Best::or);
                self.items.entry(id).or_insert(best).clone()
            }
        }
    }

    pub fn link(&mut self, Link { from, over }: Link) -> Option<Best<'a, Operands<'a>>> {
        let mut best = self.item(from)?;
        let (cost, operand) = match over {
            Over::Token(position) => {
                let (symbol, token) =
                    (self.chart.symbol(self.chart.items[from].0)?, &self.chart.tokens[position]);
                let leaf = match symbol {
                    Symbol::Terminal(_) => None,
                    Symbol::Variable(_) if token.leaf.is_some_and(Term::is_name) => {
                        token.arbitrary.or(token.leaf)
                    }
                    _ => token.leaf,
                };
                (symbol.cost(token, self.terms.grammar)?, leaf)
            }
            Over::Node(node) => {
                let operand = self.node(node)?;
                best.ambiguity = best.ambiguity.or(operand.ambiguity);
                (operand.cost, Some(operand.value))
            }
        };
        best.cost = best.cost.saturating_add(cost);
        [&mut best.value].into_iter().chain(&mut best.rival).for_each(|operands| operands.extend(operand));
        Some(best)
    }
}

impl<T: PartialEq> Best<'_, T> {
    fn or(self, other: Self) -> Self {
        if self.cost != other.cost {
            return if self.cost < other.cost { self } else { other };
        }
        let rival = self.rival.or(Some(other.value).filter(|value| *value != self.value)).or(other.rival);
        Self { rival, ambiguity: self.ambiguity.or(other.ambiguity), ..self }
    }
}
