//! The controls that tools are made of.

use super::Touch;
use crate::graphics::{Brush, Font, Point, Rect, Surface};
use crate::ui::LineEditor;
use crate::ui::border::{self, BACKGROUND, FILL, SHADOW};

pub fn label(surface: &mut Surface, at: Point, text: &str, font: Font) {
    surface.text(at, text, font, &Brush::solid(SHADOW));
}

/// Marks a place as chosen, so that text can still be read on it.
pub fn highlight(surface: &mut Surface, rect: Rect) {
    if surface.masked(FILL) == SHADOW {
        surface.paint(Rect { y: rect.bottom() - 1, height: 1, ..rect }, SHADOW);
    } else {
        surface.paint(rect, FILL);
    }
}

/// A row of buttons along the bottom of an area. One acts when the mouse goes down and up on it.
pub struct Buttons {
    labels: &'static [&'static str],
    held: Option<usize>,
}

impl Buttons {
    pub fn new(labels: &'static [&'static str]) -> Buttons {
        Buttons { labels, held: None }
    }

    fn place(&self, index: usize, area: Rect, font: Font) -> Rect {
        let pitch = (area.width - 4) / self.labels.len() as i32;
        Rect::new(4 + index as i32 * pitch, area.height - font.height - 6, pitch - 4, font.height + 4)
    }

    /// The index of the button that has been clicked.
    pub fn touch(&mut self, touch: Touch, area: Rect, font: Font) -> Option<usize> {
        let (Touch::Press(point) | Touch::Release(point)) = touch else { return None };
        let under = (0..self.labels.len()).find(|&index| self.place(index, area, font).contains(point));
        let held = std::mem::replace(&mut self.held, under.filter(|_| matches!(touch, Touch::Press(_))));
        under.filter(|_| held == under && matches!(touch, Touch::Release(_)))
    }

    pub fn draw(&self, surface: &mut Surface, area: Rect, font: Font) {
        for (index, text) in self.labels.iter().enumerate() {
            let (place, held) = (self.place(index, area, font), self.held == Some(index));
            surface.paint(place, BACKGROUND);
            if held {
                highlight(surface, place);
            }
            border::bevel(surface, place, !held);
            let text = font.clipped(text, place.width - 2);
            label(surface, (place.x + (place.width - font.measure(text)) / 2, place.y + 2), text, font);
        }
    }
}

/// A line of text with a cursor in it, moved along so that the cursor shows.
pub fn field(surface: &mut Surface, place: Rect, line: &LineEditor, font: Font) {
    border::bevel(surface, place, false);
    let (shown, caret) = line.view(font, place.width - 8 - font.width);
    highlight(surface, Rect::new(place.x + 4 + caret, place.y + 2, font.width, font.height));
    label(surface, (place.x + 4, place.y + 2), font.clipped(&shown, place.width - 8), font);
}
