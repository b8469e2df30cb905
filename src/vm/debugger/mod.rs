//! The evaluator's part of the debugger: breakpoints, stepping, and a prompt in the paused procedure.
//!
//! Opening the debugger discards all compiled code. What is compiled from then on reports each statement, links no call
//! and calls no primitive in place, so a program that runs without the debugger pays for none of this.

mod calls;
mod inspect;
mod record;

pub use calls::Level;
pub use record::{Record, Stroke};

use super::tasks::Task;
use super::{DONE, NativeCode, Outcome, Signal, Vm};
use crate::syntax::{self, Purpose};
use crate::value::{Origin, Value};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// How far a paused program goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resume {
    /// To the next statement, wherever that is.
    Into,
    /// To the next statement that is not in a procedure which this one calls.
    Over,
    /// Until this procedure has ended.
    Out,
    ToBreakpoint,
}

pub struct Pause {
    /// The first word of the statement that is next.
    pub word: String,
    /// What has been printed for the last line at the debugger's prompt, once that has been run.
    pub answer: Option<String>,
    to_evaluate: Option<String>,
}

pub struct Debugger {
    pub record: Record,
    pub pause: Option<Pause>,
    /// Counts the pauses.
    pub pauses: u64,
    /// Changes whenever the program has gone on.
    pub progress: u64,
    calls: calls::Calls,
    /// Each is a text and a line of it, so that it holds under whatever name the text is loaded.
    breakpoints: Vec<(Rc<str>, usize)>,
    break_origins: FxHashSet<Origin>,
    /// While stepping, the program pauses at the next statement in a call whose number is at most this.
    stop_within: Option<u64>,
    /// The setting to go back to when the debugger is closed.
    native_code: NativeCode,
}

impl Debugger {
    pub fn is_stepping(&self) -> bool {
        self.stop_within.is_some()
    }

    pub(super) fn end_stepping(&mut self) {
        self.stop_within = None;
    }

    pub(super) fn mark(&self, heap: &mut crate::value::Heap) {
        self.calls.mark(heap);
    }
}

impl Vm {
    pub fn set_debugging(&mut self, is_on: bool) {
        if is_on == self.debugger.is_some() {
            return;
        }
        match self.debugger.take() {
            Some(debugger) => self.native_code = debugger.native_code,
            None => {
                self.debugger = Some(Box::new(Debugger {
                    record: Record::default(),
                    pause: None,
                    pauses: 0,
                    progress: 0,
                    calls: calls::Calls::found_in(self),
                    breakpoints: Vec::new(),
                    break_origins: FxHashSet::default(),
                    stop_within: None,
                    native_code: std::mem::replace(&mut self.native_code, NativeCode::Never),
                }));
            }
        }
        (self.machine.recording.is_for_debugger, self.programs.calls_in_place) = (is_on, !is_on);
        self.discard_all();
    }

    pub fn set_breakpoints(&mut self, breakpoints: Vec<(Rc<str>, usize)>) {
        self.debugger
            .iter_mut()
            .zip([breakpoints])
            .for_each(|(debugger, breakpoints)| debugger.breakpoints = breakpoints);
        self.find_breakpoints();
    }

    pub(super) fn find_breakpoints(&mut self) {
        let Some(debugger) = &mut self.debugger else { return };
        let breakpoints = debugger.breakpoints.iter();
        let origins = breakpoints.flat_map(|(text, line)| self.sources.starts_of(text).map(|start| start.below(*line)));
        debugger.break_origins = origins.collect();
    }

    pub fn is_paused(&self) -> bool {
        self.debugger.as_ref().is_some_and(|debugger| debugger.pause.is_some())
    }

    /// Lets a paused program go on. Stepping into one that is not paused has it pause as soon as it can.
    pub fn resume(&mut self, how: Resume) {
        let call = self.innermost_call();
        let Some(debugger) = self.debugger.as_mut().filter(|_| self.machine.ide.captured.is_none()) else { return };
        debugger.stop_within = match (how, debugger.pause.take()) {
            (Resume::ToBreakpoint, _) => None,
            (Resume::Over, Some(_)) => Some(call),
            (Resume::Out, Some(_)) => call.checked_sub(1),
            _ => Some(u64::MAX),
        };
        debugger.progress += 1;
    }

    /// Has a line run in the paused procedure.
    pub fn evaluate(&mut self, line: String) {
        if let Some(pause) = self.debugger.as_mut().and_then(|debugger| debugger.pause.as_mut()) {
            pause.to_evaluate = Some(line);
        }
    }

    /// A statement is about to run.
    pub(super) fn reach_statement(&mut self, is_first_on_line: bool) -> Outcome {
        let (call, site) = (self.innermost_call(), self.pc.site);
        let Some(debugger) = self.debugger.as_mut().filter(|debugger| debugger.pause.is_none()) else { return DONE };
        debugger.progress += 1;
        let is_breakpoint = is_first_on_line && debugger.break_origins.contains(&site.call.origin);
        if !is_breakpoint && debugger.stop_within.is_none_or(|last| call > last) {
            return DONE;
        }
        let word = self.heap.plain_text(site.call.spelled).unwrap_or_default();
        debugger.pause = Some(Pause { word, answer: None, to_evaluate: None });
        (debugger.stop_within, debugger.pauses) = (None, debugger.pauses + 1);
        let was_clock_real = self.machine.clock.hold();
        self.push_task(Task::Breakpoint(was_clock_real));
        Ok(Value::PENDING)
    }

    /// The work of a paused program. `result` is that of the line from the debugger's prompt, if one has just ended.
    pub(super) fn stay_paused(&mut self, result: Value) -> Result<(), Signal> {
        let shown = result.present().map(|value| self.brief(value, 2000));
        let answer = self.machine.ide.captured.take().map(|printed| printed + &shown.unwrap_or_default());
        let Some(Debugger { pause: Some(pause), progress, .. }) = self.debugger.as_deref_mut() else {
            return self.finish_frame(Value::NOTHING);
        };
        if answer.is_some() {
            (pause.answer, *progress) = (answer, *progress + 1);
        }
        let line = pause.to_evaluate.take().ok_or_else(Signal::wait)?;
        self.machine.ide.captured = Some(String::new());
        self.dialect = self.frames[self.frames.len() - 1].site.scope.dialect;
        let list = syntax::read(&mut self.heap, &line, Origin::UNKNOWN, &self.dialect.profile, Purpose::Instructions)?;
        self.run_list(list.into()).map(drop)
    }

    /// The pause is over, however it ended.
    pub(super) fn end_breakpoint(&mut self, was_clock_real: bool) {
        if was_clock_real {
            self.machine.clock.release();
        }
        self.machine.ide.captured = None;
        self.debugger
            .iter_mut()
            .for_each(|debugger| (debugger.pause, debugger.progress) = (None, debugger.progress + 1));
    }

    /// Calls a primitive, and records what it draws.
    #[cold]
    pub(super) fn call_and_record(&mut self, call: impl FnOnce(&mut Vm) -> Outcome) -> Outcome {
        let site = self.pc.site;
        self.record_drawing(None);
        let outcome = call(self);
        self.record_drawing(Some(site));
        outcome
    }
}
