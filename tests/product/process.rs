//! Processes that run alongside a test.

use crate::support::Folder;
use std::process::Child;
use std::time::{Duration, Instant};

/// A process that ends with the test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        // It may have ended by itself.
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Waits for something to become true, for as long as a slow machine could need.
pub fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = check() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(30), "never happened: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

impl Running {
    pub fn await_exit(&mut self) -> Option<i32> {
        eventually("the exit", || self.0.try_wait().unwrap()).code()
    }
}

/// The text of a file that a program writes.
pub fn await_file(folder: &Folder, name: &str) -> String {
    eventually(name, || std::fs::read_to_string(folder.path(name)).ok().filter(|text| !text.is_empty()))
}

/// What was printed, without the space that Terrapin Logo puts at the end of each line.
pub fn trimmed_lines(text: &str) -> String {
    text.replace(" \n", "\n")
}
