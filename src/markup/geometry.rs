//! The text block that LaTeX's package `geometry` gives, completed by the rules of its version 5.

use super::latex;
use super::page::{self, INCH, MM};

/// The keys that leave the text block as large as it is.
const HARMLESS: &str = "dvipdfm dvipdfmx dvips driver footnotesep heightrounded hoffset ignoreall ignorefoot \
    ignorehead ignoreheadfoot ignoremp luatex marginpar marginparsep marginparwidth nomarginpar offset pdftex \
    reversemarginpar reversemp showcrop showframe truedimen verbose voffset vtex xetex";
/// The share of the paper that the text has, unless a key says otherwise.
const USUAL_SCALE: f32 = 0.7;

/// What the keys have said so far. Lengths are points.
#[derive(Clone, Copy)]
pub struct Geometry {
    /// Across the page, and down it.
    axes: [Axis; 2],
    em: f32,
    is_landscape: bool,
    is_two_sided: bool,
    pub has_two_columns: bool,
    pub column_gap: f32,
    binding: f32,
    /// The head, the gap under it and the foot, each with whether it is a part of the body.
    furniture: [(f32, bool); 3],
}

#[derive(Clone, Copy, Default)]
struct Axis {
    paper: f32,
    /// The left or top one, and the right or bottom one.
    margins: [Option<f32>; 2],
    /// The first margin over the second.
    ratio: Option<f32>,
    /// The body's length, which may include the head and the foot.
    total: Option<f32>,
    scale: Option<f32>,
    text: Option<f32>,
}

impl Geometry {
    /// That of the standard classes, for type of this size.
    pub fn new(em: f32) -> Self {
        Self {
            axes: [8.5, 11.0].map(|inches| Axis { paper: inches * INCH, ..Axis::default() }),
            em,
            is_landscape: false,
            is_two_sided: false,
            has_two_columns: false,
            column_gap: latex::COLUMN_GAP,
            binding: 0.0,
            furniture: [(12.0, false), (25.0, false), (30.0, false)],
        }
    }

    pub fn paper(&self) -> [f32; 2] {
        let [width, height] = self.axes.map(|axis| axis.paper);
        if self.is_landscape { [height, width] } else { [width, height] }
    }

    /// The width of all the columns, and their height.
    pub fn text_block(&self) -> [f32; 2] {
        let ([across, down], [width, height]) = (self.axes, self.paper());
        let furniture = self.furniture.iter().filter(|(_, is_included)| *is_included);
        [
            across.text_length(width - self.binding, if self.is_two_sided { 0.4 } else { 0.5 }, 0.0),
            down.text_length(height, 0.4, furniture.map(|(length, _)| length).sum()),
        ]
    }

    /// `None` if the key or its value is not known here.
    pub fn set(&mut self, key: &str, value: &str) -> Option<()> {
        let em = self.em;
        let length = || page::points(value, em, INCH);
        let is_on = !value.eq_ignore_ascii_case("false");
        if let Some(paper) = key.strip_suffix("paper").and_then(page::paper) {
            self.axes.iter_mut().zip(paper).for_each(|(axis, side)| axis.paper = side * MM);
            return Some(());
        }
        if let Some(keys) = shorthand(key) {
            // One value serves for every key of a pair, and `*` leaves a part open.
            let values = value.split(',').map(str::trim).cycle();
            let mut given = keys.split(' ').zip(values).filter(|(_, value)| !matches!(*value, "*" | ""));
            return given.try_for_each(|(key, value)| self.set(key, value));
        }
        let [across, down] = &mut self.axes;
        match key {
            "paper" | "papername" => self.set(value, "")?,
            "paperwidth" => across.paper = length()?,
            "paperheight" => down.paper = length()?,
            "landscape" | "portrait" => self.is_landscape = is_on == (key == "landscape"),
            "left" | "lmargin" | "inner" | "innermargin" => across.margins[0] = Some(length()?),
            "right" | "rmargin" | "outer" | "outermargin" => across.margins[1] = Some(length()?),
            "top" | "tmargin" => down.margins[0] = Some(length()?),
            "bottom" | "bmargin" => down.margins[1] = Some(length()?),
            "width" | "totalwidth" => across.total = Some(length()?),
            "height" | "totalheight" => down.total = Some(length()?),
            "textwidth" => across.text = Some(length()?),
            "textheight" => down.text = Some(length()?),
            "lines" => down.text = Some((number(value)? - 1.0) * 1.2 * em + em),
            "hscale" => across.scale = Some(number(value)?),
            "vscale" => down.scale = Some(number(value)?),
            "hmarginratio" | "hratio" => across.ratio = Some(ratio(value)?),
            "vmarginratio" | "vratio" => down.ratio = Some(ratio(value)?),
            "hcentering" => across.ratio = is_on.then_some(1.0).or(across.ratio),
            "vcentering" => down.ratio = is_on.then_some(1.0).or(down.ratio),
            "centering" => ["hcentering", "vcentering"].iter().try_for_each(|key| self.set(key, value))?,
            "twoside" | "asymmetric" => self.is_two_sided = is_on,
            "twocolumn" | "onecolumn" => self.has_two_columns = is_on == (key == "twocolumn"),
            "columnsep" => self.column_gap = length()?,
            "bindingoffset" => self.binding = length()?,
            "headheight" | "head" => self.furniture[0].0 = length()?,
            "headsep" => self.furniture[1].0 = length()?,
            "footskip" | "foot" => self.furniture[2].0 = length()?,
            "includehead" | "includefoot" | "includeheadfoot" => {
                self.parts(key).for_each(|part| part.1 = is_on)
            }
            "nohead" | "nofoot" | "noheadfoot" => {
                self.parts(key).filter(|_| is_on).for_each(|part| part.0 = 0.0)
            }
            _ => HARMLESS.split_whitespace().find(|known| *known == key).map(drop)?,
        }
        Some(())
    }

    /// Those of the head and the foot that `key` names.
    fn parts(&mut self, key: &str) -> impl Iterator<Item = &mut (f32, bool)> {
        let named = self.furniture.iter_mut().zip(["head", "head", "foot"]);
        named.filter_map(move |(part, name)| key.contains(name).then_some(part))
    }
}

impl Axis {
    /// Of the white that a body leaves on `paper`, the first margin usually has this `share`.
    fn text_length(self, paper: f32, share: f32, furniture: f32) -> f32 {
        let body =
            self.text.map(|text| text + furniture).or(self.total).or(self.scale.map(|scale| scale * paper));
        let usual_margin = share * (1.0 - USUAL_SCALE) * paper;
        let body = match (self.margins, body) {
            // With both margins, a length for the body is one too many, and is ignored.
            ([Some(first), Some(second)], _) => paper - first - second,
            (_, Some(body)) => body,
            ([Some(first), None], _) => {
                paper - first - self.ratio.map_or(usual_margin, |ratio| first / ratio)
            }
            ([None, Some(second)], _) => {
                paper - second - self.ratio.map_or(usual_margin, |ratio| second * ratio)
            }
            ([None, None], _) => USUAL_SCALE * paper,
        };
        body - furniture
    }
}

/// The keys that `key` gives its values to, in turn.
fn shorthand(key: &str) -> Option<&'static str> {
    Some(match key {
        "papersize" => "paperwidth paperheight",
        "margin" => "left top right bottom",
        "hmargin" => "left right",
        "vmargin" => "top bottom",
        "total" => "width height",
        "text" | "body" => "textwidth textheight",
        "scale" => "hscale vscale",
        "marginratio" | "ratio" => "hratio vratio",
        "hdivide" => "left width right",
        "vdivide" => "top height bottom",
        "divide" => "left width right top height bottom",
        _ => return None,
    })
}

fn number(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|number: &f32| number.is_finite() && *number > 0.0)
}

/// `2:3`
fn ratio(text: &str) -> Option<f32> {
    let (first, second) = text.split_once(':')?;
    Some(number(first)? / number(second)?)
}
