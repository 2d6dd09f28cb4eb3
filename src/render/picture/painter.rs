//! Turns placed lines and bars into glyphs and rectangles. Lengths are ems, with y downward.

use std::ops::Range;

use super::fonts::{Fonts, Glyph};
use crate::error::Error;
use crate::layout::place::{Content, Item};
use crate::layout::{Distance, Measure, Size, ems};
use crate::limits::{Limit, Limits};
use crate::notation::Token;
use crate::notation::glyphs::{Ink, Pen};
use crate::render::spoken;

/// TeX's rule thickness.
const STROKE: f32 = 0.04;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    pub const INK: Self = Self([0, 0, 0]);
    pub const ALERT: Self = Self([0xb3, 0x26, 0x1e]);
    /// Of a highlight and of a note.
    pub const POINTER: Self = Self([0xb8, 0x4f, 0x00]);
    pub const ACCENT: Self = Self([0x0b, 0x57, 0xb8]);
}

pub struct Letter {
    pub glyph: Glyph,
    pub character: char,
    /// The start of its baseline.
    pub x: f32,
    pub y: f32,
    pub size: f32,
    pub colour: Colour,
}

pub struct Rectangle {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
    pub colour: Colour,
}

/// One page of a picture. The letters lie over the rectangles.
pub struct Sheet {
    pub width: f32,
    pub height: f32,
    pub rectangles: Vec<Rectangle>,
    pub letters: Vec<Letter>,
    pub passages: Vec<Passage>,
}

/// What is read as one: a tree, a legend, or a line of a slide.
pub struct Passage {
    /// What stands for all of it, unless its lines say enough.
    pub description: Option<String>,
    /// The letters of each line, and its text as it was written.
    pub lines: Vec<(Range<usize>, String)>,
}

impl Sheet {
    pub fn description(&self) -> String {
        Vec::from_iter(self.passages.iter().filter_map(|passage| passage.description.as_deref())).join("\n")
    }
}

pub struct Painter<'p> {
    fonts: &'p mut Fonts,
    measure: &'p Measure,
    limits: Limits,
    sheet: Sheet,
    /// The first word that no font could set.
    missing: Option<String>,
}

impl<'p> Painter<'p> {
    pub fn new(fonts: &'p mut Fonts, measure: &'p Measure, width: f32, height: f32, limits: Limits) -> Self {
        Self {
            fonts,
            measure,
            limits,
            sheet: Sheet { width, height, rectangles: Vec::new(), letters: Vec::new(), passages: Vec::new() },
            missing: None,
        }
    }

    /// Whether the sheet takes more memory than a layout may. Nothing more is painted then.
    fn is_full(&self) -> bool {
        /// A letter counts as so many units of [`Limits::room`], with what a back end makes of it.
        const LETTER: usize = 8;
        self.sheet.letters.len() > self.limits.room() / LETTER
    }

    pub fn finish(self) -> Result<Sheet, Error> {
        match self.missing {
            None if self.is_full() => Err(self.limits.passed(Limit::Room)),
            None => Ok(self.sheet),
            Some(word) => Err(Error::usage(format!("no installed font has the letters of `{word}`")).help(
                "install a font for that script, such as one of the Noto family, or use `--format html`",
            )),
        }
    }

    /// The lines from here on are parts of one figure, which `description` stands for.
    pub fn describe(&mut self, description: String) {
        self.sheet.passages.push(Passage { description: Some(description), lines: Vec::new() });
    }

    /// Paints `item` of a block whose top left corner is at `origin`.
    pub fn item(&mut self, item: &Item, origin: (Distance, Distance), colour: Colour) {
        let (x, middle) = (ems(origin.0 + item.x), ems(origin.1 + item.y) + ems(item.size.height) / 2.0);
        match item.content {
            Content::Bar { .. } | Content::Rail | Content::Frame(_) => {
                let colour = if matches!(item.content, Content::Frame(_)) { Colour::POINTER } else { colour };
                if let Some((x, y, Size { width, height })) = item.stroke() {
                    self.rectangle(ems(origin.0 + x), ems(origin.1 + y), ems(width), ems(height), colour);
                }
            }
            Content::Line(line) => self.line(line, x, middle, 1.0, colour),
            Content::Label(label) => self.line(&[label], x, middle, 1.0, colour),
        }
    }

    /// Sets `line` from `x`, with its axis at `middle`, at `scale` times the size of a judgment.
    pub fn line(&mut self, line: &[Token], x: f32, middle: f32, scale: f32, colour: Colour) {
        let baseline = middle + 0.25 * scale;
        let (mut start, mut inks, first) = (0.0, Vec::new(), self.sheet.letters.len());
        for &token in line.iter().flat_map(Token::parts) {
            if self.is_full() {
                return;
            }
            let mut pen = Pen::new(self.measure.label_scale, |ink| inks.push(ink));
            pen.x = start;
            pen.token(token);
            start = pen.x;
            let colour = match token {
                Token::Alert(_) => Colour::ALERT,
                Token::Note(_) => Colour::POINTER,
                Token::Blank(blank) if blank.filled => Colour::ACCENT,
                _ => colour,
            };
            inks.drain(..).for_each(|ink| self.ink(ink, (x, baseline), scale, colour));
        }
        let written = (first..self.sheet.letters.len(), spoken::line(line));
        match self.sheet.passages.last_mut().filter(|last| last.description.is_some()) {
            _ if written.0.is_empty() => {}
            Some(figure) => figure.lines.push(written),
            None => self.sheet.passages.push(Passage { description: None, lines: vec![written] }),
        }
    }

    pub fn rectangle(&mut self, x: f32, y: f32, width: f32, height: f32, colour: Colour) {
        self.sheet.rectangles.push(Rectangle { x, y, width, height, colour });
    }

    fn ink(&mut self, ink: Ink, (left, baseline): (f32, f32), scale: f32, colour: Colour) {
        match ink {
            Ink::Glyph { font, character, x, rise, size } => match self.fonts.glyph(font, character) {
                Some(glyph) => {
                    let (x, y) = (left + x * scale, baseline - rise * scale);
                    self.sheet.letters.push(Letter { glyph, character, x, y, size: size * scale, colour });
                }
                None => self.foreign(
                    &character.to_string(),
                    (left + x * scale, baseline),
                    size * scale,
                    size * scale,
                    colour,
                ),
            },
            Ink::Foreign { text, x, width, size } => {
                self.foreign(text, (left + x * scale, baseline), width * scale, size * scale, colour)
            }
            Ink::Overline { x, width, rise } => {
                self.rectangle(left + x * scale, baseline - rise * scale, width * scale, STROKE, colour);
            }
            Ink::Frame { x, width, height } => {
                let (x, top, height) =
                    (left + x * scale, baseline - (0.25 + height / 2.0) * scale, height * scale);
                [top, top + height - STROKE]
                    .into_iter()
                    .for_each(|y| self.rectangle(x, y, width, STROKE, colour));
                [x, x + width - STROKE]
                    .into_iter()
                    .for_each(|x| self.rectangle(x, top, STROKE, height, colour));
            }
        }
    }

    /// Centres `word` in the room that the layout gave it.
    fn foreign(&mut self, word: &str, (left, baseline): (f32, f32), room: f32, size: f32, colour: Colour) {
        let Some((glyphs, width)) = self.fonts.shape(word) else {
            self.missing.get_or_insert_with(|| word.to_owned());
            return;
        };
        // Most fonts look larger than Computer Modern at the same size.
        let size = (0.92 * size).min(room / width.max(0.01));
        let left = left + (room - width * size) / 2.0;
        self.sheet.letters.extend(glyphs.into_iter().map(|shaped| {
            let (x, y) = (left + shaped.x * size, baseline - shaped.rise * size);
            Letter { glyph: shaped.glyph, character: shaped.character, x, y, size, colour }
        }));
    }
}
