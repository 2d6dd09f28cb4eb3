//! The file of a directive's `-o`, and whether what is there now may be replaced.
//!
//! A file is `derive`'s if the end marker has its digest. One from an earlier release or another machine has
//! none, and is replaced only if it is built as `derive` builds its own. It may still have been edited, so a
//! copy is kept.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::rewrite::Rewrite;
use crate::cli::{encoding, files};
use crate::error::Error;
use crate::notes::{self, Digest, End, Seal};
use crate::options::Format;
use crate::source;

pub struct Figure {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub format: Format,
    /// The line of its directive, and that directive's end marker as it stands.
    pub line: usize,
    pub end: End,
}

impl Figure {
    /// `None` if the file is current, and an error if it is a person's.
    pub fn rewrite(self) -> Result<Option<Rewrite>, Error> {
        let old = match std::fs::read(&self.path) {
            Ok(old) => old,
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                return Ok(Some(Rewrite { path: self.path, old: None, new: self.bytes, needs_copy: false }));
            }
            Err(cause) => return Err(files::failed("read", &self.path, &cause)),
        };
        let text = encoding::decode(old.clone(), "").ok().map(|(text, _)| text);
        let new = str::from_utf8(&self.bytes).ok();
        if old == self.bytes || text.as_deref().zip(new).is_some_and(|(old, new)| same_lines(old, new)) {
            return Ok(None);
        }
        let digest = Digest::of_file(&old);
        let is_sealed = matches!(self.end, End::Sealed(Seal { file: Some(file), .. }) if file == digest);
        let needs_copy = !is_sealed && !old.is_empty() && digest != Digest::of_file(&self.bytes);
        if needs_copy && !self.is_built_like(&old, text.as_deref()) {
            let title =
                format!("`-o` would overwrite {}, which does not look generated", files::shown(&self.path));
            return Err(Error::usage(title)
                .help("name another file, or delete that one if it is generated after all"));
        }
        Ok(Some(Rewrite { path: self.path, old: Some(old), new: self.bytes, needs_copy }))
    }

    /// Whether `old`, which may be a `text`, has what every release has put in a file of this format.
    fn is_built_like(&self, old: &[u8], text: Option<&str>) -> bool {
        let has = |mark: &str| old.windows(mark.len()).any(|window| window == mark.as_bytes());
        let squeezed = || text.unwrap_or("").split_whitespace().collect::<String>();
        match self.format {
            Format::Latex | Format::Markdown | Format::Typst => text
                .is_some_and(|text| notes::stray_line(source::lines(text).map(|(_, line)| line)).is_none()),
            // Plain text has no marks. A marker of version 1 shows at least that the directive has run before.
            Format::Text | Format::Outline => text.is_some() && self.end == End::Bare,
            Format::Json => {
                let keys = ["\"nodes\"", "\"steps\"", "\"rules\"", "\"derivations\""];
                squeezed().starts_with("{\"version\":1,") && keys.into_iter().any(has)
            }
            Format::Html => {
                has("default-src 'none'; style-src 'unsafe-inline'")
                    && has("<link rel=\"icon\" href=\"data:,\">")
            }
            Format::Svg => {
                has("1999/xlink\" role=\"img\"")
                    && has("<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>")
            }
            // A document that includes one of our figures has its fonts too, but names the program that made it.
            Format::Pdf => {
                has("/BaseFont /DERIVE+") && !has("/Producer") && !has("/Creator") && !has("/ObjStm")
            }
            Format::Png => is_ink_on_white(old).unwrap_or(false),
        }
    }
}

/// Whether two texts are the same but for what a checkout or an editor changes by itself.
fn same_lines(one: &str, other: &str) -> bool {
    let lines = |text| source::lines(str::trim_end(text)).map(|(_, line)| line.trim_end());
    lines(one).eq(lines(other))
}

/// Whether a PNG is as ours are: with no word on its maker or its colours, in opaque RGBA, and white at its edges.
#[cfg(feature = "pictures")]
fn is_ink_on_white(bytes: &[u8]) -> Option<bool> {
    let mut chunks = bytes.get(8..)?;
    while let Some((length, rest)) = chunks.split_first_chunk() {
        let (kind, rest) = rest.split_first_chunk()?;
        if ![b"IHDR", b"pHYs", b"IDAT", b"IEND"].contains(&kind) {
            return Some(false);
        }
        chunks = rest.get(u32::from_be_bytes(*length) as usize..)?.get(4..)?;
    }
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().ok()?;
    let is_white = |bytes: &[u8]| bytes.iter().all(|byte| *byte == u8::MAX);
    let (mut is_ours, mut has_ink) =
        (reader.output_color_type() == (png::ColorType::Rgba, png::BitDepth::Eight), false);
    let mut is_first = true;
    while is_ours && let Some(row) = reader.next_row().ok()? {
        let pixels = row.data().as_chunks::<4>().0;
        has_ink |= !is_white(row.data());
        is_ours = !(std::mem::take(&mut is_first) && has_ink)
            && is_white(pixels.first()?)
            && is_white(pixels.last()?)
            && pixels.iter().all(|[.., opacity]| *opacity == u8::MAX);
    }
    Some(is_ours && has_ink)
}

#[cfg(not(feature = "pictures"))]
fn is_ink_on_white(_: &[u8]) -> Option<bool> {
    None
}
