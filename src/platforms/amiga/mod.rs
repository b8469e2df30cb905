//! The Amiga: a Workbench on which programs open their own screens, windows and turtles, with memory and message ports.

mod address_space;
mod message_ports;
mod operations;
mod rexx_command;
mod structures;
mod theme;

pub use operations::OPERATIONS;
pub use rexx_command::RexxCommand;
#[cfg(any(test, fuzzing))]
pub use rexx_command::fuzz_message;

use crate::dialect::Dialect;
use crate::machine::{Machine, Notice, Platform};
use crate::ui::{COMMAND_RECT, Desktop, Flags, Handle, Input, Screen, Theme, Window};

pub struct Amiga;

impl Platform for Amiga {
    fn name(&self) -> &'static str {
        "amiga"
    }

    fn open(&self, machine: &mut Machine, dialect: &Dialect) {
        let (flags, title) = (Flags::DRAG | Flags::DEPTH | Flags::SIZE, dialect.profile.title.clone());
        let mut command = Window::new(Handle::COMMAND, Handle::HOME, COMMAND_RECT, flags, title);
        command.least = (120, 40);
        machine.desktop = Desktop::new(Screen::workbench(), command);
    }

    fn theme(&self) -> &'static Theme {
        &theme::THEME
    }

    fn scripted_input(&self, machine: &mut Machine, input: Input) {
        let screen = machine.desktop.front_screen();
        match input {
            Input::Move((x, y)) => {
                let (across, down) = machine.desktop.screenshot_stretch();
                let front = machine.desktop.screen(screen).filter(|_| !machine.desktop.is_pulled_down());
                let (left, top) = front.map_or((0, 0), |front| front.place_on_monitor().corner());
                let on_monitor =
                    |start: i32, at: i32, stretch: u32| start.saturating_add(at.saturating_mul(stretch as i32));
                machine.input_to_stack(Input::Move((on_monitor(left, x, across), on_monitor(top, y, down))));
            }
            Input::Press(_) | Input::Release(_) => machine.input_to_stack(input),
            _ => machine.input(screen, input),
        }
    }

    fn notice(&self, machine: &mut Machine, notice: Notice) {
        match notice {
            Notice::Speaking(dialect)
                if dialect.profile.computer.host_port
                    && machine.has_port
                    && message_ports::host_port(machine).is_err() =>
            {
                message_ports::open_host_port(machine)
            }
            Notice::Abandoned => message_ports::drop_taken_messages(machine),
            Notice::ShuttingDown => message_ports::answer_taken_messages(machine),
            _ => {}
        }
    }
}
