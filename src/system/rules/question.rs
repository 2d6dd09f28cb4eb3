//! Reads goals, and the `start` line that makes one of a bare term.

use std::rc::Rc;

use super::model::{Line, Variables};
use super::patterns::{PatternArenas, Patterns};
use super::reader::Reader;
use crate::error::Error;
use crate::respell::Dress;
use crate::source::Span;
use crate::system::file::{Sections, Text};
use crate::system::grammar::{Meaning, SortId};
use crate::system::parser::{self, Synonyms, Token};
use crate::system::term::{Term, Terms};

/// The judgment that a bare term is put into.
pub struct Start<'a> {
    pub judgment: &'a Term<'a>,
    /// The metavariable that the term takes the place of.
    pub place: &'a Term<'a>,
    /// The slot that holds that place, and what it may hold at the end of a reduction.
    pub slot: usize,
    pub finals: Vec<(&'a Term<'a>, Span)>,
}

/// What the user asks for: a judgment, with a variable for each `?`.
pub struct Question<'a> {
    pub line: &'a Line<'a>,
    pub variables: Variables<'a>,
    /// What the grammar read, so that a failure can point at a part of it.
    pub typed: Rc<[Token<'a>]>,
}

impl<'a> Start<'a> {
    /// What `judgment` has in the place of the bare term, if it has the shape of this one.
    pub fn put_in(&self, judgment: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let mut waiting = vec![(self.judgment, judgment)];
        while let Some((pattern, term)) = waiting.pop() {
            if pattern == self.place {
                return Some(term);
            }
            let operands = pattern.operands.iter().copied().zip(term.operands.iter().copied());
            waiting.extend(operands.filter(|_| pattern.head == term.head));
        }
        None
    }
}

impl<'a> Question<'a> {
    pub fn of(
        term: &'a Term<'a>,
        span: Span,
        typed: Rc<[Token<'a>]>,
        arenas: &'a PatternArenas<'a>,
        terms: &'a Terms<'a>,
    ) -> Result<Self, Error> {
        let mut patterns = Patterns::new(arenas, terms, Vec::new());
        let (line, _) = patterns.line((term, term), span)?;
        Ok(Self {
            line: arenas.lines.alloc(line),
            variables: Variables { single: patterns.variables, families: patterns.families },
            typed,
        })
    }
}

impl<'a> Reader<'_, 'a> {
    /// The last `start` line of `files`. A file's `final` goes with the `start` that is in force in it.
    pub fn start_of(&self, files: &[Sections<'a>]) -> Result<Option<Start<'a>>, Error> {
        let with_start = files.iter().rposition(|file| file.start.is_some());
        let finals =
            Vec::from_iter(files[with_start.unwrap_or(0)..].iter().flat_map(|file| &file.finals).copied());
        match (with_start.and_then(|place| files[place].start), finals.first()) {
            (None, Some(first)) => Err(Error::syntax("`final` needs a `start` line").at(first.span(), "")),
            (start, _) => start.map(|start| self.start(start, &finals)).transpose(),
        }
    }

    fn start(&self, text: Text<'a>, finals: &[Text<'a>]) -> Result<Start<'a>, Error> {
        let judgment =
            self.read(&[text], SortId::JUDGMENT, "`start` matches no judgment form", &mut Vec::new())?;
        let Some(form) = self.terms.form(judgment) else {
            return Err(Error::syntax("`start` is no judgment"));
        };
        let places: Vec<_> = self.terms.grammar[form]
            .inputs(judgment.operands)
            .flat_map(|slot| slot.parts(|_| true))
            .filter(|part| part.metavariable().is_some())
            .collect();
        match places[..] {
            [place] => {
                let slot = judgment
                    .operands
                    .iter()
                    .position(|slot| slot.parts(|_| true).any(|part| part == place))
                    .unwrap_or(0);
                let (sort, title) = (
                    self.terms.grammar[form].slots[slot].0.sort,
                    "`final` needs a term that could stand where `start` has its metavariable",
                );
                let finals = finals
                    .iter()
                    .map(|&piece| Ok((self.read(&[piece], sort, title, &mut Vec::new())?, piece.span())));
                Ok(Start { judgment, place, slot, finals: finals.collect::<Result<_, Error>>()? })
            }
            _ => Err(Error::syntax(format!(
                "`start` needs one metavariable among its inputs, and has {}",
                places.len()
            ))
            .at(text.span(), "")
            .help("a bare term takes its place, as that of `e` in `∅ ⊢ e : ?`")),
        }
    }

    /// Reads a judgment, or a bare term to put into `start`.
    pub fn question(
        &self,
        text: Text<'a>,
        dress: Dress,
        start: Option<&Start<'a>>,
    ) -> Result<Question<'a>, Error> {
        let (grammar, lines) = (self.terms.grammar, Vec::from_iter(text.lines()));
        let tokens = self.parser.typed_tokens(&lines, dress)?;
        let Some((first, last)) = tokens.first().zip(tokens.last()) else {
            return Err(Error::syntax("the goal is empty").at(text.end(), ""));
        };
        let sorts = Start::goal_sorts(start);
        let term = self.parser.read(&tokens, &sorts, "the system's grammar cannot read this goal").map_err(|error| {
            let is_bare = || grammar.named_sorts().any(|sort| self.parser.read_quietly(&tokens, &[sort]).is_some());
            match grammar.judgments().next().filter(|_| start.is_none() && is_bare()) {
                Some(form) => error.help(format!(
                    "the system has no `start` line, so give a whole judgment such as `{}`, with `?` for what is to be found",
                    parser::written_form(form, grammar)
                )),
                None => error,
            }
        })?;
        let judgment = match (self.terms.meaning(term), start) {
            (Some(Meaning::Form(_)), _) | (_, None) => term,
            (_, Some(start)) => start.with(term, self.terms),
        };
        Question::of(
            Synonyms::in_goal(self.terms, judgment),
            first.span.to(last.span),
            tokens.into(),
            self.arenas,
            self.terms,
        )
    }
}

impl<'a> Start<'a> {
    /// What a goal may be read as: a judgment, or a bare term if there is a `start` line.
    pub fn goal_sorts(start: Option<&Self>) -> Vec<SortId> {
        let bare = start.and_then(|start| start.place.metavariable()).map(|bare| bare.sort);
        [SortId::JUDGMENT].into_iter().chain(bare).collect()
    }

    /// The judgment about `term`.
    pub fn with(&self, term: &'a Term<'a>, terms: &'a Terms<'a>) -> &'a Term<'a> {
        terms.put(self.judgment, &[(self.place, term)])
    }
}
