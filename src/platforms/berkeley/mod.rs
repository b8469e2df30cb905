//! Berkeley Logo's window: a canvas with one turtle, above a pane of text.

mod display;
mod operations;
mod theme;
mod view;

use super::Computer;
use crate::dialect::Dialect;
use crate::graphics::{Brush, Edge, Frame, Picture, Turtle};
use crate::machine::{CanvasView, Description, Machine, Mode, Platform};
use crate::storage::Formats;
use crate::ui::{Button, Desktop, Event, Handle, Input, Layout, Palette, Window};
use display::Canvas;

pub const COMPUTER: Computer =
    Computer { platform: &Berkeley, operations: operations::OPERATIONS, formats: &Formats::NONE };

const DESCRIPTION: Description = Description::plain("berkeley", &theme::THEME);

struct Berkeley;

impl Platform for Berkeley {
    fn description(&self) -> &'static Description {
        &DESCRIPTION
    }

    fn open(&self, machine: &mut Machine, dialect: &Dialect) {
        machine.desktop = display::new_desktop(&dialect.profile.title, machine.host.monitor());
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
        if screen == Handle::HOME && steer_view(machine, input) {
            return None;
        }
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

    fn scripted_input(&self, machine: &mut Machine, input: Input) {
        let input = match input {
            Input::Move(pixel) => Input::Move(view::canvas_view(&machine.desktop).point_of(pixel)),
            _ => input,
        };
        machine.input(machine.desktop.front_screen(), input);
    }

    fn picture(&self, desktop: &mut Desktop, screen: Handle) -> Option<Picture> {
        desktop.picture_with(screen, view::draw)
    }

    fn canvas_view(&self, desktop: &Desktop, window: &Window) -> Option<CanvasView> {
        let is_seen = desktop.canvas_window == Some(window.handle) && desktop.layout != Some(Layout::Text);
        is_seen.then(|| view::canvas_view(desktop))
    }

    fn set_layout(&self, desktop: &mut Desktop, layout: Layout) {
        display::set_layout(desktop, layout);
    }
}

/// Resizes the window, and pans and zooms its picture. True if the input is for nothing else.
fn steer_view(machine: &mut Machine, input: Input) -> bool {
    let (is_mouse_free, desktop) = (!machine.wants_mouse(), &mut machine.desktop);
    let (mouse, area) = (desktop.pointer_position(), view::canvas_view(desktop).clip);
    let is_on_picture = area.contains(mouse) && desktop.layout != Some(Layout::Text);
    let (middle, has_requester) = ((area.width / 2, area.height / 2), desktop.has_requester());
    let dragged_from = &mut desktop.states.get_mut::<Canvas>().viewpoint.dragged_from;
    match (input, *dragged_from) {
        (Input::Resize(room), _) => display::resize(desktop, room),
        _ if has_requester => {}
        (Input::Wheel(lines), _) if is_on_picture => {
            view::move_view(desktop, (f64::from(lines) / 9.0).exp2(), mouse, mouse)
        }
        (Input::Shortcut('=' | '+'), _) => view::move_view(desktop, 2.0, middle, middle),
        (Input::Shortcut('-'), _) => view::move_view(desktop, 0.5, middle, middle),
        (Input::Shortcut('0'), _) => view::move_view(desktop, 0.0, middle, middle),
        (Input::Press(button), _) if is_on_picture && (button == Button::Middle || is_mouse_free) => {
            *dragged_from = Some(mouse)
        }
        (Input::Move(to), Some(from)) => {
            *dragged_from = Some(to);
            view::move_view(desktop, 1.0, from, to);
        }
        (Input::Release(_), _) => *dragged_from = None,
        _ => {}
    }
    is_on_picture && matches!(input, Input::Wheel(_))
}
