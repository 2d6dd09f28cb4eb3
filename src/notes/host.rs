//! The languages that notes are written in, and how each holds generated text.

use std::path::Path;

use askama::Template;

use crate::options::{Choice, Format};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Host {
    Markdown,
    Latex,
    Typst,
}

/// Output in a format that is not the host's own, set as it stands.
#[derive(Template)]
#[template(path = "notes/listing.txt", syntax = "angles")]
struct Listing<'r> {
    host: Host,
    fence: String,
    language: &'r str,
    text: &'r str,
}

/// What shows a file that a directive writes.
#[derive(Template)]
#[template(path = "notes/figure.txt", syntax = "angles")]
struct Figure<'r> {
    host: Host,
    format: Format,
    path: &'r str,
}

impl Host {
    pub fn of(path: &Path) -> Option<Self> {
        match Format::of(path)? {
            Format::Markdown => Some(Self::Markdown),
            Format::Latex => Some(Self::Latex),
            Format::Typst => Some(Self::Typst),
            _ => None,
        }
    }

    pub fn format(self) -> Format {
        match self {
            Self::Markdown => Format::Markdown,
            Self::Latex => Format::Latex,
            Self::Typst => Format::Typst,
        }
    }

    pub fn end_marker(self) -> &'static str {
        match self {
            Self::Markdown => "<!-- derive: end -->",
            Self::Latex => "% derive: end",
            Self::Typst => "// derive: end",
        }
    }

    /// The body of a region that shows `text`, which is in `format`.
    pub fn body(self, text: &str, format: Format) -> String {
        if format == self.format() || text.is_empty() {
            return self.spaced(text);
        }
        let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let language = if format == Format::Outline { Format::Text } else { format }.word();
        self.spaced(
            &Listing { host: self, fence: "`".repeat(longest.max(2) + 1), language, text }.to_string(),
        )
    }

    /// The body of a region whose output is the file at `path`.
    pub fn figure(self, path: &str, format: Format) -> String {
        // Such a name means the same in all three hosts. The author can show any other by hand.
        let is_plain = path.chars().all(|c| c.is_alphanumeric() || "-_./".contains(c));
        if is_plain { self.spaced(&Figure { host: self, format, path }.to_string()) } else { String::new() }
    }

    /// Markdown needs blank lines to tell a block from the comments around it.
    fn spaced(self, body: &str) -> String {
        if self == Self::Markdown && !body.is_empty() { format!("\n{body}\n") } else { body.to_owned() }
    }
}
