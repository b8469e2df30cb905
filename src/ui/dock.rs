//! A screen that shares the first screen's desktop window, below it.

use super::{Button, Desktop, Handle, Input, Screen, Showing};
use crate::graphics::Point;

/// The rows at the top of the docked screen by which it can be dragged taller or shorter.
const DIVIDER: i32 = 5;
/// Neither screen is made shorter than this.
const LEAST_HEIGHT: i32 = 100;

pub struct Dock {
    screen: Handle,
    /// Whether it is docked whatever the user has asked, because windows cannot be placed here.
    pub is_forced: bool,
    /// Whether it was docked when [`Desktop::take_dock_change`] was last called.
    was_docked: bool,
    /// Whether the program has made it an icon, or hidden it.
    is_put_away: bool,
    mouse: Point,
    /// The screen that a button went down on, which has the mouse until the button comes up.
    held: Option<Handle>,
    is_being_sized: bool,
}

impl Dock {
    pub fn new(screen: Handle, is_forced: bool) -> Dock {
        Dock {
            screen,
            is_forced,
            was_docked: false,
            is_put_away: false,
            mouse: (0, 0),
            held: None,
            is_being_sized: false,
        }
    }
}

impl Desktop {
    /// The screen that has no desktop window of its own, because it is docked.
    pub fn docked(&self) -> Option<Handle> {
        self.dock.as_ref().filter(|dock| dock.is_forced || self.is_one_window()).map(|dock| dock.screen)
    }

    /// The docked screen, unless it has been put away.
    pub fn docked_in_view(&self) -> Option<&Screen> {
        self.screen(self.docked().filter(|_| self.dock.as_ref().is_some_and(|dock| !dock.is_put_away))?)
    }

    /// Whether the screen has been docked or set free since this was last asked.
    pub fn take_dock_change(&mut self) -> bool {
        let is_docked = self.docked().is_some();
        self.dock.as_mut().is_some_and(|dock| std::mem::replace(&mut dock.was_docked, is_docked) != is_docked)
    }

    /// The size of the first screen, with what is docked under it.
    pub fn size_with_dock(&self) -> Point {
        let home = self.screen(Handle::HOME).map(Screen::bounds).unwrap_or_default();
        (home.width, home.height + self.docked_in_view().map_or(0, |docked| docked.rect.height))
    }

    /// The input that gives both screens their sizes, if the program has put one away or they do not match.
    pub fn refit_dock(&mut self) -> Vec<(Handle, Input)> {
        let (Some(docked), room) = (self.docked(), self.size_with_dock()) else { return Vec::new() };
        let is_away = |showing: &Showing| matches!(showing, Showing::Hidden | Showing::Minimized);
        let mut has_changed = false;
        for screen in &mut self.screens {
            // Putting the first screen away would take the docked one with it.
            screen.showing.take_if(|showing| screen.handle == Handle::HOME && is_away(showing));
            if let Some(dock) = self.dock.as_mut().filter(|_| screen.handle == docked) {
                has_changed = screen.showing.is_some() || (screen.rect.width != room.0 && !dock.is_put_away);
                dock.is_put_away = screen.showing.take().map_or(dock.is_put_away, |showing| is_away(&showing));
            }
        }
        if has_changed { self.divide(room, None) } else { Vec::new() }
    }

    fn divide(&self, (width, height): Point, docked_height: Option<i32>) -> Vec<(Handle, Input)> {
        let Some(docked) = self.docked_in_view() else { return vec![(Handle::HOME, Input::Resize((width, height)))] };
        let below = docked_height.unwrap_or(docked.rect.height).min(height - LEAST_HEIGHT).max(LEAST_HEIGHT);
        vec![(Handle::HOME, Input::Resize((width, height - below))), (docked.handle, Input::Resize((width, below)))]
    }

    /// Turns input to the shared window into input for its two screens. Keys go to the one that was last in front.
    pub fn share_with_dock(&mut self, input: Input) -> Vec<(Handle, Input)> {
        if let Input::Resize(room) = input {
            return self.divide(room, None);
        }
        let room = self.size_with_dock();
        let in_view = self.docked_in_view().map(|docked| (docked.handle, room.1 - docked.rect.height));
        let (Some((docked, top)), Some(dock)) = (in_view, &mut self.dock) else { return vec![(Handle::HOME, input)] };
        if let Input::Move(point) = input {
            dock.mouse = point;
        }
        let (x, y) = dock.mouse;
        let under = dock.held.unwrap_or(if y < top { Handle::HOME } else { docked });
        match input {
            Input::Press(Button::Left) if (top..top + DIVIDER).contains(&y) => {
                dock.is_being_sized = true;
                Vec::new()
            }
            Input::Move(_) if dock.is_being_sized => self.divide(room, Some(room.1 - y)),
            Input::Move(_) => vec![(under, Input::Move((x, if under == docked { y - top } else { y })))],
            Input::Press(_) => {
                dock.held = Some(under);
                // The docked screen is put just behind the first, or just in front, so that other windows keep their
                // places.
                let index = |handle| self.screens.iter().position(|screen| screen.handle == handle).unwrap_or(0);
                let (home, other) = (index(Handle::HOME), index(docked));
                if (other > home) != (under == docked) {
                    self.screens.swap(home, other);
                }
                vec![(under, input)]
            }
            Input::Release(_) => {
                (dock.held, dock.is_being_sized) = (None, false);
                vec![(under, input)]
            }
            Input::Wheel(_) => vec![(under, input)],
            Input::Key(_) | Input::Raw { .. } => {
                let front = self.screens.iter().rfind(|screen| [Handle::HOME, docked].contains(&screen.handle));
                vec![(front.map_or(docked, |screen| screen.handle), input)]
            }
            _ => vec![(Handle::HOME, input)],
        }
    }
}
