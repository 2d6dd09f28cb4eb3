//! LaTeX for each package, and the same fractions as Markdown.

use std::fmt::{self, Display};

use askama::Template;

use super::spelling::tex::{Dialect, Tex};
use super::writer::{indent, nested, number, written};
use crate::error::Error;
use crate::layout::{self, Block, Measure, Page, Piece, Tree};
use crate::options::{Choice, Options, Package};

#[derive(Template)]
#[template(path = "latex/document.tex", syntax = "angles", escape = "none")]
struct Document<'r, 'a> {
    page: &'r Page<'a>,
    setter: Setter,
    standalone: bool,
    points: u32,
    /// The text block in ems, if `article`'s is too small.
    paper: Option<(i64, i64)>,
    preamble: Preamble,
}

#[derive(Template)]
#[template(path = "markdown.md", syntax = "angles", escape = "none")]
struct Markdown<'r, 'a> {
    page: &'r Page<'a>,
    setter: Setter,
}

/// What a document needs for letters that Computer Modern lacks.
#[derive(Template)]
#[template(path = "latex/preamble.tex", syntax = "angles", escape = "none")]
pub struct Preamble {
    /// The first such letter, if there is one.
    pub foreign: Option<char>,
}

impl Preamble {
    /// Fonts that are likely to have the letter, best last.
    fn fonts(&self) -> &'static [&'static str] {
        match self.foreign.and_then(unicode_width::UnicodeWidthChar::width) {
            Some(2) => &["Microsoft YaHei", "PingFang SC", "Noto Sans CJK SC", "Noto Serif CJK SC"],
            _ => &["Times New Roman", "DejaVu Sans", "FreeSerif"],
        }
    }
}

pub fn document(page: &Page, measure: &Measure, options: &Options) -> Result<Vec<u8>, Error> {
    let foreign = page.foreign_letter();
    let tex = Tex { dialect: Dialect::Latex, label_scale: measure.label_scale, label_size: "\\footnotesize" };
    let (largest, article) = (page.largest(measure), Measure::of_format(options).page);
    let ems = |used: i64, least: i64| used.max(least) * 21 / 20 / Measure::EM + 2;
    let is_large = largest.width > article.width || largest.height > article.height;
    let document = Document {
        page,
        setter: Setter { package: options.package, tex },
        standalone: options.standalone,
        points: (options.points_per_em().round() as u32).clamp(10, 12),
        paper: is_large.then(|| (ems(largest.width, article.width), ems(largest.height, article.height))),
        preamble: Preamble { foreign },
    };
    written(&document, options.limits)
}

pub fn markdown(page: &Page, measure: &Measure, options: &Options) -> Result<Vec<u8>, Error> {
    let tex = Tex { dialect: Dialect::Web, label_scale: measure.label_scale, label_size: "\\scriptstyle" };
    written(&Markdown { page, setter: Setter { package: Package::Frac, tex } }, options.limits)
}

#[derive(Clone, Copy)]
struct Setter {
    package: Package,
    tex: Tex,
}

/// A tree at a depth of indentation.
#[derive(Clone, Copy)]
struct At<'r, 'a> {
    setter: Setter,
    tree: &'r Tree<'a>,
    depth: usize,
    /// Whether it shares a row with a fraction, whose conclusion stands below the baseline.
    is_beside_fraction: bool,
    /// Whether its rule's name takes no room, and hangs past the bar below.
    is_hanging: bool,
}

macro_rules! tree_templates {
    ($($(#[$doc:meta])* $name:ident: $path:literal,)*) => {$(
        $(#[$doc])*
        #[derive(Template)]
        #[template(path = $path, syntax = "angles", escape = "none")]
        struct $name<'r, 'a> {
            at: At<'r, 'a>,
        }
    )*};
}

tree_templates! {
    Frac: "latex/frac.tex",
    Ebproof: "latex/ebproof.tex",
    Bussproofs: "latex/bussproofs.tex",
    Mathpartir: "latex/mathpartir.tex",
    /// A tree as one box of math.
    Formula: "latex/formula.tex",
    /// A tree's rows, each premise a box.
    Rows: "latex/rows.tex",
    Conclusion: "latex/conclusion.tex",
}

#[derive(Template)]
#[template(path = "latex/piece.tex", syntax = "angles", escape = "none")]
struct PieceMath<'r, 'a> {
    setter: Setter,
    piece: &'r Piece<'a>,
}

impl Setter {
    fn piece<'r, 'a>(self, piece: &'r Piece<'a>) -> PieceMath<'r, 'a> {
        PieceMath { setter: self, piece }
    }

    /// `tree`, which is one of `row`.
    fn at<'r, 'a>(self, tree: &'r Tree<'a>, row: &[Tree<'a>], depth: usize) -> At<'r, 'a> {
        At { setter: self, tree, depth, is_beside_fraction: Tree::holds_fraction(row), is_hanging: false }
    }
}

impl<'r, 'a> At<'r, 'a> {
    fn pad(self) -> &'static str {
        indent(self.depth)
    }

    fn deeper(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    fn deeper_if(self, is_deeper: bool) -> Self {
        if is_deeper { self.deeper() } else { self }
    }

    fn premise(self, tree: &'r Tree<'a>, row: &[Tree<'a>]) -> Self {
        let is_hanging = tree.hang > 0 && row.last().is_some_and(|last| std::ptr::eq(last, tree));
        Self { is_hanging, ..self.setter.at(tree, row, self.depth) }
    }

    /// The ems to leave after it for the names that hang from its premises.
    fn clearance(self) -> Option<impl Display> {
        let ems = layout::ems(self.tree.hang_past_label);
        (!self.is_hanging && ems >= 0.01).then(|| number(ems))
    }

    /// The tree in its package's commands.
    fn commands(self) -> impl Display {
        fmt::from_fn(move |out| match self.setter.package {
            Package::Frac => nested(&Frac { at: self }, out),
            Package::Ebproof => nested(&Ebproof { at: self }, out),
            Package::Bussproofs => nested(&Bussproofs { at: self }, out),
            Package::Mathpartir => nested(&Mathpartir { at: self }, out),
        })
    }

    fn formula(self) -> Formula<'r, 'a> {
        Formula { at: self }
    }

    fn rows(self) -> Rows<'r, 'a> {
        Rows { at: self }
    }

    fn conclusion(self) -> Conclusion<'r, 'a> {
        Conclusion { at: self }
    }

    /// How many premises its package sees: a box of rows is one.
    fn arity(self) -> usize {
        if self.tree.is_boxed { 1 } else { self.tree.rows.first().map_or(0, Vec::len) }
    }
}
