//! The spelling of tokens in plain text, Unicode or ASCII, and their width in columns.

use std::borrow::Cow;
use std::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::token::{Blank, Sink, Token};
use crate::derivation::{Gap, Rule};
use crate::letters::{ascii_letters, ascii_signs, ascii_symbol, escaped, indexed};
use crate::options::Options;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plain {
    pub ascii: bool,
}

impl Plain {
    pub const UNICODE: Self = Self { ascii: false };

    pub fn of(options: &Options) -> Self {
        Self { ascii: options.ascii }
    }

    #[inline]
    pub fn write(self, token: Token, out: &mut impl Write) -> fmt::Result {
        out.write_str(&self.as_it_is(token).map_or_else(|| self.respelled(token), Cow::from))
    }

    pub fn line(self, line: &[Token]) -> String {
        let mut text = String::new();
        line.iter().for_each(|&token| _ = self.write(token, &mut text));
        text
    }

    #[inline]
    pub fn width(self, token: Token) -> usize {
        let columns = |text: &str| {
            if text.bytes().all(|c| matches!(c, b' '..=b'~')) { text.len() } else { text.width() }
        };
        match token {
            _ if let Some(text) = self.as_it_is(token) => columns(text),
            Token::Blank(blank) => "[]".len() + self.room(blank).0,

            _ => columns(&self.respelled(token)),
        }
    }

    /// Its spelling if that is at hand, as it is for most tokens.
    #[inline(always)]
    fn as_it_is(self, token: Token<'_>) -> Option<&str> {
        match token {
            Token::Gap(Gap::Dot, _) | Token::Outputs | Token::Learned(_) | Token::Known | Token::Room(_) => {
                Some("")
            }
            Token::Gap(Gap::Wide, _) => Some("   "),
            Token::Gap(_, _) => Some(" "),
            Token::Symbol("−") => Some("-"),
            Token::Digits(digits) => Some(digits),
            Token::Symbol(text)
            | Token::Keyword(text)
            | Token::Name(text)
            | Token::Meta(text)
            | Token::Text(text)
            | Token::Rule(&Rule { name: text, .. }) => (!self.ascii).then_some(text),
            Token::Alert(_) | Token::Label(_) | Token::Blank(_) => None,
        }
    }

    /// Its spelling where that has to be made: mostly in ASCII.
    fn respelled(self, token: Token<'_>) -> Cow<'_, str> {
        match token {
            _ if let Some(text) = self.as_it_is(token) => text.into(),
            Token::Symbol(symbol) => match ascii_symbol(symbol) {
                known if known.is_ascii() => known.into(),
                other => ascii_signs(other).into(),
            },
            Token::Name(name) => escaped(name).into(),
            Token::Alert(text) => format!("{} {text}", if self.ascii { "!!" } else { "✗" }).into(),
            Token::Label(label) => match label.subscript() {
                None => self.respelled(Token::Name(label.letter)),
                Some(number) if self.ascii => format!("{}{number}", ascii_letters(label.letter)).into(),
                Some(number) => indexed(label.letter, number).into(),
            },
            Token::Blank(blank) => self.blank(blank).into(),
            _ => Self::UNICODE.as_it_is(token).map(ascii_letters).unwrap_or_default().into(),
        }
    }

    /// The width between a blank's brackets, and how much of it the answer leaves over.
    fn room(self, blank: &Blank) -> (usize, usize) {
        /// Room comes in steps, so that it does not give the answer's length away.
        const STEP: usize = 6;
        let answer: usize = blank.answer.iter().map(|&token| self.width(token)).sum();
        (answer.next_multiple_of(STEP), answer.next_multiple_of(STEP) - answer)
    }

    /// `[______]`, or the answer in brackets of the same width.
    fn blank(self, blank: &Blank) -> String {
        let (room, spare) = self.room(blank);
        if !blank.filled {
            return ["[", &"_".repeat(room), "]"].concat();
        }
        let answer = self.line(blank.answer);
        format!("[{}{answer}{}]", " ".repeat(spare / 2), " ".repeat(spare - spare / 2))
    }

    /// What `print` pushes, or `Err` with its start if that is longer than `most` bytes.
    pub fn text(self, most: usize, print: impl FnOnce(&mut Text)) -> Result<String, String> {
        let mut text = Text { plain: self, text: String::new(), most };
        print(&mut text);
        if text.is_full() { Err(text.text) } else { Ok(text.text) }
    }

    /// What `print` pushes, cut short to fit in a message.
    pub fn brief(self, print: impl FnOnce(&mut Text)) -> String {
        const LONGEST: usize = 90;
        self.text(LONGEST, print).unwrap_or_else(|start| {
            format!(
                "{}{}",
                &start[..start.floor_char_boundary(LONGEST)],
                if self.ascii { "..." } else { "…" }
            )
        })
    }
}

/// A sink that spells tokens as they come.
pub struct Text {
    plain: Plain,
    text: String,
    /// How many bytes it may have.
    most: usize,
}

impl<'a> Sink<'a> for Text {
    fn push(&mut self, token: Token<'a>) {
        if !self.is_full() {
            _ = self.plain.write(token, &mut self.text);
        }
    }

    fn is_full(&self) -> bool {
        self.text.len() > self.most
    }
}
