//! Drawing bars, buttons and fields in a theme. What can be clicked is noted as it is drawn.

use crate::graphics::{Bitmap, Brush, Font, OPAQUE, Point, Rect, Surface, mix};
use crate::ui::{LineEditor, Theme};

/// The room between a button's edge and its label.
const PADDING: i32 = 7;
pub const SCROLL_BAR: i32 = 12;

/// The places that can be clicked, each with what it stands for. A later one covers an earlier one.
pub struct Targets<T>(Vec<(Rect, T)>);

impl<T> Default for Targets<T> {
    fn default() -> Targets<T> {
        Targets(Vec::new())
    }
}

impl<T: Copy> Targets<T> {
    pub fn at(&self, point: Point) -> Option<(Rect, T)> {
        self.0.iter().rfind(|(rect, _)| rect.contains(point)).copied()
    }
}

pub struct Painter<T> {
    pub theme: &'static Theme,
    pub bitmap: Bitmap,
    pub targets: Targets<T>,
}

/// Takes a strip off the top of a rectangle.
pub fn cut_top(rect: &mut Rect, height: i32) -> Rect {
    let strip = Rect { height: height.min(rect.height), ..*rect };
    *rect = Rect { y: strip.bottom(), height: rect.height - strip.height, ..*rect };
    strip
}

pub fn cut_bottom(rect: &mut Rect, height: i32) -> Rect {
    let height = height.min(rect.height);
    rect.height -= height;
    Rect { y: rect.bottom(), height, ..*rect }
}

pub fn cut_left(rect: &mut Rect, width: i32) -> Rect {
    let strip = Rect { width: width.min(rect.width), ..*rect };
    *rect = Rect { x: strip.right(), width: rect.width - strip.width, ..*rect };
    strip
}

pub fn cut_right(rect: &mut Rect, width: i32) -> Rect {
    let width = width.min(rect.width);
    rect.width -= width;
    Rect { x: rect.right(), width, ..*rect }
}

impl<T> Painter<T> {
    pub fn new(theme: &'static Theme, (width, height): Point) -> Painter<T> {
        let mut painter = Painter { theme, bitmap: Bitmap::new(width, height), targets: Targets::default() };
        painter.fill(painter.bitmap.bounds(), theme.face);
        painter
    }

    pub fn target(&mut self, rect: Rect, target: T) {
        self.targets.0.push((rect, target));
    }

    pub fn surface(&mut self) -> Surface<'_> {
        let whole = self.bitmap.bounds();
        Surface::new(&mut self.bitmap, whole, u32::MAX)
    }

    pub fn fill(&mut self, rect: Rect, colour: u32) {
        self.surface().paint(rect, OPAQUE | colour);
    }

    /// The paper, with so many 255ths of a colour in it.
    pub fn tint(&self, colour: u32, share: u32) -> u32 {
        mix(colour, self.theme.paper, share)
    }

    pub fn edge(&mut self, rect: Rect, is_raised: bool) {
        let [light, dark] = self.theme.edges.map(|colour| OPAQUE | colour);
        let (upper, lower) = if is_raised { (light, dark) } else { (dark, light) };
        self.surface().outline(rect, upper, lower);
    }

    /// Paper inside a sunken edge. Gives the inside.
    pub fn well(&mut self, rect: Rect) -> Rect {
        self.fill(rect, self.theme.paper);
        self.edge(rect, false);
        rect.inset(1, 1)
    }

    /// Text from the left of a rectangle, halfway down it, and cut short with dots if it is too long. Gives its width.
    pub fn text_in(&mut self, font: Font, rect: Rect, text: &str, colour: u32) -> i32 {
        let shown = match font.clipped(text, rect.width) {
            whole if whole.len() == text.len() => text.to_owned(),
            _ => format!("{}...", font.clipped(text, rect.width - font.measure("..."))),
        };
        let corner = (0, (rect.height - font.height) / 2);
        self.surface().within(rect).text(corner, &shown, font, &Brush::solid(OPAQUE | colour));
        font.measure(&shown)
    }

    pub fn text(&mut self, rect: Rect, text: &str, colour: u32) -> i32 {
        self.text_in(self.theme.font, rect, text, colour)
    }

    /// Takes the room for a text off the left of a bar, and writes it there.
    pub fn label(&mut self, bar: &mut Rect, text: &str) {
        let place = cut_left(bar, self.theme.font.measure(text) + 2 * PADDING);
        self.text(place.inset(PADDING, 0), text, self.theme.ink);
    }

    pub fn button_width(&self, label: &str) -> i32 {
        self.theme.font.measure(label) + 2 * PADDING + 4
    }

    /// Takes the room for a button off the left of a bar, and draws it there.
    pub fn button(&mut self, bar: &mut Rect, label: &str, is_on: bool, target: T) {
        let place = cut_left(bar, self.button_width(label)).inset(2, 3);
        let [ground, ink] = if is_on { self.theme.chosen } else { [self.theme.face, self.theme.ink] };
        self.fill(place, ground);
        self.edge(place, !is_on);
        self.text(place.inset(PADDING, 0), label, ink);
        self.target(place, target);
    }

    pub fn field(&mut self, rect: Rect, line: &LineEditor, has_caret: bool, target: T) {
        let (inside, font) = (self.well(rect).inset(3, 0), self.theme.code_font);
        let (shown, caret) =
            if has_caret { line.view(font, inside.width - 2) } else { (line.text.iter().collect(), 0) };
        self.text_in(font, inside, font.clipped(&shown, inside.width), self.theme.text);
        if has_caret {
            self.fill(Rect::new(inside.x + caret, inside.y + 2, 2, inside.height - 4), self.theme.text);
        }
        self.target(rect, target);
    }

    /// A bar that shows which of so many rows are in view.
    pub fn scroll_bar(&mut self, track: Rect, (top, shown, total): (usize, usize, usize), target: T) {
        self.fill(track, self.tint(self.theme.faint, 50));
        if total > shown {
            let along = |rows: usize| (rows as i64 * i64::from(track.height) / total as i64) as i32;
            let height = along(shown).max(16);
            let knob = Rect { y: track.y + along(top).min(track.height - height), height, ..track }.intersect(track);
            self.fill(knob, self.theme.face);
            self.edge(knob, true);
            self.target(track, target);
        }
    }

    pub fn dot(&mut self, (x, y): Point, radius: i32, colour: u32) {
        let square = Rect::new(x - radius, y - radius, 2 * radius, 2 * radius);
        self.surface().disc(square, OPAQUE | colour);
    }
}

/// The first row to show, if a scroll bar's knob is to be at a point.
pub fn scrolled_to(track: Rect, (_, y): Point, shown: usize, total: usize) -> usize {
    let middle = (y - track.y).max(0) as usize * total / track.height.max(1) as usize;
    middle.saturating_sub(shown / 2).min(total.saturating_sub(shown))
}
