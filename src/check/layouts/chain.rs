//! The chain of a reduction: a first term, and each further one after an arrow. A term may go on in indented rows.

use rustc_hash::FxHashSet;

use super::line::{Line, definition};
use super::passage::{Copier, Passage};
use super::remarks::Remarks;
use super::rows::{self, Row};
use super::vocabulary::words;
use super::{braces, drawn, outline};
use crate::check::marks::Place;
use crate::respell::latex;
use crate::source::{self, Span};

pub const ALIGN: &str = "\\begin{align";

/// One reduction, with its legend.
#[derive(Default)]
pub struct Chain {
    pub links: Vec<Link>,
    pub legend: Vec<Line>,
    /// Whether it may as well be one judgment, broken before its arrow.
    pub may_be_judgment: bool,
}

pub struct Link {
    pub place: Place,
    /// Empty for the first.
    pub arrow: String,
    pub term: Passage,
    /// The names of its rules, or `?`.
    pub by: Option<String>,
}

pub struct Arrows {
    /// The longest first.
    pub spellings: Vec<String>,
    /// Whether a term may hold one too, as `int → int` does.
    pub are_in_terms: bool,
}

/// A row, or what lies between two arrows in one.
#[derive(Clone, Copy)]
struct Stretch<'t> {
    row: Row<'t>,
    indent: usize,
    arrow: Option<&'t str>,
    opens_row: bool,
}

/// The reductions in the copier's text. Unless it `is_sure` to be one, a tree or a lone judgment is none.
pub fn read(copier: &Copier, arrows: &Arrows, is_sure: bool) -> Vec<Chain> {
    let (rows, vocabulary) = (rows::of(copier.text), copier.vocabulary);
    let leading = || rows.iter().filter(|row| arrows.opening(row.said()).is_some());
    let deepest = leading().map(|row| row.indent() + 1).min().filter(|_| arrows.are_in_terms);
    let split = |&row| arrows.stretches(row, deepest.unwrap_or(usize::MAX), copier);
    let stretches = Vec::from_iter(rows.iter().flat_map(split));
    let inside = Vec::from_iter(stretches.iter().filter(|it| !it.opens_row).map(|it| it.row.number));
    let is_chain = leading().next().is_some() || matches!(inside[..], [first, .., last] if first == last);
    if !(is_chain || is_sure) || drawn::is_used(&rows, vocabulary) || braces::is_used(&rows, vocabulary) {
        return Vec::new();
    }
    // The links of each reduction, and the rows around it.
    let (mut all, mut apart) = (Vec::<(Vec<Vec<Stretch>>, Vec<Stretch>)>::new(), Vec::new());
    for stretch in stretches {
        let open = all.last_mut().and_then(|(links, _)| links.last_mut()).filter(|_| apart.is_empty());
        match open {
            _ if stretch.arrow.is_some() => {
                let first = first_term(&mut apart, copier);
                if !first.is_empty() || all.is_empty() {
                    all.last_mut().into_iter().for_each(|(_, around)| around.append(&mut apart));
                    all.push((vec![first], Vec::new()));
                }
                all.last_mut().into_iter().for_each(|(links, around)| {
                    around.append(&mut apart);
                    links.push(vec![stretch]);
                });
            }
            Some(link) if !stretch.said().is_empty() && stretch.indent > link[0].indent => link.push(stretch),
            _ => apart.push(stretch),
        }
    }
    if all.is_empty() {
        let end = apart.iter().position(|it| definition(it.said()).is_some() && it.indent == 0);
        let after = apart.split_off(end.unwrap_or(apart.len()));
        all.push((vec![first_term(&mut apart, copier)], after));
    }
    all.last_mut().into_iter().for_each(|(_, around)| around.append(&mut apart));
    all.iter()
        .filter(|(links, _)| links.iter().any(|it| !it.is_empty()))
        .map(|(links, around)| chain(links, around, copier))
        .collect()
}

/// Takes the last paragraph off the rows that stand `apart`, without its headings.
fn first_term<'t>(apart: &mut Vec<Stretch<'t>>, copier: &Copier) -> Vec<Stretch<'t>> {
    let end = apart.iter().rposition(|it| !it.said().is_empty()).map_or(0, |last| last + 1);
    let is_heading = |it: &Stretch| {
        outline::is_decoration(it.said()) || (it.indent == 0 && copier.vocabulary.is_title(it.said()))
    };
    let mut start = apart[..end.saturating_sub(1)].iter().rposition(is_heading).map_or(0, |last| last + 1);
    while start + 1 < end && apart[start].indent == 0 && definition(apart[start].said()).is_some() {
        start += 1;
    }
    apart.drain(start..end).collect()
}

fn chain(links: &[Vec<Stretch>], around: &[Stretch], copier: &Copier) -> Chain {
    let names = FxHashSet::from_iter(links[0].iter().chain(around).flat_map(|it| words(it.said())));
    let remarks = Remarks { copier, names };
    let link = |stretches: &Vec<Stretch>| {
        let opening = stretches.first().or(links.get(1).and_then(|next| next.first()));
        let (arrow, spans) = (stretches.first().and_then(|it| it.arrow), stretches.iter().map(Stretch::span));
        let (term, by) = remarks.parted(spans, arrow.is_some());
        let place = Place { line: opening.map_or(1, |it| it.row.number), column: None };
        Link { place, arrow: arrow.unwrap_or_default().to_owned(), term, by }
    };
    let may_be_judgment =
        matches!(links, [first, second] if first.first().is_some_and(|it| it.indent < second[0].indent));
    Chain { links: links.iter().map(link).collect(), legend: legend(around, copier), may_be_judgment }
}

/// The names of a legend are set flush right, and a body goes on in rows that are indented further.
fn legend(rows: &[Stretch], copier: &Copier) -> Vec<Line> {
    let sign = |it: &Stretch| {
        definition(&copier.passage([it.span()]).text).map(|(name, _)| it.indent + name.chars().count())
    };
    let rows = Vec::from_iter(rows.iter().flat_map(|row| row.columns(|rest| sign(rest).is_some())));
    let mut entries: Vec<Vec<&Stretch>> = Vec::new();
    let is_said = |it: &&Stretch| {
        it.said().contains(char::is_alphanumeric)
            && !it.said().trim_end_matches(':').eq_ignore_ascii_case("where")
    };
    for row in rows.iter().filter(|it| it.indent > 0 && !it.said().is_empty() || is_said(it)) {
        let goes_on = |entry: &&mut Vec<&Stretch>| {
            row.indent > entry[0].indent && sign(entry[0]).is_some_and(|own| sign(row) != Some(own))
        };
        match entries.last_mut().filter(goes_on) {
            Some(entry) => entry.push(row),
            None => entries.push(vec![row]),
        }
    }
    let line = |entry: Vec<&Stretch>| Line {
        place: Place { line: entry[0].row.number, column: None },
        passage: copier.passage(entry.into_iter().map(Stretch::span)),
        ..Line::default()
    };
    entries.into_iter().map(line).collect()
}

impl<'t> Stretch<'t> {
    fn said(&self) -> &'t str {
        self.row.said()
    }

    /// Its parts, where a wide space stands before what `opens_column`.
    fn columns(&self, opens_column: impl Fn(&Self) -> bool) -> Vec<Self> {
        const LONGEST_NAME: usize = 60;
        let (text, mut starts) = (self.row.text, vec![0]);
        let part = |start: usize, end: usize| Self {
            row: Row { start: self.row.start + start, text: text[start..end].trim_end(), ..self.row },
            ..*self
        };
        for (at, _) in
            text.match_indices("   ").filter(|&(at, _)| at > 0 && !text[..at].ends_with([' ', '=']))
        {
            starts.extend(opens_column(&part(at, text.floor_char_boundary(at + LONGEST_NAME))).then_some(at));
        }
        starts.push(text.len());
        starts.windows(2).map(|ends| part(ends[0], ends[1])).collect()
    }

    fn span(&self) -> Span {
        self.row.span_of(self.said())
    }
}

impl Arrows {
    /// The arrow that `text` opens with, and what follows it and any star.
    fn opening<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let command = text.starts_with('\\').then(|| latex::commands(text).next()).flatten();
        let length = match command {
            Some(("", name, _)) => {
                latex::printed(name).filter(|sign| self.spellings.contains(sign)).map(|_| name.len() + 1)
            }
            _ => self.spellings.iter().find(|arrow| text.starts_with(*arrow)).map(String::len),
        };
        let (arrow, rest) = text.split_at(length?);
        let is_word = arrow.ends_with(char::is_alphabetic) && rest.starts_with(char::is_alphabetic);
        let rest = rest.strip_prefix('*').or(rest.strip_prefix("^*")).unwrap_or(rest);
        // Right after an arrow, `\ ` is LaTeX's space and no `λ`.
        (!is_word).then(|| (arrow, rest.trim_start_matches("{}").trim_start_matches("\\ ")))
    }

    /// `row`, cut at each arrow that is outside all brackets. One that opens it counts only up to the `deepest` indent.
    fn stretches<'t>(&self, row: Row<'t>, deepest: usize, copier: &Copier) -> Vec<Stretch<'t>> {
        let (said, indent) = (row.said(), row.indent());
        let part = |from: &'t str, until: &'t str, arrow, opens_row| {
            let (start, text) = (row.span_of(from).start, from[..from.len() - until.len()].trim_end());
            Stretch { row: Row { start, text, ..row }, indent, arrow, opens_row }
        };
        let (mut arrow, mut from) = self
            .opening(said)
            .filter(|_| indent <= deepest)
            .map_or((None, said), |(arrow, rest)| (Some(arrow), rest));
        let is_title = copier.vocabulary.is_title(said.split('\\').next().unwrap_or(said));
        let may_cut = !self.are_in_terms && (arrow.is_some() || !is_title);
        let (mut stretches, mut depth, mut is_angled) = (Vec::new(), 0, from.trim_start().starts_with('<'));
        for (at, c) in said.char_indices().filter(|_| may_cut) {
            depth += i32::from("([{⟨".contains(c)) - i32::from(")]}⟩".contains(c));
            // `<c, x -> 1>` has no brackets that could be counted.
            let is_apart = c == ' ' && depth == 0 && (!is_angled || said[..at].trim_end().ends_with('>'));
            let here = &said[at..];
            if let Some((next, rest)) =
                (is_apart && here.len() <= from.len()).then(|| self.opening(&here[1..])).flatten()
            {
                stretches.push(part(from, here, arrow, stretches.is_empty()));
                (arrow, from, is_angled) = (Some(next), rest, rest.trim_start().starts_with('<'));
            }
        }
        stretches.push(part(from, "", arrow, stretches.is_empty()));
        stretches
    }
}

/// If `text` has LaTeX's `align`, only the cells of those, each in its old place.
pub fn without_alignment(text: &str) -> Option<String> {
    let (mut kept, mut is_inside) = (String::with_capacity(text.len()), false);
    for (_, whole) in source::lines(text.contains(ALIGN).then_some(text)?) {
        let line = whole.trim_end_matches(['\r', '\n']);
        is_inside &= !line.contains("\\end{align");
        // `derive` sets a heading, such as a student's name, as a row of words alone.
        let is_heading = line.trim().starts_with("\\textup{") && line.trim().ends_with("} {}&");
        let shown = if is_inside && !is_heading { cells(line) } else { " ".repeat(line.len()) };
        kept.extend([&shown, &whole[line.len()..]]);
        is_inside |= line.contains(ALIGN);
    }
    Some(kept)
}

/// A row of an `align`, with blanks for its markup.
fn cells(line: &str) -> String {
    const MARKUP: [&str; 10] = [
        "\\\\*",
        "\\\\",
        "{}&",
        "\\qquad",
        "\\quad",
        "\\footnotesize",
        "\\scriptsize",
        "\\small",
        "\\ &",
        "&\\ ",
    ];
    let blanked = |line: String, markup: &str| line.replace(markup, &" ".repeat(markup.len()));
    let line = MARKUP.into_iter().fold(with_plain_boxes(line).replace("\\vert\\vert", "||        "), blanked);
    Vec::from_iter(line.split("\\&").map(|part| part.replace('&', " "))).join("\\&")
}

/// `line` with each box as it is in plain text, and with blanks for what only takes room. All else keeps its place.
fn with_plain_boxes(line: &str) -> String {
    // For each open brace, where its command starts and what that is.
    let (mut plain, mut open) = (line.to_owned(), Vec::new());
    for (at, brace) in line.match_indices(['{', '}']).filter(|(at, _)| !line[..*at].ends_with('\\')) {
        if brace == "{" {
            let command =
                ["\\boxed", "\\hspace", "\\vphantom"].into_iter().find(|it| line[..at].ends_with(it));
            open.push(command.map(|command| (at - command.len(), command)));
            continue;
        }
        match open.pop().flatten() {
            Some((start, "\\boxed")) => {
                plain.replace_range(start..start + "\\boxed{".len(), "[      ");
                plain.replace_range(at..=at, "]");
            }
            Some((start, _)) if !open.is_empty() => {
                plain.replace_range(start..=at, &" ".repeat(at + 1 - start))
            }
            _ => {}
        }
    }
    plain
}
