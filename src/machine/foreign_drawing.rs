//! Drawing on another dialect's display. A procedure that does so moves the turtles that are there, in the nearest
//! colours.

use super::Machine;
use crate::graphics::{Brush, COLOURS, DrawMode, Edge, Frame, PenMode, Rect, Turtle, colour_distance, narrow};
use crate::ui::{Flags, Handle, Palette, Screen};

const SCREEN: Rect = Rect::new(0, 0, 640, 400);

pub(super) fn spare_turtle() -> Turtle {
    let home = ((SCREEN.width / 2).into(), (SCREEN.height / 2).into());
    Turtle::new(Frame { home, scale: (1.0, 1.0), tilt: 0.0, clockwise: true }, Brush::solid(7), Edge::Window)
}

impl Machine {
    /// Opens a turtle, on a screen of its own that has the sixteen numbered colours.
    pub fn open_spare_turtle(&mut self) -> Option<Handle> {
        let palette = Palette::Pens {
            registers: COLOURS.into_iter().cycle().take(256).map(narrow).collect(),
            half_bright: false,
        };
        let screen = self.desktop.open_screen(|handle| Screen::new(handle, "Turtle".into(), SCREEN, 4, palette))?;
        self.desktop.screen_mut(screen)?.pens = (0, 15);
        let window = self.desktop.open_window(screen, SCREEN, Flags::BORDERLESS | Flags::BACKDROP, String::new())?;
        self.turtles.selected = None;
        self.open_turtle(window, self.turtles.spare.clone())
    }

    /// The pixel on a turtle's screen that looks most like a colour.
    pub fn pixel_like(&self, turtle: usize, rgb: u32) -> u32 {
        let window = self.turtles.all.get(turtle).and_then(|open| self.desktop.window(open.window));
        match window.and_then(|window| self.desktop.screen(window.screen)) {
            Some(screen @ Screen { palette: Palette::Pens { .. }, .. }) => (0..=screen.mask().min(255))
                .min_by_key(|&pen| colour_distance(screen.palette.colour(pen), rgb))
                .unwrap_or(1),
            _ => (self.displays.platform.pens(&self.desktop).into_iter())
                .min_by_key(|&(_, colour)| colour_distance(colour, rgb))
                .map_or(Palette::OPAQUE | rgb, |(pen, _)| pen),
        }
    }

    pub fn set_foreign_colour(&mut self, turtle: usize, rgb: u32) {
        self.turtles.all[turtle].turtle.brush.fore = self.pixel_like(turtle, rgb);
    }

    pub fn set_foreign_mode(&mut self, turtle: usize, mode: PenMode) {
        let brush = &mut self.turtles.all[turtle].turtle.brush;
        brush.mode = match mode {
            PenMode::Paint => DrawMode::JAM1,
            PenMode::Erase => DrawMode(DrawMode::JAM2.0 | DrawMode::INVERSE.0),
            PenMode::Reverse => DrawMode::COMPLEMENT,
        };
    }
}
