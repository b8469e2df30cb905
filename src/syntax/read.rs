//! Turns a line of text into a list, without recursion. Each cell remembers the line that its item stood on.

use super::Purpose;
use super::delimiters::{end_of_word, is_quoted_after, next_spaced_word, unprotected_end};
use crate::dialect::Profile;
use crate::error::{Error, Kind};
use crate::value::{Escapes, Heap, List, ListBuilder, Origin, Value, apostrophes, marks, number};

/// Reads `text`, which begins at `origin`. Brackets that are still open at its end close themselves.
pub fn read(heap: &mut Heap, text: &str, origin: Origin, profile: &Profile, purpose: Purpose) -> Result<List, Error> {
    Reader::new(heap, origin, profile, purpose).read(text)
}

/// Reads instructions that begin at a byte of a file. Each cell remembers the byte of its item, and so does an error.
pub fn read_placed(
    heap: &mut Heap,
    text: &str,
    start: usize,
    profile: &Profile,
    comments: &mut Vec<(usize, String)>,
) -> Result<List, (Error, usize)> {
    let mut reader =
        Reader { start: Some(start), ..Reader::new(heap, Origin::at(start), profile, Purpose::Instructions) };
    let list = reader.read(text).map_err(|error| (error, reader.origin.offset().unwrap_or(start)));
    comments.extend(reader.comments);
    list
}

/// What begins at some byte of a text.
#[derive(Clone, Copy)]
pub enum Piece {
    Word,
    Open,
    Close,
    Comment,
}

/// Where each word, bracket and comment of some instructions begins, in order. The brackets need not match.
pub fn pieces(heap: &mut Heap, text: &str, profile: &Profile) -> Vec<(usize, Piece)> {
    let reader = Reader::new(heap, Origin::at(0), profile, Purpose::Instructions);
    let mut reader = Reader { start: Some(0), pieces: Some(Vec::new()), ..reader };
    // Only a bracket that closes nothing is an error, and that is passed over when pieces are wanted.
    let _ = reader.read(text);
    let mut pieces = reader.pieces.unwrap_or_default();
    pieces.extend(reader.comments.iter().map(|&(at, _)| (at, Piece::Comment)));
    pieces.sort_by_key(|&(at, _)| at);
    pieces
}

/// Whether some instructions have a `]` that closes nothing.
pub fn has_spare_bracket(heap: &mut Heap, text: &str, profile: &Profile) -> bool {
    let step = |open: usize, (_, piece)| match piece {
        Piece::Open => Some(open + 1),
        Piece::Close => open.checked_sub(1),
        _ => Some(open),
    };
    pieces(heap, text, profile).into_iter().try_fold(0, step).is_none()
}

/// A whole line as one word: bars stay and protect what is between them, and backslashes go.
pub fn read_word(heap: &mut Heap, text: &str) -> Value {
    let mut word = String::new();
    let mut in_bars = false;
    let mut letters = text.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '\\' => word.extend(letters.next().map(marks::barred)),
            '|' => {
                in_bars = !in_bars;
                word.push('|');
            }
            _ if in_bars => word.push(marks::barred(letter)),
            _ => word.push(letter),
        }
    }
    heap.word(&word)
}

struct Open {
    items: ListBuilder,
    origin: Origin,
    closer: char,
}

struct Reader<'a> {
    heap: &'a mut Heap,
    profile: &'a Profile,
    purpose: Purpose,
    /// The line being read.
    origin: Origin,
    inner: Open,
    outer: Vec<Open>,
    /// Where the text is in its file, if origins are bytes and comments are wanted.
    start: Option<usize>,
    comments: Vec<(usize, String)>,
    /// If this is set, the pieces are noted here, and no list is made.
    pieces: Option<Vec<(usize, Piece)>>,
}

impl<'a> Reader<'a> {
    fn new(heap: &'a mut Heap, origin: Origin, profile: &'a Profile, purpose: Purpose) -> Reader<'a> {
        let inner = Open { items: ListBuilder::new(), origin, closer: ']' };
        Reader {
            heap,
            profile,
            purpose,
            origin,
            inner,
            outer: Vec::new(),
            start: None,
            comments: Vec::new(),
            pieces: None,
        }
    }

    fn read(&mut self, text: &str) -> Result<List, Error> {
        match self.profile.reading.escapes {
            Escapes::Bars => self.read_delimited(text)?,
            Escapes::Percents => self.read_percents(text)?,
            Escapes::Apostrophes => self.read_mit(text)?,
            Escapes::Signs | Escapes::SignsButSlash => self.read_signed(text)?,
            _ => self.read_spaced(text)?,
        }
        while !self.outer.is_empty() && self.pieces.is_none() {
            self.close(self.inner.closer, 1)?;
        }
        Ok(std::mem::replace(&mut self.inner.items, ListBuilder::new()).finish())
    }

    /// An item may begin at this byte of the text.
    fn reach(&mut self, at: usize) {
        self.origin = self.start.map_or(self.origin, |start| Origin::at(start + at));
    }

    /// Where origins are bytes, a word that goes over several lines stays at its first byte.
    fn next_line(&mut self) {
        self.origin = self.origin.below(self.start.is_none().into());
    }

    /// Notes that a piece begins where the reader is. False if pieces are not wanted.
    fn note(&mut self, piece: Piece) -> bool {
        self.pieces.as_mut().map(|pieces| pieces.extend(self.origin.offset().map(|at| (at, piece)))).is_some()
    }

    /// The rest of the first line of `text` is a comment, whose sign is at a byte.
    fn comment(&mut self, at: usize, text: &str) {
        let line = || text.split('\n').next().unwrap_or_default().trim_end().to_owned();
        self.comments.extend(self.start.map(|start| (start + at, line())));
    }

    fn read_spaced(&mut self, text: &str) -> Result<(), Error> {
        for mut line in text.split('\n') {
            while let Some((word, rest)) = next_spaced_word(line) {
                let at = word.as_ptr() as usize - text.as_ptr() as usize;
                self.reach(at);
                match word {
                    "[" => self.open(']'),
                    "]" => self.close(']', 1)?,
                    ";" if self.purpose == Purpose::Instructions => {
                        self.comment(at, rest);
                        break;
                    }
                    Escapes::EMPTY_WORD => self.add_word(""),
                    _ if word.contains('\\') => self.add_word(&without_backslashes(word)),
                    _ => self.add_word(word),
                }
                line = rest;
            }
            self.next_line();
        }
        Ok(())
    }

    fn read_delimited(&mut self, text: &str) -> Result<(), Error> {
        let comments = self.purpose == Purpose::Instructions;
        // `Some` from a word's first character or bar, since `||` is a word too.
        let mut word: Option<String> = None;
        let mut in_bars = false;
        let mut rest = text;
        while let Some(letter) = rest.chars().next() {
            let at = text.len() - rest.len();
            let at_line_start = at == 0 || text.as_bytes()[at - 1] == b'\n';
            if word.is_none() {
                self.reach(at);
            }
            rest = &rest[letter.len_utf8()..];
            let mut line_ends = letter == '\n';
            match letter {
                '\\' => {
                    let escaped = rest.chars().next().unwrap_or(' ');
                    rest = rest.get(escaped.len_utf8()..).unwrap_or("");
                    line_ends = escaped == '\n';
                    let escaped = if escaped == 'n' && self.profile.reading.backslash_n { '\n' } else { escaped };
                    let word = word.get_or_insert_default();
                    let temporary = !in_bars && word.trim_start_matches('(').starts_with('"');
                    word.push(if temporary { marks::backslashed(escaped) } else { marks::barred(escaped) });
                }
                '|' => {
                    in_bars = !in_bars;
                    word.get_or_insert_default();
                }
                _ if in_bars => word.get_or_insert_default().push(marks::barred(letter)),
                ';' | '#' if comments && (letter == ';' || (at_line_start && rest.starts_with('!'))) => {
                    rest = self.skip_comment(text, at, rest);
                }
                // A tilde at the very end has no line to join on.
                '~' if rest.is_empty() && self.purpose == Purpose::List => {}
                '~' if rest.trim_start_matches([' ', '\t']).starts_with('\n') => {
                    rest = &rest.trim_start_matches([' ', '\t'])[1..];
                    line_ends = true;
                }
                '[' | ']' | '{' | '}' | ' ' | '\t' | '\n' | '\r' | '\x0C' => {
                    if let Some(word) = word.take() {
                        self.add_word(&word);
                    }
                    self.reach(at);
                    match letter {
                        '[' => self.open(']'),
                        '{' => self.open('}'),
                        ']' => self.close(']', 1)?,
                        '}' => self.close('}', array_origin(&mut rest))?,
                        _ => {}
                    }
                }
                _ => word.get_or_insert_default().push(letter),
            }
            if line_ends {
                self.next_line();
            }
        }
        if let Some(word) = word {
            self.add_word(&word);
        }
        Ok(())
    }

    /// Passes over a comment whose sign is at a byte of `text`, and over the lines that backslashes add to it.
    fn skip_comment<'t>(&mut self, text: &str, mut at: usize, mut rest: &'t str) -> &'t str {
        while let Some((line, after)) = rest.split_once('\n').filter(|(line, _)| unprotected_end(line) == Some('\\')) {
            self.comment(at, &line[..line.len() - 1]);
            self.next_line();
            (at, rest) = (text.len() - after.len(), after);
        }
        let comment = rest.split('\n').next().unwrap_or("").trim_end();
        // A tilde still continues the line, so it is left to be read.
        let length = comment.len() - usize::from(unprotected_end(comment) == Some('~'));
        self.comment(at, &comment[..length]);
        &rest[length..]
    }

    /// A backslash is the sign for a remainder where it stands alone, and outside lists and quoted words.
    fn read_percents(&mut self, text: &str) -> Result<(), Error> {
        let (mut word, mut quoted) = (String::new(), false);
        let mut letters =
            text.char_indices().filter(|&(_, letter)| letter != '\r').chain([(text.len(), ' ')]).peekable();
        while let Some((at, mut letter)) = letters.next() {
            let next = letters.peek().map(|&(_, next)| next);
            if word.is_empty() {
                self.reach(at);
            }
            quoted = is_quoted_after(quoted, letter);
            let is_code = self.purpose == Purpose::Instructions && self.outer.is_empty() && !quoted;
            if letter == '\\' && !quoted && next == Some('\n') {
                continue;
            }
            if letter == '!' && is_code {
                self.comment(at, &text[at + 1..]);
                letter = letters.find(|&(_, letter)| letter == '\n').map_or(' ', |_| '\n');
            }
            match letter {
                '\\' if is_code || (word.is_empty() && next == Some(' ')) => word.push(letter),
                '\\' => word.extend(
                    letters
                        .next()
                        .map(|(_, letter)| if quoted { marks::backslashed(letter) } else { marks::barred(letter) }),
                ),
                '%' => word.push(if quoted { marks::backslashed(' ') } else { marks::barred(' ') }),
                '[' | ']' | ' ' | '\t' | '\n' => {
                    if !word.is_empty() {
                        self.add_word(&std::mem::take(&mut word));
                    }
                    self.reach(at);
                    match letter {
                        '[' => self.open(']'),
                        ']' => self.close(']', 1)?,
                        '\n' => self.next_line(),
                        _ => {}
                    }
                }
                _ => word.push(letter),
            }
        }
        Ok(())
    }

    /// Signs become items of their own, and a `]` too many is ignored.
    fn read_signed(&mut self, text: &str) -> Result<(), Error> {
        let signs = self.profile.reading.escapes.signs();
        let delimits = |letter: char| letter.is_ascii_whitespace() || "[]".contains(letter) || signs.contains(letter);
        // The length of the word that a text begins with, of which so many bytes are known to be letters.
        let word_length = |text: &str, known: usize| known + end_of_word(&text[known..], delimits);
        let (mut rest, mut after_operand) = (text, false);
        while let Some(letter) = rest.chars().next() {
            self.reach(text.len() - rest.len());
            let next = rest[letter.len_utf8()..].chars().next().unwrap_or(' ');
            let (reading, before) = (&self.profile.reading, &text[..text.len() - rest.len()]);
            let may_have_sign =
                before.chars().next_back().is_none_or(|last| last.is_ascii_whitespace() || "[]".contains(last));
            let sign = usize::from(letter == '-' && may_have_sign);
            let numeral = if reading.minus_joins_only_numbers { number::numeral_length(&rest[sign..]) } else { 0 };
            after_operand |= reading.minus_joins_only_numbers;
            let length = match letter {
                _ if numeral > 0 && word_length(rest, sign + numeral) == sign + numeral => sign + numeral,
                '"' if signs.contains(next) && reading.quotes_protect_first_sign => word_length(rest, 2),
                '"' | ':' if signs.contains(next) => 2,
                '-' if !after_operand && self.profile.reading.numbers.read(&rest[..word_length(rest, 1)]).is_some() => {
                    word_length(rest, 1)
                }
                _ if delimits(letter) => 1,
                _ => word_length(rest, 0),
            };
            let word;
            (word, rest) = rest.split_at(length);
            match word {
                "[" => self.open(']'),
                "]" if self.outer.is_empty() => _ = self.note(Piece::Close),
                "]" => self.close(']', 1)?,
                "-" if !after_operand && (next == '(' || !delimits(next)) => {
                    self.add(marks::UNARY_MINUS.into(), self.origin)
                }
                Escapes::EMPTY_WORD => self.add_word(""),
                _ if letter.is_ascii_whitespace() => {}
                _ if word.contains('\\') => self.add_word(&without_backslashes(word).replace('\n', "\r")),
                _ => self.add_word(word),
            }
            after_operand = word == ")" || length > 1 || !delimits(letter);
        }
        Ok(())
    }

    /// Outside brackets, the signs of an instruction become items of their own. A comment stays in its line, to be
    /// printed with it, unless that is a title; and a `]` too many is ignored.
    fn read_mit(&mut self, text: &str) -> Result<(), Error> {
        let is_title = text.split_ascii_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("to"));
        let mut at = 0;
        while let Some(letter) = text[at..].chars().next() {
            self.reach(at);
            let is_code = self.purpose == Purpose::Instructions && self.outer.is_empty();
            let mut length = letter.len_utf8();
            match letter {
                '[' => self.open(']'),
                ']' if self.outer.is_empty() => _ = self.note(Piece::Close),
                ']' => self.close(']', 1)?,
                ';' if is_code && self.start.is_some() => {
                    self.comment(at, &text[at + 1..]);
                    break;
                }
                ';' if is_code && is_title => break,
                ';' if is_code => {
                    std::iter::once(";")
                        .chain(text[at + 1..].split_ascii_whitespace())
                        .for_each(|word| self.add_word(word));
                    break;
                }
                _ if letter.is_ascii_whitespace() => {}
                _ => {
                    let (word, whole) = apostrophes::read(&text[at..]);
                    let token = super::mit::split(&word).next().filter(|token| is_code && token.end < word.len());
                    let token = token.filter(|token| text[at..].starts_with(&word[token.clone()]));
                    length = token.as_ref().map_or(whole, |token| token.end);
                    self.add_word(&word[token.unwrap_or(0..word.len())]);
                }
            }
            at += length;
        }
        Ok(())
    }

    fn add_word(&mut self, text: &str) {
        let same_spelling =
            |number: &Value| !self.profile.reading.lists_keep_numerals || number::to_string(number.as_float()) == text;
        let word = match self
            .profile
            .reading
            .numbers
            .read(text)
            .filter(|number| number.widened().is_finite())
            .filter(same_spelling)
        {
            Some(number) => number,
            None => self.heap.word(text),
        };
        self.add(word, self.origin);
    }

    fn add(&mut self, item: Value, origin: Origin) {
        if self.note(Piece::Word) {
            return;
        }
        let cell = self.inner.items.push(self.heap, item);
        self.heap.set_origin(cell, origin);
    }

    fn open(&mut self, closer: char) {
        self.note(Piece::Open);
        let inner = Open { items: ListBuilder::new(), origin: self.origin, closer };
        self.outer.push(std::mem::replace(&mut self.inner, inner));
    }

    fn close(&mut self, closer: char, array_origin: i64) -> Result<(), Error> {
        if self.note(Piece::Close) {
            self.outer.pop();
            return Ok(());
        }
        let Some(outer) = self.outer.pop().filter(|_| self.inner.closer == closer) else {
            return Err(Error::new(if closer == ']' { Kind::UnexpectedBracket } else { Kind::UnexpectedBrace }));
        };
        let closed = std::mem::replace(&mut self.inner, outer);
        let list = closed.items.finish();
        let item = if closer == ']' { list.into() } else { self.heap.array(self.heap.to_vec(list), array_origin) };
        self.add(item, closed.origin);
        Ok(())
    }
}

/// Takes the `@N` that may follow an array.
fn array_origin(rest: &mut &str) -> i64 {
    let Some(digits) = rest.strip_prefix('@') else { return 1 };
    let end = digits.find(|letter: char| !letter.is_ascii_digit() && !"+-".contains(letter)).unwrap_or(digits.len());
    digits[..end].parse::<i32>().map_or(1, |origin| {
        *rest = &digits[end..];
        origin.into()
    })
}

/// A backslash at the end of a line stood before a space that an editor has trimmed away.
fn without_backslashes(word: &str) -> String {
    let mut letters = word.chars();
    let mut plain = String::new();
    while let Some(letter) = letters.next() {
        match letter {
            '\\' => plain.push(letters.next().unwrap_or(' ')),
            _ => plain.push(letter),
        }
    }
    plain
}
