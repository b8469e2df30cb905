//! How the canvas is shown in the window: as large as fits, or nearer. Programs never see any of this.

use super::display::{CANVAS, Canvas};
use crate::graphics::{Bitmap, OPAQUE, Point, Rect, Surface, mix};
use crate::machine::CanvasView;
use crate::ui::{Desktop, Handle, Layout, Screen};

const MOST_ZOOM: f64 = 16.0;
/// The picture is not magnified by less than this, which would blur it for little gain.
const LEAST_MAGNIFICATION: f64 = 1.2;
const RULE: u32 = OPAQUE | 0x50_5064;

#[derive(Clone, Copy)]
pub struct Viewpoint {
    /// How many times larger the picture is than when it all fits.
    zoom: f64,
    /// The place on the canvas that is in the middle.
    centre: (f64, f64),
    /// Where the mouse was when the picture was last dragged, while that goes on.
    pub dragged_from: Option<Point>,
}

impl Default for Viewpoint {
    fn default() -> Viewpoint {
        let centre = (f64::from(CANVAS.width) / 2.0, f64::from(CANVAS.height) / 2.0);
        Viewpoint { zoom: 1.0, centre, dragged_from: None }
    }
}

/// The part of the window that is for the picture, whether or not text covers it.
fn area(desktop: &Desktop) -> Rect {
    let whole = desktop.screen(Handle::HOME).map(Screen::bounds).unwrap_or(CANVAS);
    let pane = if desktop.layout == Some(Layout::Full) { 0 } else { desktop.states.get::<Canvas>().pane_height(whole) };
    Rect { height: whole.height - pane, ..whole }
}

pub fn canvas_view(desktop: &Desktop) -> CanvasView {
    let (clip, Viewpoint { zoom, centre, .. }) = (area(desktop), desktop.states.get::<Canvas>().viewpoint);
    let fitting =
        (f64::from(clip.width) / f64::from(CANVAS.width)).min(f64::from(clip.height) / f64::from(CANVAS.height));
    let zoom = zoom * if (1.0..LEAST_MAGNIFICATION).contains(&fitting) { 1.0 } else { fitting };
    // A side that fits is centred, and one that does not leaves no gap.
    let start = |room: i32, side: i32, centre: f64| {
        let (room, side) = (f64::from(room), f64::from(side) * zoom);
        if side <= room { (room - side) / 2.0 } else { (room / 2.0 - centre * zoom).clamp(room - side, 0.0) }.floor()
    };
    let corner = (start(clip.width, CANVAS.width, centre.0), start(clip.height, CANVAS.height, centre.1));
    CanvasView { corner, zoom: (zoom, zoom), clip }
}

/// Magnifies the picture by a factor, and moves it so that what was at one point of the window comes to another.
pub fn move_view(desktop: &mut Desktop, factor: f64, from: Point, to: Point) {
    let CanvasView { corner, zoom: (before, _), clip } = canvas_view(desktop);
    let viewpoint = &mut desktop.states.get_mut::<Canvas>().viewpoint;
    let zoom = (viewpoint.zoom * factor).clamp(1.0, MOST_ZOOM);
    let after = before * zoom / viewpoint.zoom;
    let centre = |from: i32, to: i32, corner: f64, room: i32| {
        (f64::from(from) - corner) / before + (f64::from(room) / 2.0 - f64::from(to)) / after
    };
    viewpoint.centre = (centre(from.0, to.0, corner.0, clip.width), centre(from.1, to.1, corner.1, clip.height));
    viewpoint.zoom = if zoom < 1.01 { 1.0 } else { zoom };
    desktop.screen_mut(Handle::HOME);
}

/// For each of the window's pixels along one side, the canvas's pixel in which it begins, and how many 255ths of it lie
/// in the next.
fn samples(room: i32, corner: f64, zoom: f64) -> Vec<(i32, u32)> {
    let sample = |at: i32| {
        let (start, end) = ((f64::from(at) - corner) / zoom, (f64::from(at) + 1.0 - corner) / zoom);
        let first = (start + 1e-9).floor();
        (first as i32, ((end - first - 1.0) / (end - start) * 255.0).clamp(0.0, 255.0).round() as u32)
    };
    (0..room).map(sample).collect()
}

fn draw_canvas(surface: &mut Surface, canvas: &Bitmap, view: CanvasView, screen: &Screen) {
    let blend = |first: u32, second: u32, share: u32| match share {
        1.. if first != second => mix(screen.palette.colour(second), screen.palette.colour(first), share),
        _ => first,
    };
    let columns = samples(view.clip.width, view.corner.0, view.zoom.0);
    // Until the window is resized or zoomed, whole rows can be copied.
    let is_unscaled = columns.iter().copied().eq((0..CANVAS.width).map(|x| (x, 0)));
    let row_of =
        |y: i32| &canvas.pixels()[(y.min(CANVAS.height - 1) * CANVAS.width) as usize..][..CANVAS.width as usize];
    for (y, (row, down)) in (0..).zip(samples(view.clip.height, view.corner.1, view.zoom.1)) {
        let Some(pixels) = surface.row_mut(y).filter(|_| (0..CANVAS.height).contains(&row)) else { continue };
        let (upper, lower) = (row_of(row), row_of(row + 1));
        if is_unscaled && down == 0 && pixels.len() == upper.len() {
            pixels.copy_from_slice(upper);
            continue;
        }
        for (pixel, &(x, across)) in pixels.iter_mut().zip(&columns).filter(|(_, (x, _))| (0..CANVAS.width).contains(x))
        {
            let (x, next) = (x as usize, (x + 1).min(CANVAS.width - 1) as usize);
            *pixel = blend(blend(upper[x], upper[next], across), blend(lower[x], lower[next], across), down);
        }
    }
}

/// The window's pixels: the picture, and the pane of text.
pub fn draw(desktop: &Desktop, screen: &Screen) -> Option<Bitmap> {
    let canvas = desktop.window(desktop.canvas_window?).filter(|canvas| canvas.screen == screen.handle)?;
    let (mut bitmap, pane) = (Bitmap::new(screen.rect.width, screen.rect.height), desktop.command_window());
    bitmap.pixels_mut().fill(desktop.console.paper);
    if desktop.layout != Some(Layout::Full) {
        bitmap.paste(pane.bitmap(), pane.rect.corner());
    }
    let mut surface = Surface::new(&mut bitmap, screen.bounds(), screen.mask());
    if desktop.layout != Some(Layout::Text) {
        draw_canvas(&mut surface, &canvas.with_sprites(), canvas_view(desktop), screen);
    }
    if desktop.layout == Some(Layout::Split) {
        surface.paint(Rect { height: 1, ..pane.rect }, RULE);
    }
    Some(bitmap)
}
