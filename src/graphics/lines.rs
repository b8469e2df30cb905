//! Lines and outlines.

use super::{Brush, Point, Rect, Segment, Surface};

type Position = (f64, f64);

/// The pixel that a position falls on.
#[inline]
pub fn pixel((x, y): Position) -> Point {
    // The slack keeps rounding errors from moving a line that lies exactly between two pixels.
    let round = |at: f64| {
        let at = at.clamp(-1e9, 1e9) + 0.500_001;
        at as i32 - i32::from(at < 0.0)
    };
    (round(x), round(y))
}

/// Visits the pixels of a line, both its ends included.
#[inline]
fn walk((mut x, mut y): Point, end: Point, mut visit: impl FnMut(Point)) {
    let (dx, dy) = ((end.0 - x).abs(), -(end.1 - y).abs());
    let (step_x, step_y) = ((end.0 - x).signum(), (end.1 - y).signum());
    let mut error = dx + dy;
    loop {
        visit((x, y));
        if (x, y) == end {
            return;
        }
        let doubled = 2 * error;
        if doubled >= dy {
            error += dy;
            x += step_x;
        }
        if doubled <= dx {
            error += dx;
            y += step_y;
        }
    }
}

impl Surface<'_> {
    /// A line with both its ends, in the brush's width and pattern.
    #[inline]
    pub fn line(&mut self, from: Position, to: Position, brush: &mut Brush) {
        if let Some(segments) = &mut self.segments {
            segments.push(Segment { ends: [from, to], brush: *brush });
        }
        let bounds = self.bounds();
        if brush.width < 1.5 && bounds.contains(pixel(from)) && bounds.contains(pixel(to)) {
            return self.thin_line(pixel(from), pixel(to), brush);
        }
        let margin = brush.width.ceil() as i32 + 1;
        match clip(from, to, bounds.inset(-margin, -margin)) {
            Some((from, to)) if brush.width < 1.5 => self.thin_line(pixel(from), pixel(to), brush),
            Some((from, to)) => self.wide_line(pixel(from), pixel(to), brush),
            None => {}
        }
    }

    fn thin_line(&mut self, from: Point, to: Point, brush: &mut Brush) {
        // Going back over a solid line must touch the same pixels, or it could not be erased.
        let (start, end) = if brush.line_pattern == u16::MAX && to < from { (to, from) } else { (from, to) };
        walk(start, end, |point| {
            self.plot(point, brush.line_pattern << brush.phase & 0x8000 != 0, brush);
            brush.phase = (brush.phase + u32::from(point != end)) % 16;
        });
    }

    /// A line with round ends. Each pixel is drawn once, so that reversing works.
    fn wide_line(&mut self, from: Point, to: Point, brush: &Brush) {
        let radius = brush.width.round() / 2.0;
        // A line of even width is centred on the corner between pixels.
        let shift = if radius.fract() == 0.0 { -0.5 } else { 0.0 };
        let [a, b] = [from, to].map(|(x, y)| (f64::from(x) + shift, f64::from(y) + shift));
        let length = (b.0 - a.0).hypot(b.1 - a.1).max(f64::MIN_POSITIVE);
        let across = ((a.1 - b.1) / length * radius, (b.0 - a.0) / length * radius);
        let rows = Rect::spanning(from, to).inset(0, -(radius as i32) - 1);
        for y in rows.y.max(0)..rows.bottom().min(self.bounds().height) {
            let row = f64::from(y);
            let (mut left, mut right) = (f64::MAX, f64::MIN);
            let mut reach = |x: f64| (left, right) = (left.min(x), right.max(x));
            for end in [a, b].into_iter().filter(|end| (row - end.1).abs() <= radius) {
                let half = (radius * radius - (row - end.1).powi(2)).sqrt();
                [end.0 - half, end.0 + half].into_iter().for_each(&mut reach);
            }
            for side in [-1.0, 1.0] {
                let along = (row - a.1 - side * across.1) / (b.1 - a.1);
                if (0.0..=1.0).contains(&along) {
                    reach(a.0 + side * across.0 + along * (b.0 - a.0));
                }
            }
            if left.ceil() <= right.floor() {
                self.fill(Rect::spanning((left.ceil() as i32, y), (right.floor() as i32, y)), brush);
            }
        }
    }

    /// The outline of an ellipse, each pixel once.
    pub fn ellipse(&mut self, (cx, cy): Point, (rx, ry): Point, brush: &Brush) {
        let (rx, ry) = (rx.abs(), ry.abs());
        // The outermost column in a row, where the curve crosses the edge of that row which is nearer the centre.
        let reach = |row: i32| match row {
            0 => rx,
            _ if row > ry => -1,
            _ => (f64::from(rx) * (1.0 - ((f64::from(row) - 0.5) / f64::from(ry)).powi(2)).sqrt()).round() as i32,
        };
        let (bounds, solid) = (self.bounds(), Brush { area_pattern: [u16::MAX; 16], ..*brush });
        for y in (cy - ry).max(0)..(cy + ry + 1).min(bounds.height) {
            let outer = reach((y - cy).abs());
            let inner = (reach((y - cy).abs() + 1) + 1).min(outer);
            self.fill(Rect::new(cx + inner, y, outer - inner + 1, 1), &solid);
            self.fill(Rect::new(cx - outer, y, outer - inner.max(1) + 1, 1), &solid);
        }
    }
}

/// The part of a line that lies in a rectangle.
fn clip(from: Position, to: Position, bounds: Rect) -> Option<(Position, Position)> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, end, low, high) in [(from.0, to.0, bounds.x, bounds.right()), (from.1, to.1, bounds.y, bounds.bottom())]
    {
        let (low, high) = (f64::from(low), f64::from(high));
        if !(end - start).is_finite() || (start == end && !(low..=high).contains(&start)) {
            return None;
        }
        if start != end {
            let (a, b) = ((low - start) / (end - start), (high - start) / (end - start));
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    // Far out, a float cannot tell one side of the rectangle from the other, so the ends are pulled in by force.
    let at = |along: f64| {
        let (x, y) = (from.0 + along * (to.0 - from.0), from.1 + along * (to.1 - from.1));
        (x.clamp(bounds.x.into(), bounds.right().into()), y.clamp(bounds.y.into(), bounds.bottom().into()))
    };
    (enter <= leave).then(|| (at(enter), at(leave)))
}
