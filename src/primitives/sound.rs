//! Sound, and the joystick that goes with it in games.

use super::{memory, op};
use crate::audio::Note;
use crate::value::Value;
use crate::vm::{Operation, Outcome, Signal, Vm, bad};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    op("sound.paula", paula),
    op("sound.tone", |vm, inputs| tone(vm, inputs, 1000.0)),
    op("sound.toot", |vm, inputs| tone(vm, inputs, 60.0)),
    op("sound.stick", |vm, _| Ok(vm.heap.list_of(vm.machine.stick()))),
];

/// Paula fetches at most 65,536 words.
const LONGEST_WAVE: i64 = 1 << 17;

/// A list of the wave's address, its length, the period, the volume and the cycles.
fn note(vm: &Vm, channel: usize, input: Value) -> Result<Note, Signal> {
    let [wave, length, period, volume, cycles] = <[Value; 5]>::try_from(vm.items(input)?).map_err(|_| bad(input))?;
    let word = |input| vm.integer_in(input, 0..=i64::MAX).map(|number| number.min(0xFFFF) as f64);
    // It fetches two bytes at a time.
    let length = vm.integer_in(length, 2..=LONGEST_WAVE)? as usize & !1;
    let bytes = vm.machine.memory.from(memory::address(vm, wave, None, 1)?).and_then(|bytes| bytes.get(..length));
    Ok(Note::paula(channel, bytes.ok_or_else(|| bad(wave))?, word(period)?, word(volume)?, word(cycles)?))
}

/// The program goes on as soon as the notes have started.
fn paula(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let used = inputs.iter().enumerate().filter(|&(_, &input)| input != Value::EMPTY_LIST);
    let notes = used.map(|(channel, &input)| note(vm, channel, input)).collect::<Result<_, _>>()?;
    let (start, _) = vm.machine.play(notes);
    vm.sleep_until(start)
}

/// Hertz, and a time in units of which there are so many to a second.
fn tone(vm: &mut Vm, inputs: &[Value], per_second: f64) -> Outcome {
    let hertz =
        Some(vm.finite(inputs[0])?).filter(|hertz| (0.0..=20_000.0).contains(hertz)).ok_or_else(|| bad(inputs[0]))?;
    let length = Duration::from_secs_f64(vm.finite(inputs[1])?.clamp(0.0, 1e9) / per_second);
    let (_, end) = vm.machine.play(vec![Note::tone(hertz, length)]);
    vm.sleep_until(end)
}
