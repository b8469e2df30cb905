//! The options that all commands share.

use crate::dialect::{DIALECTS, Dialect};
use crate::machine::Speed;
use crate::storage::{Encoding, Right};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, clap::Args)]
pub struct Options {
    /// The dialect; without this, the first file decides, and with no file it is power
    #[arg(long, global = true, value_name = "NAME", value_parser = dialect_parser())]
    pub dialect: Option<&'static Dialect>,
    /// Save the picture at the end, as PNG, BMP, GIF or IFF, or the turtles' lines as SVG
    #[arg(long, global = true, value_name = "FILE")]
    pub screenshot: Option<PathBuf>,
    /// Put the turtles in screenshots
    #[arg(long, global = true)]
    pub show_turtles: bool,
    /// Film the picture with its turtles, by the program's clock; --speed makes a drawing slow enough to watch
    #[arg(long, global = true, value_name = "FILE.gif")]
    pub record: Option<PathBuf>,
    /// Save the turtles' lines at the end, one to a row, for `compare`
    #[arg(long, global = true, value_name = "FILE", hide = true)]
    pub turtle_path: Option<PathBuf>,
    /// Take none of the evaluator's short cuts, for the tests
    #[arg(long, global = true, hide = true)]
    pub unoptimised: bool,
    /// Run all code in the evaluator, and compile none to native code
    #[arg(long, global = true)]
    pub no_native: bool,
    /// Compile all code to native code as soon as it runs, for the tests
    #[arg(long, global = true, hide = true, conflicts_with = "no_native")]
    pub native_at_once: bool,
    /// The most memory that a program's data may take, such as 500M or 4G; a plain number is megabytes
    #[arg(long, global = true, value_name = "SIZE", default_value = "2G", value_parser = size)]
    pub max_memory: usize,
    /// Reload the files when they change
    #[arg(long, global = true)]
    pub watch: bool,
    /// Write the sound to a WAV file, and not to the speakers
    #[arg(long, global = true, value_name = "FILE.wav")]
    pub audio: Option<PathBuf>,
    /// The encoding of text files, such as windows-1251, cp437 or gbk; without this, it is guessed
    #[arg(long, global = true, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<Encoding>,
    /// Skip the dialect's startup file
    #[arg(long, global = true)]
    pub no_startup: bool,
    /// Play scripted input; implies --virtual-time under run
    #[arg(long, global = true, value_name = "FILE")]
    pub events: Option<PathBuf>,
    /// Let waits take no real time, so that a run repeats exactly
    #[arg(long, global = true)]
    pub virtual_time: bool,
    /// Fix the random numbers
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<i64>,
    /// End the run after this much real time
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Pace the program: as the original computer would, at N steps a second, or not at all; F12 switches. The
    /// desktop's default, auto, paces only a program that polls the keys or a game control without ever waiting
    #[arg(long, global = true, value_name = "auto|original|N|max", value_parser = speed)]
    pub speed: Option<Speed>,
    /// The width of MSWLogo's canvas
    #[arg(short, long, global = true, value_name = "PIXELS", default_value = "1000", value_parser = clap::value_parser!(i32).range(1..=8192))]
    pub width: i32,
    /// The height of MSWLogo's canvas; -h PIXELS works too
    #[arg(long, global = true, value_name = "PIXELS", default_value = "1000", value_parser = clap::value_parser!(i32).range(1..=8192))]
    pub height: i32,
    /// Make MSWLogo's Screen just the size of its canvas, with no scroll bars; -F works too
    #[arg(long, global = true)]
    pub fixed: bool,
    /// Start MSWLogo in perspective; -P works too
    #[arg(long, global = true)]
    pub perspective: bool,
    /// Have MSWLogo output positions with all their digits; -E works too
    #[arg(long, global = true)]
    pub expert: bool,
    /// The address at which programs listen for connections
    #[arg(long, global = true, value_name = "ADDRESS", default_value = "127.0.0.1")]
    pub listen: std::net::IpAddr,
    /// Magnify windows this many times; the default suits the monitor
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=8))]
    pub scale: Option<u32>,
    /// Show Power LOGO's screens in one window, as an Amiga's monitor does, and dock MSWLogo's Commander; or not
    #[arg(long, global = true, value_name = "HOW", default_value = "many")]
    pub screens: Screens,
    /// Make a folder, a disk image or a serial device a volume, such as DF0, D2 or SER
    #[arg(long, global = true, value_name = "NAME=PATH", value_parser = volume)]
    pub mount: Vec<(String, PathBuf)>,
    /// Let the program touch more than the folders it was started with
    #[arg(long, global = true, value_name = "WHAT", value_delimiter = ',')]
    pub allow: Vec<Right>,
}

fn speed(text: &str) -> Result<Speed, &'static str> {
    match text {
        "auto" => Ok(Speed::Auto),
        "original" => Ok(Speed::Original),
        "max" => Ok(Speed::Max),
        _ => text
            .parse()
            .ok()
            .filter(|&steps| steps > 0)
            .map(Speed::Steps)
            .ok_or("not auto, original, max, or a number of steps a second"),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Screens {
    One,
    Many,
}

pub fn dialect_parser() -> impl TypedValueParser<Value = &'static Dialect> {
    PossibleValuesParser::new(DIALECTS.iter().map(|definition| definition.name))
        .try_map(|name| Dialect::named(&name).ok_or("no such dialect"))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("not a number of seconds")
}

fn volume(text: &str) -> Result<(String, PathBuf), &'static str> {
    let (name, path) =
        text.split_once('=').filter(|(name, path)| !name.is_empty() && !path.is_empty()).ok_or("not NAME=PATH")?;
    Ok((name.into(), path.into()))
}

fn encoding(name: &str) -> Result<Encoding, String> {
    Encoding::named(name).ok_or("try utf-8, utf-16, windows-1252, windows-1251, cp437, cp850, koi8-r or gbk".into())
}

fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_uppercase();
    let (digits, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power =
        ["B", "K", "M", "G"].iter().position(|known| unit.starts_with(known) || (unit.is_empty() && *known == "M"));
    let bytes =
        power.zip(digits.trim().parse::<f64>().ok()).map(|(power, number)| number * 1024_f64.powi(power as i32));
    bytes
        .filter(|bytes| (1e6..=32.0 * 1024_f64.powi(3)).contains(bytes))
        .map(|bytes| bytes as usize)
        .ok_or("not a size from 1M to 32G")
}
