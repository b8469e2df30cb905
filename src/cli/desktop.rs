//! The command with no name: Logo in windows.

use super::{Options, Refusal, Status};
use std::path::PathBuf;

const ELSEWHERE: &str =
    "Without a display, use `powerlogo run FILE` to run a program, or `powerlogo repl` for a prompt.";

#[cfg(feature = "desktop")]
pub fn open(options: &Options, files: &[PathBuf], load_sdl: fn() -> Result<(), String>) -> Result<Status, Refusal> {
    use crate::host::{Inlet, sdl::Display};

    let session = super::session::Session::prepare(options, files, crate::machine::Mode::Desktop)?;
    let (mut display, remote) = load_sdl()
        .and_then(|()| Display::open(options.scale))
        .map_err(|why| format!("there is no display ({why}).\n{ELSEWHERE}"))?;
    let (inlet, messages) = Inlet::new();
    let running = session.start(&inlet, messages, move || remote)?;
    let shown = display.run(&inlet);
    inlet.interrupt(crate::alarm::Interrupt::Quit);
    let status = running.finish();
    // The windows go with the process. Destroying them now would race with the last event that was sent to wake them.
    std::mem::forget(display);
    shown.map(|()| status).map_err(|why| format!("the display failed: {why}"))
}

#[cfg(not(feature = "desktop"))]
pub fn open(_: &Options, _: &[PathBuf], _: fn() -> Result<(), String>) -> Result<Status, Refusal> {
    Err(format!("this build has no display.\n{ELSEWHERE}"))
}
