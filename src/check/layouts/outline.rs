//! The outline: one judgment a row, with its premises indented beneath it.

use super::line::{Layout, Line, Lines, definition};
use super::passage::{Copier, Passage};
use super::rows::{Row, turnstile};
use crate::check::marks::Place;
use crate::language::syntax::lexer::is_blank;

pub fn read(rows: &[Row], copier: &Copier) -> Lines {
    let (mut lines, has_dashes) = (Lines::new(Layout::Outline), has_dashes_for_bullets(rows, copier));
    // The lines that the next may belong to, each with its indentation and that of its premises.
    let mut open: Vec<(usize, usize, Option<usize>)> = Vec::new();
    for row in rows.iter().filter(|row| !is_decoration(row.said())) {
        let passage = copier.passage([row.span_of(without_bullet(row.said(), has_dashes))]);
        if passage.text.is_empty() {
            continue;
        }
        if matches!(passage.text.trim_end_matches(':'), "where" | "Where") || lines.push_heading(&passage) {
            open.clear();
            continue;
        }
        let indent = row.indent();
        while open.pop_if(|(_, outer, _)| *outer >= indent).is_some() {}
        let is_askew =
            open.last_mut().is_some_and(|(.., premises)| *premises.get_or_insert(indent) != indent);
        let (parent, place) =
            (open.last().map(|(parent, ..)| *parent), Place { line: row.number, column: None });
        let index = lines.push(Line { parent, is_askew, place, ..justified(passage, copier) });
        open.push((index, indent, None));
    }
    lines
}

/// The line for `passage`, with any rule's name taken off its end.
pub fn justified(mut passage: Passage, copier: &Copier) -> Line {
    let (said, by) = copier.vocabulary.justified(&passage.text);
    let is_prose = by.is_some() && copier.vocabulary.is_prose(said);
    let (length, by) = (said.trim_end().len(), by.filter(|_| !is_prose).map(str::to_owned));
    passage.text.truncate(if is_prose { passage.text.len() } else { length });
    Line { passage, is_concluded: by.is_some(), by, ..Line::default() }
}

/// Nothing, or a line under a heading.
pub fn is_decoration(text: &str) -> bool {
    text.is_empty() || (text.len() >= 3 && text.chars().all(|c| "-=─*".contains(c)))
}

/// Whether a `-` that opens a row is a bullet. Were it a minus, some premise would have none.
fn has_dashes_for_bullets(rows: &[Row], copier: &Copier) -> bool {
    let mut premises =
        rows.iter().filter(|row| row.indent() > 0 && copier.vocabulary.has_judgment_sign(row.text));
    premises.all(|row| {
        without_bullet(row.said(), true).len() < row.said().len() || definition(row.said()).is_some()
    })
}

fn without_bullet(text: &str, has_dashes: bool) -> &str {
    let Some((mark, rest)) = text.split_once(is_blank) else { return text };
    let rest = rest.trim_start_matches(is_blank);
    let is_number = |mark: &str| {
        let digits = mark.strip_suffix(['.', ')']).unwrap_or("");
        let digits = digits.strip_prefix('Q').unwrap_or(digits);
        digits.starts_with(|c: char| c.is_ascii_digit())
            && digits.chars().all(|c| c.is_ascii_digit() || c == '.')
    };
    let is_bullet = match mark {
        "-" | "–" | "—" => has_dashes,
        // A dot before the turnstile is the empty environment.
        "*" | "+" | "•" | "◦" | "▪" | "‣" | "·" => turnstile(rest).is_none_or(|sign| sign.start > 0),
        _ => is_number(mark),
    };
    if is_bullet { rest } else { text }
}
