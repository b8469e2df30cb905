//! Text, in one face that resembles the Amiga's Topaz.
//!
//! The face is an outline font drawn as scan lines on an 8 by 8 grid. fontdue rasterises each letter large, and the
//! middle of each grid cell gives one bit, so that letters are as crisp as a bitmap font's at every whole scale.

use super::{Brush, Point, Surface};
use std::sync::LazyLock;

const FACE: &[u8] = include_bytes!("../../assets/fonts/Amiga-Regular.ttf");
/// The grid, in font units.
const COLUMN: f32 = 64.0;
const ROW: f32 = 128.0;
const TOP: f32 = 896.0;
/// Font units to a rasterised pixel.
const SAMPLE: f32 = 16.0;
/// Stands for letters that the face lacks.
const MISSING: [u8; 8] = [0x7E, 0x42, 0x42, 0x42, 0x42, 0x42, 0x7E, 0];

/// Latin-1, each letter as eight rows with the leftmost pixel in the top bit.
static GLYPHS: LazyLock<Vec<[u8; 8]>> = LazyLock::new(|| {
    let face = fontdue::Font::from_bytes(FACE, fontdue::FontSettings::default()).expect("the embedded font is sound");
    (0..=u8::MAX).map(|code| sample(&face, code.into())).collect()
});

fn sample(face: &fontdue::Font, letter: char) -> [u8; 8] {
    if letter.is_whitespace() || !face.has_glyph(letter) {
        return if letter.is_whitespace() { [0; 8] } else { MISSING };
    }
    let (metrics, coverage) = face.rasterize(letter, face.units_per_em() / SAMPLE);
    let is_ink = |column: u8, row: usize| {
        let x = ((f32::from(column) + 0.5) * COLUMN / SAMPLE) as i32 - metrics.xmin;
        let y = metrics.height as i32 + metrics.ymin - ((TOP - (row as f32 + 0.5) * ROW) / SAMPLE) as i32;
        (0..metrics.width as i32).contains(&x)
            && (0..metrics.height as i32).contains(&y)
            && coverage[y as usize * metrics.width + x as usize] > 127
    };
    std::array::from_fn(|row| (0..8).fold(0, |bits, column| bits << 1 | u8::from(is_ink(column, row))))
}

/// A size and style of the face.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Font {
    pub width: i32,
    pub height: i32,
    /// The sum of [`Font::UNDERLINED`], [`Font::BOLD`] and [`Font::ITALIC`].
    pub style: u8,
}

impl Font {
    pub const UNDERLINED: u8 = 1;
    pub const BOLD: u8 = 2;
    pub const ITALIC: u8 = 4;
    pub const TOPAZ: Font = Font { width: 8, height: 8, style: 0 };

    /// A plain letter's rows, with the leftmost pixel in the top bit.
    pub fn glyph(letter: char) -> [u8; 8] {
        *GLYPHS.get(letter as usize).unwrap_or(&MISSING)
    }

    /// The row of a letter's cell on which it stands.
    pub fn baseline(self) -> i32 {
        self.height * 7 / 8 - 1
    }

    pub fn measure(self, text: &str) -> i32 {
        text.chars().count().min(1 << 20) as i32 * self.width
    }

    /// A letter's rows, in the middle of sixteen bits so that a slant can lean on its neighbours.
    fn rows(self, letter: char) -> [u16; 8] {
        let glyph = Font::glyph(letter);
        std::array::from_fn(|row| {
            let bits = u16::from(glyph[row]) << 4;
            let bits = if self.style & Font::BOLD != 0 { bits | bits >> 1 } else { bits };
            let bits = if self.style & Font::ITALIC != 0 { bits << 1 >> ((7 - row) / 2) } else { bits };
            if self.style & Font::UNDERLINED != 0 && row == 7 { bits | 0x0FF0 } else { bits }
        })
    }
}

impl Surface<'_> {
    /// Draws text with the top left corner of its first letter at a point.
    pub fn text(&mut self, (left, top): Point, text: &str, font: Font, brush: &Brush) {
        let bounds = self.bounds();
        let mut letters = text.chars().map(|letter| font.rows(letter)).peekable();
        let (mut left, mut before) = (left, [0; 8]);
        while let Some(rows) = letters.next().filter(|_| left < bounds.width) {
            let after = letters.peek().copied().unwrap_or_default();
            for y in (top.max(0)..(top + font.height).min(bounds.height)).filter(|_| left + font.width > 0) {
                let row = ((y - top) * 8 / font.height) as usize;
                let bits = (rows[row] >> 4 | before[row] << 4 | after[row] >> 12) as u8;
                for x in 0..font.width {
                    self.plot((left + x, y), bits << (x * 8 / font.width) & 0x80 != 0, brush);
                }
            }
            (left, before) = (left + font.width, rows);
        }
    }
}
