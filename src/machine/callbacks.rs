//! MSWLogo's callbacks: lists that are run for keys, the mouse, timers, controls and devices, one run for each event.

use super::{Machine, Mode};
use crate::graphics::Point;
use crate::ui::{Button, Event, Input, Key};
use crate::value::{Heap, Value};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

/// The timers up to this one keep other callbacks waiting.
const LAST_URGENT_TIMER: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cause {
    /// A character; or with a second list, a key going down, and a key going up.
    Typed,
    KeyDown,
    KeyUp,
    /// In the order of `mouseon`'s inputs.
    Mouse(usize),
    Timer(u32),
    Control(u32),
    /// For one side of the network.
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
    /// Programs have the timers from 1 to 31. This one keeps the status window fresh, and Halt spares it.
    pub const WATCH: Cause = Cause::Timer(0);
    /// The timers from this one on fire only once.
    pub const FIRST_SINGLE_TIMER: u32 = 32;

    fn is_users(self) -> bool {
        matches!(self, Cause::Command(_) | Cause::Execute | Cause::Edited)
    }

    /// Whether other callbacks may interrupt this one.
    pub fn yields(self) -> bool {
        match self {
            Cause::Timer(id) => id > LAST_URGENT_TIMER,
            Cause::Control(_) | Cause::Command(_) | Cause::Execute | Cause::EditorClosed | Cause::Edited => true,
            _ => false,
        }
    }
}

pub const MOUSE_MOVE: Cause = Cause::Mouse(4);

struct Timer {
    period: Duration,
    due: Duration,
}

#[derive(Default)]
pub struct Callbacks {
    lists: FxHashMap<Cause, Value>,
    /// Each with the key and the place of the mouse at the time.
    queue: VecDeque<(Cause, u32, Point)>,
    timers: BTreeMap<u32, Timer>,
    /// Those of the last callback that was started.
    pub key: u32,
    pub mouse: Point,
    /// Whether the user has told a running program not to yield.
    pub held: bool,
}

impl Callbacks {
    pub fn mark(&self, heap: &mut Heap) {
        self.lists.values().for_each(|&list| heap.mark(list));
    }

    pub fn has(&self, cause: Cause) -> bool {
        self.lists.contains_key(&cause)
    }

    /// An empty list takes a callback away.
    pub fn set(&mut self, cause: Cause, list: Value) {
        if list.is_empty() { self.retain(|other| other != cause) } else { _ = self.lists.insert(cause, list) }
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
    pub fn take(&mut self, now: Duration, yields: bool, running: &[Cause]) -> Option<(Cause, Option<Value>)> {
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
        Some((cause, self.lists.get(&cause).copied()))
    }
}

impl Machine {
    /// A move of the mouse that is still waiting gives way to a newer one.
    pub fn call_back(&mut self, cause: Cause, key: Option<u32>) {
        let mouse = self.desktop.studio.as_ref().map_or((0, 0), |studio| studio.viewer.mouse);
        let callbacks = &mut self.callbacks;
        let key = key.unwrap_or(callbacks.queue.back().map_or(callbacks.key, |&(_, key, _)| key));
        if callbacks.queue.is_empty() && !callbacks.has(cause) {
            callbacks.mouse = mouse;
        }
        if cause == MOUSE_MOVE && callbacks.queue.back().is_some_and(|last| last.0 == cause) {
            callbacks.queue.pop_back();
        }
        if (callbacks.has(cause) || cause.is_users()) && callbacks.queue.len() < crate::demons::LONGEST_QUEUE {
            callbacks.queue.push_back((cause, key, mouse));
        }
    }

    pub fn wants_screen_keys(&self) -> bool {
        [Cause::Typed, Cause::KeyDown, Cause::KeyUp].into_iter().any(|cause| self.callbacks.has(cause))
    }

    /// What is typed at the Screen goes to the Commander, unless the program wants it.
    pub(super) fn hear_studio(&mut self, event: Event) {
        let side = |button| if button == Button::Left { 0 } else { 2 };
        match event {
            Event::Control(id) => self.call_back(Cause::Control(id), None),
            Event::Command(line) => self.call_back(Cause::Command(line), None),
            Event::Yield(yields) => self.callbacks.held = !yields,
            Event::Execute => self.call_back(Cause::Execute, None),
            Event::EarlyReturn if self.mode == Mode::Desktop && !self.polled_keys => self.beep(),
            Event::Halt => self.stop(),
            Event::OnCanvas(Input::Key(key)) if !self.wants_screen_keys() => self.desktop.type_in_commander(key),
            Event::OnCanvas(Input::Key(Key::Char(letter))) => self.call_back(Cause::Typed, Some(letter.into())),
            Event::OnCanvas(Input::Raw { code, down }) => {
                self.call_back(if down { Cause::KeyDown } else { Cause::KeyUp }, Some(code.into()))
            }
            Event::OnCanvas(Input::Move(_)) => self.call_back(MOUSE_MOVE, None),
            Event::OnCanvas(Input::Press(button)) if button != Button::Middle => {
                self.call_back(Cause::Mouse(side(button)), None)
            }
            Event::OnCanvas(Input::Release(button)) if button != Button::Middle => {
                self.call_back(Cause::Mouse(side(button) + 1), None)
            }
            _ => {}
        }
    }
}
