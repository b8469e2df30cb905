//! A scroll bar, alone or as part of a list or a view. It lies along the longer side of its rectangle.

use super::skin::{self, BAR};
use crate::graphics::{Point, Rect, Surface};
use crate::ui::{Key, Touch};

#[derive(Clone, Copy)]
pub struct Scroller {
    pub low: i32,
    pub high: i32,
    pub at: i32,
    /// How far an arrow moves it, and a click beside the thumb.
    pub steps: (i32, i32),
    /// Where on the thumb the mouse took hold.
    grip: Option<i32>,
}

impl Default for Scroller {
    fn default() -> Scroller {
        Scroller { low: 0, high: 0, at: 0, steps: (1, 10), grip: None }
    }
}

/// The part of a bar from one distance along it to another.
fn part(rect: Rect, from: i32, to: i32) -> Rect {
    if rect.width > rect.height {
        Rect { x: rect.x + from, width: to - from, ..rect }
    } else {
        Rect { y: rect.y + from, height: to - from, ..rect }
    }
}

/// The length of a bar, and that of an arrow or the thumb.
fn lengths(rect: Rect) -> (i32, i32) {
    let length = rect.width.max(rect.height);
    (length, BAR.min(length / 3))
}

impl Scroller {
    pub fn set(&mut self, low: i32, high: i32, at: i32) {
        (self.low, self.high) = (low, high.max(low));
        self.at = at.clamp(self.low, self.high);
    }

    pub fn shift(&mut self, by: i32) {
        self.set(self.low, self.high, self.at.saturating_add(by));
    }

    fn span(&self) -> i64 {
        i64::from(self.high) - i64::from(self.low)
    }

    fn thumb(&self, rect: Rect) -> i32 {
        let (length, arrow) = lengths(rect);
        arrow + ((i64::from(self.at) - i64::from(self.low)) * i64::from(length - 3 * arrow) / self.span().max(1)) as i32
    }

    /// Takes a touch, and says whether the thumb has moved.
    pub fn touch(&mut self, touch: Touch, rect: Rect) -> bool {
        let (before, (length, arrow), thumb) = (self.at, lengths(rect), self.thumb(rect));
        let along = |(x, y): Point| if rect.width > rect.height { x - rect.x } else { y - rect.y };
        match (touch, self.grip) {
            (Touch::Press(point), _) if rect.contains(point) => match along(point) {
                at if at < arrow => self.shift(-self.steps.0),
                at if at >= length - arrow => self.shift(self.steps.0),
                at if at < thumb => self.shift(-self.steps.1),
                at if at >= thumb + arrow => self.shift(self.steps.1),
                at => self.grip = Some(at - thumb),
            },
            (Touch::Drag(point), Some(grip)) => {
                let share = f64::from(along(point) - grip - arrow) / f64::from((length - 3 * arrow).max(1));
                self.set(self.low, self.high, (f64::from(self.low) + share * self.span() as f64).round() as i32);
            }
            (Touch::Release(_), _) => self.grip = None,
            (Touch::Wheel(lines), _) => self.shift(-lines * self.steps.0),
            (Touch::Key(Key::Left | Key::Up), _) => self.shift(-self.steps.0),
            (Touch::Key(Key::Right | Key::Down), _) => self.shift(self.steps.0),
            (Touch::Key(Key::PageUp), _) => self.shift(-self.steps.1),
            (Touch::Key(Key::PageDown), _) => self.shift(self.steps.1),
            (Touch::Key(Key::Home), _) => self.at = self.low,
            (Touch::Key(Key::End), _) => self.at = self.high,
            _ => {}
        }
        self.at != before
    }

    pub fn draw(&self, surface: &mut Surface, rect: Rect, ink: u32) {
        let ((length, arrow), thumb) = (lengths(rect), self.thumb(rect));
        surface.paint(rect, skin::TRACK);
        for (start, way) in [(0, -1), (length - arrow, 1)] {
            let end = part(rect, start, start + arrow);
            skin::raised(surface, end, false);
            skin::arrow(surface, end, if rect.width > rect.height { (way, 0) } else { (0, way) }, ink);
        }
        if self.span() > 0 {
            skin::raised(surface, part(rect, thumb, thumb + arrow), false);
        }
    }
}
