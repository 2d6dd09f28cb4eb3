//! Collects printed lines, within the memory that a layout may take.

use super::printer::Printer;
use super::token::{Line, Sink, Token, TokenArena};
use crate::limits::Limit;

/// A token takes so many units of [`Limits::room`](crate::limits::Limits::room).
const TOKEN: usize = 4;

/// Collects lines of tokens until its room is used up.
#[derive(Clone)]
pub struct Tokens<'a> {
    arena: &'a TokenArena<'a>,
    line: Vec<Token<'a>>,
    room: usize,
}

impl<'a> Tokens<'a> {
    /// Gives up the room of so many tokens, for something else that a layout holds.
    pub fn reserve(&mut self, tokens: usize) -> Result<(), Limit> {
        self.room = self.room.saturating_sub(tokens.saturating_mul(TOKEN));
        self.check()
    }

    /// Fails if the room is used up, and so a line may have been left empty.
    pub fn check(&self) -> Result<(), Limit> {
        if self.is_full() { Err(Limit::Room) } else { Ok(()) }
    }

    /// The tokens that `print` pushes.
    pub fn line(&mut self, print: impl FnOnce(&mut Self)) -> Line<'a> {
        let start = self.line.len();
        print(self);
        let line = if self.is_full() { &[] } else { self.arena.line(self.line[start..].iter().copied()) };
        self.line.truncate(start);
        line
    }
}

impl<'a> Printer<'a> {
    pub fn tokens(&self) -> Tokens<'a> {
        Tokens { arena: self.arena, line: Vec::new(), room: self.options.limits.room() }
    }
}

impl<'a> Sink<'a> for Tokens<'a> {
    fn push(&mut self, token: Token<'a>) {
        // Wrapping may cut a long name or integer into many tokens.
        let parts = match token {
            Token::Name(text) | Token::Digits(text) => 1 + text.len() / 4,
            _ => 1,
        };
        if self.reserve(parts).is_ok() {
            self.line.push(token);
        }
    }

    fn is_full(&self) -> bool {
        self.room == 0
    }
}
