//! Slowing a program to the speed of the computer that it was written for.

use super::Machine;
use crate::desktop::Handle;
use std::time::Duration;

/// The most steps that one primitive counts for. A fill or a long line took an old computer longer, but not by as much
/// as it does ours.
const LONGEST_PRIMITIVE: u32 = 24;
/// A program that has waited does not get to catch up by more than this.
const SLACK: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
pub struct Pace {
    /// Steps in a second while it is on, if the user has said; and otherwise, the dialect's.
    chosen: Option<u32>,
    pub(super) original: u32,
    is_on: bool,
    /// When the work done so far would have been finished.
    due: Duration,
}

impl Pace {
    pub fn new(chosen: Option<u32>, is_on: bool) -> Pace {
        Pace { chosen, original: 1, is_on, due: Duration::ZERO }
    }

    fn speed(&self) -> u32 {
        self.chosen.unwrap_or(self.original).max(1)
    }

    /// The steps that may be taken between two looks at the clock, if there is a limit.
    pub fn stride(&self) -> Option<u32> {
        self.is_on.then_some(self.speed() / 200)
    }

    /// What a window's title says about it.
    pub(super) fn caption(&self) -> String {
        if self.is_on { format!(" ({} steps a second; F12 for full speed)", self.speed()) } else { String::new() }
    }
}

impl Machine {
    pub(super) fn keep_pace(&mut self, work: u32) {
        let Some(stride) = self.pace.stride() else { return };
        let time = Duration::from_secs(work.min(stride + LONGEST_PRIMITIVE).into()) / self.pace.speed();
        self.pace.due = self.pace.due.max(self.clock.now().saturating_sub(SLACK)) + time;
        self.linger_until(self.pace.due);
    }

    pub(super) fn switch_pace(&mut self) {
        self.pace.is_on = !self.pace.is_on;
        self.desktop.screen_mut(Handle::HOME);
    }
}
