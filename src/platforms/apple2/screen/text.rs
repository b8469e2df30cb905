//! The Apple II's text page, which is a kilobyte of its memory.

use crate::graphics::cells_of;
use crate::ui::ForeignLetters;
use crate::value::marks;

pub const ROWS: usize = 24;
/// The first row that a split screen shows.
pub const SPLIT_ROW: usize = 20;
const BLANK: u8 = b' ' | 0x80;

#[derive(Clone)]
pub struct TextPage {
    /// Main memory, then the auxiliary memory that holds the even ones of 80 columns. A byte below 64 is an inverse
    /// character, one below 128 flashes, and the others are ASCII with the top bit set. An Apple that has lower case
    /// shows symbols and inverse small letters in place of those that flash.
    pub banks: [[u8; 1024]; 2],
    pub foreign: ForeignLetters,
    pub columns: usize,
    pub cursor: (usize, usize),
    /// Is ANDed with each character that is printed, as the monitor's INVFLG is.
    pub mask: u8,
    pub has_lower_case: bool,
    /// How many times the page has scrolled.
    pub scrolls: usize,
    /// How many characters have been written on it.
    pub written: usize,
}

/// The ASCII character that a character is shown as. Those from 128 are inverse, and those from 192 flash.
pub fn shown_as(letter: char) -> char {
    marks::highlighted(letter).map_or(letter, |code| ascii(code & 0x3F).into())
}

/// The character of a byte of the page.
pub fn ascii(byte: u8) -> u8 {
    match byte {
        0xA0.. => byte & 0x7F,
        _ if byte & 0x20 == 0 => byte & 0x1F | 0x40,
        _ => byte & 0x3F,
    }
}

/// Where in the page a row of characters begins.
fn row_start(row: usize) -> usize {
    128 * (row % 8) + 40 * (row / 8)
}

impl TextPage {
    pub fn new(has_lower_case: bool) -> TextPage {
        TextPage {
            banks: [[BLANK; 1024]; 2],
            foreign: ForeignLetters::default(),
            columns: 40,
            cursor: (0, 0),
            mask: 0xFF,
            has_lower_case,
            scrolls: 0,
            written: 0,
        }
    }

    fn place(&self, (column, row): (usize, usize)) -> (usize, usize) {
        let (bank, column) = if self.columns > 40 { (1 - column % 2, column / 2) } else { (0, column) };
        (bank, row_start(row) + column)
    }

    pub fn get(&self, place: (usize, usize)) -> u8 {
        let (bank, offset) = self.place(place);
        self.banks[bank][offset]
    }

    /// The colour number of a low-resolution block. A byte of main memory holds two, the upper in its low half.
    pub fn block(&self, column: usize, row: usize) -> usize {
        usize::from(self.banks[0][row_start(row / 2) + column] >> (row % 2 * 4) & 15)
    }

    /// Sets a low-resolution block, if there is one at that place.
    pub fn set_block(&mut self, column: usize, row: usize, colour: u8) {
        if column < 40 && row < 2 * ROWS {
            let (byte, mask) = (&mut self.banks[0][row_start(row / 2) + column], 15 << (row % 2 * 4));
            *byte = *byte & !mask | (colour % 16 * 17) & mask;
        }
    }

    pub fn set(&mut self, place: (usize, usize), byte: u8) {
        let (bank, offset) = self.place(place);
        self.banks[bank][offset] = byte;
        self.foreign.overwrite(place);
    }

    pub fn set_cursor(&mut self, column: usize, row: usize) {
        self.cursor = (column.min(self.columns - 1), row.min(ROWS - 1));
    }

    pub fn clear(&mut self, cursor_row: usize) {
        (self.banks, self.cursor) = ([[BLANK; 1024]; 2], (0, cursor_row));
        self.foreign = ForeignLetters::default();
    }

    pub fn write(&mut self, letter: char) {
        match letter {
            '\n' | '\r' => self.new_line(),
            '\x07' => {}
            _ => {
                let cells = cells_of(letter);
                self.make_room_for(cells);
                (0..cells).for_each(|cell| self.set((self.cursor.0 + cell, self.cursor.1), self.code(letter)));
                if !letter.is_ascii() && marks::highlighted(letter).is_none() {
                    let capital =
                        Some(letter.to_uppercase()).filter(|capital| capital.len() == 1 && !self.has_lower_case);
                    self.foreign.put(self.cursor, capital.and_then(|mut capital| capital.next()).unwrap_or(letter));
                }
                (self.cursor.0, self.written) = (self.cursor.0 + cells, self.written.wrapping_add(1));
            }
        }
    }

    /// The last column is kept for the mark of a line that goes on.
    pub fn make_room(&mut self) {
        self.make_room_for(1);
    }

    fn make_room_for(&mut self, cells: usize) {
        if self.cursor.0 + cells >= self.columns {
            self.set(self.cursor, self.code('!'));
            self.new_line();
        }
    }

    fn code(&self, letter: char) -> u8 {
        let code = match marks::highlighted(letter).unwrap_or(if letter.is_ascii() {
            letter as u8
        } else {
            ForeignLetters::STAND_IN
        }) {
            code @ 128.. => return code - 128,
            code @ ..32 => code + 64,
            code @ 96.. if !self.has_lower_case || self.mask != 0xFF => code - 32,
            code => code,
        };
        (code | 0x80) & self.mask
    }

    fn new_line(&mut self) {
        self.cursor = (0, self.cursor.1 + 1);
        if self.cursor.1 < ROWS {
            return;
        }
        for bank in &mut self.banks {
            (1..ROWS).for_each(|row| bank.copy_within(row_start(row)..row_start(row) + 40, row_start(row - 1)));
            bank[row_start(ROWS - 1)..][..40].fill(BLANK);
        }
        self.foreign.scroll();
        (self.cursor.1, self.scrolls) = (ROWS - 1, self.scrolls.wrapping_add(1));
    }
}
