//! Berkeley Logo's window: a canvas with one turtle, above a pane of text.

mod display;
mod operations;

pub use operations::OPERATIONS;

use crate::dialect::Dialect;
use crate::graphics::{Brush, Edge, Frame, Picture, Turtle};
use crate::machine::{Machine, Mode, Platform};
use crate::ui::{Desktop, Event, Handle, Input, Layout, Palette};
use display::Canvas;

pub struct Berkeley;

impl Platform for Berkeley {
    fn name(&self) -> &'static str {
        "berkeley"
    }

    fn open(&self, machine: &mut Machine, dialect: &Dialect) {
        machine.desktop = display::new_desktop(&dialect.profile.title);
        let canvas = machine.desktop.states.get::<Canvas>();
        let (window, home, ink) =
            (canvas.window, (canvas.mouse.0.into(), canvas.mouse.1.into()), canvas.rgb(canvas.pen));
        let frame = Frame { home, scale: (1.0, 1.0), tilt: 0.0, clockwise: true };
        let mut turtle = Turtle::new(frame, Brush::solid(Palette::OPAQUE | ink), Edge::Wrap);
        (turtle.shown, machine.desktop.turtle_colour) = (true, ink);
        machine.open_turtle(window, turtle);
        if machine.mode == Mode::Desktop {
            machine.set_layout(Layout::Split);
        }
    }

    fn input(&self, machine: &mut Machine, screen: Handle, input: Input) -> Option<Event> {
        let desktop = &mut machine.desktop;
        let event = desktop.handle(screen, input);
        match (input, event) {
            (_, Some(Event::BarePress(button))) => return display::press_on_canvas(desktop, button),
            (Input::Move(_), _) if !desktop.has_requester() => display::track_canvas_mouse(desktop),
            (Input::Release(_), _) => desktop.states.get_mut::<Canvas>().button_down = false,
            _ => {}
        }
        event
    }

    fn screenshot(&self, machine: &mut Machine) -> Picture {
        let desktop = &machine.desktop;
        match desktop.window(desktop.states.get::<Canvas>().window).zip(desktop.screen(Handle::HOME)) {
            Some((window, screen)) => Picture::of(window.bitmap(), |pixel| screen.palette.colour(pixel)),
            None => machine.desktop.screenshot(),
        }
    }

    fn set_layout(&self, desktop: &mut Desktop, layout: Layout) {
        display::set_layout(desktop, layout);
    }
}
