//! The screens, windows, controls and console that platforms build their desktops from. Input comes in raw and goes out
//! as events; pictures go out finished. Nothing here knows a platform, the evaluator or any device.

pub mod border;
mod compose;
mod console;
mod dock;
mod foreign_letters;
mod input;
mod line_editor;
mod menus;
mod page_editor;
mod pointer;
mod requester;
mod screen;
mod small_computer;
mod stack;
mod text_buffer;
mod theme;
mod tools;
mod window;

pub use console::Console;
pub use dock::Dock;
pub use foreign_letters::{ForeignLetters, draw_letter};
pub use input::{Button, Event, Input, Key};
pub use line_editor::{LineEditor, completions};
pub use menus::{Choice, Entry, Strip};
pub use page_editor::{Edit, PageEditor};
pub use screen::{Palette, Screen, Showing};
pub use text_buffer::TextBuffer;
pub use theme::Theme;
pub use tools::{
    FileRequester, PlatformTool, Tool, ToolContext, ToolOutcome, Touch, controls, fits_pattern, pattern_and_name,
};
pub use window::{Flags, Stamp, Window, merge_in_mode};

use crate::graphics::{DrawMode, Rect};
use crate::states::States;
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

    /// The editor's desktop window, when it has been opened so many times. It belongs to no desktop, so programs never
    /// meet it, and its handle is odd, as no other is.
    pub fn of_editor(openings: u32) -> Handle {
        Handle(u32::MAX - 2 * u32::from(openings as u16))
    }

    pub fn is_editor(self) -> bool {
        self.0 % 2 == 1
    }
}

/// Where the command window starts.
pub const COMMAND_RECT: Rect = Rect::new(0, 11, 550, 189);
const MOST_SCREENS: usize = 64;
const MOST_WINDOWS: usize = 1024;

/// How much of a screen the text takes from the picture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Text,
    Split,
    Full,
}

pub struct Desktop {
    /// The screens, from back to front.
    pub screens: Vec<Screen>,
    /// The windows of all screens together, from back to front.
    pub windows: Vec<Window>,
    pub active: Handle,
    /// How often a screen has been given the keyboard, which the user may since have taken elsewhere.
    pub focus_changes: u32,
    /// The text in the command window.
    pub console: Console,
    /// Whether the console is drawn in the command window. If it is not, the platform shows it in its own way.
    pub draws_console: bool,
    /// The one window that turtles draw in. Where there is none, programs open their own.
    pub canvas_window: Option<Handle>,
    /// `None` if the text and the picture do not share a screen.
    pub layout: Option<Layout>,
    /// Whether the program has drawn, or has chosen a layout.
    pub is_picture_wanted: bool,
    /// Whether every turtle command brings the picture into view, even one that draws nothing.
    pub turtle_commands_show_picture: bool,
    /// The colour of the turtles' triangles.
    pub turtle_colour: u32,
    /// The line of Logo that opens the desktop's own help window, if it has one.
    pub help_command: Option<&'static str>,
    /// What platforms keep for this desktop. It waits with the desktop while another is shown.
    pub states: States,
    /// Whether the program wants keys, so that a screen whose windows are all inactive should not pass them to the
    /// command window.
    pub wants_keys: bool,
    /// Text that is to go to the clipboard.
    pub copied: Option<String>,
    /// The owner of the screens that are opened from now on, unless they name their own.
    pub usual_owner: Option<Handle>,
    /// The screen that can be shown under the first, in its desktop window.
    pub dock: Option<Dock>,
    stack: stack::Stack,
    pointer: Pointer,
    browsing: Option<menus::Browsing>,
    requester: Option<Requester>,
    next_handle: u32,
}

/// The smallest desktop, which stands in until a platform has opened its own.
impl Default for Desktop {
    fn default() -> Desktop {
        let rect = Rect::new(0, 0, 16, 16);
        let screen = Screen::new(Handle::HOME, String::new(), rect, 1, Palette::Direct { background: 0 });
        Desktop::new(screen, Window::new(Handle::COMMAND, Handle::HOME, rect, Flags::BORDERLESS, String::new()))
    }
}

impl Desktop {
    /// A desktop with one screen, and the command window on it.
    pub fn new(mut screen: Screen, mut command: Window) -> Desktop {
        (screen.last_active, command.mask) = (Some(Handle::COMMAND), screen.mask());
        let mut desktop = Desktop {
            screens: vec![screen],
            windows: vec![command],
            active: Handle::COMMAND,
            focus_changes: 0,
            console: Console::new(),
            draws_console: true,
            canvas_window: None,
            layout: None,
            is_picture_wanted: false,
            turtle_commands_show_picture: false,
            turtle_colour: 0,
            help_command: None,
            states: States::default(),
            wants_keys: false,
            copied: None,
            usual_owner: None,
            dock: None,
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

    /// A screen, to be changed. It is marked to be shown again, as is a window that `window_mut` gives.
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

    /// Whether a question is waiting for its answer, and so takes all input.
    pub fn has_requester(&self) -> bool {
        self.requester.is_some()
    }

    pub fn front_screen(&self) -> Handle {
        self.screens.last().map_or(Handle::HOME, |screen| screen.handle)
    }

    /// Opens a screen in front of the others. `None` if there are too many.
    pub fn open_screen(&mut self, make: impl FnOnce(Handle) -> Screen) -> Option<Handle> {
        let handle = self.new_handle().filter(|_| self.screens.len() < MOST_SCREENS)?;
        let screen = make(handle);
        self.screens.push(Screen { owner: screen.owner.or(self.usual_owner), ..screen });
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
        if !self.draws_console {
            self.console.changed = true;
            return;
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
