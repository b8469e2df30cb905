//! The display of dialects that have one canvas and a text pane: two borderless windows on a direct-colour screen.

use super::{Button, Desktop, Event, Flags, Handle, Palette, Screen, Window};
use crate::graphics::{Font, PenMode, Picture, Point, Rect};
use std::collections::BTreeMap;

/// The size that Berkeley Logo's canvas has at first, which decides where turtles wrap.
const CANVAS: Rect = Rect::new(0, 0, 821, 431);
const SCREEN: Rect = Rect { height: CANVAS.height + 8 * 16 + 8, ..CANVAS };

/// The numbered colours of Berkeley Logo and of MSWLogo.
pub const COLOURS: [u32; 16] = [
    0x00_0000, 0x00_00FF, 0x00_FF00, 0x00_FFFF, 0xFF_0000, 0xFF_00FF, 0xFF_FF00, 0xFF_FFFF, //
    0x9B_603B, 0xC5_8812, 0x64_A240, 0x78_BBBB, 0xFF_9577, 0x90_71D0, 0xFF_A300, 0xB7_B7B7,
];

/// A colour as a program gave it.
#[derive(Clone, Copy)]
pub enum Colour {
    Numbered(u32),
    Rgb(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Text,
    Split,
    Full,
}

pub struct Canvas {
    pub window: Handle,
    pub layout: Layout,
    /// Whether the program has drawn, or chosen a layout.
    pub wanted: bool,
    /// The numbered colours that a program has set.
    pub palette: BTreeMap<u32, u32>,
    pub pen: Colour,
    pub pen_mode: PenMode,
    pub background: Colour,
    /// In turtle steps.
    pub label_height: f64,
    pub font_name: String,
    /// In points.
    pub text_size: i32,
    /// In the canvas's pixels.
    pub mouse: Point,
    pub click: Point,
    pub button_down: bool,
    /// The button last pressed, until a program asks.
    pub button: Option<Button>,
}

impl Canvas {
    pub fn new(window: Handle) -> Canvas {
        let centre = (CANVAS.width / 2, CANVAS.height / 2);
        Canvas {
            window,
            layout: Layout::Text,
            wanted: false,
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

impl Desktop {
    pub fn with_canvas(title: &str) -> Desktop {
        let screen = Screen::new(Handle::HOME, title.into(), SCREEN, 25, Palette::Direct { background: 0 });
        let mut pane = Window::new(Handle::COMMAND, Handle::HOME, SCREEN, Flags::BORDERLESS, String::new());
        pane.font = Font { height: 16, ..Font::TOPAZ };
        let mut desktop = Desktop::new(screen, pane);
        let console = &mut desktop.console;
        [console.ink, console.paper, console.cursor_pen] =
            [0xEE_EEEE, 0x10_1018, 0x66_88BB].map(|rgb| Palette::OPAQUE | rgb);
        console.echoes = false;
        let window =
            desktop.open_window(Handle::HOME, CANVAS, Flags::BORDERLESS, String::new()).expect("room for one window");
        desktop.raise_window(Handle::COMMAND, true);
        desktop.canvas = Some(Canvas::new(window));
        desktop
    }

    /// `None` on a Workbench.
    #[inline]
    pub fn layout(&self) -> Option<Layout> {
        self.apple.as_ref().map(|apple| apple.layout).or(self.canvas.as_ref().map(|canvas| canvas.layout))
    }

    /// Brings the picture into view, if there is only text.
    #[inline]
    pub fn show_turtles(&mut self) {
        self.canvas.iter_mut().for_each(|canvas| canvas.wanted = true);
        if self.layout() == Some(Layout::Text) {
            self.set_layout(Layout::Split);
        }
    }

    pub fn set_layout(&mut self, layout: Layout) {
        self.apple_mut().into_iter().for_each(|apple| apple.set_layout(layout));
        let Some(canvas) = self.canvas.as_mut().filter(|canvas| canvas.layout != layout) else { return };
        canvas.layout = layout;
        let window = canvas.window;
        let below = Rect { y: CANVAS.height, height: SCREEN.height - CANVAS.height, ..SCREEN };
        self.place_window(window, CANVAS.moved((0, if layout == Layout::Full { below.height / 2 } else { 0 })));
        self.place_window(Handle::COMMAND, if layout == Layout::Text { SCREEN } else { below });
    }

    pub(super) fn shows_canvas(&self, screen: Handle) -> bool {
        self.canvas.is_some() && screen == Handle::HOME
    }

    /// Whether a window is kept from view by the layout.
    pub(super) fn is_hidden(&self, window: &Window) -> bool {
        window.handle == Handle::COMMAND && self.canvas.as_ref().is_some_and(|canvas| canvas.layout == Layout::Full)
    }

    /// The one window that turtles draw in, on any display but a Workbench.
    pub fn own_canvas(&self) -> Option<Handle> {
        let others = self.studio.as_ref().map(|studio| studio.canvas).or(self.apple.as_ref().map(|apple| apple.window));
        self.canvas.as_ref().map(|canvas| canvas.window).or(others)
    }

    pub fn canvas_picture(&self) -> Option<Picture> {
        if let Some(window) = self.studio.as_ref().and_then(|studio| self.window(studio.canvas)) {
            return Some(Picture::of(&window.bitmap, |pixel| pixel & 0xFF_FFFF));
        }
        let (window, screen) = (self.window(self.canvas.as_ref()?.window)?, self.screen(Handle::HOME)?);
        Some(Picture::of(&window.bitmap, |pixel| screen.palette.colour(pixel)))
    }

    /// Where the mouse is on the canvas, and whether that is inside it.
    fn canvas_pointer(&self) -> Option<(Point, bool)> {
        let window = self.window(self.canvas.as_ref()?.window).filter(|window| window.screen == self.pointer.screen)?;
        Some((window.to_own(self.pointer.position), window.rect.contains(self.pointer.position)))
    }

    pub(super) fn track_canvas_mouse(&mut self) {
        if let (Some((at, inside)), Some(canvas)) = (self.canvas_pointer(), &mut self.canvas)
            && (inside || canvas.button_down)
        {
            canvas.mouse = at;
        }
    }

    pub(super) fn press_on_canvas(&mut self, button: Button) -> Option<Event> {
        let (at, _) = self.canvas_pointer().filter(|&(_, inside)| inside)?;
        let canvas = self.canvas.as_mut()?;
        (canvas.click, canvas.button, canvas.button_down) = (at, Some(button), true);
        Some(Event::Mouse { window: canvas.window, at })
    }
}
