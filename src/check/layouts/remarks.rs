//! Parts a step of a reduction into its term and the remark after that, and takes both out of an exercise's boxes.

use rustc_hash::FxHashSet;

use super::line::is_omission;
use super::passage::{Copier, Passage};
use super::vocabulary::unbracketed;
use crate::language::syntax::lexer;
use crate::source::Span;

pub struct Remarks<'r> {
    pub copier: &'r Copier<'r>,
    /// The words of the first term and of the legend, which may stand alone in a row and be no rule.
    pub names: FxHashSet<&'r str>,
}

/// What stands between two wide spaces, or opens with `by`.
#[derive(Clone, Copy)]
struct Chunk {
    span: Span,
    opens_row: bool,
}

impl Remarks<'_> {
    /// The term in these `rows`, and if it `is_step` the names of its rules. A blank is `?`.
    pub fn parted(&self, rows: impl Iterator<Item = Span>, is_step: bool) -> (Passage, Option<String>) {
        let chunks = Vec::from_iter(rows.flat_map(|row| self.chunks(row)));
        let (term, remark) =
            chunks.split_at(self.start_of_remark(&chunks).filter(|_| is_step).unwrap_or(chunks.len()));
        let (mut term, remark) = (self.unboxed(term), self.passage(remark).text);
        let mut by = (!remark.is_empty() && !is_substitution(&remark))
            .then(|| unbracketed(remark.strip_prefix("by ").unwrap_or(&remark).trim()).to_owned());
        let (said, name) = self.copier.vocabulary.justified(&term.text);
        if let Some(name) =
            name.filter(|name| is_step && by.is_none() && self.copier.vocabulary.rules.has(name))
        {
            by = Some(name.to_owned());
            term.text.truncate(said.trim_end().len());
        }
        let is_blank = term.text.is_empty() || is_omission(&term.text);
        (
            if is_blank { Passage::of("?") } else { term },
            by.map(|by| if by == "by" { "?".to_owned() } else { by }),
        )
    }

    fn chunks(&self, row: Span) -> Vec<Chunk> {
        let (text, has_own_by) =
            (&self.copier.text[row.start..row.end], self.copier.vocabulary.terminals.contains(&"by"));
        let (mut starts, mut depth) = (vec![0], 0);
        for (at, c) in text.char_indices() {
            depth += i32::from("[{".contains(c)) - i32::from("]}".contains(c));
            let is_by = !has_own_by && (text[at..].starts_with(" by ") || &text[at..] == " by");
            let is_wide = c == '\t' || (text[at..].starts_with("  ") && !text[..at].ends_with(' '));
            // A box that holds only a part of a term may hold a `]` without its `[`.
            let is_padding = || text[at..].trim_start().starts_with(']');
            starts.extend((depth <= 0 && (is_wide || is_by) && !is_padding()).then_some(at));
        }
        starts.push(text.len());
        let spans = starts.windows(2).filter_map(|ends| {
            self.trimmed(Span { start: row.start + ends[0], end: row.start + ends[1] }, &[' ', '\t'])
        });
        spans.enumerate().map(|(nth, span)| Chunk { span, opens_row: nth == 0 }).collect()
    }

    fn start_of_remark(&self, chunks: &[Chunk]) -> Option<usize> {
        let has_own_by = self.copier.vocabulary.terminals.contains(&"by");
        let opens = |&nth: &usize| {
            let text = self.passage(&chunks[nth..=nth]).text;
            (nth > 0 && is_substitution(&text)) || (!has_own_by && text.split(' ').next() == Some("by"))
        };
        let last = chunks.len().checked_sub(1)?;
        (0..=last).find(opens).or_else(|| {
            let goes_on = |nth: &usize| *nth == last || self.text(chunks[*nth].span).ends_with(',');
            let starts = (1..=last).rev().take_while(goes_on);
            starts.take_while(|&nth| self.is_naming(chunks[nth], chunks[nth - 1])).last()
        })
    }

    /// Whether `chunk` has only names of rules, or is a blank for them.
    fn is_naming(&self, chunk: Chunk, before: Chunk) -> bool {
        let (vocabulary, text) = (self.copier.vocabulary, self.passage(&[chunk]).text);
        let is_name = |name: &str| {
            let (rules, is_sign) = (&vocabulary.rules, vocabulary.terminals.contains(&name));
            let is_exact = rules.meant(name).into_iter().any(|rule| rules.shown(rule) == name);
            let is_new = !is_sign && !self.names.contains(name);
            let is_like_one =
                name.starts_with(char::is_uppercase) && name.chars().all(|c| c.is_alphanumeric() || c == '-');
            match rules.has(name) && name.contains(|c: char| !"-_ ()[]".contains(c)) {
                true if is_sign => is_exact,
                true => is_new || !chunk.opens_row,
                false => is_like_one && is_new,
            }
        };
        match unbracketed(&text) {
            // A long term has several boxes, all as wide.
            "?" if chunk.opens_row && self.text(before.span) == text => false,
            "?" => !matches!(&*text, "[]" | "()"),
            names => is_name(names) || rule_names(names).all(is_name),
        }
    }

    /// The term in `chunks`, which may each be a box.
    fn unboxed(&self, chunks: &[Chunk]) -> Passage {
        let is_box = |chunk: &Chunk| {
            let text = self.text(chunk.span);
            let is_padded = ["[ ", "[_"].iter().any(|it| text.starts_with(it))
                || [" ]", "_]"].iter().any(|it| text.ends_with(it));
            match chunks {
                [_] => is_padded && brackets(text).contains(&(0, text.len() - 1)),
                _ => text.starts_with('[') && text.ends_with(']'),
            }
        };
        if !chunks.iter().all(is_box) {
            return self.passage(chunks);
        }
        let inside = |&Chunk { span, .. }: &Chunk| {
            self.trimmed(Span { start: span.start + 1, end: span.end - 1 }, &[' ', '_'])
        };
        self.copier.passage(chunks.iter().filter_map(inside))
    }

    fn trimmed(&self, span: Span, padding: &[char]) -> Option<Span> {
        let (rest, said) =
            (self.text(span).trim_start_matches(padding), self.text(span).trim_matches(padding));
        let start = span.end - rest.len();
        (!said.is_empty()).then_some(Span { start, end: start + said.len() })
    }

    fn text(&self, span: Span) -> &str {
        &self.copier.text[span.start..span.end]
    }

    fn passage(&self, chunks: &[Chunk]) -> Passage {
        self.copier.passage(chunks.iter().map(|chunk| chunk.span))
    }
}

/// The names in `Seq-step, …, Assign`.
pub fn rule_names(remark: &str) -> impl Iterator<Item = &str> {
    remark.split(',').map(str::trim).filter(|name| !matches!(*name, "" | "…" | "..." | ".."))
}

/// The offsets of each `[` and its `]`.
pub fn brackets(text: &str) -> Vec<(usize, usize)> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (at, bracket) in text.match_indices(['[', ']']) {
        match bracket {
            "[" => open.push(at),
            _ => pairs.extend(open.pop().map(|start| (start, at))),
        }
    }
    pairs
}

/// Whether `text` opens as `(x ← 1)` does.
fn is_substitution(text: &str) -> bool {
    let after_name = text.strip_prefix('(').and_then(|text| lexer::word(text).ok());
    after_name.is_some_and(|(rest, _)| {
        ["←", "<- "].iter().any(|arrow| format!("{rest} ").trim_start().starts_with(arrow))
    })
}
