//! Demons and their queues.

use crate::dialect::Demon;
use crate::machine::{Machine, Posted};
use crate::platforms::amiga::pointers;
use crate::primitives::{op, pure};
use crate::ui::{Event, Handle};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm};

pub const OPERATIONS: &[Operation] = &[
    op("demon.when_key", |vm, inputs| set(vm, Demon::Key, inputs[0])),
    op("demon.when_mouse", |vm, inputs| set(vm, Demon::Mouse, inputs[0])),
    op("demon.when_close", |vm, inputs| set(vm, Demon::Close, inputs[0])),
    op("demon.when_menu", |vm, inputs| set(vm, Demon::Menu, inputs[0])),
    op("demon.when_message", |vm, inputs| set(vm, Demon::Message, inputs[0])),
    op("demon.when_reply", |vm, inputs| set(vm, Demon::Reply, inputs[0])),
    pure("demon.has_menu", |vm, _| Ok(vm.machine.scheduler.has(Demon::Menu).into())),
    op("demon.has_message", |vm, _| Ok(claim_messages(vm).machine.scheduler.has(Demon::Message).into())),
    pure("demon.has_reply", |vm, _| Ok(vm.machine.scheduler.has(Demon::Reply).into())),
    op("demon.get_menu", |vm, _| get(vm, Demon::Menu)),
    op("demon.get_message", |vm, _| get(claim_messages(vm), Demon::Message)),
    op("demon.get_reply", |vm, _| get(vm, Demon::Reply)),
    pure("demon.has_mouse", |vm, _| Ok(vm.machine.scheduler.has(Demon::Mouse).into())),
    pure("demon.has_close", |vm, _| Ok(vm.machine.scheduler.has(Demon::Close).into())),
    op("demon.get_mouse", |vm, _| get(vm, Demon::Mouse)),
    op("demon.get_close", |vm, _| get(vm, Demon::Close)),
    op("demon.launch", launch),
    op("demon.sleep", |vm, _| vm.wait_for(Machine::take_wake_up)),
];

fn set(vm: &mut Vm, demon: Demon, list: Value) -> Outcome {
    vm.set_demon(demon, vm.list(list)?.into());
    vm.machine.scheduler.messages_claimed &= demon != Demon::Message;
    DONE
}

/// A program that looks for messages by itself gets them, until top level. The startup file's demon would otherwise
/// take any that came while the program was busy.
fn claim_messages(vm: &mut Vm) -> &mut Vm {
    vm.machine.scheduler.messages_claimed |= !vm.is_in_demon();
    vm
}

/// Takes the next event of a queue, waiting for one if need be.
fn get(vm: &mut Vm, demon: Demon) -> Outcome {
    let Some(posted) = vm.machine.scheduler.take(demon) else {
        vm.machine.scheduler.expects_outside = vm.machine.scheduler.is_reachable(demon);
        return Err(Signal::wait());
    };
    let mut in_window = |window: Handle, numbers: &[i32]| {
        let window = pointers::pointer(vm, if window == Handle::COMMAND { 0 } else { window.0 });
        vm.heap.list_of(std::iter::once(window).chain(numbers.iter().map(|&number| number.into())))
    };
    Ok(match posted {
        Posted::Desktop(Event::Mouse { window, at }) => in_window(window, &[at.0, at.1]),
        Posted::Desktop(Event::Menu { window, choice }) => in_window(window, &choice.map(|number| number as i32)),
        Posted::Desktop(Event::Close(Handle(address))) | Posted::Message(address) => pointers::pointer(vm, address),
        Posted::Desktop(_) => Value::EMPTY_LIST,
    })
}

fn launch(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    vm.launches.push_back((vm.list(inputs[0])?.into(), vm.dialect));
    DONE
}
