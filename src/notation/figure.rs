//! A derivation as lines of tokens: what a layout arranges.

use rustc_hash::{FxHashMap, FxHashSet};

use super::printer::Printer;
use super::token::{Gap, Line, Sink, Token, Tokens};
use crate::limits::Limit;
use crate::options::{Choice, Style};
use crate::semantics::{Above, Condition, Derivation, Failure, Node, Rule};
use crate::stack;

/// A graph of steps. Each stands after its premises, so the last is the root.
#[derive(Default)]
pub struct Figure<'a> {
    pub steps: Vec<Step<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StepId(pub u32);

pub struct Step<'a> {
    pub role: Role,
    pub line: Line<'a>,
    /// The rule's name, to stand beside the bar.
    pub label: Option<Token<'a>>,
    pub premises: Vec<StepId>,
    /// The node that a judgment shows.
    pub node: Option<&'a Node<'a>>,
    /// Whether it evaluates the body of a called function, which is the natural place to cut.
    pub is_call: bool,
    /// Whether it is the premise of several steps.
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

/// A part of a judgment that an exercise can leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Env,
    Term,
    Value,
    Rule,
}

impl Choice for Part {
    const WORDS: &[(&str, Self)] =
        &[("values", Self::Value), ("rules", Self::Rule), ("envs", Self::Env), ("exprs", Self::Term)];
}

/// The parts that an exercise leaves out.
#[derive(Default)]
pub struct Blanks<'a> {
    pub parts: FxHashSet<(*const Node<'a>, Part)>,
    /// Whether the answers are shown.
    pub filled: bool,
}

impl<'a> Step<'a> {
    pub fn new(role: Role, line: Line<'a>, premises: Vec<StepId>) -> Self {
        Self { role, line, label: None, premises, node: None, is_call: false, is_repeated: false }
    }
}

impl<'a> Figure<'a> {
    /// The steps of `derivation`, down to the depth that the options ask for.
    /// No step has more than `most_premises`: longer runs are grouped.
    pub fn of(
        derivation: &Derivation<'a>,
        printer: &Printer<'a>,
        blanks: &Blanks<'a>,
        most_premises: usize,
        tokens: &mut Tokens<'a>,
    ) -> Result<Self, Limit> {
        let figure = Self::default();
        let mut builder = Builder {
            derivation,
            printer,
            blanks,
            most_premises,
            tokens,
            figure,
            shared: FxHashMap::default(),
        };
        builder.judgment(derivation.root, printer.options.levels())?;
        Ok(builder.figure)
    }

    pub fn add(&mut self, step: Step<'a>) -> StepId {
        self.steps.push(step);
        self.root()
    }

    pub fn root(&self) -> StepId {
        StepId(self.steps.len() as u32 - 1)
    }

    /// How many tokens the tree has with every repeat written out.
    pub fn tree_size(&self) -> usize {
        let mut sizes: Vec<usize> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let above = step.premises.iter().map(|premise| sizes[premise.0 as usize]);
            sizes.push(above.fold(step.line.len(), usize::saturating_add));
        }
        sizes.pop().unwrap_or(0)
    }

    /// Whether `id` has a judgment among its premises, and so is worth citing.
    pub fn is_deep(&self, id: StepId) -> bool {
        self[id].premises.iter().any(|&premise| self[premise].role != Role::Remark)
    }
}

impl<'a> std::ops::Index<StepId> for Figure<'a> {
    type Output = Step<'a>;

    fn index(&self, id: StepId) -> &Step<'a> {
        &self.steps[id.0 as usize]
    }
}

struct Builder<'b, 'a> {
    derivation: &'b Derivation<'a>,
    printer: &'b Printer<'a>,
    blanks: &'b Blanks<'a>,
    most_premises: usize,
    tokens: &'b mut Tokens<'a>,
    figure: Figure<'a>,
    /// The step of each shared node, by how many of its levels are shown.
    shared: FxHashMap<(*const Node<'a>, usize), StepId>,
}

impl<'a> Builder<'_, 'a> {
    fn judgment(&mut self, node: &'a Node<'a>, depth: usize) -> Result<StepId, Limit> {
        let key = (std::ptr::from_ref(node), depth.min(node.depth as usize));
        if let Some(&id) = self.shared.get(&key).filter(|_| node.is_shared()) {
            self.figure.steps[id.0 as usize].is_repeated = true;
            return Ok(id);
        }
        let failure =
            self.derivation.failure.filter(|(_, failed)| std::ptr::eq(*failed, node)).map(|(why, _)| why);
        let mut premises = match depth > 1 || node.premises.is_empty() {
            true => stack::grow(|| self.premises(node, depth))?,
            false => vec![self.remark(|out| out.push(Token::Symbol("⋮")))],
        };
        premises.extend(failure.map(|failure| {
            let words = if matches!(failure, Failure::Diverges) { "needs itself" } else { "no rule applies" };
            self.remark(|out| out.push(Token::Alert(words)))
        }));
        let premises = self.grouped(premises);
        let id = self.conclude(node, premises, failure.is_some());
        if node.is_shared() {
            self.shared.insert(key, id);
        }
        if self.tokens.is_full() { Err(Limit::Output) } else { Ok(id) }
    }

    fn premises(&mut self, node: &'a Node<'a>, depth: usize) -> Result<Vec<StepId>, Limit> {
        let printer = self.printer;
        let (mut steps, mut index) = (Vec::with_capacity(node.above().count()), 0);
        for above in node.above() {
            match above {
                Above::Premise(premise) => {
                    let id = self.judgment(premise, depth - 1)?;
                    self.figure.steps[id.0 as usize].is_call |= node.calls_at(index);
                    steps.push(id);
                    index += 1;
                }
                Above::Condition(Condition::NotZero(_))
                    if node.rule == Rule::If0False && printer.options.style == Style::Article => {}
                Above::Condition(condition) if self.gives_away(node, condition) => {}
                Above::Condition(condition) => {
                    steps.push(self.remark(|out| printer.condition(condition, out)))
                }
            }
        }
        Ok(steps)
    }

    /// Whether a side condition would show the answer to a blank beside it.
    fn gives_away(&self, node: &'a Node<'a>, condition: Condition<'a>) -> bool {
        match condition {
            Condition::InDomain(..) => self.is_blank(node, Part::Env) || self.is_blank(node, Part::Term),
            Condition::NotZero(_) => {
                node.premises.iter().take(2).any(|premise| self.is_blank(premise, Part::Value))
            }
            Condition::Defines(_) | Condition::InRange(..) => false,
        }
    }

    #[inline(never)]
    fn conclude(&mut self, node: &'a Node<'a>, premises: Vec<StepId>, has_failed: bool) -> StepId {
        let printer = self.printer;
        let [env, term, value, rule] =
            [Part::Env, Part::Term, Part::Value, Part::Rule].map(|part| self.is_blank(node, part));
        let filled = self.blanks.filled;
        let blank = |answer| printer.texts.blank(answer, filled);
        let part = |is_blank: bool, out: &mut Tokens<'a>, print: &dyn Fn(&mut Tokens<'a>)| match is_blank {
            true => {
                let answer = out.line(print);
                out.push(blank(answer));
            }
            false => print(out),
        };
        let line = self.tokens.line(|out| {
            if let Some(environment) = node.goal.env {
                part(env, out, &|out| printer.environment(environment, out));
                out.infix(Gap::Relation, "⊢");
            }
            part(term, out, &|out| printer.term(node.goal.term, out));
            printer.arrow(out);
            part(value, out, &|out| printer.value(node.value, out));
        });
        let is_labelled = printer.options.style == Style::Labelled;
        let name = Token::Rule(node.rule, printer.rule_name(node.rule));
        let label =
            (is_labelled && !has_failed).then(|| if rule { blank(printer.texts.line([name])) } else { name });
        let role = if is_labelled || !premises.is_empty() { Role::Inference } else { Role::Bare };
        self.figure.add(Step { label, node: Some(node), ..Step::new(role, line, premises) })
    }

    fn is_blank(&self, node: &'a Node<'a>, part: Part) -> bool {
        self.blanks.parts.contains(&(std::ptr::from_ref(node), part))
    }

    fn remark(&mut self, print: impl FnOnce(&mut Tokens<'a>)) -> StepId {
        let line = self.tokens.line(print);
        self.figure.add(Step::new(Role::Remark, line, Vec::new()))
    }

    fn grouped(&mut self, mut premises: Vec<StepId>) -> Vec<StepId> {
        while premises.len() > self.most_premises {
            let group = |run: &[StepId]| match run {
                [alone] => *alone,
                _ => self.figure.add(Step::new(Role::Group, &[], run.to_vec())),
            };
            premises = premises.chunks(self.most_premises).map(group).collect();
        }
        premises
    }
}
