//! The spelling of tokens in Computer Modern: which glyphs, where, and so how wide.
//!
//! It follows TeX's rules, so it both measures LaTeX output and draws the pictures. Lengths are ems.

use ratex_font::FontId;
use unicode_width::UnicodeWidthChar;

use super::token::{Blank, Token};
use crate::derivation::Gap;
use crate::letters::{self, Accent, Drawing, Segment};

/// The size of a subscript.
const SCRIPT: f32 = 0.7;
/// TeX's small digits are cut wider than its large ones scaled down.
const SCRIPT_TRACKING: f32 = 0.05;
const SCRIPT_SPACE: f32 = 0.05;
/// The stroke of `≠`, which the fonts keep in the private use area.
const NOT: char = '\u{E020}';
/// Of the `=` that it is made to cross.
const NOT_WIDTH: f32 = 0.778;
const X_HEIGHT: f32 = 0.431;
/// The room between a blank's frame and its answer.
pub const BLANK_PADDING: f32 = 0.35;

/// Something to draw, at an offset from the start of a token's baseline.
#[derive(Clone, Copy, Debug)]
pub enum Ink<'a> {
    Glyph {
        font: FontId,
        character: char,
        x: f32,
        rise: f32,
        size: f32,
    },
    /// Letters that Computer Modern lacks, and the room that they are given.
    Foreign {
        text: &'a str,
        x: f32,
        width: f32,
        size: f32,
    },
    /// A line over a letter.
    Overline {
        x: f32,
        width: f32,
        rise: f32,
    },
    /// The frame of a blank.
    Frame {
        x: f32,
        width: f32,
        height: f32,
    },
}

/// Sets tokens one after another, handing what it draws to `draw`.
pub struct Pen<F> {
    pub x: f32,
    /// The size of rule names.
    rule_size: f32,
    draw: F,
}

pub fn width(token: Token, rule_size: f32) -> f32 {
    let mut pen = Pen::new(rule_size, |_| {});
    pen.token(token);
    pen.x
}

/// The width of a blank's box.
pub fn room(blank: &Blank, rule_size: f32) -> f32 {
    blank.room.max(width(Token::Run(blank.answer), rule_size) + 2.0 * BLANK_PADDING)
}

impl<'a, F: FnMut(Ink<'a>)> Pen<F> {
    pub fn new(rule_size: f32, draw: F) -> Self {
        Self { x: 0.0, rule_size, draw }
    }

    pub fn token(&mut self, token: Token<'a>) {
        match token {
            Token::Gap(gap, _) => self.x += gap_width(gap),
            Token::Outputs | Token::Learned(_) | Token::Known => {}
            Token::Room(ems) => self.x += ems,
            Token::Symbol(symbol)
                if let Some(sign) = symbol.parse().ok().filter(|c| *c != '′').and_then(letters::sign) =>
            {
                self.drawing(sign.drawing, 0.0, 1.0);
            }
            Token::Name(name) | Token::Meta(name) if let Some(c) = letters::lone_letter(name) => {
                self.character(c, 0.0, 1.0)
            }
            Token::Digits(text) | Token::Text(text) if text.is_ascii() => {
                self.word(text, FontId::MainRegular, 1.0)
            }
            Token::Symbol(_) | Token::Digits(_) | Token::Text(_) => {
                self.segments(token, FontId::MainRegular, 1.0)
            }
            Token::Keyword(_) => self.segments(token, FontId::SansSerifRegular, 1.0),
            Token::Name(_) | Token::Meta(_) | Token::Label(_) => {
                self.segments(token, FontId::MainItalic, 1.0)
            }
            Token::Rule(_) => self.segments(token, FontId::MainRegular, self.rule_size),
            Token::Note(_) => self.segments(token, FontId::MainItalic, self.rule_size),
            Token::Alert(_) => self.segments(token, FontId::MainBold, 1.0),
            Token::Veiled(line) => {
                let end = self.x + width(Token::Run(&line[1..]), self.rule_size);
                self.token(line[0]);
                self.x = end;
            }
            Token::Run(line) => line.iter().for_each(|&token| self.token(token)),
            Token::Blank(blank) => self.blank(blank),
        }
    }

    fn blank(&mut self, blank: &'a Blank<'a>) {
        let (x, room) = (self.x, room(blank, self.rule_size));
        (self.draw)(Ink::Frame { x, width: room, height: blank.height() });
        if blank.filled {
            self.x +=
                (room - blank.answer.iter().map(|&token| width(token, self.rule_size)).sum::<f32>()) / 2.0;
            blank.answer.iter().for_each(|&token| self.token(token));
        }
        self.x = x + room;
    }

    /// The parts of `token`, with its words in `font`.
    fn segments(&mut self, token: Token<'a>, font: FontId, size: f32) {
        // Where the last part began, if it was a script. One of the other kind stands over or under it.
        let mut script = None;
        for part in token.segments() {
            match part {
                Segment::Letter(c) | Segment::Sign(c) => self.character(c, 0.0, size),
                Segment::Accented(c, accent) => self.accented(c, accent, size),
                Segment::Word(word) => self.word(word, font, size),
                Segment::Subscript(ref index) | Segment::Superscript(ref index) => {
                    let (end, rise) =
                        (self.x, if matches!(part, Segment::Subscript(_)) { -0.15 } else { 0.363 });
                    let start = script.filter(|(_, other)| *other != rise).map_or(end, |(start, _)| start);
                    (self.x, script) = (start, Some((start, rise)));
                    self.script(index, rise * size, size);
                    self.x = self.x.max(end);
                    continue;
                }
                Segment::Prime => self.script("′", 0.363 * size, size),
                Segment::Foreign(text) => self.foreign(text, size),
            }
            script = None;
        }
    }

    fn script(&mut self, index: &str, rise: f32, size: f32) {
        for c in index.chars() {
            match c.is_ascii_alphabetic() {
                true if letters::is_word(index) => self.glyph(FontId::MainItalic, c, rise, SCRIPT * size),
                true => self.glyph(FontId::MathItalic, c, rise, SCRIPT * size),
                false => self.character(c, rise, SCRIPT * size),
            }
            self.x += SCRIPT_TRACKING * size;
        }
        self.x += SCRIPT_SPACE * size;
    }

    /// A letter, a digit or a sign, as math sets it.
    fn character(&mut self, c: char, rise: f32, size: f32) {
        self.drawing(drawing(c), rise, size);
    }

    fn drawing(&mut self, drawing: Drawing, rise: f32, size: f32) {
        let x = self.x;
        match drawing {
            Drawing::Glyph(font, '⋮') => self.glyph(font, '⋮', rise, size * 0.8),
            Drawing::Glyph(font, c) => {
                self.glyph(font, c, rise, size);
                if c.is_alphabetic() {
                    self.x += metrics(font, c).map_or(0.0, |metrics| metrics.italic * size);
                }
            }
            Drawing::Joined(parts, overlap) => {
                for (nth, c) in parts.chars().enumerate() {
                    self.x -= if nth > 0 { f32::from(overlap) / 18.0 * size } else { 0.0 };
                    self.character(c, rise, size);
                }
            }
            Drawing::Struck(c) => {
                let crossed = width(Token::Symbol(c.encode_utf8(&mut [0; 4])), 1.0);
                let x = x + (crossed - NOT_WIDTH) * size / 2.0;
                (self.draw)(Ink::Glyph { font: FontId::MainRegular, character: NOT, x, rise, size });
                self.character(c, rise, size);
            }
            Drawing::Topped(word) => {
                let top = width(Token::Text(word), 1.0) * SCRIPT * size;
                let room = top.max(NOT_WIDTH * size);
                self.x = x + (room - top) / 2.0;
                word.chars()
                    .for_each(|c| self.glyph(FontId::MainRegular, c, rise + 0.5 * size, SCRIPT * size));
                self.x = x + (room - NOT_WIDTH * size) / 2.0;
                self.character('=', rise, size);
                self.x = x + room;
            }
        }
    }

    /// A letter or a sign of math under an accent.
    fn accented(&mut self, c: char, accent: Accent, size: f32) {
        let (x, base) = (self.x, drawing(c));
        self.drawing(base, 0.0, size);
        let Metrics { height, skew, .. } = match base {
            Drawing::Glyph(font, c) if let Some(known) = metrics(font, c) => known,
            _ => Metrics { height: 0.75, ..Metrics::default() },
        };
        if accent.combining == Accent::OVERLINE {
            return (self.draw)(Ink::Overline { x, width: self.x - x, rise: (height + 0.16) * size });
        }
        let (scale, rise) = match accent.combining {
            Accent::ARROW => (0.5, height + 0.05),
            _ => (1.0, (height - X_HEIGHT).max(0.0)),
        };
        let (font, character) = (FontId::MainRegular, accent.spacing);
        let mark = metrics(font, character).unwrap_or_default().width * scale;
        let x = (x + self.x) / 2.0 + (skew - mark / 2.0) * size;
        (self.draw)(Ink::Glyph { font, character, x, rise: rise * size, size: scale * size });
    }

    fn word(&mut self, text: &str, font: FontId, size: f32) {
        let mut previous = ' ';
        for c in text.chars() {
            // Of the kerns of text italic, these alone add width.
            if font == FontId::MainItalic && matches!((previous, c), ('l' | 'd', 'l')) {
                self.x += 0.051 * size;
            }
            previous = c;
            match c {
                ' ' => self.x += gap_width(Gap::Word) * size,
                _ if c.is_ascii() => self.glyph(font, c, 0.0, size),
                _ => self.latin(font, c, size),
            }
        }
        if font == FontId::MainItalic {
            self.x += metrics(font, previous).map_or(0.0, |last| last.italic * size);
        }
    }

    /// A Latin letter beyond ASCII, with its accent centred over it.
    fn latin(&mut self, font: FontId, c: char, size: f32) {
        let Some((base, accent)) = letters::accented(c) else { return self.glyph(font, c, 0.0, size) };
        let is_above = accent.command != "c";
        let base = if base == 'i' && is_above { 'ı' } else { base };
        if let (Some(letter), Some(mark)) = (metrics(font, base), metrics(font, accent.spacing)) {
            let rise = if is_above { (letter.height - X_HEIGHT).max(0.0) } else { 0.0 };
            let slant = if font == FontId::MainItalic { 0.25 * rise } else { 0.0 };
            let x = self.x + ((letter.width - mark.width) / 2.0 + slant) * size;
            (self.draw)(Ink::Glyph { font, character: accent.spacing, x, rise: rise * size, size });
        }
        self.glyph(font, base, 0.0, size);
    }

    /// The font is not known here, so each letter is given generous room.
    fn foreign(&mut self, text: &'a str, size: f32) {
        let room = |c: char| match c.width() {
            Some(0) | None => 0.0,
            Some(1) if !c.is_uppercase() => 0.68,
            _ => 1.0,
        };
        let width = text.chars().map(room).sum::<f32>() * size;
        (self.draw)(Ink::Foreign { text, x: self.x, width, size });
        self.x += width;
    }

    fn glyph(&mut self, font: FontId, character: char, rise: f32, size: f32) {
        let (font, found) = match metrics(font, character) {
            None => (FontId::MainRegular, metrics(FontId::MainRegular, character)),
            found => (font, found),
        };
        (self.draw)(Ink::Glyph { font, character, x: self.x, rise, size });
        self.x += found.map_or(1.0, |metrics| metrics.width) * size;
    }
}

fn drawing(c: char) -> Drawing {
    let font = if c.is_ascii_alphabetic() { FontId::MathItalic } else { FontId::MainRegular };
    let sign = if c.is_ascii_alphanumeric() { None } else { letters::sign(c) };
    sign.map_or(Drawing::Glyph(font, c), |sign| sign.drawing)
}

fn gap_width(gap: Gap) -> f32 {
    match gap {
        Gap::Word => 6.0 / 18.0,
        Gap::Operator => 4.0 / 18.0,
        Gap::Relation | Gap::Arrow => 5.0 / 18.0,
        Gap::Comma => 3.0 / 18.0,
        Gap::Dot => 0.0,
        Gap::Wide => 2.0,
    }
}

#[derive(Clone, Copy, Default)]
struct Metrics {
    width: f32,
    height: f32,
    italic: f32,
    /// How far right of its middle an accent stands.
    skew: f32,
}

#[inline]
fn metrics(font: FontId, c: char) -> Option<Metrics> {
    let found = ratex_font::get_char_metrics(font, c.into())?;
    Some(Metrics {
        width: found.width as f32,
        height: found.height as f32,
        italic: found.italic as f32,
        skew: found.skew as f32,
    })
}
