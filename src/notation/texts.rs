//! The arenas that own what tokens borrow and no term holds.

use std::cell::RefCell;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::token::{Blank, Line, Token};

#[derive(Default)]
pub struct Texts<'a> {
    strings: Arena<u8>,
    tokens: Arena<Token<'a>>,
    blanks: Arena<Blank<'a>>,
    /// Converting a long integer is slow, and most are shown more than once.
    digits: RefCell<FxHashMap<&'a IBig, &'a str>>,
}

impl<'a> Texts<'a> {
    pub fn keep(&'a self, text: &str) -> &'a str {
        self.strings.alloc_str(text)
    }

    /// `tokens` must not itself make a line while it is read.
    pub fn line(&'a self, tokens: impl IntoIterator<Item = Token<'a>>) -> Line<'a> {
        self.tokens.alloc_extend(tokens)
    }

    pub fn blank(&'a self, answer: Line<'a>, filled: bool) -> Token<'a> {
        Token::Blank(self.blanks.alloc(Blank { answer, filled }))
    }

    /// The decimal digits of `integer`, without its sign.
    pub(super) fn digits(&'a self, integer: &'a IBig) -> &'a str {
        self.digits
            .borrow_mut()
            .entry(integer)
            .or_insert_with(|| self.keep(&integer.unsigned_abs().to_string()))
    }
}
