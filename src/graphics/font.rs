//! Text in any alphabet. A letter that a face lacks comes from an outline typeface, ours or this computer's.

use super::pixel_fonts::{self, Dots};
use super::typefaces::{self, Glyph, Spacing};
use super::{Brush, Point, Rect, Surface};
use std::rc::Rc;
use unicode_width::UnicodeWidthChar;

/// Only so many letters of a line are measured.
const LONGEST_LINE: usize = 1 << 16;
/// This bit is set in a pixel that holds a colour, and not the number of a pen.
pub const OPAQUE: u32 = 1 << 24;

/// How many cells of a grid a letter takes: two for a Chinese character, for instance.
pub fn cells_of(letter: char) -> usize {
    if letter.is_ascii() { 1 } else { letter.width().unwrap_or(1).clamp(1, 2) }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Face {
    /// Thick dots, like the Amiga's.
    Topaz,
    /// Thin dots, like the Apple's.
    Thin,
    /// Smooth letters on a grid. The smooth faces blend with what is under them, so they need pixels that are colours.
    Fixed,
    /// Smooth letters that each have their own width.
    Proportional,
}

/// A face in a size and a style.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Font {
    pub face: Face,
    /// The width of a cell; or in the proportional face, that of an average letter.
    pub width: i32,
    pub height: i32,
    /// The sum of [`Font::UNDERLINED`], [`Font::BOLD`] and [`Font::ITALIC`].
    pub style: u8,
}

impl Font {
    pub const UNDERLINED: u8 = 1;
    pub const BOLD: u8 = 2;
    pub const ITALIC: u8 = 4;
    pub const TOPAZ: Font = Font::new(Face::Topaz, 8, 8);

    pub const fn new(face: Face, width: i32, height: i32) -> Font {
        Font { face, width, height, style: 0 }
    }

    /// A letter's dots, if this is a face of dots that has it.
    pub fn dots(self, letter: char) -> Option<Dots> {
        match self.face {
            Face::Topaz => pixel_fonts::topaz(letter),
            Face::Thin => pixel_fonts::thin(letter),
            Face::Fixed | Face::Proportional => None,
        }
    }

    /// The row of a letter's cell on which it stands.
    pub fn baseline(self) -> i32 {
        if self.is_smooth() { (self.height * 3 + 2) / 4 - 1 } else { self.height * 7 / 8 - 1 }
    }

    fn is_smooth(self) -> bool {
        matches!(self.face, Face::Fixed | Face::Proportional)
    }

    fn smooth_glyph(self, letter: char) -> Rc<Glyph> {
        // The fixed face's letters are three fifths of an em wide.
        match self.face {
            Face::Proportional => typefaces::glyph(letter, Spacing::Proportional, self.height as f32 * 0.875),
            _ => typefaces::glyph(letter, Spacing::Fixed, self.width as f32 / 0.6),
        }
    }

    pub fn advance(self, letter: char) -> i32 {
        match self.face {
            Face::Proportional => self.smooth_glyph(letter).metrics.advance_width.round() as i32,
            _ => cells_of(letter) as i32 * self.width,
        }
    }

    pub fn measure(self, text: &str) -> i32 {
        text.chars().take(LONGEST_LINE).map(|letter| self.advance(letter)).sum()
    }

    /// As much of a text as fits in a width.
    pub fn clipped(self, text: &str, mut width: i32) -> &str {
        let overflows = |&(_, letter): &(usize, char)| {
            width -= self.advance(letter);
            width < 0
        };
        text.char_indices().find(overflows).map_or(text, |(end, _)| &text[..end])
    }

    /// A letter's rows, in the middle of sixteen bits so that a slant can lean on its neighbours.
    fn styled(self, dots: Dots) -> [u16; 8] {
        std::array::from_fn(|row| {
            let bits = u16::from(dots[row]) << 4;
            let bits = if self.style & Font::BOLD != 0 { bits | bits >> 1 } else { bits };
            let bits = if self.style & Font::ITALIC != 0 { bits << 1 >> ((7 - row) / 2) } else { bits };
            if self.style & Font::UNDERLINED != 0 && row == 7 { bits | 0x0FF0 } else { bits }
        })
    }
}

/// A colour that has so many 255ths of one, and the rest of another.
pub fn mix(over: u32, under: u32, share: u32) -> u32 {
    let part = |shift: u32| (((over >> shift & 255) * share + (under >> shift & 255) * (255 - share)) / 255) << shift;
    OPAQUE | part(16) | part(8) | part(0)
}

impl Surface<'_> {
    /// Draws text with the top left corner of its first letter at a point.
    pub fn text(&mut self, (left, top): Point, text: &str, font: Font, brush: &Brush) {
        let bounds = self.bounds();
        let mut letters =
            text.chars().map(|letter| (letter, font.dots(letter).map(|dots| font.styled(dots)))).peekable();
        let (mut left, mut before) = (left, [0; 8]);
        while let Some((letter, rows)) = letters.next().filter(|_| left < bounds.width) {
            let cell = Rect::new(left, top, font.advance(letter), font.height);
            let after = letters.peek().and_then(|&(_, rows)| rows).unwrap_or_default();
            match rows {
                _ if cell.right() <= 0 || cell.bottom() <= 0 || cell.y >= bounds.height => {}
                Some(rows) => {
                    let dots = std::array::from_fn(|row| (rows[row] >> 4 | before[row] << 4 | after[row] >> 12) as u8);
                    self.dotted_letter(cell, dots, brush);
                }
                None if font.is_smooth() => self.smooth_letter(cell, letter, font, brush),
                None => self.crisp_letter(cell, letter, brush),
            }
            (left, before) = (cell.right(), rows.unwrap_or_default());
        }
    }

    fn dotted_letter(&mut self, cell: Rect, dots: Dots, brush: &Brush) {
        for y in cell.y.max(0)..cell.bottom().min(self.bounds().height) {
            let bits = dots[((y - cell.y) * 8 / cell.height) as usize];
            for x in 0..cell.width {
                self.plot((cell.x + x, y), bits << (x * 8 / cell.width) & 0x80 != 0, brush);
            }
        }
    }

    fn smooth_letter(&mut self, cell: Rect, letter: char, font: Font, brush: &Brush) {
        if brush.paints_clear_bits() {
            self.paint(cell, brush.back);
        }
        let glyph = font.smooth_glyph(letter);
        let metrics = glyph.metrics;
        let left = cell.x + (cell.width - metrics.advance_width.round() as i32) / 2 + metrics.xmin;
        let top = cell.y + font.baseline() + 1 - metrics.height as i32 - metrics.ymin;
        for shift in 0..=i32::from(font.style & Font::BOLD != 0) {
            for (y, row) in (top..).zip(glyph.coverage.chunks(metrics.width.max(1))) {
                for (x, &ink) in (left + shift..).zip(row).filter(|(_, ink)| **ink > 0) {
                    // Thin stems that fall between two pixels would look pale without a little more ink.
                    self.change((x, y), |under| mix(brush.fore, under, (u32::from(ink) * 5 / 4).min(255)));
                }
            }
        }
    }

    /// Draws an outline letter with no shades, stretched to fill a cell.
    fn crisp_letter(&mut self, cell: Rect, letter: char, brush: &Brush) {
        // The letter is rasterised larger than its cell, and each pixel takes the mean of what it covers.
        let em = (4 * cell.height).clamp(64, 256);
        let glyph = typefaces::glyph(letter, Spacing::Fixed, em as f32);
        let (metrics, is_wide) = (glyph.metrics, cells_of(letter) > 1);
        let (ascent, tall) = if is_wide { (em * 7 / 8, em) } else { (em * 13 / 16, em * 33 / 32) };
        let broad = (metrics.advance_width as i32).max(em * cells_of(letter) as i32 / 2).max(metrics.width as i32);
        let left =
            if metrics.advance_width < 1.0 { 0 } else { (broad - metrics.advance_width as i32) / 2 + metrics.xmin };
        let ink = |x: i32, y: i32| {
            let (column, row) = (x - left, y - (ascent - metrics.ymin - metrics.height as i32));
            let is_inside = Rect::new(0, 0, metrics.width as i32, metrics.height as i32).contains((column, row));
            if is_inside { i32::from(glyph.coverage[row as usize * metrics.width + column as usize]) } else { 0 }
        };
        let covered = |at: i32, pixels: i32, whole: i32| {
            let start = at * whole / pixels;
            start..((at + 1) * whole / pixels).max(start + 1)
        };
        let seen = cell.intersect(self.bounds());
        for (x, y) in (seen.y..seen.bottom()).flat_map(|y| (seen.x..seen.right()).map(move |x| (x, y))) {
            let (across, down) = (covered(x - cell.x, cell.width, broad), covered(y - cell.y, cell.height, tall));
            let total: i32 = down.clone().flat_map(|y| across.clone().map(move |x| ink(x, y))).sum();
            self.plot((x, y), total >= 96 * (across.len() * down.len()) as i32, brush);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graphics::Bitmap;
    use std::collections::BTreeSet;

    #[test]
    fn every_face_tells_the_letters_of_an_alphabet_apart() {
        let alphabets =
            ["aąbcćdeęlłnńoósśzźżŁLŻZ", "αβγδεζηθικλμξπρσςτυφχψωΓΔΘΛΞΠΣΦΨΩ", "бвгджзийклмнптфцчшщъыьэюяБДЖЩЯ"];
        for face in [Face::Topaz, Face::Thin, Face::Fixed, Face::Proportional] {
            let picture = |letter: char| {
                let (mut bitmap, whole) = (Bitmap::new(20, 16), Rect::new(0, 0, 20, 16));
                let font = Font::new(face, 8, 16);
                Surface::new(&mut bitmap, whole, u32::MAX).text((0, 0), &letter.to_string(), font, &Brush::solid(255));
                bitmap.pixels().to_vec()
            };
            for letters in alphabets {
                assert_eq!(letters.chars().map(picture).collect::<BTreeSet<_>>().len(), letters.chars().count());
            }
        }
    }

    #[test]
    fn a_wide_letter_takes_two_cells() {
        assert_eq!((Font::TOPAZ.measure("a中b"), Font::TOPAZ.clipped("a中b", 23)), (32, "a"));
    }
}
