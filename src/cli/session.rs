//! What the commands that run Logo have in common: reading what they were given, and running the engine's thread.

use super::{Options, Refusal, Status};
use crate::dialect::Dialect;
use crate::host::{MachineSender, signals};
use crate::ide::Ide;
use crate::interrupt::Interrupt;
use crate::machine::{self, Host, IdeEvent, Link, Machine, Message, Mode, Pace, Script, Setup, Speed, is_picture_name};
use crate::source::{self, Source};
use crate::storage::{self, Storage, reason};
use crate::vm::{Ending, Job, NativeCode, Vm};
use crate::{platforms, tools};
use crossbeam_channel::Receiver;
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

pub struct Session {
    dialect: &'static Dialect,
    setup: Setup,
    pub jobs: Vec<Job>,
    /// The words for `:command.line`, if the file is a script.
    pub command_line: Option<Vec<String>>,
    arguments: Vec<String>,
    options: Options,
    sources: Vec<Source>,
}

fn read_text(path: &Path) -> Result<String, Refusal> {
    source::read_bytes(path).map(|bytes| storage::decode(&bytes))
}

/// Puts the startup file before the other jobs: one among `files`, or the user's, or ours. Gives what `argslist`
/// outputs.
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
    let users = storage::user_folder("XDG_CONFIG_HOME", ".config")
        .map(|folder| folder.join(name))
        .filter(|file| file.is_file() && !options.no_startup);
    let Some(file) = named.map(|index| files[index].clone()).or(users) else {
        jobs.splice(..0, (!options.no_startup).then(|| Job::new("", ours)));
        return Ok(as_given);
    };
    // The original startup file changes to the folder of the first argument, and loads the others by itself.
    let file = dunce::canonicalize(file).map_err(|error| reason(&error))?;
    storage.grant(file.parent().unwrap_or(&file)).map_err(|error| reason(&error))?;
    jobs.iter_mut().zip(files).for_each(|(job, file)| job.file = dunce::canonicalize(file).ok());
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
        let sources =
            files.iter().map(|file| Source::read(file, options.encoding)).collect::<Result<Vec<Source>, Refusal>>()?;
        let others: Vec<&Source> = sources.iter().skip(1).collect();
        let detected = || sources.first().map(|first| tools::detect(first, &others).dialect);
        let by_options = || {
            let has_shortcut_options = options.fixed || options.perspective || options.expert;
            has_shortcut_options.then(|| Dialect::with(|profile| profile.detection.chosen_by_shortcut_options))?
        };
        let dialect = options.dialect.or_else(detected).or_else(by_options).unwrap_or_else(Dialect::usual);
        let mut script = match &options.events {
            Some(path) => Script::parse(&read_text(path)?)
                .map_err(|(line, fault)| format!("{}:{line}: {fault}", path.display()))?,
            None => Script::default(),
        };
        script.folder = options.events.as_ref().and_then(|path| Some(path.parent()?.to_owned()));
        if let Some(path) = options.screenshot.as_ref().filter(|path| !is_picture_name(path, &platforms::all())) {
            return Err(format!("{}: a screenshot's name must end in .png, .bmp, .gif, .iff or .svg", path.display()));
        }
        let is_gif = |path: &&PathBuf| path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("gif"));
        if let Some(path) = options.record.as_ref().filter(|path| !is_gif(path)) {
            return Err(format!("{}: a film's name must end in .gif", path.display()));
        }
        if options.watch && (sources.is_empty() || sources.iter().any(|source| !source.path.is_file())) {
            return Err("--watch needs files to watch".into());
        }
        let mut storage = Session::storage(options, &sources, dialect).map_err(|error| reason(&error))?;
        let shows_catalog = mode.is_interactive()
            && dialect.profile.files.disks.is_some()
            && sources.first().is_some_and(Source::is_whole_image);
        let job = |source: &Source| Job {
            dialect: options.dialect.is_none().then(|| tools::foreign_dialect(source, dialect)).flatten(),
            ..Job::new(&source.name, &source.text)
        };
        let mut jobs: Vec<Job> = sources.iter().map(job).collect();
        let arguments = add_startup(options, dialect, files, &mut jobs, &mut storage)?;
        jobs.splice(..0, shows_catalog.then(|| Job::new("", "CATALOG")));
        let speed = options.speed.unwrap_or(if mode == Mode::Desktop { Speed::Auto } else { Speed::Max });
        let virtual_time = options.virtual_time || (mode == Mode::Run && options.events.is_some());
        Ok(Session {
            dialect,
            setup: Setup {
                mode,
                options: machine::Options {
                    canvas: machine::CanvasOptions {
                        size: (options.width, options.height),
                        is_fixed: options.fixed,
                        starts_in_perspective: options.perspective,
                        is_exact: options.expert,
                    },
                    listen: options.listen,
                    is_watching: options.watch,
                    has_port: true,
                    screenshots_show_turtles: options.show_turtles,
                },
                storage,
                script,
                virtual_time,
                seed: options.seed.map(|seed| seed as u64),
                pace: Pace::new(speed),
                audio: options.audio.clone(),
                tracks: options.screenshot.as_ref().is_some_and(|path| storage::has_suffix(path, &["svg"]))
                    || options.turtle_path.is_some(),
            },
            command_line: None,
            arguments,
            jobs,
            options: options.clone(),
            sources,
        })
    }

    /// The procedures that nothing else calls, if the files run nothing.
    pub fn procedures_to_start(&self) -> Vec<tools::editing::Procedure> {
        tools::editing::procedures_to_start(&self.sources, self.dialect)
    }

    fn storage(options: &Options, sources: &[Source], dialect: &Dialect) -> std::io::Result<Storage> {
        let mut storage = Storage::new(dialect.profile.files.paths, options.allow.clone())?;
        storage.encoding = options.encoding;
        sources.iter().try_for_each(|source| source.admit(&mut storage))?;
        let files = sources.iter().filter_map(|source| dunce::canonicalize(&source.path).ok());
        storage.program_folders = files.filter_map(|file| Some(file.parent()?.to_owned())).collect();
        for (name, path) in &options.mount {
            let file = storage::Disk::file_of(path);
            file.metadata().and_then(|_| storage.mount(name, path)).map_err(|error| {
                std::io::Error::other(format!("cannot mount {}: {}", path.display(), reason(&error)))
            })?;
        }
        Ok(storage)
    }

    /// Starts the engine's thread, on which `host` is made.
    pub fn start<H: Host + 'static>(
        self,
        to_machine: &MachineSender,
        messages: Receiver<Message>,
        host: impl FnOnce() -> H + Send + 'static,
    ) -> Result<Running, Refusal> {
        let to_machine = to_machine.clone();
        if self.options.watch {
            super::watch::start(&self.options, self.sources.clone(), self.dialect, to_machine.clone())?;
        }
        if let Some(timeout) = self.options.timeout {
            let to_machine = to_machine.clone();
            std::thread::spawn(move || {
                std::thread::sleep(timeout);
                to_machine.interrupt(Interrupt::Timeout);
            });
        }
        // Without a handler, Ctrl-C would end the process and lose the files that are open. One may be set already.
        let (on_signal, interrupt) = (
            to_machine.clone(),
            if self.setup.mode == Mode::Terminal || (self.setup.mode == Mode::Run && !self.options.watch) {
                Interrupt::Stop
            } else {
                Interrupt::Quit
            },
        );
        let _ = ctrlc::set_handler(move || on_signal.interrupt(interrupt));
        signals::end_gently(to_machine.clone());
        let thread = crate::engine::thread().spawn(move || self.run(to_machine.link(host(), messages)));
        thread.map(Running).map_err(|error| format!("cannot start: {}", reason(&error)))
    }

    fn run(self, link: Link) -> Status {
        let mut machine = Machine::new(self.dialect, self.setup, link, platforms::all());
        machine.desktop.set_one_window(self.options.screens == super::options::Screens::One);
        if let Some(path) = &self.options.record
            && let Err(error) = machine.start_film(path)
        {
            return super::refuse(&super::unwritable(path)(error));
        }
        if machine.mode.is_interactive() {
            machine.print(&self.dialect.wording.greeting);
        }
        self.sources.iter().flat_map(|source| &source.notices).for_each(|notice| machine.notice(notice));
        machine.tell_ide(IdeEvent::Loading(self.sources));
        let mut vm = Vm::new(self.dialect, machine, &platforms::operations());
        vm.ide = Some(Box::new(Ide::default()));
        vm.settings.arguments = self.arguments;
        self.command_line.iter().for_each(|words| vm.set_command_line(words));
        vm.heap.set_limit(self.options.max_memory);
        if self.options.unoptimised {
            vm.stop_optimising();
        }
        vm.set_native_code(match (self.options.no_native, self.options.native_at_once) {
            (true, _) => NativeCode::Never,
            (_, true) => NativeCode::Always,
            _ => NativeCode::WhenHot,
        });
        vm.settings.detector = self.options.dialect.is_none().then_some(tools::better_dialect);
        vm.settings.skips_startup = self.options.no_startup;
        self.jobs.into_iter().for_each(|job| vm.queue(job));
        let ending = vm.run();
        let mut status = match ending {
            Ending::Done => Status::Done,
            Ending::Failed => Status::Failed,
            Ending::TimedOut | Ending::NeedsInput => Status::Unfinished,
        };
        if let Err(error) = vm.machine.shut_down(!signals::has_come()) {
            eprintln!("powerlogo: a file could not be written at the end: {}", reason(&error));
            status = Status::Failed;
        }
        vm.machine.storage.take_notices().iter().for_each(|news| eprintln!("powerlogo: {news}"));
        match ending {
            Ending::TimedOut => eprintln!("powerlogo: {}the time limit has passed", vm.whereabouts()),
            Ending::NeedsInput => {
                eprintln!("powerlogo: {}the program waits for input that can never come", vm.whereabouts())
            }
            Ending::Done | Ending::Failed => {}
        }
        let shot = self.options.screenshot.as_ref().map(|path| (path, vm.machine.save_screenshot(path)));
        let lines = self
            .options
            .turtle_path
            .as_ref()
            .map(|path| (path, storage::write_whole(path, vm.machine.turtle_path().as_bytes())));
        let files =
            shot.into_iter().chain(lines).map(|(path, saved)| (path.clone(), saved)).chain(vm.machine.end_film());
        for (path, error) in files.filter_map(|(path, saved)| Some((path, saved.err()?))) {
            status = super::refuse(&super::unwritable(&path)(error));
        }
        status
    }
}

pub struct Running(JoinHandle<Status>);

impl Running {
    pub fn finish(self) -> Status {
        let status = self.0.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        signals::pass_on();
        status
    }
}
