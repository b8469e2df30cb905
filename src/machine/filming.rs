//! Filming the picture, with its turtles, by the program's clock.

use super::Machine;
use crate::graphics::{Film, Picture};
use crate::storage;
use crate::ui::Handle;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub struct Filming {
    film: Film,
    path: PathBuf,
    /// When it began, and when the next frame does.
    start: Duration,
    next: Duration,
}

impl Machine {
    pub fn is_filming(&self) -> bool {
        self.filming.is_some()
    }

    /// Starts a film for a file that the user has named. The file is written when the film ends.
    pub fn start_film(&mut self, path: &Path) -> io::Result<()> {
        let (path, now) = (std::path::absolute(path)?, self.clock.now());
        path.parent().unwrap_or(&path).metadata()?;
        self.filming = Some(Filming { film: Film::start()?, path, start: now, next: now });
        // Marks the screen as changed, so that its title is shown again.
        self.desktop.screen_mut(Handle::HOME);
        Ok(())
    }

    /// Ends the film, if there is one, and gives its path and whether it was saved.
    pub fn end_film(&mut self) -> Option<(PathBuf, io::Result<()>)> {
        self.film_until(None);
        let Filming { film, path, .. } = self.filming.take()?;
        self.desktop.screen_mut(Handle::HOME);
        let saved = film.finish().and_then(|mut file| storage::replace_with(&path, &mut file));
        Some((path, saved))
    }

    /// Films the picture if a frame begins by `time`, until which the picture will not change. `None` always films it.
    #[inline]
    pub(super) fn film_until(&mut self, time: Option<Duration>) {
        if self.filming.as_ref().is_some_and(|filming| time.is_none_or(|time| time >= filming.next)) {
            let (picture, now) = (self.film_picture(), self.clock.now());
            let Some(Filming { film, start, next, .. }) = &mut self.filming else { return };
            let elapsed = now.saturating_sub(*start);
            film.add(elapsed, picture);
            *next = *start + Film::FRAME * ((elapsed.as_millis() / Film::FRAME.as_millis()) as u32).saturating_add(1);
        }
    }

    /// The screenshot with its turtles, and with square pixels.
    fn film_picture(&mut self) -> Picture {
        let picture = self.screenshot_with_turtles();
        let (across, down) = if self.desktop.can_stack() { self.desktop.screenshot_stretch() } else { (1, 1) };
        if (across, down) == (1, 1) { picture } else { picture.framed((across as usize, down as usize), 0, 0) }
    }
}
