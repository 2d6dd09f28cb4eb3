//! Reads the parts of a judgment: its environment, its term and its value, with the legend put in.

use dashu_int::IBig;
use nom::Parser;
use nom::branch::alt;
use nom::character::complete::one_of;
use nom::combinator::{opt, peek};

use super::legend::{Abbreviation, Names, Reading};
use super::model::{EnvId, Model, Value, ValueId};
use super::variables::Variables;
use crate::error::Error;
use crate::language::syntax::lexer::{self, Lexeme};
use crate::language::syntax::reader::{Parsed, Reader, fail, lexeme, mismatch};
use crate::language::syntax::{Kind, Operator, Term, parse};
use crate::letters::{ascii_letters, ascii_symbol};
use crate::options::{Notation, Semantics};
use crate::stack;

const EMPTY: [&str; 7] = ["∅", "Ø", "ø", "·", "•", "∘", "⊥"];

pub struct JudgmentReader<'r, 'a> {
    pub reader: &'r Reader<'a, 'a>,
    pub model: Model<'a>,
    pub semantics: Semantics,
    pub notation: &'r Notation,
    pub entries: Vec<Abbreviation<'a>>,
    pub names: Names,
    pub variables: Variables,
    /// The entries that have been used as environments, and are yet to be read.
    pub unread: Vec<usize>,
    /// What was met since the caller last cleared these.
    pub met_blank: bool,
    pub undefined: Vec<&'a str>,
    /// The course's sign for the empty environment.
    empty: Vec<String>,
}

impl<'r, 'a> JudgmentReader<'r, 'a> {
    pub fn new(reader: &'r Reader<'a, 'a>, semantics: Semantics, notation: &'r Notation) -> Self {
        let empty = notation
            .empty
            .iter()
            .flat_map(|sign| [sign.clone(), ascii_letters(ascii_symbol(sign))])
            .collect();
        let (model, names) = (Model::new(reader.terms), Names::default());
        let (entries, unread, undefined) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            reader,
            model,
            semantics,
            notation,
            entries,
            names,
            variables: Variables::default(),
            unread,
            met_blank: false,
            undefined,
            empty,
        }
    }

    /// `None` if it is, or holds, a blank.
    pub fn whole_term(&mut self, text: &'a str) -> Result<Option<&'a Term<'a>>, Error> {
        if text.contains('?') {
            self.met_blank = true;
            return Ok(None);
        }
        self.expanded(self.reader.whole_term(text)?).map(Some)
    }

    pub fn whole_value(&mut self, text: &'a str) -> Result<ValueId, Error> {
        if self.semantics == Semantics::Subst {
            return Ok(self.whole_term(text)?.map_or(ValueId::UNKNOWN, |term| self.model.form(term)));
        }
        let parsed = self.value(text);
        // A term in a value's place can be read. It is only wrong.
        self.reader.finish(text, parsed, "a value").or_else(|error| match self.reader.whole_term(text) {
            Ok(term) => self.expanded(term).map(|term| self.model.form(term)),
            Err(_) => Err(error),
        })
    }

    pub fn whole_env(&mut self, text: &'a str) -> Result<EnvId, Error> {
        if text.is_empty() {
            return Ok(EnvId::EMPTY);
        }
        let parsed = self.env(text);
        self.reader.finish(text, parsed, "an environment")
    }

    /// `term` with the legend's terms in place of their names. They abbreviate text, so scope plays no part.
    pub fn expanded(&mut self, term: &'a Term<'a>) -> Result<&'a Term<'a>, Error> {
        let mut failure = None;
        let expanded = self.reader.terms.rewrite(term, &mut |term| {
            let Kind::Id(name) = term.kind else { return term };
            let Some(index) = self.abbreviation(name.as_str()).filter(|_| failure.is_none()) else {
                return term;
            };
            self.named_term(index).map_err(|error| failure = Some(error)).ok().flatten().unwrap_or(term)
        });
        failure.map_or(Ok(expanded), Err)
    }

    /// The entry that `name` stands for in a term.
    fn abbreviation(&self, name: &str) -> Option<usize> {
        self.names.exactly(name).filter(|&index| !self.entries[index].is_variable)
    }

    /// `None` if the entry is no term.
    pub fn named_term(&mut self, index: usize) -> Result<Option<&'a Term<'a>>, Error> {
        match self.entries[index].term {
            Reading::Done(term) => Ok(Some(term)),
            Reading::Begun => Err(self.circular(index)),
            reading => {
                let given = if let Reading::Given(term) = reading { Some(term) } else { None };
                let Some(term) = given.or_else(|| self.reader.whole_term(self.entries[index].body).ok())
                else {
                    return Ok(None);
                };
                self.entries[index].term = Reading::Begun;
                let term = stack::grow(|| self.expanded(term))?;
                self.entries[index].term = Reading::Done(term);
                Ok(Some(term))
            }
        }
    }

    pub fn named_value(&mut self, index: usize) -> Result<ValueId, Error> {
        match self.entries[index].value {
            Reading::Done(value) => Ok(value),
            Reading::Begun => Err(self.circular(index)),
            _ if self.entries[index].is_given() => {
                Ok(self.named_term(index)?.map_or(ValueId::UNKNOWN, |term| self.model.form(term)))
            }
            _ => {
                self.entries[index].value = Reading::Begun;
                let value = stack::grow(|| self.whole_value(self.entries[index].body))?;
                self.entries[index].value = Reading::Done(value);
                Ok(value)
            }
        }
    }

    /// Its definition is read later, so that it may hold closures over itself.
    pub fn named_env(&mut self, index: usize) -> EnvId {
        let entry = &mut self.entries[index];
        *entry.env.get_or_insert_with(|| {
            self.unread.push(index);
            self.model.declare(entry.name)
        })
    }

    pub fn circular(&self, index: usize) -> Error {
        let name = self.entries[index].name;
        Error::syntax(format!("`{name}` is defined by itself")).at(self.reader.span_of(name), "")
    }

    fn value(&mut self, input: &'a str) -> Parsed<'a, ValueId> {
        let reader = self.reader;
        reader.nested(input, || match lexer::next(input) {
            (rest, Lexeme::Other('?')) => {
                self.met_blank = true;
                Ok((rest, ValueId::UNKNOWN))
            }
            (rest, Lexeme::Bool(truth)) => Ok((rest, self.model.value(Value::Bool(truth)))),
            (_, Lexeme::Digits(_) | Lexeme::Operator(Operator::Sub)) => self
                .integer(input)
                .map(|(rest, integer)| (rest, self.model.value(Value::Int(integer.clone())))),
            (rest, Lexeme::At) => {
                let (rest, tag) = reader.index(rest, "a tag")?;
                self.value(rest).map(|(rest, payload)| (rest, self.model.value(Value::Alt(tag, payload))))
            }
            (rest, Lexeme::Name(name)) => {
                match self.names.get(name).filter(|&index| !self.entries[index].is_variable) {
                    Some(index) => self.named_value(index).map_or_else(fail, |value| Ok((rest, value))),
                    None => mismatch(),
                }
            }
            _ => self.bracketed(input),
        })
    }

    fn integer(&self, input: &'a str) -> Parsed<'a, &'a IBig> {
        let (after, minus) = opt(lexeme(Lexeme::Operator(Operator::Sub))).parse(input)?;
        let (rest, Lexeme::Digits(digits)) = lexer::next(after) else { return mismatch() };
        match self.reader.literal(minus.is_some(), digits, input, rest)? {
            (rest, &Term { kind: Kind::Num(integer), .. }) => Ok((rest, integer)),
            _ => mismatch(),
        }
    }

    /// A closure, a tuple, or a value in parentheses.
    fn bracketed(&mut self, input: &'a str) -> Parsed<'a, ValueId> {
        let (mut rest, opener) = mark("(<⟨〈〈")(input)?;
        let closer = mark(if opener == '(' { ")" } else { ">⟩〉〉" });
        if self.opens_with_function(rest) {
            let (rest, term) = self.reader.term(rest)?;
            let (rest, function) = self.expanded(term).map_or_else(fail, |term| Ok((rest, term)))?;
            let Kind::Fun(lambda) = function.kind else {
                return mismatch();
            };
            let (rest, _) = self.require(rest, mark(","), "`,` and the closure's environment")?;
            let (rest, env) = self.env(rest)?;
            let (rest, _) = self.require(rest, closer, "the end of the closure")?;
            return Ok((rest, self.model.value(Value::Closure(lambda, env))));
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
            _ => Ok((rest, self.model.value(Value::Tuple(components)))),
        }
    }

    /// Whether `input` opens with `λ`, `(λ…)`, or the name of a function.
    fn opens_with_function(&self, input: &'a str) -> bool {
        match lexer::next(input) {
            (_, Lexeme::Lambda) => true,
            (rest, Lexeme::Open) => {
                lexer::next(rest).1 == Lexeme::Lambda
                    && self.reader.term(input).is_ok_and(|(_, term)| matches!(term.kind, Kind::Fun(_)))
            }
            (_, Lexeme::Name(name)) => self
                .abbreviation(name)
                .is_some_and(|index| lexer::next(self.entries[index].body).1 == Lexeme::Lambda),
            _ => false,
        }
    }

    /// `σ₁[x ↦ 1][y ↦ 2, z ↦ 3]`, from any base or none.
    fn env(&mut self, input: &'a str) -> Parsed<'a, EnvId> {
        let (mut rest, mut env) = self.reader.nested(input, || self.base(input))?;
        while let Ok((mut inside, opener)) = mark("[{")(rest) {
            let closer = mark(if opener == '[' { "]" } else { "}" });
            while closer(inside).is_err() {
                let (after, name) =
                    self.require(inside, |input| self.reader.name(input), "a name to bind")?;
                let (after, ()) = self.require(after, parse::maps_to, "`↦`")?;
                let parsed =
                    self.value(after).or_else(|mismatched| self.term_as_value(after).map_err(|_| mismatched));
                let (after, value) = self.require(after, |_| parsed, "a value")?;
                env = self.model.extend(env, name, value);
                inside = self
                    .require(
                        after,
                        |input| alt((mark(",;"), peek(&closer))).parse(input),
                        "`,` or the end of the bindings",
                    )?
                    .0;
            }
            rest = closer(inside)?.0;
        }
        Ok((rest, env))
    }

    fn term_as_value(&mut self, input: &'a str) -> Parsed<'a, ValueId> {
        self.reader.term(input).map(|(rest, term)| (rest, self.model.form(term)))
    }

    pub fn is_empty_sign(&self, text: &str) -> bool {
        self.empty_signs().any(|sign| sign == text)
    }

    fn empty_signs(&self) -> impl Iterator<Item = &str> {
        self.empty.iter().map(String::as_str).chain(EMPTY).chain(["empty"])
    }

    fn base(&mut self, input: &'a str) -> Parsed<'a, EnvId> {
        let input = lexer::skip(input);
        let word = lexer::word(input).ok();
        if let Some((rest, index)) = word
            .and_then(|(rest, name)| Some((rest, self.names.get(name)?)))
            .filter(|(_, index)| !self.entries[*index].is_given())
        {
            return Ok((rest, self.named_env(index)));
        }
        if let Some(rest) = self
            .empty_signs()
            .filter_map(|sign| input.strip_prefix(sign))
            .find(|rest| !rest.starts_with(lexer::continues_name))
        {
            return Ok((rest, EnvId::EMPTY));
        }
        match (word, lexer::next(input)) {
            (Some((rest, name)), _) => {
                self.undefined.push(name);
                Ok((rest, EnvId::UNKNOWN))
            }
            (_, (rest, Lexeme::Other('?'))) => {
                self.met_blank = true;
                Ok((rest, EnvId::UNKNOWN))
            }
            (_, (_, Lexeme::Other('[') | Lexeme::OpenBrace)) => Ok((input, EnvId::EMPTY)),
            (_, (rest, Lexeme::Open)) => {
                let (rest, env) = self.env(rest)?;
                self.require(rest, mark(")"), "`)`").map(|(rest, _)| (rest, env))
            }
            _ => fail(self.reader.expected(input, "an environment")),
        }
    }

    fn require<T>(
        &self,
        input: &'a str,
        parser: impl FnOnce(&'a str) -> Parsed<'a, T>,
        wanted: &str,
    ) -> Parsed<'a, T> {
        match parser(input) {
            Err(nom::Err::Error(_)) => fail(self.reader.expected(input, wanted)),
            parsed => parsed,
        }
    }
}

/// One of `marks`, even where the lexer would join it to the next, as in `>=`.
fn mark<'s>(marks: &'static str) -> impl Fn(&'s str) -> Parsed<'s, char> {
    move |input| one_of(marks).parse(lexer::skip(input))
}
