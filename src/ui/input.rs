//! Raw input, and the events that it causes.

use super::tools::Touch;
use super::{Choice, Desktop, Flags, Handle, ToolOutcome, Window};
use crate::graphics::Point;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Key {
    /// Return, Backspace, Delete, Escape, Tab and the control keys are their ASCII characters.
    Char(char),
    Left,
    Right,
    Up,
    Down,
    /// The Home key, or Shift with Left.
    Home,
    /// The End key, or Shift with Right.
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

    /// The code that Windows has for the key that types this.
    pub fn windows_code(self) -> Option<u8> {
        const SIGNS: [(&str, u8); 3] = [(";=,-./`", 186), ("[\\]'", 219), ("\x7F", 46)];
        Some(match self {
            Key::Char(letter @ ('\x08' | '\t' | '\r' | '\x1B' | ' ' | '0'..='9' | 'A'..='Z' | 'a'..='z')) => {
                letter.to_ascii_uppercase() as u8
            }
            Key::Char(sign) => SIGNS.iter().find_map(|(signs, first)| Some(first + signs.find(sign)? as u8))?,
            _ => {
                33 + [Key::PageUp, Key::PageDown, Key::End, Key::Home, Key::Left, Key::Up, Key::Right, Key::Down]
                    .iter()
                    .position(|&key| key == self)? as u8
            }
        })
    }

    /// The letter that is this key when Ctrl is held; otherwise a space.
    pub fn control_letter(self) -> char {
        if let Key::Char(code @ '\x01'..='\x1A') = self { char::from(code as u8 + 0x60) } else { ' ' }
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
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Input {
    /// A key going down or up, by the code that Windows has for it.
    Raw {
        code: u8,
        down: bool,
    },
    /// The desktop window has room for so many pixels.
    Resize(Point),
    Key(Key),
    /// A letter with the Amiga key.
    Shortcut(char),
    Move(Point),
    /// The mouse has left the screen's desktop window.
    Leave,
    Press(Button),
    Release(Button),
    /// The wheel has been turned by so many lines, counted upwards.
    Wheel(i32),
    /// The active window's close gadget, pressed from a script.
    CloseWindow,
    /// One of the active window's menus, picked from a script.
    Pick(Choice),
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
    Menu {
        window: Handle,
        choice: Choice,
    },
    Tool(Handle, ToolOutcome),
    /// A key has gone to the command window.
    Typed,
    /// A button has gone down on a bare screen.
    BarePress(Button),
    Quit,
}

impl Desktop {
    pub fn handle(&mut self, screen: Handle, input: Input) -> Option<Event> {
        self.screen(screen)?;
        if matches!(input, Input::Raw { .. } | Input::Resize(_)) {
            return None;
        }
        if self.requester.is_some() {
            self.answer_requester(screen, input);
            return None;
        }
        let (before, menus) = (self.pointer.screen, self.shown_menus(self.pointer.screen));
        let event = self.browse(screen, input).unwrap_or_else(|| self.route(screen, input));
        if self.pointer.screen != before || self.shown_menus(before) != menus {
            self.screen_mut(before);
            self.screen_mut(screen);
        }
        event
    }

    fn route(&mut self, screen: Handle, input: Input) -> Option<Event> {
        let front_one = |desktop: &Desktop, test: fn(&Window) -> bool| {
            desktop.windows.iter().rfind(|window| window.screen == screen && test(window)).map(|window| window.handle)
        };
        match input {
            Input::Key(key) => return self.key(screen, key),
            Input::Shortcut(letter) => return self.pick_shortcut(screen, letter),
            Input::Pick(choice) => return self.pick_by(screen, |_| Some(choice)),
            Input::Move(point) => return self.move_pointer(screen, point),
            Input::Raw { .. } | Input::Resize(_) => {}
            Input::Leave => self.pointer.moved = false,
            Input::Press(button) => return self.press(button),
            Input::Release(button) => return self.release(button),
            Input::Wheel(lines) => match self.window_under_pointer().filter(|window| window.tool.is_some()) {
                Some(window) => return self.touch_tool(window.handle, Touch::Wheel(lines)),
                None => self.console.scroll(lines as isize),
            },
            Input::CloseWindow => {
                let closable = |window: &Window| window.flags.has(Flags::CLOSE);
                let active = Some(self.active).filter(|&active| self.window(active).is_some_and(closable));
                return self.ask_to_close(active.or_else(|| front_one(self, closable))?);
            }
            Input::CloseScreen if screen == Handle::HOME => return Some(Event::Quit),
            Input::CloseScreen => match front_one(self, |window| window.tool.is_some()) {
                Some(tool) => return self.ask_to_close(tool),
                None => self.close_screen(screen),
            },
        }
        None
    }

    pub(super) fn ask_to_close(&mut self, window: Handle) -> Option<Event> {
        if self.tool(window).is_some() { self.touch_tool(window, Touch::Close) } else { Some(Event::Close(window)) }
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
        if self.tool(window).is_some() {
            return self.touch_tool(window, Touch::Key(key));
        }
        if let Key::Char(letter) = key { Some(Event::Key(letter)) } else { None }
    }
}
