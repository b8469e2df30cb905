//! Starting callbacks, and the rules of yielding.

use super::tasks::Task;
use super::{Outcome, Signal, Vm};
use crate::machine::Cause;
use crate::value::Value;
use std::time::Duration;

impl Vm {
    fn running_callbacks(&self) -> Vec<Cause> {
        self.tasks
            .iter()
            .filter_map(|task| if let Task::Callback(cause, _) = *task { Some(cause) } else { None })
            .collect()
    }

    /// A prompt, a dialog and `eventcheck` always yield, whatever the program has said.
    fn yields(&self) -> bool {
        let is_open = match self.tasks.last() {
            Some(Task::Reading(reading)) => reading.is_prompt(),
            Some(Task::Dialog(_) | Task::EventCheck) => true,
            _ => false,
        };
        (is_open && self.pc == self.programs.task_call())
            || (self.machine.scheduler.enabled && !self.machine.callbacks.held)
    }

    /// Starts a callback, if one is due.
    pub(super) fn start_callback(&mut self) -> Result<bool, Signal> {
        if self.machine.network.is_started {
            self.machine.hear_network(&self.running_callbacks());
        }
        if self.machine.callbacks.is_idle() {
            return Ok(false);
        }
        let (now, yields, running) = (self.machine.clock.now(), self.yields(), self.running_callbacks());
        let Some((cause, list)) = self.machine.callbacks.take(now, yields, &running) else { return Ok(false) };
        let list = match cause {
            Cause::Command(line) => self.heap.word(line),
            Cause::Execute => {
                let is_unread = self.machine.desktop.console.has_line();
                let line = is_unread.then(|| self.machine.read_window_line(&self.spoken.wording.prompt)).flatten();
                let Some(line) = line else { return Ok(false) };
                self.heap.word(&line)
            }
            _ => list.unwrap_or(Value::EMPTY_LIST),
        };
        let yielded = std::mem::replace(&mut self.machine.scheduler.enabled, cause.yields());
        self.interrupt(Task::Callback(cause, yielded));
        self.dialect = self
            .spoken
            .environment()
            .filter(|_| matches!(cause, Cause::Command(_) | Cause::Control(_) | Cause::WATCH))
            .unwrap_or(self.spoken);
        if cause == Cause::Edited { self.operate("edit.run", &[]) } else { self.run_list(list) }.map(|_| true)
    }

    /// When a wait must end for a timer's sake. Timers alone do not keep a run without a person going.
    pub(super) fn next_timer(&self, until: Option<Duration>) -> Option<Duration> {
        let is_alive = until.is_some()
            || matches!(self.tasks.last(), Some(Task::Dialog(_)))
            || self.machine.mode.is_interactive()
            || self.machine.is_scripted();
        let may_fire = is_alive && !self.machine.callbacks.is_idle() && self.yields();
        may_fire.then(|| self.machine.callbacks.next_timer(&self.running_callbacks()))?
    }

    /// Runs the callbacks that are waiting.
    pub fn check_events(&mut self) -> Outcome {
        self.machine.tick(0);
        self.push_task(Task::EventCheck);
        Ok(Value::PENDING)
    }

    /// Runs a list, and then waits until a dialog has been closed.
    pub fn run_dialog(&mut self, dialog: crate::ui::Handle, setup: Value) -> Outcome {
        self.push_task(Task::Dialog(dialog));
        self.run_list(setup)
    }
}
