//! The terms, values and environments of the built-in language, in all of their spellings.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::one_of;
use nom::combinator::{opt, peek};

use crate::check::glossary::Glossary;
use crate::error::Error;
use crate::language::syntax::lexer::{self, Lexeme};
use crate::language::syntax::reader::{Parsed, Reader, fail, lexeme, mismatch};
use crate::language::syntax::{self, Kind, Operator, parse};
use crate::letters::{ascii_letters, ascii_symbol};
use crate::options::{Options, Syntax};
use crate::source::Source;
use crate::system::grammar::ConstructorId;
use crate::system::term::Term;
use crate::translation::{Construct, Translated, Translator};

const EMPTY: [&str; 8] = ["∅", "Ø", "ø", "·", "•", "∘", "⊥", "empty"];

/// Reads the parts of one text. Every input is a slice of that text.
pub struct PhraseReader<'r, 'a, 's> {
    pub reader: Reader<'a, 's>,
    pub translator: &'r Translator<'a>,
    pub glossary: &'r Glossary<'a>,
    pub options: &'a Options,
    /// What `σ[x ↦ v]` is made with. Under substitution there is none.
    pub update: Option<ConstructorId>,
}

type Phrase<'a, 's> = Parsed<'s, &'a Term<'a>>;

impl<'a, 's> PhraseReader<'_, 'a, 's> {
    /// A term with a blank anywhere in it is all one hole.
    pub fn whole_term(&self, text: &'s str) -> Result<&'a Term<'a>, Error> {
        if let Some((term, name, put)) = substitution(text).filter(|_| self.update.is_none()) {
            let operands = crate::stack::grow(|| [term, name, put].map(|part| self.whole_term(part)));
            let operands = operands.into_iter().collect::<Result<Vec<_>, _>>()?;
            if operands[1].is_name() {
                return self.translator.substitution(operands[0], operands[1], operands[2]);
            }
        }
        match text.contains('?') {
            true => Ok(self.translator.terms.hole(0)),
            false => self.in_any_syntax(text).and_then(|term| self.translator.term(term)),
        }
    }

    /// Most terms are open, and `parse` tells the syntaxes apart by which reading is closed. So it is asked second.
    fn in_any_syntax(&self, text: &'s str) -> Result<&'a syntax::Term<'a>, Error> {
        let is_constructor = |word: &str| {
            word.starts_with(char::is_uppercase) && word.bytes().all(|c| c.is_ascii_alphanumeric())
        };
        let is_foreign = text.starts_with("(- ")
            || text.starts_with('{')
            || text.split_once('(').is_some_and(|(word, _)| is_constructor(word));
        let other = || {
            let source = Source { name: "", text, base: self.reader.span_of(text).start };
            parse::term(self.reader.terms, source, Syntax::Auto, &[], self.options.limits)
                .map(|(term, _)| term)
        };
        match is_foreign {
            true => other().or_else(|error| self.reader.whole_term(text).map_err(|_| error)),
            false => self.reader.whole_term(text).or_else(|error| other().map_err(|_| error)),
        }
    }

    pub fn whole_value(&self, text: &'s str) -> Result<&'a Term<'a>, Error> {
        if self.update.is_none() {
            return self.whole_term(text);
        }
        // A term in a value's place can be read. It is only wrong.
        self.reader.finish(text, self.value(text), "a value").or_else(|error| {
            self.reader.whole_term(text).and_then(|term| self.translator.term(term)).map_err(|_| error)
        })
    }

    /// Bindings may be bare, as in `x = 1, y = 2`.
    pub fn whole_env(&self, text: &'s str) -> Result<&'a Term<'a>, Error> {
        let is_binding = |text| self.reader.name(text).is_ok_and(|(rest, _)| parse::maps_to(rest).is_ok());
        let (mut rest, mut env) = match text.is_empty() || is_binding(text) {
            true => (text, self.empty()),
            false => self.reader.finish(text, self.env(text).map(|read| ("", read)), "an environment")?,
        };
        let bare = if rest.len() == text.len() { Some(rest) } else { lexer::skip(rest).strip_prefix(',') };
        if let Some(bare) = bare.filter(|bare| is_binding(bare)) {
            let end =
                |input: &'s str| if lexer::skip(input).is_empty() { Ok((input, ' ')) } else { mismatch() };
            (rest, env) = self.reader.finish(
                bare,
                self.bindings(bare, env, end).map(|read| ("", read)),
                "the bindings",
            )?;
        }
        self.reader.finish(text, Ok((rest, env)), "an environment")
    }

    fn empty(&self) -> &'a Term<'a> {
        let terms = self.translator.terms;
        terms.grammar.maps.first().map_or_else(|| terms.hole(0), |map| terms.node(map.empty, &[]))
    }

    fn value(&self, input: &'s str) -> Phrase<'a, 's> {
        let (reader, terms) = (&self.reader, self.translator.terms);
        reader.nested(input, || match lexer::next(input) {
            (rest, Lexeme::Other('?')) => Ok((rest, terms.hole(0))),
            (rest, Lexeme::Bool(truth)) => Ok((rest, terms.truth(truth))),
            (_, Lexeme::Digits(_) | Lexeme::Operator(Operator::Sub)) => {
                let (after, minus) = opt(lexeme(Lexeme::Operator(Operator::Sub))).parse(input)?;
                let (rest, Lexeme::Digits(digits)) = lexer::next(after) else { return mismatch() };
                reader
                    .literal(minus.is_some(), digits, input, rest)
                    .and_then(|(rest, literal)| followed_by(rest, self.translator.term(literal)))
            }
            (rest, Lexeme::At) => {
                let (rest, tag) = reader.index(rest, "a tag")?;
                let (rest, payload) = self.value(rest)?;
                followed_by(rest, self.translator.node(Construct::Alt, &[terms.integer(tag.into()), payload]))
            }
            (rest, Lexeme::Name(name)) if self.glossary.find(name, false).is_some() => {
                Ok((rest, terms.name(name)))
            }
            _ => self.bracketed(input),
        })
    }

    /// A closure, a tuple, or a value in parentheses.
    fn bracketed(&self, input: &'s str) -> Phrase<'a, 's> {
        let (mut rest, opener) = mark("(<⟨〈〈")(input)?;
        let closer = mark(if opener == '(' { ")" } else { ">⟩〉〉" });
        if let Some((rest, function)) = self.function(rest)? {
            let (rest, _) = self.require(rest, mark(","), "`,` and the closure's environment")?;
            let (rest, env) = self.env(rest)?;
            let (rest, _) = self.require(rest, closer, "the end of the closure")?;
            return followed_by(
                rest,
                self.translator.node(Construct::Closure, &[function.operands, &[env]].concat()),
            );
        }
        let (mut components, mut has_comma) = (Vec::new(), false);
        while closer(rest).is_err() {
            let (after, component) = self.value(rest)?;
            components.push(component);
            let (after, comma) = opt(mark(",")).parse(after)?;
            (rest, has_comma) = (after, has_comma || comma.is_some());
            if comma.is_none() {
                break;
            }
        }
        let (rest, _) = self.require(rest, closer, "`,` or a closing bracket")?;
        match components[..] {
            [only] if !has_comma && opener == '(' => Ok((rest, only)),
            _ => followed_by(
                rest,
                self.translator
                    .sequence(components)
                    .and_then(|all| self.translator.node(Construct::Tuple, &[all])),
            ),
        }
    }

    /// The function that `input` opens with, as `λ…`, `(λ…)` or a name for one.
    fn function(
        &self,
        input: &'s str,
    ) -> Result<Option<(&'s str, &'a Term<'a>)>, nom::Err<syntax::reader::Mismatch>> {
        let read = match lexer::next(input) {
            (_, Lexeme::Lambda) => Some(self.reader.term(input)?),
            (rest, Lexeme::Open) if lexer::next(rest).1 == Lexeme::Lambda => self.reader.term(input).ok(),
            (rest, Lexeme::Name(name)) => {
                let body =
                    self.glossary.find(name, true).and_then(|entry| self.glossary.entries[entry].text());
                let body = body.filter(|body| lexer::next(body).1 == Lexeme::Lambda);
                self.reader.terms.spend(body.map_or(0, str::len));
                let read =
                    |body| Reader::new(self.reader.terms, body, 0, self.options.limits).whole_term(body).ok();
                body.and_then(read).map(|function| (rest, function))
            }
            _ => None,
        };
        let function = read.filter(|(_, term)| matches!(term.kind, Kind::Fun(_)));
        function.map(|(rest, term)| followed_by(rest, self.translator.term(term))).transpose()
    }

    /// `σ₁[x ↦ 1][y ↦ 2, z ↦ 3]`, from any base or none.
    fn env(&self, input: &'s str) -> Phrase<'a, 's> {
        let (mut rest, mut env) = self.reader.nested(input, || self.base(input))?;
        while let Ok((inside, opener)) = mark("[{")(rest) {
            let closer = mark(if opener == '[' { "]" } else { "}" });
            (rest, env) = self.bindings(inside, env, &closer)?;
            rest = closer(rest)?.0;
        }
        Ok((rest, env))
    }

    /// `parent` with the bindings up to `closer`.
    fn bindings(
        &self,
        mut rest: &'s str,
        parent: &'a Term<'a>,
        closer: impl Fn(&'s str) -> Parsed<'s, char>,
    ) -> Phrase<'a, 's> {
        let (terms, mut rows) = (self.translator.terms, Vec::new());
        let Some((map, update)) = terms.grammar.maps.first().zip(self.update) else { return mismatch() };
        while closer(rest).is_err() {
            let (after, name) = self.require(rest, |input| self.reader.name(input), "a name to bind")?;
            let (after, ()) = self.require(after, parse::maps_to, "`↦`")?;
            let term = |_| {
                self.reader.term(after).and_then(|(rest, term)| followed_by(rest, self.translator.term(term)))
            };
            let parsed = self.value(after).or_else(|mismatched| term(()).map_err(|_| mismatched));
            let (after, value) = self.require(after, |_| parsed, "a value")?;
            rows.push(terms.node(map.row, &[terms.name(name.as_str()), value]));
            let next = |input| alt((mark(",;"), peek(&closer))).parse(input);
            rest = self.require(after, next, "`,` or the end of the bindings")?.0;
        }
        Ok((
            rest,
            if rows.is_empty() {
                parent
            } else {
                terms.node(update, &[parent, terms.sequence(map.append, rows)])
            },
        ))
    }

    fn base(&self, input: &'s str) -> Phrase<'a, 's> {
        let (input, terms) = (lexer::skip(input), self.translator.terms);
        let word = lexer::word(input).ok();
        let declared = self
            .options
            .notation
            .empty
            .iter()
            .flat_map(|sign| [sign.clone(), ascii_letters(ascii_symbol(sign))]);
        let after =
            |sign: &str| input.strip_prefix(sign).filter(|rest| !rest.starts_with(lexer::continues_name));
        let empty =
            declared.filter_map(|sign| after(&sign)).chain(EMPTY.into_iter().filter_map(after)).next();
        match (word, empty, lexer::next(input)) {
            (Some((rest, name)), ..) if empty.is_none() || self.glossary.find(name, false).is_some() => {
                Ok((rest, terms.name(name)))
            }
            (_, Some(rest), _) => Ok((rest, self.empty())),
            (.., (rest, Lexeme::Other('?'))) => Ok((rest, terms.hole(0))),
            (.., (_, Lexeme::Other('[') | Lexeme::OpenBrace)) => Ok((input, self.empty())),
            (.., (rest, Lexeme::Open)) => {
                let (rest, env) = self.env(rest)?;
                self.require(rest, mark(")"), "`)`").map(|(rest, _)| (rest, env))
            }
            _ => fail(self.reader.expected(input, "an environment")),
        }
    }

    fn require<T>(
        &self,
        input: &'s str,
        parser: impl FnOnce(&'s str) -> Parsed<'s, T>,
        wanted: &str,
    ) -> Parsed<'s, T> {
        match parser(input) {
            Err(nom::Err::Error(_)) => fail(self.reader.expected(input, wanted)),
            parsed => parsed,
        }
    }
}

fn followed_by<'a, 's>(rest: &'s str, translated: Translated<'a>) -> Phrase<'a, 's> {
    translated.map_or_else(fail, |term| Ok((rest, term)))
}

/// The three parts of `e[x := z]`, `e[x ↦ z]` or `e[z/x]`.
fn substitution(text: &str) -> Option<(&str, &str, &str)> {
    let (inside, mut depth) = (text.trim_end().strip_suffix(']')?, 1);
    let (open, _) = inside.rmatch_indices(['[', ']']).find(|(_, bracket)| {
        depth += if *bracket == "]" { 1 } else { -1 };
        depth == 0
    })?;
    let (term, inside) =
        (Some(inside[..open].trim()).filter(|term| !term.is_empty())?, inside[open + 1..].trim());
    let assigned =
        lexer::word(inside).ok().and_then(|(rest, name)| Some((name, parse::maps_to(rest).ok()?.0)));
    let (name, put) = assigned.or_else(|| inside.rsplit_once('/').map(|(put, name)| (name, put)))?;
    Some((term, name.trim(), put.trim()))
}

/// One of `marks`, even where the lexer would join it to the next, as in `>=`.
fn mark<'s>(marks: &'static str) -> impl Fn(&'s str) -> Parsed<'s, char> {
    move |input| one_of(marks).parse(lexer::skip(input))
}
