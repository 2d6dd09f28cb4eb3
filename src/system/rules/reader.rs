//! Reads rules and goals by the grammar.

use std::rc::Rc;

use super::beside::{Label, Labels, Lead};
use super::guards;
use super::model::{Line, Rule, RuleId, Variables};
use super::openings;
use super::order::{self, Above};
use super::parses;
use super::patterns::{self, PatternArenas, Patterns};
use super::slips::{self, slips};
use crate::error::Error;
use crate::options::Parses;
use crate::respell::Dress;
use crate::source::Span;
use crate::system::file::{RuleText, Sections, Text};
use crate::system::grammar::{ConstructorId, Doubt, Meaning, Metavariable, SortId};
use crate::system::parser::{self, Parser, Synonyms, Token};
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

pub struct Reader<'r, 'a> {
    pub arenas: &'a PatternArenas<'a>,
    pub terms: &'a Terms<'a>,
    pub parser: &'r Parser<'a>,
    pub parses: &'r Parses,
}

/// A rule's lines as its file has them.
pub struct Wording<'a> {
    /// All that stands beside the bar, which no other rule has.
    pub label: &'a str,
    /// The text of each of [`Rule::written`]. The last `beside` of them stand beside the bar, after the `lead`.
    pub lines: Vec<Text<'a>>,
    pub beside: usize,
    pub lead: Lead<'a>,
    pub conclusion: Vec<Text<'a>>,
}

/// The rules that are left once later files have replaced and dropped some, each by its name.
fn in_force<'f, 'a>(
    files: &'f [Sections<'a>],
    labels: &Labels<'_, 'a>,
    doubts: &mut Vec<Doubt>,
) -> Result<Vec<(Label<'a>, &'f RuleText<'a>)>, Error> {
    let mut named: Vec<(&str, Vec<(Label, &RuleText)>)> = Vec::new();
    for file in files {
        for name in &file.drops {
            named.iter().find(|(known, _)| *known == name.text).ok_or_else(|| {
                let error =
                    Error::syntax(format!("no imported rule is called {}", name.text)).at(name.span(), "");
                error.suggest(name.text, named.iter().map(|(known, _)| *known))
            })?;
            named.retain(|(known, _)| *known != name.text);
        }
        let (imported, mut replaced) = (named.len(), Vec::new());
        for rule in &file.rules {
            let label = labels.read(rule.name, doubts)?;
            let name = label.name;
            let Some(place) = named[..imported].iter().position(|(known, _)| *known == name.text) else {
                named.push((name.text, vec![(label, rule)]));
                continue;
            };
            if !replaced.contains(&place) {
                replaced.push(place);
                let namesakes = named[..imported].iter_mut().filter(|(known, _)| *known == name.text);
                namesakes.for_each(|(_, rules)| rules.clear());
                let doubt =
                    format!("this replaces the rule {} of a file that this one does not import", name.text);
                doubts.extend(file.imports.is_empty().then(|| (name.span(), doubt)));
            }
            named[place].1.push((label, rule));
        }
    }
    Ok(named.into_iter().flat_map(|(_, rules)| rules).collect())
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
    pub fn rules(&self, files: &[Sections<'a>], doubts: &mut Vec<Doubt>) -> Result<Vec<Rule<'a>>, Error> {
        let mut rules = in_force(files, &Labels { terms: self.terms, parser: self.parser }, doubts)?
            .into_iter()
            .enumerate()
            .map(|(place, (label, rule))| self.rule(RuleId(place), label, rule, doubts))
            .collect::<Result<Vec<_>, _>>()?;
        for nth in 0..rules.len() {
            rules[nth].has_rivals =
                rules.iter().any(|other| order::are_rivals(&rules[nth], other, self.terms.grammar));
        }
        doubts.extend(self.terms.grammar.unbound(slips::sorts_with_scope(&rules)));
        Ok(rules)
    }

    fn rule(
        &self,
        id: RuleId,
        label: Label<'a>,
        text: &RuleText<'a>,
        doubts: &mut Vec<Doubt>,
    ) -> Result<Rule<'a>, Error> {
        let (mut tokens, mut written) = (Vec::new(), Vec::new());
        let (lines, beside) = ([&text.premises[..], &label.conditions].concat(), label.conditions.len());
        for &premise in &lines {
            let term = match premise.text {
                "…" | "..." | "⋯" => self.terms.node(ConstructorId::DOTS, &[]),
                _ => self
                    .read(
                        &[premise],
                        SortId::PREMISE,
                        "this premise is neither a judgment nor a side condition",
                        &mut tokens,
                    )
                    .map_err(|error| {
                        if text.premises.len() > 1 {
                            error.note("a line end or two spaces part one premise from the next")
                        } else {
                            error
                        }
                    })?,
            };
            written.push((term, premise.span()));
        }
        let conclusion = self.read(
            &text.conclusion,
            SortId::JUDGMENT,
            "this conclusion matches no judgment form",
            &mut tokens,
        )?;
        let conclusion = (conclusion, text.conclusion[0].span());
        // Which metavariables are families is known only once every `…` has been seen.
        let families = self.lines(&written, conclusion, Vec::new())?.0.families;
        let (Patterns { variables, families, .. }, above, conclusion) =
            self.lines(&written, conclusion, families)?;

        let above = guards::placed(above, beside, conclusion, self.terms.grammar);
        let program = order::program(&above, conclusion, &variables, self.terms.grammar);
        let written = written.into_iter().map(|(term, _)| term).collect();
        let variables = Variables { single: variables, families };
        let wording = Wording {
            label: text.name.text,
            lines,
            beside,
            lead: label.lead,
            conclusion: text.conclusion.clone(),
        };
        let mut rule = Rule {
            id,
            has_rivals: false,
            name: label.name.text,
            written,
            wording,
            conclusion,
            variables,
            program,
            openings: Vec::new(),
        };
        doubts.extend(slips(&rule, &tokens, self.terms.grammar));
        openings::add(&mut rule, self.arenas, self.terms);
        Ok(rule)
    }

    fn read(
        &self,
        lines: &[Text<'a>],
        sort: SortId,
        title: &str,
        all: &mut Vec<Token<'a>>,
    ) -> Result<&'a Term<'a>, Error> {
        let tokens = self.parser.tokens(lines)?;
        all.extend(&tokens);
        parses::remembered(self.parses, &tokens, self.terms, || self.parser.read(&tokens, &[sort], title))
    }

    fn lines(
        &self,
        mut written: &[(&'a Term<'a>, Span)],
        (conclusion, span): (&'a Term<'a>, Span),
        families: Vec<Metavariable<'a>>,
    ) -> Result<(Patterns<'a>, Vec<Above<'a>>, &'a Line<'a>), Error> {
        let (mut patterns, mut above) = (Patterns::new(self.arenas, self.terms, families), Vec::new());
        let conclusion = &*self.arenas.lines.alloc(patterns.line((conclusion, conclusion), span)?.0);
        while let [(first, span), rest @ ..] = written {
            written = match rest {
                [(dots, place), (last, _), rest @ ..] if dots.constructor() == Some(ConstructorId::DOTS) => {
                    let (line, range) = patterns.line((first, last), *span)?;
                    above.push((line, Some(range.ok_or_else(|| patterns::unindexed().at(*place, ""))?)));
                    rest
                }
                _ => {
                    above.push(patterns.line((first, first), *span)?);
                    rest
                }
            };
        }
        let above = above.into_iter().map(|(line, range)| {
            let is_about_a_part = order::is_about_a_part(&line, conclusion, self.terms.grammar);
            (&*self.arenas.lines.alloc(Line { is_about_a_part, ..line }), range)
        });
        Ok((patterns, above.collect(), conclusion))
    }

    pub fn start(&self, text: Text<'a>, finals: &[Text<'a>]) -> Result<Start<'a>, Error> {
        let judgment =
            self.read(&[text], SortId::JUDGMENT, "`start` matches no judgment form", &mut Vec::new())?;
        let Some(Meaning::Form(form)) = self.terms.meaning(judgment) else {
            return Err(Error::syntax("`start` is no judgment"));
        };
        let inputs = judgment
            .operands
            .iter()
            .enumerate()
            .filter(|(slot, _)| !self.terms.grammar[form].is_output(*slot));
        let places: Vec<_> = inputs
            .flat_map(|(_, slot)| slot.parts(|_| true))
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
            match grammar.forms.first().filter(|_| start.is_none() && is_bare()) {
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
        self.put(term, self.judgment, terms)
    }

    fn put(&self, term: &'a Term<'a>, within: &'a Term<'a>, terms: &'a Terms<'a>) -> &'a Term<'a> {
        if within == self.place {
            return term;
        }
        let operands = || Vec::from_iter(within.operands.iter().map(|part| self.put(term, part, terms)));
        terms.rebuilt(within, &crate::stack::grow(operands))
    }
}
