//! Acting on a signal: waiting, ending, or raising an error and finding what catches it.

use super::frames::{Extent, FrameKind};
use super::program::SiteRef;
use super::report::{Failure, Place, Report};
use super::signal::{Cause, Signal};
use super::tasks::Task;
use super::{Ending, Special, Vm};
use crate::compile::{Callee, Helper, Opcode, Target};
use crate::dialect::{Dialect, advice_on};
use crate::error::{Error, Kind};
use crate::machine::{IdeEvent, Mode};
use crate::value::{List, Origin, Value};
use crate::workspace::Meaning;

impl Vm {
    /// Acts on a signal, and says if the evaluator must stop.
    pub(super) fn handle(&mut self, mut signal: Signal) -> Option<Ending> {
        loop {
            let handled = match *signal.0 {
                Cause::End(ending) => return Some(ending),
                Cause::NeedsStack => Ok(()),
                Cause::Wait(until) => self.wait(until),
                Cause::Error(error, site) => self.raise(error, site),
            };
            signal = handled.err()?;
        }
    }

    /// The procedure and line that a site runs on behalf of.
    pub(super) fn locate(&self, site: SiteRef) -> Place {
        self.locate_below(site, self.frames.len())
    }

    /// Like `locate`, where the site's code runs in the last of the first `frames` frames.
    fn locate_below(&self, mut site: SiteRef, frames: usize) -> Place {
        let mut origin = Origin::UNKNOWN;
        let mut stack = self.stack().skip(self.frames.len() - frames);
        loop {
            let owner = self.programs[site.program].owner.as_ref();
            let procedure = owner.map_or(Value::NOTHING, |owner| owner.name);
            // The inside of a startup file is of no use to the user, so its caller takes the blame.
            if !self.heap.text(procedure).is_some_and(|name| self.workspace.is_lent(&name)) {
                origin = origin.or(site.call.origin);
                if site.owned {
                    let index = owner.and_then(|owner| owner.lines.iter().position(|&line| line == site.call.line));
                    let number = index.map_or(0, |index| index + 1);
                    let counted = if self.dialect.wording.located.contains("{level}") { frames } else { 0 };
                    let level =
                        self.frames[..counted].iter().filter(|frame| frame.kind == FrameKind::Procedure).count();
                    return Place {
                        procedure,
                        line: site.call.line,
                        number,
                        level,
                        origin,
                        leaving: site.call.leaving,
                    };
                }
            }
            site = match stack.next() {
                Some((_, _, Some(Task::Breakpoint(_)))) if self.machine.ide.captured.is_some() => break,
                Some((_, _, Some(Task::Reading(reading)))) => break origin = origin.or(reading.origin()),
                None | Some((_, _, Some(Task::Demon(_) | Task::Callback(..)))) => break,
                Some((_, frame, _)) => frame.site,
            };
        }
        Place { procedure: Value::NOTHING, line: List::EMPTY, number: 0, level: 0, origin, leaving: false }
    }

    /// The name of the procedure that the running primitive is in; [`Value::NOTHING`] at top level.
    pub fn running_procedure(&self) -> Value {
        self.locate(self.pc.site).procedure
    }

    /// `FILE:LINE: ` for the instruction at `pc`, if that is known.
    pub fn whereabouts(&self) -> String {
        self.sources.describe(self.locate(self.pc.site).origin).map_or(String::new(), |place| place + ": ")
    }

    /// Where the running procedure was called.
    fn locate_caller(&self) -> Place {
        match self.frames.iter().rposition(|frame| frame.kind == FrameKind::Procedure) {
            Some(index) => self.locate_below(self.frames[index].site, index),
            None => self.locate(self.pc.site),
        }
    }

    fn raise(&mut self, mut error: Error, blamed: Option<SiteRef>) -> Result<(), Signal> {
        self.heap.take_fault();
        let mended_inputs = self.mended_inputs.take();
        if error.kind == Kind::Stopped {
            self.check_interrupt()?;
        }
        let site = blamed.unwrap_or(self.pc.site);
        if let Some(line) = self.line_ended_by(&error, site) {
            self.unwind(line + 1);
            return self.finish_frame(error.what);
        }
        let task_site = self.frames.last().map(|frame| frame.site.call.spelled);
        error.who = error.who.present().or(site.call.spelled.present()).or(task_site).unwrap_or(Value::NOTHING);
        self.reword(&mut error, site.scope.dialect);
        let place = if error.kind == Kind::UserMessage { self.locate_caller() } else { self.locate(site) };
        let report = Report { error, place, dialect: site.scope.dialect, shown: false };
        if report.error.kind == Kind::Stopped {
            return self.stopped(&report);
        }
        self.last_error = Some(report.clone());
        let action = match report.dialect.profile.control.erract_pauses && self.is_on(Special::ErrAct) {
            true => {
                place.procedure.present().map(|_| self.heap.word("PAUSE")).map(|word| self.heap.cons(word, List::EMPTY))
            }
            false => self.special(Special::ErrAct).as_cell().filter(|_| !self.is_erract_held_off()),
        };
        let may_recover = !matches!(report.error.kind, Kind::StackOverflow | Kind::OutOfMemory) && !self.is_paused();
        if let Some(action) = action.filter(|_| may_recover) {
            let as_written = || self.pc.site.call.inputs.iter().map(|&slot| self.workspace.get(slot)).collect();
            let inputs = mended_inputs.unwrap_or_else(as_written);
            self.start_erract(Failure { report, pc: self.pc, inputs }, action);
            return Ok(());
        }
        let escapes = report.error.kind == Kind::NoCatch && report.dialect.profile.control.stray_throws_escape;
        let handles = |task: &Task| match task {
            Task::Catch(_) if escapes => false,
            Task::Catch(tag) => self.heap.is_keyword(*tag, "error") || self.catches_all(*tag),
            Task::Reading(reading) => reading.is_prompt(),
            Task::Reload(_) | Task::Breakpoint(_) => true,
            _ => false,
        };
        let index = self.find_task(handles).unwrap_or(0);
        self.silence_demons_above(index);
        self.unwind(index + 1);
        if let Some(Task::Catch(_)) = self.tasks.last() {
            return self.finish_frame(Value::NOTHING);
        }
        if let Some(Task::Reload(_)) = self.tasks.last()
            && let (frame, Some(Task::Reload(old))) = self.pop_frame()
        {
            self.pc = frame.ret;
            self.show_error(&report);
            self.put_back(&old);
            self.offer_line_of(&report);
            return Ok(());
        }
        self.give_up(&report, index)
    }

    /// The frame of the line at top level that an unused value ends, in a dialect that shows it as the line's result.
    fn line_ended_by(&self, error: &Error, site: SiteRef) -> Option<usize> {
        site.scope.dialect.wording.result.as_ref().filter(|_| error.kind == Kind::UnusedValue)?;
        let line = self.find_task(|task| matches!(task, Task::Reading(_)))? + 1;
        (line + 1 == self.frames.len() && site.call.target.consumer == Target::END_OF_LINE).then_some(line)
    }

    /// Where `erract` keeps its value, it does not interrupt itself, nor take an error from a `catch`.
    fn is_erract_held_off(&self) -> bool {
        let holds_off = |task: &Task| match task {
            Task::Catch(tag) => self.heap.is_keyword(*tag, "error"),
            _ => matches!(task, Task::ErrAct(_)),
        };
        self.dialect.profile.control.erract_keeps_value && self.tasks.iter().any(holds_off)
    }

    /// Makes an error as fine as the dialect has words for, and names its primitives as the dialect would.
    fn reword(&mut self, error: &mut Error, dialect: &'static Dialect) {
        if error.kind == Kind::NoOutput && ['=', '<', '>'].map(Value::from).contains(&error.what) {
            error.finer = Some((Kind::NothingBeforeSign, error.what));
        }
        if let Some(finer) = error.finer.take().filter(|&(kind, _)| dialect.wording.has_error(kind)) {
            (error.kind, error.what) = finer;
        }
        if matches!(error.kind, Kind::BadInput | Kind::OutOfRange)
            && let Some(Meaning::Builtin(builtin)) = self.workspace.meaning_of(&mut self.heap, error.who, dialect)
        {
            error.kind = builtin.entry.refusal.unwrap_or(error.kind);
        }
        let consumer = (error.kind == Kind::NoOutput).then_some(&mut error.what);
        for word in [Some(&mut error.who), consumer]
            .into_iter()
            .flatten()
            .filter(|_| dialect.profile.control.errors_use_long_names)
        {
            let name = self.workspace.intern(&mut self.heap, *word, dialect);
            if let Some(Meaning::Builtin(builtin)) = name.and_then(|name| self.workspace.word(name, dialect)) {
                *word = builtin.entry.names().next().map_or(*word, |long| self.heap.word(&long.to_uppercase()));
            }
        }
    }

    /// Shows an error, and returns to the prompt whose frame is at `index`, if there is one to return to.
    fn give_up(&mut self, report: &Report, index: usize) -> Result<(), Signal> {
        self.last_error.take_if(|_| report.dialect.profile.control.special_variables.has(Special::ErrAct));
        self.show_error(report);
        self.return_to(index);
        if index == 0 {
            self.machine.abandon_edit(self.dialect);
            self.offer_line_of(report);
        }
        if index == 0 && self.machine.mode == Mode::Run && !self.machine.options.is_watching {
            Err(Signal::end(Ending::Failed))
        } else {
            Ok(())
        }
    }

    /// Lets the user go to the line of an error, unless that is the line just typed.
    fn offer_line_of(&mut self, report: &Report) {
        let Place { origin, procedure, .. } = report.place;
        let is_elsewhere = !procedure.is_nothing() || self.sources.name(origin).is_some();
        if is_elsewhere && report.error.kind != Kind::Stopped && self.machine.mode == Mode::Desktop {
            self.machine.tell_ide(IdeEvent::Failed(origin, report.message(&self.heap)));
        }
    }

    fn stopped(&mut self, report: &Report) -> Result<(), Signal> {
        self.jobs.clear();
        self.launches.clear();
        self.machine.scheduler.reset();
        self.machine.scheduler.callbacks.halt();
        self.machine.silence();
        if self.frames.len() > 1 {
            return self.give_up(report, 0);
        }
        self.abandon_line();
        Ok(())
    }

    /// Makes ready to run again after an ending, which may have come at any depth.
    pub fn give_up_all(&mut self) {
        self.jobs.clear();
        self.launches.clear();
        self.return_to(0);
    }

    fn show_error(&mut self, report: &Report) {
        if !report.shown {
            let (place, text) = (self.sources.describe(report.place.origin), report.text(&self.heap));
            self.machine.report(place.as_deref(), &text);
            if report.error.kind == Kind::UnknownProcedure && self.machine.mode != Mode::Transcript {
                let word = self.heap.plain_text(report.error.what).unwrap_or_default().to_string();
                let (dialect, names) = (report.dialect, self.procedure_names());
                advice_on(&word, dialect, names.iter().map(String::as_str))
                    .iter()
                    .for_each(|advice| self.machine.notice(advice));
            }
        }
    }

    /// Tells the user of a guess or an oddity, and goes on.
    pub(super) fn warn(&mut self, warning: &Error, procedure: Value, line: List) {
        let place = Place { procedure, line, number: 0, level: 0, origin: self.heap.origin(line), leaving: false };
        self.show_error(&Report { error: warning.clone(), place, dialect: self.dialect, shown: false });
    }

    fn start_erract(&mut self, failure: Failure, action: List) {
        self.interrupt(Task::ErrAct(Box::new(failure)));
        let off = if self.dialect.profile.control.erract_pauses { Value::FALSE } else { Value::NOTHING };
        if !self.dialect.profile.control.erract_keeps_value {
            self.bind(self.special_slot(Special::ErrAct), off, Extent::Scoped);
        }
        let program = self.list_program(action);
        // Entering a program cannot fail.
        let _ = self.enter_program(program, self.caller());
    }

    /// Shows the error that `erract` is dealing with, before a pause.
    pub(super) fn show_pending_error(&mut self) {
        if let Some(Task::ErrAct(failure)) = self.tasks.last_mut() {
            let report = failure.report.clone();
            failure.report.shown = true;
            self.show_error(&report);
        }
    }

    /// `erract` has ended. If it gave a value that can stand in for the one at fault, the program goes on.
    pub(super) fn recover(&mut self, value: Value) -> Result<(), Signal> {
        let Some(Task::ErrAct(failure)) = self.pop_frame().1 else { unreachable!("resumed for its task") };
        let Failure { mut report, pc, mut inputs } = *failure;
        self.pc = pc;
        let culprit = if report.error.kind == Kind::NoValue { Value::NOTHING } else { report.error.what };
        let one_operand =
            matches!(pc.opcode.get(), Opcode::Move | Opcode::Local | Opcode::IfTrue | Opcode::Return | Opcode::Exit);
        // Without a person at the keyboard, a value that is refused again would be offered for ever.
        let hopeless = value.is_nothing() || (value == culprit && !report.shown);
        match (report.error.kind, pc.site.call.callee) {
            _ if hopeless => {}
            (Kind::NoValue | Kind::BadInput | Kind::NotTruth, _) if one_operand => {
                return self.perform_with_operand(value);
            }
            (Kind::UnknownProcedure, Callee::Helper(Helper::Fail(_))) => return self.conclude(Ok(value)),
            (Kind::NoValue | Kind::BadInput, Callee::Builtin(_) | Callee::Helper(_) | Callee::Named(_)) => {
                if let Some(input) = inputs.iter_mut().find(|input| **input == culprit) {
                    *input = value;
                    if !inputs.contains(&Value::NOTHING) {
                        let outcome = self.perform_call(&inputs);
                        let failed = outcome.as_ref().is_err_and(|signal| matches!(*signal.0, Cause::Error(..)));
                        self.mended_inputs = (failed && self.pc == pc).then_some(inputs);
                        return outcome;
                    }
                }
            }
            _ => {}
        }
        report.shown |= self.last_error.is_none();
        let prompt = self.find_task(|task| matches!(task, Task::Reading(reading) if reading.is_prompt()));
        self.give_up(&report, prompt.unwrap_or(0))
    }
}
