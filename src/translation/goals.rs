//! Reads a goal by a system's grammar, or else as a program of the built-in language in any of its spellings.

use super::{Construct, Translator, keywords};
use crate::error::{Error, ErrorKind};
use crate::language::syntax::lexer::{self, Lexeme};
use crate::language::syntax::{self, Kind, parse, walk};
use crate::options::Syntax;
use crate::source::{Input, Source};
use crate::system::Loaded;
use crate::system::parser::{AMBIGUOUS, Token};
use crate::system::rules::Question;
use crate::system::term::Head;

type Asked<'a> = Result<&'a Question<'a>, Error>;

/// The question that `input` asks, which messages can then point into. Doubts about it join the system's warnings.
pub fn question<'a>(loaded: &mut Loaded<'a>, language: &'a syntax::Terms<'a>, input: Input<'a>) -> Asked<'a> {
    let source = loaded.add_goal(input)?;
    let (as_declared, translator) = (loaded.question(source), Translator::new(loaded.terms));
    let has_functions = [Construct::Fun, Construct::App].iter().all(|&it| translator.constructor(it).is_ok());
    let asked = match as_declared {
        Err(error) if is_final(&error) => Err(error),
        _ if has_functions => Goal { loaded, translator, language, source }.question(as_declared),
        _ => as_declared,
    };
    asked.map_err(|error| error.locate(&loaded.sources))
}

/// Whether the grammar's `error` stands. The built-in precedence must not settle what the file leaves open.
fn is_final(error: &Error) -> bool {
    error.kind() != ErrorKind::Syntax || error.title() == AMBIGUOUS
}

/// What a goal is as a program of the built-in language.
enum Program<'a> {
    Translated {
        term: &'a syntax::Term<'a>,
        question: &'a Question<'a>,
        doubts: Vec<parse::Doubt>,
    },
    /// It has a construct that the system has no production for.
    Lacking(Error),
    Unreadable(Error),
    /// The system gives a part of its text another meaning.
    Foreign,
}

struct Goal<'g, 'a> {
    loaded: &'g mut Loaded<'a>,
    translator: Translator<'a>,
    language: &'a syntax::Terms<'a>,
    source: Source<'a>,
}

impl<'a> Goal<'_, 'a> {
    fn question(self, as_declared: Asked<'a>) -> Asked<'a> {
        let as_declared = match as_declared {
            Err(error) if let Some(second) = self.with_declared_keywords() => match second {
                Err(second) if is_final(&second) => return Err(second),
                second => second.map_err(|second| error.or_further(second)),
            },
            first => first,
        };
        let (question, doubts) = match (as_declared, self.as_program()) {
            (Ok(declared), Program::Translated { question, doubts, .. })
                if declared.line.written == question.line.written =>
            {
                (declared, doubts)
            }
            (Ok(declared), Program::Translated { term, question, doubts })
                if self.is_misread(declared, term) =>
            {
                (question, doubts)
            }
            (Ok(declared), _) => return Ok(declared),
            (Err(_), Program::Translated { question, doubts, .. }) => (question, doubts),
            (Err(_), Program::Lacking(lacking)) => return Err(lacking),
            (Err(error), Program::Unreadable(second)) => return Err(error.or_further(second)),
            (Err(error), Program::Foreign) => return Err(error),
        };
        let warning =
            |doubt: parse::Doubt| format!("{}: {}", self.loaded.sources.place(doubt.span), doubt.message);
        self.loaded.warnings.extend(Vec::from_iter(doubts.into_iter().map(warning)));
        Ok(question)
    }

    fn as_program(&self) -> Program<'a> {
        let Some(start) = self.loaded.start.as_ref().filter(|_| !self.has_redefined_sign()) else {
            return Program::Foreign;
        };
        let (term, doubts) = match self.parsed(Syntax::Auto) {
            Ok(parsed) => parsed,
            // The built-in parser would ask the λ-calculus for the operand of a `+`.
            Err(error) if self.is_declared("val") && !self.has_new_keyword() => {
                return Program::Unreadable(error);
            }
            Err(_) => return Program::Foreign,
        };
        let is_keyword = |name: syntax::Name| self.is_declared(name.as_str());
        let uses_keyword = |part: &syntax::Term| matches!(part.kind, Kind::Id(name) if is_keyword(name));
        if walk::subterms(term).any(uses_keyword) || walk::binders(term).any(is_keyword) {
            return Program::Foreign;
        }
        match self.translator.term(term) {
            Ok(translated)
                if translated.sorts.covers(&start.place.sorts)
                    && let Ok(question) =
                        self.loaded.ask(start.with(translated, self.loaded.terms), term.span) =>
            {
                Program::Translated { term, question, doubts }
            }
            Ok(_) => Program::Foreign,
            Err(error) => Program::Lacking(error),
        }
    }

    fn parsed(&self, syntax: Syntax) -> Result<(&'a syntax::Term<'a>, Vec<parse::Doubt>), Error> {
        parse::term(self.language, self.source, syntax, &[], self.loaded.universe.limits)
    }

    /// Whether the grammar read `lambda x. 1`, `Num(1)` or `(- 3 2)` as something applied to something.
    fn is_misread(&self, declared: &Question<'a>, program: &'a syntax::Term<'a>) -> bool {
        let is_keyword = |head| matches!(head, Head::Name(name) if lexer::keyword(name).is_some());
        let is_in_other_syntax = || !matches!(self.parsed(Syntax::Math), Ok((term, _)) if term == program);
        let has_keyword = declared.line.written.parts(|_| true).any(|part| is_keyword(part.head));
        !self.has_new_keyword() && (has_keyword || is_in_other_syntax())
    }

    /// Whether the text has a sign that the system reads otherwise: a comment's, or `!` where `¬` negates.
    fn has_redefined_sign(&self) -> bool {
        let text = self.source.text;
        let has_bang = || text.match_indices('!').any(|(at, _)| !text[at..].starts_with("!="));
        let is_in_terminal = |mark: &str| self.declared().any(|terminal| terminal.contains(mark));
        ["//", "#", "(*"].into_iter().any(|mark| is_in_terminal(mark) && text.contains(mark))
            || (self.is_declared("!") && self.is_declared("¬") && has_bang())
    }

    /// Whether the text has a keyword of the system that the built-in language lacks, such as `ref`.
    fn has_new_keyword(&self) -> bool {
        let mut words = self.source.text.split(|c| !lexer::continues_name(c));
        words.any(|word| matches!(lexer::next(word), ("", Lexeme::Name(_))) && self.is_declared(word))
    }

    /// The goal by the grammar, once `let` and `fun` are spelled as that has them. `None` if that changes nothing.
    fn with_declared_keywords(&self) -> Option<Asked<'a>> {
        let passage = keywords::respelled(self.source, |word| self.is_declared(word))?;
        let source = Source { text: self.loaded.terms.keep(&passage.text), base: 0, ..self.source };
        Some(match self.loaded.question(source) {
            Ok(Question { line, typed, .. }) => {
                let typed = typed.iter().map(|&token| Token { span: passage.origin(token.span), ..token });
                self.loaded.ask_about(line.written, passage.origin(line.span), typed.collect())
            }
            Err(error) => Err(passage.located(error)),
        })
    }

    fn declared(&self) -> impl Iterator<Item = &'a str> {
        self.loaded.terms.grammar.declared_terminals()
    }

    fn is_declared(&self, text: &str) -> bool {
        self.declared().any(|terminal| terminal == text)
    }
}
