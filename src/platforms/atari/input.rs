//! The Atari's keyboard and paddles.

use super::Atari;
use super::screen::{self, DISPLAY};
use crate::interrupt::Interrupt;
use crate::machine::Machine;
use crate::platforms::atari::formats::atascii;
use crate::ui::{Button, Edit, Input, Key, Layout};

const FULL_TURN: u8 = 247;

// The codes that Windows has for some keys that type nothing.
const SHIFT: u8 = 16;
const CONTROL: u8 = 17;
const BREAK: u8 = 19;
const INSERT: u8 = 45;

pub struct Controls {
    pub paddles: [u8; 8],
    pub paddle_buttons: [bool; 8],
    is_shift_down: bool,
    is_control_down: bool,
}

impl Default for Controls {
    fn default() -> Controls {
        let paddles = [FULL_TURN.div_ceil(2); 8];
        Controls { paddles, paddle_buttons: [false; 8], is_shift_down: false, is_control_down: false }
    }
}

impl Controls {
    pub fn turn_paddle(&mut self, number: usize, turn: u8) {
        self.paddles[number] = turn.min(FULL_TURN);
    }
}

/// The mouse is the first two paddles, with their buttons.
pub fn take(machine: &mut Machine, input: Input) {
    let Some(atari) = machine.desktop.states.find_mut::<Atari>() else { return };
    let controls = &mut atari.controls;
    match input {
        Input::Key(Key::Char(letter)) => press(machine, Key::Char(letter.to_ascii_uppercase())),
        Input::Key(key) => press(machine, key),
        Input::Raw { code: SHIFT, down } => controls.is_shift_down = down,
        Input::Raw { code: CONTROL, down } => controls.is_control_down = down,
        Input::Raw { code: BREAK, down: true } => machine.stop(),
        Input::Raw { code: INSERT, down: true } if controls.is_control_down && atari.editor.is_some() => {
            press(machine, Key::control(b'o'));
        }
        Input::Move((x, y)) => {
            let (left, top) = screen::in_window((0, 0));
            let turn = |at: i32, size: i32| (at * i32::from(FULL_TURN) / (2 * size - 2)).clamp(0, 255) as u8;
            controls.turn_paddle(0, turn(x - left, DISPLAY.width));
            controls.turn_paddle(1, turn(y - top, DISPLAY.height));
        }
        Input::Press(button) | Input::Release(button) => {
            controls.paddle_buttons[button as usize - Button::Left as usize] = matches!(input, Input::Press(_));
        }
        Input::CloseScreen => machine.interrupt.raise(Interrupt::Close),
        _ => {}
    }
}

fn press(machine: &mut Machine, key: Key) {
    let desktop = &mut machine.desktop;
    let is_reading_line = desktop.console.is_reading_line();
    let Some(atari) = Atari::of_mut(desktop) else { return };
    let key = match key {
        Key::BACKSPACE if atari.controls.is_control_down => Key::DELETE,
        Key::BACKSPACE if atari.controls.is_shift_down => Key::control(b'k'),
        _ => key,
    };
    if let Some(editor) = &mut atari.shape_editor {
        if key == Key::ESCAPE {
            atari.shapes[editor.number] = editor.shape;
            atari.shape_editor = None;
        } else {
            editor.press(key);
        }
    } else if let Some(editor) = &mut atari.editor {
        if key == Key::ESCAPE {
            machine.close_screen_editor(true);
        } else if let Some(edit) = edit_of(key) {
            editor.apply(edit, &mut atari.clipped);
        }
    } else {
        match key.control_letter() {
            't' => screen::set_layout(desktop, Layout::Text),
            's' => screen::set_layout(desktop, Layout::Split),
            'f' => screen::set_layout(desktop, Layout::Full),
            'y' if is_reading_line => desktop.console.press(Key::Up),
            _ => desktop.console.press(if is_reading_line { key } else { as_character(key) }),
        }
    }
}

fn edit_of(key: Key) -> Option<Edit> {
    match key.control_letter() {
        'x' => Some(Edit::TextStart),
        'z' => Some(Edit::TextEnd),
        'w' => Some(Edit::PageUp),
        'u' => Some(Edit::Undo),
        _ => Edit::of_key(key),
    }
}

/// The arrows wait in the keyboard's queue as the control characters of their codes, which the prompt ignores.
fn as_character(key: Key) -> Key {
    let arrow = [Key::Up, Key::Down, Key::Left, Key::Right].iter().position(|&arrow| arrow == key);
    arrow.map_or(key, |index| Key::Char((28 + index as u8).into()))
}

/// The character that a program gets for a key.
pub fn character_of(key: char) -> char {
    match key {
        '\n' => key,
        '\x08' => atascii::letter(126),
        '\t' => atascii::letter(127),
        '\x7F' => atascii::letter(254),
        ..' ' => atascii::letter(key as u8),
        _ => key,
    }
}

/// Where the first stick leans: -1 for nowhere, or 0 for up and so on clockwise.
pub fn direction([across, down, _]: [i32; 3]) -> i32 {
    [[7, 0, 1], [6, -1, 2], [5, 4, 3]][(down.signum() + 1) as usize][(across.signum() + 1) as usize]
}
