//! What MSWLogo draws with: its colours, its label font, its stored bitmaps, and its view of three dimensions.

use super::Machine;
use crate::desktop::Palette;
use crate::graphics::space::{Attitude, Camera, Vector};
use crate::graphics::{Bitmap, Brush, Edge, Frame, Lettering, PenMode, Rect, Turtle};
use std::collections::BTreeMap;
use std::rc::Rc;

/// A colour, with its number if it was given as one.
#[derive(Clone, Copy)]
pub struct Paint {
    pub pixel: u32,
    pub number: Option<u8>,
}

impl Paint {
    pub const BLACK: Paint = Paint { pixel: Palette::OPAQUE, number: None };
    pub const WHITE: Paint = Paint { pixel: Palette::OPAQUE | 0xFF_FFFF, number: None };
}

#[derive(Clone, Copy)]
pub struct Pen {
    pub paint: Paint,
    pub mode: PenMode,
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
    pub flood: Paint,
    pub screen: Paint,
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
            pen: Pen { paint: Paint::BLACK, mode: PenMode::Paint },
            flood: Paint::BLACK,
            screen: Paint::WHITE,
            lettering: Lettering {
                face: "Arial".into(),
                height: 24,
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
            clip: [60.0, 1.0, 10_000.0],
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
        let brush = Brush { back: Paint::WHITE.pixel, flip: 0xFF_FFFF, ..Brush::solid(Paint::BLACK.pixel) };
        let mut turtle = Turtle::new(Frame { home, scale: (1.0, 1.0), tilt: 0.0, clockwise: true }, brush, Edge::Wrap);
        (turtle.shown, turtle.shape) = (true, [15.0, 0.0, 15.0]);
        self.callbacks.mouse = turtle.pixel();
        self.open_turtle(window.handle, turtle);
    }

    pub fn camera(&self) -> Camera {
        let ([eye, target, _], centre) =
            (self.easel.specials, self.turtles.first().map_or((0.0, 0.0), |pet| pet.turtle.frame.home));
        Camera::new(eye.at, target.at, eye.attitude.0[1], centre, self.easel.clip)
    }
}
