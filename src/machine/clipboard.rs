//! MSWLogo's stored bitmaps, of which the first is the system's clipboard.
//!
//! Programs animate by cutting and pasting that one, so the clipboard is not touched each time. It is read again only
//! after the user has been in another program, and written at leisure, or as the user leaves for one.

use super::Machine;
use crate::graphics::{Bitmap, Picture};
use crate::ui::Palette;
use std::rc::Rc;
use std::time::{Duration, Instant};

const CLIPBOARD: usize = 0;
const LEISURE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Clipboard {
    /// Whether the first bitmap is known to be no older than the clipboard, and whether it is newer.
    is_current: bool,
    is_owed: bool,
    written: Option<Instant>,
    /// The text that we last put there, unless the user has been in another program since.
    text: Option<String>,
}

impl Machine {
    pub fn stored_bitmap(&mut self, index: usize) -> Option<Rc<Bitmap>> {
        if index == CLIPBOARD
            && !std::mem::replace(&mut self.clipboard.is_current, true)
            && let Some(picture) = self.host.clipboard_picture()
        {
            self.easel.bitmaps.insert(index, Rc::new(picture.to_bitmap(|rgb| Palette::OPAQUE | rgb)));
        }
        self.easel.bitmaps.get(&index).cloned()
    }

    pub fn store_bitmap(&mut self, index: usize, bitmap: Bitmap) {
        self.easel.bitmaps.insert(index, Rc::new(bitmap));
        self.clipboard.is_current |= index == CLIPBOARD;
        self.clipboard.is_owed |= index == CLIPBOARD;
    }

    /// One of our windows has gained the keyboard, or lost it.
    pub(super) fn note_focus(&mut self) {
        self.clipboard.written = None;
        self.update_clipboard();
        (self.clipboard.is_current, self.clipboard.text) = (false, None);
    }

    pub(super) fn update_clipboard(&mut self) {
        if self.clipboard.is_owed
            && self.clipboard.written.is_none_or(|written| written.elapsed() > LEISURE)
            && let Some(bitmap) = self.easel.bitmaps.get(&CLIPBOARD)
        {
            self.host.set_clipboard_picture(&Picture::of(bitmap, |pixel| pixel & 0xFF_FFFF));
            (self.clipboard.is_owed, self.clipboard.written) = (false, Some(Instant::now()));
        }
    }

    pub fn clipboard_text(&mut self) -> String {
        self.clipboard.text.clone().or_else(|| self.host.clipboard_text()).unwrap_or_default()
    }

    pub fn copy_text(&mut self, text: &str) {
        self.clipboard.text = Some(text.to_owned());
        self.clipboard.is_owed = false;
        self.host.set_clipboard(text);
    }
}
