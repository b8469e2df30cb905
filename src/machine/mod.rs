//! The machine that programs see: a desktop, turtles, demons' queues, files, a keyboard and a clock. One thread owns
//! it all, and a run without a display is the same code with another [`Host`].

mod apple;
mod apple_processor;
mod apple_random;
mod callbacks;
mod clipboard;
mod clock;
mod easel;
mod events;
mod guests;
mod host;
mod keyboard;
mod media;
mod messages;
mod network;
mod pace;
mod permissions;
mod screenshot;
mod script;
mod sound;
mod stage;
mod structures;
mod tools;
mod turtles;

pub use apple::HIRES_PAGE;
pub use apple_processor::CodeFault;
pub use apple_random::Generator;
pub use callbacks::Cause;
pub use clock::Clock;
pub use easel::{CanvasOptions, Easel, Pose};
pub use host::{Devices, Frame, Host, Message, Monitor, PendingLoad, Request, Scene};
pub use media::{Clip, Content, MidiPort};
pub use network::Network;
pub use pace::{Control, Pace, Speed};
pub use screenshot::SCREENSHOT_SUFFIXES;
pub use script::Script;
pub use turtles::OpenTurtle;

use crate::demons::Scheduler;
use crate::dialect::Dialect;
use crate::interrupt::InterruptFlag;
use crate::memory::Memory;
use crate::storage::{Files, Recovery, Storage};
use crate::ui::{Desktop, Handle, Layout, shown_as};
use crossbeam_channel::Receiver;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Instant;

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
    /// In the order that they were opened.
    pub turtles: Vec<OpenTurtle>,
    /// The one that commands are for, where turtles are known by number.
    pub selected: Option<usize>,
    pub easel: Easel,
    shared_pen: Option<(crate::graphics::Brush, easel::Pen)>,
    pub callbacks: callbacks::Callbacks,
    pub scheduler: Scheduler,
    pub storage: Storage,
    pub files: Files,
    pub clock: Clock,
    pub random: fastrand::Rng,
    /// The seed that the user has fixed, which a program's own attempt to be unpredictable does not undo.
    pub seed: Option<u64>,
    pub interrupt: InterruptFlag,
    pub memory: Memory,
    pub media: media::Media,
    pub network: Network,
    pub serial: Option<crate::storage::Stream>,
    pub tools: tools::Tools,
    pub apple: apple::AppleState,
    pub pace: Pace,
    /// Whether the coming wait is for something that another process or a device may send.
    pub expects_outside: bool,
    /// Whether a turtle has been opened since the start.
    pub has_had_turtle: bool,
    /// Whether the last shell command did.
    pub command_succeeded: bool,
    pub guests: guests::Guests,
    /// The files that wait to be loaded.
    pub pending_loads: VecDeque<PendingLoad>,
    pub is_watching: bool,
    pub recovery: Recovery,
    pub track: Option<screenshot::Track>,
    has_port: bool,
    display: (&'static str, bool),
    canvas: CanvasOptions,
    waiting_stages: Vec<stage::Stage>,
    stage_changes: u32,
    host: Box<dyn Host>,
    devices: Box<dyn Devices>,
    clipboard: clipboard::Clipboard,
    mail: messages::Mail,
    sound: sound::Sound,
    /// `None` until a program asks.
    stick: Option<[i32; 3]>,
    messages: Receiver<Message>,
    stdin: keyboard::Stdin,
    script: Script,
    /// When the host was last given what is new, and the screens that it was given.
    shown_at: Instant,
    flushed_at: Instant,
    started: Instant,
    shown: Vec<Handle>,
    /// Whether the program has asked for keys since top level.
    polled_keys: bool,
}

impl Machine {
    pub fn new(dialect: &'static Dialect, setup: Setup, link: Link) -> Machine {
        let mut machine = Machine {
            mode: setup.mode,
            desktop: stage::desktop_of(dialect, setup.canvas, link.host.monitor()),
            display: dialect.profile.computer.display(),
            canvas: setup.canvas,
            waiting_stages: Vec::new(),
            stage_changes: 0,
            guests: Default::default(),
            pending_loads: VecDeque::new(),
            is_watching: setup.watches,
            recovery: Recovery::default(),
            has_port: setup.has_port,
            track: setup.tracks.then(Default::default),
            turtles: Vec::new(),
            selected: None,
            shared_pen: None,
            easel: Easel::default(),
            callbacks: Default::default(),
            scheduler: Scheduler::new(),
            storage: setup.storage,
            files: Files::default(),
            clock: Clock::new(setup.virtual_time),
            random: fastrand::Rng::new(),
            // A run in virtual time repeats exactly, so its random numbers must too.
            seed: setup.seed.or(setup.virtual_time.then_some(0)),
            interrupt: link.interrupt,
            memory: Memory::default(),
            media: Default::default(),
            network: Network { is_started: false, address: setup.listen, sides: Default::default() },
            serial: None,
            tools: tools::Tools::default(),
            apple: apple::AppleState::default(),
            pace: setup.pace,
            expects_outside: false,
            has_had_turtle: false,
            command_succeeded: false,
            host: link.host,
            devices: link.devices,
            clipboard: Default::default(),
            mail: messages::Mail::default(),
            sound: sound::Sound::new(setup.audio, setup.virtual_time),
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
        machine.furnish(dialect);
        machine.suit(dialect);
        machine
    }

    /// Starts the random numbers afresh, unpredictably unless the user has fixed them.
    pub fn reseed(&mut self) {
        self.random = self.seed.map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed);
    }

    /// Prints on the screen.
    pub fn print(&mut self, text: &str) {
        self.show_text_pane();
        self.desktop.write_text(text);
        self.record(text);
        self.host.print(&self.for_paper(text));
        if self.desktop.apple.is_some() && text.contains('\x07') {
            self.ring_bell();
        }
    }

    /// Prints what a program prints, which a printer may be taking in place of the screen.
    pub fn output(&mut self, text: &str) {
        if self.files.dribbles_only { self.record(text) } else { self.print(text) }
    }

    /// Text with the Apple's own characters made ordinary.
    fn for_paper<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.desktop.apple.is_none() || text.bytes().all(|byte| byte == b'\n' || (32..128).contains(&byte)) {
            return text.into();
        }
        text.replace('\r', "\n").chars().filter(|&letter| letter != '\x07').map(shown_as).collect()
    }

    fn show_text_pane(&mut self) {
        if self.desktop.canvas.as_ref().is_some_and(|canvas| canvas.layout == Layout::Full) {
            self.desktop.set_layout(Layout::Split);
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
        if self.desktop.layout() == Some(Layout::Full) && self.mode != Mode::Run {
            self.desktop.set_layout(Layout::Split);
        }
        if place.is_some() && self.mode == Mode::Desktop {
            self.desktop.show_commander();
        }
        match self.mode {
            Mode::Run => self.host.print_error(&placed),
            Mode::Transcript => self.print(&format!("{text}\n")),
            Mode::Terminal | Mode::Desktop => {
                let fresh_line = if self.desktop.text_cursor().0 > 0 { "\n" } else { "" };
                // Four rows of forty columns have no room for a path.
                let is_cramped = self.desktop.apple.is_some() && self.mode == Mode::Desktop;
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
        if self.desktop.canvas.as_ref().is_some_and(|canvas| !canvas.wanted) {
            self.desktop.set_layout(Layout::Text);
        }
        self.desktop.place_text_cursor(place);
        self.host.place_cursor(place.map(|_| self.desktop.text_cursor()));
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
        self.answer_taken_messages();
        if is_users_wish {
            self.recovery.end();
        }
        self.files.save(None).and(self.finish_sound())
    }
}
