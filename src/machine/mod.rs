//! The machine that programs see: a desktop, turtles, the scheduler, files, a keyboard and a clock. One thread owns
//! it all, and a run without a display is the same code with another [`Host`].

mod clock;
mod display;
mod events;
mod filming;
mod foreign_drawing;
mod frames;
mod host;
mod ide_link;
mod keyboard;
mod pace;
mod permissions;
mod platform;
mod random;
mod scheduler;
mod screenshot;
mod script;
mod sound;
mod tools;
mod turtles;

pub use clock::Clock;
pub use host::{Devices, Frame, Host, Message, MidiPort, Monitor, PendingLoad, Request, Scene};
pub use ide_link::{EditorWindow, IdeEvent, Interest, Overlay};
pub use pace::{Control, Pace, Speed};
pub use platform::{CanvasView, Description, Look, Notice, PictureFormat, Platform, TextScreen};
pub use random::Generator;
pub use scheduler::{Cause, Due, LONGEST_QUEUE, Posted, Readiness};
pub use screenshot::is_picture_name;
pub use script::Script;
pub use tools::Edit;
pub use turtles::{OpenTurtle, Pen};

use crate::dialect::Dialect;
use crate::interrupt::InterruptFlag;
use crate::states::States;
use crate::storage::{Files, Recovery, Storage};
use crate::ui::{Desktop, Handle, Layout};
use crossbeam_channel::Receiver;
use scheduler::Scheduler;
use std::borrow::Cow;
use std::path::PathBuf;
use std::time::Instant;

/// What a line at the debugger's prompt prints beyond this many bytes is dropped.
const MOST_CAPTURED: usize = 1 << 16;

/// Who is there to see errors and answer prompts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Nobody: the first error ends the run.
    Run,
    /// Standard input is a list of things to type, and errors go to standard output.
    Transcript,
    Terminal,
    Desktop,
}

impl Mode {
    pub fn is_interactive(self) -> bool {
        matches!(self, Mode::Terminal | Mode::Desktop)
    }
}

/// What the command line asks of a canvas whose size can be chosen.
#[derive(Clone, Copy)]
pub struct CanvasOptions {
    pub size: (i32, i32),
    /// Whether the Screen is just as large as the canvas, and has no scroll bars.
    pub is_fixed: bool,
    pub starts_in_perspective: bool,
    /// Whether positions are output with all their digits.
    pub is_exact: bool,
}

impl CanvasOptions {
    pub const fn sized(size: (i32, i32)) -> CanvasOptions {
        CanvasOptions { size, is_fixed: false, starts_in_perspective: false, is_exact: false }
    }
}

/// What the command line decides about a machine.
pub struct Setup {
    pub mode: Mode,
    pub storage: Storage,
    pub script: Script,
    pub virtual_time: bool,
    pub seed: Option<u64>,
    pub pace: Pace,
    pub canvas: CanvasOptions,
    /// Where programs listen for connections.
    pub listen: std::net::IpAddr,
    /// The file that sound goes to, in place of the speakers.
    pub audio: Option<PathBuf>,
    /// Whether the turtles' lines are recorded.
    pub tracks: bool,
    /// Whether files are being watched, which keeps even a run going.
    pub watches: bool,
    /// Whether other processes may send it messages.
    pub has_port: bool,
}

impl Setup {
    pub const CANVAS: (i32, i32) = (1000, 1000);

    /// With what the command line has when it is told nothing.
    pub fn new(mode: Mode, storage: Storage) -> Setup {
        Setup {
            mode,
            storage,
            script: Script::default(),
            virtual_time: false,
            seed: None,
            pace: Pace::new(Speed::Max),
            canvas: CanvasOptions::sized(Setup::CANVAS),
            listen: std::net::Ipv4Addr::LOCALHOST.into(),
            audio: None,
            tracks: false,
            watches: false,
            has_port: false,
        }
    }
}

/// How the machine and its host reach each other.
pub struct Link {
    pub host: Box<dyn Host>,
    pub devices: Box<dyn Devices>,
    pub messages: Receiver<Message>,
    pub interrupt: InterruptFlag,
}

pub struct Machine {
    pub mode: Mode,
    pub desktop: Desktop,
    /// The turtles, in the order that they were opened.
    pub turtles: Vec<OpenTurtle>,
    /// The turtle that commands are for, where turtles are known by number.
    pub selected: Option<usize>,
    pub numbered: turtles::NumberedTurtles,
    /// The turtle that is opened where a procedure needs one and there is none. It answers questions until then.
    pub spare_turtle: crate::graphics::Turtle,
    /// What platforms keep for the whole session, whichever display is in use.
    pub states: States,
    pub scheduler: Scheduler,
    pub storage: Storage,
    pub files: Files,
    pub clock: Clock,
    pub random: fastrand::Rng,
    /// The original's source of random numbers, once `rerandom` has started it.
    pub generator: Option<Generator>,
    /// The seed that the user has fixed, which a program's own attempt to be unpredictable does not undo.
    pub seed: Option<u64>,
    pub interrupt: InterruptFlag,
    pub tools: tools::Tools,
    pub ide: ide_link::IdeLink,
    pub pace: Pace,
    /// Whether a turtle has been opened since the start.
    pub has_had_turtle: bool,
    /// Whether the last shell command succeeded.
    pub command_succeeded: bool,
    pub is_watching: bool,
    pub recovery: Recovery,
    pub track: Option<screenshot::Track>,
    filming: Option<filming::Filming>,
    /// Whether saved screenshots have the turtles in them.
    pub shows_turtles: bool,
    /// Whether the debugger is recording what is drawn, and so is helped by knowing where lines go.
    pub is_drawing_recorded: bool,
    /// Whether other processes may send it messages, and the address at which programs listen for connections.
    pub has_port: bool,
    pub listen: std::net::IpAddr,
    /// The platform whose display is in use, and all that there are.
    platform: &'static dyn Platform,
    platforms: Vec<&'static dyn Platform>,
    display: crate::dialect::DisplayKind<'static>,
    pub canvas: CanvasOptions,
    waiting_displays: Vec<display::WaitingDisplay>,
    display_changes: u32,
    pub host: Box<dyn Host>,
    pub devices: Box<dyn Devices>,
    /// The text that we last put on the clipboard, unless the user has been in another program since.
    copied_text: Option<String>,
    sound: sound::Sound,
    /// How far each of a joystick's axes leans, of 255, once it has been heard from.
    axes: [Option<u8>; 4],
    /// The joystick's position, which is `None` until a program asks for it.
    stick: Option<[i32; 3]>,
    messages: Receiver<Message>,
    stdin: keyboard::Stdin,
    script: Script,
    /// When the host was last given what is new, and the screens that it was given.
    shown_at: Instant,
    flushed_at: Instant,
    pub started: Instant,
    shown: Vec<Handle>,
    /// Whether the program has asked for keys since top level.
    pub polled_keys: bool,
}

impl Machine {
    pub fn new(dialect: &'static Dialect, setup: Setup, link: Link, platforms: Vec<&'static dyn Platform>) -> Machine {
        let mut machine = Machine {
            mode: setup.mode,
            desktop: Desktop::default(),
            platform: display::platform_of(dialect, &platforms),
            platforms,
            states: States::default(),
            listen: setup.listen,
            generator: None,
            display: dialect.profile.computer.display(),
            canvas: setup.canvas,
            waiting_displays: Vec::new(),
            display_changes: 0,
            is_watching: setup.watches,
            recovery: Recovery::default(),
            has_port: setup.has_port,
            track: setup.tracks.then(Default::default),
            filming: None,
            shows_turtles: false,
            is_drawing_recorded: false,
            ide: Default::default(),
            turtles: Vec::new(),
            selected: None,
            numbered: Default::default(),
            spare_turtle: foreign_drawing::spare_turtle(),
            scheduler: Scheduler::new(),
            storage: setup.storage,
            files: Files::default(),
            clock: Clock::new(setup.virtual_time),
            random: fastrand::Rng::new(),
            // A run in virtual time repeats exactly, so its random numbers must too.
            seed: setup.seed.or(setup.virtual_time.then_some(0)),
            interrupt: link.interrupt,
            tools: tools::Tools::default(),
            pace: setup.pace,
            has_had_turtle: false,
            command_succeeded: false,
            host: link.host,
            devices: link.devices,
            copied_text: None,
            sound: sound::Sound::new(setup.audio, setup.virtual_time),
            axes: [None; 4],
            stick: None,
            messages: link.messages,
            stdin: keyboard::Stdin::default(),
            script: setup.script,
            shown_at: Instant::now(),
            flushed_at: Instant::now(),
            started: Instant::now(),
            shown: Vec::new(),
            polled_keys: false,
        };
        machine.reseed();
        machine.platform.open(&mut machine, dialect);
        machine.adopt(dialect);
        machine
    }

    /// Starts the random numbers afresh, unpredictably unless the user has fixed them.
    pub fn reseed(&mut self) {
        self.random = self.seed.map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed);
    }

    /// Prints on the screen.
    pub fn print(&mut self, text: &str) {
        if let Some(captured) = &mut self.ide.captured {
            return captured.extend((captured.len() < MOST_CAPTURED).then_some(text));
        }
        self.show_text_pane();
        match self.text_screen() {
            Some(screen) => screen.write(&mut self.desktop, text),
            None => self.desktop.console.write(text),
        }
        self.record(text);
        self.host.print(&self.for_paper(text));
        if let Some(screen) = self.text_screen().filter(|_| text.contains('\x07')) {
            screen.ring_bell(self);
        }
    }

    /// Prints what a program prints, which a printer may be taking in place of the screen.
    pub fn output(&mut self, text: &str) {
        if self.files.dribbles_only { self.record(text) } else { self.print(text) }
    }

    /// Text with a text screen's own characters made ordinary.
    fn for_paper<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let is_plain = || text.bytes().all(|byte| byte == b'\n' || (32..128).contains(&byte));
        let Some(screen) = self.text_screen().filter(|_| !is_plain()) else { return text.into() };
        text.replace('\r', "\n")
            .chars()
            .filter(|&letter| letter != '\x07')
            .map(|letter| screen.ordinary(letter))
            .collect()
    }

    fn show_text_pane(&mut self) {
        if self.desktop.layout == Some(Layout::Full) && self.text_screen().is_none() {
            self.set_layout(Layout::Split);
        }
    }

    fn record(&mut self, text: &str) {
        if self.files.dribble.is_some() {
            let text = self.for_paper(text);
            self.files.dribble.iter_mut().for_each(|dribble| dribble.write(&text));
        }
    }

    /// Shows an error or a warning. `place` is its file and line.
    pub fn report(&mut self, place: Option<&str>, text: &str) {
        let placed = place.map_or(format!("{text}\n"), |place| format!("{place}: {text}\n"));
        if self.desktop.layout == Some(Layout::Full) && self.mode != Mode::Run {
            self.set_layout(Layout::Split);
        }
        if place.is_some() && self.mode == Mode::Desktop {
            self.announce(Notice::ErrorInFile);
        }
        match self.mode {
            Mode::Run => self.host.print_error(&placed),
            Mode::Transcript => self.print(&format!("{text}\n")),
            Mode::Terminal | Mode::Desktop => {
                let fresh_line = if self.text_cursor().0 > 0 { "\n" } else { "" };
                // Four rows of forty columns have no room for a path.
                let is_cramped = self.text_screen().is_some() && self.mode == Mode::Desktop;
                self.print(&if is_cramped { format!("{fresh_line}{text}\n") } else { format!("{fresh_line}{placed}") });
            }
        }
    }

    /// Tells the user something about this computer, which is no part of a program's output.
    pub fn notice(&mut self, text: &str) {
        if self.mode.is_interactive() {
            self.report(None, text)
        } else {
            self.host.print_error(&format!("powerlogo: {text}\n"))
        }
    }

    /// Moves the text cursor to a column and row, or with `None` clears the text. A program that lays out text, and has
    /// had no use for the canvas, gets the whole window.
    pub fn place_cursor(&mut self, place: Option<(usize, usize)>) {
        if !self.desktop.is_picture_wanted && self.text_screen().is_none() {
            self.set_layout(Layout::Text);
        }
        match (self.text_screen(), place) {
            (Some(screen), _) => screen.place_cursor(&mut self.desktop, place),
            (None, Some((column, row))) => self.desktop.console.set_cursor(column, row),
            (None, None) => self.desktop.console.clear(),
        }
        self.host.place_cursor(place.map(|_| self.text_cursor()));
    }

    /// The column and the row at which text will be printed.
    pub fn text_cursor(&self) -> (usize, usize) {
        self.text_screen().map_or_else(|| self.desktop.console.cursor(), |screen| screen.cursor(&self.desktop))
    }

    pub fn clipboard_text(&mut self) -> String {
        self.copied_text.clone().or_else(|| self.host.clipboard_text()).unwrap_or_default()
    }

    pub fn copy_text(&mut self, text: &str) {
        self.copied_text = Some(text.to_owned());
        self.announce(Notice::TextCopied);
        self.host.set_clipboard(text);
    }

    pub fn show_busy(&mut self, busy: bool) {
        self.host.show_busy(busy);
    }

    fn tell_news(&mut self) {
        self.storage.take_news().iter().for_each(|news| self.notice(news));
    }

    /// The program has been abandoned, so the prompt must be usable whatever it was doing.
    pub fn recover(&mut self) {
        self.scheduler.enabled = true;
        self.show_busy(false);
        (self.files.reader, self.files.writer) = (None, None);
        self.turtles.iter_mut().for_each(|open| open.turtle.outline = None);
    }

    /// Writes out what is still in memory. The result is what could not be.
    pub fn shut_down(&mut self, is_users_wish: bool) -> std::io::Result<()> {
        self.host.flush();
        self.announce(Notice::ShuttingDown);
        if is_users_wish {
            self.recovery.end();
        }
        self.files.save(None).and(self.finish_sound())
    }
}
