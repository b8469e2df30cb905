//! The display of dialects that have one canvas and a text pane: two borderless windows on a direct-colour screen.

use crate::graphics::{COLOURS, Font, PenMode, Point, Rect};
use crate::ui::{Button, Desktop, Event, Flags, Handle, Layout, Palette, Screen, Window};
use std::collections::BTreeMap;

/// The size that Berkeley Logo's canvas has at first, which decides where turtles wrap.
const CANVAS: Rect = Rect::new(0, 0, 821, 431);
const SCREEN: Rect = Rect { height: CANVAS.height + 8 * 16 + 8, ..CANVAS };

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
        Canvas::new(Handle::HOME)
    }
}

impl Canvas {
    pub fn new(window: Handle) -> Canvas {
        let centre = (CANVAS.width / 2, CANVAS.height / 2);
        Canvas {
            window,
            palette: BTreeMap::new(),
            pen: Colour::Numbered(7),
            pen_mode: PenMode::Paint,
            background: Colour::Numbered(0),
            label_height: 16.0,
            font_name: "Amiga".into(),
            text_size: 12,
            mouse: centre,
            click: centre,
            button_down: false,
            button: None,
        }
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

pub fn new_desktop(title: &str) -> Desktop {
    let mut screen = Screen::new(Handle::HOME, title.into(), SCREEN, 25, Palette::Direct { background: 0 });
    screen.is_bare = true;
    let mut pane = Window::new(Handle::COMMAND, Handle::HOME, SCREEN, Flags::BORDERLESS, String::new());
    pane.top_rule = Some(Palette::OPAQUE | 0x80_8080);
    pane.font = Font { height: 16, ..Font::TOPAZ };
    let mut desktop = Desktop::new(screen, pane);
    let console = &mut desktop.console;
    [console.ink, console.paper, console.cursor_pen] =
        [0xEE_EEEE, 0x10_1018, 0x66_88BB].map(|rgb| Palette::OPAQUE | rgb);
    console.echoes = false;
    let window =
        desktop.open_window(Handle::HOME, CANVAS, Flags::BORDERLESS, String::new()).expect("room for one window");
    desktop.raise_window(Handle::COMMAND, true);
    desktop.states.add(Canvas::new(window));
    (desktop.canvas_window, desktop.layout) = (Some(window), Some(Layout::Text));
    desktop
}

pub fn set_layout(desktop: &mut Desktop, layout: Layout) {
    let Some(window) = desktop.canvas_window.filter(|_| desktop.layout != Some(layout)) else { return };
    desktop.layout = Some(layout);
    desktop.window_mut(Handle::COMMAND).into_iter().for_each(|pane| pane.is_hidden = layout == Layout::Full);
    let below = Rect { y: CANVAS.height, height: SCREEN.height - CANVAS.height, ..SCREEN };
    desktop.place_window(window, CANVAS.moved((0, if layout == Layout::Full { below.height / 2 } else { 0 })));
    desktop.place_window(Handle::COMMAND, if layout == Layout::Text { SCREEN } else { below });
}

/// Where the mouse is on the canvas, and whether that is inside it.
fn canvas_pointer(desktop: &Desktop) -> Option<(Point, bool)> {
    let window = desktop
        .window(desktop.states.find::<Canvas>()?.window)
        .filter(|window| window.screen == desktop.pointer_screen())?;
    Some((window.to_own(desktop.pointer_position()), window.rect.contains(desktop.pointer_position())))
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
