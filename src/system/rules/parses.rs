//! Keeps the parse of each line of a system's rules as plain numbers, which outlive the terms of one run.

use std::sync::PoisonError;

use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::options::{Parsed, Parses};
use crate::system::grammar::{ConstructorId, Id};
use crate::system::parser::Token;
use crate::system::term::{Term, Terms};

/// The term of a line with these `tokens`. Only the first run with a system has to `parse` it.
pub fn remembered<'a>(
    parses: &Parses,
    tokens: &[Token<'a>],
    terms: &Terms<'a>,
    parse: impl FnOnce() -> Result<&'a Term<'a>, Error>,
) -> Result<&'a Term<'a>, Error> {
    let mut parses = parses.lock().unwrap_or_else(PoisonError::into_inner);
    let Some(line) = tokens.first().map(|first| first.span.start) else { return parse() };
    match parses.get(&line).and_then(|known| built(known, tokens, terms)) {
        Some(term) => Ok(term),
        None => parse().inspect(|term| parses.extend(flattened(term, tokens).map(|parse| (line, parse)))),
    }
}

fn flattened<'a>(term: &'a Term<'a>, tokens: &[Token<'a>]) -> Option<Vec<Parsed>> {
    let places: FxHashMap<_, _> =
        tokens.iter().zip(0..).filter_map(|(token, nth)| Some((token.leaf?, nth))).collect();
    let (mut parse, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        pending.extend(term.operands);
        parse.push(match term.constructor() {
            Some(constructor) => {
                Parsed::Node { constructor: constructor.index(), operands: term.operands.len() }
            }
            None => Parsed::Token(*places.get(term)?),
        });
    }
    parse.reverse();
    Some(parse)
}

fn built<'a>(parse: &[Parsed], tokens: &[Token<'a>], terms: &Terms<'a>) -> Option<&'a Term<'a>> {
    let mut stack = Vec::new();
    for &part in parse {
        let term = match part {
            Parsed::Token(nth) => tokens.get(nth)?.leaf?,
            Parsed::Node { constructor, operands } => {
                terms.node(ConstructorId::at(constructor), &stack.split_off(stack.len() - operands))
            }
        };
        stack.push(term);
    }
    stack.pop()
}
