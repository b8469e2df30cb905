//! The Atari's page of text, without the two columns of its left margin.

use crate::graphics::cells_of;
use crate::platforms::atari::formats::atascii;
use crate::ui::ForeignLetters;

pub const COLUMNS: usize = 38;
pub const ROWS: usize = 24;
/// The first row that a split screen shows.
pub const SPLIT_ROW: usize = 19;
pub const INVERSE: u8 = 0x80;
const RIGHT_ARROW: u8 = 31;

#[derive(Clone)]
pub struct TextPage {
    /// The characters of the page, in ATASCII.
    pub cells: [[u8; COLUMNS]; ROWS],
    pub foreign: ForeignLetters,
    pub cursor: (usize, usize),
    /// How many characters have been written on it, and how many times it has scrolled.
    pub written: usize,
    pub scrolls: usize,
    /// Whether the last character was Escape, which has the next one shown and not obeyed.
    is_escaped: bool,
}

impl Default for TextPage {
    fn default() -> TextPage {
        TextPage {
            cells: [[b' '; COLUMNS]; ROWS],
            foreign: Default::default(),
            cursor: (0, 0),
            written: 0,
            scrolls: 0,
            is_escaped: false,
        }
    }
}

impl TextPage {
    pub fn set_cursor(&mut self, column: usize, row: usize) {
        self.cursor = (column.min(COLUMNS - 1), row.min(ROWS - 1));
    }

    pub fn clear(&mut self, cursor_row: usize) {
        (self.cells, self.cursor) = (TextPage::default().cells, (0, cursor_row));
        self.foreign = ForeignLetters::default();
    }

    /// Brings the cursor down to a row, if it is above that, so that what is typed next can be seen under the picture.
    pub fn lower_cursor_to(&mut self, row: usize) {
        self.cursor.1 = self.cursor.1.max(row);
    }

    /// Writes a character, or obeys it if it is one of those that move the cursor or clear the page.
    pub fn print(&mut self, letter: char) {
        let (column, row) = self.cursor;
        match atascii::code(letter).filter(|_| !std::mem::take(&mut self.is_escaped)) {
            Some(27) => self.is_escaped = true,
            Some(28) => self.cursor.1 = (row + ROWS - 1) % ROWS,
            Some(29) => self.cursor.1 = (row + 1) % ROWS,
            Some(30) => self.cursor.0 = (column + COLUMNS - 1) % COLUMNS,
            Some(31) => self.cursor.0 = (column + 1) % COLUMNS,
            Some(125) => self.clear(0),
            Some(126) if column > 0 => (self.cursor.0, self.cells[row][column - 1]) = (column - 1, b' '),
            Some(126 | 253) => {}
            _ => self.write(letter),
        }
    }

    pub fn write(&mut self, letter: char) {
        if matches!(letter, '\n' | '\r') {
            return self.new_line();
        }
        let (code, cells) = (atascii::code(letter), cells_of(letter));
        self.make_room_for(cells);
        let (column, row) = self.cursor;
        self.cells[row][column..][..cells].fill(code.unwrap_or(ForeignLetters::STAND_IN));
        (column..column + cells).for_each(|column| self.foreign.overwrite((column, row)));
        if code.is_none() {
            self.foreign.put(self.cursor, letter);
        }
        (self.cursor.0, self.written) = (column + cells, self.written.wrapping_add(1));
    }

    /// The last column is kept for the arrow of a line that goes on.
    pub fn make_room(&mut self) {
        self.make_room_for(1);
    }

    fn make_room_for(&mut self, cells: usize) {
        if self.cursor.0 + cells >= COLUMNS {
            self.cells[self.cursor.1][COLUMNS - 1] = RIGHT_ARROW;
            self.new_line();
        }
    }

    fn new_line(&mut self) {
        if self.cursor.1 + 1 == ROWS {
            self.cells.rotate_left(1);
            self.foreign.scroll();
            (self.cells[ROWS - 1], self.scrolls) = ([b' '; COLUMNS], self.scrolls.wrapping_add(1));
        }
        self.set_cursor(0, self.cursor.1 + 1);
    }

    /// Writes a text at a place, in inverse video.
    pub fn label(&mut self, (column, row): (usize, usize), text: &str) {
        self.cells[row][column..].iter_mut().zip(text.bytes()).for_each(|(cell, code)| *cell = code | INVERSE);
    }
}
