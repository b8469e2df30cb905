//! What the machine needs of whoever owns the devices.

use super::PendingLoad;
use crate::audio::Sink;
use crate::graphics::Picture;
use crate::storage::Line;
use crate::ui::{Handle, Input, Showing};
use std::io;
use std::path::Path;

/// What a host sends to the machine.
pub enum Message {
    /// Input to the desktop window of a screen. Points are in square pixels.
    Input(Handle, Input),
    Ide(super::IdeEvent),
    /// Bytes of standard input; none at its end.
    Stdin(Vec<u8>),
    /// Stop has been pressed, so what was typed before is void. The interrupt flag is raised next.
    Discard,
    /// The joystick: across, down and its button.
    Stick([i32; 3]),
    /// Which paddle, of four, and how far it is turned.
    Paddle(usize, u8),
    /// Switches between full speed and the original's.
    SwitchPace,
    /// Whether the first screen's window now fills the monitor.
    FullScreen(bool),
    PendingLoad(PendingLoad),
    /// Something for the user to read.
    Notice(String),
    /// A window has gained the keyboard, or lost it.
    Focus,
    /// Work that another thread has for the machine, such as taking in what has come to a port.
    Call(Box<dyn FnOnce(&mut super::Machine) + Send>),
    /// The interrupt flag has been raised, or a device has something.
    Wake,
}

/// What the machine wants from standard input. Each request is answered by one [`Message::Stdin`].
pub enum Request {
    /// A line, for which there is a prompt and some names to complete.
    Line(String, Vec<String>),
    Keys,
}

/// A screen's picture.
pub struct Frame {
    pub screen: Handle,
    pub title: String,
    /// How much wider and taller than a square one its pixels are.
    pub stretch: (u32, u32),
    pub picture: Picture,
    /// What is to become of its window, if anything.
    pub showing: Option<Showing>,
    /// The screen that it stays in front of.
    pub owner: Option<Handle>,
    /// Where it belongs, from the corner of the first screen.
    pub place: Option<(i32, i32)>,
    /// How far an Amiga would have it from the corner of the monitor. Its window moves as much as this changes.
    pub offset: (i32, i32),
    pub is_resizable: bool,
}

/// What is on the display.
#[derive(Default)]
pub struct Scene {
    /// All the screens, from back to front.
    pub screens: Vec<Handle>,
    /// The editor's window, if it is open. It outlasts a change of display.
    pub editor: Option<Handle>,
    /// The pictures of the screens that have changed.
    pub frames: Vec<Frame>,
    /// Changes when a whole other desktop takes the display, whose screens may have the same handles.
    pub display: u32,
    /// Changes when the front screen is to be given the keyboard, even if it was in front already.
    pub focus_changes: u32,
    /// Whether the screens are an Amiga's, whose windows keep their order, and which full screen shows together.
    pub is_stack: bool,
}

/// Widths and heights, in the pixels of our screens.
#[derive(Clone, Copy)]
pub struct Monitor {
    /// The size without the desktop's own bars.
    pub usable: (i32, i32),
    pub whole: (i32, i32),
    /// False on Wayland, where the compositor alone decides where windows go.
    pub can_place_windows: bool,
}

/// The terminal, the display and the clipboard. Each method does nothing in a host that lacks its device.
pub trait Host {
    fn print(&mut self, _text: &str) {}
    fn print_error(&mut self, _text: &str) {}
    fn flush(&mut self) {}
    /// Moves the terminal's cursor to a column and row, or with `None` clears the terminal.
    fn place_cursor(&mut self, _place: Option<(usize, usize)>) {}
    fn request(&mut self, _request: Request) {}
    /// Whether standard input is a person, who answers in their own time.
    fn stdin_is_terminal(&self) -> bool {
        false
    }
    fn show(&mut self, _scene: Scene) {}
    fn monitor(&self) -> Option<Monitor> {
        None
    }
    fn set_clipboard(&mut self, _text: &str) {}
    fn clipboard_text(&mut self) -> Option<String> {
        None
    }
    fn clipboard_picture(&mut self) -> Option<Picture> {
        None
    }
    fn set_clipboard_picture(&mut self, _picture: &Picture) {}
    /// Whether the mouse pointer is an hourglass.
    fn show_busy(&mut self, _busy: bool) {}
    /// Sets whether Ctrl-V pastes. If it does not, it is a key like any other.
    fn set_control_v_pastes(&mut self, _pastes: bool) {}
    /// From now on, changes of the joystick are wanted.
    fn watch_stick(&mut self) {}
}

pub type MidiPort = Box<dyn FnMut(&[u8])>;

/// The devices that do not depend on there being a display.
pub trait Devices {
    /// The error says why there is no sound.
    fn open_speakers(&self) -> Result<Box<dyn Sink>, String>;
    /// Speech, as a WAV file.
    fn synthesize(&self, text: &str) -> io::Result<Vec<u8>>;
    fn midi_ports(&self) -> Vec<String> {
        Vec::new()
    }
    fn open_midi(&self, _index: usize) -> Option<MidiPort> {
        None
    }
    fn first_serial_port(&self) -> Option<String>;
    fn open_serial(&self, device: &Path) -> io::Result<Line>;
    /// A way for another thread to send the machine a message.
    fn messenger(&self) -> Box<dyn Fn(Message) + Send>;
}
