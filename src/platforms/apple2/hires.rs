//! The Apple II's high-resolution screen, on which a dot is lit or dark and gets its colour from where it is.
//!
//! A lit dot beside another is white. Alone, it is violet in an even column and green in an odd one; or blue and
//! orange, if the top bit of its byte of seven dots is set. The rules for pens were fitted to pages that the originals
//! drew.

use crate::graphics::{Bitmap, Brush, DrawMode, Flood, PenMode, Point, Rect, Surface};

pub const SCREEN: Rect = Rect::new(0, 0, 280, 192);
/// Black, white, green, violet, orange, blue, and the black that is meant for a monochrome monitor.
pub const COLOURS: [u32; 7] = [0x00_0000, 0xFF_FFFF, 0x14_F53C, 0xFF_44FD, 0xFF_6A3C, 0x14_CFFD, 0x00_0000];
const BLACK: u8 = 0;
const WHITE: u8 = 1;
const MONOCHROME: u8 = 6;

// The bits of a pixel. The top bit of a byte is kept in the first of its seven pixels.
const LIT: u32 = 1;
const TOP_BIT: u32 = 2;
/// A dot of a thin line, which is shown white although it is alone.
const THIN: u32 = 4;

/// The two ways in which Apple's Logos turn a dot of a line into bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DotRule {
    /// Covers the dot's column and the one before, as Apple Logo did in 1982.
    Trailing,
    /// Covers the even and odd column that hold the dot, as Logo II does.
    Paired,
}

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: u8,
    pub background: u8,
    pub mode: PenMode,
}

/// The bit that a colour has in a column.
fn lit(colour: u8, x: i32) -> u32 {
    u32::from(colour == WHITE || (matches!(colour, 2..=5) && i32::from(colour % 2) != x & 1))
}

fn top_bit(colour: u8) -> u32 {
    if matches!(colour, WHITE | 4 | 5) { TOP_BIT } else { 0 }
}

impl Default for Pen {
    fn default() -> Pen {
        Pen { colour: WHITE, background: BLACK, mode: PenMode::Paint }
    }
}

impl Pen {
    /// The pen that a brush stands for on this screen, where its two colours are numbers.
    pub fn of(brush: &Brush) -> Pen {
        let mode = match brush.mode.has(DrawMode::COMPLEMENT) {
            true => PenMode::Reverse,
            false if brush.erases() => PenMode::Erase,
            false => PenMode::Paint,
        };
        let number = |colour: u32, or| if colour <= u32::from(MONOCHROME) { colour as u8 } else { or };
        Pen { colour: number(brush.fore, WHITE), background: number(brush.back, BLACK), mode }
    }

    /// The colour that the pen draws in, if it is not a reversing pen.
    fn ink(self) -> u8 {
        if self.mode == PenMode::Erase { self.background } else { self.colour }
    }
}

/// What a pen does for a dot in an even column, or in an odd one. Columns count from the dot's own.
struct Mark {
    /// The first and last that are written.
    columns: (i32, i32),
    /// The columns whose bytes get the pen's top bit.
    top_bit_columns: Option<[i32; 2]>,
}

impl Mark {
    fn of(pen: Pen, dot_rule: DotRule, x: i32) -> Mark {
        let (ink, ground) = (pen.ink(), pen.background);
        let (columns, top_bit_columns) = match dot_rule {
            _ if pen.mode == PenMode::Reverse => (0..=0, None),
            DotRule::Trailing if ground == MONOCHROME => (0..=0, matches!(ink, 1..=5).then_some([0, 0])),
            DotRule::Paired if ground == MONOCHROME => (0..=0, None),
            DotRule::Paired => (-x..=1 - x, Some([-x, 1 - x])),
            DotRule::Trailing if ink == WHITE && ground == WHITE => (-2..=1, None),
            DotRule::Trailing if ink <= WHITE => (-1..=0, None),
            DotRule::Trailing => {
                let centre = if (lit(ink, x) == LIT) != (ground == WHITE || ground == ink) { 0 } else { -1 };
                match ground {
                    WHITE => (centre..=centre, Some([centre, 0])),
                    _ => (centre - 1..=centre + 1, (ground == BLACK).then_some([centre, centre + 1])),
                }
            }
        };
        Mark { columns: columns.into_inner(), top_bit_columns }
    }
}

/// What a pen does to the page, worked out once for a whole line. Each pair is for even and for odd columns.
pub struct Ink {
    marks: [Mark; 2],
    kept: u32,
    flipped: [u32; 2],
    top_bit: u32,
}

impl Ink {
    pub fn of(pen: Pen, dot_rule: DotRule) -> Ink {
        let thin = if pen.background == MONOCHROME { THIN } else { 0 };
        let (kept, flipped) = match pen.mode {
            PenMode::Reverse => (u32::MAX, [LIT | thin; 2]),
            _ if thin != 0 => (TOP_BIT, [if matches!(pen.ink(), 1..=5) { LIT | THIN } else { 0 }; 2]),
            _ => (TOP_BIT, [0, 1].map(|x| lit(pen.ink(), x))),
        };
        Ink { marks: [0, 1].map(|x| Mark::of(pen, dot_rule, x)), kept, flipped, top_bit: top_bit(pen.ink()) }
    }
}

/// A dot that is off the screen is left out.
#[inline(always)]
pub fn plot(surface: &mut Surface, (x, y): Point, ink: &Ink) {
    let Some(row) = surface.row_mut(y) else { return };
    if x as usize >= row.len() {
        return;
    }
    // A column left of the screen becomes a huge index, which the row does not have.
    let mut change = |x: usize, kept: u32, flipped: u32| {
        if x < row.len() {
            row[x] = row[x] & kept ^ flipped;
        }
    };
    let Mark { columns: (first, last), top_bit_columns } = ink.marks[x as usize % 2];
    let mut write = |x: i32| change(x as usize, ink.kept, ink.flipped[x as usize % 2]);
    // No mark is wider than four columns, and a loop would double the time that a line takes.
    write(x + first);
    if last > first {
        write(x + last);
        if last > first + 1 {
            write(x + first + 1);
            if last > first + 2 {
                write(x + first + 2);
            }
        }
    }
    if let Some([left, right]) = top_bit_columns {
        change((x + left) as u32 as usize / 7 * 7, !TOP_BIT, ink.top_bit);
        change((x + right) as u32 as usize / 7 * 7, !TOP_BIT, ink.top_bit);
    }
}

/// Changes each pixel, given what a background has there.
fn merge_background(surface: &mut Surface, background: u8, merge: impl Fn(u32, u32) -> u32) {
    let pattern: [u32; SCREEN.width as usize] =
        std::array::from_fn(|x| lit(background, x as i32) | if x % 7 == 0 { top_bit(background) } else { 0 });
    for y in 0..SCREEN.height {
        let pixels = surface.row_mut(y).into_iter().flatten();
        pixels.zip(pattern).for_each(|(pixel, ground)| *pixel = merge(*pixel, ground));
    }
}

pub fn clear(surface: &mut Surface, background: u8) {
    merge_background(surface, background, |_, ground| ground);
}

/// Changes the background under a drawing, whose lines take other colours as they did on an Apple.
pub fn change_background(surface: &mut Surface, old: u8, new: u8) {
    if old != new {
        [old, new]
            .into_iter()
            .for_each(|colour| merge_background(surface, colour, |pixel, ground| pixel & !THIN ^ ground));
    }
}

/// Whether a pen of a colour would change no dot at a point. The top bit is ignored, so green passes for orange.
fn shows(surface: &Surface, (x, y): Point, colour: u8, background: u8) -> bool {
    let has = |x: i32, bit: u32| surface.get((x, y)).unwrap_or(0) & LIT == bit;
    match background {
        MONOCHROME => has(x, matches!(colour, 1..=5).into()),
        _ => [x & !1, x | 1].into_iter().all(|x| has(x, lit(colour, x))),
    }
}

pub fn has_dot(surface: &Surface, point: Point, background: u8) -> bool {
    SCREEN.contains(point) && !shows(surface, point, background, background)
}

/// Fills outwards from a point, as far as lines of the pen's colour. From a point on such a line it fills what lies
/// beside the point. A reversing pen paints.
pub fn fill(surface: &mut Surface, (x, y): Point, pen: Pen, dot_rule: DotRule) {
    const OPEN: u32 = 0;
    const BORDER: u32 = 1;
    const FILLED: u32 = 2;
    let pen = Pen { colour: pen.ink(), mode: PenMode::Paint, ..pen };
    let step = if pen.background == MONOCHROME { 1 } else { 2 };
    let grid = Rect { width: SCREEN.width / step, ..SCREEN };
    let points = || (0..grid.height).flat_map(|y| (0..grid.width).map(move |x| (x, y)));
    let mut bitmap = Bitmap::new(grid.width, grid.height);
    let mut cells = Surface::new(&mut bitmap, grid, u32::MAX);
    for (x, y) in points().filter(|&(x, y)| shows(surface, (step * x, y), pen.colour, pen.background)) {
        cells.change((x, y), |_| BORDER);
    }
    let x = x.div_euclid(step);
    for seed in [(x, y), (x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)] {
        if cells.get(seed) == Some(OPEN) {
            cells.flood(seed, Flood::SameColour, &Brush::solid(FILLED));
        }
    }
    let ink = Ink::of(pen, dot_rule);
    for (x, y) in points().filter(|&point| cells.get(point) == Some(FILLED)) {
        plot(surface, (step * x, y), &ink);
    }
}

/// The byte at an offset in the page of 8 KB; `None` for the few that are not shown.
pub fn byte(surface: &Surface, offset: usize) -> Option<u8> {
    let (x, y) = place_of(offset)?;
    let dots = (0..7).fold(0, |byte, bit| byte | (surface.get((x + bit, y)).unwrap_or(0) & LIT) << bit);
    Some((dots | (surface.get((x, y))? & TOP_BIT) << 6) as u8)
}

pub fn set_byte(surface: &mut Surface, offset: usize, byte: u8) {
    let (Some((x, y)), byte) = (place_of(offset), u32::from(byte)) else { return };
    (0..7).for_each(|bit| surface.change((x + bit, y), |_| byte >> bit & LIT));
    surface.change((x, y), |pixel| pixel | byte >> 6 & TOP_BIT);
}

/// A pixel with a dot of the turtle's shape exclusive-ored into it.
pub fn under_turtle(pixel: u32) -> u32 {
    pixel ^ LIT | THIN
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
        _ => 3 - x % 2 + (at(x - x % 7) & TOP_BIT) as usize,
    };
    // A dark dot between two of one colour takes that colour. At an edge, one is enough.
    (0..row.len()).map(move |x| match (own(x), x.abs_diff(1), if x + 1 < row.len() { x + 1 } else { x - 1 }) {
        (0, left, right) if own(left) > 1 && own(right) > 1 => COLOURS[own(right)],
        (colour, ..) => COLOURS[colour],
    })
}
