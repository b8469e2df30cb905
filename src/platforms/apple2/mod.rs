//! The Apple II: one screen of text and high-resolution dots, a memory in which that screen is live, a 6502 and disks.

mod formats;
mod hires;
mod memory;
mod operations;
mod plotter;
mod processor;
mod screen;
mod text_screen;
mod theme;

use super::Computer;
use crate::dialect::Dialect;
use crate::graphics::{Brush, Edge, Frame, Picture, Turtle};
use crate::interrupt::Interrupt;
use crate::machine::{CanvasView, Description, Machine, Notice, Platform};
use crate::ui::{self, Desktop, Handle, Input, Layout, Palette, Window};
use formats::dos::volume_number;
use hires::{COLOURS, SCREEN};
use memory::AppleState;
use screen::{Apple, Event, picture};
use std::rc::Rc;

pub const COMPUTER: Computer =
    Computer { platform: &AppleTwo, operations: operations::OPERATIONS, formats: &formats::FORMATS };

const DESCRIPTION: Description =
    Description { text_screen: Some(&text_screen::AppleText), ..Description::plain("apple2", &theme::THEME) };

struct AppleTwo;

impl Platform for AppleTwo {
    fn description(&self) -> &'static Description {
        &DESCRIPTION
    }

    fn open(&self, machine: &mut Machine, dialect: &Dialect) {
        machine.desktop = screen::new_desktop(&dialect.profile);
        let state = machine.states.get_mut::<AppleState>();
        state.disk = [1, 6, machine.storage.drive("D1").map_or(0, |folder| volume_number(&folder))];
        state.help.clone_from(&dialect.wording.greeting);
        let Some(apple) = machine.desktop.states.find::<Apple>() else { return };
        let home = (f64::from(SCREEN.width / 2), f64::from(SCREEN.height / 2));
        let frame = Frame { home, scale: (1.0, 0.8), tilt: 0.0, clockwise: true };
        let mut turtle = Turtle::new(frame, Brush::solid(1), Edge::Wrap);
        (turtle.shown, turtle.shape) = (true, [8.0, 0.0, 4.0]);
        turtle.plotter = Some(Rc::new(apple.dot_rule));
        machine.open_turtle(apple.window, turtle);
    }

    fn input(&self, machine: &mut Machine, screen: Handle, input: Input) -> Option<ui::Event> {
        if machine.desktop.has_requester() || machine.desktop.screen(screen).is_none() {
            return machine.desktop.handle(screen, input);
        }
        match screen::route(&mut machine.desktop, input)? {
            Event::Edited => _ = machine.close_screen_editor(true),
            Event::Bell => memory::ring_bell(machine),
            Event::Help => machine.print(&machine.states.get::<AppleState>().help.clone()),
            Event::Pause => machine.scheduler.wants_pause = true,
            Event::Quit => machine.interrupt.raise(Interrupt::Close),
        }
        None
    }

    fn scripted_input(&self, machine: &mut Machine, input: Input) {
        let input = if let Input::Move(dot) = input { Input::Move(Apple::pixel_of(dot)) } else { input };
        machine.input(machine.desktop.front_screen(), input);
    }

    fn picture(&self, desktop: &mut Desktop, screen: Handle) -> Option<Picture> {
        // The flashing cursor asks for a picture several times a second, so the desktop's composing is skipped unless a
        // question is shown.
        if !desktop.has_requester() {
            desktop.console.changed = false;
            return picture::monitor_picture(desktop);
        }
        desktop.picture_with(screen, |desktop, _| {
            Some(picture::monitor_picture(desktop)?.to_bitmap(|rgb| Palette::OPAQUE | rgb))
        })
    }

    fn canvas_view(&self, desktop: &Desktop, window: &Window) -> Option<CanvasView> {
        let shown = desktop.screen(window.screen).filter(|_| desktop.layout != Some(Layout::Text))?;
        Some(CanvasView::magnified(Apple::pixel_of((0, 0)), 2.0, shown.bounds()))
    }

    fn screenshot(&self, machine: &mut Machine, _: bool) -> Picture {
        screen::apple_mut(&mut machine.desktop).into_iter().for_each(|apple| apple.flashed = false);
        machine.place_sprites();
        picture::screenshot(&machine.desktop).unwrap_or_else(|| machine.desktop.screenshot())
    }

    fn set_layout(&self, desktop: &mut Desktop, layout: Layout) {
        screen::set_layout(desktop, layout);
    }

    fn pens(&self, _: &Desktop) -> Vec<(u32, u32)> {
        (0..6).zip(COLOURS).collect()
    }

    fn notice(&self, machine: &mut Machine, notice: Notice) {
        let Some(apple) = machine.desktop.states.find_mut::<Apple>() else { return };
        match notice {
            Notice::Tick => memory::obey_hold(machine),
            Notice::BeforeFrame => text_screen::update_flash(machine),
            Notice::PaddleTurned(number, turn) => apple.paddles[number] = turn,
            _ => {}
        }
    }
}
