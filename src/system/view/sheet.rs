//! The grammar and the rules themselves, as a sheet shows them.

use std::cell::LazyCell;

use super::phrasing::Phrasing;
use crate::derivation::{self, Beside, Condition, Equation, Gap, Part, Phrase, Schema, Sheet, Sign, Syntax};
use crate::limits::Limits;
use crate::system::file::Text;
use crate::system::grammar::{Alternative, ConstructorId, Counting, Id, Index, Kind, MapId, SortId, Word};
use crate::system::parser::{Mode, Parser};
use crate::system::rules::{Lead, Quantifier, Rule, Stated, Wording, are_rivals};
use crate::system::term::Term;
use crate::system::writing::Piece;

/// A term does not keep its parentheses, so a line that has any is read again.
type Reparser<'a, Make> = LazyCell<Parser<'a>, Make>;

fn as_written<'a>(
    term: &'a Term<'a>,
    lines: &[Text<'a>],
    sort: SortId,
    parser: &Reparser<'a, impl FnOnce() -> Parser<'a>>,
) -> &'a Term<'a> {
    let has_groups = lines.iter().any(|line| line.text.contains('('));
    has_groups.then(|| parser.as_written(lines, sort)).flatten().unwrap_or(term)
}

impl<'a> Phrasing<'_, 'a> {
    /// The grammar, and then every rule.
    pub fn sheet(&self) -> Sheet<'a> {
        let syntax = self.terms.grammar.named_sorts().map(|sort| self.syntax(sort)).collect();
        let clauses = Vec::from_iter(self.loaded.rules.iter().filter(|rule| rule.wording.equation.is_some()));
        let parser = Reparser::new(|| Parser::new(self.terms, Mode::Rule, Limits::default()));
        let functions = clauses.chunk_by(|a, b| a.form() == b.form());
        let functions =
            functions.map(|clauses| clauses.iter().map(|clause| self.equation(clause, &parser)).collect());
        Sheet { syntax, functions: functions.collect(), schemas: self.schemas(|_| true) }
    }

    pub fn schemas(&self, is_wanted: impl Fn(&Rule<'a>) -> bool) -> Vec<Schema<'a>> {
        let parser = Reparser::new(|| Parser::new(self.terms, Mode::Rule, Limits::default()));
        let schema = |rule: &'a Rule<'a>| {
            let (above, Wording { lead, beside, conclusion, .. }) =
                (self.above(rule, &parser), &rule.wording);
            Schema {
                rule: self.rule(rule),
                beside: self.beside(*lead, &above[above.len() - beside..]),
                above,
                conclusion: self.term(as_written(
                    rule.conclusion.written,
                    conclusion,
                    SortId::JUDGMENT,
                    &parser,
                )),
            }
        };
        self.loaded.rules.iter().filter(|rule| rule.is_inference() && is_wanted(rule)).map(schema).collect()
    }

    /// The premises and side conditions of `rule`, as they were written.
    pub fn premises(&self, rule: &Rule<'a>) -> Vec<&'a Phrase<'a>> {
        let parser = Reparser::new(|| Parser::new(self.terms, Mode::Rule, Limits::default()));
        self.above(rule, &parser).iter().map(|line| line.phrase).collect()
    }

    fn above(
        &self,
        rule: &Rule<'a>,
        parser: &Reparser<'a, impl FnOnce() -> Parser<'a>>,
    ) -> Vec<Condition<'a>> {
        let group = |group: &Vec<Stated<'a>>| {
            let (mut parts, mut after) = (Vec::new(), Vec::new());
            for Stated { quantifiers, text, term } in group {
                parts.extend((!parts.is_empty()).then_some(Part::gap(Gap::Wide)));
                for quantifier in quantifiers {
                    match quantifier.is_trailing {
                        true => drop(after.splice(
                            ..0,
                            [Part::gap(Gap::Wide)].into_iter().chain(self.quantifier(quantifier)),
                        )),
                        false => parts.extend(
                            self.quantifier(quantifier).into_iter().chain([Part::symbol("."), Part::SPACE]),
                        ),
                    }
                }
                parts.push(Part::sub(self.term(as_written(term, &[*text], SortId::PREMISE, parser))));
            }
            let phrase = if let ([Part::Sub(only, _)], []) = (&parts[..], &after[..]) {
                only
            } else {
                self.phrases.words(&[parts, after].concat())
            };
            Condition::new(phrase)
        };
        rule.wording.groups.iter().map(group).collect()
    }

    /// `∀i ∈ 1..n`
    fn quantifier(&self, &Quantifier { word, letter, from, to, .. }: &Quantifier<'a>) -> Vec<Part<'a>> {
        let keep = |text: String| self.phrases.keep(&text);
        let digits = |number: i64| Part::Sign(Sign::Digits(keep(number.to_string())));
        let index = |index| match index {
            Index::Letter(letter, offset) => {
                let sign = Part::symbol(if offset < 0 { "−" } else { "+" });
                [Part::Sign(Sign::Meta(keep(letter.to_string()))), sign, digits(offset.abs())]
                    [..if offset == 0 { 1 } else { 3 }]
                    .to_vec()
            }
            Index::Number(number) => vec![digits(number)],
            Index::None | Index::Label(_) => Vec::new(),
        };
        let word = if word.is_ascii() { vec![Part::text(word), Part::TIE] } else { vec![Part::symbol(word)] };
        let (within, dots) = (Part::infix(Gap::Relation, "∈").to_vec(), vec![Part::symbol("."); 2]);
        [word, index(Index::Letter(letter, 0)), within, index(from), dots, index(to)].concat()
    }

    fn equation(
        &self,
        clause: &Rule<'a>,
        parser: &Reparser<'a, impl FnOnce() -> Parser<'a>>,
    ) -> Equation<'a> {
        let Wording { equation, conclusion, lead, .. } = &clause.wording;
        let whole =
            as_written(equation.unwrap_or(clause.conclusion.written), conclusion, SortId::JUDGMENT, parser);
        let (arguments, result) = whole.operands.split_at(whole.operands.len() - 1);
        let otherwise =
            (*lead == Lead::Word("otherwise")).then(|| self.phrases.words(&[Part::text("otherwise")]));
        Equation {
            left: self.term(self.terms.rebuilt(clause.conclusion.written, arguments)),
            right: self.term(result[0]),
            condition: self
                .beside(*lead, &self.above(clause, parser))
                .map(|beside| beside.phrase)
                .or(otherwise),
        }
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
        let has_result =
            rule.above().filter_map(|line| line.form).any(|form| self.terms.grammar[form].has_outputs());
        derivation::Rule {
            key: rule.wording.key,
            name: rule.name,
            is_decided_by_premise: has_result && rule.has_rivals && self.is_contested(rule),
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
            Alternative::Map(map) if terms.grammar[map].is_collection => vec![self.collection_syntax(map)],
            Alternative::Map(map) => self.map_syntax(map).map(|term| self.term(term)).into(),
            _ => {
                let pieces = words
                    .iter()
                    .flat_map(|word| word.is_spaced.then_some(Piece::Space).into_iter().chain(piece(word)));
                vec![self.phrases.words(&self.parts(&pieces.collect::<Vec<_>>()))]
            }
        }
    }

    /// `a set of A`
    fn collection_syntax(&self, id: MapId) -> &'a Phrase<'a> {
        let (terms, grammar, member) = (self.terms, self.terms.grammar, self.terms.grammar[id].key);
        let named = |&sort: &SortId| terms.metavariable(grammar.metavariable_of(sort));
        let row = grammar[member]
            .productions
            .first()
            .filter(|_| grammar[member].is_inner)
            .map(|&row| &grammar[row]);
        let member = row.map_or(named(&member), |row| {
            terms.node(row.constructor, &Vec::from_iter(row.operands.iter().map(named)))
        });
        let kind = match grammar[id].counting {
            Counting::Neither => "a set of",
            Counting::Repeats => "a multiset of",
            Counting::Both => "a list of",
        };
        self.phrases.words(&[Part::text(kind), Part::TIE, Part::sub(self.term(member))])
    }

    /// `∅` and `Γ, x : τ`.
    fn map_syntax(&self, id: MapId) -> [&'a Term<'a>; 2] {
        let (terms, map) = (self.terms, self.terms.grammar[id]);
        let named = |sort| terms.metavariable(terms.grammar.metavariable_of(sort));
        let rows = terms.sequence(map.append, [terms.node(map.row, &[named(map.key), named(map.value)])]);
        [
            terms.node(map.empty, &[]),
            terms.node(self.writer.ways[id.index()].extension, &[named(map.sort), rows]),
        ]
    }
}
