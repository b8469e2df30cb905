//! The command line.

mod desktop;
mod disk;
mod doc;
mod options;
mod run;
mod send;
mod session;
mod sources;
mod trial;

use clap::{Parser, Subcommand};
use options::Options;
use std::ffi::OsString;
use std::path::PathBuf;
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
    /// Read an Apple II disk image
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
    /// List every name that the dialect knows at start
    Words,
    /// Explain a word
    Doc {
        #[arg(allow_hyphen_values = true)]
        word: String,
    },
}

/// The exit statuses.
#[derive(Clone, Copy)]
enum Status {
    Done = 0,
    Failed = 1,
    Usage = 2,
    Unfinished = 3,
}

/// Why a command could not be started, in words for the user.
type Refusal = String;

/// The arguments, with MSWLogo's `-h NUMBER` told apart from a plea for help, and without its `-l` before files.
fn arguments() -> Vec<OsString> {
    let given: Vec<OsString> = std::env::args_os().collect();
    let respell = |index: usize| match (given[index].to_str(), given.get(index + 1).and_then(|next| next.to_str())) {
        _ if index > 0 && given[index - 1] == "-e" => Some(given[index].clone()),
        (Some("-h"), Some(next)) if next.parse::<u32>().is_ok() => Some("--height".into()),
        (Some("-l"), _) => None,
        _ => Some(given[index].clone()),
    };
    (0..given.len()).filter_map(respell).collect()
}

pub fn main() -> ExitCode {
    let Cli { command, files, options } = Cli::parse_from(arguments());
    let outcome = match command {
        None => desktop::open(&options, &files),
        Some(_) if !files.is_empty() => Err(format!("{}: files go after the command", files[0].display())),
        Some(Command::Run { files, code }) => run::run(&options, &files, code),
        Some(Command::Repl { files }) => run::repl(&options, &files),
        Some(Command::Send { port, code }) => send::send(&port, &code, options.timeout),
        Some(Command::Disk { action, image, name }) => disk::run(action, &image, name.as_deref()),
        Some(Command::Detect { files }) => Ok(sources::detect(&options, &files)),
        Some(Command::Test { paths, update, junit }) => trial::run(&options, &paths, update, junit.as_deref()),
        Some(Command::Words) => Ok(doc::words(&options)),
        Some(Command::Doc { word }) => doc::explain(&options, &word),
    };
    let status = outcome.unwrap_or_else(|refusal| {
        eprintln!("powerlogo: {refusal}");
        Status::Usage
    });
    ExitCode::from(status as u8)
}
