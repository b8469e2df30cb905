//! The Apple II's memory, in which the screen, the keyboard and the speaker are live; and its editor's files.

use super::Machine;
use super::pace::Control;
use crate::audio::Note;
use crate::graphics::hires::{Nib, SCREEN};
use crate::graphics::{Brush, Edge, Frame, Surface, Turtle};
use crate::storage::{Permit, reason};
use crate::ui::{AppleEditor, Layout};
use std::ops::Range;
use std::time::Duration;

pub const HIRES_PAGE: Range<usize> = 0x2000..0x4000;
const TEXT_PAGE: Range<usize> = 0x400..0x800;
// The monitor's cursor, and the mask of what it prints.
const COLUMN: usize = 36;
const ROW: usize = 37;
const MASK: usize = 50;
const KEYBOARD: usize = 0xC000;
const STROBE: usize = 0xC010;
pub(super) const SPEAKER: usize = 0xC030;
// Graphics or text; then all of the screen, or all but four rows.
const GRAPHICS: usize = 0xC050;
const TEXT: usize = 0xC051;
const UNMIXED: usize = 0xC052;
const MIXED: usize = 0xC053;
const LOW_RESOLUTION: usize = 0xC056;
const HIGH_RESOLUTION: usize = 0xC057;
const BUTTONS: Range<usize> = 0xC061..0xC064;

#[derive(Default)]
pub struct AppleState {
    /// Main and auxiliary memory, made when first written.
    banks: [Vec<u8>; 2],
    last_key: u8,
    /// The file in the editor.
    edited: Option<Permit>,
    /// The text of an edit that was stopped, for `edit` to take up again.
    pub abandoned: Option<String>,
    /// What the help key shows.
    pub help: String,
    /// The drive, slot and volume number in use.
    pub disk: [u8; 3],
    /// The original's source of random numbers, once `rerandom` has started it.
    pub generator: Option<super::Generator>,
    /// When the machine code that has been run would have ended on an Apple.
    pub(super) code_ends: Duration,
}

impl Machine {
    pub(super) fn open_apple_turtle(&mut self) {
        let Some(apple) = &self.desktop.apple else { return };
        let home = (f64::from(SCREEN.width / 2), f64::from(SCREEN.height / 2));
        let frame = Frame { home, scale: (1.0, 0.8), tilt: 0.0, clockwise: true };
        let mut turtle = Turtle::new(frame, Brush::solid(1), Edge::Wrap);
        (turtle.shown, turtle.shape) = (true, [8.0, 0.0, 4.0]);
        turtle.plotter = Some(if apple.nib == Nib::Paired { &Nib::Paired } else { &Nib::Trailing });
        self.open_turtle(apple.window, turtle);
    }

    fn hires_page(&mut self) -> Option<Surface<'_>> {
        let window = self.desktop.apple.as_ref()?.window;
        Some(self.desktop.window_mut(window)?.surface())
    }

    /// Bank 0 is main memory, and 1 auxiliary.
    pub fn examine(&mut self, bank: usize, address: usize) -> u8 {
        self.touch_switch(address);
        let live = match (bank, address) {
            (_, KEYBOARD) => {
                let key = self.peek_key();
                self.apple.last_key = key.map_or(self.apple.last_key, |key| key as u8 & 0x7F);
                Some(self.apple.last_key | u8::from(key.is_some()) << 7)
            }
            _ if BUTTONS.contains(&address) => Some(u8::from(self.is_button_down(address - BUTTONS.start)) << 7),
            (0, _) if HIRES_PAGE.contains(&address) => {
                self.hires_page().and_then(|page| page.hires_byte(address - HIRES_PAGE.start))
            }
            _ => self.desktop.apple.as_ref().and_then(|apple| match (bank, address) {
                (0, COLUMN) => Some(apple.page.cursor.0 as u8),
                (0, ROW) => Some(apple.page.cursor.1 as u8),
                (0, MASK) => Some(apple.page.mask),
                _ => apple.page.banks[bank].get(address.wrapping_sub(TEXT_PAGE.start)).copied(),
            }),
        };
        live.or(self.apple.banks[bank].get(address).copied()).unwrap_or(0)
    }

    pub fn deposit(&mut self, bank: usize, address: usize, byte: u8) {
        self.touch_switch(address);
        self.apple.banks[bank].resize(1 << 16, 0);
        self.apple.banks[bank][address] = byte;
        if let Some(mut page) = self.hires_page().filter(|_| bank == 0 && HIRES_PAGE.contains(&address)) {
            page.set_hires_byte(address - HIRES_PAGE.start, byte);
        }
        let Some(page) = self.desktop.apple_mut().map(|apple| &mut apple.page) else { return };
        match (bank, address) {
            (0, COLUMN) => page.set_cursor(byte.into(), page.cursor.1),
            (0, ROW) => page.set_cursor(page.cursor.0, byte.into()),
            (0, MASK) => page.mask = byte,
            _ if TEXT_PAGE.contains(&address) => page.banks[bank][address - TEXT_PAGE.start] = byte,
            _ => {}
        }
    }

    /// Some addresses do something whenever they are read or written.
    fn touch_switch(&mut self, address: usize) {
        match address {
            STROBE if self.peek_key().is_some() => drop(self.read_key()),
            SPEAKER => {
                let (start, _) = self.play(vec![Note::tone(1000.0, Duration::from_millis(1))]);
                self.linger_until(start);
            }
            GRAPHICS..=HIGH_RESOLUTION => self.touch_screen_switch(address),
            _ => {}
        }
    }

    fn touch_screen_switch(&mut self, address: usize) {
        let Some(apple) = self.desktop.apple_mut() else { return };
        let shows_text = address == TEXT || (apple.layout == Layout::Text && address != GRAPHICS);
        match address {
            UNMIXED => apple.graphics_layout = Layout::Full,
            MIXED => apple.graphics_layout = Layout::Split,
            LOW_RESOLUTION | HIGH_RESOLUTION => apple.is_low_resolution = address == LOW_RESOLUTION,
            _ => {}
        }
        apple.set_layout(if shows_text { Layout::Text } else { apple.graphics_layout });
    }

    pub(super) fn ring_bell(&mut self) {
        let (start, _) = self.play(vec![Note::tone(1000.0, Duration::from_millis(100))]);
        self.linger_until(start);
    }

    /// The arrow keys turn the first two paddles all the way, unless those are well on their way already.
    pub fn paddle(&mut self, number: usize) -> u8 {
        let turn = self.desktop.apple.as_ref().map_or(0, |apple| apple.paddles[number]);
        self.note_poll(Control::Paddle(number));
        match self.stick_position()[..2].get(number) {
            Some(-1) if turn > 96 => 0,
            Some(1) if turn < 160 => 255,
            _ => turn,
        }
    }

    pub fn is_button_down(&mut self, number: usize) -> bool {
        self.note_poll(Control::Button(number));
        (number == 0 && self.stick_position()[2] == 1)
            || self.desktop.apple.as_ref().is_some_and(|apple| apple.buttons[number])
    }

    /// Whether the user has asked for a pause since this was last asked.
    pub fn take_pause_key(&mut self) -> bool {
        self.desktop.apple.as_mut().is_some_and(|apple| std::mem::take(&mut apple.wants_pause))
    }

    /// Waits for as long as Ctrl-W holds the program.
    pub(super) fn obey_hold(&mut self) {
        while self.desktop.apple.as_ref().is_some_and(|apple| apple.held) {
            if self.interrupt.is_raised() || !self.wait(None) {
                self.desktop.apple.iter_mut().for_each(|apple| apple.held = false);
            }
        }
    }

    pub(super) fn open_apple_editor(&mut self, file: Permit, text: &str) {
        let text = self.apple.abandoned.take().unwrap_or(text.into());
        self.apple.edited = Some(file);
        if let Some(apple) = self.desktop.apple_mut() {
            apple.editor = Some(AppleEditor::new(&text, apple.page.columns));
        }
    }

    /// Closes the editor, if it is open. Text that is not kept, or cannot be, is there for the next `edit`.
    pub fn close_apple_editor(&mut self, keep: bool) -> bool {
        let Some(editor) = self.desktop.apple_mut().and_then(|apple| apple.editor.take()) else { return false };
        self.desktop.set_layout(Layout::Text);
        let written = self.apple.edited.take().filter(|_| keep).map(|file| file.write_text(&editor.text(), false));
        if let Some(Err(error)) = &written {
            self.report(None, &format!("The text could not be saved: {}. EDIT goes back to it.", reason(error)));
        }
        self.tools.edit_cancelled = !matches!(written, Some(Ok(())));
        if !self.tools.edit_cancelled && !self.tools.edit_awaited {
            self.call_back(super::Cause::Edited, None);
        }
        self.apple.abandoned = self.tools.edit_cancelled.then(|| editor.text());
        true
    }
}
