//! Reads back what is about to be printed.
//!
//! The fences settle operators, binders and application. A grammar can be ambiguous in any other way too, and
//! there only parsing can tell where one more pair of parentheses is needed.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

use crate::source::Sources;
use crate::stack;
use crate::system::file::Text;
use crate::system::grammar::{ConstructorId, Meaning, SortId};
use crate::system::loaded::Loaded;
use crate::system::term::{Head, Term};
use crate::system::writing::{Piece, Writer};

/// So many bytes are read back in one run. Past that, the fences alone decide.
const MOST_BYTES: usize = 100_000;

#[derive(Default)]
pub struct Proofreader<'a> {
    settled: RefCell<FxHashSet<&'a Term<'a>>>,
    spent: Cell<usize>,
}

impl<'a> Proofreader<'a> {
    pub fn check(&self, term: &'a Term<'a>, writer: &Writer<'a>, loaded: &Loaded<'a>) {
        let is_written = matches!(loaded.terms.meaning(term), Some(Meaning::Own | Meaning::Form(_)));
        if !is_written || self.spent.get() > MOST_BYTES || !self.settled.borrow_mut().insert(term) {
            return;
        }
        if self.reads_back(term, writer, loaded) != Some(false) {
            return;
        }
        let pieces = writer.written(term).pieces.clone();
        let bare = |(nth, piece): (usize, &Piece<'a>)| {
            if let Piece::Operand(operand, false) = *piece { Some((nth, operand)) } else { None }
        };
        let bare: Vec<_> = pieces.iter().enumerate().filter_map(bare).collect();
        for piece in &pieces {
            if let Piece::Operand(operand, _) = piece {
                stack::grow(|| self.check(operand, writer, loaded));
            }
        }
        // As it is now, then with one more pair, and then with all.
        let choices = [&bare[..0]].into_iter().chain(bare.chunks(1)).chain([&bare[..]]);
        for choice in choices {
            let mut grouped = pieces.clone();
            choice
                .iter()
                .filter(|(_, operand)| !operand.operands.is_empty() || choice.len() == 1)
                .for_each(|&(nth, operand)| grouped[nth] = Piece::Operand(operand, true));
            writer.rewrite(term, grouped);
            if self.reads_back(term, writer, loaded) == Some(true) {
                return;
            }
        }
        writer.rewrite(term, pieces);
    }

    /// `None` if it is too long to try.
    fn reads_back(&self, term: &'a Term<'a>, writer: &Writer<'a>, loaded: &Loaded<'a>) -> Option<bool> {
        let (terms, grammar) = (loaded.terms, loaded.terms.grammar);
        let text = writer.text(term, MOST_BYTES.saturating_sub(self.spent.get()));
        self.spent.update(|spent| spent + text.as_ref().map_or(MOST_BYTES / 10, String::len));
        let text = Text::of(Sources::default().add("", terms.keep(&text?)));
        let listing = grammar[term.constructor()?].productions.iter().map(|&id| grammar[id].sort);
        let sorts: Vec<SortId> =
            listing.filter(|&sort| term.sorts.contains(sort) || term.sorts.is_empty()).collect();
        let read =
            loaded.parser.tokens(&[text]).ok().and_then(|tokens| loaded.parser.read_quietly(&tokens, &sorts));
        Some(read.is_some_and(|read| is_alike(read, term, writer)))
    }
}

/// A map or an unknown was written as `?` or as nothing.
fn is_alike<'a>(read: &'a Term<'a>, term: &'a Term<'a>, writer: &Writer<'a>) -> bool {
    let term =
        if term.constructor() == Some(ConstructorId::GROUP) { term.operands[0] } else { term }.followed();
    match (read.head, term.head) {
        (Head::Hole(_), _) => true,
        _ if read == term || writer.is_nothing(term) => true,
        (a, b) => {
            a == b
                && stack::grow(|| {
                    read.operands.iter().zip(term.operands).all(|(a, b)| is_alike(a, b, writer))
                })
        }
    }
}
