//! Splits the items of a list that is about to be run. In Berkeley Logo, `[:a+1]` has one item and three tokens.

use crate::dialect::Profile;
use crate::value::{Escapes, Heap, List, Origin, Value, marks, number};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TokenKind {
    /// A number, list or array, which stands for itself.
    Literal,
    /// The token's value is the word after the quote.
    Quoted,
    /// The token's value is the word after the colon.
    Variable,
    Name,
    /// An infix operator, with its precedence.
    Infix(u8),
    /// A minus sign with a space before it and none after, which can only be unary.
    Negate,
    Open,
    Close,
    /// Between instructions.
    Separator,
}

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    pub value: Value,
    pub origin: Origin,
}

/// The tokens of a list. Its cells are watched from now on, so that a change to them can discard compiled code.
pub fn tokenize(heap: &mut Heap, list: List, profile: &Profile) -> Vec<Token> {
    let cells: smallvec::SmallVec<[List; 32]> = heap.cells(list).collect();
    let mut lexer =
        Lexer { heap, profile, tokens: Vec::with_capacity(cells.len()), origin: Origin::UNKNOWN, places: false };
    let mut text = String::new();
    for cell in cells {
        lexer.heap.watch(cell);
        lexer.origin = lexer.heap.origin(cell);
        let item = lexer.heap.first(cell);
        // To MIT Logo a minus is a sign wherever it stands, even before a number in a list.
        let is_mit = profile.reading.escapes == Escapes::Apostrophes;
        let (is_literal, has_sign) =
            (!item.widened().is_nan() || item.is_number() || !item.is_word(), is_mit && item.widened() < 0.0);
        if is_literal && !has_sign {
            lexer.push(TokenKind::Literal, item);
            continue;
        }
        if item == marks::UNARY_MINUS.into() {
            lexer.push(TokenKind::Negate, '-'.into());
            continue;
        }
        text.clear();
        text.push_str(lexer.heap.text(item).as_deref().unwrap_or_default());
        if is_mit {
            if !lexer.split_mit(item, &text) {
                break;
            }
        } else if !matches!(profile.reading.escapes, Escapes::Bars | Escapes::Percents) || text.is_empty() {
            lexer.piece(item, &text, 0..text.len());
        } else if !lexer.split(item, &text) {
            break;
        }
    }
    lexer.tokens
}

/// The byte at which each token of one word begins, and its kind.
pub fn token_starts(heap: &mut Heap, word: &str, profile: &Profile) -> Vec<(usize, TokenKind)> {
    let item = heap.word(word);
    let mut lexer = Lexer { heap, profile, tokens: Vec::new(), origin: Origin::at(0), places: true };
    if matches!(profile.reading.escapes, Escapes::Bars | Escapes::Percents) {
        lexer.split(item, word);
    } else if profile.reading.escapes == Escapes::Apostrophes {
        lexer.split_mit(item, word);
    } else {
        lexer.piece(item, word, 0..word.len());
    }
    lexer.tokens.dedup_by_key(|token| token.origin.offset());
    lexer.tokens.iter().filter_map(|token| Some((token.origin.offset()?, token.kind))).collect()
}

/// A list with each token as an item. It runs as the tokens do.
pub fn as_items(heap: &mut Heap, tokens: &[Token]) -> Value {
    let mut items = Vec::new();
    for token in tokens {
        let mut signed = |sign: char| heap.join(&[sign.into(), token.value]).unwrap_or(token.value);
        match token.kind {
            TokenKind::Quoted => items.push(signed('"')),
            TokenKind::Variable => items.push(signed(':')),
            TokenKind::Negate => items.extend([0.into(), signed('-')]),
            _ => items.push(token.value),
        }
    }
    heap.list(&items)
}

struct Lexer<'a> {
    heap: &'a mut Heap,
    profile: &'a Profile,
    tokens: Vec<Token>,
    origin: Origin,
    /// Whether a token's origin is its byte within the word.
    places: bool,
}

impl Lexer<'_> {
    fn push(&mut self, kind: TokenKind, value: Value) {
        self.tokens.push(Token { kind, value, origin: self.origin });
    }

    /// Splits one word at its parentheses and operators. False if a comment has ended the line.
    fn split(&mut self, item: Value, text: &str) -> bool {
        let mut at = 0;
        while at < text.len() {
            let rest = &text[at..];
            if self.places {
                self.origin = Origin::at(at);
            }
            let until = |from: usize, delimiters: &[u8]| {
                rest.bytes().skip(from).position(|byte| delimiters.contains(&byte)).map_or(rest.len(), |end| from + end)
            };
            let percents = self.profile.reading.escapes == Escapes::Percents;
            let name_end = |from| until(from, if percents { b"()+-*/=<>;{}^\\" } else { b"()+-*/=<>;" });
            let sign = match rest.as_bytes()[0] {
                b';' if percents => Some((TokenKind::Separator, ';')),
                b'{' if percents => Some((TokenKind::Open, '(')),
                b'}' if percents => Some((TokenKind::Close, ')')),
                _ => None,
            };
            if let Some((kind, sign)) = sign {
                self.push(kind, sign.into());
                at += 1;
                continue;
            }
            let length = match rest.as_bytes()[0] {
                b';' => return false,
                b'"' if percents => until(1, b"(){};\""),
                b'^' | b'\\' if percents => 1,
                b'"' => until(1, b"()"),
                b'(' | b')' => 1,
                // An operator only when it stands alone, since `2--3` subtracts a negative number.
                b'-' if text == "--" => 2,
                b'-' if at == 0 && rest.len() > 1 => {
                    let end = 1 + number::numeral_length(&rest[1..]);
                    if end == 1 || name_end(end) > end {
                        self.push(TokenKind::Negate, '-'.into());
                        at += 1;
                        continue;
                    }
                    end
                }
                b'+' | b'-' | b'*' | b'/' => 1,
                b'=' | b'<' | b'>' => {
                    1 + usize::from(rest.get(..2).is_some_and(|pair| self.profile.reading.infix.contains_key(pair)))
                }
                _ => name_end(number::numeral_length(rest)),
            };
            self.piece(item, text, at..at + length);
            at += length;
        }
        true
    }

    /// Splits one word into tokens by MIT Logo's rule.
    fn split_mit(&mut self, item: Value, text: &str) -> bool {
        if item.widened() < 0.0 {
            let size = self.profile.reading.numbers.result(-item.widened(), item.is_number());
            self.piece('-'.into(), "-", 0..1);
            self.push(TokenKind::Literal, size.unwrap_or(item));
            return true;
        }
        for token in super::mit::split(text) {
            if &text[token.clone()] == ";" {
                return false;
            }
            if self.places {
                self.origin = Origin::at(token.start);
            }
            self.piece(item, text, token);
        }
        true
    }

    /// Adds the token that a range of a word's text spells.
    fn piece(&mut self, item: Value, text: &str, range: std::ops::Range<usize>) {
        let piece = &text[range.clone()];
        let after_sign = range.start + 1..range.end;
        if let Some(number) = self.profile.number(piece) {
            return self.push(TokenKind::Literal, number);
        }
        let (kind, value) = match piece.as_bytes() {
            [b'('] => (TokenKind::Open, '('.into()),
            [b')'] => (TokenKind::Close, ')'.into()),
            [b'"', ..] => (TokenKind::Quoted, self.quoted(item, text, after_sign)),
            [b':', ..] => (TokenKind::Variable, self.heap.slice(item, after_sign)),
            [b'?', digits @ ..] if self.profile.reading.escapes == Escapes::Bars && is_digits(digits) => {
                self.push(TokenKind::Open, '('.into());
                self.push(TokenKind::Name, '?'.into());
                self.piece(item, text, after_sign);
                (TokenKind::Close, ')'.into())
            }
            [b'@', digits @ ..] if self.profile.reading.bare_constants && is_digits(digits) => {
                (TokenKind::Literal, item)
            }
            b"true" | b"false" if self.profile.reading.bare_constants => (TokenKind::Literal, (piece == "true").into()),
            _ => {
                let precedence = if piece.len() <= 2 { self.profile.reading.infix.get(piece) } else { None };
                (precedence.map_or(TokenKind::Name, |&level| TokenKind::Infix(level)), self.heap.slice(item, range))
            }
        };
        self.push(kind, value);
    }

    fn quoted(&mut self, item: Value, text: &str, range: std::ops::Range<usize>) -> Value {
        match &text[range.clone()] {
            word @ ("true" | "false" | "TRUE" | "FALSE") => self.heap.word(word),
            word if !word.is_ascii() && word.chars().any(marks::is_backslashed) => {
                let release = |letter| if marks::is_backslashed(letter) { marks::plain(letter) } else { letter };
                self.heap.word(&word.chars().map(release).collect::<String>())
            }
            _ => self.heap.slice(item, range),
        }
    }
}

fn is_digits(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.iter().all(u8::is_ascii_digit)
}
