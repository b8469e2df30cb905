//! Shapes that controls are drawn with.

use super::{Rect, Surface};

impl Surface<'_> {
    /// A frame one pixel thick, with one colour at the top and left and another at the bottom and right.
    pub fn outline(&mut self, rect: Rect, upper: u32, lower: u32) {
        self.paint(Rect { height: 1, ..rect }, upper);
        self.paint(Rect { width: 1, ..rect }, upper);
        self.paint(Rect { y: rect.bottom() - 1, height: 1, ..rect }, lower);
        self.paint(Rect { x: rect.right() - 1, width: 1, ..rect }, lower);
    }

    /// The filled circle that fits a square.
    pub fn disc(&mut self, square: Rect, colour: u32) {
        let radius = f64::from(square.width) / 2.0;
        for y in 0..square.width {
            let indent = (radius - (radius * radius - (f64::from(y) + 0.5 - radius).powi(2)).sqrt()).round() as i32;
            self.paint(Rect::new(square.x + indent, square.y + y, square.width - 2 * indent, 1), colour);
        }
    }
}
