//! Bytes as people save them: UTF-8 or UTF-16, with or without a byte-order mark.

use crate::error::{Error, ErrorKind};
use crate::source;

const MARK: char = '\u{FEFF}';

/// How a text was saved. Encoding what was decoded gives the same bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoding {
    units: Units,
    has_mark: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Units {
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    /// Some extension of ASCII. Each byte is held as the character of that number.
    Unknown,
}

/// The text in `bytes`, without its byte-order mark. `name` is for the error.
pub fn decode(bytes: Vec<u8>, name: &str) -> Result<(String, Encoding), Error> {
    let undecodable = |why: String| crate::undecoded::unknown_encoding(name, &why);
    if [&b"%PDF-"[..], b"PK\x03\x04", b"{\\rtf"].iter().any(|mark| bytes.starts_with(mark)) {
        let title = format!("{name} is a PDF or a word processor's document");
        return Err(Error::new(ErrorKind::Io, title).help("save it as plain text, in the encoding UTF-8"));
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(undecodable("it seems to be UTF-32".to_owned()));
    }
    let units = units_of(&bytes);
    let mut text = match units {
        Units::Utf8 | Units::Unknown => String::from_utf8(bytes).map_err(|error| {
            let (before, after) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let line = source::lines(&(String::from_utf8_lossy(before) + " ")).count();
            undecodable(crate::undecoded::not_utf8(after[0], line))
        })?,
        Units::Utf16 { big_endian } => {
            let (pairs, odd) = bytes.as_chunks();
            let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            let text: Option<String> =
                char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect();
            text.filter(|_| odd.is_empty())
                .ok_or_else(|| undecodable("it starts as UTF-16, but is damaged".to_owned()))?
        }
    };
    if text.contains('\0') {
        return Err(undecodable("it holds zero bytes, so it may not be text at all".to_owned()));
    }
    let has_mark = text.starts_with(MARK);
    if has_mark {
        text.remove(0);
    }
    Ok((text, Encoding { units, has_mark }))
}

/// As [`decode`], but bytes in an older encoding are carried through unread. Only their ASCII is certain.
pub fn decode_or_keep(bytes: Vec<u8>, name: &str) -> Result<(String, Encoding), Error> {
    if units_of(&bytes) != Units::Utf8 || bytes.contains(&0) || str::from_utf8(&bytes).is_ok() {
        return decode(bytes, name);
    }
    Ok((bytes.into_iter().map(char::from).collect(), Encoding { units: Units::Unknown, has_mark: false }))
}

/// As [`decode`], but a byte that is not UTF-8 is left to the parser, which allows it in a comment.
pub fn decode_program(bytes: Vec<u8>, name: &str) -> Result<String, Error> {
    if units_of(&bytes) != Units::Utf8 || str::from_utf8(&bytes).is_ok() {
        return decode(bytes, name).map(|(text, _)| text);
    }
    let chunks = bytes.utf8_chunks();
    let text = chunks.flat_map(|chunk| {
        chunk.valid().chars().chain(chunk.invalid().iter().copied().map(crate::undecoded::stand_in))
    });
    decode(text.collect::<String>().into_bytes(), name).map(|(text, _)| text)
}

/// No text holds a zero byte in UTF-8, and in UTF-16 each ASCII character has one, always on one side.
fn units_of(bytes: &[u8]) -> Units {
    let zeros = |side: usize| bytes.iter().skip(side).step_by(2).filter(|byte| **byte == 0).count();
    match bytes {
        [0xFF, 0xFE, ..] => Units::Utf16 { big_endian: false },
        [0xFE, 0xFF, ..] => Units::Utf16 { big_endian: true },
        _ if !bytes.contains(&0) => Units::Utf8,
        _ if zeros(0).max(zeros(1)) * 4 > bytes.len() => Units::Utf16 { big_endian: zeros(0) > zeros(1) },
        _ => Units::Utf8,
    }
}

impl Encoding {
    pub fn is_unknown(self) -> bool {
        self.units == Units::Unknown
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = if self.has_mark { &format!("{MARK}{text}") } else { text };
        match self.units {
            Units::Utf8 => text.as_bytes().to_vec(),
            Units::Unknown => text.chars().map(|c| c as u8).collect(),
            Units::Utf16 { big_endian: true } => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Units::Utf16 { big_endian: false } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        }
    }
}
