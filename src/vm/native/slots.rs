//! Native code that reads and writes slots.
//!
//! A variable is always written through to its slot, and registers only save reading it again. So whatever native code
//! calls or leaves for sees every variable as it is. Only a temporary may wait in a register until the next commit.

use super::facts::Fact;
use super::writer::{FLAGS, Writer};
use crate::value::Value;
use crate::workspace::Slot;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlags, Value as Register, types};

fn offset(slot: Slot) -> i32 {
    (slot.index() * size_of::<Value>()) as i32
}

impl Writer<'_> {
    /// What is known of a slot, to which more may be added.
    pub fn fact(&mut self, slot: Slot) -> &mut Fact {
        let constant = self.constants.get(&slot).copied();
        let fact = self.facts.entry(slot.index()).or_insert(constant.map_or(Fact::default(), Fact::of_constant));
        if let Some(variable) = fact.merged.take() {
            fact.float = Some(self.builder.use_var(variable));
        }
        fact
    }

    /// What is known of a slot, with the value itself in a register, so that it outlasts a change to the slot.
    pub fn fetch(&mut self, slot: Slot) -> Fact {
        if self.fact(slot).constant.is_none() && self.fact(slot).float.is_none() {
            self.bits(slot);
        }
        *self.fact(slot)
    }

    pub fn bits(&mut self, slot: Slot) -> Register {
        let bits = match *self.fact(slot) {
            Fact { constant: Some(value), .. } => return self.value(value),
            Fact { bits: Some(bits), .. } => bits,
            Fact { float: Some(float), .. } => self.builder.ins().bitcast(types::I64, MemFlags::new(), float),
            _ => self.load_slot(types::I64, slot),
        };
        *self.fact(slot).bits.insert(bits)
    }

    pub fn float(&mut self, slot: Slot) -> Register {
        let float = match *self.fact(slot) {
            Fact { constant: Some(value), .. } => return self.builder.ins().f64const(value.as_float()),
            Fact { float: Some(float), .. } => float,
            Fact { bits: Some(bits), .. } => self.builder.ins().bitcast(types::F64, MemFlags::new(), bits),
            _ => self.load_slot(types::F64, slot),
        };
        *self.fact(slot).float.insert(float)
    }

    fn load_slot(&mut self, sort: types::Type, slot: Slot) -> Register {
        let values = self.builder.use_var(self.values);
        self.builder.ins().load(sort, FLAGS, values, offset(slot))
    }

    /// A register of either sort that holds a fetched value.
    pub fn register(&mut self, fact: Fact) -> Register {
        let constant = fact.constant.map(|value| self.value(value));
        constant.or(fact.bits).or(fact.float).expect("the value has been fetched")
    }

    pub fn store_slot(&mut self, slot: Slot, fact: Fact) {
        let (values, register) = (self.builder.use_var(self.values), self.register(fact));
        self.builder.ins().store(FLAGS, register, values, offset(slot));
    }

    /// Gives a slot a value. Unless the slot is a temporary, this commits, so an instruction's guards must come first.
    pub fn set(&mut self, slot: Slot, fact: Fact) {
        if slot == Slot::SCRATCH {
            return;
        }
        self.unwritten.retain(|&(other, _)| other != slot);
        match self.vm.workspace.temporary_index(slot).filter(|_| self.checkpoint.is_some()) {
            Some(index) => self.unwritten.push((slot, index)),
            None => {
                self.commit();
                self.store_slot(slot, fact);
            }
        }
        self.facts.insert(slot.index(), fact);
    }

    pub fn require_present(&mut self, slot: Slot) {
        if !self.fact(slot).is_present {
            let bits = self.bits(slot);
            self.require_compared(IntCC::NotEqual, bits, Value::NOTHING.bits());
            self.fact(slot).is_present = true;
        }
    }

    /// Notes that a guard has passed, or will have by the next commit, which only a number passes.
    pub fn note_number(&mut self, slot: Slot) {
        let fact = self.fact(slot);
        (fact.is_number, fact.is_present) = (true, true);
    }

    /// The slot's value as an integer, which it must be exactly. Two to the power of 63 passes as the largest one.
    pub fn whole(&mut self, slot: Slot) -> Register {
        let fact = *self.fact(slot);
        if let Some(whole) = fact.constant.and_then(Value::as_whole) {
            return self.builder.ins().iconst(types::I64, whole);
        }
        fact.whole.unwrap_or_else(|| {
            let float = self.float(slot);
            let whole = self.builder.ins().fcvt_to_sint_sat(types::I64, float);
            let back = self.builder.ins().fcvt_from_sint(types::F64, whole);
            let is_same = self.builder.ins().fcmp(FloatCC::Equal, back, float);
            self.require(is_same);
            self.note_number(slot);
            *self.fact(slot).whole.insert(whole)
        })
    }
}
