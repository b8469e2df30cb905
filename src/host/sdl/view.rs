//! The desktop window that shows one screen.

use crate::graphics::Point;
use crate::machine::Frame;
use crate::ui::{Handle, Showing};
use sdl2::pixels::{Color, PixelFormatEnum};
use sdl2::rect::Rect;
use sdl2::surface::Surface;
use sdl2::video::{FullscreenType, Window, WindowPos};
use sdl2::{EventPump, VideoSubsystem};
use std::ops::Range;

/// How far each further screen's window is moved from the one before.
const CASCADE: i32 = 48;
/// About how far down a window manager may move a window, to give it a title.
const TITLE_BAR: i32 = 28;

pub struct View {
    window: Window,
    frame: Frame,
    /// The rows of the frame that the window does not yet show.
    stale: Range<u32>,
    /// Whether the margin around the picture needs painting too.
    exposed: bool,
    scale: u32,
    /// The window's size in real pixels, of which a high-density monitor has several to each of the mouse's points.
    pixels: (u32, u32),
    /// The offset of its screen that the window's place accounts for.
    offset: Point,
    /// Whether the program has made it an icon, or hidden it, and the user has not brought it back.
    pub is_away: bool,
}

fn title(frame: &Frame) -> String {
    match frame.title.as_str() {
        "" => "powerlogo".to_owned(),
        // A program's own window may be small, and its owner says whose it is.
        title if frame.owner.is_some() => title.replace('\0', " "),
        title => format!("{} - powerlogo", title.replace('\0', " ")),
    }
}

/// Keeps a window in front of its owner. On X11 and Wayland, SDL's "modal" does that and no more; elsewhere SDL can
/// only keep it in front of everything.
#[allow(unsafe_code)]
fn keep_in_front(window: &mut Window, owner: &Window) {
    if cfg!(any(windows, target_os = "macos")) {
        return window.set_always_on_top(true);
    }
    // SAFETY: both pointers are those of open windows, and SDL keeps neither.
    unsafe { sdl2::sys::SDL_SetWindowModalFor(window.raw(), owner.raw()) };
}

impl View {
    /// Without a `scale`, the window is as large as suits the monitor. `depth` is how far down from its top the screens
    /// reach that have places below it.
    pub fn open(
        video: &VideoSubsystem,
        frame: Frame,
        scale: Option<u32>,
        depth: Option<u32>,
        others: &[&View],
    ) -> Result<View, String> {
        let (width, height) = natural_size(&frame);
        let monitor = video.display_usable_bounds(0).unwrap_or(Rect::new(0, 0, width, height));
        let depth = depth.filter(|_| others.is_empty()).unwrap_or(height);
        let fitting = (monitor.width() * 9 / 10 / width.max(640)).min(monitor.height() * 9 / 10 / depth.max(400));
        // Screens that have places belong together: they share the first one's scale, and count from its corner.
        let first = others.first().filter(|_| frame.place.is_some());
        let scale = first.map(|first| first.scale).or(scale).unwrap_or(fitting.max(1));
        let (width, height) = (width * scale, height * scale);
        let place = |start: i32, room: u32, size: u32| {
            let spare = room.saturating_sub(size) as i32;
            start + (spare / 4 + CASCADE * others.len() as i32).min(spare)
        };
        let title = title(&frame);
        let mut corner =
            (place(monitor.x(), monitor.width(), width), place(monitor.y(), monitor.height(), depth * scale));
        if let Some(((left, top), (x, y))) = first.map(|first| first.window.position()).zip(frame.place) {
            corner.0 = (left + x * scale as i32).min(monitor.right() - width as i32).max(monitor.x());
            corner.1 = (top + y * scale as i32).min(monitor.bottom() - height as i32 - TITLE_BAR).max(monitor.y());
        }
        if frame.screen.is_editor() {
            corner = ((monitor.right() - width as i32 - TITLE_BAR / 2).max(monitor.x()), monitor.y() + 2 * TITLE_BAR);
        }
        let mut window = video
            .window(&title, width, height)
            .position(corner.0, corner.1)
            .resizable()
            .allow_highdpi()
            .hidden()
            .build()
            .map_err(|error| error.to_string())?;
        if let Some(owner) = others.iter().find(|other| Some(other.screen()) == frame.owner) {
            keep_in_front(&mut window, &owner.window);
        }
        if frame.showing != Some(Showing::Hidden) {
            window.show();
        }
        let (stale, pixels) = (0..frame.picture.height, (width, height));
        let mut view = View { window, stale, frame, exposed: true, scale, pixels, offset: (0, 0), is_away: false };
        view.follow_offset();
        view.change_showing();
        Ok(view)
    }

    fn change_showing(&mut self) {
        let Some(showing) = self.frame.showing.take() else { return };
        let is_away = matches!(showing, Showing::Hidden | Showing::Minimized);
        let was_away = std::mem::replace(&mut self.is_away, is_away);
        if !is_away {
            self.window.show();
        }
        match showing {
            Showing::Hidden => self.window.hide(),
            Showing::Minimized => self.window.minimize(),
            Showing::Maximized => self.window.maximize(),
            Showing::Visible if !was_away && !self.window.is_minimized() => {}
            Showing::Normal | Showing::Visible => self.window.restore(),
        }
    }

    /// How many pixels of a screen fit, at the scale that the window opened with.
    pub fn room(&self) -> Point {
        let (width, height) = self.window.size();
        ((width / self.scale) as i32, (height / self.scale) as i32)
    }

    pub fn id(&self) -> u32 {
        self.window.id()
    }

    pub fn screen(&self) -> Handle {
        self.frame.screen
    }

    pub fn hide(&mut self) {
        self.window.hide();
    }

    pub fn raise(&mut self) {
        self.window.raise();
    }

    /// Gives whether the window now fills the monitor.
    pub fn switch_full_screen(&mut self) -> bool {
        // Where the system refuses, the window stays as it is.
        let _ = self.window.set_fullscreen(if self.is_full() { FullscreenType::Off } else { FullscreenType::Desktop });
        self.is_full()
    }

    fn is_full(&self) -> bool {
        self.window.fullscreen_state() != FullscreenType::Off
    }

    /// Moves the window as far as its screen has moved, but leaves enough of it on the monitor to be taken hold of.
    fn follow_offset(&mut self) {
        const LEAST_SHOWN: i32 = 100;
        let (wanted, scale) = (self.frame.offset, self.scale as i32);
        if wanted == self.offset || self.is_full() {
            return;
        }
        let Ok(monitor) = self.window.subsystem().display_usable_bounds(0) else { return };
        let follow = |at: i32, old: i32, new: i32, range: Range<i32>| {
            (at + (new - old) * scale).clamp(range.start.min(at), (range.end - LEAST_SHOWN).max(at).max(range.start))
        };
        let (x, y) = self.window.position();
        let (top, left) = self.window.border_size().map_or((0, 0), |(top, left, ..)| (top.into(), left.into()));
        let x = follow(x, self.offset.0, wanted.0, monitor.left() + left..monitor.right());
        let y = follow(y, self.offset.1, wanted.1, monitor.top() + top..monitor.bottom());
        self.window.set_position(WindowPos::Positioned(x), WindowPos::Positioned(y));
        self.offset = wanted;
    }

    pub fn invalidate(&mut self) {
        (self.stale, self.exposed) = (0..self.frame.picture.height, true);
    }

    pub fn set_frame(&mut self, frame: Frame) {
        let width = frame.picture.width as usize;
        let rows = frame.picture.pixels.chunks(width).zip(self.frame.picture.pixels.chunks(width));
        for (row, _) in (0..).zip(rows).filter(|(_, (new, old))| new != old) {
            self.stale = if self.stale.is_empty() {
                row..row + 1
            } else {
                self.stale.start.min(row)..self.stale.end.max(row + 1)
            };
        }
        if frame.title != self.frame.title {
            // It could only fail for a zero in the title.
            let _ = self.window.set_title(&title(&frame));
        }
        let before = std::mem::replace(&mut self.frame, frame);
        if (before.picture.bounds(), before.stretch) != (self.frame.picture.bounds(), self.frame.stretch) {
            self.invalidate();
        }
        self.follow_offset();
        self.change_showing();
    }

    /// Where the picture is in the window: as large as fits in whole pixels, and centred.
    fn picture_area(&self) -> Rect {
        let ((room_x, room_y), (width, height)) = (self.pixels, natural_size(&self.frame));
        let fitting = (room_x / width).min(room_y / height);
        let scale =
            if self.frame.is_resizable { self.scale * room_x / self.window.size().0.max(1) } else { fitting }.max(1);
        let (width, height) = (width * scale, height * scale);
        Rect::new((room_x.saturating_sub(width) / 2) as i32, (room_y.saturating_sub(height) / 2) as i32, width, height)
    }

    /// The square pixel of the frame that is under a point of the window.
    pub fn to_screen(&self, (x, y): Point) -> Point {
        let area = self.picture_area();
        let scale = (area.width() / natural_size(&self.frame).0) as i32;
        let [x, y] = [x, y].map(|at| at * self.pixels.0 as i32 / self.window.size().0.max(1) as i32);
        ((x - area.x()).div_euclid(scale), (y - area.y()).div_euclid(scale))
    }

    pub fn paint(&mut self, pump: &EventPump) -> Result<(), String> {
        if self.stale.is_empty() {
            return Ok(());
        }
        let pixels = self.window.surface(pump)?.size();
        if std::mem::replace(&mut self.pixels, pixels) != pixels {
            self.invalidate();
        }
        let (rows, area, picture) = (std::mem::take(&mut self.stale), self.picture_area(), &self.frame.picture);
        let (across, down) = ((area.width() / picture.width) as usize, area.height() / picture.height);
        let changed =
            Rect::new(area.x(), area.y() + (rows.start * down) as i32, area.width(), rows.len() as u32 * down);
        let mut bytes = Vec::with_capacity(changed.width() as usize * changed.height() as usize * 4);
        for row in picture.pixels.chunks(picture.width as usize).skip(rows.start as usize).take(rows.len()) {
            let start = bytes.len();
            if across == 1 {
                bytes.extend(row.iter().flat_map(|pixel| pixel.to_ne_bytes()));
            } else {
                bytes.resize(start + row.len() * across * 4, 0);
                for (wide, pixel) in bytes[start..].as_chunks_mut::<4>().0.chunks_exact_mut(across).zip(row) {
                    wide.fill(pixel.to_ne_bytes());
                }
            }
            let end = bytes.len();
            (1..down).for_each(|_| bytes.extend_from_within(start..end));
        }
        let source = Surface::from_data(
            &mut bytes,
            changed.width(),
            changed.height(),
            changed.width() * 4,
            PixelFormatEnum::RGB888,
        )?;
        let mut surface = self.window.surface(pump)?;
        let exposed = std::mem::take(&mut self.exposed);
        if exposed {
            surface.fill_rect(None, Color::BLACK)?;
        }
        source.blit(None, &mut surface, changed)?;
        match changed.intersection(surface.rect()) {
            Some(changed) if !exposed => surface.update_window_rects(&[changed]),
            _ => surface.update_window(),
        }
    }
}

/// The size at which a screen's pixels have their right shape.
fn natural_size(frame: &Frame) -> (u32, u32) {
    (frame.picture.width * frame.stretch.0, frame.picture.height * frame.stretch.1)
}
