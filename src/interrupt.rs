//! The one flag that another thread may raise to get the engine's attention, even inside a long primitive.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

/// Why the running program must be interrupted. A later variant overrides an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interrupt {
    Stop = 1,
    /// The user wants to leave, but may be asked about unsaved work.
    Close = 2,
    Quit = 3,
    Timeout = 4,
}

#[derive(Clone, Default)]
pub struct InterruptFlag(Arc<AtomicU8>);

impl InterruptFlag {
    pub fn raise(&self, interrupt: Interrupt) {
        self.0.fetch_max(interrupt as u8, Ordering::SeqCst);
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    pub fn take(&self) -> Option<Interrupt> {
        match self.0.swap(0, Ordering::SeqCst) {
            0 => None,
            1 => Some(Interrupt::Stop),
            2 => Some(Interrupt::Close),
            3 => Some(Interrupt::Quit),
            _ => Some(Interrupt::Timeout),
        }
    }
}
