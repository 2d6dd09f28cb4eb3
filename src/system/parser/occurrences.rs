//! Where in a text each part of its term stands. Terms are shared, so they cannot know that themselves.

use super::chart::{Chart, Over};
use super::readings::Reader;
use super::table::Symbol;
use super::{Parser, Token, most_work};
use crate::source::Span;
use crate::stack;
use crate::system::file::Text;
use crate::system::grammar::{ConstructorId, SortId};
use crate::system::term::{Term, Terms};

/// A term at one place of a text. In `x + (x)` the term `x` has two.
pub struct Occurrence<'a> {
    pub term: &'a Term<'a>,
    /// Without the parentheses around it.
    pub span: Span,
    pub is_grouped: bool,
    /// The number of each operand's occurrence. One that is written as nothing has none.
    pub operands: Vec<Option<usize>>,
}

impl<'a> Parser<'a> {
    /// The occurrences in the cheapest reading of `tokens`, that of the whole first. With no reading there are none.
    pub fn occurrences(&self, tokens: &[Token<'a>], sorts: &[SortId]) -> Vec<Occurrence<'a>> {
        let mut numbering = self.numbering.borrow_mut();
        let mut chart = Chart::new(self.terms.grammar, &self.table, &mut numbering, tokens, None);
        let roots = chart.fill(sorts, most_work(tokens)).unwrap_or_default();
        let mut reader = Reader::new(&chart, self.terms);
        let root = roots.into_iter().filter_map(|root| Some((reader.node(root)?.cost, root))).min();
        root.and_then(|(_, root)| occurrences(root, &chart, &mut reader)).unwrap_or_default()
    }

    /// The term of `lines`, with a node for each pair of parentheses that they have.
    pub fn as_written(&self, lines: &[Text<'a>], sort: SortId) -> Option<&'a Term<'a>> {
        let all = self.occurrences(&self.tokens(lines).ok()?, &[sort]);
        all.first().map(|whole| with_groups(whole, &all, self.terms))
    }
}

fn occurrences<'a>(
    root: usize,
    chart: &Chart<'_, 'a>,
    reader: &mut Reader<'_, '_, 'a>,
) -> Option<Vec<Occurrence<'a>>> {
    let (mut all, mut nodes) = (Vec::new(), vec![root]);
    while let Some(&(mut node)) = nodes.get(all.len()) {
        let (term, mut is_grouped) = (reader.node(node)?.value, false);
        let (recipe, read) = loop {
            let (item, read) = reading(node, chart, reader)?;
            let recipe = &chart.table.recipes[chart.items[item].0.recipe as usize];
            match (recipe.constructor, &read[..]) {
                (None, &[Some(inner)]) => (node, is_grouped) = (inner, true),
                _ => break (recipe, read),
            }
        };
        let span =
            chart.tokens[chart.nodes[node].start].span.to(chart.tokens[chart.nodes[node].end - 1].span);
        let mut read = read.into_iter();
        let operands = recipe.constants.iter().map(|constant| {
            nodes.push(constant.is_none().then(|| read.next())???);
            Some(nodes.len() - 1)
        });
        all.push(Occurrence { term, span, is_grouped, operands: operands.collect() });
    }
    Some(all)
}

/// The item that gives `node` its term, and the node of each operand that it read. A lone token has none.
fn reading(node: usize, chart: &Chart, reader: &mut Reader) -> Option<(usize, Vec<Option<usize>>)> {
    let term = reader.node(node)?.value;
    let cost = |&item: &usize| Some((reader.completed(item).filter(|best| best.value == term)?.cost, item));
    let (_, whole) = chart.nodes[node].items.iter().filter_map(cost).min()?;
    let (mut item, mut read) = (whole, Vec::new());
    while !chart.items[item].1.is_empty() {
        let links = chart.items[item].1.iter().filter_map(|&link| Some((reader.link(link)?.cost, link)));
        let (_, link) = links.min_by_key(|(cost, _)| *cost)?;
        match (link.over, chart.symbol(chart.items[link.from].0)?) {
            (Over::Node(operand), _) => read.push(Some(operand)),
            (_, Symbol::Terminal(_)) => {}
            _ => read.push(None),
        }
        item = link.from;
    }
    read.reverse();
    Some((whole, read))
}

fn with_groups<'a>(occurrence: &Occurrence<'a>, all: &[Occurrence<'a>], terms: &Terms<'a>) -> &'a Term<'a> {
    let operand = |(&plain, written): (&&'a Term<'a>, &Option<usize>)| {
        written.map_or(plain, |written| stack::grow(|| with_groups(&all[written], all, terms)))
    };
    let operands = Vec::from_iter(occurrence.term.operands.iter().zip(&occurrence.operands).map(operand));
    let term = terms.rebuilt(occurrence.term, &operands);
    if occurrence.is_grouped { terms.node(ConstructorId::GROUP, &[term]) } else { term }
}
