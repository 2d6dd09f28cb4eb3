//! Terms as the Scala interpreters write them: `App(Fun("x", Id("x")), Num(3))`.
//!
//! A program is a run of `val` definitions and terms, and means the last of them.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while1};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{opt, recognize, verify};
use nom::multi::{many0_count, separated_list1};
use nom::sequence::{delimited, preceded};
use rustc_hash::FxHashMap;

use super::reader::{Parsed, Reader, fail};
use super::term::{Kind, Lambda, Name, Operator, Term};
use super::{lexer, outside};
use crate::error::Error;

/// Each constructor, with its arguments as an error message shows them.
const CONSTRUCTORS: [(&str, &str); 20] = [
    ("Num", "n"),
    ("Id", "\"x\""),
    ("Add", "e, e"),
    ("Sub", "e, e"),
    ("Mul", "e, e"),
    ("Div", "e, e"),
    ("Mod", "e, e"),
    ("Eq", "e, e"),
    ("Lt", "e, e"),
    ("Bool", "true"),
    ("If", "e, e, e"),
    ("Fun", "\"x\", e"),
    ("App", "e, e"),
    ("Ap", "e, e"),
    ("If0", "e, e, e"),
    ("Rec", "\"f\", \"x\", e"),
    ("Letrec", "\"x\", e, e"),
    ("Val", "\"x\", e, e"),
    ("With", "\"x\", e, e"),
    ("wth", "\"x\", e, e"),
];
const RUNNERS: [&str; 3] = ["interp", "eval", "assert"];

/// The constructor or `interp` that `text` opens with, perhaps after `val x =`. It need not be one that is known.
pub fn opening(text: &str) -> Option<&str> {
    let (rest, (_, callee)) = (opt(declaration), identifier).parse(text).ok()?;
    let is_constructor =
        callee.len() > 1 && callee.starts_with(|c: char| c.is_ascii_uppercase()) && rest.starts_with('(');
    (is_constructor || (is_known(callee) && mark('(').parse(rest).is_ok())).then_some(callee)
}

fn is_known(callee: &str) -> bool {
    RUNNERS.contains(&callee) || CONSTRUCTORS.iter().any(|(name, _)| *name == callee)
}

pub fn parse<'a, 's>(reader: &Reader<'a, 's>, text: &'s str) -> Result<&'a Term<'a>, Error> {
    let parsed = Scala { reader, values: FxHashMap::default() }.program(text);
    reader.finish(text, parsed, "a Scala term")
}

struct Scala<'r, 'a, 's> {
    reader: &'r Reader<'a, 's>,
    values: FxHashMap<&'s str, &'a Term<'a>>,
}

impl<'a, 's> Scala<'_, 'a, 's> {
    fn program(&mut self, mut input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        loop {
            let (rest, declared) = opt(declaration).parse(input)?;
            let (rest, term) = self.term(rest)?;
            if let Some(name) = declared {
                self.values.insert(name, term);
            }
            input = skip(opt(mark(';')).parse(rest)?.0);
            if input.is_empty() {
                return Ok((input, term));
            }
        }
    }

    fn term(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (reader, input) = (self.reader, skip(input));
        reader.nested(input, || {
            let number: Parsed<_> = (opt(one_of("-−–")), digit1).parse(input);
            if let Ok((rest, (sign, digits))) = number {
                return reader.literal(sign.is_some(), digits, input, rest);
            }
            if let Ok((rest, name)) = string(input) {
                return self.variable(name, input, rest);
            }
            match (identifier, opt(mark('('))).parse(input) {
                Ok((rest, ("assert", Some(_)))) => self.assertion(input, rest),
                Ok((rest, ("interp" | "eval", Some(_)))) => self.run(input, rest),
                Ok((rest, (constructor, Some(_)))) => self.construction(constructor, input, rest),
                Ok((rest, (name, None))) => match self.values.get(name) {
                    Some(term) => Ok((rest, *term)),
                    None if let Ok(truth) = name.parse() => reader.made(Kind::Bool(truth), input, rest),
                    None => self.variable(name, input, rest),
                },
                Err(_) => fail(reader.expected(input, "a Scala term")),
            }
        })
    }

    fn variable(&self, name: &'s str, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        self.reader.foreign_name(name).map_or_else(fail, |name| self.reader.made(Kind::Id(name), input, rest))
    }

    /// `assert(eval(e, Map()) == NumV(0))`
    fn assertion(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, term) = self.term(rest)?;
        let (rest, _) =
            opt((mark('='), char('='), identifier, mark('('), take_until(")"), char(')'))).parse(rest)?;
        self.close(input, rest).map(|(rest, ())| (rest, term))
    }

    /// `interp(e, Map.empty)`
    fn run(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, term) = self.term(rest)?;
        let empty = (identifier, alt((tag(".empty"), tag("()"))));
        let (rest, _) = opt((mark(','), empty)).parse(rest)?;
        if let Ok((environment, _)) = mark(',').parse(rest) {
            return fail(
                self.reader.expected(environment, "`Map.empty`").help("give an environment with `--env`"),
            );
        }
        self.close(input, rest).map(|(rest, ())| (rest, term))
    }

    fn construction(&self, constructor: &str, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let reader = self.reader;
        let Some((_, signature)) = CONSTRUCTORS.iter().find(|(name, _)| *name == constructor) else {
            let unknown = || Error::syntax(format!("unknown constructor `{constructor}`"));
            let error = outside::name(constructor).unwrap_or_else(unknown).at(reader.here(input), "");
            return fail(error.suggest(constructor, CONSTRUCTORS.map(|(name, _)| name)));
        };
        let (rest, arguments) = separated_list1(mark(','), |input| self.term(input)).parse(rest)?;
        let (rest, ()) = self.close(input, rest)?;
        match self.construct(constructor, &arguments) {
            Some(kind) => reader.made(kind, input, rest),
            None => {
                let error = Error::syntax(format!("wrong arguments for `{constructor}`"));
                fail(error.at(reader.span(input, rest), format!("expected `{constructor}({signature})`")))
            }
        }
    }

    fn construct(&self, constructor: &str, arguments: &[&'a Term<'a>]) -> Option<Kind<'a>> {
        let name = |term: &Term<'a>| -> Option<Name<'a>> {
            if let Kind::Id(name) = term.kind { Some(name) } else { None }
        };
        let lambda = |parameter, body| Some(Lambda { parameter: name(parameter)?, body });
        Some(match (constructor, arguments) {
            ("Num", [n]) if matches!(n.kind, Kind::Num(_)) => n.kind,
            ("Id", [x]) => Kind::Id(name(x)?),
            ("Add", [a, b]) => Kind::Binary(Operator::Add, a, b),
            ("Sub", [a, b]) => Kind::Binary(Operator::Sub, a, b),
            ("Mul", [a, b]) => Kind::Binary(Operator::Mul, a, b),
            ("Div", [a, b]) => Kind::Binary(Operator::Div, a, b),
            ("Mod", [a, b]) => Kind::Binary(Operator::Mod, a, b),
            ("Eq", [a, b]) => Kind::Binary(Operator::Eq, a, b),
            ("Lt", [a, b]) => Kind::Binary(Operator::Lt, a, b),
            ("Bool", [b]) if matches!(b.kind, Kind::Bool(_)) => b.kind,
            ("If", [condition, yes, no]) => Kind::If(condition, yes, no),
            ("Rec", [f, x, bound, body]) => Kind::Def(name(f)?, lambda(x, bound)?, body),
            ("Fun", [x, body]) => Kind::Fun(lambda(x, body)?),
            ("App" | "Ap", [function, argument]) => Kind::App(function, argument),
            ("If0", [condition, zero, other]) => Kind::If0(condition, zero, other),
            ("Rec", [f, x, body]) => Kind::Rec(name(f)?, lambda(x, body)?),
            ("Letrec", [x, bound, body]) => Kind::Letrec(name(x)?, bound, body),
            ("Val" | "With", [x, bound, body]) => Kind::Val(name(x)?, bound, body),
            // The Tübingen notes define `wth` as an application.
            ("wth", [x, bound, body]) => {
                Kind::App(self.reader.terms.make(Kind::Fun(lambda(x, body)?), x.span), bound)
            }
            _ => return None,
        })
    }

    fn close(&self, opened: &'s str, input: &'s str) -> Parsed<'s, ()> {
        match mark(')').parse(input) {
            Ok((rest, _)) => Ok((rest, ())),
            Err(_) => {
                fail(self.reader.expected(input, "`,` or `)`").at(self.reader.here(opened), "in this call"))
            }
        }
    }
}

/// `val x =`, or `var x: Exp =`
fn declaration(input: &str) -> Parsed<'_, &str> {
    let keyword = verify(identifier, |word: &str| matches!(word, "val" | "var"));
    delimited(keyword, identifier, (opt((mark(':'), identifier)), mark('='))).parse(input)
}

fn identifier(input: &str) -> Parsed<'_, &str> {
    verify(take_while1(lexer::continues_name), |word: &str| word.starts_with(lexer::starts_name))
        .parse(skip(input))
}

/// Straight quotes, or the curly ones of a PDF.
fn string(input: &str) -> Parsed<'_, &str> {
    delimited(one_of("\"“”"), take_while1(|c| !"\"“”\n".contains(c)), one_of("\"“”")).parse(input)
}

fn mark<'s>(wanted: char) -> impl FnMut(&'s str) -> Parsed<'s, char> {
    move |input| char(wanted).parse(skip(input))
}

fn skip(input: &str) -> &str {
    let line = preceded(tag("//"), take_till(|c| matches!(c, '\n' | '\r')));
    let block = recognize((tag("/*"), take_until("*/"), tag("*/")));
    let skipped: Parsed<usize> = many0_count(alt((take_while1(lexer::is_blank), line, block))).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}
