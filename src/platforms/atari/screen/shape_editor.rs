//! The shape editor: a grid of eight dots by sixteen, in which the space bar flips a dot.

use super::text::{INVERSE, TextPage};
use crate::platforms::atari::shapes::Shape;
use crate::ui::Key;

/// Where the grid is on the page of text. A dot is two characters wide, as it is two pixels wide in a turtle.
const CORNER: (usize, usize) = (10, 3);

pub struct ShapeEditor {
    pub number: usize,
    pub shape: Shape,
    /// The column and the row of a dot.
    cursor: (usize, usize),
}

impl ShapeEditor {
    pub fn new(number: usize, shape: Shape) -> ShapeEditor {
        ShapeEditor { number, shape, cursor: (0, 0) }
    }

    pub fn press(&mut self, key: Key) {
        let (column, row) = self.cursor;
        match key {
            Key::Left => self.cursor.0 = (column + 7) % 8,
            Key::Right => self.cursor.0 = (column + 1) % 8,
            Key::Up => self.cursor.1 = (row + 15) % 16,
            Key::Down => self.cursor.1 = (row + 1) % 16,
            Key::Char(' ') => self.shape[row] ^= 0x80 >> column,
            _ => {}
        }
    }

    pub fn page(&self) -> TextPage {
        let mut page = TextPage::default();
        page.label((CORNER.0, 1), &format!("{:^16}", format!("SHAPE {}", self.number)));
        page.label((0, super::ROWS - 1), " SPACE FLIPS, ESC KEEPS, CTRL-G DROPS ");
        for (column, row) in (0..16).flat_map(|row| (0..8).map(move |column| (column, row))) {
            let is_lit = self.shape[row] << column & 0x80 != 0;
            let codes = match (self.cursor == (column, row), is_lit) {
                (true, _) => b"[]",
                (false, true) => b"  ",
                (false, false) => b". ",
            };
            let cells = &mut page.cells[CORNER.1 + row][CORNER.0 + 2 * column..][..2];
            cells.copy_from_slice(&codes.map(|code| if is_lit { code | INVERSE } else { code }));
        }
        page
    }
}
