//! Logo inside another program.

use crate::dialect::{DIALECTS, Dialect};
use crate::host::MachineSender;
use crate::interrupt::Interrupt;
use crate::machine::{Host, Machine, Message, Mode, Request, Setup};
use crate::storage::Storage;
use crate::vm::{Ending, Job, Vm};
use crate::{graphics, platforms};
use crossbeam_channel::{Receiver, Sender, unbounded};
use std::time::Duration;

/// The compiler recurses on nested expressions, up to its own limit. Pages that are not used cost nothing.
const STACK: usize = 64 << 20;

/// A thread on which an evaluator may run.
pub(crate) fn thread() -> std::thread::Builder {
    std::thread::Builder::new().name("engine".into()).stack_size(STACK)
}

/// Keeps what is printed, and has a keyboard on which nothing is ever typed.
struct EmbeddedHost {
    output: Sender<String>,
    errors: Sender<String>,
    to_machine: MachineSender,
    /// How many more bytes may be printed, before the run is ended as if its time had passed.
    room: usize,
}

impl Host for EmbeddedHost {
    fn print(&mut self, text: &str) {
        match self.room.checked_sub(text.len()) {
            Some(room) => (self.room, _) = (room, self.output.send(text.into())),
            None => (self.room, ()) = (0, self.to_machine.interrupt(Interrupt::Timeout)),
        }
    }

    fn print_error(&mut self, text: &str) {
        _ = self.errors.send(text.into());
    }

    fn request(&mut self, _: Request) {
        self.to_machine.send(Message::Stdin(Vec::new()));
    }
}

fn closed(dialect: &'static Dialect, canvas: (i32, i32), host: EmbeddedHost, messages: Receiver<Message>) -> Vm {
    let mut setup = Setup { virtual_time: true, ..Setup::new(Mode::Run, Storage::closed(dialect.profile.files.paths)) };
    setup.options.canvas.size = canvas;
    let link = host.to_machine.clone().link(host, messages);
    let mut vm = Vm::new(dialect, Machine::new(dialect, setup, link, platforms::all()), &platforms::operations());
    dialect.startup.first().into_iter().for_each(|(_, text)| vm.queue(Job::new("", *text)));
    vm.run();
    vm
}

/// An evaluator that has read its library and startup file, and may use no file at all.
pub(crate) fn idle(dialect: &'static Dialect) -> Vm {
    let ((to_machine, messages), (unheard, _)) = (MachineSender::new(), unbounded());
    closed(
        dialect,
        (1, 1),
        EmbeddedHost { output: unheard.clone(), errors: unheard, to_machine, room: usize::MAX },
        messages,
    )
}

/// Loads a program with no input, little memory and always the same random numbers. Gives what it has printed, and how
/// it has ended.
pub(crate) fn dry_run(dialect: &'static Dialect, text: &str, limit: Duration) -> (String, Result<(), Error>) {
    let mut engine = Engine::start(dialect, 16 << 20);
    engine.ask(None, |vm| {
        vm.heap.set_limit(256 << 20);
        vm.machine.random.seed = Some(0);
        vm.machine.random.reseed();
    });
    engine.set_time_limit(Some(limit));
    let ending = engine.run_job(Job::new("line", text));
    (engine.take_output(), ending)
}

/// Why an [`Engine`] could not be made, or a program did not come to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// No dialect has this name.
    UnknownDialect(String),
    /// An error that the program did not catch, as `text:LINE: ` and the dialect's own message.
    Logo(String),
    /// The time limit has passed.
    TimedOut,
    /// The program waits for a key, the mouse or a message, and an engine has none.
    NeedsInput,
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Error::UnknownDialect(name) => write!(formatter, "there is no dialect {name}"),
            Error::Logo(message) => formatter.write_str(message),
            Error::TimedOut => formatter.write_str("the time limit has passed"),
            Error::NeedsInput => formatter.write_str("the program waits for input that can never come"),
        }
    }
}

impl std::error::Error for Error {}

/// What `--screenshot` would save: the frontmost screen, or the canvas.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The width, in pixels.
    pub width: u32,
    /// The height, in pixels.
    pub height: u32,
    /// `0xRRGGBB`, row by row from the top.
    pub pixels: Vec<u32>,
}

type Call = Box<dyn FnOnce(&mut Vm) + Send>;

/// A workspace with its turtles, which lasts from one [`run`](Engine::run) to the next.
///
/// It has no window, keyboard or sound, and may use no file, command or network. Waits take no real time. Each engine
/// has a thread of its own, which ends when it is dropped.
pub struct Engine {
    calls: Sender<Call>,
    to_machine: MachineSender,
    output: Receiver<String>,
    errors: Receiver<String>,
    time_limit: Option<Duration>,
}

impl Engine {
    /// The names that [`Engine::new`] takes.
    pub fn dialects() -> impl Iterator<Item = &'static str> {
        DIALECTS.iter().map(|definition| definition.name)
    }

    /// Makes an engine that speaks a dialect, until a program calls `setdialect`.
    ///
    /// # Panics
    /// If the system cannot start a thread.
    pub fn new(dialect: &str) -> Result<Engine, Error> {
        let dialect = Dialect::named(dialect).ok_or_else(|| Error::UnknownDialect(dialect.into()))?;
        Ok(Engine::start(dialect, usize::MAX))
    }

    /// `room` is how many bytes it may ever print.
    fn start(dialect: &'static Dialect, room: usize) -> Engine {
        platforms::register_formats();
        let ((to_machine, messages), (calls, to_do)) = (MachineSender::new(), unbounded::<Call>());
        let [(printed, output), (reported, errors)] = [unbounded(), unbounded()];
        let host = EmbeddedHost { output: printed, errors: reported, to_machine: to_machine.clone(), room };
        let serve = move || {
            let mut vm = closed(dialect, Setup::CANVAS, host, messages);
            to_do.iter().for_each(|call| call(&mut vm));
        };
        thread().spawn(serve).expect("a thread for the engine");
        let engine = Engine { calls, to_machine, output, errors, time_limit: None };
        // No time limit may fall upon the reading of the library.
        engine.ask(None, |_| ());
        engine
    }

    /// Limits each later run to so much real time. At first there is no limit.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.time_limit = limit;
    }

    /// Runs text, which may have many lines and definitions. After an error, the engine can go on with all that it had
    /// done until then.
    pub fn run(&mut self, text: &str) -> Result<(), Error> {
        self.run_job(Job::typed("text", text))
    }

    fn run_job(&mut self, job: Job) -> Result<(), Error> {
        let ending = self.ask(self.time_limit, move |vm| {
            vm.queue(job);
            let ending = vm.run();
            vm.give_up_all();
            ending
        });
        let reported: String = self.errors.try_iter().collect();
        match ending {
            Ending::Done => Ok(()),
            Ending::Failed => Err(Error::Logo(reported.trim_end().into())),
            Ending::TimedOut => Err(Error::TimedOut),
            Ending::NeedsInput => Err(Error::NeedsInput),
        }
    }

    /// What has been printed since this was last called.
    pub fn take_output(&mut self) -> String {
        self.output.try_iter().collect()
    }

    /// The picture as it is now.
    pub fn picture(&mut self) -> Picture {
        let graphics::Picture { width, height, pixels } = self.ask(None, |vm| vm.machine.screenshot());
        Picture { width, height, pixels }
    }

    fn ask<T: Send + 'static>(&self, limit: Option<Duration>, call: impl FnOnce(&mut Vm) -> T + Send + 'static) -> T {
        let (answer, answers) = unbounded();
        let call = Box::new(move |vm: &mut Vm| _ = answer.send(call(vm)));
        _ = self.calls.send(call);
        answers.recv_timeout(limit.unwrap_or(Duration::MAX)).unwrap_or_else(|_| {
            self.to_machine.interrupt(Interrupt::Timeout);
            let answer = answers.recv().expect("the engine's thread lives as long as the engine");
            // The run may have ended by itself just before.
            _ = self.calls.send(Box::new(|vm| _ = vm.machine.interrupt.take()));
            answer
        })
    }
}
