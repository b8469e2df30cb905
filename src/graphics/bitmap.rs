//! Rectangles of pixels.

pub type Point = (i32, i32);

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Rect {
    pub const fn new(x: i32, y: i32, width: i32, height: i32) -> Rect {
        Rect { x, y, width, height }
    }

    /// The rectangle that has both points as corner pixels.
    pub fn spanning((x0, y0): Point, (x1, y1): Point) -> Rect {
        Rect::new(x0.min(x1), y0.min(y1), (x1 - x0).abs() + 1, (y1 - y0).abs() + 1)
    }

    /// The first column to the right of the rectangle.
    pub fn right(self) -> i32 {
        self.x + self.width
    }

    /// The first row below the rectangle.
    pub fn bottom(self) -> i32 {
        self.y + self.height
    }

    #[inline]
    pub fn contains(self, (x, y): Point) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.bottom()).contains(&y)
    }

    pub fn intersect(self, other: Rect) -> Rect {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        Rect::new(x, y, (self.right().min(other.right()) - x).max(0), (self.bottom().min(other.bottom()) - y).max(0))
    }

    /// The smallest rectangle that holds both.
    pub fn union(self, other: Rect) -> Rect {
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        Rect::new(x, y, self.right().max(other.right()) - x, self.bottom().max(other.bottom()) - y)
    }

    pub fn moved(self, (dx, dy): Point) -> Rect {
        Rect { x: self.x + dx, y: self.y + dy, ..self }
    }

    pub fn inset(self, dx: i32, dy: i32) -> Rect {
        Rect::new(self.x + dx, self.y + dy, (self.width - 2 * dx).max(0), (self.height - 2 * dy).max(0))
    }

    pub fn corner(self) -> Point {
        (self.x, self.y)
    }

    /// A rectangle of the same size, with its corner at 0, 0.
    pub fn at_origin(self) -> Rect {
        Rect { x: 0, y: 0, ..self }
    }
}

/// What a pixel's number means is up to the screen that shows it.
#[derive(Clone, PartialEq)]
pub struct Bitmap {
    width: i32,
    height: i32,
    pub(super) pixels: Vec<u32>,
}

impl Bitmap {
    pub fn new(width: i32, height: i32) -> Bitmap {
        let (width, height) = (width.max(0), height.max(0));
        Bitmap { width, height, pixels: vec![0; width as usize * height as usize] }
    }

    /// Makes a bitmap from whole rows of pixels.
    pub fn from_pixels(width: i32, pixels: Vec<u32>) -> Bitmap {
        Bitmap { width, height: (pixels.len() as i32).checked_div(width).unwrap_or(0), pixels }
    }

    #[inline]
    pub fn get(&self, point: Point) -> Option<u32> {
        self.bounds().contains(point).then(|| self.pixels[self.index(point)])
    }

    pub fn bounds(&self) -> Rect {
        Rect::new(0, 0, self.width, self.height)
    }

    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    pub fn pixels_mut(&mut self) -> &mut [u32] {
        &mut self.pixels
    }

    #[inline]
    pub(super) fn index(&self, (x, y): Point) -> usize {
        y as usize * self.width as usize + x as usize
    }

    /// Copies another bitmap to a place in this one, as far as it fits.
    pub fn paste(&mut self, source: &Bitmap, at: Point) {
        let area = source.bounds().moved(at).intersect(self.bounds());
        for y in (area.y..area.bottom()).filter(|_| area.width > 0) {
            let (to, from) = (self.index((area.x, y)), source.index((area.x - at.0, y - at.1)));
            self.pixels[to..][..area.width as usize].copy_from_slice(&source.pixels[from..][..area.width as usize]);
        }
    }
}
