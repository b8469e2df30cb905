//! The help that a document gives with typing: indenting, completing, and explaining a word.

use super::document::Document;
use crate::tools::editing::Offer;
use std::ops::Range;

const INDENT: &str = "  ";

/// The ways to finish the word before the cursor.
pub struct Completion {
    /// The characters that have been typed of it.
    pub typed: Range<usize>,
    pub offers: Vec<Offer>,
    pub chosen: usize,
}

fn is_in_word(letter: char) -> bool {
    !letter.is_whitespace() && !"[](){}\":".contains(letter)
}

impl Document {
    /// The word that a place is in, or just after.
    pub fn word_at(&self, place: usize) -> Range<usize> {
        let (before, after) = self.buffer.text.split_at(place);
        let count =
            |letters: &mut dyn Iterator<Item = &char>| letters.take_while(|&&letter| is_in_word(letter)).count();
        place - count(&mut before.iter().rev())..place + count(&mut after.iter())
    }

    /// Where the next word begins, or with `backwards` the one before.
    pub fn next_word(&self, backwards: bool) -> usize {
        let (text, cursor) = (&self.buffer.text, self.buffer.cursor);
        let begins = |&place: &usize| is_in_word(text[place]) && (place == 0 || !is_in_word(text[place - 1]));
        if backwards {
            (0..cursor).rfind(begins).unwrap_or(0)
        } else {
            (cursor + 1..text.len()).find(begins).unwrap_or(text.len())
        }
    }

    pub fn help_at_cursor(&self) -> String {
        let word = String::from_iter(&self.buffer.text[self.word_at(self.buffer.cursor)]);
        let own = self.analysis.as_ref().and_then(|analysis| analysis.help(self.byte_of(self.buffer.cursor)));
        let known = own.map(|(_, text)| text).or_else(|| Some(self.dialect.entry(&word)?.describe()));
        known.unwrap_or(format!("There is no help on \"{word}\"."))
    }

    /// Begins a new line, as far in as the definition and the open brackets have it. An `end` goes back to the margin.
    pub fn break_line(&mut self) {
        let (selection, start) = (self.buffer.selection(), self.buffer.line_start(self.buffer.selection().start));
        let before = String::from_iter(&self.buffer.text[start..selection.start]);
        let spaces =
            self.analysis.as_ref().map_or(0, |analysis| analysis.file().indentation(self.byte_of(selection.start)));
        let following = self.buffer.text[selection.end..].iter().take_while(|&&letter| letter == ' ').count();
        let (kept, spaces) = match before.trim() {
            "" => ("", if following > 0 { before.len() + following } else { spaces }),
            end if end.eq_ignore_ascii_case("end") && spaces == 0 => (end, 0),
            _ => (before.as_str(), spaces),
        };
        let text: Vec<char> = format!("{kept}\n{}", " ".repeat(spaces)).chars().collect();
        self.buffer.replace(start..selection.end + following, &text);
    }

    /// Moves the selected lines in or out by a step.
    pub fn shift_lines(&mut self, outwards: bool) {
        let selection = self.buffer.selection();
        let (start, marked_lines) = (self.buffer.line_start(selection.start), self.buffer.marked_lines.clone());
        let end = if selection.is_empty() { self.buffer.line_end() } else { selection.end };
        let shift = |line: &str| match outwards {
            true => line.strip_prefix(INDENT).or(line.strip_prefix(' ')).unwrap_or(line).to_owned(),
            false => format!("{INDENT}{line}"),
        };
        let lines: String = String::from_iter(&self.buffer.text[start..end]).split_inclusive('\n').map(shift).collect();
        self.buffer.replace(start..end, &Vec::from_iter(lines.chars()));
        (self.buffer.anchor, self.buffer.marked_lines) = ((!selection.is_empty()).then_some(start), marked_lines);
    }

    pub fn completion(&self) -> Option<Completion> {
        let cursor = self.buffer.cursor;
        let is_after_word = self.word_at(cursor).start < cursor || self.buffer.text[..cursor].ends_with(&[':']);
        let (typed, offers) = self.analysis.as_ref().filter(|_| is_after_word)?.completions(self.byte_of(cursor));
        (!offers.is_empty()).then(|| Completion { typed: self.place_of(typed.start)..cursor, offers, chosen: 0 })
    }

    pub fn complete(&mut self, completion: &Completion) {
        self.buffer
            .replace(completion.typed.clone(), &Vec::from_iter(completion.offers[completion.chosen].name.chars()));
    }

    /// What Tab does. Gives the completions, if there are several to choose from.
    pub fn tab(&mut self, outwards: bool) -> Option<Completion> {
        match self.completion() {
            _ if outwards || !self.buffer.selection().is_empty() => self.shift_lines(outwards),
            Some(only) if only.offers.len() == 1 => self.complete(&only),
            Some(several) => return Some(several),
            None => self.buffer.insert(INDENT),
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typed(dialect: &str, keys: &str) -> String {
        let mut document = Document::for_test(dialect, "");
        for key in keys.chars() {
            match key {
                '\n' => document.break_line(),
                '\t' => drop(document.tab(false)),
                _ => document.buffer.insert(&key.to_string()),
            }
            document.refresh();
        }
        document.text.to_string()
    }

    #[test]
    fn lines_are_indented_by_their_definition_and_their_brackets() {
        let text = typed("ucb", "to a\nrepeat 4 [\nfd 1 print [x]\nrt 9]\n\npu\nend\na");
        assert_eq!(text, "to a\n  repeat 4 [\n    fd 1 print [x]\n    rt 9]\n\n  pu\nend\na");
        assert_eq!(typed("power", "make \"a [ procedure [ ]\nfd 1 ]\na"), "make \"a [ procedure [ ]\n  fd 1 ]\na");
    }

    #[test]
    fn tab_finishes_a_name_that_can_only_be_one() {
        assert_eq!(typed("ucb", "to a :größe\nsetpenco\t :gr\t"), "to a :größe\n  setpencolor :größe");
    }
}
