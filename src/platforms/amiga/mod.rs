//! The Amiga: a Workbench on which programs open their own screens, windows and turtles, with memory and message ports.

mod address_space;
mod formats;
mod message_ports;
mod operations;
mod palette_tool;
mod pointers;
mod rexx_command;
mod structures;
mod theme;

#[cfg(any(test, fuzzing))]
pub use formats::ilbm::fuzz_picture;
pub use rexx_command::RexxCommand;
#[cfg(any(test, fuzzing))]
pub use rexx_command::fuzz_message;

use super::Computer;
use crate::dialect::Dialect;
use crate::graphics::Rect;
use crate::machine::{Description, Machine, Notice, Platform};
use crate::ui::{COMMAND_RECT, Desktop, Flags, Handle, Input, Palette, Screen, Window};

pub const COMPUTER: Computer =
    Computer { platform: &Amiga, operations: operations::OPERATIONS, formats: &formats::FORMATS };

const DESCRIPTION: Description =
    Description { picture_formats: formats::PICTURES, ..Description::plain("amiga", &theme::THEME) };

struct Amiga;

impl Platform for Amiga {
    fn description(&self) -> &'static Description {
        &DESCRIPTION
    }

    fn open(&self, machine: &mut Machine, dialect: &Dialect) {
        let (flags, title) = (Flags::DRAG | Flags::DEPTH | Flags::SIZE, dialect.profile.title.clone());
        let mut command = Window::new(Handle::COMMAND, Handle::HOME, COMMAND_RECT, flags, title);
        command.least = (120, 40);
        let (rect, palette) = (Rect::new(0, 0, 640, 200), Palette::standard(false));
        let mut workbench = Screen::new(Handle::HOME, "Workbench Screen".into(), rect, 2, palette);
        (workbench.lace, workbench.pens) = (false, (1, 2));
        machine.desktop = Desktop::new(workbench, command);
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
                    && machine.options.has_port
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
