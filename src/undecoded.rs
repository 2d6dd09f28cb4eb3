//! Bytes of a program that are not UTF-8. Each is carried as a character for private use, which only a comment may hold.

use crate::error::{Error, ErrorKind};

/// Where the characters start that stand for bytes that were not UTF-8.
const STAND_INS: u32 = 0x10_FE00;

pub fn stand_in(byte: u8) -> char {
    char::from_u32(STAND_INS + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

pub fn byte_behind(stand_in: char) -> Option<u8> {
    u32::from(stand_in).checked_sub(STAND_INS)?.try_into().ok()
}

pub fn unknown_encoding(name: &str, why: &str) -> Error {
    let error =
        Error::new(ErrorKind::Io, format!("{name} is in an encoding that cannot be told with certainty"));
    error.note(why).help("save it as UTF-8")
}

pub fn not_utf8(byte: u8, line: usize) -> String {
    format!("the byte 0x{byte:02X} in line {line} is not UTF-8; it may be Latin-1 or Windows-1252")
}
