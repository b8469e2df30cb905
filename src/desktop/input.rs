//! Raw input, and the events that it comes to.

use super::{Desktop, Handle};
use crate::graphics::Point;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Key {
    /// Return, Backspace, Delete, Escape, Tab and the control keys are their ASCII characters.
    Char(char),
    Left,
    Right,
    Up,
    Down,
    /// Also Shift with Left.
    Home,
    /// Also Shift with Right.
    End,
    PageUp,
    PageDown,
}

impl Key {
    pub const RETURN: Key = Key::Char('\r');
    pub const BACKSPACE: Key = Key::Char('\x08');
    pub const DELETE: Key = Key::Char('\x7F');
    pub const ESCAPE: Key = Key::Char('\x1B');
    pub const TAB: Key = Key::Char('\t');
    pub const STOP: Key = Key::control(b'g');

    pub const fn control(letter: u8) -> Key {
        Key::Char((letter & 0x1F) as char)
    }

    /// The keys that type a text.
    pub fn typing(text: &str) -> impl Iterator<Item = Key> + use<> {
        let keys: Vec<Key> = text
            .replace("\r\n", "\n")
            .chars()
            .map(|letter| match letter {
                '\n' => Key::RETURN,
                '\t' => Key::Char(' '),
                _ => Key::Char(letter),
            })
            .collect();
        keys.into_iter()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Button {
    Left = 1,
    Right = 2,
    Middle = 3,
}

/// Something done to one screen.
#[derive(Clone, Copy, Debug)]
pub enum Input {
    Key(Key),
    Move(Point),
    Press(Button),
    Release(Button),
    /// Lines upwards.
    Wheel(i32),
    /// The active window's close gadget, pressed from a script.
    CloseWindow,
    /// The desktop window that shows the screen has been asked to close.
    CloseScreen,
}

/// What a program can hear of.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Event {
    Key(char),
    Mouse {
        window: Handle,
        at: Point,
    },
    Close(Handle),
    /// A key has gone to the command window.
    Typed,
    Quit,
}

impl Desktop {
    pub fn handle(&mut self, screen: Handle, input: Input) -> Option<Event> {
        self.screen(screen)?;
        if self.requester.is_some() {
            self.answer_requester(screen, input);
            return None;
        }
        match input {
            Input::Key(key) => self.key(screen, key),
            Input::Move(point) => self.move_pointer(screen, point),
            Input::Press(button) => self.press(button),
            Input::Release(button) => self.release(button),
            Input::Wheel(lines) => {
                self.console.scroll(lines as isize);
                None
            }
            Input::CloseWindow => {
                let closable = |window: &&super::Window| window.flags.has(super::Flags::CLOSE);
                let on_screen = || self.windows.iter().rev().filter(|window| window.screen == screen).find(closable);
                self.window(self.active).filter(closable).or_else(on_screen).map(|window| Event::Close(window.handle))
            }
            Input::CloseScreen if screen == Handle::HOME => Some(Event::Quit),
            Input::CloseScreen => {
                self.close_screen(screen);
                None
            }
        }
    }

    /// Each screen is a desktop window with a keyboard focus of its own, so each remembers where its keys go.
    fn key(&mut self, screen: Handle, key: Key) -> Option<Event> {
        let front = self.windows.iter().rev().find(|window| window.screen == screen).filter(|_| self.wants_keys);
        let window = self.screen(screen)?.last_active.or(front.map(|window| window.handle)).unwrap_or(Handle::COMMAND);
        if window != self.active {
            self.activate(window);
        }
        if window == Handle::COMMAND {
            self.console.press(key);
            return Some(Event::Typed);
        }
        if let Key::Char(letter) = key { Some(Event::Key(letter)) } else { None }
    }
}
