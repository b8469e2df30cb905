//! What takes the place of native code in a build without it.

use super::{Signal, Vm};

#[derive(Default)]
pub struct Native;

impl Vm {
    pub(super) fn run_native(&mut self) -> Result<(), Signal> {
        self.pc.has_entry.set(false);
        Ok(())
    }

    pub(super) fn sample(&mut self) {}

    pub(super) fn sweep_native_code(&mut self) {}
}
