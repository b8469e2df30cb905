//! Text as Apple DOS stores it, with the top bit of each character flipped.

use crate::storage::{Encoding, until_zero};
use crate::value::marks;

pub const LINE_FEED: u8 = 0x8A;
pub const RETURN: u8 = 0x8D;

pub fn letter(code: u8) -> char {
    if code == RETURN { '\n' } else { marks::of_byte(code ^ 0x80) }
}

pub fn code(letter: char) -> Option<u8> {
    if letter == '\n' { Some(RETURN) } else { letter.is_ascii().then_some(letter as u8 | 0x80) }
}

/// Whether a file is text as Apple DOS has it: nearly all with the top bit set, spaces and line ends too.
pub fn has_high_bits(bytes: &[u8]) -> bool {
    let text = until_zero(bytes);
    text.len() >= 4
        && text.iter().filter(|byte| byte.is_ascii()).count() <= text.len() / 8
        && text.iter().any(|byte| matches!(byte, &(RETURN | 0xA0)))
        && text.iter().filter(|&&byte| byte == b' ').count() <= text.iter().filter(|&&byte| byte == 0xA0).count()
        && std::str::from_utf8(text).is_err()
}

/// The text of a file. What follows a zero is left over from an older file.
pub fn flipped_text(bytes: &[u8]) -> String {
    until_zero(bytes).iter().copied().map(letter).collect()
}

/// The text of a data file that may have zeros between its records, all of which are kept.
pub fn flipped_records(bytes: &[u8]) -> String {
    bytes.split(|&byte| byte == 0).map(flipped_text).collect::<Vec<_>>().join("\0")
}

/// The text of a data file of ProDOS's, whose top bits may be flipped or not.
pub fn decode_records(bytes: &[u8]) -> String {
    let text = if has_high_bits(bytes) { flipped_records(bytes) } else { Encoding::Plain.decode(bytes).into() };
    text.replace("\r\n", "\n").replace('\r', "\n")
}
