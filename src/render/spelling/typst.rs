//! Tokens in Typst's math mode.

use std::fmt::{self, Display, Formatter, Write};

use crate::notation::letters::{self, Part};
use crate::notation::{Gap, Sort, Token};
use crate::render::writer::number;

#[derive(Clone, Copy)]
pub struct Typst {
    pub label_scale: f32,
}

impl Typst {
    pub fn math(self, line: &[Token]) -> impl Display {
        fmt::from_fn(move |out| {
            for (index, &token) in line.iter().enumerate() {
                let (before, after) = (line[..index].last(), line.get(index + 1));
                match token {
                    // Typst keeps a space beside quoted words, and drops it elsewhere.
                    Token::Gap(Gap::Word) if before.into_iter().chain(after).any(is_quoted) => {
                        out.write_char(' ')
                    }
                    // Two letters in a row would be read as one variable's name.
                    Token::Name(_) | Token::Meta(_) | Token::Label(_)
                        if matches!(before, Some(Token::Symbol("λ" | "μ"))) =>
                    {
                        out.write_str(if is_quoted(&token) { "#none;" } else { " " })
                            .and_then(|()| self.token(token, out))
                    }
                    _ => self.token(token, out),
                }?;
            }
            Ok(())
        })
    }

    pub fn label(self, label: &Token) -> impl Display {
        self.math(std::slice::from_ref(label))
    }

    fn token(self, token: Token, out: &mut Formatter) -> fmt::Result {
        match token {
            Token::Value | Token::Gap(Gap::Dot) => Ok(()),
            Token::Gap(Gap::Word) => out.write_str(" space "),
            Token::Gap(Gap::Wide) => out.write_str(" wide "),
            Token::Gap(_) => out.write_char(' '),
            Token::Symbol(sign) => out.write_str(symbol(sign)),
            Token::Keyword(word) => write!(out, "sans({})", quoted(word)),
            Token::Name(text) | Token::Meta(text) => name(text, None, out),
            Token::Digits(digits) => out.write_str(digits),
            Token::Label(label) if label.sort == Sort::Piece => write!(out, "cal(D)_({})", label.number),
            Token::Label(label) => name(label.letter, label.subscript(), out),
            Token::Rule(_, text) => write!(out, "#text(0.8em, {})", quoted(text)),
            Token::Text(text) => write!(out, "upright({})", quoted(text)),
            Token::Alert(text) => write!(out, "bold({})", quoted(text)),
            Token::Blank(blank) => {
                // Versions of Typst differ on the baseline of a box that holds text, so an empty one makes the room.
                const STRUT: &str = "#box(height: 1.7em, baseline: 0.6em);";
                let width = number(crate::notation::glyphs::room(blank, self.label_scale));
                let answer = self.math(if blank.filled { blank.answer } else { &[] });
                write!(
                    out,
                    "{STRUT}#box(width: {width}em, height: 0.7em, outset: (top: 0.4em, bottom: 0.6em), stroke: 0.4pt, align(center + bottom, box(${answer}$)));"
                )
            }
        }
    }
}

fn is_quoted(token: &Token) -> bool {
    match token {
        Token::Keyword(_) | Token::Text(_) | Token::Alert(_) => true,
        Token::Name(text) | Token::Meta(text) => is_word(text),
        Token::Label(label) => label.sort == Sort::Defined && is_word(label.letter),
        _ => false,
    }
}

fn is_word(name: &str) -> bool {
    matches!(letters::parts(name)[..], [Part::Word(_) | Part::Foreign(_), ..])
}

fn name(name: &str, index: Option<u32>, out: &mut Formatter) -> fmt::Result {
    let mut parts = letters::parts(name);
    parts.extend(index.map(|index| Part::Subscript(index.to_string())));
    parts.iter().enumerate().try_for_each(|(nth, part)| {
        let is_script = matches!(part, Part::Prime | Part::Subscript(_));
        match parts[..nth].last() {
            None | Some(Part::Subscript(_)) if is_script => out.write_str("\"\"")?,
            Some(Part::Letter(_)) if !is_script => out.write_str("#none;")?,
            _ => {}
        }
        match part {
            Part::Letter(c) => out.write_char(*c),
            Part::Word(word) => write!(out, "italic({})", quoted(word)),
            Part::Subscript(index) if index.bytes().all(|c| c.is_ascii_digit()) => write!(out, "_({index})"),
            Part::Subscript(index) => {
                write!(out, "_({})", index.chars().map(String::from).collect::<Vec<_>>().join(" "))
            }
            Part::Prime => out.write_char('\''),
            Part::Foreign(word) => write!(out, "upright({})", quoted(word)),
        }
    })
}

fn quoted(text: &str) -> impl Display {
    fmt::from_fn(move |out| {
        write!(out, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace(char::is_control, " "))
    })
}

/// Brackets are escaped so that they need not pair up on each line, and commas so that they do not
/// separate arguments.
fn symbol(symbol: &'static str) -> &'static str {
    match symbol {
        "(" => "\\(",
        ")" => "\\)",
        "[" => "\\[",
        "]" => "\\]",
        "⟨" => "\\⟨",
        "⟩" => "\\⟩",
        "," => "\\,",
        "." => "\\.",
        "@" => "\\@",
        "\\" => "\\\\",
        "−" => "class(\"normal\", -)",
        "!" => "class(\"normal\", !)",
        "?" => "class(\"normal\", ?)",
        "/" => "class(\"binary\", \\/)",
        "%" => "class(\"binary\", %)",
        "&&" => "class(\"binary\", \\&\\&)",
        "||" => "class(\"binary\", ‖)",
        "·" => "class(\"normal\", ⋅)",
        "•" => "class(\"normal\", ∙)",
        "∘" => "class(\"normal\", ∘)",
        "⊥" => "class(\"normal\", ⊥)",
        _ => symbol,
    }
}
