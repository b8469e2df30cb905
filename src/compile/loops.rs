//! `repeat`, `while`, `for` and their kin.

use super::code::LoopRange;
use super::emit::{Branch, Label};
use super::parse::{Call, Expr};
use super::{Callee, Compiler, Helper, Opcode, Target};
use crate::workspace::{Form, Slot};

pub(super) struct OpenLoop {
    next: Label,
    exit: Label,
}

impl Compiler<'_> {
    /// Binds a slot until [`Compiler::unbind`]. With `wall`, so are the locals made in between.
    pub(super) fn bind(&mut self, slot: Slot, value: Slot, wall: bool) {
        self.emit(Opcode::Bind, slot, value, Slot::NOTHING).flag = wall;
    }

    pub(super) fn unbind(&mut self, slot: Slot) {
        self.emit(Opcode::Unbind, slot, Slot::NOTHING, Slot::NOTHING);
    }

    /// Compiles a loop's body, then places `next`, then compiles `again`, then places `exit`.
    fn loop_body(&mut self, body: &Expr, next: Label, exit: Label, again: impl FnOnce(&mut Self)) {
        let start = self.here();
        self.loops.push(OpenLoop { next, exit });
        self.expression(body, Target::NOTHING);
        self.loops.pop();
        self.place(next);
        again(self);
        self.place(exit);
        self.code.loops.push(LoopRange { body: start, next: self.position(next), exit: self.here() });
    }

    /// A temporary that holds what a helper makes of some expressions.
    pub(super) fn converted(&mut self, helper: Helper, inputs: Vec<Expr>, call: &Call) -> Slot {
        self.temporary_for(&Call::new(Callee::Helper(helper), call.spelled, inputs, call.origin), call.spelled)
    }

    /// `repeat`, and `forever`, which has no count.
    pub(super) fn repeat(&mut self, call: &Call, target: Target) {
        let count = match &call.inputs[..] {
            [_] => self.constant(f64::INFINITY.into()),
            &[Expr::Constant(count), _] if count.as_float().fract() == 0.0 && count.as_float() >= 0.0 => {
                self.constant(count)
            }
            inputs => {
                let count = self.temporary_for(&inputs[0], call.spelled);
                self.helper(Helper::Count, call.spelled, &[count], Target::value(count, call.spelled));
                count
            }
        };
        let body = self.run_list_input(&call.inputs[call.inputs.len() - 1], call);
        let (next, exit) = (self.label(), self.label());
        self.bind(Slot::REPCOUNT, Slot::ZERO, true);
        self.bindings += 1;
        self.jump(next);
        let top = self.label_here();
        self.loop_body(&body, next, exit, |compiler| {
            compiler.emit_jump(Opcode::Repeat, top, count, Slot::NOTHING);
        });
        self.bindings -= 1;
        self.unbind(Slot::REPCOUNT);
        self.no_result(call.spelled, target);
    }

    pub(super) fn conditional_loop(&mut self, form: Form, call: &Call, target: Target) {
        let [first, second] = [0, 1].map(|index| self.run_list_input(&call.inputs[index], call));
        let (next, exit) = (self.label(), self.label());
        let leave = Branch { when: matches!(form, Form::Until | Form::DoUntil), label: exit, consumer: call.spelled };
        let top = self.label_here();
        if matches!(form, Form::While | Form::Until) {
            self.branch(&first, leave);
            self.loop_body(&second, next, exit, |compiler| compiler.jump(top));
        } else {
            self.loop_body(&first, next, exit, |compiler| {
                compiler.branch(&second, leave);
                compiler.jump(top);
            });
        }
        self.no_result(call.spelled, target);
    }

    pub(super) fn for_loop(&mut self, call: &Call, target: Target) -> bool {
        let Some(control) = call.inputs[0].constant() else { return false };
        let items = control.as_list().map_or(Vec::new(), |list| self.structure(list));
        let Some(variable) = items.first().filter(|_| items.len() >= 3).and_then(|&word| self.name(word)) else {
            self.refuse(control, call, target);
            return true;
        };
        let body = self.run_list_input(&call.inputs[1], call);
        let number = |compiler: &mut Self, index: usize| match compiler.as_expression(items[index]) {
            constant @ Expr::Constant(_) => compiler.temporary_for(&constant, call.spelled),
            expression => compiler.converted(Helper::Number, vec![expression], call),
        };
        let (counter, limit) = (number(self, 1), number(self, 2));
        let step = match items.len() {
            4 => number(self, 3),
            _ => self.converted(Helper::Direction, vec![Expr::Variable(counter), Expr::Variable(limit)], call),
        };
        let site = self.site(Callee::None, call.spelled, &[limit, step], Target::NOTHING);
        let (top, next, exit) = (self.label(), self.label(), self.label());
        let advance = |compiler: &mut Self, add_step| {
            let instruction = compiler.emit_jump(Opcode::For, top, counter, variable);
            (instruction.flag, instruction.site) = (add_step, site);
        };
        self.bind(variable, counter, true);
        self.bindings += 1;
        advance(self, false);
        self.jump(exit);
        self.place(top);
        self.loop_body(&body, next, exit, |compiler| advance(compiler, true));
        self.bindings -= 1;
        self.unbind(variable);
        self.no_result(call.spelled, target);
        true
    }

    /// `break` and `continue`, where their loop is in the same code.
    pub(super) fn leave_loop(&mut self, for_good: bool) -> bool {
        let Some(&OpenLoop { next, exit }) = self.loops.last() else { return false };
        self.jump(if for_good { exit } else { next });
        true
    }
}
