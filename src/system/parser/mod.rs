//! Reads goals and the lines of rules by a system's own grammar.

mod binders;
mod chart;
mod complaints;
mod hints;
mod lexer;
mod occurrences;
mod readings;
mod synonyms;
mod table;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use binders::Binders;
use chart::{Chart, NoParse, Numbering};
pub use complaints::{AMBIGUOUS, written_form};
use lexer::Lexer;
pub use lexer::{Mode, Token, undeclared};
pub use occurrences::Occurrence;
use readings::Reader;
pub use synonyms::Synonyms;
use table::Table;

use super::file::Text;
use super::grammar::SortId;
use super::term::{Term, Terms};
use crate::error::{Error, ErrorKind};
use crate::limits::Limits;
use crate::respell::Dress;

pub struct Parser<'a> {
    terms: &'a Terms<'a>,
    lexer: Lexer<'a>,
    binders: Binders,
    table: Table,
    numbering: RefCell<Numbering>,
    defined: RefCell<FxHashMap<&'a str, &'a Term<'a>>>,
}

#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub term: &'a Term<'a>,
    pub has_rival: bool,
}

impl<'a> Parser<'a> {
    pub fn new(terms: &'a Terms<'a>, mode: Mode, limits: Limits) -> Self {
        let table = Table::new(terms.grammar, mode);
        let lexer = Lexer::new(terms, mode, limits, |terminals| table.before(terminals));
        let binders = if mode == Mode::Rule { Binders::default() } else { Binders::of(terms.grammar) };
        Self { terms, lexer, binders, table, numbering: RefCell::default(), defined: RefCell::default() }
    }

    /// From now on, `name` in what a person types stands for `term`.
    pub fn define(&self, name: &'a str, term: &'a Term<'a>) {
        self.defined.borrow_mut().insert(name, term);
    }

    pub fn tokens(&self, lines: &[Text<'a>]) -> Result<Vec<Token<'a>>, Error> {
        self.lexer.tokens(lines).map(|tokens| self.binders.parted(tokens))
    }

    /// The tokens of `lines`, which a person typed in `dress`.
    pub fn typed_tokens(&self, lines: &[Text<'a>], dress: Dress) -> Result<Vec<Token<'a>>, Error> {
        let (mut tokens, defined) = (self.lexer.typed_tokens(lines, dress)?, self.defined.borrow());
        tokens.iter_mut().for_each(|token| token.leaf = defined.get(token.text).copied().or(token.leaf));
        Ok(self.binders.parted(tokens))
    }

    /// As [`Parser::read`], with no time spent on saying why there is no one term.
    pub fn read_quietly(&self, tokens: &[Token<'a>], sorts: &[SortId]) -> Option<&'a Term<'a>> {
        self.any_reading(tokens, sorts).0.filter(|reading| !reading.has_rival).map(|reading| reading.term)
    }

    /// A reading of `tokens` as any of `sorts`, and the work that it took.
    pub fn any_reading(&self, tokens: &[Token<'a>], sorts: &[SortId]) -> (Option<Reading<'a>>, usize) {
        let mut numbering = self.numbering.borrow_mut();
        let mut chart = Chart::new(self.terms.grammar, &self.table, &mut numbering, tokens, None);
        let roots = chart.fill(sorts, most_work(tokens)).ok();
        let found = roots.and_then(|roots| Reader::new(&chart, self.terms).cheapest(&roots));
        (found.map(|(term, ambiguity)| Reading { term, has_rival: ambiguity.is_some() }), chart.work)
    }

    /// The one term of any of `sorts` that `tokens` read as. `title` is what to say if there is none.
    pub fn read(&self, tokens: &[Token<'a>], sorts: &[SortId], title: &str) -> Result<&'a Term<'a>, Error> {
        let (grammar, mut numbering) = (self.terms.grammar, self.numbering.borrow_mut());
        let most_work = most_work(tokens);
        let end = tokens.last().map(|last| last.span).unwrap_or_default();
        let mut chart = Chart::new(grammar, &self.table, &mut numbering, tokens, None);
        match chart.fill(sorts, most_work) {
            Ok(roots) if let Some(read) = Reader::new(&chart, self.terms).read(&roots) => {
                read.map_err(|ambiguity| complaints::ambiguous(ambiguity, self.terms))
            }
            Err(NoParse::TooMuchWork) => {
                let mut reader = Reader::new(&chart, self.terms);
                let ambiguity = (0..chart.nodes.len()).find_map(|node| reader.read(&[node])?.err());
                Err(ambiguity.map(|found| complaints::ambiguous(found, self.terms)).unwrap_or_else(|| {
                    Error::new(ErrorKind::Limit, "this grammar takes too long to read so long a text")
                        .at(tokens.get(chart.position).map_or(end, |token| token.span), "it got this far")
                        .help("parentheses cut the work down")
                }))
            }
            _ => {
                let stuck_at = chart.position;
                let mut chart = Chart::new(grammar, &self.table, &mut numbering, tokens, Some(stuck_at));
                let _ = chart.fill(sorts, 2 * most_work);
                let error =
                    complaints::stuck(&chart, grammar, title, crate::source::Span { start: end.end, ..end });
                Err(hints::with_spelling(error, tokens, stuck_at, grammar))
            }
        }
    }
}

/// An ordinary grammar takes under a hundred steps for a token.
fn most_work(tokens: &[Token]) -> usize {
    3_000_000 + 200 * tokens.len()
}
