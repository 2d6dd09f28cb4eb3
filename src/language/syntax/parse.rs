//! Tells which syntax a text is in, and reads it.

use nom::Parser;
use nom::combinator::opt;
use nom::multi::separated_list0;

use super::doubts;
pub use super::doubts::Doubt;
use super::lexer::{self, Lexeme};
use super::reader::{Parsed, Reader, lexeme, mismatch};
use super::term::{Kind, Name, Operator, Term};
use super::terms::Terms;
use super::{plai, respell, scala, walk};
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::options::Syntax;
use crate::respell::latex::has_operator;
use crate::source::{Source, Span};

/// A name and the term given for it, by `--env` or `--define`.
pub type Binding<'a> = (Name<'a>, &'a Term<'a>);

/// The term that `source` holds, and what may be amiss in it. `given` are the names that options bind.
pub fn term<'a>(
    terms: &'a Terms<'a>,
    source: Source,
    syntax: Syntax,
    given: &[Name<'a>],
    limits: Limits,
) -> Result<(&'a Term<'a>, Vec<Doubt>), Error> {
    if source.text.len() > limits.input {
        return Err(limits.passed(Limit::Input));
    }
    let text = &*respell::plain_letters(source.text);
    if lexer::skip(text).is_empty() {
        let error = Error::syntax("expected a term, found no program");
        return Err(error.at(Span { start: source.base, end: source.base }, "").help("try `(λx.x + 1) 2`"));
    }
    let reader = Reader::new(terms, text, source.base, limits).given(given);
    let latex = || {
        let respelled = respell::from_latex(text);
        Reader::new(terms, &respelled, source.base, limits)
            .whole_term(&respelled)
            .map(|term| (term, Vec::new()))
    };
    let math = || match reader.whole_term(text) {
        Ok(_) if let Some(Ok(read)) = has_operator(text).then(latex) => Ok(read),
        Ok(term) => Ok((term, doubts::of(text, source.base, term, terms))),
        Err(error) if respell::is_latex(text) => latex().map_err(|second| error.or_further(second)),
        Err(error) => Err(error),
    };
    let scala = || scala::parse(&reader, text).map(|term| (term, Vec::new()));
    let plai = || {
        let (term, is_sound) = plai::parse(&reader, text);
        (term.map(|term| (term, Vec::new())), is_sound)
    };
    let is_closed = |(term, _): &(&Term<'a>, _)| reader.unbound(term).next().is_none();
    match syntax {
        Syntax::Math => math(),
        Syntax::Scala => scala(),
        Syntax::Plai => plai().0,
        // `val x = eval (…) in x` opens like Scala's constructors, but they have no `in`.
        Syntax::Auto if scala::opening(text).is_some_and(|callee| !reader.is_given(callee)) => scala()
            .or_else(|error| match text.split(|c| !lexer::continues_name(c)).any(|word| word == "in") {
                true => math(),
                false => math().ok().filter(is_closed).ok_or(error),
            }),
        Syntax::Auto if plai::is_plai(text) || plai::is_bracketed(text) => {
            let (first, looks_like_plai) = (math(), plai::is_plai(text) || plai::has_prefix_operator(text));
            if !looks_like_plai && first.as_ref().is_ok_and(is_closed) {
                return first;
            }
            let has_plais_word =
                |term| reader.unbound(term).any(|name| matches!(name.as_str(), "with" | "rec" | "define"));
            match (first, plai()) {
                (Ok(read), (Ok(other), _)) if plai::is_plai(text) => {
                    Ok(if is_closed(&read) && !is_closed(&other) { read } else { other })
                }
                // Of the operators, only `-` can open a parenthesis in both syntaxes.
                (Ok(read), (Ok(other), is_sound)) => {
                    let subtracts = |term: &Term| matches!(term.kind, Kind::Binary(Operator::Sub, ..));
                    let is_meant =
                        walk::subterms(other.0).any(subtracts) || (is_closed(&other) && !is_closed(&read));
                    Ok(if is_sound && is_meant { other } else { read })
                }
                (Ok((term, _)), (Err(error), _)) if has_plais_word(term) => Err(error),
                (Ok(read), _) => Ok(read),
                (Err(error), (Ok(other), is_sound)) => {
                    Some(other).filter(|_| is_sound || plai::is_plai(text)).ok_or(error)
                }
                (Err(error), (Err(second), true)) if plai::is_plai(text) => Err(second.or_further(error)),
                // PLAI gets further only by taking the rest of `(1; 2)` for a comment.
                (Err(error), (Err(_), true)) if !looks_like_plai && text.contains(';') => Err(error),
                (Err(error), (Err(second), true)) => Err(error.or_further(second)),
                (Err(error), (Err(_), false)) => Err(error),
            }
        }
        Syntax::Auto => math(),
    }
}

/// `Z = EXPR`, with EXPR in any syntax.
pub fn definition<'a>(terms: &'a Terms<'a>, source: Source, limits: Limits) -> Result<Binding<'a>, Error> {
    let text = &*respell::plain_letters(source.text);
    let reader = Reader::new(terms, text, source.base, limits);
    let parsed =
        (|input| reader.binder(input, "a name"), |input| reader.equals(input), nom::combinator::rest)
            .parse(text);
    let (name, (), rest) = reader.finish(text, parsed, "`NAME=EXPR`")?;
    let source = Source { text: rest, base: reader.span_of(rest).start, ..source };
    Ok((name, term(terms, source, Syntax::Auto, &[], limits)?.0))
}

/// `x = 3, y = 2`, or `[x ↦ 3, y ↦ 2]` as an exam paper has it.
pub fn environment<'a>(
    terms: &'a Terms<'a>,
    source: Source,
    limits: Limits,
) -> Result<Vec<Binding<'a>>, Error> {
    let text = &*respell::plain_letters(source.text);
    let reader = Reader::new(terms, text, source.base, limits);
    let inside = text.trim().strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(text);
    let binding = |input| {
        let (rest, name) = reader.name(input)?;
        let (rest, ()) = maps_to(rest).or_else(|_| reader.equals(rest))?;
        reader.term(rest).map(|(rest, term)| (rest, (name, term)))
    };
    let parsed = (separated_list0(lexeme(Lexeme::Comma), binding), opt(lexeme(Lexeme::Comma))).parse(inside);
    Ok(reader.finish(inside, parsed, "the bindings, such as `x=3, y=2`")?.0)
}

/// `↦` in any of its spellings.
pub fn maps_to(input: &str) -> Parsed<'_, ()> {
    let input = lexer::skip(input);
    let rest = ["↦", "|->", "->", "→", ":=", "=", ":"].iter().find_map(|arrow| input.strip_prefix(arrow));
    rest.map_or_else(mismatch, |rest| Ok((rest, ())))
}
