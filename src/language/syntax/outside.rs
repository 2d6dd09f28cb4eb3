//! What other languages have and this one lacks. Each is refused by name, so that nobody hunts for a slip.

use crate::error::Error;

fn lacks(what: &str, instead: &str) -> Error {
    Error::syntax(format!("{what} not in this language")).help(instead)
}

pub fn lists() -> Error {
    lacks(
        "lists are",
        "build one from alternatives and pairs: `@0 0` for the empty list, and `@1 (head, tail)`",
    )
    .help("`--system ml` has lists, and infers their types")
}

pub fn patterns() -> Error {
    lacks("patterns are", "bind one name, and take it apart with `p.0` or `sumcase e of (λx. …, λy. …)`")
}

pub fn several_parameters() -> Error {
    lacks("functions of several parameters are", "take them one at a time, as in `λx.λy. …`, or take a tuple")
}

pub fn mutual_recursion() -> Error {
    lacks("several recursive names at once are", "let `letrec` define a tuple of functions")
}

pub fn eopl() -> Error {
    lacks(
        "the forms of EOPL, such as `-(a, b)`, `zero?(e)` and `proc (x) e`, are",
        "write `a - b`, `e = 0` and `λx.e`",
    )
    .help("`--system eopl` reads the LETREC language in its own syntax")
}

pub fn state() -> Error {
    lacks("assignment and sequences are", "evaluation is pure: pass the new value as an argument")
        .help("`--system boxes` adds a store to this language, and `--system imp` has `x := a` and `while`")
}

/// The error for the marks that `text` starts with, if they belong to such a thing.
pub fn marks(text: &str) -> Option<Error> {
    let starts = |marks: &[&str]| marks.iter().any(|mark| text.starts_with(mark));
    Some(match () {
        () if starts(&["[", "::", "'("]) => lists(),
        () if starts(&[":=", "<-"]) => state(),
        () if starts(&["|"]) && !starts(&["||", "|-"]) => patterns(),
        () if starts(&[":"]) => lacks("types are", "leave the annotation out")
            .help("`--system stlc` reads `λx:τ. e`, and derives its type"),
        () if starts(&["\""]) => {
            lacks("strings are", "the values are integers, booleans, functions, tuples and alternatives")
        }
        () if starts(&["?(", "? (", "+(", "*("]) => eopl(),
        () => return None,
    })
}

/// The same for a name that nothing binds.
pub fn name(name: &str) -> Option<Error> {
    Some(match name {
        "cons" | "car" | "cdr" | "list" | "nil" | "hd" | "tl" | "List" | "Nil" | "Cons" => lists(),
        "match" | "case" => patterns(),
        "proc" => eopl(),
        _ => return None,
    })
}

/// The same for a symbol of Racket's.
pub fn symbol(symbol: &str) -> Option<Error> {
    Some(match symbol {
        "'" | "empty" | "empty?" | "null" | "null?" | "cons?" | "first" | "rest" => lists(),
        "set!" | "begin" | "seqn" | "box" | "unbox" | "set-box!" | "newbox" | "openbox" | "setbox" => state(),
        "define" => lacks("`define` is", "write one term, with `let` or `letrec`"),
        "cond" => lacks("`cond` is", "write `if`"),
        _ => return name(symbol),
    })
}
