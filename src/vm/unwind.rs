//! Every way out of a frame: returning, `stop`, `throw`, `break` and `goto`.

use super::frames::{Frame, FrameKind};
use super::program::SiteRef;
use super::tasks::Task;
use super::{Outcome, Signal, Vm};
use crate::compile::Want;
use crate::dialect::Demon;
use crate::error::{Error, Kind};
use crate::value::{Equality, Value};

impl Vm {
    /// Drops the top frame, with its bindings and its task.
    pub(super) fn pop_frame(&mut self) -> (Frame, Option<Task>) {
        let frame = self.frames.pop().expect("top level is never popped");
        let task = if frame.kind == FrameKind::Task { self.tasks.pop() } else { None };
        if let Some(task) = &task {
            self.task_ended(task);
        }
        match frame.kind {
            FrameKind::Procedure => self.restore(frame.trail as usize),
            _ => self.release(frame.trail as usize),
        }
        (frame, task)
    }

    /// Drops frames until there are only so many.
    pub(super) fn unwind(&mut self, frames: usize) {
        while self.frames.len() > frames {
            if let (_, Some(Task::Demon(Demon::Message))) = self.pop_frame() {
                self.machine.announce(crate::machine::Notice::Abandoned);
            }
        }
    }

    /// Returns a result from the top frame.
    pub(super) fn finish_frame(&mut self, result: Value) -> Result<(), Signal> {
        let (frame, _) = self.pop_frame();
        self.pc = frame.ret;
        if !frame.want.accepts(result) {
            return Err(
                self.mismatch(if result.is_nothing() { self.wanting_site(frame.site) } else { frame.site }, result)
            );
        }
        self.workspace.set(frame.slot, result);
        Ok(())
    }

    /// The site to blame for a missing result. One that would take anything has inherited its want from beneath.
    fn wanting_site(&self, site: SiteRef) -> SiteRef {
        let mut sites = std::iter::once(site).chain(self.frames.iter().rev().map(|frame| frame.site));
        sites.find(|site| site.call.target.want != Want::Either).unwrap_or(site)
    }

    /// The frames from the top down, each with its index and its task.
    pub(super) fn stack(&self) -> impl Iterator<Item = (usize, &Frame, Option<&Task>)> {
        let mut tasks = self.tasks.iter().rev();
        let frames = self.frames.iter().enumerate().rev();
        frames
            .map(move |(index, frame)| (index, frame, if frame.kind == FrameKind::Task { tasks.next() } else { None }))
    }

    /// The index of the frame of the innermost task that passes a test.
    pub(super) fn find_task(&self, test: impl Fn(&Task) -> bool) -> Option<usize> {
        self.stack().find(|(_, _, task)| task.is_some_and(&test)).map(|(index, ..)| index)
    }

    /// The index of the frame that `stop` would end. A demon counts as a procedure.
    fn procedure_frame(&self) -> Result<usize, Error> {
        for (index, frame, task) in self.stack() {
            match task {
                Some(Task::RunResult) => return Err(Error::new(Kind::ExitInsideRunResult)),
                Some(Task::Demon(_) | Task::Callback(..)) => return Ok(index),
                _ if frame.kind == FrameKind::Procedure => return Ok(index),
                _ => {}
            }
        }
        Err(Error::new(Kind::OutsideProcedure))
    }

    pub fn is_in_procedure(&self) -> bool {
        self.procedure_frame().is_ok()
    }

    pub(super) fn leave_procedure(&mut self, result: Value) -> Result<(), Signal> {
        let index = self.procedure_frame()?;
        self.unwind(index + 1);
        self.finish_frame(result)
    }

    pub(super) fn catches_all(&self, tag: Value) -> bool {
        self.dialect.profile.control.catch_all_tag.as_ref().is_some_and(|all| self.heap.is_keyword(tag, all))
    }

    /// Ends the innermost `catch` of a tag.
    pub fn throw(&mut self, tag: Value, result: Value) -> Outcome {
        let rules = Equality { ignore_case: self.dialect.profile.reading.fold_names, numerals_by_value: true };
        let catch = self.find_task(
            |task| matches!(*task, Task::Catch(other) if self.heap.equal(tag, other, rules) || self.catches_all(other)),
        );
        self.unwind(catch.ok_or(Error::about(Kind::NoCatch, tag))? + 1);
        self.finish_frame(result).map(|()| Value::PENDING)
    }

    /// `break` or `continue`, from a list that a loop's body is running.
    pub fn leave_loop(&mut self, for_good: bool) -> Outcome {
        let is_list = |(_, frame, task): &(usize, &Frame, Option<&Task>)| {
            frame.kind != FrameKind::Procedure && !matches!(task, Some(Task::Demon(_) | Task::Reading(_)))
        };
        let found = self.stack().take_while(is_list).find_map(|(index, frame, _)| {
            let program = &self.programs[frame.ret.site.program];
            let ret = program.index_of(frame.ret);
            let range = program.code.loops.iter().find(|range| range.body < ret && ret <= range.next)?;
            Some((index, program.pc(if for_good { range.exit } else { range.next })))
        });
        let (index, pc) = found.ok_or(Error::new(Kind::OutsideLoop))?;
        self.unwind(index);
        self.pc = pc;
        Ok(Value::PENDING)
    }

    /// Goes on from a `tag` of the running procedure.
    pub fn goto(&mut self, tag: Value) -> Outcome {
        let index = self.procedure_frame().map_err(|error| error.or_finer(Kind::OnlyInProcedure, tag))?;
        let sites = self.frames[index..].iter().rev().map(|frame| frame.site);
        let owner = std::iter::once(self.pc.site).chain(sites).find(|site| site.owned);
        let program = &self.programs[owner.ok_or(Error::new(Kind::OutsideProcedure))?.program];
        let rules = Equality { ignore_case: true, numerals_by_value: true };
        let place = program.code.tags.iter().find(|&&(other, _)| self.heap.equal(tag, other, rules));
        let pc = program.pc(place.ok_or(Error::about(Kind::OutOfRange, tag).or_finer(Kind::NoLabel, tag))?.1);
        self.unwind(index + 1);
        self.release(self.frames[index].trail as usize);
        self.pc = pc;
        Ok(Value::PENDING)
    }
}
