//! Tokens in TeX's math mode.

mod needs;
mod signs;
mod words;

use std::fmt::{self, Display, Formatter, Write};

pub use needs::Needs;
pub use words::text;

use crate::derivation::Rule;
use crate::letters::{self, Reading, Segment, Spacing};
use crate::notation::{Blank, Faces, Gap, Token, glyphs};
use crate::options::Macros;
use crate::render::writer::number;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Latex,
    /// What KaTeX, MathJax and pandoc all know.
    Web,
}

#[derive(Clone, Copy)]
pub struct Tex<'m> {
    pub dialect: Dialect,
    pub macros: &'m Macros,
    /// The size of rule names that the layout was measured with.
    pub label_scale: f32,
    /// The command that sets a rule's name in that size.
    pub label_size: &'static str,
    /// The command for the size of a judgment.
    pub size: &'static str,
}

impl<'m> Tex<'m> {
    /// Math that may start a row of an array, where `\\` or `\begin` would take a `[` for its own.
    pub fn row(self, line: &[Token]) -> impl Display {
        let is_taken = matches!(line.first(), Some(Token::Symbol(sign)) if sign.starts_with(['[', '⟦']));
        fmt::from_fn(move |out| write!(out, "{}{}", if is_taken { "{}" } else { "" }, self.math(line)))
    }

    /// `line` for math mode.
    pub fn math(self, line: &[Token]) -> impl Display {
        fmt::from_fn(move |out| {
            line.iter().enumerate().try_for_each(|(index, &token)| {
                // A letter's command must not run into the next name.
                let may_run_on = |before: &Token| {
                    before.is_name()
                        || matches!(before, Token::Keyword(word) | Token::Text(word) if !word.is_ascii())
                };
                if token.is_name() && line[..index].last().is_some_and(may_run_on) {
                    out.write_char(' ')?;
                }
                let is_seen = |next: &&Token| {
                    !matches!(next, Token::Gap(Gap::Dot, _) | Token::Learned(_) | Token::Known)
                };
                let next = || line[index + 1..].iter().find(is_seen);
                match (self.own(token), token) {
                    (Some((own, scripts)), Token::Symbol(_))
                        if !scripts.is_empty() && super::infix(line, index) == Spacing::Relation =>
                    {
                        write!(out, "\\mathrel{{{own}}}{}", self.segments(&scripts, Face::Italic, true))
                    }
                    (Some((own, scripts)), _) => self.course_sign(own, &scripts, next(), out),
                    (None, Token::Symbol(sign)) => self.symbol(sign, super::infix(line, index), next(), out),
                    (None, _) => self.token(token, out),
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
            Token::Rule(Rule { name, .. }) => self.rule_name(name).fmt(out),
            Token::Run([Token::Rule(Rule { name, .. }), rest @ ..]) => {
                write!(out, "{}{{{}${}$}}", self.rule_name(name), self.size, self.math(rest))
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

    /// The course's own LaTeX for `token`, and the scripts that follow it: its `σ` serves for `σ₁′` too.
    fn own(self, token: Token<'_>) -> Option<(&'m str, Vec<Segment<'_>>)> {
        if self.macros.signs.is_empty() || matches!(token, Token::Name(_) | Token::Rule(_) | Token::Note(_)) {
            return None;
        }
        let (text, reading) = token.text()?;
        let mut parts = token.segments();
        let stem = |&(sign, _): &(&str, &str)| {
            let stem = letters::segments(sign, reading);
            parts.strip_prefix(&stem[..]).is_some_and(|rest| rest.iter().all(Segment::is_script))
        };
        let fitting = self.macros.all_signs().filter(|(sign, _)| text.starts_with(sign)).filter(stem);
        let (sign, own) = fitting.min_by_key(|(sign, _)| text.len() - sign.len())?;
        Some((own, parts.split_off(letters::segments(sign, reading).len())))
    }

    /// It stands bare where it can, so that it is spaced as in the course's own formulas.
    fn course_sign(
        self,
        own: &str,
        scripts: &[Segment],
        next: Option<&Token>,
        out: &mut Formatter,
    ) -> fmt::Result {
        let before = if own.starts_with(char::is_alphabetic) { " " } else { "" };
        match (scripts, next) {
            ([], Some(next)) if next.is_name() => write!(out, "{before}{own} "),
            ([], _) => write!(out, "{before}{own}"),
            _ => write!(out, "{{{own}}}{}", self.segments(scripts, Face::Italic, true)),
        }
    }

    fn token(self, token: Token, out: &mut Formatter) -> fmt::Result {
        let set = |face, out: &mut Formatter| self.segments(&token.segments(), face, false).fmt(out);
        let is_plain = |word: &str| word.bytes().all(|c| c.is_ascii_alphanumeric());
        match token {
            Token::Outputs | Token::Learned(_) | Token::Known | Token::Gap(Gap::Dot, _) => Ok(()),
            Token::Room(ems) => self.space(ems).fmt(out),
            Token::Gap(Gap::Word, _) => out.write_str("\\ "),
            Token::Gap(Gap::Wide, _) => out.write_str(" \\qquad "),
            Token::Gap(_, _) => out.write_char(' '),
            Token::Keyword(_) if let Some(command) = &self.macros.keyword => set(Face::Own(command), out),
            Token::Keyword(word) if is_plain(word) => write!(out, "\\mathsf{{{word}}}"),
            Token::Keyword(_) => set(Face::Sans, out),
            Token::Name(_) if let Some(command) = &self.macros.name => set(Face::Own(command), out),
            Token::Name(_) | Token::Meta(_) | Token::Label(_) => set(Face::Italic, out),
            Token::Digits(digits) if is_plain(digits) => out.write_str(digits),
            Token::Rule(&Rule { name, .. }) if self.dialect == Dialect::Latex => {
                write!(out, "\\textup{{{} {}}}", self.label_size, self.rule_name(name))
            }
            Token::Rule(_) => {
                write!(
                    out,
                    "{{{} {}}}",
                    self.label_size,
                    self.segments(&token.segments(), Face::Upright, false)
                )
            }
            Token::Symbol(_) | Token::Text(_) | Token::Digits(_) => set(Face::Upright, out),
            Token::Note(words) if self.dialect == Dialect::Latex => {
                write!(out, "\\textnormal{{\\itshape{} {}}}", self.label_size, text(words))
            }
            Token::Note(_) => write!(
                out,
                "{{{} {}}}",
                self.label_size,
                self.segments(&token.segments(), Face::Italic, false)
            ),
            Token::Alert(_) => set(Face::Bold, out),
            Token::Run(line) => write!(out, "{{{}}}", self.math(line)),
            Token::Veiled(line) => {
                let (shown, hidden) = line.split_at(1);
                write!(out, "\\rlap{{${}$}}\\hphantom{{{}}}", self.math(shown), self.math(hidden))
            }
            Token::Blank(blank) => {
                let side = || self.space(self.padding(blank));
                let answer = self.math(if blank.filled { blank.answer } else { &[] });
                // pandoc and GitHub refuse a phantom. The one row of a matrix is as tall.
                let (open, close) = match self.dialect {
                    Dialect::Latex if blank.height() > 2.0 => ("\\vphantom{\\Big(}", ""),
                    Dialect::Latex => ("\\vphantom{\\big(}", ""),
                    Dialect::Web => ("\\begin{matrix}", "\\end{matrix}"),
                };
                write!(out, "\\boxed{{{open}{}{answer}{}{close}}}", side(), side())
            }
        }
    }

    /// The room on either side of a blank's answer.
    fn padding(self, blank: &Blank) -> f32 {
        /// What `\boxed` adds on each side.
        const FRAME: f32 = 0.34;
        let (shown, size) = (Token::Run(if blank.filled { blank.answer } else { &[] }), self.label_scale);
        let answer = glyphs::width(shown, size) + Faces::of(self.macros).excess(shown, size);
        ((glyphs::room(blank, size) - answer) / 2.0 - FRAME).max(0.0)
    }

    /// For text mode, which a command such as `\mathsf` must leave.
    fn rule_name(self, name: &str) -> impl Display {
        fmt::from_fn(move |out| {
            let parts = letters::segments(name, Reading::Rule);
            match &self.macros.rule {
                None => words::in_text(&parts).fmt(out),
                Some(own) if own.starts_with("\\math") => {
                    write!(out, "${}$", self.segments(&parts, Face::Own(own), false))
                }
                Some(own) => write!(out, "{own}{{{}}}", words::in_text(&parts)),
            }
        })
    }
}

/// What the words of a token are set in.
#[derive(Clone, Copy, PartialEq)]
enum Face<'m> {
    Upright,
    Italic,
    Sans,
    Bold,
    /// A command of the course's.
    Own(&'m str),
}
