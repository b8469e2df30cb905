//! The Screen window's view of the canvas, which is usually larger than it is.

use super::{Event, MainWindow, menu};
use crate::graphics::{Point, Rect, Surface};
use crate::machine::CanvasView;
use crate::platforms::mswlogo::forms::Scroller;
use crate::platforms::mswlogo::forms::skin::{self, BAR};
use crate::ui::{Desktop, Handle, Input, Key, Touch, Window};

pub struct Viewer {
    canvas: Point,
    /// Where the canvas is shown in the window.
    pub(super) area: Rect,
    /// The thickness of the scroll bars, which a fixed Screen lacks.
    bar: i32,
    zoom: f64,
    /// The scroll bars across and down, which count the window's pixels.
    pub bars: [Scroller; 2],
    /// Where on the canvas the mouse last was.
    pub mouse: Point,
    pub button_down: bool,
}

impl Viewer {
    pub(super) fn new(canvas: Point, window: Rect, has_bars: bool) -> Viewer {
        let (area, bars, mouse) = (Rect::default(), Default::default(), (canvas.0 / 2, canvas.1 / 2));
        let mut viewer =
            Viewer { canvas, area, bar: if has_bars { BAR } else { 0 }, zoom: 1.0, bars, mouse, button_down: false };
        viewer.resize(window);
        viewer
    }

    pub(super) fn resize(&mut self, window: Rect) {
        self.area = Rect::new(0, menu::HEIGHT, window.width - self.bar, window.height - menu::HEIGHT - self.bar);
        self.set_zoom(self.zoom);
    }

    /// The same part of the canvas stays in the middle.
    pub fn set_zoom(&mut self, zoom: f64) {
        self.zoom = zoom;
        for (axis, room) in [self.area.width, self.area.height].into_iter().enumerate() {
            let (excess, bar) = (self.excess(axis).max(0), &mut self.bars[axis]);
            let share = if bar.high > 0 { f64::from(bar.at) / f64::from(bar.high) } else { 0.5 };
            bar.steps = (16, room * 3 / 4);
            bar.set(0, excess, (share * f64::from(excess)).round() as i32);
        }
    }

    pub fn zoom(&self) -> f64 {
        self.zoom
    }

    /// The width and height in which the canvas is shown.
    pub fn room(&self) -> Point {
        (self.area.width, self.area.height)
    }

    /// Where in the window the turtle's home is, though it may be out of sight.
    pub(super) fn home(&self) -> Point {
        let place = |axis: usize, side: i32| {
            (f64::from(side / 2) * self.zoom) as i32 - self.bars[axis].at - self.excess(axis).min(0) / 2
        };
        (self.area.x + place(0, self.canvas.0), self.area.y + place(1, self.canvas.1))
    }

    pub fn view(&self) -> CanvasView {
        let scrolled = |axis: usize| self.bars[axis].at + self.excess(axis).min(0) / 2;
        CanvasView::magnified((self.area.x - scrolled(0), self.area.y - scrolled(1)), self.zoom, self.area)
    }

    /// How much more there is of the canvas than can be seen.
    fn excess(&self, axis: usize) -> i32 {
        (f64::from([self.canvas.0, self.canvas.1][axis]) * self.zoom) as i32 - [self.area.width, self.area.height][axis]
    }

    /// The column or row of the canvas at a distance from the view's edge. A small canvas is centred.
    fn along(&self, axis: usize, distance: i32) -> i32 {
        (f64::from(distance + self.bars[axis].at + self.excess(axis).min(0) / 2) / self.zoom).floor() as i32
    }

    fn bar_rects(&self) -> [Rect; 2] {
        [
            Rect { y: self.area.bottom(), height: self.bar, ..self.area },
            Rect { x: self.area.right(), width: self.bar, ..self.area },
        ]
    }

    pub(super) fn draw(&self, surface: &mut Surface, canvas: &Window) {
        let shown = canvas.with_sprites();
        let columns: Vec<i32> = (0..self.area.width).map(|x| self.along(0, x)).collect();
        let (width, height) = (shown.bounds().width, shown.bounds().height);
        let is_unscaled = columns.iter().zip(columns.first().copied().unwrap_or(0)..).all(|(&x, next)| x == next);
        for y in 0..self.area.height {
            let Some(pixels) = surface.row_mut(self.area.y + y) else { continue };
            let pixels = pixels.get_mut(self.area.x as usize..).unwrap_or_default();
            let row = Some(self.along(1, y)).filter(|row| (0..height).contains(row));
            let row = row.map_or(&[][..], |row| &shown.pixels()[(row * width) as usize..][..width as usize]);
            let run = columns.first().and_then(|&first| row.get(first as usize..)?.get(..columns.len()));
            match (run.filter(|_| is_unscaled), pixels.get_mut(..columns.len())) {
                (Some(run), Some(pixels)) => pixels.copy_from_slice(run),
                _ => {
                    for (pixel, &x) in pixels.iter_mut().zip(&columns) {
                        *pixel = row.get(x as usize).copied().unwrap_or(skin::SHADE);
                    }
                }
            }
        }
    }

    /// Draws what is round the canvas, over any control that has been scrolled there.
    pub(super) fn draw_surround(&self, surface: &mut Surface) {
        surface.paint(Rect { height: menu::HEIGHT, ..surface.bounds() }, skin::FACE);
        if self.bar > 0 {
            surface.paint(Rect::new(self.area.right(), self.area.bottom(), BAR, BAR), skin::FACE);
            self.bars.iter().zip(self.bar_rects()).for_each(|(bar, rect)| bar.draw(surface, rect, skin::INK));
        }
    }
}

/// Scrolls, zooms or resizes the view. The controls on the Screen keep their distance from the turtle's home.
pub fn change_view(desktop: &mut Desktop, change: impl FnOnce(&mut Viewer)) {
    desktop.screen_mut(Handle::HOME);
    let Some(main) = desktop.states.find_mut::<MainWindow>() else { return };
    change(&mut main.viewer);
    let (new, old) = (main.viewer.home(), std::mem::replace(&mut main.home, main.viewer.home()));
    for control in &mut main.forms[0].controls {
        control.rect = control.rect.moved((new.0 - old.0, new.1 - old.1));
    }
}

pub fn touch_screen(desktop: &mut Desktop, input: Input, touch: Option<Touch>) -> Option<Event> {
    let main = desktop.states.find_mut::<MainWindow>()?;
    if let Some(picked) = main.menu.browse(input, main.pointer) {
        desktop.screen_mut(Handle::HOME);
        return picked.map(Event::Command);
    }
    let (viewer, (x, y)) = (&mut main.viewer, main.pointer);
    let [across, down] = viewer.bar_rects();
    let scrolled = match touch {
        Some(touch @ (Touch::Wheel(_) | Touch::Key(Key::PageUp | Key::PageDown))) => viewer.bars[1].touch(touch, down),
        Some(Touch::Key(_)) | None => false,
        Some(touch) => viewer.bars[0].touch(touch, across) | viewer.bars[1].touch(touch, down),
    };
    let is_inside = viewer.area.contains((x, y)) || viewer.button_down;
    let at = (viewer.along(0, x - viewer.area.x), viewer.along(1, y - viewer.area.y));
    match input {
        _ if scrolled => {
            change_view(desktop, |_| {});
            None
        }
        Input::Key(_) | Input::Raw { .. } => Some(Event::OnCanvas(input)),
        Input::Move(_) if is_inside => point_at_canvas(desktop, Input::Move(at)),
        Input::Press(_) | Input::Release(_) if is_inside => point_at_canvas(desktop, input),
        _ => None,
    }
}

/// The mouse, in the canvas's own pixels.
pub fn point_at_canvas(desktop: &mut Desktop, input: Input) -> Option<Event> {
    let viewer = &mut desktop.states.find_mut::<MainWindow>()?.viewer;
    match input {
        Input::Move(at) if std::mem::replace(&mut viewer.mouse, at) == at => return None,
        Input::Press(_) | Input::Release(_) => viewer.button_down = matches!(input, Input::Press(_)),
        _ => {}
    }
    Some(Event::OnCanvas(input))
}
