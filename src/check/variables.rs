//! The names that a written derivation uses as variables. No line of its legend may define one.

use super::legend::Names;
use super::lines::{Line, LineKind};
use crate::language::syntax::lexer::{self, Lexeme};
use crate::language::syntax::{Operator, parse};

#[derive(Default)]
pub struct Variables {
    /// By a term or by an environment.
    bound: Names,
    /// Those that are the whole term of a judgment.
    evaluated: Names,
}

impl Variables {
    pub fn of(lines: &[Line]) -> Self {
        let mut variables = Self::default();
        for line in lines {
            match line.kind {
                LineKind::Judgment(judgment) => {
                    [judgment.env.unwrap_or_default(), judgment.term, judgment.value]
                        .into_iter()
                        .for_each(|part| variables.find_binders(part));
                    let term = judgment.term.trim_matches(|c| c == '(' || c == ')' || lexer::is_blank(c));
                    if let ("", Lexeme::Name(name)) = lexer::next(term) {
                        variables.evaluated.add(name, 0);
                    }
                }
                LineKind::Definition(_, body) => variables.find_binders(body),
                _ => {}
            }
        }
        variables
    }

    /// Whether `name = …` says something of a variable. In the legend proper, a name that nothing binds
    /// abbreviates a term, as those of `--define` do. Among the premises it never does.
    pub fn has(&self, name: &str, is_among_premises: bool) -> bool {
        self.bound.exactly(name).is_some() || (is_among_premises && self.evaluated.exactly(name).is_some())
    }

    fn find_binders(&mut self, mut text: &str) {
        let (mut previous, mut is_binding, mut brackets) = (Lexeme::End, false, 0_usize);
        loop {
            let (rest, lexeme) = lexer::next(text);
            match lexeme {
                Lexeme::End => return,
                Lexeme::Lambda | Lexeme::Mu | Lexeme::Val | Lexeme::Letrec | Lexeme::Def => is_binding = true,
                Lexeme::Dot | Lexeme::Arrow | Lexeme::Equivalent | Lexeme::Operator(Operator::Eq) => {
                    is_binding = false
                }
                Lexeme::Other('[') | Lexeme::OpenBrace => brackets += 1,
                Lexeme::Other(']') | Lexeme::CloseBrace => brackets = brackets.saturating_sub(1),
                Lexeme::Name(name) => {
                    let opens_entry = matches!(
                        previous,
                        Lexeme::Other('[') | Lexeme::OpenBrace | Lexeme::Comma | Lexeme::Semicolon
                    );
                    let is_key = brackets > 0 && opens_entry && parse::maps_to(rest).is_ok();
                    if is_binding
                        || is_key
                        || rest.trim_start().trim_start_matches(')').trim_start().starts_with("=>")
                    {
                        self.bound.add(name, 0);
                    }
                }
                _ => {}
            }
            (text, previous) = (rest, lexeme);
        }
    }
}
