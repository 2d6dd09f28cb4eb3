//! A rule as the machine follows it.

use super::beside::Lead;
use super::quantifiers::Stated;
use crate::source::Span;
use crate::system::file::Text;
use crate::system::grammar::{ConstructorId, FormId, MapId, Metavariable, Operation, SortId, Sorts};
use crate::system::term::Term;

/// A rule's place among those of its system. A rule is known by this, and not by its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub usize);

pub struct Rule<'a> {
    pub id: RuleId,
    /// It may be empty, and several rules may have one. A message then calls it by its `title`, such as `rule 3`.
    pub name: &'a str,
    pub title: &'a str,
    pub kind: Kind<'a>,
    pub wording: Wording<'a>,
    pub conclusion: &'a Line<'a>,
    pub variables: Variables<'a>,
    pub program: Vec<Instruction<'a>>,
    pub openings: Vec<Opening<'a>>,
    /// Whether another rule could apply to the same goal, going by how their subjects start.
    pub has_rivals: bool,
    /// Whether a premise has an input that nothing gives, as the `A` of `Γ ⊢ A → B` is when the goal is `Γ ⊢ B`.
    pub guesses: bool,
    /// The sort of `E`, if it concludes of `E[e]` just what its premise says of `e`.
    pub lifts: Option<SortId>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    /// A rule of the file.
    Inference,
    /// It concludes any judgment of an `assumed` form.
    Assumption,
    /// It concludes a judgment that the user has given.
    Given,
    /// It concludes `f(x) = y`, by calling the function.
    Equation,
    /// A clause of a function, with its right side. Its conclusion is its left side.
    Clause(&'a Pattern<'a>),
}

/// A rule's lines as its file has them.
#[derive(Default)]
pub struct Wording<'a> {
    /// What tells it from every other rule of its system.
    pub key: &'a str,
    /// Its premises and side conditions, with any `…` among them. Those under one quantifier are one group.
    pub groups: Vec<Vec<Stated<'a>>>,
    /// So many of the last groups stand beside the bar, after the `lead`.
    pub beside: usize,
    pub lead: Lead<'a>,
    pub conclusion: Vec<Text<'a>>,
    /// A clause's whole equation.
    pub equation: Option<&'a Term<'a>>,
}

/// What a rule or a goal leaves open.
#[derive(Default)]
pub struct Variables<'a> {
    pub single: Vec<Variable<'a>>,
    /// The metavariables that are indexed along a sequence, such as the `e` of `e₁, …, eₙ`.
    pub families: Vec<Metavariable<'a>>,
}

/// A metavariable, or a `?`.
#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub written: &'a Term<'a>,
    pub sorts: Sorts,
}

/// A premise, a side condition or a conclusion.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub span: Span,
    pub written: &'a Term<'a>,
    pub pattern: &'a Pattern<'a>,
    /// `None` for a side condition.
    pub form: Option<FormId>,
    /// Whether it is a premise whose subject is a proper part of its conclusion's.
    pub is_about_a_part: bool,
}

/// One thing to do, and the line of the rule that it is for.
#[derive(Clone, Copy)]
pub struct Instruction<'a> {
    pub action: Action,
    pub line: &'a Line<'a>,
}

#[derive(Clone, Copy)]
pub enum Action {
    /// Fits the conclusion to the goal, as far as it can be before the premises are known.
    Match,
    /// Asks for a premise, and then fits its outputs to those of the answer.
    Ask,
    Receive,
    /// Requires a side condition, which need not be where it is shown.
    Require,
    /// Names a binder and takes it off its body, by that one of the rule's openings.
    Open(usize),
    /// Requires `x fresh`.
    Fresh,
    Show,
    /// Makes the map of `σ′ = σ[x ↦ v]` with a placeholder for each value, and later fills those.
    Reserve,
    Fill,
    /// The start and the end of a run of premises. Each holds the place of the other.
    Enter(Range, usize),
    Repeat(Range, usize),
    /// Chooses the index of an `∃`.
    Pick(Range),
    /// Takes the conclusion on trust.
    Assume,
    /// Fits the rest of the conclusion.
    Conclude,
}

/// A binder whose name matters to the rule.
pub struct Opening<'a> {
    /// Each place where the rule has matched it. The first gives the name.
    pub sites: Vec<Site<'a>>,
    /// What the name must not be free in, and the maps that it must not be a key of.
    pub others: Vec<Symbol>,
    pub domains: Vec<Symbol>,
}

/// A pattern that binds, and the one that was matched in its stead, with other variables for its binders and bodies.
pub struct Site<'a> {
    pub pattern: &'a Pattern<'a>,
    pub sealed: &'a Pattern<'a>,
    /// Whether it is in an output of the conclusion.
    pub is_output: bool,
}

/// A metavariable of a rule, or a whole family of them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Variable(usize),
    Family(usize),
}

#[derive(Clone, Copy)]
pub enum Pattern<'a> {
    Term(&'a Term<'a>),
    Variable(usize),
    /// One of a family.
    Member(usize, Position),
    /// The index of a quantifier, as an integer.
    Index(Position),
    /// With whether it is made only of terms, variables and such nodes.
    Node(ConstructorId, &'a [Pattern<'a>], bool),
    Operation(Notation, &'a [Pattern<'a>]),
    /// One with a `…`, by the constructor that appends to it.
    Sequence(ConstructorId, &'a [Segment<'a>]),
}

/// An operation as a rule wrote it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Notation {
    pub operation: Operation,
    pub constructor: ConstructorId,
    /// The sort of the name that it substitutes for or asks about.
    pub names: SortId,
}

/// One item of a sequence, or one for each turn of a range.
#[derive(Clone, Copy)]
pub struct Segment<'a> {
    pub item: Pattern<'a>,
    pub range: Option<Range>,
}

/// Both ends are included.
#[derive(Clone, Copy)]
pub struct Range {
    pub from: Position,
    pub to: Position,
    /// Its place among the [`Turns`].
    pub level: usize,
}

/// How far each range has got: first that of a `…`, and then those of the quantifiers on a line, the outermost first.
pub type Turns = [i32; 4];

#[derive(Clone, Copy, PartialEq)]
pub struct Position {
    pub base: Base,
    pub offset: i64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Base {
    Zero,
    Variable(usize),
    /// How far the range at that level has got.
    Turn(usize),
}

impl<'a> Pattern<'a> {
    pub fn is_plain(&self) -> bool {
        matches!(self, Self::Term(_) | Self::Variable(_) | Self::Node(_, _, true))
    }

    pub fn operands(&self) -> &'a [Self] {
        if let Self::Node(_, operands, _) | Self::Operation(_, operands) = self { operands } else { &[] }
    }

    pub fn operation(&self) -> Option<Operation> {
        if let Self::Operation(notation, _) = self { Some(notation.operation) } else { None }
    }

    /// The map, key and value of a plain `σ[x ↦ v]`, which is so common that it is worth making no term for its row.
    pub fn one_binding(&self) -> Option<(MapId, [&'a Self; 3])> {
        let (
            Some(Operation::Extend(map)),
            [parent, Self::Node(_, [Self::Term(nil), Self::Node(_, [key, value], true)], _)],
        ) = (self.operation(), self.operands())
        else {
            return None;
        };
        (nil.operands.is_empty() && parent.is_plain()).then_some((map, [parent, key, value]))
    }

    /// Itself and all that is in it.
    pub fn parts(&'a self) -> impl Iterator<Item = &'a Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let pattern = waiting.pop()?;
            waiting.extend(pattern.operands().iter().rev());
            if let Self::Sequence(_, segments) = pattern {
                waiting.extend(segments.iter().map(|segment| &segment.item));
            }
            Some(pattern)
        })
    }

    /// Whether fitting it takes a collection or a context apart, which may be done in several ways.
    pub fn is_split(&self) -> bool {
        matches!(self.operation(), Some(Operation::Gather(_) | Operation::Union(_) | Operation::Plug))
    }

    pub fn symbol(&self) -> Option<Symbol> {
        match *self {
            Self::Variable(variable) => Some(Symbol::Variable(variable)),
            Self::Member(family, _) => Some(Symbol::Family(family)),
            _ => None,
        }
    }

    pub fn symbols(&'a self) -> impl Iterator<Item = Symbol> {
        self.parts().filter_map(Self::symbol)
    }

    pub fn variables(&'a self) -> impl Iterator<Item = usize> {
        self.parts()
            .filter_map(|part| if let Self::Variable(variable) = part { Some(*variable) } else { None })
    }
}

impl<'a> Line<'a> {
    /// The patterns in a judgment's slots.
    pub fn slots(&self) -> &'a [Pattern<'a>] {
        self.pattern.operands()
    }
}

impl<'a> Rule<'a> {
    /// Its premises and side conditions, with a run of them as one.
    pub fn above(&self) -> impl Iterator<Item = &'a Line<'a>> {
        let is_met = |instruction: &&Instruction| matches!(instruction.action, Action::Ask | Action::Show);
        self.program.iter().filter(is_met).map(|instruction| instruction.line)
    }

    /// Those, and then its conclusion.
    pub fn lines(&self) -> impl Iterator<Item = &'a Line<'a>> {
        self.above().chain([self.conclusion])
    }

    pub fn form(&self) -> FormId {
        self.conclusion.form.unwrap_or_default()
    }

    /// Every pattern in it.
    pub fn parts(&self) -> impl Iterator<Item = &'a Pattern<'a>> {
        let result = if let Kind::Clause(result) = self.kind { Some(result) } else { None };
        self.lines().map(|line| line.pattern).chain(result).flat_map(Pattern::parts)
    }

    pub fn is_inference(&self) -> bool {
        matches!(self.kind, Kind::Inference)
    }
}
