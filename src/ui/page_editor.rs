//! The editor of a small computer, which fills its page of characters. Each computer has its own keys for the edits.

use super::{Key, TextBuffer};
use crate::graphics::cells_of;
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Edit {
    Type(char),
    /// Puts a line end after the cursor.
    OpenLine,
    DeleteBack,
    Delete,
    Left,
    Right,
    Up,
    Down,
    LineStart,
    LineEnd,
    TextStart,
    TextEnd,
    PageUp,
    PageDown,
    /// Scrolls the cursor's row to the middle of the page.
    Centre,
    /// Takes the rest of the line, which `Paste` gives back.
    Cut,
    Paste,
    Undo,
}

impl Edit {
    /// What a key does on every computer.
    pub fn of_key(key: Key) -> Option<Edit> {
        Some(match (key, key.control_letter()) {
            (Key::RETURN, _) => Edit::Type('\n'),
            (Key::BACKSPACE, _) => Edit::DeleteBack,
            (Key::DELETE, _) => Edit::Delete,
            (Key::Left, _) => Edit::Left,
            (Key::Right, _) => Edit::Right,
            (Key::Up, _) => Edit::Up,
            (Key::Down, _) => Edit::Down,
            (Key::Home, _) | (_, 'a') => Edit::LineStart,
            (Key::End, _) | (_, 'e') => Edit::LineEnd,
            (Key::PageUp, _) => Edit::PageUp,
            (Key::PageDown, _) | (_, 'v') => Edit::PageDown,
            (_, 'k') => Edit::Cut,
            (_, 'y') => Edit::Paste,
            (_, 'o') => Edit::OpenLine,
            (Key::Char(letter), _) if !letter.is_control() => Edit::Type(letter),
            _ => return None,
        })
    }
}

pub struct PageEditor {
    buffer: TextBuffer,
    original: Vec<char>,
    /// The first row in view.
    top: usize,
    /// The characters of a row, and the rows in view.
    size: (usize, usize),
}

impl PageEditor {
    pub fn new(text: &str, size: (usize, usize)) -> PageEditor {
        let buffer = TextBuffer::new(text);
        PageEditor { original: buffer.text.clone(), buffer, top: 0, size }
    }

    pub fn text(&self) -> String {
        self.buffer.text.iter().collect()
    }

    pub fn insert(&mut self, text: &str) {
        self.buffer.insert(text);
        self.follow_cursor();
    }

    pub fn is_changed(&self) -> bool {
        self.buffer.text != self.original
    }

    /// The rows of the text, and the one that the cursor is on.
    fn rows(&self) -> (Vec<Range<usize>>, usize) {
        let (mut rows, mut start, width) = (Vec::new(), 0, self.size.0);
        for line in self.buffer.text.split(|&letter| letter == '\n') {
            let end = start + line.len();
            let mut used = 0;
            for (index, &letter) in (start..).zip(line).chain([(end, &' ')]) {
                if used + cells_of(letter) > width {
                    rows.push(std::mem::replace(&mut start, index)..index);
                    used = 0;
                }
                used += cells_of(letter);
            }
            rows.push(start..end);
            start = end + 1;
        }
        let row = rows.partition_point(|row| row.start <= self.buffer.cursor) - 1;
        (rows, row)
    }

    fn follow_cursor(&mut self) {
        let (_, row) = self.rows();
        self.top = self.top.clamp((row + 1).saturating_sub(self.size.1), row);
    }

    /// `clipped` is what was last cut. False if there is nothing to scroll to.
    pub fn apply(&mut self, edit: Edit, clipped: &mut Vec<char>) -> bool {
        let ((rows, row), cursor, height) = (self.rows(), self.buffer.cursor, self.size.1);
        let on_row = |to: usize| rows.get(to).map_or(cursor, |to| (to.start + cursor - rows[row].start).min(to.end));
        let buffer = &mut self.buffer;
        match edit {
            Edit::Type(letter) => buffer.replace(cursor..cursor, &[letter]),
            Edit::OpenLine => {
                buffer.replace(cursor..cursor, &['\n']);
                buffer.move_to(cursor);
            }
            Edit::DeleteBack => buffer.delete(cursor.saturating_sub(1)..cursor),
            Edit::Delete => buffer.delete(cursor..cursor + 1),
            Edit::Left => buffer.move_to(cursor.saturating_sub(1)),
            Edit::Right => buffer.move_to(cursor + 1),
            Edit::Up => buffer.move_to(on_row(row.saturating_sub(1))),
            Edit::Down => buffer.move_to(on_row(row + 1)),
            Edit::LineStart => buffer.move_to(buffer.line_start(cursor)),
            Edit::LineEnd => buffer.move_to(buffer.line_end()),
            Edit::TextStart => buffer.move_to(0),
            Edit::TextEnd => buffer.move_to(usize::MAX),
            Edit::PageDown if rows.len() > self.top + height => {
                self.top += height - 1;
                buffer.move_to(rows[self.top].start);
            }
            Edit::PageUp if self.top > 0 => {
                self.top = self.top.saturating_sub(height - 1);
                buffer.move_to(rows[self.top].start);
            }
            Edit::Centre if rows.len() >= height / 2 => self.top = row.saturating_sub(height / 2),
            Edit::PageUp | Edit::PageDown | Edit::Centre => return false,
            Edit::Cut if buffer.line_end() == cursor => buffer.delete(cursor..cursor + 1),
            Edit::Cut => {
                *clipped = buffer.text[cursor..buffer.line_end()].to_vec();
                buffer.delete(cursor..buffer.line_end());
            }
            Edit::Paste => buffer.replace(cursor..cursor, clipped),
            Edit::Undo => buffer.undo(),
        }
        self.follow_cursor();
        true
    }

    /// The rows that are in view, and the column and row of the cursor among them.
    pub fn view(&self) -> (Vec<&[char]>, (usize, usize)) {
        let (rows, row) = self.rows();
        let shown = rows.iter().skip(self.top).take(self.size.1).map(|range| &self.buffer.text[range.clone()]);
        let before = &self.buffer.text[rows[row].start..self.buffer.cursor];
        (shown.collect(), (before.iter().map(|&letter| cells_of(letter)).sum(), row - self.top))
    }
}
