//! Tokens in Typst's math mode.

use std::fmt::{self, Display, Formatter, Write};

use crate::derivation::Rule;
use crate::letters::{self, Accent, Reading, Segment, Spacing};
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
                if before.is_some_and(|before| ends_in_letter(*before)) {
                    match token {
                        _ if is_quoted(&token) => out.write_str("#none;")?,
                        Token::Symbol(sign)
                            if symbol(sign).is_none_or(|known| known.starts_with("class")) =>
                        {
                            out.write_str("#none;")?
                        }
                        Token::Symbol(sign) if !matches!(sign, "λ" | "μ") => {}
                        Token::Gap(..) | Token::Outputs => {}
                        _ => out.write_char(' ')?,
                    }
                }
                match token {
                    // Beside a quoted sign, it would keep the white on both sides of `space` too.
                    Token::Gap(Gap::Word, _) if before.into_iter().chain(after).any(is_quoted_sign) => {
                        out.write_str("#h(0.33em);")
                    }
                    // Typst keeps a space beside quoted words, and drops it elsewhere.
                    Token::Gap(Gap::Word, _) if before.into_iter().chain(after).any(is_quoted) => {
                        out.write_char(' ')
                    }
                    Token::Symbol(sign) if symbol(sign).is_none() => {
                        let class = match super::infix(line, index) {
                            Spacing::Relation => "relation",
                            Spacing::Operator => "binary",
                            Spacing::None => "normal",
                        };
                        write!(out, "class(\"{class}\", {})", signs(sign))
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
            Token::Symbol(sign) => out.write_str(symbol(sign).unwrap_or_default()),
            Token::Keyword(_) => segments(&token.segments(), "sans").fmt(out),
            Token::Name(_) | Token::Meta(_) => segments(&token.segments(), "italic").fmt(out),
            Token::Veiled(line) => self.math(&line[..1]).fmt(out),
            Token::Digits(digits) if digits.bytes().all(|c| c.is_ascii_digit()) => out.write_str(digits),
            Token::Label(label) if matches!(label.kind, LabelKind::Piece | LabelKind::Given) => {
                write!(out, "cal(D)_({})", label.number)
            }
            Token::Label(_) => segments(&token.segments(), "italic").fmt(out),
            Token::Rule(_) if token.segments().iter().any(Segment::is_script) => {
                write!(out, "#text(0.8em, ${}$)", segments(&token.segments(), "upright"))
            }
            Token::Rule(&Rule { name: text, .. }) => write!(out, "#text(0.8em, {})", quoted(text)),
            Token::Text(text) | Token::Digits(text) => write!(out, "upright({})", quoted(text)),
            Token::Note(text) => write!(
                out,
                "#text(0.8em, font: \"New Computer Modern\", style: \"italic\", {})",
                quoted(text)
            ),
            Token::Alert(text) => write!(out, "bold({})", quoted(text)),
            Token::Run(line) => self.math(line).fmt(out),
            Token::Blank(blank) => {
                // Versions of Typst differ on the baseline of a box that holds text, so an empty one makes the room.
                let below = blank.height() / 2.0 - 0.25;
                let (strut, above, below) =
                    (number(blank.height() + 0.1), number(below - 0.2), number(below));
                let width = number(crate::notation::glyphs::room(blank, self.label_scale));
                let answer = self.math(if blank.filled { blank.answer } else { &[] });
                write!(
                    out,
                    "#box(height: {strut}em, baseline: {below}em);#box(width: {width}em, height: 0.7em, outset: (top: {above}em, bottom: {below}em), stroke: 0.4pt, align(center + bottom, box(${answer}$)));"
                )
            }
        }
    }
}

fn ends_in_letter(token: Token) -> bool {
    match token {
        Token::Symbol(sign) => matches!(sign, "λ" | "μ"),
        Token::Keyword(word) => word.ends_with(|c| letters::greek_name(c).is_some()),
        _ => token.is_name(),
    }
}

fn is_quoted_sign(token: &Token) -> bool {
    matches!(token, Token::Symbol(sign) if symbol(sign).is_none())
}

fn is_quoted(token: &Token) -> bool {
    match token {
        Token::Text(_) | Token::Note(_) | Token::Alert(_) => true,
        Token::Keyword(_) | Token::Name(_) | Token::Meta(_) | Token::Label(_) => {
            matches!(token.segments()[..], [Segment::Word(_) | Segment::Foreign(_), ..])
        }
        _ => false,
    }
}

/// A sign that has no spelling of its own, as one upright text with its scripts.
fn signs(sign: &str) -> String {
    let parts = letters::segments(sign, Reading::Sign);
    match parts.iter().any(|part| part.is_script() || matches!(part, Segment::Accented(..))) {
        true => segments(&parts, "upright").to_string(),
        false if letters::lone_letter(sign).is_some() => sign.to_owned(),
        false => format!("upright({})", quoted(&sign.replace('*', "∗").replace('~', "∼"))),
    }
}

/// `parts`, with their words in `face`.
fn segments(parts: &[Segment], face: &str) -> impl Display {
    let character =
        |c: char| match c.is_ascii_alphanumeric() || c == '+' || c == '-' || letters::greek_name(c).is_some()
        {
            true => c.to_string(),
            false => format!(
                "class(\"normal\", {})",
                quoted(if c == '*' { '∗' } else { c }.encode_utf8(&mut [0; 4]))
            ),
        };
    let script = move |index: &str| match index {
        _ if index.bytes().all(|c| c.is_ascii_digit()) => index.to_owned(),
        _ if letters::is_word(index) => format!("italic({})", quoted(index)),
        _ => Vec::from_iter(index.chars().map(character)).join(" "),
    };
    fmt::from_fn(move |out| {
        parts.iter().enumerate().try_for_each(|(nth, part)| {
            match (parts[..nth].last(), part) {
                (Some(Segment::Subscript(_)), Segment::Superscript(_)) if nth == 2 => {}
                (None | Some(Segment::Subscript(_) | Segment::Superscript(_)), _) if part.is_script() => {
                    out.write_str("\"\"")?
                }
                (Some(Segment::Letter(_)), _) if !part.is_script() => out.write_str("#none;")?,
                _ => {}
            }
            match part {
                Segment::Letter(c) | Segment::Sign(c) => out.write_str(&character(*c)),
                Segment::Accented(c, accent) if accent.combining == Accent::OVERLINE => {
                    write!(out, "overline({})", character(*c))
                }
                Segment::Accented(c, accent) => {
                    write!(out, "accent({}, {})", character(*c), accent.combining.escape_unicode())
                }
                Segment::Word(word) => write!(out, "{face}({})", quoted(word)),
                Segment::Subscript(index) => write!(out, "_({})", script(index)),
                Segment::Superscript(index) => write!(out, "^({})", script(index)),
                Segment::Prime => out.write_char('\''),
                Segment::Foreign(word) => write!(out, "upright({})", quoted(word)),
            }
        })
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
