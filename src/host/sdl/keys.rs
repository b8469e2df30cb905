//! The keys that type no text.

use crate::desktop::Key;
use sdl2::keyboard::{Keycode, Mod};

pub const PASTE: Key = Key::control(b'v');

pub const FULL_SCREEN: Keycode = Keycode::F11;
pub const PACE: Keycode = Keycode::F12;

/// Whether Ctrl is held without Shift.
pub fn is_plain_control(modifiers: Mod) -> bool {
    modifiers.intersects(Mod::LCTRLMOD | Mod::RCTRLMOD) && !modifiers.intersects(Mod::LSHIFTMOD | Mod::RSHIFTMOD)
}

pub fn translate(code: Keycode, modifiers: Mod) -> Option<Key> {
    let shift = modifiers.intersects(Mod::LSHIFTMOD | Mod::RSHIFTMOD);
    // Some keyboards type with AltGr, which arrives as Control and the right Alt.
    let control = modifiers.intersects(Mod::LCTRLMOD | Mod::RCTRLMOD) && !modifiers.contains(Mod::RALTMOD);
    Some(match code {
        Keycode::RETURN | Keycode::KP_ENTER => Key::RETURN,
        _ if code.into_i32() == i32::from(b'\n') => Key::RETURN,
        Keycode::BACKSPACE => Key::BACKSPACE,
        Keycode::DELETE => Key::DELETE,
        // Open-Apple with Escape.
        Keycode::ESCAPE if modifiers.contains(Mod::LALTMOD) => Key::STOP,
        Keycode::ESCAPE => Key::ESCAPE,
        Keycode::TAB => Key::TAB,
        Keycode::INSERT if shift => PASTE,
        Keycode::V if modifiers.intersects(Mod::LGUIMOD | Mod::RGUIMOD) => PASTE,
        Keycode::LEFT if shift => Key::Home,
        Keycode::RIGHT if shift => Key::End,
        Keycode::UP if shift => Key::PageUp,
        Keycode::DOWN if shift => Key::PageDown,
        Keycode::LEFT => Key::Left,
        Keycode::RIGHT => Key::Right,
        Keycode::UP => Key::Up,
        Keycode::DOWN => Key::Down,
        Keycode::HOME => Key::Home,
        Keycode::END => Key::End,
        Keycode::PAGEUP => Key::PageUp,
        Keycode::PAGEDOWN => Key::PageDown,
        _ => Key::control(u8::try_from(code.into_i32()).ok().filter(|letter| control && letter.is_ascii_lowercase())?),
    })
}

/// The letter of a key that is pressed with Alt, which stands for the Amiga key. AltGr is not Alt: it types.
pub fn shortcut(code: Keycode, modifiers: Mod) -> Option<char> {
    let letter = u8::try_from(code.into_i32()).ok().filter(u8::is_ascii_graphic)?;
    modifiers.contains(Mod::LALTMOD).then_some(letter.into())
}

/// The code that Windows has for a key.
pub fn windows_code(code: Keycode) -> Option<u8> {
    match code {
        Keycode::LSHIFT | Keycode::RSHIFT => Some(16),
        Keycode::LCTRL | Keycode::RCTRL => Some(17),
        Keycode::INSERT => Some(45),
        _ => match (code.into_i32() - Keycode::F1.into_i32(), u8::try_from(code.into_i32())) {
            (function @ 0..11, _) => Some(112 + function as u8),
            (_, Ok(letter)) => Key::Char(letter.into()).windows_code(),
            _ => translate(code, Mod::NOMOD)?.windows_code(),
        },
    }
}
