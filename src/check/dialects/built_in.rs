//! Reads a line in the built-in language, which has many more spellings than its rule file does.

use super::Dialect;
use super::phrases::PhraseReader;
use crate::check::glossary::Glossary;
use crate::check::idiom::arrows;
use crate::check::layouts::{definition, turnstile};
use crate::check::rulebook::Rulebook;
use crate::error::Error;
use crate::language::syntax::reader::Reader;
use crate::language::syntax::{self, Kind, Program, lexer};
use crate::options::Options;
use crate::system::grammar::{ConstructorId, Operation, SortId, Sorts};
use crate::system::term::Term;
use crate::translation::{self, Construct, Translator};

/// `fun x -> e` holds an arrow too. A line with more of them than this must write `λ` or `\`.
const MOST_ARROWS_TRIED: usize = 32;

pub struct BuiltIn<'a> {
    language: &'a syntax::Terms<'a>,
    pub translator: Translator<'a>,
    options: &'a Options,
    arrows: Vec<String>,
    update: Option<ConstructorId>,
}

type Read<'a> = Result<&'a Term<'a>, Error>;

impl<'a> BuiltIn<'a> {
    pub fn new(language: &'a syntax::Terms<'a>, book: &Rulebook<'a>) -> Self {
        let (options, update) = (book.options, book.ways.first().map(|ways| ways.extension));
        Self { language, translator: Translator::new(book.terms), options, arrows: arrows(options), update }
    }

    /// The inputs of the judgment that `program` sets.
    pub fn inputs(&self, program: &Program<'a>, book: &Rulebook<'a>) -> Result<Vec<&'a Term<'a>>, Error> {
        let (terms, language, mut given) = (book.terms, self.language, Vec::new());
        let empty = book.grammar.maps.first().map(|map| terms.node(map.empty, &[]));
        let close = |term, given: &[_]| {
            given.iter().rfold(language.without_definitions(term), |term, &(name, z)| {
                language.substitute(term, name, z)
            })
        };
        let mut env = empty;
        for &(name, term) in &program.environment {
            let meaning = close(term, &given);
            if !meaning.canonical {
                return Err(Error::usage("to check against it, `--env` must give values")
                    .at(term.span, "this would have to be evaluated"));
            }
            match env.zip(empty) {
                Some((parent, empty)) => {
                    let value = self.value(
                        meaning,
                        if language.first_free(meaning).is_some() { parent } else { empty },
                    )?;
                    env = book.scope().with_binding(
                        Default::default(),
                        parent,
                        terms.name(name.as_str()),
                        value,
                    );
                }
                None => given.push((name, meaning)),
            }
        }
        Ok(env.into_iter().chain([self.translator.term(close(program.term, &given))?]).collect())
    }

    /// The value that a canonical form is under `env`.
    fn value(&self, form: &'a syntax::Term<'a>, env: &'a Term<'a>) -> Read<'a> {
        let (term, translator) = (self.translator.term(form)?, &self.translator);
        crate::stack::grow(|| match form.kind {
            Kind::Fun(_) => translator.node(Construct::Closure, &[term.operands, &[env]].concat()),
            Kind::Tuple(items) => {
                let values = items.iter().map(|item| self.value(item, env)).collect::<Result<_, _>>()?;
                translator.node(Construct::Tuple, &[translator.sequence(values)?])
            }
            Kind::Alt(_, payload) => {
                translator.node(Construct::Alt, &[term.operands[0], self.value(payload, env)?])
            }
            _ => Ok(term),
        })
    }

    /// What `read` makes of `text`. The language's own work counts as the system's.
    fn reading<'s, T>(
        &self,
        text: &'s str,
        glossary: &Glossary<'a>,
        read: impl FnOnce(&PhraseReader<'_, 'a, 's>) -> T,
    ) -> T {
        let (before, reader) =
            (self.language.work(), Reader::new(self.language, text, 0, self.options.limits));
        let result = read(&PhraseReader {
            reader,
            translator: &self.translator,
            glossary,
            options: self.options,
            update: self.update,
        });
        self.translator.terms.spend(self.language.work() - before + text.len());
        result
    }

    /// The two sides of `e ⇒ v`. If it `may_be_other`, it has them only if a whole term comes first.
    fn sides<'s>(
        &self,
        text: &'s str,
        may_be_other: bool,
        reader: &PhraseReader<'_, 'a, 's>,
    ) -> Option<(&'s str, &'s str)> {
        let mut splits = text.char_indices().filter_map(|(at, _)| {
            let arrow = self.arrows.iter().find(|arrow| text[at..].starts_with(*arrow))?;
            let (term, value) = (&text[..at], &text[at + arrow.len()..]);
            let is_inside_word =
                arrow.contains(lexer::continues_name) && !(term.ends_with(' ') && value.starts_with(' '));
            (!is_inside_word).then(|| (term.trim(), value.trim()))
        });
        let first = splits.next()?;
        let mut later = splits.take(MOST_ARROWS_TRIED).peekable();
        if !may_be_other && later.peek().is_none() {
            return Some(first);
        }
        let is_term = |(term, _): &(&'s str, _)| reader.whole_term(term).is_ok();
        let is_plain = !may_be_other
            && !first.0.contains(['λ', '\\', '['])
            && !["fun", "lambda"].iter().any(|word| first.0.contains(word));
        if is_plain {
            Some(first)
        } else {
            [first].into_iter().chain(later).find(is_term).or((!may_be_other).then_some(first))
        }
    }

    /// `None` if `text` is no judgment at all.
    fn judgment<'s>(
        &self,
        text: &'s str,
        is_sure: bool,
        reader: &PhraseReader<'_, 'a, 's>,
    ) -> Option<Read<'a>> {
        let unreadable = |lacking: &str| {
            Error::syntax(format!("this judgment has no `{lacking}`"))
                .at(reader.reader.span_of(text), "")
                .help(self.form())
        };
        let (env, rest) = match (self.update, turnstile(text)) {
            (Some(_), Some(sign)) => (Some(text[..sign.start].trim_end()), &text[sign.end..]),
            (Some(_), None) => return (is_sure || text.contains('⇒')).then(|| Err(unreadable("⊢"))),
            (None, _) => (None, text),
        };
        let is_sure = is_sure || env.is_some();
        let Some((term, value)) = self.sides(rest, !is_sure && definition(text).is_some(), reader) else {
            return is_sure.then(|| Err(unreadable(self.options.notation.arrow())));
        };
        let slots = env
            .map(|env| reader.whole_env(env))
            .into_iter()
            .chain([reader.whole_term(term), reader.whole_value(value)]);
        let terms = self.translator.terms;
        Some(
            slots
                .collect::<Result<Vec<_>, _>>()
                .map(|slots| terms.node(terms.grammar.forms[0].constructor, &slots)),
        )
    }

    fn condition<'s>(&self, line: &'s str, reader: &PhraseReader<'_, 'a, 's>) -> Read<'a> {
        let text = line.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(line).trim();
        let sides = |signs: &[&str]| {
            signs.iter().find_map(|sign| text.rsplit_once(sign)).map(|(a, b)| (a.trim(), b.trim()))
        };
        let test = |operation, a, b| {
            self.translator.operation(operation, &[reader.whole_value(a)?, reader.whole_value(b)?])
        };
        if let Some((value, zero @ "0")) = sides(&["≠", "!=", "/=", "<>"]) {
            return test(Operation::Unequal, value, zero);
        }
        if let Some(read) =
            lexer::word(text).ok().and_then(|(rest, name)| self.about(name, rest.trim_start(), reader))
        {
            return read;
        }
        let equation = |(a, b)| {
            let (computed, result) = (self.arithmetic(a, reader)?, reader.whole_value(b).ok()?);
            self.translator.operation(Operation::Unify, &[computed, result]).ok()
        };
        let computed = sides(&["="]).and_then(|(a, b)| equation((a, b)).or_else(|| equation((b, a))));
        let is_comparison = |term: &&Term| matches!(self.translator.terms.meaning(term), Some(crate::system::grammar::Meaning::Operation(operation)) if operation.is_comparison());
        match (computed.or_else(|| self.arithmetic(text, reader).filter(is_comparison)), sides(&["<"])) {
            (Some(read), _) => Ok(read),
            (_, Some((a, b))) if a == "?" || b == "?" => test(Operation::Less, a, b),
            _ => Err(Error::syntax("expected a judgment or a side condition")
                .at(reader.reader.span_of(line), "")
                .help(self.form())
                .help("a side condition is such as `x in Domain(s)` or `1 != 0`, and may be left out")),
        }
    }

    /// `x ∈ Domain(σ)`, `σ′ = …`, `x = v` or `σ(x) = v`, if `name` and `rest` have one of those forms.
    fn about<'s>(&self, name: &'s str, rest: &'s str, reader: &PhraseReader<'_, 'a, 's>) -> Option<Read<'a>> {
        let (translator, named) = (&self.translator, self.translator.terms.name(name));
        if let Some(domain) = rest.strip_prefix('∈').or(rest.strip_prefix("in ")) {
            let is_domain = |(_, word): &(_, &str)| ["domain", "dom"].contains(&word.to_lowercase().as_str());
            let (env, _) = lexer::word(domain.trim_start()).ok().filter(is_domain)?;
            return Some(
                reader
                    .whole_env(env)
                    .and_then(|env| translator.operation(Operation::InDomain(true), &[named, env])),
            );
        }
        if let Some(body) = rest.strip_prefix(":=").or(rest.strip_prefix('=')).map(str::trim_start) {
            let is_env =
                self.update.is_some() && (body.ends_with([']', '}']) || reader.whole_value(body).is_err());
            let read = if is_env { reader.whole_env(body) } else { reader.whole_value(body) };
            return Some(read.and_then(|body| translator.operation(Operation::Unify, &[named, body])));
        }
        let (argument, value) =
            rest.split_once('=').filter(|_| rest.starts_with('(') && self.update.is_some())?;
        let found = translator
            .operation(Operation::LookUp, &[named, reader.whole_term(argument).ok().filter(|x| x.is_name())?])
            .ok()?;
        Some(
            reader
                .whole_value(value)
                .and_then(|value| translator.operation(Operation::Unify, &[found, value])),
        )
    }

    /// `1 + 2` or `1 < 2`, as something to compute.
    fn arithmetic<'s>(&self, text: &'s str, reader: &PhraseReader<'_, 'a, 's>) -> Option<&'a Term<'a>> {
        let Kind::Binary(operator, a, b) = reader.reader.whole_term(text).ok()?.kind else { return None };
        let operands = [self.translator.term(a).ok()?, self.translator.term(b).ok()?];
        let are_integers = operands.iter().all(|operand| operand.integer().is_some());
        are_integers.then(|| self.translator.operation(translation::operation(operator), &operands).ok())?
    }

    fn form(&self) -> String {
        let (arrow, env) = (self.options.notation.arrow(), self.options.notation.environment());
        match self.update {
            Some(_) => format!("a judgment is `{env} ⊢ e {arrow} v`, or in ASCII `s |- e => v`"),
            None => format!("a judgment is `e {arrow} z`, or in ASCII `e => z`"),
        }
    }
}

impl<'a> Dialect<'a> for BuiltIn<'a> {
    fn statement(&self, text: &str, is_concluded: bool, glossary: &Glossary<'a>) -> Read<'a> {
        self.reading(text, glossary, |reader| {
            self.judgment(text, is_concluded, reader).unwrap_or_else(|| self.condition(text, reader))
        })
    }

    fn phrase(&self, text: &str, sort: SortId, glossary: &Glossary<'a>) -> Option<&'a Term<'a>> {
        let grammar = self.translator.terms.grammar;
        let slots = &grammar.forms[0].slots;
        // `n = 0` is a comparison here, and no bare binding.
        self.reading(text, glossary, |reader| {
            match slots.iter().rev().position(|(meta, _)| meta.sort == sort)? {
                0 => reader.whole_value(text).ok(),
                1 => reader.whole_term(text).ok(),
                _ => reader.whole_env(text).ok().filter(|_| !text.is_empty() && definition(text).is_none()),
            }
        })
    }

    fn sorts_of(&self, text: &str, sorts: Sorts, glossary: &Glossary<'a>) -> Sorts {
        let grammar = self.translator.terms.grammar;
        let candidates =
            grammar.forms[0].slots.iter().map(|(slot, _)| slot.sort).filter(|&sort| sorts.contains(sort));
        // Brackets could also be read as PLAI's.
        let is_env = |sort| grammar.map_of(sort).is_some() && text.ends_with([']', '}']);
        let mut read = candidates.filter(|&sort| self.phrase(text, sort, glossary).is_some()).peekable();
        read.next_if(|&sort| is_env(sort)).map_or_else(|| read.collect(), Sorts::of)
    }

    fn is_judgment(&self, text: &str) -> bool {
        match self.update {
            Some(_) => turnstile(text).is_some(),
            None => {
                self.reading(text, &Glossary::default(), |reader| self.sides(text, true, reader).is_some())
            }
        }
    }
}
