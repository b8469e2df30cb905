//! Floods and polygons.

use super::{Brush, Point, Rect, Surface};

/// How far a flood spreads.
#[derive(Clone, Copy)]
pub enum Flood {
    /// Over the colour that it starts on.
    SameColour,
    /// Up to pixels of this pen.
    ToOutline(u32),
}

impl Surface<'_> {
    pub fn flood(&mut self, start: Point, flood: Flood, brush: &Brush) {
        let Some(first) = self.get(start) else { return };
        let bounds = self.bounds();
        // A pattern leaves some pixels as they were, so the pixels cannot show where the flood has been.
        let mut reached = vec![false; bounds.width as usize * bounds.height as usize];
        let index = |(x, y): Point| (y * bounds.width + x) as usize;
        let mut seeds = vec![start];
        while let Some((x, y)) = seeds.pop() {
            let open = |reached: &[bool], point| {
                self.get(point).is_some_and(|pixel| match flood {
                    Flood::SameColour => pixel == first,
                    Flood::ToOutline(pen) => pixel != self.masked(pen),
                }) && !reached[index(point)]
            };
            if !open(&reached, (x, y)) {
                continue;
            }
            let left = (0..x).rev().take_while(|&x| open(&reached, (x, y))).last().unwrap_or(x);
            let right = (x..bounds.width).take_while(|&x| open(&reached, (x, y))).last().unwrap_or(x);
            reached[index((left, y))..=index((right, y))].fill(true);
            for y in [y - 1, y + 1] {
                let starts_run = |&x: &i32| open(&reached, (x, y)) && (x == left || !open(&reached, (x - 1, y)));
                seeds.extend((left..=right).filter(starts_run).map(|x| (x, y)));
            }
            self.fill(Rect::spanning((left, y), (right, y)), brush);
        }
    }

    pub fn polygon(&mut self, corners: &[(f64, f64)], brush: &Brush) {
        spans(corners, self.bounds()).into_iter().for_each(|span| self.fill(span, brush));
    }
}

/// The runs of pixels inside a polygon, by the even-odd rule.
pub(super) fn spans(corners: &[(f64, f64)], bounds: Rect) -> Vec<Rect> {
    let mut crossings = Vec::new();
    for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let row = |y: f64| y.ceil().clamp(0.0, bounds.height.into()) as i32;
        for y in row(a.1.min(b.1))..row(a.1.max(b.1)) {
            let x = a.0 + (f64::from(y) - a.1) / (b.1 - a.1) * (b.0 - a.0);
            crossings.push((y, x.ceil().clamp(0.0, bounds.width.into()) as i32));
        }
    }
    crossings.sort_unstable();
    crossings.chunks_exact(2).map(|pair| Rect::new(pair[0].1, pair[0].0, pair[1].1 - pair[0].1, 1)).collect()
}
