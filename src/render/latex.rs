//! LaTeX for each package, and the same fractions as Markdown.

use std::fmt::{self, Display};

use askama::Template;

use super::spelling::tex::{Dialect, Needs, Tex};
use super::writer::{indent, joined, nested, number, written};
use crate::error::Error;
use crate::layout::{self, Block, Distance, Measure, Page, Piece, Tree};
use crate::notation::Token;
use crate::options::{Choice, Macros, Math, Options, Package, Placement, TypeSize};

#[derive(Template)]
#[template(path = "latex/document.tex", syntax = "angles", escape = "none")]
struct Document<'r, 'a> {
    blocks: &'r [Block<'a>],
    setter: Setter<'r>,
    standalone: bool,
    placement: Placement,
    points: u32,
    /// The text block in ems, if `article`'s is too small.
    paper: Option<(i64, i64)>,
    preamble: Preamble<'r, 'a>,
}

#[derive(Template)]
#[template(path = "markdown.md", syntax = "angles", escape = "none")]
struct Markdown<'r, 'a> {
    block: &'r Block<'a>,
    setter: Setter<'r>,
    math: Math,
}

/// One block, as a display of its own.
#[derive(Template)]
#[template(path = "latex/display.tex", syntax = "angles", escape = "none")]
struct Displayed<'r, 'a> {
    setter: Setter<'r>,
    block: &'r Block<'a>,
    in_mathpar: bool,
}

/// One block, as the inside of a display.
#[derive(Template)]
#[template(path = "latex/block.tex", syntax = "angles", escape = "none")]
struct BlockMath<'r, 'a> {
    setter: Setter<'r>,
    block: &'r Block<'a>,
}

/// What a document loads for letters that Computer Modern lacks, and for the course's macros.
#[derive(Template)]
#[template(path = "latex/preamble.tex", syntax = "angles", escape = "none")]
pub struct Preamble<'r, 'a> {
    pub needs: Needs<'a>,
    pub macros: &'r Macros,
}

impl Preamble<'_, '_> {
    /// The command that loads the course's own preamble.
    pub fn load(&self) -> Option<String> {
        self.macros.input.as_ref().map(|path| match path.strip_suffix(".sty") {
            Some(package) => format!("\\usepackage{{{package}}}"),
            None => format!("\\input{{{path}}}"),
        })
    }

    /// Fonts that are likely to have the letter, best last.
    fn fonts(&self) -> &'static [&'static str] {
        match self.needs.foreign.and_then(unicode_width::UnicodeWidthChar::width) {
            Some(2) => &["Microsoft YaHei", "PingFang SC", "Noto Sans CJK SC", "Noto Serif CJK SC"],
            _ => &["Times New Roman", "DejaVu Sans", "FreeSerif"],
        }
    }
}

fn tex<'r>(measure: &Measure, options: &'r Options) -> Tex<'r> {
    let (size, label_size) = match options.placement.size {
        // Small capitals look as large at one size less.
        None if options.package == Package::Mathpartir => ("\\normalsize", "\\scriptsize"),
        None => ("\\normalsize", "\\footnotesize"),
        Some(TypeSize::Small) => ("\\small", "\\scriptsize"),
        Some(TypeSize::Footnote) if options.package != Package::Mathpartir => {
            ("\\footnotesize", "\\scriptsize")
        }
        Some(TypeSize::Footnote) => ("\\footnotesize", "\\tiny"),
        Some(TypeSize::Script) => ("\\scriptsize", "\\tiny"),
    };
    Tex {
        dialect: Dialect::Latex,
        macros: &options.macros,
        label_scale: measure.label_scale,
        label_size,
        size,
    }
}

fn needs<'a>(page: &Page<'a>, tex: Tex) -> Needs<'a> {
    let mut needs = Needs::default();
    page.each_token(|token| needs.add(token, tex));
    needs
}

/// What `page` needs if pdflatex cannot set it.
pub fn engine_warning(page: &Page, measure: &Measure, options: &Options) -> Option<String> {
    needs(page, tex(measure, options)).warning()
}

pub fn document(page: &Page, measure: &Measure, options: &Options) -> Result<Vec<u8>, Error> {
    let tex = tex(measure, options);
    let (largest, article) =
        (page.largest(measure), Measure::of(&Options { width: None, height: None, ..options.clone() })?.page);
    let ems = |used: i64, least: i64| used.max(least) * 21 / 20 / Measure::EM + 2;
    let is_large = largest.width > article.width || largest.height > article.height;
    let document = Document {
        blocks: &page.blocks,
        setter: Setter { package: options.package, tex },
        standalone: options.standalone,
        placement: options.placement,
        points: (options.points_per_em().round() as u32).clamp(10, 12),
        paper: is_large.then(|| (ems(largest.width, article.width), ems(largest.height, article.height))),
        preamble: Preamble { needs: needs(page, tex), macros: tex.macros },
    };
    written(&document, options.limits)
}

pub fn markdown(page: &Page, measure: &Measure, options: &Options) -> Result<Vec<u8>, Error> {
    let tex = Tex {
        dialect: Dialect::Web,
        macros: &Macros::default(),
        label_scale: measure.label_scale,
        label_size: "\\scriptstyle",
        size: "",
    };
    let (setter, math) = (Setter { package: Package::Frac, tex }, options.math);
    written(&joined(page.blocks.iter().map(|block| Markdown { block, setter, math }), "\n"), options.limits)
}

#[derive(Clone, Copy)]
struct Setter<'r> {
    package: Package,
    tex: Tex<'r>,
}

/// A tree at a depth of indentation.
#[derive(Clone, Copy)]
struct At<'r, 'a> {
    setter: Setter<'r>,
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
    Proof: "latex/proof.tex",
    /// A tree as one box of math.
    Formula: "latex/formula.tex",
    /// A tree's rows, each premise a box.
    Rows: "latex/rows.tex",
    Conclusion: "latex/conclusion.tex",
}

#[derive(Template)]
#[template(path = "latex/piece.tex", syntax = "angles", escape = "none")]
struct PieceMath<'r, 'a> {
    setter: Setter<'r>,
    piece: &'r Piece<'a>,
}

impl Document<'_, '_> {
    fn packages(&self) -> Vec<&'static str> {
        let trees = Some(self.setter.package).filter(|package| *package != Package::Frac).map(Package::word);
        ["amsmath"].into_iter().chain(self.preamble.needs.amssymb.then_some("amssymb")).chain(trees).collect()
    }

    fn displays(&self) -> impl Display {
        let (setter, in_mathpar) = (self.setter, self.placement.in_mathpar);
        joined(self.blocks.iter().map(move |block| Displayed { setter, block, in_mathpar }), "")
    }
}

impl Markdown<'_, '_> {
    /// Its block as that must stand in the file, for the host to hand the right math on.
    fn guarded(&self) -> String {
        let mut math = self.setter.block(self.block).to_string();
        // Jekyll's Liquid would take two braces for its own.
        while math.contains("{{") {
            math = math.replace("{{", "{ {");
        }
        if self.math != Math::Escaped {
            return math;
        }
        math.chars().flat_map(|c| "\\_*[]<'\"".contains(c).then_some('\\').into_iter().chain([c])).collect()
    }
}

impl<'r> Setter<'r> {
    fn block<'a>(self, block: &'r Block<'a>) -> BlockMath<'r, 'a> {
        BlockMath { setter: self, block }
    }

    fn piece<'a>(self, piece: &'r Piece<'a>) -> PieceMath<'r, 'a> {
        PieceMath { setter: self, piece }
    }

    /// `tree`, which is one of `row`.
    fn at<'a>(self, tree: &'r Tree<'a>, row: &[Tree<'a>], depth: usize) -> At<'r, 'a> {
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
        // The bars of proof.sty pass under no name, unless they span a box.
        let may_hang = self.setter.package != Package::Proof || self.is_hanging || self.tree.is_boxed;
        let is_hanging = may_hang && tree.hangs_from(row);
        Self { is_hanging, ..self.setter.at(tree, row, self.depth) }
    }

    /// The white to leave after it for the names that hang from its premises.
    fn clearance(self) -> Option<impl Display> {
        let ems = layout::ems(self.tree.hang_past_label);
        (!self.is_hanging && ems >= 0.05).then(|| self.setter.tex.space(ems))
    }

    /// What follows `\\` to leave `gap` between two rows. An `array` drops a gap that is less than the
    /// depth of its row, in TeX and in KaTeX, so an empty row stands in and is shortened.
    fn gap(self, gap: &Distance) -> impl Display {
        number(layout::ems(gap - if self.tree.offsets.has_rail { 1300 } else { 1900 }))
    }

    /// What parts two premises. The bars of bussproofs have wide margins of their own.
    fn separator(self) -> &'static str {
        match self.setter.package {
            Package::Frac | Package::Ebproof | Package::Mathpartir | Package::Proof => "\\quad",
            Package::Bussproofs => "\\enspace",
        }
    }

    /// Its rule's name for text mode, with the room that it takes: none if it hangs.
    fn text_label(self, label: &Token) -> impl Display {
        fmt::from_fn(move |out| {
            let (size, name) = (self.setter.tex.label_size, self.setter.tex.text_label(label));
            let gap = if self.setter.package == Package::Ebproof { "0.5em" } else { "3pt" };
            match (self.is_hanging, self.clearance()) {
                (true, _) => write!(out, "\\rlap{{\\upshape{size} {name}}}\\hspace{{-{gap}}}"),
                (false, None) => write!(out, "\\upshape{size} {name}"),
                (false, Some(white)) => write!(out, "{{\\upshape{size} {name}}}{white}"),
            }
        })
    }

    /// The same inside `\rlap`, which leaves math. Only a name alone, or a blank, can do without it.
    fn lapped_label(self, label: &Token) -> impl Display {
        let shift = if matches!(label, Token::Run(_)) { "$" } else { "" };
        fmt::from_fn(move |out| write!(out, "{shift}{}{shift}", self.setter.tex.label(label)))
    }

    /// A rule's name in the small capitals of mathpartir, unless the course has its own face for it.
    fn mathpartir_label(self, label: &Token) -> impl Display {
        let tex = self.setter.tex;
        let shape = if tex.macros.rule.is_some() { "" } else { "\\scshape" };
        fmt::from_fn(move |out| {
            write!(out, "{{\\normalfont{shape}{} {}}}", tex.label_size, tex.text_label(label))
        })
    }

    /// How many ems a label is raised to be level with a bar of proof.sty. A broken conclusion is centred on the baseline.
    fn bar_height(self) -> impl Display {
        let frame = if self.tree.is_highlighted { 0.34 } else { 0.0 };
        number(0.7 + frame + 0.68 * (self.tree.lines.len() as f32 - 1.0))
    }

    /// How far its package sets a bar under the premises. A rail reaches that far down to meet it.
    fn foot(self) -> &'static str {
        match self.setter.package {
            Package::Frac | Package::Mathpartir => "0.12em",
            Package::Ebproof => "0.7ex",
            Package::Bussproofs | Package::Proof => "2pt",
        }
    }

    /// The white to leave after rows that stand against a rail, which a wider conclusion would otherwise centre.
    fn slack(self) -> Option<impl Display> {
        let offsets = self.tree.offsets;
        (offsets.has_rail && offsets.slack > 0).then(|| self.setter.tex.space(layout::ems(offsets.slack)))
    }

    /// The tree in its package's commands.
    fn commands(self) -> impl Display {
        fmt::from_fn(move |out| match self.setter.package {
            Package::Frac => nested(&Frac { at: self }, out),
            Package::Ebproof => nested(&Ebproof { at: self }, out),
            Package::Bussproofs => nested(&Bussproofs { at: self }, out),
            Package::Mathpartir => nested(&Mathpartir { at: self }, out),
            Package::Proof => nested(&Proof { at: self }, out),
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
        if self.tree.is_boxed { 1 } else { self.tree.premises().count() }
    }
}
