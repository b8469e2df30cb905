//! The `WHEN` demons, which are callbacks of the one scheduler, and the waiting that holds them off.

use super::atari;
use super::turtles::{cell_of_pen, turtle_number};
use crate::machine::{Cause, Control};
use crate::platforms::atari::frames::{self, EVENTS, FIRST_PAIR, PAIRS};
use crate::primitives::workspace::printouts;
use crate::primitives::{op, pure};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    op("atari.when", when),
    op("atari.is_happening", |vm, inputs| {
        let event = event(vm, inputs[0])?;
        vm.machine.note_poll(Control::Stick);
        frames::catch_up(&mut vm.machine);
        Ok(frames::is_happening(&mut vm.machine, event).into())
    }),
    pure("atari.over", |vm, inputs| Ok((4 * turtle_number(vm, inputs[0])? + cell_of_pen(vm, inputs[1])? - 1).into())),
    pure("atari.touching", |vm, inputs| {
        let (one, other) = (turtle_number(vm, inputs[0])?, turtle_number(vm, inputs[1])?);
        let index = PAIRS.iter().position(|&pair| pair == [one.min(other), one.max(other)]);
        Ok((usize::from(FIRST_PAIR) + index.ok_or_else(|| bad(inputs[1]))?).into())
    }),
    op("atari.print_demon", |vm, inputs| event(vm, inputs[0]).and_then(|event| print(vm, event..event + 1))),
    op("atari.print_demons", |vm, _| print(vm, 0..EVENTS)),
    op("atari.wait", |vm, inputs| {
        let sixtieths = vm.integer_in(inputs[0], 0..=i32::MAX.into())?;
        wait_until(vm, vm.machine.clock.now() + frames::start_of(sixtieths as u64))
    }),
];

fn event(vm: &mut Vm, input: Value) -> Result<u8, Signal> {
    atari(vm)?;
    Ok(vm.integer_in(input, 0..=i64::from(EVENTS) - 1)? as u8)
}

fn when(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (event, list) = (event(vm, inputs[0])?, vm.list(inputs[1])?);
    // An event that is happening already must not wake the new demon.
    frames::catch_up(&mut vm.machine);
    frames::look_for(&mut vm.machine, event);
    vm.machine.scheduler.callbacks.set(Cause::Condition(event), list.into(), false);
    if !list.is_empty() {
        vm.machine.pace_against_clock();
    }
    DONE
}

fn print(vm: &mut Vm, events: std::ops::Range<u8>) -> Outcome {
    for event in events {
        if let Some(list) = vm.machine.scheduler.callbacks.list(Cause::Condition(event)) {
            vm.print(&(printouts::instruction(vm, "WHEN", &[event.into(), list]) + "\n"));
        }
    }
    DONE
}

/// Waits while the turtles move on. The demons that wake meanwhile run when the wait is over.
pub fn wait_until(vm: &mut Vm, time: Duration) -> Outcome {
    let was_enabled = std::mem::replace(&mut vm.machine.scheduler.enabled, false);
    vm.and_then(vec![was_enabled.into()], |vm, _, kept| {
        vm.machine.scheduler.enabled = kept[0] == Value::TRUE;
        if vm.machine.scheduler.enabled { vm.check_events() } else { DONE }
    });
    vm.sleep_until(time)
}
