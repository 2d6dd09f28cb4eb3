//! Tells which syntax a text is in, and reads it.

use nom::Parser;
use nom::combinator::opt;
use nom::multi::separated_list0;

use super::lexer::{self, Lexeme};
use super::reader::{Parsed, Reader, lexeme, mismatch};
use super::term::{Name, Term};
use super::terms::Terms;
use super::{plai, respell, scala};
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::options::Syntax;
use crate::source::{Source, Span};

/// A name and the term given for it, by `--env` or `--define`.
pub type Binding<'a> = (Name<'a>, &'a Term<'a>);

/// The term that `source` holds.
pub fn term<'a>(
    terms: &'a Terms<'a>,
    source: Source,
    syntax: Syntax,
    limits: Limits,
) -> Result<&'a Term<'a>, Error> {
    if source.text.len() > limits.input {
        return Err(limits.passed(Limit::Input));
    }
    let text = &*respell::plain_letters(source.text);
    if lexer::skip(text).is_empty() {
        let error = Error::syntax("expected a term, found no program");
        return Err(error.at(Span { start: source.base, end: source.base }, "").help("try `(λx.x + 1) 2`"));
    }
    let reader = Reader::new(terms, text, source.base, limits);
    let math = || {
        reader.whole_term(text).or_else(|error| {
            if !respell::is_latex(text) {
                return Err(error);
            }
            let respelled = respell::from_latex(text);
            let second = Reader::new(terms, &respelled, source.base, limits).whole_term(&respelled);
            second.map_err(|second| further(error, second))
        })
    };
    match syntax {
        Syntax::Math => math(),
        Syntax::Scala => scala::parse(&reader, text),
        Syntax::Plai => plai::parse(&reader, text),
        Syntax::Auto if plai::is_plai(text) => plai::parse(&reader, text),
        // `val x = eval (…) in x` opens like Scala, but Scala has no `in`.
        Syntax::Auto if scala::is_scala(text) => scala::parse(&reader, text).or_else(|error| {
            if text.split(|c| !lexer::continues_name(c)).any(|word| word == "in") {
                math()
            } else {
                Err(error)
            }
        }),
        // `(+ 1 2)` is PLAI. A mistyped `(f 1 +)` also reads as PLAI, but leaves a name free.
        Syntax::Auto if plai::is_bracketed(text) => math().or_else(|error| {
            plai::parse(&reader, text).ok().filter(|term| terms.first_free(term).is_none()).ok_or(error)
        }),
        Syntax::Auto => math(),
    }
}

/// Of the errors of two readings, that of the one that got further.
fn further(first: Error, second: Error) -> Error {
    let place = |error: &Error| error.span().map(|span| span.start);
    if place(&second) > place(&first) { second } else { first }
}

/// `Z = EXPR`, with EXPR in any syntax.
pub fn definition<'a>(terms: &'a Terms<'a>, source: Source, limits: Limits) -> Result<Binding<'a>, Error> {
    let text = &*respell::plain_letters(source.text);
    let reader = Reader::new(terms, text, source.base, limits);
    let parsed =
        (|input| reader.binder(input, "a name"), |input| reader.equals(input), nom::combinator::rest)
            .parse(text);
    let (name, (), rest) = reader.finish(text, parsed, "`NAME=EXPR`")?;
    let source = Source { text: rest, base: reader.span_of(rest).start, ..source };
    Ok((name, term(terms, source, Syntax::Auto, limits)?))
}

/// `x = 3, y = 2`, or `[x ↦ 3, y ↦ 2]` as an exam paper has it.
pub fn environment<'a>(
    terms: &'a Terms<'a>,
    source: Source,
    limits: Limits,
) -> Result<Vec<Binding<'a>>, Error> {
    let text = &*respell::plain_letters(source.text);
    let reader = Reader::new(terms, text, source.base, limits);
    let inside = text.trim().strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(text);
    let binding = |input| {
        let (rest, name) = reader.name(input)?;
        let (rest, ()) = maps_to(rest).or_else(|_| reader.equals(rest))?;
        reader.term(rest).map(|(rest, term)| (rest, (name, term)))
    };
    let parsed = (separated_list0(lexeme(Lexeme::Comma), binding), opt(lexeme(Lexeme::Comma))).parse(inside);
    Ok(reader.finish(inside, parsed, "the bindings, such as `x=3, y=2`")?.0)
}

/// `↦` in any of its spellings.
pub fn maps_to(input: &str) -> Parsed<'_, ()> {
    let input = lexer::skip(input);
    let rest = ["↦", "|->", "->", "→", ":=", "=", ":"].iter().find_map(|arrow| input.strip_prefix(arrow));
    rest.map_or_else(mismatch, |rest| Ok((rest, ())))
}
