//! Text that has a meaning, but very likely not the one that its writer had in mind.

use rustc_hash::FxHashSet;

use super::lexer::{self, Lexeme};
use super::term::{Kind, Name, Operator, Term};
use super::terms::Terms;
use super::walk;
use crate::respell::latex;
use crate::source::Span;

/// One warning of each kind is enough.
pub struct Doubt {
    pub span: Span,
    pub message: String,
}

/// The doubts about `text`, which starts at `base` and was read as `term` in the mathematical syntax.
pub fn of<'a>(text: &str, base: usize, term: &'a Term<'a>, terms: &'a Terms<'a>) -> Vec<Doubt> {
    let mut doubts = Vec::from_iter(misspelt_lambda(text, base, term).or_else(|| run_together(term, terms)));
    let mut doubt = |rest: &str, message: &str| {
        let start = base + text.len() - rest.len();
        if doubts.iter().all(|doubt| doubt.message != message) {
            doubts.push(Doubt { span: Span { start, end: start }, message: message.to_owned() });
        }
    };
    let (mut rest, mut previous) = (text, Lexeme::End);
    while ["--", "//", "#"].iter().any(|mark| rest.len() < text.len() || text.contains(mark)) {
        let (after, lexeme) = lexer::next(rest);
        let (start, on_line) = (lexer::skip(rest), rest.trim_start_matches([' ', '\t']));
        let follows_operand = matches!(previous, Lexeme::Digits(_) | Lexeme::Name(_) | Lexeme::Close);
        if follows_operand && on_line.strip_prefix("//").is_some_and(|comment| is_operand(comment, terms)) {
            doubt(on_line, "`//` starts a comment here; to divide, write `/`");
        }
        let mut skipped = rest[..rest.len() - start.len()].split_inclusive(['\n', '\r']).map(str::trim_start);
        if let Some(line) = skipped.find(|line| is_selector(line)) {
            let selector = &rest[line.as_ptr() as usize - rest.as_ptr() as usize..];
            doubt(selector, "`#` starts a comment here; the first component of `p` is `p.0` or `p._1`");
        }
        match lexeme {
            Lexeme::End => break,
            Lexeme::Operator(Operator::Sub)
                if start.starts_with("--") && !start[2..].starts_with(|c: char| c.is_ascii_digit()) =>
            {
                doubt(start, "`--` is two minus signs here; a comment starts with `#` or `//`");
            }
            _ => {}
        }
        (rest, previous) = (after, lexeme);
    }
    doubts
}

/// Whether a comment opens as a divisor would, and does not go on as a sentence.
fn is_operand(comment: &str, terms: &Terms) -> bool {
    let (rest, first) = lexer::next(comment.split(['\n', '\r']).next().unwrap_or_default());
    let goes_on = matches!(lexer::next(rest).1, Lexeme::Name(_) | Lexeme::Digits(_) | Lexeme::Other(_));
    match first {
        Lexeme::Digits(_) => !goes_on,
        Lexeme::Name(name) => terms.has_name(name) && !goes_on,
        first => first == Lexeme::Open,
    }
}

/// `#1 p`, as Standard ML selects a component.
fn is_selector(comment: &str) -> bool {
    let Some(position) =
        comment.strip_prefix('#').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    else {
        return false;
    };
    matches!(lexer::next(lexer::next(position).0).1, Lexeme::Name(_) | Lexeme::Open)
}

/// `\lamda x. x`, which is a function of `lamda` and `x` that makes no use of the first.
fn misspelt_lambda<'a>(text: &str, base: usize, program: &'a Term<'a>) -> Option<Doubt> {
    let mut near = latex::near_lambda(text).peekable();
    near.peek()?;
    let mut unused = FxHashSet::from_iter(walk::binders(program).map(Name::as_str));
    for term in walk::subterms(program) {
        if let Kind::Id(name) = term.kind {
            unused.remove(name.as_str());
        }
    }
    let (offset, name) = near.find(|(_, name)| unused.contains(name))?;
    Some(Doubt {
        span: Span { start: base + offset, end: base + offset },
        message: format!("`\\{name}` opens a function whose parameter is `{name}`; did you mean `\\lambda`?"),
    })
}

/// `λfx.f x`, where `λf x.` was meant.
fn run_together<'a>(program: &'a Term<'a>, terms: &'a Terms<'a>) -> Option<Doubt> {
    let free = program.free.filter(|free| !free.is_empty())?;
    walk::subterms(program).find_map(|term| {
        let Kind::Fun(lambda) = term.kind else { return None };
        let (name, used) = (lambda.parameter.as_str(), lambda.body.free?);
        let is_loose = |letter: &String| {
            terms.has_name(letter) && [free, used].iter().all(|names| names.contains(&terms.name(letter)))
        };
        let letters: Vec<_> = name.chars().map(String::from).collect();
        let loose: Vec<_> =
            letters.iter().filter(|letter| is_loose(letter)).map(|letter| format!("`{letter}`")).collect();
        (!loose.is_empty() && letters.len() <= 4 && !used.contains(&lambda.parameter)).then(|| {
            let (verb, meant) = (if loose.len() == 1 { "is" } else { "are" }, letters.join(" "));
            let message = format!(
                "`{name}` is one name, so {} {verb} free; for several, write `λ{meant}.`",
                loose.join(" and ")
            );
            Doubt { span: term.span, message }
        })
    })
}
