//! Frames whose work is done in Rust.
//!
//! A primitive that has to run Logo and then go on pushes a task, and starts the Logo as if the task had called it.
//! The result comes to [`Vm::resume_task`].

use super::definitions::OldDefinitions;
use super::frames::{Caller, Extent, FrameKind};
use super::reading_state::Reading;
use super::report::Failure;
use super::{Outcome, Signal, Special, Vm};
use crate::compile::Want;
use crate::dialect::Demon;
use crate::error::{Error, Kind};
use crate::machine::{Cause, Machine};
use crate::ui::Handle;
use crate::value::{Heap, Value};
use crate::workspace::{Flag, Slot, Space};
use std::time::Duration;

/// The second half of a primitive. It gets the result, and the values that the first half kept.
pub type Continuation = fn(&mut Vm, Value, &[Value]) -> Outcome;

pub enum Task {
    Then(Continuation, Vec<Value>),
    /// A `catch`, with its tag.
    Catch(Value),
    RunResult,
    /// A traced call, with the name of its procedure.
    Trace(Value),
    /// Waits until this time on the machine's clock.
    Sleep(Duration),
    /// Waits until this test is true.
    Await(fn(&mut Machine) -> bool),
    Demon(Demon),
    /// A callback, with whether the program was yielding before it.
    Callback(Cause, bool),
    /// Waits until a dialog has been closed.
    Dialog(Handle),
    EventCheck,
    /// A file that is loaded before an instruction is tried again.
    Autoload,
    /// A pause that the user has forced, with whether a line was being read.
    PauseKey(bool),
    /// The debugger has paused the program, with whether the clock was a real one.
    Breakpoint(bool),
    /// A watched file that is being loaded again.
    Reload(Box<OldDefinitions>),
    ErrAct(Box<Failure>),
    Reading(Box<Reading>),
}

impl Task {
    pub fn mark(&self, heap: &mut Heap) {
        match self {
            Task::Then(_, kept) => kept.iter().for_each(|&value| heap.mark(value)),
            Task::Catch(value) | Task::Trace(value) => heap.mark(*value),
            Task::ErrAct(failure) => failure.mark(heap),
            Task::Reading(reading) => reading.mark(heap),
            Task::RunResult | Task::Sleep(_) | Task::Await(_) | Task::Demon(_) | Task::Autoload | Task::PauseKey(_) => {
            }
            Task::Callback(..) | Task::Dialog(_) | Task::EventCheck | Task::Reload(_) | Task::Breakpoint(_) => {}
        }
    }
}

impl Vm {
    /// Pushes a task in place of the running primitive. Whatever is started next returns to the task.
    pub(super) fn push_task(&mut self, task: Task) {
        self.push_task_from(task, self.caller(), self.pc.site.call.live);
    }

    fn push_task_from(&mut self, task: Task, caller: Caller, live: u32) {
        self.push_frame(FrameKind::Task, caller, live);
        self.tasks.push(task);
        self.pc = self.programs.task_call();
        self.workspace.set(Slot::RESULT, Value::NOTHING);
    }

    /// Pushes a task between two instructions. When it ends, the instruction at `pc` is still to be done.
    pub(super) fn interrupt(&mut self, task: Task) {
        let live = self.programs[self.pc.site.program].code.temporaries;
        self.push_task_from(task, Caller { site: self.pc.site, ret: self.pc }, live);
        if let Some(frame) = self.frames.last_mut() {
            (frame.want, frame.slot) = (Want::Either, Slot::SCRATCH);
        }
    }

    /// Has `then` finish the running primitive, once what is started next has its result.
    pub fn and_then(&mut self, kept: Vec<Value>, then: Continuation) {
        self.push_task(Task::Then(then, kept));
    }

    pub fn catch(&mut self, tag: Value, list: Value) -> Outcome {
        let list = self.instructions(list)?;
        self.push_task(Task::Catch(tag));
        let profile = &self.dialect.profile;
        if profile.control.special_variables.has(Special::ErrAct)
            && !profile.control.erract_pauses
            && !profile.control.erract_keeps_value
            && self.heap.is_keyword(tag, "error")
        {
            self.bind(self.special_slot(Special::ErrAct), Value::NOTHING, Extent::Scoped);
        }
        self.run_list(list.into()).inspect(|_| self.inherit_want())
    }

    pub fn run_result(&mut self, list: Value) -> Outcome {
        let list = self.instructions(list)?;
        self.push_task(Task::RunResult);
        self.bind(Slot::SCRATCH, Value::NOTHING, Extent::Wall);
        self.run_list(list.into())
    }

    /// Waits for a time on the machine's clock. Demons run meanwhile.
    pub fn sleep_until(&mut self, time: Duration) -> Outcome {
        self.push_task(Task::Sleep(time));
        Ok(Value::PENDING)
    }

    /// Waits until something is true of the machine. Demons run meanwhile.
    pub fn wait_for(&mut self, is_ready: fn(&mut Machine) -> bool) -> Outcome {
        self.push_task(Task::Await(is_ready));
        Ok(Value::PENDING)
    }

    pub(super) fn resume_task(&mut self) -> Result<(), Signal> {
        let result = self.workspace.get(Slot::RESULT);
        self.workspace.set(Slot::RESULT, Value::NOTHING);
        self.pc = self.programs.task_call();
        match *self.tasks.last().expect("a task to resume") {
            Task::Reading(_) => self.read_on(result),
            Task::ErrAct(_) => self.recover(result),
            Task::Breakpoint(_) => self.stay_paused(result),
            Task::Sleep(until) if self.machine.clock.now() < until => Err(Signal::wait_until(until)),
            Task::RunResult => {
                let list = self.heap.list(result.present().as_slice());
                self.finish_frame(list)
            }
            Task::Then(..) => {
                let (frame, task) = self.pop_frame();
                let Some(Task::Then(then, kept)) = task else { unreachable!("just matched") };
                self.pc = frame.ret.previous();
                self.dialect = self.pc.site.scope.dialect;
                let call = |vm: &mut Vm| then(vm, result, &kept);
                let outcome = if self.debugger.is_some() { self.call_and_record(call) } else { call(self) };
                self.conclude(outcome)
            }
            Task::Trace(name) => {
                let finished = self.finish_frame(result);
                self.trace_result(name, result);
                finished
            }
            // What the pause outputs is typed for the program.
            Task::PauseKey(wants_line) => {
                let typed = result.present().map(|result| self.phrase(result) + if wants_line { "\r" } else { "" });
                typed
                    .unwrap_or_default()
                    .chars()
                    .rev()
                    .for_each(|letter| self.machine.desktop.console.put_back(letter));
                self.finish_frame(Value::NOTHING)
            }
            Task::Dialog(dialog) if self.machine.desktop.screen(dialog).is_some() => Err(Signal::wait()),
            Task::EventCheck => {
                if self.start_next_callback()? {
                    Ok(())
                } else {
                    self.finish_frame(Value::NOTHING)
                }
            }
            Task::Callback(..) | Task::Dialog(_) | Task::Reload(_) => self.finish_frame(Value::NOTHING),
            Task::Await(is_ready) if !is_ready(&mut self.machine) => Err(Signal::wait()),
            Task::Catch(_) | Task::Sleep(_) | Task::Await(_) | Task::Demon(_) | Task::Autoload => {
                self.finish_frame(result)
            }
        }
    }

    /// Tidies up after a task, however it ended.
    pub(super) fn task_ended(&mut self, task: &Task) {
        self.has_run_since_prompt |= matches!(task, Task::Reading(_) | Task::Demon(Demon::Menu | Demon::Message));
        match *task {
            Task::Demon(_) => self.machine.scheduler.enabled = true,
            Task::Callback(_, yielded) => self.machine.scheduler.enabled = yielded,
            Task::Breakpoint(was_clock_real) => self.end_breakpoint(was_clock_real),
            Task::Dialog(dialog) => self.machine.announce(crate::machine::Notice::DialogEnded(dialog)),
            _ => {}
        }
    }

    pub(super) fn push_trace(&mut self, name: Value) {
        self.push_task(Task::Trace(name));
    }

    /// Prints a call, an output or a stop, which `event` counts as [`Wording::traced`](crate::dialect::Wording) does.
    fn trace_line(&mut self, event: usize, name: Value, values: &str) {
        const USUAL: [&str; 3] = ["( {procedure} {values})", "{procedure} outputs {values}", "{procedure} stops"];
        let template = self.dialect.wording.traced.as_ref().map_or(USUAL[event], |own| &own[event]);
        let line = crate::dialect::fill(template, |field| match field {
            "procedure" => self.heap.shown(name, &self.style()),
            _ => values.into(),
        });
        let depth = self.tasks.iter().filter(|task| matches!(task, Task::Trace(_))).count();
        self.print(&format!("{}{line}\n", " ".repeat(depth)));
    }

    pub(super) fn trace_call(&mut self, name: Value, inputs: &[Value]) {
        let inputs: String = inputs.iter().map(|&input| self.literal(input, &self.style()) + " ").collect();
        self.trace_line(0, name, &inputs);
    }

    pub(super) fn trace_result(&mut self, name: Value, result: Value) {
        match result.present() {
            Some(result) => self.trace_line(1, name, &self.literal(result, &self.style())),
            None => self.trace_line(2, name, ""),
        }
    }

    /// Reports the instruction that would make a change to a traced variable or property list, and where it was made.
    pub fn trace_change(&mut self, instruction: &str) {
        let (place, template) = (self.locate(self.pc.site), &self.dialect.wording.traced_change);
        let report = match place.procedure.is_nothing() || template.is_empty() {
            true => instruction.to_owned(),
            false => place.describe(template, self.dialect, &self.heap, |_| instruction.to_owned()),
        };
        self.print(&(report + "\n"));
    }

    /// Tells the user, if a stepped variable is about to be hidden by a local one.
    pub fn note_shadowing(&mut self, name: Slot) {
        if self.workspace.is(name, Space::Variable, Flag::Stepped) {
            let warning = Error::about(Kind::Shadowed, self.heap.word(self.workspace.spelling(name)));
            let place = self.locate(self.pc.site);
            self.warn(&warning, place.procedure, place.line);
        }
    }
}
