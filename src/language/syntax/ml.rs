//! Standard ML's `let val x = e in e end`. Only inside it is `end` a keyword.

use nom::Parser;
use nom::combinator::opt;

use super::lexer::{self, Lexeme};
use super::reader::{Parsed, Reader, fail, lexeme};
use super::term::{Kind, Term};

/// Whether `input` opens with `let` and a declaration.
pub fn opens_let(input: &str) -> bool {
    lexer::skip(input)
        .strip_prefix("let")
        .is_some_and(|rest| rest.starts_with(lexer::is_blank) && opens_declaration(rest))
}

fn opens_declaration(input: &str) -> bool {
    matches!(lexer::word(lexer::skip(input)), Ok((_, "val" | "fun")))
}

impl<'a, 's> Reader<'a, 's> {
    /// `let val x = e  val rec f = e  fun g x = e in e end`
    pub(super) fn declarations(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let was_inside = self.is_in_ml_let.replace(true);
        let parsed = self.nested(input, || self.inside_let(input));
        self.is_in_ml_let.set(was_inside);
        parsed
    }

    /// Whether `input` opens with a word that ends the term before it.
    pub(super) fn ends_ml_term(&self, input: &str) -> bool {
        self.is_in_ml_let.get() && (opens_declaration(input) || lexer::next(input).1 == Lexeme::Name("end"))
    }

    fn inside_let(&self, input: &'s str) -> Parsed<'s, &'a Term<'a>> {
        let (mut rest, mut declared) = (lexer::next(input).0, Vec::new());
        while opens_declaration(rest) {
            let (after, keyword) = lexer::next(rest);
            let (after, (name, is_recursive, bound)) = self.declaration(after, keyword == Lexeme::Lambda)?;
            declared.push((name, is_recursive, bound));
            rest = opt(lexeme(Lexeme::Semicolon)).parse(after)?.0;
        }
        let (rest, ()) = self.require(rest, Lexeme::In, "`in`", input, "write `let val x = … in … end`")?;
        let (rest, body) = self.term(rest)?;
        let (rest, Lexeme::Name("end")) = lexer::next(rest) else {
            return fail(self.expected(rest, "`end`").at(self.here(input), "this needs its `end`"));
        };
        let span = self.span(input, rest);
        let bind = |body, &(x, is_recursive, bound): &(_, bool, _)| {
            self.terms.make(
                if is_recursive { Kind::Letrec(x, bound, body) } else { Kind::Val(x, bound, body) },
                span,
            )
        };
        Ok((rest, declared.iter().rfold(body, bind)))
    }
}
