//! Sound, and the joystick that goes with it in games.

use super::strictness;
use crate::audio::{CENTRE, Note, WAVE};
use crate::primitives::files::whole_files;
use crate::primitives::op;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    op("sound.tone", |vm, inputs| tone(vm, inputs, 1000.0)),
    op("sound.toot", |vm, inputs| tone(vm, inputs, 60.0)),
    op("sound.tones", |vm, inputs| {
        let items = Some(vm.items(inputs[0])?).filter(|items| items.len() % 2 == 0).ok_or_else(|| bad(inputs[0]))?;
        if items.is_empty() { strictness::refuse(vm, bad(inputs[0])) } else { tone(vm, &items, 1000.0) }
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

fn hertz(vm: &Vm, input: Value) -> Result<f64, Signal> {
    Some(vm.finite(input)?).filter(|hertz| (0.0..=20_000.0).contains(hertz)).ok_or_else(|| bad(input))
}

/// Plays tones. The numbers are by turns a frequency in hertz, and a time in units of which there are so many to a
/// second.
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
