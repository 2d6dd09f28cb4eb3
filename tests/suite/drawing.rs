//! What a reader sees of a tree in text or in a picture: lines of text, bars and rails, each with its box.

use ratex_font::FontId;
use rustybuzz::ttf_parser::{Face, GlyphId};
use unicode_width::UnicodeWidthChar;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub left: i64,
    pub top: i64,
    pub right: i64,
    pub bottom: i64,
}

#[derive(Default)]
pub struct Drawing {
    pub lines: Vec<(Area, String)>,
    pub bars: Vec<Area>,
    pub rails: Vec<Area>,
    /// Two things this close, one over the other, touch.
    pub near: i64,
    /// About the width of a wide letter.
    pub em: i64,
}

impl Area {
    pub fn with(self, other: Self) -> Self {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        Self { left, top, right: self.right.max(other.right), bottom: self.bottom.max(other.bottom) }
    }
}

impl Drawing {
    /// Each character is a cell. Neighbours on a line stand at least three spaces apart.
    pub fn of_text(text: &str) -> Self {
        let mut drawing = Self { near: 0, em: 2, ..Self::default() };
        for (line, top) in text.lines().zip(0..) {
            let mut left = 0;
            for c in line.chars() {
                let cell = Area { left, top, right: left + c.width().unwrap() as i64, bottom: top + 1 };
                left = cell.right;
                match c {
                    ' ' => {}
                    '─' | '└' => {
                        grow(&mut drawing.bars, cell, |bar| bar.top == top && bar.right == cell.left)
                    }
                    '│' => {
                        grow(&mut drawing.rails, cell, |rail| rail.left == cell.left && rail.bottom == top)
                    }
                    _ => drawing.write(cell, c, 2),
                }
            }
        }
        drawing
    }

    /// A glyph is known by its outline. Lengths are thousandths of an em.
    pub fn of_svg(svg: &str) -> Self {
        let mut drawing = Self { near: 300, em: 1000, ..Self::default() };
        let (mut outlines, mut glyphs) = (std::collections::BTreeMap::new(), Vec::new());
        for element in svg.lines() {
            let values: Vec<_> = element.split('"').skip(1).step_by(2).collect();
            let numbers = |text: &str| -> Vec<f64> {
                text.split(|c: char| !"-.0123456789".contains(c))
                    .filter_map(|word| word.parse().ok())
                    .collect()
            };
            if element.starts_with("<path") {
                let id = values[0].split_once('-').unwrap().1.parse().unwrap();
                outlines.insert(values[0], recognised(GlyphId(id), &numbers(values[1])));
            } else if element.starts_with("<rect x") {
                let [left, top, width, height] = [0, 1, 2, 3].map(|nth| values[nth].parse::<i64>().unwrap());
                let area = Area { left, top, right: left + width, bottom: top + height };
                match width > height {
                    true => drawing.bars.push(Area { top: top - 180, bottom: top + 220, ..area }),
                    false => drawing.rails.push(area),
                }
            } else if element.starts_with("<use") {
                let (place, (c, advance)) = (numbers(&values[1..].join(" ")), outlines[&values[0][1..]]);
                let (left, y, size) =
                    (place[0] as i64, place[1] as i64, place.get(2).copied().unwrap_or(1.0));
                let (baseline, c) = match c.to_digit(10) {
                    _ if size != 0.7 => (y, c),
                    Some(digit) => (y - 150, char::from_u32('₀' as u32 + digit).unwrap()),
                    None => (y + 363, c),
                };
                glyphs.push((baseline, left, left + (advance * size) as i64, c));
            }
        }
        // Rounding moves a baseline by a unit.
        let levels: Vec<_> = glyphs
            .iter()
            .map(|glyph| glyph.0)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect();
        glyphs
            .iter_mut()
            .for_each(|glyph| glyph.0 = levels[levels.partition_point(|level| *level < glyph.0 - 2)]);
        glyphs.sort_by_key(|&(baseline, left, right, _)| (baseline, left, right));
        for (baseline, left, right, c) in glyphs {
            drawing.write(Area { left, top: baseline - 800, right, bottom: baseline + 300 }, c, 900);
        }
        drawing
            .lines
            .iter_mut()
            .for_each(|(_, text)| *text = text.replace("\u{E020}=", "≠").replace("=\u{E020}", "≠"));
        drawing
    }

    /// Adds `c` to the line that ends no further than `space` before it, or starts a line.
    fn write(&mut self, area: Area, c: char, space: i64) {
        let is_parted =
            |line: &Area| self.bars.last().is_some_and(|bar| bar.top == area.top && bar.left > line.left);
        match self.lines.last_mut() {
            Some((line, text))
                if line.top == area.top && area.left - line.right <= space && !is_parted(line) =>
            {
                *line = line.with(area);
                text.push(c);
            }
            _ => self.lines.push((area, c.into())),
        }
    }
}

fn grow(strokes: &mut Vec<Area>, cell: Area, continues: impl Fn(&Area) -> bool) {
    match strokes.iter_mut().rev().take(400).find(|stroke| continues(stroke)) {
        Some(stroke) => *stroke = stroke.with(cell),
        None => strokes.push(cell),
    }
}

/// The character and the advance of the glyph `id`, in whichever font gives it these points.
fn recognised(id: GlyphId, points: &[f64]) -> (char, f64) {
    use FontId::{CaligraphicRegular, MainItalic, MainRegular, MathItalic, SansSerifRegular};
    let extreme = |axis: usize, sign: f64| {
        points.iter().skip(axis).step_by(2).map(|at| at * sign).fold(f64::MIN, f64::max)
    };
    let found = [MainRegular, MathItalic, MainItalic, SansSerifRegular, CaligraphicRegular]
        .into_iter()
        .find_map(|font| {
            let data = ratex_katex_fonts::ttf_bytes(&format!("KaTeX_{}.ttf", font.as_str())).unwrap();
            let face = Face::parse(&data, 0).unwrap();
            let ink = face.glyph_bounding_box(id)?;
            let edges = [ink.x_max, -ink.x_min, ink.y_max, -ink.y_min].map(f64::from);
            (edges == [extreme(0, 1.0), extreme(0, -1.0), extreme(1, -1.0), extreme(1, 1.0)]).then_some(())?;
            let mut alphabet = ('!'..='~').chain("λμσρ×−≤≥≡⟨⟩⊢∈⇒↦∅′\u{E020}".chars());
            let c = match alphabet.find(|&c| face.glyph_index(c) == Some(id))? {
                'D' if font == CaligraphicRegular => '𝒟',
                '−' => '-',
                '′' => '\'',
                c => c,
            };
            Some((c, f64::from(face.glyph_hor_advance(id)?)))
        });
    found.unwrap()
}
