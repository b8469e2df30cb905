//! The Apple's page of text and its editor, as the rest of the machine uses them.

use super::memory;
use super::screen::{self, Apple, Editor, picture};
use crate::machine::{Machine, TextScreen};
use crate::ui::Desktop;
use std::time::{Duration, Instant};

/// How long an Apple's flashing characters stay in each phase.
const FLASH_MILLISECONDS: u64 = 270;

/// When characters began to flash. They go by real time, even while the program's clock is stopped or virtual.
struct FlashStart(Instant);

impl Default for FlashStart {
    fn default() -> FlashStart {
        FlashStart(Instant::now())
    }
}

/// The phase of flashing characters, and the time until it changes.
fn flash(machine: &Machine) -> (bool, Duration) {
    let now = machine.states.get::<FlashStart>().0.elapsed().as_millis() as u64;
    (now / FLASH_MILLISECONDS % 2 == 1, Duration::from_millis(FLASH_MILLISECONDS - now % FLASH_MILLISECONDS))
}

/// Puts flashing characters in the phase that is due.
pub fn update_flash(machine: &mut Machine) {
    let ((flashed, _), desktop) = (flash(machine), &mut machine.desktop);
    if picture::is_flashing(desktop) && desktop.states.find::<Apple>().is_some_and(|apple| apple.flashed != flashed) {
        screen::apple_mut(desktop).into_iter().for_each(|apple| apple.flashed = flashed);
    }
}

pub struct AppleText;

impl TextScreen for AppleText {
    fn write(&self, desktop: &mut Desktop, text: &str) {
        if let Some(apple) = screen::apple_mut(desktop) {
            text.chars().for_each(|letter| apple.page.write(letter));
        }
    }

    fn ring_bell(&self, machine: &mut Machine) {
        memory::ring_bell(machine);
    }

    fn ordinary(&self, letter: char) -> char {
        screen::shown_as(letter)
    }

    fn cursor(&self, desktop: &Desktop) -> (usize, usize) {
        desktop.states.find::<Apple>().map_or((0, 0), |apple| apple.page.cursor)
    }

    fn place_cursor(&self, desktop: &mut Desktop, place: Option<(usize, usize)>) {
        match place {
            Some((column, row)) => {
                screen::apple_mut(desktop).into_iter().for_each(|apple| apple.page.set_cursor(column, row))
            }
            None => screen::clear_text(desktop),
        }
    }

    fn work_done(&self, desktop: &Desktop) -> [usize; 2] {
        desktop.states.find::<Apple>().map_or([0; 2], |apple| [apple.page.written, apple.page.scrolls])
    }

    fn next_flash(&self, machine: &Machine) -> Option<Duration> {
        picture::is_flashing(&machine.desktop).then(|| flash(machine).1)
    }

    fn open_editor(&self, desktop: &mut Desktop, text: &str) {
        if let Some(apple) = screen::apple_mut(desktop) {
            apple.editor =
                Some(if apple.has_mit_keys { Editor::of_mit } else { Editor::new }(text, apple.page.columns));
        }
    }

    fn insert_in_editor(&self, desktop: &mut Desktop, text: &str) {
        if let Some(editor) = screen::apple_mut(desktop).and_then(|apple| apple.editor.as_mut()) {
            editor.page.insert(text);
        }
    }

    fn unsaved_text(&self, desktop: &Desktop) -> Option<String> {
        desktop
            .states
            .find::<Apple>()?
            .editor
            .as_ref()
            .filter(|editor| editor.page.is_changed())
            .map(|editor| editor.page.text())
    }

    fn close_editor(&self, desktop: &mut Desktop) -> Option<String> {
        screen::apple_mut(desktop)?.editor.take().map(|editor| editor.page.text())
    }
}
