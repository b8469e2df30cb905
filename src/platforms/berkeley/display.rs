//! The display of dialects that have one canvas and a text pane: two borderless windows on a direct-colour screen.

use super::view::{self, Viewpoint};
use crate::graphics::{COLOURS, Face, Font, PenMode, Point, Rect};
use crate::machine::Monitor;
use crate::ui::{Button, Desktop, Event, Flags, Handle, Layout, Palette, Screen, Window};
use std::collections::BTreeMap;

/// The size that Berkeley Logo's canvas has at first, which decides where turtles wrap.
pub const CANVAS: Rect = Rect::new(0, 0, 821, 431);
/// The height of a line of text and the lines in the pane, on a small monitor and on one that is at least so tall.
const SMALL_PANE: (i32, i32) = (16, 8);
const LARGE_PANE: (i32, i32) = (20, 12);
const TALL_MONITOR: i32 = 960;

/// A colour as a program gave it.
#[derive(Clone, Copy)]
pub enum Colour {
    Numbered(u32),
    Rgb(u32),
}

pub struct Canvas {
    pub window: Handle,
    /// The numbered colours that a program has set.
    pub palette: BTreeMap<u32, u32>,
    pub pen: Colour,
    pub pen_mode: PenMode,
    pub background: Colour,
    /// The height of labels, in turtle steps.
    pub label_height: f64,
    pub font_name: String,
    /// The size of the pane's text, in points.
    pub text_size: i32,
    /// The height of a line of text at 12 points, and how many such lines the pane has.
    pane: (i32, i32),
    pub viewpoint: Viewpoint,
    /// Where the mouse is and where it was last pressed, in the canvas's pixels.
    pub mouse: Point,
    pub click: Point,
    pub button_down: bool,
    /// The button last pressed, until a program asks.
    pub button: Option<Button>,
}

/// The settings that a procedure has on a display without this canvas.
impl Default for Canvas {
    fn default() -> Canvas {
        let centre = (CANVAS.width / 2, CANVAS.height / 2);
        Canvas {
            window: Handle::HOME,
            palette: BTreeMap::new(),
            pen: Colour::Numbered(7),
            pen_mode: PenMode::Paint,
            background: Colour::Numbered(0),
            label_height: 16.0,
            font_name: "Amiga".into(),
            text_size: 12,
            pane: SMALL_PANE,
            viewpoint: Viewpoint::default(),
            mouse: centre,
            click: centre,
            button_down: false,
            button: None,
        }
    }
}

impl Canvas {
    pub fn text_font(&self) -> Font {
        let height = (self.pane.0 * self.text_size / 12).max(12);
        Font::new(Face::Fixed, height / 2, height)
    }

    /// How much of a window the pane takes when it shares that with the picture.
    pub fn pane_height(&self, window: Rect) -> i32 {
        (self.pane.0 * self.pane.1 + 8).min(window.height / 2)
    }

    pub fn rgb(&self, colour: Colour) -> u32 {
        match colour {
            Colour::Rgb(rgb) => rgb,
            Colour::Numbered(number) => {
                self.palette.get(&number).or(COLOURS.get(number as usize)).copied().unwrap_or(0)
            }
        }
    }
}

pub fn new_desktop(title: &str, monitor: Option<Monitor>) -> Desktop {
    let is_tall = monitor.is_some_and(|monitor| monitor.usable.1 >= TALL_MONITOR);
    let canvas = Canvas { pane: if is_tall { LARGE_PANE } else { SMALL_PANE }, ..Canvas::default() };
    let whole = Rect { height: CANVAS.height + canvas.pane_height(Rect::new(0, 0, 0, i32::MAX)), ..CANVAS };
    let mut screen = Screen::new(Handle::HOME, title.into(), whole, 25, Palette::Direct { background: 0 });
    (screen.is_bare, screen.is_resizable) = (true, true);
    let mut pane = Window::new(Handle::COMMAND, Handle::HOME, whole, Flags::BORDERLESS, String::new());
    pane.font = canvas.text_font();
    let mut desktop = Desktop::new(screen, pane);
    let console = &mut desktop.console;
    [console.ink, console.paper, console.cursor_pen] =
        [0xEE_EEEE, 0x10_1018, 0x66_88BB].map(|rgb| Palette::OPAQUE | rgb);
    console.echoes = false;
    let window =
        desktop.open_window(Handle::HOME, CANVAS, Flags::BORDERLESS, String::new()).expect("room for one window");
    desktop.raise_window(Handle::COMMAND, true);
    desktop.states.add(Canvas { window, ..canvas });
    (desktop.canvas_window, desktop.layout) = (Some(window), Some(Layout::Text));
    desktop
}

pub fn set_layout(desktop: &mut Desktop, layout: Layout) {
    if desktop.layout.replace(layout) != Some(layout) {
        place_pane(desktop);
    }
}

pub fn resize(desktop: &mut Desktop, (width, height): Point) {
    let size = Rect::new(0, 0, width.clamp(CANVAS.width / 2, 8192), height.clamp(CANVAS.height * 3 / 4, 8192));
    desktop.screen_mut(Handle::HOME).into_iter().for_each(|screen| screen.rect = size);
    place_pane(desktop);
}

fn place_pane(desktop: &mut Desktop) {
    let Some(whole) = desktop.screen(Handle::HOME).map(Screen::bounds) else { return };
    let height = desktop.states.get::<Canvas>().pane_height(whole);
    let below = Rect { y: whole.height - height, height, ..whole };
    desktop.place_window(Handle::COMMAND, if desktop.layout == Some(Layout::Text) { whole } else { below });
}

/// Where the mouse is on the canvas, and whether that is inside it.
fn canvas_pointer(desktop: &Desktop) -> Option<(Point, bool)> {
    let (view, mouse) = (view::canvas_view(desktop), desktop.pointer_position());
    let at = view.pixel_at(mouse);
    (desktop.pointer_screen() == Handle::HOME).then_some((at, view.clip.contains(mouse) && CANVAS.contains(at)))
}

pub fn track_canvas_mouse(desktop: &mut Desktop) {
    if let (Some((at, inside)), Some(canvas)) = (canvas_pointer(desktop), desktop.states.find_mut::<Canvas>())
        && (inside || canvas.button_down)
    {
        canvas.mouse = at;
    }
}

pub fn press_on_canvas(desktop: &mut Desktop, button: Button) -> Option<Event> {
    let (at, _) = canvas_pointer(desktop).filter(|&(_, inside)| inside)?;
    let canvas = desktop.states.find_mut::<Canvas>()?;
    (canvas.click, canvas.button, canvas.button_down) = (at, Some(button), true);
    Some(Event::Mouse { window: canvas.window, at })
}
