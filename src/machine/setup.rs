//! What the command line, or a program that embeds us, decides about a machine.

use super::{Pace, Script, Speed};
use crate::storage::Storage;
use std::net::{IpAddr, Ipv4Addr};
use std::path::PathBuf;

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

/// The choices that hold for the whole session.
pub struct Options {
    pub canvas: CanvasOptions,
    /// The address at which programs listen for connections.
    pub listen: IpAddr,
    /// Whether files are being watched, which keeps even a run going.
    pub is_watching: bool,
    /// Whether other processes may send messages.
    pub has_port: bool,
    pub screenshots_show_turtles: bool,
}

/// What a machine is made from.
pub struct Setup {
    pub mode: Mode,
    pub options: Options,
    pub storage: Storage,
    pub script: Script,
    pub virtual_time: bool,
    pub seed: Option<u64>,
    pub pace: Pace,
    /// The file that sound goes to, in place of the speakers.
    pub audio: Option<PathBuf>,
    /// Whether the turtles' lines are recorded.
    pub tracks: bool,
}

impl Setup {
    pub const CANVAS: (i32, i32) = (1000, 1000);

    /// A setup with the command line's defaults.
    pub fn new(mode: Mode, storage: Storage) -> Setup {
        let options = Options {
            canvas: CanvasOptions::sized(Setup::CANVAS),
            listen: Ipv4Addr::LOCALHOST.into(),
            is_watching: false,
            has_port: false,
            screenshots_show_turtles: false,
        };
        Setup {
            mode,
            options,
            storage,
            script: Script::default(),
            virtual_time: false,
            seed: None,
            pace: Pace::new(Speed::Max),
            audio: None,
            tracks: false,
        }
    }
}
