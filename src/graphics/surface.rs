//! A part of a bitmap to draw on, and the brush that decides what drawing does to a pixel.

use super::{Bitmap, Point, Rect};

/// The Amiga's draw modes, as the sum that programs give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct DrawMode(pub u8);

impl DrawMode {
    /// Paints the set bits of a pattern or a letter.
    pub const JAM1: DrawMode = DrawMode(0);
    /// Paints the clear bits too, with the background pen.
    pub const JAM2: DrawMode = DrawMode(1);
    /// Flips pixels under the set bits.
    pub const COMPLEMENT: DrawMode = DrawMode(2);
    /// Swaps set and clear bits first.
    pub const INVERSE: DrawMode = DrawMode(4);

    #[inline]
    pub fn has(self, mode: DrawMode) -> bool {
        self.0 & mode.0 != 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PenMode {
    Paint,
    Erase,
    Reverse,
}

#[derive(Clone, Copy)]
pub struct Brush {
    pub fore: u32,
    pub back: u32,
    pub mode: DrawMode,
    /// The bits that [`DrawMode::COMPLEMENT`] flips.
    pub flip: u32,
    /// Sixteen pixels of a line, the first in the top bit.
    pub line_pattern: u16,
    /// How far along its pattern the line is.
    pub phase: u32,
    /// The width of lines, in pixels.
    pub width: f64,
    /// Rows of sixteen pixels, repeated over areas.
    pub area_pattern: [u16; 16],
}

impl Brush {
    pub const fn solid(pen: u32) -> Brush {
        let (mode, line_pattern, area_pattern) = (DrawMode::JAM1, u16::MAX, [u16::MAX; 16]);
        Brush { fore: pen, back: 0, mode, flip: u32::MAX, line_pattern, phase: 0, width: 1.0, area_pattern }
    }

    /// Whether the clear bits of a pattern or a letter may change a pixel too.
    pub fn paints_clear_bits(&self) -> bool {
        self.mode.has(DrawMode::INVERSE) || self.mode.has(DrawMode::JAM2)
    }

    pub fn erases(&self) -> bool {
        self.mode.has(DrawMode::INVERSE)
    }

    #[inline]
    pub(super) fn paint(&self, pixel: u32, set: bool) -> u32 {
        match (set != self.mode.has(DrawMode::INVERSE), self.mode.has(DrawMode::COMPLEMENT)) {
            (true, true) => pixel ^ self.flip,
            (true, false) => self.fore,
            (false, false) if self.mode.has(DrawMode::JAM2) => self.back,
            (false, _) => pixel,
        }
    }

    #[inline]
    pub(super) fn covers(&self, (x, y): Point) -> bool {
        self.area_pattern[y as usize % 16] << (x % 16) & 0x8000 != 0
    }
}

/// Coordinates count from the corner of `area`, and nothing is drawn outside it.
pub struct Surface<'a> {
    bitmap: &'a mut Bitmap,
    area: Rect,
    /// The bits that a pixel has.
    mask: u32,
    /// The lines that are drawn, if they are being recorded.
    pub segments: Option<Vec<Segment>>,
}

pub struct Segment {
    pub ends: [(f64, f64); 2],
    pub brush: Brush,
}

impl Segment {
    /// A rectangle that holds all that drawing it can change. On an Apple, a dot can recolour the others of its byte.
    pub fn reach(&self) -> Rect {
        let [from, to] = self.ends.map(|(x, y)| super::pixel((x.clamp(-1e6, 1e6), y.clamp(-1e6, 1e6))));
        let margin = self.brush.width.min(1e6) as i32 + 1;
        Rect::spanning(from, to).inset(-margin - 8, -margin)
    }
}

impl<'a> Surface<'a> {
    pub fn new(bitmap: &'a mut Bitmap, area: Rect, mask: u32) -> Surface<'a> {
        Surface { area: area.intersect(bitmap.bounds()), bitmap, mask, segments: None }
    }

    /// The part of this surface that is in a rectangle. Its coordinates count from its own corner.
    pub fn within(&mut self, rect: Rect) -> Surface<'_> {
        Surface::new(self.bitmap, rect.intersect(self.bounds()).moved(self.area.corner()), self.mask)
    }

    #[inline]
    pub fn bounds(&self) -> Rect {
        self.area.at_origin()
    }

    #[inline]
    fn index(&self, (x, y): Point) -> usize {
        self.bitmap.index((x + self.area.x, y + self.area.y))
    }

    #[inline]
    pub fn get(&self, point: Point) -> Option<u32> {
        self.bounds().contains(point).then(|| self.bitmap.pixels[self.index(point)])
    }

    /// The pen as it would be read back.
    pub fn masked(&self, pen: u32) -> u32 {
        pen & self.mask
    }

    #[inline]
    pub fn change(&mut self, point: Point, change: impl FnOnce(u32) -> u32) {
        if self.bounds().contains(point) {
            let index = self.index(point);
            self.bitmap.pixels[index] = change(self.bitmap.pixels[index]) & self.mask;
        }
    }

    /// The pixels of a row, which are not masked when they are written.
    #[inline]
    pub fn row_mut(&mut self, y: i32) -> Option<&mut [u32]> {
        let start = (0..self.area.height).contains(&y).then(|| self.index((0, y)))?;
        self.bitmap.pixels.get_mut(start..start + self.area.width as usize)
    }

    #[inline]
    pub fn plot(&mut self, point: Point, set: bool, brush: &Brush) {
        self.change(point, |pixel| brush.paint(pixel, set));
    }

    /// Fills a rectangle with the brush's area pattern.
    pub fn fill(&mut self, rect: Rect, brush: &Brush) {
        let rect = rect.intersect(self.bounds());
        let solid = brush.mode.0 <= DrawMode::JAM2.0 && brush.area_pattern == [u16::MAX; 16];
        for y in (rect.y..rect.bottom()).filter(|_| rect.width > 0) {
            let start = self.index((rect.x, y));
            let row = &mut self.bitmap.pixels[start..][..rect.width as usize];
            if solid {
                row.fill(brush.fore & self.mask);
            } else {
                (rect.x..)
                    .zip(row)
                    .for_each(|(x, pixel)| *pixel = brush.paint(*pixel, brush.covers((x, y))) & self.mask);
            }
        }
    }

    pub fn paint(&mut self, rect: Rect, pen: u32) {
        self.fill(rect, &Brush::solid(pen));
    }

    /// The pixels of a rectangle; those outside the surface are 0.
    pub fn copy(&self, rect: Rect) -> Bitmap {
        let mut copy = Bitmap::new(rect.width, rect.height);
        let inside = rect.intersect(self.bounds());
        for y in (inside.y..inside.bottom()).filter(|_| inside.width > 0) {
            let (to, from) = (copy.index((inside.x - rect.x, y - rect.y)), self.index((inside.x, y)));
            copy.pixels[to..][..inside.width as usize]
                .copy_from_slice(&self.bitmap.pixels[from..][..inside.width as usize]);
        }
        copy
    }

    pub fn paste(&mut self, source: &Bitmap, at: Point) {
        self.blit(source, at, |pixel, _| pixel);
    }

    /// Merges a bitmap into the surface. `merge` gets the source's pixel, then the surface's.
    pub fn blit(&mut self, source: &Bitmap, at: Point, merge: impl Fn(u32, u32) -> u32) {
        let area = source.bounds().moved(at).intersect(self.bounds());
        for y in area.y..area.bottom() {
            for x in area.x..area.right() {
                let from = source.pixels[source.index((x - at.0, y - at.1))];
                self.change((x, y), |pixel| merge(from, pixel));
            }
        }
    }
}
