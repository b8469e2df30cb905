//! Assignments to variables whose names are literals.

use super::parse::{Call, Expr};
use super::{Compiler, Opcode, Target};
use crate::value::Value;
use crate::workspace::{Form, Slot};

impl Compiler<'_> {
    pub(super) fn assignment(&mut self, form: Form, call: &Call, target: Target) -> bool {
        let done = match form {
            Form::Local if !self.owned && self.scope.dialect.profile.workspace.locals_need_procedure => None,
            Form::Local => self.locals(call),
            _ => call.inputs[0].constant().and_then(|word| self.plain_variable(word)).map(|name| match form {
                Form::Make => self.make(name, call),
                Form::LocalMake => {
                    let value = self.operand(&call.inputs[1], call.spelled);
                    self.emit(Opcode::Local, name, value, Slot::NOTHING).flag = true;
                }
                _ => {
                    let word = self.operand(&call.inputs[0], call.spelled);
                    let site = self.site(call.callee, call.spelled, &[word], Target::NOTHING);
                    let opcode = if form == Form::Increment { Opcode::Add } else { Opcode::Subtract };
                    self.emit(opcode, name, name, Slot::ONE).site = site;
                }
            }),
        };
        done.map(|()| self.no_result(call.spelled, target)).is_some()
    }

    /// The variable that a word names, if nothing has to be told when it changes.
    fn plain_variable(&mut self, word: Value) -> Option<Slot> {
        if self.scope.dialect.profile.workspace.numbers_name_nothing && self.heap.number(word).is_some() {
            return None;
        }
        self.name(word).filter(|&name| !self.workspace.is_guarded(name, self.scope.dialect))
    }

    fn make(&mut self, name: Slot, call: &Call) {
        let value = &call.inputs[1];
        // A form may still have bindings to undo after it has its result, and one of them may be this variable's.
        if value.form().is_some() {
            let slot = self.operand(value, call.spelled);
            self.copy(name, slot);
        } else {
            self.expression(value, Target::value(name, call.spelled));
        }
    }

    fn locals(&mut self, call: &Call) -> Option<()> {
        let mut names = Vec::new();
        for input in call.inputs.iter().map(Expr::constant) {
            let words = input?.as_list().map_or(vec![input?], |list| self.structure(list));
            for word in words {
                names.push(self.plain_variable(word)?);
            }
        }
        for name in names {
            self.emit(Opcode::Local, name, Slot::NOTHING, Slot::NOTHING);
        }
        Some(())
    }
}
