//! The record that an end marker keeps of what `derive` wrote.
//!
//! It is a CRC-32, which guards against accidents and not against forgery. Notes hold these for good, so
//! what is summed must never change.

use std::fmt::{self, Display};

use crate::source;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Digest(u32);

/// The digests of an end marker: eight digits for the region, and eight more for the file of an `-o`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seal {
    pub body: Digest,
    pub file: Option<Digest>,
}

impl Digest {
    /// Editors, formatters and git all change spacing, so white counts only where it parts two words:
    /// `f x` is not `fx`, but `1 + 2` is `1+2`. Each line may start with so many `>` of `quotations`.
    pub fn of_text(text: &str, quotations: usize) -> Self {
        let mut kept = String::with_capacity(text.len());
        for word in source::lines(text).flat_map(|(_, line)| unquoted(line, quotations).split_whitespace()) {
            if kept.ends_with(char::is_alphanumeric) && word.starts_with(char::is_alphanumeric) {
                kept.push(' ');
            }
            kept.push_str(word);
        }
        Self(crc32fast::hash(kept.as_bytes()))
    }

    pub fn of_file(bytes: &[u8]) -> Self {
        match str::from_utf8(bytes) {
            Ok(text) => Self::of_text(text.trim_start_matches('\u{FEFF}'), 0),
            Err(_) => Self(crc32fast::hash(bytes)),
        }
    }
}

/// `line` less its indentation, and the marks of up to so many `quotations`.
pub fn unquoted(line: &str, quotations: usize) -> &str {
    let mut rest = line.trim_start();
    for _ in 0..quotations {
        let Some(inner) = rest.strip_prefix('>') else { break };
        rest = inner.trim_start();
    }
    rest
}

impl Seal {
    pub fn parse(word: &str) -> Option<Self> {
        let digest =
            |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() == 8).map(Digest);
        let (body, file) = word.split_at_checked(8)?;
        Some(Self { body: digest(body)?, file: if file.is_empty() { None } else { Some(digest(file)?) } })
    }
}

impl Display for Seal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        [Some(self.body), self.file].iter().flatten().try_for_each(|Digest(sum)| write!(out, "{sum:08x}"))
    }
}
