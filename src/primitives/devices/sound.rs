//! Sound, and the joystick that goes with it in games.

use super::strictness;
use crate::audio::{CENTRE, Note, WAVE};
use crate::platforms::amiga::operations::memory;
use crate::primitives::files::whole_files;
use crate::primitives::op;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    op("sound.paula", paula),
    op("sound.tone", |vm, inputs| tone(vm, inputs, 1000.0)),
    op("sound.toot", |vm, inputs| tone(vm, inputs, 60.0)),
    op("sound.tones", |vm, inputs| {
        let items = Some(vm.items(inputs[0])?).filter(|items| items.len() % 2 == 0).ok_or_else(|| bad(inputs[0]))?;
        if items.is_empty() { strictness::object(vm, bad(inputs[0])) } else { tone(vm, &items, 1000.0) }
    }),
    op("sound.start", |vm, inputs| {
        let mut note = Note::tone(hertz(vm, inputs[0])?, Duration::ZERO);
        note.length = None;
        vm.machine.play(vec![note]);
        DONE
    }),
    op("sound.stop", |vm, _| {
        vm.machine.cut(CENTRE);
        DONE
    }),
    op("sound.wave", wave),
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

fn hertz(vm: &Vm, input: Value) -> Result<f64, Signal> {
    Some(vm.finite(input)?).filter(|hertz| (0.0..=20_000.0).contains(hertz)).ok_or_else(|| bad(input))
}

/// By turns hertz, and a time in units of which there are so many to a second.
fn tone(vm: &mut Vm, inputs: &[Value], per_second: f64) -> Outcome {
    let length = |input| {
        strictness::natural(vm, input).map(|length| Duration::from_secs_f64(length.clamp(0.0, 1e9) / per_second))
    };
    let notes = inputs
        .chunks(2)
        .map(|pair| Ok(Note::tone(strictness::whole(vm, pair[0]).and_then(|_| hertz(vm, pair[0]))?, length(pair[1])?)))
        .collect::<Result<Vec<_>, Signal>>()?;
    let end = notes.into_iter().map(|note| vm.machine.play(vec![note]).1).max();
    vm.sleep_until(end.unwrap_or_default())
}

/// The flags are those of Windows's `sndPlaySound`. A file that cannot be played is passed over.
fn wave(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let flags = vm.natural(inputs[1])?;
    let (goes_on, repeats, is_polite) = (flags & 1 != 0, flags & 8 != 0, flags & 16 != 0);
    if is_polite && vm.machine.is_playing(WAVE) {
        return DONE;
    }
    vm.machine.cut(WAVE);
    if inputs[0].is_empty() {
        return DONE;
    }
    let Some(mut note) = whole_files::read(vm, inputs[0]).ok().and_then(|file| Note::from_wav(&file)) else {
        return DONE;
    };
    (note.channel, note.length) = (WAVE, note.length.filter(|_| !repeats));
    let (_, end) = vm.machine.play(vec![note]);
    if goes_on { DONE } else { vm.sleep_until(end) }
}
