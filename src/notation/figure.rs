//! A derivation as lines of tokens: what a layout arranges.

use super::blanks::Blanks;
use super::collector::Tokens;
use super::printer::Printer;
use super::steps::{Lines, Printed};
use super::token::{Label, LabelKind, Line, Token};
use crate::derivation::{Above, Beside, Derivation, Gap, Schema, StepId};
use crate::letters;
use crate::limits::Limit;
use crate::options::{Format, Labels, Options, Style};

/// A graph of statements. Each stands after those above it, so the last is the root.
#[derive(Default)]
pub struct Figure<'a> {
    pub statements: Vec<Statement<'a>>,
    /// The numbers that no piece may have.
    pub taken: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StatementId(pub u32);

/// A judgment or a remark as it is printed, and what stands above it.
pub struct Statement<'a> {
    pub role: Role,
    pub line: Line<'a>,
    /// What stands to the right of the bar, and what to its left. The rule's name is one of them.
    pub label: Option<Token<'a>>,
    pub left_label: Option<Token<'a>>,
    pub premises: Vec<StatementId>,
    /// The step that a judgment shows.
    pub step: Option<StepId>,
    /// Whether it is a good place to cut.
    pub is_call: bool,
    /// Whether it is the premise of several.
    pub is_repeated: bool,
    /// Whether the user wants it as a piece.
    pub is_cut: bool,
    pub is_highlighted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A judgment under a bar.
    Inference,
    /// A judgment with no bar.
    Bare,
    /// A judgment with no bar, under the name of its derivation.
    Named,
    /// A side condition, a `⋮`, or the mark of a failure.
    Remark,
    /// A run of premises with no conclusion.
    Group,
}

impl<'a> Statement<'a> {
    fn new(role: Role, line: Line<'a>, premises: Vec<StatementId>) -> Self {
        Self {
            role,
            line,
            label: None,
            left_label: None,
            premises,
            step: None,
            is_call: false,
            is_repeated: false,
            is_cut: false,
            is_highlighted: false,
        }
    }

    /// A judgment, which in the article's style has no label, and no bar unless it has premises.
    fn concluding(
        line: Line<'a>,
        premises: Vec<StatementId>,
        label: Option<Token<'a>>,
        options: &Options,
    ) -> Self {
        let has_bar = options.style == Style::Labelled || !premises.is_empty();
        let statement = Self::new(if has_bar { Role::Inference } else { Role::Bare }, line, premises);
        match label.filter(|_| options.has_labels()) {
            left_label if options.labels == Labels::Left => Self { left_label, ..statement },
            label => Self { label, ..statement },
        }
    }
}

impl<'a> Figure<'a> {
    /// No statement has more than `most_premises`: longer runs are grouped. It fails once `tokens` are full.
    pub fn of(
        derivation: &Derivation<'a>,
        printer: &Printer<'a>,
        blanks: &Blanks,
        most_premises: usize,
        tokens: &mut Tokens<'a>,
    ) -> Result<Self, Limit> {
        let count = derivation.steps.iter().map(|step| 1 + step.conditions().count()).sum();
        let figure = Self { statements: Vec::with_capacity(count), taken: printer.options.given_numbers() };
        let mut builder = Builder { derivation, printer, most_premises, figure, shown: Vec::new() };
        for id in (0..derivation.steps.len() as u32).map(StepId) {
            builder.step(Lines { derivation, printer, blanks }.step(id, tokens));
            tokens.check()?;
        }
        if !printer.options.cut {
            // Every repeat is laid out anew. Its trees take about twice the room of its tokens.
            let stored: usize = builder.figure.statements.iter().map(|statement| statement.line.len()).sum();
            tokens.reserve(builder.figure.tree_size().saturating_sub(stored).saturating_mul(2))?;
        }
        Ok(builder.figure)
    }

    /// With all its side conditions above the bar, or with some `beside` it.
    pub fn of_schema(schema: &Schema<'a>, beside: Option<Beside<'a>>, printer: &Printer<'a>) -> Self {
        let (mut figure, style) = (Self::default(), printer.options.style);
        let line = |phrase| printer.tokens().line(|out| printer.phrase(phrase, out));
        let above = &schema.above[..schema.above.len() - beside.map_or(0, |beside| beside.count)];
        let above = above.iter().filter(|above| above.is_said_in(style));
        let premises = above
            .map(|above| figure.add(Statement::new(Role::Remark, line(above.phrase), Vec::new())))
            .collect();
        let name = (!schema.rule.name.is_empty()).then(|| printer.arena.rule(schema.rule));
        let mut conclusion = Statement::concluding(line(schema.conclusion), premises, name, printer.options);
        if let Some(beside) = beside {
            let name = conclusion
                .label
                .into_iter()
                .flat_map(|name| [name, Token::gap(Gap::Word), Token::Room(0.2), Token::gap(Gap::Word)]);
            let label = printer.arena.line([&Vec::from_iter(name), line(beside.phrase)].concat());
            (conclusion.role, conclusion.label) = (Role::Inference, Some(Token::Run(label)));
        }
        figure.add(conclusion);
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

    /// The lines of what `derivation`, whose figure this is, only assumes.
    pub fn assumptions(&self, derivation: &Derivation) -> Vec<Line<'a>> {
        let line = |id| {
            self.statements.iter().find(|statement| statement.step == Some(id)).map(|statement| {
                match statement.line {
                    [judgment @ .., _, _, Token::Run(_note)] => judgment,
                    judgment => judgment,
                }
            })
        };
        derivation.assumptions().into_iter().filter_map(line).collect()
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
    most_premises: usize,
    figure: Figure<'a>,
    /// The statement of each step so far.
    shown: Vec<StatementId>,
}

impl<'a> Builder<'_, 'a> {
    /// Adds the next step.
    fn step(&mut self, Printed { conditions, judgment, rule }: Printed<'a>) {
        let id = StepId(self.shown.len() as u32);
        let (step, mut conditions) = (&self.derivation[id], conditions.into_iter());
        let mut premises = Vec::with_capacity(step.above.len());
        for above in &step.above {
            premises.extend(match above {
                Above::Premise(premise) => Some(self.shown[premise.0 as usize]),
                Above::Condition(_) => conditions.next().flatten().map(|line| self.remark(line)),
            });
        }
        premises.extend(step.is_elided.then(|| self.remark(&[Token::Symbol("⋮")])));
        let failure = self.derivation.failure.filter(|failure| failure.step == Some(id));
        premises.extend(failure.map(|failure| match failure.diverges {
            true => self.remark(&[Token::Alert("needs itself")]),
            false => self.remark(&[Token::Alert("no rule applies")]),
        }));
        let label =
            (failure.is_none() && (!step.rule.name.is_empty() || step.mark.is_some())).then_some(rule);
        let mut statement =
            Statement::concluding(judgment, self.grouped(premises), label, self.printer.options);
        if step.is_assumed || step.is_given {
            statement.role = Role::Bare;
        }
        // An outline gives a name after `by`, and a note as a comment.
        let note = step.pointed.note;
        match self.printer.options.format {
            Format::Outline => {}
            _ if step.is_given && !step.rule.name.is_empty() => {
                let (name, arena) = (given_name(step.rule.name), self.printer.arena);
                let name =
                    self.remark(arena.line([note.map_or(name, |note| self.printer.noted(&[name], note))]));
                statement = Statement::new(Role::Named, judgment, vec![name]);
            }
            _ => note.into_iter().for_each(|note| self.annotate(&mut statement, note)),
        }
        self.shown.push(self.figure.add(Statement {
            step: Some(id),
            is_call: step.is_call,
            is_repeated: step.is_shared,
            is_cut: step.pointed.is_cut,
            is_highlighted: step.pointed.is_highlighted,
            ..statement
        }));
    }

    /// Puts `note` beside the bar of `statement`, or with no bar beside its judgment.
    fn annotate(&self, statement: &mut Statement<'a>, note: &'a str) {
        if statement.role == Role::Inference {
            let name = statement.label.as_ref().map_or(&[][..], Token::parts);
            statement.label = Some(self.printer.noted(name, note));
        } else {
            let after = [Token::Room(0.3), Token::gap(Gap::Word), self.printer.noted(&[], note)];
            statement.line = self.printer.arena.line([statement.line, &after].concat());
        }
    }

    fn remark(&mut self, line: Line<'a>) -> StatementId {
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

/// The name of a given judgment. 𝒟₁ is set as that of a piece is.
pub fn given_name(name: &str) -> Token<'_> {
    let number = name.strip_prefix('𝒟').and_then(|index| letters::ascii_letters(index).parse().ok());
    number.map_or(Token::Meta(name), |number| {
        Token::Label(Label { kind: LabelKind::Given, letter: "𝒟", number })
    })
}
