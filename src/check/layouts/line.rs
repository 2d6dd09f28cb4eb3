//! What every layout is read into.

use super::passage::Passage;
use crate::check::marks::{Finding, Place};
use crate::language::syntax::lexer;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Outline,
    Drawn,
    Braces,
    Latex,
}

/// One derivation, with its legend.
pub struct Lines {
    pub layout: Layout,
    /// Those with one parent are in their order.
    pub lines: Vec<Line>,
    /// The name in each heading such as `𝒟₁:`.
    pub pieces: Vec<Passage>,
    /// What else an outline may be: an axiom that is drawn with no bar, and broken over several rows.
    pub as_drawn: Option<Box<Lines>>,
    /// Whether a line that cannot be read is one wrong step. Otherwise it is an error.
    pub is_lenient: bool,
    /// What is wrong with the layout itself, where a lenient reading has gone on.
    pub flaws: Vec<Finding>,
    /// The file that it stands in, if the one that is checked inputs it.
    pub file: Option<String>,
}

/// A judgment, a side condition, a definition or a remark, however many rows it takes.
#[derive(Clone, Default)]
pub struct Line {
    pub passage: Passage,
    pub place: Place,
    /// The name of a rule or of a piece.
    pub by: Option<String>,
    /// Whether a bar or a name shows it to be a judgment.
    pub is_concluded: bool,
    pub parent: Option<usize>,
    /// Whether it is indented unlike the lines before it that have its parent.
    pub is_askew: bool,
    /// If nothing shows its parent, the lines that could be, the nearest first.
    pub hosts: Vec<usize>,
    /// The heading that it stands under.
    pub piece: Option<usize>,
    /// What is wrong with its markup, and whether that leaves its text unknown.
    pub flaw: Option<Finding>,
    pub is_garbled: bool,
}

impl Lines {
    pub fn new(layout: Layout) -> Self {
        let (lines, pieces, as_drawn, is_lenient, flaws, file) = Default::default();
        Self { layout, lines, pieces, as_drawn, is_lenient, flaws, file }
    }

    /// Adds `line` under the last heading, and gives its index.
    pub fn push(&mut self, line: Line) -> usize {
        self.lines.push(Line { piece: self.pieces.len().checked_sub(1), ..line });
        self.lines.len() - 1
    }

    /// Adds `passage` as a heading, if it is one.
    pub fn push_heading(&mut self, passage: &Passage) -> bool {
        let name = heading(&passage.text).map(|name| {
            let mut kept = passage.clone();
            kept.text.truncate(name.len());
            kept
        });
        name.map(|name| self.pieces.push(name)).is_some()
    }
}

/// The name in `𝒟₁:` or `𝒟₁ =`.
pub fn heading(text: &str) -> Option<&str> {
    lexer::word(text).ok().filter(|(rest, _)| matches!(rest.trim_start(), ":" | "=")).map(|(_, name)| name)
}

/// The two sides of `name = body`.
pub fn definition(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix("where ").unwrap_or(text).trim_start();
    let rest = lexer::word(text.strip_prefix('\'').unwrap_or(text)).ok()?.0.trim_start_matches(['′', '″']);
    let (name, sign) = (&text[..text.len() - rest.len()], rest.trim_start());
    let body = sign.strip_prefix(":=").or(sign.strip_prefix('='))?;
    (!body.starts_with(['>', '=']) && !matches!(name, "true" | "false")).then(|| (name, body.trim_start()))
}

/// Whether `text` is dots that stand for what is left out.
pub fn is_omission(text: &str) -> bool {
    matches!(text, "⋮" | "…" | "⋯" | "...")
}
