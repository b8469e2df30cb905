//! MSWLogo's Windows desktop: the Screen and the Commander, forms, callbacks, three dimensions, and a PC's devices.

mod clipboard;
mod connections;
mod drawing_state;
mod forms;
mod input;
mod main_window;
mod multimedia;
mod operations;
mod plotter;
mod theme;

use super::Computer;
use crate::dialect::Dialect;
use crate::graphics::{Brush, Edge, Frame, PenMode, Picture, Turtle};
use crate::machine::{CanvasOptions, CanvasView, Description, Look, Machine, Monitor, Notice, Pen, Platform};
use crate::storage::Formats;
use crate::ui::{Desktop, Event, Handle, Input, Window};
use drawing_state::{DrawingState, WHITE};
use main_window::{MainWindow, commander};

pub const COMPUTER: Computer =
    Computer { platform: &MswLogo, operations: operations::OPERATIONS, formats: &Formats::NONE };

const DESCRIPTION: Description = Description::plain("mswlogo", &theme::THEME);

struct MswLogo;

impl Platform for MswLogo {
    fn description(&self) -> &'static Description {
        &DESCRIPTION
    }

    fn open(&self, machine: &mut Machine, _: &Dialect) {
        let options = machine.options.canvas;
        machine.desktop = fitted_desktop(options, machine.host.monitor());
        let Some(window) = machine.desktop.canvas_window.and_then(|canvas| machine.desktop.window(canvas)) else {
            return;
        };
        let (window, middle) = (window.handle, (window.rect.width / 2, window.rect.height / 2));
        let frame = Frame { home: (middle.0.into(), middle.1.into()), scale: (1.0, 1.0), tilt: 0.0, clockwise: true };
        let brush = Brush { back: WHITE, flip: 0xFF_FFFF, ..Brush::solid(Pen::BLACK.colour) };
        let mut turtle =
            Turtle::new(frame, brush, if options.starts_in_perspective { Edge::Window } else { Edge::Wrap });
        (turtle.shown, turtle.shape) = (true, [15.0, 0.0, 15.0]);

        machine.turtles.numbered.specials = drawing_state::specials(machine).into();
        machine.turtles.modes.plotter = Some(machine.desktop.states.get::<DrawingState>().plotter.clone());
        machine.turtles.modes.is_exact = options.is_exact;
        drawing_state::set_perspective(machine, options.starts_in_perspective);
        (machine.scheduler.callbacks.mouse, machine.scheduler.callbacks.pointer) = (middle, middle);
        machine.open_turtle(window, turtle);
    }

    fn input(&self, machine: &mut Machine, screen: Handle, input: Input) -> Option<Event> {
        input::take_input(machine, screen, input)
    }

    fn scripted_input(&self, machine: &mut Machine, input: Input) {
        input::take_scripted_input(machine, input);
    }

    fn picture(&self, desktop: &mut Desktop, screen: Handle) -> Option<Picture> {
        desktop.picture_with(screen, main_window::draw_form)
    }

    fn canvas_view(&self, desktop: &Desktop, window: &Window) -> Option<CanvasView> {
        desktop.states.find::<MainWindow>().filter(|main| main.canvas == window.handle).map(|main| main.viewer.view())
    }

    fn turtle_look(&self, machine: &Machine, index: usize) -> Option<Look> {
        drawing_state::turtle_look(machine, index)
    }

    fn notice(&self, machine: &mut Machine, notice: Notice) {
        match notice {
            Notice::BeforeFrame => clipboard::update_clipboard(machine),
            Notice::FocusChanged => clipboard::note_focus(machine),
            Notice::TextCopied => clipboard::note_copied_text(machine),
            Notice::Silence => multimedia::end_midi_notes(machine),
            _ if !machine.desktop.states.has::<MainWindow>() => {}
            Notice::Speaking(dialect) => {
                commander::set_edall_button(&mut machine.desktop, dialect.profile.computer.edall_button)
            }
            Notice::ErrorInFile => commander::show_commander(&mut machine.desktop),
            Notice::ControlPressed(name) => main_window::press_control(&mut machine.desktop, name)
                .into_iter()
                .for_each(|event| input::hear(machine, event)),
            // The screen's colour, which an eraser has, may have changed since this pen was last used.
            Notice::TurtleSelected if machine.turtles.numbered.pen.mode == PenMode::Erase => {
                let screen = machine.desktop.states.get::<DrawingState>().screen;
                if let Some(open) = machine.turtles.all.get_mut(machine.turtles.selected.unwrap_or(0)) {
                    drawing_state::fit_brush(&mut open.turtle.brush, machine.turtles.numbered.pen, screen);
                }
            }
            Notice::DialogEnded(dialog) => main_window::close_form(&mut machine.desktop, dialog),
            Notice::Idle => machine.scheduler.enabled = true,
            _ => {}
        }
    }
}

/// The Screen and the Commander take most of the monitor's height. A fixed canvas cannot be scrolled, so it is made no
/// larger than can be seen.
fn fitted_desktop(options: CanvasOptions, monitor: Option<Monitor>) -> Desktop {
    const TITLE_AND_MENUS: i32 = 56;
    const ROOM_FOR_EDITOR: i32 = 780;
    let seen = |Monitor { usable: (width, height), .. }| {
        (options.size.0.min(width).max(1), options.size.1.min(height - TITLE_AND_MENUS).max(1))
    };
    let size = monitor.filter(|_| options.is_fixed).map_or(options.size, seen);
    let room = monitor.map_or((0, 0), |Monitor { usable, .. }| (usable.0 - ROOM_FOR_EDITOR, usable.1 * 9 / 10));
    let mut desktop = main_window::new_desktop("MswLogo Screen", size, options.is_fixed, room);
    desktop.dock.iter_mut().for_each(|dock| dock.is_forced = monitor.is_some_and(|monitor| !monitor.can_place_windows));
    desktop
}
