//! The console of Windows.

#![allow(unsafe_code)]

use std::io::{self, IsTerminal};
use std::os::windows::io::AsRawHandle;
use std::time::Duration;
use windows_sys::Win32::System::Console::{
    ENABLE_VIRTUAL_TERMINAL_PROCESSING, FreeConsole, GetConsoleMode, GetConsoleProcessList, SetConsoleMode,
};

unsafe extern "C" {
    /// Whether a key is waiting.
    safe fn _kbhit() -> i32;
    /// The next key, with no echo.
    safe fn _getwch() -> u16;
}

/// Has the console obey escape sequences, and puts its mode back when dropped.
pub struct Saved(Option<u32>);

fn set_mode(mode: u32) {
    // SAFETY: the handle is that of standard output, which stays open.
    unsafe { SetConsoleMode(io::stdout().as_raw_handle(), mode) };
}

impl Saved {
    pub fn now() -> Saved {
        let mut mode = 0;
        // SAFETY: the handle is that of standard output, and the call only fills in the mode.
        let is_console = unsafe { GetConsoleMode(io::stdout().as_raw_handle(), &raw mut mode) } != 0;
        Saved(is_console.then_some(mode).inspect(|mode| set_mode(mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING)))
    }
}

impl Drop for Saved {
    fn drop(&mut self) {
        self.0.into_iter().for_each(set_mode);
    }
}

/// Keys as they are pressed, without echo. `None` if told to give up first.
pub fn read_keys(give_up: impl Fn() -> bool) -> Option<Vec<u8>> {
    while !give_up() {
        if _kbhit() == 0 {
            std::thread::sleep(Duration::from_millis(10));
            continue;
        }
        match _getwch() {
            // A key that types nothing, such as an arrow, comes as two codes.
            0 | 0xE0 if _kbhit() != 0 => drop(_getwch()),
            13 => return Some(vec![b'\n']),
            code => return Some(String::from_utf16_lossy(&[code]).into_bytes()),
        }
    }
    None
}

/// Whether Windows opened the console for this process alone, as it does for a double click.
fn is_our_own() -> bool {
    let mut processes = [0; 2];
    // SAFETY: the list has room for as many as the call is told.
    io::stdin().is_terminal() && unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) } == 1
}

/// Closes a console that was opened for this process alone, for which a desktop has no use.
#[cfg(feature = "desktop")]
pub fn close_if_our_own() {
    if is_our_own() {
        // SAFETY: the call takes nothing, and Rust's standard streams do without a console.
        unsafe { FreeConsole() };
    }
}

/// Keeps a console that was opened for this process alone open until the user has read the last message.
pub fn linger_if_our_own() {
    if is_our_own() {
        eprintln!("Press a key to close this window.");
        _getwch();
    }
}
