//! The one scheduler. It holds everything that can interrupt a program, and [`Machine::next_due`] says what runs next.
//!
//! A demon has a queue, from which the program takes the events itself. A callback is run once for each event. Ports
//! post to demons, timers and polled sources post to callbacks, and a file that is dropped or watched is a pending
//! load.

mod callbacks;

pub use callbacks::{Callbacks, Cause};

use super::Machine;
use crate::dialect::{Demon, Dialect};
use crate::source::Source;
use crate::ui::Event;
use crate::value::Value;
use std::collections::BTreeMap;
use std::collections::VecDeque;
use std::path::PathBuf;

/// Events beyond this many in one queue are lost, as they would be with nobody reading them.
pub const LONGEST_QUEUE: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Posted {
    Desktop(Event),
    /// A message has come to a port, and is at this address.
    Message(u32),
}

/// Looks for events and posts them. It is given the callbacks that are running.
pub type Poll = fn(&mut Machine, &[Cause]);

/// A file for the running Logo to load.
pub enum PendingLoad {
    Dropped(PathBuf),
    /// One that has been chosen from the menu. Its folder becomes the current one.
    Opened(PathBuf),
    /// One that an event script drops, which unlike the user may not reach outside.
    Scripted(PathBuf),
    Changed(Box<Source>),
    /// A text of the editor's, of which only the definitions are wanted.
    Definitions(Box<Source>, &'static Dialect),
}

/// What is to interrupt the program.
pub enum Due {
    Pause,
    Load(PendingLoad),
    Demon(Demon),
    /// A callback, with its list and whether other callbacks may interrupt it.
    Callback(Cause, Value, bool),
}

/// What the evaluator could start now.
pub struct Readiness {
    pub may_pause: bool,
    pub may_load: bool,
    /// Which demons have a run-list.
    pub armed: [bool; Demon::ALL.len()],
    /// Whether the program lets callbacks interrupt it.
    pub yields: bool,
    pub running: Vec<Cause>,
}

#[derive(Default)]
pub struct Scheduler {
    /// These belong to the display, and wait with it while another is shown.
    pub callbacks: Callbacks,
    /// The files that wait to be loaded.
    pub pending_loads: VecDeque<PendingLoad>,
    /// Whether the user has pressed a key for a pause that has not begun.
    pub wants_pause: bool,
    /// What is polled at every safe point, by name.
    pub sources: BTreeMap<&'static str, Poll>,
    /// The demons that another process could still post an event for.
    reachable: [bool; Demon::ALL.len()],
    /// Whether the coming wait is for something that another process or a device may send.
    pub expects_outside: bool,
    /// Each event with its number, which tells the order that they came in.
    queues: [VecDeque<(u64, Posted)>; Demon::ALL.len()],
    posted: u64,
    /// Off while a demon runs, unless it turns them on again.
    pub enabled: bool,
    /// Which demons had a run-list when last asked.
    armed: [bool; Demon::ALL.len()],
    /// Whether starting a demon takes its event. If not, the demon runs until the program has taken them all.
    pub once_per_event: bool,
    /// Whether anything has happened since `sleep` last asked.
    pub woken: bool,
    /// Whether the program is taking messages by itself, so that the demon must leave them alone.
    pub messages_claimed: bool,
}

impl Scheduler {
    pub fn new() -> Scheduler {
        Scheduler { enabled: true, ..Scheduler::default() }
    }

    pub fn is_reachable(&self, demon: Demon) -> bool {
        self.reachable[demon as usize]
    }

    pub fn set_reachable(&mut self, demon: Demon, is_reachable: bool) {
        self.reachable[demon as usize] = is_reachable;
    }

    /// Whether a callback could be due, so that it matters which are running.
    pub fn may_call_back(&self) -> bool {
        !self.sources.is_empty() || !self.callbacks.is_idle()
    }

    pub fn post(&mut self, demon: Demon, event: Posted) {
        (self.posted, self.woken) = (self.posted + 1, true);
        if self.queues[demon as usize].len() < LONGEST_QUEUE {
            self.queues[demon as usize].push_back((self.posted, event));
        }
    }

    pub fn has(&self, demon: Demon) -> bool {
        !self.queues[demon as usize].is_empty()
    }

    pub fn waiting(&self, demon: Demon) -> usize {
        self.queues[demon as usize].len()
    }

    pub fn holds(&self, demon: Demon, event: Posted) -> bool {
        self.queues[demon as usize].iter().any(|&(_, other)| other == event)
    }

    pub fn take(&mut self, demon: Demon) -> Option<Posted> {
        self.queues[demon as usize].pop_front().map(|(_, event)| event)
    }

    pub fn is_armed(&self, demon: Demon) -> bool {
        self.armed[demon as usize]
    }

    /// Of the demons that are `armed`, the one whose event has waited longest.
    fn due_demon(&mut self, mut armed: [bool; Demon::ALL.len()]) -> Option<Demon> {
        armed[Demon::Message as usize] &= !self.messages_claimed;
        self.armed = armed;
        if self.once_per_event && self.enabled {
            Demon::ALL.into_iter().filter(|&demon| !armed[demon as usize]).for_each(|demon| self.clear(demon));
        }
        let waiting = |demon: Demon| Some((self.queues[demon as usize].front()?.0, demon));
        let (_, demon) =
            Demon::ALL.into_iter().filter(|&demon| self.enabled && armed[demon as usize]).filter_map(waiting).min()?;
        if self.once_per_event {
            self.take(demon);
        }
        Some(demon)
    }

    pub fn clear(&mut self, demon: Demon) {
        self.queues[demon as usize].clear();
    }

    /// Forgets all that the user has done and no program has yet heard of.
    pub fn reset(&mut self) {
        [Demon::Key, Demon::Mouse, Demon::Close, Demon::Menu].into_iter().for_each(|demon| self.clear(demon));
        self.enabled = true;
    }
}

impl Machine {
    /// Takes what is to run next: the user's pause, then a file, then a demon, and then a callback.
    pub fn next_due(&mut self, ready: &Readiness) -> Option<Due> {
        let scheduler = &mut self.scheduler;
        if std::mem::take(&mut scheduler.wants_pause) && ready.may_pause {
            return Some(Due::Pause);
        }
        if ready.may_load
            && let Some(load) = scheduler.pending_loads.pop_front()
        {
            return Some(Due::Load(load));
        }
        if let Some(demon) = scheduler.due_demon(ready.armed) {
            return Some(Due::Demon(demon));
        }
        if !scheduler.may_call_back() {
            return None;
        }
        self.next_callback(ready.yields, &ready.running)
    }

    /// Polls the sources, and takes the callback that is to run next.
    pub fn next_callback(&mut self, yields: bool, running: &[Cause]) -> Option<Due> {
        for poll in self.scheduler.sources.values().copied().collect::<Vec<_>>() {
            poll(self, running);
        }
        self.scheduler.callbacks.take(self.clock.now(), yields, running)
    }
}
