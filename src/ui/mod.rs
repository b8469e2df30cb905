//! Screens and windows, as Intuition has them. Input comes in raw and goes out as events; pictures go out finished.
//! Nothing here knows the evaluator or any device.

mod apple;
mod border;
mod canvas;
mod compose;
mod console;
mod forms;
mod input;
mod line_editor;
mod menus;
mod pointer;
mod requester;
mod screen;
mod stack;
mod studio;
mod tools;
mod window;

pub use apple::{Apple, Editor as AppleEditor, ROWS as APPLE_ROWS, shown_as};
pub use canvas::{COLOURS, Canvas, Colour, Layout};
pub use console::Console;
pub use forms::{Control, Form, Sort};
pub use input::{Button, Event, Input, Key};
pub use line_editor::completions;
pub use menus::{Choice, Entry, Strip};
pub use screen::{Palette, Screen, Showing};
pub use studio::Studio;
pub use tools::{Editor, FileRequester, PaletteTool, Tool, Verdict};
pub use window::{Flags, Stamp, Window, merge_in_mode};

use crate::graphics::{DrawMode, Rect};
use pointer::Pointer;
use requester::Requester;

/// A screen, window, turtle or file. It is an address, because Power LOGO shows it to programs as a pointer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Handle(pub u32);

impl Handle {
    pub const FIRST: u32 = 0x1000_0000;
    /// Room for the largest structure that programs peek into.
    pub const SPACING: u32 = 512;
    /// The screen that is there from the start: the Workbench, or the one that holds the canvas.
    pub const HOME: Handle = Handle(Handle::FIRST);
    pub const COMMAND: Handle = Handle(Handle::FIRST + Handle::SPACING);
}

/// Where the command window starts.
pub const COMMAND_RECT: Rect = Rect::new(0, 11, 550, 189);
const MOST_SCREENS: usize = 64;
const MOST_WINDOWS: usize = 1024;

pub struct Desktop {
    /// From back to front.
    pub screens: Vec<Screen>,
    /// From back to front, those of all screens together.
    pub windows: Vec<Window>,
    pub active: Handle,
    /// The text in the command window.
    pub console: Console,
    pub canvas: Option<Canvas>,
    pub apple: Option<Box<Apple>>,
    pub studio: Option<Box<Studio>>,
    /// Whether the program wants keys, so that a screen whose windows are all inactive should not pass them to the
    /// command window.
    pub wants_keys: bool,
    /// Text that is to go to the clipboard.
    pub copied: Option<String>,
    stack: stack::Stack,
    pointer: Pointer,
    browsing: Option<menus::Browsing>,
    requester: Option<Requester>,
    next_handle: u32,
}

impl Desktop {
    /// The Workbench screen, with the command window on it.
    pub fn workbench(title: &str) -> Desktop {
        let flags = Flags::DRAG | Flags::DEPTH | Flags::SIZE;
        let mut command = Window::new(Handle::COMMAND, Handle::HOME, COMMAND_RECT, flags, title.into());
        command.least = (120, 40);
        Desktop::new(Screen::workbench(), command)
    }

    fn new(mut screen: Screen, mut command: Window) -> Desktop {
        (screen.last_active, command.mask) = (Some(Handle::COMMAND), screen.mask());
        let mut desktop = Desktop {
            screens: vec![screen],
            windows: vec![command],
            active: Handle::COMMAND,
            console: Console::new(),
            canvas: None,
            apple: None,
            studio: None,
            wants_keys: false,
            copied: None,
            stack: Default::default(),
            pointer: Pointer::default(),
            browsing: None,
            requester: None,
            next_handle: Handle::COMMAND.0,
        };
        desktop.fit_console();
        desktop
    }

    /// An address that nothing has had before, so that a pointer to what has been closed stays bad.
    pub fn new_handle(&mut self) -> Option<Handle> {
        self.next_handle = self.next_handle.checked_add(Handle::SPACING)?;
        Some(Handle(self.next_handle))
    }

    pub fn screen(&self, handle: Handle) -> Option<&Screen> {
        self.screens.iter().find(|screen| screen.handle == handle)
    }

    /// Asking for a screen or a window to change has it shown again.
    pub fn screen_mut(&mut self, handle: Handle) -> Option<&mut Screen> {
        let screen = self.screens.iter_mut().find(|screen| screen.handle == handle)?;
        screen.changed = true;
        Some(screen)
    }

    pub fn window(&self, handle: Handle) -> Option<&Window> {
        self.windows.iter().find(|window| window.handle == handle)
    }

    #[inline]
    pub fn window_mut(&mut self, handle: Handle) -> Option<&mut Window> {
        let window = self.windows.iter_mut().find(|window| window.handle == handle)?;
        window.changed = true;
        Some(window)
    }

    pub fn command_window(&self) -> &Window {
        self.window(Handle::COMMAND).expect("the command window never closes")
    }

    pub fn front_screen(&self) -> Handle {
        self.screens.last().map_or(Handle::HOME, |screen| screen.handle)
    }

    /// Opens a screen in front of the others. `None` if there are too many.
    pub fn open_screen(&mut self, make: impl FnOnce(Handle) -> Screen) -> Option<Handle> {
        let handle = self.new_handle().filter(|_| self.screens.len() < MOST_SCREENS)?;
        self.screens.push(make(handle));
        Some(handle)
    }

    /// Closes a screen and its windows. The command window goes back to the Workbench.
    pub fn close_screen(&mut self, handle: Handle) {
        if handle == Handle::HOME {
            return;
        }
        if self.command_window().screen == handle {
            self.move_command_window(Handle::HOME, COMMAND_RECT);
        }
        while let Some(window) = self.windows.iter().find(|window| window.screen == handle) {
            self.close_window(window.handle);
        }
        self.screens.retain(|screen| screen.handle != handle);
    }

    /// Opens a window, made to fit its screen. `None` if there are too many.
    pub fn open_window(&mut self, screen: Handle, rect: Rect, flags: Flags, title: String) -> Option<Handle> {
        let (bounds, mask) = self.screen(screen).map(|screen| (screen.bounds(), screen.mask()))?;
        let handle = self.new_handle().filter(|_| self.windows.len() < MOST_WINDOWS)?;
        let mut window = Window::new(handle, screen, fit(rect, bounds), flags, title);
        window.mask = mask;
        self.windows.push(window);
        self.raise_window(handle, true);
        if flags.has(Flags::ACTIVATE) {
            self.activate(handle);
        }
        Some(handle)
    }

    pub fn close_window(&mut self, handle: Handle) {
        let Some(screen) = self.window(handle).filter(|_| handle != Handle::COMMAND).map(|window| window.screen) else {
            return;
        };
        self.windows.retain(|window| window.handle != handle);
        self.leave_screen(handle, screen);
        if self.active == handle {
            self.activate(Handle::COMMAND);
        }
    }

    fn leave_screen(&mut self, window: Handle, screen: Handle) {
        if let Some(screen) = self.screen_mut(screen) {
            screen.last_active.take_if(|last| *last == window);
        }
    }

    pub fn activate(&mut self, handle: Handle) {
        self.window_mut(self.active);
        let Some(screen) = self.window_mut(handle).map(|window| window.screen) else { return };
        self.active = handle;
        self.console.changed = true;
        if let Some(screen) = self.screen_mut(screen) {
            screen.last_active = Some(handle);
        }
    }

    /// Puts a window in front of the others, or behind them. Backdrop windows stay behind all that are not.
    pub fn raise_window(&mut self, handle: Handle, to_front: bool) {
        self.window_mut(handle);
        self.windows.sort_by_key(|window| (!window.flags.has(Flags::BACKDROP), (window.handle == handle) == to_front));
    }

    pub fn raise_screen(&mut self, handle: Handle, to_front: bool) {
        self.screen_mut(handle);
        self.screens.sort_by_key(|screen| (screen.handle == handle) == to_front);
    }

    /// Moves and sizes a window, as far as its screen allows.
    pub fn place_window(&mut self, handle: Handle, rect: Rect) {
        let bounds = self.window(handle).and_then(|window| self.screen(window.screen)).map(Screen::bounds);
        if let (Some(bounds), Some(window)) = (bounds, self.window_mut(handle)) {
            window.set_rect(fit(rect, bounds));
        }
        self.fit_console();
    }

    pub fn move_command_window(&mut self, screen: Handle, rect: Rect) {
        let Some(mask) = self.screen(screen).map(Screen::mask) else { return };
        self.leave_screen(Handle::COMMAND, self.command_window().screen);
        if let Some(window) = self.window_mut(Handle::COMMAND) {
            (window.screen, window.mask) = (screen, mask);
        }
        self.place_window(Handle::COMMAND, Rect { width: rect.width.max(60), height: rect.height.max(24), ..rect });
        self.raise_window(Handle::COMMAND, true);
        self.activate(Handle::COMMAND);
    }

    /// Takes the place of another desktop on the display, and the keys that are waiting there.
    pub fn take_over_from(&mut self, old: &mut Desktop) {
        self.set_full_screen(false);
        self.set_one_window(old.is_one_window());
        self.console.take_keys_of(&mut old.console);
        self.fit_console();
    }

    pub fn write_text(&mut self, text: &str) {
        match self.apple_mut() {
            Some(apple) => text.chars().for_each(|letter| apple.page.write(letter)),
            None => self.console.write(text),
        }
    }

    /// The column and the row at which text will be printed.
    pub fn text_cursor(&self) -> (usize, usize) {
        self.apple.as_ref().map_or_else(|| self.console.cursor(), |apple| apple.page.cursor)
    }

    /// Moves the text cursor, or with `None` clears the text.
    pub fn place_text_cursor(&mut self, place: Option<(usize, usize)>) {
        match (self.apple_mut(), place) {
            (Some(apple), Some((column, row))) => apple.page.set_cursor(column, row),
            (Some(apple), None) => apple.clear_text(),
            (None, Some((column, row))) => self.console.set_cursor(column, row),
            (None, None) => self.console.clear(),
        }
    }

    /// Has the console print with its window's pens, mode and font.
    pub fn restyle_console(&mut self) {
        let Window { brush, font, .. } = *self.command_window();
        let console = &mut self.console;
        (console.pens, console.style) = (Some((brush.fore, brush.back)), font.style);
        console.inverse = brush.mode.has(DrawMode::INVERSE);
        self.fit_console();
    }

    /// Gives the console as many rows and columns as its window has room for.
    pub fn fit_console(&mut self) {
        if self.studio.is_some() {
            return self.lay_out_commander();
        }
        let window = self.command_window();
        let area = window.text_area();
        self.console.resize((area.width / window.font.width) as usize, (area.height / window.font.height) as usize);
    }
}

/// The nearest rectangle inside `bounds`.
fn fit(rect: Rect, bounds: Rect) -> Rect {
    let (width, height) = (rect.width.clamp(1, bounds.width), rect.height.clamp(1, bounds.height));
    Rect::new(rect.x.clamp(0, bounds.width - width), rect.y.clamp(0, bounds.height - height), width, height)
}
