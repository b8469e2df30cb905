//! The look of forms: grey, bevelled, and lettered in a proportional face.

use crate::graphics::{Brush, Face, Font, Point, Rect, Surface};
use crate::ui::Palette;

pub const FACE: u32 = Palette::OPAQUE | 0xD4_D0C8;
pub const PAPER: u32 = Palette::OPAQUE | 0xFF_FFFF;
pub const SHADE: u32 = Palette::OPAQUE | 0x80_8080;
pub const INK: u32 = Palette::OPAQUE;
pub const CHOSEN: u32 = Palette::OPAQUE | 0x0A_246A;
pub const TRACK: u32 = Palette::OPAQUE | 0xEA_E8E4;

/// Programs lay out their windows for lines of this height.
pub const ROW: i32 = 16;
pub const FONT: Font = Font::new(Face::Proportional, 7, ROW);
/// The thickness of a scroll bar.
pub const BAR: i32 = 16;

pub fn measure(text: &str) -> i32 {
    FONT.measure(text)
}

/// One line of text from a top left corner, as far as it is inside `clip`.
pub fn text(surface: &mut Surface, clip: Rect, corner: Point, text: &str, colour: u32) {
    text_in(FONT, surface, clip, corner, text, colour);
}

pub fn text_in(font: Font, surface: &mut Surface, clip: Rect, (left, top): Point, text: &str, colour: u32) {
    let clip = clip.intersect(surface.bounds());
    surface.within(clip).text((left - clip.x, top - clip.y), text, font, &Brush::solid(colour));
}

/// The lines that a text makes in a width.
pub fn wrapped(text: &str, width: i32) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.split('\n') {
        let mut line: Option<String> = None;
        for word in paragraph.split(' ') {
            line = Some(match line {
                Some(line) if measure(&line) + measure(word) + measure(" ") <= width => format!("{line} {word}"),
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

pub fn raised(surface: &mut Surface, rect: Rect, pressed: bool) {
    surface.paint(rect, FACE);
    surface.outline(rect, if pressed { INK } else { PAPER }, INK);
    surface.outline(rect.inset(1, 1), if pressed { SHADE } else { FACE }, SHADE);
}

pub fn sunken(surface: &mut Surface, rect: Rect, ground: u32) {
    surface.paint(rect, ground);
    surface.outline(rect, SHADE, PAPER);
    surface.outline(rect.inset(1, 1), INK, FACE);
}

/// A small triangle in the middle of a rectangle, which points the way of a unit vector.
pub fn arrow(surface: &mut Surface, rect: Rect, (dx, dy): Point, colour: u32) {
    let (x, y) = (rect.x + rect.width / 2, rect.y + rect.height / 2);
    for step in 0..4 {
        let (x, y) = (x + dx * (1 - step), y + dy * (1 - step));
        surface.paint(Rect::spanning((x - dy * step, y - dx * step), (x + dy * step, y + dx * step)), colour);
    }
}
