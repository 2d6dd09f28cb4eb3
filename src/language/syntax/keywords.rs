//! The constructs of the mathematical syntax that open with a keyword, λ or μ.
//!
//! Each parser takes the text from its keyword (`input`) and the text after it (`rest`).

use nom::Parser;
use nom::branch::alt;
use nom::combinator::opt;
use nom::multi::many0;

use super::lexer::{self, Lexeme};
use super::outside;
use super::reader::{Parsed, Reader, fail, lexeme, mismatch};
use super::term::{Kind, Lambda, Name, Operator, Term};

impl<'a, 's> Reader<'a, 's> {
    /// `λx y. e`, `fun x -> e`
    pub(super) fn function(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, lambda) = self.lambda(input, rest)?;
        self.made(Kind::Fun(lambda), input, rest)
    }

    /// `x => e`, `(x) => e`, `fn x => e`. The parameter is at `rest`.
    pub(super) fn arrow_function(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, parameter) = self.parameter(rest)?;
        let (rest, body) = self.term(lexer::next(rest).0)?;
        self.made(Kind::Fun(Lambda { parameter, body }), input, rest)
    }

    /// `x` or `(x)`
    fn parameter(&self, input: &'s str) -> Parsed<'s, Name<'a>> {
        let (rest, Lexeme::Open) = lexer::next(input) else { return self.name(input) };
        let (rest, name) = self.name(rest)?;
        match lexer::next(rest) {
            (rest, Lexeme::Close) => Ok((rest, name)),
            (_, Lexeme::Comma) => fail(outside::several_parameters().at(self.here(rest), "")),
            _ => fail(self.expected(rest, "`)`")),
        }
    }

    fn lambda(&self, input: &'s str, rest: &'s str) -> Parsed<'s, Lambda<'a>> {
        let (rest, parameter) = match self.parameter(rest) {
            Err(nom::Err::Error(_)) => self.binder(rest, "a parameter")?,
            parsed => parsed?,
        };
        let (after, others) = many0(|input| self.parameter(input)).parse(rest)?;
        let Ok((rest, ())) = alt((lexeme(Lexeme::Dot), lexeme(Lexeme::Arrow))).parse(after) else {
            if lexer::next(after).1 == Lexeme::Comma {
                return fail(outside::several_parameters().at(self.here(after), ""));
            }
            let error = self.expected(after, "`.`").at(self.here(input), "in this function");
            return fail(
                error.help(format!("a `.` goes between the parameters and the body: `λ{parameter}. …`")),
            );
        };
        let (rest, body) = self.term(rest)?;
        Ok((rest, Lambda { parameter, body: self.terms.curried(&others, body, self.span(input, rest)) }))
    }

    /// `μf. λx. e`
    pub(super) fn recursive_function(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, name) = self.binder(rest, "the function's name")?;
        let form = format!("a recursive function is written `μ{name}.λx. …`");
        let (rest, ()) = self.require(rest, Lexeme::Dot, "`.`", input, &form)?;
        match self.operand(rest) {
            Ok((rest, &Term { kind: Kind::Fun(lambda), .. })) => {
                self.made(Kind::Rec(name, lambda), input, rest)
            }
            Err(nom::Err::Failure(failure)) => Err(nom::Err::Failure(failure)),
            _ => fail(self.expected(rest, "`λ`").help(form)),
        }
    }

    /// `val x = e in e`, `letrec f x = e in e`, `let rec …`
    pub(super) fn binding(&self, input: &'s str, rest: &'s str, recursive: bool) -> Parsed<'s, &'a Term<'a>> {
        let (rest, (name, recursive, bound)) = self.declaration(rest, recursive)?;
        let (rest, body) = self.body(input, rest)?;
        self.made(
            if recursive { Kind::Letrec(name, bound, body) } else { Kind::Val(name, bound, body) },
            input,
            rest,
        )
    }

    /// `x = e` or `rec f x = e`: the name, whether it is recursive, and its term.
    pub(super) fn declaration(
        &self,
        input: &'s str,
        recursive: bool,
    ) -> Parsed<'s, (Name<'a>, bool, &'a Term<'a>)> {
        let (rest, recursive) = match lexer::next(input) {
            (after, Lexeme::Name("rec")) if !recursive && self.name(after).is_ok() => (after, true),
            _ => (input, recursive),
        };
        let (rest, name) = self.binder(rest, "a name")?;
        let (rest, parameters) = many0(|input| self.parameter(input)).parse(rest)?;
        if matches!(lexer::next(rest).1, Lexeme::Comma | Lexeme::Open | Lexeme::Digits(_)) {
            return fail(outside::patterns().at(self.here(rest), ""));
        }
        let (rest, ()) = self.equals(rest)?;
        let (rest, bound) = self.term(rest)?;
        Ok((rest, (name, recursive, self.terms.curried(&parameters, bound, bound.span))))
    }

    /// `def f(x) = e in e`
    pub(super) fn definition(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, name) = self.binder(rest, "the function's name")?;
        let (rest, Some(parameter)) = opt(|input| self.parameter(input)).parse(rest)? else {
            let error = self.expected(rest, "one parameter in parentheses");
            return fail(
                error.help(format!("write `def {name}(x) = … in …`; for two, `def {name}(x) = λy. …`")),
            );
        };
        let (rest, ()) = self.equals(rest)?;
        let (rest, bound) = self.term(rest)?;
        let (rest, body) = self.body(input, rest)?;
        self.made(Kind::Def(name, Lambda { parameter, body: bound }, body), input, rest)
    }

    /// `in e` or `; e`, of the binding at `input`
    fn body(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, ()) = lexeme(Lexeme::Semicolon)(rest).or_else(|_| {
            self.require(rest, Lexeme::In, "`in`", input, "a binding needs `in` or `;` before its body")
        })?;
        self.term(rest)
    }

    /// `if e then e else e`, `if (e) e else e`
    pub(super) fn conditional(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        const FORM: &str = "write `if … then … else …`, or `if0 … … …` to test for zero";
        let (rest, condition) = match lexer::next(rest) {
            (inside, Lexeme::Open) if self.lacks_then(input) => {
                let (after, condition) = self.term(inside)?;
                (
                    lexeme(Lexeme::Close)(after).or_else(|_| fail(self.unclosed(rest, after, "`)`")))?.0,
                    condition,
                )
            }
            _ => {
                let (rest, condition) = self.term(rest)?;
                (self.require(rest, Lexeme::Then, "`then`", input, FORM)?.0, condition)
            }
        };
        let (rest, yes) = self.term(rest)?;
        let (rest, ()) = self.require(rest, Lexeme::Else, "`else`", input, FORM)?;
        let (rest, no) = self.term(rest)?;
        self.made(Kind::If(condition, yes, no), input, rest)
    }

    /// `if0 e e e`
    pub(super) fn zero_test(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let operand = |rest, role: &str| match opt(|rest| self.operand(rest)).parse(rest)? {
            (rest, Some(operand)) => Ok((rest, operand)),
            (_, None) => {
                let error = self.expected(rest, role).at(self.here(input), "`if0` takes three operands");
                fail(error.help(match lexer::next(rest).1 {
                    Lexeme::Then | Lexeme::Else => "`if0` has no `then` or `else`: `if0 n a b`",
                    _ => "an operand that is not a name or a number needs parentheses: `if0 (n - 1) a b`",
                }))
            }
        };
        let (rest, condition) = operand(rest, "the condition of `if0`")?;
        let (rest, zero) = operand(rest, "the true branch of `if0`")?;
        let (rest, other) = operand(rest, "the false branch of `if0`")?;
        self.made(Kind::If0(condition, zero, other), input, rest)
    }

    /// `sumcase e of (e, …, e)`
    pub(super) fn sumcase(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, subject) = self.term(rest)?;
        let (rest, ()) =
            self.require(rest, Lexeme::Of, "`of`", input, "write `sumcase e of (λx. …, λy. …)`")?;
        let (rest, (branches, _)) = self.list(rest)?;
        self.made(Kind::Sumcase(subject, self.terms.list(branches)), input, rest)
    }

    /// `=` or `≡`
    pub(super) fn equals(&self, input: &'s str) -> Parsed<'s, ()> {
        alt((lexeme(Lexeme::Operator(Operator::Eq)), lexeme(Lexeme::Equivalent)))
            .parse(input)
            .or_else(|_| fail(self.expected(input, "`=`")))
    }

    /// A name where no term may stand, so a Greek word is one even if it starts with λ or μ.
    pub fn name(&self, input: &'s str) -> Parsed<'s, Name<'a>> {
        match lexer::word(lexer::skip(input)) {
            Ok((rest, word)) if lexer::keyword(word).is_none() => Ok((rest, self.terms.name(word))),
            _ => mismatch(),
        }
    }

    pub(super) fn binder(&self, input: &'s str, wanted: &str) -> Parsed<'s, Name<'a>> {
        self.name(input).or_else(|_| {
            let error = self.expected(input, wanted);
            fail(match lexer::word(lexer::skip(input)) {
                Ok((_, keyword)) => error.note(format!("`{keyword}` is a keyword")),
                Err(_) if lexer::next(input).1 == Lexeme::Open => {
                    outside::patterns().at(self.here(input), "")
                }
                Err(_) => error,
            })
        })
    }

    /// The lexeme that the construct opened at `opened` needs next.
    pub(super) fn require(
        &self,
        input: &'s str,
        wanted: Lexeme<'static>,
        spelled: &str,
        opened: &str,
        help: &str,
    ) -> Parsed<'s, ()> {
        lexeme(wanted)(input).or_else(|_| {
            let error = self.expected(input, spelled);
            fail(error.at(self.here(opened), format!("this needs its {spelled}")).help(help))
        })
    }
}
