//! The general case of every instruction.

use super::inputs::Inputs;
use super::program::SiteRef;
use super::{Outcome, Signal, Vm, bad};
use crate::compile::{Callee, Opcode};
use crate::error::{Error, Kind};
use crate::syntax::TokenKind;
use crate::value::{List, ListBuilder, Value};
use crate::workspace::{Builtin, Fast, Inline, Slot};

/// The fuel that a primitive costs, beside a call or a turn of a loop.
pub(super) const PRIMITIVE_COST: i32 = 2;

impl Vm {
    /// Does the instruction at `pc`, and moves `pc` on. After an error, `pc` is still at the instruction.
    #[inline]
    pub(super) fn perform(&mut self) -> Result<(), Signal> {
        let op = self.pc;
        self.dialect = op.site.scope.dialect;
        match op.opcode.get() {
            Opcode::Move | Opcode::Local | Opcode::IfTrue | Opcode::Return | Opcode::Exit => {
                let value = self.workspace.get(op.a);
                if value.is_nothing() && (op.flag || matches!(op.opcode.get(), Opcode::Move | Opcode::IfTrue)) {
                    return Err(self.no_value(op.a));
                }
                self.perform_with_operand(value)
            }
            Opcode::Unbind => {
                self.unbind(op.d());
                self.pc = op.next();
                Ok(())
            }
            Opcode::Collect => {
                self.collect_items();
                self.after_primitive()
            }
            Opcode::Next => Err(bad(self.workspace.get(op.a))),
            Opcode::Guard => self.check_guard(),
            Opcode::Reparse => self.reparse(),
            Opcode::Resume => self.resume_task(),
            _ => {
                op.site.is_general.set(true);
                let mut inputs = Inputs::new();
                for &slot in &op.site.call.inputs {
                    inputs.push(self.workspace.get(slot).present().ok_or_else(|| self.no_value(slot))?);
                }
                self.perform_call(&inputs)
            }
        }
    }

    /// Does an instruction that has one operand, with that operand's value.
    pub(super) fn perform_with_operand(&mut self, value: Value) -> Result<(), Signal> {
        let op = self.pc;
        match op.opcode.get() {
            Opcode::IfTrue => return self.branch_on(value),
            Opcode::Return => return self.finish_frame(value),
            Opcode::Exit => return self.leave_procedure(value),
            Opcode::Local => self.make_local(op.d(), value),
            _ => self.workspace.set(op.d(), value),
        }
        self.pc = op.next();
        Ok(())
    }

    /// Makes the call that the site at `pc` describes.
    #[inline]
    pub(super) fn perform_call(&mut self, inputs: &[Value]) -> Result<(), Signal> {
        let site = self.pc.site;
        let outcome = match site.call.callee {
            Callee::Builtin(builtin) => self.call_builtin(builtin, site.call.spelled, inputs),
            Callee::Helper(helper) => self.call_helper(helper, inputs),
            Callee::Named(name) => self.call_site(name, inputs),
            Callee::None | Callee::Expects(_) => unreachable!("an instruction without a call has its own general case"),
        };
        self.conclude(outcome)
    }

    #[inline]
    pub(super) fn call_builtin(&mut self, builtin: Builtin, spelled: Value, inputs: &[Value]) -> Outcome {
        match builtin.inline {
            Inline::Form(_) => self.expand(builtin, spelled, inputs),
            _ if self.debugger.is_some() => {
                self.call_and_record(|vm| vm.operations[builtin.operation as usize](vm, inputs))
            }
            _ => self.operations[builtin.operation as usize](self, inputs),
        }
    }

    /// Passes on the outcome of the instruction at `pc`.
    #[inline]
    pub(super) fn conclude(&mut self, outcome: Outcome) -> Result<(), Signal> {
        self.check_heap()?;
        let value = outcome?;
        if value != Value::PENDING {
            self.deliver(value)?;
        }
        self.after_primitive()
    }

    /// A primitive can take long or allocate much, so the end of each is a safe point that does not wait for fuel.
    #[inline]
    fn after_primitive(&mut self) -> Result<(), Signal> {
        self.fuel -= PRIMITIVE_COST;
        if self.machine.pace.has_changed() {
            // A game whose polling has just switched the pace on would play hundreds of turns on the fuel that is left.
            (self.fuel, self.filled) = (-1, 0);
        }
        if self.heap.wants_collection() || self.machine.interrupt.is_raised() { self.attend() } else { Ok(()) }
    }

    #[inline]
    fn deliver(&mut self, value: Value) -> Result<(), Signal> {
        let op = self.pc;
        let target = &op.site.call.target;
        if !target.want.accepts(value) {
            return Err(self.mismatch(op.site, value));
        }
        if op.is_test {
            return self.branch_on(value);
        }
        self.workspace.set(target.slot, value);
        self.pc = op.next();
        Ok(())
    }

    fn branch_on(&mut self, value: Value) -> Result<(), Signal> {
        let op = self.pc;
        let Some(truth) = self.heap.truth(value) else {
            if value.as_cell().is_none() || !self.dialect.profile.control.lists_as_tests {
                return Err(super::inputs::not_truth(value));
            }
            self.and_then(
                Vec::new(),
                |_, result, _| if result.as_list().is_some() { Err(bad(result)) } else { Ok(result) },
            );
            return self.run_list(value).map(drop);
        };
        // The instruction tests for equality, but it was the primitive for inequality that answered.
        let negated = op.site.call.callee.inline() == Inline::Fast(Fast::NotEqual);
        self.pc = op.jump_if((truth != negated) == op.flag);
        Ok(())
    }

    pub(super) fn collect_items(&mut self) {
        let op = self.pc;
        let mut copy = ListBuilder::new();
        let items = self.workspace.get(op.d()).as_list().unwrap_or(List::EMPTY);
        copy.extend(&mut self.heap, items);
        let copy = copy.finish();
        if let Some(end) = self.heap.cells(copy).last() {
            match self.workspace.get(op.b).as_cell() {
                Some(last) => self.heap.set_rest(last, copy),
                None => self.workspace.set(op.a, copy.into()),
            }
            self.workspace.set(op.b, end.into());
        }
        self.pc = op.next();
    }

    /// The error for a result that is not what its site wants.
    #[cold]
    pub(super) fn mismatch(&self, site: SiteRef, value: Value) -> Signal {
        let call = &site.call;
        let error = match value.present() {
            None => Error::about(Kind::NoOutput, call.target.consumer).by(call.spelled),
            Some(_) if site.owned && matches!(call.callee, Callee::Named(_)) => Error::about(Kind::UnusedResult, value),
            Some(_) => Error::about(Kind::UnusedValue, value),
        };
        Signal::at(error, site)
    }

    /// The error for reading an empty slot, which spells the variable as the code does.
    #[cold]
    fn no_value(&mut self, slot: Slot) -> Signal {
        if let Some(index) = Slot::QUESTION.iter().position(|&question| question == slot) {
            return Error::about(Kind::OutOfRange, (index + 1).into()).by('?'.into()).into();
        }
        let blocks = &self.programs[self.pc.site.program].code.blocks;
        let tokens = blocks.iter().flat_map(|block| block.tokens.iter());
        let mut words = tokens.filter(|token| token.kind == TokenKind::Variable).map(|token| token.value);
        let spelled = words.find(|&word| self.workspace.intern(&mut self.heap, word, self.dialect) == Some(slot));
        Error::about(Kind::NoValue, spelled.unwrap_or_else(|| self.heap.word(self.workspace.spelling(slot)))).into()
    }
}
