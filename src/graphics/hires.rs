//! The Apple II's high-resolution screen, on which a dot is lit or dark and gets its colour from where it is.
//!
//! A lit dot beside another is white. Alone, it is violet in an even column and green in an odd one; or blue and orange,
//! if the top bit of its byte of seven dots is set.

use super::{Bitmap, Brush, Flood, PenMode, Point, Rect, Surface, lines};

pub const SCREEN: Rect = Rect::new(0, 0, 280, 192);
/// Black, white, green, violet, orange, blue, and the black that is meant for a monochrome monitor.
pub const COLOURS: [u32; 7] = [0x00_0000, 0xFF_FFFF, 0x14_F53C, 0xFF_44FD, 0xFF_6A3C, 0x14_CFFD, 0x00_0000];
const MONOCHROME: u8 = 6;

// The bits of a pixel. All seven pixels of a byte have its top bit.
const LIT: u32 = 1;
const TOP_BIT: u32 = 2;
/// A thin line, which is white although it is alone.
const THIN: u32 = 4;

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: u8,
    pub background: u8,
    pub mode: PenMode,
    /// Whether a line covers the even and odd column that hold its own, rather than its own and the one before.
    pub paired: bool,
}

/// The bit that a colour has in a column.
fn lit(colour: u8, x: i32) -> u32 {
    u32::from(colour == 1 || (matches!(colour, 2..=5) && i32::from(colour % 2) != x & 1))
}

/// Black and white go with either top bit.
fn top_bit(colour: u8) -> Option<u32> {
    matches!(colour, 2..=5).then_some(if colour >= 4 { TOP_BIT } else { 0 })
}

impl Pen {
    pub const WHITE: Pen = Pen { colour: 1, background: 0, mode: PenMode::Paint, paired: false };

    fn is_thin(self) -> bool {
        self.background == MONOCHROME && self.colour < 2
    }

    fn columns(self, x: i32) -> std::ops::Range<i32> {
        match (self.is_thin(), self.paired) {
            (true, _) => x..x + 1,
            (false, true) => x & !1..(x | 1) + 1,
            (false, false) => x - 1..x + 1,
        }
    }
}

/// What a pen does to a pixel, worked out once for a whole line.
struct Ink {
    kept: u32,
    /// In even and in odd columns.
    flipped: [u32; 2],
    top_bit: Option<u32>,
}

impl Ink {
    fn of(pen: Pen) -> Ink {
        let flipped = [0, 1].map(|x| {
            let (ink, ground) =
                (lit(pen.colour, x) * if pen.is_thin() { LIT | THIN } else { LIT }, lit(pen.background, x));
            match pen.mode {
                PenMode::Paint => ink,
                PenMode::Erase => ground,
                PenMode::Reverse => ink ^ ground,
            }
        });
        // A coloured background keeps its top bit, so that green is drawn as orange on blue.
        let top_bit = top_bit(pen.background).or(top_bit(pen.colour).filter(|_| pen.mode != PenMode::Erase));
        Ink { kept: if pen.mode == PenMode::Reverse { u32::MAX } else { TOP_BIT }, flipped, top_bit }
    }
}

impl Surface<'_> {
    #[inline(always)]
    fn hires_dot(&mut self, (x, y): Point, ink: &Ink) {
        self.change((x, y), |pixel| pixel & ink.kept ^ ink.flipped[x as usize % 2]);
        if let Some(bit) = ink.top_bit.filter(|&bit| self.get((x, y)).is_some_and(|pixel| pixel & TOP_BIT != bit)) {
            (x - x % 7..).take(7).for_each(|x| self.change((x, y), |pixel| pixel & !TOP_BIT | bit));
        }
    }

    /// Each dot is drawn once, so that reversing works.
    pub(super) fn hires_line(&mut self, from: Point, to: Point, pen: Pen) {
        let (ink, mut done) = (Ink::of(pen), (i32::MIN, i32::MIN));
        let inner = self.bounds().inset(1, 0);
        // Most lines are white or black, and then no dot has to look at its byte or at the edge.
        if ink.top_bit.is_none()
            && pen.mode != PenMode::Reverse
            && inner.contains(from)
            && inner.contains(to)
            && !pen.is_thin()
        {
            let (shift, mask) = if pen.paired { (0, !1) } else { (1, !0) };
            return self.walk_pixels(from.min(to), from.max(to), |pixels, index, x| {
                let left = (x - shift) & mask;
                let pair = &mut pixels[index - (x - left) as usize..][..2];
                pair[0] = pair[0] & TOP_BIT ^ ink.flipped[left as usize % 2];
                pair[1] = pair[1] & TOP_BIT ^ ink.flipped[1 - left as usize % 2];
            });
        }
        lines::walk(from.min(to), from.max(to), |(x, y)| {
            let columns = pen.columns(x);
            let first = if y == done.1 { done.0 } else { columns.start };
            (first..columns.end).for_each(|x| self.hires_dot((x, y), &ink));
            done = (columns.end, y);
        });
    }

    fn change_all(&mut self, change: impl Fn(i32, u32) -> u32) {
        for y in 0..SCREEN.height {
            (0..SCREEN.width).for_each(|x| self.change((x, y), |pixel| change(x, pixel)));
        }
    }

    pub fn clear_hires(&mut self, background: u8) {
        self.change_all(|x, _| lit(background, x) | top_bit(background).unwrap_or(0));
    }

    /// Changes the background under a drawing, whose lines take other colours as they did on an Apple.
    pub fn change_hires_background(&mut self, old: u8, new: u8) {
        self.change_all(|x, pixel| {
            (pixel & LIT ^ lit(old, x) ^ lit(new, x))
                | top_bit(new).unwrap_or(pixel & TOP_BIT)
                | if new == old { pixel & THIN } else { 0 }
        });
    }

    /// Whether the two columns that hold a point show a colour.
    fn pair_shows(&self, (x, y): Point, colour: u8) -> bool {
        let pair = [x & !1, x | 1].map(|x| (self.get((x, y)).unwrap_or(0), lit(colour, x)));
        let has_top_bit = |pixel: u32| top_bit(colour).is_none_or(|bit| pixel & LIT == 0 || pixel & TOP_BIT == bit);
        pair.iter().all(|&(pixel, lit)| pixel & LIT == lit && has_top_bit(pixel))
            || (colour == 1 && pair.iter().any(|&(pixel, _)| pixel & THIN != 0))
    }

    pub fn has_hires_dot(&self, point: Point, background: u8) -> bool {
        SCREEN.contains(point) && !self.pair_shows(point, background)
    }

    /// Fills outwards from a point, as far as lines of the pen's colour.
    pub fn fill_hires(&mut self, (x, y): Point, pen: Pen) {
        let grid = Rect { width: SCREEN.width / 2, ..SCREEN };
        let points = || (0..grid.height).flat_map(|y| (0..grid.width).map(move |x| (x, y)));
        let mut bitmap = Bitmap::new(grid.width, grid.height);
        let mut pairs = Surface::new(&mut bitmap, grid, u32::MAX);
        let border = if pen.mode == PenMode::Erase { pen.background } else { pen.colour };
        points().for_each(|(x, y)| pairs.change((x, y), |_| self.pair_shows((2 * x, y), border).into()));
        pairs.flood((x.div_euclid(2), y), Flood::ToOutline(1), &Brush::solid(2));
        let ink = Ink::of(pen);
        for (x, y) in points().filter(|&point| pairs.get(point) == Some(2)) {
            [2 * x, 2 * x + 1].into_iter().for_each(|x| self.hires_dot((x, y), &ink));
        }
    }

    /// The byte at an offset in the page of 8 KB; `None` for the few that are not shown.
    pub fn hires_byte(&self, offset: usize) -> Option<u8> {
        let (x, y) = place_of(offset)?;
        let dots = (0..7).fold(0, |byte, bit| byte | (self.get((x + bit, y)).unwrap_or(0) & LIT) << bit);
        Some((dots | (self.get((x, y))? & TOP_BIT) << 6) as u8)
    }

    pub fn set_hires_byte(&mut self, offset: usize, byte: u8) {
        let (Some((x, y)), byte) = (place_of(offset), u32::from(byte)) else { return };
        (0..7).for_each(|bit| self.change((x + bit, y), |_| byte >> bit & LIT | byte >> 6 & TOP_BIT));
    }
}

/// The leftmost dot of a byte of the page.
fn place_of(offset: usize) -> Option<Point> {
    let (third, column) = (offset % 128 / 40, offset % 128 % 40);
    (third < 3).then_some((column as i32 * 7, (third * 64 + offset / 128 % 8 * 8 + offset / 1024) as i32))
}

/// What a colour monitor makes of a row of pixels.
pub fn row_colours(row: &[u32]) -> impl Iterator<Item = u32> + use<'_> {
    let at = |x: usize| row.get(x).copied().unwrap_or(0);
    let own = move |x: usize| match at(x) {
        pixel if pixel & LIT == 0 => 0,
        pixel if pixel & THIN != 0 || (at(x.wrapping_sub(1)) | at(x + 1)) & LIT != 0 => 1,
        pixel => 3 - x % 2 + (pixel & TOP_BIT) as usize,
    };
    // A dark dot between two of one colour takes that colour. At an edge, one is enough.
    (0..row.len()).map(move |x| match (own(x), x.abs_diff(1), if x + 1 < row.len() { x + 1 } else { x - 1 }) {
        (0, left, right) if own(left) > 1 && own(right) > 1 => COLOURS[own(right)],
        (colour, ..) => COLOURS[colour],
    })
}
