//! Calls, operands and tests.

use super::emit::Branch;
use super::parse::{Call, Expr};
use super::{Callee, Compiler, Helper, Opcode, Tail, Target, Want};
use crate::value::{Numbers, Value};
use crate::workspace::{Fast, Form, Inline, Slot};
use smallvec::SmallVec;

pub(super) type Slots = SmallVec<[Slot; 4]>;

impl Compiler<'_> {
    pub(super) fn expression(&mut self, expr: &Expr, target: Target) {
        match expr {
            Expr::Constant(_) | Expr::Variable(_) => {
                let slot = self.operand(expr, target.consumer);
                self.result(slot, target);
            }
            Expr::Fail(error) => self.fail((**error).clone(), target),
            Expr::List(list) if self.may_inline() => {
                self.charge_for_list();
                self.list(*list, target);
            }
            Expr::List(list) => {
                let list = self.constant((*list).into());
                self.helper(Helper::Run, target.consumer, &[list], target);
            }
            Expr::Call(call) => self.within(call, |compiler| compiler.call(call, target)),
        }
    }

    /// Compiles a call's code, and frees the temporaries that it took.
    fn within(&mut self, call: &Call, compile: impl FnOnce(&mut Self)) {
        let outer = (self.origin, self.depth, self.nesting);
        self.origin = call.origin.or(self.origin);
        self.nesting += 1;
        compile(self);
        (self.origin, self.depth, self.nesting) = outer;
    }

    /// A slot that holds the expression's value. A variable is left where it is.
    pub(super) fn operand(&mut self, expr: &Expr, consumer: Value) -> Slot {
        match expr {
            Expr::Constant(value) => self.constant(*value),
            Expr::Variable(slot) => *slot,
            _ => self.temporary_for(expr, consumer),
        }
    }

    /// A slot that holds the expression's value whatever happens to variables afterwards.
    pub(super) fn stable(&mut self, expr: &Expr, consumer: Value) -> Slot {
        if let Expr::Constant(value) = expr { self.constant(*value) } else { self.temporary_for(expr, consumer) }
    }

    pub(super) fn temporary_for(&mut self, expr: &Expr, consumer: Value) -> Slot {
        let slot = self.next_temporary();
        self.expression(expr, Target::value(slot, consumer));
        self.take_temporary()
    }

    /// The inputs of a call, whose temporaries are free again for the call's result.
    fn operands(&mut self, call: &Call) -> Slots {
        self.operands_of(call.inputs.iter().map(|input| (input, call.spelled)).collect())
    }

    /// The slots of some expressions that are a call's inputs. Each expression comes with the word that takes it.
    fn operands_of(&mut self, inputs: SmallVec<[(&Expr, Value); 4]>) -> Slots {
        let depth = self.depth;
        let last_effect = inputs.iter().rposition(|(input, _)| !input.is_pure()).unwrap_or(0);
        let inputs = inputs.into_iter().enumerate().map(|(index, (input, consumer))| {
            if index < last_effect { self.stable(input, consumer) } else { self.operand(input, consumer) }
        });
        let slots = inputs.collect();
        self.depth = depth;
        slots
    }

    fn call(&mut self, call: &Call, target: Target) {
        let inlined = match call.callee.inline() {
            Inline::Form(form) | Inline::Shortcut(form) => self.form(form, call, target),
            Inline::Fast(fast) => self.fast(fast, call, target),
            Inline::No | Inline::InPlace | Inline::Pure => false,
        };
        if inlined {
            return;
        }
        let inputs = self.operands(call);
        if let Callee::Named(_) = call.callee {
            let site = self.site(call.callee, call.spelled, &inputs, target);
            let opcode = if target.tail == Tail::No { Opcode::Call } else { Opcode::TailCall };
            self.emit(opcode, target.slot, Slot::NOTHING, Slot::NOTHING).site = site;
        } else {
            self.primitive(call.callee, call.spelled, &inputs, target);
        }
    }

    fn fast(&mut self, fast: Fast, call: &Call, target: Target) -> bool {
        if matches!(fast, Fast::SetItem | Fast::SetNestedItem) != (target.want == Want::Nothing) {
            return false;
        }
        let numbers = self.scope.dialect.profile.reading.numbers;
        let opcode = match (fast, call.inputs.len()) {
            (Fast::Add | Fast::Subtract | Fast::Multiply | Fast::Divide, _) if numbers == Numbers::DigitPairs => {
                return false;
            }
            (Fast::Add, 2) if numbers != Numbers::Double => Opcode::AddNarrow,
            (Fast::Subtract, 2) if numbers != Numbers::Double => Opcode::SubtractNarrow,
            (Fast::Multiply, 2) if numbers != Numbers::Double => Opcode::MultiplyNarrow,
            (Fast::Divide, 2) if numbers != Numbers::Double => Opcode::DivideNarrow,
            (Fast::Add, 2) => Opcode::Add,
            (Fast::Subtract, 2) => Opcode::Subtract,
            (Fast::Multiply, 2) => Opcode::Multiply,
            (Fast::Divide, 2) => Opcode::Divide,
            (Fast::Remainder, 2) => Opcode::Remainder,
            (Fast::Modulo, 2) if numbers != Numbers::DigitPairs => Opcode::Modulo,
            (Fast::SquareRoot, 1) if numbers == Numbers::Double => Opcode::SquareRoot,
            (Fast::Truncate, 1) if numbers == Numbers::Double => Opcode::Truncate,
            (Fast::Round, 1) if numbers == Numbers::Double => Opcode::Round,
            (Fast::Absolute, 1) if numbers == Numbers::Double => Opcode::Absolute,
            (Fast::Negate, 1) if numbers == Numbers::Double => Opcode::Negate,
            (Fast::SquareRoot | Fast::Truncate | Fast::Round | Fast::Absolute | Fast::Negate | Fast::Function, 1) => {
                Opcode::Function
            }
            (Fast::NestedItem, 2) => return self.nested_item(Opcode::NestedItem, call, target),
            (Fast::SetNestedItem, 3) => return self.nested_item(Opcode::SetNestedItem, call, target),
            (Fast::First, 1) => Opcode::First,
            (Fast::ButFirst, 1) => Opcode::ButFirst,
            (Fast::FirstPut, 2) => Opcode::FirstPut,
            (Fast::Item, 2) => Opcode::Item,
            (Fast::SetItem, 3) => Opcode::SetItem,
            _ if comparison(call).is_some() => {
                self.truth_value(call, target);
                return true;
            }
            _ => return false,
        };
        let inputs = self.operands(call);
        let site = self.site(call.callee, call.spelled, &inputs, target);
        let input = |index: usize, or| inputs.get(index).copied().unwrap_or(or);
        let instruction = self.emit(opcode, input(2, target.slot), inputs[0], input(1, Slot::NOTHING));
        (instruction.site, instruction.flag) = (site, numbers == Numbers::Padded);
        true
    }

    /// `mditem` or `mdsetitem` of indices that are put in a list on the spot. The list is made only if something is
    /// amiss.
    fn nested_item(&mut self, opcode: Opcode, call: &Call, target: Target) -> bool {
        let (Expr::Call(list), Callee::Builtin(builtin)) = (&call.inputs[0], call.callee) else { return false };
        if list.callee.inline() != Inline::Fast(Fast::List) || !(1..=4).contains(&list.inputs.len()) {
            return false;
        }
        let indices = list.inputs.iter().map(|index| (index, list.spelled));
        let inputs =
            self.operands_of(indices.chain(call.inputs[1..].iter().map(|input| (input, call.spelled))).collect());
        let helper = Helper::Listing(builtin.operation, list.inputs.len() as u8);
        let site = self.site(Callee::Helper(helper), call.spelled, &inputs, target);
        let d = if opcode == Opcode::NestedItem { target.slot } else { inputs[inputs.len() - 1] };
        self.emit(opcode, d, Slot::NOTHING, Slot::NOTHING).site = site;
        true
    }

    /// Makes true or false of a call that is compiled as a test.
    pub(super) fn truth_value(&mut self, call: &Call, target: Target) {
        let (is_false, end) = (self.label(), self.label());
        self.call_as_test(call, Branch { when: false, label: is_false, consumer: call.spelled });
        self.result(Slot::TRUE, target);
        self.jump(end);
        self.place(is_false);
        self.result(Slot::FALSE, target);
        self.place(end);
    }

    pub(super) fn branch(&mut self, expr: &Expr, branch: Branch) {
        match expr {
            Expr::Call(call)
                if comparison(call).is_some() || matches!(expr.form(), Some(Form::And | Form::Or | Form::Not)) =>
            {
                self.within(call, |compiler| compiler.call_as_test(call, branch));
            }
            Expr::List(list) if self.may_inline() => self.list_as_test(*list, branch),
            Expr::Constant(value) if value.as_cell().is_some() && self.scope.dialect.profile.control.lists_as_tests => {
                self.branch(&Self::run_list_of(*value), branch);
            }
            _ => {
                let depth = self.depth;
                let slot = self.operand(expr, branch.consumer);
                self.depth = depth;
                self.test(slot, branch);
            }
        }
    }

    fn run_list_of(list: Value) -> Expr {
        list.as_list().map_or(Expr::Constant(list), Expr::List)
    }

    fn call_as_test(&mut self, call: &Call, branch: Branch) {
        let Some((opcode, order)) = comparison(call) else { return self.logic(call, branch) };
        let inputs = self.operands(call);
        let site = self.site(call.callee, call.spelled, &inputs, Target::value(Slot::SCRATCH, branch.consumer));
        let (a, b) = (inputs[0], inputs.get(1).copied().unwrap_or(Slot::ZERO));
        let (a, b) = if order == Order::Swapped { (b, a) } else { (a, b) };
        let instruction = self.emit_jump(opcode, branch.label, a, b);
        (instruction.flag, instruction.site) = (branch.when != (order == Order::Negated), site);
    }

    /// `and`, `or` and `not`. Every input is evaluated first, and lists are then run only as far as is needed.
    fn logic(&mut self, call: &Call, branch: Branch) {
        let consumer = call.spelled;
        let decisive = match call.callee.inline() {
            Inline::Form(Form::And) => false,
            Inline::Form(Form::Or) => true,
            _ => return self.branch(&call.inputs[0], Branch { when: !branch.when, consumer, ..branch }),
        };
        let tests: Vec<Expr> = call.inputs.iter().map(|input| self.settled(input, consumer)).collect();
        let end = self.label();
        let label = if branch.when == decisive { branch.label } else { end };
        for test in &tests {
            self.branch(test, Branch { when: decisive, label, consumer });
        }
        if branch.when != decisive {
            self.jump(branch.label);
        }
        self.place(end);
    }

    /// Evaluates an input now, unless it is a literal, and gives an expression for its value.
    pub(super) fn settled(&mut self, input: &Expr, consumer: Value) -> Expr {
        input.constant().map_or_else(|| Expr::Variable(self.temporary_for(input, consumer)), Expr::Constant)
    }

    /// Evaluates an input that is a run-list, and gives an expression that runs it.
    pub(super) fn run_list_input(&mut self, input: &Expr, call: &Call) -> Expr {
        match input.literal_list() {
            Some(list) => Expr::List(list),
            None => {
                let list = self.settled(input, call.spelled);
                Call::new(Callee::Helper(Helper::Run), call.spelled, vec![list], call.origin)
            }
        }
    }
}

/// How a predicate maps to the instruction that tests it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    Same,
    Swapped,
    Negated,
}

fn comparison(call: &Call) -> Option<(Opcode, Order)> {
    let Inline::Fast(fast) = call.callee.inline() else { return None };
    Some(match (fast, call.inputs.len()) {
        (Fast::Less, 2) | (Fast::Negative, 1) => (Opcode::IfLess, Order::Same),
        (Fast::Greater, 2) | (Fast::Positive, 1) => (Opcode::IfLess, Order::Swapped),
        (Fast::LessOrEqual, 2) => (Opcode::IfLessOrEqual, Order::Same),
        (Fast::GreaterOrEqual, 2) => (Opcode::IfLessOrEqual, Order::Swapped),
        (Fast::Equal, 2) | (Fast::Zero, 1) => (Opcode::IfEqual, Order::Same),
        (Fast::NotEqual, 2) => (Opcode::IfEqual, Order::Negated),
        (Fast::Empty, 1) => (Opcode::IfEmpty, Order::Same),
        _ => return None,
    })
}
