//! Text being edited, with a cursor, a selection and undo. It knows nothing of keys or pixels.

use std::ops::Range;

/// What undoes one change: these characters go back in the place of this range.
struct Undo {
    range: Range<usize>,
    text: Vec<char>,
}

#[derive(Default)]
pub struct TextBuffer {
    pub text: Vec<char>,
    pub cursor: usize,
    /// The other end of the selection, if there is one.
    pub anchor: Option<usize>,
    undo: Vec<Undo>,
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

    pub fn replace(&mut self, range: Range<usize>, text: &[char]) {
        let removed: Vec<char> = self.text.splice(range.clone(), text.iter().copied()).collect();
        // The letters of a word are undone together.
        let goes_on = |last: &&mut Undo| {
            last.range.end == range.start && removed.is_empty() && matches!(text, [letter] if !letter.is_whitespace())
        };
        match self.undo.last_mut().filter(goes_on) {
            Some(last) => last.range.end += 1,
            None => self.undo.push(Undo { range: range.start..range.start + text.len(), text: removed }),
        }
        self.move_to(range.start + text.len());
    }

    /// Deletes the selection, or if there is none, a range.
    pub fn delete(&mut self, otherwise: Range<usize>) {
        let range = Some(self.selection()).filter(|selection| !selection.is_empty()).unwrap_or(otherwise);
        self.replace(range.start..range.end.min(self.text.len()), &[]);
    }

    pub fn undo(&mut self) {
        if let Some(Undo { range, text }) = self.undo.pop() {
            let end = range.start + text.len();
            self.text.splice(range, text);
            self.move_to(end);
        }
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
            while end - start >= columns {
                let length = self.text[start..start + columns]
                    .iter()
                    .rposition(|&letter| letter == ' ')
                    .map_or(columns, |space| space + 1);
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
    }

    #[test]
    fn long_lines_break_at_spaces() {
        assert_eq!(TextBuffer::new("ab cd efghijk\n\nx").rows(6), [0..6, 6..12, 12..13, 14..14, 15..16]);
    }
}
