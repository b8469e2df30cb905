//! ATASCII, the Atari's character code. A graphic character becomes the Unicode one that looks like it, and an inverse
//! character becomes a private one (see `value/marks.rs`).

use crate::value::marks;

pub const END_OF_LINE: u8 = 0x9B;
const BELL: u8 = 0xFD;

/// The characters of the codes below 32.
const GRAPHICS: [char; 32] = [
    '♥', '├', '▕', '┘', '┤', '┐', '╱', '╲', '◢', '▗', '◣', '▝', '▘', '▔', '▂', '▖', '♣', '┌', '─', '┼', '●', '▄', '▎',
    '┬', '┴', '▌', '└', '␛', '↑', '↓', '←', '→',
];
/// The other codes that do not mean what they do in ASCII, or are not inverse.
const OTHERS: [(u8, char); 7] =
    [(96, '♦'), (123, '♠'), (125, '↰'), (126, '◀'), (127, '▶'), (END_OF_LINE, '\n'), (BELL, '\x07')];

/// The character that has a code.
pub fn letter(code: u8) -> char {
    let other = || OTHERS.iter().find(|other| other.0 == code).map(|other| other.1);
    GRAPHICS.get(usize::from(code)).copied().or_else(other).unwrap_or_else(|| marks::of_byte(code))
}

pub fn decode(bytes: &[u8]) -> String {
    bytes.iter().copied().map(letter).collect()
}

/// The code of a character, if it has one.
pub fn code(letter: char) -> Option<u8> {
    // The reader keeps a line end that is inside a word as a carriage return.
    let letter = if letter == '\r' { '\n' } else { marks::plain(letter) };
    if matches!(letter, ' '..='_' | 'a'..='z' | '|') {
        return Some(letter as u8);
    }
    let graphic = GRAPHICS.iter().position(|&graphic| graphic == letter).map(|code| code as u8);
    graphic.or_else(|| Some(OTHERS.iter().find(|other| other.1 == letter)?.0)).or_else(|| marks::highlighted(letter))
}

/// Whether some bytes that are not UTF-8 are lines of ATASCII. An Amiga's text may hold the Atari's line end too, but
/// never ends a text with it.
pub fn is_atascii(bytes: &[u8]) -> bool {
    let has = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    let is_only_line_end = !bytes.contains(&b'\n') && !bytes.contains(&b'\r');
    let is_mostly_ascii =
        bytes.iter().filter(|&&byte| byte.is_ascii() || byte == END_OF_LINE).count() * 4 > bytes.len() * 3;
    has(b"\x9BEND\x9B")
        || bytes.starts_with(b"\x9BMAKE \"")
        || bytes.ends_with(b"\x9BEND")
        || (bytes.ends_with(&[END_OF_LINE]) && is_only_line_end && is_mostly_ascii)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_code_has_a_character_of_its_own() {
        assert!((0..=255).all(|byte| code(letter(byte)) == Some(byte)));
    }
}
