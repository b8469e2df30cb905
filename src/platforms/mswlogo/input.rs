//! Turning keys, the mouse and the use of controls into callbacks and commands.

use super::main_window::{self, Event, MainWindow, commander, view};
use crate::interrupt::Interrupt;
use crate::machine::{Cause, Machine, Mode};
use crate::ui::{self, Button, Handle, Input, Key};

/// Input for a screen that is no form, such as a file requester's, is left to the desktop.
pub fn take_input(machine: &mut Machine, screen: Handle, input: Input) -> Option<ui::Event> {
    let is_form = machine.desktop.states.find::<MainWindow>().is_some_and(|main| main.form(screen).is_some());
    if !is_form || (machine.desktop.has_requester() && !matches!(input, Input::Resize(_))) {
        return machine.desktop.handle(screen, input);
    }
    let event = main_window::route(&mut machine.desktop, screen, input)?;
    hear(machine, event);
    None
}

/// A script's keys also go down and up, and its coordinates are those of the canvas.
pub fn take_scripted_input(machine: &mut Machine, input: Input) {
    match input {
        Input::Key(key) => {
            let screen = main_window::scripted_focus(&machine.desktop, wants_screen_keys(machine));
            let raw = |down| key.windows_code().map(|code| Input::Raw { code, down });
            [raw(true), Some(input), raw(false)].into_iter().flatten().for_each(|input| machine.input(screen, input));
        }
        Input::Move(_) | Input::Press(_) | Input::Release(_) => {
            view::point_at_canvas(&mut machine.desktop, input).into_iter().for_each(|event| hear(machine, event));
        }
        Input::Pick(_) => machine.input(Handle::HOME, input),
        _ => machine.input(machine.desktop.front_screen(), input),
    }
}

fn wants_screen_keys(machine: &Machine) -> bool {
    [Cause::Typed, Cause::KeyDown, Cause::KeyUp].into_iter().any(|cause| machine.scheduler.callbacks.has(cause))
}

/// What is typed at the Screen goes to the Commander, unless the program wants it.
pub fn hear(machine: &mut Machine, event: Event) {
    let side = |button| if button == Button::Left { 0 } else { 2 };
    match event {
        Event::Control(id) => machine.call_back(Cause::Control(id), None),
        Event::Command(line) => machine.call_back(Cause::Command(line), None),
        Event::Yield(yields) => machine.scheduler.callbacks.held = !yields,
        Event::Execute => machine.call_back(Cause::Execute, None),
        Event::EarlyReturn if machine.mode == Mode::Desktop && !machine.keyboard.has_been_polled => machine.beep(),
        Event::Halt => machine.stop(),
        Event::OnCanvas(Input::Key(key)) if !wants_screen_keys(machine) => {
            commander::type_in_commander(&mut machine.desktop, key)
        }
        Event::OnCanvas(Input::Key(Key::Char(letter))) => machine.call_back(Cause::Typed, Some(letter.into())),
        Event::OnCanvas(Input::Raw { code, down }) => {
            machine.call_back(if down { Cause::KeyDown } else { Cause::KeyUp }, Some(code.into()))
        }
        Event::OnCanvas(Input::Move(at)) => {
            machine.scheduler.callbacks.pointer = at;
            machine.call_back(Cause::MOUSE_MOVE, None)
        }
        Event::Quit => machine.interrupt.raise(Interrupt::Close),
        Event::OnCanvas(Input::Press(button)) if button != Button::Middle => {
            machine.call_back(Cause::Mouse(side(button)), None)
        }
        Event::OnCanvas(Input::Release(button)) if button != Button::Middle => {
            machine.call_back(Cause::Mouse(side(button) + 1), None)
        }
        _ => {}
    }
}
