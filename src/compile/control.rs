//! The forms that choose and leave.

use super::emit::{Branch, Label};
use super::parse::{Call, Expr};
use super::{Callee, Compiler, Helper, Opcode, Target, Want};
use crate::error::{Error, Kind};
use crate::value::{List, Value};
use crate::workspace::{Form, Slot};

impl Compiler<'_> {
    /// Compiles a form in line. False, with nothing emitted, if the call must be made at run time instead.
    pub(super) fn form(&mut self, form: Form, call: &Call, target: Target) -> bool {
        match form {
            Form::Run => match call.inputs[0].literal_list() {
                Some(list) => self.expression(&Expr::List(list), target),
                None => return false,
            },
            Form::If => self.conditional(&call.inputs[0], true, &call.inputs[1..], call, target),
            Form::IfTrue | Form::IfFalse => {
                let tested = Call::new(
                    Callee::Helper(Helper::Tested(form == Form::IfFalse)),
                    call.spelled,
                    Vec::new(),
                    call.origin,
                );
                self.conditional(&tested, form == Form::IfTrue, &call.inputs, call, target);
            }
            Form::Cond | Form::CondPairs | Form::Case => return self.clauses(form, call, target),
            Form::And | Form::Or | Form::Not => self.truth_value(call, target),
            Form::Output | Form::MaybeOutput | Form::Stop => self.leave(form, call, target),
            Form::Tag => {
                self.code.tags.extend(call.inputs[0].constant().map(|tag| (tag, self.here())));
                self.no_result(call.spelled, target);
            }
            Form::Define | Form::DefineMacro => {
                self.fail(Error::new(Kind::DefinitionInProcedure).by(call.spelled), target);
            }
            Form::Make | Form::Local | Form::LocalMake | Form::Increment | Form::Decrement => {
                return self.assignment(form, call, target);
            }
            Form::Repeat | Form::Forever => self.repeat(call, target),
            Form::While | Form::Until | Form::DoWhile | Form::DoUntil => self.conditional_loop(form, call, target),
            Form::For => return self.for_loop(call, target),
            Form::Break | Form::Continue => return self.leave_loop(form == Form::Break),
            Form::Foreach | Form::Map | Form::MapSentence | Form::Filter | Form::Find => self.walk(form, call, target),
            Form::Reduce => self.reduce(call, target),
            Form::Cascade => self.cascade(call, target),
            Form::Backquote => return self.backquote(call, target),
            Form::Repcount | Form::Question => return false,
        }
        true
    }

    pub(super) fn refuse(&mut self, input: Value, call: &Call, target: Target) {
        self.fail(Error::about(Kind::OutOfRange, input).by(call.spelled), target);
    }

    /// Runs the first of `lists` if the test comes out as `when`, and otherwise the second, if there is one.
    fn conditional(&mut self, test: &Expr, when: bool, lists: &[Expr], call: &Call, target: Target) {
        // Inputs are evaluated from left to right, so a computed list makes the test's value wait in a temporary.
        let settled = lists.iter().any(|list| list.constant().is_none()).then(|| self.settled(test, call.spelled));
        let depth = self.depth;
        let bodies: smallvec::SmallVec<[Expr; 2]> = lists.iter().map(|list| self.run_list_input(list, call)).collect();
        let otherwise = self.label();
        self.branch(settled.as_ref().unwrap_or(test), Branch { when: !when, label: otherwise, consumer: call.spelled });
        // Whichever list runs is read before any temporary is written, so none need be saved.
        self.depth = depth - usize::from(matches!(settled, Some(Expr::Variable(_))));
        self.expression(&bodies[0], target);
        let second = bodies.get(1).filter(|body| !matches!(body, Expr::List(List::EMPTY)));
        if second.is_none() && target.want == Want::Nothing {
            return self.place(otherwise);
        }
        let end = self.label();
        self.jump(end);
        self.place(otherwise);
        match second {
            Some(body) => self.expression(body, target),
            None => self.no_result(call.spelled, target),
        }
        self.place(end);
    }

    /// `cond` and `case`.
    fn clauses(&mut self, form: Form, call: &Call, target: Target) -> bool {
        let Some(clauses) = call.inputs.last().and_then(Expr::constant) else { return false };
        let Some(list) = clauses.as_list() else {
            self.refuse(clauses, call, target);
            return true;
        };
        let subject = (form == Form::Case).then(|| self.stable(&call.inputs[0], call.spelled));
        let items = self.structure(list);
        let end = self.label();
        for clause in items.chunks(if form == Form::CondPairs { 2 } else { 1 }) {
            let parts = match *clause {
                [test, body] => body.as_list().map(|body| (test, body)),
                _ if form == Form::CondPairs => None,
                _ => clause[0].as_cell().map(|cell| (self.structure(cell)[0], self.heap.rest(cell))),
            };
            let Some((test, body)) = parts else {
                self.refuse(clause[clause.len() - 1], call, target);
                break;
            };
            let next = self.label();
            if !self.heap.is_keyword(test, "else") {
                self.clause_test(test, subject, call, next);
            }
            self.expression(&Expr::List(body), target);
            self.jump(end);
            self.place(next);
        }
        self.no_result(call.spelled, target);
        self.place(end);
        true
    }

    fn clause_test(&mut self, test: Value, subject: Option<Slot>, call: &Call, otherwise: Label) {
        let test = match subject {
            Some(subject) => {
                let inputs = vec![Expr::Variable(subject), Expr::Constant(test)];
                Call::new(Callee::Helper(Helper::Member), call.spelled, inputs, call.origin)
            }
            None if self.heap.truth(test).is_some() => Expr::Constant(test),
            None => self.as_expression(test),
        };
        self.branch(&test, Branch { when: false, label: otherwise, consumer: call.spelled });
    }

    /// A list, or a single word, taken as an expression.
    pub(super) fn as_expression(&mut self, item: Value) -> Expr {
        if item.is_number() {
            return Expr::Constant(item);
        }
        Expr::List(item.as_list().unwrap_or_else(|| self.heap.cons(item, List::EMPTY)))
    }

    /// `output`, `.maybeoutput` and `stop`.
    fn leave(&mut self, form: Form, call: &Call, target: Target) {
        let slot = match call.inputs.first() {
            None => Slot::NOTHING,
            Some(input @ (Expr::Constant(_) | Expr::Variable(_))) => self.operand(input, call.spelled),
            Some(input) => {
                let want = if form == Form::Output { Want::Value } else { Want::Either };
                let slot = self.next_temporary();
                self.expression(input, Target { want, slot, consumer: call.spelled, tail: self.procedure_tail() });
                slot
            }
        };
        let site = self.site(Callee::None, call.spelled, &[slot], target);
        let opcode = if self.owned { Opcode::Return } else { Opcode::Exit };
        let instruction = self.emit(opcode, Slot::SCRATCH, slot, Slot::NOTHING);
        (instruction.flag, instruction.site) = (matches!(call.inputs.first(), Some(Expr::Variable(_))), site);
    }
}
