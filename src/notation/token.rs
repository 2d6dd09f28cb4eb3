//! Tokens: what is printed, before any format has spelled it.

use super::texts::Texts;
use crate::semantics::Rule;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    /// White space. A line may break here.
    Gap(Gap),
    /// An operator, relation or bracket, by its Unicode spelling.
    Symbol(&'static str),
    Keyword(&'a str),
    /// An identifier of the program.
    Name(&'a str),
    /// A variable of the rules themselves, such as `e₁` or `σ′`.
    Meta(&'a str),
    Digits(&'a str),
    Label(Label<'a>),
    /// A rule, by the course's name for it.
    Rule(Rule, &'a str),
    /// Upright words.
    Text(&'a str),
    /// Words that mark a failure.
    Alert(&'a str),
    Blank(&'a Blank<'a>),
    /// Prints nothing. The rest of the judgment is its value.
    Value,
}

pub type Line<'a> = &'a [Token<'a>];

/// Why there is white space, which decides how wide it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    Word,
    /// Beside a binary operator.
    Operator,
    /// Beside a relation.
    Relation,
    /// Before a judgment's arrow: the first choice for a break.
    Arrow,
    /// After a comma.
    Comma,
    /// After a binder's dot. It has no width.
    Dot,
    /// Before a remark on the same line.
    Wide,
}

/// A name that stands for something defined elsewhere on the page, such as σ₂.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label<'a> {
    pub sort: Sort,
    pub letter: &'a str,
    /// The subscript. A name from `--define` is numbered too, but does not show it.
    pub number: u32,
}

/// What a label stands for, in the order of the legend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Defined,
    Term,
    Value,
    Environment,
    Piece,
}

/// A part of an exercise that is left to the student.
#[derive(Debug, PartialEq)]
pub struct Blank<'a> {
    pub answer: Line<'a>,
    /// Whether the answer is shown, as on a solution sheet.
    pub filled: bool,
}

impl Label<'_> {
    /// 𝒟ₙ
    pub fn piece(number: usize) -> Self {
        Self { sort: Sort::Piece, letter: "𝒟", number: number as u32 }
    }

    pub fn subscript(self) -> Option<u32> {
        (self.sort != Sort::Defined).then_some(self.number)
    }
}

/// Where tokens go. A shared term can be exponentially long, so printing stops once a sink is full.
pub trait Sink<'a> {
    fn push(&mut self, token: Token<'a>);

    fn is_full(&self) -> bool;

    fn push_all(&mut self, tokens: &[Token<'a>]) {
        tokens.iter().for_each(|&token| self.push(token));
    }

    /// `symbol` with a gap on either side.
    fn infix(&mut self, gap: Gap, symbol: &'static str) {
        self.push_all(&[Token::Gap(gap), Token::Symbol(symbol), Token::Gap(gap)]);
    }
}

/// Collects lines of tokens, up to a total that the limit on output could hold.
pub struct Tokens<'a> {
    texts: &'a Texts<'a>,
    line: Vec<Token<'a>>,
    room: usize,
}

impl<'a> Tokens<'a> {
    /// What a token is taken to print as, with its share of the bars, markup and indentation.
    pub const BYTES_PER_TOKEN: usize = 4;
    /// Under a small limit, the exact count of bytes written decides.
    const LEAST_ROOM: usize = 1 << 20;

    pub fn for_output(texts: &'a Texts<'a>, bytes: usize) -> Self {
        Self { texts, line: Vec::new(), room: (bytes / Self::BYTES_PER_TOKEN).max(Self::LEAST_ROOM) }
    }

    /// The tokens that `print` pushes.
    pub fn line(&mut self, print: impl FnOnce(&mut Self)) -> Line<'a> {
        let start = self.line.len();
        print(self);
        if self.is_full() { &[] } else { self.texts.line(self.line.drain(start..)) }
    }
}

impl<'a> Sink<'a> for Tokens<'a> {
    fn push(&mut self, token: Token<'a>) {
        let length = match token {
            Token::Name(text) | Token::Digits(text) => text.len(),
            _ => 0,
        };
        self.room = self.room.saturating_sub(1 + length / Self::BYTES_PER_TOKEN);
        if !self.is_full() {
            self.line.push(token);
        }
    }

    fn is_full(&self) -> bool {
        self.room == 0
    }
}
