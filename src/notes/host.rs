//! The languages that notes are written in, and how each holds generated text.

use std::path::Path;

use askama::Template;

use crate::options::{Choice, Format};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Host {
    Markdown,
    /// Markdown with JSX, which has no HTML comments.
    Mdx,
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
    description: String,
}

impl Host {
    pub const EXTENSIONS: &str = "notes end in .md, .qmd, .mdx, .tex or .typ";

    pub fn of(path: &Path) -> Option<Self> {
        match (Format::of(path), &*path.extension()?.to_str()?.to_ascii_lowercase()) {
            (_, "mdx") => Some(Self::Mdx),
            (Some(Format::Markdown), _) | (_, "mdown" | "mkd" | "myst") => Some(Self::Markdown),
            (Some(Format::Latex), _) => Some(Self::Latex),
            (Some(Format::Typst), _) => Some(Self::Typst),
            _ => None,
        }
    }

    pub fn format(self) -> Format {
        match self {
            Self::Markdown | Self::Mdx => Format::Markdown,
            Self::Latex => Format::Latex,
            Self::Typst => Format::Typst,
        }
    }

    /// The comment that says `derive:` and then `words`.
    pub fn marker(self, words: &str) -> String {
        let (opener, closer) = self.comment();
        format!("{opener} derive: {words} {}", closer.unwrap_or("")).trim_end().to_owned()
    }

    /// What opens a comment, and what closes it unless the line's end does.
    pub fn comment(self) -> (&'static str, Option<&'static str>) {
        match self {
            Self::Markdown => ("<!--", Some("-->")),
            Self::Mdx => ("{/*", Some("*/}")),
            Self::Latex => ("%", None),
            Self::Typst => ("//", None),
        }
    }

    /// `line` less its indentation, and the `>` of any quotation that it stands in.
    pub fn content(self, line: &str) -> &str {
        line.trim_start_matches(|c| c == ' ' || c == '\t' || (c == '>' && self.format() == Format::Markdown))
    }

    /// The body of a region that shows `text`, which is in `format`. A code fence is made of `mark`.
    pub fn body(self, text: &str, format: Format, mark: char) -> String {
        if format == self.format() || text.is_empty() {
            let refenced = |line: &str| line.strip_prefix("```").map(|info| format!("~~~{info}"));
            let lines = text.split_inclusive('\n');
            let lines = lines.map(|line| refenced(line).filter(|_| mark == '~').unwrap_or(line.to_owned()));
            return self.spaced(&lines.collect::<String>());
        }
        let longest = text.split(|c| c != mark).map(str::len).max().unwrap_or(0);
        let language = if format == Format::Outline { Format::Text } else { format }.word();
        let fence = mark.to_string().repeat(longest.max(2) + 1);
        self.spaced(&Listing { host: self, fence, language, text }.to_string())
    }

    /// The body of a region whose output is the file at `path`. `description` is for those who cannot see it.
    pub fn figure(self, path: &str, format: Format, description: &str) -> String {
        let special = if self == Self::Typst { "\\\"" } else { "\\[]*_<>&`$@{}|" };
        let escaped = |c: char| special.contains(c).then_some('\\').into_iter().chain([c]);
        let figure =
            Figure { host: self, format, path, description: description.chars().flat_map(escaped).collect() };
        // Such a name means the same in every host. The author can show any other by hand.
        let is_plain = path.chars().all(is_plain_in_path);
        if is_plain { self.spaced(&figure.to_string()) } else { String::new() }
    }

    /// Markdown needs blank lines to tell a block from the comments around it.
    fn spaced(self, body: &str) -> String {
        if self.format() == Format::Markdown && !body.is_empty() {
            format!("\n{body}\n")
        } else {
            body.to_owned()
        }
    }
}

fn is_plain_in_path(c: char) -> bool {
    c.is_alphanumeric() || "-_./".contains(c)
}
