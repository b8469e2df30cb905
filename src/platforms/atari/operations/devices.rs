//! The Atari's characters, keyboard, sticks, paddles, voices and memory.

use super::{atari, demons};
use crate::audio::Note;
use crate::error::{Error, Kind};
use crate::machine::Control;
use crate::platforms::atari::formats::atascii;
use crate::platforms::atari::memory::{self, CodeFault};
use crate::platforms::atari::screen::{COLUMNS, ROWS};
use crate::platforms::atari::{frames, input};
use crate::primitives::{op, pure};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    pure("atari.char", |vm, inputs| Ok(atascii::letter(vm.integer_in(inputs[0], 0..=255)? as u8).into())),
    pure("atari.code", |vm, inputs| {
        let letter = vm.heap.first_char(inputs[0]).ok_or_else(|| bad(inputs[0]))?;
        Ok(atascii::code(letter).map_or(u32::from(letter), u32::from).into())
    }),
    op("atari.read_char", |vm, _| match vm.machine.files.reading() {
        Some(stream) => Ok(stream.read_char().map_or(Value::EMPTY_LIST, Value::from)),
        None => Ok(input::character_of(vm.machine.read_key().ok_or_else(Signal::wait)?).into()),
    }),
    op("atari.set_cursor", set_cursor),
    op("atari.stick", |vm, inputs| Ok(input::direction(stick(vm, inputs[0])?).into())),
    op("atari.stick_button", |vm, inputs| Ok((stick(vm, inputs[0])?[2] != 0).into())),
    op("atari.paddle", |vm, inputs| paddle(vm, inputs[0]).and_then(|it| Ok(atari(vm)?.controls.paddles[it].into()))),
    op("atari.paddle_button", |vm, inputs| {
        let number = paddle(vm, inputs[0])?;
        Ok((atari(vm)?.controls.paddle_buttons[number] || (number == 0 && vm.machine.stick_position()[2] != 0)).into())
    }),
    op("atari.toot", toot),
    op("atari.set_envelope", |vm, inputs| {
        let (voice, decay) = (vm.integer_in(inputs[0], 0..=1)?, vm.integer_in(inputs[1], 0..=127)?);
        atari(vm)?.decays[voice as usize] = decay as u8;
        DONE
    }),
    op("atari.examine", |vm, inputs| address(vm, inputs[0]).map(|at| memory::examine(&mut vm.machine, at).into())),
    op("atari.deposit", |vm, inputs| {
        let (address, byte) = (address(vm, inputs[0])?, vm.integer_in(inputs[1], 0..=255)?);
        memory::deposit(&mut vm.machine, address, byte as u8);
        DONE
    }),
    op("atari.call", call),
];

const LOUDEST: i64 = 15;

fn set_cursor(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let [column, row] = vm.numbers::<2>(inputs[0])?.map(f64::round);
    if !(0.0..COLUMNS as f64).contains(&column) || !(0.0..ROWS as f64).contains(&row) {
        return Err(bad(inputs[0]));
    }
    vm.machine.place_cursor(Some((column as usize, row as usize)));
    DONE
}

/// Only the first of the four ports has a stick in it.
fn stick(vm: &mut Vm, input: Value) -> Result<[i32; 3], Signal> {
    let (port, stick) = (vm.integer_in(input, 0..=3)?, vm.machine.stick());
    Ok(if port == 0 { stick } else { [0; 3] })
}

/// The number of a paddle that is being looked at. Asking for the stick has the host watch a controller.
fn paddle(vm: &mut Vm, input: Value) -> Result<usize, Signal> {
    let number = vm.integer_in(input, 0..=7)? as usize;
    vm.machine.note_poll(Control::Paddle(number % 4));
    vm.machine.stick_position();
    Ok(number)
}

/// Starts a note, and waits only until the voice is free for it.
fn toot(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (voice, hertz) = (vm.integer_in(inputs[0], 0..=1)? as usize, vm.integer_in(inputs[1], 14..=65_535)?);
    let (volume, sixtieths) = (vm.integer_in(inputs[2], 0..=LOUDEST)?, vm.integer_in(inputs[3], 0..=255)?);
    let decay = atari(vm).map_or(0, |atari| i64::from(atari.decays[voice]));
    // Each sample is half a wave. A steady note needs only one wave, which is played round and round.
    let sample = |half: i64| {
        let fallen = (half * 30 / hertz).checked_div(decay).unwrap_or(0);
        ((volume - fallen).max(0) * (1 - half % 2 * 2)) as f32 / LOUDEST as f32
    };
    let samples = (0..2 + if decay == 0 { 0 } else { hertz * sixtieths / 30 }).map(sample).collect();
    let mut note = Note::beeper(samples, 2.0 * hertz as f64, frames::start_of(sixtieths as u64));
    note.channel = voice;
    let (start, _) = vm.machine.play(vec![note]);
    if start > vm.machine.clock.now() { demons::wait_until(vm, start) } else { DONE }
}

fn address(vm: &mut Vm, input: Value) -> Result<u16, Signal> {
    atari(vm)?;
    Ok(vm.integer_in(input, 0..=0xFFFF)? as u16)
}

fn call(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let start = address(vm, inputs[0])?;
    let (what, address) = match memory::call(&mut vm.machine, start) {
        Ok(()) => return DONE,
        Err(CodeFault::Interrupted) => return Err(Error::new(Kind::Stopped).into()),
        Err(CodeFault::NoRoutine(address)) => ("THERE IS NO ROM ROUTINE", address),
        Err(CodeFault::Halted(address)) => ("THE 6502 HALTED", address),
    };
    Err(Error::new(Kind::Unavailable).because(format!("{what} AT {address}")).into())
}
