//! One self-contained page whose trees fold and whose names show their definitions.

use std::fmt::{self, Display};

use askama::Template;

use super::spelling::html::{Html, anchor, rule_anchor};
use super::writer::{joined, nested, written};
use crate::error::Error;
use crate::layout::{Block, Measure, Page, Tree, ems};
use crate::limits::Limits;
use crate::notation::Line;
use crate::options::Options;

#[derive(Template)]
#[template(path = "html/document.html")]
struct Document<'r, 'a> {
    page: &'r Page<'a>,
    title: &'r str,
    html: Html,
    fonts: Vec<Font>,
    /// In ems. Printing chooses a size of type by it.
    widest: i64,
}

#[derive(Template)]
#[template(path = "html/tree.html")]
struct Subtree<'r, 'a> {
    html: Html,
    tree: &'r Tree<'a>,
    is_premise: bool,
}

#[derive(Template)]
#[template(path = "html/judgment.html")]
struct Judgment<'r, 'a> {
    html: Html,
    lines: &'r [Line<'a>],
    is_highlighted: bool,
    is_premise: bool,
}

#[derive(Template)]
#[template(path = "html/block.html")]
struct Section<'r, 'a> {
    block: &'r Block<'a>,
    html: Html,
}

#[derive(Template)]
#[template(path = "html/page.css", escape = "none")]
struct Style {
    fonts: Vec<Font>,
}

/// A font inside a page.
pub struct Font {
    pub family: &'static str,
    pub base64: String,
}

pub fn document(page: &Page, measure: &Measure, options: &Options, title: &str) -> Result<Vec<u8>, Error> {
    if options.is_part_of_page {
        let html = Html { label_scale: measure.label_scale, links: false, has_fields: true };
        return written(&blocks(page, html), options.limits);
    }
    // A sheet of rules has nothing to link to, and several derivations on one page share their names.
    let pieces = || {
        page.blocks
            .iter()
            .filter_map(|block| if let Block::Piece(piece) = block { Some(piece) } else { None })
    };
    let links = pieces().all(|piece| piece.is_derived)
        && pieces().filter(|piece| piece.heading.is_none()).count() <= 1;
    let html = Html { label_scale: measure.label_scale, links, has_fields: false };
    let widest = page.largest(measure).width / Measure::EM + 2;
    written(&Document { page, title, html, fonts: fonts(), widest }, options.limits)
}

/// The styles that a tree needs as a part of the web page.
pub fn style() -> Result<String, Error> {
    written(&Style { fonts: fonts() }, Limits::default())
        .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

fn blocks(page: &Page, html: Html) -> impl Display {
    joined(page.blocks.iter().map(move |block| Section { block, html }), "")
}

fn judgment<'r, 'a>(html: Html, tree: &'r Tree<'a>, is_premise: bool) -> Judgment<'r, 'a> {
    Judgment { html, lines: &tree.lines, is_highlighted: tree.is_highlighted, is_premise }
}

fn subtree<'r, 'a>(html: Html, tree: &'r Tree<'a>, is_premise: bool) -> impl Display + use<'r, 'a> {
    fmt::from_fn(move |out| nested(&Subtree { html, tree, is_premise }, out))
}

/// Computer Modern, by the names that `math.css` uses.
#[cfg(feature = "pictures")]
pub fn fonts() -> Vec<Font> {
    use base64::Engine;
    use ratex_font::FontId;

    let families = [
        ("CM Roman", FontId::MainRegular),
        ("CM Italic", FontId::MainItalic),
        ("CM Math", FontId::MathItalic),
        ("CM Sans", FontId::SansSerifRegular),
        ("CM Script", FontId::CaligraphicRegular),
    ];
    let encoded =
        |font| base64::engine::general_purpose::STANDARD.encode(super::picture::computer_modern(font));
    families.into_iter().map(|(family, font)| Font { family, base64: encoded(font) }).collect()
}

/// Without pictures there are no fonts to embed, and the browser's own serve.
#[cfg(not(feature = "pictures"))]
pub fn fonts() -> Vec<Font> {
    Vec::new()
}
