//! Compiling on demand, and discarding code whose assumptions have failed.

use super::frames::Caller;
use super::program::ProgramId;
use super::{NativeCode, Signal, Special, Vm};
use crate::compile::{Callee, Code, Compiler};
use crate::dialect::Dialect;
use crate::value::{List, Value};
use crate::workspace::{Procedure, Scope, Slot};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What has been made of lists. An entry lasts as long as its list does.
#[derive(Default)]
pub struct Cache {
    pub run_lists: FxHashMap<(List, &'static Dialect), ProgramId>,
    pub procedures: FxHashMap<(List, &'static Dialect), Rc<Procedure>>,
}

impl Vm {
    pub(super) fn compile(
        &mut self,
        scope: Scope,
        owner: Option<Rc<Procedure>>,
        compile: impl FnOnce(Compiler) -> Code,
    ) -> ProgramId {
        let getters = self.is_on(Special::AllowGetSet);
        let compiler = Compiler::new(&mut self.heap, &mut self.workspace, scope, getters);
        let compiler = compiler.optimising(self.optimises).debugged(self.debugger.is_some());
        let mut code = compile(compiler.charging(self.machine.pace.costs()));
        if code.unknown.is_none() {
            let name = owner.as_ref().map_or(Value::NOTHING, |owner| owner.name);
            code.warnings.drain(..).for_each(|(warning, line)| self.warn(&warning, name, line));
        }
        let id = self.programs.install(code, scope, owner);
        self.heap.charge(self.programs[id].bytes());
        if self.native_code == NativeCode::Always {
            self.programs[id].offer_entries();
        }
        id
    }

    pub(super) fn procedure_program(&mut self, procedure: &Rc<Procedure>) -> ProgramId {
        let id = procedure.code.get();
        let id = id.unwrap_or_else(|| {
            self.compile(procedure.scope, Some(procedure.clone()), |compiler| compiler.procedure(procedure))
        });
        procedure.code.set(Some(id));
        id
    }

    pub(super) fn list_program(&mut self, list: List) -> ProgramId {
        if let Some(&id) = self.cache.run_lists.get(&(list, self.dialect))
            && !self.programs[id].stale
        {
            return id;
        }
        let id = self.compile(self.scope(), None, |compiler| compiler.run_list(list));
        self.cache.run_lists.insert((list, self.dialect), id);
        id
    }

    /// The procedure that a list is: Power LOGO's kind, or a template in the form of a procedure's text.
    pub(super) fn list_procedure(&mut self, list: List, name: Value) -> Result<Rc<Procedure>, Signal> {
        if let Some(procedure) = self.cache.procedures.get(&(list, self.dialect)) {
            return Ok(procedure.clone());
        }
        let scope = self.scope();
        let dialect = self.workspace.dialect_of_lists().unwrap_or(self.dialect);
        let own = Scope { dialect, library: self.workspace.is_offered(list.into()) };
        let procedure = Rc::new(match Procedure::list_in(&self.heap, list.into()) {
            Some(_) => Procedure::from_list(&mut self.heap, &mut self.workspace, name, list, own)?,
            None => Procedure::from_text(&mut self.heap, &mut self.workspace, name, list.into(), scope)?,
        });
        Procedure::defining_cells(&self.heap, list).into_iter().for_each(|cell| self.heap.watch(cell));
        self.cache.procedures.insert((list, self.dialect), procedure.clone());
        Ok(procedure)
    }

    pub(super) fn discard(&mut self, id: ProgramId) {
        self.programs.make_stale(id);
        if let Some(owner) = self.programs[id].owner.as_ref().filter(|owner| owner.code.get() == Some(id)) {
            owner.code.set(None);
            self.programs.unlink();
        }
    }

    /// Has all code compiled afresh, even what is running.
    pub(super) fn discard_all(&mut self) {
        self.programs.ids_where(|program| !program.stale).into_iter().for_each(|id| self.discard(id));
    }

    /// Makes all calls find their procedures anew.
    pub fn relink(&mut self) {
        self.programs.unlink();
    }

    /// Discards the code that depends on what a name means.
    pub fn name_changed(&mut self, name: Slot) {
        if std::mem::take(&mut self.workspace.entry_mut(name).mentioned) {
            for id in self.programs.ids_where(|program| !program.stale && program.code.names.contains(&name)) {
                self.discard(id);
            }
        }
        self.relink();
    }

    /// Discards the code that was compiled from a cell, which is about to be changed.
    pub fn cell_changes(&mut self, cell: List) {
        if !self.heap.unwatch(cell) {
            return;
        }
        let heap = &self.heap;
        self.cache.procedures.retain(|&(list, _), _| !Procedure::defining_cells(heap, list).contains(&cell));
        let holds = |&list: &List| heap.cells(list).any(|other| other == cell);
        for id in self.programs.ids_where(|program| !program.stale && program.code.lists.iter().any(holds)) {
            self.discard(id);
        }
        // Some other list may be circular, and that is no fault of this change.
        self.heap.take_fault();
        self.relink();
    }

    /// A guard has found another value in its variable.
    pub(super) fn check_guard(&mut self) -> Result<(), Signal> {
        let op = self.pc;
        let list = Procedure::list_in(&self.heap, self.workspace.get(op.a));
        let assumed = |list: &List| matches!(op.site.call.callee, Callee::Expects(inputs) if inputs == Procedure::list_arity(&self.heap, *list).default);
        let Some(list) = list.filter(assumed) else {
            // The statement's first instruction is this guard or an earlier one, and now reparses it.
            self.discard(op.site.program);
            let program = &self.programs[op.site.program];
            let here = program.index_of(op);
            let starts = program.code.statements.iter().map(|statement| statement.start);
            self.pc = program.pc(starts.filter(|&start| start <= here).max().unwrap_or(here));
            return Ok(());
        };
        // Being in the cache is what gets the guard unlinked when the list changes or dies.
        let name = self.heap.word(self.workspace.spelling(op.a));
        if self.list_procedure(list, name).is_ok() {
            op.site.key.set(list.into());
            self.programs.note_linked(op.site.program);
        }
        self.pc = op.next();
        Ok(())
    }

    /// Runs the rest of the block from the statement at `pc`, as it parses now.
    pub(super) fn reparse(&mut self) -> Result<(), Signal> {
        let parent = self.pc.site.program;
        let program = &self.programs[parent];
        let here = program.index_of(self.pc);
        // Of statements that start together, only the innermost can have been compiled this way; but staleness is the
        // outermost's too.
        let statements = &program.code.statements;
        let index = match program.stale {
            true => statements.partition_point(|statement| statement.start < here),
            false => statements.partition_point(|statement| statement.start <= here) - 1,
        };
        let statement = &program.code.statements[index];
        let block = &program.code.blocks[statement.block as usize];
        let caller = Caller { site: program.site(statement.site), ret: program.pc(block.end) };
        let id = match program.reparsed.get(&index) {
            Some(&id) if !self.programs[id].stale => id,
            _ => {
                let (tokens, from) = (block.tokens.clone(), statement.token as usize);
                let id = self.compile(caller.site.scope, None, |compiler| compiler.rest_of_block(tokens, from));
                match self.programs[id].code.unknown {
                    None => drop(self.programs[parent].reparsed.insert(index, id)),
                    Some(word) => {
                        if let Some(job) = self.file_to_autoload(word) {
                            self.interrupt_with_load(job);
                            return Ok(());
                        }
                        let name = self.locate(caller.site).procedure;
                        for (warning, _) in std::mem::take(&mut self.programs[id].code.warnings) {
                            self.warn(&warning, name, caller.site.call.line);
                        }
                    }
                }
                id
            }
        };
        let outcome = self.enter_program(id, caller);
        self.conclude(outcome)
    }
}
