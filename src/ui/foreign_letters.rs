//! Letters that a small computer's character set lacks. Its page of text holds a question mark for each, which is what
//! programs find there, and the real letter is drawn over that.

use crate::graphics::{Bitmap, Brush, DrawMode, Face, Font, OPAQUE, Picture, Point, Surface, cells_of};
use std::collections::BTreeMap;

/// Each letter by its row and then its column.
#[derive(Clone, Default)]
pub struct ForeignLetters(BTreeMap<(usize, usize), char>);

impl ForeignLetters {
    /// The code that stands for a foreign letter on the page. The second cell of a wide one has it too.
    pub const STAND_IN: u8 = b'?';

    pub fn put(&mut self, (column, row): (usize, usize), letter: char) {
        self.0.insert((row, column), letter);
    }

    /// Something else has been put in a cell.
    pub fn overwrite(&mut self, (column, row): (usize, usize)) {
        self.0.retain(|&(y, x), &mut letter| y != row || !(x..x + cells_of(letter)).contains(&column));
    }

    pub fn scroll(&mut self) {
        self.0 = self
            .0
            .iter()
            .filter_map(|(&(row, column), &letter)| Some(((row.checked_sub(1)?, column), letter)))
            .collect();
    }

    /// Draws the letters from a row on, over a picture in which the page has a corner. `colours` gives the ink and the
    /// paper of a cell, if that still holds the stand-in.
    pub fn draw(
        &self,
        picture: &mut Picture,
        (corner, first_row): (Point, usize),
        font: Font,
        colours: impl Fn((usize, usize)) -> Option<(u32, u32)>,
    ) {
        for (&(row, column), &letter) in self.0.range((first_row, 0)..) {
            let Some((ink, paper)) = colours((column, row)) else { continue };
            let at = (corner.0 + column as i32 * font.width, corner.1 + row as i32 * font.height);
            draw_letter(picture, at, letter, font, (ink, paper));
        }
    }
}

/// Draws a letter and its paper on a finished picture: in a font's dots if it has them, and otherwise smoothly.
pub fn draw_letter(picture: &mut Picture, at: Point, letter: char, font: Font, (ink, paper): (u32, u32)) {
    let mut cell = Bitmap::new(font.advance(letter), font.height);
    let (whole, brush) =
        (cell.bounds(), Brush { back: OPAQUE | paper, mode: DrawMode::JAM2, ..Brush::solid(OPAQUE | ink) });
    let mut surface = Surface::new(&mut cell, whole, u32::MAX);
    let (text, smooth) = (letter.to_string(), Font::new(Face::Fixed, font.height * 9 / 16, font.height));
    if font.dots(letter).is_some() || font.height < 16 {
        surface.text((0, 0), &text, font, &brush);
    } else {
        surface.paint(whole, brush.back);
        surface.text(((whole.width - smooth.advance(letter)) / 2, 1), &text, smooth, &brush);
    }
    picture.lay(&cell, at);
}
