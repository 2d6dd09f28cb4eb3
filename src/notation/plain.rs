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

    pub fn write(self, token: Token, out: &mut impl Write) -> fmt::Result {
        out.write_str(&self.spelled(token))
    }

    pub fn line(self, line: &[Token]) -> String {
        let mut text = String::new();
        line.iter().for_each(|&token| _ = self.write(token, &mut text));
        text
    }

    pub fn width(self, token: Token) -> usize {
        match token {
            Token::Blank(blank) => "[]".len() + self.room(blank).0,
            _ => self.spelled(token).width(),
        }
    }

    fn spelled(self, token: Token<'_>) -> Cow<'_, str> {
        match token {
            Token::Gap(Gap::Dot, _) | Token::Outputs | Token::Learned(_) | Token::Known | Token::Room(_) => {
                "".into()
            }
            Token::Gap(Gap::Wide, _) => "   ".into(),
            Token::Gap(_, _) => " ".into(),
            Token::Symbol("−") => "-".into(),
            Token::Digits(digits) => digits.into(),
            Token::Symbol(symbol) if self.ascii => match ascii_symbol(symbol) {
                known if known.is_ascii() => known.into(),
                other => ascii_signs(other).into(),
            },
            Token::Name(name) if self.ascii => escaped(name).into(),
            Token::Symbol(text)
            | Token::Keyword(text)
            | Token::Name(text)
            | Token::Meta(text)
            | Token::Text(text)
            | Token::Note(text)
            | Token::Rule(&Rule { name: text, .. }) => {
                if self.ascii {
                    ascii_letters(text).into()
                } else {
                    text.into()
                }
            }
            Token::Alert(text) => format!("{} {text}", if self.ascii { "!!" } else { "✗" }).into(),
            Token::Label(label) => match label.subscript() {
                None => self.spelled(Token::Name(label.letter)),
                Some(number) if self.ascii => format!("{}{number}", ascii_letters(label.letter)).into(),
                Some(number) => indexed(label.letter, number).into(),
            },
            Token::Blank(blank) => self.blank(blank).into(),
            Token::Run(line) => self.line(line).into(),
            Token::Veiled(line) => self.spelled(line[0]),
        }
    }

    /// The width between a blank's brackets, and how much of it the answer leaves over.
    fn room(self, blank: &Blank) -> (usize, usize) {
        let answer: usize = blank.answer.iter().map(|&token| self.width(token)).sum();
        let room = answer.max(blank.room as usize);
        (room, room - answer)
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
