//! Collects printed lines within the limit on output, on one thread or on two.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::printer::Printer;
use super::token::{Line, Sink, Token, TokenArena};
use crate::limits::Limit;
use crate::parallel;

/// Collects lines of tokens, up to a total that the limit on output could hold.
pub struct Tokens<'a> {
    arena: &'a TokenArena<'a>,
    line: Vec<Token<'a>>,
    /// How many more tokens it takes.
    room: usize,
}

impl<'a> Tokens<'a> {
    /// What a token is taken to print as, with its share of the bars, markup and indentation.
    pub const BYTES_PER_TOKEN: usize = 4;
    /// Under a small limit, the exact count of bytes written decides.
    const LEAST_ROOM: usize = 1 << 20;

    /// Leaves room for so many `bytes` that are no tokens.
    pub fn set_aside(&mut self, bytes: usize) {
        self.room = self.room.saturating_sub(bytes / Self::BYTES_PER_TOKEN);
    }

    fn check(&self) -> Result<(), Limit> {
        if self.is_full() { Err(Limit::Output) } else { Ok(()) }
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
        let room = (self.options.limits.output / Tokens::BYTES_PER_TOKEN).max(Tokens::LEAST_ROOM);
        Tokens { arena: self.arena, line: Vec::new(), room }
    }

    /// What `print` makes of an excerpt, unless its lines are so long that setting them would save no time.
    pub fn if_light<Printed>(
        &self,
        print: impl FnOnce(&mut Tokens<'a>) -> Result<Printed, Limit>,
    ) -> Option<Printed> {
        const LIGHT: usize = 100_000;
        print(&mut Tokens { room: LIGHT, ..self.tokens() }).ok()
    }

    /// Hands `take` what `print` makes of each number below `count`, in order. It fails once `tokens` are full.
    pub fn each<Printed: Send>(
        &self,
        count: usize,
        tokens: &mut Tokens<'a>,
        print: impl Fn(&Self, usize, &mut Tokens<'a>) -> Printed + Sync,
        mut take: impl FnMut(Printed),
    ) -> Result<(), Limit> {
        const RUN: usize = 500;
        let room = AtomicUsize::new(tokens.room);
        let print = |printer: &Self, run: Range<usize>| {
            let before = room.load(Relaxed);
            let mut own = Tokens { arena: printer.arena, line: Vec::new(), room: before };
            let printed = Vec::from_iter(run.map(|nth| print(printer, nth, &mut own)));
            room.update(Relaxed, Relaxed, |room| room.saturating_sub(before - own.room));
            printed
        };
        parallel::each(count, RUN, self, print, |printed| {
            printed.into_iter().for_each(&mut take);
            tokens.room = room.load(Relaxed);
            tokens.check()
        })?;
        tokens.check()
    }
}

impl<'a> Sink<'a> for Tokens<'a> {
    fn push(&mut self, token: Token<'a>) {
        let length = match token {
            Token::Name(text) | Token::Digits(text) => text.len(),
            _ => 0,
        };
        self.room = self.room.saturating_sub(1 + length / Self::BYTES_PER_TOKEN);
        if !self.is_full() {
            self.line.push(token);
        }
    }

    fn is_full(&self) -> bool {
        self.room == 0
    }
}
