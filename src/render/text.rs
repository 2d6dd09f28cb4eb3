//! Plain text: the two-dimensional tree and the outline.

use std::fmt::{self, Display, Write};

use askama::Template;

use super::writer::{joined, repeated, written};
use crate::error::Error;
use crate::layout::outline::{Outline, Section};
use crate::layout::place::{Content, Item, Side};
use crate::layout::{Block, Distance, Measure, Page};
use crate::notation::Token;
use crate::notation::plain::Plain;
use crate::options::Options;

#[derive(Template)]
#[template(path = "text.txt")]
struct Text<'r, 'a> {
    block: &'r Block<'a>,
    measure: &'r Measure,
    ink: Ink,
}

#[derive(Template)]
#[template(path = "outline.txt")]
struct OutlineText<'r, 'a> {
    outline: &'r Outline<'a>,
    ink: Ink,
}

#[derive(Template)]
#[template(path = "outline-piece.txt")]
struct OutlinePiece<'r, 'a> {
    piece: &'r Section<'a>,
    ink: Ink,
}

pub fn page(page: &Page, measure: &Measure, options: &Options) -> Result<Vec<u8>, Error> {
    let ink = Ink::of(options);
    written(&joined(page.blocks.iter().map(|block| Text { block, measure, ink }), "\n"), options.limits)
}

pub fn outline(outline: &Outline, options: &Options) -> Result<Vec<u8>, Error> {
    written(&OutlineText { outline, ink: Ink::of(options) }, options.limits)
}

impl OutlineText<'_, '_> {
    fn pieces(&self) -> impl Display {
        joined(self.outline.pieces.iter().map(|piece| OutlinePiece { piece, ink: self.ink }), "\n")
    }
}

/// An item, and the ends of lines and the spaces between it and the one before.
struct Spaced<'a> {
    lines: usize,
    spaces: usize,
    content: Content<'a>,
    width: Distance,
}

impl<'a> Text<'_, 'a> {
    /// What is drawn, in reading order.
    fn items(&self) -> Vec<Spaced<'a>> {
        let items = self.block.items(self.measure);
        let mut places = Vec::with_capacity(2 * items.len());
        for (nth, item) in items.iter().enumerate() {
            places.extend((item.y..item.y + item.size.height).map(|y| (y, item.x, nth)));
        }
        places.sort_unstable();
        let mut end = (0, 0);
        let spaced = |(y, x, nth): (Distance, Distance, usize)| {
            let Item { content, size, .. } = items[nth];
            let (line, column) = std::mem::replace(&mut end, (y, x + size.width));
            let spaces = (x - if y == line { column } else { 0 }).max(0);
            Spaced { lines: (y - line) as usize, spaces: spaces as usize, content, width: size.width }
        };
        places.into_iter().map(spaced).collect()
    }
}

/// Spells tokens, in a terminal's colours if they are wanted.
#[derive(Clone, Copy)]
struct Ink {
    plain: Plain,
    colour: bool,
}

impl Ink {
    const FAINT: &str = "2";
    const CYAN: &str = "36";
    const RED: &str = "1;31";
    const GREEN: &str = "32";
    const YELLOW: &str = "1;33";

    fn of(options: &Options) -> Self {
        Self { plain: Plain::of(options), colour: options.colour }
    }

    fn paint(self, code: &'static str, text: impl Display) -> impl Display {
        fmt::from_fn(
            move |out| if self.colour { write!(out, "\x1b[{code}m{text}\x1b[0m") } else { text.fmt(out) },
        )
    }

    fn token<'a>(self, &token: &Token<'a>) -> impl Display + use<'a> {
        fmt::from_fn(move |out| self.write(token, out))
    }

    fn write(self, token: Token, out: &mut impl Write) -> fmt::Result {
        let code = match token {
            Token::Run(line) => return line.iter().try_for_each(|&token| self.write(token, out)),
            Token::Rule(_) => Self::CYAN,
            Token::Alert(_) => Self::RED,
            Token::Note(_) => Self::YELLOW,
            Token::Blank(blank) if blank.filled => Self::GREEN,
            _ => return self.plain.write(token, out),
        };
        write!(out, "{}", self.paint(code, fmt::from_fn(|out| self.plain.write(token, out))))
    }

    fn line(self, line: &[Token]) -> impl Display {
        gathered(line, move |token, out| self.write(token, out))
    }

    /// As [`Ink::line`], but a blank is `?` or its bare answer, so that `check` can read it.
    fn readable(self, line: &[Token]) -> impl Display {
        gathered(line, move |token, out| match token {
            Token::Blank(blank) if blank.filled => {
                write!(out, "{}", self.paint(Self::GREEN, self.line(blank.answer)))
            }
            Token::Blank(_) => out.write_str("?"),
            _ => self.write(token, out),
        })
    }

    fn bar(self, width: i64, has_rail: bool) -> impl Display {
        let (stroke, foot) = if self.plain.ascii { ("-", "+") } else { ("─", "└") };
        let rest = repeated(stroke, (width as usize).saturating_sub(1));
        let bar = fmt::from_fn(move |out| write!(out, "{}{rest}", if has_rail { foot } else { stroke }));
        self.paint(Self::FAINT, bar)
    }

    fn highlight(self, text: impl Display) -> impl Display {
        self.paint(Self::YELLOW, text)
    }

    /// One line's worth of a side of a frame.
    fn frame(self, side: Side, width: i64) -> impl Display {
        let [left, stroke, right] = match (side, self.plain.ascii) {
            (Side::Top, false) => ["┏", "━", "┓"],
            (Side::Bottom, false) => ["┗", "━", "┛"],
            (Side::Upright, false) => ["┃", "", ""],
            (Side::Top | Side::Bottom, true) => ["*"; 3],
            (Side::Upright, true) => ["*", "", ""],
        };
        let middle = repeated(stroke, (width as usize).saturating_sub(2));
        self.highlight(fmt::from_fn(move |out| write!(out, "{left}{middle}{right}")))
    }

    /// One line's worth of a rail.
    fn rail(self) -> impl Display {
        self.paint(Self::FAINT, if self.plain.ascii { "|" } else { "│" })
    }
}

/// What `write` gives for each token of `line`. A formatter takes one long text far sooner than many short ones.
fn gathered(line: &[Token], write: impl Fn(Token, &mut String) -> fmt::Result) -> impl Display {
    fmt::from_fn(move |out| {
        let mut text = String::with_capacity(4 * line.len());
        line.iter().try_for_each(|&token| write(token, &mut text))?;
        out.write_str(&text)
    })
}
