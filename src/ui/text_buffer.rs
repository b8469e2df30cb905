//! Text being edited, with a cursor, a selection, undo and redo. It knows nothing of keys or pixels.

use crate::graphics::cells_of;
use std::collections::BTreeSet;
use std::ops::Range;

/// One change: these characters go in the place of this range.
struct Change {
    range: Range<usize>,
    text: Vec<char>,
}

#[derive(Default)]
pub struct TextBuffer {
    pub text: Vec<char>,
    pub cursor: usize,
    /// The other end of the selection, if there is one.
    pub anchor: Option<usize>,
    /// Line numbers, from 0, that stay with their lines as the text changes.
    pub marked_lines: BTreeSet<usize>,
    /// Counts the changes.
    pub version: u64,
    undo: Vec<Change>,
    redo: Vec<Change>,
}

fn line_ends(text: &[char]) -> usize {
    text.iter().filter(|&&letter| letter == '\n').count()
}

impl TextBuffer {
    pub fn new(text: &str) -> TextBuffer {
        TextBuffer { text: text.chars().collect(), ..TextBuffer::default() }
    }

    pub fn selection(&self) -> Range<usize> {
        let anchor = self.anchor.unwrap_or(self.cursor);
        anchor.min(self.cursor)..anchor.max(self.cursor)
    }

    pub fn move_to(&mut self, place: usize) {
        (self.cursor, self.anchor) = (place.min(self.text.len()), None);
    }

    /// Makes a change, and gives the one that undoes it.
    fn apply(&mut self, Change { range, text }: Change) -> Change {
        if !self.marked_lines.is_empty() {
            let first = line_ends(&self.text[..range.start]);
            let (old_last, new_last) = (first + line_ends(&self.text[range.clone()]), first + line_ends(&text));
            let first_moved = old_last + usize::from(range.end > self.line_start(range.end));
            let moved = |line: usize| if line >= first_moved { line - old_last + new_last } else { line.min(new_last) };
            self.marked_lines = self.marked_lines.iter().copied().map(moved).collect();
        }
        let added = range.start..range.start + text.len();
        let removed = self.text.splice(range, text).collect();
        self.version += 1;
        self.move_to(added.end);
        Change { range: added, text: removed }
    }

    pub fn replace(&mut self, range: Range<usize>, text: &[char]) {
        if range.is_empty() && text.is_empty() {
            return;
        }
        let undo = self.apply(Change { range, text: text.to_vec() });
        self.redo.clear();
        // The letters of a word are undone together.
        let goes_on = |last: &&mut Change| {
            last.range.end == undo.range.start
                && undo.text.is_empty()
                && matches!(text, [letter] if !letter.is_whitespace())
        };
        match self.undo.last_mut().filter(goes_on) {
            Some(last) => last.range.end += 1,
            None => self.undo.push(undo),
        }
    }

    /// Puts a text in the place of the selection, or at the cursor.
    pub fn insert(&mut self, text: &str) {
        self.replace(self.selection(), &Vec::from_iter(text.chars()));
    }

    /// Deletes the selection, or if there is none, a range.
    pub fn delete(&mut self, otherwise: Range<usize>) {
        let range = Some(self.selection()).filter(|selection| !selection.is_empty()).unwrap_or(otherwise);
        self.replace(range.start..range.end.min(self.text.len()), &[]);
    }

    pub fn undo(&mut self) {
        let redo = self.undo.pop().map(|change| self.apply(change));
        self.redo.extend(redo);
    }

    pub fn redo(&mut self) {
        let undo = self.redo.pop().map(|change| self.apply(change));
        self.undo.extend(undo);
    }

    /// Where the line that holds a place begins.
    pub fn line_start(&self, place: usize) -> usize {
        self.text[..place].iter().rposition(|&letter| letter == '\n').map_or(0, |end| end + 1)
    }

    /// Where the cursor's line ends.
    pub fn line_end(&self) -> usize {
        self.text[self.cursor..]
            .iter()
            .position(|&letter| letter == '\n')
            .map_or(self.text.len(), |offset| self.cursor + offset)
    }

    /// The rows that the text makes in so many columns. A long line breaks after a space if it can.
    pub fn rows(&self, columns: usize) -> Vec<Range<usize>> {
        let (mut rows, mut start) = (Vec::new(), 0);
        for line in self.text.split(|&letter| letter == '\n') {
            let end = start + line.len();
            loop {
                let mut used = 0;
                let fills_row = |&letter: &char| {
                    used += cells_of(letter);
                    used >= columns
                };
                let Some(last) = self.text[start..end].iter().position(fills_row) else { break };
                let fitting = &self.text[start..][..(last + usize::from(used == columns)).max(1)];
                let length = fitting.iter().rposition(|&letter| letter == ' ').map_or(fitting.len(), |space| space + 1);
                rows.push(start..start + length);
                start += length;
            }
            rows.push(start..end);
            start = end + 1;
        }
        rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undo_takes_back_a_word_at_a_time() {
        let mut buffer = TextBuffer::new("end");
        "ab cd".chars().for_each(|letter| buffer.replace(buffer.selection(), &[letter]));
        buffer.delete(5..8);
        let mut undo = || {
            buffer.undo();
            String::from_iter(&buffer.text)
        };
        assert_eq!([undo(), undo(), undo()], ["ab cdend", "abend", "end"]);
        buffer.redo();
        buffer.redo();
        assert_eq!(String::from_iter(&buffer.text), "ab cdend");
    }

    #[test]
    fn marks_stay_with_their_lines() {
        let mut buffer = TextBuffer::new("a\nb\nc");
        buffer.marked_lines = [0, 1, 2].into();
        buffer.replace(2..2, &['\n']);
        buffer.replace(1..1, &['\n']);
        assert_eq!(buffer.marked_lines, [0, 3, 4].into());
        buffer.undo();
        buffer.undo();
        assert_eq!(buffer.marked_lines, [0, 1, 2].into());
    }

    #[test]
    fn long_lines_break_at_spaces() {
        assert_eq!(TextBuffer::new("ab cd efghijk\n\nx").rows(6), [0..6, 6..12, 12..13, 14..14, 15..16]);
    }
}
