//! The turtles, and the windows that they live in.

use super::{Look, Machine, Notice};
use crate::graphics::space::{Pose, Vector};
use crate::graphics::{Brush, DrawMode, PenMode, Plotter, Rect, Surface, Turtle};
use crate::ui::{Handle, Palette, Stamp};
use std::rc::Rc;

const MOST_TURTLES: usize = 1 << 20;

/// A pen as the program has set it. A turtle's brush is the form that the pen takes on its screen.
#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: u32,
    pub mode: PenMode,
}

impl Pen {
    pub const BLACK: Pen = Pen { colour: Palette::OPAQUE, mode: PenMode::Paint };
}

impl Default for Pen {
    fn default() -> Pen {
        Pen::BLACK
    }
}

/// What goes with turtles that are known by number.
#[derive(Default)]
pub struct NumberedTurtles {
    /// The selected turtle's pen.
    pub pen: Pen,
    /// What the turtles that have no pen of their own draw with.
    shared_pen: Option<(Brush, Pen)>,
    /// The things, such as an eye and a light, that are steered as turtles are. Their numbers count down from -1.
    pub specials: Vec<Pose>,
    /// The index in `specials` of the one that is selected in place of a turtle.
    pub special: Option<usize>,
    /// While none is selected, questions are for the first active turtle from this one on.
    pub reporter: usize,
}

/// How a display shows the lines of turtles that move in three dimensions.
pub trait Perspective {
    /// Takes a line that a turtle has drawn. Gives the pixels at the ends of the part that is in view, if any is.
    fn project(&self, machine: &mut Machine, ends: [Vector; 2]) -> Option<[(f64, f64); 2]>;
    fn draw(&self, surface: &mut Surface, ends: [(f64, f64); 2], brush: &mut Brush);
}

/// What a platform has set about how turtles move. Only the dialects whose profiles say so obey it, so that other
/// dialects' procedures keep their own ways on the display.
#[derive(Default)]
pub struct MoveModes {
    /// The rules for lines and edges, in place of the turtle's own.
    pub plotter: Option<Rc<dyn Plotter>>,
    /// `None` while the turtles are flat.
    pub perspective: Option<Rc<dyn Perspective>>,
    /// The number of steps in which a move forward or back is made, so that it can be watched; 0 for none.
    pub slowness: u32,
    /// Whether positions are output with all their digits.
    pub is_exact: bool,
}

/// The turtles of one display.
pub struct Turtles {
    /// In the order that they were opened.
    pub all: Vec<OpenTurtle>,
    /// The turtle that commands are for, where turtles are known by number.
    pub selected: Option<usize>,
    pub numbered: NumberedTurtles,
    pub modes: MoveModes,
    /// The turtle that is opened where a procedure needs one and there is none. It answers questions until then.
    pub spare: Turtle,
    /// Whether a turtle has ever been opened here.
    pub has_had_any: bool,
}

impl Default for Turtles {
    fn default() -> Turtles {
        Turtles {
            all: Vec::new(),
            selected: None,
            numbered: NumberedTurtles::default(),
            modes: MoveModes::default(),
            spare: super::foreign_drawing::spare_turtle(),
            has_had_any: false,
        }
    }
}

/// A turtle that has been opened in a window.
pub struct OpenTurtle {
    pub handle: Handle,
    pub window: Handle,
    /// Whether commands that name no turtle are for this one.
    pub active: bool,
    pub turtle: Turtle,
    pub has_own_pen: bool,
    /// The pen that goes with its brush, while another turtle is selected.
    pen: Pen,
    /// Its place in three dimensions, which is `None` while it is flat.
    pub pose: Option<Pose>,
    pub stamp: Option<Stamp>,
}

impl Machine {
    /// `None` if there are too many.
    pub fn open_turtle(&mut self, window: Handle, turtle: Turtle) -> Option<Handle> {
        let handle = self.desktop.new_handle().filter(|_| self.turtles.all.len() < MOST_TURTLES)?;
        self.turtles.has_had_any = true;
        self.turtles.all.push(OpenTurtle {
            handle,
            window,
            active: true,
            turtle,
            has_own_pen: false,
            pen: self.turtles.numbered.pen,
            pose: None,
            stamp: None,
        });
        Some(handle)
    }

    /// Lets the turtle at an index draw in its window. The result is that of `act`: whether it stayed in bounds.
    #[inline]
    pub fn draw_with(&mut self, index: usize, act: impl Fn(&mut Turtle, &mut Surface) -> bool) -> bool {
        let open = &mut self.turtles.all[index];
        let Some(window) = self.desktop.window_mut(open.window) else { return true };
        if self.recording.track.is_none() && !self.recording.is_for_debugger {
            return act(&mut open.turtle, &mut window.surface());
        }
        self.draw_and_record(index, &act)
    }

    #[cold]
    fn draw_and_record(&mut self, index: usize, act: &dyn Fn(&mut Turtle, &mut Surface) -> bool) -> bool {
        let open = &mut self.turtles.all[index];
        let Some(window) = self.desktop.window_mut(open.window) else { return true };
        let (drawn_before, from, corner) = (window.drawn, open.turtle.position, window.drawing_area().corner());
        let mut surface = window.surface();
        surface.segments = Some(Vec::new());
        let (inside, segments) = (act(&mut open.turtle, &mut surface), surface.segments.unwrap_or_default());
        if !segments.is_empty() || (open.turtle.position != from && !open.turtle.pen_down) {
            window.drawn =
                segments.iter().map(|line| line.reach().moved(corner)).chain(drawn_before).reduce(Rect::union);
        }
        self.recording.track.iter_mut().zip([segments]).for_each(|(track, segments)| track.record(open, segments));
        inside
    }

    /// Makes the turtles up to a number, if need be, and selects that one. `None` if there would be too many.
    pub fn select_turtle(&mut self, index: usize, own_pen: Option<bool>) -> Option<()> {
        let old = self.turtles.selected.unwrap_or(0);
        let (window, mut model) = self
            .turtles
            .all
            .get(old)
            .filter(|_| index < MOST_TURTLES)
            .map(|open| (open.window, open.turtle.clone()))?;
        self.turtles.all[old].pen = self.turtles.numbered.pen;
        if !self.turtles.all[old].has_own_pen {
            self.turtles.numbered.shared_pen = Some((model.brush, self.turtles.numbered.pen));
        }
        (model.position, model.pen_down, model.shown, model.outline) = ((0.0, 0.0), true, true, None);
        model.set_heading(0.0);
        let first_changed = self.turtles.all.len().min(index);
        while self.turtles.all.len() <= index {
            self.open_turtle(window, model.clone())?;
        }
        // A pen of a turtle's own starts black and thin. The turtles that were made on the way get one too.
        for open in
            self.turtles.all[first_changed..=index].iter_mut().filter(|open| own_pen == Some(true) && !open.has_own_pen)
        {
            (open.has_own_pen, open.pen) = (true, Pen::BLACK);
            open.turtle.brush = Brush { fore: open.pen.colour, mode: DrawMode::JAM1, width: 1.0, ..open.turtle.brush };
        }
        let open = &mut self.turtles.all[index];
        if let Some(shared) = self.turtles.numbered.shared_pen.filter(|_| !open.has_own_pen || own_pen == Some(false)) {
            (open.turtle.brush, open.pen) = shared;
        }
        (open.has_own_pen, open.turtle.edge) = (own_pen.unwrap_or(open.has_own_pen), model.edge);
        (self.turtles.selected, self.turtles.numbered.pen) = (Some(index), open.pen);
        Some(())
    }

    /// Leaves only the first turtle, as a triangle with the shared pen.
    pub fn dismiss_turtles(&mut self) {
        self.select_turtle(0, Some(false));
        self.turtles.all.truncate(1);
        self.turtles.all.iter_mut().for_each(|open| open.stamp = None);
        self.turtles.numbered.special = None;
        self.announce(Notice::TurtleSelected);
    }

    pub fn turtle_index(&self, handle: Handle) -> Option<usize> {
        self.turtles.all.binary_search_by_key(&handle, |open| open.handle).ok()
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
        self.turtles.all.retain(|open| self.desktop.window(open.window).is_some());
    }

    /// Puts the shapes of visible turtles over the canvas, if there is one.
    pub fn place_sprites(&mut self) {
        let Some(window) = self.desktop.canvas_window else { return };
        let (mut sprites, mut stamps) = (Vec::new(), Vec::new());
        for (index, open) in self.turtles.all.iter().enumerate().filter(|(_, open)| open.turtle.shown) {
            let look = self.displays.platforms.iter().find_map(|platform| platform.turtle_look(self, index));
            match look.unwrap_or_else(|| Look::Triangle(open.turtle.triangle())) {
                Look::Triangle(corners) => sprites.push((corners, Palette::OPAQUE | self.desktop.turtle_colour)),
                Look::Bitmap(bitmap, stamp, pixel) => stamps.push((bitmap, stamp, pixel, open.turtle.heading())),
                Look::Unseen => {}
            }
        }
        if self.desktop.window(window).is_some_and(|window| window.sprites != sprites || window.stamps != stamps)
            && let Some(window) = self.desktop.window_mut(window)
        {
            (window.sprites, window.stamps) = (sprites, stamps);
        }
    }
}
