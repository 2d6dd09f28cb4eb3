//! Breaks a line that is too long: at its arrow first, then at the gaps that lie least deep in its phrases.

use unicode_segmentation::UnicodeSegmentation;

use super::measure::{Distance, Measure};
use crate::notation::{Blank, BlankName, Gap, Line, Token, TokenArena};

/// Ends a line whose last name or number goes on in the next.
pub const CONTINUED: Token = Token::Symbol("\\");

#[derive(Clone, Copy)]
pub struct Wrapper<'m, 'a> {
    pub measure: &'m Measure,
    pub arena: &'a TokenArena<'a>,
}

/// A place where a line could end: before the token at `index`, with so much of its width `used`.
#[derive(Clone, Copy)]
struct End {
    badness: Distance,
    index: usize,
    used: Distance,
}

impl End {
    /// Of two that are equally bad, the later one is kept.
    fn offer(self, best: &mut Option<Self>) {
        if best.is_none_or(|best| self.badness <= best.badness) {
            *best = Some(self);
        }
    }
}

impl<'a> Wrapper<'_, 'a> {
    /// `line` broken before its arrow or its remark, if it has one, and each part wrapped to `width`.
    pub fn broken(self, line: Line<'a>, width: Distance) -> Vec<Line<'a>> {
        let mut lines = Vec::new();
        match line.iter().position(|token| matches!(token, Token::Gap(Gap::Arrow | Gap::Wide, _))) {
            Some(gap) => {
                self.wrap(&line[..gap], width, &mut lines);
                // A short value fills the last line of a goal that was wrapped anyway.
                let used = self.measure.indent + lines.last().map_or(0, |last| self.measure.width_of(last));
                match &mut lines[..] {
                    [_, .., last] if used + self.measure.width_of(&line[gap..]) <= width => {
                        *last = self.arena.line([*last, &line[gap..]].concat());
                    }
                    _ => self.wrap(&line[gap + 1..], width, &mut lines),
                }
            }
            None => self.wrap(line, width, &mut lines),
        }
        lines
    }

    /// `line` whole if it fits `width`, and otherwise broken.
    pub fn fitted(self, line: Line<'a>, width: Distance) -> Vec<Line<'a>> {
        if self.passes(line, width) { self.broken(line, width) } else { vec![line] }
    }

    fn wrap(self, line: Line<'a>, width: Distance, lines: &mut Vec<Line<'a>>) {
        // However narrow the page, a line holds a few characters.
        let width = width.max(self.measure.indent + self.measure.columns(8));
        let mut rest = self.with_short_tokens(line, width - self.measure.indent);
        while !rest.is_empty() {
            let end = self.line_end(rest, width - self.measure.indent_of(lines.len()));
            lines.push(&rest[..end]);
            rest = &rest[end..];
            while let [Token::Gap(_, _), after @ ..] = rest {
                rest = after;
            }
        }
    }

    /// How many tokens of `line` go on a line of `width`: at least one.
    fn line_end(self, line: Line<'a>, width: Distance) -> usize {
        let mut used = 0;
        // The best end anywhere, and the best at a gap in the last quarter.
        let (mut best, mut late): (Option<End>, Option<End>) = (None, None);
        for (index, &token) in line.iter().enumerate() {
            let before = index.checked_sub(1).map(|before| line[before]);
            if before == Some(CONTINUED) {
                return index;
            }
            if let Some(before) = before {
                // Each level of phrases is worth giving up an eighth of the line to stay out of.
                let end = End { badness: reluctance(before, token) * width / 8 - used, index, used };
                end.offer(&mut best);
                if 4 * used >= 3 * width && matches!(token, Token::Gap(..)) {
                    end.offer(&mut late);
                }
            }
            used += self.measure.width(token);
            if let Some(best) = best.filter(|_| used > width) {
                // A deep nest such as `1 + (2 + (3 + …))` would otherwise take a line for each level.
                let is_wasted = 5 * best.used < width && self.passes(&line[best.index..], width);
                return late.filter(|_| is_wasted).unwrap_or(best).index;
            }
        }
        line.len()
    }

    /// Whether `line` is wider than `width`. It measures no more than it must.
    fn passes(self, line: Line<'a>, width: Distance) -> bool {
        let mut used = 0;
        line.iter().any(|&token| {
            used += self.measure.width(token);
            used > width
        })
    }

    /// `line` with each name, number or blank that is wider than `width` cut into parts that fit.
    fn with_short_tokens(self, line: Line<'a>, width: Distance) -> Line<'a> {
        if line.iter().all(|&token| self.measure.width(token) <= width) {
            return line;
        }
        let mut tokens = Vec::new();
        for &token in line {
            match token {
                _ if self.measure.width(token) <= width => tokens.push(token),
                Token::Digits(text) => self.cut(text, Token::Digits, width, &mut tokens),
                Token::Name(text) => self.cut(text, Token::Name, width, &mut tokens),
                Token::Text(text) => self.cut(text, Token::Text, width, &mut tokens),
                Token::Note(text) => self.cut(text, Token::Note, width, &mut tokens),
                Token::Blank(blank) => {
                    // A box is wider than its answer.
                    let inside = width - self.measure.columns(3);
                    let room = blank.room.min(self.measure.units(inside));
                    let names = [blank.name].into_iter().chain(std::iter::repeat(BlankName::Overflow));
                    for (answer, name) in self.fitted(blank.answer, inside).into_iter().zip(names) {
                        tokens.extend([
                            self.arena.blank(Blank { answer, name, room, ..*blank }),
                            Token::gap(Gap::Word),
                        ]);
                    }
                    tokens.pop();
                }
                _ => tokens.push(token),
            }
        }
        self.arena.line(tokens)
    }

    fn cut(
        self,
        text: &'a str,
        token: fn(&'a str) -> Token<'a>,
        width: Distance,
        tokens: &mut Vec<Token<'a>>,
    ) {
        // The first part leaves room for a `λ` or a bracket before it.
        let room = width - self.measure.width(CONTINUED) - self.measure.columns(2);
        let mut rest = text;
        while !rest.is_empty() {
            let ends = self.ends_within(rest, token, room);
            // A word may be wider than its letters: one foreign letter puts all of it in another font.
            let fits = |end: &usize| self.measure.width(token(&rest[..*end])) <= room;
            let count = if ends.last().is_some_and(fits) { ends.len() } else { ends.partition_point(fits) };
            let part;
            (part, rest) = rest.split_at(ends[count.max(1) - 1]);
            tokens.extend([token(part)].into_iter().chain((!rest.is_empty()).then_some(CONTINUED)));
        }
    }

    /// Where each letter of `text` ends, as far as their widths add up to `room`. There is at least one.
    fn ends_within(self, text: &'a str, token: fn(&'a str) -> Token<'a>, room: Distance) -> Vec<usize> {
        let mut used = 0;
        let fitting = text.grapheme_indices(true).take_while(|(at, grapheme)| {
            used += self.measure.width(token(grapheme));
            used <= room || *at == 0
        });
        fitting.map(|(at, grapheme)| at + grapheme.len()).collect()
    }
}

/// How bad a break between `before` and `token` is, in levels of phrases.
fn reluctance(before: Token, token: Token) -> Distance {
    /// Any gap is better than none, however deep it lies.
    const NO_GAP: Distance = 1 << 10;
    match (before, token) {
        (_, Token::Gap(_, reluctance)) => Distance::from(reluctance).min(NO_GAP / 2),
        (_, CONTINUED) | (Token::Gap(..), _) => NO_GAP * NO_GAP,
        _ => NO_GAP,
    }
}
