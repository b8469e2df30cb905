//! What the commands that run Logo have in common: reading what they were given, and running the engine's thread.

use super::options::Speed;
use super::sources::{Source, read_text};
use super::{Options, Refusal, Status};
use crate::alarm::Interrupt;
use crate::dialect::Dialect;
use crate::host::Inlet;
use crate::machine::{Host, Link, Machine, Message, Mode, Pace, Script, Setup};
use crate::primitives;
use crate::storage::{Storage, reason};
use crate::vm::{Ending, Job, Vm};
use crossbeam_channel::Receiver;
use std::path::PathBuf;
use std::thread::JoinHandle;
use std::time::Duration;

/// The compiler recurses on nested expressions, up to its own limit. Pages that are not used cost nothing.
const ENGINE_STACK: usize = 64 << 20;

pub struct Session {
    dialect: &'static Dialect,
    setup: Setup,
    pub jobs: Vec<Job>,
    arguments: Vec<String>,
    screenshot: Option<PathBuf>,
    timeout: Option<Duration>,
}

fn configuration_folder() -> Option<PathBuf> {
    let named = ["XDG_CONFIG_HOME", "APPDATA"].into_iter().find_map(std::env::var_os).map(PathBuf::from);
    Some(named.or_else(|| Some(std::env::home_dir()?.join(".config")))?.join("powerlogo"))
}

/// Puts the startup file before the other jobs: one among `files`, or the user's, or ours. Gives what `argslist` outputs.
fn add_startup(
    options: &Options,
    dialect: &Dialect,
    files: &[PathBuf],
    jobs: &mut Vec<Job>,
    storage: &mut Storage,
) -> Result<Vec<String>, Refusal> {
    let as_given = std::iter::once("LOGO".to_owned()).chain(jobs.iter().map(|job| job.name.clone())).collect();
    let Some(&(name, ours)) = dialect.startup.first() else { return Ok(as_given) };
    let named = files.iter().position(|file| file.file_name().is_some_and(|last| last.eq_ignore_ascii_case(name)));
    let users =
        configuration_folder().map(|folder| folder.join(name)).filter(|file| file.is_file() && !options.no_startup);
    let Some(file) = named.map(|index| files[index].clone()).or(users) else {
        jobs.splice(..0, (!options.no_startup).then(|| Job::new("", ours)));
        return Ok(as_given);
    };
    // The original startup file changes to the folder of the first argument, and loads the others by itself.
    let file = file.canonicalize().map_err(|error| reason(&error))?;
    storage.grant(file.parent().unwrap_or(&file)).map_err(|error| reason(&error))?;
    jobs.iter_mut().zip(files).for_each(|(job, file)| job.file = file.canonicalize().ok());
    let startup = named.map_or_else(
        || read_text(&file).map(|text| Job::new(file.display().to_string(), text)),
        |index| Ok(jobs.remove(index)),
    )?;
    let paths = std::iter::once(file.with_file_name("LOGO")).chain(jobs.iter().filter_map(|job| job.file.clone()));
    let arguments = paths.map(|path| path.display().to_string()).collect();
    jobs.insert(0, startup);
    Ok(arguments)
}

impl Session {
    pub fn prepare(options: &Options, files: &[PathBuf], mode: Mode) -> Result<Session, Refusal> {
        let sources = files.iter().map(|file| Source::read(file, options)).collect::<Result<Vec<Source>, Refusal>>()?;
        let dialect =
            options.dialect.or_else(|| sources.first().map(|source| source.dialect().0)).unwrap_or_else(Dialect::usual);
        let script = match &options.events {
            Some(path) => Script::parse(&read_text(path)?)
                .map_err(|(line, fault)| format!("{}:{line}: {fault}", path.display()))?,
            None => Script::default(),
        };
        if let Some(path) = options.screenshot.as_ref().filter(|path| {
            !path
                .extension()
                .is_some_and(|suffix| ["png", "bmp", "gif"].iter().any(|known| suffix.eq_ignore_ascii_case(known)))
        }) {
            return Err(format!("{}: a screenshot's name must end in .png, .bmp or .gif", path.display()));
        }
        let mut storage = Session::storage(options, files, &sources, dialect).map_err(|error| reason(&error))?;
        let shows_catalog = mode.is_interactive()
            && dialect.profile.disks.is_some()
            && sources.first().is_some_and(|source| source.is_whole_image);
        let mut jobs: Vec<Job> = sources.into_iter().map(|source| source.job).collect();
        let arguments = add_startup(options, dialect, files, &mut jobs, &mut storage)?;
        jobs.splice(..0, shows_catalog.then(|| Job::new("", "CATALOG")));
        let speed = if let Speed::Steps(steps) = options.speed { steps } else { dialect.profile.original_speed };
        let virtual_time = options.virtual_time || (mode == Mode::Run && options.events.is_some());
        Ok(Session {
            dialect,
            setup: Setup {
                mode,
                storage,
                script,
                virtual_time,
                seed: options.seed.map(|seed| seed as u64),
                pace: Pace::new(speed, options.speed != Speed::Max),
                canvas: (options.width, options.height),
                listen: options.listen,
                audio: options.audio.clone(),
            },
            arguments,
            jobs,
            screenshot: options.screenshot.clone(),
            timeout: options.timeout,
        })
    }

    fn storage(
        options: &Options,
        files: &[PathBuf],
        sources: &[Source],
        dialect: &Dialect,
    ) -> std::io::Result<Storage> {
        let mut storage = Storage::new(dialect.profile.paths, options.allow.clone())?;
        storage.encoding = options.encoding;
        // A pipe such as /dev/stdin is in no folder of the user's.
        let loose = files.iter().zip(sources).filter(|(_, source)| source.image.is_none()).map(|(file, _)| file);
        for file in loose.filter(|file| file.is_file() && !file.starts_with("/dev")) {
            storage.grant(file.parent().unwrap_or(file))?;
        }
        let mut images: Vec<&PathBuf> = sources.iter().filter_map(|source| source.image.as_ref()).collect();
        images.dedup();
        for (drive, image) in (1..).zip(images) {
            storage.mount(&format!("D{drive}"), image)?;
        }
        for (name, path) in &options.mount {
            path.metadata().and_then(|_| storage.mount(name, path)).map_err(|error| {
                std::io::Error::other(format!("cannot mount {}: {}", path.display(), reason(&error)))
            })?;
        }
        Ok(storage)
    }

    /// Starts the engine's thread, on which `host` is made.
    pub fn start<H: Host + 'static>(
        self,
        inlet: &Inlet,
        messages: Receiver<Message>,
        host: impl FnOnce() -> H + Send + 'static,
    ) -> Result<Running, Refusal> {
        let inlet = inlet.clone();
        if let Some(timeout) = self.timeout {
            let inlet = inlet.clone();
            std::thread::spawn(move || {
                std::thread::sleep(timeout);
                inlet.interrupt(Interrupt::Timeout);
            });
        }
        // Without a handler, Ctrl-C would end the process and lose the files that are open. One may be set already.
        let (on_signal, interrupt) = (
            inlet.clone(),
            if self.setup.mode == Mode::Terminal || self.setup.mode == Mode::Run {
                Interrupt::Stop
            } else {
                Interrupt::Quit
            },
        );
        let _ = ctrlc::set_handler(move || on_signal.interrupt(interrupt));
        let engine = std::thread::Builder::new().name("engine".into()).stack_size(ENGINE_STACK);
        let thread = engine.spawn(move || self.run(inlet.link(host(), messages)));
        thread.map(Running).map_err(|error| format!("cannot start: {}", reason(&error)))
    }

    fn run(self, link: Link) -> Status {
        let mut machine = Machine::new(self.dialect, self.setup, link);
        if machine.mode.is_interactive() {
            machine.print(&self.dialect.wording.greeting);
        }
        let mut vm = Vm::new(self.dialect, machine, &primitives::operations());
        vm.settings.arguments = self.arguments;
        self.jobs.into_iter().for_each(|job| vm.queue(job));
        let ending = vm.run();
        let mut status = match ending {
            Ending::Done => Status::Done,
            Ending::Failed => Status::Failed,
            Ending::TimedOut | Ending::Starved => Status::Unfinished,
        };
        if let Err(error) = vm.machine.shut_down() {
            eprintln!("powerlogo: a file could not be written at the end: {}", reason(&error));
            status = Status::Failed;
        }
        vm.machine.storage.take_news().iter().for_each(|news| eprintln!("powerlogo: {news}"));
        match ending {
            Ending::TimedOut => eprintln!("powerlogo: {}the time limit has passed", vm.whereabouts()),
            Ending::Starved => {
                eprintln!("powerlogo: {}the program waits for input that can never come", vm.whereabouts())
            }
            Ending::Done | Ending::Failed => {}
        }
        if let Some(path) = &self.screenshot
            && let Err(error) = vm.machine.save_screenshot(path)
        {
            eprintln!("powerlogo: cannot write {}: {}", path.display(), reason(&error));
            status = Status::Usage;
        }
        status
    }
}

pub struct Running(JoinHandle<Status>);

impl Running {
    pub fn finish(self) -> Status {
        self.0.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
