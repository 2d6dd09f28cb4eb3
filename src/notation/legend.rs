//! The legend: what each label stands for. In an exercise it gives no answer away.

use rustc_hash::{FxHashMap, FxHashSet};

use super::blanks::{BlankKind, Blanks};
use super::collector::Tokens;
use super::figure::Figure;
use super::inventory::Inventory;
use super::printer::{Named, Printer};
use super::token::{BlankName, Label, LabelKind, Line, Sink, Token};
use crate::derivation::{Part, Phrase, SlotKind};
use crate::limits::Limit;

/// A line of the legend: `label = body`.
#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub label: Label<'a>,
    pub body: Line<'a>,
    /// A map with all of its bindings, where that is shown too.
    pub in_full: Option<Line<'a>>,
    /// Whether an exercise cannot be answered without its label.
    pub is_needed: bool,
}

impl<'a> Printer<'a> {
    /// The definition of each label that a page with `inventory` shows. It fails once `tokens` are full.
    pub fn legend(
        &self,
        inventory: &Inventory<'a>,
        blanks: &Blanks,
        tokens: &mut Tokens<'a>,
    ) -> Result<Vec<Definition<'a>>, Limit> {
        let maps = inventory.maps.iter().filter_map(|&map| Some((self.label(map)?, map)));
        let define = |named| {
            let definition = self.definition(named, blanks, tokens);
            tokens.check().map(|()| definition)
        };
        let mut all = Vec::from_iter(self.named().into_iter().chain(maps));
        let first_map = all.partition_point(|(label, _)| label.kind != LabelKind::Map);
        all[first_map..].sort_by_key(|(label, _)| (label.letter, label.number));
        all.into_iter().map(define).collect()
    }

    /// A value that `blanks` ask for is blank in a map too.
    fn definition(
        &self,
        (label, phrase): Named<'a>,
        blanks: &Blanks,
        out: &mut Tokens<'a>,
    ) -> Definition<'a> {
        let is_needed = blanks.cycles.contains(&phrase.id);
        let Some(extension) = phrase.extension() else {
            return Definition {
                label,
                body: out.line(|out| self.meaning(phrase, out)),
                in_full: None,
                is_needed,
            };
        };
        let is_answer = |value: &Phrase<'a>| {
            let is_key = std::ptr::eq(value, extension.parent)
                || extension.bindings.iter().any(|(key, _)| std::ptr::eq(*key, value));
            !is_key
                && !blanks.given.contains(&phrase.id)
                && (blanks.answers.contains(&value.id)
                    || blanks.holders.contains(&value.id)
                    || blanks.answers.contains(&phrase.id))
        };
        let mut line =
            |written: &'a Phrase<'a>| match !blanks.answers.is_empty() && written.subs().any(is_answer) {
                true => out.line(|out| {
                    for (nth, part) in written.parts.iter().enumerate() {
                        let name =
                            BlankName::Bound(label.number, label.letter.chars().next().unwrap_or(' '), nth);
                        self.masked(*part, is_answer, blanks.filled, name, out);
                    }
                }),
                false => out.line(|out| self.meaning(written, out)),
            };
        Definition { label, body: line(extension.written), in_full: extension.in_full.map(line), is_needed }
    }

    fn masked(
        &self,
        part: Part<'a>,
        is_answer: impl Fn(&Phrase<'a>) -> bool,
        filled: bool,
        name: BlankName,
        out: &mut Tokens<'a>,
    ) {
        match part {
            Part::Sub(value, _) if is_answer(value) => {
                let answer = out.line(|out| self.phrase(value, out));
                out.push(self.blank(answer, filled, name, BlankKind::of(SlotKind::Output, Some(value))));
            }
            _ => self.parts(&[part], out),
        }
    }
}

/// Those of `definitions` that a reader of `figure` can see a use of. What only an empty blank uses is an answer,
/// unless it holds itself.
pub fn in_sight<'a>(
    mut definitions: Vec<Definition<'a>>,
    figure: &Figure<'a>,
    blanks: &Blanks,
) -> Vec<Definition<'a>> {
    if blanks.holes.is_empty() {
        return definitions;
    }
    let bodies: FxHashMap<_, _> =
        definitions.iter().map(|definition| (definition.label, definition.body)).collect();
    let (mut waiting, mut seen): (Vec<_>, _) =
        (figure.statements.iter().map(|statement| statement.line).collect(), FxHashSet::default());
    for needed in definitions.iter().filter(|definition| definition.is_needed) {
        seen.insert(needed.label);
        waiting.push(needed.body);
    }
    while let Some(line) = waiting.pop() {
        waiting.extend(line.iter().filter_map(|token| match *token {
            Token::Label(label) if seen.insert(label) => bodies.get(&label).copied(),
            Token::Blank(blank) if blank.filled => Some(blank.answer),
            _ => None,
        }));
    }
    definitions.retain(|definition| seen.contains(&definition.label));
    definitions
}
