//! The mathematical syntax: operators, application and atoms. `keywords` has the other constructs.

use nom::Parser;
use nom::combinator::opt;
use nom::multi::separated_list0;

use super::lexer::{self, Lexeme};
use super::reader::{Parsed, Reader, fail, lexeme, mismatch};
use super::term::{Kind, Level, Operator, Term};
use super::{ml, outside};
use crate::error::Error;

impl<'a, 's> Reader<'a, 's> {
    /// All of `input` as one term.
    pub fn whole_term(&self, input: &'s str) -> Result<&'a Term<'a>, Error> {
        let parsed = self.term(input).and_then(|(rest, term)| match lexer::next(rest) {
            // OCaml and Standard ML close a program so.
            (after, Lexeme::Semicolon) if lexer::skip(after).is_empty() => Ok((after, term)),
            (_, Lexeme::Semicolon) => fail(outside::state().at(self.here(rest), "")),
            _ => Ok((rest, term)),
        });
        if let Ok((rest, _)) = parsed {
            match lexer::next(rest).1 {
                Lexeme::Close | Lexeme::CloseAngle | Lexeme::CloseBrace => {
                    return Err(Error::syntax("this parenthesis closes nothing")
                        .at(self.here(rest), "no `(` matches it"));
                }
                Lexeme::If0 | Lexeme::Sumcase => {
                    return Err(self
                        .expected(rest, "an operator")
                        .help("as an argument it needs parentheses"));
                }
                _ => {}
            }
        }
        self.finish(input, parsed, "the term")
    }

    /// The longest term at the start of `input`.
    pub fn term(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        self.infix(input, None)
    }

    /// A chain of the operators that bind tighter than `above`, associated to the left.
    fn infix(&self, input: &'s str, above: Option<Level>) -> Parsed<'s, &'a Term<'a>> {
        let (mut rest, mut left) = self.prefix(input)?;
        let mut previous = None;
        loop {
            let (after, operator) = lexer::next(rest);
            let level = match operator {
                Lexeme::Or => Level::Or,
                Lexeme::And => Level::And,
                Lexeme::Operator(operator) => operator.level(),
                _ => return Ok((rest, left)),
            };
            if Some(level) <= above {
                return Ok((rest, left));
            }
            if previous.replace(level) == Some(Level::Comparison) && level == Level::Comparison {
                let error =
                    Error::syntax("comparisons do not chain").at(self.here(rest), "a second comparison");
                return fail(error.help("join them with `&&`: `a < b && b < c`"));
            }
            let (sign, (after, right)) = (rest, self.infix(after, Some(level))?);
            if sign.starts_with(lexer::is_blank) {
                self.refuse_eopl(sign, right)?;
            }
            let kind = match operator {
                Lexeme::Operator(operator) => Kind::Binary(operator, left, right),
                Lexeme::And => Kind::And(left, right),
                _ => Kind::Or(left, right),
            };
            (rest, left) = self.made(kind, input, after)?;
        }
    }

    /// An operand of an infix operator. Every recursion of the grammar passes through here.
    pub(super) fn prefix(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        self.nested(input, || match lexer::next(input) {
            (rest, Lexeme::Operator(Operator::Sub)) => self.negation(input, rest),
            (rest, Lexeme::Not) => {
                self.prefix(rest).and_then(|(rest, e)| self.made(Kind::Not(e), input, rest))
            }
            (rest, Lexeme::At) => self.alternative(input, rest),
            (rest, Lexeme::Lambda) => self.function(input, rest),
            (rest, Lexeme::Mu) => self.recursive_function(input, rest),
            (_, Lexeme::Val) if ml::opens_let(input) => self.application(input),
            (rest, Lexeme::Val) => self.binding(input, rest, false),
            (rest, Lexeme::Name("fn")) if opens_arrow_function(rest) => self.arrow_function(input, rest),
            (_, Lexeme::Name(_) | Lexeme::Open) if opens_arrow_function(input) => {
                self.arrow_function(input, input)
            }
            (rest, Lexeme::Letrec) => self.binding(input, rest, true),
            (rest, Lexeme::Def) => self.definition(input, rest),
            (rest, Lexeme::If) => self.conditional(input, rest),
            _ => self.application(input),
        })
    }

    /// `-1` is a literal; `-(1)` and `-x` negate.
    fn negation(&self, input: &'s str, operand: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, negated) = self.prefix(operand)?;
        match (lexer::next(operand).1, negated.kind) {
            (Lexeme::Digits(digits), Kind::Num(_)) => self.literal(true, digits, input, rest),
            _ => self.refuse_eopl(input, negated).and_then(|_| self.made(Kind::Neg(negated), input, rest)),
        }
    }

    /// `-(a, b)` would negate a pair, which is always stuck, so it is EOPL's difference.
    fn refuse_eopl(&self, sign: &'s str, operand: &Term) -> Parsed<'s, ()> {
        let (rest, lexeme) = lexer::next(sign);
        let is_pair =
            matches!(operand.kind, Kind::Tuple([_, _])) && operand.span.start == self.span_of(rest).start;
        match is_pair && lexeme == Lexeme::Operator(Operator::Sub) {
            true => fail(outside::eopl().at(self.here(sign).to(operand.span), "")),
            false => Ok((sign, ())),
        }
    }

    fn alternative(&self, input: &'s str, rest: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, tag) = self.index(rest, "a tag such as `0` after `@`")?;
        let (rest, payload) = self.prefix(rest)?;
        self.made(Kind::Alt(tag, payload), input, rest)
    }

    fn application(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let head = match lexer::next(input) {
            (rest, Lexeme::If0) => self.zero_test(input, rest),
            (rest, Lexeme::Sumcase) => self.sumcase(input, rest),
            _ => self.projection(input),
        };
        let (mut rest, mut function) = match head {
            Err(nom::Err::Error(_)) => return fail(self.expected(input, "a term")),
            head => head?,
        };
        loop {
            // Scala's `f(x)._1` selects from the result, where `f p.0` selects from the argument.
            if rest.starts_with('(') && lexer::next(rest).1 == Lexeme::Open {
                let (after, argument) = self.atom(rest)?;
                let is_scala =
                    matches!(lexer::next(after), (after, Lexeme::Dot) if position(after).is_some());
                let (after, argument) =
                    if is_scala { (after, argument) } else { self.selections(rest, after, argument)? };
                let (after, call) = self.made(Kind::App(function, argument), input, after)?;
                (rest, function) = self.selections(input, after, call)?;
                continue;
            }
            let (after, Some(argument)) = opt(|input| self.operand(input)).parse(rest)? else {
                return Ok((rest, function));
            };
            (rest, function) = self.made(Kind::App(function, argument), input, after)?;
        }
    }

    /// An atom, or a construct that reaches as far right as it can and so is the last operand.
    pub(super) fn operand(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        use Lexeme::{At, Def, If, Lambda, Letrec, Mu, Not, Val};
        match lexer::next(input).1 {
            _ if self.ends_ml_term(input) => mismatch(),
            Val if ml::opens_let(input) => self.projection(input),
            Lambda | Mu | Val | Letrec | Def | If | At | Not => self.prefix(input),
            _ => self.projection(input),
        }
    }

    fn projection(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (rest, atom) = self.atom(input)?;
        self.selections(input, rest, atom)
    }

    /// Each `.0` or `._1` at `rest`, after the `tuple` that was read from `input`.
    fn selections(
        &self,
        input: &'s str,
        mut rest: &'s str,
        mut tuple: &'a Term<'a>,
    ) -> Parsed<'s, &'a Term<'a>> {
        while let (after, Lexeme::Dot) = lexer::next(rest) {
            if let Some((end, position)) = position(after) {
                let Some(index) = position.parse::<usize>().ok().and_then(|position| position.checked_sub(1))
                else {
                    let error = Error::syntax("no tuple has this component").at(self.here(after), "");
                    return fail(error.help("`._1` is the first component, and so is `.0`"));
                };
                (rest, tuple) = self.made(Kind::Proj(tuple, index), input, end)?;
                continue;
            }
            const WANTED: &str = "a position such as `0` after `.`";
            if let (Kind::Id(name), Lexeme::Name(_) | Lexeme::Open) = (tuple.kind, lexer::next(after).1) {
                let help = format!(
                    "a function is `λ{name}. …` or `\\{name}. …`; a shell keeps `\\` only inside quotes"
                );
                return fail(self.expected(after, WANTED).help(help));
            }
            let (after, index) = self.index(after, WANTED)?;
            (rest, tuple) = self.made(Kind::Proj(tuple, index), input, after)?;
        }
        Ok((rest, tuple))
    }

    fn atom(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        match lexer::next(input) {
            (rest, Lexeme::Digits(_)) if rest.starts_with(|c: char| c == '_' || c.is_ascii_alphabetic()) => {
                let error =
                    Error::syntax("a number runs into a name").at(self.here(input).to(self.here(rest)), "");
                fail(error.help("to multiply, write `*` between them; a name cannot start with a digit"))
            }
            (rest, Lexeme::Digits(digits)) => self.literal(false, digits, input, rest),
            (rest, Lexeme::Bool(truth)) => self.made(Kind::Bool(truth), input, rest),
            (_, Lexeme::Val) if ml::opens_let(input) => self.declarations(input),
            (rest, Lexeme::OpenBrace) => {
                match self.term(rest).map(|(rest, term)| (rest, lexer::next(rest), term))? {
                    (_, (rest, Lexeme::CloseBrace), term) => Ok((rest, term)),
                    (rest, ..) => fail(self.unclosed(input, rest, "`}`")),
                }
            }
            (rest, Lexeme::Name(name)) => self.made(Kind::Id(self.terms.name(name)), input, rest),
            (_, opener @ (Lexeme::Open | Lexeme::OpenAngle)) => match self.list(input)? {
                (rest, (items, false)) if items.len() == 1 && opener == Lexeme::Open => Ok((rest, items[0])),
                (rest, (items, _)) => self.made(Kind::Tuple(self.terms.list(items)), input, rest),
            },
            _ => mismatch(),
        }
    }

    /// `(e, …, e)` or `⟨e, …, e⟩`, and whether a comma trails.
    pub(super) fn list(&self, input: &'s str) -> Parsed<'s, (Vec<&'a Term<'a>>, bool)> {
        let (rest, closer, spelled) = match lexer::next(input) {
            (rest, Lexeme::Open) => (rest, Lexeme::Close, "`)`"),
            (rest, Lexeme::OpenAngle) => (rest, Lexeme::CloseAngle, "`⟩`"),
            _ => return fail(self.expected(input, "`(`")),
        };
        let item = |input| if lexer::next(input).1 == closer { mismatch() } else { self.term(input) };
        let (rest, items) = separated_list0(lexeme(Lexeme::Comma), item).parse(rest)?;
        let (rest, comma) = opt(lexeme(Lexeme::Comma)).parse(rest)?;
        match lexer::next(rest) {
            (after, found) if found == closer && items.len() > 1 && lexer::skip(after).starts_with("=>") => {
                fail(
                    outside::several_parameters()
                        .at(self.here(after), "")
                        .at(self.span(input, after), "these"),
                )
            }
            (rest, found) if found == closer => Ok((rest, (items, comma.is_some()))),
            _ => fail(self.unclosed(input, rest, spelled)),
        }
    }

    /// The error for a parenthesis at `opened` that `closer` should have closed at `rest`.
    pub fn unclosed(&self, opened: &str, rest: &str, closer: &str) -> Error {
        use Lexeme::{Close, CloseAngle, CloseBrace, Else, End, If0, In, Of, Semicolon, Sumcase, Then};
        let error = self.expected(rest, closer);
        match lexer::next(rest).1 {
            If0 | Sumcase => error.help("as an argument it needs parentheses"),
            End | Close | CloseAngle | CloseBrace | In | Then | Else | Of => error
                .at(self.here(opened), "this parenthesis is not closed")
                .help(format!("add the missing {closer}")),
            Semicolon => outside::state().at(self.here(rest), ""),
            _ => error,
        }
    }

    pub fn index(&self, input: &'s str, wanted: &str) -> Parsed<'s, usize> {
        match lexer::next(input) {
            (rest, Lexeme::Digits(digits)) => match digits.parse() {
                Ok(index) => Ok((rest, index)),
                Err(_) => fail(
                    Error::syntax("this number is too large for a position or tag").at(self.here(input), ""),
                ),
            },
            _ => fail(self.expected(input, wanted)),
        }
    }
}

/// The digits of Scala's `_1` at the start of `input`, and the text after them.
fn position(input: &str) -> Option<(&str, &str)> {
    let (rest, Lexeme::Name(name)) = lexer::next(input) else { return None };
    let digits = name.strip_prefix('_')?;
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some((rest, digits))
}

/// Whether `input` opens with `x =>` or `(x) =>`.
fn opens_arrow_function(input: &str) -> bool {
    let name = |input| match lexer::next(input) {
        (rest, Lexeme::Name(_)) => Some(rest),
        _ => None,
    };
    let rest = match lexer::next(input) {
        (rest, Lexeme::Open) => name(rest).and_then(|rest| lexer::skip(rest).strip_prefix(')')),
        _ => name(input),
    };
    rest.is_some_and(|rest| lexer::skip(rest).starts_with("=>"))
}
