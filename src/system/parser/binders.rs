//! Several names under one binder: `∀α β. τ` and `∀α, β. τ` are `∀α. ∀β. τ`.

use rustc_hash::FxHashMap;

use super::lexer::{Spelling, Token};
use crate::system::grammar::{Constructor, Grammar, SortId, TerminalId, Terminals};
use crate::system::term::Term;

/// The sign that opens each binder, such as `∀`, with the one that ends it, such as `.`.
#[derive(Default)]
pub struct Binders(FxHashMap<TerminalId, TerminalId>);

impl Binders {
    /// Those whose signs the grammar has only around one name, so that several would otherwise be an error.
    pub fn of(grammar: &Grammar) -> Self {
        let is_name = |sort: SortId| grammar.name_sorts.contains(sort) && grammar[sort].heads.is_empty();
        let around_name = |constructor: &Constructor, at: usize| {
            let place = constructor.items[..at].iter().filter(|item| item.terminal.is_none()).count();
            let [operand, closer] = constructor.items.get(at + 1..at + 3)? else { return None };
            let mut sorts = constructor.productions.iter().map(|&id| grammar[id].operands[place]);
            closer.terminal.filter(|_| operand.terminal.is_none() && sorts.all(is_name))
        };
        let binder = |constructor: &Constructor| {
            let (opener, closer) = (constructor.items.first()?.terminal?, around_name(constructor, 0)?);
            let binds = grammar[closer].text == "." || !constructor.scopes.is_empty();
            let is_always_so = grammar.constructors.iter().all(|other| {
                let mut uses = other.shape().enumerate().filter(|(_, sign)| *sign == Some(opener));
                uses.all(|(at, _)| around_name(other, at) == Some(closer))
            });
            (constructor.items.len() == 4 && constructor.ends_with_operand() && binds && is_always_so)
                .then_some((opener, closer))
        };
        Self(grammar.constructors.iter().filter_map(binder).collect())
    }

    /// `tokens`, with a binder for each name.
    pub fn parted<'a>(&self, tokens: Vec<Token<'a>>) -> Vec<Token<'a>> {
        if self.0.is_empty() {
            return tokens;
        }
        let (mut parted, mut rest) = (Vec::with_capacity(tokens.len()), &tokens[..]);
        while let [opener, after @ ..] = rest {
            rest = after;
            let Some((length, closer)) = self.names(opener, after) else {
                parted.push(*opener);
                continue;
            };
            let closer = Token { spelling: closer, ..after[length] };
            let names = after[..length].iter().filter(|token| token.leaf.is_some());
            parted.extend(names.flat_map(|&name| [*opener, name, closer]));
            rest = &after[length + 1..];
        }
        parted
    }

    /// How many of the tokens `after` an `opener` list its names, if there are several, and the sign that ends them.
    fn names(&self, opener: &Token, after: &[Token]) -> Option<(usize, Spelling)> {
        let mut meanings = opener.spelling.terminals.iter();
        let closer = *self.0.get(&meanings.next()?).filter(|_| meanings.next().is_none())?;
        let is_closer = |token: &Token| token.spelling.terminals.contains(closer);
        let is_name = |token: &Token| token.leaf.is_some_and(Term::is_name);
        let length =
            after.iter().position(|token| is_closer(token) || !(is_name(token) || token.text == ","))?;
        let (first, last) = (after.first().filter(|_| length > 1)?, &after[length - 1]);
        // `\lambda x.` is LaTeX, and `\lamda x.` a slip for it.
        let is_command = opener.text == "\\" && opener.span.end == first.span.start && first.text.len() > 1;
        (is_closer(&after[length]) && is_name(first) && is_name(last) && !is_command)
            .then(|| (length, Spelling { exact: Some(closer), terminals: Terminals::of(closer) }))
    }
}
