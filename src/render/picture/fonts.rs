//! The fonts of a picture: Computer Modern from inside the binary, and for letters that it lacks,
//! a font of the system's. Only such letters make this module read files.

use std::borrow::Cow;

use ratex_font::FontId;
use rustc_hash::FxHashMap;
use rustybuzz::ttf_parser::{self, GlyphId, OutlineBuilder};

/// A glyph of one of the [`Fonts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Glyph {
    pub font: u16,
    pub id: u16,
}

pub struct Font {
    pub name: String,
    pub data: Cow<'static, [u8]>,
    /// Its place in a collection of fonts.
    pub index: u32,
}

/// A glyph of a shaped word. Lengths are ems.
pub struct Shaped {
    pub glyph: Glyph,
    pub character: char,
    pub x: f32,
    pub rise: f32,
}

#[derive(Default)]
pub struct Fonts {
    pub loaded: Vec<Font>,
    glyphs: FxHashMap<(FontId, char), Option<Glyph>>,
    system: Option<fontdb::Database>,
    /// The font that was found for a word, if any has all of its letters.
    found: FxHashMap<String, Option<u16>>,
}

/// The TrueType file of a face of Computer Modern.
pub fn computer_modern(font: FontId) -> Cow<'static, [u8]> {
    ratex_katex_fonts::ttf_bytes(&format!("KaTeX_{}.ttf", font.as_str())).unwrap_or_default()
}

impl Font {
    pub fn face(&self) -> Option<ttf_parser::Face<'_>> {
        ttf_parser::Face::parse(&self.data, self.index).ok()
    }
}

impl Fonts {
    pub fn glyph(&mut self, font: FontId, character: char) -> Option<Glyph> {
        if let Some(&known) = self.glyphs.get(&(font, character)) {
            return known;
        }
        let name = format!("KaTeX_{}", font.as_str());
        let index = self.loaded.iter().position(|loaded| loaded.name == name).unwrap_or_else(|| {
            self.loaded.push(Font { name, data: computer_modern(font), index: 0 });
            self.loaded.len() - 1
        });
        let id = self.loaded[index].face().and_then(|face| face.glyph_index(character));
        let glyph = id.map(|id| Glyph { font: index as u16, id: id.0 });
        self.glyphs.insert((font, character), glyph);
        glyph
    }

    /// `word` in a font of the system's, and its width. `None` if no font has all of its letters.
    pub fn shape(&mut self, word: &str) -> Option<(Vec<Shaped>, f32)> {
        let index = match self.found.get(word) {
            Some(&known) => known,
            None => self.find(word),
        };
        self.found.entry(word.to_owned()).or_insert(index);
        let font = &self.loaded[usize::from(index?)];
        let face = rustybuzz::Face::from_slice(&font.data, font.index)?;
        let mut buffer = rustybuzz::UnicodeBuffer::new();
        buffer.push_str(word);
        let shaped = rustybuzz::shape(&face, &[], buffer);
        let ems = |units: i32| units as f32 / face.units_per_em() as f32;
        let mut width = 0.0;
        let glyphs = shaped.glyph_infos().iter().zip(shaped.glyph_positions()).map(|(info, position)| {
            let x = width + ems(position.x_offset);
            width += ems(position.x_advance);
            let character =
                word.get(info.cluster as usize..).and_then(|rest| rest.chars().next()).unwrap_or(' ');
            Some(Shaped {
                glyph: Glyph { font: index?, id: info.glyph_id as u16 },
                character,
                x,
                rise: ems(position.y_offset),
            })
        });
        Some((glyphs.collect::<Option<_>>()?, width))
    }

    fn find(&mut self, word: &str) -> Option<u16> {
        let covers = |data: &[u8], index| {
            let has_outline = |face: &ttf_parser::Face, c: char| {
                face.glyph_index(c)
                    .is_some_and(|id| c.is_whitespace() || face.glyph_bounding_box(id).is_some())
            };
            ttf_parser::Face::parse(data, index).is_ok_and(|face| word.chars().all(|c| has_outline(&face, c)))
        };
        if let Some(index) = self
            .loaded
            .iter()
            .position(|font| !font.name.starts_with("KaTeX") && covers(&font.data, font.index))
        {
            return Some(index as u16);
        }
        let system = self.system.get_or_insert_with(|| {
            let mut system = fontdb::Database::new();
            system.load_system_fonts();
            system
        });
        // An upright serif of normal weight suits Computer Modern best. The name makes the choice repeatable.
        let mut faces: Vec<_> = system.faces().collect();
        faces.sort_by_key(|face| {
            let is_plain = face.style == fontdb::Style::Normal && face.weight == fontdb::Weight::NORMAL;
            (!is_plain, !face.post_script_name.contains("Serif"), face.monospaced, &face.post_script_name)
        });
        let font = faces.into_iter().find_map(|face| {
            let load = |data: &[u8], index| Font {
                name: face.post_script_name.clone(),
                data: data.to_vec().into(),
                index,
            };
            system.with_face_data(face.id, |data, index| covers(data, index).then(|| load(data, index)))?
        })?;
        self.loaded.push(font);
        Some(self.loaded.len() as u16 - 1)
    }

    /// The outline of `glyph` in ems, with y downward. `None` for a space.
    pub fn outline(&self, glyph: Glyph) -> Option<tiny_skia::Path> {
        let face = self.loaded[usize::from(glyph.font)].face()?;
        let mut path = Tracer(tiny_skia::PathBuilder::new());
        face.outline_glyph(GlyphId(glyph.id), &mut path)?;
        let scale = 1.0 / f32::from(face.units_per_em());
        path.0.finish()?.transform(tiny_skia::Transform::from_scale(scale, -scale))
    }
}

struct Tracer(tiny_skia::PathBuilder);

impl OutlineBuilder for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
