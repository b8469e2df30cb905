//! The command line.

mod check;
mod compare;
mod desktop;
mod detect;
mod disk;
mod doc;
mod examples;
mod lsp;
mod options;
mod parallel;
mod run;
mod send;
mod session;
mod shortcuts;
mod test_runner;
mod watch;

use crate::dialect::Dialect;
use clap::{CommandFactory, Parser, Subcommand};
use options::{Options, dialect_parser};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// An Amiga-style, multi-turtle, multi-window Logo. With no command, opens the desktop.
#[derive(Parser)]
#[command(name = "powerlogo", version)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// Logo files, disk images or IMAGE:NAME, to load on the desktop
    files: Vec<PathBuf>,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    /// Run files and code without a display, then exit
    Run {
        /// Logo files; - is standard input
        files: Vec<PathBuf>,
        /// Logo to run after the files
        #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
        code: Vec<String>,
    },
    /// Run a file as run does, with all that follows it in :command.line; for #! lines
    Script {
        /// The file, and then its arguments
        #[arg(required = true, trailing_var_arg = true, allow_hyphen_values = true, value_name = "FILE [ARG]")]
        words: Vec<std::ffi::OsString>,
    },
    /// A prompt in the terminal; with piped input, a transcript
    Repl {
        /// Logo files to load first
        files: Vec<PathBuf>,
    },
    /// Run code in a Power LOGO that is running, and print its result
    Send {
        /// The message port
        #[arg(long, value_name = "NAME", default_value = "LOGO")]
        port: String,
        #[arg(allow_hyphen_values = true)]
        code: String,
    },
    /// Read a disk image or an archive
    Disk {
        action: disk::Action,
        image: PathBuf,
        /// A file on the disk
        name: Option<String>,
    },
    /// Say which dialect each file is in, and why
    Detect {
        #[arg(required = true)]
        files: Vec<PathBuf>,
    },
    /// Report, without running them, what would stop programs
    Check {
        /// Programs, or folders, disk images or archives of them
        #[arg(required = true)]
        paths: Vec<PathBuf>,
        /// Count the findings in every dialect, as a table
        #[arg(long)]
        all: bool,
        /// Print the findings as JSON
        #[arg(long)]
        json: bool,
    },
    /// Run a program in several dialects, and show where they part
    Compare {
        file: PathBuf,
        /// The others are held against the first; without this, all against the program's own
        #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = dialect_parser())]
        dialects: Vec<&'static Dialect>,
        /// Write a page with the pictures side by side
        #[arg(long, value_name = "OUT")]
        html: Option<PathBuf>,
    },
    /// Print a program in another dialect
    Convert {
        file: PathBuf,
        /// The dialect to write
        #[arg(long, value_name = "DIALECT", value_parser = dialect_parser())]
        to: &'static Dialect,
    },
    /// Run programs against the .out and .png files beside them
    Test {
        /// Programs, or folders of them
        #[arg(required = true)]
        paths: Vec<PathBuf>,
        /// Keep what the programs print and draw as what is expected
        #[arg(long)]
        update: bool,
        /// Write a report as JUnit XML
        #[arg(long, value_name = "FILE")]
        junit: Option<PathBuf>,
    },
    /// List the built-in examples, or open one
    Examples {
        /// Other commands take it as the file example:NAME
        name: Option<String>,
        /// Print its text
        #[arg(long, requires = "name")]
        print: bool,
    },
    /// Serve an editor, as a language server on standard input and output
    Lsp {
        /// Some editors pass this; there is no other way to connect
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print the man page
    Manpage,
    /// Print a shell's completions
    Completions { shell: clap_complete::Shell },
    /// List every name that the dialect knows at start
    Words,
    /// Explain a word
    Doc {
        #[arg(allow_hyphen_values = true)]
        word: String,
    },
}

/// The exit statuses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    Failed = 1,
    Usage = 2,
    Unfinished = 3,
}

/// Why a command could not be started, in words for the user.
type Refusal = String;

fn refuse(refusal: &str) -> Status {
    eprintln!("powerlogo: {refusal}");
    Status::Usage
}

fn unwritable(path: &Path) -> impl Fn(std::io::Error) -> Refusal {
    move |error| format!("cannot write {}: {}", path.display(), crate::storage::reason(&error))
}

/// Does what the process's arguments say.
pub fn main() -> ExitCode {
    main_with(|| Ok(()))
}

/// `load_sdl` is called before a desktop is opened.
pub fn main_with(load_sdl: desktop::Loader) -> ExitCode {
    crate::platforms::register_formats();
    let Cli { command, files, options } = Cli::parse_from(shortcuts::respelled(std::env::args_os().collect()));
    let outcome = match command {
        #[cfg(windows)]
        None => Ok(desktop::open(&options, &files, load_sdl).unwrap_or_else(|refusal| {
            let status = refuse(&refusal);
            crate::host::windows_console::linger_if_our_own();
            status
        })),
        #[cfg(not(windows))]
        None => desktop::open(&options, &files, load_sdl),
        Some(_) if !files.is_empty() => Err(format!("{}: files go after the command", files[0].display())),
        Some(Command::Run { files, code }) => run::run(&options, &files, code),
        Some(Command::Script { words }) => run::script(&options, words[0].as_ref(), &words[1..]),
        Some(Command::Repl { files }) => run::repl(&options, &files),
        Some(Command::Send { port, code }) => send::send(&port, &code, options.timeout),
        Some(Command::Disk { action, image, name }) => disk::run(action, &image, name.as_deref()),
        Some(Command::Detect { files }) => Ok(detect::run(&options, &files)),
        Some(Command::Test { paths, update, junit }) => test_runner::run(&options, &paths, update, junit.as_deref()),
        Some(Command::Check { paths, all, json }) => check::check(&options, &paths, all, json),
        Some(Command::Compare { file, dialects, html }) => compare::compare(&options, &file, dialects, html.as_deref()),
        Some(Command::Convert { file, to }) => check::convert(&options, &file, to),
        Some(Command::Examples { name: None, .. }) => Ok(examples::list()),
        Some(Command::Examples { name: Some(name), print: true }) => examples::print(&name),
        Some(Command::Examples { name: Some(name), .. }) => examples::open(&options, &name, load_sdl),
        Some(Command::Lsp { .. }) => lsp::serve(&options),
        Some(Command::Manpage) => Ok(doc::manpage(Cli::command())),
        Some(Command::Completions { shell }) => Ok(doc::completions(Cli::command(), shell)),
        Some(Command::Words) => Ok(doc::words(&options)),
        Some(Command::Doc { word }) => doc::explain(&options, &word),
    };
    ExitCode::from(outcome.unwrap_or_else(|refusal| refuse(&refusal)) as u8)
}
