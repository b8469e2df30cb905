//! Text files as they are found, and as they are written.

/// The text of a file, with `\n` ending its lines. It is UTF-16 if it has that mark, else UTF-8 if it can be, else
/// Latin-1. A DOS end-of-file byte ends it.
pub fn decode(bytes: &[u8]) -> String {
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
    text.truncate(text.find('\x1A').unwrap_or(text.len()));
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Latin-1, if that is wanted and would be decoded as the same text; otherwise UTF-8.
pub fn encode(text: &str, latin1: bool) -> Vec<u8> {
    let narrow = || text.chars().map(|letter| u8::try_from(letter).ok()).collect::<Option<Vec<u8>>>();
    let unambiguous = |bytes: &Vec<u8>| {
        std::str::from_utf8(bytes).is_err() && !bytes.starts_with(&[0xFF, 0xFE]) && !bytes.starts_with(&[0xFE, 0xFF])
    };
    (latin1 && !text.is_ascii()).then(narrow).flatten().filter(unambiguous).unwrap_or_else(|| text.into())
}
