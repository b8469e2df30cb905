//! Making words, and reading their text.

use super::spans::Span;
use super::{Fault, Heap, Value, View, Word, number};
use std::ops::{Deref, Range};

/// The longest word, in bytes.
pub(super) const MAX_WORD: usize = 1 << 28;
/// Spans count in 32 bits.
const MAX_TEXT: usize = 3 << 30;
/// The characters of a word, borrowed from the heap where it has them.
pub enum Text<'a> {
    Shared(&'a str),
    Char([u8; 4], usize),
    Number(String),
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Text::Shared(text) => text,
            Text::Char(bytes, len) => std::str::from_utf8(&bytes[..*len]).unwrap_or_default(),
            Text::Number(text) => text,
        }
    }
}

#[inline]
fn unboxed(text: &str) -> Option<Value> {
    if text.len() > 4 {
        return None;
    }
    let mut letters = text.chars();
    match (letters.next(), letters.next()) {
        (None, _) => Some(Value::EMPTY_WORD),
        (Some(only), None) => Some(only.into()),
        _ => None,
    }
}

impl Heap {
    /// Has predicates output `TRUE` and `FALSE`, or `true` and `false`. Those that have been output change too.
    pub fn spell_truth(&mut self, in_capitals: bool) {
        self.words.text.replace_range(.."falsetrue".len(), if in_capitals { "FALSETRUE" } else { "falsetrue" });
    }

    pub fn word(&mut self, text: &str) -> Value {
        match text {
            "true" | "TRUE" if text == self.str(Word(2)) => Value::TRUE,
            "false" | "FALSE" if text == self.str(Word(1)) => Value::FALSE,
            _ if !self.has_room_for(text.len()) => Value::EMPTY_WORD,
            _ => unboxed(text).unwrap_or_else(|| {
                let start = self.words.text.len();
                self.words.text.push_str(text);
                self.charge(text.len());
                self.span(start..start + text.len(), text.is_ascii())
            }),
        }
    }

    /// The length in bytes of the longest word that may be made.
    pub fn longest_word(&self) -> usize {
        MAX_WORD.min(self.limit)
    }

    #[inline]
    fn has_room_for(&self, bytes: usize) -> bool {
        let room = bytes <= self.longest_word() && self.words.text.len() + bytes <= MAX_TEXT;
        if !room {
            self.set_fault(Fault::TooBig);
        }
        room
    }

    #[inline]
    fn span(&mut self, range: Range<usize>, ascii: bool) -> Value {
        self.charge(size_of::<Span>());
        let span = Span { start: range.start as u32, len: range.len() as u32, memo: 0, ascii, marked: false };
        let words = &mut self.words;
        match words.free.pop() {
            Some(index) => {
                words.spans[index as usize] = span;
                Word(index).into()
            }
            None => {
                words.spans.push(span);
                Word(words.spans.len() as u32 - 1).into()
            }
        }
    }

    #[inline]
    pub fn str(&self, word: Word) -> &str {
        &self.words.text[self.words.spans[word.0 as usize].range()]
    }

    /// The bytes of a word, if it is known to hold only ASCII.
    #[inline]
    pub fn ascii(&self, value: Value) -> Option<&[u8]> {
        let View::Word(word) = value.view() else { return None };
        let span = &self.words.spans[word.0 as usize];
        self.words.text.as_bytes().get(span.range()).filter(|_| span.ascii)
    }

    #[inline]
    pub(super) fn is_ascii(&self, word: Word) -> bool {
        self.words.spans[word.0 as usize].ascii
    }

    /// The characters of any word, [marks](super::marks) included. Lists and arrays have none.
    #[inline]
    pub fn text(&self, value: Value) -> Option<Text<'_>> {
        match value.view() {
            View::Word(word) => Some(Text::Shared(self.str(word))),
            View::Char(letter) => {
                let mut bytes = [0; 4];
                let len = letter.encode_utf8(&mut bytes).len();
                Some(Text::Char(bytes, len))
            }
            View::Number(number) => {
                let mut text = String::new();
                self.notation.write_ordinary(&mut text, number, number::DIGITS);
                Some(Text::Number(text))
            }
            View::Decimal(decimal, notation) => {
                let mut text = String::new();
                notation.write(&mut text, decimal);
                Some(Text::Number(text))
            }
            _ => None,
        }
    }

    /// The characters of any word as the outside world should see them.
    pub fn plain_text(&self, value: Value) -> Option<String> {
        Some(super::marks::plain_text(&self.text(value)?).into_owned())
    }

    /// The word made of a byte range of another's [text](Heap::text).
    #[inline]
    pub fn slice(&mut self, value: Value, bytes: Range<usize>) -> Value {
        let View::Word(word) = value.view() else {
            let part = self.text(value).map_or(String::new(), |text| text[bytes].to_owned());
            return self.word(&part);
        };
        let whole = self.words.spans[word.0 as usize];
        if bytes.len() == whole.len as usize {
            return value;
        }
        let range = whole.start as usize + bytes.start..whole.start as usize + bytes.end;
        unboxed(&self.words.text[range.clone()]).unwrap_or_else(|| self.span(range, whole.ascii))
    }

    /// The first character of a word that is not empty.
    #[inline]
    pub fn first_char(&self, value: Value) -> Option<char> {
        match value.view() {
            View::Char(letter) => Some(letter),
            View::Word(word) => self.str(word).chars().next(),
            _ => self.text(value)?.chars().next(),
        }
    }

    /// All but the first character of a word that is not empty.
    #[inline]
    pub fn but_first_char(&mut self, value: Value) -> Option<Value> {
        if let View::Word(word) = value.view()
            && let whole @ Span { len: 3.., ascii: true, .. } = self.words.spans[word.0 as usize]
        {
            return Some(self.span(whole.start as usize + 1..whole.range().end, true));
        }
        let text = self.text(value)?;
        let range = text.chars().next()?.len_utf8()..text.len();
        Some(self.slice(value, range))
    }

    /// The first character of a word that is not empty, and the rest of it.
    pub fn split_word(&mut self, value: Value) -> Option<(Value, Value)> {
        Some((self.first_char(value)?.into(), self.but_first_char(value)?))
    }

    pub fn char_count(&self, value: Value) -> Option<usize> {
        match value.view() {
            View::Word(word) if self.is_ascii(word) => Some(self.str(word).len()),
            _ => Some(self.text(value)?.chars().count()),
        }
    }

    /// The character at an index that counts from 0.
    pub fn char_at(&self, value: Value, index: usize) -> Option<char> {
        match value.view() {
            View::Word(word) if self.is_ascii(word) => self.str(word).as_bytes().get(index).map(|&byte| byte as char),
            _ => self.text(value)?.chars().nth(index),
        }
    }

    /// One word made of several. The error is the first part that is no word.
    pub fn join(&mut self, parts: &[Value]) -> Result<Value, Value> {
        let mut start = self.words.text.len();
        let mut ascii = true;
        for &part in parts {
            let end = self.words.text.len();
            match part.view() {
                View::Word(word) => {
                    let span = self.words.spans[word.0 as usize];
                    ascii &= span.ascii;
                    if start == end && span.range().end == end {
                        start = span.start as usize;
                    } else if self.has_room_for(end - start + span.len as usize) {
                        self.words.text.extend_from_within(span.range());
                    }
                }
                View::Char(letter) => {
                    ascii &= letter.is_ascii();
                    self.words.text.push(letter);
                }
                View::Number(number) => self.notation.write_ordinary(&mut self.words.text, number, number::DIGITS),
                View::Decimal(decimal, notation) => notation.write(&mut self.words.text, decimal),
                _ => return Err(part),
            }
            self.charge(self.words.text.len() - end);
        }
        let range = start..self.words.text.len();
        Ok(unboxed(&self.words.text[range.clone()]).unwrap_or_else(|| self.span(range, ascii)))
    }

    /// The number that a value is, or spells.
    #[inline]
    pub fn number(&self, value: Value) -> Option<f64> {
        match value.view() {
            View::Number(number) => Some(number),
            View::Decimal(decimal, _) => Some(decimal.into()),
            View::Char(letter) => letter.to_digit(10).map(f64::from),
            View::Word(word) => number::parse(self.str(word)),
            _ => None,
        }
    }

    /// Whether a value is the word `keyword`, in any letter case.
    pub fn is_keyword(&self, value: Value, keyword: &str) -> bool {
        !value.is_number() && self.text(value).is_some_and(|text| text.eq_ignore_ascii_case(keyword))
    }

    #[inline]
    pub fn truth(&self, value: Value) -> Option<bool> {
        if value == Value::TRUE || (value != Value::FALSE && self.is_keyword(value, "true")) {
            Some(true)
        } else {
            (value == Value::FALSE || self.is_keyword(value, "false")).then_some(false)
        }
    }

    /// A number that the workspace keeps with a word to save looking it up again; 0 at first.
    #[inline]
    pub fn memo(&self, word: Word) -> u32 {
        self.words.spans[word.0 as usize].memo
    }

    pub fn set_memo(&mut self, word: Word, memo: u32) {
        self.words.spans[word.0 as usize].memo = memo;
    }

    pub fn forget_memos(&mut self) {
        self.words.spans.iter_mut().for_each(|span| span.memo = 0);
    }
}
