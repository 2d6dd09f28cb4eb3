//! The grammar and the rules themselves, as a sheet shows them.

use std::cell::LazyCell;

use super::phrasing::Phrasing;
use crate::derivation::{self, Beside, Condition, Part, Phrase, Schema, Sheet, Sign, Syntax};
use crate::limits::Limits;
use crate::system::file::Text;
use crate::system::grammar::{
    Alternative, ConstructorId, Id, Index, Kind, MapId, Metavariable, SortId, Word,
};
use crate::system::parser::{Mode, Parser};
use crate::system::rules::{Lead, Rule, are_rivals};
use crate::system::term::Term;
use crate::system::writing::Piece;

impl<'a> Phrasing<'_, 'a> {
    /// The grammar, and then every rule.
    pub fn sheet(&self) -> Sheet<'a> {
        let syntax = self.terms.grammar.named_sorts().map(|sort| self.syntax(sort)).collect();
        Sheet { syntax, schemas: self.schemas(|_| true) }
    }

    pub fn schemas(&self, is_wanted: impl Fn(&Rule<'a>) -> bool) -> Vec<Schema<'a>> {
        let parser = LazyCell::new(|| Parser::new(self.terms, Mode::Rule, Limits::default()));
        // A term does not keep its parentheses, so a line that has any is read again.
        let phrase = |term, lines: &[Text<'a>], sort| {
            let has_groups = lines.iter().any(|line| line.text.contains('('));
            self.term(has_groups.then(|| parser.as_written(lines, sort)).flatten().unwrap_or(term))
        };
        let schema = |rule: &'a Rule<'a>| {
            let lines = rule.written.iter().zip(&rule.wording.lines);
            let above = Vec::from_iter(lines.map(|(term, &line)| Condition {
                phrase: phrase(term, &[line], SortId::PREMISE),
                is_implied: false,
            }));
            Schema {
                rule: self.rule(rule),
                beside: self.beside(rule.wording.lead, &above[above.len() - rule.wording.beside..]),
                above,
                conclusion: phrase(rule.conclusion.written, &rule.wording.conclusion, SortId::JUDGMENT),
            }
        };
        self.loaded.rules.iter().filter(|rule| is_wanted(rule)).map(schema).collect()
    }

    fn beside(&self, lead: Lead<'a>, conditions: &[Condition<'a>]) -> Option<Beside<'a>> {
        let listed = conditions.iter().flat_map(|it| Part::COMMA.into_iter().chain([Part::sub(it.phrase)]));
        let (before, after) = match lead {
            Lead::Space => (vec![], None),
            Lead::Word(word) => (vec![Part::text(word), Part::SPACE], None),
            Lead::Brackets(open, close) => (vec![Part::symbol(open)], Some(Part::symbol(close))),
        };
        let parts = Vec::from_iter(before.into_iter().chain(listed.skip(Part::COMMA.len())).chain(after));
        (!conditions.is_empty())
            .then(|| Beside { count: conditions.len(), phrase: self.phrases.words(&parts) })
    }

    pub fn rule(&self, rule: &'a Rule<'a>) -> derivation::Rule<'a> {
        let has_premises = rule.above().any(|line| line.form.is_some());
        derivation::Rule {
            key: rule.wording.label,
            name: rule.name,
            is_decided_by_premise: has_premises && rule.has_rivals && self.is_contested(rule),
        }
    }

    /// Whether another rule has a conclusion about just the same terms, so that only their premises tell them apart.
    fn is_contested(&self, rule: &Rule<'a>) -> bool {
        let grammar = self.terms.grammar;
        let subject = |rule: &Rule<'a>| {
            grammar[rule.conclusion.form?].subject().map(|slot| rule.conclusion.written.operands[slot])
        };
        self.loaded
            .rules
            .iter()
            .any(|other| are_rivals(rule, other, grammar) && subject(rule) == subject(other))
    }

    fn syntax(&self, sort: SortId) -> Syntax<'a> {
        let declared = &self.terms.grammar[sort];
        let names = declared
            .names
            .iter()
            .flat_map(|name| Part::COMMA.into_iter().chain([Part::Sign(Sign::Meta(name))]));
        let alternatives =
            declared.written.iter().flat_map(|(alternative, words)| self.alternatives(*alternative, words));
        Syntax {
            names: self.phrases.words(&Vec::from_iter(names.skip(Part::COMMA.len()))),
            alternatives: alternatives.collect(),
        }
    }

    fn alternatives(&self, alternative: Alternative, words: &[Word<'a>]) -> Vec<&'a Phrase<'a>> {
        let (terms, text) = (self.terms, |text| vec![self.phrases.words(&[Part::text(text)])]);
        let piece = |word: &Word<'a>| match word.kind {
            Kind::Terminal(text) => terms.grammar.terminal(text).map(Piece::Terminal),
            Kind::Dots => terms.grammar.terminal("…").map(Piece::Terminal),
            Kind::Metavariable(meta) => Some(Piece::Operand(terms.metavariable(meta), false)),
        };
        match alternative {
            Alternative::Names => text("a name"),
            Alternative::Sort(SortId::INTEGER) => text("an integer"),
            Alternative::Sort(SortId::BOOLEAN) => [ConstructorId::TRUE, ConstructorId::FALSE]
                .map(|truth| self.term(terms.node(truth, &[])))
                .into(),
            Alternative::Map(map) => self.map_syntax(map).map(|term| self.term(term)).into(),
            _ => {
                let pieces = words
                    .iter()
                    .flat_map(|word| word.is_spaced.then_some(Piece::Space).into_iter().chain(piece(word)));
                vec![self.phrases.words(&self.parts(&pieces.collect::<Vec<_>>()))]
            }
        }
    }

    /// `∅` and `Γ, x : τ`.
    fn map_syntax(&self, id: MapId) -> [&'a Term<'a>; 2] {
        let (terms, map) = (self.terms, self.terms.grammar[id]);
        let named = |sort| {
            terms.metavariable(Metavariable {
                sort,
                name: terms.grammar.sort_name(sort).unwrap_or(""),
                index: Index::None,
                primes: 0,
            })
        };
        let rows = terms.sequence(map.append, [terms.node(map.row, &[named(map.key), named(map.value)])]);
        [
            terms.node(map.empty, &[]),
            terms.node(self.writer.ways[id.index()].extension, &[named(map.sort), rows]),
        ]
    }
}
