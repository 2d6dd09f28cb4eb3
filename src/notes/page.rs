//! The page that a document's preamble asks for. Lengths are points, as measured in TeX Live 2022.

use super::latex::{self, Command};
use crate::options::{Length, TypeSize};
use crate::slides::{Aspect, Room};

const INCH: f32 = 72.27;
const MM: f32 = INCH / 25.4;
pub const COLUMN_GAP: f32 = 10.0;

/// What is `None` is not known.
#[derive(Clone, Copy, Default)]
pub struct Page {
    /// The size of the type.
    pub points: Option<f32>,
    /// Of a column of text.
    pub width: Option<f32>,
    pub height: Option<f32>,
    /// Whether it is a slide or has two columns, so that a width set for the whole course is too wide.
    pub is_narrow: bool,
    /// The shape of beamer's frames, and the room in them.
    pub slide: Option<(Aspect, Room)>,
}

pub fn of_latex(commands: &[Command]) -> Page {
    let Some(class) = commands.iter().find(|command| command.name == "documentclass") else {
        return Page::default();
    };
    let options = || latex::options(class.options);
    let has = |wanted| options().any(|(key, value)| key == wanted || (key, value) == ("format", wanted));
    let sizes = options().map(|(key, value)| if key == "fontsize" { value } else { key });
    let size: Option<f32> = sizes.filter_map(|size| size.strip_suffix("pt")?.parse().ok()).last();
    let size = size.filter(|points| (5.0..=100.0).contains(points));
    if class.argument == "beamer" {
        let ratio = options().find(|(key, _)| *key == "aspectratio").map_or("43", |(_, ratio)| ratio);
        return beamer(commands, ratio, size.unwrap_or(11.0));
    }
    let paper = options().find_map(|(key, _)| paper(key)).unwrap_or((8.5 * INCH, 11.0 * INCH));
    let points = size.unwrap_or(if class.argument.starts_with("scr") { 11.0 } else { 10.0 });
    let mut is_narrow = has("twocolumn") || commands.iter().any(|command| command.name == "twocolumn");
    let is_standard = matches!(class.argument.trim_start_matches("ext"), "article" | "report" | "book");
    let mut height = is_standard.then_some(paper.1 - 3.5 * INCH - 15.0);
    let mut width = match class.argument {
        _ if is_standard => {
            let line = if points < 11.0 {
                345.0
            } else if points < 12.0 {
                360.0
            } else {
                390.0_f32
            };
            Some((line * if has("twocolumn") { 2.0 } else { 1.0 }).min(paper.0 - 2.0 * INCH - 1.0))
        }
        "amsart" | "amsbook" => Some(360.0),
        "llncs" => Some(347.0),
        "acmart" if has("sigplan") || has("sigconf") => {
            is_narrow = true;
            Some(490.0)
        }
        "IEEEtran" if !has("onecolumn") => {
            is_narrow = true;
            Some(514.0)
        }
        _ => is_narrow.then_some(paper.0 - 2.0 * INCH - 1.0),
    };
    for command in commands {
        match (command.name, command.argument) {
            ("usepackage", "geometry") | ("geometry", _) => {
                let asked = commands.iter().filter_map(|command| match (command.name, command.argument) {
                    ("usepackage", "geometry") => Some(command.options),
                    (name, options) => (name == "geometry").then_some(options),
                });
                (width, height) = geometry(asked.flat_map(latex::options), paper, points);
                break;
            }
            ("setlength", "\\textwidth") => {
                width = self::points(latex::group(command.rest, '{', '}').0, points)
            }
            ("addtolength", "\\textwidth") => width = None,
            _ => {}
        }
    }
    let width = width.map(|width| if is_narrow { (width - COLUMN_GAP) / 2.0 } else { width });
    Page { points: Some(points), width, height, is_narrow, slide: None }
}

/// `#set text(size: 12pt)`, and the paper and columns of `#set page(…)` with its default margins.
pub fn of_typst(text: &str) -> Page {
    let settings = |rule: &'static str| {
        let calls = text.lines().filter_map(move |line| line.strip_prefix(rule));
        calls.flat_map(|call| call.split([',', ')'])).map(|setting| match setting.split_once(':') {
            Some((key, value)) => (key.trim(), value.trim().trim_matches('"')),
            None => ("", setting.trim().trim_matches('"')),
        })
    };
    let size = settings("#set text(")
        .filter(|(key, _)| matches!(*key, "size" | ""))
        .find_map(|(_, size)| points(size, 11.0));
    let columns = settings("#set page(")
        .find(|(key, _)| *key == "columns")
        .and_then(|(_, count)| count.parse::<u8>().ok());
    let sheet = settings("#set page(")
        .find_map(|(_, name)| paper(&format!("{}paper", name.trim_start_matches("us-"))));
    let size = size.filter(|points| (5.0..=100.0).contains(points));
    if size.is_none() && columns.is_none() && sheet.is_none() {
        return Page::default();
    }
    let (sheet, columns) =
        (sheet.unwrap_or((210.0 * MM, 297.0 * MM)), f32::from(columns.unwrap_or(1).max(1)));
    let margins = sheet.0 * 5.0 / 21.0;
    let width = (sheet.0 - margins) * (1.0 - 0.04 * (columns - 1.0)) / columns;
    Page {
        points: size,
        width: Some(width * 0.98),
        height: Some(sheet.1 - margins - 50.0),
        is_narrow: columns > 1.0,
        slide: None,
    }
}

/// A length such as `2cm`, where an em is so many points.
pub fn points(length: &str, em: f32) -> Option<f32> {
    length.parse::<Length>().ok()?.points(em)
}

fn paper(name: &str) -> Option<(f32, f32)> {
    Some(match name {
        "a4paper" => (210.0 * MM, 297.0 * MM),
        "a5paper" => (148.0 * MM, 210.0 * MM),
        "b5paper" => (176.0 * MM, 250.0 * MM),
        "letterpaper" => (8.5 * INCH, 11.0 * INCH),
        _ => return None,
    })
}

/// The text block that the package `geometry` gives. Past a key that is not known here, nor is the block.
fn geometry<'t>(
    options: impl Iterator<Item = (&'t str, &'t str)>,
    mut sheet: (f32, f32),
    em: f32,
) -> (Option<f32>, Option<f32>) {
    let [mut left, mut right, mut top, mut bottom, mut width, mut height] = [None; 6];
    for (key, value) in options {
        let length = points(value, em);
        match key {
            _ if let Some(named) = paper(key) => sheet = named,
            "" => {}
            _ if length.is_none() => return (None, None),
            "margin" => [left, right, top, bottom] = [length; 4],
            "hmargin" => [left, right] = [length; 2],
            "vmargin" => [top, bottom] = [length; 2],
            "left" | "lmargin" | "inner" => left = length,
            "right" | "rmargin" | "outer" => right = length,
            "top" | "tmargin" => top = length,
            "bottom" | "bmargin" => bottom = length,
            "width" | "textwidth" => width = length,
            "height" | "textheight" => height = length,
            _ => return (None, None),
        }
    }
    let between = |side: f32, margins| match margins {
        (Some(one), Some(other)) => Some(side - one - other),
        (None, None) => Some(0.7 * side),
        _ => None,
    };
    (
        width.or(between(sheet.0, (left, right))),
        height.or(between(sheet.1, (top, bottom))).map(|height| height - 3.0 * em),
    )
}

fn beamer(commands: &[Command], ratio: &str, points: f32) -> Page {
    let (width, height) = match ratio {
        "169" => (160.0, 90.0),
        "1610" => (160.0, 100.0),
        "149" => (140.0, 90.0),
        "141" => (148.5, 105.0),
        "2013" => (140.0, 91.0),
        "54" => (125.0, 100.0),
        "32" => (135.0, 90.0),
        _ => (128.0, 96.0),
    };
    // A headline may list the sections, or the subsections of one.
    let parts: Vec<_> = commands.iter().filter(|command| command.name.ends_with("section")).collect();
    let runs = || parts.split(|command| command.name == "section");
    let subsections = runs().map(<[_]>::len).max().unwrap_or(0) as f32;
    let lines = subsections.max(runs().count() as f32 - 1.0).max(1.0);
    let themes = commands.iter().filter(|command| matches!(command.name, "usetheme" | "useoutertheme"));
    let taken = themes.map(|theme| match theme.argument {
        "default" | "boxes" => (57.0, 34.0),
        "Boadilla" | "Madrid" | "Pittsburgh" => (57.0, 50.0),
        "AnnArbor" | "CambridgeUS" | "EastLansing" | "Rochester" | "infolines" => (57.0, 61.0),
        "metropolis" | "moloch" | "Antibes" | "JuanLesPins" | "Montpellier" | "tree" | "smoothtree" => {
            (57.0, 70.0)
        }
        "Berkeley" | "Goettingen" | "Hannover" | "Marburg" | "PaloAlto" | "Bergen" | "sidebar" => {
            (106.0, 58.0)
        }
        "Copenhagen" | "Luebeck" | "Malmoe" | "Warsaw" | "shadow" | "split" => (57.0, 59.0 + 6.0 * lines),
        "Darmstadt" | "Frankfurt" | "Singapore" | "smoothbars" => (57.0, 61.0 + 6.0 * subsections),
        // Berlin and its kin take the most, so a theme that is not known is given as much.
        _ => (57.0, 84.0 + 6.0 * subsections),
    });
    let (sides, bars) =
        taken.fold((57.0_f32, 34.0_f32), |most, taken| (most.0.max(taken.0), most.1.max(taken.1)));
    let (width, height) = (width * MM - sides, height * MM - (bars + 4.0) * (points / 11.0).max(1.0));
    let aspect = if ratio.starts_with("16") { Aspect::Wide } else { Aspect::Classic };
    let room = Room { width: width - 4.0, height, em: TypeSize::Footnote.em(points) };
    Page {
        points: Some(points),
        width: Some(width),
        height: Some(height),
        is_narrow: true,
        slide: Some((aspect, room)),
    }
}
