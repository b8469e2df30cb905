//! The turtles, and the windows that they live in.

use super::easel::Pen;
use super::{Machine, Pose};
use crate::graphics::space::plus;
use crate::graphics::{Brush, DrawMode, Edge, Frame, Turtle, mswlogo_moves};
use crate::ui::{Handle, Palette, Stamp};

const MOST_TURTLES: usize = 1 << 20;

/// A turtle that has a home.
pub struct OpenTurtle {
    pub handle: Handle,
    pub window: Handle,
    /// Whether commands that name no turtle are for this one.
    pub active: bool,
    pub turtle: Turtle,
    pub has_own_pen: bool,
    /// The pen that goes with its brush, while another turtle is selected.
    pen: Pen,
    /// `None` while it is flat.
    pub pose: Option<Pose>,
    pub stamp: Option<Stamp>,
}

impl Machine {
    /// `None` if there are too many.
    pub fn open_turtle(&mut self, window: Handle, turtle: Turtle) -> Option<Handle> {
        let handle = self.desktop.new_handle().filter(|_| self.turtles.len() < MOST_TURTLES)?;
        self.has_had_turtle = true;
        self.turtles.push(OpenTurtle {
            handle,
            window,
            active: true,
            turtle,
            has_own_pen: false,
            pen: self.easel.pen,
            pose: None,
            stamp: None,
        });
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

    /// Makes the turtles up to a number, if need be, and selects that one. `None` if there would be too many.
    pub fn select_turtle(&mut self, index: usize, own_pen: Option<bool>) -> Option<()> {
        let old = self.selected.unwrap_or(0);
        let (window, mut model) =
            self.turtles.get(old).filter(|_| index < MOST_TURTLES).map(|open| (open.window, open.turtle.clone()))?;
        self.turtles[old].pen = self.easel.pen;
        if !self.turtles[old].has_own_pen {
            self.shared_pen = Some((model.brush, self.easel.pen));
        }
        (model.position, model.pen_down, model.shown, model.outline) = ((0.0, 0.0), true, true, None);
        model.set_heading(0.0);
        let first_changed = self.turtles.len().min(index);
        while self.turtles.len() <= index {
            self.open_turtle(window, model.clone())?;
        }
        // A pen of a turtle's own starts black and thin. The turtles that were made on the way get one too.
        for open in
            self.turtles[first_changed..=index].iter_mut().filter(|open| own_pen == Some(true) && !open.has_own_pen)
        {
            (open.has_own_pen, open.pen) = (true, Pen::BLACK);
            open.turtle.brush = Brush { fore: open.pen.colour, mode: DrawMode::JAM1, width: 1.0, ..open.turtle.brush };
        }
        let open = &mut self.turtles[index];
        if let Some(shared) = self.shared_pen.filter(|_| !open.has_own_pen || own_pen == Some(false)) {
            (open.turtle.brush, open.pen) = shared;
        }
        (open.has_own_pen, open.turtle.edge) = (own_pen.unwrap_or(open.has_own_pen), model.edge);
        (self.selected, self.easel.pen) = (Some(index), open.pen);
        Some(())
    }

    /// Leaves only the first turtle, as a triangle with the shared pen.
    pub fn dismiss_turtles(&mut self) {
        self.select_turtle(0, Some(false));
        self.turtles.truncate(1);
        self.turtles.iter_mut().for_each(|open| open.stamp = None);
        (self.easel.special, self.easel.corners) = (None, None);
    }

    pub fn turtle_index(&self, handle: Handle) -> Option<usize> {
        self.turtles.binary_search_by_key(&handle, |open| open.handle).ok()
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
        self.turtles.retain(|open| self.desktop.window(open.window).is_some());
    }

    /// A turtle's triangle, as it is seen.
    fn triangle(&self, open: &OpenTurtle) -> Option<[(f64, f64); 3]> {
        if !self.easel.perspective {
            return Some(open.turtle.triangle());
        }
        let (Pose { at, attitude }, [tip, _, side]) = (open.pose.unwrap_or(Pose::at([0.0; 3])), open.turtle.shape);
        let corners = [(tip, 1), (side, 0), (-side, 0)].map(|(far, axis)| plus(at, far, attitude.0[axis]));
        let [a, b, c] = corners.map(|corner| self.camera().line(corner, corner).map(|ends| ends[0]));
        Some([a?, b?, c?])
    }

    /// Puts the shapes of visible turtles over the picture, on any display but a Workbench.
    pub(super) fn place_sprites(&mut self) {
        let desktop = &self.desktop;
        let on_canvas = desktop.canvas.as_ref().map(|canvas| (canvas.window, canvas.rgb(canvas.pen)));
        let is_dark = self.easel.screen.to_be_bytes()[1..].iter().map(|&part| u32::from(part)).sum::<u32>() < 300;
        let on_studio = desktop.studio.as_ref().map(|studio| (studio.canvas, if is_dark { 0xFF_FFFF } else { 0 }));
        let Some((window, ink)) = on_canvas.or(on_studio).or(desktop.apple.as_ref().map(|apple| (apple.window, 0)))
        else {
            return;
        };
        let (mut sprites, mut stamps) = (Vec::new(), Vec::new());
        for (index, open) in self.turtles.iter().enumerate().filter(|(_, open)| open.turtle.shown) {
            match open.stamp.zip(self.easel.bitmaps.get(&index)) {
                Some((stamp, bitmap)) => {
                    stamps.push((bitmap.clone(), stamp, mswlogo_moves::pixel(&open.turtle), open.turtle.heading()))
                }
                None => sprites.extend(self.triangle(open).map(|shape| (shape, Palette::OPAQUE | ink))),
            }
        }
        if self.desktop.window(window).is_some_and(|window| window.sprites != sprites || window.stamps != stamps)
            && let Some(window) = self.desktop.window_mut(window)
        {
            (window.sprites, window.stamps) = (sprites, stamps);
        }
    }
}
