//! What is known of the slots at a point in a unit.

use crate::value::Value;
use cranelift_codegen::ir::Value as Register;
use cranelift_frontend::Variable;
use std::collections::BTreeMap;

/// The forms in which one value is at hand.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Fact {
    pub constant: Option<Value>,
    /// Its bits as a float, which is a NaN if it is no number.
    pub float: Option<Register>,
    /// The variable that has the float, where that came by several ways.
    pub merged: Option<Variable>,
    pub bits: Option<Register>,
    pub whole: Option<Register>,
    /// Its value in single precision, if it is a decimal.
    pub decimal: Option<Register>,
    /// The address of its items, their number and its origin, if it is an array.
    pub array: Option<[Register; 3]>,
    pub is_number: bool,
    pub is_present: bool,
}

/// What is known of each slot, by its index.
pub type Facts = BTreeMap<usize, Fact>;

impl Fact {
    pub fn of_number(float: Register) -> Fact {
        Fact { float: Some(float), is_number: true, is_present: true, ..Fact::default() }
    }

    /// What is known of a value that is not [`Value::NOTHING`].
    pub fn of_bits(bits: Register) -> Fact {
        Fact { bits: Some(bits), is_present: true, ..Fact::default() }
    }

    pub fn of_constant(value: Value) -> Fact {
        let (is_number, is_present) = (!value.as_float().is_nan(), !value.is_nothing());
        Fact { constant: Some(value), is_number, is_present, ..Fact::default() }
    }

    pub fn has_float(&self) -> bool {
        self.float.is_some() || self.merged.is_some()
    }

    /// What holds whichever of two ways was taken. `variable` has the float on each way that has one.
    pub fn meet(self, other: Fact, variable: Option<Variable>) -> Fact {
        fn same<T: PartialEq>(a: Option<T>, b: Option<T>) -> Option<T> {
            a.filter(|a| Some(a) == b.as_ref())
        }
        let float = same(self.float, other.float);
        Fact {
            constant: same(self.constant, other.constant),
            float,
            merged: variable.filter(|_| float.is_none() && self.has_float() && other.has_float()),
            bits: same(self.bits, other.bits),
            whole: same(self.whole, other.whole),
            decimal: same(self.decimal, other.decimal),
            array: same(self.array, other.array),
            is_number: self.is_number && other.is_number,
            is_present: self.is_present && other.is_present,
        }
    }
}
