//! The turtles, and the windows that they live in.

use super::Machine;
use crate::desktop::{Handle, Palette};
use crate::graphics::{Brush, Edge, Frame, PenMode, Turtle, hires};

const MOST_TURTLES: usize = 1 << 20;

/// A turtle that has a home.
pub struct Pet {
    pub handle: Handle,
    pub window: Handle,
    /// Whether commands that name no turtle are for this one.
    pub active: bool,
    pub turtle: Turtle,
}

impl Machine {
    /// `None` if there are too many.
    pub fn open_turtle(&mut self, window: Handle, turtle: Turtle) -> Option<Handle> {
        let handle = self.desktop.new_handle().filter(|_| self.turtles.len() < MOST_TURTLES)?;
        self.has_had_turtle = true;
        self.turtles.push(Pet { handle, window, active: true, turtle });
        Some(handle)
    }

    pub(super) fn open_canvas_turtle(&mut self) {
        let Some(canvas) = &self.desktop.canvas else { return };
        let (window, home) = (canvas.window, (canvas.mouse.0.into(), canvas.mouse.1.into()));
        let frame = Frame { home, scale: (1.0, 1.0), tilt: 0.0, clockwise: true };
        let mut turtle = Turtle::new(frame, Brush::solid(Palette::OPAQUE | canvas.rgb(canvas.pen)), Edge::Wrap);
        turtle.shown = true;
        self.open_turtle(window, turtle);
    }

    /// See [`hires::Pen::paired`].
    pub(super) fn open_apple_turtle(&mut self, paired: bool) {
        let Some(window) = self.desktop.apple.as_ref().map(|apple| apple.window) else { return };
        let size = (f64::from(hires::SCREEN.width), f64::from(hires::SCREEN.height));
        let frame = Frame { home: (size.0 / 2.0, size.1 / 2.0), scale: (1.0, 0.8), tilt: 0.0, clockwise: true };
        let hires = Some(hires::Pen { colour: 1, background: 0, mode: PenMode::Paint, paired });
        let mut turtle = Turtle::new(frame, Brush { hires, ..Brush::solid(1) }, Edge::Wrap);
        (turtle.shown, turtle.field, turtle.shape) = (true, Some(size), [8.0, 0.0, 4.0]);
        self.open_turtle(window, turtle);
    }

    pub fn turtle_index(&self, handle: Handle) -> Option<usize> {
        self.turtles.binary_search_by_key(&handle, |pet| pet.handle).ok()
    }

    pub fn close_window(&mut self, window: Handle) {
        self.desktop.close_window(window);
        self.forget_homeless_turtles();
    }

    pub fn close_screen(&mut self, screen: Handle) {
        self.desktop.close_screen(screen);
        self.forget_homeless_turtles();
    }

    pub(super) fn forget_homeless_turtles(&mut self) {
        self.turtles.retain(|pet| self.desktop.window(pet.window).is_some());
    }

    /// Puts the shapes of visible turtles over the canvas, or the Apple's screen.
    pub(super) fn place_sprites(&mut self) {
        let on_canvas = self.desktop.canvas.as_ref().map(|canvas| (canvas.window, canvas.rgb(canvas.pen)));
        let Some((window, ink)) = on_canvas.or(self.desktop.apple.as_ref().map(|apple| (apple.window, 0))) else {
            return;
        };
        let on_apple = |pen: hires::Pen| hires::COLOURS[usize::from(pen.background != 1)];
        let sprite = |turtle: &Turtle| (turtle.triangle(), Palette::OPAQUE | turtle.brush.hires.map_or(ink, on_apple));
        let sprites: Vec<_> =
            self.turtles.iter().filter(|pet| pet.turtle.shown).map(|pet| sprite(&pet.turtle)).collect();
        if self.desktop.window(window).is_some_and(|window| window.sprites != sprites)
            && let Some(window) = self.desktop.window_mut(window)
        {
            window.sprites = sprites;
        }
    }
}
