//! What the words for screens, windows, menus and turtles have in common.

use crate::error::{Error, Kind};
use crate::platforms::amiga::pointers;
use crate::ui::Handle;
use crate::value::Value;
use crate::vm::{Outcome, Signal, Vm};

/// The pointer to what has just been opened, if there was room for it.
pub fn opened(vm: &mut Vm, handle: Option<Handle>) -> Outcome {
    vm.spend(10_000);
    Ok(pointers::pointer(vm, handle.ok_or(Error::new(Kind::OutOfMemory))?.0))
}

/// Exactly as many more inputs as an action of `intuition` or `system` takes.
pub fn exactly<const N: usize>(inputs: &[Value]) -> Result<[Value; N], Signal> {
    let kind = if inputs.len() < N { Kind::NotEnoughInputs } else { Kind::TooManyInputs };
    Ok(inputs.try_into().map_err(|_| Error::new(kind))?)
}
