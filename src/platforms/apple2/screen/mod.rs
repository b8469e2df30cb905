//! The Apple II's one screen, its keyboard and its paddles.

mod editor;
pub mod picture;
mod symbols;
mod text;

pub use editor::Editor;
pub use text::{ROWS, shown_as};

use super::hires::{DotRule, SCREEN};
use crate::graphics::Point;
use crate::ui::{Button, Desktop, Handle, Input, Key, Layout};
use text::{SPLIT_ROW, TextPage};

/// The dark border that a monitor has, in the pixels of the desktop window, which are half a dot each way.
const MARGIN: i32 = 16;

/// What a key can ask of the machine.
pub enum Event {
    /// The editor is to keep its text, and close.
    Edited,
    Bell,
    Help,
    Pause,
    Quit,
}

pub struct Apple {
    /// The window whose bitmap is the high-resolution page.
    pub window: Handle,
    pub dot_rule: DotRule,
    /// Whether the picture is the text page seen as coloured blocks.
    pub is_low_resolution: bool,
    /// The layout that the switch for graphics goes back to.
    pub graphics_layout: Layout,
    /// Whether the turtle has been used, so that there is a picture to show.
    has_picture: bool,
    pub page: TextPage,
    pub editor: Option<Editor>,
    killed: Vec<char>,
    /// Whether the keys are MIT Logo's.
    pub has_mit_keys: bool,
    /// Whether flashing characters are in the phase that looks normal.
    pub flashed: bool,
    /// Whether Ctrl-W has stopped the program until the next key.
    pub held: bool,
    pub paddles: [u8; 4],
    pub buttons: [bool; 3],
}

impl Apple {
    /// The pixel of the desktop window that shows a dot.
    pub fn pixel_of((x, y): Point) -> Point {
        (2 * x + MARGIN, 2 * y + MARGIN)
    }
}

pub fn new_desktop(profile: &crate::dialect::Profile) -> Desktop {
    let (title, has_lower_case) = (&profile.title, !profile.computer.only_capitals);
    let (width, height) = Apple::pixel_of((SCREEN.width, SCREEN.height));
    let (mut desktop, window) = Desktop::of_small_computer(title, (width + MARGIN, height + MARGIN), SCREEN);
    desktop.console.return_char = '\r';
    desktop.states.add(Apple {
        window,
        dot_rule: if has_lower_case { DotRule::Paired } else { DotRule::Trailing },
        is_low_resolution: false,
        graphics_layout: Layout::Split,
        has_picture: false,
        page: TextPage::new(has_lower_case),
        editor: None,
        killed: Vec::new(),
        has_mit_keys: profile.computer.mit_keys,
        flashed: false,
        held: false,
        paddles: [128; 4],
        buttons: [false; 3],
    });
    desktop
}

/// The Apple's state, to be changed. The screen is marked to be shown again.
pub fn apple_mut(desktop: &mut Desktop) -> Option<&mut Apple> {
    desktop.console.changed |= desktop.states.has::<Apple>();
    desktop.states.find_mut::<Apple>()
}

pub fn clear_text(desktop: &mut Desktop) {
    let first_row = if desktop.layout == Some(Layout::Text) { 0 } else { SPLIT_ROW };
    apple_mut(desktop).into_iter().for_each(|apple| apple.page.clear(first_row));
}

pub fn set_layout(desktop: &mut Desktop, layout: Layout) {
    desktop.layout = Some(layout);
    if let Some(apple) = apple_mut(desktop).filter(|_| layout != Layout::Text) {
        (apple.has_picture, apple.graphics_layout) = (true, layout);
        apple.page.cursor.1 = apple.page.cursor.1.max(SPLIT_ROW);
    }
}

/// The mouse is the first two paddles.
pub fn route(desktop: &mut Desktop, input: Input) -> Option<Event> {
    let apple = desktop.states.find_mut::<Apple>()?;
    match input {
        Input::Key(key) => return press_key(desktop, key),
        Input::Move((x, y)) => {
            let turn = |at: i32, size: i32| ((at - MARGIN) * 255 / (2 * size - 2)).clamp(0, 255) as u8;
            apple.paddles[..2].copy_from_slice(&[turn(x, SCREEN.width), turn(y, SCREEN.height)]);
        }
        Input::Press(button) | Input::Release(button) => {
            apple.buttons[button as usize - Button::Left as usize] = matches!(input, Input::Press(_));
        }
        Input::Shortcut('a') if apple.editor.is_some() => return Some(Event::Edited),
        Input::Shortcut('/' | '?') if apple.editor.is_none() => return Some(Event::Help),
        Input::CloseScreen => return Some(Event::Quit),
        _ => {}
    }
    None
}

fn press_key(desktop: &mut Desktop, key: Key) -> Option<Event> {
    let is_reading_line = desktop.console.is_reading_line();
    let apple = apple_mut(desktop)?;
    let key = match key {
        Key::Char(letter) if !apple.page.has_lower_case => Key::Char(letter.to_ascii_uppercase()),
        _ => key,
    };
    let key = if apple.has_mit_keys { as_lcsi_key(key, apple.editor.is_some(), is_reading_line) } else { key };
    if let Some(editor) = &mut apple.editor {
        return editor.press(key, &mut apple.killed);
    }
    match key.control_letter() {
        'w' => apple.held = !is_reading_line,
        _ if apple.held => apple.held = false,
        'z' => return Some(Event::Pause),
        't' => set_layout(desktop, Layout::Text),
        'l' if apple.has_picture => set_layout(desktop, Layout::Full),
        's' if apple.has_picture => set_layout(desktop, Layout::Split),
        'l' | 's' => {}
        _ => desktop.console.press(if is_reading_line { for_line_editor(key) } else { as_character(key) }),
    }
    None
}

/// The key that does in LCSI's Logo what a key does in MIT's.
fn as_lcsi_key(key: Key, is_editing: bool, is_reading_line: bool) -> Key {
    match (key, key.control_letter()) {
        // The Apple II had no key for a bracket.
        (Key::Char('^'), _) => Key::Char('['),
        (Key::ESCAPE, _) if is_editing || is_reading_line => Key::BACKSPACE,
        (_, 'b') if is_editing => Key::PageUp,
        (_, 'f') if is_editing => Key::PageDown,
        (_, 'f') => Key::control(b'l'),
        (_, 'p') if is_reading_line && !is_editing => Key::Up,
        _ => key,
    }
}

fn for_line_editor(key: Key) -> Key {
    match key.control_letter() {
        'b' => Key::Left,
        'f' | 'u' => Key::Right,
        'd' => Key::DELETE,
        'y' => Key::Up,
        'q' => Key::Char('\\'),
        _ => key,
    }
}

/// An Apple's arrows are control characters.
fn as_character(key: Key) -> Key {
    match key {
        Key::Left => Key::control(b'h'),
        Key::Right => Key::control(b'u'),
        Key::Up => Key::control(b'k'),
        Key::Down => Key::control(b'j'),
        _ => key,
    }
}
