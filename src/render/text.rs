//! Plain text: the two-dimensional tree and the outline.

use std::fmt::{self, Display};

use askama::Template;

use super::writer::{repeated, written};
use crate::error::Error;
use crate::layout::outline::Outline;
use crate::layout::place::{Content, Item};
use crate::layout::{Block, Measure, Page};
use crate::notation::Token;
use crate::notation::plain::Plain;
use crate::options::Options;

#[derive(Template)]
#[template(path = "text.txt")]
struct Text<'r, 'a> {
    page: &'r Page<'a>,
    measure: &'r Measure,
    ink: Ink,
}

#[derive(Template)]
#[template(path = "outline.txt")]
struct OutlineText<'r, 'a> {
    outline: &'r Outline<'a>,
    ink: Ink,
}

pub fn page(page: &Page, measure: &Measure, options: &Options) -> Result<Vec<u8>, Error> {
    written(&Text { page, measure, ink: Ink::of(options) }, options.limits)
}

pub fn outline(outline: &Outline, options: &Options) -> Result<Vec<u8>, Error> {
    written(&OutlineText { outline, ink: Ink::of(options) }, options.limits)
}

/// An item, and the spaces between it and the one before.
struct Spaced<'a> {
    spaces: usize,
    item: Item<'a>,
}

impl<'a> Text<'_, 'a> {
    /// The items of each line of `block`, from left to right.
    fn lines(&self, block: &Block<'a>) -> Vec<Vec<Spaced<'a>>> {
        let each_line = |item: Item<'a>| (item.y..item.y + item.size.height).map(move |y| Item { y, ..item });
        let mut items: Vec<_> = block.items(self.measure).into_iter().flat_map(each_line).collect();
        items.sort_by_key(|item| (item.y, item.x));
        let mut lines: Vec<Vec<Spaced>> = Vec::new();
        for item in items {
            lines.resize_with(item.y as usize + 1, Vec::new);
            let line = &mut lines[item.y as usize];
            let end = line.last().map_or(0, |last| last.item.x + last.item.size.width);
            line.push(Spaced { spaces: (item.x - end).max(0) as usize, item });
        }
        lines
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

    fn of(options: &Options) -> Self {
        Self { plain: Plain::of(options), colour: options.colour }
    }

    fn paint(self, code: Option<&'static str>, text: impl Display) -> impl Display {
        fmt::from_fn(move |out| match code.filter(|_| self.colour) {
            Some(code) => write!(out, "\x1b[{code}m{text}\x1b[0m"),
            None => text.fmt(out),
        })
    }

    fn token<'a>(self, token: &Token<'a>) -> impl Display + use<'a> {
        let code = match token {
            Token::Rule(_) => Some(Self::CYAN),
            Token::Alert(_) => Some(Self::RED),
            Token::Blank(blank) if blank.filled => Some(Self::GREEN),
            _ => None,
        };
        self.paint(code, self.plain.spell(*token))
    }

    fn line(self, line: &[Token]) -> impl Display {
        fmt::from_fn(move |out| line.iter().try_for_each(|token| self.token(token).fmt(out)))
    }

    /// As [`Ink::line`], but a blank is `?` or its bare answer, so that `check` can read it.
    fn readable(self, line: &[Token]) -> impl Display {
        fmt::from_fn(move |out| {
            line.iter().try_for_each(|token| match token {
                Token::Blank(blank) if blank.filled => {
                    self.paint(Some(Self::GREEN), self.line(blank.answer)).fmt(out)
                }
                Token::Blank(_) => out.write_str("?"),
                _ if !self.colour => out.write_str(&self.plain.spell(*token)),
                _ => self.token(token).fmt(out),
            })
        })
    }

    fn bar(self, width: i64, has_rail: bool) -> impl Display {
        let (stroke, foot) = if self.plain.ascii { ("-", "+") } else { ("─", "└") };
        let rest = repeated(stroke, (width as usize).saturating_sub(1));
        let bar = fmt::from_fn(move |out| write!(out, "{}{rest}", if has_rail { foot } else { stroke }));
        self.paint(Some(Self::FAINT), bar)
    }

    /// One line's worth of a rail.
    fn rail(self) -> impl Display {
        self.paint(Some(Self::FAINT), if self.plain.ascii { "|" } else { "│" })
    }
}
