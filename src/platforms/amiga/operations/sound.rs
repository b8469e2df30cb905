//! The four channels of the Amiga's sound chip, Paula.

use super::memory;
use crate::audio::Note;
use crate::platforms::amiga::address_space::Memory;
use crate::primitives::op;
use crate::value::Value;
use crate::vm::{Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[op("sound.paula", paula)];

/// Paula fetches at most 65,536 words.
const LONGEST_WAVE: i64 = 1 << 17;

/// A list of the wave's address, its length, the period, the volume and the cycles.
fn note(vm: &Vm, channel: usize, input: Value) -> Result<Note, Signal> {
    let [wave, length, period, volume, cycles] = <[Value; 5]>::try_from(vm.items(input)?).map_err(|_| bad(input))?;
    let word = |input| vm.integer_in(input, 0..=i64::MAX).map(|number| number.min(0xFFFF) as f64);
    // Paula fetches two bytes at a time.
    let length = vm.integer_in(length, 2..=LONGEST_WAVE)? as usize & !1;
    let bytes = vm
        .machine
        .states
        .get::<Memory>()
        .from(memory::address(vm, wave, None, 1)?)
        .and_then(|bytes| bytes.get(..length));
    Ok(Note::paula(channel, bytes.ok_or_else(|| bad(wave))?, word(period)?, word(volume)?, word(cycles)?))
}

/// The program goes on as soon as the notes have started.
fn paula(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let used = inputs.iter().enumerate().filter(|&(_, &input)| input != Value::EMPTY_LIST);
    let notes = used.map(|(channel, &input)| note(vm, channel, input)).collect::<Result<_, _>>()?;
    let (start, _) = vm.machine.play(notes);
    vm.sleep_until(start)
}
