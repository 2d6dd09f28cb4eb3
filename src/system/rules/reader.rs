//! Reads rules by the grammar.

use super::beside::{Label, Labels};
use super::model::{Kind, Line, Pattern, Rule, RuleId, Variables, Wording};
use super::order::{self, Above};
use super::patterns::{self, PatternArenas, Patterns};
use super::quantifiers::{self, Stated};
use super::slips::slips;
use super::{guards, openings, parses};
use crate::error::Error;
use crate::options::Parses;
use crate::source::Span;
use crate::system::file::{RuleText, Sections, Text};
use crate::system::grammar::{ConstructorId, Doubt, Metavariable, SortId};
use crate::system::parser::{self, Parser, Token};
use crate::system::term::{Term, Terms};

pub struct Reader<'r, 'a> {
    pub arenas: &'a PatternArenas<'a>,
    pub terms: &'a Terms<'a>,
    pub parser: &'r Parser<'a>,
    pub parses: &'r Parses,
}

/// The rules that are left once later files have replaced and dropped some, each by its name.
fn in_force<'f, 'a>(
    files: &'f [Sections<'a>],
    labels: &Labels<'_, 'a>,
    doubts: &mut Vec<Doubt>,
) -> Result<Vec<(Label<'a>, &'f RuleText<'a>)>, Error> {
    let mut named: Vec<(&str, Vec<(Label, &RuleText)>)> = Vec::new();
    for (nth, file) in files.iter().enumerate() {
        for name in &file.drops {
            let claims = files[..nth].iter().flat_map(|file| &file.claims).map(|claim| claim.head.text);
            let known = named.iter().map(|(known, _)| *known).chain(claims);
            if known.clone().all(|known| known != name.text) {
                let error = Error::syntax(format!("no imported rule is called {}", name.text));
                return Err(error.at(name.span(), "").suggest(name.text, known));
            }
            named.retain(|(known, _)| *known != name.text);
        }
        let (imported, mut replaced) = (named.len(), Vec::new());
        for rule in &file.rules {
            let label = labels.read(rule.name, doubts)?;
            let name = label.name;
            let Some(place) =
                named[..imported].iter().position(|(known, _)| !known.is_empty() && *known == name.text)
            else {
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

/// A rule whose lines have been parsed.
pub struct Parsed<'a> {
    pub name: &'a str,
    pub wording: Wording<'a>,
    pub conclusion: (&'a Term<'a>, Span),
    /// The right side of a clause.
    pub result: Option<&'a Term<'a>>,
    pub tokens: Vec<Token<'a>>,
}

impl<'a> Reader<'_, 'a> {
    /// The rules of `files` themselves.
    pub fn inferences(
        &self,
        files: &[Sections<'a>],
        doubts: &mut Vec<Doubt>,
    ) -> Result<Vec<Rule<'a>>, Error> {
        let (mut rules, mut keys) = (Vec::new(), rustc_hash::FxHashSet::default());
        for (Label { name, lead, conditions }, text) in in_force(files, &self.labels(), doubts)? {
            let (mut tokens, id) = (Vec::new(), RuleId(rules.len()));
            let mut groups = self.premises(&text.premises, &mut tokens)?;
            groups.extend(self.conditions(&conditions, &mut tokens)?);
            let title = "this conclusion matches no judgment form";
            let conclusion = (
                self.read(&text.conclusion, SortId::JUDGMENT, title, &mut tokens)?,
                text.conclusion[0].span(),
            );
            let is_new = !text.name.text.is_empty() && keys.insert(text.name.text);
            let key = if is_new {
                text.name.text
            } else {
                self.terms.keep(&format!("{}#{}", text.name.text, id.0 + 1))
            };
            let wording = Wording {
                key,
                groups,
                beside: conditions.len(),
                lead,
                conclusion: text.conclusion.clone(),
                equation: None,
            };
            rules.push(self.rule(
                id,
                Parsed { name: name.text, wording, conclusion, result: None, tokens },
                doubts,
            )?);
        }
        Ok(rules)
    }

    pub(super) fn labels(&self) -> Labels<'_, 'a> {
        Labels { terms: self.terms, parser: self.parser }
    }

    /// The groups of premises on `lines`. Their tokens are added to `all`.
    pub(super) fn premises(
        &self,
        lines: &[Text<'a>],
        all: &mut Vec<Token<'a>>,
    ) -> Result<Vec<Vec<Stated<'a>>>, Error> {
        let is_premise = |text| {
            self.parser
                .tokens(&[text])
                .is_ok_and(|it| self.parser.read_quietly(&it, &[SortId::PREMISE]).is_some())
        };
        let groups = lines
            .iter()
            .map(|&line| quantifiers::groups(line, is_premise))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        let are_several = groups.iter().flatten().count() > 1;
        let mut read = |Stated { quantifiers, text, .. }| {
            let term = self.premise(text, all).map_err(|error| match are_several {
                true => error.note("a line end or two spaces part one premise from the next"),
                false => error,
            });
            term.map(|term| Stated { quantifiers, text, term })
        };
        groups.into_iter().map(|group| group.into_iter().map(&mut read).collect()).collect()
    }

    /// The same for side conditions that have been parted already.
    pub(super) fn conditions(
        &self,
        texts: &[Text<'a>],
        all: &mut Vec<Token<'a>>,
    ) -> Result<Vec<Vec<Stated<'a>>>, Error> {
        texts
            .iter()
            .map(|&text| Ok(vec![Stated { quantifiers: Vec::new(), text, term: self.premise(text, all)? }]))
            .collect()
    }

    fn premise(&self, text: Text<'a>, all: &mut Vec<Token<'a>>) -> Result<&'a Term<'a>, Error> {
        match text.text {
            "…" | "..." | ".." | "⋯" => Ok(self.terms.node(ConstructorId::DOTS, &[])),
            _ => self.read(
                &[text],
                SortId::PREMISE,
                "this premise is neither a judgment nor a side condition",
                all,
            ),
        }
    }

    pub(super) fn rule(
        &self,
        id: RuleId,
        parsed: Parsed<'a>,
        doubts: &mut Vec<Doubt>,
    ) -> Result<Rule<'a>, Error> {
        let grammar = self.terms.grammar;
        // Which metavariables are families is known only once every `…` has been seen.
        let families = self.lines(&parsed, Vec::new())?.patterns.families;
        let Lines { patterns: Patterns { variables, families, .. }, above, conclusion, result } =
            self.lines(&parsed, families)?;
        for token in &parsed.tokens {
            let meant = token
                .leaf
                .and_then(Term::metavariable)
                .filter(|_| grammar.metavariable(token.text).is_none());
            if meant.is_some_and(|meant| !families.contains(&meant.family())) {
                return Err(parser::undeclared(token.text, token.span, grammar));
            }
        }
        let above = guards::placed(above, parsed.wording.beside, conclusion, grammar);
        let (program, guesses) = order::program(&above, conclusion, &variables, grammar);
        let mut rule = Rule {
            id,
            name: parsed.name,
            title: if parsed.name.is_empty() {
                self.terms.keep(&format!("rule {}", id.0 + 1))
            } else {
                parsed.name
            },
            kind: result.map_or(Kind::Inference, Kind::Clause),
            wording: parsed.wording,
            conclusion,
            variables: Variables { single: variables, families },
            program,
            openings: Vec::new(),
            has_rivals: false,
            guesses,
            lifts: order::lifted(&above, conclusion, self.terms),
        };
        doubts.extend(slips(&rule, &parsed.tokens, grammar));
        openings::add(&mut rule, self.arenas, self.terms);
        Ok(rule)
    }

    pub(super) fn read(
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

    fn lines(&self, parsed: &Parsed<'a>, families: Vec<Metavariable<'a>>) -> Result<Lines<'a>, Error> {
        let (mut patterns, mut above) = (Patterns::new(self.arenas, self.terms, families), Vec::new());
        patterns.leaves = parsed.tokens.iter().filter_map(|token| token.leaf).collect();
        let (written, span) = parsed.conclusion;
        let conclusion = &*self.arenas.lines.alloc(patterns.conclusion(written, span)?);
        let kept = |line: Line<'a>| {
            let is_about_a_part = order::is_about_a_part(&line, conclusion, self.terms.grammar);
            &*self.arenas.lines.alloc(Line { is_about_a_part, ..line })
        };
        let mut groups = &parsed.wording.groups[..];
        while let [group, rest @ ..] = groups {
            groups = rest;
            if let ([first], [dots, last, rest @ ..]) = (&group[..], rest)
                && dots[0].term.constructor() == Some(ConstructorId::DOTS)
                && [group, dots, last].iter().all(|group| group[0].quantifiers.is_empty())
            {
                let (line, range) = patterns.line((first.term, last[0].term), first.text.span())?;
                let range = range.ok_or_else(|| patterns::unindexed().at(dots[0].text.span(), ""))?;
                above.push(vec![(vec![(range, true)], kept(line))]);
                groups = rest;
                continue;
            }
            let mut lines = Above::new();
            for Stated { quantifiers, text, term } in group {
                let ranges =
                    quantifiers.iter().map(|it| Ok((patterns.quantify(it, text.span())?, it.is_universal())));
                let ranges = ranges.collect::<Result<_, Error>>()?;
                lines.push((ranges, kept(patterns.line((term, term), text.span())?.0)));
            }
            patterns.quantified.clear();
            above.push(lines);
        }
        let result = parsed.result.map(|result| patterns.line((result, result), span)).transpose()?;
        Ok(Lines { patterns, above, conclusion, result: result.map(|(line, _)| line.pattern) })
    }
}

struct Lines<'a> {
    patterns: Patterns<'a>,
    above: Vec<Above<'a>>,
    conclusion: &'a Line<'a>,
    result: Option<&'a Pattern<'a>>,
}
