//! What native code calls, and where it finds the evaluator's state.

use super::shape::Exit;
use crate::value::Value;
use crate::vm::Vm;
use crate::vm::frames::{Frame, Saved};
use crate::vm::in_place::Step;
use crate::vm::program::Pc;
use std::mem::offset_of;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A unit's code. It takes the end of the trail, its root frame and the index of an entry. It gives the bits of what
/// the root procedure outputs; or those of [`Value::PENDING`], when it has noted an [`Exit`].
pub type Code = unsafe extern "C" fn(*mut Vm, *mut Saved, *mut Frame, u64) -> u64;

/// The addresses of the vectors that native code indexes, which are taken again whenever one may have moved.
#[derive(Default)]
pub struct Addresses {
    values: usize,
    cells: usize,
    arrays: usize,
}

// These are offsets in the evaluator.
pub const VALUES: usize = offset_of!(Vm, native.addresses.values);
pub const CELLS: usize = offset_of!(Vm, native.addresses.cells);
pub const ARRAYS: usize = offset_of!(Vm, native.addresses.arrays);
pub const FUEL: usize = offset_of!(Vm, fuel);
pub const HEAP: usize = offset_of!(Vm, heap);

impl Vm {
    #[inline]
    pub(super) fn take_addresses(&mut self) {
        let (cells, arrays) = self.heap.addresses();
        self.native.addresses = Addresses { values: self.workspace.values.as_mut_ptr() as usize, cells, arrays };
    }
}

/// Does an instruction by [`Vm::step_in_place`]. A panic cannot pass through native code, so it is carried around it.
pub extern "C" fn step(vm: &mut Vm, pc: Pc) -> u64 {
    let step = catch_unwind(AssertUnwindSafe(|| vm.step_in_place(pc))).unwrap_or_else(|panic| {
        vm.native.panic = Some(panic);
        Step::Refused
    });
    vm.take_addresses();
    step as u64
}

/// Does [`Vm::function`] on the bits of a value.
pub extern "C" fn function(vm: &mut Vm, pc: Pc, input: u64) -> u64 {
    vm.function(pc, Value::from_bits(input)).bits()
}

/// Finds more free cells.
pub extern "C" fn refill(vm: &mut Vm) -> u64 {
    vm.heap.find_free_run();
    vm.take_addresses();
    0
}

/// Notes where a unit is leaving, and gives what the unit is to return.
pub extern "C" fn leave(vm: &mut Vm, exit: *const Exit) -> u64 {
    vm.native.exits.push(exit);
    Value::PENDING.bits()
}
