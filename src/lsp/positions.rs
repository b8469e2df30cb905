//! Between the bytes of a text and the protocol's lines and UTF-16 columns.

use lsp_types::Position;
use std::ops::Range;

/// An editor's text as Logo would read it from a file. No word changes its line or its column.
pub fn as_read(text: &str) -> String {
    let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
    if text.starts_with("#!") {
        text.drain(..text.find('\n').unwrap_or(text.len()));
    } else if text.starts_with('\u{FEFF}') {
        text.replace_range(..'\u{FEFF}'.len_utf8(), " ");
    }
    // Control-Z ends a DOS file.
    text.truncate(text.find('\x1A').unwrap_or(text.len()));
    text
}

pub fn width(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

pub struct Positions<'a> {
    text: &'a str,
    /// The last place that was asked for. Places come in order, so counting on from it passes over the text once.
    last: (usize, Position),
}

impl<'a> Positions<'a> {
    pub fn of(text: &'a str) -> Positions<'a> {
        Positions { text, last: Default::default() }
    }

    /// A position beyond its line is the end of that line, and one inside a character is the start of that character.
    pub fn offset(&self, position: Position) -> usize {
        let start: usize = self.text.split_inclusive('\n').take(position.line as usize).map(str::len).sum();
        let mut column = 0;
        let length = self.text[start..].find(|letter: char| {
            column += letter.len_utf16();
            letter == '\n' || column > position.character as usize
        });
        length.map_or(self.text.len(), |length| start + length)
    }

    fn position(&mut self, at: usize) -> Position {
        let (from, mut position) = if at < self.last.0 { Default::default() } else { self.last };
        for letter in self.text[from..at].chars() {
            position = match letter {
                '\n' => Position::new(position.line + 1, 0),
                _ => Position::new(position.line, position.character + letter.len_utf16() as u32),
            };
        }
        self.last = (at, position);
        position
    }

    pub fn range(&mut self, range: &Range<usize>) -> lsp_types::Range {
        let start = self.position(range.start);
        let end = Positions { text: self.text, last: self.last }.position(range.end);
        lsp_types::Range::new(start, end)
    }
}
