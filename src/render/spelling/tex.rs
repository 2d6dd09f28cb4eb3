//! Tokens in TeX's math mode.

use std::fmt::{self, Display, Formatter, Write};

use crate::derivation::Rule;
use crate::letters::{self, Segment};
use crate::notation::{Gap, LabelKind, Token};
use crate::render::writer::number;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Latex,
    /// What KaTeX, MathJax and pandoc all know.
    Web,
}

#[derive(Clone, Copy)]
pub struct Tex {
    pub dialect: Dialect,
    /// The size of rule names that the layout was measured with.
    pub label_scale: f32,
    /// The command that sets a rule's name in that size.
    pub label_size: &'static str,
    /// The command for the size of a judgment.
    pub size: &'static str,
}

impl Tex {
    /// Math that may start a row of an array, where `\\` or `\begin` would take a `[` or a `*` for its own.
    pub fn row(self, line: &[Token]) -> impl Display {
        let is_taken = matches!(line.first(), Some(Token::Symbol(sign)) if sign.starts_with(['[', '⟦', '*']));
        fmt::from_fn(move |out| write!(out, "{}{}", if is_taken { "{}" } else { "" }, self.math(line)))
    }

    /// `line` for math mode.
    pub fn math(self, line: &[Token]) -> impl Display {
        fmt::from_fn(move |out| {
            line.iter().enumerate().try_for_each(|(index, &token)| {
                // A Greek letter's command must not run into the next name.
                if token.is_name() && line[..index].last().is_some_and(|before| before.is_name()) {
                    out.write_char(' ')?;
                }
                let Token::Symbol(sign) = token else { return self.token(token, out) };
                let mut next = line[index + 1..].iter().filter(|next| {
                    !matches!(next, Token::Gap(Gap::Dot, _) | Token::Learned(_) | Token::Known)
                });
                match (symbol(sign), next.next()) {
                    // Under babel's Spanish, a bare dot before a digit is a decimal comma.
                    (Some("."), Some(Token::Digits(_))) => out.write_str("{.}"),
                    // TeX spaces a sign by its kind, and the layout by the gaps that a course wrote around it.
                    (Some(known), Some(Token::Gap(Gap::Operator, _)))
                        if !is_spaced(sign) && super::is_infix(line, index) && letters::is_operator(sign) =>
                    {
                        write!(out, "\\mathbin{{{known}}}")
                    }
                    (Some(known), Some(next))
                        if !matches!(next, Token::Gap(Gap::Relation | Gap::Operator | Gap::Arrow, _))
                            && is_spaced(sign) =>
                    {
                        write!(out, "{{{known}}}")
                    }
                    // A command's name must not run into a letter.
                    (Some(command), Some(next))
                        if next.is_name() && command.ends_with(char::is_alphabetic) =>
                    {
                        write!(out, "{command} ")
                    }
                    (Some(known), _) => out.write_str(known),
                    (None, Some(Token::Gap(Gap::Relation, _))) if super::is_infix(line, index) => {
                        write!(out, "\\mathrel{{{}}}", self.signs(sign))
                    }
                    (None, Some(Token::Gap(Gap::Operator, _))) if super::is_infix(line, index) => {
                        write!(out, "\\mathbin{{{}}}", self.signs(sign))
                    }
                    (None, _) => self.signs(sign).fmt(out),
                }
            })
        })
    }

    /// A rule's name, or the blank for one, for math mode.
    pub fn label(self, label: &Token) -> impl Display {
        self.math(std::slice::from_ref(label))
    }

    /// The same for text mode, in whatever size is in force.
    pub fn text_label(self, label: &Token) -> impl Display {
        fmt::from_fn(move |out| match label {
            Token::Rule(Rule { name, .. }) => text(name).fmt(out),
            Token::Run([Token::Rule(Rule { name, .. }), rest @ ..]) => {
                write!(out, "{}{{{}${}$}}", text(name), self.size, self.math(rest))
            }
            _ => write!(out, "{}${}$", self.size, self.label(label)),
        })
    }

    /// So many ems of white. pandoc reads only a whole number, so the web gets points, at ten to the em.
    pub fn space(self, ems: f32) -> impl Display {
        fmt::from_fn(move |out| match self.dialect {
            Dialect::Latex => write!(out, "\\hspace{{{}em}}", number(ems)),
            Dialect::Web => write!(out, "\\hspace{{{}pt}}", (ems * 10.0).round()),
        })
    }

    fn token(self, token: Token, out: &mut Formatter) -> fmt::Result {
        match token {
            Token::Outputs | Token::Learned(_) | Token::Known | Token::Gap(Gap::Dot, _) => Ok(()),
            Token::Room(ems) => self.space(ems).fmt(out),
            Token::Gap(Gap::Word, _) => out.write_str("\\ "),
            Token::Gap(Gap::Wide, _) => out.write_str(" \\qquad "),
            Token::Gap(_, _) => out.write_char(' '),
            Token::Symbol(sign) => self.signs(sign).fmt(out),
            Token::Keyword(word) if word.bytes().all(|c| c.is_ascii_alphanumeric()) => {
                write!(out, "\\mathsf{{{word}}}")
            }
            Token::Keyword(word) => self.words("textsf", word).fmt(out),
            Token::Name(name) | Token::Meta(name) => self.name(name, None, out),
            Token::Digits(digits) if digits.bytes().all(|c| c.is_ascii_digit()) => out.write_str(digits),
            Token::Label(label) if label.kind == LabelKind::Piece => {
                write!(out, "\\mathcal{{D}}{}", subscript(&label.number.to_string()))
            }
            Token::Label(label) => self.name(label.letter, label.subscript(), out),
            Token::Rule(&Rule { name, .. }) if self.dialect == Dialect::Latex => {
                write!(out, "\\textup{{{} {}}}", self.label_size, text(name))
            }
            Token::Rule(&Rule { name, .. }) => {
                write!(out, "{{{} {}}}", self.label_size, self.words("text", name))
            }
            Token::Text(words) | Token::Digits(words) => self.words("text", words).fmt(out),
            Token::Alert(words) => self.words("textbf", words).fmt(out),
            Token::Run(line) => write!(out, "{{{}}}", self.math(line)),
            Token::Blank(blank) => {
                let side = || self.space(super::padding(blank, self.label_scale, 0.34));
                let answer = self.math(if blank.filled { blank.answer } else { &[] });
                // pandoc and GitHub refuse a phantom. The one row of a matrix is as tall.
                let (open, close) = match self.dialect {
                    Dialect::Latex => ("\\vphantom{\\big(}", ""),
                    Dialect::Web => ("\\begin{matrix}", "\\end{matrix}"),
                };
                write!(out, "\\boxed{{{open}{}{answer}{}{close}}}", side(), side())
            }
        }
    }

    /// A sign that has no entry of its own: each character by its command, or else as text.
    fn signs(self, signs: &str) -> impl Display {
        fmt::from_fn(move |out| {
            signs.split_inclusive(|_| true).try_for_each(|sign| {
                let command = sign.chars().next().and_then(math_character);
                let plain = [(":", ":"), ("|", "\\vert")]
                    .into_iter()
                    .find(|(known, _)| *known == sign)
                    .map(|(_, tex)| tex.to_owned());
                match symbol(sign).map(str::to_owned).or(command).or(plain) {
                    Some(command) => write!(out, "{{{command}}}"),
                    None => self.words("text", sign).fmt(out),
                }
            })
        })
    }

    fn name(self, name: &str, index: Option<u32>, out: &mut Formatter) -> fmt::Result {
        let mut parts = letters::segments(name);
        parts.extend(index.map(|index| Segment::Subscript(index.to_string())));
        for (nth, part) in parts.iter().enumerate() {
            let is_script = |part: &Segment| matches!(part, Segment::Prime | Segment::Subscript(_));
            // One base takes one run of primes and one subscript.
            let follows_scripts = nth >= 2 && is_script(&parts[nth - 1]) && is_script(&parts[nth - 2]);
            let is_run = *part == Segment::Prime && parts[..nth].last() == Some(&Segment::Prime);
            let is_second =
                matches!((part, parts[..nth].last()), (Segment::Subscript(_), Some(Segment::Subscript(_))));
            if is_script(part) && !is_run && (nth == 0 || follows_scripts || is_second) {
                out.write_str("{}")?;
            }
            match part {
                Segment::Letter(c) => match letters::greek_name(*c) {
                    Some(greek) if matches!(parts.get(nth + 1), Some(Segment::Letter(_))) => {
                        write!(out, "\\{greek} ")
                    }
                    Some(greek) => write!(out, "\\{greek}"),
                    None => out.write_char(*c),
                },
                Segment::Word(word) if word.bytes().all(|c| c == b'_' || c.is_ascii_alphanumeric()) => {
                    write!(out, "\\mathit{{{}}}", word.replace('_', "\\_"))
                }
                Segment::Word(word) => self.words("textit", word).fmt(out),
                Segment::Subscript(index) => subscript(index).fmt(out),
                Segment::Prime => out.write_char('\''),
                Segment::Foreign(word) => self.words("text", word).fmt(out),
            }?;
        }
        Ok(())
    }

    /// `\command{words}`. MathJax reads no escapes in text, so on the web they stand outside it.
    fn words(self, command: &'static str, words: &str) -> impl Display {
        fmt::from_fn(move |out| {
            if self.dialect == Dialect::Latex {
                // Text in math takes the shape of the text around it, which in a theorem is italic.
                return match command {
                    "text" => write!(out, "\\textup{{{}}}", text(words)),
                    "textbf" => write!(out, "\\textup{{\\bfseries {}}}", text(words)),
                    "textsf" => write!(out, "\\textup{{\\textsf{{{}}}}}", text(words)),
                    _ => write!(out, "\\{command}{{{}}}", text(words)),
                };
            }
            let is_special = |c: char| {
                !c.is_ascii_alphanumeric() && ("\\{}$&#%_^~<>`*".contains(c) || math_character(c).is_some())
            };
            for run in words.split_inclusive(is_special) {
                let plain = run.strip_suffix(is_special).unwrap_or(run);
                if !plain.is_empty() {
                    write!(out, "\\{command}{{{plain}}}")?;
                }
                match run[plain.len()..].chars().next() {
                    None => Ok(()),
                    Some('\\') => out.write_str("{\\backslash}"),
                    Some('^') => out.write_str("\\hat{\\ }"),
                    Some('`') => out.write_str("\\grave{\\ }"),
                    Some('~') => out.write_str("{\\sim}"),
                    Some('*') => out.write_str("{\\ast}"),
                    Some(c @ ('<' | '>')) => write!(out, "{{{c}}}"),
                    Some(c) => write!(out, "{{{}}}", math_character(c).unwrap_or_else(|| format!("\\{c}"))),
                }?;
            }
            Ok(())
        })
    }
}

fn subscript(index: &str) -> impl Display {
    fmt::from_fn(
        move |out| if index.len() == 1 { write!(out, "_{index}") } else { write!(out, "_{{{index}}}") },
    )
}

/// The command for a character that only math mode has.
fn math_character(c: char) -> Option<String> {
    letters::greek_name(c).map(|name| format!("\\{name}")).or_else(|| {
        letters::known_symbol(c).and_then(symbol).or_else(|| letters::command_for(c)).map(str::to_owned)
    })
}

/// `words` for LaTeX's text mode, in any engine and font encoding.
pub fn text(words: &str) -> impl Display {
    fmt::from_fn(move |out| {
        let mut previous = ' ';
        words.chars().try_for_each(|c| match (std::mem::replace(&mut previous, c), c) {
            (_, '{' | '}' | '$' | '&' | '#' | '%' | '_') => write!(out, "\\{c}"),
            (_, '\\') => out.write_str("\\textbackslash{}"),
            (_, '^') => out.write_str("\\textasciicircum{}"),
            (_, '~') => out.write_str("\\textasciitilde{}"),
            (_, '<') => out.write_str("\\textless{}"),
            (_, '>') => out.write_str("\\textgreater{}"),
            (_, '|') => out.write_str("\\textbar{}"),
            (_, '"') => out.write_str("\\texttt{\\char34}"),
            // Brackets would end an optional argument, and the pairs are ligatures.
            (_, '[' | ']') | ('-', '-') | ('!' | '?' | '`', '`') => write!(out, "{{{c}}}"),
            _ if c.is_control() => out.write_char(' '),
            _ if c.is_ascii() => out.write_char(c),
            _ => match (
                math_character(c),
                letters::accented(c),
                letters::LATIN.iter().find(|(letter, _)| *letter == c),
            ) {
                (Some(command), ..) => write!(out, "\\ensuremath{{{command}}}"),
                (_, Some(('i', accent)), _) if accent.command != "c" => {
                    write!(out, "\\{}{{\\i}}", accent.command)
                }
                (_, Some((base, accent)), _) => write!(out, "\\{}{{{base}}}", accent.command),
                (.., Some((_, command))) => write!(out, "\\{command}{{}}"),
                _ => out.write_char(c),
            },
        })
    })
}

/// Whether TeX puts space around the [`symbol`] for `sign`, as it does around an operator or a relation.
fn is_spaced(sign: &str) -> bool {
    letters::is_relation(sign)
        || [
            "×", "/", "%", "&&", "||", "≠", "≤", "≥", "≡", "⊢", "∈", "←", "+", "-", "=", "<", ">", ":=",
            "::=",
        ]
        .contains(&sign)
}

/// The spelling of a sign whose spacing TeX is known to get right.
fn symbol(symbol: &str) -> Option<&str> {
    Some(match symbol {
        "λ" => "\\lambda",
        "μ" => "\\mu",
        "−" => "{-}",
        "×" => "\\times",
        "/" => "\\mathbin{/}",
        "%" => "\\mathbin{\\%}",
        "&&" => "\\mathbin{\\&\\&}",
        "||" => "\\mathbin{\\vert\\vert}",
        "!" => "{!}",
        "?" => "{?}",
        "≠" => "\\neq",
        "≤" => "\\leq",
        "≥" => "\\geq",
        "≡" => "\\equiv",
        "⟨" => "\\langle",
        "⟩" => "\\rangle",
        "⊢" => "\\vdash",
        "∈" => "\\in",
        "⇒" => "\\Rightarrow",
        "⇓" => "\\Downarrow",
        "⇑" => "\\Uparrow",
        "⟹" => "\\Longrightarrow",
        "↓" => "\\downarrow",
        "→" => "\\rightarrow",
        "⟶" => "\\longrightarrow",
        "←" => "\\leftarrow",
        "↦" => "\\mapsto",
        "↪" => "\\hookrightarrow",
        "∅" => "\\emptyset",
        "·" => "{\\cdot}",
        "•" => "{\\bullet}",
        "∘" => "{\\circ}",
        "⊥" => "\\bot",
        "…" => "\\ldots",
        "⋮" => "\\vdots",
        "\\" => "\\backslash",
        "(" | ")" | "[" | "]" | "," | ";" | "." | "@" | "+" | "-" | "=" | "<" | ">" | ":=" | "::=" => symbol,
        _ => return None,
    })
}
