//! Tokens in HTML. `templates/html/math.css` gives the classes their fonts.

use std::fmt::{self, Display, Formatter, Write};

use askama::filters::{Html as Escaping, escape};

use crate::notation::letters::{self, Part};
use crate::notation::{Gap, Label, Sort, Token, glyphs};
use crate::render::writer::number;

#[derive(Clone, Copy)]
pub struct Html {
    pub label_scale: f32,
    /// Whether labels and rule names link to their definitions.
    pub links: bool,
}

impl Html {
    pub fn math(self, line: &[Token]) -> impl Display {
        fmt::from_fn(move |out| line.iter().try_for_each(|&token| self.token(token, out)))
    }

    pub fn label(self, label: &Token) -> impl Display {
        self.math(std::slice::from_ref(label))
    }

    pub fn unlinked(self) -> Self {
        Self { links: false, ..self }
    }

    fn token(self, token: Token, out: &mut Formatter) -> fmt::Result {
        match token {
            Token::Value | Token::Gap(Gap::Dot) => Ok(()),
            Token::Gap(Gap::Wide) => out.write_str("<span class=\"wide\"> </span>"),
            Token::Gap(_) => out.write_char(' '),
            Token::Symbol("-") => out.write_char('−'),
            Token::Symbol(letter @ ("λ" | "μ")) => write!(out, "<var>{letter}</var>"),
            Token::Symbol("≠") if cfg!(feature = "pictures") => {
                out.write_str("<span class=\"not\">=</span>")
            }
            Token::Symbol(words) | Token::Digits(words) | Token::Text(words) => text(words).fmt(out),
            Token::Keyword(word) => write!(out, "<b>{}</b>", text(word)),
            Token::Name(text) | Token::Meta(text) => name(text, out),
            Token::Label(label) if self.links => {
                write!(out, "<a href=\"#{}\">{}</a>", anchor(label), self.unlinked().label(&token))
            }
            Token::Label(label) => {
                if label.sort == Sort::Piece {
                    out.write_str("<span class=\"piece-name\">D</span>")
                } else {
                    name(label.letter, out)
                }?;
                label.subscript().map_or(Ok(()), |index| write!(out, "<sub>{index}</sub>"))
            }
            Token::Rule(rule, _) if self.links => {
                write!(out, "<a href=\"#rule-{}\">{}</a>", rule.name(), self.unlinked().label(&token))
            }
            Token::Rule(_, words) => write!(out, "<small>{}</small>", text(words)),
            Token::Alert(words) => write!(out, "<strong>{}</strong>", text(words)),
            Token::Blank(blank) => {
                let answer = self.math(if blank.filled { blank.answer } else { &[] });
                write!(
                    out,
                    "<span class=\"blank\" style=\"min-width:{}em\">{answer}</span>",
                    number(glyphs::room(blank, self.label_scale))
                )
            }
        }
    }
}

/// The `id` of the definition of `label`.
pub fn anchor(label: Label) -> impl Display {
    let sort = match label.sort {
        Sort::Defined => "name",
        Sort::Term => "term",
        Sort::Value => "value",
        Sort::Environment => "env",
        Sort::Piece => "piece",
    };
    fmt::from_fn(move |out| write!(out, "{sort}-{}", label.number))
}

fn name(name: &str, out: &mut Formatter) -> fmt::Result {
    letters::parts(name).iter().try_for_each(|part| match part {
        Part::Letter(c) if c.is_uppercase() && !c.is_ascii() => out.write_char(*c),
        Part::Letter(c) => write!(out, "<var>{c}</var>"),
        Part::Word(word) => write!(out, "<i>{}</i>", text(word)),
        Part::Subscript(index) => write!(out, "<sub>{index}</sub>"),
        Part::Prime => out.write_str("<sup>′</sup>"),
        Part::Foreign(word) => write!(out, "<bdi>{}</bdi>", text(word)),
    })
}

fn text(words: &str) -> impl Display {
    let Ok(escaped) = escape(words, Escaping);
    escaped
}
