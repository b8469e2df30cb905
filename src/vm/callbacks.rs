//! Starting callbacks, and the rules of yielding.

use super::tasks::Task;
use super::{Outcome, Signal, Vm};
use crate::machine::{Cause, Due};
use crate::value::Value;
use std::time::Duration;

impl Vm {
    pub(super) fn running_callbacks(&self) -> Vec<Cause> {
        self.tasks
            .iter()
            .filter_map(|task| if let Task::Callback(cause, _) = *task { Some(cause) } else { None })
            .collect()
    }

    /// A prompt, a dialog and `eventcheck` always yield, whatever the program has said.
    pub(super) fn yields(&self) -> bool {
        let is_open = match self.tasks.last() {
            Some(Task::Reading(reading)) => reading.is_prompt(),
            Some(Task::Dialog(_) | Task::EventCheck) => true,
            _ => false,
        };
        (is_open && self.pc == self.programs.task_call())
            || (self.machine.scheduler.enabled && !self.machine.scheduler.callbacks.held)
    }

    /// Starts a callback, but no demon or load. False if none is due.
    pub(super) fn start_next_callback(&mut self) -> Result<bool, Signal> {
        match self.machine.next_callback(self.yields(), &self.running_callbacks()) {
            Some(Due::Callback(cause, list, yields)) => self.start_callback(cause, list, yields),
            _ => Ok(false),
        }
    }

    /// Starts a callback that is due. False if it turns out to have nothing to run.
    pub(super) fn start_callback(&mut self, cause: Cause, list: Value, yields: bool) -> Result<bool, Signal> {
        let list = match cause {
            Cause::Command(line) => self.heap.word(line),
            Cause::Execute => {
                let is_unread = self.machine.desktop.console.has_line();
                let line = is_unread.then(|| self.machine.read_window_line(&self.spoken.wording.prompt)).flatten();
                let Some(line) = line else { return Ok(false) };
                self.heap.word(&line)
            }
            _ => list,
        };
        let yielded = std::mem::replace(&mut self.machine.scheduler.enabled, yields);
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
        let may_fire = is_alive && !self.machine.scheduler.callbacks.is_idle() && self.yields();
        may_fire.then(|| self.machine.scheduler.callbacks.next_timer(&self.running_callbacks()))?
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
