//! A derivation as lines of tokens: what a layout arranges.

use super::blanks::{Blanks, Hole};
use super::printer::Printer;
use super::token::{BlankName, Line, Sink, Token, Tokens};
use crate::derivation::{Above, Derivation, Gap, Naming, Phrase, Schema, Step, StepId};
use crate::limits::Limit;
use crate::options::Style;

/// A graph of statements. Each stands after those above it, so the last is the root.
#[derive(Default)]
pub struct Figure<'a> {
    pub statements: Vec<Statement<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StatementId(pub u32);

/// A judgment or a remark as it is printed, and what stands above it.
pub struct Statement<'a> {
    pub role: Role,
    pub line: Line<'a>,
    /// The rule's name, to stand beside the bar.
    pub label: Option<Token<'a>>,
    pub premises: Vec<StatementId>,
    /// The step that a judgment shows.
    pub step: Option<StepId>,
    /// Whether it is a good place to cut.
    pub is_call: bool,
    /// Whether it is the premise of several.
    pub is_repeated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A judgment under a bar.
    Inference,
    /// A judgment with no bar.
    Bare,
    /// A side condition, a `⋮`, or the mark of a failure.
    Remark,
    /// A run of premises with no conclusion.
    Group,
}

impl<'a> Statement<'a> {
    fn new(role: Role, line: Line<'a>, premises: Vec<StatementId>) -> Self {
        Self { role, line, label: None, premises, step: None, is_call: false, is_repeated: false }
    }

    /// A judgment, which in the article's style has no label, and no bar unless it has premises.
    fn concluding(
        line: Line<'a>,
        premises: Vec<StatementId>,
        label: Option<Token<'a>>,
        style: Style,
    ) -> Self {
        let is_labelled = style == Style::Labelled;
        let role = if is_labelled || !premises.is_empty() { Role::Inference } else { Role::Bare };
        Self { label: label.filter(|_| is_labelled), ..Self::new(role, line, premises) }
    }
}

impl<'a> Figure<'a> {
    /// No statement has more than `most_premises`: longer runs are grouped.
    pub fn of(
        derivation: &Derivation<'a>,
        printer: &Printer<'a>,
        blanks: &Blanks,
        most_premises: usize,
        tokens: &mut Tokens<'a>,
    ) -> Result<Self, Limit> {
        let conditions = |step: &Step| step.above.len() - step.premises().count();
        let count = derivation.steps.iter().map(|step| 1 + conditions(step)).sum();
        let figure = Self { statements: Vec::with_capacity(count) };
        let mut builder =
            Builder { derivation, printer, blanks, most_premises, tokens, figure, shown: Vec::new() };
        for index in 0..derivation.steps.len() {
            builder.step(StepId(index as u32));
            if builder.tokens.is_full() {
                return Err(Limit::Output);
            }
        }
        Ok(builder.figure)
    }

    pub fn of_schema(schema: &Schema<'a>, printer: &Printer<'a>) -> Self {
        let (mut figure, style) = (Self::default(), printer.options.style);
        let line = |phrase| printer.tokens().line(|out| printer.phrase(phrase, out));
        let above = schema.above.iter().filter(|above| above.is_said_in(style));
        let premises = above
            .map(|above| figure.add(Statement::new(Role::Remark, line(above.phrase), Vec::new())))
            .collect();
        figure.add(Statement::concluding(
            line(schema.conclusion),
            premises,
            Some(printer.arena.rule(schema.rule)),
            style,
        ));
        figure
    }

    fn add(&mut self, statement: Statement<'a>) -> StatementId {
        self.statements.push(statement);
        self.root()
    }

    pub fn root(&self) -> StatementId {
        StatementId(self.statements.len() as u32 - 1)
    }

    /// How many tokens the tree has with every repeat written out.
    pub fn tree_size(&self) -> usize {
        let mut sizes: Vec<usize> = Vec::with_capacity(self.statements.len());
        for statement in &self.statements {
            let above = statement.premises.iter().map(|premise| sizes[premise.0 as usize]);
            sizes.push(above.fold(statement.line.len(), usize::saturating_add));
        }
        sizes.pop().unwrap_or(0)
    }

    /// Whether `id` has a judgment among its premises, and so is worth citing.
    pub fn is_deep(&self, id: StatementId) -> bool {
        self[id].premises.iter().any(|&premise| self[premise].role != Role::Remark)
    }
}

impl<'a> std::ops::Index<StatementId> for Figure<'a> {
    type Output = Statement<'a>;

    fn index(&self, id: StatementId) -> &Statement<'a> {
        &self.statements[id.0 as usize]
    }
}

struct Builder<'b, 'a> {
    derivation: &'b Derivation<'a>,
    printer: &'b Printer<'a>,
    blanks: &'b Blanks,
    most_premises: usize,
    tokens: &'b mut Tokens<'a>,
    figure: Figure<'a>,
    /// The statement of each step so far.
    shown: Vec<StatementId>,
}

impl<'a> Builder<'_, 'a> {
    fn step(&mut self, id: StepId) {
        let (derivation, blanks, printer) = (self.derivation, self.blanks, self.printer);
        let is_blank = |id, hole| blanks.holes.contains(derivation.original(id), hole);
        let (step, style) = (&derivation[id], printer.options.style);
        // A side condition must not repeat what its step or a premise asks for, or a function that any step does.
        let gives_away = |condition: &'a Phrase<'a>| {
            let slots = [id].into_iter().chain(step.premises()).flat_map(|id| {
                derivation[id]
                    .judgment
                    .phrases
                    .iter()
                    .enumerate()
                    .filter(move |(slot, _)| is_blank(id, Hole::Slot(*slot)))
            });
            let asked: Vec<_> = slots.filter_map(|(_, phrase)| phrase.map(|phrase| phrase.id)).collect();
            let is_function = |phrase: &Phrase| matches!(phrase.naming, Naming::Function { .. });
            condition.mentions(|phrase| {
                asked.contains(&phrase.id)
                    || blanks.holders.contains(&phrase.id)
                    || (is_function(phrase) && blanks.answers.contains(&phrase.id))
            })
        };
        let mut premises = Vec::with_capacity(step.above.len());
        for above in &step.above {
            match above {
                Above::Premise(premise) => premises.push(self.shown[premise.0 as usize]),
                Above::Condition(condition)
                    if !condition.is_said_in(style)
                        || (!blanks.holes.is_empty() && gives_away(condition.phrase)) => {}
                Above::Condition(condition) => {
                    premises.push(self.remark(|out| printer.phrase(condition.phrase, out)))
                }
            }
        }
        premises.extend(step.is_elided.then(|| self.remark(|out| out.push(Token::Symbol("⋮")))));
        let failure = derivation.failure.filter(|failure| failure.step == Some(id));
        premises.extend(failure.map(|failure| {
            self.remark(|out| {
                out.push(Token::Alert(if failure.diverges { "needs itself" } else { "no rule applies" }))
            })
        }));
        let (premises, blank) =
            (self.grouped(premises), |answer, name| printer.arena.blank(answer, blanks.filled, name));
        let slot = |index, out: &mut Tokens<'a>| match is_blank(id, Hole::Slot(index)) {
            true => {
                let unseen = step.judgment.phrases[index].filter(|phrase| blanks.unseen.contains(&phrase.id));
                let answer = out.line(|out| match unseen.and_then(Phrase::extension) {
                    Some(extension) => printer.meaning(extension.written, out),
                    None => printer.slot(&step.judgment, index, out),
                });
                out.push(blank(answer, BlankName::Slot(derivation.original(id), index)));
            }
            false => printer.slot(&step.judgment, index, out),
        };
        let line = self.tokens.line(|out| {
            printer.judgment(&step.judgment, out, slot);
            step.mark.into_iter().for_each(|mark| out.push_all(&[Token::gap(Gap::Wide), Token::Alert(mark)]));
        });
        let name = printer.arena.rule(step.rule);
        let name = if is_blank(id, Hole::Rule) {
            blank(printer.arena.line([name]), BlankName::Rule(derivation.original(id)))
        } else {
            name
        };
        let statement = Statement::concluding(
            line,
            premises,
            (failure.is_none() && !step.rule.name.is_empty()).then_some(name),
            style,
        );
        let (is_call, is_repeated) = (step.is_call, step.is_shared);
        self.shown.push(self.figure.add(Statement { step: Some(id), is_call, is_repeated, ..statement }));
    }

    fn remark(&mut self, print: impl FnOnce(&mut Tokens<'a>)) -> StatementId {
        let line = self.tokens.line(print);
        self.figure.add(Statement::new(Role::Remark, line, Vec::new()))
    }

    fn grouped(&mut self, mut premises: Vec<StatementId>) -> Vec<StatementId> {
        while premises.len() > self.most_premises {
            let group = |run: &[StatementId]| match run {
                [alone] => *alone,
                _ => self.figure.add(Statement::new(Role::Group, &[], run.to_vec())),
            };
            premises = premises.chunks(self.most_premises).map(group).collect();
        }
        premises
    }
}
