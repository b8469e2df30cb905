//! Where native code finds the parts of values, cells and arrays.

use super::heap::{ArrayData, Cell};
use super::{Heap, Numbers, Value};
use std::mem::offset_of;

pub const LIST: u32 = super::LIST;
pub const ARRAY: u32 = super::ARRAY;

pub const CELL_SIZE: usize = size_of::<Cell>();
pub const CELL_FIRST: usize = offset_of!(Cell, first);
/// The cell's origin follows its rest.
pub const CELL_REST: usize = offset_of!(Cell, rest);

pub const ARRAY_SIZE: usize = size_of::<ArrayData>();
pub const ARRAY_ADDRESS: usize = offset_of!(ArrayData, address);
pub const ARRAY_LENGTH: usize = offset_of!(ArrayData, length);
pub const ARRAY_ORIGIN: usize = offset_of!(ArrayData, origin);

// These two are offsets in the heap.
pub const FREE_START: usize = offset_of!(Heap, free.start);
pub const FREE_END: usize = offset_of!(Heap, free.end);

impl Heap {
    /// The addresses of the first cell and the first array.
    #[inline]
    pub fn addresses(&mut self) -> (usize, usize) {
        (self.cells.as_mut_ptr() as usize, self.arrays.as_mut_ptr() as usize)
    }
}

impl Value {
    pub fn bits(self) -> u64 {
        self.0
    }

    /// `bits` must be those of a value.
    pub fn from_bits(bits: u64) -> Value {
        Value(bits)
    }

    pub fn decimal_tag(notation: Numbers) -> u32 {
        Value::decimal(0.0, notation).tag()
    }
}
