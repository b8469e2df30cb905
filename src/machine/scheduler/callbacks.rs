//! Callbacks: lists that are run for keys, the mouse, timers, controls and devices, one run for each event.

use super::Due;
use crate::graphics::Point;
use crate::machine::Machine;
use crate::value::{Heap, Value};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cause {
    /// A character has been typed.
    Typed,
    KeyDown,
    KeyUp,
    /// From 0 to 4: the left button down and up, the right button down and up, and a move.
    Mouse(usize),
    Timer(u32),
    Control(u32),
    /// Something that a platform watches for, by its number there, has come about.
    Condition(u8),
    /// One side of the network has been connected, or has received a value.
    Connected(usize),
    Received(usize),
    EditorClosed,
    /// An editor has text to be run, whether or not the program yields.
    Edited,
    /// A line of Logo from the Commander or a menu, which runs whether or not the program yields.
    Command(&'static str),
    /// The Execute button, which runs the Commander's line if nothing else has read it.
    Execute,
}

impl Cause {
    pub const MOUSE_MOVE: Cause = Cause::Mouse(4);
    /// Programs have the timers from 1 to 31. This one keeps the status window fresh, and Halt spares it.
    pub const WATCH: Cause = Cause::Timer(0);
    /// The timers from this one on fire only once.
    pub const FIRST_SINGLE_TIMER: u32 = 32;

    /// Its name for the user.
    pub fn title(self) -> String {
        const MOUSE: [&str; 5] = ["left down", "left up", "right down", "right up", "mouse move"];
        match self {
            Cause::Typed => "key".into(),
            Cause::KeyDown => "key down".into(),
            Cause::KeyUp => "key up".into(),
            Cause::Mouse(index) => MOUSE[index].into(),
            Cause::Timer(number) => format!("timer {number}"),
            Cause::Control(_) => "control".into(),
            Cause::Condition(number) => format!("when {number}"),
            Cause::Connected(_) | Cause::Received(_) => "network".into(),
            Cause::EditorClosed | Cause::Edited => "editor".into(),
            Cause::Command(_) | Cause::Execute => "command".into(),
        }
    }

    fn is_users(self) -> bool {
        matches!(self, Cause::Command(_) | Cause::Execute | Cause::Edited)
    }
}

struct Timer {
    period: Duration,
    due: Duration,
}

#[derive(Default)]
pub struct Callbacks {
    /// Each list, with whether other callbacks may interrupt it.
    lists: FxHashMap<Cause, (Value, bool)>,
    /// The events that wait, each with the key and the place of the mouse at the time.
    queue: VecDeque<(Cause, u32, Point)>,
    timers: BTreeMap<u32, Timer>,
    /// Where the mouse is now, on the canvas.
    pub pointer: Point,
    /// The key and the place of the mouse for the last callback that was started.
    pub key: u32,
    pub mouse: Point,
    /// Whether the user has told a running program not to yield.
    pub held: bool,
}

impl Callbacks {
    pub fn mark(&self, heap: &mut Heap) {
        self.lists.values().for_each(|&(list, _)| heap.mark(list));
    }

    pub fn has(&self, cause: Cause) -> bool {
        self.lists.contains_key(&cause)
    }

    pub fn list(&self, cause: Cause) -> Option<Value> {
        self.lists.get(&cause).map(|&(list, _)| list)
    }

    /// Each callback with its list, and how many events wait for it.
    pub fn all(&self) -> impl Iterator<Item = (Cause, Value, usize)> {
        let waiting = |cause| self.queue.iter().filter(|queued| queued.0 == cause).count();
        self.lists.iter().map(move |(&cause, &(list, _))| (cause, list, waiting(cause)))
    }

    pub fn has_conditions(&self) -> bool {
        self.lists.keys().any(|cause| matches!(cause, Cause::Condition(_)))
    }

    pub fn remove_conditions(&mut self) {
        self.retain(|cause| !matches!(cause, Cause::Condition(_)));
    }

    /// A callback has met an error. A timer would do so again and again, and is cleared; and so are all conditions.
    pub fn note_failure(&mut self, failed: Cause) {
        match failed {
            Cause::Timer(_) => self.retain(|cause| cause != failed),
            Cause::Condition(_) => self.remove_conditions(),
            _ => {}
        }
    }

    /// An empty list takes a callback away.
    pub fn set(&mut self, cause: Cause, list: Value, yields: bool) {
        if list.is_empty() { self.retain(|other| other != cause) } else { _ = self.lists.insert(cause, (list, yields)) }
    }

    pub fn retain(&mut self, keep: impl Fn(Cause) -> bool) {
        self.lists.retain(|&cause, _| keep(cause));
        self.queue.retain(|&(cause, ..)| keep(cause));
        self.timers.retain(|&id, _| keep(Cause::Timer(id)));
    }

    pub fn set_timer(&mut self, id: u32, period: Duration, now: Duration) {
        self.timers.insert(id, Timer { period, due: now + period });
    }

    pub fn has_timer(&self, id: u32) -> bool {
        self.timers.contains_key(&id)
    }

    /// When the next timer fires, of those that are not `running`.
    pub fn next_timer(&self, running: &[Cause]) -> Option<Duration> {
        self.timers.iter().filter(|&(&id, _)| !running.contains(&Cause::Timer(id))).map(|(_, timer)| timer.due).min()
    }

    pub fn is_queued(&self, cause: Cause) -> bool {
        self.queue.iter().any(|queued| queued.0 == cause)
    }

    pub fn is_idle(&self) -> bool {
        self.queue.is_empty() && self.timers.is_empty()
    }

    /// Halt stops the timers, and drops what has not been run.
    pub fn halt(&mut self) {
        self.queue.clear();
        self.retain(|cause| cause == Cause::WATCH || !matches!(cause, Cause::Timer(_)));
    }

    /// The next callback to run, with its list. A timer that is late fires once, and never while it is `running`.
    pub(super) fn take(&mut self, now: Duration, yields: bool, running: &[Cause]) -> Option<Due> {
        let may_run = |cause: Cause| cause.is_users() || (yields && !running.contains(&cause));
        let cause = match self
            .queue
            .iter()
            .position(|&(cause, ..)| may_run(cause))
            .and_then(|index| self.queue.remove(index))
        {
            Some((cause, key, mouse)) => {
                (self.key, self.mouse) = (key, mouse);
                cause
            }
            None => {
                let due = self.timers.iter_mut().filter(|(id, timer)| timer.due <= now && may_run(Cause::Timer(**id)));
                let (&id, timer) = due.min_by_key(|(_, timer)| timer.due)?;
                timer.due = Some(timer.due + timer.period).filter(|&next| next > now).unwrap_or(now + timer.period);
                if id >= Cause::FIRST_SINGLE_TIMER {
                    self.timers.remove(&id);
                }
                Cause::Timer(id)
            }
        };
        let (list, yields) = self.lists.get(&cause).copied().unwrap_or((Value::EMPTY_LIST, true));
        Some(Due::Callback(cause, list, yields))
    }
}

impl Machine {
    /// A move of the mouse that is still waiting gives way to a newer one.
    pub fn call_back(&mut self, cause: Cause, key: Option<u32>) {
        let callbacks = &mut self.scheduler.callbacks;
        let mouse = callbacks.pointer;
        let key = key.unwrap_or(callbacks.queue.back().map_or(callbacks.key, |&(_, key, _)| key));
        if callbacks.queue.is_empty() && !callbacks.has(cause) {
            callbacks.mouse = mouse;
        }
        if cause == Cause::MOUSE_MOVE && callbacks.queue.back().is_some_and(|last| last.0 == cause) {
            callbacks.queue.pop_back();
        }
        if (callbacks.has(cause) || cause.is_users()) && callbacks.queue.len() < crate::machine::LONGEST_QUEUE {
            callbacks.queue.push_back((cause, key, mouse));
        }
    }
}
