//! Instructions that go beyond their common case, but need nothing of the stack.
//!
//! The inner loop and native code both do these here, without leaving. So must a primitive be written that is to be
//! called in place: it runs no Logo, and before it looks at frames or bindings it asks [`Vm::require_stack`].

use super::perform::PRIMITIVE_COST;
use super::program::Pc;
use super::{Signal, Vm};
use crate::compile::{Callee, Opcode};
use crate::value::Value;
use crate::workspace::Slot;

/// A call with more inputs than this is left to [`Vm::perform`].
const MOST_INPUTS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// The instruction is done, and the one after it comes next.
    Next,
    /// It is done, and jumps.
    Jump,
    /// Nothing has been done.
    Refused,
    /// Its primitive has been called, and [`Vm::finish_step`] must do the rest.
    Unfinished,
}

impl Step {
    #[inline(always)]
    fn jump_if(taken: bool) -> Step {
        if taken { Step::Jump } else { Step::Next }
    }
}

impl Vm {
    /// Does an instruction whose site is [in place](super::program::LinkedSite::is_in_place).
    #[inline(always)]
    pub(super) fn step_in_place(&mut self, pc: Pc) -> Step {
        let site = pc.site;
        site.is_general.set(true);
        self.dialect = site.scope.dialect;
        if pc.opcode.get() != Opcode::Primitive
            && let Some(step) = self.step_in_second_case(pc)
        {
            return step;
        }
        let (mut inputs, slots) = ([Value::NOTHING; MOST_INPUTS], &site.call.inputs[..]);
        if slots.len() > MOST_INPUTS {
            return Step::Refused;
        }
        for index in 0..slots.len() {
            inputs[index] = self.workspace.get(slots[index]);
            if inputs[index].is_nothing() {
                return Step::Refused;
            }
        }
        let inputs = &inputs[..slots.len()];
        self.pc = pc;
        let outcome = match site.call.callee {
            Callee::Builtin(builtin) => self.operations[usize::from(builtin.operation)](self, inputs),
            Callee::Helper(helper) => self.call_helper(helper, inputs),
            _ => return Step::Refused,
        };
        match outcome {
            Ok(value) if site.call.target.want.accepts(value) && !pc.is_test && self.may_go_on() => {
                self.workspace.set(site.call.target.slot, value);
                Step::Next
            }
            Err(signal) if signal.is_for_stack() => Step::Refused,
            _ => {
                self.unfinished = Some(outcome);
                Step::Unfinished
            }
        }
    }

    /// What the operation of an [`Opcode::Function`] makes of a number; or nothing, if there is more to it.
    #[inline]
    pub(super) fn function(&mut self, pc: Pc, input: Value) -> Value {
        let Callee::Builtin(builtin) = pc.site.call.callee else { return Value::NOTHING };
        if input.widened().is_nan() {
            return Value::NOTHING;
        }
        self.dialect = pc.site.scope.dialect;
        self.operations[usize::from(builtin.operation)](self, &[input]).unwrap_or(Value::NOTHING)
    }

    /// Burns a primitive's fuel, unless something must be attended to after it.
    #[inline(always)]
    fn may_go_on(&mut self) -> bool {
        let is_quiet = self.fuel >= PRIMITIVE_COST && !self.heap.needs_attention() && !self.machine.pace.has_changed();
        self.fuel -= if is_quiet { PRIMITIVE_COST } else { 0 };
        is_quiet
    }

    /// The cases that are common too, but too long to write out in native code.
    #[inline(always)]
    fn step_in_second_case(&mut self, pc: Pc) -> Option<Step> {
        let (a, b) = (self.workspace.get(pc.a), self.workspace.get(pc.b));
        let is_numeric = || !a.widened().is_nan() && !b.widened().is_nan();
        let result = match pc.opcode.get() {
            Opcode::First => self.heap.first_char(a)?.into(),
            Opcode::ButFirst => self.heap.but_first_char(a)?,
            Opcode::IfEqual
                if !is_numeric() && pc.site.call.inputs.len() == 2 && !a.is_nothing() && !b.is_nothing() =>
            {
                let is_equal = self.heap.equal(a, b, self.equality());
                return Some(if self.may_go_on() { Step::jump_if(is_equal == pc.flag) } else { self.give_up_step() });
            }
            Opcode::Item => {
                let offset = usize::try_from(a.as_whole()?).ok()?.checked_sub(1)?;
                let item = match b.as_list() {
                    Some(list) => self.heap.first(self.heap.nth_cell(list, offset)?),
                    None => char::from(*self.heap.ascii(b)?.get(offset)?).into(),
                };
                self.may_go_on().then_some(item)?
            }
            // Only native code comes here for these two.
            Opcode::Next if a.is_word() && a.is_empty() => return Some(Step::Next),
            Opcode::Next => {
                let Some((item, rest)) = self.heap.split_word(a).filter(|_| self.fuel > 0) else {
                    return Some(Step::Refused);
                };
                self.workspace.set(pc.a, rest);
                self.workspace.set(pc.b, item);
                if pc.flag {
                    self.workspace.set(Slot::POSITION, (self.workspace.get(Slot::POSITION).as_float() + 1.0).into());
                }
                self.fuel -= 1;
                return Some(Step::Jump);
            }
            Opcode::Collect if self.workspace.get(pc.d()).as_list().is_some() && self.may_go_on() => {
                self.pc = pc;
                self.collect_items();
                return Some(Step::Next);
            }
            Opcode::Collect => return Some(Step::Refused),
            _ if pc.is_test => return Some(Step::Refused),
            _ => return None,
        };
        self.workspace.set(pc.d(), result);
        Some(Step::Next)
    }

    #[cold]
    fn give_up_step(&mut self) -> Step {
        self.heap.take_fault();
        Step::Refused
    }

    /// Passes on the outcome of a step that was [`Step::Unfinished`], if there is one. `pc` is at its instruction.
    pub(super) fn finish_step(&mut self) -> Result<(), Signal> {
        self.unfinished.take().map_or(Ok(()), |outcome| self.conclude(outcome))
    }

    /// Fails in native code, which keeps its frames and bindings to itself. The evaluator then calls the primitive
    /// again, so it must not have changed anything yet.
    #[inline]
    pub fn require_stack(&self) -> Result<(), Signal> {
        if self.is_in_native_code { Err(Signal::for_stack()) } else { Ok(()) }
    }
}
