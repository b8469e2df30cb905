//! A window: its own bitmap, which keeps what other windows cover, and its own pens.

use super::screen::BAR;
use super::{Handle, Palette, Strip, Tool};
use crate::graphics::{Bitmap, Brush, DrawMode, Font, Point, Rect, Surface};
use std::borrow::Cow;
use std::rc::Rc;

/// The sum that `openwindow` takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Flags(pub u8);

impl Flags {
    pub const DRAG: Flags = Flags(1);
    pub const DEPTH: Flags = Flags(2);
    pub const CLOSE: Flags = Flags(4);
    pub const SIZE: Flags = Flags(8);
    /// Coordinates count from inside the border, rather than from its corner.
    pub const ZERO_ZERO: Flags = Flags(16);
    pub const BACKDROP: Flags = Flags(32);
    pub const BORDERLESS: Flags = Flags(64);
    pub const ACTIVATE: Flags = Flags(128);

    /// Whether any of `flags` is set.
    pub fn has(self, flags: Flags) -> bool {
        self.0 & flags.0 != 0
    }
}

impl std::ops::BitOr for Flags {
    type Output = Flags;

    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

/// The width of the border that holds a size gadget.
pub(super) const SIZE_BORDER: i32 = 18;

/// How a bitmap is drawn as a turtle's shape.
#[derive(Clone, Copy, PartialEq)]
pub struct Stamp {
    /// See [`merge_in_mode`].
    pub mode: u8,
    /// Whether it is centred and turns with the turtle, and its white is clear.
    pub turns: bool,
}

/// Puts a new pixel on an old one, by one of nine raster operations.
pub fn merge_in_mode(mode: u8, new: u32, old: u32) -> u32 {
    let ways = [new, new | old, new & old, new ^ old, new & !old, !new, !(new | old), !new | old, !old];
    Palette::OPAQUE | ways[usize::from(mode) - 1] & 0xFF_FFFF
}

pub struct Window {
    pub handle: Handle,
    pub screen: Handle,
    /// Where it is on its screen, with its border.
    pub rect: Rect,
    pub flags: Flags,
    pub title: String,
    /// The sizes between which the size gadget works.
    pub least: Point,
    pub most: Point,
    /// Detail and block pen, for the border on a screen that lacks the Workbench's colours.
    pub pens: (u32, u32),
    pub brush: Brush,
    pub outline_pen: u32,
    pub font: Font,
    /// Where `draw` and `text` start.
    pub cursor: Point,
    /// Triangles that are shown over the window without being drawn in it.
    pub sprites: Vec<([(f64, f64); 3], u32)>,
    /// Bitmaps that are shown in the same way, each with the pixel and the heading of its turtle.
    pub stamps: Vec<(Rc<Bitmap>, Stamp, Point, f64)>,
    pub strip: Strip,
    /// What the window shows, if it is one of the desktop's own tools.
    pub tool: Option<Tool>,
    pub(super) bitmap: Bitmap,
    /// The bits that its pixels have.
    pub mask: u32,
    /// What the zoom gadget goes back to.
    pub(super) unzoomed: Option<Rect>,
    pub(super) changed: bool,
    /// The part of its bitmap that may have been drawn on since the debugger last looked.
    pub drawn: Option<Rect>,
}

impl Window {
    pub fn new(handle: Handle, screen: Handle, rect: Rect, flags: Flags, title: String) -> Window {
        Window {
            handle,
            screen,
            rect,
            flags,
            title,
            least: (30, 30),
            most: (i32::MAX, i32::MAX),
            pens: (0, 1),
            brush: Brush { mode: DrawMode::JAM2, ..Brush::solid(1) },
            outline_pen: 1,
            font: Font::TOPAZ,
            cursor: (0, 0),
            sprites: Vec::new(),
            stamps: Vec::new(),
            strip: Strip::default(),
            tool: None,
            bitmap: Bitmap::new(rect.width, rect.height),
            mask: 0,
            unzoomed: None,
            changed: true,
            drawn: None,
        }
    }

    /// A borderless window still has a title bar if there is anything to put in it.
    pub(super) fn has_bar(&self) -> bool {
        !self.title.is_empty() || self.flags.has(Flags::DRAG | Flags::DEPTH | Flags::CLOSE)
    }

    /// What the border leaves, from the window's corner.
    pub fn interior(&self) -> Rect {
        let (side, end) = if self.flags.has(Flags::BORDERLESS) { (0, 0) } else { (4, 2) };
        let top = if self.has_bar() { BAR } else { end };
        let right = if self.flags.has(Flags::SIZE) { SIZE_BORDER } else { side };
        Rect::new(side, top, (self.rect.width - side - right).max(0), (self.rect.height - top - end).max(0))
    }

    /// The interior, less a margin that keeps letters off the border.
    pub(super) fn text_area(&self) -> Rect {
        if self.flags.has(Flags::BORDERLESS) { self.interior().inset(4, 4) } else { self.interior().inset(1, 0) }
    }

    /// Where programs draw, from the window's corner.
    pub fn drawing_area(&self) -> Rect {
        if self.flags.has(Flags::ZERO_ZERO) { self.interior() } else { self.rect.at_origin() }
    }

    #[inline]
    pub fn surface(&mut self) -> Surface<'_> {
        let area = self.drawing_area();
        self.drawn = Some(self.bitmap.bounds());
        Surface::new(&mut self.bitmap, area, self.mask)
    }

    /// A point of the screen, in the coordinates that programs draw in.
    pub fn to_own(&self, (x, y): Point) -> Point {
        let area = self.drawing_area();
        (x - self.rect.x - area.x, y - self.rect.y - area.y)
    }

    pub fn bitmap(&self) -> &Bitmap {
        &self.bitmap
    }

    /// Exchanges its bitmap with another of the same size.
    pub fn swap_bitmap(&mut self, other: &mut Bitmap) {
        if other.bounds() == self.bitmap.bounds() {
            std::mem::swap(&mut self.bitmap, other);
        }
    }

    pub fn with_sprites(&self) -> Cow<'_, Bitmap> {
        let mut bitmap = Cow::Borrowed(&self.bitmap);
        if !self.sprites.is_empty() || !self.stamps.is_empty() {
            self.draw_sprites(&mut Surface::new(bitmap.to_mut(), self.drawing_area(), self.mask));
        }
        bitmap
    }

    pub fn draw_sprites(&self, surface: &mut Surface) {
        for &(ref bitmap, Stamp { mode, turns }, (x, y), heading) in &self.stamps {
            let size = bitmap.bounds();
            let (pivot, degrees) =
                if turns { ((size.width / 2, size.height / 2), heading) } else { ((0, size.height - 1), 0.0) };
            surface.turned(bitmap, pivot, (x, y), degrees, |surface, point, new| {
                surface.change(point, |old| {
                    if turns && new & 0xFF_FFFF == 0xFF_FFFF { old } else { merge_in_mode(mode, new, old) }
                });
            });
        }
        for &([a, b, c], pen) in &self.sprites {
            [(a, b), (b, c), (c, a)].into_iter().for_each(|(from, to)| surface.line(from, to, &mut Brush::solid(pen)));
        }
    }

    pub(super) fn set_rect(&mut self, rect: Rect) {
        if rect.at_origin() != self.rect.at_origin() {
            let old = std::mem::replace(&mut self.bitmap, Bitmap::new(rect.width, rect.height));
            self.bitmap.paste(&old, (0, 0));
        }
        self.rect = rect;
    }
}
