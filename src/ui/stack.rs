//! All screens in one picture, as an Amiga's monitor stacks them: each covers those behind it from its top edge down.
//!
//! Points on the monitor count the pixels of a hires, interlaced screen.

use super::screen::BAR;
use super::{Button, Desktop, Handle, Input, Screen};
use crate::graphics::{Picture, Point, Rect};

const SMALLEST_MONITOR: Point = (640, 400);
/// How far the mouse moves on a screen's bar before that is a drag, and no click on a menu.
const SLACK: i32 = 3;

#[derive(Default)]
pub struct Stack {
    /// Whether the user wants all screens in one desktop window. Full screen has them so too.
    is_one_window: bool,
    is_full_screen: bool,
    mouse: Point,
    /// The screen that a button went down on, which has the mouse until the button comes up.
    held: Option<Handle>,
    drag: Option<Drag>,
    /// The screen that was last clicked, and the one that was in front then.
    clicked: Option<(Handle, Handle)>,
}

/// The left button is down on a screen's bar.
#[derive(Clone, Copy)]
struct Drag {
    screen: Handle,
    /// Where the mouse and the screen's top edge were on the monitor when the button went down.
    mouse: i32,
    top: i32,
    has_moved: bool,
}

impl Screen {
    /// Where the screen is on the monitor.
    pub fn place_on_monitor(&self) -> Rect {
        let (across, down) = (self.stretch().0 as i32, self.stretch().1 as i32);
        Rect::new(self.rect.x * across, self.rect.y * down, self.rect.width * across, self.rect.height * down)
    }

    fn covers_row(&self, y: i32) -> bool {
        (self.place_on_monitor().y..self.place_on_monitor().bottom()).contains(&y)
    }

    fn point_from_monitor(&self, (x, y): Point) -> Point {
        let (place, (across, down)) = (self.place_on_monitor(), self.stretch());
        ((x - place.x).div_euclid(across as i32), (y - place.y).div_euclid(down as i32))
    }
}

impl Desktop {
    /// Whether this desktop's screens can be stacked. They can wherever programs open their own.
    pub fn can_stack(&self) -> bool {
        self.canvas_window.is_none()
    }

    pub fn is_one_window(&self) -> bool {
        self.stack.is_one_window
    }

    pub fn shows_stack(&self) -> bool {
        self.can_stack() && (self.stack.is_one_window || self.stack.is_full_screen)
    }

    pub fn set_one_window(&mut self, is_one: bool) {
        self.stack.is_one_window = is_one;
        self.screens.iter_mut().for_each(|screen| screen.changed = true);
    }

    pub fn set_full_screen(&mut self, is_full: bool) {
        self.stack.is_full_screen = is_full;
        self.set_one_window(self.stack.is_one_window);
    }

    /// Whether the front screen has been pulled down, so that a screenshot shows the monitor.
    pub fn is_pulled_down(&self) -> bool {
        self.can_stack() && self.screens.last().is_some_and(|front| front.rect.y > 0)
    }

    pub fn monitor_size(&self) -> Point {
        let places = self.screens.iter().map(Screen::place_on_monitor);
        places.fold(SMALLEST_MONITOR, |(width, height), place| (width.max(place.width), height.max(place.height)))
    }

    fn screen_at_row(&self, y: i32) -> Option<&Screen> {
        self.screens.iter().rfind(|screen| screen.covers_row(y))
    }

    /// How many of the monitor's pixels one pixel of a screenshot covers, across and down.
    pub fn screenshot_stretch(&self) -> (u32, u32) {
        let rows = if self.is_pulled_down() { self.monitor_size().1 } else { 0 };
        let seen = (0..rows).filter_map(|y| self.screen_at_row(y)).chain(self.screens.last());
        seen.map(Screen::stretch).fold((2, 2), |finest, stretch| (finest.0.min(stretch.0), finest.1.min(stretch.1)))
    }

    /// What the monitor shows, in pixels that each cover so many of its own. Where there is no screen, it is black.
    pub fn stacked_picture(&mut self, (across, down): (u32, u32)) -> Picture {
        let (width, height) = (self.monitor_size().0 as u32 / across, self.monitor_size().1 as u32 / down);
        let mut pixels = Vec::with_capacity((width * height) as usize);
        let mut shown: Option<(Handle, Picture, (u32, u32))> = None;
        for y in (0..height).map(|row| (row * down) as i32) {
            let handle = self.screen_at_row(y).map(|screen| screen.handle);
            if handle != shown.as_ref().map(|(handle, ..)| *handle) {
                shown = handle.and_then(|handle| {
                    let (picture, screen) = (self.picture(handle)?, self.screen(handle)?);
                    let finer = self.finer_picture(&picture, screen).filter(|_| down == 1);
                    Some(finer.map_or((handle, picture, screen.stretch()), |finer| (handle, finer, (1, 1))))
                });
            }
            let Some((screen, (_, picture, stretch))) =
                handle.and_then(|handle| self.screen(handle)).zip(shown.as_ref())
            else {
                pixels.extend((0..width).map(|_| 0));
                continue;
            };
            let (left, top) = screen.place_on_monitor().corner();
            let start = ((y - top) as u32 / stretch.1 * picture.width) as usize;
            let (row, margin) = (&picture.pixels[start..][..picture.width as usize], screen.palette.colour(0));
            let columns = (0..width).map(|column| ((column * across) as i32 - left) >> stretch.0.ilog2());
            pixels.extend(columns.map(|x| row.get(x as usize).copied().unwrap_or(margin)));
        }
        Picture { width, height, pixels }
    }

    /// Turns input to the monitor into input for the screens on it. Dragging a screen's bar moves that screen.
    pub fn share_out(&mut self, input: Input) -> Vec<(Handle, Input)> {
        if let Input::Move(point) = input {
            self.stack.mouse = point;
        }
        if let Some(inputs) = self.stack.drag.and_then(|drag| self.drag_screen(drag, input)) {
            return inputs;
        }
        let holder = self.stack.held.or(self.browsed_screen()).and_then(|handle| self.screen(handle));
        let screen = holder.or(self.screen_at_row(self.stack.mouse.1)).unwrap_or(&self.screens[0]);
        let (handle, top, front) = (screen.handle, screen.place_on_monitor().y, self.front_screen());
        let movement = (handle, Input::Move(screen.point_from_monitor(self.stack.mouse)));
        match input {
            Input::Move(_) => vec![movement],
            Input::Press(Button::Left) if self.is_on_bar() && self.browsing.is_none() && self.requester.is_none() => {
                self.stack.drag = Some(Drag { screen: handle, mouse: self.stack.mouse.1, top, has_moved: false });
                Vec::new()
            }
            Input::Press(_) => {
                (self.stack.held, self.stack.clicked) = (Some(handle), Some((handle, front)));
                vec![movement, (handle, input)]
            }
            Input::Release(_) => {
                self.stack.held = None;
                vec![(handle, input)]
            }
            Input::Wheel(_) | Input::Leave => vec![(handle, input)],
            Input::CloseScreen => vec![(Handle::HOME, input)],
            _ => {
                let clicked =
                    self.stack.clicked.filter(|&(screen, then)| then == front && self.screen(screen).is_some());
                vec![(clicked.map_or(front, |(screen, _)| screen), input)]
            }
        }
    }

    /// `None` if the input is no part of the drag.
    fn drag_screen(&mut self, drag: Drag, input: Input) -> Option<Vec<(Handle, Input)>> {
        match input {
            Input::Move((_, y)) if drag.has_moved || (y - drag.mouse).abs() >= SLACK => {
                self.stack.drag = Some(Drag { has_moved: true, ..drag });
                let height = self.monitor_size().1;
                let screen = self.screen_mut(drag.screen)?;
                let down = screen.stretch().1 as i32;
                screen.rect.y = ((drag.top + y - drag.mouse) / down).clamp(0, height / down - BAR);
            }
            Input::Move(_) | Input::Press(_) => {}
            Input::Release(Button::Left) => {
                self.stack.drag = None;
                let click = [Input::Press(Button::Left), input].map(|input| (drag.screen, input));
                return Some(if drag.has_moved { Vec::new() } else { click.into() });
            }
            _ => return None,
        }
        Some(Vec::new())
    }
}
