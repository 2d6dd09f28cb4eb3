//! Quotes terms and values of the built-in language in messages.

use crate::derivation::{Phrase, Phrases};
use crate::language::syntax::Name;
use crate::language::view::Phrasing;
use crate::notation::{Printer, TokenArena};
use crate::options::Options;

/// Owns the phrases and tokens of a run.
#[derive(Default)]
pub struct QuoteArenas<'a> {
    pub phrases: Phrases<'a>,
    pub tokens: TokenArena<'a>,
}

/// The built-in language on one side of the seam, and a printer on the other.
pub struct Quoter<'a> {
    pub phrasing: Phrasing<'a>,
    pub printer: Printer<'a>,
}

impl<'a> Quoter<'a> {
    /// `names` are those of the program.
    pub fn new(arenas: &'a QuoteArenas<'a>, options: &'a Options, names: &[Name<'a>]) -> Self {
        Self {
            phrasing: Phrasing::new(&arenas.phrases, options, names),
            printer: Printer::new(&arenas.tokens, options),
        }
    }

    /// `phrase`, cut short to fit in a message.
    pub fn brief(&self, phrase: &'a Phrase<'a>) -> String {
        self.printer.brief(phrase)
    }
}
