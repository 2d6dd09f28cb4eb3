//! Terms as PLAI writes them: `{with {x 1} {+ x 2}}`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{take_till, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::opt;
use nom::multi::{many0, many0_count, many1};
use nom::sequence::preceded;

use super::lexer::{self, Lexeme};
use super::reader::{Parsed, Reader, fail, mismatch};
use super::term::{Kind, Name, Term};
use crate::error::Error;

/// Whether `text` opens as only PLAI does: with a brace, perhaps quoted.
pub fn is_plai(text: &str) -> bool {
    unquoted(text).starts_with('{')
}

/// Whether `text` may be PLAI in round parentheses, such as `(+ 1 2)`.
pub fn is_bracketed(text: &str) -> bool {
    unquoted(text).starts_with(['(', '['])
}

pub fn parse<'a, 's>(reader: &Reader<'a, 's>, text: &'s str) -> Result<&'a Term<'a>, Error> {
    let text = unquoted(text);
    reader.finish(text, Plai(reader).term(text).map(|(rest, term)| (skip(rest), term)), "a PLAI term")
}

struct Plai<'r, 'a, 's>(&'r Reader<'a, 's>);

impl<'a, 's> Plai<'_, 'a, 's> {
    fn term(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (reader, input) = (self.0, skip(input));
        let Ok((rest, symbol)) = symbol(input) else {
            let (rest, kind) = reader.nested(input, || self.bracketed(input, |inside| self.form(inside)))?;
            return reader.made(kind, input, rest);
        };
        let digits = symbol.strip_prefix(['-', '−']).unwrap_or(symbol);
        match symbol {
            _ if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                reader.literal(digits != symbol, digits, input, rest)
            }
            _ if digits.starts_with(|c: char| c.is_ascii_digit()) => {
                fail(Error::syntax(format!("`{symbol}` is not an integer")).at(reader.span(input, rest), ""))
            }
            "true" | "#t" => reader.made(Kind::Bool(true), input, rest),
            "false" | "#f" => reader.made(Kind::Bool(false), input, rest),
            _ => reader.made(Kind::Id(reader.foreign_name(symbol)), input, rest),
        }
    }

    /// What stands between the braces of a compound term.
    fn form(&self, input: &'s str) -> Parsed<'s, Kind<'a>> {
        let (terms, term) = (self.0.terms, |input| self.term(input));
        let (rest, head) = opt(symbol).parse(input)?;
        let head = head.unwrap_or_default();
        let (parsed, usage) = match (head, lexer::next(head)) {
            ("fun" | "lambda" | "λ", _) => {
                let parameters =
                    |input| self.bracketed(input, |inside| many1(|input| self.name(input)).parse(inside));
                let function =
                    |(names, body): (Vec<_>, &'a Term<'a>)| terms.curried(&names, body, body.span).kind;
                ((parameters, term).map(function).parse(rest), "{x} body")
            }
            ("with" | "let" | "rec" | "letrec", _) => {
                let kind = if head.ends_with("rec") { Kind::Letrec } else { Kind::Val };
                let binding = |input| self.binding(input);
                ((binding, term).map(|((x, bound), body)| kind(x, bound, body)).parse(rest), "{x e} body")
            }
            ("if0", _) => ((term, term, term).map(|(a, b, c)| Kind::If0(a, b, c)).parse(rest), "e e e"),
            ("if", _) => ((term, term, term).map(|(a, b, c)| Kind::If(a, b, c)).parse(rest), "e e e"),
            ("and", _) => ((term, term).map(|(a, b)| Kind::And(a, b)).parse(rest), "e e"),
            ("or", _) => ((term, term).map(|(a, b)| Kind::Or(a, b)).parse(rest), "e e"),
            ("not", _) => (term.map(Kind::Not).parse(rest), "e"),
            (_, ("", Lexeme::Operator(operator))) => {
                ((term, term).map(|(a, b)| Kind::Binary(operator, a, b)).parse(rest), "e e")
            }
            _ => return self.application(input),
        };
        match parsed {
            Err(nom::Err::Error(_)) => {
                let error = Error::syntax(format!("`{head}` is not in its form"));
                fail(error.at(self.0.span(input, rest), format!("expected `{{{head} {usage}}}`")))
            }
            parsed => parsed,
        }
    }

    /// `f a b`, which is `(f a) b`
    fn application(&self, input: &'s str) -> Parsed<'s, Kind<'a>> {
        let (rest, items) = many0(|input| self.term(input)).parse(input)?;
        match items[..] {
            [function, _, ..] => {
                let span = self.0.span(input, rest);
                let applied =
                    items[1..].iter().fold(function, |f, &a| self.0.terms.make(Kind::App(f, a), span));
                Ok((rest, applied.kind))
            }
            _ => fail(
                self.0.expected(skip(rest), if items.is_empty() { "a PLAI term" } else { "an argument" }),
            ),
        }
    }

    /// `{x e}`, or `{[x e]}` as later editions have it
    fn binding(&self, input: &'s str) -> Parsed<'s, (Name<'a>, &'a Term<'a>)> {
        let pair = |input| (|input| self.name(input), |input| self.term(input)).parse(input);
        self.bracketed(input, |inside| alt((pair, |input| self.bracketed(input, pair))).parse(inside))
    }

    fn name(&self, input: &'s str) -> Parsed<'s, Name<'a>> {
        symbol.map(|symbol| self.0.foreign_name(symbol)).parse(input)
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
            None => fail(
                self.0.expected(rest, &format!("`{closer}`")).at(self.0.here(input), "this is not closed"),
            ),
        }
    }
}

fn symbol(input: &str) -> Parsed<'_, &str> {
    match take_till(|c| lexer::is_blank(c) || "{}()[];\",".contains(c)).parse(skip(input))? {
        (_, "") => mismatch(),
        found => Ok(found),
    }
}

fn unquoted(text: &str) -> &str {
    skip(text).trim_start_matches(['\'', '`'])
}

fn skip(input: &str) -> &str {
    let comment = preceded(char(';'), take_till(|c| matches!(c, '\n' | '\r')));
    let skipped: Parsed<usize> = many0_count(alt((take_while1(lexer::is_blank), comment))).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}
