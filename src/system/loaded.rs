//! A system that has been read, and is ready for goals.

use std::rc::Rc;

use typed_arena::Arena;

use super::definitions::Definition;
use super::file::{self, Sections, Text};
use super::grammar::{ConstructorId, Grammar, Meaning};
use super::machine::Universe;
use super::parser::{Mode, Parser, Token};
use super::rules::{PatternArenas, Question, Reader, Rule, Start};
use super::search::{Nested, SearchArenas, Setting};
use super::term::{Term, TermArenas, Terms};
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::options::System;
use crate::respell::{self, Dress, latex};
use crate::source::{Input, Source, Sources, Span};

/// Owns all that is made of a system and its goals.
#[derive(Default)]
pub struct SystemArenas<'a> {
    grammars: Arena<Grammar<'a>>,
    term_parts: TermArenas<'a>,
    terms: Arena<Terms<'a>>,
    patterns: PatternArenas<'a>,
    rules: Arena<Rule<'a>>,
    questions: Arena<Question<'a>>,
    universes: Arena<Universe<'a>>,
    search: SearchArenas<'a>,
    nested: Arena<Nested<'a>>,
}

pub struct Loaded<'a> {
    arenas: &'a SystemArenas<'a>,
    pub sources: Sources<'a>,
    pub terms: &'a Terms<'a>,
    pub universe: &'a Universe<'a>,
    pub rules: &'a [Rule<'a>],
    pub start: Option<Start<'a>>,
    /// The one for goals.
    pub parser: Parser<'a>,
    pub definitions: Vec<Definition<'a>>,
    pub warnings: Vec<String>,
}

impl<'a> Loaded<'a> {
    pub fn read(arenas: &'a SystemArenas<'a>, system: &'a System, limits: Limits) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let texts: Vec<_> = system.files.iter().map(|file| sources.add(&file.name, &file.text)).collect();
        if texts.iter().any(|source| source.text.len() > limits.input.max(Limits::default().input)) {
            return Err(limits.passed(Limit::Input));
        }
        let read = || {
            let (files, mut doubts) = (
                texts.iter().map(|&source| Sections::read(source)).collect::<Result<Vec<_>, _>>()?,
                Vec::new(),
            );
            let grammar = &*arenas.grammars.alloc(Grammar::read(&files, &mut doubts)?);
            if let (true, Some(&last)) = (grammar.forms.is_empty(), texts.last()) {
                let error = Error::syntax(format!("{} declares no judgment", last.name))
                    .at(Text::of(last).trim().end(), "");
                return Err(error.help("declare its form on a line such as `judgment e ⇒ v   gives v`"));
            }
            let terms = &*arenas.terms.alloc(Terms::new(&arenas.term_parts, grammar));
            // The limits are on goals. A rule file is held to the usual ones.
            let reader = Reader {
                arenas: &arenas.patterns,
                terms,
                parser: &Parser::new(terms, Mode::Rule, Limits::default()),
                parses: &system.parses,
            };
            let rules = reader.rules(&files, &mut doubts)?;
            // A file's `final` goes with the `start` that is in force in it.
            let with_start = files.iter().rposition(|file| file.start.is_some());
            let finals = Vec::from_iter(
                files[with_start.unwrap_or(0)..].iter().flat_map(|file| &file.finals).copied(),
            );
            let start = match (with_start.and_then(|place| files[place].start), finals.first()) {
                (None, Some(first)) => {
                    return Err(Error::syntax("`final` needs a `start` line").at(first.span(), ""));
                }
                (start, _) => start.map(|start| reader.start(start, &finals)),
            };
            let definitions = Vec::from_iter(files.iter().flat_map(|file| &file.definitions).copied());
            Ok((terms, rules, start.transpose()?, definitions, doubts))
        };
        let (terms, rules, start, definitions, doubts) =
            read().map_err(|error: Error| error.locate(&sources))?;
        let mut loaded = Self {
            arenas,
            definitions: Vec::new(),
            warnings: doubts
                .into_iter()
                .map(|(span, doubt)| format!("{}: {doubt}", sources.place(span)))
                .collect(),
            sources,
            terms,
            universe: arenas.universes.alloc(Universe::new(terms, &rules, limits)),
            rules: arenas.rules.alloc_extend(rules),
            start,
            parser: Parser::new(terms, Mode::Goal, limits),
        };
        loaded.universe.oracle.get_or_init(|| &*arenas.nested.alloc(Nested::new(loaded.setting(false))));
        definitions.into_iter().try_for_each(|line| loaded.define(line))?;
        Ok(loaded)
    }

    fn define(&mut self, line: Text<'a>) -> Result<(), Error> {
        let definition = Definition::read(line, &self.parser, &self.arenas.patterns, self.universe);
        self.definitions.push(definition.map_err(|error| error.locate(&self.sources))?);
        Ok(())
    }

    /// Adds the text of a goal to the sources, so that messages can point into it.
    pub fn add_goal(&mut self, input: Input<'a>) -> Result<Source<'a>, Error> {
        if input.text.len() > self.universe.limits.input {
            return Err(self.universe.limits.passed(Limit::Input));
        }
        Ok(self.sources.add(input.name, input.text.trim_start_matches('\u{FEFF}')))
    }

    /// Reads a goal by the grammar. An error is still to be located.
    pub fn question(&self, source: Source<'a>) -> Result<&'a Question<'a>, Error> {
        let text = Text::of(source);
        let reader = Reader {
            arenas: &self.arenas.patterns,
            terms: self.terms,
            parser: &self.parser,
            parses: &Default::default(),
        };
        text.lines().try_for_each(|line| file::check_decoded(line, source.name))?;
        let read = |dress| reader.question(text, dress, self.start.as_ref());
        let question =
            respell::in_some_dress(source.text, &Dress::ALL, read).map_err(
                |error| match latex::near_lambda(source.text)
                    .next()
                    .filter(|_| self.terms.grammar.terminal("λ").is_some())
                {
                    Some((_, name)) if name != "Lambda" => {
                        error.help(format!("for `\\{name}`, did you mean `\\lambda`?"))
                    }
                    _ => error,
                },
            )?;
        Definition::mark_used(&self.definitions, question.typed.iter().map(|token| token.text));
        Ok(self.arenas.questions.alloc(question))
    }

    /// The question that `judgment` is, with a `?` wherever it has a hole.
    pub fn ask(&self, judgment: &'a Term<'a>, span: Span) -> Result<&'a Question<'a>, Error> {
        self.ask_about(judgment, span, Rc::default())
    }

    /// The same, where `judgment` comes from what was `typed`.
    pub fn ask_about(
        &self,
        judgment: &'a Term<'a>,
        span: Span,
        typed: Rc<[Token<'a>]>,
    ) -> Result<&'a Question<'a>, Error> {
        Ok(self.arenas.questions.alloc(Question::of(
            judgment,
            span,
            typed,
            &self.arenas.patterns,
            self.terms,
        )?))
    }

    pub fn setting(&self, keeps_all: bool) -> Setting<'a> {
        Setting { arenas: &self.arenas.search, universe: self.universe, rules: self.rules, keeps_all }
    }

    /// The ways of writing a map that the files use, in order.
    pub fn ways(&self) -> Vec<ConstructorId> {
        let lines = self.rules.iter().flat_map(|rule| {
            let above = rule.wording.groups.iter().flatten().map(|stated| stated.term);
            above.chain([rule.wording.equation.unwrap_or(rule.conclusion.written)])
        });
        let parts = self
            .start
            .as_ref()
            .map(|start| start.judgment)
            .into_iter()
            .chain(lines)
            .flat_map(|line| line.parts(|_| true));
        parts
            .filter(|part| matches!(self.terms.meaning(part), Some(Meaning::Written(..))))
            .filter_map(|part| part.constructor())
            .collect()
    }
}
