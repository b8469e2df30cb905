//! Joins the lines of a file or keyboard into one line of Logo, which goes on while a bracket is open.

use super::delimiters::{is_quoted_after, next_spaced_word, unprotected_end};
use crate::value::Escapes;

/// What text is being read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// A semicolon starts a comment.
    Instructions,
    /// A semicolon is a letter.
    List,
    /// Brackets are letters too.
    Word,
}

#[derive(Default)]
pub struct LineJoiner {
    text: String,
    lines: usize,
    brackets: usize,
    parentheses: usize,
    in_bars: bool,
    /// Whether the last line asked to be continued, with a tilde or a backslash.
    continued: bool,
    /// How the last line ended, if that was in a comment that may go on.
    comment: Option<OpenComment>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum OpenComment {
    /// The next line is part of the comment.
    Backslash,
    /// The next line is part of the comment if it has the other bar of the pair.
    Bar,
}

impl LineJoiner {
    pub fn is_empty(&self) -> bool {
        self.lines == 0
    }

    pub fn open_brackets(&self) -> usize {
        self.brackets
    }

    /// Whether the text goes on only because something is left open.
    pub fn is_left_open(&self) -> bool {
        !self.is_empty() && !self.continued
    }

    /// Adds a line, and gives the whole text if that completes it.
    pub fn add(&mut self, line: &str, escapes: Escapes, purpose: Purpose) -> Option<String> {
        if self.lines > 0 {
            self.text.push('\n');
        }
        let comment = self.comment.take();
        let closes_bar = comment == Some(OpenComment::Bar) && !line.contains(';') && line.matches('|').count() % 2 == 1;
        // The reader may never see the line on which this comment began, so the rest is given a sign of its own.
        self.text.extend(closes_bar.then_some(';'));
        self.text.push_str(line);
        self.lines += 1;
        match escapes {
            Escapes::Bars if closes_bar => self.continued = false,
            Escapes::Bars if comment == Some(OpenComment::Backslash) => self.scan_comment(line),
            Escapes::Bars => self.scan_delimited(line, purpose),
            Escapes::Percents => self.scan_percents(line, purpose),
            Escapes::Apostrophes => {}
            // Brackets close themselves, so only a backslash carries a line on.
            Escapes::Signs | Escapes::SignsButSlash => {
                self.continued =
                    purpose != Purpose::Word && line.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
            }
            _ => self.scan_spaced(line, purpose),
        }
        let open = purpose != Purpose::Word && self.brackets + self.parentheses > 0;
        (!open && !self.in_bars && !self.continued).then(|| self.take())
    }

    /// The text so far, complete or not.
    pub fn take(&mut self) -> String {
        let comment = self.comment.filter(|&comment| comment == OpenComment::Bar);
        std::mem::replace(self, LineJoiner { comment, ..LineJoiner::default() }).text
    }

    fn scan_spaced(&mut self, line: &str, purpose: Purpose) {
        let mut rest = line;
        while let Some((word, after)) = next_spaced_word(rest) {
            match word {
                "[" => self.brackets += 1,
                "]" => self.brackets = self.brackets.saturating_sub(1),
                ";" if purpose == Purpose::Instructions => break,
                _ => {}
            }
            rest = after;
        }
    }

    fn scan_percents(&mut self, line: &str, purpose: Purpose) {
        let (mut letters, mut quoted) = (line.trim_end_matches('\r').chars(), false);
        self.continued = false;
        while let Some(letter) = letters.next() {
            quoted = is_quoted_after(quoted, letter);
            match letter {
                '\\' => self.continued = letters.next().is_none(),
                '!' if purpose == Purpose::Instructions && self.brackets == 0 && !quoted => break,
                '[' => self.brackets += 1,
                ']' => self.brackets = self.brackets.saturating_sub(1),
                _ => {}
            }
        }
    }

    fn scan_comment(&mut self, comment: &str) {
        let has_backslash = unprotected_end(comment) == Some('\\');
        self.continued = has_backslash || unprotected_end(comment.trim_end()) == Some('~');
        self.comment = match has_backslash {
            true => Some(OpenComment::Backslash),
            false => (comment.matches('|').count() % 2 == 1).then_some(OpenComment::Bar),
        };
    }

    fn scan_delimited(&mut self, line: &str, purpose: Purpose) {
        self.continued = false;
        if purpose == Purpose::Instructions && !self.in_bars && line.starts_with("#!") {
            return;
        }
        let mut letters = line.chars();
        while let Some(letter) = letters.next() {
            match letter {
                '\\' => self.continued = letters.next().is_none(),
                '|' => self.in_bars = !self.in_bars,
                _ if self.in_bars => {}
                ';' if purpose == Purpose::Instructions => return self.scan_comment(letters.as_str()),
                '~' => self.continued = letters.as_str().trim_start().is_empty(),
                '[' | '{' => self.brackets += 1,
                ']' | '}' => self.brackets = self.brackets.saturating_sub(1),
                '(' if self.brackets == 0 => self.parentheses += 1,
                ')' if self.brackets == 0 => self.parentheses = self.parentheses.saturating_sub(1),
                _ => {}
            }
        }
    }
}
