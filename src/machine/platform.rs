//! What a computer must provide. The computers themselves are under `platforms`.

use super::Machine;
use crate::dialect::Dialect;
use crate::graphics::{Bitmap, Picture, Point, Rect};
use crate::ui::{Desktop, Event, Handle, Input, Layout, Stamp, Theme, Window};
use std::rc::Rc;
use std::time::Duration;

/// A computer. It has no fields: it keeps its state in [`Desktop::states`] and [`Machine::states`], so that it can be
/// given the whole machine to work on.
///
/// Only the platform whose display is in use is called, except for `notice` and `turtle_look`. Those go to every
/// platform, because a procedure can use its own computer's words on any display.
pub trait Platform: Sync {
    fn description(&self) -> &'static Description;

    /// Sets the machine's desktop, and opens the turtles that are there from the start.
    fn open(&self, machine: &mut Machine, dialect: &Dialect);

    /// Takes a key or the mouse. The result is what remains for demons and tools to hear of.
    fn input(&self, machine: &mut Machine, screen: Handle, input: Input) -> Option<Event> {
        machine.desktop.handle(screen, input)
    }

    /// Takes input from an event script, whose coordinates are those of the screenshot.
    fn scripted_input(&self, machine: &mut Machine, input: Input) {
        machine.input(machine.desktop.front_screen(), input);
    }

    /// What a screen's desktop window shows.
    fn picture(&self, desktop: &mut Desktop, screen: Handle) -> Option<Picture> {
        desktop.picture(screen)
    }

    /// Where on its screen a window's bitmap is seen, if it is.
    fn canvas_view(&self, _desktop: &Desktop, window: &Window) -> Option<CanvasView> {
        Some(CanvasView::magnified(window.rect.corner(), 1.0, window.rect))
    }

    /// What `--screenshot` saves. Where turtles are part of the computer's own picture, they are always in it.
    fn screenshot(&self, machine: &mut Machine, with_turtles: bool) -> Picture {
        machine.desktop.canvas_picture(with_turtles).unwrap_or_else(|| machine.desktop.screenshot())
    }

    /// Shares the screen between text and picture, and sets [`Desktop::layout`].
    fn set_layout(&self, _desktop: &mut Desktop, _layout: Layout) {}

    /// Each pen that the canvas can be drawn with, and its `0xRRGGBB`. With none, the screen's palette gives the
    /// colours.
    fn pens(&self, _desktop: &Desktop) -> Vec<(u32, u32)> {
        Vec::new()
    }

    /// How the turtle at an index is shown, if not as its plain triangle.
    fn turtle_look(&self, _machine: &Machine, _index: usize) -> Option<Look> {
        None
    }

    /// Brings whatever moves by itself up to the clock. The result is when to do so again, even if the program is
    /// waiting.
    fn animate(&self, _machine: &mut Machine) -> Option<Duration> {
        None
    }

    fn notice(&self, _machine: &mut Machine, _notice: Notice) {}
}

/// What never changes about a computer.
pub struct Description {
    /// The name by which a profile asks for it.
    pub name: &'static str,
    /// The look of the editor, the menu and the debugger.
    pub theme: &'static Theme,
    pub text_screen: Option<&'static dyn TextScreen>,
    /// How many pixels of a screenshot, each way, show one of the canvas.
    pub canvas_magnification: f64,
    /// Its own kinds of picture file, in which any display's screenshot can be saved.
    pub picture_formats: &'static [PictureFormat],
}

impl Description {
    pub const fn plain(name: &'static str, theme: &'static Theme) -> Description {
        Description { name, theme, text_screen: None, canvas_magnification: 1.0, picture_formats: &[] }
    }
}

pub struct PictureFormat {
    pub suffixes: &'static [&'static str],
    pub encode: fn(&Picture) -> Vec<u8>,
}

/// Something that has happened, which a platform may have more to do about.
#[derive(Clone, Copy)]
pub enum Notice<'a> {
    /// This dialect is now the one that is spoken, and its display is in use.
    Speaking(&'a Dialect),
    /// A busy program has done some more work.
    Tick,
    /// The host is about to be given what has been drawn.
    BeforeFrame,
    /// One of our windows has gained the keyboard, or lost it.
    FocusChanged,
    TextCopied,
    /// The paddle with this number has been turned this far.
    PaddleTurned(usize, u8),
    /// An event script presses the control with this name.
    ControlPressed(&'a str),
    /// A turtle has been selected by its number.
    TurtleSelected,
    /// An error in a file is being shown on the desktop.
    ErrorInFile,
    /// The program has stopped waiting for the dialog on this screen.
    DialogEnded(Handle),
    /// All sound is to stop.
    Silence,
    /// The program has been given up.
    Abandoned,
    /// Top level has nothing to do.
    Idle,
    ShuttingDown,
}

/// How a bitmap is shown: where its corner is, how wide and tall each of its pixels is, and the rectangle outside which
/// it is cut off.
#[derive(Clone, Copy, PartialEq)]
pub struct CanvasView {
    pub corner: (f64, f64),
    pub zoom: (f64, f64),
    pub clip: Rect,
}

impl CanvasView {
    pub fn magnified((x, y): Point, zoom: f64, clip: Rect) -> CanvasView {
        CanvasView { corner: (x.into(), y.into()), zoom: (zoom, zoom), clip }
    }

    /// The bitmap's pixel that is seen at a point.
    pub fn pixel_at(&self, (x, y): Point) -> Point {
        let along = |at: i32, corner: f64, zoom: f64| ((f64::from(at) + 0.5 - corner) / zoom).floor() as i32;
        (along(x, self.corner.0, self.zoom.0), along(y, self.corner.1, self.zoom.1))
    }

    /// The point at which the corner of one of the bitmap's pixels is seen.
    pub fn point_of(&self, (x, y): Point) -> Point {
        let along = |at: i32, corner: f64, zoom: f64| (f64::from(at) * zoom + corner).round() as i32;
        (along(x, self.corner.0, self.zoom.0), along(y, self.corner.1, self.zoom.1))
    }
}

pub enum Look {
    Unseen,
    Triangle([(f64, f64); 3]),
    /// A bitmap, how it is drawn, and the pixel that the turtle is on.
    Bitmap(Rc<Bitmap>, Stamp, Point),
}

/// A small computer's page of characters, which takes the place of the console's text and of the editor's window.
pub trait TextScreen: Sync {
    fn write(&self, desktop: &mut Desktop, text: &str);
    fn ring_bell(&self, machine: &mut Machine);
    /// The ordinary character that stands for one of the computer's own.
    fn ordinary(&self, letter: char) -> char;
    /// The column and the row at which text will be printed.
    fn cursor(&self, desktop: &Desktop) -> (usize, usize);
    /// Moves the cursor, or with `None` clears the text.
    fn place_cursor(&self, desktop: &mut Desktop, place: Option<(usize, usize)>);
    /// How many characters have been written, and how many rows scrolled.
    fn work_done(&self, desktop: &Desktop) -> [usize; 2];
    /// The time until the picture changes by itself, if anything in it flashes.
    fn next_flash(&self, machine: &Machine) -> Option<Duration>;

    fn open_editor(&self, desktop: &mut Desktop, text: &str);
    fn insert_in_editor(&self, desktop: &mut Desktop, text: &str);
    /// The editor's text, if the user has changed it.
    fn unsaved_text(&self, desktop: &Desktop) -> Option<String>;
    /// Closes the editor and gives its text, if it was open.
    fn close_editor(&self, desktop: &mut Desktop) -> Option<String>;
}
