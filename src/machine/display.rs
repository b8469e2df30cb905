//! The display in use, with its turtles. When the dialect changes, that display waits, as it is, for its return.

use super::scheduler::Callbacks;
use super::{Machine, Notice, OpenTurtle, Platform, TextScreen, Turtles};
use crate::dialect::{Dialect, DisplayKind};
use crate::ui::{Desktop, Layout, Theme};
use crate::value::Heap;
use std::mem::swap;

pub(super) struct Displays {
    /// The platform whose display is in use, and the kind of that display.
    pub platform: &'static dyn Platform,
    pub kind: DisplayKind<'static>,
    pub platforms: Vec<&'static dyn Platform>,
    waiting: Vec<WaitingDisplay>,
}

impl Displays {
    pub fn new(dialect: &'static Dialect, platforms: Vec<&'static dyn Platform>) -> Displays {
        let (platform, kind) = (platform_of(dialect, &platforms), dialect.profile.computer.display());
        Displays { platform, kind, platforms, waiting: Vec::new() }
    }
}

#[derive(Default)]
struct WaitingDisplay {
    kind: DisplayKind<'static>,
    desktop: Desktop,
    turtles: Turtles,
    callbacks: Callbacks,
}

/// # Panics
/// If the profile names no platform, which the tests rule out.
fn platform_of(dialect: &Dialect, platforms: &[&'static dyn Platform]) -> &'static dyn Platform {
    let wanted = &dialect.profile.computer.platform;
    *platforms.iter().find(|platform| platform.description().name == wanted).expect("a profile that names a platform")
}

impl Machine {
    /// Tells every platform of something.
    pub fn announce(&mut self, notice: Notice) {
        for index in 0..self.displays.platforms.len() {
            self.displays.platforms[index].notice(self, notice);
        }
    }

    pub fn platforms(&self) -> &[&'static dyn Platform] {
        &self.displays.platforms
    }

    pub fn theme_of(&self, dialect: &Dialect) -> &'static Theme {
        platform_of(dialect, &self.displays.platforms).description().theme
    }

    pub fn text_screen(&self) -> Option<&'static dyn TextScreen> {
        self.displays.platform.description().text_screen
    }

    pub fn set_layout(&mut self, layout: Layout) {
        self.displays.platform.set_layout(&mut self.desktop, layout);
    }

    /// Brings the picture into view, if there is only text.
    #[inline]
    pub fn show_turtles(&mut self) {
        self.desktop.is_picture_wanted = true;
        if self.desktop.layout == Some(Layout::Text) {
            self.set_layout(Layout::Split);
        }
    }

    /// Applies the settings of a dialect that do not belong to its display: path style, demons, pace and pasting.
    pub(super) fn adopt(&mut self, dialect: &Dialect) {
        self.storage.style = dialect.profile.files.paths;
        self.scheduler.once_per_event = !dialect.profile.control.demon_variables.is_empty();
        self.pace.suit(&dialect.profile);
        self.host.set_control_v_pastes(self.text_screen().is_none());
        self.announce(Notice::Speaking(dialect));
    }

    /// Changes to a dialect's display. The turtles come along, and so does what has been typed. True if it is a new
    /// one.
    pub fn change_display(&mut self, dialect: &'static Dialect) -> bool {
        let display = dialect.profile.computer.display();
        let waiting = self.displays.waiting.iter().position(|other| other.kind == display);
        let is_new = waiting.is_none() && display != self.displays.kind;
        if display != self.displays.kind {
            let mut other = waiting
                .map(|index| self.displays.waiting.swap_remove(index))
                .unwrap_or_else(|| WaitingDisplay { kind: display, ..Default::default() });
            self.displays.platform = platform_of(dialect, &self.displays.platforms);
            self.swap_display(&mut other);
            if is_new {
                self.displays.platform.open(self, dialect);
            }
            self.desktop.take_over_from(&mut other.desktop);
            self.follow(&other.turtles);
            self.displays.waiting.push(other);
            self.frames.display_changes += 1;
            self.frames.shown.clear();
            self.recording.track.iter_mut().for_each(super::screenshot::Track::hide_all);
        }
        self.adopt(dialect);
        is_new
    }

    fn swap_display(&mut self, other: &mut WaitingDisplay) {
        swap(&mut self.displays.kind, &mut other.kind);
        swap(&mut self.desktop, &mut other.desktop);
        swap(&mut self.turtles, &mut other.turtles);
        swap(&mut self.scheduler.callbacks, &mut other.callbacks);
    }

    /// Puts the turtles where those of another display are, with as many more as that needs.
    fn follow(&mut self, old: &Turtles) {
        let has_moved = |open: &OpenTurtle| {
            open.turtle.position != (0.0, 0.0) || open.turtle.heading() != 0.0 || !open.turtle.pen_down
        };
        if self.turtles.all.is_empty() && old.all.iter().any(has_moved) {
            self.open_spare_turtle();
        }
        if old.all.len() > self.turtles.all.len() {
            let selected = self.turtles.selected;
            self.select_turtle(old.all.len() - 1, None);
            self.select_turtle(old.selected.or(selected).unwrap_or(0), None);
            self.turtles.selected = self.turtles.selected.filter(|_| self.desktop.canvas_window.is_some());
        }
        for (open, old) in self.turtles.all.iter_mut().zip(&old.all) {
            (open.turtle.position, open.turtle.pen_down, open.pose) = (old.turtle.position, old.turtle.pen_down, None);
            open.turtle.set_heading(old.turtle.heading());
        }
    }

    pub fn mark(&self, heap: &mut Heap) {
        self.files.mark(heap);
        self.scheduler.callbacks.mark(heap);
        self.displays.waiting.iter().for_each(|other| other.callbacks.mark(heap));
    }
}
