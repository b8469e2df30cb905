//! The keys that type no text.

use crate::ui::Key;
use sdl2::event::Event;
use sdl2::keyboard::{Keycode, Mod, Scancode};

pub const PASTE: Key = Key::control(b'v');

pub const FULL_SCREEN: Keycode = Keycode::F11;
pub const PACE: Keycode = Keycode::F12;

pub const IS_MAC: bool = cfg!(target_os = "macos");

/// The keypad's digits from 0 and its point, each with Windows's code and with the key that it is without Num Lock.
const KEYPAD: [(Keycode, u8, Keycode); 11] = [
    (Keycode::KP_0, 96, Keycode::INSERT),
    (Keycode::KP_1, 97, Keycode::END),
    (Keycode::KP_2, 98, Keycode::DOWN),
    (Keycode::KP_3, 99, Keycode::PAGEDOWN),
    (Keycode::KP_4, 100, Keycode::LEFT),
    (Keycode::KP_5, 101, Keycode::CLEAR),
    (Keycode::KP_6, 102, Keycode::RIGHT),
    (Keycode::KP_7, 103, Keycode::HOME),
    (Keycode::KP_8, 104, Keycode::UP),
    (Keycode::KP_9, 105, Keycode::PAGEUP),
    (Keycode::KP_PERIOD, 110, Keycode::DELETE),
];

/// In a layout of another alphabet, such as Russian or Greek, a key's shortcut is that of the American key in its
/// place.
pub fn in_latin(mut event: Event) -> Event {
    if let Event::KeyDown { scancode: Some(place), keycode, .. } | Event::KeyUp { scancode: Some(place), keycode, .. } =
        &mut event
        && let Some(letter) = american_key(*place)
        && Keycode::from_scancode(Scancode::G).is_none_or(|key| !(0..0x250).contains(&key.into_i32()))
    {
        *keycode = Keycode::from_i32(letter.into());
    }
    event
}

/// What the key in a place types on an American keyboard. Places are numbered as USB numbers them.
fn american_key(place: Scancode) -> Option<u8> {
    match place as usize {
        letter @ 4..=39 => Some(b"abcdefghijklmnopqrstuvwxyz1234567890"[letter - 4]),
        sign @ 45..=56 => Some(b"-=[]\\\\;'`,./"[sign - 45]),
        _ => None,
    }
}

/// The key that one of the keypad stands for while Num Lock is off. A Mac has no Num Lock.
fn without_num_lock(code: Keycode, modifiers: Mod) -> Keycode {
    let is_off = !modifiers.contains(Mod::NUMMOD) && !IS_MAC;
    KEYPAD.iter().find(|&&(key, ..)| key == code && is_off).map_or(code, |&(.., other)| other)
}

/// Whether Ctrl is held without Shift.
pub fn is_plain_control(modifiers: Mod) -> bool {
    modifiers.intersects(Mod::LCTRLMOD | Mod::RCTRLMOD) && !modifiers.intersects(Mod::LSHIFTMOD | Mod::RSHIFTMOD)
}

pub fn translate(code: Keycode, modifiers: Mod) -> Option<Key> {
    let shift = modifiers.intersects(Mod::LSHIFTMOD | Mod::RSHIFTMOD);
    // Some keyboards type with AltGr, which arrives as Control and the right Alt.
    let control = modifiers.intersects(Mod::LCTRLMOD | Mod::RCTRLMOD) && !modifiers.contains(Mod::RALTMOD);
    Some(match without_num_lock(code, modifiers) {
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

/// In the editor an arrow with Shift is still that arrow, since it selects.
pub fn translate_for_editor(code: Keycode, modifiers: Mod) -> Option<Key> {
    translate(code, if code == Keycode::INSERT { modifiers } else { modifiers - Mod::LSHIFTMOD - Mod::RSHIFTMOD })
}

/// The letter of a key that is pressed with Alt, which stands for the Amiga key. AltGr is not Alt: it types. So does a
/// Mac's Option key, and there Command takes Alt's place, but for pasting and quitting.
pub fn shortcut(code: Keycode, modifiers: Mod, is_mac: bool) -> Option<char> {
    let letter = char::from(u8::try_from(code.into_i32()).ok().filter(u8::is_ascii_graphic)?);
    match is_mac {
        true => (modifiers.intersects(Mod::LGUIMOD | Mod::RGUIMOD) && !"qv".contains(letter)).then_some(letter),
        false => modifiers.contains(Mod::LALTMOD).then_some(letter),
    }
}

/// The code that Windows has for a key.
pub fn windows_code(code: Keycode, modifiers: Mod) -> Option<u8> {
    let code = without_num_lock(code, modifiers);
    if let Some(&(_, digit, _)) = KEYPAD.iter().find(|&&(key, ..)| key == code) {
        return Some(digit);
    }
    match code {
        Keycode::CLEAR => Some(12),
        Keycode::LSHIFT | Keycode::RSHIFT => Some(16),
        Keycode::LCTRL | Keycode::RCTRL => Some(17),
        Keycode::PAUSE => Some(19),
        Keycode::CAPSLOCK => Some(20),
        Keycode::INSERT => Some(45),
        Keycode::KP_MULTIPLY => Some(106),
        Keycode::KP_PLUS => Some(107),
        Keycode::KP_MINUS => Some(109),
        Keycode::KP_DIVIDE => Some(111),
        Keycode::NUMLOCKCLEAR => Some(144),
        _ => match (code.into_i32() - Keycode::F1.into_i32(), u8::try_from(code.into_i32())) {
            (function @ 0..11, _) => Some(112 + function as u8),
            (_, Ok(letter)) => Key::Char(letter.into()).windows_code(),
            _ => translate(code, Mod::NOMOD)?.windows_code(),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_a_mac_option_types_and_command_is_for_shortcuts() {
        assert_eq!([true, false].map(|is_mac| shortcut(Keycode::NUM_5, Mod::LALTMOD, is_mac)), [None, Some('5')]);
        let with_command = [Keycode::E, Keycode::Q, Keycode::V].map(|code| shortcut(code, Mod::LGUIMOD, true));
        assert_eq!(with_command, [Some('e'), None, None]);
    }
}
