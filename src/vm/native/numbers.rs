//! Native code for arithmetic and comparisons.

use super::facts::Fact;
use super::in_line::InLine;
use super::runtime;
use super::writer::Writer;
use crate::compile::Opcode;
use crate::value::{Numbers, Value};
use crate::vm::perform::PRIMITIVE_COST;
use crate::vm::program::Pc;
use crate::workspace::Slot;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlags, Value as Register, types};

impl Writer<'_> {
    /// False, with nothing written, if the instruction is not arithmetic.
    pub fn arithmetic(&mut self, pc: Pc) -> bool {
        use Opcode::*;
        let inputs = &pc.site.call.inputs;
        let result = match (pc.opcode.get(), InLine::of(pc)) {
            (opcode @ (Add | Subtract | Multiply | Divide), _) => self.fold(opcode, &[pc.a, pc.b]),
            (AddNarrow, _) => self.narrow(pc, Add),
            (SubtractNarrow, _) => self.narrow(pc, Subtract),
            (MultiplyNarrow, _) => self.narrow(pc, Multiply),
            (DivideNarrow, _) => self.narrow(pc, Divide),
            (Remainder | Modulo, _) => self.remainder(pc),
            (SquareRoot | Truncate | Round | Absolute | Negate, _) => self.function(pc),
            (Function, _) => {
                let inputs = [self.address(pc.address()), self.bits(pc.a)];
                let result = self.call_helper(runtime::function as *const (), &inputs);
                self.require_compared(IntCC::NotEqual, result, Value::NOTHING.bits());
                Fact::of_bits(result)
            }
            (_, Some(InLine::Fold(opcode))) => self.fold(opcode, inputs),
            (_, Some(InLine::Number)) => {
                let number = self.widened(pc, inputs[0]);
                self.unchecked.push(number);
                Fact::of_number(number)
            }
            (_, Some(InLine::Count)) => {
                let count = self.whole(inputs[0]);
                self.require_compared(IntCC::SignedGreaterThanOrEqual, count, 0);
                self.integer(count)
            }
            (_, Some(InLine::Direction)) => {
                let (from, to) = (self.float(inputs[0]), self.float(inputs[1]));
                let is_down = self.builder.ins().fcmp(FloatCC::LessThan, to, from);
                let [down, up] = [-1, 1].map(|step| self.value(step.into()));
                Fact { is_number: true, ..Fact::of_bits(self.builder.ins().select(is_down, down, up)) }
            }
            _ => return false,
        };
        self.finish(pc, result);
        true
    }

    /// Ends an instruction that outputs.
    pub fn finish(&mut self, pc: Pc, result: Fact) {
        if pc.opcode.get().costs_as_primitive() {
            self.burnt += PRIMITIVE_COST;
        }
        self.release_inputs(pc);
        self.set(pc.d(), result);
    }

    fn integer(&mut self, whole: Register) -> Fact {
        Fact { whole: Some(whole), ..Fact::of_number(self.builder.ins().fcvt_from_sint(types::F64, whole)) }
    }

    fn operate(&mut self, opcode: Opcode, a: Register, b: Register) -> Register {
        let next = self.builder.ins();
        match opcode {
            Opcode::Add => next.fadd(a, b),
            Opcode::Subtract => next.fsub(a, b),
            Opcode::Multiply => next.fmul(a, b),
            _ => next.fdiv(a, b),
        }
    }

    /// An input of an operation whose result cannot be finite unless the input is, so that one test does for both.
    fn passed_on(&mut self, slot: Slot) -> Register {
        let float = self.float(slot);
        self.unchecked.retain(|&other| other != float);
        self.note_number(slot);
        float
    }

    fn fold(&mut self, opcode: Opcode, inputs: &[Slot]) -> Fact {
        let mut total = self.passed_on(inputs[0]);
        for &slot in &inputs[1..] {
            let is_power_of_two = |number: &f64| number.is_normal() && number.to_bits() << 12 == 0;
            let reciprocal = self.fact(slot).constant.map(Value::as_float).filter(is_power_of_two).map(f64::recip);
            let (opcode, other) = match reciprocal.filter(is_power_of_two) {
                Some(exact) if opcode == Opcode::Divide => (Opcode::Multiply, self.builder.ins().f64const(exact)),
                _ if opcode == Opcode::Divide => (opcode, self.float(slot)),
                _ => (opcode, self.passed_on(slot)),
            };
            total = self.operate(opcode, total, other);
        }
        self.unchecked.push(total);
        Fact::of_number(total)
    }

    fn function(&mut self, pc: Pc) -> Fact {
        let number = self.passed_on(pc.a);
        let result = match pc.opcode.get() {
            Opcode::SquareRoot => self.builder.ins().sqrt(number),
            Opcode::Truncate => self.builder.ins().trunc(number),
            Opcode::Absolute => self.builder.ins().fabs(number),
            Opcode::Negate => self.builder.ins().fneg(number),
            _ => {
                // Adding the largest number below a half rounds halves away from zero, and nothing less.
                let half = self.builder.ins().f64const(0.5_f64.next_down());
                let half = self.builder.ins().fcopysign(half, number);
                let beyond = self.builder.ins().fadd(number, half);
                self.builder.ins().trunc(beyond)
            }
        };
        self.unchecked.push(result);
        Fact::of_number(result)
    }

    fn remainder(&mut self, pc: Pc) -> Fact {
        let (dividend, divisor) = (self.whole(pc.a), self.whole(pc.b));
        self.require_compared(IntCC::NotEqual, dividend, i64::MAX as u64);
        let is_constant = self.fact(pc.b).constant.and_then(Value::as_whole).is_some_and(|divisor| divisor > 0);
        let joined = self.builder.create_block();
        let result = self.builder.append_block_param(joined, types::I64);
        if !is_constant {
            let below = self.builder.ins().iadd_imm(divisor, -1);
            self.require_compared(IntCC::UnsignedLessThan, below, i64::MAX as u64 - 1);
            // An index that wraps around is mostly in range already, and dividing is slow.
            let (is_in_range, divide) =
                (self.builder.ins().icmp(IntCC::UnsignedLessThan, dividend, divisor), self.builder.create_block());
            self.builder.ins().brif(is_in_range, joined, &[dividend.into()], divide, &[]);
            self.begin(divide);
        }
        let mut rest = self.builder.ins().srem(dividend, divisor);
        if pc.opcode.get() == Opcode::Modulo {
            let sign = self.builder.ins().sshr_imm(rest, 63);
            let correction = self.builder.ins().band(sign, divisor);
            rest = self.builder.ins().iadd(rest, correction);
        }
        self.builder.ins().jump(joined, &[rest.into()]);
        self.begin(joined);
        let mut fact = self.integer(result);
        // A sum beyond two to the power of 53 may have been rounded.
        let is_exact = pc.opcode.get() == Opcode::Remainder
            || self.fact(pc.b).constant.is_some_and(|divisor| divisor.as_float() < 9e15);
        fact.whole = fact.whole.filter(|_| is_exact);
        fact
    }

    /// Whether a value is a decimal, and its single if it is.
    fn unpack_decimal(&mut self, slot: Slot) -> (Register, Register) {
        let bits = self.bits(slot);
        let tag = self.builder.ins().ushr_imm(bits, 32);
        let notation = self.builder.ins().iadd_imm(tag, -i64::from(Value::decimal_tag(Numbers::Terse)));
        let low = self.builder.ins().ireduce(types::I32, bits);
        let is_decimal = self.builder.ins().icmp_imm(IntCC::UnsignedLessThan, notation, 2);
        (is_decimal, self.builder.ins().bitcast(types::F32, MemFlags::new(), low))
    }

    /// As [`Value::widened`] gives it, in a dialect that has decimals.
    fn widened(&mut self, pc: Pc, slot: Slot) -> Register {
        match *self.fact(slot) {
            Fact { constant: Some(value), .. } => self.builder.ins().f64const(value.widened()),
            Fact { decimal: Some(single), .. } => self.builder.ins().fpromote(types::F64, single),
            fact if fact.is_number || pc.site.scope.dialect.profile.reading.numbers == Numbers::Double => {
                self.float(slot)
            }
            _ => {
                let (float, joined, other) =
                    (self.float(slot), self.builder.create_block(), self.builder.create_block());
                let (result, fact) = (self.builder.append_block_param(joined, types::F64), *self.fact(slot));
                let is_number = self.builder.ins().fcmp(FloatCC::Ordered, float, float);
                self.builder.ins().brif(is_number, joined, &[float.into()], other, &[]);
                self.begin(other);
                let (is_decimal, single) = self.unpack_decimal(slot);
                self.require(is_decimal);
                let wide = self.builder.ins().fpromote(types::F64, single);
                self.builder.ins().jump(joined, &[wide.into()]);
                self.begin(joined);
                *self.fact(slot) = fact;
                result
            }
        }
    }

    /// As [`Value::as_single`] gives it.
    fn single(&mut self, slot: Slot) -> Register {
        let fact = *self.fact(slot);
        if let Some(single) = fact.constant.and_then(Value::as_single) {
            return self.builder.ins().f32const(single);
        }
        fact.decimal.unwrap_or_else(|| {
            let (joined, other) = (self.builder.create_block(), self.builder.create_block());
            let result = self.builder.append_block_param(joined, types::F32);
            let (is_decimal, single) = self.unpack_decimal(slot);
            self.builder.ins().brif(is_decimal, joined, &[single.into()], other, &[]);
            self.begin(other);
            let float = self.float(slot);
            let single = self.builder.ins().fdemote(types::F32, float);
            let back = self.builder.ins().fpromote(types::F64, single);
            let is_exact = self.builder.ins().fcmp(FloatCC::Equal, back, float);
            self.require(is_exact);
            self.builder.ins().jump(joined, &[single.into()]);
            self.begin(joined);
            *self.fact(slot) = Fact { float: fact.float, ..*self.fact(slot) };
            result
        })
    }

    fn narrow_integer(&mut self, pc: Pc, opcode: Opcode) -> Register {
        let (a, b) = (self.float(pc.a), self.float(pc.b));
        let result = self.operate(opcode, a, b);
        let (size, most) = (self.builder.ins().fabs(result), self.builder.ins().f64const(f64::from(i32::MAX)));
        let fits = self.builder.ins().fcmp(FloatCC::LessThanOrEqual, size, most);
        self.require(fits);
        result
    }

    fn narrow_decimal(&mut self, pc: Pc, opcode: Opcode) -> Fact {
        let (a, b) = (self.single(pc.a), self.single(pc.b));
        let single = self.operate(opcode, a, b);
        let difference = self.builder.ins().fsub(single, single);
        let is_finite = self.builder.ins().fcmp(FloatCC::Ordered, difference, difference);
        self.require(is_finite);
        // Adding zero takes the sign off a zero. The sign makes no other difference, so it may stay in the register.
        let zero = self.builder.ins().f32const(0.0);
        let unsigned = self.builder.ins().fadd(single, zero);
        let low = self.builder.ins().bitcast(types::I32, MemFlags::new(), unsigned);
        let low = self.builder.ins().uextend(types::I64, low);
        let tag = Value::decimal_tag(if pc.flag { Numbers::Padded } else { Numbers::Terse });
        Fact { decimal: Some(single), ..Fact::of_bits(self.builder.ins().bor_imm(low, i64::from(tag) << 32)) }
    }

    /// Arithmetic where numbers are integers and decimals.
    fn narrow(&mut self, pc: Pc, opcode: Opcode) -> Fact {
        let is_decimal = |fact: &Fact| fact.decimal.is_some() || fact.constant.is_some_and(|value| !value.is_number());
        if opcode == Opcode::Divide || is_decimal(self.fact(pc.a)) || is_decimal(self.fact(pc.b)) {
            return self.narrow_decimal(pc, opcode);
        }
        if !pc.site.is_general.get() {
            return Fact::of_number(self.narrow_integer(pc, opcode));
        }
        let [integers, decimals, joined] = [(); 3].map(|()| self.builder.create_block());
        let result = self.builder.append_block_param(joined, types::I64);
        let (a, b) = (self.float(pc.a), self.float(pc.b));
        let (are_integers, facts) = (self.builder.ins().fcmp(FloatCC::Ordered, a, b), self.facts.clone());
        self.builder.ins().brif(are_integers, integers, &[], decimals, &[]);
        self.begin(integers);
        let integer = self.narrow_integer(pc, opcode);
        let bits = self.builder.ins().bitcast(types::I64, MemFlags::new(), integer);
        self.builder.ins().jump(joined, &[bits.into()]);
        self.begin(decimals);
        let decimal = self.narrow_decimal(pc, opcode);
        let bits = self.register(decimal);
        self.builder.ins().jump(joined, &[bits.into()]);
        self.begin(joined);
        self.facts = facts;
        Fact::of_bits(result)
    }

    /// The outcome of a comparison, whose inputs must be numbers.
    pub fn comparison(&mut self, pc: Pc) -> Register {
        let (of_floats, of_integers) = match pc.opcode.get() {
            Opcode::IfLess => (FloatCC::LessThan, IntCC::SignedLessThan),
            Opcode::IfLessOrEqual => (FloatCC::LessThanOrEqual, IntCC::SignedLessThanOrEqual),
            _ => (FloatCC::Equal, IntCC::Equal),
        };
        let facts = [pc.a, pc.b].map(|slot| *self.fact(slot));
        if facts.iter().all(|fact| fact.whole.is_some() || fact.constant.and_then(Value::as_whole).is_some()) {
            let (a, b) = (self.whole(pc.a), self.whole(pc.b));
            return self.builder.ins().icmp(of_integers, a, b);
        }
        let (a, b) = (self.widened(pc, pc.a), self.widened(pc, pc.b));
        if !facts.iter().all(|fact| fact.is_number) {
            let are_numbers = self.builder.ins().fcmp(FloatCC::Ordered, a, b);
            self.require(are_numbers);
            for slot in [pc.a, pc.b] {
                let fact = self.fact(slot);
                fact.is_number |=
                    pc.site.scope.dialect.profile.reading.numbers == Numbers::Double && fact.float.is_some();
                fact.is_present = true;
            }
        }
        self.builder.ins().fcmp(of_floats, a, b)
    }
}
