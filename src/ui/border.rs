//! The borders and gadgets of windows, in the manner of Workbench 2.

use super::screen::BAR;
use super::window::SIZE_BORDER;
use super::{Flags, Window};
use crate::graphics::{Brush, Font, Point, Rect, Surface};

pub(super) const BACKGROUND: u32 = 0;
pub const SHADOW: u32 = 1;
pub const SHINE: u32 = 2;
pub(super) const FILL: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Gadget {
    Close,
    Zoom,
    Depth,
    Size,
    Drag,
    /// Only the command window has one.
    Scroller,
}

/// A window's gadgets and where they are on its screen. Where two overlap, the earlier counts.
pub(super) fn gadgets(window: &Window) -> Vec<(Gadget, Rect)> {
    let (rect, flags) = (window.rect, window.flags);
    let sized = flags.has(Flags::SIZE);
    let side = rect.right() - SIZE_BORDER;
    [
        (flags.has(Flags::CLOSE), Gadget::Close, Rect::new(rect.x, rect.y, 20, BAR)),
        (flags.has(Flags::DEPTH), Gadget::Depth, Rect::new(rect.right() - 23, rect.y, 23, BAR)),
        (sized && flags.has(Flags::DEPTH), Gadget::Zoom, Rect::new(rect.right() - 46, rect.y, 23, BAR)),
        (sized, Gadget::Size, Rect::new(side, rect.bottom() - 10, SIZE_BORDER, 10)),
        (
            sized && window.handle == super::Handle::COMMAND,
            Gadget::Scroller,
            Rect::new(side + 4, rect.y + BAR + 1, 10, rect.height - BAR - 12),
        ),
        (flags.has(Flags::DRAG), Gadget::Drag, Rect::new(rect.x, rect.y, rect.width, BAR)),
    ]
    .into_iter()
    .filter_map(|(present, gadget, place)| present.then_some((gadget, place.intersect(rect))))
    .collect()
}

pub(super) fn gadget_at(window: &Window, point: Point) -> Option<Gadget> {
    gadgets(window).into_iter().find(|(_, rect)| rect.contains(point)).map(|(gadget, _)| gadget)
}

/// An outline that is lit from the top left if it is `raised`.
pub fn bevel(surface: &mut Surface, rect: Rect, raised: bool) {
    let (light, dark) = if raised { (SHINE, SHADOW) } else { (SHADOW, SHINE) };
    surface.paint(Rect { height: 1, ..rect }, light);
    surface.paint(Rect { y: rect.bottom() - 1, height: 1, ..rect }, dark);
    surface.paint(Rect { x: rect.right() - 1, width: 1, ..rect }, dark);
    surface.paint(Rect { width: 1, ..rect }, light);
}

pub fn outlined(surface: &mut Surface, rect: Rect, pen: u32) {
    surface.paint(rect, SHADOW);
    surface.paint(rect.inset(1, 1), pen);
}

/// How a border is to look just now.
pub(super) struct Look {
    pub active: bool,
    pub pressed: Option<Gadget>,
    /// The share of the scrollback that lies above the view, and the share that is in view.
    pub scrolled: (f64, f64),
}

/// Draws a window's border in a rectangle of its size.
pub(super) fn draw(surface: &mut Surface, window: &Window, rect: Rect, look: &Look) {
    let inner = window.interior().moved(rect.corner());
    let fill = if look.active { FILL } else { BACKGROUND };
    surface.paint(Rect { height: inner.y - rect.y, ..rect }.intersect(rect), fill);
    surface.paint(Rect { y: inner.bottom(), ..rect }.intersect(rect), fill);
    surface.paint(Rect { width: inner.x - rect.x, ..rect }.intersect(rect), fill);
    surface.paint(Rect { x: inner.right(), ..rect }.intersect(rect), fill);
    if !window.flags.has(Flags::BORDERLESS) {
        bevel(surface, rect, true);
        bevel(surface, inner.inset(-1, -1).intersect(rect), false);
    } else if window.has_bar() {
        bevel(surface, Rect { height: BAR, ..rect }.intersect(rect), true);
    }
    let (mut title_left, mut title_right) = (rect.x + 4, rect.right() - 2);
    for (gadget, place) in gadgets(window) {
        let place = place.moved((rect.x - window.rect.x, rect.y - window.rect.y));
        match gadget {
            Gadget::Close => title_left = place.right() + 6,
            Gadget::Zoom | Gadget::Depth => title_right = title_right.min(place.x),
            _ => {}
        }
        draw_gadget(surface, gadget, place, look);
    }
    if rect.height >= BAR {
        let title = Font::TOPAZ.clipped(&window.title, title_right - title_left);
        surface.text((title_left, rect.y + 2), title, Font::TOPAZ, &Brush::solid(SHADOW));
    }
}

pub(super) fn draw_gadget(surface: &mut Surface, gadget: Gadget, place: Rect, look: &Look) {
    let part = |x, y, width, height| Rect::new(x, y, width, height).moved(place.corner()).intersect(place);
    let light = if look.active { SHINE } else { BACKGROUND };
    match gadget {
        Gadget::Drag => return,
        Gadget::Scroller => return draw_scroller(surface, place, look),
        Gadget::Close => outlined(surface, part(7, 3, 5, 5), light),
        Gadget::Zoom => {
            outlined(surface, part(5, 2, 13, 7), if look.active { FILL } else { BACKGROUND });
            outlined(surface, part(5, 2, 7, 4), light);
        }
        Gadget::Depth => {
            outlined(surface, part(4, 2, 11, 5), BACKGROUND);
            outlined(surface, part(8, 4, 11, 5), light);
        }
        Gadget::Size => {
            for row in 0..6 {
                surface.paint(part(13 - 2 * row, 2 + row, 2 * row + 2, 1), SHADOW);
                surface.paint(part(15 - 2 * row, 2 + row, if row < 5 { 2 * row - 1 } else { 0 }, 1), light);
            }
        }
    }
    bevel(surface, place, look.pressed != Some(gadget));
}

pub(super) fn draw_scroller(surface: &mut Surface, track: Rect, look: &Look) {
    let dither = Brush { area_pattern: std::array::from_fn(|row| 0xAAAA >> (row % 2)), ..Brush::solid(SHADOW) };
    surface.fill(track, &dither);
    let height = ((f64::from(track.height) * look.scrolled.1).round() as i32).max(5);
    let top = ((f64::from(track.height) * look.scrolled.0).round() as i32).min(track.height - height);
    let knob = Rect { y: track.y + top, height, ..track }.intersect(track);
    surface.paint(knob, if look.active { FILL } else { BACKGROUND });
    bevel(surface, knob, true);
}
