//! Tokens in HTML. `templates/html/math.css` gives the classes their fonts.

use std::fmt::{self, Display, Formatter, Write};

use askama::filters::{Html as Escaping, escape};

use crate::derivation::Rule;
use crate::letters::Segment;
use crate::notation::{BlankName, Gap, Label, LabelKind, Token, glyphs};
use crate::render::writer::number;

#[derive(Clone, Copy)]
pub struct Html {
    pub label_scale: f32,
    /// Whether labels and rule names link to their definitions.
    pub links: bool,
    /// Whether a blank is a field to type in.
    pub has_fields: bool,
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
            Token::Outputs | Token::Learned(_) | Token::Known | Token::Gap(Gap::Dot, _) => Ok(()),
            Token::Room(ems) => write!(out, "<span style=\"margin-left:{}em\"></span>", number(ems)),
            Token::Gap(Gap::Wide, _) => out.write_str("<span class=\"wide\"> </span>"),
            Token::Gap(_, _) => out.write_char(' '),
            Token::Symbol("-") => out.write_char('−'),
            Token::Symbol(letter @ ("λ" | "μ")) => write!(out, "<var>{letter}</var>"),
            Token::Symbol("≠") if cfg!(feature = "pictures") => {
                out.write_str("<span class=\"not\" role=\"img\" aria-label=\"≠\">=</span>")
            }
            Token::Symbol(_) | Token::Digits(_) | Token::Text(_) | Token::Name(_) | Token::Meta(_) => {
                segments(token).fmt(out)
            }
            Token::Keyword(_) => write!(out, "<b>{}</b>", segments(token)),
            Token::Veiled(line) => {
                let width = |token| glyphs::width(token, self.label_scale);
                self.math(&[line[0], Token::Room(width(token) - width(line[0]))]).fmt(out)
            }
            Token::Label(label) if self.links && label.kind != LabelKind::Given => {
                write!(out, "<a href=\"#{}\">{}</a>", anchor(label), self.unlinked().label(&token))
            }
            Token::Label(Label { kind: LabelKind::Piece | LabelKind::Given, number, .. }) => {
                write!(out, "<span class=\"piece-name\">D</span><sub>{number}</sub>")
            }
            Token::Label(_) => segments(token).fmt(out),
            Token::Rule(rule) if self.links => {
                write!(out, "<a href=\"#{}\">{}</a>", rule_anchor(rule), self.unlinked().label(&token))
            }
            Token::Rule(_) => write!(out, "<small>{}</small>", segments(token)),
            Token::Note(_) => write!(out, "<small class=\"note\">{}</small>", segments(token)),
            Token::Alert(words) => write!(out, "<strong>{}</strong>", text(words)),
            Token::Run(line) => self.math(line).fmt(out),
            Token::Blank(blank) if self.has_fields => {
                let (name, width) = (blank.name, number(glyphs::room(blank, self.label_scale)));
                let Some(label) = blank_label(name) else { return Ok(()) };
                let manner = "autocomplete=\"off\" autocapitalize=\"off\" spellcheck=\"false\"";
                write!(
                    out,
                    "<input class=\"blank\" name=\"{name}\" aria-label=\"{}\" size=\"1\" style=\"min-width:{width}em\" {manner}>",
                    text(&label)
                )
            }
            Token::Blank(blank) => {
                let answer = self.math(if blank.filled { blank.answer } else { &[] });
                let label = blank_label(blank.name).filter(|_| !blank.filled);
                let named = label
                    .map(|label| format!(" role=\"img\" aria-label=\"blank for {}\"", text(&label)))
                    .unwrap_or_default();
                write!(
                    out,
                    "<span class=\"blank\" style=\"min-width:{}em\"{named}>{answer}</span>",
                    number(glyphs::room(blank, self.label_scale))
                )
            }
        }
    }
}

/// What a screen reader calls a blank. More room for the one before it has no name.
fn blank_label(name: BlankName) -> Option<String> {
    Some(match name {
        BlankName::Overflow => return None,
        BlankName::Slot(step, slot) => format!("part {} of step {}", slot + 1, step.0 + 1),
        BlankName::Rule(step) => format!("the rule of step {}", step.0 + 1),
        BlankName::Bound(number, letter, _) => format!("a value in {letter}{number}"),
    })
}

/// The `id` of the definition of `label`.
pub fn anchor(label: Label) -> impl Display {
    let sort = match label.kind {
        LabelKind::Defined => "name",
        LabelKind::Term => "term",
        LabelKind::Value => "value",
        LabelKind::Map => "env",
        LabelKind::Note => "note",
        LabelKind::Piece | LabelKind::Given => "piece",
    };
    // Maps of different sorts are each numbered from 1.
    let letters = label.letter.chars().filter(move |&c| label.kind == LabelKind::Map && c != 'σ');
    fmt::from_fn(move |out| {
        write!(out, "{sort}-{}", label.number)?;
        letters.clone().try_for_each(|c| write!(out, "-{:x}", u32::from(c)))
    })
}

/// The `id` of `rule` in a page's key. A character that an address could misread is given by its number.
pub fn rule_anchor(rule: &Rule) -> String {
    let mut anchor = String::from("rule-");
    rule.key.chars().for_each(|c| match c.is_ascii_alphanumeric() || c == '-' {
        true => anchor.push(c),
        false => anchor += &format!("_{:x}_", u32::from(c)),
    });
    anchor
}

/// The text of `token`. Only the letters of a name are italic.
fn segments(token: Token) -> impl Display {
    let script = |index: &str| text(&index.replace('-', "−").replace('*', "∗")).to_string();
    fmt::from_fn(move |out| {
        token.segments().iter().try_for_each(|part| match part {
            Segment::Letter(c) if c.is_ascii() || c.is_lowercase() => write!(out, "<var>{c}</var>"),
            Segment::Letter(c) | Segment::Sign(c) => text(c.encode_utf8(&mut [0; 4])).fmt(out),
            // The embedded fonts have no combining accents.
            Segment::Accented(c, accent) => {
                write!(out, "<em>{}{}</em>", text(c.encode_utf8(&mut [0; 4])), accent.combining)
            }
            Segment::Word(word) if token.is_name() || matches!(token, Token::Note(_)) => {
                write!(out, "<i>{}</i>", text(word))
            }
            Segment::Word(word) => text(word).fmt(out),
            Segment::Subscript(index) => write!(out, "<sub>{}</sub>", script(index)),
            Segment::Superscript(index) => write!(out, "<sup>{}</sup>", script(index)),
            Segment::Prime => out.write_str("<sup>′</sup>"),
            Segment::Foreign(word) => write!(out, "<bdi>{}</bdi>", text(word)),
        })
    })
}

fn text(words: &str) -> impl Display {
    let Ok(escaped) = escape(words, Escaping);
    escaped
}
