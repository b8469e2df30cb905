//! The command with no name: Logo in windows.

use super::{Options, Refusal, Status};
use std::path::PathBuf;

/// A function that loads SDL, which must be called before a desktop is opened.
pub type Loader = fn() -> Result<(), String>;

/// False where there is evidently no display.
pub fn is_possible() -> bool {
    let is_named = ["DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"]
        .iter()
        .any(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()));
    cfg!(feature = "desktop") && (is_named || cfg!(any(windows, target_os = "macos")))
}

const ELSEWHERE: &str =
    "Without a display, use `powerlogo run FILE` to run a program, or `powerlogo repl` for a prompt.";

#[cfg(feature = "desktop")]
pub fn open(options: &Options, files: &[PathBuf], load_sdl: Loader) -> Result<Status, Refusal> {
    use crate::host::{MachineSender, sdl::Display};

    let session = super::session::Session::prepare(options, files, crate::machine::Mode::Desktop)?;
    let (mut display, remote) = load_sdl()
        .and_then(|()| Display::open(options.scale))
        .map_err(|why| format!("there is no display ({why}).\n{ELSEWHERE}"))?;
    let (to_machine, messages) = MachineSender::new();
    let running = session.start(&to_machine, messages, move || remote)?;
    #[cfg(windows)]
    crate::host::windows_console::close_if_our_own();
    let shown = display.run(&to_machine);
    to_machine.interrupt(crate::interrupt::Interrupt::Quit);
    let status = running.finish();
    // The windows go with the process. Destroying them now would race with the last event that was sent to wake them.
    std::mem::forget(display);
    shown.map(|()| status).map_err(|why| format!("the display failed: {why}"))
}

#[cfg(not(feature = "desktop"))]
pub fn open(_: &Options, _: &[PathBuf], _: Loader) -> Result<Status, Refusal> {
    Err(format!("this build has no display.\n{ELSEWHERE}"))
}
