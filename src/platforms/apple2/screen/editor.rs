//! Apple Logo's editor, whose keys are those of Emacs.

use super::Event;
use super::text::{ROWS, TextPage};
use crate::ui::{Edit, Key, PageEditor};

/// The last row of the screen is the editor's own.
const HEIGHT: usize = ROWS - 1;

pub struct Editor {
    pub page: PageEditor,
    /// Whether the last key was Escape.
    escaped: bool,
    /// What the last row says.
    title: &'static str,
}

impl Editor {
    pub fn new(text: &str, columns: usize) -> Editor {
        let page = PageEditor::new(text, (columns - 1, HEIGHT));
        Editor { page, escaped: false, title: "LOGO EDITOR  CTRL-C KEEPS, CTRL-G DROPS" }
    }

    /// MIT Logo's, which starts below a title that stands alone.
    pub fn of_mit(text: &str, columns: usize) -> Editor {
        let mut editor = Editor { title: "         MIT LOGO SCREEN EDITOR", ..Editor::new(text, columns) };
        if text.lines().count() == 1 {
            editor.page.apply(Edit::TextEnd, &mut Vec::new());
        }
        editor
    }

    /// `killed` is what Ctrl-K took, and Ctrl-Y gives back.
    pub fn press(&mut self, key: Key, killed: &mut Vec<char>) -> Option<Event> {
        let was_escaped = std::mem::replace(&mut self.escaped, key == Key::ESCAPE);
        let edit = match (key, key.control_letter()) {
            (Key::Char('v' | 'V'), _) if was_escaped => Edit::PageUp,
            (Key::Char('<'), _) if was_escaped => Edit::TextStart,
            (Key::Char('>'), _) if was_escaped => Edit::TextEnd,
            (_, 'd') => Edit::Delete,
            (_, 'f' | 'u') => Edit::Right,
            (_, 'b') => Edit::Left,
            (_, 'n') => Edit::Down,
            (_, 'p') => Edit::Up,
            (_, 'l') => Edit::Centre,
            (_, 'q') => Edit::Type('\\'),
            (_, 'z') => Edit::Undo,
            (_, 'c') => return Some(Event::Edited),
            _ => Edit::of_key(key)?,
        };
        (!self.page.apply(edit, killed)).then_some(Event::Bell)
    }

    /// Draws over a page, and leaves that page's cursor at its own.
    pub fn draw(&self, page: &mut TextPage) {
        let (rows, cursor) = self.page.view();
        page.clear(0);
        for (y, letters) in rows.into_iter().enumerate() {
            page.cursor = (0, y);
            letters.iter().for_each(|&letter| page.write(letter));
            page.make_room();
        }
        let title = format!("{:1$}", self.title, page.columns);
        title.bytes().enumerate().for_each(|(x, byte)| page.set((x, HEIGHT), byte & 0x3F));
        page.cursor = cursor;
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
        editor.page.text()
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
