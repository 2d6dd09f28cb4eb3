//! What the parsers share: places, limits, and errors that say what was expected.

use std::cell::{Cell, OnceCell, RefCell};

use dashu_int::IBig;
use nom::error::ParseError;
use nom::{IResult, Offset};
use rustc_hash::FxHashSet;

use super::lexer::{self, Lexeme};
use super::outside;
use super::rename::Renamer;
use super::term::{Kind, Name, Term};
use super::terms::Terms;
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::source::{self, Span};
use crate::stack;

/// A parser's result. `nom::Err::Error` lets another branch try; `nom::Err::Failure` is final.
pub type Parsed<'s, T> = IResult<&'s str, T, Mismatch>;

/// Why a parser did not match. Only a final failure carries an error.
#[derive(Debug)]
pub struct Mismatch(Option<Error>);

impl ParseError<&str> for Mismatch {
    fn from_error_kind(_: &str, _: nom::error::ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: &str, _: nom::error::ErrorKind, other: Self) -> Self {
        other
    }
}

pub fn mismatch<'s, T>() -> Parsed<'s, T> {
    Err(nom::Err::Error(Mismatch(None)))
}

pub fn fail<'s, T>(error: Error) -> Parsed<'s, T> {
    Err(nom::Err::Failure(Mismatch(Some(error))))
}

/// Matches the lexeme `wanted`.
pub fn lexeme<'s>(wanted: Lexeme<'static>) -> impl Fn(&'s str) -> Parsed<'s, ()> {
    move |input| match lexer::next(input) {
        (rest, found) if found == wanted => Ok((rest, ())),
        _ => mismatch(),
    }
}

/// The state of parsing one text. Every input handed to it is a slice of that text.
pub struct Reader<'a, 's> {
    pub terms: &'a Terms<'a>,
    text: &'s str,
    base: usize,
    limits: Limits,
    depth: Cell<usize>,
    renamer: RefCell<Renamer<'s>>,
    /// The names that `--env` and `--define` give.
    given: Vec<Name<'a>>,
    pub(super) is_in_ml_let: Cell<bool>,
    /// The offset of each `if` that comes to an `else` with no `then`.
    ifs_without_then: OnceCell<FxHashSet<usize>>,
}

impl<'a, 's> Reader<'a, 's> {
    /// A reader whose spans start at `base`.
    pub fn new(terms: &'a Terms<'a>, text: &'s str, base: usize, limits: Limits) -> Self {
        let (depth, renamer, is_in_ml_let, ifs_without_then) = Default::default();
        Self { terms, text, base, limits, depth, renamer, given: Vec::new(), is_in_ml_let, ifs_without_then }
    }

    pub fn given(self, names: &[Name<'a>]) -> Self {
        Self { given: names.to_vec(), ..self }
    }

    pub fn is_given(&self, name: &str) -> bool {
        self.given.iter().any(|given| given.as_str() == name)
    }

    /// The names that are free in `term` and not given, unless there are very many.
    pub fn unbound(&self, term: &Term<'a>) -> impl Iterator<Item = Name<'a>> {
        term.free.unwrap_or_default().iter().copied().filter(|name| !self.given.contains(name))
    }

    /// Whether the `if` that opens `input` is Scala's. One pass finds them all, since trying each
    /// reading in turn would take exponential time.
    pub fn lacks_then(&self, input: &str) -> bool {
        let find = || {
            let (mut found, mut open, mut rest) = (FxHashSet::default(), Vec::new(), self.text);
            loop {
                let (after, lexeme) = lexer::next(rest);
                match lexeme {
                    Lexeme::If => open.push(Some(self.span_of(after).start)),
                    Lexeme::Then => open.last_mut().into_iter().for_each(|last| *last = None),
                    Lexeme::Else => found.extend(open.pop().flatten()),
                    Lexeme::End => return found,
                    _ => {}
                }
                rest = after;
            }
        };
        self.ifs_without_then.get_or_init(find).contains(&self.span_of(lexer::next(input).0).start)
    }

    /// The result of a parser that had to read all of `input`.
    pub fn finish<T>(&self, input: &'s str, parsed: Parsed<'s, T>, wanted: &str) -> Result<T, Error> {
        match parsed {
            Ok((rest, result)) if lexer::skip(rest).is_empty() => Ok(result),
            Ok((rest, _)) => Err(self.expected(rest, &format!("the end of {wanted}"))),
            Err(nom::Err::Failure(Mismatch(Some(error)))) => Err(error),
            Err(_) => Err(self.expected(input, wanted)),
        }
    }

    /// The place of a slice of the text.
    pub fn span_of(&self, slice: &str) -> Span {
        let start = self.base + self.text.offset(slice);
        Span { start, end: start + slice.len() }
    }

    /// From the first lexeme of `input` up to `rest`.
    pub fn span(&self, input: &str, rest: &str) -> Span {
        let end = self.span_of(rest).start;
        Span { start: self.span_of(lexer::skip(input)).start.min(end), end }
    }

    /// The place of the next lexeme. At the end of the text, it is just after the last one.
    pub fn here(&self, input: &str) -> Span {
        match lexer::next(input) {
            (_, Lexeme::End) => self.span_of(&input[..0]),
            (rest, _) => self.span(input, rest),
        }
    }

    /// Succeeds with the term `kind`, which was read from `input` up to `rest`.
    pub fn made(&self, kind: Kind<'a>, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        Ok((rest, self.terms.make(kind, self.span(input, rest))))
    }

    pub fn expected(&self, input: &str, wanted: &str) -> Error {
        const LONGEST_QUOTED: usize = 40;
        let next = lexer::skip(input);
        let known = self.undecoded(&next[..next.ceil_char_boundary(1)]);
        if let Some(error) = known.or_else(|| Some(outside::marks(next)?.at(self.here(input), ""))) {
            return error;
        }
        let found = match lexer::next(input) {
            (_, Lexeme::UnclosedComment) => {
                return Error::syntax("this comment has no `*)`").at(self.span_of(&next[..2]), "");
            }
            (_, Lexeme::End) => "the end of the text".to_owned(),
            (_, Lexeme::Other(c)) if !c.is_ascii_graphic() => {
                format!("`{}` (U+{:04X})", c.escape_debug(), c as u32)
            }
            (rest, _) => {
                let text = lexer::skip(input);
                format!(
                    "`{}`",
                    &text[..text.floor_char_boundary((text.len() - rest.len()).min(LONGEST_QUOTED))]
                )
            }
        };
        Error::syntax(format!("expected {wanted}, found {found}"))
            .at(self.here(input), format!("expected {wanted}"))
    }

    /// Runs `parser` one level deeper, within the nesting limit.
    pub fn nested<T>(&self, input: &'s str, parser: impl FnOnce() -> Parsed<'s, T>) -> Parsed<'s, T> {
        if self.depth.get() > self.limits.nesting {
            return fail(self.limits.passed(Limit::Nesting).at(self.here(input), ""));
        }
        self.depth.set(self.depth.get() + 1);
        let parsed = stack::grow(parser);
        self.depth.set(self.depth.get() - 1);
        parsed
    }

    /// Succeeds with the literal of these `digits`, within the limit on digits.
    pub fn literal(
        &self,
        negative: bool,
        digits: &str,
        input: &'s str,
        rest: &'s str,
    ) -> Parsed<'s, &'a Term<'a>> {
        let span = self.span(input, rest);
        if digits.len() > self.limits.digits {
            return fail(self.limits.passed(Limit::Digits).at(span, ""));
        }
        match digits.parse::<IBig>() {
            Ok(integer) => Ok((rest, self.terms.number(if negative { -integer } else { integer }, span))),
            Err(_) => mismatch(),
        }
    }

    /// The name for an identifier of Scala or PLAI.
    pub fn foreign_name(&self, written: &'s str) -> Result<Name<'a>, Error> {
        let name = || self.terms.name(self.renamer.borrow_mut().spelling(written, self.text));
        self.undecoded(written).map_or_else(|| Ok(name()), Err)
    }

    /// The error for the first byte in `slice` that was not UTF-8.
    fn undecoded(&self, slice: &str) -> Option<Error> {
        let (at, byte) =
            slice.char_indices().find_map(|(at, c)| Some((at, crate::undecoded::byte_behind(c)?)))?;
        let line =
            source::lines(&self.text[..self.text.offset(slice) + slice.ceil_char_boundary(at + 1)]).count();
        let error =
            crate::undecoded::unknown_encoding("the program", &crate::undecoded::not_utf8(byte, line));
        Some(error.at(self.span_of(&slice[at..at]), ""))
    }
}
