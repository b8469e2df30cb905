//! Callbacks for the keyboard, the mouse and timers; and yielding to them.

use crate::error::Kind;
use crate::machine::Cause;
use crate::platforms::mswlogo::main_window::MainWindow;
use crate::primitives::devices::strictness;
use crate::primitives::files::whole_files::{self, cannot_open};
use crate::primitives::turtle::turtles;
use crate::primitives::{op, pure};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm, bad};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    op("callback.keyboard_on", |vm, inputs| {
        vm.machine.scheduler.callbacks.retain(|cause| !KEYS.contains(&cause));
        set(vm, if inputs.len() == 1 { &KEYS } else { &KEYS[1..] }, inputs)
    }),
    op("callback.keyboard_off", |vm, _| set(vm, &KEYS, &[Value::EMPTY_LIST; 3])),
    pure("callback.key", |vm, _| Ok(vm.machine.scheduler.callbacks.key.into())),
    op("callback.mouse_on", |vm, inputs| set(vm, &[0, 1, 2, 3, 4].map(Cause::Mouse), inputs)),
    op("callback.mouse_off", |vm, _| set(vm, &[0, 1, 2, 3, 4].map(Cause::Mouse), &[Value::EMPTY_LIST; 5])),
    pure("callback.mouse", |vm, _| {
        let (x, y) = vm.machine.scheduler.callbacks.mouse;
        let (x, y) = turtles::one(vm, &[])?.frame.to_steps((x.into(), y.into()));
        // A scrunch of zero puts every place on one line.
        Ok(turtles::pair(vm, [x, y].map(|at| if at.is_finite() { at } else { 0.0 }).into()))
    }),
    pure("callback.is_button_down", |vm, _| {
        Ok(vm.machine.desktop.states.find::<MainWindow>().is_some_and(|main| main.viewer.button_down).into())
    }),
    op("callback.set_timer", set_timer),
    op("callback.clear_timer", |vm, inputs| {
        let id = vm.integer_in(inputs[0], 1..=31)? as u32;
        if !vm.machine.scheduler.callbacks.has_timer(id) {
            strictness::refuse(vm, strictness::fault(Kind::NoSuchTimer, "that timer is not set"))?;
        }
        set(vm, &[Cause::Timer(id)], &[Value::EMPTY_LIST])
    }),
    op("callback.watch", |vm, inputs| {
        vm.machine.scheduler.callbacks.set_timer(0, Duration::from_millis(250), vm.machine.clock.now());
        set(vm, &[Cause::WATCH], inputs)
    }),
    op("callback.command", |vm, inputs| {
        let line = vm.spoken.environment().and_then(|dialect| dialect.entry(&vm.phrase(inputs[0]))?.names().next());
        vm.machine.call_back(Cause::Command(line.ok_or_else(|| bad(inputs[0]))?), None);
        vm.check_events()
    }),
    op("callback.yield", |vm, _| set_yielding(vm, true)),
    op("callback.no_yield", |vm, _| set_yielding(vm, false)),
    op("callback.check", |vm, _| vm.check_events()),
    op("callback.halt", |vm, _| {
        vm.machine.scheduler.callbacks.halt();
        vm.abandon()
    }),
    op("edit.in_window", |vm, inputs| {
        let file = whole_files::permit(vm, inputs[0])?;
        vm.machine.open_editor(file, vm.spoken).map_err(cannot_open(inputs[0]))?;
        set(vm, &[Cause::EditorClosed], &inputs[1..])
    }),
];

const KEYS: [Cause; 3] = [Cause::Typed, Cause::KeyDown, Cause::KeyUp];

/// The timers up to this one keep other callbacks waiting.
const LAST_URGENT_TIMER: u32 = 16;

/// Whether other callbacks may interrupt the one for a cause.
fn yields(cause: Cause) -> bool {
    match cause {
        Cause::Timer(id) => id > LAST_URGENT_TIMER,
        Cause::Control(_) | Cause::EditorClosed => true,
        _ => false,
    }
}

pub fn set(vm: &mut Vm, causes: &[Cause], lists: &[Value]) -> Outcome {
    for (&cause, &list) in causes.iter().zip(lists) {
        let list = vm.instructions(list)?;
        vm.machine.scheduler.callbacks.set(cause, list.into(), yields(cause));
    }
    DONE
}

fn set_timer(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (id, milliseconds) =
        (vm.integer_in(inputs[0], 1..=31)? as u32, strictness::natural(vm, inputs[1])?.clamp(1.0, 1e12));
    set(vm, &[Cause::Timer(id)], &inputs[2..])?;
    vm.machine.scheduler.callbacks.set_timer(
        id,
        Duration::from_secs_f64(milliseconds / 1000.0),
        vm.machine.clock.now(),
    );
    DONE
}

fn set_yielding(vm: &mut Vm, yields: bool) -> Outcome {
    vm.machine.scheduler.enabled = yields;
    DONE
}
