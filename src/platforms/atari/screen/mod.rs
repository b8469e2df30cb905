//! The Atari's one screen: its drawing, its page of text and its two editors.

mod glyphs;
pub mod picture;
mod shape_editor;
mod text;

pub use shape_editor::ShapeEditor;
pub use text::{COLUMNS, ROWS, TextPage};

use super::Atari;
use crate::graphics::{Point, Rect};
use crate::machine::{Machine, TextScreen};
use crate::platforms::atari::formats::atascii;
use crate::ui::{Desktop, Handle, Layout, PageEditor};
use crate::value::marks;
use std::time::Duration;
use text::SPLIT_ROW;

pub const DISPLAY: Rect = Rect::new(0, 0, 320, 192);
/// The drawing, each of whose cells is two pixels of the display each way.
const CELLS: Rect = Rect::new(0, 0, 160, 96);
/// The border that a television has, in the pixels of the desktop window.
const MARGIN: i32 = 16;

/// The pixel of the desktop window that shows one of the display.
pub fn in_window((x, y): Point) -> Point {
    (2 * x + MARGIN, 2 * y + MARGIN)
}

/// A desktop, and the window of its drawing.
pub fn new_desktop(title: &str) -> (Desktop, Handle) {
    let (right, bottom) = in_window((DISPLAY.width, DISPLAY.height));
    let (mut desktop, window) = Desktop::of_small_computer(title, (right + MARGIN, bottom + MARGIN), CELLS);
    desktop.console.return_char = '\n';
    (desktop, window)
}

pub fn set_layout(desktop: &mut Desktop, layout: Layout) {
    desktop.layout = Some(layout);
    if let Some(atari) = Atari::of_mut(desktop).filter(|_| layout != Layout::Text) {
        atari.has_picture = true;
        atari.page.lower_cursor_to(SPLIT_ROW);
    }
}

pub struct AtariText;

impl TextScreen for AtariText {
    fn write(&self, desktop: &mut Desktop, text: &str) {
        if let Some(atari) = Atari::of_mut(desktop) {
            text.chars().for_each(|letter| atari.page.print(letter));
        }
    }

    fn ring_bell(&self, machine: &mut Machine) {
        machine.beep();
    }

    fn ordinary(&self, letter: char) -> char {
        marks::highlighted(letter).map_or(letter, |code| atascii::letter(code & 0x7F))
    }

    fn cursor(&self, desktop: &Desktop) -> (usize, usize) {
        Atari::of(desktop).map_or((0, 0), |atari| atari.page.cursor)
    }

    fn place_cursor(&self, desktop: &mut Desktop, place: Option<(usize, usize)>) {
        let first_row = if desktop.layout == Some(Layout::Text) { 0 } else { SPLIT_ROW };
        match (Atari::of_mut(desktop), place) {
            (Some(atari), Some((column, row))) => atari.page.set_cursor(column, row),
            (Some(atari), None) => atari.page.clear(first_row),
            (None, _) => {}
        }
    }

    fn work_done(&self, desktop: &Desktop) -> [usize; 2] {
        Atari::of(desktop).map_or([0; 2], |atari| [atari.page.written, atari.page.scrolls])
    }

    fn next_flash(&self, _: &Machine) -> Option<Duration> {
        None
    }

    fn open_editor(&self, desktop: &mut Desktop, text: &str) {
        if let Some(atari) = Atari::of_mut(desktop) {
            // The last column is for the arrow of a line that goes on, and the last row is for the editor's name.
            (atari.editor, atari.has_picture) = (Some(PageEditor::new(text, (COLUMNS - 1, ROWS - 1))), false);
        }
    }

    fn insert_in_editor(&self, desktop: &mut Desktop, text: &str) {
        Atari::of_mut(desktop)
            .and_then(|atari| atari.editor.as_mut())
            .into_iter()
            .for_each(|editor| editor.insert(text));
    }

    fn unsaved_text(&self, desktop: &Desktop) -> Option<String> {
        Atari::of(desktop)?.editor.as_ref().filter(|editor| editor.is_changed()).map(PageEditor::text)
    }

    /// The Stop key comes here first, so this is also where the shape editor drops its changes.
    fn close_editor(&self, desktop: &mut Desktop) -> Option<String> {
        let atari = Atari::of_mut(desktop)?;
        atari.shape_editor = None;
        let text = atari.editor.take()?.text();
        atari.frames.awaits_homing = true;
        Some(text)
    }
}
