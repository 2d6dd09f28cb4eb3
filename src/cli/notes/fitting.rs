//! Fits what a directive makes to the place in the document where it stands.

use std::path::Path;

use crate::cli::invocation::Invocation;
use crate::error::Error;
use crate::markup::{latex, latex_page};
use crate::notes::{Host, Mode, Surroundings};
use crate::options::{Format, Length, Options, TypeSize, Unit};
use crate::output::Output;

/// The width of a page that is not known, which is what every format fits by default.
const USUAL_EMS: f32 = 33.2;
/// Of a character of LaTeX's typewriter type, and of a line of it, in ems. Typst's are a little smaller.
const CELL: (f32, f32) = (0.525, 1.25);
/// However little room there is, a tree is given this many ems each way.
const LEAST_EMS: f32 = 8.0;

/// The offset of what sets the width at `around`, if it could not be read and no width is given in its place.
pub fn unread(options: &Options, directive: &Invocation, around: &Surroundings, host: Host) -> Option<usize> {
    let needs_width = [host.format(), Format::Text].contains(&options.format) && !directive.gives("width");
    around.unread_box.or(around.page.unread.filter(|_| options.width.is_none())).filter(|_| needs_width)
}

/// The LaTeX `notes` in `folder`, less the `\input` of the course's `preamble` if that leaves the page as it is.
/// Any other file may set the page, for all that is known. Offsets do not change.
pub fn without_preamble(notes: &str, folder: &Path, preamble: &Path) -> Option<String> {
    let real = preamble.canonicalize().ok()?;
    let is_preamble = |name: String| folder.join(name).canonicalize().is_ok_and(|path| path == real);
    let input = latex::read(notes).0.into_iter().find(|command| {
        command.name == "input"
            && ["", ".tex"].iter().any(|ending| is_preamble([command.argument, ending].concat()))
    })?;
    let page = |macros: &str| {
        let page = latex_page::read(&latex::read(&format!("\\documentclass{{article}}{macros}")).0);
        (page.width, page.height, page.unread)
    };
    let macros = std::fs::read(real).ok()?;
    (page(&String::from_utf8_lossy(&macros)) == page(""))
        .then(|| [&notes[..input.at], &notes[input.at..].replacen("\\input", "\\relax", 1)].concat())
}

/// What `make` gives with `options` fitted to `around`. What `directive` itself asks for stands.
pub fn fitted(
    make: impl Fn(&Options) -> Result<Output, Error>,
    options: &Options,
    directive: &Invocation,
    around: &Surroundings,
    host: Host,
) -> Result<Output, Error> {
    let is_listing = options.format != host.format();
    if is_listing && host.format() == Format::Markdown {
        return make(options);
    }
    let mut options = options.clone();
    options.font_size = around.page.points.filter(|_| !directive.gives("font-size")).or(options.font_size);
    options.placement.in_mathpar = around.mode == Mode::Mathpar && !is_listing;
    let points = options.points_per_em();
    let frame = around.frame.filter(|frame| !frame.may_break).and(around.page.height);
    // A frame cannot break, so a tree that is too tall for it is set in smaller type, as a deck's are.
    let may_shrink =
        frame.is_some() && !is_listing && around.mode == Mode::Text && !directive.gives("font-size");
    let smaller = [TypeSize::Small, TypeSize::Footnote, TypeSize::Script].into_iter().filter(|_| may_shrink);
    let (mut output, mut fits) = (Output::new(Vec::new()), false);
    for size in [None].into_iter().chain(smaller.map(Some)) {
        let em = size.map_or(points, |size| size.em(points));
        let mut sized = sized(&options, directive, around, em, is_listing);
        sized.placement.size = size;
        output = make(&sized)?;
        fits = frame.is_none_or(|room| output.height * em * if is_listing { CELL.1 } else { 1.0 } <= room);
        if fits && !output.warnings.iter().any(|warning| warning.ends_with("for its page")) {
            break;
        }
    }
    let is_verbatim = is_listing && !output.bytes.is_empty();
    let outgrows_page = around.page.height.is_some_and(|room| output.height * points > room);
    let warnings = [
        (
            options.placement.in_mathpar && outgrows_page,
            "this is taller than a page, and `mathpar` cannot break: move the directive out",
        ),
        (
            !fits,
            "this is too tall for its frame: use `slides`, `--depth N`, or a frame with `allowframebreaks`",
        ),
        (
            is_verbatim && around.frame.is_some_and(|frame| !frame.is_fragile),
            "a listing needs `\\begin{frame}[fragile]`",
        ),
        (
            is_verbatim && around.mode == Mode::Mathpar,
            "a listing cannot stand in `mathpar`: move the directive out",
        ),
        (
            around.mode == Mode::Math,
            "this makes its own display: move the directive out of the math around it",
        ),
    ];
    output
        .warnings
        .extend(warnings.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.to_owned()));
    Ok(output)
}

/// `options` with the width and height that `around` leaves, for type whose em is so many points.
fn sized(
    options: &Options,
    directive: &Invocation,
    around: &Surroundings,
    em: f32,
    is_listing: bool,
) -> Options {
    let (page, text_em) = (around.page, options.points_per_em());
    // A length of `derive.toml` is the course's own word on its page, unless this page is of another kind.
    let room = |name, course: Option<Length>, own: Option<f32>| match course {
        _ if directive.gives(name) => Err(()),
        Some(course) => {
            let course = course.points(text_em).ok_or(())?;
            Ok(Some(own.filter(|_| page.is_narrow).map_or(course, |own| own.min(course))))
        }
        None => Ok(own),
    };
    let length = |points: f32, cell: f32| {
        let ems = (points / em).max(LEAST_EMS);
        Length(if is_listing { Unit::Cells((ems / cell) as u32) } else { Unit::Ems(ems) })
    };
    let mut sized = options.clone();
    if is_listing && options.format != Format::Text {
        return sized;
    }
    if let Ok(width) = room("width", options.width, page.width) {
        let width = width.or(around.is_inset().then_some(USUAL_EMS * text_em));
        sized.width = width.map(|width| length(around.line_width(width), CELL.0));
    }
    if let Ok(height) = room("height", options.height, page.height) {
        // TeX leaves white above and below a display.
        sized.height = height.map(|height| length(height - 2.5 * em, CELL.1));
    }
    sized
}
