//! What the mouse does to windows and their gadgets.

use super::border::{self, Gadget};
use super::compose::screen_gadget;
use super::screen::BAR;
use super::tools::Touch;
use super::{Button, Desktop, Event, Flags, Handle, Window};
use crate::graphics::{Point, Rect};

pub(super) struct Pointer {
    pub screen: Handle,
    pub position: Point,
    pub left_down: bool,
    /// Whether the mouse is in one of our desktop windows.
    pub moved: bool,
    /// The tool that the left button went down in.
    tool: Option<Handle>,
    hold: Option<Hold>,
    /// Whether a program is following a drag, and where that drag ended if the program has yet to hear of it.
    followed: bool,
    dropped_at: Option<Point>,
}

/// A gadget that the left button went down on.
#[derive(Clone, Copy)]
struct Hold {
    window: Handle,
    gadget: Gadget,
    /// Where the mouse and the window were then.
    from: Point,
    rect: Rect,
}

impl Default for Pointer {
    fn default() -> Pointer {
        Pointer {
            screen: Handle::HOME,
            position: (0, 0),
            left_down: false,
            moved: false,
            tool: None,
            hold: None,
            followed: false,
            dropped_at: None,
        }
    }
}

impl Pointer {
    /// The gadget of a window that is held down with the mouse still on it.
    pub fn pressed(&self, window: &Window) -> Option<Gadget> {
        let hold = self.hold.filter(|hold| hold.window == window.handle)?;
        border::gadget_at(window, self.position).filter(|&gadget| gadget == hold.gadget)
    }
}

impl Desktop {
    /// Where the mouse is, from a window's own origin, and whether its left button is down. A program that follows a
    /// drag always hears exactly where it ended, however far the mouse has gone since.
    pub fn mouse(&mut self, window: Handle) -> Option<(Point, bool)> {
        let dropped_at = self.pointer.dropped_at.take();
        self.pointer.followed = self.pointer.left_down && dropped_at.is_none();
        let (window, pointer) = (self.window(window)?, &self.pointer);
        Some((
            window.to_own(dropped_at.unwrap_or(pointer.position)),
            pointer.followed && pointer.screen == window.screen,
        ))
    }

    /// The screen that the mouse was last on.
    pub fn pointer_screen(&self) -> Handle {
        self.pointer.screen
    }

    /// Where the mouse is, on the screen that it was last on.
    pub fn pointer_position(&self) -> Point {
        self.pointer.position
    }

    pub(super) fn window_under_pointer(&self) -> Option<&Window> {
        let Pointer { screen, position, .. } = self.pointer;
        let on_bar = position.1 < BAR && self.screen(screen)?.shows_title;
        let mut windows = self.windows.iter().rev().filter(|window| window.screen == screen);
        windows.find(|window| window.rect.contains(position) && !(on_bar && window.flags.has(Flags::BACKDROP)))
    }

    pub(super) fn move_pointer(&mut self, screen: Handle, position: Point) -> Option<Event> {
        (self.pointer.screen, self.pointer.position, self.pointer.moved) = (screen, position, true);
        if let Some(window) = self.pointer.tool.and_then(|tool| self.window(tool)) {
            return self.touch_tool(window.handle, Touch::Drag(window.to_own(position)));
        }
        let Hold { window: handle, gadget, from, rect } = self.pointer.hold?;
        let bounds = self.screen(screen)?.bounds();
        let window = self.window_mut(handle)?;
        let (dx, dy) = (position.0 - from.0, position.1 - from.1);
        match gadget {
            Gadget::Drag => self.place_window(handle, rect.moved((dx, dy))),
            Gadget::Size => {
                let width = (rect.width + dx).min(window.most.0).max(window.least.0).min(bounds.width - rect.x);
                let height = (rect.height + dy).min(window.most.1).max(window.least.1).min(bounds.height - rect.y);
                self.place_window(handle, Rect { width, height, ..rect });
            }
            Gadget::Scroller => {
                let (_, track) = border::gadgets(window).into_iter().find(|&(other, _)| other == gadget)?;
                self.console.scroll_to(f64::from(position.1 - track.y) / f64::from(track.height.max(1)));
            }
            Gadget::Close | Gadget::Zoom | Gadget::Depth => {}
        }
        None
    }

    pub(super) fn press(&mut self, button: Button) -> Option<Event> {
        if self.screen(self.pointer.screen).is_some_and(|screen| screen.is_bare) {
            return Some(Event::BarePress(button));
        }
        if button != Button::Left {
            return None;
        }
        let Pointer { screen, position, .. } = self.pointer;
        self.pointer.left_down = true;
        let Some(window) = self.window_under_pointer() else {
            if screen_gadget(self.screen(screen)?).contains(position) {
                self.raise_screen(screen, self.front_screen() != screen);
            }
            return None;
        };
        let (handle, rect, at) = (window.handle, window.rect, window.to_own(position));
        let gadget = border::gadget_at(window, position);
        self.activate(handle);
        self.pointer.hold = gadget.map(|gadget| Hold { window: handle, gadget, from: position, rect });
        self.move_pointer(screen, position);
        if gadget.is_none() && self.tool(handle).is_some() {
            self.pointer.tool = Some(handle);
            return self.touch_tool(handle, Touch::Press(at));
        }
        (gadget.is_none() && handle != Handle::COMMAND).then_some(Event::Mouse { window: handle, at })
    }

    pub(super) fn release(&mut self, button: Button) -> Option<Event> {
        if button != Button::Left {
            return None;
        }
        self.pointer.left_down = false;
        if std::mem::take(&mut self.pointer.followed) {
            self.pointer.dropped_at = Some(self.pointer.position);
        }
        if let Some(window) = self.pointer.tool.take().and_then(|tool| self.window(tool)) {
            return self.touch_tool(window.handle, Touch::Release(window.to_own(self.pointer.position)));
        }
        let handle = self.pointer.hold?.window;
        let pressed = self.window(handle).and_then(|window| self.pointer.pressed(window));
        self.pointer.hold = None;
        let bounds = self.screen(self.pointer.screen)?.bounds();
        let window = self.window_mut(handle)?;
        let (rect, screen) = (window.rect, window.screen);
        match pressed? {
            Gadget::Close => return self.ask_to_close(handle),
            Gadget::Zoom => {
                let largest =
                    Rect::new(rect.x, BAR, window.most.0.min(bounds.width), window.most.1.min(bounds.height - BAR));
                let back = window.unzoomed.take();
                window.unzoomed = back.is_none().then_some(rect);
                self.place_window(handle, back.unwrap_or(largest));
            }
            Gadget::Depth => {
                let mut in_front = self.windows.iter().rev().take_while(|other| other.handle != handle);
                let covered = in_front.any(|other| {
                    other.screen == screen && other.rect.intersect(rect).width * other.rect.intersect(rect).height > 0
                });
                self.raise_window(handle, covered);
            }
            Gadget::Size | Gadget::Drag | Gadget::Scroller => {}
        }
        None
    }
}
