//! The desktop of a small computer, whose platform draws the text and the picture on one screen by itself.

use super::{Desktop, Flags, Handle, Layout, Palette, Screen, Window};
use crate::graphics::{Point, Rect};

impl Desktop {
    /// A desktop whose window has a size, and which begins by showing text; and the window of its canvas.
    pub fn of_small_computer(title: &str, (width, height): Point, canvas: Rect) -> (Desktop, Handle) {
        let (whole, flags) = (Rect::new(0, 0, width, height), Flags::BORDERLESS);
        let screen = Screen::new(Handle::HOME, title.into(), whole, 25, Palette::Direct { background: 0 });
        let mut desktop = Desktop::new(screen, Window::new(Handle::COMMAND, Handle::HOME, whole, flags, String::new()));
        let window = desktop.open_window(Handle::HOME, canvas, flags, String::new()).expect("room for one window");
        (desktop.canvas_window, desktop.layout) = (Some(window), Some(Layout::Text));
        (desktop.console.echoes, desktop.draws_console, desktop.turtle_commands_show_picture) = (false, false, true);
        (desktop, window)
    }
}
