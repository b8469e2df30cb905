//! The demon scheduler: a queue of events for each demon, and the rule for which demon runs next.

use crate::ui::Event;
use serde::Deserialize;
use std::collections::VecDeque;

/// Events beyond this many in one queue are lost, as they would be with nobody reading them.
pub const LONGEST_QUEUE: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Demon {
    Key,
    Mouse,
    Close,
    Menu,
    Message,
    Reply,
}

impl Demon {
    pub const ALL: [Demon; 6] = [Demon::Key, Demon::Mouse, Demon::Close, Demon::Menu, Demon::Message, Demon::Reply];
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Posted {
    Desktop(Event),
    /// With its address.
    Message(u32),
}

pub struct Scheduler {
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
        Scheduler {
            queues: Default::default(),
            posted: 0,
            enabled: true,
            armed: Default::default(),
            once_per_event: false,
            woken: false,
            messages_claimed: false,
        }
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
    pub fn due(&mut self, mut armed: [bool; Demon::ALL.len()]) -> Option<Demon> {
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
