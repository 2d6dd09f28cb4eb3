//! Tokens: what is printed, before any format has spelled it.

use typed_arena::Arena;

use crate::arena::Chunked;
use crate::derivation::{Gap, Learned, PhraseId, Rule, Sign, StepId};
use crate::letters::{self, Reading, Segment};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    /// White space, and how bad a break would be here, in levels of phrases.
    Gap(Gap, i32),
    /// An operator, relation or bracket, by its Unicode spelling.
    Symbol(&'a str),
    Keyword(&'a str),
    /// An identifier of the program.
    Name(&'a str),
    /// A variable of the rules themselves, such as `e₁` or `σ′`.
    Meta(&'a str),
    Digits(&'a str),
    Label(Label<'a>),
    /// A rule's name.
    Rule(&'a Rule<'a>),
    /// Several that stand where one does, as a rule's name and side conditions do beside its bar.
    Run(Line<'a>),
    /// Upright words.
    Text(&'a str),
    /// The user's own words about a step, in small italics.
    Note(&'a str),
    /// Words that mark a failure.
    Alert(&'a str),
    Blank(&'a Blank<'a>),
    /// Prints nothing. The rest of the judgment is not known until its premises are.
    Outputs,
    /// These two print nothing. What stands between them is not known at first.
    Learned(&'a Learned<'a>),
    Known,
    /// The first of these, in the room of the others, whose place it keeps on a slide.
    Veiled(Line<'a>),
    /// So many ems of white.
    Room(f32),
}

pub type Line<'a> = &'a [Token<'a>];

/// A name that stands for something defined elsewhere on the page, such as σ₂.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label<'a> {
    pub kind: LabelKind,
    pub letter: &'a str,
    /// The subscript. A name from `--define` is numbered too, but does not show it.
    pub number: u32,
}

/// What a label stands for, in the order of the legend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum LabelKind {
    Defined,
    Term,
    Value,
    Map,
    /// A note that is too long to stand beside its step.
    Note,
    Piece,
    /// The derivation of a given judgment. It is named as a piece is, but stands nowhere.
    Given,
}

/// A part of an exercise that is left to the student.
#[derive(Debug, PartialEq)]
pub struct Blank<'a> {
    pub answer: Line<'a>,
    /// Whether the answer is shown, as on a solution sheet.
    pub filled: bool,
    pub name: BlankName,
    /// The width inside its frame: ems, or columns in plain text. A longer answer takes more.
    pub room: f32,
}

impl Blank<'_> {
    /// How many ems tall its box is. One for a rule's name must fit between two bars.
    pub fn height(&self) -> f32 {
        if matches!(self.answer, [Token::Rule(_)]) { 1.6 } else { 2.2 }
    }
}

/// Tells a blank from the others of its exercise, however the tree is laid out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BlankName {
    Slot(StepId, usize),
    Rule(StepId),
    /// A value in a map, by the map's label and by its place among the parts of that.
    Bound(u32, char, usize),
    /// More room for the blank before it, which is too wide for one line.
    Overflow,
}

impl std::fmt::Display for BlankName {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Slot(step, slot) => write!(out, "{}-{slot}", step.0),
            Self::Rule(step) => write!(out, "{}-rule", step.0),
            Self::Bound(number, letter, part) => write!(out, "map{number}-{:x}-{part}", u32::from(*letter)),
            Self::Overflow => Ok(()),
        }
    }
}

impl<'a> From<Sign<'a>> for Token<'a> {
    fn from(sign: Sign<'a>) -> Self {
        match sign {
            Sign::Symbol(symbol) => Self::Symbol(symbol),
            Sign::Keyword(word) => Self::Keyword(word),
            Sign::Name(name) => Self::Name(name),
            Sign::Meta(name) => Self::Meta(name),
            Sign::Digits(digits) => Self::Digits(digits),
            Sign::Numeral(numeral) => Self::Digits(numeral.digits()),
            Sign::Text(words) => Self::Text(words),
        }
    }
}

impl<'a> Token<'a> {
    /// A gap that lies in no phrase.
    pub const fn gap(gap: Gap) -> Self {
        Self::Gap(gap, 0)
    }

    /// What it holds if it is a run, or else itself.
    pub fn parts(&self) -> &[Self] {
        if let Self::Run(run) = self { run } else { std::slice::from_ref(self) }
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::Name(_) | Self::Meta(_) | Self::Label(_))
    }

    /// Its text, if it has one of its own, and how a typesetter reads that.
    pub fn text(self) -> Option<(&'a str, Reading)> {
        Some(match self {
            Self::Name(name) => (name, Reading::Name),
            Self::Label(Label { kind: LabelKind::Defined, letter, .. }) => (letter, Reading::Name),
            Self::Meta(name) | Self::Label(Label { letter: name, .. }) => (name, Reading::Meta),
            Self::Symbol(sign) => (sign, Reading::Sign),
            Self::Rule(rule) => (rule.name, Reading::Rule),
            Self::Keyword(words)
            | Self::Text(words)
            | Self::Note(words)
            | Self::Alert(words)
            | Self::Digits(words) => (words, Reading::Words),
            _ => return None,
        })
    }

    /// The parts of its text, and a label's number.
    pub fn segments(self) -> Vec<Segment<'a>> {
        let mut parts = self.text().map_or_else(Vec::new, |(text, reading)| letters::segments(text, reading));
        if let Self::Label(label) = self {
            parts.extend(label.subscript().map(|number| Segment::Subscript(number.to_string())));
        }
        parts
    }
}

/// Owns the lines of a run, and what their tokens borrow.
#[derive(Default)]
pub struct TokenArena<'a> {
    texts: Arena<u8>,
    tokens: Chunked<'a, Token<'a>>,
    blanks: Arena<Blank<'a>>,
    rules: Arena<Rule<'a>>,
}

impl<'a> TokenArena<'a> {
    pub fn keep(&'a self, text: &str) -> &'a str {
        self.texts.alloc_str(text)
    }

    /// `tokens` must not itself make a line while it is read.
    pub fn line(&'a self, tokens: impl IntoIterator<Item = Token<'a>>) -> Line<'a> {
        self.tokens.alloc_extend(tokens)
    }

    pub fn blank(&'a self, blank: Blank<'a>) -> Token<'a> {
        Token::Blank(self.blanks.alloc(blank))
    }

    pub fn rule(&'a self, rule: Rule<'a>) -> Token<'a> {
        Token::Rule(self.rules.alloc(rule))
    }
}

impl Label<'_> {
    /// The name of the `nth` piece. It passes over the numbers that are `taken`, which are in order.
    pub fn piece(nth: usize, taken: &[usize]) -> Self {
        let number =
            taken.iter().fold(nth, |number, taken| number + usize::from((1..=number).contains(taken)));
        Self { kind: LabelKind::Piece, letter: "𝒟", number: number as u32 }
    }

    /// What stands between it and its definition.
    pub fn defining_sign(self) -> [Token<'static>; 2] {
        match self.kind {
            LabelKind::Note => [Token::Text(":"), Token::Room(0.2)],
            _ => [Token::gap(Gap::Relation), Token::Symbol("=")],
        }
    }

    pub fn subscript(self) -> Option<u32> {
        (self.kind != LabelKind::Defined).then_some(self.number)
    }
}

/// Where tokens go. A shared term can be exponentially long, so printing stops once a sink is full.
pub trait Sink<'a> {
    fn push(&mut self, token: Token<'a>);

    fn is_full(&self) -> bool;

    fn push_all(&mut self, tokens: &[Token<'a>]) {
        tokens.iter().for_each(|&token| self.push(token));
    }

    /// Takes what `print` pushes for a phrase. A sink that has had that phrase before may repeat it instead.
    fn push_phrase(&mut self, _phrase: PhraseId, print: impl FnOnce(&mut Self)) {
        print(self);
    }
}
