//! Apple Logo's editor, whose keys are those of Emacs.

use super::Event;
use super::text::{ROWS, TextPage};
use crate::ui::{Key, TextBuffer};
use std::ops::Range;

/// The last row of the screen is the editor's own.
const HEIGHT: usize = ROWS - 1;

pub struct Editor {
    buffer: TextBuffer,
    original: Vec<char>,
    /// The first row in view.
    top: usize,
    columns: usize,
    /// Whether the last key was Escape.
    escaped: bool,
    /// What the last row says.
    title: &'static str,
}

impl Editor {
    pub fn new(text: &str, columns: usize) -> Editor {
        let buffer = TextBuffer::new(text);
        Editor {
            original: buffer.text.clone(),
            buffer,
            top: 0,
            columns,
            escaped: false,
            title: "LOGO EDITOR  CTRL-C KEEPS, CTRL-G DROPS",
        }
    }

    /// MIT Logo's, which starts below a title that stands alone.
    pub fn of_mit(text: &str, columns: usize) -> Editor {
        let mut editor = Editor { title: "         MIT LOGO SCREEN EDITOR", ..Editor::new(text, columns) };
        if text.lines().count() == 1 {
            editor.buffer.move_to(usize::MAX);
        }
        editor
    }

    pub fn text(&self) -> String {
        self.buffer.text.iter().collect()
    }

    pub fn insert(&mut self, text: &str) {
        self.buffer.replace(self.buffer.selection(), &Vec::from_iter(text.chars()));
    }

    pub fn is_changed(&self) -> bool {
        self.buffer.text != self.original
    }

    /// The rows of the text, and the one that the cursor is on.
    fn rows(&self) -> (Vec<Range<usize>>, usize) {
        let (mut rows, mut start) = (Vec::new(), 0);
        for line in self.buffer.text.split(|&letter| letter == '\n') {
            let end = start + line.len();
            rows.extend((start..=end).step_by(self.columns - 1).map(|from| from..end.min(from + self.columns - 1)));
            start = end + 1;
        }
        let row = rows.partition_point(|row| row.start <= self.buffer.cursor) - 1;
        (rows, row)
    }

    /// `killed` is what Ctrl-K took, and Ctrl-Y gives back.
    pub fn press(&mut self, key: Key, killed: &mut Vec<char>) -> Option<Event> {
        let ((rows, row), cursor) = (self.rows(), self.buffer.cursor);
        let on_row = |to: usize| rows.get(to).map_or(cursor, |to| (to.start + cursor - rows[row].start).min(to.end));
        let buffer = &mut self.buffer;
        let line_start = buffer.text[..cursor].iter().rposition(|&letter| letter == '\n').map_or(0, |end| end + 1);
        let key = match (std::mem::take(&mut self.escaped), key) {
            (true, Key::Char('v' | 'V')) => Key::PageUp,
            (true, Key::Char(end @ ('<' | '>'))) => {
                buffer.move_to(if end == '<' { 0 } else { usize::MAX });
                Key::Char('\0')
            }
            _ => key,
        };
        match (key, key.control_letter()) {
            (Key::RETURN, _) => buffer.replace(cursor..cursor, &['\n']),
            (Key::ESCAPE, _) => self.escaped = true,
            (Key::BACKSPACE, _) => buffer.delete(cursor.saturating_sub(1)..cursor),
            (Key::DELETE, _) | (_, 'd') => buffer.delete(cursor..cursor + 1),
            (Key::Right, _) | (_, 'f' | 'u') => buffer.move_to(cursor + 1),
            (Key::Left, _) | (_, 'b') => buffer.move_to(cursor.saturating_sub(1)),
            (Key::Down, _) | (_, 'n') => buffer.move_to(on_row(row + 1)),
            (Key::Up, _) | (_, 'p') => buffer.move_to(on_row(row.saturating_sub(1))),
            (Key::Home, _) | (_, 'a') => buffer.move_to(line_start),
            (Key::End, _) | (_, 'e') => buffer.move_to(buffer.line_end()),
            (Key::PageDown, _) | (_, 'v') if rows.len() > self.top + HEIGHT => {
                self.top += HEIGHT - 1;
                buffer.move_to(rows[self.top].start);
            }
            (Key::PageUp, _) if self.top > 0 => {
                self.top = self.top.saturating_sub(HEIGHT - 1);
                buffer.move_to(rows[self.top].start);
            }
            (_, 'l') if rows.len() >= HEIGHT / 2 => self.top = row.saturating_sub(HEIGHT / 2),
            (Key::PageUp | Key::PageDown, _) | (_, 'v' | 'l') => return Some(Event::Bell),
            (_, 'k') if buffer.line_end() == cursor => buffer.delete(cursor..cursor + 1),
            (_, 'k') => {
                *killed = buffer.text[cursor..buffer.line_end()].to_vec();
                buffer.delete(cursor..buffer.line_end());
            }
            (_, 'y') => buffer.replace(cursor..cursor, killed),
            (_, 'o') => {
                buffer.replace(cursor..cursor, &['\n']);
                buffer.move_to(cursor);
            }
            (_, 'q') => buffer.replace(cursor..cursor, &['\\']),
            (_, 'z') => buffer.undo(),
            (_, 'c') => return Some(Event::Edited),
            (Key::Char(letter), _) if !letter.is_control() => buffer.replace(cursor..cursor, &[letter]),
            _ => {}
        }
        let (_, row) = self.rows();
        self.top = self.top.clamp((row + 1).saturating_sub(HEIGHT), row);
        None
    }

    /// Draws over a page, and leaves that page's cursor at its own.
    pub fn draw(&self, page: &mut TextPage) {
        let (rows, row) = self.rows();
        page.clear(0);
        for (y, range) in rows.iter().skip(self.top).take(HEIGHT).enumerate() {
            page.cursor = (0, y);
            self.buffer.text[range.clone()].iter().for_each(|&letter| page.write(letter));
            page.make_room();
        }
        let title = format!("{:1$}", self.title, self.columns);
        title.bytes().enumerate().for_each(|(x, byte)| page.set((x, HEIGHT), byte & 0x3F));
        page.cursor = (self.buffer.cursor - rows[row].start, row - self.top);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A caret makes the next letter a control key, and `$` is Escape.
    fn after(text: &str, keys: &str) -> String {
        let (mut editor, mut killed, mut letters) = (Editor::new(text, 40), Vec::new(), keys.bytes());
        while let Some(letter) = letters.next() {
            let key = match letter {
                b'^' => Key::control(letters.next().unwrap()),
                b'$' => Key::ESCAPE,
                _ => Key::Char(letter.into()),
            };
            editor.press(key, &mut killed);
        }
        editor.text()
    }

    #[test]
    fn lines_are_opened_killed_and_yanked() {
        assert_eq!(after("A\nBB\nC", "^n^oX^n^a^k$>^m^y^y$<^q"), "\\A\nX\n\nC\nBBBB");
        assert_eq!(after("AB\nCD", "^e^d^b^h^f^f!"), "BC!D");
    }

    #[test]
    fn a_long_line_is_several_rows_and_a_page_is_22() {
        assert_eq!(after(&"X".repeat(50), "^f^n^k").len(), 40);
        assert_eq!(after(&"\n".repeat(60), "^v^v$vHERE").find('H'), Some(22));
    }
}
