//! The lines of each step, with an exercise's blanks in them.

use super::blanks::{BlankKind, Blanks, Hole};
use super::collector::Tokens;
use super::printer::Printer;
use super::token::{BlankName, Line, Sink, Token};
use crate::derivation::{Derivation, Gap, Naming, Phrase, StepId};
use crate::options::{Format, Style};

pub struct Printed<'a> {
    /// `None` for a side condition that is not shown.
    pub conditions: Vec<Option<Line<'a>>>,
    pub judgment: Line<'a>,
    /// The rule's name, or the blank for it.
    pub rule: Token<'a>,
}

pub struct Lines<'l, 'a> {
    pub derivation: &'l Derivation<'a>,
    pub printer: &'l Printer<'a>,
    pub blanks: &'l Blanks,
}

impl<'a> Lines<'_, 'a> {
    pub fn step(&self, id: StepId, out: &mut Tokens<'a>) -> Printed<'a> {
        let (Self { derivation, printer, blanks }, step) = (self, &self.derivation[id]);
        let conditions = step.conditions().map(|condition| {
            // An outline is a record, and no picture.
            let is_idle = condition.idle_unless_named.is_some_and(|phrase| printer.label(phrase).is_none())
                && printer.options.format != Format::Outline
                && printer.options.style != Style::Article;
            let is_shown = !is_idle
                && condition.is_said_in(printer.options.style)
                && !self.gives_away(condition.phrase, id);
            is_shown.then(|| out.line(|out| printer.phrase(condition.phrase, out)))
        });
        let conditions = conditions.collect();
        let blank = |answer, name, kind| printer.blank(answer, blanks.filled, name, kind);
        let slot = |index, out: &mut Tokens<'a>| match self.is_blank(id, Hole::Slot(index)) {
            true => {
                let answer = out.line(|out| match step.judgment.phrases[index] {
                    Some(answer) => printer.phrase(blanks.written(answer), out),
                    None => printer.slot(&step.judgment, index, out),
                });
                let kind = BlankKind::of(step.judgment.form.slots[index].kind, step.judgment.phrases[index]);
                out.push(blank(answer, BlankName::Slot(derivation.original(id), index), kind));
            }
            false => printer.slot(&step.judgment, index, out),
        };
        let judgment = out.line(|out| printer.judgment(&step.judgment, out, slot));
        let name = printer.arena.rule(step.rule);
        let rule = match self.is_blank(id, Hole::Rule) {
            true => {
                blank(printer.arena.line([name]), BlankName::Rule(derivation.original(id)), BlankKind::Rule)
            }
            false => name,
        };
        // Beside the bar, a mark cannot be taken for a premise.
        let rule = match step.mark.map(Token::Alert) {
            Some(mark) if step.rule.name.is_empty() => Token::Run(printer.arena.line([mark])),
            Some(mark) => Token::Run(printer.arena.line([rule, Token::gap(Gap::Word), mark])),
            None => rule,
        };
        Printed { conditions, judgment, rule }
    }

    fn is_blank(&self, id: StepId, hole: Hole) -> bool {
        !self.blanks.holes.is_empty() && self.blanks.holes.contains(self.derivation.original(id), hole)
    }

    /// Whether a side condition repeats what its step or a premise asks for, or a function that any step does.
    fn gives_away(&self, condition: &'a Phrase<'a>, id: StepId) -> bool {
        let Self { derivation, blanks, .. } = self;
        if blanks.holes.is_empty() {
            return false;
        }
        let slots = [id].into_iter().chain(derivation[id].premises()).flat_map(|id| {
            let slots = derivation[id].judgment.phrases.iter().enumerate();
            slots.filter(move |(slot, _)| self.is_blank(id, Hole::Slot(*slot)))
        });
        let asked: Vec<_> = slots.filter_map(|(_, phrase)| phrase.map(|phrase| phrase.id)).collect();
        let is_function = |phrase: &Phrase| matches!(phrase.naming, Naming::Function { .. });
        condition.mentions(|phrase| {
            asked.contains(&phrase.id)
                || blanks.holders.contains(&phrase.id)
                || (is_function(phrase) && blanks.answers.contains(&phrase.id))
        })
    }
}
