//! The words and marks of the mathematical syntax, in their Unicode and ASCII spellings.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{anychar, digit1};
use nom::combinator::{eof, map, map_opt, recognize, rest, value};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use super::term::Operator;
pub use crate::letters::{continues_name, is_blank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme<'s> {
    Digits(&'s str),
    Name(&'s str),
    Operator(Operator),
    Bool(bool),
    Lambda,
    Mu,
    If0,
    If,
    Then,
    Else,
    Val,
    Letrec,
    Def,
    In,
    Sumcase,
    Of,
    And,
    Or,
    Not,
    At,
    Dot,
    Comma,
    /// `;` or `;;`
    Semicolon,
    /// `->` or `=>`, after a function's parameters
    Arrow,
    /// `≡`
    Equivalent,
    Open,
    Close,
    OpenAngle,
    CloseAngle,
    OpenBrace,
    CloseBrace,
    /// A `(*` with no `*)`, and all that follows it.
    UnclosedComment,
    Other(char),
    End,
}

type Lexed<'s, T> = IResult<&'s str, T, ()>;

/// The next lexeme after any blanks and comments, and the text that follows it.
pub fn next(input: &str) -> (&str, Lexeme<'_>) {
    let input = skip(input);
    let mut lexeme = alt((
        value(Lexeme::End, eof),
        value(Lexeme::UnclosedComment, (tag("(*"), rest)),
        map(digit1, Lexeme::Digits),
        greek_binder,
        map(word, |word| keyword(word).unwrap_or(Lexeme::Name(word))),
        pair_of_marks,
        map(anychar, mark),
    ));
    lexeme.parse(input).unwrap_or((input, Lexeme::End))
}

/// `input` without leading blanks and comments.
pub fn skip(input: &str) -> &str {
    let comment = recognize((alt((tag("#"), tag("//"))), take_till(|c| matches!(c, '\n' | '\r'))));
    let skipped: Lexed<usize> =
        many0_count(alt((take_while1(is_blank), comment, nested_comment))).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}

/// `(* … *)`, which may hold others.
fn nested_comment(input: &str) -> Lexed<'_, &str> {
    let (mut depth, mut rest) = (0_usize, tag("(*").parse(input)?.0.as_bytes());
    loop {
        rest = match rest {
            [b'*', b')', after @ ..] if depth == 0 => {
                let (comment, after) = input.split_at(input.len() - after.len());
                return Ok((after, comment));
            }
            [b'*', b')', after @ ..] | [b'(', b'*', after @ ..] => {
                depth = if rest[0] == b'(' { depth + 1 } else { depth - 1 };
                after
            }
            [_, after @ ..] => after,
            [] => return Err(nom::Err::Error(())),
        };
    }
}

pub fn starts_name(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

pub fn is_greek(c: char) -> bool {
    matches!(c, '\u{370}'..='\u{3FF}' | '\u{1F00}'..='\u{1FFF}')
}

/// A name or keyword. λ and μ end it, as in `fλx.x`, unless they stand in a Greek word.
pub fn word(input: &str) -> Lexed<'_, &str> {
    let mut previous = None;
    let end = input.char_indices().find(|&(at, c)| {
        let belongs = match (previous.replace(c), c) {
            (None, 'λ' | 'μ') => input[at + c.len_utf8()..].starts_with(is_greek),
            (Some(before), 'λ' | 'μ') => is_greek(before),
            (None, _) => starts_name(c),
            (Some(_), _) => continues_name(c),
        };
        !belongs
    });
    match end.map_or(input.len(), |(at, _)| at) {
        0 => Err(nom::Err::Error(())),
        end => Ok((&input[end..], &input[..end])),
    }
}

/// λ or μ. Before another Greek letter it binds only if a `.` follows: `λα.α`, but `μήκος + 1`.
fn greek_binder(input: &str) -> Lexed<'_, Lexeme<'_>> {
    const MOST_PARAMETERS: usize = 16;
    let (rest, binder) = alt((value(Lexeme::Lambda, tag("λ")), value(Lexeme::Mu, tag("μ")))).parse(input)?;
    if !rest.starts_with(is_greek) {
        return Ok((rest, binder));
    }
    let mut ahead = rest;
    for _ in 0..if binder == Lexeme::Mu { 1 } else { MOST_PARAMETERS } {
        match word(ahead) {
            Ok((after, name)) if keyword(name).is_none() => ahead = skip(after),
            _ => break,
        }
    }
    match ahead.strip_prefix('.') {
        Some(body) if binder == Lexeme::Lambda || !body.starts_with(|c: char| c.is_ascii_digit()) => {
            Ok((rest, binder))
        }
        _ => Err(nom::Err::Error(())),
    }
}

pub fn keyword<'s>(word: &str) -> Option<Lexeme<'s>> {
    Some(match word {
        "lambda" | "fun" => Lexeme::Lambda,
        "mu" => Lexeme::Mu,
        "if0" => Lexeme::If0,
        "if" => Lexeme::If,
        "then" => Lexeme::Then,
        "else" => Lexeme::Else,
        "val" | "let" => Lexeme::Val,
        "letrec" => Lexeme::Letrec,
        "def" => Lexeme::Def,
        "in" => Lexeme::In,
        "sumcase" => Lexeme::Sumcase,
        "of" => Lexeme::Of,
        "true" => Lexeme::Bool(true),
        "false" => Lexeme::Bool(false),
        _ => return None,
    })
}

fn pair_of_marks(input: &str) -> Lexed<'_, Lexeme<'_>> {
    map_opt((anychar, anychar), |pair| match pair {
        ('&', '&') => Some(Lexeme::And),
        ('|', '|') => Some(Lexeme::Or),
        ('=', '=') => Some(Lexeme::Operator(Operator::Eq)),
        (';', ';') => Some(Lexeme::Semicolon),
        ('!', '=') | ('<', '>') => Some(Lexeme::Operator(Operator::Ne)),
        ('<', '=') => Some(Lexeme::Operator(Operator::Le)),
        ('>', '=') => Some(Lexeme::Operator(Operator::Ge)),
        // A PDF holds ≠ as two characters, in either order.
        ('=', '\u{338}') | ('\u{338}', '=') => Some(Lexeme::Operator(Operator::Ne)),
        ('-' | '=', '>') => Some(Lexeme::Arrow),
        _ => None,
    })
    .parse(input)
}

fn mark<'s>(c: char) -> Lexeme<'s> {
    match c {
        '+' => Lexeme::Operator(Operator::Add),
        '-' | '−' | '–' | '—' | '‐' | '‑' => Lexeme::Operator(Operator::Sub),
        '*' | '×' | '∗' | '·' | '⋅' => Lexeme::Operator(Operator::Mul),
        '/' | '÷' | '∕' => Lexeme::Operator(Operator::Div),
        '%' => Lexeme::Operator(Operator::Mod),
        '=' => Lexeme::Operator(Operator::Eq),
        '≠' => Lexeme::Operator(Operator::Ne),
        '<' => Lexeme::Operator(Operator::Lt),
        '≤' | '⩽' => Lexeme::Operator(Operator::Le),
        '>' => Lexeme::Operator(Operator::Gt),
        '≥' | '⩾' => Lexeme::Operator(Operator::Ge),
        '\\' => Lexeme::Lambda,
        '∧' => Lexeme::And,
        '∨' => Lexeme::Or,
        '!' | '¬' => Lexeme::Not,
        '@' => Lexeme::At,
        '.' => Lexeme::Dot,
        ',' => Lexeme::Comma,
        '→' => Lexeme::Arrow,
        '≡' => Lexeme::Equivalent,
        ';' => Lexeme::Semicolon,
        '{' => Lexeme::OpenBrace,
        '}' => Lexeme::CloseBrace,
        '(' => Lexeme::Open,
        ')' => Lexeme::Close,
        '⟨' | '\u{2329}' | '\u{3008}' => Lexeme::OpenAngle,
        '⟩' | '\u{232A}' | '\u{3009}' => Lexeme::CloseAngle,
        _ => Lexeme::Other(c),
    }
}
