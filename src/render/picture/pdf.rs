//! Tagged PDF with subsetted fonts. Each line carries its text as it was written, to be searched, copied and read out.

use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, StructRole, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use rustybuzz::ttf_parser::GlyphId;
use subsetter::GlyphRemapper;

use super::fonts::{Font, Fonts};
use super::painter::{Colour, Sheet};
use crate::error::Error;
use crate::limits::Limits;

const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

// The objects that every document has.
const CATALOG: Ref = Ref::new(1);
const TREE: Ref = Ref::new(2);
const RESOURCES: Ref = Ref::new(3);
const INFO: Ref = Ref::new(4);
const STRUCTURE: Ref = Ref::new(5);
const DOCUMENT: Ref = Ref::new(6);

/// The glyphs of one font that the pages use.
#[derive(Default)]
struct Used {
    remapper: GlyphRemapper,
    characters: BTreeMap<u16, char>,
}

/// Takes a page at a time, so that only one is in memory uncompressed.
pub struct Writer {
    pdf: Pdf,
    next: Ref,
    pages: Vec<Ref>,
    /// The element of each passage, and for each page, the list of the element that each of its lines is in.
    passages: Vec<Ref>,
    parents: Vec<Ref>,
    used: BTreeMap<u16, Used>,
    /// The size of an em.
    points: f32,
    limits: Limits,
}

impl Writer {
    pub fn new(points: f32, limits: Limits) -> Self {
        let (next, (pages, passages, parents, used)) = (Ref::new(DOCUMENT.get() + 1), Default::default());
        Self { pdf: Pdf::new(), next, pages, passages, parents, used, points, limits }
    }

    /// Adds `sheet`, unless that passes the limit on output.
    pub fn page(&mut self, sheet: &Sheet) -> Result<(), Error> {
        let drawing = self.drawing(sheet);
        let (contents, page) = (self.stream(&drawing, None), self.next.bump());
        let size = Rect::new(0.0, 0.0, sheet.width * self.points, sheet.height * self.points);
        self.pdf
            .page(page)
            .parent(TREE)
            .media_box(size)
            .contents(contents)
            .struct_parents(self.pages.len() as i32)
            .pair(Name(b"Resources"), RESOURCES);
        self.pages.push(page);
        self.tag(sheet, page);
        self.limits.check_output(self.pdf.len())
    }

    /// Adds the passages of `sheet` to the structure. Its lines are marked by their places on the `page`.
    fn tag(&mut self, sheet: &Sheet, page: Ref) {
        let mut parents = Vec::new();
        for passage in sheet.passages.iter().filter(|passage| !passage.lines.is_empty()) {
            let (id, marks) = (self.next.bump(), parents.len()..parents.len() + passage.lines.len());
            let mut element = self.pdf.struct_element(id);
            match &passage.description {
                Some(description) => element.kind(StructRole::Formula).alt(TextStr(description)),
                None => element.kind(StructRole::P),
            };
            element
                .parent(DOCUMENT)
                .page(page)
                .insert(Name(b"K"))
                .array()
                .items(marks.clone().map(|mark| mark as i32));
            parents.resize(marks.end, id);
            self.passages.push(id);
        }
        let list = self.next.bump();
        self.pdf.indirect(list).array().items(parents);
        self.parents.push(list);
    }

    pub fn finish(mut self, fonts: &Fonts, title: &str) -> Result<Vec<u8>, Error> {
        let mut embedded = Vec::new();
        for (index, used) in std::mem::take(&mut self.used) {
            let font = &fonts.loaded[usize::from(index)];
            let failed = || Error::usage(format!("the font {} cannot be embedded in a PDF", font.name));
            embedded.push((font_name(index), self.font(font, &used).ok_or_else(failed)?));
        }
        let Self { mut pdf, pages, passages, parents, limits, .. } = self;
        (pdf.indirect(RESOURCES).dict().insert(Name(b"Font")).dict())
            .pairs(embedded.iter().map(|(name, id)| (Name(name.as_bytes()), *id)));
        pdf.pages(TREE).count(pages.len() as i32).kids(pages);
        (pdf.struct_element(DOCUMENT)
            .kind(StructRole::Document)
            .parent(STRUCTURE)
            .insert(Name(b"K"))
            .array())
        .items(passages);
        let mut structure = pdf.indirect(STRUCTURE).dict();
        structure.pair(Name(b"Type"), Name(b"StructTreeRoot")).pair(Name(b"K"), DOCUMENT);
        let mut by_page = structure.insert(Name(b"ParentTree")).dict();
        let mut numbers = by_page.insert(Name(b"Nums")).array();
        parents.into_iter().zip(0..).for_each(|(list, page): (Ref, i32)| _ = numbers.item(page).item(list));
        numbers.finish();
        by_page.finish();
        structure.finish();
        let mut catalog = pdf.catalog(CATALOG);
        catalog.pages(TREE).lang(TextStr("en")).pair(Name(b"StructTreeRoot"), STRUCTURE);
        catalog.mark_info().marked(true);
        catalog.viewer_preferences().pair(Name(b"DisplayDocTitle"), true);
        catalog.finish();
        pdf.document_info(INFO).title(TextStr(title));
        let bytes = pdf.finish();
        limits.check_output(bytes.len()).map(|()| bytes)
    }

    fn drawing(&mut self, sheet: &Sheet) -> Vec<u8> {
        let (mut content, points) = (Content::new(), self.points);
        let place = |ems: f32| (ems * points * 100.0).round() / 100.0;
        let mut colour = Colour::INK;
        let mut paint = |content: &mut Content, wanted: Colour| {
            if std::mem::replace(&mut colour, wanted) != wanted {
                let [red, green, blue] = wanted.0.map(|part| f32::from(part) / 255.0);
                content.set_fill_rgb(red, green, blue);
            }
        };
        content.begin_marked_content(Name(b"Artifact"));
        for bar in &sheet.rectangles {
            paint(&mut content, bar.colour);
            content
                .rect(
                    place(bar.x),
                    place(sheet.height - bar.y - bar.height),
                    place(bar.width),
                    place(bar.height),
                )
                .fill_nonzero();
        }
        content.end_marked_content().begin_text();
        let mut current = None;
        for ((letters, text), mark) in sheet.passages.iter().flat_map(|passage| &passage.lines).zip(0..) {
            content
                .begin_marked_content_with_properties(Name(b"Span"))
                .properties()
                .identify(mark)
                .actual_text(TextStr(text));
            for letter in &sheet.letters[letters.clone()] {
                paint(&mut content, letter.colour);
                let font = (letter.glyph.font, letter.size);
                if current.replace(font) != Some(font) {
                    content.set_font(Name(font_name(font.0).as_bytes()), place(font.1));
                }
                let used = self.used.entry(font.0).or_default();
                let id = used.remapper.remap(letter.glyph.id);
                // The stroke of ≠ has no character of its own, and copies as the combining one.
                used.characters
                    .insert(id, if letter.character == '\u{E020}' { '\u{338}' } else { letter.character });
                content.set_text_matrix([
                    1.0,
                    0.0,
                    0.0,
                    1.0,
                    place(letter.x),
                    place(sheet.height - letter.y),
                ]);
                content.show(Str(&id.to_be_bytes()));
            }
            content.end_marked_content();
        }
        content.end_text();
        content.finish().into_vec()
    }

    fn stream(&mut self, data: &[u8], subtype: Option<Name>) -> Ref {
        let (id, compressed) = (self.next.bump(), miniz_oxide::deflate::compress_to_vec_zlib(data, 4));
        self.pdf
            .stream(id, &compressed)
            .filter(Filter::FlateDecode)
            .pairs(subtype.map(|subtype| (Name(b"Subtype"), subtype)));
        id
    }

    fn font(&mut self, font: &Font, used: &Used) -> Option<Ref> {
        let face = font.face()?;
        let is_cff = face.tables().cff.is_some();
        let program = self.stream(
            &subsetter::subset(&font.data, font.index, &used.remapper).ok()?,
            is_cff.then_some(Name(b"OpenType")),
        );
        let mut cmap = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        used.characters.iter().for_each(|(&id, &character)| cmap.pair(id, character));
        let to_unicode = self.stream(&cmap.finish(), None);

        let [outer, inner, descriptor] = [(); 3].map(|()| self.next.bump());
        let subset = format!("DERIVE+{}", font.name);
        let name = Name(subset.as_bytes());
        let scaled = |units: f32| units * 1000.0 / f32::from(face.units_per_em());
        self.pdf
            .type0_font(outer)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(inner)
            .to_unicode(to_unicode);

        let mut cid = self.pdf.cid_font(inner);
        cid.subtype(if is_cff { CidFontType::Type0 } else { CidFontType::Type2 });
        cid.base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        if !is_cff {
            cid.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        let advances =
            used.remapper.remapped_gids().map(|id| face.glyph_hor_advance(GlyphId(id)).unwrap_or(0));
        cid.widths().consecutive(0, advances.map(|units| scaled(units.into())));
        cid.finish();

        let bounds = face.global_bounding_box();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(|units| scaled(units.into()));
        let mut described = self.pdf.font_descriptor(descriptor);
        described
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0);
        described.ascent(750.0).descent(-250.0).cap_height(683.0).stem_v(69.0);
        if is_cff {
            described.font_file3(program)
        } else {
            described.font_file2(program)
        };
        Some(outer)
    }
}

fn font_name(index: u16) -> String {
    format!("F{index}")
}
