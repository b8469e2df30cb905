//! Text files as they are found, and as they are written.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// The Amiga's way to begin a console command, which is a quotation mark in Windows.
const CSI: u8 = 0x9B;

/// The code page of a program that is neither Unicode nor Latin-1. Another alphabet shows in whole words of bytes above
/// 127, where accents come one or two at a time, and a rule or a pattern repeats one.
pub(super) fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    if std::str::from_utf8(bytes).is_ok() || Encoding::for_bom(bytes).is_some() || has_high_bits(bytes) {
        return None;
    }
    let runs = || bytes.split(u8::is_ascii);
    let in_words: usize = runs()
        .filter(|run| run.len() > 3 && run.windows(2).filter(|two| two[0] != two[1]).count() > 2)
        .map(<[u8]>::len)
        .sum();
    if in_words * 2 > runs().map(<[u8]>::len).sum() {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        return Some(detector.guess(None, Utf8Detection::Deny));
    }
    (bytes.iter().any(|byte| (0x80..0xA0).contains(byte)) && !bytes.contains(&CSI)).then_some(WINDOWS_1252)
}

/// As [`decode`], but in the encoding that the user has named or that shows.
pub(super) fn decode_file(bytes: &[u8], named: Option<&'static Encoding>) -> String {
    match named.or_else(|| code_page(bytes)) {
        Some(encoding) => decode(encoding.decode(bytes).0.as_bytes()),
        None => decode(bytes),
    }
}

/// The same, with nothing of a first line for the shell.
pub fn decode_program(bytes: &[u8], named: Option<&'static Encoding>) -> String {
    let mut text = decode_file(bytes, named);
    if text.starts_with("#!") {
        text.drain(..text.find('\n').unwrap_or(text.len()));
    }
    text
}

/// The text of a file, with `\n` ending its lines. It is UTF-16 if it has that mark, else UTF-8 if it can be, else
/// Latin-1; or it is an Apple II's. A DOS end-of-file byte ends it, and so does a zero after a line.
pub fn decode(bytes: &[u8]) -> String {
    if has_high_bits(bytes) {
        return flipped_text(bytes);
    }
    let wide = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect::<Vec<_>>())
    };
    let mut text = match bytes {
        [0xFF, 0xFE, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => match std::str::from_utf8(rest) {
            Ok(text) => text.to_owned(),
            Err(_) => rest.iter().map(|&byte| char::from(byte)).collect(),
        },
    };
    let ends = [
        text.find('\x1A'),
        text.find("\r\0").map(|at| at + 1),
        text.find("\n\0").map(|at| at + 1),
        text.find("END\0").map(|at| at + 3),
    ];
    text.truncate(ends.into_iter().flatten().min().unwrap_or(text.len()));
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Whether a file is text as Apple DOS has it: nearly all with the top bit set, spaces and line ends too.
pub fn has_high_bits(bytes: &[u8]) -> bool {
    let text = crate::memory::until_zero(bytes);
    text.len() >= 4
        && text.iter().filter(|byte| byte.is_ascii()).count() <= text.len() / 8
        && text.iter().any(|byte| matches!(byte, 0x8D | 0xA0))
        && text.iter().filter(|&&byte| byte == b' ').count() <= text.iter().filter(|&&byte| byte == 0xA0).count()
        && std::str::from_utf8(text).is_err()
}

/// DOS flips the top bit of each character. What follows a zero is left over from an older file.
pub(super) fn flipped_text(bytes: &[u8]) -> String {
    crate::memory::until_zero(bytes)
        .iter()
        .map(|&byte| if byte == 0x8D { '\n' } else { crate::value::marks::of_apple_code(byte ^ 0x80) })
        .collect()
}

/// Latin-1, if that is wanted and would be decoded as the same text; otherwise UTF-8.
pub fn encode(text: &str, latin1: bool) -> Vec<u8> {
    let narrow = || text.chars().map(|letter| u8::try_from(letter).ok()).collect::<Option<Vec<u8>>>();
    let unambiguous = |bytes: &Vec<u8>| {
        std::str::from_utf8(bytes).is_err()
            && !has_high_bits(bytes)
            && code_page(bytes).is_none()
            && !bytes.starts_with(&[0xFF, 0xFE])
            && !bytes.starts_with(&[0xFE, 0xFF])
    };
    (latin1 && !text.is_ascii()).then(narrow).flatten().filter(unambiguous).unwrap_or_else(|| text.into())
}
