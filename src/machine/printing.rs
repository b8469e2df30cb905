//! Showing text: what programs print, errors, and notices for the user.

use super::{Machine, Mode, Notice};
use crate::ui::Layout;
use std::borrow::Cow;

/// What a line at the debugger's prompt prints beyond this many bytes is dropped.
const MOST_CAPTURED: usize = 1 << 16;

impl Machine {
    /// Prints on the screen.
    pub fn print(&mut self, text: &str) {
        if let Some(captured) = &mut self.ide.captured {
            return captured.extend((captured.len() < MOST_CAPTURED).then_some(text));
        }
        self.show_text_pane();
        match self.text_screen() {
            Some(screen) => screen.write(&mut self.desktop, text),
            None => self.desktop.console.write(text),
        }
        self.record(text);
        self.host.print(&self.in_ordinary_characters(text));
        if let Some(screen) = self.text_screen().filter(|_| text.contains('\x07')) {
            screen.ring_bell(self);
        }
    }

    /// Prints what a program prints, which a printer may be taking in place of the screen.
    pub fn output(&mut self, text: &str) {
        if self.files.dribbles_only { self.record(text) } else { self.print(text) }
    }

    /// Text with a text screen's own characters made ordinary.
    fn in_ordinary_characters<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let is_plain = || text.bytes().all(|byte| byte == b'\n' || (32..128).contains(&byte));
        let Some(screen) = self.text_screen().filter(|_| !is_plain()) else { return text.into() };
        text.replace('\r', "\n")
            .chars()
            .filter(|&letter| letter != '\x07')
            .map(|letter| screen.ordinary(letter))
            .collect()
    }

    pub(super) fn show_text_pane(&mut self) {
        if self.desktop.layout == Some(Layout::Full) && self.text_screen().is_none() {
            self.set_layout(Layout::Split);
        }
    }

    pub(super) fn record(&mut self, text: &str) {
        if self.files.dribble.is_some() {
            let text = self.in_ordinary_characters(text);
            self.files.dribble.iter_mut().for_each(|dribble| dribble.write(&text));
        }
    }

    /// Shows an error or a warning. `place` is its file and line.
    pub fn report(&mut self, place: Option<&str>, text: &str) {
        let placed = place.map_or(format!("{text}\n"), |place| format!("{place}: {text}\n"));
        if self.desktop.layout == Some(Layout::Full) && self.mode != Mode::Run {
            self.set_layout(Layout::Split);
        }
        if place.is_some() && self.mode == Mode::Desktop {
            self.announce(Notice::ErrorInFile);
        }
        match self.mode {
            Mode::Run => self.host.print_error(&placed),
            Mode::Transcript => self.print(&format!("{text}\n")),
            Mode::Terminal | Mode::Desktop => {
                let fresh_line = if self.text_cursor().0 > 0 { "\n" } else { "" };
                // Four rows of forty columns have no room for a path.
                let is_cramped = self.text_screen().is_some() && self.mode == Mode::Desktop;
                self.print(&if is_cramped { format!("{fresh_line}{text}\n") } else { format!("{fresh_line}{placed}") });
            }
        }
    }

    /// Tells the user something about this computer, which is no part of a program's output.
    pub fn notice(&mut self, text: &str) {
        if self.mode.is_interactive() {
            self.report(None, text)
        } else {
            self.host.print_error(&format!("powerlogo: {text}\n"))
        }
    }

    /// Moves the text cursor to a column and row, or with `None` clears the text. A program that lays out text, and has
    /// had no use for the canvas, gets the whole window.
    pub fn place_cursor(&mut self, place: Option<(usize, usize)>) {
        if !self.desktop.is_picture_wanted && self.text_screen().is_none() {
            self.set_layout(Layout::Text);
        }
        match (self.text_screen(), place) {
            (Some(screen), _) => screen.place_cursor(&mut self.desktop, place),
            (None, Some((column, row))) => self.desktop.console.set_cursor(column, row),
            (None, None) => self.desktop.console.clear(),
        }
        self.host.place_cursor(place.map(|_| self.text_cursor()));
    }

    /// The column and the row at which text will be printed.
    pub fn text_cursor(&self) -> (usize, usize) {
        self.text_screen().map_or_else(|| self.desktop.console.cursor(), |screen| screen.cursor(&self.desktop))
    }
}
