//! The slots that every workspace begins with.

use crate::value::Value;

/// A place for one value: a variable, a constant or a temporary. A name is known by its variable's slot.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Slot(u32);

impl Slot {
    // Constants.
    pub const NOTHING: Slot = Slot(0);
    pub const EMPTY_LIST: Slot = Slot(1);
    pub const FALSE: Slot = Slot(2);
    pub const TRUE: Slot = Slot(3);
    pub const ZERO: Slot = Slot(4);
    pub const ONE: Slot = Slot(5);

    #[cfg(feature = "native")]
    pub const CONSTANTS: [Slot; 6] = [Slot::NOTHING, Slot::EMPTY_LIST, Slot::FALSE, Slot::TRUE, Slot::ZERO, Slot::ONE];

    /// Takes what nobody wants, and breaks a cycle among inputs that swap places.
    pub const SCRATCH: Slot = Slot(6);
    /// The first temporary.
    pub const RESULT: Slot = Slot(7);

    // State with dynamic scope, which is bound exactly as variables are.
    pub const REPCOUNT: Slot = Slot(8);
    pub const TEST: Slot = Slot(9);
    /// `#` in a template.
    pub const POSITION: Slot = Slot(10);
    /// `?1` and `?2`.
    pub const QUESTION: [Slot; 2] = [Slot(11), Slot(12)];
    /// A list of `?3` onwards.
    pub const MORE_QUESTIONS: Slot = Slot(13);
    /// `?rest`, which is also the cursor of the loop.
    pub const REST: Slot = Slot(14);
    /// A list of `(?rest 2)` onwards.
    pub const MORE_RESTS: Slot = Slot(15);

    const FIXED: usize = 16;

    pub(super) fn initial_values() -> Vec<Value> {
        let mut values = vec![Value::NOTHING, Value::EMPTY_LIST, Value::FALSE, Value::TRUE, 0.into(), 1.into()];
        values.resize(Slot::FIXED, Value::NOTHING);
        values[Slot::REPCOUNT.index()] = (-1).into();
        values
    }

    /// The fixed slot that holds a constant, if one does.
    pub fn of_constant(value: Value) -> Option<Slot> {
        let constants = [Value::EMPTY_LIST, Value::FALSE, Value::TRUE, 0.into(), 1.into()];
        constants.iter().position(|&constant| constant == value).map(|index| Slot::at(index + 1))
    }

    #[inline]
    pub fn at(index: usize) -> Slot {
        Slot(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
