//! What layout knows of a format: how wide its tokens are, its gaps, and the room on its page.

use crate::error::Error;
use crate::notation::plain::Plain;
use crate::notation::{Faces, Gap, Token, glyphs};
use crate::options::{Choice, Format, Labels, Length, Options, Package, Style, Unit};

/// Columns or lines in plain text, and thousandths of an em in typeset output.
pub type Distance = i64;

/// A typeset distance in ems.
pub fn ems(distance: Distance) -> f32 {
    distance as f32 / Measure::EM as f32
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    pub width: Distance,
    pub height: Distance,
}

/// How far a bar reaches over the premises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BarSpan {
    /// Under their whole trees, as a fraction's does.
    Trees,
    /// Under their conclusions only, unless they are stacked in rows.
    Conclusions,
    /// Under their conclusions only, unless there is a stack anywhere above.
    ConclusionsOfPlainTrees,
}

/// Whether a format has rows of premises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stacking {
    Native,
    /// It has none, so a stack is set apart in a box, and a cut is preferred.
    Forced,
    /// They are not wanted.
    Never,
}

/// What a tree gives up first when it is too wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taste {
    /// Its rows: it stays whole as long as it can.
    Whole,
    /// Its wholeness: a textbook names what recurs and cuts, to keep premises side by side.
    Textbook,
}

/// The order of the pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbering {
    /// Those that one piece cites follow each other, so a reader finds them nearby.
    AsCited,
    /// As a talk comes to them, which works a piece as soon as it is cited.
    AsEntered,
}

/// A typesetter nests only so deep. These are shares of that depth.
#[derive(Clone, Copy, Debug)]
pub struct Nesting {
    pub per_level: u32,
    pub per_stack: u32,
    pub most: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Measure {
    /// `None` for Computer Modern.
    pub plain: Option<Plain>,
    pub faces: Faces,
    /// Whether `derive` places each part of a tree itself, and no typesetter does.
    pub is_placed: bool,
    pub page: Size,
    /// The height of a line of tokens.
    pub line: Distance,
    /// Between the lines of a broken judgment, or of the legend.
    pub leading: Distance,
    /// The height of a bar with the space around it.
    pub bar: Distance,
    /// Between a piece's name and the judgment that it proves, and above a bar with no premises.
    pub headroom: Distance,
    pub premise_gap: Distance,
    pub row_gap: Distance,
    /// With no rails, what is added to that for each level of rows within rows.
    pub outer_gap: Distance,
    /// From the left end of a bar to the rows that stand against its rail. `None` if no rail is drawn.
    pub rail: Option<Distance>,
    pub stacking: Stacking,
    pub taste: Taste,
    /// Whether premises side by side stand on their last lines, so that a broken one can share a row.
    pub aligns_feet: bool,
    /// Between a bar and its rule's name.
    pub label_gap: Distance,
    /// The size of a rule's name, against a judgment's.
    pub label_scale: f32,
    /// What a bar adds at each of its ends.
    pub overhang: Distance,
    /// Of the later lines of a broken judgment.
    pub indent: Distance,
    pub bar_span: BarSpan,
    /// Whether the rule names at the right end of a row hang past the bar below.
    pub names_hang: bool,
    pub nesting: Nesting,
    pub numbering: Numbering,
    /// Whether a piece carries its own name. On a slide, the title does.
    pub has_headings: bool,
    /// Whether `𝒟₁ =` may stand beside its tree. Otherwise it stands above.
    pub heading_beside: bool,
    /// Whether pieces are packed onto pages of that height.
    pub is_paged: bool,
}

impl Measure {
    pub const EM: Distance = 1000;
    /// Large enough never to be reached, and small enough to multiply.
    pub const UNLIMITED: Distance = 1 << 40;
    /// No box of TeX's may pass 16,383 pt, which is 1,365 em at 12 pt.
    const LARGEST_BOX: Distance = 1200 * Self::EM;

    const ARTICLE_AT_TEN: Size = Size { width: 33_900, height: 44_000 };

    const TEXT: Self = Self {
        plain: Some(Plain::UNICODE),
        faces: Faces::KNOWN,
        is_placed: true,
        page: Size { width: 80, height: 60 },
        line: 1,
        leading: 0,
        bar: 1,
        headroom: 0,
        premise_gap: 3,
        row_gap: 1,
        outer_gap: 1,
        rail: Some(2),
        stacking: Stacking::Native,
        taste: Taste::Whole,
        aligns_feet: true,
        label_gap: 1,
        label_scale: 1.0,
        overhang: 0,
        indent: 2,
        bar_span: BarSpan::Trees,
        names_hang: true,
        nesting: Nesting { per_level: 0, per_stack: 0, most: 0 },
        numbering: Numbering::AsCited,
        has_headings: true,
        heading_beside: false,
        is_paged: false,
    };

    /// Nested `\dfrac`. The page is that of `article` at 12 pt, its smallest in ems.
    const FRAC: Self = Self {
        plain: None,
        faces: Faces::KNOWN,
        is_placed: false,
        page: Size { width: 32_500, height: 44_000 },
        line: 1100,
        leading: 400,
        bar: 330,
        headroom: 400,
        premise_gap: 1000,
        row_gap: 700,
        outer_gap: 500,
        rail: Some(440),
        stacking: Stacking::Native,
        taste: Taste::Whole,
        aligns_feet: false,
        label_gap: 170,
        label_scale: 0.87,
        overhang: 120,
        indent: 1300,
        bar_span: BarSpan::Trees,
        names_hang: true,
        // TeX has 255 levels of grouping.
        nesting: Nesting { per_level: 4, per_stack: 8, most: 200 },
        numbering: Numbering::AsCited,
        has_headings: true,
        heading_beside: true,
        is_paged: false,
    };

    /// For trees that `derive` places itself.
    pub const PICTURE: Self = Self {
        is_placed: true,
        page: Size { width: 38_000, height: 56_000 },
        bar: 400,
        premise_gap: 1300,
        leading: 250,
        headroom: 200,
        label_gap: 300,
        label_scale: 0.8,
        overhang: 150,
        row_gap: 800,
        rail: Some(550),
        aligns_feet: true,
        nesting: Self::TEXT.nesting,
        ..Self::FRAC
    };

    /// The measure of the format that `options` ask for, on the page that they ask for.
    pub fn of(options: &Options) -> Result<Self, Error> {
        let mut measure = Self::of_format(options).styled(options);
        measure.is_paged = matches!(options.format, Format::Latex | Format::Typst | Format::Pdf);
        // A whole document knows its own page, and `article` at 10 pt is wider in ems than at 11 or 12.
        if options.format == Format::Latex && options.standalone && options.points_per_em() <= 10.0 {
            measure.page = Self::ARTICLE_AT_TEN;
        }
        let given = |length, flag| Self::distance(length, flag, options);
        let (width, height) = (given(options.width, "width")?, given(options.height, "height")?);
        // Metrics differ a little between fonts and between sizes of one font.
        let with_margin = |width: Distance| if measure.plain.is_some() { width } else { width - width / 50 };
        measure.page = Size {
            width: width.map_or(measure.page.width, with_margin),
            // Who asks for no width wants one tree, however tall.
            height: height.or(width.filter(|width| *width == Self::UNLIMITED)).unwrap_or(measure.page.height),
        };
        if options.format == Format::Latex {
            measure.page.width = measure.page.width.min(Self::LARGEST_BOX);
            measure.page.height = measure.page.height.min(Self::LARGEST_BOX);
        }
        Ok(measure)
    }

    pub fn of_format(options: &Options) -> Self {
        let nesting = |per_level, per_stack, most| Nesting { per_level, per_stack, most };
        match (options.format, options.package) {
            (Format::Text | Format::Outline | Format::Json, _) => {
                Self { plain: Some(Plain::of(options)), ..Self::TEXT }
            }
            (Format::Latex, Package::Frac) => Self::FRAC,
            // pandoc's own page is `article` at 10 pt. It has no way to hang a name that all its versions and
            // writers agree on. A rail's array is padded at both sides.
            (Format::Markdown, _) => Self {
                page: Self::ARTICLE_AT_TEN,
                rail: Some(1910),
                label_scale: 0.8,
                names_hang: false,
                ..Self::FRAC
            },
            (Format::Latex, Package::Ebproof) => Self {
                bar: 680,
                premise_gap: 1000,
                rail: Some(400),
                label_gap: 500,
                overhang: 0,
                bar_span: BarSpan::Conclusions,
                nesting: nesting(1, 16, 200),
                ..Self::FRAC
            },
            (Format::Latex, Package::Bussproofs) => Self {
                bar: 520,
                premise_gap: 500,
                rail: Some(400),
                headroom: 500,
                label_gap: 320,
                overhang: 400,
                stacking: Stacking::Forced,
                bar_span: BarSpan::ConclusionsOfPlainTrees,
                nesting: nesting(5, 8, 200),
                ..Self::FRAC
            },
            (Format::Latex, Package::Mathpartir) => Self {
                line: 1200,
                bar: 400,
                headroom: 900,
                label_gap: 280,
                label_scale: 0.94,
                nesting: nesting(11, 8, 220),
                ..Self::FRAC
            },
            (Format::Latex, Package::Proof) => Self {
                bar: 440,
                rail: Some(400),
                label_gap: 500,
                overhang: 0,
                // It has no names on the left, so one stands before the whole tree.
                bar_span: if options.labels == Labels::Left { BarSpan::Trees } else { BarSpan::Conclusions },
                nesting: nesting(7, 8, 200),
                ..Self::FRAC
            },
            // The page is A4 with Typst's margins, at 11 pt.
            (Format::Typst, _) => Self {
                page: Size { width: 39_000, height: 56_000 },
                bar: 450,
                row_gap: 800,
                label_scale: 0.8,
                overhang: 220,
                nesting: nesting(1, 1, 24),
                ..Self::FRAC
            },
            // A piece fits a laptop's screen. Browsers flatten elements nested deeper than 512.
            (Format::Html, _) => Self {
                is_placed: false,
                page: Size { width: 56_000, height: 34_000 },
                names_hang: false,
                nesting: nesting(4, 0, 400),
                ..Self::PICTURE
            },
            (Format::Svg | Format::Png | Format::Pdf, _) => Self::PICTURE,
        }
    }

    /// `self`, with the rails, rows, labels and faces that `options` ask for.
    pub fn styled(mut self, options: &Options) -> Self {
        self.rail = self.rail.filter(|_| options.rails && options.style != Style::Article);
        if !options.stack {
            (self.stacking, self.aligns_feet) = (Stacking::Never, true);
        }
        if options.labels == Labels::Left && options.has_labels() {
            // Under whole trees, each bar would reach past the name above it.
            self.bar_span = if self.is_placed { BarSpan::Conclusions } else { self.bar_span };
            self.names_hang = false;
        }
        if options.format == Format::Latex {
            self.faces = Faces::of(&options.macros);
        }
        self
    }

    /// Typeset boxes for rules' names are too tall to hang one over another.
    pub fn for_blank_labels(self) -> Self {
        Self { names_hang: self.names_hang && self.plain.is_some(), ..self }
    }

    fn distance(length: Option<Length>, flag: &str, options: &Options) -> Result<Option<Distance>, Error> {
        let Some(length) = length else { return Ok(None) };
        let (format, is_plain) = (options.format.word(), options.format.is_plain());
        if !length.suits(is_plain) {
            let wanted = if is_plain {
                "a number of columns or lines, such as 72"
            } else {
                "a unit, as in 32em or 345pt"
            };
            return Err(Error::usage(format!("`--{flag}` for {format} needs {wanted}")));
        }
        let ems = |ems: f32| ((ems * Self::EM as f32) as Distance).clamp(1, Self::UNLIMITED);
        Ok(Some(match length.0 {
            Unit::Cells(cells) => cells.into(),
            Unit::Ems(amount) => ems(amount),
            Unit::Points(points) => ems(points / options.points_per_em()),
            Unit::Unlimited => Self::UNLIMITED,
        }))
    }

    pub fn width(&self, token: Token) -> Distance {
        match self.plain {
            Some(plain) => plain.width(token) as Distance,
            None => {
                let ems = glyphs::width(token, self.label_scale) + self.faces.excess(token, self.label_scale);
                (ems * Self::EM as f32 + 0.5) as Distance
            }
        }
    }

    /// What the frame of a highlight adds at each side of its judgment. `\boxed` adds 0.34 em.
    pub fn frame(&self) -> Size {
        match self.plain {
            Some(_) => Size { width: 2, height: 1 },
            None => Size { width: 340, height: if self.is_placed { 240 } else { 340 } },
        }
    }

    /// What a rule's name takes beside its bar.
    pub fn room_for(&self, label: Option<Token>) -> Distance {
        label.map_or(0, |label| self.label_gap + self.width(label))
    }

    pub fn width_of(&self, line: &[Token]) -> Distance {
        line.iter().map(|&token| self.width(token)).sum()
    }

    /// A blank's box stands out above and below its line.
    pub fn height_of(&self, line: &[Token]) -> Distance {
        let boxes = line
            .iter()
            .filter_map(|token| if let Token::Blank(blank) = token { Some(blank.height()) } else { None });
        let tallest = boxes
            .filter(|_| self.plain.is_none())
            .map(|ems| ((ems + 0.3) * Self::EM as f32) as Distance)
            .max();
        tallest.unwrap_or(self.line)
    }

    /// The size of the lines of one judgment.
    pub fn size_of(&self, lines: &[&[Token]]) -> Size {
        let widths = lines.iter().enumerate().map(|(nth, line)| self.width_of(line) + self.indent_of(nth));
        let heights: Distance = lines.iter().map(|line| self.height_of(line) + self.leading).sum();
        Size { width: widths.max().unwrap_or(0), height: (heights - self.leading).max(0) }
    }

    pub fn indent_of(&self, lines_before: usize) -> Distance {
        if lines_before == 0 { 0 } else { self.indent }
    }

    /// The width of so many characters of ordinary text.
    pub fn columns(&self, columns: Distance) -> Distance {
        if self.plain.is_some() { columns } else { columns * 430 }
    }

    /// `distance` in columns, or else in ems.
    pub fn units(&self, distance: Distance) -> f32 {
        if self.plain.is_some() { distance as f32 } else { ems(distance) }
    }

    /// Between the head of a legend's line, or a heading, and what follows it.
    pub fn space(&self) -> Distance {
        self.width(Token::gap(Gap::Relation))
    }

    /// Between rules that share a row, and between the columns of a legend.
    pub fn column_gap(&self) -> Distance {
        if self.plain.is_some() { 5 } else { 2 * Self::EM }
    }

    /// Between two pieces, or two rows of rules.
    pub fn piece_gap(&self) -> Distance {
        if self.plain.is_some() { 1 } else { 3 * Self::EM / 2 }
    }

    /// From the top of one line of running text to the top of the next.
    pub fn pitch(&self) -> Distance {
        self.line + self.leading
    }

    /// The height of one more judgment in a tree.
    pub fn level(&self) -> Distance {
        self.line + self.bar
    }
}
