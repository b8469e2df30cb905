//! Handing the host what each desktop window shows.

use super::{CanvasView, Frame, Machine, Mode, Notice, Scene};
use crate::graphics::{Picture, Point, Rect};
use crate::ui::{Handle, Screen, Showing};
use std::time::{Duration, Instant};

/// How often a busy program's writing is handed to the system.
const FLUSH: Duration = Duration::from_millis(250);

/// What the host has been given.
pub(super) struct Frames {
    /// When it was last given what is new, and the screens that there then were.
    pub shown_at: Instant,
    pub shown: Vec<Handle>,
    /// How often its windows have had to be opened afresh.
    pub display_changes: u32,
    flushed_at: Instant,
}

impl Frames {
    pub fn new() -> Frames {
        Frames { shown_at: Instant::now(), shown: Vec::new(), display_changes: 0, flushed_at: Instant::now() }
    }
}

impl Machine {
    /// Hands the host what has been printed and drawn.
    pub fn present(&mut self) {
        self.host.flush();
        if self.frames.flushed_at.elapsed() >= FLUSH {
            self.files.flush(true);
            self.frames.flushed_at = Instant::now();
        }
        if self.mode != Mode::Desktop || self.show_changes() {
            self.frames.shown_at = Instant::now();
        }
    }

    /// False if nothing has changed.
    fn show_changes(&mut self) -> bool {
        self.announce(Notice::BeforeFrame);
        self.place_sprites();
        self.desktop.refit_dock().into_iter().for_each(|(screen, input)| self.input(screen, input));
        // The windows are opened afresh, since their sizes change.
        if self.desktop.take_dock_change() {
            self.frames.display_changes += 1;
            self.desktop.set_one_window(self.desktop.is_one_window());
        }
        let screens: Vec<Handle> = self.desktop.screens.iter().map(|screen| screen.handle).collect();
        let (changed, has_editor_changed) =
            (self.desktop.take_changed(), std::mem::take(&mut self.ide.has_editor_changed));
        if changed.is_empty() && screens == self.frames.shown && !has_editor_changed {
            return false;
        }
        let is_reordered = std::mem::replace(&mut self.frames.shown, screens) != self.frames.shown;
        let mut changed = self.windows_of(&changed);
        if is_reordered && self.desktop.shows_stack() {
            changed = vec![Handle::HOME];
        }
        self.swap_replay();
        let mut frames: Vec<Frame> = changed.into_iter().filter_map(|screen| self.frame(screen)).collect();
        self.swap_replay();
        frames.extend(has_editor_changed.then(|| self.editor_frame()).flatten());
        frames.iter_mut().for_each(|frame| self.add_overlays(frame));
        let scene = Scene {
            screens: self.windows_of(&self.frames.shown),
            editor: self.ide.editor.as_ref().map(|editor| editor.handle),
            frames,
            display: self.frames.display_changes,
            focus_changes: self.desktop.focus_changes,
            is_stack: self.desktop.can_stack(),
        };
        self.host.show(scene);
        true
    }

    /// The screen whose desktop window shows a screen.
    pub fn window_of(&self, screen: Handle) -> Handle {
        if self.desktop.shows_stack() || self.desktop.docked() == Some(screen) { Handle::HOME } else { screen }
    }

    /// The desktop windows of some screens, each in the place of its last screen.
    fn windows_of(&self, screens: &[Handle]) -> Vec<Handle> {
        let mut windows = Vec::new();
        for window in screens.iter().map(|&screen| self.window_of(screen)) {
            windows.retain(|&other| other != window);
            windows.push(window);
        }
        windows
    }

    /// The size of a desktop window in square pixels, if it is open.
    pub fn window_size(&self, window: Handle) -> Option<Point> {
        let size = |rect: Rect| (rect.width, rect.height);
        match window {
            _ if window.is_editor() => self.ide.editor.as_ref().map(|editor| size(editor.picture.bounds())),
            Handle::HOME if self.desktop.shows_stack() => Some(self.desktop.monitor_size()),
            Handle::HOME if self.desktop.docked().is_some() => Some(self.desktop.size_with_dock()),
            _ => self.desktop.screen(window).map(Screen::place_on_monitor).map(size),
        }
    }

    /// Where each window that programs draw in is seen, front first: the window, its desktop window, and its place
    /// there.
    pub fn canvas_views(&self) -> Vec<(Handle, Handle, CanvasView)> {
        let mut views = Vec::new();
        for screen in self.desktop.screens.iter().rev() {
            let (across, down) = (screen.stretch().0 as i32, screen.stretch().1 as i32);
            let (left, top) = if self.desktop.shows_stack() { screen.place_on_monitor().corner() } else { (0, 0) };
            let windows = self.desktop.windows.iter().rev().filter(|window| window.screen == screen.handle);
            for window in windows.filter(|window| window.handle != Handle::COMMAND) {
                let Some(CanvasView { corner, zoom, clip }) = self.displays.platform.canvas_view(&self.desktop, window)
                else {
                    continue;
                };
                let view = CanvasView {
                    corner: (
                        corner.0 * f64::from(across) + f64::from(left),
                        corner.1 * f64::from(down) + f64::from(top),
                    ),
                    zoom: (zoom.0 * f64::from(across), zoom.1 * f64::from(down)),
                    clip: Rect::new(
                        left + clip.x * across,
                        top + clip.y * down,
                        clip.width * across,
                        clip.height * down,
                    ),
                };
                views.push((window.handle, self.window_of(screen.handle), view));
            }
        }
        views
    }

    fn swap_replay(&mut self) {
        for (handle, bitmap) in &mut self.ide.replay {
            let windows = self.desktop.windows.iter_mut().filter(|window| window.handle == *handle);
            windows.for_each(|window| window.swap_bitmap(bitmap));
        }
    }

    /// A desktop window's picture, with how much wider and taller than a square one its pixels are.
    fn window_picture(&mut self, handle: Handle) -> Option<(Picture, (u32, u32))> {
        if self.desktop.shows_stack() {
            return Some((self.desktop.stacked_picture((1, 1)), (1, 1)));
        }
        let mut picture = self.displays.platform.picture(&mut self.desktop, handle)?;
        let docked = self.desktop.docked_in_view().filter(|_| handle == Handle::HOME).map(|screen| screen.handle);
        if let Some(below) = docked.and_then(|docked| self.displays.platform.picture(&mut self.desktop, docked))
            && below.width == picture.width
        {
            picture.height += below.height;
            picture.pixels.extend(below.pixels);
        }
        let screen = self.desktop.screen(handle)?;
        Some(self.desktop.finer_picture(&picture, screen).map_or((picture, screen.stretch()), |finer| (finer, (1, 1))))
    }

    fn frame(&mut self, handle: Handle) -> Option<Frame> {
        let (picture, stretch) = self.window_picture(handle)?;
        let showing = self.desktop.screens.iter_mut().find(|screen| screen.handle == handle)?.showing.take();
        let screen = self.desktop.screen(handle)?;
        let follows_screen = self.desktop.can_stack() && !self.desktop.shows_stack();
        let filming = if self.is_filming() { " (filming)" } else { "" };
        let caption = if handle == Handle::HOME { self.pace.caption() + filming } else { String::new() };
        Some(Frame {
            screen: handle,
            title: screen.title.clone() + &caption,
            stretch,
            offset: if follows_screen { screen.place_on_monitor().corner() } else { (0, 0) },
            showing,
            owner: screen.owner,
            place: screen.is_placed.then_some(screen.rect.corner()),
            is_resizable: screen.is_resizable,
            picture,
        })
    }

    fn editor_frame(&mut self) -> Option<Frame> {
        let editor = self.ide.editor.as_mut()?;
        Some(Frame {
            screen: editor.handle,
            title: editor.title.clone(),
            stretch: (1, 1),
            picture: editor.picture.clone(),
            showing: std::mem::take(&mut editor.wants_front).then_some(Showing::Visible),
            owner: None,
            place: None,
            offset: (0, 0),
            is_resizable: true,
        })
    }

    fn add_overlays(&self, frame: &mut Frame) {
        for overlay in self.ide.overlays.iter().filter(|overlay| overlay.window == frame.screen) {
            if let (across, down @ 2..) | (across @ 2.., down) = std::mem::replace(&mut frame.stretch, (1, 1)) {
                frame.picture = frame.picture.framed((across as usize, down as usize), 0, 0);
            }
            frame.picture.lay(&overlay.bitmap, overlay.corner);
        }
    }
}
