//! Terms as PLAI and Racket write them: `{with {x 1} {+ x 2}}`.

use std::cell::{Cell, RefCell};

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, recognize};
use nom::multi::{many0, many0_count, many1};
use nom::sequence::preceded;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{self, Lexeme};
use super::reader::{Parsed, Reader, fail, mismatch};
use super::term::{Kind, Level, Name, Operator, Term};
use super::{outside, rename};
use crate::error::Error;
use crate::source::Span;

/// Whether `text` opens as Racket or PLAI does: with `#lang`, or a brace that may be quoted.
pub fn is_plai(text: &str) -> bool {
    skip(text).starts_with("#lang") || unquoted(text).starts_with('{')
}

/// Whether `text` may be an s-expression in round parentheses, such as `(f 1)`.
pub fn is_bracketed(text: &str) -> bool {
    unquoted(text).starts_with(['(', '['])
}

/// Whether a parenthesis in `text` opens with an operator and a space, as in `(- 5 2)`.
pub fn has_prefix_operator(text: &str) -> bool {
    text.split('(').skip(1).any(|inside| {
        let head = inside.trim_start().split_once(lexer::is_blank).map_or("", |(head, _)| head);
        operator(head).is_some()
    })
}

/// A reading, and whether it is sound. Nearly any text in brackets reads as an s-expression, but then
/// with names such as `x+1` that nothing binds.
pub fn parse<'a, 's>(reader: &Reader<'a, 's>, text: &'s str) -> (Result<&'a Term<'a>, Error>, bool) {
    let (text, plai) =
        (unquoted(text), Plai { reader, scope: RefCell::default(), is_sound: Cell::new(true) });
    let parsed = plai.term(text).map(|(rest, term)| (skip(rest), term));
    (reader.finish(text, parsed, "a PLAI term"), plai.is_sound.get())
}

struct Plai<'r, 'a, 's> {
    reader: &'r Reader<'a, 's>,
    /// How many binders of each symbol lie around the place being read.
    scope: RefCell<FxHashMap<&'s str, usize>>,
    is_sound: Cell<bool>,
}

type Binding<'a, 's> = (&'s str, &'a Term<'a>);

impl<'a, 's> Plai<'_, 'a, 's> {
    fn term(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (reader, input) = (self.reader, skip(input));
        let Ok((rest, symbol)) = symbol(input) else {
            let (rest, kind) = reader.nested(input, || self.bracketed(input, |inside| self.form(inside)))?;
            return reader.made(kind, input, rest);
        };
        let (digits, place) = (symbol.strip_prefix(['-', '−']).unwrap_or(symbol), reader.span_of(symbol));
        match symbol {
            _ if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                reader.literal(digits != symbol, digits, input, rest)
            }
            _ if digits.starts_with(|c: char| c.is_ascii_digit()) => {
                fail(Error::syntax(format!("`{symbol}` is not an integer")).at(place, ""))
            }
            _ if self.is_bound(symbol) => reader.made(Kind::Id(self.name(symbol)?.1), input, rest),
            "true" | "#t" | "#true" => reader.made(Kind::Bool(true), input, rest),
            "false" | "#f" | "#false" => reader.made(Kind::Bool(false), input, rest),
            _ if let Some(error) = outside::symbol(symbol) => fail(error.at(place, "")),
            _ if !symbol.contains(lexer::starts_name) => {
                let error = Error::syntax(format!("`{symbol}` stands where a term is needed")).at(place, "");
                fail(error.help("in an s-expression an operator comes first: `{+ x 1}`"))
            }
            _ => {
                self.is_sound.set(self.is_sound.get() && rename::is_name(symbol));
                reader.made(Kind::Id(self.name(symbol)?.1), input, rest)
            }
        }
    }

    /// What stands between the braces of a compound term.
    fn form(&self, input: &'s str) -> Parsed<'s, Kind<'a>> {
        let term = |input| self.term(input);
        let (rest, head) = opt(symbol).parse(input)?;
        let head = head.unwrap_or_default();
        let (parsed, usage) = match head {
            "fun" | "lambda" | "λ" => (self.function(rest), "{x} body"),
            "with" | "let" | "with*" | "let*" | "rec" | "letrec" => (self.binding(head, rest), "{x e} body"),
            "if0" => ((term, term, term).map(|(a, b, c)| Kind::If0(a, b, c)).parse(rest), "e e e"),
            "if" => ((term, term, term).map(|(a, b, c)| Kind::If(a, b, c)).parse(rest), "e e e"),
            // A program may bind the name of a primitive.
            _ if self.is_bound(head) => return self.application(input),
            "and" => (self.chain(rest, Kind::And), "e e"),
            "or" => (self.chain(rest, Kind::Or), "e e"),
            "not" => (term.map(Kind::Not).parse(rest), "e"),
            "zero?" => {
                let zero = self.reader.terms.number(0.into(), self.reader.span_of(head));
                (term.map(|e| Kind::Binary(Operator::Eq, e, zero)).parse(rest), "e")
            }
            _ if let Some(operator) = operator(head) => (self.operation(operator, rest), "e e"),
            _ => return self.application(input),
        };
        match parsed {
            Err(nom::Err::Error(_)) => {
                let error = Error::syntax(format!("`{head}` is not in its form"));
                fail(error.at(self.reader.span_of(head), format!("expected `{{{head} {usage}}}`")))
            }
            parsed => parsed,
        }
    }

    /// `{x y} body`, which is `λx.λy.body`
    fn function(&self, input: &'s str) -> Parsed<'s, Kind<'a>> {
        let (rest, parameters) = self.bracketed(input, |inside| many1(symbol).parse(inside))?;
        let (rest, body) = self.under(&parameters, || self.term(rest))?;
        Ok((rest, self.reader.terms.curried(&self.names(&parameters)?.1, body, body.span).kind))
    }

    /// `{x e} body` or `{[x e] [y e]} body`, after the `head` that says which names each `e` sees
    fn binding(&self, head: &'s str, input: &'s str) -> Parsed<'s, Kind<'a>> {
        let (is_recursive, is_sequence) = (head.ends_with("rec"), head.ends_with('*'));
        let pair = |input| -> Parsed<'s, Binding<'a, 's>> {
            let (rest, x) = symbol(input)?;
            let (rest, bound) =
                self.under(Some(x).filter(|_| is_recursive).as_slice(), || self.term(rest))?;
            self.bind(Some(x).filter(|_| is_sequence).as_slice(), true);
            Ok((rest, (x, bound)))
        };
        let several = |input| many0(|input| self.bracketed(input, pair)).parse(input);
        let (rest, pairs) =
            self.bracketed(input, |inside| alt((pair.map(|pair| vec![pair]), several)).parse(inside))?;
        let (symbols, bounds): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        self.bind(if is_sequence { &symbols } else { &[] }, false);
        if let (true, Some(second)) = (is_recursive, symbols.get(1)) {
            return fail(outside::mutual_recursion().at(self.reader.span_of(second), "a second name"));
        }
        let (rest, body) = self.under(&symbols, || self.term(rest))?;
        let (terms, names, span) = (self.reader.terms, self.names(&symbols)?.1, self.span(input, rest));
        let (mut earlier, mut would_capture) = (FxHashSet::default(), false);
        for ((name, bound), symbol) in names.iter().zip(&bounds).zip(&symbols).filter(|_| !is_sequence) {
            let is_captured = |free: &[Name]| free.iter().any(|free| earlier.contains(free));
            would_capture |= !earlier.is_empty() && bound.free.is_none_or(is_captured);
            if !earlier.insert(*name) {
                let error =
                    Error::syntax(format!("`{symbol}` is bound twice")).at(self.reader.span_of(symbol), "");
                return fail(error.help("`let*` binds one name after another"));
            }
        }
        let term = match would_capture {
            // The right-hand sides do not see each other, just as arguments do not.
            true => bounds
                .iter()
                .fold(terms.curried(&names, body, span), |f, a| terms.make(Kind::App(f, a), span)),
            false => names.iter().zip(&bounds).rfold(body, |body, (&x, bound)| {
                terms.make(
                    if is_recursive { Kind::Letrec(x, bound, body) } else { Kind::Val(x, bound, body) },
                    span,
                )
            }),
        };
        Ok((rest, term.kind))
    }

    /// `(- a)` negates, `(- a b c)` is `a - b - c`, and `(< a b c)` is `a < b && b < c`.
    fn operation(&self, operator: Operator, input: &'s str) -> Parsed<'s, Kind<'a>> {
        let (rest, operands) = many1(|input| self.term(input)).parse(input)?;
        let (terms, span) = (self.reader.terms, self.span(input, rest));
        let term = match operands[..] {
            [&Term { kind: Kind::Num(n), .. }]
                if operator == Operator::Sub && !skip(input).starts_with(['(', '-']) =>
            {
                return Ok((rest, terms.number(-n, span).kind));
            }
            [only] if operator == Operator::Sub => return Ok((rest, Kind::Neg(only))),
            [_] => None,
            _ if operator.level() == Level::Comparison => {
                let comparisons = operands
                    .windows(2)
                    .map(|pair| terms.make(Kind::Binary(operator, pair[0], pair[1]), span));
                comparisons.reduce(|a, b| terms.make(Kind::And(a, b), span))
            }
            _ => operands.into_iter().reduce(|a, b| terms.make(Kind::Binary(operator, a, b), span)),
        };
        term.map_or_else(mismatch, |term| Ok((rest, term.kind)))
    }

    /// Two terms or more, joined from the left.
    fn chain(
        &self,
        input: &'s str,
        join: fn(&'a Term<'a>, &'a Term<'a>) -> Kind<'a>,
    ) -> Parsed<'s, Kind<'a>> {
        let (rest, first) = self.term(input)?;
        let (rest, others) = many1(|input| self.term(input)).parse(rest)?;
        let span = self.span(input, rest);
        Ok((rest, others.into_iter().fold(first, |a, b| self.reader.terms.make(join(a, b), span)).kind))
    }

    /// `f a b`, which is `(f a) b`
    fn application(&self, input: &'s str) -> Parsed<'s, Kind<'a>> {
        let (rest, items) = many0(|input| self.term(input)).parse(input)?;
        let span = self.span(input, rest);
        match items[..] {
            [function, _, ..] => Ok((
                rest,
                items[1..].iter().fold(function, |f, &a| self.reader.terms.make(Kind::App(f, a), span)).kind,
            )),
            _ => fail(
                self.reader
                    .expected(skip(rest), if items.is_empty() { "a PLAI term" } else { "an argument" }),
            ),
        }
    }

    fn name(&self, symbol: &'s str) -> Parsed<'s, Name<'a>> {
        self.reader.foreign_name(symbol).map_or_else(fail, |name| Ok((symbol, name)))
    }

    fn names(&self, symbols: &[&'s str]) -> Parsed<'s, Vec<Name<'a>>> {
        let names: Result<_, _> = symbols.iter().map(|symbol| self.reader.foreign_name(symbol)).collect();
        names.map_or_else(fail, |names| Ok(("", names)))
    }

    fn is_bound(&self, symbol: &str) -> bool {
        self.scope.borrow().get(symbol).is_some_and(|binders| *binders > 0) || self.reader.is_given(symbol)
    }

    /// Enters the scope of `symbols`, or leaves it.
    fn bind(&self, symbols: &[&'s str], enters: bool) {
        for symbol in symbols {
            let mut scope = self.scope.borrow_mut();
            let binders = scope.entry(symbol).or_default();
            *binders = if enters { *binders + 1 } else { binders.saturating_sub(1) };
        }
    }

    fn under<T>(&self, symbols: &[&'s str], parser: impl FnOnce() -> T) -> T {
        self.bind(symbols, true);
        let parsed = parser();
        self.bind(symbols, false);
        parsed
    }

    fn span(&self, input: &str, rest: &str) -> Span {
        Span { start: self.reader.span_of(skip(input)).start, end: self.reader.span_of(rest).start }
    }

    fn bracketed<T>(&self, input: &'s str, inside: impl FnOnce(&'s str) -> Parsed<'s, T>) -> Parsed<'s, T> {
        let input = skip(input);
        let (rest, closer) = match one_of("{([").parse(input)? {
            (rest, '{') => (rest, '}'),
            (rest, '(') => (rest, ')'),
            (rest, _) => (rest, ']'),
        };
        let (rest, result) = inside(rest)?;
        match skip(rest).strip_prefix(closer) {
            Some(rest) => Ok((rest, result)),
            None => {
                let error = self.reader.expected(skip(rest), &format!("`{closer}`"));
                fail(error.at(self.reader.span_of(&input[..1]), "this is not closed"))
            }
        }
    }
}

fn operator(symbol: &str) -> Option<Operator> {
    match lexer::next(symbol) {
        ("", Lexeme::Operator(operator)) => Some(operator),
        _ => None,
    }
}

fn symbol(input: &str) -> Parsed<'_, &str> {
    match take_till(|c| lexer::is_blank(c) || "{}()[];\",".contains(c)).parse(skip(input))? {
        (_, "") => mismatch(),
        found => Ok(found),
    }
}

/// `text` from its term on.
fn unquoted(text: &str) -> &str {
    let text = skip(text);
    let text =
        text.strip_prefix("#lang").map_or(text, |line| line.trim_start_matches(|c| c != '\n' && c != '\r'));
    skip(text).trim_start_matches(['\'', '`'])
}

fn skip(input: &str) -> &str {
    let line = preceded(char(';'), take_till(|c| matches!(c, '\n' | '\r')));
    let block = recognize((tag("#|"), take_until("|#"), tag("|#")));
    let skipped: Parsed<usize> = many0_count(alt((take_while1(lexer::is_blank), line, block))).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}
