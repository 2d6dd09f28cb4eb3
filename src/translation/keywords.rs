//! Respells `let`, `fun` and `==` so that the system's grammar can read a goal.
//!
//! Only that grammar knows the file's precedence, its judgments, and the `ref` and `!` of `let b = ref 1 in !b`.

use crate::language::syntax::Operator;
use crate::language::syntax::lexer::{self, Lexeme};
use crate::respell::Passage;
use crate::source::Source;

/// `source` with `val`, `letrec`, `λ` and `=`, if that is another text. A word that `is_declared` stays.
pub fn respelled(source: Source, is_declared: impl Fn(&str) -> bool) -> Option<Passage> {
    let (mut passage, mut rest) = (Passage::default(), source.text);
    passage.resume_at(source.base);
    while !rest.is_empty() {
        let (start, (after, lexeme)) = (lexer::skip(rest), lexer::next(rest));
        let typed = &start[..start.len() - after.len()];
        let replaced = match lexeme {
            _ if typed != "val" && is_declared(typed) => None,
            Lexeme::Val if is_declared("val") => declaration(after),
            // `\times y` is no function.
            Lexeme::Lambda if typed != "\\" => function(after),
            Lexeme::Operator(Operator::Eq) => Some((after, "=".to_owned())),
            _ => None,
        };
        let (after, text) = replaced.unwrap_or((after, typed.to_owned()));
        passage.text.extend([&rest[..rest.len() - start.len()], &text]);
        passage.resume_at(source.base + source.text.len() - after.len());
        rest = after;
    }
    (passage.text != source.text).then_some(passage)
}

/// `rec f x y =`, after a `let`.
fn declaration(input: &str) -> Option<(&str, String)> {
    let (rest, names) = names(input);
    let (rest, Lexeme::Operator(Operator::Eq)) = lexer::next(rest) else { return None };
    match names[..] {
        ["rec", name, ref parameters @ ..] => Some((rest, format!("letrec {name} ={}", lambdas(parameters)))),
        [name, ref parameters @ ..] => Some((rest, format!("val {name} ={}", lambdas(parameters)))),
        [] => None,
    }
}

/// `x y ->`, after a `fun`.
fn function(input: &str) -> Option<(&str, String)> {
    let (rest, names) = names(input);
    let (rest, Lexeme::Arrow | Lexeme::Dot) = lexer::next(rest) else { return None };
    (!names.is_empty()).then(|| (rest, lambdas(&names)))
}

fn names(mut input: &str) -> (&str, Vec<&str>) {
    let mut names = Vec::new();
    while let (rest, Lexeme::Name(name)) = lexer::next(input) {
        names.push(name);
        input = rest;
    }
    (input, names)
}

fn lambdas(parameters: &[&str]) -> String {
    parameters.iter().flat_map(|name| [" λ", name, "."]).collect()
}
