//! MSWLogo's stored bitmaps, of which the first is the system's clipboard.
//!
//! Programs animate by cutting and pasting that one, so the clipboard is not touched each time. It is read again only
//! after the user has been in another program, and written now and then, or as the user leaves for one.

use super::drawing_state::DrawingState;
use crate::graphics::{Bitmap, Picture};
use crate::machine::Machine;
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
}

pub fn stored_bitmap(machine: &mut Machine, index: usize) -> Option<Rc<Bitmap>> {
    if index == CLIPBOARD
        && !std::mem::replace(&mut machine.states.get_mut::<Clipboard>().is_current, true)
        && let Some(picture) = machine.host.clipboard_picture()
    {
        machine
            .desktop
            .states
            .get_mut::<DrawingState>()
            .bitmaps
            .insert(index, Rc::new(picture.to_bitmap(|rgb| Palette::OPAQUE | rgb)));
    }
    machine.desktop.states.get::<DrawingState>().bitmaps.get(&index).cloned()
}

pub fn store_bitmap(machine: &mut Machine, index: usize, bitmap: Bitmap) {
    machine.desktop.states.get_mut::<DrawingState>().bitmaps.insert(index, Rc::new(bitmap));
    machine.states.get_mut::<Clipboard>().is_current |= index == CLIPBOARD;
    machine.states.get_mut::<Clipboard>().is_owed |= index == CLIPBOARD;
}

/// Text has taken the place of the first bitmap on the clipboard.
pub fn note_copied_text(machine: &mut Machine) {
    machine.states.get_mut::<Clipboard>().is_owed = false;
}

/// One of our windows has gained the keyboard, or lost it.
pub fn note_focus(machine: &mut Machine) {
    machine.states.get_mut::<Clipboard>().written = None;
    update_clipboard(machine);
    machine.states.get_mut::<Clipboard>().is_current = false;
}

pub fn update_clipboard(machine: &mut Machine) {
    if machine.states.get_mut::<Clipboard>().is_owed
        && machine.states.get_mut::<Clipboard>().written.is_none_or(|written| written.elapsed() > LEISURE)
        && let Some(bitmap) = machine.desktop.states.get::<DrawingState>().bitmaps.get(&CLIPBOARD)
    {
        machine.host.set_clipboard_picture(&Picture::of(bitmap, |pixel| pixel & 0xFF_FFFF));
        (machine.states.get_mut::<Clipboard>().is_owed, machine.states.get_mut::<Clipboard>().written) =
            (false, Some(Instant::now()));
    }
}
