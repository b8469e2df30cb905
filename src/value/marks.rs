//! Delimiters that have lost their meaning.
//!
//! In Berkeley Logo, `|a+b|` stays one word however often its list is run, so the word itself must remember the bars.
//! A delimiter so protected is stored as a private-use character; it prints and compares as the plain one.

use std::borrow::Cow;

const BARRED: u32 = 0xF_0000;
const BACKSLASHED: u32 = 0xF_0080;

/// The small computers' inverse and flashing characters, whose codes from 128 on are those of letters such as `é`
/// elsewhere.
const HIGHLIGHTED: u32 = 0xF_0100;
/// The item of a list that is a minus sign with no space after it, where signs are split off as a list is read.
pub const UNARY_MINUS: char = '\u{F00AD}';

/// The characters that mean something to the reader, and so can be marked.
const SPECIAL: &str = " \t\n()[]+-*/=<>\":;\\~?|{}";

fn marked(letter: char, base: u32) -> char {
    if SPECIAL.contains(letter) { char::from_u32(base + letter as u32).unwrap_or(letter) } else { letter }
}

/// The character as typed between bars: it never again acts as a delimiter.
pub fn barred(letter: char) -> char {
    marked(letter, BARRED)
}

/// The character as typed after a backslash in a quoted word: a letter until the word is evaluated.
pub fn backslashed(letter: char) -> char {
    marked(letter, BACKSLASHED)
}

pub fn is_barred(letter: char) -> bool {
    (BARRED..BACKSLASHED).contains(&(letter as u32))
}

pub fn is_backslashed(letter: char) -> bool {
    (BACKSLASHED..BACKSLASHED + 0x80).contains(&(letter as u32))
}

/// The character that has a code on a small computer, where those from 128 on are inverse or flashing.
pub fn of_byte(code: u8) -> char {
    char::from_u32(HIGHLIGHTED + u32::from(code)).filter(|_| !code.is_ascii()).unwrap_or(code.into())
}

/// The code of an inverse or flashing character.
pub fn highlighted(letter: char) -> Option<u8> {
    u8::try_from((letter as u32).checked_sub(HIGHLIGHTED)?).ok()
}

pub fn code(letter: char) -> u32 {
    highlighted(letter).map_or(plain(letter).into(), u32::from)
}

/// The code of a character in Berkeley Logo, which keeps barred ones among the control characters.
pub fn raw_code(letter: char) -> u32 {
    SPECIAL.find(plain(letter)).filter(|_| is_barred(letter)).map_or(plain(letter).into(), |index| index as u32 + 3)
}

#[inline]
pub fn plain(letter: char) -> char {
    if letter as u32 >> 8 == BARRED >> 8 { (letter as u8 & 0x7F) as char } else { letter }
}

pub fn plain_text(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { Cow::Owned(text.chars().map(plain).collect()) }
}

/// The plain character, in lower case if `fold` is set.
#[inline]
pub fn comparable(letter: char, fold: bool) -> char {
    match plain(letter) {
        letter if !fold => letter,
        letter if letter.is_ascii() => letter.to_ascii_lowercase(),
        letter => letter.to_lowercase().next().unwrap_or(letter),
    }
}
