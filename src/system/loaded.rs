//! A system that has been read, and is ready for goals.

use std::cell::LazyCell;
use std::rc::Rc;

use typed_arena::Arena;

use super::definitions::Definition;
use super::file::{self, Sections, Text};
use super::given::Given;
use super::grammar::{ConstructorId, Doubt, Grammar, Meaning, Operation, Role, metavariable};
use super::machine::{Scope, Universe};
use super::parser::{Mode, Parser, Token};
use super::rules::{Claim, PatternArenas, Question, Reader, Rule, RuleId, Start};
use super::search::{Nested, SearchArenas, Setting};
use super::term::{Term, TermArenas, Terms};
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::options::{Options, System};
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
    claims: Arena<Claim<'a>>,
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
    pub claims: &'a [Claim<'a>],
    /// The one for goals.
    pub parser: Parser<'a>,
    pub definitions: Vec<Definition<'a>>,
    /// The side conditions of `--given`, as they were written.
    pub given: Vec<&'a Term<'a>>,
    pub warnings: Vec<String>,
}

impl<'a> Loaded<'a> {
    /// `options` may add definitions, and say what is given.
    pub fn read(
        arenas: &'a SystemArenas<'a>,
        system: &'a System,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let (mut sources, limits) = (Sources::default(), options.limits);
        let texts: Vec<_> = system.files.iter().map(|file| sources.add(&file.name, &file.text)).collect();
        if texts.iter().any(|source| source.text.len() > limits.input.max(Limits::default().input)) {
            return Err(limits.passed(Limit::Input));
        }
        // For the built-in language, whose rules `check` also loads, `--define` has another syntax.
        let mut flags = |flag, all: &'a [String]| {
            Vec::from_iter(
                all.iter().filter(|_| options.system.is_some()).map(|text| Text::of(sources.add(flag, text))),
            )
        };
        let (defined, given) = (flags("--define", &options.define), flags("--given", &options.given));
        let mut doubts = Vec::new();
        let loaded = Self::of_files(arenas, system, &texts, [&defined, &given], limits, &mut doubts)
            .map_err(|error| error.locate(&sources))?;
        let warnings =
            doubts.into_iter().map(|(span, doubt)| format!("{}: {doubt}", sources.place(span))).collect();
        Ok(Self { warnings, sources, ..loaded })
    }

    fn of_files(
        arenas: &'a SystemArenas<'a>,
        system: &'a System,
        texts: &[Source<'a>],
        [defined, given]: [&[Text<'a>]; 2],
        limits: Limits,
        doubts: &mut Vec<Doubt>,
    ) -> Result<Self, Error> {
        let files = texts.iter().map(|&source| Sections::read(source)).collect::<Result<Vec<_>, _>>()?;
        let grammar = &*arenas.grammars.alloc(Grammar::read(&files, doubts)?);
        if let (true, Some(&last)) = (grammar.forms.is_empty(), texts.last()) {
            let error = Error::syntax(format!("{} declares no judgment", last.name))
                .at(Text::of(last).trim().end(), "");
            return Err(error.help("declare its form on a line such as `judgment e ⇒ v   gives v`"));
        }
        let terms = &*arenas.terms.alloc(Terms::new(&arenas.term_parts, grammar));
        // The limits are on goals. A rule file is held to the usual ones.
        let of_rules = Parser::new(terms, Mode::Rule, Limits::default());
        let reader = Reader { arenas: &arenas.patterns, terms, parser: &of_rules, parses: &system.parses };
        let (mut rules, start) = (reader.rules(&files, doubts)?, reader.start_of(&files)?);
        let claims = &*arenas.claims.alloc_extend(reader.claims(&files)?);
        let (universe, parser) = (
            &*arenas.universes.alloc(Universe::new(terms, &rules, limits)),
            Parser::new(terms, Mode::Goal, limits),
        );
        let lines = files.iter().flat_map(|file| &file.definitions).chain(defined);
        let definitions = lines
            .map(|&line| Definition::read(line, &parser, &arenas.patterns, universe))
            .collect::<Result<Vec<_>, _>>()?;
        let lenient = LazyCell::new(|| {
            let lenient = Parser::new(terms, Mode::Written, limits);
            definitions.iter().for_each(|definition| lenient.define(definition.name, definition.term));
            lenient
        });
        let mut conditions = Vec::new();
        for &text in given {
            let Given { name, written, span, typed } = Given::read(text, [&parser, &lenient], grammar)?;
            Definition::mark_used(&definitions, typed.iter().map(|token| token.text));
            match terms.meaning(written) {
                // `f(x) = y` is an equation, whatever else it can be read as.
                Some(Meaning::Form(form)) if !matches!(grammar[form].role, Role::Equation(_)) => {
                    rules.push(reader.given(RuleId(rules.len()), terms.keep(&name), written, span)?)
                }
                _ => conditions.push((written, span)),
            }
        }
        drop(lenient);
        let (rules, (sources, warnings, given)) = (&*arenas.rules.alloc_extend(rules), Default::default());
        let mut loaded = Self {
            arenas,
            sources,
            terms,
            universe,
            rules,
            start,
            claims,
            parser,
            definitions,
            given,
            warnings,
        };
        universe.oracle.get_or_init(|| &*arenas.nested.alloc(Nested::new(loaded.setting(false))));
        conditions.into_iter().try_for_each(|(written, span)| loaded.assume(written, span))?;
        Ok(loaded)
    }

    fn assume(&mut self, written: &'a Term<'a>, span: Span) -> Result<(), Error> {
        let (terms, grammar) = (self.terms, self.terms.grammar);
        let condition = match (terms.meaning(written), written.operands) {
            (Some(Meaning::Form(form)), [arguments @ .., value])
                if let Role::Equation(call) = grammar[form].role =>
            {
                terms
                    .operation(Operation::Unify, &[terms.node(grammar[call].constructor, arguments), value])
                    .unwrap_or(written)
            }
            _ => written,
        };
        let Question { line, variables, .. } = self.ask(condition, span)?;
        self.given.push(written);
        match Scope::new(self.universe, variables, line, 0).assume(line) {
            Ok(true) => Ok(()),
            Ok(false) => Err(Error::usage("this cannot be given").at(span, "").help(
                "give a test, or the value of a look-up, a call or a calculation; to fix what a metavariable is, write that in the goal",
            )),
            Err(_) => Err(Error::usage("this cannot be given, since it is false or a part of it has no value").at(span, "")),
        }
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

    /// Takes note of the defined names that `text` has, so that they are shown.
    pub fn note_definitions(&self, text: &'a str) {
        Definition::mark_used(&self.definitions, text.split(|c| !metavariable::continues_word(c)));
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

    /// The first derivation of `judgment`, if one is found.
    #[cfg(feature = "cli")]
    pub fn derivation(&self, judgment: &'a Term<'a>) -> Option<&'a super::search::Answer<'a>> {
        let question = self.ask(judgment, Span::default()).ok()?;
        super::search::search(self.setting(false), question, 1).ok()?.answers().first().copied()
    }

    /// What all terms and all searches have taken so far, in the units of [`Limits::work`](crate::limits::Limits::work).
    #[cfg(feature = "cli")]
    pub fn work(&self) -> usize {
        self.terms.work() + crate::limits::WORK_PER_NODE * self.arenas.search.answers.len()
    }

    pub fn setting(&self, keeps_all: bool) -> Setting<'a> {
        let finals = self.start.iter().flat_map(|start| &start.finals);
        Setting {
            arenas: &self.arenas.search,
            universe: self.universe,
            rules: self.rules,
            keeps_all,
            guide: None,
            values: finals.filter_map(|(term, _)| Some(term.metavariable()?.sort)).collect(),
        }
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
