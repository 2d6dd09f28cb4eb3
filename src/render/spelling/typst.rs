//! Tokens in Typst's math mode.

use std::fmt::{self, Display, Formatter, Write};

use crate::derivation::Rule;
use crate::letters::{self, Segment};
use crate::notation::{Gap, LabelKind, Token};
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
                // Two letters in a row would be read as one variable's name.
                if before.is_some_and(|before| before.is_name() || matches!(before, Token::Symbol("λ" | "μ")))
                {
                    match token {
                        _ if is_quoted(&token) => out.write_str("#none;")?,
                        Token::Symbol(sign) if symbol(sign).is_some() && !matches!(sign, "λ" | "μ") => {}
                        Token::Gap(..) | Token::Outputs => {}
                        _ => out.write_char(' ')?,
                    }
                }
                match token {
                    // Typst keeps a space beside quoted words, and drops it elsewhere.
                    Token::Gap(Gap::Word, _) if before.into_iter().chain(after).any(is_quoted) => {
                        out.write_char(' ')
                    }
                    Token::Symbol(sign)
                        if symbol(sign).is_none()
                            && super::is_infix(line, index)
                            && let Some(Token::Gap(gap @ (Gap::Relation | Gap::Operator), _)) = after =>
                    {
                        let class = if *gap == Gap::Relation { "relation" } else { "binary" };
                        write!(out, "class(\"{class}\", upright({}))", quoted(sign))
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
            Token::Outputs | Token::Learned(_) | Token::Known | Token::Gap(Gap::Dot, _) => Ok(()),
            Token::Room(ems) => write!(out, " #h({}em) ", number(ems)),
            Token::Gap(Gap::Word, _) => out.write_str(" space "),
            Token::Gap(Gap::Wide, _) => out.write_str(" wide "),
            Token::Gap(_, _) => out.write_char(' '),
            Token::Symbol(sign) => match symbol(sign) {
                Some(known) => out.write_str(known),
                None => write!(out, "class(\"normal\", upright({}))", quoted(sign)),
            },
            Token::Keyword(word) => write!(out, "sans({})", quoted(word)),
            Token::Name(text) | Token::Meta(text) => name(text, None, out),
            Token::Digits(digits) if digits.bytes().all(|c| c.is_ascii_digit()) => out.write_str(digits),
            Token::Label(label) if label.kind == LabelKind::Piece => write!(out, "cal(D)_({})", label.number),
            Token::Label(label) => name(label.letter, label.subscript(), out),
            Token::Rule(&Rule { name: text, .. }) => write!(out, "#text(0.8em, {})", quoted(text)),
            Token::Text(text) | Token::Digits(text) => write!(out, "upright({})", quoted(text)),
            Token::Alert(text) => write!(out, "bold({})", quoted(text)),
            Token::Run(line) => self.math(line).fmt(out),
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
        Token::Label(label) => label.kind == LabelKind::Defined && is_word(label.letter),
        _ => false,
    }
}

fn is_word(name: &str) -> bool {
    matches!(letters::segments(name)[..], [Segment::Word(_) | Segment::Foreign(_), ..])
}

fn name(name: &str, index: Option<u32>, out: &mut Formatter) -> fmt::Result {
    let mut parts = letters::segments(name);
    parts.extend(index.map(|index| Segment::Subscript(index.to_string())));
    parts.iter().enumerate().try_for_each(|(nth, part)| {
        let is_script = matches!(part, Segment::Prime | Segment::Subscript(_));
        match parts[..nth].last() {
            None | Some(Segment::Subscript(_)) if is_script => out.write_str("\"\"")?,
            Some(Segment::Letter(_)) if !is_script => out.write_str("#none;")?,
            _ => {}
        }
        match part {
            Segment::Letter(c) => out.write_char(*c),
            Segment::Word(word) => write!(out, "italic({})", quoted(word)),
            Segment::Subscript(index) if index.bytes().all(|c| c.is_ascii_digit()) => {
                write!(out, "_({index})")
            }
            Segment::Subscript(index) => {
                write!(out, "_({})", index.chars().map(String::from).collect::<Vec<_>>().join(" "))
            }
            Segment::Prime => out.write_char('\''),
            Segment::Foreign(word) => write!(out, "upright({})", quoted(word)),
        }
    })
}

fn quoted(text: &str) -> impl Display {
    fmt::from_fn(move |out| {
        out.write_char('"')?;
        text.chars().try_for_each(|c| match c {
            '\\' | '"' => write!(out, "\\{c}"),
            _ => out.write_char(if c.is_control() { ' ' } else { c }),
        })?;
        out.write_char('"')
    })
}

/// Brackets are escaped so that they need not pair up on each line, and commas so that they do not
/// separate arguments.
fn symbol(symbol: &str) -> Option<&str> {
    Some(match symbol {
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
        "::=" => "class(\"relation\", upright(\"::=\"))",
        "/" => "class(\"binary\", \\/)",
        "%" => "class(\"binary\", %)",
        "&&" => "class(\"binary\", \\&\\&)",
        "||" => "class(\"binary\", ‖)",
        "·" => "class(\"normal\", ⋅)",
        "•" => "class(\"normal\", ∙)",
        "∘" => "class(\"normal\", ∘)",
        "⊥" => "class(\"normal\", ⊥)",
        "+" | "-" | "=" | "<" | ">" | ":=" | "λ" | "μ" | "×" | "≠" | "≤" | "≥" | "≡" | "⊢" | "∈" | "⇒"
        | "⇓" | "⇑" | "⟹" | "↓" | "→" | "⟶" | "←" | "↦" | "↪" | "∅" | "…" | "⋮" => {
            symbol
        }
        _ => return None,
    })
}
