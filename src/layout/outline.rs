//! The outline: one judgment a line, premises indented beneath their conclusion.

use rustc_hash::FxHashMap;

use super::compose::Composer;
use super::naming::Policy;
use crate::derivation::{Derivation, Gap, Pointed, Sheet, Step};
use crate::limits::Limit;
use crate::notation::{Blanks, Definition, Figure, Inventory, Label, Line, StatementId, Token, in_sight};

/// Past this level a call starts a piece, and past twice this any judgment does, so that the
/// indentation of a deep derivation does not grow without bound.
const DEEPEST: usize = 24;
/// Unless a width is given, only a term longer than this is named.
const LONGEST_TERM: i64 = 240;

#[derive(Default)]
pub struct Outline<'a> {
    /// The root's first.
    pub pieces: Vec<Section<'a>>,
    pub legend: Vec<Definition<'a>>,
}

pub struct Section<'a> {
    pub label: Option<Label<'a>>,
    pub entries: Vec<OutlineLine<'a>>,
}

pub struct OutlineLine<'a> {
    pub level: usize,
    pub line: Line<'a>,
    /// The rule's name, or that of the piece that derives this judgment.
    pub by: Option<Token<'a>>,
    /// A highlight or a note is a comment after it.
    pub pointed: Pointed<'a>,
}

impl<'a> Composer<'_, 'a> {
    pub fn outline(self, derivation: &Derivation<'a>, blanks: &Blanks) -> Result<Outline<'a>, Limit> {
        let (options, inventory) = (self.printer.options, Inventory::of_derivation(derivation));
        let longest =
            options.width.map_or(LONGEST_TERM, |_| (self.measure.page.width / 2).min(100 * LONGEST_TERM));
        let printer =
            self.named(&inventory, Policy { any: options.names.then_some(longest), ..Policy::NONE })?;
        let mut tokens = printer.tokens();
        let figure = Figure::of(derivation, &printer, blanks, usize::MAX, &mut tokens)?;
        let legend = printer.legend(&inventory, blanks, &mut tokens)?;
        let mut pieces = sections(&figure, options.cut, &derivation.steps);
        let remark = |words, line: Line<'a>| {
            let line = printer.arena.line([&[Token::Text(words), Token::gap(Gap::Word)], line].concat());
            OutlineLine { level: 0, line, by: None, pointed: Pointed::default() }
        };
        let given = derivation
            .hypotheses
            .iter()
            .map(|phrase| remark("# Given:", printer.tokens().line(|out| printer.phrase(phrase, out))));
        let assumed = figure.assumptions(derivation).into_iter().filter(|_| blanks.holes.is_empty());
        let entries = Vec::from_iter(given.chain(assumed.map(|line| remark("# Still to be shown:", line))));
        pieces.extend((!entries.is_empty()).then_some(Section { label: None, entries }));
        Ok(Outline { pieces, legend: in_sight(legend, &figure, blanks) })
    }

    pub fn outline_of_rules(self, sheet: &Sheet<'a>) -> Outline<'a> {
        let equations = sheet.functions.iter().flat_map(|clauses| self.equations(clauses));
        let entries =
            sheet.syntax.iter().map(|sort| self.syntax(sort)).chain(equations).map(|(head, body)| {
                let line = self.printer.arena.line([head, &[Token::gap(Gap::Relation)], body].concat());
                OutlineLine { level: 0, line, by: None, pointed: Pointed::default() }
            });
        let grammar = Some(Section { label: None, entries: entries.collect() })
            .filter(|grammar| !grammar.entries.is_empty());
        let rules = sheet
            .schemas
            .iter()
            .flat_map(|schema| sections(&Figure::of_schema(schema, None, self.printer), false, &[]));
        let pieces = grammar.into_iter().chain(rules).collect();
        Outline { pieces, legend: Vec::new() }
    }
}

fn sections<'a>(figure: &Figure<'a>, may_cut: bool, steps: &[Step<'a>]) -> Vec<Section<'a>> {
    let (mut sections, mut roots) = (Vec::new(), vec![figure.root()]);
    let mut numbers: FxHashMap<StatementId, usize> = FxHashMap::default();
    let (mut entries, mut waiting) = (Vec::new(), Vec::new());
    while let Some(&root) = roots.get(sections.len()) {
        waiting.push((root, 0));
        while let Some((id, level)) = waiting.pop() {
            let statement = &figure[id];
            let is_too_deep = level >= if statement.is_call { DEEPEST } else { 2 * DEEPEST };
            let is_worth_cutting = may_cut && (statement.is_repeated || is_too_deep) && figure.is_deep(id);
            let pointed = statement.step.map(|step| steps[step.0 as usize].pointed).unwrap_or_default();
            if level > 0 && (statement.is_cut || is_worth_cutting) {
                let number = *numbers.entry(id).or_insert_with(|| {
                    roots.push(id);
                    roots.len() - 1
                });
                entries.push(OutlineLine {
                    level,
                    line: statement.line,
                    by: Some(Token::Label(Label::piece(number, &figure.taken))),
                    pointed,
                });
            } else {
                entries.push(OutlineLine {
                    level,
                    line: statement.line,
                    by: statement.label.or(statement.left_label),
                    pointed,
                });
                waiting.extend(statement.premises.iter().rev().map(|&premise| (premise, level + 1)));
            }
        }
        let label = (!sections.is_empty()).then(|| Label::piece(sections.len(), &figure.taken));
        sections.push(Section { label, entries: entries.split_off(0) });
    }
    sections
}
