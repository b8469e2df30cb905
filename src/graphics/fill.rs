//! Floods and polygons.

use super::{Brush, Point, Rect, Surface};
use std::ops::Range;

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
        let (pen, is_open) = match flood {
            Flood::SameColour => (first, true),
            Flood::ToOutline(pen) => (self.masked(pen), false),
        };
        // A pattern leaves some pixels as they were, so the pixels cannot show where the flood has been. For each row,
        // these are the runs that it has reached, from left to right.
        let mut reached: Vec<Vec<Range<usize>>> = vec![Vec::new(); self.bounds().height as usize];
        let mut borders = vec![(start.1, start.0 as usize..start.0 as usize + 1)];
        while let Some((y, mut border)) = borders.pop() {
            while let Some(row) = self.row_mut(y).filter(|_| !border.is_empty()) {
                let runs = &mut reached[y as usize];
                let next = runs.partition_point(|run| run.end <= border.start);
                if let Some(run) = runs.get(next).filter(|run| run.start <= border.start) {
                    border.start = run.end;
                    continue;
                }
                let closed = run_length(&row[border.clone()], pen, !is_open);
                if closed > 0 {
                    border.start += closed;
                    continue;
                }
                let before = row[..border.start].iter().rev().take_while(|&&pixel| (pixel == pen) == is_open).count();
                let run = border.start - before..border.start + run_length(&row[border.start..], pen, is_open);
                border.start = run.end;
                runs.insert(next, run.clone());
                borders.extend([(y - 1, run.clone()), (y + 1, run.clone())]);
                self.fill(Rect::new(run.start as i32, y, run.len() as i32, 1), brush);
            }
        }
    }

    pub fn polygon(&mut self, corners: &[(f64, f64)], brush: &Brush) {
        spans(corners, self.bounds()).into_iter().for_each(|span| self.fill(span, brush));
    }
}

/// How many pixels at the start of a row are of a pen; or if not `is_same`, are of any other.
fn run_length(row: &[u32], pen: u32, is_same: bool) -> usize {
    /// So many pixels are tested together, without a branch.
    const CHUNK: usize = 16;
    let belongs = |&pixel: &u32| (pixel == pen) == is_same;
    let chunks = row.chunks_exact(CHUNK).take_while(|chunk| chunk.iter().fold(true, |all, pixel| all & belongs(pixel)));
    let whole = chunks.count() * CHUNK;
    whole + row[whole..].iter().take_while(|pixel| belongs(pixel)).count()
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
