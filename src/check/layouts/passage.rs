//! Copies what a person typed into plain signs, and remembers where each part came from.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::character::complete::{alpha1, anychar, char, hex_digit1};
use nom::combinator::{map, map_opt, recognize, value};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::vocabulary::Vocabulary;
use crate::error::Error;
use crate::language::syntax::{lexer, respell};
use crate::letters;
use crate::source::Span;

#[derive(Clone, Default)]
pub struct Passage {
    pub text: String,
    /// The offset here and in the file of each stretch that was copied as it stood.
    origins: Vec<(usize, usize)>,
}

pub struct Copier<'c> {
    pub text: &'c str,
    pub vocabulary: &'c Vocabulary<'c>,
    /// Without a command that only LaTeX has, `\pi.pi` is a function.
    is_latex: bool,
}

type Replaced<'s> = IResult<&'s str, String, ()>;

impl Passage {
    /// The place in the file of `span`, which is a place here.
    pub fn origin(&self, span: Span) -> Span {
        let origin = |offset: usize| {
            let before = &self.origins[..self.origins.partition_point(|(here, _)| *here <= offset)];
            before.last().map_or(0, |(here, there)| there + offset - here)
        };
        Span { start: origin(span.start), end: origin(span.end) }
    }

    pub fn span(&self) -> Span {
        self.origin(Span { start: 0, end: self.text.len() })
    }

    /// `error`, which points into this text, pointing into the file.
    pub fn located(&self, error: Error) -> Error {
        error.moved(|span| self.origin(span))
    }

    /// `end`, which must be an end of its text.
    pub fn ending(&self, end: &str) -> Self {
        let start = self.text.len() - end.len();
        let later =
            self.origins.iter().filter(|(here, _)| *here > start).map(|(here, there)| (here - start, *there));
        let first = (0, self.origin(Span { start, end: start }).start);
        Self { text: end.to_owned(), origins: [first].into_iter().chain(later).collect() }
    }

    /// Without a full stop that ends it as a sentence.
    pub fn trimmed(mut self) -> Self {
        let text = self.text.trim_end();
        let length = text.strip_suffix('.').filter(|rest| !rest.ends_with('.')).unwrap_or(text).len();
        self.text.truncate(length);
        if self.text.starts_with(' ') { self.ending(self.text.trim_start()) } else { self }
    }
}

impl<'c> Copier<'c> {
    pub fn new(text: &'c str, vocabulary: &'c Vocabulary<'c>) -> Self {
        const SURE: [&str; 10] = [
            "vdash",
            "Downarrow",
            "downarrow",
            "Rightarrow",
            "rightarrow",
            "longrightarrow",
            "mapsto",
            "emptyset",
            "langle",
            "to ",
        ];
        let is_sure = |rest: &str| SURE.iter().any(|command| rest.starts_with(command));
        let is_latex =
            text.split('\\').skip(1).any(is_sure) || (!vocabulary.has_own_lexer && text.contains("\\lambda"));
        Self { text, vocabulary, is_latex }
    }

    /// The stretches of the file at `spans`, as one line. One that ends in `\` goes on in the same word.
    pub fn passage(&self, spans: impl IntoIterator<Item = Span>) -> Passage {
        let mut passage = Passage::default();
        for span in spans {
            let is_sign_of_number = passage.text.ends_with('-')
                && self.text[span.start..].starts_with(|c: char| c.is_ascii_digit());
            let cut = passage.text.strip_suffix('\\');
            if cut.is_some_and(|word| !word.is_empty() && !word.ends_with([' ', '.', '(', '[', '<'])) {
                passage.text.pop();
            } else if !passage.text.is_empty() && !is_sign_of_number {
                passage.text.push(' ');
            }
            self.copy(span, &mut passage);
        }
        if self.vocabulary.has_own_lexer {
            passage.text = respell::plain_letters(&passage.text).into_owned();
        }
        passage.trimmed()
    }

    fn copy(&self, span: Span, passage: &mut Passage) {
        let mut rest = &self.text[span.start..span.end];
        passage.origins.push((passage.text.len(), span.start));
        while let Some(first) = rest.chars().next() {
            let Some((after, plain)) = self.replaced(first, rest, &passage.text) else {
                passage.text.push(first);
                rest = &rest[first.len_utf8()..];
                continue;
            };
            passage.text.push_str(&plain);
            rest = after;
            passage.origins.push((passage.text.len(), span.end - rest.len()));
        }
    }

    /// Whether `text` opens as OCaml's `'a` does, in a system that has no such sign.
    fn is_type_variable(&self, text: &str, before: &str) -> bool {
        let has_own =
            self.vocabulary.has_own_lexer || self.vocabulary.terminals.iter().any(|own| own.contains('\''));
        !has_own && text[1..].starts_with(char::is_alphabetic) && !before.ends_with(lexer::continues_name)
    }

    /// What follows the start of `text` and what that start means, unless it means itself.
    fn replaced<'t>(&self, first: char, text: &'t str, before: &str) -> Option<(&'t str, String)> {
        let plain = match first {
            '\'' if self.is_type_variable(text, before) => return Some((&text[1..], String::new())),
            '\\' if !self.vocabulary.has_own_lexer && text.starts_with("\\u{") => return escape(text).ok(),
            '\\' | '$' | '_' if self.is_latex => return latex(text).ok(),
            ' '..='~' | '\t' => return None,
            '–' | '—' | '−' | '‐' | '‑' => '-',
            '’' => '\'',
            // A word processor makes these of `-->` and `==>`.
            '\u{F0E0}' => '→',
            '\u{F0E8}' => '⇒',
            _ if lexer::is_blank(first) => ' ',
            _ if first.is_control() => char::REPLACEMENT_CHARACTER,
            _ => return None,
        };
        let is_own = self.vocabulary.terminals.iter().any(|terminal| terminal.contains(first));
        (!is_own).then(|| (&text[first.len_utf8()..], plain.to_string()))
    }
}

/// `\u{3b1}`, as `--ascii` writes a letter.
fn escape(text: &str) -> Replaced<'_> {
    let letter = |hex| u32::from_str_radix(hex, 16).ok().and_then(char::from_u32).filter(|c| !c.is_control());
    map(map_opt(delimited(tag("\\u{"), hex_digit1, char('}')), letter), String::from).parse(text)
}

fn latex(text: &str) -> Replaced<'_> {
    const FONTS: [&str; 11] = [
        "text", "textsf", "texttt", "textrm", "textsc", "mathsf", "mathrm", "mathit", "mathtt", "mathbf",
        "mathcal",
    ];
    let braced = || delimited(char('{'), take_while_m_n(0, 80, |c| !matches!(c, '{' | '}')), char('}'));
    let in_font = map_opt((char('\\'), alpha1, braced()), |(_, font, words): (_, &str, &str)| {
        FONTS.contains(&font).then(|| words.replace("\\_", "_"))
    });
    let index = map(preceded(char('_'), braced()), |index| format!("_{index}"));
    let command = map_opt(preceded(char('\\'), alt((alpha1, recognize(anychar)))), sign);
    alt((value(String::new(), char('$')), in_font, index, command)).parse(text)
}

/// What LaTeX prints for `\name`.
fn sign(name: &str) -> Option<String> {
    Some(match name {
        "," | ";" | ":" | "!" | " " | "\\" | "quad" | "qquad" => " ".to_owned(),
        "left" | "right" | "big" | "(" | ")" => String::new(),
        "{" | "}" | "_" | "%" | "&" => name.to_owned(),
        _ => return letters::printed_by(name),
    })
}
