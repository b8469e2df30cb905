//! SIGTERM and SIGHUP. Logo first ends in good order, so that open files are saved, and then the signal does as usual.

use super::MachineSender;
use std::sync::atomic::{AtomicI32, Ordering};

/// How long Logo is given to end by itself.
const PATIENCE: std::time::Duration = std::time::Duration::from_secs(10);

/// The signal that has come, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);

pub fn has_come() -> bool {
    SIGNAL.load(Ordering::SeqCst) != 0
}

#[cfg(unix)]
pub fn end_gently(to_machine: MachineSender) {
    use signal_hook::consts::{SIGHUP, SIGTERM};
    let wanted = [SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    // Without a handler, the signals still end the process.
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            SIGNAL.store(signal, Ordering::SeqCst);
            to_machine.interrupt(crate::interrupt::Interrupt::Quit);
            std::thread::sleep(PATIENCE);
            pass_on();
        }
    });
}

/// Whether the process was started with a signal ignored, as `nohup` does.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action given, the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Ends the process by the signal that has come, if one has.
#[cfg(unix)]
pub fn pass_on() {
    if has_come() {
        let _ = signal_hook::low_level::emulate_default_handler(SIGNAL.load(Ordering::SeqCst));
    }
}

/// Windows has no such signals. It calls a handler when the console is closed or the user signs out, and ends the
/// process as soon as that returns.
#[cfg(windows)]
#[allow(unsafe_code)]
pub fn end_gently(to_machine: MachineSender) {
    use windows_sys::Win32::System::Console::{CTRL_CLOSE_EVENT, SetConsoleCtrlHandler};
    static TO_MACHINE: std::sync::OnceLock<MachineSender> = std::sync::OnceLock::new();
    extern "system" fn handle(event: u32) -> i32 {
        // The events below this one are Ctrl-C and Ctrl-Break, which another handler takes.
        let Some(to_machine) = TO_MACHINE.get().filter(|_| event >= CTRL_CLOSE_EVENT) else { return 0 };
        SIGNAL.store(event as i32, Ordering::SeqCst);
        to_machine.interrupt(crate::interrupt::Interrupt::Quit);
        std::thread::sleep(PATIENCE);
        1
    }
    if TO_MACHINE.set(to_machine).is_ok() {
        // SAFETY: the handler is a function, so it lives as long as the process.
        unsafe { SetConsoleCtrlHandler(Some(handle), 1) };
    }
}

#[cfg(windows)]
pub fn pass_on() {}
