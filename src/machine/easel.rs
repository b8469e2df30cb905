//! What MSWLogo draws with: its colours, its label font, its stored bitmaps, and its view of three dimensions.

use super::{Machine, Monitor};
use crate::graphics::mswlogo_moves::LastDot;
use crate::graphics::space::{Attitude, Camera, Vector};
use crate::graphics::{Bitmap, Brush, Edge, Frame, Lettering, PenMode, Rect, Turtle};
use crate::ui::{Desktop, Palette};
use std::collections::BTreeMap;
use std::rc::Rc;

const WHITE: u32 = Palette::OPAQUE | 0xFF_FFFF;

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: u32,
    pub mode: PenMode,
}

impl Pen {
    pub const BLACK: Pen = Pen { colour: Palette::OPAQUE, mode: PenMode::Paint };
}

/// What MSWLogo's options on the command line decide.
#[derive(Clone, Copy)]
pub struct CanvasOptions {
    pub size: (i32, i32),
    /// Whether the Screen is just as large as the canvas, and has no scroll bars.
    pub is_fixed: bool,
    pub starts_in_perspective: bool,
    /// Whether positions are output with all their digits.
    pub is_exact: bool,
}

impl CanvasOptions {
    pub const fn sized(size: (i32, i32)) -> CanvasOptions {
        CanvasOptions { size, is_fixed: false, starts_in_perspective: false, is_exact: false }
    }

    /// The Screen and the Commander take most of the monitor's height. A fixed canvas cannot be scrolled, so it is made no
    /// larger than can be seen.
    pub(super) fn desktop(self, monitor: Option<Monitor>) -> Desktop {
        const TITLE_AND_MENUS: i32 = 56;
        let seen = |Monitor { usable: (width, height), .. }| {
            (self.size.0.min(width).max(1), self.size.1.min(height - TITLE_AND_MENUS).max(1))
        };
        let size = monitor.filter(|_| self.is_fixed).map_or(self.size, seen);
        let headroom = monitor.map_or(0, |monitor| monitor.usable.1 * 9 / 10);
        Desktop::with_studio("MswLogo Screen", size, self.is_fixed, headroom)
    }
}

/// A turtle's place in three dimensions.
#[derive(Clone, Copy)]
pub struct Pose {
    pub at: Vector,
    pub attitude: Attitude,
}

impl Pose {
    pub fn at(at: Vector) -> Pose {
        Pose { at, attitude: Attitude::of([0.0; 3]) }
    }
}

pub struct Easel {
    pub pen: Pen,
    pub flood: u32,
    pub screen: u32,
    /// Whether the last colour that was set was given by its number. While it was, the sixteen are output as numbers.
    pub numbers_colours: bool,
    pub last_dot: Option<LastDot>,
    /// The number of steps in which a move is made, so that it can be watched; 0 for none.
    pub slowness: u32,
    pub is_exact: bool,
    pub lettering: Lettering,
    /// The numbers of the font as they were given.
    pub font_numbers: Vec<i32>,
    pub bitmaps: BTreeMap<usize, Rc<Bitmap>>,
    pub bitmap_index: usize,
    pub bitmap_mode: u8,
    /// What is saved and printed, in pixels, if that is not the whole canvas.
    pub active_area: Option<Rect>,
    pub perspective: bool,
    /// The eye, what it looks at, and the light.
    pub specials: [Pose; 3],
    /// Which of those is selected in place of a turtle.
    pub special: Option<usize>,
    pub clip: Vector,
    pub light: [f64; 2],
    pub polygons: Vec<(Vec<Vector>, u32)>,
    /// The corners of the polygon that is being recorded.
    pub corners: Option<Vec<Vector>>,
}

impl Default for Easel {
    fn default() -> Easel {
        Easel {
            pen: Pen::BLACK,
            flood: Pen::BLACK.colour,
            screen: WHITE,
            numbers_colours: false,
            last_dot: None,
            slowness: 0,
            is_exact: false,
            lettering: Lettering {
                face: "Arial".into(),
                height: 24,
                width: 0,
                weight: 400,
                italic: false,
                underlined: false,
                struck: false,
            },
            font_numbers: vec![24, 0, 0, 400, 0, 0, 0, 0, 3, 2, 1, 34],
            bitmaps: BTreeMap::new(),
            bitmap_index: 0,
            bitmap_mode: 1,
            active_area: None,
            perspective: false,
            specials: [[400.0, 400.0, 600.0], [0.0; 3], [0.0, 0.0, 1000.0]].map(Pose::at),
            special: None,
            clip: [60.0, 1.0, 100_000.0],
            light: [0.5, 0.5],
            polygons: Vec::new(),
            corners: None,
        }
    }
}

impl Machine {
    pub(super) fn open_studio_turtle(&mut self) {
        let Some(window) = self.desktop.studio.as_ref().and_then(|studio| self.desktop.window(studio.canvas)) else {
            return;
        };
        let home = (f64::from(window.rect.width / 2), f64::from(window.rect.height / 2));
        let brush = Brush { back: WHITE, flip: 0xFF_FFFF, ..Brush::solid(Pen::BLACK.colour) };
        (self.easel.perspective, self.easel.is_exact) = (self.canvas.starts_in_perspective, self.canvas.is_exact);
        let edge = if self.easel.perspective { Edge::Window } else { Edge::Wrap };
        let mut turtle = Turtle::new(Frame { home, scale: (1.0, 1.0), tilt: 0.0, clockwise: true }, brush, edge);
        (turtle.shown, turtle.shape) = (true, [15.0, 0.0, 15.0]);
        self.callbacks.mouse = turtle.pixel();
        self.open_turtle(window.handle, turtle);
    }

    /// With no display, it is a monitor of MSWLogo's day.
    pub fn monitor(&self) -> Monitor {
        self.host.monitor().unwrap_or(Monitor { usable: (1024, 768), whole: (1024, 768) })
    }

    pub fn camera(&self) -> Camera {
        let ([eye, target, _], centre) =
            (self.easel.specials, self.turtles.first().map_or((0.0, 0.0), |open| open.turtle.frame.home));
        Camera::new(eye.at, target.at, eye.attitude.0[1], centre, self.easel.clip)
    }
}
