//! Words in TeX, where each character must stay the text that it is.

use std::fmt::{self, Display, Formatter, Write};

use super::signs::tight;
use super::{Dialect, Face, Tex};
use crate::letters::{self, Reading, Segment};

impl Tex<'_> {
    /// For math mode.
    pub(super) fn word(self, word: &str, face: Face, out: &mut Formatter) -> fmt::Result {
        let is_plain = word.bytes().all(|c| c == b'_' || c.is_ascii_alphanumeric());
        // Text in math takes the shape of the text around it, which in a theorem is italic.
        match (face, self.dialect) {
            (Face::Italic, _) if is_plain => write!(out, "\\mathit{{{}}}", escaped(word)),
            // A course's command may set its argument as math or as text, and these two are right in both.
            (Face::Own(command), _) if is_plain => write!(out, "{command}{{{}}}", escaped(word)),
            (Face::Own(command), _) => write!(out, "{command}{{\\text{{{}}}}}", escaped(word)),
            (Face::Upright, Dialect::Latex) => write!(out, "\\textup{{{}}}", escaped(word)),
            (Face::Bold, Dialect::Latex) => write!(out, "\\textup{{\\bfseries {}}}", escaped(word)),
            (Face::Sans, Dialect::Latex) => write!(out, "\\textup{{\\textsf{{{}}}}}", escaped(word)),
            (Face::Italic, Dialect::Latex) => write!(out, "\\textit{{{}}}", escaped(word)),
            (Face::Upright, Dialect::Web) => for_web("text", word, out),
            (Face::Bold, Dialect::Web) => for_web("textbf", word, out),
            (Face::Sans, Dialect::Web) => for_web("textsf", word, out),
            (Face::Italic, Dialect::Web) => for_web("textit", word, out),
        }
    }
}

/// `\command{word}`. MathJax reads no escapes in text, so they stand outside it.
fn for_web(command: &str, word: &str, out: &mut Formatter) -> fmt::Result {
    let is_special = |c: char| "\\{}$&#%_^~<>`*".contains(c);
    word.split_inclusive(is_special).try_for_each(|run| {
        let plain = run.strip_suffix(is_special).unwrap_or(run);
        if !plain.is_empty() {
            write!(out, "\\{command}{{{plain}}}")?;
        }
        match run[plain.len()..].chars().next() {
            None => Ok(()),
            Some('^') => out.write_str("\\hat{\\ }"),
            Some('`') => out.write_str("\\grave{\\ }"),
            Some('\\') => out.write_str("{\\backslash}"),
            Some(c) => tight(c).fmt(out),
        }
    })
}

/// `words` for LaTeX's text mode, in any engine and font encoding.
pub fn text(words: &str) -> impl Display {
    fmt::from_fn(move |out| in_text(&letters::segments(words, Reading::Words)).fmt(out))
}

pub(super) fn in_text(parts: &[Segment]) -> impl Display {
    let character = |c: char| match letters::sign(c).filter(|_| c == '-' || !c.is_ascii()) {
        Some(sign) => format!("\\ensuremath{{{}}}", sign.tex.replace('[', "{[}").replace(']', "{]}")),
        None => c.into(),
    };
    let script = move |index: &str| String::from_iter(index.chars().map(character));
    fmt::from_fn(move |out| {
        parts.iter().try_for_each(|part| match part {
            Segment::Word(word) | Segment::Foreign(word) => escaped(word).fmt(out),
            Segment::Letter(c) | Segment::Sign(c) => out.write_str(&character(*c)),
            Segment::Accented(c, accent) => {
                write!(out, "\\ensuremath{{\\{}{{{}}}}}", accent.math.unwrap_or_default(), tight(*c))
            }
            Segment::Subscript(index) => write!(out, "\\textsubscript{{{}}}", script(index)),
            Segment::Superscript(index) => write!(out, "\\textsuperscript{{{}}}", script(index)),
            Segment::Prime => out.write_str("\\ensuremath{'}"),
        })
    })
}

fn escaped(word: &str) -> impl Display {
    fmt::from_fn(move |out| {
        let mut previous = ' ';
        word.chars().try_for_each(|c| match (std::mem::replace(&mut previous, c), c) {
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
            _ => match (letters::accented(c), letters::LATIN.iter().find(|(letter, _)| *letter == c)) {
                (Some(('i', accent)), _) if accent.command != "c" => {
                    write!(out, "\\{}{{\\i}}", accent.command)
                }
                (Some((base, accent)), _) => write!(out, "\\{}{{{base}}}", accent.command),
                (_, Some((_, command))) => write!(out, "\\{command}{{}}"),
                _ => out.write_char(c),
            },
        })
    })
}
