//! Demons and their queues.

use super::{op, pointers, pure};
use crate::demons::Demon;
use crate::desktop::Event;
use crate::machine::Machine;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm};

pub const OPERATIONS: &[Operation] = &[
    op("demon.when_key", |vm, inputs| set(vm, Demon::Key, inputs[0])),
    op("demon.when_mouse", |vm, inputs| set(vm, Demon::Mouse, inputs[0])),
    op("demon.when_close", |vm, inputs| set(vm, Demon::Close, inputs[0])),
    pure("demon.has_mouse", |vm, _| Ok(vm.machine.scheduler.has(Demon::Mouse).into())),
    pure("demon.has_close", |vm, _| Ok(vm.machine.scheduler.has(Demon::Close).into())),
    op("demon.get_mouse", |vm, _| get(vm, Demon::Mouse)),
    op("demon.get_close", |vm, _| get(vm, Demon::Close)),
    op("demon.launch", launch),
    op("demon.sleep", |vm, _| vm.wait_for(Machine::take_wakening)),
];

fn set(vm: &mut Vm, demon: Demon, list: Value) -> Outcome {
    vm.set_demon(demon, vm.list(list)?.into());
    DONE
}

/// Takes the next event of a queue, waiting for one if need be.
fn get(vm: &mut Vm, demon: Demon) -> Outcome {
    Ok(match vm.machine.scheduler.take(demon).ok_or_else(Signal::wait)? {
        Event::Mouse { window, at } => {
            let window = pointers::pointer(vm, window.0);
            vm.heap.list(&[window, at.0.into(), at.1.into()])
        }
        Event::Close(window) => pointers::pointer(vm, window.0),
        Event::Key(_) | Event::Typed | Event::Quit => Value::EMPTY_LIST,
    })
}

fn launch(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    vm.launches.push_back(vm.list(inputs[0])?.into());
    DONE
}
