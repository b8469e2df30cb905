//! The look of forms: grey, bevelled, and lettered in X11's public-domain 6x13.

use crate::graphics::{Point, Rect, Surface};
use crate::ui::Palette;
use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::iso_8859_1::FONT_6X13;

pub const FACE: u32 = Palette::OPAQUE | 0xD4_D0C8;
pub const PAPER: u32 = Palette::OPAQUE | 0xFF_FFFF;
pub const SHADE: u32 = Palette::OPAQUE | 0x80_8080;
pub const INK: u32 = Palette::OPAQUE;
pub const CHOSEN: u32 = Palette::OPAQUE | 0x0A_246A;
pub const TRACK: u32 = Palette::OPAQUE | 0xEA_E8E4;

pub const LETTER: i32 = 6;
pub const ROW: i32 = 14;
/// The thickness of a scroll bar.
pub const BAR: i32 = 16;

pub fn measure(text: &str) -> i32 {
    text.chars().count().min(1 << 20) as i32 * LETTER
}

/// One line of text from a top left corner, as far as it is inside `clip`.
pub fn text(surface: &mut Surface, clip: Rect, (left, top): Point, text: &str, colour: u32) {
    for (letter, left) in text.chars().zip((left..clip.right()).step_by(LETTER as usize)) {
        let index = FONT_6X13.glyph_mapping.index(letter) as i32;
        for (x, y) in (0..13).flat_map(|y| (0..LETTER).map(move |x| (x, y))) {
            let dot = FONT_6X13.image.pixel((index % 16 * LETTER + x, index / 16 * 13 + y).into());
            if dot.is_some_and(|dot| dot.is_on()) && clip.contains((left + x, top + y)) {
                surface.change((left + x, top + y), |_| colour);
            }
        }
    }
}

/// The lines that a text makes in a width.
pub fn wrapped(text: &str, width: i32) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.split('\n') {
        let mut line: Option<String> = None;
        for word in paragraph.split(' ') {
            line = Some(match line {
                Some(line) if measure(&line) + measure(word) + LETTER <= width => format!("{line} {word}"),
                full => {
                    lines.extend(full);
                    word.into()
                }
            });
        }
        lines.extend(line);
    }
    lines
}

pub fn outline(surface: &mut Surface, rect: Rect, upper: u32, lower: u32) {
    surface.paint(Rect { height: 1, ..rect }, upper);
    surface.paint(Rect { width: 1, ..rect }, upper);
    surface.paint(Rect { y: rect.bottom() - 1, height: 1, ..rect }, lower);
    surface.paint(Rect { x: rect.right() - 1, width: 1, ..rect }, lower);
}

pub fn raised(surface: &mut Surface, rect: Rect, pressed: bool) {
    surface.paint(rect, FACE);
    outline(surface, rect, if pressed { INK } else { PAPER }, INK);
    outline(surface, rect.inset(1, 1), if pressed { SHADE } else { FACE }, SHADE);
}

pub fn sunken(surface: &mut Surface, rect: Rect, ground: u32) {
    surface.paint(rect, ground);
    outline(surface, rect, SHADE, PAPER);
    outline(surface, rect.inset(1, 1), INK, FACE);
}

pub fn disc(surface: &mut Surface, square: Rect, colour: u32) {
    let radius = f64::from(square.width) / 2.0;
    for y in 0..square.width {
        let indent = (radius - (radius * radius - (f64::from(y) + 0.5 - radius).powi(2)).sqrt()).round() as i32;
        surface.paint(Rect::new(square.x + indent, square.y + y, square.width - 2 * indent, 1), colour);
    }
}

/// A small triangle in the middle of a rectangle, which points the way of a unit vector.
pub fn arrow(surface: &mut Surface, rect: Rect, (dx, dy): Point, colour: u32) {
    let (x, y) = (rect.x + rect.width / 2, rect.y + rect.height / 2);
    for step in 0..4 {
        let (x, y) = (x + dx * (1 - step), y + dy * (1 - step));
        surface.paint(Rect::spanning((x - dy * step, y - dx * step), (x + dy * step, y + dx * step)), colour);
    }
}
