//! How the heap stores words.
//!
//! All text is in one string, and a word is a span of it. So `butfirst` shares its input's letters, and adding to
//! the newest word copies only what is added. A word of one character is never a span, and the empty word is always
//! the first span, so both can be compared by their bits.

use std::ops::Range;

/// The empty word, `false` and `true`.
pub(super) const FIXED_WORDS: usize = 3;

#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub len: u32,
    /// The name that this word was last looked up as, or 0.
    pub memo: u32,
    /// Known to hold only ASCII, so that bytes are characters and none is marked.
    pub ascii: bool,
    pub marked: bool,
}

impl Span {
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

pub(super) struct Words {
    pub text: String,
    pub spans: Vec<Span>,
    pub free: Vec<u32>,
}

impl Words {
    pub fn new() -> Words {
        let span = |start, len| Span { start, len, ascii: true, ..Span::default() };
        Words { text: "falsetrue".into(), spans: vec![span(0, 0), span(0, 5), span(5, 4)], free: Vec::new() }
    }
}
