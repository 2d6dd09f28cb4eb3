//! The spelling of tokens in Computer Modern: which glyphs, where, and so how wide.
//!
//! It follows TeX's rules, so it both measures LaTeX output and draws the pictures. Lengths are ems.

use ratex_font::FontId;
use unicode_width::UnicodeWidthChar;

use super::token::{Blank, LabelKind, Token};
use crate::derivation::{Gap, Rule};
use crate::letters::{self, Segment};

/// The size of a subscript.
const SCRIPT: f32 = 0.7;
/// TeX's small digits are cut wider than its large ones scaled down.
const SCRIPT_TRACKING: f32 = 0.05;
const SCRIPT_SPACE: f32 = 0.05;
/// The stroke of `≠`, which the fonts keep in the private use area.
const NOT: char = '\u{E020}';
/// The room between a blank's frame and its answer.
pub const BLANK_PADDING: f32 = 0.35;

/// Something to draw, at an offset from the start of a token's baseline.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "pictures"), expect(dead_code, reason = "only pictures draw"))]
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
    /// The frame of a blank.
    Frame {
        x: f32,
        width: f32,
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

/// The width of a blank's box. It comes in steps, so that it does not give the answer away.
pub fn room(blank: &Blank, rule_size: f32) -> f32 {
    const STEP: f32 = 2.5;
    let answer: f32 = blank.answer.iter().map(|&token| width(token, rule_size)).sum();
    ((answer + 2.0 * BLANK_PADDING) / STEP).ceil() * STEP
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
            Token::Symbol(symbol) => symbol.chars().for_each(|c| self.symbol(c, 1.0)),
            Token::Keyword(word) => self.words(word, FontId::SansSerifRegular, 1.0),
            Token::Name(name) | Token::Meta(name) => self.name(name),
            Token::Digits(digits) => self.words(digits, FontId::MainRegular, 1.0),
            Token::Text(text) => self.words(text, FontId::MainRegular, 1.0),
            Token::Rule(&Rule { name, .. }) => self.words(name, FontId::MainRegular, self.rule_size),
            Token::Alert(text) => self.words(text, FontId::MainBold, 1.0),
            Token::Label(label) => {
                match label.kind {
                    LabelKind::Piece => self.letter(FontId::CaligraphicRegular, 'D', 1.0),
                    _ => self.name(label.letter),
                }
                label.subscript().into_iter().for_each(|number| self.subscript(&number.to_string()));
            }
            Token::Run(line) => line.iter().for_each(|&token| self.token(token)),
            Token::Blank(blank) => self.blank(blank),
        }
    }

    fn blank(&mut self, blank: &'a Blank<'a>) {
        let (x, room) = (self.x, room(blank, self.rule_size));
        (self.draw)(Ink::Frame { x, width: room });
        if blank.filled {
            self.x +=
                (room - blank.answer.iter().map(|&token| width(token, self.rule_size)).sum::<f32>()) / 2.0;
            blank.answer.iter().for_each(|&token| self.token(token));
        }
        self.x = x + room;
    }

    fn name(&mut self, name: &'a str) {
        for part in letters::segments(name) {
            match part {
                Segment::Letter(c) => self.symbol_or_letter(c, 1.0),
                Segment::Word(word) => self.italic(word),
                Segment::Subscript(text) => self.subscript(&text),
                Segment::Prime => {
                    self.glyph(FontId::MainRegular, '′', 0.363, SCRIPT);
                    self.x += SCRIPT_TRACKING + SCRIPT_SPACE;
                }
                Segment::Foreign(text) => self.foreign(text, 1.0),
            }
        }
    }

    fn italic(&mut self, word: &'a str) {
        self.words(word, FontId::MainItalic, 1.0);
        self.x +=
            word.chars().last().and_then(|c| metrics(FontId::MainItalic, c)).map_or(0.0, |last| last.italic);
    }

    fn subscript(&mut self, text: &str) {
        for c in text.chars() {
            let font = if c.is_ascii_alphabetic() { FontId::MathItalic } else { FontId::MainRegular };
            self.glyph(font, if c == '-' { '−' } else { c }, -0.15, SCRIPT);
            self.x += SCRIPT_TRACKING;
        }
        self.x += SCRIPT_SPACE;
    }

    fn symbol_or_letter(&mut self, c: char, size: f32) {
        // TeX sets capital Greek upright.
        let upright = c.is_uppercase() && !c.is_ascii();
        self.letter(if upright { FontId::MainRegular } else { FontId::MathItalic }, c, size);
    }

    fn symbol(&mut self, c: char, size: f32) {
        match c {
            _ if letters::greek_name(c).is_some() => self.symbol_or_letter(c, size),
            '≠' => {
                let x = self.x;
                (self.draw)(Ink::Glyph { font: FontId::MainRegular, character: NOT, x, rise: 0.0, size });
                self.glyph(FontId::MainRegular, '=', 0.0, size);
            }
            '∉' => {
                (self.draw)(Ink::Glyph {
                    font: FontId::MainRegular,
                    character: '/',
                    x: self.x + 0.06 * size,
                    rise: 0.0,
                    size,
                });
                self.glyph(FontId::MainRegular, '∈', 0.0, size);
            }
            '⟦' | '⟧' | '⇝' | '↝' => {
                let (parts, overlap) = if c == '⟦' {
                    (['['; 2], 3.0)
                } else if c == '⟧' {
                    ([']'; 2], 3.0)
                } else {
                    (['∼', '>'], 6.0)
                };
                self.glyph(FontId::MainRegular, parts[0], 0.0, size);
                self.x -= overlap / 18.0 * size;
                self.glyph(FontId::MainRegular, parts[1], 0.0, size);
            }
            '-' => self.glyph(FontId::MainRegular, '−', 0.0, size),
            '·' => self.glyph(FontId::MainRegular, '⋅', 0.0, size),
            '•' => self.glyph(FontId::MainRegular, '∙', 0.0, size),
            '⋮' => self.glyph(FontId::MainRegular, c, 0.0, size * 0.8),
            _ => self.glyph(FontId::MainRegular, c, 0.0, size),
        }
    }

    /// A letter of a math font, which is followed by its italic correction.
    fn letter(&mut self, font: FontId, c: char, size: f32) {
        self.glyph(font, c, 0.0, size);
        self.x += metrics(font, c).map_or(0.0, |metrics| metrics.italic * size);
    }

    fn words(&mut self, text: &'a str, font: FontId, size: f32) {
        if !text.is_ascii() && text.chars().any(letters::is_foreign) {
            return self.foreign(text, size);
        }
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
                _ if letters::greek_name(c).is_some() => self.symbol_or_letter(c, size),
                _ if !letters::is_latin(c) => self.symbol(c, size),
                _ => self.latin(font, c, size),
            }
        }
    }

    /// A Latin letter beyond ASCII, with its accent centred over it.
    fn latin(&mut self, font: FontId, c: char, size: f32) {
        let Some((base, accent)) = letters::accented(c) else { return self.glyph(font, c, 0.0, size) };
        let is_above = accent.command != "c";
        let base = if base == 'i' && is_above { 'ı' } else { base };
        if let (Some(letter), Some(mark)) = (metrics(font, base), metrics(font, accent.spacing)) {
            let rise = if is_above { (letter.height - 0.431).max(0.0) } else { 0.0 };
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

#[derive(Clone, Copy)]
struct Metrics {
    width: f32,
    height: f32,
    italic: f32,
}

#[inline]
fn metrics(font: FontId, c: char) -> Option<Metrics> {
    let found = ratex_font::get_char_metrics(font, c.into())?;
    Some(Metrics { width: found.width as f32, height: found.height as f32, italic: found.italic as f32 })
}
