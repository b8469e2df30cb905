//! Garbage collection of data, code and names.

use super::Vm;
use super::frames::{Frame, Saved};
use super::program::ProgramId;
use super::tasks::Task;
use crate::workspace::Procedure;

struct Marking {
    /// Whether each slot's name is in use.
    names: Vec<bool>,
    /// Programs found, but not yet looked into.
    pending: Vec<ProgramId>,
    code_bytes: usize,
}

impl Vm {
    /// Has garbage collected as soon as the running primitive ends.
    pub fn request_collection(&mut self) {
        self.heap.charge(usize::MAX / 4);
    }

    pub(super) fn collect(&mut self) {
        self.heap.begin_collection();
        let names = vec![false; self.workspace.values.len()];
        let mut marking = Marking { names, pending: vec![0, self.pc.site.program], code_bytes: 0 };
        self.mark_roots(&mut marking);
        // Code keeps lists alive, and a live list keeps the code that was compiled from it.
        let mut procedures: Vec<_> =
            self.cache.procedures.iter().map(|(key, procedure)| (key.0, procedure.clone())).collect();
        let mut run_lists: Vec<_> = self.cache.run_lists.iter().map(|(key, &id)| (key.0, id)).collect();
        loop {
            while let Some(id) = marking.pending.pop() {
                self.mark_program(id, &mut marking);
            }
            marking.pending.extend(run_lists.extract_if(.., |(list, _)| self.heap.is_marked(*list)).map(|(_, id)| id));
            let reached: Vec<_> = procedures.extract_if(.., |(list, _)| self.heap.is_marked(*list)).collect();
            if reached.is_empty() && marking.pending.is_empty() {
                break;
            }
            reached.iter().for_each(|(_, procedure)| self.mark_procedure(procedure, &mut marking));
        }
        self.cache.run_lists.retain(|&(list, _), _| self.heap.is_marked(list));
        self.cache.procedures.retain(|&(list, _), _| self.heap.is_marked(list));
        if !procedures.is_empty() {
            self.relink();
        }
        self.programs.sweep(|constant| self.workspace.release(constant));
        self.sweep_native_code();
        self.workspace.sweep(&mut self.heap, &marking.names);
        let outside = self.stack_bytes() + marking.code_bytes + self.workspace.bytes() + self.machine.files.memory();
        self.heap.finish_collection(outside, self.settings.reserve);
    }

    pub(super) fn stack_bytes(&self) -> usize {
        self.frames.len() * size_of::<Frame>() + self.trail.len() * size_of::<Saved>()
    }

    fn mark_roots(&mut self, marking: &mut Marking) {
        for procedure in self.workspace.mark(&mut self.heap) {
            self.mark_procedure(&procedure, marking);
        }
        for saved in &self.trail {
            self.heap.mark(saved.old);
            marking.names[saved.slot.index()] = true;
        }
        for program in self.frames.iter().flat_map(|frame| [frame.ret.site.program, frame.site.program]) {
            if !marking.pending.iter().rev().take(4).any(|&recent| recent == program) {
                marking.pending.push(program);
            }
        }
        let mut replaced = Vec::new();
        for task in &self.tasks {
            task.mark(&mut self.heap);
            if let Task::Reload(old) = task {
                old.mark(&mut self.heap, &mut marking.names);
                replaced.extend(old.procedures().cloned());
            }
        }
        replaced.iter().for_each(|procedure| self.mark_procedure(procedure, marking));
        self.launches.iter().for_each(|&(list, _)| self.heap.mark(list));
        self.last_error.iter().for_each(|report| report.mark(&mut self.heap));
        self.debugger.iter().for_each(|debugger| debugger.mark(&mut self.heap));
        self.machine.mark(&mut self.heap);
    }

    fn mark_procedure(&mut self, procedure: &Procedure, marking: &mut Marking) {
        procedure.mark(&mut self.heap, &mut marking.names);
        marking.pending.extend(procedure.code.get());
    }

    fn mark_program(&mut self, id: ProgramId, marking: &mut Marking) {
        if std::mem::replace(&mut self.programs[id].marked, true) {
            return;
        }
        let program = &self.programs[id];
        let code = &program.code;
        marking.code_bytes += program.bytes();
        marking.pending.extend(program.reparsed.values());
        code.names.iter().for_each(|name| marking.names[name.index()] = true);
        let values = (code.lists.iter().map(|&list| list.into()))
            .chain(code.constants.iter().map(|&slot| self.workspace.get(slot)))
            .chain(code.blocks.iter().flat_map(|block| block.tokens.iter().map(|token| token.value)))
            .chain(code.failures.iter().flat_map(|error| [error.who, error.what]))
            .chain(program.sites().flat_map(|site| [site.spelled, site.target.consumer]));
        values.for_each(|value| self.heap.mark(value));
        if let Some(owner) = program.owner.clone() {
            self.mark_procedure(&owner, marking);
        }
    }
}
