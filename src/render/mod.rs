//! Layouts to bytes. The templates in `templates/` hold each format's shape, and `spelling` its tokens.

pub mod html;
pub mod json;
mod latex;
#[cfg(feature = "pictures")]
pub mod picture;
pub mod spelling;
mod spoken;
mod text;
mod typst;
mod writer;

pub use latex::{Preamble, engine_warning};
pub use text::outline;
pub use writer::{Bounded, number, written};

use crate::error::Error;
use crate::layout::{Measure, Page};
use crate::notation::Printer;
use crate::options::Format;

/// `page` in the format that the printer's options ask for. `title` names it, where a format has titles.
pub fn page<'a>(
    page: &Page<'a>,
    measure: &Measure,
    printer: &Printer<'a>,
    title: &str,
) -> Result<Vec<u8>, Error> {
    let options = printer.options;
    match options.format {
        Format::Text | Format::Outline | Format::Json => text::page(page, measure, options),
        Format::Latex => latex::document(page, measure, options),
        Format::Markdown => latex::markdown(page, measure, options),
        Format::Typst => typst::document(page, measure, options),
        Format::Html => html::document(page, measure, options, title),
        #[cfg(feature = "pictures")]
        Format::Svg | Format::Png | Format::Pdf => picture::page(page, measure, options, title),
        #[cfg(not(feature = "pictures"))]
        Format::Svg | Format::Png | Format::Pdf => Err(no_pictures()),
    }
}

#[cfg(not(feature = "pictures"))]
pub fn no_pictures() -> Error {
    Error::usage("this build has no SVG, PNG or PDF output").help("build it with the `pictures` feature")
}
