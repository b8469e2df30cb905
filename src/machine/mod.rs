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
mod joystick;
mod keyboard;
mod pace;
mod permissions;
mod platform;
mod printing;
mod random;
mod scheduler;
mod screenshot;
mod script;
mod setup;
mod sound;
mod tools;
mod turtles;

pub use clock::Clock;
pub use host::{Devices, Frame, Host, Message, MidiPort, Monitor, Request, Scene};
pub use ide_link::{Edit, EditorWindow, IdeEvent, Interest, Overlay};
pub use pace::{Control, Pace, Speed};
pub use permissions::Finished;
pub use platform::{CanvasView, Description, Look, Notice, PictureFormat, Platform, TextScreen};
pub use random::Generator;
pub use scheduler::{Cause, Due, LONGEST_QUEUE, PendingLoad, Posted, Readiness};
pub use screenshot::is_picture_name;
pub use script::Script;
pub use setup::{CanvasOptions, Mode, Options, Setup};
pub use turtles::{MoveModes, OpenTurtle, Pen, Perspective, Turtles};

use crate::dialect::Dialect;
use crate::interrupt::InterruptFlag;
use crate::states::States;
use crate::storage::{Files, Recovery, Storage};
use crate::ui::Desktop;
use crossbeam_channel::Receiver;
use scheduler::Scheduler;

/// How the machine and its host reach each other.
pub struct Link {
    pub host: Box<dyn Host>,
    pub devices: Box<dyn Devices>,
    pub messages: Receiver<Message>,
    pub interrupt: InterruptFlag,
}

pub struct Machine {
    pub mode: Mode,
    pub options: Options,

    // The display that is in use. The others wait in `displays`.
    pub desktop: Desktop,
    pub turtles: Turtles,
    displays: display::Displays,
    /// What platforms keep for the whole session, whichever display is in use.
    pub states: States,

    // Time and events.
    pub clock: Clock,
    pub pace: Pace,
    pub random: random::Random,
    pub scheduler: Scheduler,
    pub interrupt: InterruptFlag,

    // Files.
    pub storage: Storage,
    pub files: Files,
    pub recovery: Recovery,

    // Input and output.
    pub keyboard: keyboard::Keyboard,
    joystick: joystick::Joystick,
    script: Script,
    sound: sound::Sound,
    frames: frames::Frames,
    pub recording: screenshot::Recording,
    filming: Option<filming::Filming>,
    /// The text that we last put on the clipboard, unless the user has been in another program since.
    copied_text: Option<String>,

    // The editor, the requesters, and the host.
    pub tools: tools::Tools,
    pub ide: ide_link::IdeLink,
    pub host: Box<dyn Host>,
    pub devices: Box<dyn Devices>,
    messages: Receiver<Message>,
}

impl Machine {
    pub fn new(dialect: &'static Dialect, setup: Setup, link: Link, platforms: Vec<&'static dyn Platform>) -> Machine {
        let mut machine = Machine {
            mode: setup.mode,
            options: setup.options,
            desktop: Desktop::default(),
            turtles: Turtles::default(),
            displays: display::Displays::new(dialect, platforms),
            states: States::default(),
            clock: Clock::new(setup.virtual_time),
            pace: setup.pace,
            // A run in virtual time repeats exactly, so its random numbers must too.
            random: random::Random::new(setup.seed.or(setup.virtual_time.then_some(0))),
            scheduler: Scheduler::new(),
            interrupt: link.interrupt,
            storage: setup.storage,
            files: Files::default(),
            recovery: Recovery::default(),
            keyboard: Default::default(),
            joystick: Default::default(),
            script: setup.script,
            sound: sound::Sound::new(setup.audio, setup.virtual_time),
            frames: frames::Frames::new(),
            recording: screenshot::Recording::new(setup.tracks),
            filming: None,
            copied_text: None,
            tools: Default::default(),
            ide: Default::default(),
            host: link.host,
            devices: link.devices,
            messages: link.messages,
        };
        machine.displays.platform.open(&mut machine, dialect);
        machine.adopt(dialect);
        machine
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

    fn show_storage_notices(&mut self) {
        self.storage.take_notices().iter().for_each(|notice| self.notice(notice));
    }

    /// The program has been abandoned, so the prompt must be usable whatever it was doing.
    pub fn recover(&mut self) {
        self.scheduler.enabled = true;
        self.show_busy(false);
        (self.files.reader, self.files.writer) = (None, None);
        self.turtles.all.iter_mut().for_each(|open| open.turtle.outline = None);
    }

    /// Writes out what is still in memory. The error is the first that this meets.
    pub fn shut_down(&mut self, is_users_wish: bool) -> std::io::Result<()> {
        self.host.flush();
        self.announce(Notice::ShuttingDown);
        if is_users_wish {
            self.recovery.end();
        }
        self.files.save(None).and(self.finish_sound())
    }
}
