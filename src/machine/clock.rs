//! The one clock, real or virtual.

use std::time::{Duration, Instant, SystemTime};

/// The virtual time that a call or a turn of a loop takes.
const STEP: Duration = Duration::from_micros(1);
/// The date at which virtual time starts: the beginning of 1994.
const VIRTUAL_EPOCH: Duration = Duration::from_secs(757_382_400);

pub enum Clock {
    Real(Instant),
    /// Waits take no time, and work takes a fixed time.
    Virtual(Duration),
}

impl Clock {
    pub fn new(is_virtual: bool) -> Clock {
        if is_virtual { Clock::Virtual(Duration::ZERO) } else { Clock::Real(Instant::now()) }
    }

    /// The time since the start.
    pub fn now(&self) -> Duration {
        match *self {
            Clock::Real(start) => start.elapsed(),
            Clock::Virtual(now) => now,
        }
    }

    /// The time since the start of 1970.
    pub fn date(&self) -> Duration {
        match *self {
            Clock::Real(_) => SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
            Clock::Virtual(now) => VIRTUAL_EPOCH.saturating_add(now),
        }
    }

    /// Stops a real clock, and says whether it was one.
    pub fn hold(&mut self) -> bool {
        matches!(std::mem::replace(self, Clock::Virtual(self.now())), Clock::Real(_))
    }

    /// Lets a clock that was held go on from where it stands.
    pub fn release(&mut self) {
        *self = Clock::Real(Instant::now().checked_sub(self.now()).unwrap_or_else(Instant::now));
    }

    pub fn count_work(&mut self, steps: u32) {
        if let Clock::Virtual(now) = self {
            *now = now.saturating_add(STEP * steps);
        }
    }

    /// Goes to a time if that can be done at once, and gives the real time that is still to pass.
    pub fn skip_to(&mut self, time: Duration) -> Duration {
        if let Clock::Virtual(now) = self {
            *now = time.max(*now);
        }
        time.saturating_sub(self.now())
    }
}
