//! A screen: a size, a depth and the colours of its pens.

use super::Handle;
use crate::graphics::{Rect, widen};

/// The height of the title bar of a screen or a window.
pub const BAR: i32 = 11;

/// Workbench 2's four pens, the usual twelve more, the mouse pointer's, and greys. Four bits each of red, green, blue.
const PENS: [u16; 32] = [
    0xAAA, 0x000, 0xFFF, 0x68B, 0x00F, 0xF0F, 0x0FF, 0xFFF, 0x620, 0xE50, 0x9F1, 0xEB0, 0x55F, 0x92F, 0x0F8,
    0xCCC, //
    0x000, 0xD22, 0x000, 0xFCA, 0x444, 0x555, 0x666, 0x777, 0x888, 0x999, 0xAAA, 0xBBB, 0xCCC, 0xDDD, 0xEEE, 0xFFF,
];

pub enum Palette {
    /// A pixel is a pen. With `half_bright`, pens from 32 on are darker copies of the first 32.
    Pens { registers: Vec<u16>, half_bright: bool },
    /// A pixel with [`Palette::OPAQUE`] set is its own colour. Any other shows the background, with its own bits
    /// flipped; so the background can change under a drawing, and reversing twice always undoes itself.
    Direct { background: u32 },
}

impl Palette {
    pub const OPAQUE: u32 = crate::graphics::OPAQUE;

    pub fn standard(half_bright: bool) -> Palette {
        Palette::Pens { registers: PENS.iter().copied().cycle().take(256).collect(), half_bright }
    }

    /// The `0xRRGGBB` of a pixel.
    #[inline]
    pub fn colour(&self, pixel: u32) -> u32 {
        match *self {
            Palette::Direct { .. } if pixel & Palette::OPAQUE != 0 => pixel & 0xFF_FFFF,
            Palette::Direct { background } => pixel ^ background,
            Palette::Pens { ref registers, half_bright } => {
                let dim = half_bright && pixel & 32 != 0;
                let register = registers[pixel as usize % if half_bright { 32 } else { 256 }];
                widen(if dim { register >> 1 & 0x777 } else { register })
            }
        }
    }

    /// The colour registers; a direct palette has none.
    pub fn registers_mut(&mut self) -> &mut [u16] {
        match self {
            Palette::Pens { registers, .. } => registers,
            Palette::Direct { .. } => &mut [],
        }
    }
}

/// What is to become of a screen's desktop window.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Showing {
    Normal,
    /// Neither minimized nor hidden, but maximized if it was.
    Visible,
    Minimized,
    Maximized,
    Hidden,
}

pub struct Screen {
    pub handle: Handle,
    pub title: String,
    /// Its corner is where an Amiga would have it on the monitor.
    pub rect: Rect,
    pub depth: u32,
    pub hires: bool,
    pub lace: bool,
    pub palette: Palette,
    /// The pens of the title, and of the bar behind it.
    pub pens: (u32, u32),
    /// Whether the title bar is in front of backdrop windows.
    pub shows_title: bool,
    /// What the host has yet to be asked. The user may undo it afterwards.
    pub showing: Option<Showing>,
    /// The screen whose desktop window this one's stays in front of.
    pub owner: Option<Handle>,
    /// Whether its desktop window goes where its corner says.
    pub is_placed: bool,
    /// Whether it takes the size of its desktop window, rather than being magnified to fit.
    pub is_resizable: bool,
    /// Whether it has no bar, and leaves all clicks to its platform.
    pub is_bare: bool,
    /// The window that gets the keys typed at this screen.
    pub(super) last_active: Option<Handle>,
    pub(super) changed: bool,
}

impl Screen {
    pub fn new(handle: Handle, title: String, rect: Rect, depth: u32, palette: Palette) -> Screen {
        let (hires, lace, pens, shows_title) = (true, true, (0, 1), true);
        Screen {
            handle,
            title,
            rect,
            depth,
            hires,
            lace,
            palette,
            pens,
            shows_title,
            showing: None,
            owner: None,
            is_placed: false,
            is_resizable: false,
            is_bare: false,
            last_active: None,
            changed: true,
        }
    }

    pub fn bounds(&self) -> Rect {
        self.rect.at_origin()
    }

    /// The bits that a pixel has.
    pub fn mask(&self) -> u32 {
        (1 << self.depth) - 1
    }

    /// Whether pens 1 and 2 can pass for shadow and shine on pens 0 and 3.
    pub(super) fn has_workbench_pens(&self) -> bool {
        let brightness = |pen| self.palette.colour(pen).to_be_bytes().map(u32::from).into_iter().sum::<u32>();
        self.depth > 1
            && [0, 3].into_iter().all(|pen| brightness(1) + 100 < brightness(pen) && brightness(pen) < brightness(2))
    }

    pub fn is_half_bright(&self) -> bool {
        matches!(self.palette, Palette::Pens { half_bright: true, .. })
    }

    /// The colour registers that the screen's pens use.
    pub fn colours_mut(&mut self) -> &mut [u16] {
        let count = if self.is_half_bright() { 32 } else { 1 << self.depth };
        self.palette.registers_mut().get_mut(..count).unwrap_or_default()
    }

    /// How many of a hires, interlaced screen's pixels one of this screen's covers, across and down.
    pub fn stretch(&self) -> (u32, u32) {
        (if self.hires { 1 } else { 2 }, if self.lace { 1 } else { 2 })
    }
}
